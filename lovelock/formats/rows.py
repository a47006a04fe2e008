# cython: wraparound=False, cdivision=True
"""Write the terms of a density, and lists of digraphs, straight from their rows.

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

    A size of 1 is left out and the scalars are one power, unless ``scalar`` spells each scalar by
    its place. With ``after``, the arcs and the automorphisms follow, each after its own text.
    """

    factors: Callable[[Factors], str]
    separator: str
    signs: tuple[str, str] = ("+ ", "- ")
    before: str = ""
    end: str = "\n"
    after: tuple[str, ...] = ()
    scalar: Callable[[int], str] | None = None


@cython.final
@cython.cclass
class Rows:
    """Writes one order in one notation. An entry of the table has its length in its last byte."""

    order: cython.int
    separator: cython.int
    is_sum: cython.bint
    has_arcs: cython.bint
    fixed: Bytes
    powers: Bytes
    factors: Bytes
    arcs: Bytes
    longest: cython.Py_ssize_t

    def __init__(self, line: Line, order: int) -> None:
        self.order = order
        self.separator = len(line.separator)
        self.is_sum = line.scalar is None
        self.has_arcs = bool(line.after)
        self.fixed = _table([*line.signs, line.before, line.end, *line.after])
        if line.scalar is None:
            scalars = [line.factors((("Scalar", ()),) * n) for n in range(order + 1)]
        else:
            scalars = [line.scalar(place) for place in range(order)]
        self.powers = _table([line.separator + each for each in scalars])
        found = possible_factors(order)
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
                    at = _copied(at, powers, scalars if is_sum else node, skipped)
                else:
                    other: cython.int = min(rows[row, 4 * node + 3], size - 1)
                    at = _copied(
                        at,
                        factors,
                        (upper * size + rows[row, 4 * node + 2]) * size + other,
                        skipped,
                    )
                skipped, scalars = 0, 0
            if self.has_arcs:
                at, skipped = _copied(at, fixed, 4, 0), self.separator
                for node in range(2 * order):
                    arc: cython.int = (node >> 1) * order + rows[row, 4 * order + node]
                    at, skipped = _copied(at, arcs, arc, skipped), 0
                at = _number(_copied(at, fixed, 5, 0), automorphisms[row])
            at = _copied(at, fixed, 3, 0)
        return at - cython.address(text[0])


class Layout(NamedTuple):
    """The pieces of LaTeX with their widths in points, and the measures of a line."""

    factors: Callable[[Factors], str]
    width: Callable[[str], float]
    limit: float
    sign_width: float
    #: What starts a line in the middle of a term, and the width that is used after it.
    continuation: str
    continuation_width: float


@cython.final
@cython.cclass
class LatexRows:
    """Writes one order as rows of an ``align`` environment, broken as ``latex.lines`` does it.

    Its pieces are the factors, then the powers of the scalar, and then the continuation. Each
    has a space in front.
    """

    order: cython.int
    limit: cython.double
    sign_width: cython.double
    texts: list[bytes]
    widths: cython.double[::1]
    #: The width of a coefficient, by its number of digits.
    number_widths: cython.double[::1]

    def __init__(self, layout: Layout, order: int) -> None:
        self.order = order
        self.limit = layout.limit
        self.sign_width = layout.sign_width
        pieces = [layout.factors((each,)) if each else "" for each in possible_factors(order)]
        pieces += [layout.factors((("Scalar", ()),) * n) for n in range(order + 1)]
        self.widths = np.array([*map(layout.width, pieces), layout.continuation_width])
        self.texts = [f" {piece}".encode("ascii") for piece in (*pieces, layout.continuation)]
        self.number_widths = np.array([layout.width("1" * n + r"\,") for n in range(21)])

    def lines(self, batch: Batch) -> list[str]:
        """The rows for all terms of a batch."""
        longest = (self.order + 2) * (2 * max(map(len, self.texts)) + 32)
        text = np.empty(_ROWS_AT_ONCE * longest, np.uint8)
        used = np.full(1, np.inf)
        parts = []
        for first in range(0, len(batch), _ROWS_AT_ONCE):
            some = slice(first, first + _ROWS_AT_ONCE)
            size = self._write(
                rows_of(batch.permutations[some]), batch.coefficients[some], used, text
            )
            parts.append(str(text[:size].data, "ascii"))
        return "".join(parts).split("\n")[1:]

    def _write(
        self, rows: Bytes, coefficients: Numbers, state: cython.double[::1], text: cython.uchar[::1]
    ) -> int:
        """Start each line with a line break. ``state`` holds the used width of the last line."""
        size: cython.int = 2 * self.order + 1
        continuation: cython.int = len(self.texts) - 1
        pieces = cython.declare(cython.int[16])
        digits = cython.declare(cython.uchar[48])
        at: cython.p_uchar = cython.address(text[0])
        used: cython.double = state[0]
        row: cython.Py_ssize_t
        node: cython.int
        for row in range(rows.shape[0]):
            count: cython.int = 0
            for node in range(self.order):
                upper: cython.int = rows[row, 4 * node]
                if upper != 255:
                    other: cython.int = min(rows[row, 4 * node + 3], size - 1)
                    pieces[count] = (upper * size + rows[row, 4 * node + 2]) * size + other
                    count += 1
                elif node and rows[row, 4 * node - 4] == 255:
                    pieces[count - 1] += 1
                else:
                    pieces[count] = size * size * size + 1
                    count += 1
            value: cython.longlong = coefficients[row]
            length: cython.int = 0
            if value != 1 and value != -1:
                length = _number(digits, -value if value < 0 else value) - digits
            whole: cython.double = self.number_widths[length] if length else 0
            for node in range(count):
                whole += self.widths[pieces[node]]
            if used + self.sign_width + whole > self.limit:
                at = _appended(at, b"\n&")
                used = 0
            at = _appended(at, b" -" if value < 0 else b" +")
            used += self.sign_width
            if length:
                memcpy(_appended(at, b" "), digits, length)
                at = _appended(at + 1 + length, b"\\,")
                used += self.number_widths[length]
            for node in range(count):
                if (node or length) and used + self.widths[pieces[node]] > self.limit:
                    at = _appended(_appended(at, b"\n&"), self.texts[continuation])
                    used = self.widths[continuation]
                at = _appended(at, self.texts[pieces[node]])
                used += self.widths[pieces[node]]
        state[0] = used
        return at - cython.address(text[0])


def graph_lines(
    heads: Bytes, opening: str, arc: str, separator: str, endings: list[str], chosen: Numbers
) -> str:
    """Each digraph as an opening, its arcs in the template ``arc``, and its ``chosen`` ending."""
    order: cython.int = heads.shape[1] // 2
    pairs = product(range(order), repeat=2)
    arcs: Bytes = _table([separator + arc.format(tail, head) for tail, head in pairs])
    start: bytes = opening.encode("ascii")
    ends: list[bytes] = [ending.encode("ascii") for ending in endings]
    widest = len(separator + arc.format(order, order))
    longest = len(start) + 2 * order * widest + max(map(len, ends))
    memory = np.empty(heads.shape[0] * longest + 64, np.uint8)
    text: cython.uchar[::1] = memory
    at: cython.p_uchar = cython.address(text[0])
    skipped: cython.int = len(separator)
    row: cython.Py_ssize_t
    place: cython.int
    for row in range(heads.shape[0]):
        at = _appended(at, start)
        for place in range(2 * order):
            at = _copied(
                at, arcs, (place >> 1) * order + heads[row, place], 0 if place else skipped
            )
        at = _appended(at, ends[chosen[row]])
    return str(memory[: at - cython.address(text[0])].data, "ascii")


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _appended(at: cython.p_uchar, piece: bytes) -> cython.p_uchar:
    memcpy(at, cython.cast(cython.p_char, piece), len(piece))
    return at + len(piece)


def possible_factors(order: int) -> list[Factor | None]:
    """The factor for each first upper index and pair of lower ones that a row may hold."""
    numbers = [*range(2 * order), TRACED]
    return [_factor(a, b, c, 2 * order) for a, b, c in product(numbers, repeat=3)]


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
