"""The stages of a normal form: which identities are used, and in which order."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, partial
from importlib import import_module
from typing import Any, Literal, NamedTuple

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.composite import with_arguments
from lovelock.algebra.contents import other_heads
from lovelock.algebra.derivations import gradient
from lovelock.algebra.heads import are_plain
from lovelock.algebra.kinds.head import Head
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.potentials import ties_among
from lovelock.errors import LovelockError, warn
from lovelock.garbage import uncollected
from lovelock.identities.cyclic import cyclic_normal_form
from lovelock.identities.differential.reduction import Reduction, check_weights, has_indices_inside
from lovelock.identities.differential.spaces import CURRENT_INDEX
from lovelock.identities.equations.completion import Reduce
from lovelock.identities.equations.given import SPACES, Imposed, system_of
from lovelock.identities.equations.system import System, is_marked
from lovelock.identities.levi_civita import dimension_of, without_epsilon_pairs
from lovelock.identities.scalars.normal_form import with_normal_functions
from lovelock.identities.weyl import count_connected, exchange_curvature, replace_head
from lovelock.kernel.codes import Key
from lovelock.names import alphabetical, flipped
from lovelock.scalars.coefficients import Coefficient, substituted

Using = Literal["symmetries", "bianchi"]
IDENTITIES = ("symmetries", "bianchi")
#: With more in one product, a normal form stays in Weyl tensors.
_MOST_WEYL_TO_EXPAND = 7


class Options(NamedTuple):
    """Which identities are used."""

    using: str = "bianchi"
    dim: int | None = None
    by_parts: bool = False
    on: Imposed = Imposed()
    most_weight: int = limits.WEIGHT

    @classmethod
    def checked(cls, using: Any, dim: Any, by_parts: Any, on: Imposed) -> Options:
        """From a user's arguments."""
        limits.one_of(using, IDENTITIES, "using")
        dim = None if dim is None else limits.checked_dimension(dim)
        options = cls(using, dim, limits.flag(by_parts, "by_parts"), on)
        if using != "bianchi" and options != cls(using):
            raise LovelockError("dim, by_parts and on need the cyclic identity too: use bianchi")
        if on and dim is not None and dim < 3 and SPACES["einstein"]() in on.equations:
            raise LovelockError(
                "an Einstein space has a constant curvature only from 3 dimensions on"
            )
        return options

    def reduction(
        self, polynomials: Iterable[Polynomial] = (), heads: Iterable[Head] = ()
    ) -> Reduction:
        """The reduction by these identities, for some polynomials or for products of some heads.

        An ε among them gives D its value, and a form beside its potential brings F = dA.
        """
        involved = [*polynomials, *self.on.equations]
        value = dimension_of(involved, self.dim)
        ties = ties_among([*heads, *(head for each in involved for head in other_heads(each))])
        system = system_of(self.on.with_known(*ties), value, _reducer)
        for unused in system.unused:
            warn(f"the equations imply {unused}, which holds no tensor and is not used")
        return Reduction(self.by_parts, system, value)


def _reducer(value: int | None) -> Reduce:
    """The normal form in which equations are solved, with a value for D."""
    options = Options(most_weight=limits.CHAINED_WEIGHT)

    def reduce(terms: Combination, system: System) -> Combination:
        return normal_sums([terms], options, Reduction(on=system, dim=value))[0].added_up(value)

    return reduce


def normal_sums(
    sums: list[Combination], options: Options, reduction: Reduction
) -> list[Combination]:
    """The normal forms of some sums, all in one basis."""
    if options.by_parts and any(each.free_indices() for each in sums):
        raise LovelockError("only a scalar can be integrated by parts; contract the free indices")
    sums = [_with_normal_arguments(each, options, reduction) for each in sums]
    heads = {head for each in sums for head in each.heads()}
    if reduction.dim is not None and not are_plain(heads):
        sums = [without_epsilon_pairs(each).added_up(reduction.dim) for each in sums]
    if options.using == "symmetries":
        return sums
    dim = options.dim
    is_algebraic = are_plain(heads) and not reduction.on
    for each in () if is_algebraic else sums:
        check_weights(each, options.by_parts, options.most_weight)
    if any(count_connected(each, "Weyl") for each in sums):
        sums = _without_weyl(sums, reduction, may_stay=is_algebraic and dim is None)
    if not is_algebraic:
        return with_normal_functions([_reduced(each, reduction, dim) for each in sums])
    sums = [cyclic_normal_form(each) for each in sums]
    if dim is None:
        return sums
    from lovelock.identities.dimension import dimensional_normal_forms

    free = alphabetical(frozenset().union(*(each.free_indices() for each in sums)))
    return dimensional_normal_forms([each.added_up(dim) for each in sums], free, dim)


def _with_normal_arguments(
    terms: Combination, options: Options, reduction: Reduction
) -> Combination:
    """The same sum, with the arguments of its functions in normal form."""
    inner_options = options._replace(by_parts=False)
    inner_reduction = reduction.without_by_parts()

    @cache
    def normal_argument(argument: Polynomial) -> Polynomial:
        (result,) = normal_sums([Combination.of(argument)], inner_options, inner_reduction)
        if any(map(is_marked, result.terms)):
            raise LovelockError(
                f"the equations change {argument!r} inside a function, which no redefinition of "
                "first order does; expand that function first"
            )
        return result.added_up(reduction.dim).polynomial()

    def with_dimension(exponent: Coefficient) -> Coefficient:
        return exponent if reduction.dim is None else substituted(exponent, {"D": reduction.dim})

    return with_arguments(terms, normal_argument, with_dimension)


def _reduced(combination: Combination, reduction: Reduction, dim: int | None) -> Combination:
    """The normal form of a sum with derivatives or fields, or on shell."""
    if reduction.by_parts and any(map(has_indices_inside, combination.heads())):
        from lovelock.identities.differential.chain_rule import vector_beside_functions

        plain = reduction.without_by_parts()
        reduce = partial(_by_classes, reduction=plain, dim=dim)
        combination = reduce(combination)
        _drop_divergence(
            combination, vector_beside_functions(combination, plain, reduce), reduction
        )
    combination = _by_classes(combination, reduction, dim)
    if reduction.by_parts and reduction.on.constrains_fields:
        vector = _currents(reduction, dim).vector_for(*with_normal_functions([combination]))
        if vector.terms:
            _drop_divergence(combination, vector, reduction)
            combination = _by_classes(combination, reduction, dim)
    return combination


def _by_classes(combination: Combination, reduction: Reduction, dim: int | None) -> Combination:
    combination = reduction.normal_form(combination)
    if dim is not None:
        _antisymmetry().check_sizes(combination, reduction, dim)
        return _antisymmetry().in_dimension(combination, reduction, dim)
    return combination if reduction.dim is None else combination.added_up(reduction.dim)


def _drop_divergence(combination: Combination, vector: Combination, reduction: Reduction) -> None:
    combination.add_sum(gradient(vector, flipped(CURRENT_INDEX)), -1)
    if reduction.current is not None:
        reduction.current.add_sum(vector)


def _currents(reduction: Reduction, dim: int | None) -> Any:
    from lovelock.identities.differential.currents import Currents

    quiet = reduction.without_current()
    return Currents(quiet, lambda terms: with_normal_functions([_by_classes(terms, quiet, dim)])[0])


def without_hidden_divergences(keys: list[Key], reduction: Reduction, dim: int | None) -> list[Key]:
    """Those of some independent products that no nearly conserved current removes."""
    if not (reduction.by_parts and reduction.on.constrains_fields):
        return keys
    currents = _currents(reduction, dim)
    return [key for key in keys if not currents.vector_for(Combination.of_key(key)).terms]


def _antisymmetry() -> Any:
    """The module loads FLINT, which only the identities of one dimension need."""
    return import_module("lovelock.identities.differential.antisymmetry")


def _without_weyl(
    sums: list[Combination], reduction: Reduction, may_stay: bool
) -> list[Combination]:
    dim = reduction.dim
    if dim is not None and dim < 3:
        raise LovelockError(f"the Weyl tensor is not defined in {dim} dimensions")
    if reduction.on.is_ricci_flat:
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
    reduction = options.reduction([polynomial])
    return normal_sums([Combination.of(polynomial)], options, reduction)[0].polynomial()
