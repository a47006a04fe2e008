"""The curvature of a metric, sparsely: only nonzero components are ever held."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, combinations_with_replacement, product
from typing import Any

from lovelock.errors import LovelockError
from lovelock.geometry.wedge import Components
from lovelock.graphs.symmetry import Shape
from lovelock.scalars.function_fields import Functions, prepared
from lovelock.scalars.quotients import Quotient, RationalField

Matrix = list[list[Quotient]]


class MetricField:
    """A metric with its inverse and its first two derivatives, in one field of functions."""

    def __init__(self, matrix: Any, coordinates: Sequence[Any]) -> None:
        self.dim = len(coordinates)
        # The keys are (a, b, derivatives...), with the derivatives sorted.
        jet: Components = {(a, b): prepared(value) for (a, b), value in matrix.todok().items()}
        for length in (2, 3):
            for key, value in [item for item in jet.items() if len(item[0]) == length]:
                for c in range(key[2] if length == 3 else 0, self.dim):
                    if value.has(coordinates[c]):
                        jet[*key, c] = prepared(value.diff(coordinates[c]))
        self.functions = Functions(jet.values())
        self._jet = _nonzero({key: self.functions.element(value) for key, value in jet.items()})
        self.lower = {key: value for key, value in self._jet.items() if len(key) == 2}
        for (a, b), value in self.lower.items():
            if self.functions.total([value, -self._at(b, a)]):
                one, other = coordinates[a], coordinates[b]
                raise LovelockError(
                    f"the metric is not symmetric: its component ({one}, {other}) is "
                    f"{matrix[a, b]}, but ({other}, {one}) is {matrix[b, a]}"
                )
        self.upper = self._inverse(coordinates)

    def _at(self, a: int, b: int, *derivatives: int) -> Any:
        return self._jet.get((a, b, *sorted(derivatives)), self.functions.field.zero)

    def _inverse(self, coordinates: Sequence[Any]) -> Components:
        functions, inverse = self.functions, {}
        for block in Shape(self.dim, tuple((a, b) for a, b in self.lower)).components():
            rows = [[self._at(a, b) for b in block] for a in block]
            adjugate, determinant = _adjugate_and_determinant(rows, functions.field)
            if not functions.reduced(determinant):
                where = ", ".join(str(coordinates[a]) for a in block)
                raise LovelockError(f"the metric is singular: its determinant in {where} is zero")
            for (i, a), (j, b) in product(enumerate(block), repeat=2):
                inverse[a, b] = functions.reduced(adjugate[i][j] * determinant**-1)
        return _nonzero(inverse)

    def moved(self, tensor: Components, slot: int, lower: bool) -> Components:
        """Lower or raise the index in one slot."""
        rows = defaultdict(list)
        for (a, b), value in (self.lower if lower else self.upper).items():
            rows[a].append((b, value))
        terms = defaultdict(list)
        for key, value in tensor.items():
            for b, factor in rows[key[slot]]:
                terms[*key[:slot], b, *key[slot + 1 :]].append(value * factor)
        return _nonzero({key: self.functions.total(each) for key, each in terms.items()})

    def riemann(self) -> Components:
        """All nonzero R^{ab}_{cd}."""
        at, total, indices = self._at, self.functions.total, range(self.dim)
        # Twice the Christoffel symbols, with the first index down and up.
        first: Components = {
            (e, a, b): total([at(e, a, b), at(e, b, a), -at(a, b, e)])
            for e in indices
            for a, b in combinations_with_replacement(indices, 2)
        }
        first = _nonzero(first)
        second = self.moved(first, 0, lower=False)

        def square(a: int, b: int, c: int, d: int) -> list[Any]:
            pairs = (((e, *sorted((a, b))), (e, *sorted((c, d)))) for e in indices)
            return [first[i] * second[j] for i, j in pairs if i in first and j in second]

        lowered: Components = {}
        quarter = self.functions.field.number(1, 4)
        for (a, b), (c, d) in combinations_with_replacement(combinations(indices, 2), 2):
            linear = [at(a, d, b, c), at(b, c, a, d), -at(a, c, b, d), -at(b, d, a, c)]
            terms = [*linear, *linear, *square(b, c, a, d), *(-x for x in square(b, d, a, c))]
            if value := total(terms) * quarter:
                lowered[a, b, c, d] = lowered[c, d, a, b] = value
                lowered[b, a, c, d] = lowered[d, c, a, b] = -value
        half = self.moved(self.moved(lowered, 0, lower=False), 1, lower=False)
        return half | {(a, b, d, c): -value for (a, b, c, d), value in half.items()}


def _adjugate_and_determinant(rows: Matrix, field: RationalField) -> tuple[Matrix, Quotient]:
    """By Faddeev and LeVerrier, who need no pivot, and so no test for zero."""
    indices = range(len(rows))
    image, coefficient = [[field.zero for _ in indices] for _ in indices], field.one
    for step in indices:
        adjugate = [
            [-image[i][j] + (coefficient if i == j else 0) for j in indices] for i in indices
        ]
        image = [
            [field.total(row[k] * adjugate[k][j] for k in indices) for j in indices] for row in rows
        ]
        coefficient = field.total(image[i][i] for i in indices) * field.number(1, step + 1)
    return adjugate, coefficient


def _nonzero(components: dict[Any, Any]) -> dict[Any, Any]:
    return {key: value for key, value in components.items() if value}
