"""The Levi-Civita connection of a metric, its curvature, and covariant derivatives.

Every tensor here has all its indices down, unless its docstring says otherwise.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations_with_replacement, product
from typing import Any

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.geometry.components.inverse import inverse_and_determinant
from lovelock.geometry.components.tensors import (
    RIEMANN,
    SYMMETRIC,
    Group,
    Key,
    Sums,
    Tensor,
    by_first,
    fixing,
    without,
)
from lovelock.scalars.functions.factored import Element
from lovelock.scalars.functions.field import FunctionField
from lovelock.scalars.functions.numerics import Samples
from lovelock.scalars.functions.rules import Rules

_LAST_TWO: Group = (((0, 1, 2), 1), ((0, 2, 1), 1))


class Connection:
    """A metric in a field that holds its derivatives up to ``order``, and those of ``others``."""

    def __init__(
        self,
        matrix: Any,
        coordinates: Sequence[Any],
        others: Iterable[Any],
        order: int,
        rules: Rules,
    ) -> None:
        self.coordinates, self.dim, entries = coordinates, len(coordinates), matrix.todok()
        self.field = field = FunctionField([*entries.values(), *others], coordinates, order, rules)
        self.vanishes = Samples(field).vanishes
        lower = Sums(field, SYMMETRIC)
        for a, b in combinations_with_replacement(range(self.dim), 2):
            value = field.element(matrix[a, b])
            if (odd := value - field.element(matrix[b, a])) and not self.vanishes(odd):
                one, other = coordinates[a], coordinates[b]
                raise LovelockError(
                    f"the metric is not symmetric: its component ({one}, {other}) is "
                    f"{matrix[a, b]}, but ({other}, {one}) is {matrix[b, a]}"
                )
            lower.add((a, b), value)
        self.lower = lower.tensor()
        self.upper, self.determinant = inverse_and_determinant(
            field, self.lower, coordinates, self.vanishes
        )

    def _add_slope(self, sums: Sums, key: Key, value: Element, by: int) -> None:
        if sums.wanted(key):
            sums.extend(key, self.field.derivative_terms(value, self.coordinates[by]))

    def moved(self, tensor: Tensor, slot: int, metric: Tensor) -> Tensor:
        """Raise one index with ``upper``, or lower it with ``lower``."""
        sums, rows = Sums(self.field, fixing(tensor.group, slot)), by_first(metric)
        for key, value in tensor.components.items():
            for (a,), factor in rows[key[slot]]:
                sums.add((*key[:slot], a, *key[slot + 1 :]), value, factor)
        return sums.tensor()

    def trace(self, tensor: Tensor, first: int, second: int) -> Tensor:
        """Contract two slots."""
        sums = Sums(self.field, without(tensor.group, first, second))
        for key, value in tensor.components.items():
            if factor := self.upper.components.get((key[first], key[second])):
                rest = (a for slot, a in enumerate(key) if slot not in (first, second))
                sums.add(tuple(rest), value, factor)
        return sums.tensor()

    @cached_property
    def first_kind(self) -> Tensor:
        """Γ_{abc} = (∂_b g_{ac} + ∂_c g_{ab} - ∂_a g_{bc})/2."""
        slopes = Sums(self.field, SYMMETRIC)
        for (key, value), c in product(self.lower.components.items(), range(self.dim)):
            self._add_slope(slopes, (*key, c), value, c)
        sums, half = Sums(self.field, _LAST_TWO), self.field.number(1, 2)
        for (a, b, c), value in slopes.tensor().components.items():
            for key, weight in (((a, b, c), half), ((a, c, b), half), ((c, a, b), -half)):
                sums.add(key, value, weight)
        return sums.tensor()

    @cached_property
    def christoffel(self) -> Tensor:
        """Γ^a_{bc}."""
        return self.moved(self.first_kind, 0, self.upper)

    @cached_property
    def _spread(self) -> Tensor:
        """Γ^a_{ab}, the gradient of log √|g|."""
        sums, scale = Sums(self.field), self.field.number(1, 2) * self.determinant**-1
        determinant = self.field.in_factors(self.determinant)
        for b, coordinate in enumerate(self.coordinates):
            sums.add((b,), self.field.derivative(determinant, coordinate), scale)
        return sums.tensor()

    @cached_property
    def riemann(self) -> Tensor:
        """R_{abcd} = ∂_c Γ_{abd} + Γ_{ead} Γ^e_{bc} - (c ↔ d)."""
        sums, rows = Sums(self.field, RIEMANN), by_first(self.christoffel)
        for (a, b, d), value in self.first_kind.components.items():
            opposite = -value
            for c in range(self.dim):
                self._add_slope(sums, (a, b, c, d), value, c)
                self._add_slope(sums, (a, b, d, c), opposite, c)
            for (e, f), factor in rows[a]:
                sums.add((b, e, f, d), value, factor)
                sums.add((b, e, d, f), opposite, factor)
        return sums.tensor()

    @cached_property
    def ricci(self) -> Tensor:
        """R_{bc} = ∂_a Γ^a_{bc} - ∂_c Γ^a_{ab} + Γ^e_{ea} Γ^a_{bc} - Γ^a_{be} Γ^e_{ac}."""
        sums, zero = Sums(self.field, SYMMETRIC), self.field.zero
        gamma, spread = self.christoffel.components, self._spread.components
        for ((b,), value), c in product(spread.items(), range(self.dim)):
            self._add_slope(sums, (b, c), -value, c)
        for (a, b, e), value in gamma.items():
            self._add_slope(sums, (b, e), value, a)
            sums.add((b, e), value, spread.get((a,), zero))
            opposite = -value
            for c in range(b, self.dim):
                sums.add((b, c), opposite, gamma.get((e, a, c), zero))
        return sums.tensor()

    @cached_property
    def scalar(self) -> Tensor:
        """R."""
        return self.trace(self.ricci, 0, 1)

    @cached_property
    def weyl(self) -> Tensor:
        """C_{abcd} = R_{abcd} - g_{ac} S_{bd} - ..., where S is Schouten's tensor."""
        dim, number, metric = self.dim, self.field.number, self.lower.components
        if dim < 3:
            raise LovelockError(f"the Weyl tensor is not defined in {dim} dimensions")
        schouten, sums = Sums(self.field, SYMMETRIC), Sums(self.field, RIEMANN)
        for key, value in self.ricci.components.items():
            schouten.add(key, value, number(1, dim - 2))
        for (key, value), scalar in product(metric.items(), self.scalar.components.values()):
            schouten.add(key, value, scalar, number(-1, 2 * (dim - 1) * (dim - 2)))
        for key, value in self.riemann.components.items():
            sums.add(key, value)
        for ((a, c), g), ((b, d), s) in product(
            metric.items(), schouten.tensor().components.items()
        ):
            for key, sign in (((a, b, c, d), -1), ((b, a, d, c), -1), ((b, a, c, d), 1)):
                sums.add(key, g, s, number(sign))
            sums.add((a, b, d, c), g, s)
        return sums.tensor()

    def gradient(self, tensor: Tensor) -> Tensor:
        """The covariant derivative, with its index in the last slot."""
        sums, rows = Sums(self.field, tensor.group), by_first(self.christoffel)
        size = len(tensor.components) * self.dim // len(tensor.group)
        limits.at_most(size, limits.SYMBOLIC_COMPONENTS, "the number of components on the way")
        for key, value in tensor.components.items():
            for c in range(self.dim):
                self._add_slope(sums, (*key, c), value, c)
            opposite = -value
            for slot, e in enumerate(key):
                for (b, c), factor in rows[e]:
                    sums.add((*key[:slot], b, *key[slot + 1 :], c), opposite, factor)
        return sums.tensor()

    def divergence(self, tensor: Tensor, slot: int) -> Tensor:
        """The derivative contracted with one slot, without the other components of the gradient."""
        sums, gamma = Sums(self.field, without(tensor.group, slot)), self.christoffel.components
        zero = self.field.zero
        for c, row in by_first(self.moved(tensor, slot, self.upper), slot).items():
            for key, value in row:
                self._add_slope(sums, key, value, c)
                sums.add(key, value, self._spread.components.get((c,), zero))
                opposite = -value
                for (place, e), b in product(enumerate(key), range(self.dim)):
                    other = (*key[:place], b, *key[place + 1 :])
                    sums.add(other, opposite, gamma.get((e, b, c), zero))
        return sums.tensor()
