"""Tell by numbers whether an element vanishes through an identity that its field lacks."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from random import Random
from typing import Any

import mpmath
import numpy as np
import sympy

from lovelock.scalars.functions.factored import Element
from lovelock.scalars.functions.field import FunctionField
from lovelock.scalars.functions.unknowns import as_unknown

DIGITS, POINTS = 40, 3
_SPARE_DIGITS, _TRIES = 20, 40
_CLEARLY = 1e-11


class Samples:
    """Random points with positive coordinates and constants, and real functions if there are any.

    An unknown function and each of its derivatives take any value.
    """

    def __init__(self, field: FunctionField) -> None:
        self._field = field
        self._numbers = mpmath.mp.clone()
        self._numbers.dps = DIGITS + _SPARE_DIGITS

    def vanishes(self, value: Element) -> bool:
        """Whether an element that is not zero cancels to ``DIGITS`` digits at every point."""
        above = [factor.polynomial for factor, power in value.powers.items() if power > 0]
        return any(
            self._is_suspect(each)
            and bool(self._points)
            and all(self._cancels(each, point) for point in self._points)
            for each in (value.top, *above)
        )

    def _is_suspect(self, polynomial: Any) -> bool:
        pairs = zip(self._field.generators, polynomial.degrees(), strict=True)
        return len(polynomial) > 1 and not all(_is_plain(g.expression) for g, n in pairs if n > 0)

    def _cancels(self, polynomial: Any, point: list[Any]) -> bool:
        if _is_clearly_nonzero(polynomial, point):
            return False
        numbers, terms = self._numbers, []
        for powers, coefficient in polynomial.terms():
            factors = [(point[place], int(power)) for place, power in enumerate(powers) if power]
            if any(base is None for base, _ in factors):
                return False
            term = numbers.fprod(base**power for base, power in factors)
            terms.append(term * int(coefficient.p) / int(coefficient.q))
        return bool(abs(numbers.fsum(terms)) * 10**DIGITS < numbers.fsum(terms, absolute=True))

    @cached_property
    def _points(self) -> list[list[Any]]:
        expressions = list(map(self._field.expression_of, range(len(self._field.generators))))
        parts = {part for each in expressions for part in sympy.preorder_traversal(each)}
        free = sorted(
            (p for p in parts if p.is_Symbol or as_unknown(p)), key=sympy.default_sort_key
        )
        random, real, others = Random(0), list[Any](), list[Any]()
        for _ in range(_TRIES):
            # SymPy would work out a power of exact fractions to the last digit.
            digits = 2 * self._numbers.dps
            values = {x: sympy.Float(random.randrange(100, 2000), digits) / 1009 for x in free}
            point = [self._value(each, values) for each in expressions]
            is_real = all(each is None or not each.imag for each in point)
            (real if is_real else others).append(point)
            if len(real) == POINTS:
                break
        return real or others[:POINTS]

    def _value(self, expr: Any, values: dict[Any, Any]) -> Any:
        try:
            parts = expr.xreplace(values).evalf(self._numbers.dps).as_real_imag()
        except (ArithmeticError, TypeError, ValueError):
            return None
        if not all(part.is_Float or part.is_Rational for part in parts):
            return None
        return self._numbers.mpc(*(str(part.evalf(self._numbers.dps)) for part in parts))


def _is_clearly_nonzero(polynomial: Any, point: list[Any]) -> bool:
    """Whether floating-point numbers already show that a sum does not cancel."""
    bases = np.array([np.nan if each is None else complex(each) for each in point], dtype=complex)
    exponents = np.array(polynomial.monoms(), dtype=float)
    with np.errstate(all="ignore"), suppress(OverflowError):
        coefficients = np.array([int(each.p) / int(each.q) for each in polynomial.coeffs()])
        terms = coefficients * np.where(exponents, bases**exponents, 1).prod(axis=1)
        return bool(abs(terms.sum()) > _CLEARLY * abs(terms).sum())
    return False


def _is_plain(expr: Any) -> bool:
    """Whether a field knows all relations among variables of this kind."""
    unknown = as_unknown(expr)
    is_wave = isinstance(expr, sympy.sin | sympy.cos)
    arguments = unknown.arguments if unknown else expr.args if is_wave else [expr]
    return all(each.is_Symbol for each in arguments)
