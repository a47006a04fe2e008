"""Lovelock's relatives: the generalized delta with any tensors, and Myers's boundary term."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, islice, product
from math import comb, factorial, prod
from typing import Any

from lovelock import limits
from lovelock.algebra.contents import pair_of
from lovelock.algebra.contraction import in_slots, juxtapose
from lovelock.algebra.fields import Field, Riemann
from lovelock.algebra.kinds.head import Factors
from lovelock.algebra.polynomial import Polynomial, checked_polynomial, sum_of_products
from lovelock.algebra.term import Term
from lovelock.errors import LovelockError
from lovelock.garbage import uncollected
from lovelock.hints import Formula
from lovelock.names import flipped, fresh_names, is_lower, standard_indices
from lovelock.scalars.coefficients import Coefficient
from lovelock.theory.deltas import expanded
from lovelock.theory.nodes import Contraction, contraction_of

#: The square of a unit normal of each kind, in a metric that is mostly plus.
NORMALS = {"spacelike": 1, "timelike": -1}


@uncollected()
def generalized_delta(
    tensors: Mapping[Field, int] | Mapping[Formula, int] | Sequence[Formula], rank: int = 0
) -> Polynomial:
    """Return a generalized delta contracted with tensors such as M^k_i and R^{kl}_{ij}.

    The delta is the determinant of ordinary deltas, and carries no 1/p!.

    Parameters
    ----------
    tensors : list or dict
        The tensors, or a dictionary with the number of each. A tensor is a :class:`Field`, or a
        polynomial with one or two free indices up and as many down, such as ``v(a) * w(-b)`` for a
        pair of vectors.
    rank : int
        The number of the delta's indices that stay free. Half are up and half are down.

    Returns
    -------
    Polynomial
        The sum, with one term for each coloured digraph.

    Examples
    --------
    >>> from lovelock import Field, Riemann, generalized_delta
    >>> K = Field("K", 2, "symmetric")
    >>> generalized_delta([K, K])
    K^{a}_{a} K^{b}_{b} - K^{a}_{b} K^{b}_{a}
    >>> generalized_delta({Riemann: 1}, rank=2)
    2 delta^{a}_{b} R - 4 R^{a}_{b}
    """
    rank = limits.at_most(limits.whole_number(rank, "the rank"), limits.FREE_INDICES, "the rank")
    if rank % 2:
        raise LovelockError(f"the rank must be even, with half of the indices up, not {rank}")
    if isinstance(tensors, str) or not isinstance(tensors, Mapping | list | tuple):
        raise LovelockError(
            f"the tensors are a list, or a dictionary of their numbers, not {limits.brief(tensors)}"
        )
    given = tensors.items() if isinstance(tensors, Mapping) else [(each, 1) for each in tensors]
    counts: Counter[Polynomial] = Counter()
    for tensor, number in given:
        counts[_with_indices(tensor)] += limits.whole_number(number, "the number of a tensor")
    return sum_of_products(*expanded(list(_contractions(1, +counts, rank))))


@uncollected()
def boundary(
    order: int, *, normal: str = "spacelike", junction: bool = False, name: str = "K"
) -> Polynomial:
    """Return Myers's boundary term Q_n, or the tensor of the junction conditions.

    With this term, ∫ L_n + ∮ Q_n is stationary when the boundary's metric h is held fixed.

    Parameters
    ----------
    order : int
        The order n of the density. Order 1 gives the term of Gibbons, Hawking and York.
    normal : {"spacelike", "timelike"}
        The kind of the unit normal n^a, which points outwards.
    junction : bool
        If true, return the tensor Π^a_b in the change ∮ Π_{ab} δh^{ab} of the action. Its jump
        across a shell with the stress S^a_b is -8πG S^a_b.
    name : str
        The name of the extrinsic curvature K_{ab} = ∇_a n_b.

    Returns
    -------
    Polynomial
        A polynomial in the extrinsic curvature and in the boundary's own curvature.

    Examples
    --------
    >>> from lovelock import boundary
    >>> boundary(1)
    2 K^{a}_{a}
    >>> boundary(1, junction=True)
    K^{a}_{b} - delta^{a}_{b} K^{c}_{c}

    References
    ----------
    R. C. Myers, "Higher-derivative gravity, surface terms, and string theory", Phys. Rev. D 36, 392
    (1987).

    S. C. Davis, "Generalised Israel Junction Conditions for a Gauss-Bonnet Brane World",
    arXiv:hep-th/0208205 (2002).
    """
    order, junction = limits.whole_number(order, "the order"), limits.flag(junction, "junction")
    limit = limits.JUNCTION_ORDER if junction else limits.BOUNDARY_ORDER
    limits.at_most(
        order, limit, f"the order of a {'junction tensor' if junction else 'boundary term'}"
    )
    square = NORMALS[limits.one_of(normal, NORMALS, "the normal")]
    extrinsic, intrinsic = map(_with_indices, (Field(name, 2, "symmetric"), Riemann))
    parts: list[Contraction] = []
    for k in range(order):
        # The term of 2n ε ∫ dt K (R/2 - ε t² K K)^(n - 1) that has t^2k.
        scale = Fraction(2 * order * comb(order - 1, k), (2 * k + 1) * 2 ** (order - 1 - k))
        scale *= square * (-square) ** k * (Fraction(-1, 2) if junction else 1)
        parts += _contractions(
            scale, {extrinsic: 2 * k + 1, intrinsic: order - 1 - k}, 2 * junction
        )
    return sum_of_products(*expanded(parts, are_distinct=True))


def _with_indices(tensor: Any) -> Polynomial:
    if isinstance(tensor, Field):
        tensor = tensor(*standard_indices(tensor.rank))
    polynomial = checked_polynomial(tensor)
    positions = sorted(map(is_lower, polynomial.free_indices))
    if polynomial and positions not in ([0, 1], [0, 0, 1, 1]):
        raise LovelockError(
            f"{limits.brief(polynomial)} needs one or two free indices up, and as many down; "
            "give vectors in pairs, as v(a) * w(-b)"
        )
    return polynomial


def _contractions(
    scale: Coefficient, counts: Mapping[Polynomial, int], rank: int
) -> Iterator[Contraction]:
    """Multiply out the tensors that are sums. The delta does not mind their order."""
    pairs = rank // 2 + sum(len(each.free_indices) // 2 * n for each, n in counts.items())
    limits.at_most(pairs, limits.DELTA_PAIRS, "the number of pairs of indices on a delta")
    if not all(counts):
        return
    ways = prod(comb(len(each) + number - 1, number) for each, number in counts.items())
    limits.at_most(ways, limits.DELTA_PRODUCTS, "the number of products on one delta")
    choices = [combinations_with_replacement(each, number) for each, number in counts.items()]
    for chosen in product(*choices):
        terms = [term for each in chosen for term in each]
        weight = scale * prod(map(_multinomial, chosen)) * prod(t.coefficient for t in terms)
        if (found := contraction_of(*_with_delta(terms, rank))) is None:
            raise LovelockError(
                "each term of a tensor with four indices must be antisymmetric in the upper and "
                "in the lower pair, or be a product of two matrices"
            )
        yield found._replace(scale=found.scale * weight)


def _multinomial(terms: Sequence[Term]) -> int:
    return factorial(len(terms)) // prod(map(factorial, Counter(terms).values()))


def _with_delta(terms: Iterable[Term], rank: int) -> tuple[list[str], Factors]:
    """The indices of a delta, and the product that it is contracted with."""
    free = standard_indices(rank)
    upper, lower, fresh = list(free[: rank // 2]), list(free[rank // 2 :]), fresh_names(letters="o")
    # A first factor with the free indices keeps the dummies away from their names.
    factors: Factors = (("", free),)
    for term in terms:
        old = sorted(term.monomial.free_indices, key=is_lower)
        width, names = len(old) // 2, list(islice(fresh, len(old)))
        new = [*names[:width], *map(flipped, names[width:])]
        upper += names[width:]
        lower += map(flipped, names[:width])
        ((_, moved),) = in_slots([pair_of(term)], dict(zip(old, new, strict=True)))
        factors = juxtapose(factors, moved)
    return upper + lower, factors[1:]
