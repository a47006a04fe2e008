"""Canonical forms and automorphisms of any digraph, component by component."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from math import factorial, prod
from typing import Any, NamedTuple

from lovelock.graphs.nauty import ColouredGraph

Arc = tuple[int, int]
Arcs = tuple[Arc, ...]


class Colour(str):
    """The kind of a node, which equals another if it reads alike."""

    kind: str  # "curvature", "matrix" or "pair"
    formula: str  # in LaTeX
    factors: Any


class Shape(NamedTuple):
    """A digraph on the nodes ``0 .. size - 1``, some of which may carry a name or a colour."""

    size: int
    arcs: Arcs
    names: tuple[tuple[int, str], ...] = ()
    colours: tuple[tuple[int, Colour], ...] = ()

    def restricted(self, nodes: Sequence[int]) -> "Shape":
        """The part on ``nodes``, which no arc may leave, numbered in that order."""
        new = {node: place for place, node in enumerate(nodes)}
        arcs = sorted((new[tail], new[head]) for tail, head in self.arcs if tail in new)
        names = sorted((new[node], name) for node, name in self.names if node in new)
        colours = sorted((new[node], colour) for node, colour in self.colours if node in new)
        return Shape(len(nodes), tuple(arcs), tuple(names), tuple(colours))

    def leaves(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The nodes that no arc enters, and those that no arc leaves."""
        nodes = set(range(self.size))
        sources, sinks = (nodes - {arc[end] for arc in self.arcs} for end in (1, 0))
        return tuple(sorted(sources)), tuple(sorted(sinks))

    def degrees(self) -> list[tuple[int, int]]:
        """The indegree and outdegree of each node."""
        heads = Counter(head for _, head in self.arcs)
        tails = Counter(tail for tail, _ in self.arcs)
        return [(heads[node], tails[node]) for node in range(self.size)]

    def components(self) -> list[list[int]]:
        """The nodes of each weakly connected component."""
        neighbours: list[list[int]] = [[] for _ in range(self.size)]
        for tail, head in self.arcs:
            neighbours[tail].append(head)
            neighbours[head].append(tail)
        return components(neighbours)

    def coloured(self) -> ColouredGraph:
        """Node v becomes an out-vertex v and an in-vertex; parallel arcs share one vertex."""
        size = self.size
        adjacency = {node: [size + node] for node in range(size)}
        by_multiplicity: dict[int, set[int]] = {}
        for (tail, head), multiplicity in Counter(self.arcs).items():
            vertex = size + len(adjacency)
            adjacency[vertex] = [tail, size + head]
            by_multiplicity.setdefault(multiplicity, set()).add(vertex)
        named = [{node} for node, _ in sorted(self.names, key=lambda pair: pair[1])]
        for colour in sorted({colour for _, colour in self.colours}):
            named.append({node for node, each in self.colours if each == colour})
        cells = [set(range(size)).difference(*named), *named, set(range(size, 2 * size))]
        return ColouredGraph(adjacency, cells + [c for _, c in sorted(by_multiplicity.items())])

    def connected_generators(self) -> list[list[int]]:
        """Generators of the automorphism group; quick for a connected shape."""
        return [generator[: self.size] for generator in self.coloured().generators()]


def components(neighbours: Sequence[Sequence[int]]) -> list[list[int]]:
    """The connected components of a graph given by its lists of neighbours, each sorted."""
    seen = [False] * len(neighbours)
    found = []
    for start in range(len(neighbours)):
        if not seen[start]:
            seen[start] = True
            component = [start]
            for node in component:
                for other in neighbours[node]:
                    if not seen[other]:
                        seen[other] = True
                        component.append(other)
            found.append(sorted(component))
    return found


class Symmetry:
    """The canonical components of a digraph, and the group that follows from them."""

    def __init__(self, shape: Shape) -> None:
        self._size = shape.size
        placed = []
        for nodes in shape.components():
            order = shape.restricted(nodes).coloured().canonical_order()[: len(nodes)]
            nodes = [nodes[place] for place in order]
            placed.append((shape.restricted(nodes), nodes))
        self._placed = sorted(placed)
        #: Equal exactly for isomorphic digraphs.
        self.key = tuple(component for component, _ in self._placed)

    def canonical_order(self) -> list[int]:
        """The nodes in canonical order."""
        return [node for _, nodes in self._placed for node in nodes]

    def classes(self) -> Iterator[tuple[Shape, list[list[int]]]]:
        """Each distinct component, with the nodes of all its copies."""
        for component, copies in groupby(self._placed, key=lambda pair: pair[0]):
            yield component, [nodes for _, nodes in copies]

    def order(self) -> int:
        """The number of automorphisms."""
        return prod(
            component.coloured().group_order() ** len(copies) * factorial(len(copies))
            for component, copies in self.classes()
        )

    def generators(self) -> list[list[int]]:
        """Generators: those of one copy of each component, and exchanges of copies."""
        moves = []
        for component, copies in self.classes():
            first = copies[0]
            for generator in component.connected_generators():
                moves.append({first[node]: first[image] for node, image in enumerate(generator)})
            for one, other in pairwise(copies):
                moves.append(dict(zip(one + other, other + one, strict=True)))
        return [[move.get(node, node) for node in range(self._size)] for move in moves]
