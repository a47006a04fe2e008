"""The multigraph of a contraction, which the cyclic identity leaves unchanged."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from lovelock.algebra.heads import HEADS, PAIRING_OF, PAIRINGS, Factor, Factors
from lovelock.algebra.monomial import free_indices, pair_dummies
from lovelock.graphs.nauty import ColouredGraph
from lovelock.graphs.permutations import inverse
from lovelock.names import is_lower, name_of

#: For each vertex with four edges, which of the three ways pairs them.
Pairings = tuple[int, ...]


class Skeleton(NamedTuple):
    """Factors as vertices and indices as edges, in canonical order, with no pairs marked.

    The edges are numbered after the vertices, the free indices first.
    """

    heads: tuple[str, ...]
    edges: tuple[tuple[int, ...], ...]
    free: tuple[str, ...]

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
        names = dict(enumerate(self.free, len(self.heads)))
        slots = list(self.edges)
        for vertex, pairing in zip(self.quads(), pairings, strict=True):
            slots[vertex] = tuple(slots[vertex][slot] for slot in PAIRINGS[pairing])
        indices = [tuple(names.get(edge) or str(edge) for edge in edges) for edges in slots]
        return pair_dummies(list(zip(self.heads, indices, strict=True)))

    def digraphs(self) -> list[Pairings]:
        """The pairings that have a digraph, first those that move no free index."""
        found: dict[Pairings, int] = {}
        quads = self.quads()
        for uppers in self._orientations([], {}):
            upper_edges = {edge for upper in uppers for edge in upper}
            free = enumerate(self.free, len(self.heads))
            moves = sum(is_lower(index) == (edge in upper_edges) for edge, index in free)
            pairings = []
            for vertex in quads:
                edges = self.edges[vertex]
                lower = [edge for edge in edges if edge not in uppers[vertex]]
                pairings.append(pairing_of([*uppers[vertex], *lower])[0])
            found[tuple(pairings)] = min(moves, found.get(tuple(pairings), moves))
        return sorted(found, key=lambda pairings: (found[pairings], pairings))

    def _orientations(
        self, uppers: list[tuple[int, ...]], is_upper: dict[int, bool]
    ) -> Iterator[list[tuple[int, ...]]]:
        """Each way to put half of every vertex's edges up, and each edge up at one end only."""
        if len(uppers) == len(self.edges):
            yield uppers
            return
        edges = self.edges[len(uppers)]
        for upper in combinations(edges, len(edges) // 2):
            here = {edge: edge in upper for edge in edges}
            if all(is_upper.get(edge) != position for edge, position in here.items()):
                yield from self._orientations([*uppers, upper], is_upper | here)


def pairing_of(edges: Sequence[int]) -> tuple[int, int]:
    """The pairing and sign of a tensor with these four edges in its slots."""
    return PAIRING_OF[tuple(map(sorted(edges).index, edges))]


def skeleton_of(factors: Sequence[Factor]) -> tuple[Skeleton, int, Pairings]:
    """The skeleton of a connected product without traces, and its sign and pairings on it."""
    free, size = free_indices(factors), len(factors)
    number = {name_of(index): edge for edge, index in enumerate(free, size)}
    edges = tuple(
        tuple(number.setdefault(name_of(index), size + len(number)) for index in indices)
        for _, indices in factors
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
