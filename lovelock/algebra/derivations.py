"""Leibniz's rule and the chain rule, for any change that is given by a rule for each tensor."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.composite import Composite
from lovelock.algebra.heads import HEADS, with_derivatives
from lovelock.algebra.kinds.head import Factor
from lovelock.kernel.codes import SLOTS

#: The change of a tensor whose indices are ``SLOTS``, or ``None`` if it does not change.
TensorRule = Callable[[str], Combination | None]


def in_rule_slots(head: str) -> Factor:
    """The factor that a rule for this head stands for."""
    return head, SLOTS[: HEADS[head].derivatives + HEADS[head].rank]


def chain_rule(head: Composite, change: Callable[[Combination], Combination]) -> Combination:
    """The change of a function, from the change of each argument."""
    rule = Combination()
    for slope, argument in zip(head.gradient, head.arguments, strict=True):
        changed = change(Combination.of(argument))
        size = len(changed.terms) * len(slope)
        limits.at_most(size, limits.PRODUCT_TERMS, "the size of a product")
        rule.add_product(changed, Combination.of(slope))
    return rule


def with_chain_rule(head: str, rule_of: TensorRule) -> Combination | None:
    """The change of any factor, be it a tensor or a function."""
    if isinstance(head, Composite):
        return chain_rule(head, partial(derivation, rule_of=rule_of))
    return rule_of(head)


def derivation(given: Combination, rule_of: TensorRule) -> Combination:
    """The change of a sum to first order."""
    result = Combination()
    result.add_rewritten(given, partial(with_chain_rule, rule_of=rule_of))
    return result


@lru_cache(maxsize=1024)
def gradient_rule(head: str, index: str) -> Combination | None:
    """The covariant derivative of a tensor."""
    if HEADS[head].is_constant:
        return None
    return Combination([(1, (with_derivatives(in_rule_slots(head), [index]),))])


def gradient(given: Combination, index: str) -> Combination:
    """The covariant derivative of a sum. If the sum has a free index of that name, a divergence."""
    return derivation(given, partial(gradient_rule, index=index))


def rule_under_derivatives(
    value: Combination, indices: Sequence[str], derivatives: int
) -> Combination:
    """The rule for a differentiated tensor, from its ``value`` with some ``indices``."""
    outer = [f"-#outer{number}" for number in range(derivatives)]
    for index in reversed(outer):
        value = gradient(value, index)
    return value.renamed((*outer, *indices), SLOTS)
