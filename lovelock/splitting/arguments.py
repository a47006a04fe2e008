"""Read and check what a user gives to a split."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from lovelock import limits
from lovelock.algebra.composite import checked_scalar
from lovelock.algebra.contents import all_coefficients, all_terms, constant_of, other_heads
from lovelock.algebra.fields import Field, declared_field, with_potentials
from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.algebra.roles import check_roles
from lovelock.algebra.upward import upward
from lovelock.calculus.constants import checked_for_constants, constants_of
from lovelock.errors import LovelockError
from lovelock.names import checked_index, name_of, plain_name
from lovelock.scalars.coefficients import Coefficient, is_rational

_USUAL_FIELDS = ("phi", "varphi", "Phi")


def names_in(*polynomials: Polynomial) -> set[str]:
    """Return the names of all fields, potentials, functions and couplings."""
    names: set[str] = set()
    for polynomial in polynomials:
        names.update(head.name for head in other_heads(polynomial))
        names.update(field.name for field in with_potentials(polynomial.fields))
        names.update(constants_of(polynomial))
    return names


def lone_name(given: Any) -> str | None:
    """Return the name that a text or a SymPy symbol is, if it is no formula."""
    text = given.name if getattr(given, "is_Symbol", False) else given
    try:
        name = plain_name(text.strip(), "a field") if isinstance(text, str) else None
    except LovelockError:
        return None
    return None if name in ("R", "D") else name


def exponent_fields(exponent: Any, known: Iterable[Field], what: str) -> list[Field]:
    """Return the fields of an exponent.

    In a text, φ is a field. If that leaves it constant, its only name but D is one.
    """
    if name := lone_name(exponent):
        return [Field(name)]
    if not isinstance(exponent, str):
        return list(checked_polynomial(exponent).fields)
    read = upward.parse_quietly(exponent, [*map(Field, _USUAL_FIELDS), *known])
    names = [name for name in constants_of(read) if name != "D"]
    if read.fields or any(term.monomial.degree for term in all_terms(read)):
        return list(read.fields)
    if names[1:]:
        raise LovelockError(
            f"which of {', '.join(names)} is the field in {what}? Declare it with --field, or "
            "give a Polynomial"
        )
    return list(map(Field, names))


def with_exponent(polynomial: Any, exponent: Any, what: str) -> tuple[Polynomial, Polynomial]:
    """Return a polynomial and an exponent. A field of one is a field of both."""
    if isinstance(polynomial, str):
        known = upward.parse_quietly(polynomial, []).fields
    else:
        polynomial = checked_polynomial(polynomial)
        known = polynomial.fields
    fields = exponent_fields(exponent, known, what)
    if lone_name(exponent):
        exponent = fields[0]
    if not isinstance(exponent, str):
        exponent = checked_polynomial(exponent)
    given, scalar = upward.parse_together([polynomial, exponent], [], fields)
    _check_together(given, scalar)
    return checked_for_constants(given), checked_scalar(checked_for_constants(scalar), what)


def with_radion(polynomial: Any, radion: Any) -> tuple[Polynomial, Polynomial]:
    """The same for a radion, which is a new field if it is given by its name alone."""
    given, exponent = with_exponent(polynomial, radion, "the radion")
    if (name := lone_name(radion)) in names_in(given):
        raise LovelockError(f"{name} is in use already; give the radion another name")
    return given, exponent


def _check_together(*polynomials: Polynomial) -> None:
    heads = [head for each in polynomials for head in other_heads(each)]
    check_roles(heads, [value for each in polynomials for value in all_coefficients(each)], False)


def constant(value: Any, what: str, *others: Polynomial) -> Coefficient:
    """Return a constant of the fibre, whose names are no fields of the ``others``."""
    polynomial = checked_polynomial(value)
    result = constant_of(polynomial, what)
    _check_together(polynomial, *others)
    return result


def fibre_dimension(fibre: Any, given: Polynomial) -> Coefficient:
    """Return a whole number, or an expression in symbols other than D."""
    what = "the dimension of the fibre"
    dim = constant(fibre, what, given)
    if is_rational(dim) or not dim.free_symbols:
        return limits.at_most(limits.whole_number(dim, what), 10**6, what)
    if "D" in constants_of(checked_polynomial(dim)):
        raise LovelockError(
            f"{what} cannot hold D, which is the dimension of the base in the result; call it n, "
            "and put in its value afterwards"
        )
    return dim


def field_strength(gauge: Any, fibre: Coefficient, *others: Polynomial) -> Field:
    """Return the closed form of rank 2 that ``gauge`` stands for."""
    if fibre != 1:
        raise LovelockError(f"a gauge field needs a fibre of one dimension, not {fibre}")
    if name := lone_name(gauge):
        form = Field(name, 2, "closed")
    elif isinstance(gauge, str) and "=" in gauge and ":" not in gauge:
        form = declared_field(gauge.replace("=", ":2=", 1), {})
    else:
        form = declared_field(gauge, {})
    if (form.rank, form.symmetry) != (2, "closed"):
        raise LovelockError(f"the gauge field {form.name} must be a closed form of rank 2")
    if clash := names_in(*others) & {each.name for each in with_potentials([form])}:
        raise LovelockError(f"{min(clash)} is in use already; give the gauge field another name")
    return form


def is_action(action: Any, given: Polynomial) -> bool:
    """Return the option ``action``, which only a scalar can have."""
    if limits.flag(action, "action") and given.free_indices:
        raise LovelockError(
            "only a scalar is the Lagrangian of an action; contract the free indices"
        )
    return bool(action)


def contracted_indices(along: Any, given: Polynomial) -> list[str]:
    """Return the names of the free indices that go along the normal."""
    listed = along.replace(",", " ").split() if isinstance(along, str) else along
    if not isinstance(listed, list | tuple | set | frozenset):
        raise LovelockError(f"along is a list of free indices, not {limits.brief(along)}")
    names = sorted({name_of(checked_index(index)) for index in listed})
    free = list(map(name_of, given.free_indices))
    for name in names:
        if given and name not in free:
            choices = f"those are {', '.join(free)}" if free else "the formula has none"
            raise LovelockError(f"{name} is no free index, so it cannot go along n; {choices}")
    return names


def check_signature(given: Polynomial, square: int) -> None:
    """Refuse a timelike normal beside the ε of a Euclidean space."""
    if square < 0 and any(head.signature > 0 for head in other_heads(given)):
        raise LovelockError("a Euclidean space has no timelike normal; take a spacelike one")
