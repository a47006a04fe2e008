"""Short expressions for the elements of a field of functions."""

from __future__ import annotations

from math import lcm
from typing import Any

import sympy

from lovelock.scalars import rational_functions
from lovelock.scalars.functions.factored import Element
from lovelock.scalars.functions.field import FunctionField
from lovelock.scalars.functions.unknowns import as_unknown
from lovelock.scalars.quotients import Quotient, RationalField

_LONGEST_TO_FACTOR, _LONGEST_TO_REWRITE = 3000, 600


class Forms:
    """Writes the elements of one field: in factors, and with sines or with cosines."""

    def __init__(self, field: FunctionField) -> None:
        self._field = field
        self._free = RationalField(each.expression for each in field.generators)
        #: A factor such as cos² - 1 is written as a square, whichever the other factors use.
        self._squares: dict[Any, Any] = {}
        for sine, cosine, sign in field.pairs:
            s, c = (field.generators[place].expression for place in (sine, cosine))
            self._squares |= {c**2 - 1: sign * s**2, s**2 + sign: sign * c**2}
        self._known: dict[Quotient, Any] = {}

    def expression(self, value: Element) -> Any:
        """An element as SymPy's. A series is a sum with one term for each order."""
        field = self._field
        for constraint in field.rules.constraints:
            value = _reduced(field, value, field.element(constraint))
        orders = [value] if field.mark is None else field.by_powers(value, field.mark).values()
        return sympy.Add(*map(self._expression, orders))

    def _expression(self, value: Element) -> Any:
        if not value:
            return sympy.S.Zero
        quotient = self._quotient(self._field.cancelled(value))
        if quotient not in self._known:
            self._known[quotient] = self._shortest(quotient)
        return self._known[quotient]

    def _integral(self, polynomial: Any) -> Quotient:
        """A polynomial in the roots themselves, with whole coefficients."""
        if scales := self._field.scales:
            variables = list(self._field.context.gens())
            for place in sorted(scales, reverse=True):
                variables[place] *= scales[place].compose(*variables)
            polynomial = polynomial.compose(*variables)
        bottom, ring = lcm(*(int(each.q) for each in polynomial.coeffs())), self._free.ring
        top = {powers: number.p for powers, number in (polynomial * bottom).terms()}
        return Quotient(ring.from_dict(top), ring.constant(bottom), is_lowest=True)

    def _quotient(self, value: Element) -> Quotient:
        result = self._integral(value.top)
        for factor, power in value.powers.items():
            result *= self._integral(factor.polynomial) ** power
        return result

    def _shortest(self, value: Quotient) -> Any:
        written = None
        for sine, cosine, sign in self._field.pairs if len(value) <= _LONGEST_TO_REWRITE else ():
            if value.degrees()[sine] or value.degrees()[cosine]:
                s, c = self._free.ring.gen(sine), self._free.ring.gen(cosine)
                rules = (cosine, 1 + sign * s**2), (sine, sign * (c**2 - 1))
                choices = dict.fromkeys([*(_without_square(value, *r) for r in rules), value])
                shortest = min(map(len, choices))
                forms = {
                    each: self._in_factors(each) for each in choices if len(each) < 8 * shortest + 8
                }
                value, written = min(forms.items(), key=lambda pair: sympy.count_ops(pair[1]))
        return self._in_factors(value) if written is None else written

    def _in_factors(self, value: Quotient) -> Any:
        if len(value.top) <= _LONGEST_TO_FACTOR:
            return _tidied(rational_functions.in_factors(self._free, value), self._squares)
        below = Quotient(self._free.one.top, value.bottom, is_lowest=True)
        return self._free.expression(value.top) * rational_functions.in_factors(self._free, below)


def in_factors(expr: Any) -> Any:
    """Return an expression as one fraction in factors."""
    field = FunctionField([expr])
    return Forms(field).expression(field.element(expr))


def _reduced(field: FunctionField, value: Element, constraint: Element) -> Element:
    """Return an element as zero, or else in the shortest form that a constraint allows.

    The constraint may remove a coordinate or a known function, where it is linear in that.
    """
    vanishing = field.numerator(constraint)
    if not vanishing:
        return value
    if not field.numerator(value) % (vanishing / vanishing.term_content()):
        return field.zero
    coordinates = {x for left, _ in field.rules.derivatives for x in left.free_symbols}
    choices = [value]
    for place, degree in enumerate(vanishing.degrees()):
        atom = field.generators[place].expression
        is_known = atom.has(*coordinates) and as_unknown(atom) is None
        if degree == 1 and is_known and place not in field.relations:
            parts = field.by_powers(Element(field, vanishing, {}), place)
            solution = -parts.get(0, field.zero) * parts[1] ** -1
            choices.append(field.substituted(value, {place: solution}))
    return min(map(field.in_factors, choices), key=_size)


def _size(value: Element) -> int:
    return len(value.top) + sum(len(factor.polynomial) for factor in value.powers)


def _without_square(value: Quotient, place: int, square: Any) -> Quotient:
    """Put in the square of a variable, and clear the variable itself from the denominator."""

    def lowered(polynomial: Any) -> Any:
        power, digits = polynomial.context().gen(place) ** 2, []
        while polynomial:
            polynomial, rest = divmod(polynomial, power)
            digits.append(rest)
        for digit in reversed(digits):
            polynomial = polynomial * square + digit
        return polynomial

    top, bottom = lowered(value.top), lowered(value.bottom)
    if bottom.degrees()[place] > 0:
        conjugate = 2 * bottom.subs({place: 0}) - bottom
        top, bottom = lowered(top * conjugate), lowered(bottom * conjugate)
    return Quotient(top, bottom)


def _tidied(written: Any, squares: dict[Any, Any]) -> Any:
    """Factors, but with (x - y)(x + y) and the like multiplied out where that is shorter."""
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
            rest.append(squares.get(base, base) ** exponent)
    # A minus sign in front goes into a difference: 48 (r² - a²), not -48 (a² - r²).
    if sum(factor.as_coeff_Mul()[0].is_negative for factor in rest) % 2:
        for place, factor in enumerate(rest):
            negative = sum(term.could_extract_minus_sign() for term in sympy.Add.make_args(factor))
            if factor.is_Add and 2 * negative >= len(factor.args):
                return sympy.Mul(-1, *rest[:place], -factor, *rest[place + 1 :])
    return sympy.Mul(*rest)
