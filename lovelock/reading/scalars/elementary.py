"""The values of the functions and powers that a scalar may hold."""

from collections.abc import Sequence
from typing import Any

import sympy

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.syntax.lexicon import BESSEL

_LARGEST_FACTOR_IN_AN_EXPONENT = 1000


def applied(name: str, arguments: Sequence[Any]) -> Any:
    """The value of a function, by SymPy's name for it."""
    if name in BESSEL.values() and len(arguments) != 2:
        raise LovelockError(f"{name} takes an order and an argument")
    if name not in BESSEL.values() and len(arguments) != 1:
        raise LovelockError(f"{name} takes one argument")
    if name == "exp" or name in BESSEL.values():
        _check_exponent(arguments[0], _LARGEST_FACTOR_IN_AN_EXPONENT)
    return getattr(sympy, name)(*arguments)


def raised(base: Any, exponent: Any) -> Any:
    """A power. The letter e is Euler's number, unless its exponent is a fraction."""
    if base is sympy.E or (base == sympy.Symbol("e") and not exponent.is_Rational):
        return applied("exp", [exponent])
    _check_exponent(exponent, limits.METRIC_EXPONENT)
    return base**exponent


def _check_exponent(exponent: Any, limit: int) -> None:
    for number in exponent.atoms(sympy.Rational):
        limits.at_most(max(abs(number.p), number.q), limit, "a number in an exponent")
