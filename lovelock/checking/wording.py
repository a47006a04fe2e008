"""A correction in words."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy

from lovelock.checking.corrections import Correction
from lovelock.checking.summands import Summand
from lovelock.checking.trials import Language


def described(correction: Correction, language: Language, text: Callable[[Any], str]) -> str:
    """Return a correction in words."""
    summand = correction.summand
    if summand is None:
        return f"left minus right lacks {text(correction.new)}"
    if correction.factor is not None:
        return new_coefficient(summand, correction.factor, text)
    if not correction.new_size:
        return f"the term {summand.quoted()} does not belong"
    if correction.old_size == correction.new_size == 1:
        structures = filter(language.is_structure, correction.old.free_symbols)
        scale, product = correction.old.as_independent(*structures, as_Add=False)
        if product != 1:
            new = sympy.factor(correction.new / scale)
            return f"in the term {summand.quoted()}, {text(product)} should be {text(new)}"
    return (
        f"the term {summand.quoted()} adds {text(correction.old)} to left minus right, and should "
        f"add {text(correction.new)}"
    )


def new_coefficient(summand: Summand, factor: Any, text: Callable[[Any], str]) -> str:
    """Return in words that a term is to be multiplied by a factor."""
    number, rest = summand.with_number_apart()
    return f"the coefficient of {rest} should be {text(factor * number)}, not {number}"
