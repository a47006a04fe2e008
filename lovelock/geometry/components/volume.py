"""The volume element √|g|, with as much as is safe taken out of the root.

A factor counts as positive if it is so for positive coordinates, constants and unknown functions
and for acute angles, or if it is a positive number once all constants are zero, as 1 - k r² is.
"""

from collections.abc import Collection, Sequence
from typing import Any

import sympy
from sympy import cos, cosh, exp, sin, sinh

from lovelock.errors import LovelockError, warn
from lovelock.scalars.functions.unknowns import as_unknown

_NAMES = {-1: "lorentzian", 1: "euclidean"}


def is_lorentzian(diagonal: Sequence[Any]) -> bool:
    """Whether a metric is sure to have one timelike coordinate, its first, and a spacelike one."""
    first, *others = (evident_sign(each, each.free_symbols) for each in diagonal)
    return first < 0 and max(others, default=0) > 0 and min(others) >= 0


def volume_element(
    determinant: Any, coordinates: Collection[Any], signature: int | None, is_negative: bool = False
) -> Any:
    """From the determinant in factors. ``signature`` is its sign, if the user has given that.

    That sign, or else ``is_negative``, counts for more than a guess that the constants are small.
    """
    outside, inside, sign, is_evident = _in_parts(determinant, coordinates)
    wanted = signature or (-1 if is_negative else sign)
    if is_evident and wanted != sign:
        outside, inside, sign, is_evident = _in_parts(determinant, determinant.free_symbols)
        signature = signature if is_evident else wanted
    if is_evident and signature not in (None, sign):
        raise LovelockError(
            f"the signature is taken to be {_NAMES[-sign]}, but the determinant of this metric "
            f"has the sign {sign:+}; give the signature {_NAMES[sign]}"
        )
    if not is_evident and signature is None:
        warn("the sign of det g is not evident, and is taken to be negative; give the signature")
    return outside * sympy.sqrt(inside if is_evident else (signature or -1) * sign * inside)


def _in_parts(determinant: Any, coordinates: Collection[Any]) -> tuple[Any, Any, int, bool]:
    """Return what leaves the root, what stays under it, their sign, and whether that is all."""
    outside, inside, sign, is_evident = sympy.S.One, sympy.S.One, 1, True
    for factor in sympy.Mul.make_args(determinant):
        base, exponent = factor.as_base_exp()
        if not exponent.is_Integer:
            outside *= base ** (exponent / 2)
        elif own := evident_sign(base, coordinates):
            outside *= (own * base) ** (exponent / 2)
            sign *= own if exponent.is_odd else 1
        else:
            half = 2 * int(exponent / 4)
            outside, inside = outside * base**half, inside * base ** (exponent - 2 * half)
            is_evident &= bool(exponent.is_even)
    return outside, inside, sign, is_evident


def evident_sign(expr: Any, coordinates: Collection[Any]) -> int:
    """1, -1, or 0 if it is not evident."""
    if expr.is_number:
        return int(sympy.sign(expr)) if expr.is_comparable else 0
    if expr.is_Symbol:
        return -1 if expr.is_negative else 1
    if unknown := as_unknown(expr):
        return int(not any(unknown.orders))
    if isinstance(expr, exp | cosh):
        return 1
    if isinstance(expr, sin | cos | sinh):
        return int(evident_sign(expr.args[0], coordinates) > 0)
    if expr.is_Pow:
        return evident_sign(expr.base, coordinates) if expr.exp.is_odd else 1
    signs = [evident_sign(each, coordinates) for each in expr.args if expr.is_Add or expr.is_Mul]
    if expr.is_Mul:
        return int(sympy.prod(signs))
    if len(set(signs)) == 1 and signs[0]:
        return signs[0]
    constants = expr.free_symbols.difference(coordinates)
    bare = expr.xreplace(dict.fromkeys(constants, sympy.S.Zero))
    return evident_sign(bare, coordinates) if expr.is_Add and bare.is_Rational else 0
