"""Exact arithmetic on the functions in a metric, and short forms of the results.

Symbols, unknown functions and their derivatives, sines and roots are the variables of a field of
rational functions, which is far quicker than SymPy's expressions. The commonest relations
among those variables, such as sin² + cos² = 1, are applied as rules.
"""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

import sympy
from sympy import cos, cosh, sin, sinh

from lovelock.scalars import rational_functions
from lovelock.scalars.quotients import Quotient, RationalField

_QUOTIENTS = {
    sympy.tan: lambda x: sin(x) / cos(x),
    sympy.cot: lambda x: cos(x) / sin(x),
    sympy.sec: lambda x: 1 / cos(x),
    sympy.csc: lambda x: 1 / sin(x),
    sympy.tanh: lambda x: sinh(x) / cosh(x),
    sympy.coth: lambda x: cosh(x) / sinh(x),
    sympy.sech: lambda x: 1 / cosh(x),
    sympy.csch: lambda x: 1 / sinh(x),
}
_PAIRS = ((sin, cos, -1), (sinh, cosh, 1))  # the second squared is 1 + sign * the first squared
_LARGEST_MULTIPLE = 8


def prepared(expr: Any) -> Any:
    """Write all trigonometry in sines and cosines of simple angles."""
    for function, quotient in _QUOTIENTS.items():
        expr = expr.replace(function, quotient)
    angles = {
        each: sympy.expand_trig(each)
        for each in expr.atoms(sin, cos, sinh, cosh)
        if all(abs(number) <= _LARGEST_MULTIPLE for number in each.atoms(sympy.Rational))
        and len(sympy.Add.make_args(each.args[0])) <= 3
    }
    return sympy.expand_power_exp(expr.xreplace(angles))


class _Rule(NamedTuple):
    """A power of one variable is ``value``."""

    variable: int
    power: int
    value: Quotient


class Functions:
    """The field in which some prepared expressions lie."""

    def __init__(self, expressions: Iterable[Any]) -> None:
        variables = rational_functions.field_of(expressions).variables
        pairs = {
            (odd(*variable.args), even(*variable.args), sign): None
            for variable in variables
            for odd, even, sign in _PAIRS
            if isinstance(variable, odd | even)
        }
        self.field = rational_functions.field_of([*variables, *(f for p in pairs for f in p[:2])])
        place, element = self.field.variables.index, partial(rational_functions.element, self.field)
        self._cosines = [_Rule(place(c), 2, element(1 + sign * s**2)) for s, c, sign in pairs]
        self._sines = [_Rule(place(s), 2, element(sign * (c**2 - 1))) for s, c, sign in pairs]
        self._roots = [
            _Rule(place(root), root.exp.q, element(root.base))
            for root in sorted(variables, key=sympy.count_ops, reverse=True)
            if rational_functions.is_root(root)
        ]
        if sympy.I in variables:
            self._roots.append(_Rule(place(sympy.I), 2, -self.field.one))
        self._compact: dict[Quotient, Any] = {}

    def element(self, expr: Any) -> Quotient:
        """An expression as an element of the field."""
        return self.reduced(rational_functions.element(self.field, expr))

    def total(self, values: Iterable[Quotient]) -> Quotient:
        """A reduced sum."""
        return self.reduced(self.field.total(values))

    def reduced(self, value: Quotient) -> Quotient:
        """The element after all rules, which is zero if the function is."""
        for rule in self._roots:
            value = self._applied(value, rule)
        for rule in self._cosines:
            value = self._rationalized(value, rule)
        return value

    def _applied(self, value: Quotient, rule: _Rule) -> Quotient:
        if value.degrees()[rule.variable] < rule.power:
            return value
        return self._lowered(value.top, rule) * self._lowered(value.bottom, rule) ** -1

    def _lowered(self, polynomial: Any, rule: _Rule) -> Quotient:
        """Split off the powers of the variable, and put in their value by Horner's scheme."""
        power, one = self.field.ring.gen(rule.variable) ** rule.power, self.field.one.top
        digits = []
        while polynomial:
            polynomial, rest = divmod(polynomial, power)
            digits.append(Quotient(rest, one, is_lowest=True))
        result = self.field.zero
        for digit in reversed(digits):
            result = result * rule.value + digit
        return result

    def _rationalized(self, value: Quotient, rule: _Rule) -> Quotient:
        """Also clear the variable from the denominator, or common factors would stay hidden."""
        value = self._applied(value, rule)
        if value.bottom.degrees()[rule.variable] < 1:
            return value
        conjugate = 2 * value.bottom.subs({rule.variable: 0}) - value.bottom
        top, bottom = value.top * conjugate, value.bottom * conjugate
        return self._lowered(top, rule) * self._lowered(bottom, rule) ** -1

    def over_one_denominator(self, values: Mapping[Any, Quotient]) -> tuple[dict[Any, Any], Any]:
        """Numerators and their denominator. Polynomials multiply with no search for factors."""
        bottom = self.field.one.top
        for value in values.values():
            bottom = bottom * (value.bottom / value.bottom.gcd(bottom))
        return {key: value.top * (bottom / value.bottom) for key, value in values.items()}, bottom

    def compact(self, value: Quotient) -> Any:
        """A short expression for an element: in factors, with sines or with cosines."""
        if value not in self._compact:
            best, shortest = value, _in_factors(self.field, value)
            for rule in self._sines:
                if best.degrees()[rule.variable]:
                    other = self._rationalized(best, rule)
                    written = _in_factors(self.field, other)
                    if sympy.count_ops(written) < sympy.count_ops(shortest):
                        best, shortest = other, written
            self._compact[value] = shortest
        return self._compact[value]


def _in_factors(field: RationalField, value: Quotient) -> Any:
    """Factors, but with (x - y)(x + y) and the like multiplied out where that is shorter."""
    if not value:
        return sympy.S.Zero
    written = rational_functions.factored(field, value, most_variables=14, most_terms=600)
    if not written.is_Mul:
        return written
    sums = [factor for factor in written.args if factor.as_base_exp()[0].is_Add]
    rest = [factor for factor in written.args if factor not in sums]
    while sums:
        base, exponent = sums.pop().as_base_exp()
        for other in sums:
            partner, power = other.as_base_exp()
            if power == exponent and len(base.args) == len(partner.args) <= 6:
                merged = sympy.expand_mul(base * partner, deep=False)
                if len(sympy.Add.make_args(merged)) <= len(base.args):
                    sums.remove(other)
                    sums.append(merged**exponent)
                    break
        else:
            rest.append(base**exponent)
    # A minus sign in front goes into a difference: 48 (r² - a²), not -48 (a² - r²).
    if written.as_coeff_Mul()[0] < 0:
        for place, factor in enumerate(rest):
            negative = sum(term.could_extract_minus_sign() for term in sympy.Add.make_args(factor))
            if factor.is_Add and 2 * negative >= len(factor.args):
                return sympy.Mul(-1, *rest[:place], -factor, *rest[place + 1 :])
    return sympy.Mul(*rest)
