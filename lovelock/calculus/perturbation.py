"""Expansions in g + εh."""

from functools import partial
from math import factorial
from typing import Any

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.contents import constant_of, other_heads
from lovelock.algebra.fields import Field, head_of
from lovelock.algebra.heads import HEADS
from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.calculus.constants import checked_for_constants, constants_of
from lovelock.calculus.linearization import changed_by_metric
from lovelock.calculus.rewriting import to_riemann
from lovelock.errors import LovelockError
from lovelock.garbage import uncollected
from lovelock.identities.differential.reduction import one_of_each_content, weight_of
from lovelock.identities.normal_forms import Options, normal_sum
from lovelock.kernel.products import heads_of
from lovelock.scalars.weights import divided


@uncollected()
def perturb(
    polynomial: Any,
    order: int = 1,
    *,
    action: bool = False,
    curvature: Any = None,
    transverse_traceless: bool = False,
    by_parts: bool = False,
    name: str = "h",
) -> Polynomial:
    """The coefficient of ε^order when the metric is g + εh, in normal form.

    Fields stay fixed with their indices down, and free indices keep their positions. ``action``
    multiplies a scalar by √|g| first, and divides the result by that of the background.

    ``curvature`` makes the background R_abcd = K (g_ac g_bd - g_ad g_bc) with that constant K, so
    0 is flat space. ``transverse_traceless`` sets ∇^a h_ab and h^a_a to zero, and ``by_parts``
    drops total derivatives. ``name`` is that of h.

    >>> perturb("g^{ab}", 2)
    h^{a}_{c} h^{cb}
    >>> perturb("R", 2, action=True, curvature=0, transverse_traceless=True, by_parts=True)
    -1/4 ∇_{a}h_{bc} ∇^{a}h^{bc}
    """
    given, h = checked_for_constants(polynomial), Field(name, 2, "symmetric")
    order = limits.at_most(
        limits.whole_number(order, "the order"), limits.PERTURBED_ORDER, "the order"
    )
    action = limits.flag(action, "action")
    if action and given.free_indices:
        raise LovelockError(
            "only a scalar is the Lagrangian of an action; contract the free indices"
        )
    constant = (
        None if curvature is None else constant_of(checked_polynomial(curvature), "the curvature")
    )
    names = {head.name for head in other_heads(given)} | set(constants_of(given))
    names.update(map(str, getattr(constant, "free_symbols", ())))
    if h.name in names:
        raise LovelockError(f"{h.name} is in use already; give the perturbation another name")
    gauge = (
        HEADS[head_of(h)].code if limits.flag(transverse_traceless, "transverse_traceless") else 0
    )
    options = Options.checked("bianchi", None, by_parts, None)._replace(
        curvature=constant, transverse=gauge, most_weight=limits.CHAINED_WEIGHT
    )
    terms = Combination.of(to_riemann(given))
    for key in one_of_each_content(terms):
        limits.at_most(weight_of(key), limits.WEIGHT, "the weight of a term to perturb")
    # The coefficient of ε^n is δ^n/n!, where δ leaves h itself alone.
    for steps_left in reversed(range(order)):
        terms = _next_order(terms, head_of(h), action, constant, steps_left)
    result = Combination()
    result.add_sum(normal_sum(terms, options), divided(1, factorial(order)))
    return result.polynomial()


def _next_order(
    terms: Combination, h: str, is_action: bool, constant: Any, steps_left: int
) -> Combination:
    """δ of a sum, less the terms that cannot survive on a background of constant curvature.

    Each step can turn one factor that vanishes on that background into derivatives of h.
    """
    if constant is None:
        return changed_by_metric(terms, h, is_action)

    def vanishing(heads: list[str]) -> int:
        data = [HEADS[head] for head in heads]
        return sum(bool(head.degree and (head.derivatives or constant == 0)) for head in data)

    def at_most(most: int, given: Combination) -> Combination:
        groups = given.grouped(lambda key: vanishing(heads_of(key)) <= most)
        return groups.get(True, Combination())

    def trimmed(spare: int, head: str, rule: Combination) -> Combination:
        return at_most(spare + vanishing([head]), rule)

    result = Combination()
    for number, group in terms.grouped(lambda key: vanishing(heads_of(key))).items():
        change = changed_by_metric(group, h, is_action, partial(trimmed, steps_left - number))
        result.add_sum(change if number <= steps_left else at_most(steps_left, change))
    return result
