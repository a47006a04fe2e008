"""The prefixes of the orderly search, as arrays that can be shared out."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lovelock.arrays import Array
from lovelock.graphs.orderly import Search

_ROWS_AT_ONCE = 2048  # the pieces of a run directory end where these chunks do
_USUAL_COMPLETIONS = 200


class Prefixes(NamedTuple):
    """Walks whose first ``depth`` bottom nodes have their top node."""

    depth: int
    rows: Array  # the half-length of the first cycle, and then the code

    def select(self, which: slice) -> Prefixes:
        """Some of the walks."""
        return Prefixes(self.depth, self.rows[which])


def roots(order: int) -> Prefixes:
    """The empty walk on a first cycle of each half-length."""
    rows = np.zeros((order, order + 1), dtype=np.uint8)
    rows[:, 0] = range(1, order + 1)
    return Prefixes(0, rows)


def grow(prefixes: Prefixes, depth: int) -> Iterator[Prefixes]:
    """All continuations to ``depth`` that no other walk beats so far, in a fixed order."""
    if prefixes.depth >= depth:
        yield prefixes
        return
    for first in range(0, len(prefixes.rows), _ROWS_AT_ONCE):
        chunk, longer = prefixes.select(slice(first, first + _ROWS_AT_ONCE)), prefixes.depth + 1
        width = chunk.rows.shape[1]
        rows, _ = _searched(chunk, longer, width, len(chunk.rows) * width)
        yield from grow(Prefixes(longer, rows), depth)


def complete(prefixes: Prefixes) -> tuple[Array, Array]:
    """The digraphs that start with these prefixes.

    Returns the heads of the two arcs that leave each node, and the automorphism orders.
    """
    count, order = len(prefixes.rows), prefixes.rows.shape[1] - 1
    heads, automorphisms = _searched(prefixes, order, 2 * order, count * _USUAL_COMPLETIONS)
    return heads.reshape(-1, order, 2), automorphisms.copy()


class _PerThread(threading.local):
    def __init__(self) -> None:
        self.search = Search()


_own = _PerThread()


def _searched(prefixes: Prefixes, depth: int, width: int, room: int) -> tuple[Array, Array]:
    rows, automorphisms = np.empty((room, width), np.uint8), np.empty(room, np.int64)
    search = _own.search
    search.run(np.array(prefixes.rows), prefixes.depth, depth, rows, automorphisms)
    if search.found > room:
        return _searched(prefixes, depth, width, search.found)
    return rows[: search.found], automorphisms[: search.found]
