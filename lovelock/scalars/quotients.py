"""Add and cancel quotients of polynomials by the factors of their denominators.

SymPy cancels by a greatest common divisor, which is very slow in many variables. The denominators
of one computation are products of a few factors, so trying to divide by each is enough.
"""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from heapq import heapify, heappop, heappush
from math import gcd, lcm, prod
from operator import sub
from typing import Any

import sympy
from sympy.polys.fields import FracField

_MOST_VARIABLES_TO_FACTOR = 14


@lru_cache(maxsize=256)
def field_in(variables: tuple[Any, ...]) -> Any:
    """The rational functions in these variables."""
    return FracField(variables, sympy.ZZ)


def _variables(polynomial: Any) -> list[Any]:
    degrees = zip(polynomial.ring.symbols, polynomial.degrees(), strict=True)
    return [variable for variable, degree in degrees if degree > 0]


def factor_list(polynomial: Any) -> tuple[int, list[tuple[Any, int]]]:
    """A number and primitive factors with a positive leading coefficient."""
    ring, used = polynomial.ring, _variables(polynomial)
    if not used:
        return int(polynomial.coeff(1)), []
    if len(used) > _MOST_VARIABLES_TO_FACTOR or polynomial.is_linear:
        number = polynomial.content() * (1 if polynomial.LC > 0 else -1)
        return int(number), [(polynomial.quo_ground(number), 1)]
    # Factoring is dense in the variables, so leave out those that do not occur.
    number, factors = polynomial.set_ring(field_in(tuple(used)).ring).factor_list()
    return int(number), [(factor.set_ring(ring), power) for factor, power in factors]


def _divided(top: Any, factor: Any) -> Any:
    """The exact quotient, or ``None`` as soon as it is plain that there is none.

    SymPy's division works out the whole remainder, and searches all terms at every step.
    """
    # With negated exponents, the heap hands out the leading term.
    left = {tuple([-e for e in exponents]): number for exponents, number in top.items()}
    (lead, divisor), *others = sorted((tuple([-e for e in key]), n) for key, n in factor.items())
    heap, quotient = list(left), {}
    heapify(heap)
    while heap:
        exponents = heappop(heap)
        if number := left.pop(exponents):
            step = tuple(map(sub, lead, exponents))
            multiple, rest = divmod(number, divisor)
            if rest or min(step) < 0:
                return None
            quotient[step] = multiple
            for other, weight in others:
                key = tuple(map(sub, other, step))
                if key not in left:
                    heappush(heap, key)
                left[key] = left.get(key, 0) - multiple * weight
    return top.new(quotient)


class Quotients:
    """Arithmetic in one field, which remembers the factors that it has met."""

    def __init__(self, field: Any) -> None:
        self.field = field
        self._factors: list[Any] = []
        self._split: dict[Any, tuple[int, Counter[Any]]] = {}

    def _factored(self, bottom: Any) -> tuple[int, Counter[Any]]:
        if bottom not in self._split:
            powers: Counter[Any] = Counter()
            left = bottom
            for factor in self._factors:
                while (smaller := _divided(left, factor)) is not None:
                    left = smaller
                    powers[factor] += 1
            number, new = factor_list(left)
            self._factors = self._factors + [factor for factor, _ in new]
            self._split[bottom] = number, powers + Counter(dict(new))
        return self._split[bottom]

    def _product(self, number: int, powers: Counter[Any]) -> Any:
        return prod((f**n for f, n in powers.items() if n), start=self.field.ring(number))

    def common_denominator(self, bottoms: Iterable[Any]) -> tuple[Any, dict[Any, Any]]:
        """The least common multiple, and what each denominator lacks of it."""
        split = {bottom: self._factored(bottom) for bottom in bottoms}
        number, powers = lcm(*(n for n, _ in split.values())), Counter[Any]()
        for _, each in split.values():
            powers |= each
        common = self._product(number, powers)
        self._split[common] = number, powers
        return common, {b: self._product(number // n, powers - p) for b, (n, p) in split.items()}

    def total(self, values: Iterable[Any]) -> Any:
        """A sum in lowest terms. The values need not be in theirs."""
        tops: dict[Any, Any] = {}
        for value in values:
            tops[value.denom] = tops.get(value.denom, 0) + value.numer
        common, lacking = self.common_denominator(bottom for bottom, top in tops.items() if top)
        top = sum(
            (tops[bottom] * factor for bottom, factor in lacking.items()), self.field.ring.zero
        )
        if not top:
            return self.field.zero
        number, powers = self._factored(common)
        powers, shared = powers.copy(), gcd(number, int(top.content()))
        for factor in powers:
            while powers[factor] and (smaller := _divided(top, factor)) is not None:
                top = smaller
                powers[factor] -= 1
        # A factor in too many variables was not split, and may share a part with the numerator.
        is_prime = all(len(_variables(factor)) <= _MOST_VARIABLES_TO_FACTOR for factor in powers)
        new = self.field.raw_new if is_prime else self.field.new
        return new(top.quo_ground(shared), self._product(number // shared, powers))

    def quotient(self, top: Any, bottom: Any) -> Any:
        """A quotient of polynomials in lowest terms."""
        return self.total([self.field.raw_new(top, bottom)])


def times(one: Any, other: Any) -> Any:
    """A product whose common factors are left for a sum to cancel."""
    return one.raw_new(one.numer * other.numer, one.denom * other.denom)
