# cython: annotation_typing=True
"""The multigraph of a contraction, which the cyclic identity leaves unchanged."""

from array import array
from collections.abc import Sequence
from typing import Any, NamedTuple

import cython

from lovelock.algebra.heads import HEADS, PAIRING_OF, PAIRINGS, Factor, Factors
from lovelock.algebra.monomial import free_indices, pair_dummies
from lovelock.graphs.nauty import ColouredGraph
from lovelock.graphs.permutations import inverse
from lovelock.names import is_lower, name_of

#: Cython takes ``str`` to exclude its subclasses, but does not look behind a name.
Text = str
#: For each vertex with four edges, which of the three ways pairs them.
Pairings = tuple[int, ...]


class Skeleton(NamedTuple):
    """Factors as vertices and indices as edges, in canonical order, with no pairs marked.

    The edges are numbered after the vertices, the free indices first.
    """

    heads: tuple[Text, ...]
    edges: tuple[tuple[int, ...], ...]
    free: tuple[Text, ...]

    def quads(self) -> list[int]:
        """The vertices with four edges."""
        return [vertex for vertex, edges in enumerate(self.edges) if len(edges) == 4]

    def graph(self) -> ColouredGraph:
        """The graph for nauty. Its automorphisms include exchanges of parallel edges."""
        first = len(self.heads)
        cells = [{v for v, head in enumerate(self.heads) if head == name} for name in HEADS]
        cells += [{first + number} for number in range(len(self.free))]
        cells.append({e for edges in self.edges for e in edges if e >= first + len(self.free)})
        return ColouredGraph({v: list(edges) for v, edges in enumerate(self.edges)}, cells)

    def factors(self, pairings: Pairings) -> Factors:
        """The product with these pairings."""
        return pair_dummies(self.unplaced(pairings))

    def unplaced(self, pairings: Pairings) -> Factors:
        """The same with both ends of each dummy up, which is all that a canonical form needs."""
        names = [*[""] * len(self.heads), *self.free]
        names += map(str, range(len(names), len(names) + 2 * len(self.heads)))
        chosen, factors = iter(pairings), []
        for head, edges in zip(self.heads, self.edges, strict=True):
            slots = PAIRINGS[next(chosen)] if len(edges) == 4 else range(len(edges))
            factors.append((head, tuple([names[edges[slot]] for slot in slots])))
        return tuple(factors)

    def digraphs(self) -> list[Pairings]:
        """The pairings that have a digraph, first those that move no free index."""
        return _Orientations(self).pairings()


@cython.final
@cython.cclass
class _Orientations:
    """Each way to put half of every vertex's edges up, and each edge up at one end only."""

    #: The edges of vertex v from 4v on, and how many it has.
    edges: cython.int[::1]
    widths: cython.int[::1]
    #: For each edge: 1 if its first end is up, 0 if that is down, -1 before that is chosen.
    is_up: cython.int[::1]
    #: For each vertex: a bit for each of its edges that is up.
    uppers: cython.int[::1]
    lowered: list[bool]
    found: dict[Any, int]

    def __init__(self, skeleton: Any) -> None:
        padded = [edge for each in skeleton.edges for edge in (*each, 0, 0, 0, 0)[:4]]
        self.edges, self.is_up = array("i", padded), array("i", [-1]) * (max(padded) + 1)
        self.widths = array("i", map(len, skeleton.edges))
        self.uppers = array("i", map(len, skeleton.edges))
        self.lowered, self.found = [is_lower(index) for index in skeleton.free], {}

    def pairings(self) -> list[Pairings]:
        self._choose(0)
        return [each for _, each in sorted([(moves, each) for each, moves in self.found.items()])]

    @cython.cfunc
    def _choose(self, vertex: cython.int) -> cython.void:
        if vertex == self.widths.shape[0]:
            self._keep()
            return
        width: cython.int = self.widths[vertex]
        slot: cython.int
        upper: cython.int
        known: cython.int = 0
        forced: cython.int = 0
        for slot in range(width):
            state: cython.int = self.is_up[self.edges[4 * vertex + slot]]
            known |= (state >= 0) << slot
            forced |= (state == 0) << slot
        for upper in range(1 << width):
            ups: cython.int = (upper & 1) + (upper >> 1 & 1) + (upper >> 2 & 1) + (upper >> 3)
            if 2 * ups == width and upper & known == forced:
                self.uppers[vertex] = upper
                for slot in range(width):
                    if not known >> slot & 1:
                        self.is_up[self.edges[4 * vertex + slot]] = upper >> slot & 1
                self._choose(vertex + 1)
        for slot in range(width):
            if not known >> slot & 1:
                self.is_up[self.edges[4 * vertex + slot]] = -1

    @cython.cfunc
    def _keep(self) -> cython.void:
        size: cython.int = self.widths.shape[0]
        vertex: cython.int
        chosen = []
        for vertex in range(size):
            if self.widths[vertex] == 4:
                # The edges are sorted, so the partner of the first one tells the pairing.
                pair: cython.int = self.uppers[vertex] ^ (0 if self.uppers[vertex] & 1 else 15)
                chosen.append(pair >> 2)
        moves = 0
        for vertex in range(len(self.lowered)):
            moves += self.lowered[vertex] == self.is_up[size + vertex]
        pairings = tuple(chosen)
        self.found[pairings] = min(moves, self.found.get(pairings, moves))


def pairing_of(edges: Sequence[int]) -> tuple[int, int]:
    """The pairing and sign of a tensor with these four edges in its slots."""
    return PAIRING_OF[tuple(map(sorted(edges).index, edges))]


def skeleton_of(factors: Sequence[Factor]) -> tuple[Skeleton, int, Pairings]:
    """The skeleton of a connected product without traces, and its sign and pairings on it."""
    free, size = free_indices(factors), len(factors)
    number = {name_of(index): edge for edge, index in enumerate(free, size)}
    edges = tuple(
        [
            tuple([number.setdefault(name_of(index), size + len(number)) for index in indices])
            for _, indices in factors
        ]
    )
    order = Skeleton(tuple(head for head, _ in factors), edges, free).graph().canonical_order()
    new = inverse(order)
    slots = [[new[edge] for edge in edges[vertex]] for vertex in order[:size]]
    sign, pairings = 1, []
    for mine in slots:
        if len(mine) == 4:
            pairing, more = pairing_of(mine)
            pairings.append(pairing)
            sign *= more
    heads = tuple(factors[vertex][0] for vertex in order[:size])
    return (
        Skeleton(heads, tuple(tuple(sorted(mine)) for mine in slots), free),
        sign,
        tuple(pairings),
    )
