"""Normal forms, bases, and coordinates in a basis."""

from collections.abc import Iterable
from typing import Literal

from lovelock import limits
from lovelock.algebra.canonical import Key
from lovelock.algebra.combination import Combination
from lovelock.algebra.functions import map_arguments
from lovelock.algebra.polynomial import Polynomial, checked_polynomial, restored
from lovelock.algebra.presentation import readable_factors, simplicity_key
from lovelock.algebra.printing.notebook import Basis
from lovelock.algebra.term import Term
from lovelock.errors import DependentBasisError, LovelockError, OutsideSpanError
from lovelock.identities import bases
from lovelock.identities.cyclic import cyclic_normal_form
from lovelock.identities.levi_civita import dimension_of, without_epsilon_pairs
from lovelock.identities.misnamed_dimension import warn_of_misnamed_dimension
from lovelock.identities.weyl import count_connected, exchange_curvature
from lovelock.names import standard_indices
from lovelock.scalars.coefficients import Coefficient, normal, sympy_value
from lovelock.scalars.symbols import namesakes

Using = Literal["symmetries", "bianchi"]
IDENTITIES = ("symmetries", "bianchi")


def _checked_options(using: str, dim: int | None) -> int | None:
    limits.one_of(using, IDENTITIES, "using")
    if dim is None:
        return None
    if using != "bianchi":
        raise LovelockError("the identities of one dimension need the cyclic one: use bianchi")
    return limits.checked_dimension(dim)


def _normal_forms(polynomials: list[Polynomial], using: str, dim: int | None) -> list[Combination]:
    """The normal forms of some polynomials, all in one basis."""
    value = dimension_of(polynomials, dim)

    def inner(argument: Polynomial) -> Polynomial:
        return _normal_forms([argument], using, dim)[0].polynomial()

    if value is not None and any(each._other_heads() for each in polynomials):
        polynomials = [each.subs("D", value) for each in polynomials]
    sums = [Combination.of(map_arguments(polynomial, inner)) for polynomial in polynomials]
    if value is not None and any(each._other_heads() for each in polynomials):
        sums = [without_epsilon_pairs(each).added_up(value) for each in sums]
    if using == "symmetries":
        return sums
    if any(count_connected(each, "Weyl") for each in sums):
        if dim is not None and dim < 3:
            raise LovelockError(f"the Weyl tensor is not defined in {dim} dimensions")
        # Whatever cancels among the Weyl tensors need not be expanded.
        sums = [cyclic_normal_form(each).added_up() for each in sums]
        too_many = dim is None and any(
            count_connected(each, "Weyl") > limits.WEYL_FACTORS for each in sums
        )
        old, new = ("Riemann", "Weyl") if too_many else ("Weyl", "Riemann")
        sums = [exchange_curvature(each, old, new) for each in sums]
    sums = [cyclic_normal_form(each) for each in sums]
    if dim is None:
        return sums if value is None else [each.added_up(value) for each in sums]
    if any(each._other_heads() for each in polynomials):
        raise LovelockError("the identities of one dimension are known for pure curvature only")
    from lovelock.identities.dimension import dimensional_normal_forms

    free = max(polynomial.free_indices for polynomial in polynomials)
    return dimensional_normal_forms([each.added_up(dim) for each in sums], free, dim)


def simplify(
    polynomial: Polynomial | str, using: Using = "bianchi", dim: int | None = None
) -> Polynomial:
    """The normal form: polynomials that are equal by the chosen identities print alike.

    ``using="symmetries"`` knows the slot symmetries. ``"bianchi"`` adds the cyclic identity, and
    writes Weyl tensors by the Riemann tensor, unless they are too many to expand. ``dim`` adds the
    identities of that dimension, and is the value of ``D``. Identities with derivatives or the
    Levi-Civita tensor are never used.

    >>> from lovelock import density, parse
    >>> simplify(parse("R_{abcd} R^{acbd}"))
    1/2 R^{ab}_{cd} R^{cd}_{ab}
    >>> simplify(density(2), dim=3)
    0
    """
    dim = _checked_options(using, dim)
    given = checked_polynomial(polynomial)
    result = _normal_forms([given], using, dim)[0].polynomial()
    warn_of_misnamed_dimension(given, result, dim)
    return result


def basis(
    degree: int, using: Using = "bianchi", dim: int | None = None, rank: int = 0
) -> tuple[Polynomial, ...]:
    """The independent monomials of one degree, in which :func:`simplify` writes its results.

    Of the ``rank`` free indices a, b, ... the first half is up and the second half down.

    >>> basis(2)
    (R^2, R^{a}_{b} R^{b}_{a}, R^{ab}_{cd} R^{cd}_{ab})
    >>> len(basis(4)), len(basis(4, dim=4))
    (26, 13)
    """
    dim = _checked_options(using, dim)
    degree, rank = limits.whole_number(degree, "the degree"), limits.whole_number(rank, "the rank")
    limits.at_most(rank, max(limits.BASIS_DEGREE), "the rank of a basis")
    if rank % 2:
        return ()
    limits.at_most(degree, limits.BASIS_DEGREE[rank], f"the degree of a basis of rank {rank}")
    free = standard_indices(rank)
    if dim is None:
        keys = bases.monomials(degree, free, using == "bianchi")
    else:
        from lovelock.identities.dimension import has_identities, independent

        reduce = has_identities(degree, rank, dim)
        keys = bases.monomials(degree, free, cyclic=True)
        keys = independent(keys, free, dim) if reduce else keys
    return Basis(
        restored((Term(1, readable_factors(key)[1]),)) for key in sorted(keys, key=simplicity_key)
    )


def express(
    polynomial: Polynomial | str,
    basis: Iterable[Polynomial | str],
    using: Using = "bianchi",
    dim: int | None = None,
) -> tuple[Coefficient, ...]:
    """The coefficients with which the elements of ``basis`` add up to the polynomial.

    Raises ``DependentBasisError`` or ``OutsideSpanError`` if there is not exactly one answer.

    >>> from lovelock import density, parse
    >>> squares = [density(2), parse("R^2"), parse("R_{ab} R^{ab}")]
    >>> express(parse("R_{abcd} R^{abcd}"), squares)
    (1, -1, 4)
    """
    from sympy.polys.matrices import DomainMatrix

    dim = _checked_options(using, dim)
    if isinstance(basis, str | Polynomial) or not isinstance(basis, Iterable):
        raise LovelockError("a basis is a list of polynomials")
    given = list(basis)
    size = limits.at_most(len(given), limits.SPAN_ELEMENTS, "the size of the basis")
    elements = [checked_polynomial(each) for each in (*given, polynomial)]
    same = namesakes(term.coefficient for each in elements for term in each)
    if len({each.free_indices for each in elements if each}) > 1:
        raise LovelockError("the polynomial and its basis must all have the same free indices")
    rows: dict[Key, dict[int, Coefficient]] = {}
    for column, form in enumerate(_normal_forms(elements, using, dim)):
        for key, value in form.values().items():
            rows.setdefault(key, {})[column] = sympy_value(value).xreplace(same)
    matrix = DomainMatrix.from_dict_sympy(len(rows), size + 1, dict(enumerate(rows.values())))
    reduced, pivots = matrix.to_field().rref()
    for column in range(size):
        if column not in pivots:
            raise DependentBasisError(
                f"the basis is dependent: its element at position {column}, "
                f"{elements[column]!r}, is zero or a combination of those before it"
            )
    if size in pivots:
        raise OutsideSpanError(
            "the polynomial lies outside the span of the basis"
            + (" in general; it may lie inside for one dim" if dim is None else "")
        )
    return tuple(normal(reduced.getitem_sympy(row, size)) for row in range(size))
