"""Exact arithmetic on the functions in a metric, and short forms of the results.

Symbols, unknown functions and their derivatives, sines and roots are the variables of a field of
rational functions, which is far quicker than SymPy's expressions. The commonest relations
among those variables, such as sin² + cos² = 1, are applied as rules.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import sympy
from sympy import cos, cosh, sin, sinh

from lovelock.errors import LovelockError
from lovelock.scalars import rational_functions
from lovelock.scalars.quotients import Quotients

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
    value: Any


class Functions:
    """The field in which some prepared expressions lie."""

    def __init__(self, expressions: Iterable[Any]) -> None:
        variables = rational_functions.field_of(expressions).symbols
        pairs = {
            (odd(*variable.args), even(*variable.args), sign): None
            for variable in variables
            for odd, even, sign in _PAIRS
            if isinstance(variable, odd | even)
        }
        self.field = rational_functions.field_of(
            [*variables, *(f for pair in pairs for f in pair[:2])]
        )
        self.quotients = Quotients(self.field)
        place, element = self.field.symbols.index, self._raw
        self._cosines = [_Rule(place(c), 2, element(1 + sign * s**2)) for s, c, sign in pairs]
        self._sines = [_Rule(place(s), 2, element(sign * (c**2 - 1))) for s, c, sign in pairs]
        self._roots = [
            _Rule(place(root), root.exp.q, element(root.base))
            for root in sorted(variables, key=sympy.count_ops, reverse=True)
            if rational_functions.is_root(root)
        ]
        if sympy.I in variables:
            self._roots.append(_Rule(place(sympy.I), 2, -self.field.one))
        self._compact: dict[Any, Any] = {}

    def _raw(self, expr: Any) -> Any:
        return self.quotients.total([rational_functions.element(self.quotients, expr)])

    def element(self, expr: Any) -> Any:
        """An expression as an element of the field."""
        return self.reduced(self._raw(expr))

    def total(self, values: Iterable[Any]) -> Any:
        """A reduced sum."""
        return self.reduced(self.quotients.total(values))

    def reduced(self, value: Any) -> Any:
        """The element after all rules, which is zero if the function is."""
        for rule in self._roots:
            value = self._applied(value, rule)
        for rule in self._cosines:
            value = self._rationalized(value, rule)
        return value

    def _applied(self, value: Any, rule: _Rule) -> Any:
        if max(value.numer.degree(rule.variable), value.denom.degree(rule.variable)) < rule.power:
            return value
        top, bottom = self._lowered(value.numer, rule), self._lowered(value.denom, rule)
        if not bottom:
            raise LovelockError("division by zero")
        return self.quotients.quotient(top.numer * bottom.denom, top.denom * bottom.numer)

    def _lowered(self, polynomial: Any, rule: _Rule) -> Any:
        at = rule.variable
        groups: dict[int, dict[tuple[int, ...], int]] = {}
        for exponents, number in polynomial.items():
            times, rest = divmod(exponents[at], rule.power)
            groups.setdefault(times, {})[(*exponents[:at], rest, *exponents[at + 1 :])] = number
        field, top, bottom = self.field, rule.value.numer, rule.value.denom
        parts = (field.raw_new(field.ring(p) * top**n, bottom**n) for n, p in groups.items())
        return self.quotients.total(parts)

    def _rationalized(self, value: Any, rule: _Rule) -> Any:
        """Also clear the variable from the denominator, or common factors would stay hidden."""
        value = self._applied(value, rule)
        if value.denom.degree(rule.variable) < 1:
            return value
        ring = self.field.ring
        conjugate = ring({e: -n if e[rule.variable] else n for e, n in value.denom.items()})
        return self._applied(value.raw_new(value.numer * conjugate, value.denom * conjugate), rule)

    def over_one_denominator(self, values: Mapping[Any, Any]) -> tuple[dict[Any, Any], Any]:
        """Numerators and their denominator. Polynomials multiply with no search for factors."""
        bottom, factors = self.quotients.common_denominator(v.denom for v in values.values())
        return {key: value.numer * factors[value.denom] for key, value in values.items()}, bottom

    def compact(self, value: Any) -> Any:
        """A short expression for an element: in factors, with sines or with cosines."""
        if value not in self._compact:
            best, shortest = value, _in_factors(value)
            for rule in self._sines:
                if max(best.numer.degree(rule.variable), best.denom.degree(rule.variable)) > 0:
                    other = self._rationalized(best, rule)
                    if sympy.count_ops(written := _in_factors(other)) < sympy.count_ops(shortest):
                        best, shortest = other, written
            self._compact[value] = shortest
        return self._compact[value]


def _in_factors(value: Any) -> Any:
    """Factors, but with (x - y)(x + y) and the like multiplied out where that is shorter."""
    if not value:
        return sympy.S.Zero
    written = rational_functions.factored(value, most_variables=14, most_terms=600)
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
