"""A name that was read as a constant is not varied, which is wrong if it stands for more."""

import re
from typing import Any

from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.errors import warn
from lovelock.scalars.symbols import symbol_name

_FIELD = re.compile("phi|varphi|Phi|vartheta")
_ABBREVIATION = re.compile("X|L_(?:[0-9]|GB|EH|[mM]|matter)")


def constants_of(polynomial: Polynomial) -> list[str]:
    """The names of the couplings, sorted."""
    return sorted(map(symbol_name, polynomial.free_symbols))


def checked_for_constants(value: Any) -> Polynomial:
    """A polynomial, with a warning for each coupling that has the name of something variable."""
    polynomial = checked_polynomial(value)
    for name in constants_of(polynomial):
        if _FIELD.fullmatch(name):
            warn(f"{name} is taken for a constant; declare it with --field {name}, or fields=")
        elif _ABBREVIATION.fullmatch(name):
            warn(f"{name} is taken for a constant; write out what it stands for, or rename it")
    return polynomial
