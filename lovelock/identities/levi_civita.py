"""The product of two Levi-Civita tensors is a generalized delta."""

from collections.abc import Iterable
from itertools import permutations
from math import factorial

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.contents import other_heads
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor, Terms
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.presentation import printed_factors
from lovelock.errors import LovelockError
from lovelock.graphs.permutations import sign, sorting_sign
from lovelock.kernel.products import heads_of
from lovelock.names import name_of


def dimension_of(polynomials: Iterable[Polynomial], dim: int | None) -> int | None:
    """``dim``, or else the dimension that a Levi-Civita tensor fixes."""
    for polynomial in polynomials:
        for head in other_heads(polynomial):
            if head.fixes_dimension:
                if dim not in (None, head.rank):
                    raise LovelockError(
                        f"the Levi-Civita tensor has {head.rank} indices, not {dim}, the dimension"
                    )
                dim = head.rank
    return dim


def without_epsilon_pairs(combination: Combination) -> Combination:
    """The same sum with at most one Levi-Civita tensor in each term."""
    result = Combination()
    while terms := list(combination.terms.items()):
        combination = Combination()
        for key, weights in terms:
            if sum(HEADS[h].fixes_dimension for h in heads_of(key)) < 2:
                result.add(key, weights)
                continue
            # Of three or more, the choice of a pair shows in the result, so it is the printed one.
            flip, written = printed_factors(key)
            factors = list(written)
            one, other = [factor for factor in factors if HEADS[factor[0]].fixes_dimension][:2]
            factors.remove(one)
            factors.remove(other)
            for scale, deltas in _delta(one, other):
                combination.add_factors((*deltas, *factors), weights, flip * scale)
    return result


def _delta(one: Factor, other: Factor) -> Terms:
    """ε_{a... c...} ε^{b... c...} = s k! δ^{b...}_{a...}, where the two share k indices."""
    shared = sorted({*map(name_of, one[1])} & {*map(name_of, other[1])})
    scale, rows = HEADS[one[0]].signature * factorial(len(shared)), []
    for _, indices in (one, other):
        places = [shared.index(name_of(i)) if name_of(i) in shared else -1 for i in indices]
        scale *= sorting_sign(places)
        rows.append([index for index in indices if name_of(index) not in shared])
    size = len(rows[0])
    limits.at_most(factorial(size), limits.PRODUCT_TERMS, "the size of a product of two epsilons")
    return [
        (
            scale * sign(order),
            tuple(("Metric", (rows[0][a], rows[1][b])) for a, b in enumerate(order)),
        )
        for order in permutations(range(size))
    ]
