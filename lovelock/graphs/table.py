"""Many 2-regular digraphs of one order, held in two arrays."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from lovelock.arrays import Array
from lovelock.graphs.cuts import cut_graphs
from lovelock.graphs.digraph import Digraph

_CUT_AT_ONCE = 500


class Table(NamedTuple):
    """``heads[g, v]`` holds the sorted heads of the two arcs that leave node v of digraph g."""

    heads: Array
    automorphisms: Array

    @classmethod
    def unit(cls) -> Table:
        """The table of the digraph without nodes."""
        return cls(np.empty((1, 0, 2), dtype=np.uint8), np.ones(1, dtype=np.int64))

    @classmethod
    def stacked(cls, tables: Sequence[Table]) -> Table:
        """The rows of all tables."""
        return cls(*(np.concatenate(arrays) for arrays in zip(*tables, strict=True)))

    @property
    def size(self) -> int:
        """The number of digraphs."""
        return len(self.heads)

    @property
    def order(self) -> int:
        """The number of nodes of each digraph."""
        return self.heads.shape[1]

    def select(self, which: Any) -> Table:
        """The rows that a slice, a mask or a list of numbers picks."""
        return Table(self.heads[which], self.automorphisms[which])

    def beside(self, other: Table) -> Table:
        """Every disjoint union of a row here and a row there; they share no component."""
        if not self.order:
            return other
        mine = np.tile(self.heads, (other.size, 1, 1))
        theirs = np.repeat(other.heads + self.order, self.size, axis=0)
        orders = np.outer(other.automorphisms, self.automorphisms).reshape(-1)
        return Table(np.concatenate([mine, theirs], axis=1), orders)

    def is_loop(self) -> Array:
        """Whether each arc is a loop."""
        return self.heads == np.arange(self.order, dtype=np.uint8)[:, None]

    def is_double(self) -> Array:
        """Whether the two arcs that leave each node are parallel."""
        return self.heads[:, :, 0] == self.heads[:, :, 1]

    def simplest_first(self) -> Table:
        """Most loops first, which means fewest indices; then most scalars."""
        loops = self.is_loop()
        keys = (loops.all(axis=2).sum(axis=1), loops.sum(axis=(1, 2)))
        return self.select(np.lexsort([-key for key in keys]))

    def cut(self, cuts: int, is_named: bool) -> Iterator[tuple[Array, Array]]:
        """The heads and automorphism orders of the cut graphs, some thousands at a time."""
        for first in range(0, self.size, _CUT_AT_ONCE):
            yield cut_graphs(*self.select(slice(first, first + _CUT_AT_ONCE)), cuts, is_named)

    def digraphs(self) -> Iterator[Digraph]:
        """The rows as objects."""
        rows = self.heads.reshape(self.size, 2 * self.order).tolist()
        return map(Digraph._from_heads, rows, self.automorphisms.tolist())
