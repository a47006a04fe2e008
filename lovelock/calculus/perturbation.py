"""Expansions in g + εh."""

from functools import partial
from math import factorial
from typing import Any

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.fields import Field
from lovelock.algebra.heads import HEADS, Factors
from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.calculus.constants import checked_for_constants, constants_of
from lovelock.calculus.linearization import by_metric, changed, with_volume
from lovelock.calculus.rewriting import to_riemann
from lovelock.errors import LovelockError
from lovelock.identities.differential.reduction import weight_of
from lovelock.identities.normal_forms import Options, normal_form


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
        None if curvature is None else checked_polynomial(curvature)._constant("the curvature")
    )
    names = {head.name for head in given._other_heads()} | set(constants_of(given))
    names.update(map(str, getattr(constant, "free_symbols", ())))
    if h.name in names:
        raise LovelockError(f"{h.name} is in use already; give the perturbation another name")
    gauge = h.name if limits.flag(transverse_traceless, "transverse_traceless") else ""
    options = Options.checked("bianchi", None, by_parts, None)._replace(
        curvature=constant, transverse=gauge, most_weight=limits.CHAINED_WEIGHT
    )
    terms = Combination.of(to_riemann(given))
    for key, _ in terms.items():
        limits.at_most(weight_of(key), limits.WEIGHT, "the weight of a term to perturb")
    # The coefficient of ε^n is δ^n/n!, where δ leaves h itself alone.
    change = with_volume(h._head) if action else by_metric(h._head)
    for step in range(1, order + 1):
        terms = changed(terms, change, partial(_may_survive, steps=order - step, constant=constant))
    return normal_form(terms.polynomial(), options) / factorial(order)


def _may_survive(factors: Factors, steps: int, constant: Any) -> bool:
    """Each step can turn one factor that vanishes on the background into derivatives of h."""
    if constant is None:
        return True
    heads = (HEADS[head] for head, _ in factors)
    return sum(bool(head.degree and (head.derivatives or constant == 0)) for head in heads) <= steps
