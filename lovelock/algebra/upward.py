"""The operations that a lower module offers, but only a higher one can do.

A field times a field is a polynomial, a polynomial to a fractional power is a function, and text
may stand for a polynomial. Each higher module enters its function here, so no import runs upward.
"""

from collections.abc import Callable
from typing import Any


class _Upward:
    #: Any operand as a polynomial, from ``algebra.polynomial``.
    polynomial: Callable[[Any], Any]
    #: A scalar to any constant power, from ``algebra.functions``.
    power: Callable[[Any, Any], Any]
    #: A polynomial over common denominators, from there too.
    together: Callable[[Any], Any]
    #: The polynomial of a text, from ``formats.polynomials``.
    parse: Callable[[str], Any]
    #: The same with some fields and without warnings, or zero if it cannot be read so.
    parse_quietly: Callable[[str, Any], Any]
    #: The polynomials of some formulas and equations that share their fields, from there too.
    parse_together: Callable[[Any, Any, Any], Any]


upward = _Upward()
