"""List digraphs lazily: regular of any small degree, or 2-regular with cuts."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from itertools import combinations

from lovelock import limits
from lovelock.graphs.digraph import CutGraph, Digraph
from lovelock.graphs.pieces import Piece, checked_order, pieces
from lovelock.graphs.selection import Selection
from lovelock.graphs.symmetry import Arc, Shape
from lovelock.graphs.table import Table
from lovelock.parallel import Shard, checked_shard, ordered_map


def digraphs(
    nodes: int,
    *,
    connected: bool = False,
    loops: bool = True,
    multiarcs: bool = True,
    cuts: int = 0,
    degree: int = 2,
    shard: Shard | None = None,
    executor: Executor | None = None,
) -> Iterator[Digraph | CutGraph]:
    """Yield one regular digraph of each isomorphism class, always in the same order.

    Parameters
    ----------
    nodes : int
        The number of nodes, with the leaves of a cut graph included.
    connected : bool
        If true, take the connected graphs alone.
    loops : bool
        If false, take the graphs without loops alone.
    multiarcs : bool
        If false, take the graphs without repeated arcs alone.
    cuts : {0, 1, 2}
        The number of cut arcs. Each cut stands for one free index up and one down.
    degree : int
        The number of arcs that enter and leave each node.
    shard : pair of int, optional
        ``(I, M)`` gives part I of M disjoint parts, for I from 0 to M - 1.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster that share the work. The result does not depend on it.

    Yields
    ------
    Digraph or CutGraph
        A cut graph if ``cuts`` is not 0.

    Examples
    --------
    >>> from lovelock import digraphs
    >>> sum(1 for graph in digraphs(5, connected=True))
    50
    >>> next(digraphs(3, loops=False, multiarcs=False))
    Digraph([(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)])

    References
    ----------
    R. J. Mathar, "2-regular Digraphs of the Lovelock Lagrangian", arXiv:1903.12477 (2019).
    """
    selection = Selection(nodes, connected, loops, multiarcs, cuts, degree).checked()
    part = checked_shard(shard)
    if selection.degree != 2:
        limit = limits.LISTED_NODES[selection.degree]
        what = f"the number of nodes of a listed {selection.degree}-regular digraph"
        limits.at_most(selection.nodes, limit, what, "count them instead")
        return _by_insertion(selection, part)
    tables = ordered_map(Piece.table, parent_pieces(selection, part), executor)
    return (graph for table in tables for graph in selected(selection, table))


def parent_pieces(selection: Selection, shard: Shard) -> Iterator[Piece]:
    """The pieces of the 2-regular digraphs that the selected graphs come from."""
    order = selection.nodes - (0, 2, 3)[selection.cuts]
    if order < 0:
        return iter(())
    checked_order(order, "count the digraphs instead")
    # The bare arc is connected, although the empty digraph that it comes from is not.
    return pieces(order, shard, selection.connected and (order > 0 or not selection.cuts))


def selected(selection: Selection, table: Table) -> Iterator[Digraph | CutGraph]:
    """The selected graphs that come from the digraphs of one piece."""
    if selection.cuts:
        # Without names, the two sources or sinks of a graph may be exchanged too.
        graphs = (
            CutGraph._from_heads(heads, selection.cuts, (), order if selection.cuts == 1 else None)
            for rows, orders in table.cut(selection.cuts, False)
            for heads, order in zip(rows.tolist(), orders.tolist(), strict=True)
        )
        return filter(selection.admits, graphs)
    return selected_rows(selection, table).digraphs()


def selected_rows(selection: Selection, table: Table) -> Table:
    """The digraphs of one piece that pass the filters on loops and multiarcs."""
    if not selection.loops:
        table = table.select(~table.is_loop().any(axis=(1, 2)))
    if not selection.multiarcs:
        table = table.select(~table.is_double().any(axis=1))
    return table


def _by_insertion(selection: Selection, shard: Shard) -> Iterator[Digraph]:
    """The plain method: put a new node on some arcs, fill it up with loops, drop repeats."""
    level = [Digraph(())]
    for new in range(selection.nodes):
        found: dict[Digraph, None] = {}
        for parent in level:
            for number in range(selection.degree + 1):
                for chosen in dict.fromkeys(combinations(parent.arcs, number)):
                    arcs = [*parent.arcs, *[(new, new)] * (selection.degree - number)]
                    for tail, head in chosen:
                        arcs.remove((tail, head))
                        arcs += [(tail, new), (new, head)]
                    # Any node can be the one put in last, so let it be one that ranks highest.
                    ranks = _ranks(arcs, new + 1)
                    if ranks[new] == max(ranks):
                        found.setdefault(Digraph._of(Shape(new + 1, tuple(sorted(arcs)))))
        level = list(found)
    yield from [graph for graph in level if selection.admits(graph)][shard[0] :: shard[1]]


def _ranks(arcs: list[Arc], nodes: int) -> list[list[int]]:
    """For each node, numbers that no relabelling changes: its loops and its parallel arcs."""
    ranks = [[0, 0, 0] for _ in range(nodes)]
    for tail, head in arcs:
        parallel = arcs.count((tail, head))
        ranks[tail][0] += tail == head
        ranks[tail][1] += parallel
        ranks[head][2] += parallel
    return ranks
