"""The Lovelock tensor and the P tensor, one term for each cut graph.

Of the permutations in a generalized delta with k Riemann tensors, 4^k k!/(2^m |A|) give the same
cut graph, if it has m double arcs and |A| automorphisms that fix every leaf.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain
from math import factorial

import numpy as np

from lovelock import limits
from lovelock.algebra.coloured import AnyGraph
from lovelock.algebra.digraph_products import factors_of_graph
from lovelock.algebra.polynomial import Polynomial, of_pure_curvature
from lovelock.algebra.term import Term
from lovelock.arrays import Array
from lovelock.graphs.pieces import checked_order, pieces
from lovelock.scalars.coefficients import normal
from lovelock.theory.index_slots import LACKING, TRACED, fill_slots, put_in_reading_order
from lovelock.theory.row_terms import rows_of, terms_of


def tensor(order: int) -> Polynomial:
    """Return the Lovelock tensor E^a_b, which the density L_n adds to the field equations.

    The tensor is -2^-(n+1) times a generalized delta with two free indices, contracted with n
    Riemann tensors. Order 1 gives Einstein's tensor.

    Parameters
    ----------
    order : int
        The number n of Riemann tensors in each term, from 0 to 8.

    Returns
    -------
    Polynomial
        The tensor, with the free indices a up and b down.

    Examples
    --------
    >>> from lovelock import tensor
    >>> tensor(1)
    -1/2 delta^{a}_{b} R + R^{a}_{b}

    References
    ----------
    D. Lovelock, "The Einstein tensor and its generalizations", J. Math. Phys. 12, 498 (1971).
    """
    return _held(order, 1, "iter_tensor_terms")


def p_tensor(order: int) -> Polynomial:
    """Return the tensor P^{ab}_{cd}, the derivative of the Lovelock density by R^{cd}_{ab}.

    Parameters
    ----------
    order : int
        The order n of the density, at most 8. Each term has n - 1 Riemann tensors.

    Returns
    -------
    Polynomial
        The tensor, with the free indices a and b up, and c and d down.

    Examples
    --------
    >>> from lovelock import p_tensor
    >>> p_tensor(1)
    1/2 delta^{a}_{c} delta^{b}_{d} - 1/2 delta^{a}_{d} delta^{b}_{c}
    """
    return _held(order, 2, "iter_p_tensor_terms")


def iter_tensor_terms(order: int) -> Iterator[Term]:
    """Yield the terms of the Lovelock tensor one by one, without holding them all.

    Parameters
    ----------
    order : int
        The order of the tensor, at most 16.

    Yields
    ------
    Term
        The terms of :func:`tensor`, in the order in which they are found.

    Examples
    --------
    >>> from lovelock import iter_tensor_terms
    >>> sum(1 for term in iter_tensor_terms(2))
    7
    """
    return _streamed(checked_order(order), 1)


def iter_p_tensor_terms(order: int) -> Iterator[Term]:
    """Yield the terms of the tensor P^{ab}_{cd} one by one, without holding them all.

    Parameters
    ----------
    order : int
        The order of the density whose derivative is listed, at most 16.

    Yields
    ------
    Term
        The terms of :func:`p_tensor`, in the order in which they are found.

    Examples
    --------
    >>> from lovelock import iter_p_tensor_terms
    >>> sum(1 for term in iter_p_tensor_terms(1))
    2
    """
    return _streamed(checked_order(order), 2)


def _held(order: int, cuts: int, lazy: str) -> Polynomial:
    order = limits.at_most(
        limits.whole_number(order, "the order"),
        limits.HELD_TENSOR_ORDER,
        "the order of a tensor to hold in memory",
        f"{lazy} streams it, up to order {limits.LISTED_ORDER}",
    )
    if not order and cuts == 2:
        return Polynomial()
    sizes, rows, automorphisms = map(np.concatenate, zip(*_tables(order, cuts), strict=True))
    # The simplest have the fewest indices, and then the most scalars.
    factors = rows[:, : 4 * (order + 1)].reshape(len(rows), order + 1, 4)
    pairs = (
        (factors[:, :, :2] < LACKING).sum(axis=(1, 2)),
        (factors[:, :, 0] == TRACED).sum(axis=1),
    )
    chosen = np.lexsort((-pairs[1], pairs[0]))
    return of_pure_curvature(_terms(cuts, sizes[chosen], rows[chosen], automorphisms[chosen]))


def term_of(graph: AnyGraph) -> Term:
    """The term of a density or tensor that a graph with up to two cuts, all named, stands for."""
    cuts = len(graph._shape.names) // 2
    order = graph.nodes - 2 * cuts + (cuts == 2)
    sign, factors = factors_of_graph(graph)
    # The scale is 1 for L, -1/2 for E and 1/4 for P.
    symmetries = sign * (-2) ** cuts * 2**graph.multiarcs * graph.automorphism_order
    return Term(normal(Fraction(2**order * factorial(order), symmetries)), factors, graph)


def _tables(order: int, cuts: int) -> Iterator[tuple[Array, Array, Array]]:
    """The coefficients before their scale, the rows, and the automorphism orders."""
    for piece in pieces(order) if order or cuts == 1 else ():
        for heads, automorphisms in piece.table().cut(cuts, True):
            sizes, slots = np.empty_like(automorphisms), np.empty_like(heads)
            put_in_reading_order(heads, cuts)
            fill_slots(heads, cuts, automorphisms, slots, sizes)
            yield sizes, rows_of(slots, cuts), automorphisms


def _terms(cuts: int, sizes: Array, rows: Array, automorphisms: Array) -> Iterator[Term]:
    scale, listed = (-2) ** cuts, sizes.tolist()
    scaled = {size: normal(Fraction(size, scale)) for size in set(listed)}
    return terms_of(map(scaled.__getitem__, listed), rows, automorphisms)


def _streamed(order: int, cuts: int) -> Iterator[Term]:
    return chain.from_iterable(_terms(cuts, *table) for table in _tables(order, cuts))
