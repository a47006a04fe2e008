"""Normal forms, and coordinates in a basis."""

from __future__ import annotations

from collections.abc import Iterable

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import DependentBasisError, LovelockError, OutsideSpanError
from lovelock.garbage import uncollected
from lovelock.hints import Exact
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
    r"""Return the normal form, in which polynomials that are equal by identities print alike.

    Parameters
    ----------
    polynomial : Polynomial or str
        The formula. An equation is read as its left side minus its right side.
    using : {"bianchi", "symmetries"}
        ``"symmetries"`` uses the symmetries of each tensor's slots, and the product of two
        epsilons. ``"bianchi"`` adds both Bianchi identities, the commutation of derivatives, and
        dF = 0 for closed forms. It also writes Weyl tensors by the Riemann tensor, unless they are
        too many to expand.
    dim : int, optional
        The dimension. It is the value of ``D``, and its identities are used too.
    by_parts : bool
        If true, total derivatives count as zero. This is for scalars.
    on : str, Polynomial or list, optional
        Equations that hold, with all their derivatives: ``"ricci-flat"``, ``"einstein"``,
        ``"flat"``, an equation, a polynomial that vanishes, or a list of these.

    Returns
    -------
    Polynomial
        The normal form, which is 0 for an identity.

    Examples
    --------
    >>> from lovelock import simplify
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

    References
    ----------
    S. A. Fulling, R. C. King, B. G. Wybourne and C. J. Cummins, "Normal forms for tensor
    polynomials. I. The Riemann tensor", Class. Quantum Grav. 9, 1151 (1992).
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
    r"""Return the normal form of a scalar up to a total derivative, and that derivative's vector.

    Parameters
    ----------
    polynomial : Polynomial or str
        A scalar L.
    dim : int, optional
        The dimension. It is the value of ``D``, and its identities are used too.
    on : str, Polynomial or list, optional
        Equations that hold, with all their derivatives: ``"ricci-flat"``, ``"einstein"``,
        ``"flat"``, an equation, a polynomial that vanishes, or a list of these.

    Returns
    -------
    reduced : Polynomial
        The scalar L' that ``simplify`` gives with ``by_parts=True``.
    vector : Polynomial
        A vector V^a with L = L' + ∇_a V^a.

    Examples
    --------
    >>> from lovelock import integrate_by_parts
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
) -> tuple[Exact, ...]:
    """Return the coefficients of a polynomial in a basis of your choice.

    Parameters
    ----------
    polynomial : Polynomial or str
        The formula to expand.
    basis : iterable of Polynomial or str
        Linearly independent formulas with the same free indices.
    using : {"bianchi", "symmetries"}
        The identities to use, as in :func:`simplify`.
    dim : int, optional
        The dimension. It is the value of ``D``, and its identities are used too.
    by_parts : bool
        If true, total derivatives count as zero. This is for scalars.
    on : str, Polynomial or list, optional
        Equations that hold, with all their derivatives: ``"ricci-flat"``, ``"einstein"``,
        ``"flat"``, an equation, a polynomial that vanishes, or a list of these.

    Returns
    -------
    tuple
        The exact coefficient of each element of the basis, in the same order.

    Raises
    ------
    DependentBasisError
        If the elements of the basis are linearly dependent.
    OutsideSpanError
        If the polynomial is no linear combination of them.

    Examples
    --------
    >>> from lovelock import density, express
    >>> express("R_{abcd} R^{abcd}", [density(2), "R^2", "R_{ab} R^{ab}"])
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
