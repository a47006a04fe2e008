"""The work behind a ``Metric``: its results by components, before they become arrays."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy

from lovelock import limits
from lovelock.algebra.contents import other_heads
from lovelock.algebra.fields import Field
from lovelock.algebra.heads import checked_signature
from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.algebra.potentials import by_potentials
from lovelock.errors import LovelockError
from lovelock.formats.polynomials import Reader
from lovelock.geometry import reduction, terms
from lovelock.geometry.axes import warn_of_coordinates
from lovelock.geometry.components.connection import Connection
from lovelock.geometry.components.evaluation import Evaluation, derivative_order
from lovelock.geometry.components.field_values import Value, symmetry_of
from lovelock.geometry.components.general_dimension import joined_powers
from lovelock.geometry.components.results import Parts, Result, shortest
from lovelock.geometry.fibres import (
    compactified,
    compactified_delta,
    with_fibre_fields,
    with_fibres,
)
from lovelock.geometry.reading.line_elements import Reading
from lovelock.reading.settings import Settings
from lovelock.scalars.functions.factored import Element
from lovelock.scalars.functions.field import FunctionField
from lovelock.scalars.symbols import symbol_name, symbols_in


class Computation:
    """A metric with its fields. The members are internal, since ``Metric`` inherits them."""

    def _set(self, reading: Reading, fields: Mapping[str, Value]) -> None:
        self._reading, self._fields = reading, fields
        values = [each for field in fields.values() for each in field.components.values()]
        self._expressions = [*reading.matrix.values(), *values]
        #: The fields, and those that stand for the fibres of a symbolic dimension.
        self._all_fields = with_fibre_fields(reading, fields)
        self._expressions += [fibre.warp for fibre in reading.fibres]
        self._expressions += [fibre.dim for fibre in reading.fibres]
        related = [*self._expressions, *reading.rules.expressions()]
        self._symbols = set(reading.coordinates).union(*(each.free_symbols for each in related))
        self._evaluations: dict[int, Evaluation] = {}
        self._evaluation()

    def _evaluation(self, order: int = 2) -> Evaluation:
        """Each order of derivatives has its own, so that no result depends on earlier calls."""
        if order not in self._evaluations:
            values = (x for field in self._all_fields.values() for x in field.components.values())
            others = [*self._expressions, *values]
            matrix, coordinates, *_, rules = self._reading
            connection = Connection(matrix, coordinates, others, order, rules)
            defined = {
                name: each.value for name, each in self._reading.vocabulary.definitions.items()
            }
            self._evaluations[order] = Evaluation(
                connection, self._all_fields, self._symbols, defined, symbols_in(self._reading.dim)
            )
        return self._evaluations[order]

    def _warps(self) -> list[Element]:
        """The factor of each fibre's line element."""
        field = self._evaluation().connection.field
        return [field.element(fibre.warp) for fibre in self._reading.fibres]

    def _determinant(self) -> Any:
        evaluation = self._evaluation()
        determinant = evaluation.results.expression(evaluation.connection.determinant)
        warps = list(map(evaluation.results.expression, self._warps()))
        whole = with_fibres(determinant, warps, self._reading.fibres)
        is_series = warps and self._reading.rules.truncation
        return joined_powers(shortest(whole, self._reading.rules)[0]) if is_series else whole

    def _declared(self) -> list[Field]:
        """The given fields, for a formula that does not declare them."""
        connection, given = self._evaluation().connection, self._fields.items()
        return [Field(name, value.rank, symmetry_of(connection, value)) for name, value in given]

    def _read(self, given: Polynomial | str) -> Polynomial:
        """A form that is tied to a potential takes its value from that, if that has one."""
        if isinstance(given, str):
            given = Reader(Settings(defaults=self._declared())).parse(given)
        polynomial = checked_polynomial(given)
        tied = [form for form in polynomial.fields if form.potential is not None]
        return by_potentials(
            polynomial, [f.name for f in tied if f.potential and f.potential.name in self._fields]
        )

    def _result(self, polynomial: Polynomial) -> Result:
        coordinates = list(map(symbol_name, self._reading.coordinates))
        warn_of_coordinates(polynomial.free_indices, coordinates)
        evaluation, polynomial = self._prepared(polynomial)
        return evaluation.result(polynomial)

    def _scalar_parts(self, polynomial: Polynomial) -> tuple[FunctionField, Parts]:
        """A value before it is written as an expression, and the field that holds it."""
        evaluation, polynomial = self._prepared(polynomial)
        return evaluation.connection.field, evaluation.parts(polynomial)

    def _prepared(self, polynomial: Polynomial) -> tuple[Evaluation, Polynomial]:
        if self._reading.fibres:
            polynomial = compactified(polynomial, self._reading, self._all_fields)
        else:
            polynomial, _ = terms.in_dimension(polynomial, self._reading.dim)
        return self._evaluation(derivative_order(polynomial)), polynomial

    def _christoffel(self, positions: str = "udd") -> Result:
        evaluation = self._evaluation()
        connection, (first, *others) = evaluation.connection, are_upper(positions, 3)
        tensor = connection.christoffel if first else connection.first_kind
        for slot, is_upper in enumerate(others, 1):
            tensor = connection.moved(tensor, slot, connection.upper) if is_upper else tensor
        return evaluation.results.of({sympy.S.One: tensor.components})

    def _reduced(self, lagrangian: Polynomial | str, signature: Any) -> Result:
        polynomial = self._read(lagrangian)
        if free := polynomial.free_indices:
            raise LovelockError(f"a Lagrangian is a scalar, but has the indices {', '.join(free)}")
        sign = None if signature is None else checked_signature(signature)
        sign = next((h.signature for h in other_heads(polynomial) if h.signature), sign)
        scalar = self._result(polynomial).components.get((), sympy.S.Zero)
        functions = reduction.unknown_functions(self._expressions, self._reading.coordinates)
        evaluation, (_, coordinates, _, fibres, rules) = self._evaluation(), self._reading
        lengths = [evaluation.root(warp, None) for warp in self._warps()]
        volume = with_fibres(evaluation.volume_element(sign), lengths, fibres)
        volume = reduction.reduced_volume(volume, scalar, functions, coordinates)
        value, vanishes = shortest(scalar * volume, rules)
        return Result({(): value}, [()] * vanishes).by_dimension(symbols_in(self._reading.dim))

    def _euler_lagrange(self, lagrangian: Polynomial | str, signature: Any) -> Result:
        functions = reduction.unknown_functions(self._expressions, self._reading.coordinates)
        reduced = self._reduced(lagrangian, signature).components[()]
        equations = reduction.euler_lagrange(
            reduced, functions, self._reading.coordinates, self._reading.rules
        )
        return equations.by_dimension(symbols_in(self._reading.dim))

    def _traced_parts(self, factors: int, cuts: int, scale: Fraction) -> Parts:
        evaluation = self._evaluation()
        if not self._reading.fibres:
            return {sympy.S.One: evaluation.traced_power(factors, cuts, scale)}
        delta = compactified_delta(factors, cuts, scale, self._reading, self._all_fields)
        return evaluation.parts(delta)

    def _traced_power(self, factors: int, cuts: int, scale: Fraction) -> Result:
        return self._evaluation().results.of(self._traced_parts(factors, cuts, scale))


def are_upper(positions: Any, rank: int) -> list[bool]:
    """Return whether each index is up, from a text such as udd."""
    if not isinstance(positions, str) or len(positions) != rank or positions.strip("ud"):
        raise LovelockError(
            f"the positions are {rank} letters, each u or d, not {limits.brief(positions)}"
        )
    return [letter == "u" for letter in positions]
