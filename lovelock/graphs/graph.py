"""What regular, cut and coloured digraphs have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from math import factorial
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from lovelock import limits
from lovelock.arrays import Array
from lovelock.errors import LovelockError
from lovelock.graphs import drawing, layout, permutations
from lovelock.graphs.cycle_index import CycleIndex, cycle_index
from lovelock.graphs.symmetry import Arcs, Shape, Symmetry

if TYPE_CHECKING:
    import networkx
    from sympy.combinatorics import PermutationGroup


class Graph(ABC):
    """An immutable digraph on the nodes 0, 1, ..., equal to every graph isomorphic to it."""

    __slots__ = ("_order", "_shape", "_symmetry")
    _shape: Shape
    _order: int | None
    _symmetry: Symmetry | None

    def _adopt(self, shape: Shape, order: int | None = None) -> Self:
        self._shape, self._order, self._symmetry = shape, order, None
        return self

    @classmethod
    def _of(cls, shape: Shape, order: int | None = None) -> Self:
        """Wrap a shape that is known to be valid, and whose group order may be known too."""
        return cls.__new__(cls)._adopt(shape, order)

    def _analysis(self) -> Symmetry:
        if self._symmetry is None:
            self._symmetry = Symmetry(self._shape)
        return self._symmetry

    def _generators(self) -> list[list[int]]:
        return [] if self._order == 1 else self._analysis().generators()

    @abstractmethod
    def _renumbered(self, nodes: Sequence[int]) -> Graph:
        """The part on ``nodes``, numbered in that order."""

    @property
    def nodes(self) -> int:
        """The number of nodes, leaves included."""
        return self._shape.size

    @property
    def arcs(self) -> Arcs:
        """The sorted pairs (tail, head). A double arc stands twice."""
        return self._shape.arcs

    @property
    def loops(self) -> int:
        """The number of arcs from a node to itself."""
        return sum(tail == head for tail, head in self.arcs)

    @property
    def multiarcs(self) -> int:
        """The number of entries above 1 in the adjacency matrix, double loops included."""
        return sum(number > 1 for number in Counter(self.arcs).values())

    @property
    def is_connected(self) -> bool:
        """Whether there is exactly one weakly connected component."""
        return len(self._shape.components()) == 1

    @property
    def automorphism_order(self) -> int:
        """The exact number of permutations of the nodes that keep the arcs."""
        if self._order is None:
            self._order = self._analysis().order()
        return self._order

    @property
    def multiplicity(self) -> int:
        """The number of labeled graphs of this shape, ``n!/|A|``."""
        return factorial(self.nodes) // self.automorphism_order

    @property
    def odd_automorphisms(self) -> int:
        """The number of automorphisms that are odd permutations: none, or half of them."""
        has_odd = any(permutations.sign(generator) < 0 for generator in self._generators())
        return self.automorphism_order // 2 if has_odd else 0

    @property
    def even_automorphisms(self) -> int:
        """The number of automorphisms that are even permutations."""
        return self.automorphism_order - self.odd_automorphisms

    @property
    def cycle_index(self) -> CycleIndex:
        """The cycle index of the automorphism group."""
        if self._order == 1:
            return CycleIndex((((1,) * self.nodes, 1),))
        return cycle_index(self._analysis())

    def automorphism_group(self) -> PermutationGroup:
        """Return the group of the permutations of the nodes that keep the arcs.

        Returns
        -------
        sympy.combinatorics.PermutationGroup
            The group, acting on the numbers of the nodes.

        Examples
        --------
        >>> from lovelock import Digraph
        >>> Digraph([(0, 1), (0, 1), (1, 0), (1, 0)]).automorphism_group().order()
        2

        References
        ----------
        B. D. McKay and A. Piperno, "Practical graph isomorphism, II", arXiv:1301.1493 (2013).
        """
        from sympy.combinatorics import Permutation, PermutationGroup

        generators = self._generators() or [list(range(self.nodes))]
        return PermutationGroup([Permutation(generator) for generator in generators])

    def components(self) -> tuple[Graph, ...]:
        """Return the weakly connected components, which are the factors of the product.

        Returns
        -------
        tuple
            A graph for each component, with its nodes numbered from 0.

        Examples
        --------
        >>> from lovelock import Digraph
        >>> Digraph([(0, 0), (0, 0), (1, 1), (1, 1)]).components()
        (Digraph([(0, 0), (0, 0)]), Digraph([(0, 0), (0, 0)]))
        """
        return tuple(self._renumbered(nodes) for nodes in self._shape.components())

    def canonical(self) -> Self:
        """Return the same graph in the numbering that all isomorphic graphs share.

        Returns
        -------
        Digraph, CutGraph or ColouredDigraph
            A graph of the same class. The numbering may change with the version of nauty.

        Examples
        --------
        >>> from lovelock import Digraph
        >>> one = Digraph([(0, 0), (0, 0), (1, 2), (1, 2), (2, 1), (2, 1)])
        >>> other = Digraph([(2, 2), (2, 2), (1, 0), (1, 0), (0, 1), (0, 1)])
        >>> one.canonical().arcs == other.canonical().arcs
        True

        References
        ----------
        B. D. McKay and A. Piperno, "Practical graph isomorphism, II", arXiv:1301.1493 (2013).
        """
        return self._of(self._shape.restricted(self._analysis().canonical_order()), self._order)

    def converse(self) -> Self:
        """Return the graph with every arc reversed.

        Returns
        -------
        Digraph, CutGraph or ColouredDigraph
            A graph of the same class. Its product has the upper and lower pair of each Riemann
            tensor exchanged.

        Examples
        --------
        >>> from lovelock import Digraph
        >>> Digraph([(0, 1), (0, 1), (1, 2), (1, 2), (2, 0), (2, 0)]).converse()
        Digraph([(0, 2), (0, 2), (1, 0), (1, 0), (2, 1), (2, 1)])
        """
        arcs = tuple(sorted((head, tail) for tail, head in self.arcs))
        return self._of(self._shape._replace(arcs=arcs), self._order)

    def adjacency_matrix(self) -> Array:
        """Return the adjacency matrix.

        Returns
        -------
        numpy.ndarray
            The entry (r, c) is the number of arcs from node r to node c.

        Examples
        --------
        >>> from lovelock import Digraph
        >>> Digraph([(0, 1), (0, 1), (1, 0), (1, 0)]).adjacency_matrix().tolist()
        [[0, 2], [2, 0]]
        """
        matrix = np.zeros((self.nodes, self.nodes), dtype=np.int64)
        for arc in self.arcs:
            matrix[arc] += 1
        return matrix

    def to_networkx(self) -> networkx.MultiDiGraph:
        """Return the graph as a NetworkX object.

        Returns
        -------
        networkx.MultiDiGraph
            A named leaf has the node attribute ``index``.

        Examples
        --------
        >>> from lovelock import Digraph
        >>> Digraph([(0, 0), (0, 0)]).to_networkx().number_of_edges()
        2
        """
        import networkx

        graph = networkx.empty_graph(self.nodes, create_using=networkx.MultiDiGraph)
        graph.add_edges_from(self.arcs)
        networkx.set_node_attributes(graph, dict(self._shape.names), "index")
        return graph

    def simple_graph(self) -> networkx.Graph:
        """Return the underlying simple graph.

        Returns
        -------
        networkx.Graph
            An undirected graph without loops or repeated edges.

        Examples
        --------
        >>> from lovelock import Digraph
        >>> list(Digraph([(0, 0), (0, 1), (1, 0), (1, 1)]).simple_graph().edges)
        [(0, 1)]
        """
        import networkx

        graph = networkx.empty_graph(self.nodes)
        graph.add_edges_from(arc for arc in self.arcs if arc[0] != arc[1])
        return graph

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Graph):
            return NotImplemented
        return self._shape == other._shape or self._analysis().key == other._analysis().key

    def __hash__(self) -> int:
        return hash(self._analysis().key)

    def __reduce__(self) -> tuple[Any, ...]:
        # Arcs are saved, never canonical labels, which depend on the version of nauty.
        return type(self), self._arguments()

    @abstractmethod
    def _arguments(self) -> tuple[Any, ...]:
        """The arguments of the constructor that give this graph."""

    def _repr_svg_(self) -> str | None:
        return drawing.notebook_svg(lambda: layout.digraph_sketch(self._shape))


def checked_shape(arcs: Iterable[Sequence[int]]) -> Shape:
    """Read a user's arcs, whose nodes must be 0, 1, ... without a gap."""
    if isinstance(arcs, str | bytes) or not isinstance(arcs, Iterable):
        raise LovelockError(f"arcs are a list of pairs (tail, head), not {limits.brief(arcs)}")
    pairs = []
    for arc in arcs:
        try:
            tail, head = arc
        except (TypeError, ValueError):
            raise LovelockError(f"an arc is a pair (tail, head), not {limits.brief(arc)}") from None
        pairs.append((limits.whole_number(tail, "a node"), limits.whole_number(head, "a node")))
        limits.at_most(len(pairs), limits.GRAPH_NODES * limits.GRAPH_DEGREE, "the number of arcs")
    nodes = {node for pair in pairs for node in pair}
    limits.at_most(len(nodes), limits.GRAPH_NODES, "the number of nodes")
    for node in range(len(nodes)):
        if node not in nodes:
            raise LovelockError(f"node {node} has no arcs; number the nodes from 0 without a gap")
    return Shape(len(nodes), tuple(sorted(pairs)))


def networkx_arcs(graph: Any) -> tuple[list[tuple[int, int]], dict[Any, int]]:
    """The arcs of a NetworkX digraph, and the number that each of its nodes gets."""
    import networkx

    if not isinstance(graph, networkx.DiGraph):
        raise LovelockError(f"expected a NetworkX MultiDiGraph or DiGraph, not {type(graph)}")
    for node in networkx.isolates(graph):
        raise LovelockError(f"node {node!r} has no arcs, so the digraph is not regular")
    nodes = sorted(graph) if set(graph) == set(range(len(graph))) else list(graph)
    number = {node: place for place, node in enumerate(nodes)}
    return [(number[tail], number[head]) for tail, head in graph.edges()], number
