"""The numbers behind the pictures of a black hole."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import reduce
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy

from lovelock import limits
from lovelock.arrays import Array
from lovelock.black_holes.radial import R
from lovelock.errors import LovelockError
from lovelock.geometry.reading.inputs import by_name
from lovelock.names import plain_name
from lovelock.scalars.symbols import is_finite, symbol_name

if TYPE_CHECKING:
    from lovelock.black_holes.solution import BlackHole

#: How far the pictures reach, in units of the chosen radius of the horizon.
REACH = 5.0
_SMALLEST = 0.02
_POINTS = 400
#: A series is shown where it changes the mass by less than this part.
_MOST_CORRECTION = 0.1
_NODES, _FAR, _NEWTON_STEPS, _TOLERANCE = 60, 20.0, 60, 1e-3


class Curves:
    """A black hole with numbers for all its constants. What does not exist is nan."""

    def __init__(self, hole: BlackHole, values: Mapping[Any, Any] | None) -> None:
        self._hole = hole
        self.values = _checked_values(hole, values)
        self.radius = float(self.values.pop(hole.radius))
        self.radii = np.geomspace(REACH * self.radius, _SMALLEST * self.radius, _POINTS)
        self._temperature = hole.temperature if hole.conditions else sympy.Dummy()
        self.temperatures = self._temperatures(self.radii)
        small = hole.metric._reading.rules.truncation.small
        if small:
            lowest = hole.mass.xreplace(dict.fromkeys(small, sympy.S.Zero))
            correction = self._along(hole.mass / lowest - 1)
            # A correction may pass through zero where the series has long failed.
            has_failed = np.logical_or.accumulate(~(abs(correction) < _MOST_CORRECTION))
            self.temperatures[has_failed] = np.nan
        self.temperatures[~(self.temperatures >= 0)] = np.nan
        self.free_energies = self._along(hole.free_energy) + 0 * self.temperatures

    def _function(self, expr: Any, *variables: Any) -> Callable[..., Array]:
        expr = expr.xreplace(self.values)

        def function(*arguments: Any) -> Array:
            with np.errstate(all="ignore"):
                return (
                    _number(expr, dict(zip(variables, arguments, strict=True))) + 0 * arguments[0]
                )

        return function

    def _along(self, expr: Any) -> Array:
        return self._function(expr, self._hole.radius, self._temperature)(
            self.radii, self.temperatures
        )

    def _temperatures(self, radii: Array) -> Array:
        """Return T for falling radii. Of several roots, take the one that starts as Einstein's."""
        hole = self._hole
        if not hole.conditions:
            return self._function(hole.temperature, hole.radius)(radii)
        return self._followed(hole.conditions[0], hole.temperature, hole.radius, radii, 0.0)

    def _followed(
        self, equation: Any, root: Any, variable: Any, points: Array, start: float
    ) -> Array:
        """Return at each point the real root of a polynomial that is nearest to the one before."""
        polynomial = sympy.Poly(sympy.expand(equation), root).all_coeffs()
        rows = np.array([self._function(each, variable)(points) for each in polynomial]).T
        found = np.full(len(points), np.nan)
        for place, row in enumerate(rows):
            nearest = min(np.roots(row), key=lambda each: abs(each - start), default=1j)
            if abs(nearest.imag) > 1e-9 * (1 + abs(nearest)):
                break
            found[place] = start = nearest.real
        return found

    def blackening(self) -> tuple[Array, Array]:
        """Return some radii from the horizon outwards, and f there."""
        hole = self._hole
        radii = np.linspace(self.radius, REACH * self.radius, _POINTS)
        if hole.equation is None:
            return radii, self._function(hole.blackening.subs(hole.radius, self.radius), R)(radii)
        temperature = self._temperatures(radii[::-1])[-1]
        if np.isnan(temperature):
            return radii, radii * np.nan
        equation = hole.equation.xreplace(
            {hole.radius: self.radius, self._temperature: temperature}
        )
        jet = sympy.symbols("f:3", cls=sympy.Dummy)
        equation = equation.xreplace({hole.blackening.diff(R, n): jet[n] for n in range(3)})
        if equation.has(sympy.Derivative):
            return radii, radii * np.nan
        if not equation.has(*jet[1:]):
            return radii, self._followed(equation, jet[0], R, radii, 0.0)
        return radii, self._collocated(equation, jet, 4 * np.pi * temperature, radii)

    def _collocated(self, equation: Any, jet: Any, slope: float, radii: Array) -> Array:
        """Solve an equation of second order by Newton's method, on Chebyshev's nodes in log r.

        The result counts only if its slope at the horizon is the one that is known.
        """
        chebyshev = np.polynomial.chebyshev
        nodes = -np.cos(np.linspace(0, np.pi, _NODES))
        scale = np.log(_FAR) / 2
        points = self.radius * np.exp(scale * (nodes + 1))
        to_series = np.linalg.inv(chebyshev.chebvander(nodes, _NODES - 1))
        first = chebyshev.chebvander(nodes, _NODES - 2) @ chebyshev.chebder(to_series)
        first /= scale * points[:, None]
        operators = [np.eye(_NODES), first, first @ first]
        rest, *slopes = (self._function(x, R, *jet) for x in [equation, *map(equation.diff, jet)])
        for guess in (
            slope * (points - self.radius) * (self.radius / points) ** n for n in (1, 0, -1)
        ):
            for _ in range(_NEWTON_STEPS):
                at = (points, *(operator @ guess for operator in operators))
                matrix: Any = sum(
                    x(*at)[:, None] * y for x, y in zip(slopes, operators, strict=True)
                )
                residue = rest(*at)
                matrix[0], residue[0] = operators[0][0], guess[0]
                if not np.isfinite(matrix).all():
                    break
                size = abs(matrix).max(axis=1)
                guess = (
                    guess - np.linalg.lstsq(matrix / size[:, None], residue / size, rcond=None)[0]
                )
            series = to_series @ guess
            is_smooth = abs(series[-5:]).max() < _TOLERANCE**2 * abs(series).max()
            if is_smooth and abs((first @ guess)[0] / slope - 1) < _TOLERANCE:
                return chebyshev.chebval(np.log(radii / self.radius) / scale - 1, series)
        return radii * np.nan


def _number(expr: Any, arrays: Mapping[Any, Array]) -> Any:
    """Return the values of an algebraic expression. Nothing is turned into code."""
    if expr in arrays:
        return arrays[expr]
    if expr.is_comparable:
        return np.float64(expr)
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow):
        raise LovelockError(f"a picture needs a real number in the place of {expr}")
    first, *others = (_number(each, arrays) for each in expr.args)
    return reduce(
        np.add if expr.is_Add else np.multiply if expr.is_Mul else np.power, others, first
    )


def _checked_values(hole: BlackHole, values: Any) -> dict[Any, Any]:
    """Return a number for each constant, with 1 for the radius unless it is given."""
    if values is not None and not isinstance(values, Mapping):
        raise LovelockError(f"the values are a dictionary of numbers, not {limits.brief(values)}")
    shown = [hole.temperature, hole.mass, hole.free_energy, hole.blackening, *hole.conditions]
    symbols = set().union(*(each.free_symbols for each in shown)) - {R}
    symbols -= {hole.temperature} if hole.conditions else set()
    checked = {hole.radius: sympy.S.One}
    for name, value in (values or {}).items():
        symbol = sympy.Symbol(plain_name(name, "a coupling")) if isinstance(name, str) else name
        if (
            not isinstance(symbol, sympy.Symbol)
            or (symbol := by_name(symbol, symbols)) not in symbols
        ):
            names = ", ".join(sorted(map(symbol_name, symbols)))
            raise LovelockError(f"{limits.brief(name)} is none of the constants, which are {names}")
        is_number = isinstance(value, Real) or (
            isinstance(value, sympy.Expr) and value.is_comparable
        )
        if not is_number or isinstance(value, bool) or not np.isfinite(float(value)):
            raise LovelockError(f"the value of {name} must be a number, not {limits.brief(value)}")
        checked[symbol] = (
            sympy.Rational(str(value)) if isinstance(value, float) else sympy.S.One * value
        )
    if missing := sorted(map(symbol_name, symbols - checked.keys())):
        raise LovelockError(
            f"a picture needs a value for {', '.join(missing)}; use values= or --value"
        )
    if not checked[hole.radius] > 0:
        raise LovelockError("the radius of the horizon must be positive")
    if not all(is_finite(each.xreplace(checked)) for each in shown):
        raise LovelockError("these values divide by zero; solve the theory that has them")
    return checked
