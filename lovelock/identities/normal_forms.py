"""Normal forms, and coordinates in a basis."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from importlib import import_module
from typing import Any, Literal, NamedTuple

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.contents import other_heads
from lovelock.algebra.heads import HEADS, are_plain
from lovelock.algebra.polynomial import Polynomial, checked_polynomial, map_arguments
from lovelock.errors import DependentBasisError, LovelockError, OutsideSpanError
from lovelock.garbage import uncollected
from lovelock.identities.cyclic import cyclic_normal_form
from lovelock.identities.differential.reduction import (
    On,
    Reduction,
    check_weights,
    has_indices_inside,
)
from lovelock.identities.levi_civita import dimension_of, without_epsilon_pairs
from lovelock.identities.misnamed_dimension import warn_of_misnamed_dimension
from lovelock.identities.weyl import count_connected, exchange_curvature, replace_head
from lovelock.kernel.codes import Key
from lovelock.names import alphabetical
from lovelock.scalars.coefficients import Coefficient, normal, sympy_value
from lovelock.scalars.symbols import namesakes

Using = Literal["symmetries", "bianchi"]
IDENTITIES = ("symmetries", "bianchi")
SPACES = ("ricci-flat", "einstein")
#: With more in one product, a normal form stays in Weyl tensors.
_MOST_WEYL_TO_EXPAND = 7


class Options(NamedTuple):
    """Which identities are used."""

    using: str = "bianchi"
    dim: int | None = None
    by_parts: bool = False
    on: On | None = None
    #: For perturbations: a constant curvature, and the code of a transverse traceless field.
    curvature: Coefficient = None
    transverse: int = 0
    most_weight: int = limits.WEIGHT

    @classmethod
    def checked(cls, using: Any, dim: Any, by_parts: Any, on: Any) -> Options:
        """From a user's arguments."""
        limits.one_of(using, IDENTITIES, "using")
        dim = None if dim is None else limits.checked_dimension(dim)
        if on is not None:
            limits.one_of(on, SPACES, "the kind of space")
        options = cls(using, dim, limits.flag(by_parts, "by_parts"), on)
        if using != "bianchi" and options != cls(using):
            raise LovelockError("dim, by_parts and on need the cyclic identity too: use bianchi")
        if on == "einstein" and dim is not None and dim < 3:
            raise LovelockError(
                "an Einstein space has a constant curvature only from 3 dimensions on"
            )
        return options


def _normal_forms(
    polynomials: list[Polynomial], options: Options, current: Combination | None = None
) -> list[Combination]:
    """The normal forms of some polynomials, all in one basis."""
    value = dimension_of(polynomials, options.dim)
    _check_scalars(options, any(each.free_indices for each in polynomials))
    is_plain = not any(other_heads(each) for each in polynomials)
    if value is not None and not is_plain:
        polynomials = [each.subs("D", value) for each in polynomials]
    inner = partial(normal_form, options=options._replace(by_parts=False))
    sums = [Combination.of(map_arguments(polynomial, inner)) for polynomial in polynomials]
    if value is not None and not is_plain:
        sums = [without_epsilon_pairs(each).added_up(value) for each in sums]
    return _normal_sums(sums, options, value, is_plain, current)


def normal_sum(combination: Combination, options: Options) -> Combination:
    """The normal form of a sum that was worked out, and need not be printed on the way."""
    _check_scalars(options, bool(combination.free_indices()))
    heads = combination.heads()
    arguments = {argument for head in heads for argument in HEADS[head].arguments}
    inner = partial(normal_form, options=options._replace(by_parts=False))
    has_dimension = options.dim is not None or any(
        HEADS[head].fixes_dimension
        for head in (*heads, *(head for each in arguments for head in other_heads(each)))
    )
    if has_dimension or any(inner(each) != each for each in arguments):
        return _normal_forms([combination.polynomial()], options)[0]
    return _normal_sums([combination], options, None, are_plain(heads))[0]


def _check_scalars(options: Options, has_free_indices: bool) -> None:
    if options.by_parts and has_free_indices:
        raise LovelockError("only a scalar can be integrated by parts; contract the free indices")


def _normal_sums(
    sums: list[Combination],
    options: Options,
    value: int | None,
    is_plain: bool,
    current: Combination | None = None,
) -> list[Combination]:
    """The same for sums whose functions have normal arguments, with a ``value`` for D."""
    using, dim, by_parts, on, curvature, transverse, most_weight = options
    if using == "symmetries":
        return sums
    reduction = Reduction(by_parts, on, value, curvature=curvature, transverse=transverse)
    reduction.current = current
    is_algebraic = is_plain and on is None and curvature is None
    for each in () if is_algebraic else sums:
        check_weights(each, by_parts, most_weight)
        if dim is not None:
            _antisymmetry().check_sizes(each, reduction, dim)
    if any(count_connected(each, "Weyl") for each in sums):
        sums = _without_weyl(sums, value, on, may_stay=is_algebraic and dim is None)
    if not is_algebraic:
        return [_reduced(each, reduction, dim) for each in sums]
    sums = [cyclic_normal_form(each) for each in sums]
    if dim is None:
        return sums
    from lovelock.identities.dimension import dimensional_normal_forms

    free = alphabetical(frozenset().union(*(each.free_indices() for each in sums)))
    return dimensional_normal_forms([each.added_up(dim) for each in sums], free, dim)


def _reduced(combination: Combination, reduction: Reduction, dim: int | None) -> Combination:
    """The normal form of a sum with derivatives or fields, or on shell."""
    if reduction.by_parts and any(map(has_indices_inside, combination.heads())):
        from lovelock.identities.differential.chain_rule import lightest_form

        plain = reduction.without_by_parts()
        reduce = partial(_reduced, reduction=plain, dim=dim)
        combination = lightest_form(
            reduce(combination),
            plain,
            reduce,
            Combination() if reduction.current is None else reduction.current,
        )
    combination = reduction.normal_form(combination)
    if dim is not None:
        return _antisymmetry().in_dimension(combination, reduction, dim)
    return combination if reduction.dim is None else combination.added_up(reduction.dim)


def _antisymmetry() -> Any:
    """The module loads FLINT, which only the identities of one dimension need."""
    return import_module("lovelock.identities.differential.antisymmetry")


def _without_weyl(
    sums: list[Combination], dim: int | None, on: On | None, may_stay: bool
) -> list[Combination]:
    if dim is not None and dim < 3:
        raise LovelockError(f"the Weyl tensor is not defined in {dim} dimensions")
    if on == "ricci-flat":
        return [
            replace_head(each, "Weyl", lambda slots: [(1, (("Riemann", slots),))]) for each in sums
        ]
    # Whatever cancels among the Weyl tensors need not be expanded.
    sums = [cyclic_normal_form(each).added_up() for each in sums]
    too_many = may_stay and any(
        count_connected(each, "Weyl") > _MOST_WEYL_TO_EXPAND for each in sums
    )
    old, new = ("Riemann", "Weyl") if too_many else ("Weyl", "Riemann")
    return [exchange_curvature(each, old, new) for each in sums]


@uncollected()
def normal_form(polynomial: Polynomial, options: Options) -> Polynomial:
    """One polynomial, by options that are known to be valid."""
    return _normal_forms([polynomial], options)[0].polynomial()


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
    total derivatives from a scalar. ``on`` is ``"ricci-flat"`` or ``"einstein"``.

    >>> simplify("R_{abcd} R^{acbd}")
    1/2 R^{ab}_{cd} R^{cd}_{ab}
    >>> simplify(r"\nabla^a \nabla^b R_{ab}")
    1/2 □R
    >>> simplify(r"R \Box R", by_parts=True)
    -∇_{a}R ∇^{a}R
    >>> simplify("R^2 - 4 R_{ab} R^{ab} + R_{abcd} R^{abcd}", dim=3)
    0
    """
    options, given = Options.checked(using, dim, by_parts, on), checked_polynomial(polynomial)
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
    options, current = Options.checked("bianchi", dim, True, on), Combination()
    (result,) = _normal_forms([checked_polynomial(polynomial)], options, current)
    vector = simplify(current.polynomial(), on=on)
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

    options = Options.checked(using, dim, by_parts, on)
    if isinstance(basis, str | Polynomial) or not isinstance(basis, Iterable):
        raise LovelockError("a basis is a list of polynomials")
    given = list(basis)
    size = limits.at_most(len(given), limits.SPAN_ELEMENTS, "the size of the basis")
    elements = [checked_polynomial(each) for each in (*given, polynomial)]
    same = namesakes(term.coefficient for each in elements for term in each)
    if len({each.free_indices for each in elements if each}) > 1:
        raise LovelockError("the polynomial and its basis must all have the same free indices")
    rows: dict[Key, dict[int, Coefficient]] = {}
    for column, form in enumerate(_normal_forms(elements, options)):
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
