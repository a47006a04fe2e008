"""Terms that stay a few bytes until their monomial or graph is asked for."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice
from struct import Struct

import numpy as np

from lovelock import limits
from lovelock.algebra.kinds.head import Factor, Factors
from lovelock.algebra.term import Term
from lovelock.arrays import Array
from lovelock.graphs.digraph import CutGraph, Digraph
from lovelock.names import fresh_names, standard_indices
from lovelock.scalars.coefficients import Coefficient
from lovelock.theory.index_slots import LACKING, TRACED, fill_rows

_NAMES = list(islice(fresh_names(), 2 * limits.LISTED_ORDER + 4))


def rows_of(slots: Array, cuts: int = 0) -> Array:
    """The rows of some terms, from the upper slot of each of their lower ones."""
    limits.at_most((slots.shape[1] - cuts) // 2, limits.LISTED_ORDER, "the order")
    rows = np.empty((len(slots), 3 * slots.shape[1] + 2 * cuts), np.uint8)
    fill_rows(np.ascontiguousarray(slots, np.uint8), cuts, rows)
    return rows


def terms_of(
    coefficients: Iterable[Coefficient], rows: Array, automorphisms: Array
) -> Iterator[Term]:
    """One term for each row."""
    data, (count, size) = rows.tobytes(), rows.shape
    each = [data[row * size : (row + 1) * size] for row in range(count)]
    return map(RowTerm, coefficients, each, automorphisms.tolist())


class RowTerm(Term):
    """A row has six bytes for each inner node and five for each cut."""

    __slots__ = ("_automorphisms", "_row")

    def __init__(self, coefficient: Coefficient, row: bytes, automorphisms: int) -> None:
        self._coefficient, self._row, self._automorphisms = coefficient, row, automorphisms

    def _written(self) -> Factors:
        return tuple(filter(None, map(factor_of, _unpacker(len(self._row))(self._row))))

    def _heads(self) -> tuple[bytes, int] | None:
        size = len(self._row)
        return None if size % 6 else (self._row[size // 3 * 2 :], self._automorphisms)

    def _origin(self) -> Digraph | CutGraph:
        if digraph := self._heads():
            return Digraph._from_heads(*digraph)
        cuts = -len(self._row) % 6
        heads = self._row[4 * ((len(self._row) + cuts) // 6) :]
        return CutGraph._from_heads(heads, cuts, standard_indices(2 * cuts), self._automorphisms)

    def _with(self, coefficient: Coefficient) -> Term:
        return RowTerm(coefficient, self._row, self._automorphisms)


@lru_cache(maxsize=64)
def _unpacker(size: int) -> Callable[[bytes], tuple[int, ...]]:
    """Reads the four index bytes of each factor as one number, which is quick to look up."""
    return Struct(f"<{(size + 5) // 6}I").unpack_from


@lru_cache(maxsize=65536)
def factor_of(code: int) -> Factor | None:
    """The factor that four bytes of a row stand for."""
    numbers = code.to_bytes(4, "little")
    if numbers[1] == LACKING:
        return (
            None
            if numbers[0] == LACKING
            else ("Metric", (_NAMES[numbers[0]], "-" + _NAMES[numbers[2]]))
        )
    upper = [_NAMES[number] for number in numbers[:2] if number != TRACED]
    lower = ["-" + _NAMES[number] for number in numbers[2:] if number != TRACED]
    return ("Scalar", "Ricci", "Riemann")[len(upper)], (*upper, *lower)
