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
    """Terms of the density of order n, held in arrays with one row for each term.

    :func:`iter_batches` makes these. Row t stands for ``coefficients[t]`` times n Riemann tensors.
    Factor v has the upper slots 2v and 2v + 1, and the lower slots with the same two numbers.

    Attributes
    ----------
    coefficients : numpy.ndarray
        The coefficient of each term, sign included.
    permutations : numpy.ndarray
        Lower slot i of term t is contracted with upper slot ``permutations[t, i]``. So arc i of the
        digraph runs from node ``i // 2`` to node ``permutations[t, i] // 2``.
    automorphisms : numpy.ndarray
        The order of the automorphism group of each digraph.

    Examples
    --------
    >>> from lovelock import iter_batches
    >>> sorted(int(c) for batch in iter_batches(2) for c in abs(batch.coefficients))
    [1, 1, 4]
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
