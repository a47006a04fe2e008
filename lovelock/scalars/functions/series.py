"""Taylor series of SymPy expressions in small parameters, by their total order."""

from __future__ import annotations

from math import factorial
from typing import Any, NamedTuple

import sympy

from lovelock.errors import LovelockError
from lovelock.scalars.rational_functions import is_arithmetic
from lovelock.scalars.symbols import is_finite

#: Counts the order: in a field, each small parameter stands times this.
ORDER_MARK = sympy.Dummy("order", positive=True, dummy_index=0)


class _PoleError(Exception):
    """A part of an expression is singular where the parameters vanish, if maybe not the whole."""


class Truncation(NamedTuple):
    """Some small parameters, and the highest order in them that is kept."""

    small: tuple[Any, ...] = ()
    order: int = 0

    def __bool__(self) -> bool:
        return bool(self.small)

    def at_zero(self, expr: Any) -> Any:
        """Return the term of order zero."""
        return self._replace(order=0).coefficients(expr)[0]

    def coefficients(self, expr: Any) -> list[Any]:
        """Return the term of each order, with its small parameters."""
        if not expr.has(*self.small):
            return [expr]
        marked = self._marked(expr)
        try:
            return self._by_derivatives(marked)
        except _PoleError:
            return self._by_limits(marked, expr)

    def rational(self, expr: Any) -> Any:
        """Return an expression with the same series, in which no function holds a parameter.

        Quotients stay, since a field divides much faster than SymPy differentiates.
        """
        try:
            return self._rational(expr) if self else expr
        except _PoleError:
            return sympy.Add(*self.coefficients(expr))

    def _rational(self, expr: Any) -> Any:
        if expr.is_Symbol or not expr.has(*self.small):
            return expr
        if not is_arithmetic(expr):
            return sympy.Add(*self._by_derivatives(self._marked(expr)))
        parts = list(map(self._rational, expr.args))
        if (
            expr.is_Pow
            and expr.exp < 0
            and parts[0].xreplace(dict.fromkeys(self.small, sympy.S.Zero)) == 0
        ):
            raise _PoleError
        return expr.func(*parts)

    def _marked(self, expr: Any) -> Any:
        return expr.xreplace({each: ORDER_MARK * each for each in self.small})

    def _by_derivatives(self, marked: Any) -> list[Any]:
        terms = []
        for order in range(self.order + 1):
            value = marked.xreplace({ORDER_MARK: sympy.S.Zero})
            if not is_finite(value):
                raise _PoleError
            terms.append(value / factorial(order))
            marked = marked.diff(ORDER_MARK) if order < self.order else marked
        return terms

    def _by_limits(self, marked: Any, expr: Any) -> list[Any]:
        try:
            series = sympy.series(marked, ORDER_MARK, 0, self.order + 1).removeO()
            found = sympy.collect(sympy.expand(series), ORDER_MARK, evaluate=False)
        except (ArithmeticError, NotImplementedError, TypeError, ValueError, sympy.PoleError):
            found = {ORDER_MARK: sympy.nan}
        terms = [found.pop(ORDER_MARK**n, sympy.S.Zero) for n in range(self.order + 1)]
        if any(each != 0 for each in found.values()) or any(
            each.has(ORDER_MARK) or not is_finite(each) for each in terms
        ):
            names = ", ".join(map(str, self.small))
            raise LovelockError(f"{str(expr)[:80]} has no Taylor series in {names}")
        return terms
