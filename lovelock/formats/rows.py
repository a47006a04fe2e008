# cython: wraparound=False, cdivision=True
"""Write the terms of a density straight from their rows, in any notation with one term a line.

The notation spells each factor once, into a table, so that a line is only a few copies from it.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.libc.string import memcpy

from lovelock.algebra.kinds.head import Factor, Factors
from lovelock.theory.batch import Batch
from lovelock.theory.index_slots import TRACED
from lovelock.theory.row_terms import factor_of, rows_of

Bytes = cython.typedef(cython.uchar[:, ::1])
Numbers = cython.typedef(cython.longlong[::1])

_ROWS_AT_ONCE = 512  # whose text stays in the processor's cache


class Line(NamedTuple):
    """A line: a sign, the size of the coefficient, ``before`` the factors, and the ``end``.

    In a sum, a size of 1 is left out and the scalars are one power. Otherwise the arcs and the
    automorphisms follow the factors, each after its own ``after``.
    """

    factors: Callable[[Factors], str]
    separator: str
    signs: tuple[str, str] = ("+ ", "- ")
    before: str = ""
    end: str = "\n"
    after: tuple[str, ...] = ()


@cython.final
@cython.cclass
class Rows:
    """Writes one order in one notation. An entry of the table has its length in its last byte."""

    order: cython.int
    separator: cython.int
    is_sum: cython.bint
    fixed: Bytes
    powers: Bytes
    factors: Bytes
    arcs: Bytes
    longest: cython.Py_ssize_t

    def __init__(self, line: Line, order: int) -> None:
        self.order, self.separator, self.is_sum = order, len(line.separator), not line.after
        self.fixed = _table([*line.signs, line.before, line.end, *line.after])
        scalars = [(("Scalar", ()),) * (n if self.is_sum else 1) for n in range(order + 1)]
        self.powers = _table([line.separator + line.factors(each) for each in scalars])
        numbers = [*range(2 * order), TRACED]
        found = (_factor(a, b, c, 2 * order) for a, b, c in product(numbers, repeat=3))
        self.factors = _table([line.separator + line.factors((x,)) if x else "" for x in found])
        pairs = product(range(order), repeat=2)
        self.arcs = _table([f"{line.separator}[{tail}, {head}]" for tail, head in pairs])
        self.longest = 64 * (3 * order + 8)

    def parts(self, batch: Batch) -> Iterator[str]:
        """The lines of a batch, some hundreds at a time."""
        text = np.empty(_ROWS_AT_ONCE * self.longest, np.uint8)
        for first in range(0, len(batch), _ROWS_AT_ONCE):
            some = slice(first, first + _ROWS_AT_ONCE)
            rows = rows_of(batch.permutations[some])
            size = self._write(rows, batch.coefficients[some], batch.automorphisms[some], text)
            yield str(text[:size].data, "ascii")

    def _write(
        self, rows: Bytes, coefficients: Numbers, automorphisms: Numbers, text: cython.uchar[::1]
    ) -> int:
        fixed: Bytes = self.fixed
        powers: Bytes = self.powers
        factors: Bytes = self.factors
        arcs: Bytes = self.arcs
        order: cython.int = self.order
        is_sum: cython.bint = self.is_sum
        at: cython.p_uchar = cython.address(text[0])
        size: cython.int = 2 * order + 1
        row: cython.Py_ssize_t
        node: cython.int
        for row in range(rows.shape[0]):
            value: cython.longlong = coefficients[row]
            at = _copied(at, fixed, value < 0, 0)
            is_hidden: cython.bint = is_sum and (value == 1 or value == -1)
            if not is_hidden:
                at = _number(at, -value if value < 0 else value)
            at = _copied(at, fixed, 2, 0)
            skipped: cython.int = self.separator if is_hidden or not is_sum else 0
            scalars: cython.int = 0
            for node in range(order):
                upper: cython.int = rows[row, 4 * node]
                if upper == 255:
                    scalars += 1
                    if is_sum and node + 1 < order and rows[row, 4 * node + 4] == 255:
                        continue
                    at = _copied(at, powers, scalars, skipped)
                else:
                    other: cython.int = min(rows[row, 4 * node + 3], size - 1)
                    at = _copied(
                        at,
                        factors,
                        (upper * size + rows[row, 4 * node + 2]) * size + other,
                        skipped,
                    )
                skipped, scalars = 0, 0
            if not is_sum:
                at, skipped = _copied(at, fixed, 4, 0), self.separator
                for node in range(2 * order):
                    arc: cython.int = (node >> 1) * order + rows[row, 4 * order + node]
                    at, skipped = _copied(at, arcs, arc, skipped), 0
                at = _number(_copied(at, fixed, 5, 0), automorphisms[row])
            at = _copied(at, fixed, 3, 0)
        return at - cython.address(text[0])


def _factor(upper: int, one: int, other: int, indices: int) -> Factor | None:
    """The upper indices of a factor follow each other, and its lower ones rise."""
    second = TRACED if other == TRACED else upper + 1
    if one >= other or upper == TRACED or second == indices:
        return None
    return factor_of(int.from_bytes(bytes([upper, second, one, other]), "little"))


def _table(entries: list[str]) -> Bytes:
    """Each entry is followed by enough room for a copy that starts after its separator."""
    assert max(map(len, entries)) <= 48
    data = b"".join([entry.encode("ascii").ljust(63) + bytes([len(entry)]) for entry in entries])
    return np.frombuffer(bytearray(data), np.uint8).reshape(len(entries), 64)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _copied(
    at: cython.p_uchar, table: Bytes, entry: cython.int, skipped: cython.int
) -> cython.p_uchar:
    # A copy of fixed length is a few instructions; what lies past the entry is overwritten next.
    memcpy(at, cython.address(table[entry, skipped]), 48)
    return at + table[entry, 63] - skipped


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _number(at: cython.p_uchar, value: cython.ulonglong) -> cython.p_uchar:
    digits = cython.declare(cython.uchar[40])
    first: cython.int = 20
    while value:
        first -= 1
        digits[first], value = 48 + value % 10, value // 10
    memcpy(at, digits + first, 20)
    return at + 20 - first
