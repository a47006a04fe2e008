"""Poles in a small coupling that cancel between terms, as in Born and Infeld's Lagrangian.

The value of a scalar on a truncated metric is known to the last order that is kept, so it must
never be divided by a small coupling. Such a formula is expanded before any value is put in.
"""

from __future__ import annotations

from math import factorial
from typing import Any

import sympy

from lovelock.algebra.composite import Composite
from lovelock.algebra.contents import written_factors
from lovelock.algebra.contraction import juxtapose
from lovelock.algebra.functions import Power, log
from lovelock.algebra.kinds.head import Terms
from lovelock.algebra.polynomial import Polynomial, sum_of_products
from lovelock.errors import LovelockError
from lovelock.scalars.coefficients import sympy_value
from lovelock.scalars.functions.series import Truncation
from lovelock.scalars.symbols import symbol_name

#: Each small coupling stands times this.
_MARK = sympy.Symbol("order_in_the_small_couplings")


def without_poles(polynomial: Polynomial, truncation: Truncation) -> Polynomial:
    """Return the Taylor series of a polynomial whose coefficients have poles, and else itself."""
    names = set(map(symbol_name, truncation.small))
    small = (
        [each for each in polynomial.free_symbols if symbol_name(each) in names] if names else []
    )
    scaling = {each: _MARK * each for each in small}
    values = {term.coefficient for term in polynomial} if small else ()
    depth = max((_depth(sympy_value(each).xreplace(scaling)) for each in values), default=0)
    if not depth:
        return polynomial
    derivative = (polynomial.subs(scaling) * _MARK**depth).applyfunc(sympy.cancel)
    series = Polynomial()
    for order in range(depth + truncation.order + 1):
        if order:
            derivative = sum_of_products(_derivative(derivative))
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


def _derivative(polynomial: Polynomial) -> Terms:
    """Return the derivative by the mark, in coefficients, arguments and exponents."""
    terms = []
    for term in polynomial:
        coefficient, factors = term.coefficient, written_factors(term)
        terms.append((sympy_value(coefficient).diff(_MARK), factors))
        for place, (head, _) in enumerate(factors):
            if isinstance(head, Composite):
                rest = (*factors[:place], *factors[place + 1 :])
                changes = head.chain_rule(rest, _derivative)
                terms += [(coefficient * value, product) for value, product in changes]
            if isinstance(head, Power) and (slope := sympy_value(head.exponent).diff(_MARK)) != 0:
                for logarithm in log(head.arguments[0]):
                    product = juxtapose(factors, written_factors(logarithm))
                    terms.append((coefficient * slope * logarithm.coefficient, product))
    return terms
