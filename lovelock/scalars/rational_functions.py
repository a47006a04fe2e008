"""SymPy expressions as quotients of sparse polynomials, where equal things are identical."""

from collections.abc import Iterable
from functools import lru_cache
from math import comb
from typing import Any

import sympy

from lovelock import limits
from lovelock.scalars.quotients import Quotient, RationalField
from lovelock.scalars.symbols import symbols_in

_DEEPEST_ROOTS = 4
_ADVICE = "expand less, or name a part of it with a new symbol"


def is_arithmetic(expr: Any) -> bool:
    """Whether an expression is a sum, a product or a whole power."""
    return expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer)


def is_root(expr: Any) -> bool:
    """Whether an expression is a fractional power."""
    return expr.is_Pow and expr.exp.is_Rational and not expr.exp.is_Integer


def _as_power(expr: Any) -> tuple[Any, int]:
    """Write x^(2 p) as (x^p)^2 and exp(-2 t) as exp(t)^-2, so that powers share a variable."""
    if expr.is_Pow or isinstance(expr, sympy.exp):
        base, exponent = expr.as_base_exp()
        number, rest = exponent.as_coeff_Mul(rational=True)
        return base ** (rest / number.q), int(number.p)
    return expr, 1


def field_of(expressions: Iterable[Any]) -> RationalField:
    """The rational functions in all that is not arithmetic: symbols, roots, functions."""
    variables, pending = set(), list(expressions)
    while pending:
        expr = pending.pop()
        if is_arithmetic(expr):
            pending += expr.args
        elif is_root(expr):
            variables.add(expr.base ** sympy.Rational(1, expr.exp.q))
            pending.append(expr.base)
        elif not expr.is_Rational:
            variables.add(_as_power(expr)[0])
    return RationalField(sorted(variables, key=sympy.default_sort_key))


def element(field: RationalField, expr: Any) -> Quotient:
    """``expr`` as an element of a field. What would grow too large is refused on the way."""
    if expr.is_Rational:
        return field.number(int(expr.p), int(expr.q))
    if is_root(expr):
        whole, rest = divmod(expr.exp.p, expr.exp.q)
        root = field.variable(expr.base ** sympy.Rational(1, expr.exp.q))
        return _power(element(field, expr.base), whole) * _power(root, rest)
    if not is_arithmetic(expr):
        variable, exponent = _as_power(expr)
        return _power(field.variable(variable), exponent)
    if expr.is_Pow:
        return _power(element(field, expr.base), int(expr.exp))
    result, *operands = (element(field, argument) for argument in expr.args)
    for operand in operands:
        result = _combined(result, operand, expr.is_Add)
    return result


def _combined(one: Quotient, other: Quotient, is_sum: bool) -> Quotient:
    _check_size(len(one) * len(other) // 20)
    result = one + other if is_sum else one * other
    _check_size(len(result))
    _check_degree(result.bottom.total_degree())
    return result


def as_quotient(expr: Any) -> tuple[RationalField, Quotient]:
    """``expr`` as an element of its own field, with the powers of roots worked out."""
    field = field_of([expr])
    limits.at_most(
        len(field.variables), limits.COEFFICIENT_SYMBOLS, "the number of symbols in a coefficient"
    )
    value = element(field, expr)
    for _ in range(_DEEPEST_ROOTS):
        if all(variable.is_Symbol or variable is sympy.pi for variable in field.variables):
            break
        # SymPy turns the square of a root into its radicand, which may cancel in another pass.
        expr, before = field.expression(value.top) / field.expression(value.bottom), expr
        if expr == before:
            break
        field = field_of([expr])
        value = element(field, expr)
    return field, value


@lru_cache(maxsize=4096)
def is_rational_in_symbols(expr: Any) -> bool:
    """Whether an expression is made of numbers and symbols by arithmetic alone."""
    if is_arithmetic(expr):
        return all(map(is_rational_in_symbols, expr.args))
    return bool(expr.is_Symbol or expr.is_Rational)


@lru_cache(maxsize=256)
def _field_of_symbols(symbols: frozenset[Any]) -> RationalField:
    what = "the number of symbols in a coefficient"
    limits.at_most(len(symbols), limits.COEFFICIENT_SYMBOLS, what)
    return field_of(symbols)


_known_element = lru_cache(maxsize=4096)(element)


def factored_sum(terms: list[tuple[Any, Any]]) -> Any:
    """What :func:`factored` gives for a sum of numbers times rational functions of symbols."""
    field = _field_of_symbols(frozenset().union(*(symbols_in(part) for _, part in terms)))
    result = field.zero
    for number, part in terms:
        operand = field.number(number.numerator, number.denominator)
        if part != 1:
            operand *= _known_element(field, part)
        result = _combined(result, operand, is_sum=True)
    return factored(field, result)


def _power(base: Quotient, exponent: int) -> Quotient:
    size = abs(exponent)
    for part in (base.top, base.bottom):
        degree = max(int(part.total_degree()), 0) * size
        _check_degree(degree)
        variables = sum(d > 0 for d in part.degrees())
        by_terms = comb(max(len(part), 1) + size - 1, size)
        _check_size(min(by_terms, comb(degree + variables, degree)))
    return base**exponent


def _check_degree(degree: int) -> None:
    limits.at_most(int(degree), limits.COEFFICIENT_DEGREE, "the degree of a coefficient")


def _check_size(terms: int) -> None:
    limits.at_most(terms, limits.COEFFICIENT_TERMS, "the number of terms in a coefficient", _ADVICE)


def factored(field: RationalField, value: Quotient) -> Any:
    """An element as an expression: in factors if it is small, where that helps a reader."""
    top, bottom = value.top, value.bottom
    degree = max(top.total_degree(), bottom.total_degree())
    if sum(map(bool, value.degrees())) > 8 or len(value) > 200 or degree > 40:
        quotient = field.expression(top) / field.expression(bottom)
        return sympy.expand_mul(quotient, deep=False) if len(bottom) == 1 else quotient
    return in_factors(field, value)


def in_factors(field: RationalField, value: Quotient) -> Any:
    """An element as a product of irreducible expressions."""
    above, top_factors = value.top.factor()
    below, bottom_factors = value.bottom.factor()
    powers = [
        _expression(field, Quotient(factor, field.one.top, is_lowest=True)) ** (side * int(power))
        for factors, side in ((top_factors, 1), (bottom_factors, -1))
        for factor, power in factors
    ]
    return sympy.Mul(sympy.Rational(int(above), int(below)), *powers)


@lru_cache(maxsize=1024)
def _expression(field: RationalField, polynomial: Quotient) -> Any:
    return field.expression(polynomial.top)
