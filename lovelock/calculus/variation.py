"""Field equations: the change of an action, with all derivatives moved off that change."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice, permutations
from math import factorial
from typing import Any

from lovelock import limits, progress
from lovelock.algebra.combination import Combination
from lovelock.algebra.fields import Field, metric
from lovelock.algebra.heads import (
    HEADS,
    Factors,
    Head,
    Terms,
    tensor_head,
    with_derivatives,
)
from lovelock.algebra.leibniz import differentiate
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.presentation import factors_of
from lovelock.calculus.constants import checked_for_constants, constants_of
from lovelock.calculus.linearization import by_field, changed, with_volume
from lovelock.calculus.rewriting import riemann_projector, to_riemann
from lovelock.errors import LimitError, LovelockError
from lovelock.graphs.permutations import sign
from lovelock.identities.differential.reduction import Reduction, heads_of, weight_of
from lovelock.identities.levi_civita import dimension_of
from lovelock.identities.misnamed_dimension import warn_of_misnamed_dimension
from lovelock.identities.normal_forms import Options, normal_form
from lovelock.names import fresh_names, plain_name

_VARIED = "varied field"  # no user's field can have this name


def vary(lagrangian: Any, by: Field | str | None = None, *, dim: int | None = None) -> Polynomial:
    r"""The field equations of the action ∫√|g| L, in normal form.

    By the metric this is E^a_b, where the action changes by ∫√|g| E_ab δg^ab and the fields stay
    fixed with their indices down. By a field it is E^{ab...}, the factor of δφ_{ab...}. A closed
    form F = dA is varied by its potential A. ``dim`` adds the identities of that dimension, and an
    epsilon brings its own where they shorten the result.

    >>> vary("R")
    -1/2 delta^{a}_{b} R + R^{a}_{b}
    >>> vary(r"-\frac12 (\nabla\phi)^2 - V(\phi)", by="phi")
    -V'(phi) + □phi
    """
    given = checked_for_constants(lagrangian)
    if given.free_indices:
        names = ", ".join(given.free_indices)
        raise LovelockError(f"only a scalar can be varied, and this has the free indices {names}")
    field = _checked_field(by, given)
    dim = None if dim is None else limits.checked_dimension(dim)
    value, start = dimension_of([given], dim), Combination.of(to_riemann(given, dim))
    for key, _ in start.items():
        limits.at_most(weight_of(key), limits.VARIED_WEIGHT, "the weight of a term to vary")
    equations = _by_metric(start) if field is None else _by_field(start, HEADS[field._head])
    result = _reduced(equations, dim, value)
    warn_of_misnamed_dimension(given, result, value)
    return result


def _reduced(equations: Polynomial, dim: int | None, value: int | None) -> Polynomial:
    # The chain rule joins the derivatives of an argument into heavy, but loosely bound, products.
    options = Options(dim=dim, most_weight=limits.CHAINED_WEIGHT)
    result = normal_form(equations.subs("D", value) if value else equations, options)
    if value == dim:
        return result
    # A full reduction would hide that the tensor is symmetric, so it is tried part by part.
    parts: dict[tuple[str, ...], Combination] = {}
    for key, weights in Combination.of(result).items():
        fields = tuple(sorted(head for head in heads_of(key) if HEADS[head].is_field))
        parts.setdefault(fields, Combination()).add(key, weights)
    total = Polynomial()
    for part in map(Combination.polynomial, parts.values()):
        with suppress(LimitError):
            part = min(part, normal_form(part, options._replace(dim=value)), key=len)
        total += part
    return total


def _checked_field(by: Any, lagrangian: Polynomial) -> Field | None:
    if by is None or by is metric or (isinstance(by, str) and by in ("g", "metric")):
        return None
    known = {field.name: field for field in lagrangian.fields}
    if isinstance(by, Field) and HEADS[by._head].is_field:
        # This refuses a name that has another role in the Lagrangian.
        lagrangian * by(*islice(fresh_names(), by.rank))
        return by
    name = plain_name(by, "a field") if isinstance(by, str) else ""
    if name in known:
        return known[name]
    if name in constants_of(lagrangian):
        raise LovelockError(f"{by} is a constant here; declare it with --field, or fields=")
    choices = ", ".join(["the metric", *known])
    raise LovelockError(f"{limits.brief(by)} is no field of this Lagrangian; vary it by {choices}")


def _by_metric(lagrangian: Combination) -> Polynomial:
    h = tensor_head(_VARIED, 2, "symmetric")
    change = changed(lagrangian, with_volume(h))
    return -_factor_of(_by_parts(change), HEADS[h], ("a", "-b"))


def _by_field(lagrangian: Combination, field: Head) -> Polynomial:
    is_closed = field.symmetry == "closed"
    rank = field.rank - is_closed
    symmetry = ("antisymmetric" if rank > 1 else "none") if is_closed else field.symmetry
    varied = tensor_head(_VARIED, rank, symmetry)

    def new(own: tuple[str, ...]) -> Terms:
        if not is_closed:
            return [(1, ((varied, own),))]
        # F_{ab...} = ∇_a A_{b...} - ∇_b A_{a...} + ...
        others = ((index, own[:n] + own[n + 1 :]) for n, index in enumerate(own))
        return [
            ((-1) ** n, (with_derivatives((varied, rest), [i]),))
            for n, (i, rest) in enumerate(others)
        ]

    change = _by_parts(changed(lagrangian, by_field(field, new)))
    return _factor_of(change, HEADS[varied], tuple(islice(fresh_names(), rank)))


def _split(factors: Factors) -> tuple[Head, tuple[str, ...], Factors]:
    """The head and indices of the varied field in a product, and the other factors."""
    place = next(n for n, (head, _) in enumerate(factors) if HEADS[head].name == _VARIED)
    return HEADS[factors[place][0]], factors[place][1], factors[:place] + factors[place + 1 :]


def _by_parts(change: Combination) -> Combination:
    """Move the derivatives off the varied field, one at a time, and collect after each."""
    heads = (HEADS[head] for key, _ in change.items() for head in heads_of(key))
    most = max((head.derivatives for head in heads if head.name == _VARIED), default=0)
    for number in range(most, 0, -1):
        moved = Combination()
        for key, weights in change.items():
            head, indices, rest = _split(factors_of(key))
            if head.derivatives < number:
                moved.add(key, weights)
                continue
            tensor = head.with_derivatives(number - 1), indices[1:]
            for value, product in differentiate(indices[:1], [(-1, rest)]):
                moved.add_product((*product, tensor), weights, value)
            progress.advance(1)
        # Divergences often vanish by the second Bianchi identity alone, which is cheap to apply.
        change = Reduction(is_cyclic=False).normal_form(moved) if number == 2 else moved
    return change


def _factor_of(change: Combination, varied: Head, free: tuple[str, ...]) -> Polynomial:
    """The tensor with the field's symmetries that multiplies it."""
    result, orders = Combination(), list(_projector(varied))
    for key, weights in change.items():
        _, indices, rest = _split(factors_of(key))
        for weight, order in orders:
            metrics = tuple(("Metric", (i, free[n])) for i, n in zip(indices, order, strict=True))
            result.add_product(rest + metrics, weights, weight)
    return result.polynomial()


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
