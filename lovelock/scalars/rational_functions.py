"""SymPy expressions as quotients of sparse polynomials, where equal things are identical."""

from collections.abc import Iterable
from math import comb
from typing import Any

import sympy

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.scalars.quotients import Quotients, factor_list, field_in, times

_DEEPEST_ROOTS = 4
_ADVICE = "expand less, or name a part of it with a new symbol"


def _is_arithmetic(expr: Any) -> bool:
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


def field_of(expressions: Iterable[Any]) -> Any:
    """The rational functions in all that is not arithmetic: symbols, roots, functions."""
    variables, pending = set(), list(expressions)
    while pending:
        expr = pending.pop()
        if _is_arithmetic(expr):
            pending += expr.args
        elif is_root(expr):
            variables.add(expr.base ** sympy.Rational(1, expr.exp.q))
            pending.append(expr.base)
        elif not expr.is_Rational:
            variables.add(_as_power(expr)[0])
    return field_in(tuple(sorted(variables, key=sympy.default_sort_key)))


def element(quotients: Quotients, expr: Any) -> Any:
    """``expr`` as an element of a field. What would grow too large is refused on the way."""
    field = quotients.field
    if expr.is_Rational:
        return field.raw_new(field.ring(expr.p), field.ring(expr.q))
    if is_root(expr):
        whole, rest = divmod(expr.exp.p, expr.exp.q)
        root = field.gens[field.symbols.index(expr.base ** sympy.Rational(1, expr.exp.q))]
        return times(_power(element(quotients, expr.base), whole), _power(root, rest))
    if not _is_arithmetic(expr):
        variable, exponent = _as_power(expr)
        return _power(field.gens[field.symbols.index(variable)], exponent)
    if expr.is_Pow:
        return _power(element(quotients, expr.base), int(expr.exp))
    result, *operands = (element(quotients, argument) for argument in expr.args)
    if expr.is_Add:
        # One denominator at a time, so that a sum is stopped before it has grown far.
        groups: dict[Any, list[Any]] = {}
        for operand in (result, *operands):
            groups.setdefault(operand.denom, []).append(operand)
        result = field.zero
        for group in groups.values():
            _check_size(_size(result) * max(map(_size, group)) // 20)
            result = _checked(quotients.total([result, *group]))
        return result
    for operand in operands:
        _check_size(_size(result) * _size(operand) // 20)
        result = times(result, operand)
    return _checked(quotients.total([result]))


def _checked(value: Any) -> Any:
    _check_size(_size(value))
    _check_degree(max(map(sum, value.denom)))
    return value


def as_quotient(expr: Any) -> Any:
    """``expr`` as an element of its own field, with the powers of roots worked out."""
    field = field_of([expr])
    limits.at_most(
        len(field.symbols), limits.COEFFICIENT_SYMBOLS, "the number of symbols in a coefficient"
    )
    value = element(Quotients(field), expr)
    for _ in range(_DEEPEST_ROOTS):
        if all(variable.is_Symbol or variable is sympy.pi for variable in value.field.symbols):
            break
        # SymPy turns the square of a root into its radicand, which may cancel in another pass.
        expr, before = value.as_expr(), expr
        if expr == before:
            break
        value = element(Quotients(field_of([expr])), expr)
    return value


def _power(base: Any, exponent: int) -> Any:
    if exponent < 0 and not base:
        raise LovelockError("division by zero")
    size = abs(exponent)
    for part in (base.numer, base.denom):
        degree = max(map(sum, part), default=0) * size
        _check_degree(degree)
        variables = sum(d > 0 for d in part.degrees())
        by_terms = comb(max(len(part), 1) + size - 1, size)
        _check_size(min(by_terms, comb(degree + variables, degree)))
    top, bottom = base.numer**size, base.denom**size
    if exponent < 0:
        top, bottom = (bottom, top) if top.LC > 0 else (-bottom, -top)
    return base.raw_new(top, bottom)


def _check_degree(degree: int) -> None:
    limits.at_most(degree, limits.COEFFICIENT_DEGREE, "the degree of a coefficient")


def _size(value: Any) -> int:
    return max(len(value.numer), len(value.denom))


def _check_size(terms: int) -> None:
    limits.at_most(terms, limits.COEFFICIENT_TERMS, "the number of terms in a coefficient", _ADVICE)


def factored(value: Any, most_variables: int = 8, most_terms: int = 200) -> Any:
    """An element as an expression: in factors if it is small, where that is quick and helps."""
    top, bottom = value.numer, value.denom
    variables = sum(a > 0 or b > 0 for a, b in zip(top.degrees(), bottom.degrees(), strict=True))
    degree = max(map(sum, [*top, *bottom]))
    if variables > most_variables or _size(value) > most_terms or degree > 40:
        quotient = top.as_expr() / bottom.as_expr()
        return sympy.expand_mul(quotient, deep=False) if len(bottom) == 1 else quotient
    number, powers = sympy.S.One, []
    for part, side in ((top, 1), (bottom, -1)):
        content, factors = factor_list(part)
        number *= sympy.Integer(content) ** side
        powers += [factor.as_expr() ** (side * power) for factor, power in factors]
    return sympy.Mul(number, *powers)
