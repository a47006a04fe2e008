"""Exact coefficients: ``int``, ``Fraction``, or a SymPy expression in a normal form.

SymPy is imported only once a symbol turns up.
"""

import numbers
import sys
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from lovelock import limits
from lovelock.errors import LimitError, LovelockError
from lovelock.names import coupling_name
from lovelock.scalars.symbols import is_finite, namesakes, symbols_in, unified, without_assumptions

Coefficient: TypeAlias = Any
Rational = int | Fraction

_TOO_LONG = 10**limits.NUMBER_DIGITS
_TOO_NEGATIVE = -_TOO_LONG


def is_rational(value: Coefficient) -> bool:
    """Whether a coefficient is a plain number, free of SymPy."""
    return type(value) in (int, Fraction)


def is_scalar(value: object) -> bool:
    """Whether a value is meant as a coefficient, be it a valid one or not."""
    sympy = sys.modules.get("sympy")
    return isinstance(value, numbers.Number) or (
        sympy is not None and isinstance(value, sympy.Expr)
    )


def exact(value: Any) -> Coefficient:
    """A user's value as a coefficient."""
    if is_rational(value):
        return normal(value)
    if not is_scalar(value) or isinstance(value, bool):
        raise LovelockError(
            f"a coefficient is an int, a Fraction or a SymPy expression, not {limits.brief(value)}"
        )
    if isinstance(value, numbers.Rational):
        return normal(Fraction(int(value.numerator), int(value.denominator)))
    import sympy
    from sympy.tensor.tensor import TensExpr

    if not isinstance(value, sympy.Expr) or value.has(sympy.Float):
        raise LovelockError(
            f"the coefficient {value} is not exact; write a ratio such as Fraction(1, 2)"
        )
    if value.has(TensExpr) or not value.is_commutative:
        raise LovelockError(f"{value} is not a scalar coefficient; read tensors with from_sympy")
    for named in value.atoms(sympy.Symbol, sympy.core.function.AppliedUndef):
        coupling_name(named.name)
    return normal(value)


def normal(value: Coefficient) -> Coefficient:
    """The one form that all equal rational functions share."""
    if type(value) is int and _TOO_NEGATIVE < value < _TOO_LONG:
        return value
    if not is_rational(value):
        number, rest = value.as_coeff_Mul(rational=True)
        more, rest = _normal_symbolic(rest)
        number = normal(Fraction(number.p, number.q) * more)
        return number if rest == 1 or not number else times(number, rest)
    if abs(value.numerator) >= _TOO_LONG or value.denominator >= _TOO_LONG:
        raise LimitError(f"a number has more digits than the limit of {limits.NUMBER_DIGITS:,}")
    return value.numerator if value.denominator == 1 else value


def split(value: Coefficient) -> tuple[Rational, Coefficient]:
    """A coefficient as a number times a symbolic part."""
    if is_rational(value):
        return value, 1
    number, part = value.as_coeff_Mul(rational=True)
    return normal(Fraction(number.p, number.q)), 1 if part == 1 else part


def times(one: Coefficient, other: Coefficient) -> Coefficient:
    """The product. SymPy is slow to see that a number times a symbol has nothing to simplify."""
    if is_rational(one) and one not in (0, 1) and not is_rational(other) and other.is_Symbol:
        import sympy

        return sympy.Mul(sympy.Rational(one.numerator, one.denominator), other, evaluate=False)
    return one * other


@lru_cache(maxsize=16384)
def _normal_symbolic(expr: Any) -> tuple[Fraction, Any]:
    import sympy

    from lovelock.scalars import rational_functions

    if not is_finite(expr):
        raise LovelockError("a coefficient is infinite: division by zero")
    if new := namesakes([expr]):
        return _normal_symbolic(expr.xreplace(new))
    is_linear = all(t.is_Rational or t.as_coeff_Mul()[1].is_Symbol for t in expr.args)
    if expr.has(sympy.Add) and not (expr.is_Add and is_linear):
        expr = rational_functions.factored(*rational_functions.as_quotient(expr))
    return _checked(expr)


@lru_cache(maxsize=4096)
def _checked(expr: Any) -> tuple[Fraction, Any]:
    """The number in front of an expression that is within the limits, and the rest."""
    import sympy

    for power in expr.atoms(sympy.Pow):
        if power.exp.is_Rational:
            degree = abs(power.exp.p)
            limits.at_most(degree, limits.COEFFICIENT_DEGREE, "the degree of a coefficient")
    check_digits(expr)
    number, rest = expr.as_coeff_Mul(rational=True)
    return Fraction(number.p, number.q), rest


def comparable(value: Coefficient) -> Coefficient:
    """A form that does not depend on which of several symbols of one name a coefficient holds."""
    return normal(value if is_rational(value) else without_assumptions(value))


def check_digits(expr: Any) -> None:
    """Refuse a SymPy expression that holds a number past the limit."""
    import sympy

    for number in expr.atoms(sympy.Rational):
        normal(Fraction(number.p, number.q))


def total(values: Iterable[Coefficient]) -> Coefficient:
    """The normal form of a sum."""
    number, symbolic = 0, []
    for value in values:
        if is_rational(value):
            number += value
        else:
            symbolic.append(value)
    if len(symbolic) == 1 and not number:
        return normal(symbolic[0])
    if symbolic:
        import sympy

        return normal(sympy.Add(number, *symbolic))
    return normal(number)


def weighted_total(terms: list[tuple[Rational, Coefficient]]) -> Coefficient:
    """The normal form of a sum of numbers times distinct parts, as :func:`split` gives them.

    SymPy is asked to build the sum only if it must be studied as a whole.
    """
    import sympy

    from lovelock.scalars import rational_functions

    parts = tuple([part for _, part in terms if part != 1])
    is_plain = len(terms) > 1 and not _have_namesakes(frozenset().union(*map(symbols_in, parts)))
    if is_plain and all(part.is_Symbol for part in parts):
        return sympy.Add(*[times(normal(number), part) for number, part in terms])
    if is_plain and all(map(rational_functions.is_rational_in_symbols, parts)):
        value = rational_functions.factored_sum(terms)
        number, rest = split(value)
        if rest == 1:
            return number
        _checked(rest)
        return value
    return total(times(number, part) for number, part in terms)


@lru_cache(maxsize=4096)
def _have_namesakes(symbols: frozenset[Any]) -> bool:
    return bool(namesakes(symbols))


def symbol(name: str) -> Coefficient:
    """The plain symbol of this name. ``D`` is the dimension."""
    import sympy

    return sympy.Symbol(name)


def substituted(value: Coefficient, values: Mapping[str, Coefficient]) -> Coefficient:
    """Put in values for symbols, which are matched by name whatever their assumptions."""
    if is_rational(value):
        return value
    import sympy

    named = {s: coupling_name(s.name) for s in value.free_symbols}
    rules = {s: sympy.S.One * values[name] for s, name in named.items() if name in values}
    try:
        return normal(value.xreplace(rules))
    except LimitError:
        raise
    except LovelockError:
        where = ", ".join(sorted(f"{s} = {new}" for s, new in rules.items()))
        raise LovelockError(f"the coefficient {value} divides by zero at {where}") from None


def sympy_value(value: Coefficient) -> Any:
    """A coefficient as a SymPy expression, even if it is a plain number."""
    import sympy

    return sympy.S.One * value


def part_of(value: Coefficient, coupling: Coefficient, power: int) -> Coefficient:
    """What multiplies a power of a coupling, in a coefficient that is a sum of such powers."""
    import sympy

    if isinstance(power, bool) or not isinstance(power, numbers.Integral):
        raise LovelockError(f"the power must be an integer, not {limits.brief(power)}")
    value, coupling = unified(sympy_value(value), coupling)
    base, exponent = coupling.as_base_exp()
    if not base.is_Symbol or not exponent.is_Integer:
        raise LovelockError(f"coeff takes one product or one coupling, not {coupling}")
    outer, inner = value.as_independent(base, as_Add=False)
    summands = [each.as_coeff_exponent(base) for each in sympy.Add.make_args(inner.expand())]
    if any(number.has(base) for number, _ in summands):
        raise LovelockError(f"the coefficient {value} is no sum of powers of {base}")
    return total(outer * number for number, each in summands if each == power * exponent)


def raised(base: Coefficient, exponent: Coefficient) -> Coefficient:
    """A coefficient to any constant power."""
    if base == 0 and (not is_rational(exponent) or exponent < 0):
        raise LovelockError("division by zero")
    if type(exponent) is int:
        return normal((Fraction(base) if is_rational(base) else base) ** exponent)
    result = sympy_value(base) ** _small(exponent)
    if result.is_real is False:
        raise LovelockError("the root of a negative number is not supported")
    return normal(result)


def exponential(exponent: Coefficient) -> Coefficient:
    """Euler's number to a constant power."""
    import sympy

    return normal(sympy.exp(_small(exponent)))


def _small(exponent: Coefficient) -> Any:
    """An exponent for SymPy, which would work out 9^(n + 10^99) in part."""
    import sympy

    for number in (value := sympy_value(exponent)).atoms(sympy.Rational):
        limits.at_most(max(abs(number.p), number.q), limits.EXPONENT, "a number in an exponent")
    return value
