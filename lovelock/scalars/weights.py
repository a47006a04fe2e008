"""A coefficient as the core computes with it: an exact number for each symbolic part.

The parts are added up only at the end, because SymPy's arithmetic costs a thousand times Python's.
"""

from fractions import Fraction
from functools import cache, lru_cache
from importlib import import_module
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

from lovelock.scalars import coefficients
from lovelock.scalars.coefficients import Coefficient, Rational

#: An ``int``, or one of FLINT's fractions, which are ten times quicker than Python's.
Number: TypeAlias = Any


class Part:
    """A SymPy expression without a number in front. There is one such object for each."""

    __slots__ = ("__weakref__", "expression")

    def __init__(self, expression: Coefficient) -> None:
        self.expression = expression


Weights = dict[Part, Number]

ONE = Part(1)
#: The coefficient 1. Like all weights that are passed on, it is never changed.
UNIT: Weights = {ONE: 1}
_parts: WeakValueDictionary[Any, Part] = WeakValueDictionary()


@cache
def _fraction_type() -> Any:
    """FLINT takes longer to import than most small jobs do, which meet no fraction."""
    return import_module("flint").fmpq


def number_of(value: Rational) -> Number:
    """An integer or a ``Fraction`` as a number of the core."""
    return divided(value.numerator, value.denominator)


def rational_of(number: Number) -> Rational:
    """A number of the core as an integer or a ``Fraction``."""
    if type(number) is int:
        return number
    return int(number.p) if number.q == 1 else Fraction(int(number.p), int(number.q))


def divided(number: Number, divisor: Number) -> Number:
    """The exact quotient."""
    if type(number) is int and type(divisor) is int:
        whole, rest = divmod(number, divisor)
        return _fraction_type()(number, divisor) if rest else whole
    quotient = number / divisor
    return int(quotient.p) if quotient.q == 1 else quotient


def _split(value: Coefficient) -> tuple[Number, Part]:
    number, expression = coefficients.split(value)
    if expression == 1:
        return number_of(number), ONE
    return number_of(number), _parts.setdefault(expression, Part(expression))


def weights_of(value: Coefficient) -> Weights:
    """The weights of a coefficient."""
    if coefficients.is_rational(value):
        return {ONE: number_of(value)}
    summands = value.args if value.is_Add else [value]
    weights: Weights = {}
    for number, part in map(_split, summands):
        weights[part] = weights.get(part, 0) + number
    return weights


def coefficient_of(weights: Weights, sign: int = 1) -> Coefficient:
    """The coefficient that some weights add up to, in normal form and times a sign."""
    if len(weights) == 1 and ONE in weights:
        return coefficients.normal(rational_of(sign * weights[ONE]))
    return coefficients.weighted_total(
        [(rational_of(sign * number), part.expression) for part, number in weights.items()]
    )


@lru_cache(maxsize=2**14)
def product_of_parts(one: Part, other: Part) -> tuple[Number, Part]:
    """The product, as a number and a part."""
    return _split(one.expression * other.expression)


@cache
def dimension_power(exponent: int) -> Weights:
    """The weights of a power of D."""
    return weights_of(coefficients.symbol("D") ** exponent)
