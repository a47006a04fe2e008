"""The terms of a density, many at a time, as arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from struct import Struct

import numpy as np

from lovelock import limits
from lovelock.algebra.heads import Factor, Factors
from lovelock.algebra.term import Term
from lovelock.arrays import Array
from lovelock.graphs.digraph import Digraph
from lovelock.graphs.table import Table
from lovelock.names import fresh_names
from lovelock.scalars.coefficients import Coefficient
from lovelock.theory.index_slots import fill_slots

_TRACED = 255


@dataclass(frozen=True, eq=False)
class Batch:
    """Terms of the density of order n, with no Python object for each.

    Row t is ``coefficients[t]`` times n Riemann tensors. Factor v has the upper slots 2v and
    2v + 1 and the lower slots 2v and 2v + 1, and lower slot i is contracted with upper slot
    ``permutations[t, i]``. So arc i runs from node ``i // 2`` to ``permutations[t, i] // 2``.
    """

    coefficients: Array
    permutations: Array
    automorphisms: Array

    def __len__(self) -> int:
        return len(self.coefficients)

    def __iter__(self) -> Iterator[Term]:
        """The rows as terms."""
        count, slots = self.permutations.shape
        heads = self.permutations >> 1
        is_loop = heads == np.arange(slots, dtype=np.uint8) >> 1
        # A loop has the same slot number up and down, so this also marks the traced upper slots.
        upper = np.where(is_loop, _TRACED, np.cumsum(~is_loop, axis=1, dtype=np.uint8) - 1)
        lower = np.take_along_axis(upper, self.permutations, axis=1)
        pairs = [array.reshape(count, slots // 2, 2) for array in (upper, lower, heads)]
        indices = np.concatenate(pairs[:2], axis=2).reshape(count, 2 * slots)
        data = np.hstack([indices, np.sort(pairs[2]).reshape(count, slots)]).tobytes()
        size = 3 * slots
        rows = [data[row * size : (row + 1) * size] for row in range(count)]
        return map(DensityTerm, self.coefficients.tolist(), rows, self.automorphisms.tolist())


def batch_of(table: Table) -> Batch:
    """Give each digraph its indices and its coefficient."""
    heads = np.ascontiguousarray(table.heads).reshape(table.size, 2 * table.order)
    automorphisms = np.ascontiguousarray(table.automorphisms)
    batch = Batch(np.empty(table.size, np.int64), np.empty_like(heads), automorphisms)
    fill_slots(heads, automorphisms, batch.permutations, batch.coefficients)
    return batch


class DensityTerm(Term):
    """A term that stays a few bytes until its monomial or digraph is asked for."""

    __slots__ = ("_automorphisms", "_row")

    def __init__(self, coefficient: Coefficient, row: bytes, automorphisms: int) -> None:
        self._coefficient, self._row, self._automorphisms = coefficient, row, automorphisms

    def _written(self) -> Factors:
        return tuple(map(_factor, _unpacker(len(self._row))(self._row)))

    def _heads(self) -> tuple[bytes, int]:
        return self._row[len(self._row) // 3 * 2 :], self._automorphisms

    def _origin(self) -> Digraph:
        return Digraph._from_heads(*self._heads())

    def _with(self, coefficient: Coefficient) -> Term:
        return DensityTerm(coefficient, self._row, self._automorphisms)


_NAMES = list(islice(fresh_names(), 2 * limits.LISTED_ORDER))


@lru_cache(maxsize=32)
def _unpacker(size: int) -> Callable[[bytes], tuple[int, ...]]:
    """Reads the four index bytes of each factor as one number, which is quick to look up."""
    return Struct(f"<{size // 6}I").unpack_from


@lru_cache(maxsize=65536)
def _factor(code: int) -> Factor:
    numbers = code.to_bytes(4, "little")
    upper = [_NAMES[number] for number in numbers[:2] if number != _TRACED]
    lower = ["-" + _NAMES[number] for number in numbers[2:] if number != _TRACED]
    return ("Scalar", "Ricci", "Riemann")[len(upper)], (*upper, *lower)
