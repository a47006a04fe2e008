"""Write a result in a symbolic dimension as a paper would: (D - 2) (D - 3) (k - f) r^(D - 4)."""

from collections import defaultdict
from functools import lru_cache
from typing import Any

import sympy

from lovelock.scalars.coefficients import normal, sympy_value
from lovelock.scalars.functions.forms import in_factors
from lovelock.scalars.rational_functions import is_arithmetic, is_rational_in_symbols


def joined_powers(value: Any) -> Any:
    """Return a product in which r^D/r^2 has become r^(D - 2)."""
    exponents: dict[Any, Any] = defaultdict(int)
    for factor in sympy.Mul.make_args(value):
        base, exponent = factor.as_base_exp() if factor.is_Pow else (factor, 1)
        exponents[base] += exponent
    return sympy.Mul(*(base**exponent for base, exponent in exponents.items()))


def by_dimension(value: Any, dimension: frozenset[Any]) -> Any:
    """Return an expression whose sums are collected by their factors in the ``dimension``."""
    if not is_arithmetic(value) or not value.has(*dimension) or _is_of(value, dimension):
        return value
    parts = [by_dimension(each, dimension) for each in value.args]
    if value.is_Add:
        return _collected(parts, dimension)
    own, others = split_by_dimension(joined_powers(value.func(*parts)), dimension)
    return sympy.Mul(*_number_and_factors(own), others)


def _is_of(factor: Any, dimension: frozenset[Any]) -> bool:
    return factor.free_symbols <= dimension and is_rational_in_symbols(factor)


def split_by_dimension(product: Any, dimension: frozenset[Any]) -> tuple[Any, Any]:
    """Return the factors of a product that are rational in the dimension alone, and the others."""
    own, others = sympy.sift(
        sympy.Mul.make_args(product), lambda factor: _is_of(factor, dimension), binary=True
    )
    return sympy.Mul(*own), sympy.Mul(*others)


@lru_cache(maxsize=4096)
def _number_and_factors(coefficient: Any) -> tuple[Any, Any]:
    """Return 6 - 2 D as -2 and D - 3, so that its multiples share their factors."""
    number, factors = sympy_value(normal(coefficient)).as_content_primitive()
    is_turned = factors.could_extract_minus_sign()
    return (-number, -factors) if is_turned else (number, factors)


def _collected(terms: list[Any], dimension: frozenset[Any]) -> Any:
    coefficients = defaultdict(list)
    for term in terms:
        own, others = split_by_dimension(term, dimension)
        coefficients[others].append(own)
    groups = defaultdict(list)
    for others, summands in coefficients.items():
        number, factors = _number_and_factors(sympy.Add(*summands))
        groups[factors].append(number * others)
    result = []
    for factors, summands in groups.items():
        common = sympy.Add(*summands)
        if factors != 1 and common.is_Add:
            common = in_factors(common)
        result.append(joined_powers(sympy.Mul(factors, *sympy.Mul.make_args(common))))
    return sympy.Add(*result)
