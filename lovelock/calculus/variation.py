"""Field equations: the change of an action, with all derivatives moved off that change."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice, permutations
from math import factorial

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.contents import other_heads
from lovelock.algebra.contraction import as_riemann_traces
from lovelock.algebra.derivations import derivation, gradient_rule, in_rule_slots
from lovelock.algebra.fields import Field, head_of, metric
from lovelock.algebra.heads import HEADS, tensor_head
from lovelock.algebra.kinds.head import Head
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.potentials import exterior_derivative
from lovelock.calculus.constants import checked_field, checked_for_constants, warn_of_untied_form
from lovelock.calculus.linearization import changed_by_metric
from lovelock.calculus.rewriting import riemann_projector, to_riemann
from lovelock.errors import LimitError, LovelockError, warn
from lovelock.garbage import uncollected
from lovelock.graphs.permutations import sign
from lovelock.hints import Formula
from lovelock.identities.differential.reduction import Reduction, one_of_each_content, weight_of
from lovelock.identities.levi_civita import dimension_of
from lovelock.identities.misnamed_dimension import warn_of_misnamed_dimension
from lovelock.identities.stages import Options, normal_form, normal_sums
from lovelock.kernel.codes import SLOTS
from lovelock.kernel.products import heads_of
from lovelock.names import flipped, fresh_names, standard_indices

_VARIED = "varied field"  # no user's field can have this name
_MOVED = "#"  # nor can an index have this one


@uncollected()
def vary(
    lagrangian: Formula, by: Field | str | None = None, *, dim: int | None = None
) -> Polynomial:
    r"""Return the field equations of the action ∫√|g| L, in normal form.

    Parameters
    ----------
    lagrangian : Polynomial or str
        The scalar L of the action, without the volume element.
    by : Field or str, optional
        The field to vary. Without it the metric is varied, and all fields stay fixed with their
        indices down. A closed form F = dA is varied by its potential. If F is tied to a field A,
        varying A changes F too.
    dim : int, optional
        The dimension, whose identities are then used. Without it, a Levi-Civita tensor brings those
        of its own dimension, where they shorten the result.

    Returns
    -------
    Polynomial
        For the metric, E^a_b, where the action changes by ∫√|g| E_ab δg^ab. For a field, the factor
        E^{ab...} of δφ_{ab...}.

    Examples
    --------
    >>> from lovelock import vary
    >>> vary("R")
    -1/2 delta^{a}_{b} R + R^{a}_{b}
    >>> vary(r"-\frac12 (\nabla\phi)^2 - V(\phi)", by="phi")
    -V'(phi) + □phi
    """
    given = checked_for_constants(lagrangian)
    if given.free_indices:
        names = ", ".join(given.free_indices)
        raise LovelockError(f"only a scalar can be varied, and this has the free indices {names}")
    is_metric = by is None or by is metric or (isinstance(by, str) and by in ("g", "metric"))
    field = None if is_metric else checked_field(by, given, "vary it by the metric or")
    dim = None if dim is None else limits.checked_dimension(dim)
    value, start = dimension_of([given], dim), Combination.of(to_riemann(given, dim))
    for key in one_of_each_content(start):
        limits.at_most(weight_of(key), limits.VARIED_WEIGHT, "the weight of a term to vary")
    if field is None:
        equations = _by_metric(start)
    else:
        field = field.potential or field
        warn_of_untied_form(field, given)
        free = tuple(islice(fresh_names(), field.rank - (field.symmetry == "closed")))
        equations = by_field(start, HEADS[head_of(field)], free)
    result = _reduced(equations, given, dim, value)
    warn_of_misnamed_dimension(given, result, value)
    return result


def _reduced(
    equations: Combination, given: Polynomial, dim: int | None, value: int | None
) -> Polynomial:
    # The chain rule joins the derivatives of an argument into heavy, but loosely bound, products.
    options = Options(dim=dim, most_weight=limits.CHAINED_WEIGHT)
    if value is None:
        return normal_sums([equations], options, options.reduction([given]))[0].polynomial()
    written = equations.polynomial().subs("D", value)
    try:
        result = normal_form(written, options)
    except LimitError as error:
        if dim is None or not any(head.arguments for head in other_heads(given)):
            raise
        warn(f"the identities of {dim} dimensions are used only in part: {error}")
        options = options._replace(dim=None)
        result = normal_form(written, options).subs("D", value)
    if options.dim is not None:
        return result
    # A full reduction would hide that the tensor is symmetric, so it is tried part by part.
    parts = Combination.of(result).grouped(
        lambda key: tuple(sorted(head for head in heads_of(key) if HEADS[head].is_field))
    )
    total = Polynomial()
    for part in map(Combination.polynomial, parts.values()):
        with suppress(LimitError):
            part = min(part, normal_form(part, options._replace(dim=value)), key=len)
        total += part
    return total


def _by_metric(lagrangian: Combination) -> Combination:
    h = tensor_head(_VARIED, 2, "symmetric")
    change = changed_by_metric(lagrangian, h, with_volume=True)
    return _factor_of(_by_parts(change, HEADS[h]), HEADS[h], ("a", "-b"), -1)


def by_field(lagrangian: Combination, field: Head, free: tuple[str, ...]) -> Combination:
    """The variation of an action by a field, or by the potential of a closed form, not reduced."""
    is_closed = field.symmetry == "closed"
    symmetry = ("antisymmetric" if len(free) > 1 else "none") if is_closed else field.symmetry
    varied = tensor_head(_VARIED, len(free), symmetry)

    def rule_of(head: str) -> Combination | None:
        data = HEADS[head]
        if data.potential == field or (is_closed and data.name == field.name):
            return exterior_derivative(varied, data.derivatives)
        if data.name != field.name:
            return None
        return Combination(
            [(1, (in_rule_slots(HEADS[varied].with_derivatives(data.derivatives)),))]
        )

    change = _by_parts(derivation(lagrangian, rule_of), HEADS[varied])
    return _factor_of(change, HEADS[varied], free, 1)


def by_curvature(lagrangian: Combination) -> Combination:
    """The variation E^ab_cd by R^cd_ab at a fixed metric and connection, not reduced."""
    varied = HEADS[tensor_head(_VARIED, 4, "riemann")]

    def rule_of(head: str) -> Combination | None:
        if not HEADS[head].degree:
            return None
        ((_, indices),) = as_riemann_traces([in_rule_slots(head)])
        return Combination([(1, ((varied.with_derivatives(HEADS[head].derivatives), indices),))])

    change = _by_parts(derivation(lagrangian, rule_of), varied)
    return _factor_of(change, varied, standard_indices(4), 1)


def _by_parts(change: Combination, varied: Head) -> Combination:
    """Move the derivatives off the varied field, one at a time, and collect after each."""

    def on_the_others(head: str) -> Combination | None:
        return None if HEADS[head].name == _VARIED else gradient_rule(head, flipped(_MOVED))

    heads = [HEADS[head] for head in change.heads()]
    most = max((head.derivatives for head in heads if head.name == _VARIED), default=0)
    for number in range(most, 0, -1):
        head, (outermost, *inner) = in_rule_slots(varied.with_derivatives(number))
        lower = varied.with_derivatives(number - 1), tuple(inner)
        rule = Combination([(-1, (("Metric", (outermost, _MOVED)), lower))])
        stripped = Combination()
        moved = Combination()
        stripped.add_rewritten(change, {head: rule}.get, untouched=moved)
        moved.add_sum(derivation(stripped, on_the_others))
        # Divergences often vanish by the second Bianchi identity alone, which is cheap to apply.
        change = Reduction(is_cyclic=False).normal_form(moved) if number == 2 else moved
    return change


def _factor_of(change: Combination, varied: Head, free: tuple[str, ...], scale: int) -> Combination:
    """A multiple of the tensor with the field's symmetries that multiplies it."""
    projector = Combination(
        (scale * weight, tuple(("Metric", (SLOTS[slot], free[n])) for slot, n in enumerate(order)))
        for weight, order in _projector(varied)
    )
    return change.replaced({varied: projector}.get)


def _projector(head: Head) -> Iterator[tuple[Fraction, tuple[int, ...]]]:
    if head.symmetry == "riemann":
        return riemann_projector()
    if head.symmetry == "none":
        return iter([(Fraction(1), tuple(range(head.rank)))])
    size = limits.at_most(
        factorial(head.rank), limits.PRODUCT_TERMS, "the number of orders of slots"
    )
    is_symmetric = head.symmetry == "symmetric"
    return (
        (Fraction(1 if is_symmetric else sign(p), size), p) for p in permutations(range(head.rank))
    )
