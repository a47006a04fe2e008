"""Poles in a small coupling that cancel between terms, as in Born and Infeld's Lagrangian.

The value of a scalar on a truncated metric is known to the last order that is kept, so it must
never be divided by a small coupling. Such a formula is expanded before any value is put in.
"""

from __future__ import annotations

from math import factorial
from typing import Any

import sympy

from lovelock.algebra.combination import Combination
from lovelock.algebra.composite import Composite
from lovelock.algebra.derivations import chain_rule
from lovelock.algebra.functions import Power, log
from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import LovelockError
from lovelock.scalars.coefficients import sympy_value
from lovelock.scalars.functions.series import Truncation
from lovelock.scalars.symbols import symbol_name

#: Each small coupling stands times this.
_MARK = sympy.Symbol("order_in_the_small_couplings")


def without_poles(polynomial: Polynomial, truncation: Truncation) -> Polynomial:
    """Return the Taylor series of a polynomial whose coefficients have poles, and else itself."""
    if not truncation:
        return polynomial
    names = set(map(symbol_name, truncation.small))
    scaling = {each: _MARK * each for each in polynomial.free_symbols if symbol_name(each) in names}
    values = {term.coefficient for term in polynomial}
    depth = max((_depth(sympy_value(each).xreplace(scaling)) for each in values), default=0)
    if not depth:
        return polynomial
    derivative = (polynomial.subs(scaling) * _MARK**depth).applyfunc(sympy.cancel)
    series = Polynomial()
    for order in range(depth + truncation.order + 1):
        if order:
            derivative = _derivative(Combination.of(derivative)).polynomial()
        term = derivative.subs(_MARK, 0) / factorial(order)
        if order < depth and term:
            raise LovelockError(
                f"the formula has no Taylor series in {', '.join(sorted(names))}; "
                f"it starts with {repr(term)[:80]}"
            )
        series += term
    return series


def _depth(value: Any) -> int:
    """Return the order of a rational function's pole where the mark vanishes, or else 0."""
    if not value.has(_MARK) or not value.is_rational_function(_MARK):
        return 0
    return max(0, -int(value.leadterm(_MARK)[1]))


def _derivative(given: Combination) -> Combination:
    """Return the derivative by the mark, in coefficients, arguments and exponents."""
    result = Combination()
    result.add_sum(Combination.of(given.polynomial().applyfunc(lambda value: value.diff(_MARK))))
    result.add_rewritten(given, _derivative_of_factor)
    return result


def _derivative_of_factor(head: str) -> Combination | None:
    if not isinstance(head, Composite):
        return None
    rule = chain_rule(head, _derivative)
    if isinstance(head, Power) and (slope := sympy_value(head.exponent).diff(_MARK)) != 0:
        rule.add_sum(Combination.of(head.alone() * log(head.arguments[0]) * slope))
    return rule
