"""Exact sparse elimination that keeps its rows sparse."""

from collections.abc import Iterator
from fractions import Fraction
from heapq import heapify, heappop, heappush
from typing import Any

from lovelock.scalars.coefficients import Rational

Vector = dict[int, Rational]


class Echelon:
    """Linear relations, each solved for its highest column.

    Rows are not reduced against later ones, which would fill them in.
    """

    def __init__(self) -> None:
        self.rules: dict[int, Vector] = {}
        #: For each rule: the label of its relation, the rules taken from that, and the pivot.
        self._origins: dict[int, tuple[Any, Vector, Rational]] = {}

    def add(self, relation: Vector, label: Any = None) -> None:
        """Record that this vector is zero. The vector is used up."""
        steps: Vector | None = None if label is None else {}
        left = self._reduce(relation, steps, fully=False)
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
        return self._reduce(vector, steps, fully=True)

    def multiples(self, steps: Vector) -> Iterator[tuple[Any, Rational]]:
        """The same steps, as multiples of the labelled relations. They are used up."""
        heap = list(steps)
        heapify(heap)
        while heap:
            column = heappop(heap)
            label, earlier, pivot = self._origins[column]
            if value := _divided(steps.pop(column), pivot):
                yield label, value
                # A rule was made only from rules of higher columns.
                for higher, weight in earlier.items():
                    if higher not in steps:
                        heappush(heap, higher)
                    steps[higher] = steps.get(higher, 0) - value * weight

    def _reduce(self, vector: Vector, steps: Vector | None, fully: bool) -> Vector:
        heap = [-column for column in vector]
        heapify(heap)
        while heap:
            column = -heappop(heap)
            rule = self.rules.get(column)
            if rule is None and vector[column]:
                if fully:
                    continue
                break
            if value := vector.pop(column):
                if steps is not None:
                    steps[column] = value
                for lower, weight in (rule or {}).items():
                    if lower in vector:
                        vector[lower] += value * weight
                    else:
                        vector[lower] = value * weight
                        heappush(heap, -lower)
        return vector


def _divided(value: Rational, divisor: Rational) -> Rational:
    return value // divisor if value % divisor == 0 else Fraction(value, divisor)
