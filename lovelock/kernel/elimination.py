# cython: annotation_typing=False, infer_types=True
"""Exact sparse elimination that keeps its rows sparse."""

from heapq import heapify, heappop, heappush
from typing import Any

import cython
from cython.cimports.cpython.mem import PyMem_Free
from cython.cimports.libc.string import memset
from cython.cimports.lovelock.kernel import bits
from cython.cimports.lovelock.kernel.wiring import resized

from lovelock import progress
from lovelock.scalars.weights import Number, divided

Vector = dict[int, Number]


class Echelon:
    """Linear relations among some columns, each solved for its highest column.

    A *rule* is such a solution, as a flat list of columns and their values. Rules are not reduced
    against later ones, which would fill them in. The vector that is being reduced is spread out in
    ``_values``, with a bit in ``_pending`` for each of its columns. No Python code runs while
    a vector is only reduced, so threads may share an echelon once it is complete.
    """

    def __init__(self, columns: int) -> None:
        self._rules: list[Any] = [None] * columns
        self._values: list[Any] = [None] * columns
        # For each rule: the label of its relation, the rules taken from that, and the pivot.
        self._origins = {}
        size = 8 * (len(self._rules) // 64 + 1)
        self._pending = cython.cast(cython.p_ulonglong, resized(cython.NULL, size))
        memset(self._pending, 0, size)

    def __dealloc__(self) -> None:
        PyMem_Free(self._pending)

    def is_solved(self, column: int) -> bool:
        """Whether there is a rule for a column."""
        return self._rules[column] is not None

    def clear(self) -> None:
        """Start a vector. An interruption may have left one behind."""
        while self._next_column() >= 0:
            pass

    def add_to(self, column: int, value: Number) -> int:
        """Add to one column of the vector."""
        bit = cython.cast(cython.ulonglong, 1) << (column & 63)
        if self._pending[column >> 6] & bit:
            self._values[column] += value
        else:
            self._values[column] = value
            self._pending[column >> 6] |= bit
            self._top = max(self._top, column)
        return 0

    def _next_column(self) -> int:
        """Take the highest column out of the vector; -1 if there is none."""
        column = self._top
        while column >= 0:
            word = self._pending[column >> 6]
            if not word:
                column = (column & ~63) - 1
            elif word >> (column & 63) & 1:
                self._pending[column >> 6] ^= cython.cast(cython.ulonglong, 1) << (column & 63)
                break
            else:
                column -= 1
        self._top = column
        return column

    def _lead(self, steps: Vector | None) -> int:
        """Apply rules until the highest column has none, and take it out; -1 for a zero vector."""
        while True:
            column = self._next_column()
            if column < 0:
                return -1
            value = self._values[column]
            if not value:
                continue
            rule = cython.cast(list, self._rules[column])
            if rule is None:
                return column
            if steps is not None:
                steps[column] = value
            for at in range(0, len(rule), 2):
                self.add_to(bits.as_int(rule[at]), value * rule[at + 1])

    def solve(self, label: Any) -> bool:
        """Record that the vector is zero, and tell whether that is new."""
        steps = None if label is None else {}
        lead = self._lead(steps)
        if lead < 0:
            return False
        pivot = self._values[lead]
        minus_pivot = -pivot
        is_unit = type(pivot) is int and abs(pivot) == 1
        rule = []
        while (column := self._next_column()) >= 0:
            value = self._values[column]
            if value:
                rule.append(column)
                rule.append(value * minus_pivot if is_unit else divided(value, minus_pivot))
        self._rules[lead] = rule
        if label is not None:
            self._origins[lead] = label, steps, pivot
        return True

    def add_rows(self, rows: list[Any], columns: list[int]) -> list[Any]:
        """Record many relations, and return those that were needed.

        A row is a vector, the unknown that it came from, and a further number. Its unknowns are
        numbers, whose ``columns`` are given. Relations among low columns are taken first, which
        keeps the rules short. Their order does not depend on the numbers of the unknowns.
        """
        ordered = []
        for row in rows:
            entries = []
            for unknown, value in cython.cast(dict, row[0]).items():
                entries.append((columns[unknown], value))
            entries.sort()
            entries.reverse()
            # The first item is implied by the second, but is quicker to compare.
            ordered.append((entries[0][0], entries, columns[row[1]], row[2], row))
        ordered.sort()
        needed = []
        previous = None
        for _, entries, _, _, row in ordered:
            if entries == previous:
                continue
            previous = entries
            for column, value in entries:
                self.add_to(column, value)
            if self.solve(row[1:]):
                needed.append(row)
            progress.advance(1)
        return needed

    def reduced(self, vector: Vector, steps: Vector | None = None) -> Vector:
        """The one equal vector without a solved column.

        ``steps`` gets the multiple of each rule that was taken away.
        """
        result = {}
        self.clear()
        for column, value in vector.items():
            self.add_to(column, value)
        self.finish(result, steps)
        return result

    def finish(self, result: Vector, steps: Vector | None) -> int:
        """Reduce the vector fully, and move it into ``result``."""
        while (column := self._lead(steps)) >= 0:
            result[column] = self._values[column]
        return 0

    def multiples(self, steps: Vector) -> list[tuple[Any, Number]]:
        """The same steps, as multiples of the rows, each known by its two numbers."""
        heap = list(steps)
        heapify(heap)
        found = []
        while heap:
            column = heappop(heap)
            label, earlier, pivot = self._origins[column]
            if value := divided(steps.pop(column), pivot):
                found.append((label, value))
                # A rule was made only from rules of higher columns.
                for higher, weight in cython.cast(dict, earlier).items():
                    if higher not in steps:
                        heappush(heap, higher)
                    steps[higher] = steps.get(higher, 0) - value * weight
        return found
