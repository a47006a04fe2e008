"""The inverse and the determinant of a metric, block by block."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations_with_replacement
from typing import Any

from lovelock.errors import LovelockError
from lovelock.geometry.components.tensors import SYMMETRIC, Key, Sums, Tensor
from lovelock.graphs.symmetry import Shape
from lovelock.scalars.functions.factored import Element, Ring


def inverse_and_determinant(
    ring: Ring, metric: Tensor, coordinates: Sequence[Any], vanishes: Callable[[Element], bool]
) -> tuple[Tensor, Element]:
    """By cofactors, which need no pivot, so that no stray factor enters a denominator."""

    @cache
    def minor(rows: Key, columns: Key) -> Element:
        if not rows:
            return ring.one
        entries = ((n, metric.components.get((rows[0], b))) for n, b in enumerate(columns))
        return ring.total(
            (-entry if n % 2 else entry) * minor(rows[1:], _without(columns, n))
            for n, entry in entries
            if entry
        )

    inverse, determinant = Sums(ring, SYMMETRIC), ring.one
    for points in Shape(len(coordinates), tuple((a, b) for a, b in metric.components)).components():
        block = tuple(sorted(points))
        whole = minor(block, block)
        if not whole or vanishes(whole):
            where = ", ".join(str(coordinates[a]) for a in block)
            raise LovelockError(f"the metric is singular: its determinant in {where} is zero")
        determinant, scale = determinant * whole, whole**-1
        for (i, a), (j, b) in combinations_with_replacement(enumerate(block), 2):
            cofactor = minor(_without(block, i), _without(block, j))
            inverse.add((a, b), -cofactor if (i + j) % 2 else cofactor, scale)
    return inverse.tensor(), ring.cancelled(determinant)


def _without(indices: Key, place: int) -> Key:
    return (*indices[:place], *indices[place + 1 :])
