"""Exact sparse elimination that keeps its rows sparse."""

from fractions import Fraction
from heapq import heapify, heappop, heappush

from lovelock.scalars.coefficients import Rational

Vector = dict[int, Rational]


class Echelon:
    """Linear relations, each solved for its highest column.

    Rows are not reduced against later ones, which would fill them in.
    """

    def __init__(self) -> None:
        self.rules: dict[int, Vector] = {}

    def add(self, relation: Vector) -> None:
        """Record that this vector is zero. The vector is used up."""
        left = self._reduce(relation, fully=False)
        if left:
            lead = max(left)
            pivot = -left.pop(lead)
            self.rules[lead] = {
                column: value // pivot if value % pivot == 0 else Fraction(value, pivot)
                for column, value in left.items()
                if value
            }

    def reduced(self, vector: Vector) -> Vector:
        """The one equal vector without a solved column. The vector is used up."""
        return self._reduce(vector, fully=True)

    def _reduce(self, vector: Vector, fully: bool) -> Vector:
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
                for lower, weight in (rule or {}).items():
                    if lower in vector:
                        vector[lower] += value * weight
                    else:
                        vector[lower] = value * weight
                        heappush(heap, -lower)
        return vector
