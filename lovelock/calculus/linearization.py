"""The first-order change of a sum, when the metric changes.

Every tensor is taken with its indices down, so each pair of dummies hides an inverse metric. Half
of its change goes to either slot. All that is left is a rule for each head, worked out once.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial

from lovelock.algebra.combination import Combination
from lovelock.algebra.derivations import gradient, in_rule_slots, with_chain_rule
from lovelock.algebra.heads import HEADS, with_derivatives
from lovelock.algebra.kinds.head import Terms
from lovelock.names import flipped, is_lower

_HALF = Fraction(1, 2)
_DUMMY = "#"  # no user has this name


@lru_cache(maxsize=1024)
def _with_indices_down(head: str, h: str) -> Combination:
    """The change of a tensor with all its indices down."""
    data = HEADS[head]
    _, slots = in_rule_slots(head)
    if not data.derivatives:
        # Either half of a curvature tensor may come first, so the rule treats both alike.
        half = len(slots) // 2
        orders = [slots, slots[half:] + slots[:half]] if data.degree else [slots]
        return Combination(
            (value * Fraction(1, len(orders)), factors)
            for own in orders
            for value, factors in data.variation(own, HEADS[h])
        )
    # δ(∇_e S_i) = ∇_e δS_i - δΓ^m_ei S_m, with 2 δΓ_mei = ∇_e h_mi + ∇_i h_me - ∇_m h_ei.
    e, *inner = slots
    lower = data.with_derivatives(data.derivatives - 1)
    inner_change = Combination()
    inner_change.add_rewritten(
        Combination([(1, ((lower, tuple(inner)),))]), partial(_with_indices_down, h=h)
    )
    terms: Terms = []
    for place, i in enumerate(inner):
        tensor = (lower, (*inner[:place], "m", *inner[place + 1 :]))
        for sign, (first, *own) in ((1, (e, "-m", i)), (1, (i, "-m", e)), (-1, ("-m", e, i))):
            terms.append((-sign * _HALF, (with_derivatives((h, tuple(own)), [first]), tensor)))
    rule = Combination(terms)
    rule.add_sum(gradient(inner_change, _DUMMY).renamed([_DUMMY], [e]))
    return rule


@lru_cache(maxsize=1024)
def change_in_frame(head: str, h: str) -> Combination:
    """The change of a tensor's components in an orthonormal frame, with δg^ab = -h^ab."""
    _, slots = in_rule_slots(head)
    rule = Combination(
        (-_HALF, ((head, (*slots[:place], "m", *slots[place + 1 :])), (h, ("-m", slot))))
        for place, slot in enumerate(slots)
    )
    rule.add_sum(_with_indices_down(head, h))
    return rule


def changed_by_metric(
    given: Combination,
    h: str,
    with_volume: bool,
    trimmed: Callable[[str, Combination], Combination] = lambda _, rule: rule,
) -> Combination:
    """The change under δg_ab = h_ab, with every field fixed.

    ``with_volume``, it is that of √|g| times the sum, divided by √|g|. ``trimmed`` may leave out
    terms from the rule for a head.
    """

    def rule_of(head: str) -> Combination | None:
        rule = with_chain_rule(head, partial(change_in_frame, h=h))
        return None if rule is None else trimmed(head, rule)

    result = Combination()
    result.add_rewritten(given, rule_of)
    # A free index has had half the change of an inverse metric. An upper one has all of it.
    for index in given.free_indices():
        share = _HALF if is_lower(index) else -_HALF
        factor = Combination([(share, ((h, (flipped(_DUMMY), index)),))])
        result.add_product(given.renamed([index], [_DUMMY]), factor)
    if with_volume:
        result.add_product(given, Combination([(_HALF, ((h, ("m", "-m")),))]))
    return result
