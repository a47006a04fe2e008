"""Rewrite a polynomial in other tensors, restrict it, or differentiate it."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.composite import Composite
from lovelock.algebra.contents import other_heads
from lovelock.algebra.contraction import as_riemann_traces
from lovelock.algebra.derivations import chain_rule, in_rule_slots
from lovelock.algebra.heads import HEADS, PAIRING_OF
from lovelock.algebra.polynomial import Polynomial, checked_polynomial, map_arguments
from lovelock.errors import LovelockError
from lovelock.garbage import uncollected
from lovelock.identities.cyclic import cyclic_normal_form
from lovelock.identities.equations.given import On, read_together
from lovelock.identities.levi_civita import dimension_of
from lovelock.identities.misnamed_dimension import warn_of_misnamed_dimension
from lovelock.identities.stages import Options, normal_form
from lovelock.identities.weyl import exchange_curvature
from lovelock.names import flipped, standard_indices
from lovelock.scalars.weights import weights_of

#: The free indices of a derivative before it is given the symmetries of the curvature.
_UNSYMMETRIC = ("#a", "#b", "#c", "#d")


def _in_dimension(given: Polynomial, result: Combination, dim: int | None) -> Polynomial:
    dim = dimension_of([given], None if dim is None else limits.checked_dimension(dim))
    polynomial = result.polynomial()
    if dim is not None:
        polynomial = polynomial.subs("D", dim)
    warn_of_misnamed_dimension(given, polynomial, dim)
    return polynomial


@uncollected()
def to_weyl(polynomial: Polynomial | str, dim: int | None = None) -> Polynomial:
    """Return a polynomial written by the Weyl tensor, the Ricci tensor and the Ricci scalar.

    Parameters
    ----------
    polynomial : Polynomial or str
        The formula to rewrite.
    dim : int, optional
        A value for ``D``. For the identities of that dimension, use :func:`simplify`.

    Returns
    -------
    Polynomial
        The same tensor, reduced by the cyclic identity.

    Examples
    --------
    >>> from lovelock import density, to_weyl
    >>> to_weyl(density(2), dim=4)
    2/3 R^2 - 2 R^{a}_{b} R^{b}_{a} + C^{ab}_{cd} C^{cd}_{ab}
    """
    given = map_arguments(checked_polynomial(polynomial), partial(to_weyl, dim=dim))
    result = cyclic_normal_form(exchange_curvature(Combination.of(given), "Riemann", "Weyl"))
    return _in_dimension(given, result, dim)


@uncollected()
def to_riemann(polynomial: Polynomial | str, dim: int | None = None) -> Polynomial:
    """Return a polynomial with each Weyl tensor written as the Riemann tensor less its traces.

    Parameters
    ----------
    polynomial : Polynomial or str
        The formula to rewrite.
    dim : int, optional
        A value for ``D``. For the identities of that dimension, use :func:`simplify`.

    Returns
    -------
    Polynomial
        The same tensor, collected by the symmetries of the slots.

    Examples
    --------
    >>> from lovelock import to_riemann
    >>> to_riemann("C_{abcd} C^{abcd}", dim=4)
    1/3 R^2 - 2 R^{a}_{b} R^{b}_{a} + R^{ab}_{cd} R^{cd}_{ab}
    """
    given = map_arguments(checked_polynomial(polynomial), partial(to_riemann, dim=dim))
    return _in_dimension(given, exchange_curvature(Combination.of(given), "Weyl", "Riemann"), dim)


def restrict(polynomial: Polynomial | str, to: On, dim: int | None = None) -> Polynomial:
    """Return the normal form of a polynomial on spaces that obey some equations.

    This is ``simplify(polynomial, on=to)``, except that ``dim`` brings no identities.

    Parameters
    ----------
    polynomial : Polynomial or str
        The formula to reduce.
    to : str, Polynomial or list
        ``"ricci-flat"`` for R_ab = 0, ``"einstein"`` for R_ab = R g_ab / D, or any equations that
        ``on`` takes in :func:`simplify`.
    dim : int, optional
        A value for ``D``.

    Returns
    -------
    Polynomial
        The normal form on those spaces.

    Examples
    --------
    >>> from lovelock import density, restrict
    >>> restrict(density(2), "einstein")
    (D - 4)/D R^2 + R^{ab}_{cd} R^{cd}_{ab}
    """
    (given,), imposed = read_together([polynomial], [to] if to is None else to)
    result = normal_form(given, Options(on=imposed))
    warn_of_misnamed_dimension(given, result, None)
    return result if dim is None else _in_dimension(given, Combination.of(result), dim)


def riemann_projector() -> Iterator[tuple[Fraction, tuple[int, ...]]]:
    """The weight of each order of four slots, in the part with the symmetries of the curvature."""
    for slots, (pairing, sign) in PAIRING_OF.items():
        yield Fraction(sign, -24 if pairing else 12), slots


def derivative(polynomial: Polynomial | str) -> Polynomial:
    """Return the tensor P^{ab}_{cd}, the derivative of a scalar by R^{cd}_{ab}.

    Parameters
    ----------
    polynomial : Polynomial or str
        A scalar made of the curvature.

    Returns
    -------
    Polynomial
        The derivative in normal form. It has all symmetries of the Riemann tensor, the cyclic one
        too, which makes it unique.

    Examples
    --------
    >>> from lovelock import derivative
    >>> derivative("R_{abcd} R^{abcd}")
    2 R^{ab}_{cd}
    """
    polynomial = checked_polynomial(polynomial)
    if polynomial.free_indices:
        raise LovelockError("only a scalar can be differentiated; contract the free indices first")
    if any(head.degree for head in other_heads(polynomial)):
        raise LovelockError("derivatives of the curvature are no function of the Riemann tensor")
    projector = Combination()
    for weight, slots in riemann_projector():
        old = [flipped(_UNSYMMETRIC[slot]) for slot in slots]
        metrics = [("Metric", pair) for pair in zip(old, standard_indices(4), strict=True)]
        projector.add_factors(metrics, weights_of(weight))
    return cyclic_normal_form(_by_riemann(Combination.of(polynomial)).times(projector)).polynomial()


def _by_riemann(given: Combination) -> Combination:
    """The derivative by Riemann's tensor, taken as if that had no symmetries."""

    def rule_of(head: str) -> Combination | None:
        if isinstance(head, Composite):
            return chain_rule(head, _by_riemann)
        if not HEADS[head].degree:
            return None
        ((_, indices),) = as_riemann_traces([in_rule_slots(head)])
        pairs = zip(indices, _UNSYMMETRIC, strict=True)
        return Combination([(1, tuple(("Metric", pair) for pair in pairs))])

    result = Combination()
    result.add_rewritten(exchange_curvature(given, "Weyl", "Riemann"), rule_of)
    return result
