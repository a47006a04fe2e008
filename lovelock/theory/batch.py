"""The terms of a density, many at a time, as arrays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lovelock.algebra.term import Term
from lovelock.arrays import Array
from lovelock.graphs.table import Table
from lovelock.theory.index_slots import fill_slots
from lovelock.theory.row_terms import rows_of, terms_of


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
        return terms_of(self.coefficients.tolist(), rows_of(self.permutations), self.automorphisms)


def batch_of(table: Table) -> Batch:
    """Give each digraph its indices and its coefficient."""
    heads = np.ascontiguousarray(table.heads).reshape(table.size, 2 * table.order)
    automorphisms = np.ascontiguousarray(table.automorphisms)
    batch = Batch(np.empty(table.size, np.int64), np.empty_like(heads), automorphisms)
    fill_slots(heads, 0, automorphisms, batch.permutations, batch.coefficients)
    return batch
