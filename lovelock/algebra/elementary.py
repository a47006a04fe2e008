"""The elementary functions that the readers know, by SymPy's names for them."""

from collections.abc import Callable
from typing import Any

from lovelock.algebra.functions import exp, log
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.waves import cos, cosh, sin, sinh, tan, tanh

ELEMENTARY: dict[str, Callable[[Any], Polynomial]] = {
    "exp": exp,
    "log": log,
    "sin": sin,
    "cos": cos,
    "tan": tan,
    "cot": lambda scalar: cos(scalar) / sin(scalar),
    "sec": lambda scalar: 1 / cos(scalar),
    "csc": lambda scalar: 1 / sin(scalar),
    "sinh": sinh,
    "cosh": cosh,
    "tanh": tanh,
    "coth": lambda scalar: cosh(scalar) / sinh(scalar),
    "sech": lambda scalar: 1 / cosh(scalar),
    "csch": lambda scalar: 1 / sinh(scalar),
}
