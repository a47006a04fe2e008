"""Which graphs a listing or a count is about."""

from typing import NamedTuple

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.graphs.graph import Graph


class Selection(NamedTuple):
    """The graphs with some number of nodes, leaves included, that pass the filters."""

    nodes: int
    connected: bool = False
    loops: bool = True
    multiarcs: bool = True
    cuts: int = 0
    degree: int = 2

    def checked(self) -> "Selection":
        """The same selection, if a user's values make sense."""
        nodes = limits.whole_number(self.nodes, "the number of nodes")
        cuts = limits.whole_number(self.cuts, "the number of cuts")
        degree = limits.whole_number(self.degree, "the degree", least=1)
        limits.at_most(cuts, 2, "the number of cuts")
        limits.at_most(degree, limits.GRAPH_DEGREE, "the degree")
        if cuts and degree != 2:
            raise LovelockError("only 2-regular digraphs can be cut; leave out the degree")
        connected, loops, multiarcs = map(limits.flag, self[1:4], self._fields[1:4])
        return Selection(nodes, connected, loops, multiarcs, cuts, degree)

    def admits(self, graph: Graph) -> bool:
        """Whether a graph of the right size and kind passes the filters."""
        return (
            (self.loops or not graph.loops)
            and (self.multiarcs or not graph.multiarcs)
            and (not self.connected or graph.is_connected)
        )
