"""Digraphs whose nodes may be other tensors than Riemann's."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from lovelock import limits
from lovelock.algebra.factors import with_indices
from lovelock.algebra.fields import Field
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factors
from lovelock.algebra.monomial import Monomial
from lovelock.algebra.printing import latex, text
from lovelock.algebra.upward import upward
from lovelock.errors import LovelockError
from lovelock.graphs.digraph import SINK, SOURCE, CutGraph, Digraph, named_leaves
from lovelock.graphs.graph import Graph, checked_shape, networkx_arcs
from lovelock.graphs.symmetry import Colour, Shape
from lovelock.hints import Formula
from lovelock.names import is_lower, standard_indices

if TYPE_CHECKING:
    import networkx


def fits_a_node(head: str) -> bool:
    """Whether this is a field that makes a vector, a matrix, or a tensor like Riemann's."""
    data = HEADS[head]
    slots = data.derivatives + data.rank
    return data.is_field and (slots in (1, 2) or (slots, data.symmetry) == (4, "riemann"))


def colour_of(factors: Factors, slots: Sequence[str]) -> tuple[int, Colour]:
    """A sign and the colour of one field or two vectors, whose upper ``slots`` are listed first."""
    standard = standard_indices(len(slots))
    factors = with_indices(factors, dict(zip(slots, standard, strict=True)))
    (head, indices), sign = factors[0], 1
    blocks = HEADS[head].blocks
    if len(factors) == 2:
        factors = tuple(sorted(factors, key=lambda factor: is_lower(factor[1][0])))
    elif len(blocks) < 2:
        # Only a matrix without symmetry differs from its transpose.
        sign = -1 if blocks and not blocks[0].is_symmetric and indices != standard else 1
        factors = ((head, standard),)
    colour = Colour(text.product(factors))
    colour.factors, colour.formula = factors, " ".join(latex.Latex().factors(factors))
    colour.kind = "pair" if len(factors) == 2 else "matrix" if len(slots) == 2 else "curvature"
    return sign, colour


def _checked_colour(given: Any) -> Colour:
    if isinstance(given, Field):
        given = given(*standard_indices(given.rank))
    polynomial = upward.polynomial(given)
    slots = sorted(polynomial.free_indices, key=is_lower)
    scale, factors = polynomial[0]._term() if len(polynomial) == 1 else (0, ())
    written = [index for _, indices in factors for index in indices]
    positions = list(map(is_lower, slots))
    if (
        scale
        and all(fits_a_node(head) for head, _ in factors)
        and len(written) == len(slots)
        and (positions == [0, 1] or (positions, written, len(factors)) == ([0, 0, 1, 1], slots, 1))
    ):
        sign, colour = colour_of(factors, slots)
        if sign == scale:
            return colour
    raise LovelockError(
        "a colour is a field with one index up and one down, as K(a, -b), two vectors, as "
        f"v(a) * w(-b), or a field like Riemann(a, b, -c, -d); not {limits.brief(given)}"
    )


class ColouredDigraph(Graph):
    """A digraph in which some nodes are fields, and the others are Riemann tensors or leaves.

    Parameters
    ----------
    arcs : iterable of pairs of int
        The arcs as (tail, head), on nodes that are numbered from 0. A double arc stands twice.
    colours : dict
        The tensor of each node that is a field. A matrix or a pair of vectors has one arc in and
        one arc out. A field with the symmetries of Riemann's tensor has two of each.
    names : dict, optional
        The index of every leaf, such as ``"a"`` or ``"-b"``. Isomorphisms must then keep the names.

    Examples
    --------
    >>> from lovelock import ColouredDigraph, Field, from_graph
    >>> K = Field("K", 2, "symmetric")
    >>> from_graph(ColouredDigraph([(0, 0), (0, 1), (1, 0)], {1: K}))
    -R^{a}_{b} K^{b}_{a}
    """

    __slots__ = ()

    def __init__(
        self,
        arcs: Iterable[Sequence[int]],
        colours: Mapping[int, Formula],
        names: Mapping[int, str] | None = None,
    ) -> None:
        shape = checked_shape(arcs)
        if not isinstance(colours, Mapping) or not colours:
            raise LovelockError("colours must map one node or more to its tensor, as in {0: K}")
        checked = {limits.whole_number(n, "a node"): _checked_colour(colours[n]) for n in colours}
        if max(checked) >= shape.size:
            raise LovelockError(f"node {max(checked)} has a colour, but no arcs")
        leaves = []
        for node, degrees in enumerate(shape.degrees()):
            colour = checked.get(node)
            width = 2 if colour is None or colour.kind == "curvature" else 1
            if colour is None and degrees in (SOURCE, SINK):
                leaves.append(node)
            elif degrees != (width, width):
                raise LovelockError(
                    f"node {node} has indegree {degrees[0]} and outdegree {degrees[1]}, but "
                    f"{colour or 'a node without a colour'} has {width} of each"
                )
        shape = shape._replace(colours=tuple(sorted(checked.items())))
        self._adopt(named_leaves(shape, leaves, names))

    @classmethod
    def from_networkx(cls, graph: networkx.DiGraph) -> ColouredDigraph:
        """Return the coloured graph of a NetworkX digraph.

        Parameters
        ----------
        graph : networkx.MultiDiGraph or networkx.DiGraph
            The node attribute ``colour`` gives the tensor of a node, and ``index`` the name of a
            leaf.

        Returns
        -------
        ColouredDigraph
            The same graph, with its nodes numbered from 0.

        Examples
        --------
        >>> from lovelock import ColouredDigraph, Field
        >>> trace = ColouredDigraph([(0, 0)], {0: Field("K", 2, "symmetric")})
        >>> ColouredDigraph.from_networkx(trace.to_networkx()) == trace
        True
        """
        arcs, number = networkx_arcs(graph)
        colours, names = (
            {number[node]: value for node, value in graph.nodes(key) if value is not None}
            for key in ("colour", "index")
        )
        return cls(arcs, colours, names)

    def to_networkx(self) -> networkx.MultiDiGraph:
        """Return the graph as a NetworkX object.

        Returns
        -------
        networkx.MultiDiGraph
            A field has the node attribute ``colour``, and a named leaf has ``index``.

        Examples
        --------
        >>> from lovelock import ColouredDigraph, Field
        >>> trace = ColouredDigraph([(0, 0)], {0: Field("K", 2, "symmetric")})
        >>> trace.to_networkx().nodes[0]["colour"]
        K^{a}_{b}
        """
        graph = super().to_networkx()
        for node, colour in self.colours.items():
            graph.nodes[node]["colour"] = colour
        return graph

    @property
    def colours(self) -> dict[int, Monomial]:
        """The tensor of each coloured node."""
        return {node: Monomial._of(colour.factors) for node, colour in self._shape.colours}

    @property
    def names(self) -> dict[int, str]:
        """The index of each leaf; empty if there are no leaves, or they have no names."""
        return dict(self._shape.names)

    def _renumbered(self, nodes: Sequence[int]) -> Graph:
        return graph_of_shape(self._shape.restricted(nodes))

    def _arguments(self) -> tuple[Any, ...]:
        return self.arcs, self.colours, self.names

    def __repr__(self) -> str:
        names = f", names={self.names}" if self.names else ""
        return f"ColouredDigraph({list(self.arcs)}, {self.colours}{names})"


AnyGraph = Digraph | CutGraph | ColouredDigraph


def graph_of_shape(shape: Shape) -> AnyGraph:
    """Wrap a valid shape, whose nodes without a colour are leaves or have two arcs in and out."""
    if shape.colours:
        return ColouredDigraph._of(shape)
    return (Digraph if len(shape.arcs) == 2 * shape.size else CutGraph)._of(shape)
