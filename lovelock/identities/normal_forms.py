"""Normal forms, and coordinates in a basis."""

from __future__ import annotations

from collections.abc import Iterable

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import DependentBasisError, LovelockError, OutsideSpanError
from lovelock.garbage import uncollected
from lovelock.identities.equations.given import On, read_together
from lovelock.identities.misnamed_dimension import warn_of_misnamed_dimension
from lovelock.identities.stages import Options, Using, normal_form, normal_sums
from lovelock.kernel.codes import Key
from lovelock.scalars.coefficients import Coefficient, normal, sympy_value
from lovelock.scalars.symbols import namesakes


def simplify(
    polynomial: Polynomial | str,
    using: Using = "bianchi",
    dim: int | None = None,
    *,
    by_parts: bool = False,
    on: On | None = None,
) -> Polynomial:
    r"""The normal form: polynomials that are equal by the chosen identities print alike.

    ``using="symmetries"`` knows the slot symmetries, and the product of two epsilons. ``"bianchi"``
    adds both Bianchi identities, the commutation of derivatives, and dF = 0 for closed forms. It
    writes Weyl tensors by the Riemann tensor, unless they are too many to expand.

    ``dim`` adds the identities of that dimension, and is the value of ``D``. ``by_parts`` drops
    total derivatives from a scalar. ``on`` adds equations and all their derivatives. It takes
    ``"ricci-flat"``, ``"einstein"``, ``"flat"``, an equation, a polynomial that vanishes, or a list
    of these.

    >>> simplify("R_{abcd} R^{acbd}")
    1/2 R^{ab}_{cd} R^{cd}_{ab}
    >>> simplify(r"\nabla^a \nabla^b R_{ab}")
    1/2 □R
    >>> simplify(r"R \Box R", by_parts=True)
    -∇_{a}R ∇^{a}R
    >>> simplify("R^2 - 4 R_{ab} R^{ab} + R_{abcd} R^{abcd}", dim=3)
    0
    >>> simplify(r"\Box \nabla_a \phi", on=[r"\Box\phi = m^2 \phi", "ricci-flat"])
    m^2 ∇_{a}phi
    """
    (given,), imposed = read_together([polynomial], on)
    options = Options.checked(using, dim, by_parts, imposed)
    result = normal_form(given, options)
    warn_of_misnamed_dimension(given, result, options.dim)
    return result


@uncollected()
def integrate_by_parts(
    polynomial: Polynomial | str, dim: int | None = None, *, on: On | None = None
) -> tuple[Polynomial, Polynomial]:
    r"""The normal form L' of a scalar L by parts, and a vector V^a with L = L' + ∇_a V^a.

    >>> integrate_by_parts(r"R \Box R")
    (-∇_{a}R ∇^{a}R, R ∇^{a}R)
    """
    (given,), imposed = read_together([polynomial], on)
    options = Options.checked("bianchi", dim, True, imposed)
    reduction = options.reduction([given])
    reduction.current = current = Combination()
    (result,) = normal_sums([Combination.of(given)], options, reduction)
    vector = normal_form(current.polynomial(), Options(on=imposed))
    return result.polynomial(), vector if options.dim is None else vector.subs("D", options.dim)


def express(
    polynomial: Polynomial | str,
    basis: Iterable[Polynomial | str],
    using: Using = "bianchi",
    dim: int | None = None,
    *,
    by_parts: bool = False,
    on: On | None = None,
) -> tuple[Coefficient, ...]:
    """The coefficients with which the elements of ``basis`` add up to the polynomial.

    Raises ``DependentBasisError`` or ``OutsideSpanError`` if there is not exactly one answer.

    >>> from lovelock import density, parse
    >>> squares = [density(2), parse("R^2"), parse("R_{ab} R^{ab}")]
    >>> express(parse("R_{abcd} R^{abcd}"), squares)
    (1, -1, 4)
    """
    from sympy.polys.matrices import DomainMatrix

    if isinstance(basis, str | Polynomial) or not isinstance(basis, Iterable):
        raise LovelockError("a basis is a list of polynomials")
    given = list(basis)
    size = limits.at_most(len(given), limits.SPAN_ELEMENTS, "the size of the basis")
    elements, imposed = read_together([*given, polynomial], on)
    options = Options.checked(using, dim, by_parts, imposed)
    same = namesakes(term.coefficient for each in elements for term in each)
    if len({each.free_indices for each in elements if each}) > 1:
        raise LovelockError("the polynomial and its basis must all have the same free indices")
    rows: dict[Key, dict[int, Coefficient]] = {}
    sums = list(map(Combination.of, elements))
    for column, form in enumerate(normal_sums(sums, options, options.reduction(elements))):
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
