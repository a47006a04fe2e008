"""A symbolic metric, and the values of polynomials on it."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from typing import Any

import sympy

from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.algebra.printing import notebook
from lovelock.errors import warn
from lovelock.geometry import terms
from lovelock.geometry.axes import warn_of_axes, warn_of_coordinates
from lovelock.geometry.components.connection import Connection
from lovelock.geometry.components.evaluation import Evaluation, derivative_order
from lovelock.geometry.components.results import NUMERICALLY_ZERO, Result
from lovelock.geometry.printing import line_element_row
from lovelock.geometry.reading.inputs import (
    checked_coordinates,
    checked_matrix,
    line_element_matrix,
)
from lovelock.geometry.reading.named import named_line_element
from lovelock.geometry.wedge import Geometry
from lovelock.scalars.symbols import symbol_name


class Metric(Geometry):
    """A metric of any signature, from a SymPy matrix and its coordinates.

    Entries may hold unknown functions. The curvature is computed once, when it is first needed.
    A scalar comes back as an expression and a tensor as a SymPy ``Array``.

    >>> theta, phi, a = sympy.symbols("theta phi a")
    >>> sphere = Metric(sympy.diag(a**2, a**2 * sympy.sin(theta) ** 2), [theta, phi])
    >>> sphere.density(1)
    2/a**2
    """

    def __init__(self, matrix: Any, coordinates: Sequence[Any]) -> None:
        self._coordinates = checked_coordinates(coordinates)
        self._matrix = checked_matrix(matrix, self._coordinates)
        self._evaluations: dict[int, Evaluation] = {}
        self._evaluation()

    @classmethod
    def from_line_element(
        cls, line_element: Any, coordinates: Sequence[Any], parameters: Sequence[str] = ()
    ) -> Metric:
        """The metric of ds², as text or as a SymPy expression in symbols dt, dr, ...

        In text, a name longer than one Latin or Greek letter must be among the ``parameters``.

        >>> Metric.from_line_element("-dt^2 + a(t)^2 dx^2", ["t", "x"]).density(1)
        2*Derivative(a(t), (t, 2))/a(t)
        """
        symbols = checked_coordinates(coordinates)
        return cls(line_element_matrix(line_element, symbols, parameters), symbols)

    @classmethod
    def named(cls, name: str, dim: int = 4) -> Metric:
        """``schwarzschild``, ``kerr``, ``static``, ``flrw``, ``de-sitter`` or ``sphere``.

        >>> Metric.named("schwarzschild").density(2)
        48*M**2/r**6
        """
        return cls.from_line_element(*named_line_element(name, dim))

    @property
    def matrix(self) -> Any:
        """The components with both indices down."""
        return self._matrix

    @property
    def coordinates(self) -> tuple[Any, ...]:
        """The symbols of the coordinates."""
        return self._coordinates

    @property
    def dim(self) -> int:
        """The dimension."""
        return len(self._coordinates)

    def evaluate(self, polynomial: Polynomial | str) -> Any:
        """The value of any polynomial, term by term. ``D`` is the dimension.

        The axes of the result are the polynomial's ``free_indices``, in that order.

        >>> from lovelock import parse
        >>> Metric.named("sphere", 3).evaluate(parse("R^a_b"))
        [[2/L**2, 0, 0], [0, 2/L**2, 0], [0, 0, 2/L**2]]
        """
        polynomial = checked_polynomial(polynomial)
        result = self._result(polynomial)
        warn_of_axes(polynomial)
        return self._array(result, len(polynomial.free_indices))

    def _evaluation(self, order: int = 2) -> Evaluation:
        """Each order of derivatives has its own, so that no result depends on earlier calls."""
        if order not in self._evaluations:
            connection = Connection(self._matrix, self._coordinates, (), order)
            own = self._matrix.free_symbols.union(self._coordinates)
            self._evaluations[order] = Evaluation(connection, {}, own)
        return self._evaluations[order]

    def _result(self, polynomial: Polynomial) -> Result:
        warn_of_coordinates(polynomial.free_indices, list(map(symbol_name, self._coordinates)))
        polynomial, _ = terms.in_dimension(polynomial, self.dim)
        return self._evaluation(derivative_order(polynomial)).result(polynomial)

    def _delta(self, factors: int, cuts: int, scale: Fraction) -> Any:
        evaluation = self._evaluation()
        parts = {sympy.S.One: evaluation.traced_power(factors, cuts, scale)}
        return self._array(evaluation.results.of(parts), 2 * cuts)

    def _array(self, result: Result, rank: int) -> Any:
        if result.vanishing:
            listed = ", ".join(str(list(key)) for key in result.vanishing)
            warn(f"the result {NUMERICALLY_ZERO}" + f", in the components {listed}" * bool(rank))
        if not rank:
            return result.components.get((), sympy.S.Zero)
        # SymPy's sparse arrays lose their entries when they are copied or substituted into.
        keys = product(range(self.dim), repeat=rank)
        return sympy.Array([result.components.get(key, 0) for key in keys], (self.dim,) * rank)

    def __reduce__(self) -> tuple[Any, ...]:
        return Metric, (self._matrix, self._coordinates)

    def _repr_latex_(self) -> str:
        return notebook.aligned([line_element_row(self._matrix, self._coordinates)])

    def __repr__(self) -> str:
        return f"Metric({self._matrix.tolist()}, {list(self._coordinates)})"
