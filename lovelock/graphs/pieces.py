"""Split the 2-regular digraphs of one order into small, independent pieces of work.

A digraph is its largest components, all of one size, beside a rest whose components are smaller.
A rest or a repeated size has at most half the nodes, so only a single largest component needs to
be generated piece by piece. The pieces and their order depend on the shard, never on the workers.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations_with_replacement, islice
from typing import NamedTuple

import numpy as np

from lovelock import limits
from lovelock.graphs.prefixes import Prefixes, complete, grow, roots
from lovelock.graphs.table import Table
from lovelock.parallel import WHOLE, Shard

PLAN = 1  # names the pieces and their order; a resumed run must find the same ones
SORTED_ORDER = 8  # up to here all digraphs are one piece, with the simplest first
_OPEN_NODES = 5  # a prefix that a piece starts from has at most a few hundred completions
_SHARD_DEPTH = 6  # shards deal out the prefixes of this depth in turn
_PREFIXES = 256
_ROWS = 20_000


class Piece(NamedTuple):
    """Largest components, as a table or as prefixes still to complete, and their rests."""

    largest: Table | Prefixes
    rests: Table

    def table(self) -> Table:
        """Do the work."""
        if isinstance(self.largest, Table):
            return self.rests.beside(self.largest)
        return self.rests.beside(Table(*complete(self.largest)))


def checked_order(order: object, remedy: str = "") -> int:
    """An order whose digraphs can be listed."""
    number = limits.whole_number(order, "the order")
    return limits.at_most(number, limits.LISTED_ORDER, "the order", remedy)


def pieces(order: int, shard: Shard = WHOLE, connected: bool = False) -> Iterator[Piece]:
    """The pieces that hold one shard of the digraphs, lazily."""
    small = _SmallTables()
    index, shards = shard
    if order <= SORTED_ORDER:
        if order or not connected:
            table = small.connected(order) if connected else small.bounded(order, order)
            yield Piece(table.simplest_first().select(slice(index, None, shards)), Table.unit())
        return
    for size in range(order if connected else 1, order + 1):
        for copies in range(1, order // size + 1):
            if size == 1 and copies < order:
                continue
            rests = small.bounded(order - size * copies, size - 1)
            if size > SORTED_ORDER and copies == 1:
                step = max(1, _PREFIXES // rests.size)
                for prefixes in _prefixes(size, shard):
                    for first in range(0, len(prefixes.rows), step):
                        yield Piece(prefixes.select(slice(first, first + step)), rests)
            else:
                for table in small.multisets(size, copies, max(1, _ROWS // rests.size), shard):
                    yield Piece(table, rests)


def _prefixes(size: int, shard: Shard) -> Iterator[Prefixes]:
    index, shards = shard
    depth = size - _OPEN_NODES
    # The rows before a chunk are counted, so that the turns go on from chunk to chunk.
    dealt = 0
    for chunk in grow(roots(size), min(depth + (shards > 1), _SHARD_DEPTH)):
        mine = chunk.select(slice((index - dealt) % shards, None, shards))
        dealt += len(chunk.rows)
        yield from grow(mine, depth)


class _SmallTables:
    """The tables of low orders that one run needs, each made once."""

    def __init__(self) -> None:
        self._connected: dict[int, Table] = {}

    def connected(self, order: int) -> Table:
        """All connected digraphs."""
        if order not in self._connected:
            self._connected[order] = Table(*complete(roots(order)))
        return self._connected[order]

    def bounded(self, order: int, largest: int) -> Table:
        """All digraphs whose components have at most ``largest`` nodes."""
        if not order:
            return Table.unit()
        return Table.stacked(
            [
                self.bounded(order - size * copies, size - 1).beside(table)
                for size in range(1, min(order, largest) + 1)
                for copies in range(1, order // size + 1)
                if size > 1 or copies == order
                for table in self.multisets(size, copies, _ROWS, WHOLE)
            ]
        )

    def multisets(self, size: int, copies: int, rows: int, shard: Shard) -> Iterator[Table]:
        """The digraphs made of ``copies`` components of one size, ``rows`` at a time."""
        connected = self.connected(size)
        all_choices = combinations_with_replacement(range(connected.size), copies)
        choices = islice(all_choices, min(shard[0], 2**62), None, min(shard[1], 2**62))
        offsets = np.arange(0, size * copies, size, dtype=np.uint8)[:, None, None]
        while chunk := list(islice(choices, rows)):
            chosen = np.array(chunk)
            heads = (connected.heads[chosen] + offsets).reshape(len(chosen), -1, 2)
            orders = connected.automorphisms[chosen].prod(axis=1)
            # Exchanging m equal components adds m! automorphisms.
            run = np.ones(len(chosen), dtype=np.int64)
            for column in range(1, copies):
                run = np.where(chosen[:, column] == chosen[:, column - 1], run + 1, 1)
                orders *= run
            yield Table(heads, orders)
