"""The Lovelock tensor and the P tensor, one term for each cut graph.

Of the permutations in a generalized delta with k Riemann tensors, 4^k k!/(2^m |A|) give the same
cut graph, if it has m double arcs and |A| automorphisms that fix every leaf.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import factorial

from lovelock import limits
from lovelock.algebra.coloured import AnyGraph
from lovelock.algebra.digraph_products import factors_of_graph
from lovelock.algebra.polynomial import Polynomial, restored, simplest_first
from lovelock.algebra.term import Term
from lovelock.graphs.cuts import one_cut, two_cuts
from lovelock.graphs.digraph import CutGraph, Digraph
from lovelock.graphs.pieces import checked_order, pieces
from lovelock.graphs.symmetry import depth_first
from lovelock.names import standard_indices
from lovelock.scalars.coefficients import normal


def tensor(order: int) -> Polynomial:
    """The Lovelock tensor E^a_b = -2^-(n+1) δ^{a ...}_{b ...} R ... R. Order 1 is Einstein's.

    >>> tensor(1)
    -1/2 delta^{a}_{b} R + R^{a}_{b}
    """
    return _held(order, iter_tensor_terms)


def p_tensor(order: int) -> Polynomial:
    """The tensor P^{ab}_{cd}, the derivative of the density by R^{cd}_{ab}.

    >>> p_tensor(1)
    1/2 delta^{a}_{c} delta^{b}_{d} - 1/2 delta^{a}_{d} delta^{b}_{c}
    """
    return _held(order, iter_p_tensor_terms)


def iter_tensor_terms(order: int) -> Iterator[Term]:
    """The terms of :func:`tensor`, lazily and in the order in which they are found."""
    return _terms(checked_order(order), one_cut, 2)


def iter_p_tensor_terms(order: int) -> Iterator[Term]:
    """The terms of :func:`p_tensor`, lazily and in the order in which they are found."""
    return _terms(checked_order(order), two_cuts, 4)


def _held(order: int, terms: Callable[[int], Iterator[Term]]) -> Polynomial:
    limits.at_most(
        limits.whole_number(order, "the order"),
        limits.HELD_TENSOR_ORDER,
        "the order of a tensor to hold in memory",
        f"{terms.__name__} streams it, up to order {limits.LISTED_ORDER}",
    )
    return restored(tuple(sorted(terms(order), key=simplest_first)))


def term_of(graph: AnyGraph) -> Term:
    """The term of a density or tensor that a graph with up to two cuts, all named, stands for."""
    cuts = len(graph._shape.names) // 2
    order = graph.nodes - 2 * cuts + (cuts == 2)
    sign, factors = factors_of_graph(graph)
    # The scale is 1 for L, -1/2 for E and 1/4 for P.
    symmetries = sign * (-2) ** cuts * 2**graph.multiarcs * graph.automorphism_order
    return Term(normal(Fraction(2**order * factorial(order), symmetries)), factors, graph)


def _terms(
    order: int, cut: Callable[[Digraph, Sequence[str]], Iterator[CutGraph]], rank: int
) -> Iterator[Term]:
    free = standard_indices(rank)
    for piece in pieces(order):
        for digraph in piece.table().digraphs():
            for graph in cut(digraph, free):
                yield term_of(_in_reading_order(graph))


def _in_reading_order(graph: CutGraph) -> CutGraph:
    """Number the scalar parts first, then follow the arcs from the upper free indices."""
    heads: list[list[int]] = [[] for _ in range(graph.nodes)]
    for tail, head in graph.arcs:
        heads[tail].append(head)
    leaves = list(graph.names)
    reached = depth_first(heads, leaves)
    closed = [node for node in range(graph.nodes) if node not in reached]
    inner = sorted((n for n in reached if n not in leaves), key=lambda n: n not in heads[n])
    return CutGraph._of(graph._shape.restricted(closed + inner + leaves), graph.automorphism_order)
