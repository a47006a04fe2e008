"""Linear combinations of canonical forms: what the normal forms compute with."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from lovelock import limits
from lovelock.algebra.canonical import Key, canonical
from lovelock.algebra.heads import Factors
from lovelock.algebra.like_terms import reduced_products
from lovelock.algebra.polynomial import Polynomial, restored
from lovelock.algebra.presentation import readable_factors, simplicity_key
from lovelock.algebra.term import Term
from lovelock.scalars import coefficients
from lovelock.scalars.coefficients import Coefficient, Rational

#: A coefficient, as the rational weight of each symbolic part (1 for the plain number). Parts are
#: added up only at the end, because SymPy's arithmetic costs a thousand times Python's.
Weights = dict[Coefficient, Rational]


def split(value: Coefficient) -> tuple[Rational, Coefficient]:
    """A coefficient as a number times a symbolic part."""
    if coefficients.is_rational(value):
        return value, 1
    number, part = value.as_coeff_Mul(rational=True)
    return coefficients.normal(Fraction(number.p, number.q)), 1 if part == 1 else part


class Combination:
    """A sum of canonical forms under all slot symmetries."""

    def __init__(self) -> None:
        self._weights: dict[Key, Weights] = {}

    @classmethod
    def of(cls, polynomial: Polynomial) -> Combination:
        """The terms of a polynomial."""
        limits.at_most(len(polynomial), limits.TERMS, "the number of terms")
        result = cls()
        for term in polynomial:
            sign, key = canonical(term._written())
            result.add(key, {1: sign}, term.coefficient)
        return result

    def add(self, key: Key, weights: Weights, scale: Coefficient = 1) -> None:
        """Add a multiple of a canonical form."""
        number, symbolic = split(scale)
        mine = self._weights.setdefault(key, {})
        for part, weight in weights.items():
            if symbolic != 1:
                more, part = split(part * symbolic)
                weight *= more
            mine[part] = mine.get(part, 0) + weight * number
        limits.at_most(len(self._weights), limits.TERMS, "the number of terms on the way")

    def add_product(self, factors: Factors, weights: Weights, scale: Coefficient = 1) -> None:
        """Add a multiple of any product."""
        for value, reduced in reduced_products(scale, factors):
            sign, key = canonical(reduced)
            if sign:
                self.add(key, weights, value if sign > 0 else -value)

    def items(self) -> Iterator[tuple[Key, Weights]]:
        """The forms whose weights have not cancelled."""
        for key, weights in self._weights.items():
            if left := {part: weight for part, weight in weights.items() if weight}:
                yield key, left

    def values(self) -> dict[Key, Coefficient]:
        """The nonzero coefficient of each form."""
        sums = {
            key: coefficients.total(weight * part for part, weight in weights.items())
            for key, weights in self.items()
        }
        return {key: value for key, value in sums.items() if value != 0}

    def added_up(self, dim: int | None = None) -> Combination:
        """The same sum with each coefficient added up, and with a value for D if given."""
        result = Combination()
        for key, value in self.values().items():
            if dim is not None:
                value = coefficients.substituted(value, {"D": dim})
            result.add(key, {1: 1}, value)
        return result

    def polynomial(self) -> Polynomial:
        """The sum in print: equal sums give the same terms in the same order."""
        values, terms = self.values(), []
        for key in sorted(values, key=simplicity_key):
            sign, factors = readable_factors(key)
            terms.append(Term(coefficients.normal(sign * values[key]), factors))
        return restored(tuple(terms))
