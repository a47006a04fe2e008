"""Bogdanos's bipartite graph of a contraction."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from lovelock.errors import LovelockError
from lovelock.graphs import drawing, layout
from lovelock.graphs.digraph import Digraph
from lovelock.graphs.symmetry import Arcs, components

if TYPE_CHECKING:
    import networkx


class BogdanosGraph:
    """Two rows of nodes, with a bottom node and a top node for each Riemann tensor.

    Graphs that differ only in the order of the factors are equal.

    Parameters
    ----------
    edges : iterable of pairs of int
        The edge ``(b, t)`` says that a lower index of factor b is an upper index of factor t.

    Examples
    --------
    >>> from lovelock import BogdanosGraph
    >>> BogdanosGraph([(0, 0), (0, 1), (1, 0), (1, 1)]).cycle_type
    (2,)

    References
    ----------
    Bogdanos, "Diagrammatic Derivation of Lovelock Densities", arXiv:0902.2703 (2009).
    """

    __slots__ = ("_digraph",)

    def __init__(self, edges: Iterable[Sequence[int]]) -> None:
        self._digraph = Digraph(edges)

    @classmethod
    def from_digraph(cls, digraph: Digraph) -> BogdanosGraph:
        """Return the Bogdanos graph of a 2-regular digraph.

        Parameters
        ----------
        digraph : Digraph
            Each node is split into a bottom node, which its arcs leave, and a top node.

        Returns
        -------
        BogdanosGraph
            The graph of the same product.

        Examples
        --------
        >>> from lovelock import BogdanosGraph, Digraph
        >>> BogdanosGraph.from_digraph(Digraph([(0, 1), (0, 1), (1, 0), (1, 0)])).cycle_type
        (1, 1)
        """
        if not isinstance(digraph, Digraph):
            raise LovelockError("only a 2-regular digraph without cuts has a Bogdanos graph")
        return cls(digraph.arcs)

    @classmethod
    def from_networkx(cls, graph: networkx.Graph) -> BogdanosGraph:
        """Return the Bogdanos graph of an undirected NetworkX graph.

        Parameters
        ----------
        graph : networkx.MultiGraph or networkx.Graph
            The nodes of factor f are called ``("bottom", f)`` and ``("top", f)``.

        Returns
        -------
        BogdanosGraph
            The same graph.

        Examples
        --------
        >>> import networkx
        >>> from lovelock import BogdanosGraph
        >>> edge = ("bottom", 0), ("top", 0)
        >>> BogdanosGraph.from_networkx(networkx.MultiGraph([edge, edge]))
        BogdanosGraph([(0, 0), (0, 0)])
        """
        import networkx

        if not isinstance(graph, networkx.Graph):
            raise LovelockError(f"expected a NetworkX MultiGraph, not {type(graph)}")
        for node, degree in graph.degree():
            if not (isinstance(node, tuple) and len(node) == 2 and node[0] in ("bottom", "top")):
                raise LovelockError(f"node {node!r} is neither ('bottom', f) nor ('top', f)")
            if degree != 2:
                raise LovelockError(f"node {node!r} has {degree} edges, not 2")
        folded = networkx.MultiDiGraph()
        for ends in graph.edges():
            factor = dict(ends)
            if len(factor) != 2:
                raise LovelockError(f"the edge {ends!r} does not join the two rows")
            folded.add_edge(factor["bottom"], factor["top"])
        return cls.from_digraph(Digraph.from_networkx(folded))

    @property
    def edges(self) -> Arcs:
        """The sorted pairs (bottom, top)."""
        return self._digraph.arcs

    @property
    def cycle_type(self) -> tuple[int, ...]:
        """Half the length of each cycle, longest first: a partition of the order."""
        size = self._digraph.nodes
        neighbours: list[list[int]] = [[] for _ in range(2 * size)]
        for bottom, top in self.edges:
            neighbours[bottom].append(size + top)
            neighbours[size + top].append(bottom)
        return tuple(sorted((len(cycle) // 2 for cycle in components(neighbours)), reverse=True))

    def to_digraph(self) -> Digraph:
        """Return the 2-regular digraph of the same product.

        Returns
        -------
        Digraph
            The two nodes of each factor are merged, and each edge runs from bottom to top.

        Examples
        --------
        >>> from lovelock import BogdanosGraph
        >>> BogdanosGraph([(0, 0), (0, 0)]).to_digraph()
        Digraph([(0, 0), (0, 0)])
        """
        return self._digraph

    def to_networkx(self) -> networkx.MultiGraph:
        """Return the graph as a NetworkX object.

        Returns
        -------
        networkx.MultiGraph
            The nodes are ``("bottom", f)`` and ``("top", f)``, with the attribute ``bipartite``.

        Examples
        --------
        >>> from lovelock import BogdanosGraph
        >>> sorted(BogdanosGraph([(0, 0), (0, 0)]).to_networkx())
        [('bottom', 0), ('top', 0)]
        """
        import networkx

        graph = networkx.MultiGraph()
        for side, row in enumerate(("bottom", "top")):
            graph.add_nodes_from(((row, f) for f in range(self._digraph.nodes)), bipartite=side)
        graph.add_edges_from((("bottom", bottom), ("top", top)) for bottom, top in self.edges)
        return graph

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BogdanosGraph):
            return NotImplemented
        return self._digraph == other._digraph

    def __hash__(self) -> int:
        return hash(self._digraph)

    def __reduce__(self) -> tuple[Any, ...]:
        return BogdanosGraph, (self.edges,)

    def __repr__(self) -> str:
        return f"BogdanosGraph({list(self.edges)})"

    def _repr_svg_(self) -> str | None:
        return drawing.notebook_svg(lambda: layout.bogdanos_sketch(self._digraph._shape))
