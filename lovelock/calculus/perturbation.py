"""Expansions in g + εh, and in the perturbations of fields."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from math import factorial
from typing import Any

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.contents import constant_of, other_heads
from lovelock.algebra.derivations import derivation, in_rule_slots
from lovelock.algebra.fields import Field, field_of, head_of, metric, with_potentials
from lovelock.algebra.heads import HEADS
from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.algebra.potentials import exterior_derivative
from lovelock.algebra.upward import upward
from lovelock.calculus.constants import (
    checked_field,
    checked_for_constants,
    constants_of,
    warn_of_untied_form,
)
from lovelock.calculus.derivatives import nabla
from lovelock.calculus.linearization import changed_by_metric
from lovelock.calculus.rewriting import to_riemann
from lovelock.errors import LovelockError
from lovelock.garbage import uncollected
from lovelock.hints import Exact, Formula
from lovelock.identities.differential.reduction import one_of_each_content, weight_of
from lovelock.identities.equations.given import Imposed, On, constant_curvature, read_together
from lovelock.identities.stages import Options, normal_sums
from lovelock.kernel.products import heads_of
from lovelock.scalars.weights import divided


@uncollected()
def perturb(
    polynomial: Formula,
    order: int = 1,
    *,
    action: bool = False,
    curvature: str | Exact | None = None,
    transverse_traceless: bool = False,
    by_parts: bool = False,
    name: str | None = "h",
    matter: Mapping[Field | str, str] | None = None,
    dim: int | None = None,
    on: On | None = None,
) -> Polynomial:
    r"""Return one order of the expansion of a polynomial for the metric g + εh.

    Free indices keep their positions. Fields that ``matter`` does not name stay fixed with their
    indices down.

    Parameters
    ----------
    polynomial : Polynomial or str
        The formula to expand.
    order : int
        The power of ε whose coefficient is returned.
    action : bool
        If true, multiply the scalar by √|g| first, and divide the result by the background's √|g|.
    curvature : int, Fraction, sympy.Expr or str, optional
        A constant K, which makes the background R_abcd = K (g_ac g_bd - g_ad g_bc). So 0 is flat
        space. Without it the background is general.
    transverse_traceless : bool
        If true, set ∇^a h_ab and h^a_a to zero.
    by_parts : bool
        If true, total derivatives count as zero. This is for scalars.
    name : str or None
        The name of h. With ``None`` the metric stays fixed.
    matter : dict, optional
        The name of the perturbation of each field that changes too. So ``{"phi": "chi"}`` turns φ
        into φ + εχ.
    dim : int, optional
        The dimension. It is the value of ``D``, and its identities are used too.
    on : str, Polynomial or list, optional
        Equations for the background and for the perturbations, as in :func:`simplify`.

    Returns
    -------
    Polynomial
        The coefficient of that power of ε, in normal form.

    Examples
    --------
    >>> from lovelock import perturb
    >>> perturb("g^{ab}", 2)
    h^{a}_{c} h^{cb}
    >>> perturb("R", 2, action=True, curvature=0, transverse_traceless=True, by_parts=True)
    -1/4 ∇_{a}h_{bc} ∇^{a}h^{bc}
    >>> perturb(r"\Box\phi - V'(\phi)", name=None, matter={"phi": "chi"})
    -V''(phi) chi + □chi
    """
    order = limits.at_most(
        limits.whole_number(order, "the order"), limits.PERTURBED_ORDER, "the order"
    )
    action = limits.flag(action, "action")
    given, imposed, perturbations = _read(polynomial, on, name, matter)
    if action and given.free_indices:
        raise LovelockError(
            "only a scalar is the Lagrangian of an action; contract the free indices"
        )
    constant = None
    if curvature is not None:
        constant = constant_of(checked_polynomial(curvature), "the curvature")
        imposed = imposed.with_known(constant_curvature(constant))
    _check_names(given, constant, perturbations)
    h = perturbations.pop(metric, None)
    if limits.flag(transverse_traceless, "transverse_traceless"):
        if h is None:
            raise LovelockError("transverse_traceless is a gauge for h, but the metric stays fixed")
        imposed = imposed.with_known(h("a", "-a"), nabla("a", h("-a", "b")))
    options = Options.checked("bianchi", dim, by_parts, imposed)
    options = options._replace(most_weight=limits.CHAINED_WEIGHT)
    reduction = options.reduction([given])
    terms = Combination.of(to_riemann(given))
    for key in one_of_each_content(terms):
        limits.at_most(weight_of(key), limits.WEIGHT, "the weight of a term to perturb")
    # The coefficient of ε^n is δ^n/n!, where δ leaves the perturbations themselves alone.
    by_matter = partial(_with_perturbed_field, perturbations=perturbations)
    for steps_left in reversed(range(order)):
        change = derivation(terms, by_matter) if perturbations else Combination()
        if h is not None:
            change.add_sum(_next_order(terms, head_of(h), action, constant, steps_left))
        terms = change
    result = Combination()
    result.add_sum(normal_sums([terms], options, reduction)[0], divided(1, factorial(order)))
    return result.polynomial()


def _read(
    polynomial: Any, on: Any, name: Any, matter: Any
) -> tuple[Polynomial, Imposed, dict[Field, Field]]:
    """Return the polynomial, the equations, and the perturbation of each tensor that changes."""
    if matter is not None and not isinstance(matter, Mapping):
        raise LovelockError("matter is a dictionary, such as {'phi': 'chi'}")
    if matter and isinstance(polynomial, str):
        # A scalar that is to be perturbed is a field, even if no derivative acts on it.
        fields = [Field(each) if isinstance(each, str) else each for each in matter]
        (polynomial,) = upward.parse_together([polynomial], [], fields)
    perturbations = perturbations_of(polynomial, name, matter or {})
    (given,), imposed = read_together([polynomial], on, perturbations.values())
    for field in perturbations:
        warn_of_untied_form(field, given)
    return checked_for_constants(given), imposed, perturbations


def perturbations_of(polynomial: Any, name: Any, matter: Mapping[Any, str]) -> dict[Field, Field]:
    """Return the perturbation of the metric, if it has a name, and those of some fields."""
    perturbations = {} if name is None else {metric: Field(name, 2, "symmetric")}
    for each, new_name in matter.items():
        field = checked_field(each, checked_polynomial(polynomial), "perturb")
        if field.potential is not None:
            raise LovelockError(
                f"{field.name} follows its potential; perturb {field.potential.name}"
            )
        perturbations[field] = Field(new_name, field.rank, field.symmetry)
    return perturbations


def _check_names(given: Polynomial, constant: Any, perturbations: dict[Field, Field]) -> None:
    taken = {head.name for head in other_heads(given)} | set(constants_of(given))
    taken.update(field.name for field in with_potentials(given.fields))
    taken.update(map(str, getattr(constant, "free_symbols", ())))
    for new in perturbations.values():
        if new.name in taken:
            raise LovelockError(f"{new.name} is in use already; give the perturbation another name")
        taken.add(new.name)


def _with_perturbed_field(head: str, perturbations: dict[Field, Field]) -> Combination | None:
    """The change of a factor when the fields change, and the metric does not."""
    data = HEADS[head]
    new = perturbations.get(field_of(data.potential or head)) if data.is_field else None
    if new is None:
        return None
    if data.potential is not None:
        return exterior_derivative(head_of(new), data.derivatives)
    changed = HEADS[head_of(new)].with_derivatives(data.derivatives)
    return Combination([(1, (in_rule_slots(changed),))])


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
