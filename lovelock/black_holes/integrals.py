"""Integrals of curvature invariants over the outside of a horizon, in closed form.

Each takes a polynomial over a power of ρ², which is the only denominator of such an invariant.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any

import sympy

from lovelock.errors import LovelockError
from lovelock.scalars.functions.forms import in_factors

_DIVERGES = (
    "the integral of this correction diverges at infinity; a shift needs one that falls off, with "
    "no constant term"
)


class NotRationalError(Exception):
    """An integrand is of no form that has a closed integral here."""


def _terms(
    integrand: Any, square: Any, one: Any, other: Any
) -> Iterator[tuple[Any, int, int, int]]:
    """Yield each c, m, n and p of the sum of c one^m other^n / square^p."""
    power, shifts, rest = 0, {one: 0, other: 0}, []
    for factor in sympy.Mul.make_args(in_factors(integrand)):
        base, exponent = factor.as_base_exp()
        if base in shifts and exponent.is_Integer:
            shifts[base] += int(exponent)
        elif base == square and exponent.is_Integer:
            power -= int(exponent)
        else:
            rest.append(factor)
    if not all(each.is_polynomial(one, other) for each in rest):
        raise NotRationalError
    for (m, n), coefficient in sympy.Poly(sympy.Mul(*rest), one, other).terms():
        if coefficient != 0:
            yield coefficient, m + shifts[one], n + shifts[other], power


def static_integral(integrand: Any, r: Any, radius: Any) -> Any:
    """Return the integral over r > radius of a sum of powers. A symbolic dimension is large."""
    total = []
    for term in sympy.Add.make_args(sympy.expand(integrand, power_exp=False)):
        coefficient, rest = term.as_independent(r, as_Add=False)
        powers = [each.as_base_exp() for each in sympy.Mul.make_args(rest) if each != 1]
        if any(base != r for base, _ in powers):
            raise NotRationalError
        exponent = sympy.expand(1 + sum(each for _, each in powers))
        large = sympy.Poly(exponent, *exponent.free_symbols or [r]).LC()
        if term != 0 and not large.is_negative:
            raise LovelockError(_DIVERGES)
        total.append(-coefficient * radius**exponent / exponent if term != 0 else term)
    return sympy.Add(*total)


def one_spin_integral(integrand: Any, r: Any, y: Any, radius: Any, spin: Any) -> Any:
    """Return the integral over r > radius and 0 < y < spin, where ρ² = r² + y².

    A term is homogeneous, of some degree s - 2. By Euler's and Stokes's theorems, its integral is
    that of (r dy - y dr)/s times the term along the edge of the strip.
    """
    ratio = spin / radius

    @cache
    def along_edge(j: int, p: int) -> Any:
        """The integral of t^j/(1 + t²)^p from 0 to the ratio."""
        if p <= 0:
            return sum(
                sympy.binomial(-p, i) * ratio ** (j + 2 * i + 1) / (j + 2 * i + 1)
                for i in range(1 - p)
            )
        if j > 1:
            return along_edge(j - 2, p - 1) - along_edge(j - 2, p)
        if p == 1:
            return sympy.log(1 + ratio**2) / 2 if j else sympy.atan(ratio)
        if j:
            return (1 - (1 + ratio**2) ** (1 - p)) / (2 * p - 2)
        rest = (2 * p - 3) * along_edge(0, p - 1)
        return (ratio * (1 + ratio**2) ** (1 - p) + rest) / (2 * p - 2)

    total = []
    for coefficient, m, n, p in _terms(integrand, r**2 + y**2, r, y):
        degree = m + n - 2 * p + 2
        if m - 2 * p >= -1:
            raise LovelockError(_DIVERGES)
        if not degree or n < 0:
            raise NotRationalError
        edges = spin**degree * along_edge(n - degree, p) - radius**degree * along_edge(n, p)
        total.append(coefficient * edges / degree)
    return sympy.Add(*total)


def two_spin_integral(
    integrand: Any, square: Any, v: Any, radius: Any, ends: tuple[Any, Any]
) -> Any:
    """Return the integral over ρ² > radius² + v and between two values of v, in ρ² and v."""
    inner = sympy.Dummy()
    outer = []
    for coefficient, m, n, _ in _terms(integrand, None, square, v):
        if m >= -1:
            raise LovelockError(_DIVERGES)
        outer.append(-coefficient * inner ** (m + 1) / (m + 1) * (inner - radius**2) ** n)
    low, high = (radius**2 + each for each in ends)
    total = []
    for term in sympy.Add.make_args(sympy.expand(sympy.Add(*outer))):
        coefficient, power = term.as_coeff_exponent(inner)
        if power == -1:
            total.append(coefficient * sympy.log(high / low))
        else:
            total.append(coefficient * (high ** (power + 1) - low ** (power + 1)) / (power + 1))
    return sympy.Add(*total)
