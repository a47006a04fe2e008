# cython: annotation_typing=True
"""Exact sparse elimination that keeps its rows sparse."""

from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from typing import Any

import cython

from lovelock.scalars.weights import Number, divided

Vector = dict[int, Number]


@cython.final
@cython.cclass
class Echelon:
    """Linear relations, each solved for its highest column.

    Rows are not reduced against later ones, which would fill them in.
    """

    rules = cython.declare(dict, visibility="readonly")
    #: For each rule: the label of its relation, the rules taken from that, and the pivot.
    _origins: dict[int, Any]

    def __init__(self) -> None:
        self.rules, self._origins = {}, {}

    def add(self, relation: Vector, label: Any = None) -> bool:
        """Record that this vector is zero, and tell whether that is new. The vector is used up."""
        steps: Vector | None = None if label is None else {}
        left = self._reduce(relation, steps, False)
        is_new = False
        if left:
            lead = max(left)
            pivot = -left.pop(lead)
            is_new = True
            self.rules[lead] = {
                column: divided(value, pivot) for column, value in left.items() if value
            }
            if steps is not None:
                self._origins[lead] = label, steps, -pivot
        return is_new

    def reduced(self, vector: Vector, steps: Vector | None = None) -> Vector:
        """The one equal vector without a solved column. The vector is used up.

        ``steps`` gets the multiple of each rule that was taken away.
        """
        return self._reduce(vector, steps, True)

    def multiples(self, steps: Vector) -> Iterator[tuple[Any, Number]]:
        """The same steps, as multiples of the labelled relations. They are used up."""
        heap = list(steps)
        heapify(heap)
        while heap:
            column = heappop(heap)
            label, earlier, pivot = self._origins[column]
            if value := divided(steps.pop(column), pivot):
                yield label, value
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
                if steps is not None:
                    steps[column] = value
                for lower, weight in rule.items():
                    known = vector.get(lower)
                    if known is None:
                        vector[lower] = value * weight
                        heappush(heap, -lower)
                    else:
                        vector[lower] = known + value * weight
        return vector
