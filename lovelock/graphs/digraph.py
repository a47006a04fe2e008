"""Regular digraphs, and the graphs that cutting their arcs leaves."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import permutations
from typing import TYPE_CHECKING, Any

from lovelock import limits
from lovelock.arrays import Array
from lovelock.errors import LovelockError
from lovelock.graphs.graph import Graph, checked_shape, networkx_arcs
from lovelock.graphs.symmetry import Arc, Shape

if TYPE_CHECKING:
    import networkx


SOURCE, SINK = (0, 1), (1, 0)
_TAILS = [arc // 2 for arc in range(2 * limits.LISTED_ORDER)]


class Digraph(Graph):
    """A digraph in which the same number of arcs enters and leaves every node.

    In a 2-regular digraph, a node is a Riemann tensor. An arc runs from the factor that has an
    index down to the factor that has it up. Isomorphic digraphs are equal, and have the same hash.

    Parameters
    ----------
    arcs : iterable of pairs of int
        The arcs as (tail, head), on nodes that are numbered from 0. A double arc stands twice.
    degree : int
        The number of arcs that enter and leave each node.

    Examples
    --------
    >>> from lovelock import Digraph
    >>> ricci_squared = Digraph([(0, 0), (0, 1), (1, 0), (1, 1)])
    >>> ricci_squared.automorphism_order, ricci_squared.multiplicity, ricci_squared.loops
    (2, 1, 2)

    References
    ----------
    R. J. Mathar, "2-regular Digraphs of the Lovelock Lagrangian", arXiv:1903.12477 (2019).
    """

    __slots__ = ()

    def __init__(self, arcs: Iterable[Sequence[int]], degree: int = 2) -> None:
        degree = limits.whole_number(degree, "the degree", least=1)
        limits.at_most(degree, limits.GRAPH_DEGREE, "the degree")
        shape = checked_shape(arcs)
        for node, (entering, leaving) in enumerate(shape.degrees()):
            if not entering == leaving == degree:
                raise LovelockError(
                    f"the digraph is not {degree}-regular: node {node} has indegree {entering} "
                    f"and outdegree {leaving}; give every node {degree} arcs in and {degree} out"
                )
        self._adopt(shape)

    @classmethod
    def _from_heads(cls, heads: Sequence[int], automorphisms: int) -> Digraph:
        """A 2-regular digraph from the heads of its sorted arcs, which are known to be valid."""
        arcs = tuple(zip(_TAILS, heads, strict=False))
        return cls._of(Shape(len(arcs) // 2, arcs), automorphisms)

    @classmethod
    def from_adjacency_matrix(
        cls, matrix: Sequence[Sequence[int]] | Array, degree: int = 2
    ) -> Digraph:
        """Return the digraph with ``matrix[r][c]`` arcs from node r to node c.

        Parameters
        ----------
        matrix : array_like
            A square matrix of whole numbers.
        degree : int
            The number of arcs that enter and leave each node.

        Returns
        -------
        Digraph
            The nodes are numbered like the rows.

        Examples
        --------
        >>> from lovelock import Digraph
        >>> Digraph.from_adjacency_matrix([[0, 2], [2, 0]])
        Digraph([(0, 1), (0, 1), (1, 0), (1, 0)])
        """
        try:
            rows = [list(row) for row in (matrix.tolist() if hasattr(matrix, "tolist") else matrix)]
        except TypeError:
            raise LovelockError("an adjacency matrix is a list of rows") from None
        limits.at_most(len(rows), limits.GRAPH_NODES, "the number of nodes")
        arcs = []
        for tail, row in enumerate(rows):
            if len(row) != len(rows):
                raise LovelockError(f"the matrix is not square: row {tail} has {len(row)} entries")
            if not any(row):
                raise LovelockError(f"the digraph is not regular: no arc leaves node {tail}")
            for head, entry in enumerate(row):
                # NetworkX hands out its matrices as floats.
                whole = int(entry) if isinstance(entry, float) and entry.is_integer() else entry
                number = limits.whole_number(whole, "an entry of the adjacency matrix")
                arcs += [(tail, head)] * limits.at_most(number, limits.GRAPH_DEGREE, "an entry")
        return cls(arcs, degree)

    @classmethod
    def from_networkx(cls, graph: networkx.DiGraph, degree: int = 2) -> Digraph:
        """Return the digraph of a NetworkX graph.

        Parameters
        ----------
        graph : networkx.MultiDiGraph or networkx.DiGraph
            The nodes may have any names.
        degree : int
            The number of arcs that enter and leave each node.

        Returns
        -------
        Digraph
            The same graph, with its nodes numbered from 0.

        Examples
        --------
        >>> import networkx
        >>> from lovelock import Digraph
        >>> Digraph.from_networkx(networkx.MultiDiGraph([("x", "x"), ("x", "x")]))
        Digraph([(0, 0), (0, 0)])
        """
        return cls(networkx_arcs(graph)[0], degree)

    @property
    def degree(self) -> int:
        """The number of arcs that leave each node; 2 for the empty digraph."""
        return len(self.arcs) // self.nodes if self.nodes else 2

    def line_digraph(self) -> Digraph:
        """Return the line digraph, whose nodes are the arcs of this graph.

        Returns
        -------
        Digraph
            Two nodes are joined where one arc ends at the start of the other.

        Examples
        --------
        >>> from lovelock import Digraph
        >>> Digraph([(0, 0), (0, 0)]).line_digraph()
        Digraph([(0, 0), (0, 1), (1, 0), (1, 1)])
        """
        k = self.degree
        # The arcs are sorted, so those that leave node v are numbered k v, ..., k v + k - 1.
        arcs = [(i, k * head + j) for i, (_, head) in enumerate(self.arcs) for j in range(k)]
        return Digraph(arcs, k)

    def cut(self, *arcs: Sequence[int]) -> CutGraph:
        """Return the graph with one or two arcs cut, so that their indices are free.

        Parameters
        ----------
        *arcs : pair of int
            The arcs to cut, each as (tail, head).

        Returns
        -------
        CutGraph
            Each cut adds a source leaf and then a sink leaf.

        Examples
        --------
        >>> from lovelock import Digraph
        >>> Digraph([(0, 0), (0, 0)]).cut((0, 0))
        CutGraph([(0, 0), (0, 2), (1, 0)])
        """
        if len(arcs) not in (1, 2):
            raise LovelockError(f"cut one or two arcs, not {len(arcs)}")
        kept, added = list(self.arcs), []
        for number, given in enumerate(arcs):
            ends = given if isinstance(given, Iterable) else ()
            arc = tuple(limits.whole_number(end, "the end of an arc") for end in ends)
            if arc not in kept:
                raise LovelockError(f"there is no arc {limits.brief(given)} left to cut")
            kept.remove((arc[0], arc[1]))
            source = self.nodes + 2 * number
            added += [(source, arc[1]), (arc[0], source + 1)]
        return CutGraph(kept + added)

    def _renumbered(self, nodes: Sequence[int]) -> Digraph:
        return self._of(self._shape.restricted(nodes))

    def _arguments(self) -> tuple[Any, ...]:
        return self.arcs, self.degree

    def __repr__(self) -> str:
        degree = "" if self.degree == 2 else f", degree={self.degree}"
        return f"Digraph({list(self.arcs)}{degree})"


class CutGraph(Graph):
    """A 2-regular digraph with cut arcs, which stands for a product with free indices.

    Each cut leaves a source leaf, which is a free upper index, and a sink leaf, which is a free
    lower index.

    Parameters
    ----------
    arcs : iterable of pairs of int
        The arcs as (tail, head), on nodes that are numbered from 0. A double arc stands twice.
    names : dict, optional
        The index of every leaf, such as ``"a"`` or ``"-b"``. Isomorphisms must then keep the names.

    Examples
    --------
    >>> from lovelock import CutGraph, from_graph
    >>> ricci = CutGraph([(0, 0), (1, 0), (0, 2)], names={1: "a", 2: "-b"})
    >>> from_graph(ricci)
    -R^{a}_{b}

    References
    ----------
    R. J. Mathar, "2-regular Digraphs of the Lovelock Lagrangian", arXiv:1903.12477 (2019).
    """

    __slots__ = ()

    def __init__(
        self, arcs: Iterable[Sequence[int]], names: Mapping[int, str] | None = None
    ) -> None:
        shape = checked_shape(arcs)
        leaves = []
        for node, (entering, leaving) in enumerate(shape.degrees()):
            if (entering, leaving) in (SOURCE, SINK):
                leaves.append(node)
            elif not entering == leaving == 2:
                raise LovelockError(
                    f"node {node} has indegree {entering} and outdegree {leaving}; "
                    "a node of a cut graph has two arcs in and two out, or is a leaf with one arc"
                )
        if not leaves:
            raise LovelockError("a cut graph needs leaves; without any it is a Digraph")
        self._adopt(named_leaves(shape, leaves, names))

    @classmethod
    def from_networkx(cls, graph: networkx.DiGraph) -> CutGraph:
        """Return the cut graph of a NetworkX digraph.

        Parameters
        ----------
        graph : networkx.MultiDiGraph or networkx.DiGraph
            The node attribute ``index`` gives a leaf its name.

        Returns
        -------
        CutGraph
            The same graph, with its nodes numbered from 0.

        Examples
        --------
        >>> from lovelock import CutGraph
        >>> ricci = CutGraph([(0, 0), (1, 0), (0, 2)], names={1: "a", 2: "-b"})
        >>> CutGraph.from_networkx(ricci.to_networkx()) == ricci
        True
        """
        arcs, number = networkx_arcs(graph)
        return cls(arcs, {number[node]: name for node, name in graph.nodes("index") if name})

    @classmethod
    def _from_heads(
        cls, heads: Sequence[int], cuts: int, names: Sequence[str] = (), order: int | None = None
    ) -> CutGraph:
        """From the heads of its sorted arcs, which are known to be valid."""
        inner = (len(heads) - cuts) // 2
        arcs = zip([*_TAILS[: 2 * inner], *range(inner, inner + cuts)], heads, strict=True)
        return cls._of(Shape(inner + 2 * cuts, tuple(arcs), tuple(enumerate(names, inner))), order)

    @property
    def sources(self) -> tuple[int, ...]:
        """The leaves that an arc leaves."""
        return self._shape.leaves()[0]

    @property
    def sinks(self) -> tuple[int, ...]:
        """The leaves that an arc enters."""
        return self._shape.leaves()[1]

    @property
    def cuts(self) -> int:
        """The number of cut arcs."""
        return len(self.sources)

    @property
    def names(self) -> dict[int, str]:
        """The index of each leaf; empty if the leaves have no names."""
        return dict(self._shape.names)

    def glue(self) -> tuple[Digraph, ...]:
        """Return the digraphs that come from joining each sink to a source.

        Returns
        -------
        tuple of Digraph
            One digraph for one cut, and both ways of joining for two cuts. A bare arc that is
            joined to itself leaves no node behind.

        Examples
        --------
        >>> from lovelock import CutGraph
        >>> CutGraph([(0, 0), (1, 0), (0, 2)]).glue()
        (Digraph([(0, 0), (0, 0)]),)
        """
        limits.at_most(self.cuts, 2, "the number of cuts to glue")
        sources, sinks = self.sources, self.sinks
        inner = [node for node in range(self.nodes) if node not in sources + sinks]
        after = {tail: head for tail, head in self.arcs if tail in sources}
        glued = []
        for partners in permutations(sources):
            arcs: list[Arc] = []
            for tail, head in self.arcs:
                if tail not in sources:
                    while head in sinks:
                        head = after[partners[sinks.index(head)]]
                    arcs.append((tail, head))
            glued.append(Digraph._of(Shape(self.nodes, tuple(arcs)).restricted(inner)))
        return tuple(glued)

    def _renumbered(self, nodes: Sequence[int]) -> Graph:
        shape = self._shape.restricted(nodes)
        return (Digraph if len(shape.arcs) == 2 * shape.size else CutGraph)._of(shape)

    def _arguments(self) -> tuple[Any, ...]:
        return self.arcs, self.names

    def __repr__(self) -> str:
        names = f", names={self.names}" if self.names else ""
        return f"CutGraph({list(self.arcs)}{names})"


def named_leaves(shape: Shape, leaves: list[int], names: Mapping[int, str] | None) -> Shape:
    """A shape with a user's names on its leaves, if there are any."""
    if not limits.flag(names, "the names"):
        return shape
    if not isinstance(names, Mapping) or set(names) != set(leaves):
        raise LovelockError(f"give a name to each of the leaves {leaves}, or to none")
    given = [names[leaf] for leaf in leaves]
    distinct = {name.removeprefix("-") for name in given if isinstance(name, str)}
    if len(distinct) != len(leaves):
        raise LovelockError(f"the names of leaves must be distinct strings, not {given}")
    return shape._replace(names=tuple(zip(leaves, given, strict=True)))


def graph_of(
    arcs: Iterable[Sequence[int]], names: Mapping[int, str] | None = None
) -> Digraph | CutGraph:
    """A cut graph if the arcs have leaves, else a regular digraph of the degree they suggest."""
    shape = checked_shape(arcs)
    found = shape.degrees()
    if names or SOURCE in found or SINK in found:
        return CutGraph(shape.arcs, names)
    uneven = not shape.size or len(shape.arcs) % shape.size
    return Digraph(shape.arcs, 2 if uneven else len(shape.arcs) // shape.size)
