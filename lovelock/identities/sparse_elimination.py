# cython: annotation_typing=True
"""Exact sparse elimination that keeps its rows sparse."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from heapq import heapify, heappop, heappush
from importlib import import_module
from typing import Any

import cython

from lovelock.scalars.coefficients import Rational

Vector = dict[int, Rational]


@cython.final
@cython.cclass
class Echelon:
    """Linear relations, each solved for its highest column.

    Rows are not reduced against later ones, which would fill them in. Their fractions are FLINT's.
    """

    rules = cython.declare(dict, visibility="readonly")
    #: For each rule: the label of its relation, the rules taken from that, and the pivot.
    _origins: dict[int, Any]

    def __init__(self) -> None:
        self.rules, self._origins = {}, {}

    def add(self, relation: Vector, label: Any = None) -> None:
        """Record that this vector is zero. The vector is used up."""
        steps: Vector | None = None if label is None else {}
        left = self._reduce(relation, steps, False)
        if left:
            lead = max(left)
            pivot = -left.pop(lead)
            self.rules[lead] = {
                column: _divided(value, pivot) for column, value in left.items() if value
            }
            if steps is not None:
                self._origins[lead] = label, steps, -pivot

    def reduced(self, vector: Vector, steps: Vector | None = None) -> Vector:
        """The one equal vector without a solved column. The vector is used up.

        ``steps`` gets the multiple of each rule that was taken away.
        """
        left = self._reduce(vector, steps, True)
        return {column: _plain(value) for column, value in left.items()}

    def multiples(self, steps: Vector) -> Iterator[tuple[Any, Rational]]:
        """The same steps, as multiples of the labelled relations. They are used up."""
        heap = list(steps)
        heapify(heap)
        while heap:
            column = heappop(heap)
            label, earlier, pivot = self._origins[column]
            if value := _divided(steps.pop(column), pivot):
                yield label, _plain(value)
                # A rule was made only from rules of higher columns.
                for higher, weight in earlier.items():
                    if higher not in steps:
                        heappush(heap, higher)
                    steps[higher] = steps.get(higher, 0) - value * weight

    @cython.cfunc
    def _reduce(
        self, vector: dict[int, Any], steps: Vector | None, fully: cython.bint
    ) -> dict[int, Any]:
        heap = [-column for column in vector]
        heapify(heap)
        while heap:
            column = -heappop(heap)
            rule: dict[int, Any] | None = self.rules.get(column)
            if rule is None and vector[column]:
                if fully:
                    continue
                break
            value = vector.pop(column)
            if value and rule is not None:
                value = _quick(value)
                if steps is not None:
                    steps[column] = value
                for lower, weight in rule.items():
                    known = vector.get(lower)
                    if known is None:
                        vector[lower] = value * weight
                        heappush(heap, -lower)
                    else:
                        vector[lower] = _quick(known) + value * weight
        return vector


@cython.cfunc
def _divided(value: Any, divisor: Any) -> Any:
    if type(value) is int and type(divisor) is int and value % divisor == 0:
        return value // divisor
    quotient = _fraction()(1) * _quick(value) / _quick(divisor)
    return int(quotient.p) if quotient.q == 1 else quotient


@cython.cfunc
@cython.inline
def _quick(value: Any) -> Any:
    return _fraction()(value.numerator, value.denominator) if type(value) is Fraction else value


def _plain(value: Any) -> Rational:
    if type(value) is int or type(value) is Fraction:
        return value
    return int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q))


@cache
def _fraction() -> Any:
    """FLINT takes longer to import than most eliminations do, which meet no fraction."""
    return import_module("flint").fmpq
