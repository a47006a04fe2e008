"""Check what a user gives as coordinates or as an expression."""

import numbers
from collections.abc import Iterable, Sequence
from typing import Any

import sympy

from lovelock import limits
from lovelock.algebra.contents import constant_of
from lovelock.algebra.polynomial import checked_polynomial
from lovelock.errors import LovelockError
from lovelock.names import plain_name
from lovelock.scalars.symbols import is_finite, symbol_name


def checked_expression(value: Any, what: str) -> Any:
    """An exact scalar. Text is refused here, because SymPy would run it as code."""
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, float) or (isinstance(value, sympy.Expr) and value.has(sympy.Float)):
        raise LovelockError(f"{what} is not exact: {value}; write a ratio such as Rational(1, 2)")
    if not isinstance(value, sympy.Expr) or not value.is_commutative:
        raise LovelockError(
            f"{what} must be a number or a SymPy expression, not {limits.brief(value)}"
        )
    if not is_finite(value):
        raise LovelockError(f"{what} is not finite")
    return value


def listed(values: Any, what: str) -> list[Any]:
    """The items of a user's list."""
    if isinstance(values, str | dict | set) or not isinstance(values, Iterable):
        raise LovelockError(f"{what} must be a list, not {limits.brief(values)}")
    return list(values)


def checked_coordinates(coordinates: Any) -> tuple[Any, ...]:
    """Distinct symbols, from symbols or their names."""
    given = listed(coordinates, "the coordinates")
    limits.at_most(len(given), limits.DIMENSION, "the dimension")
    symbols = [
        sympy.Symbol(plain_name(c, "a coordinate")) if isinstance(c, str) else c for c in given
    ]
    if not symbols or not all(isinstance(symbol, sympy.Symbol) for symbol in symbols):
        raise LovelockError(f"the coordinates must be symbols or names, not {limits.brief(given)}")
    if len(set(map(symbol_name, symbols))) < len(symbols):
        raise LovelockError(f"a coordinate stands twice in {symbols}")
    return tuple(symbols)


def checked_dimension(dim: Any, what: str = "the dimension") -> Any:
    """A whole number, or a SymPy expression such as D or d + 1, which may be given as text."""
    if isinstance(dim, str):
        dim = constant_of(checked_polynomial(dim), what)
    if not isinstance(dim, sympy.Expr) or dim.is_number:
        return limits.whole_number(dim, what, 1)
    terms = (term.as_coeff_Mul() for term in sympy.Add.make_args(sympy.expand(dim)))
    if not all(number.is_Integer and (rest.is_Symbol or rest == 1) for number, rest in terms):
        raise LovelockError(f"{what} is a whole number or a sum such as d + 1, not {dim}")
    return sympy.expand(dim)


def checked_small(small: Any, known: Iterable[Any], coordinates: Sequence[Any]) -> tuple[Any, ...]:
    """Symbols for small parameters, from one or several. A ``known`` one of that name is taken."""
    names = small.replace(",", " ").split() if isinstance(small, str) else small
    symbols = []
    for each in [names] if isinstance(names, sympy.Symbol) else listed(names, "small"):
        if not isinstance(each, str | sympy.Symbol):
            raise LovelockError(
                f"a small parameter is a name or a symbol, not {limits.brief(each)}"
            )
        symbol = sympy.Symbol(plain_name(each, "a parameter")) if isinstance(each, str) else each
        symbols.append(by_name(symbol, known))
        if symbols[-1] in coordinates or symbol_name(symbol) == "D":
            raise LovelockError(f"{symbol} is a coordinate or the dimension, and cannot be small")
    if not symbols:
        raise LovelockError("name one small parameter or more")
    return tuple(dict.fromkeys(symbols))


def checked_order(order: Any) -> int:
    """The order of a series."""
    what = "the order of a series"
    return limits.at_most(limits.whole_number(order, what), limits.SERIES_ORDER, what)


def by_name(expr: Any, known: Iterable[Any]) -> Any:
    """Take every symbol with the name of a known one, such as a coordinate, for that one.

    SymPy would hold r and a positive r apart, and the metric would seem not to depend on r.
    """
    named = {symbol_name(symbol): symbol for symbol in known}
    return expr.xreplace({s: named.get(symbol_name(s), s) for s in expr.free_symbols})
