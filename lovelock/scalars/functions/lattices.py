"""Find the linear relations among angles, exponents and logarithms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

import sympy
from flint import fmpq, fmpq_mat

from lovelock.scalars import rational_functions

Vector = Mapping[Any, Any]
Combination = dict[int, Fraction]

_LARGEST_PRIME_SOUGHT = 1000


def as_vectors(expressions: Sequence[Any]) -> list[Vector]:
    """The coefficients of the numerators over one denominator."""
    field = rational_functions.field_of(expressions)
    values, bottom = [rational_functions.element(field, x) for x in expressions], field.one.top
    for value in values:
        bottom = bottom * (value.bottom / value.bottom.gcd(bottom))
    return [(value.top * (bottom / value.bottom)).to_dict() for value in values]


def as_factors(expressions: Sequence[Any]) -> list[tuple[int, Vector]]:
    """The sign of each expression, and the exponents of its primes and irreducible factors."""
    field, found = rational_functions.field_of(expressions), list[tuple[int, Vector]]()
    for expr in expressions:
        value, sign, exponents = rational_functions.element(field, expr), 1, dict[str, int]()
        for part, side in ((value.top, 1), (value.bottom, -1)):
            content, factors = part.factor()
            sign *= 1 if content > 0 else -1
            primes = sympy.factorint(abs(int(content)), limit=_LARGEST_PRIME_SOUGHT)
            exponents |= {str(base): side * int(n) for base, n in [*primes.items(), *factors]}
        found.append((sign, exponents))
    return found


def combinations(vectors: Sequence[Vector]) -> list[Combination]:
    """Each vector by those that are independent of the ones before them."""
    keys = list({key: None for vector in vectors for key in vector})
    entries = [fmpq(vector.get(key, 0)) for key in keys for vector in vectors]
    reduced, rank = fmpq_mat(len(keys), len(vectors), entries).rref()
    rows = reduced.tolist()[:rank]
    pivots = [next(place for place, entry in enumerate(row) if entry) for row in rows]
    return [
        {
            pivot: Fraction(int(row[place].p), int(row[place].q))
            for pivot, row in zip(pivots, rows, strict=True)
            if row[place]
        }
        for place in range(len(vectors))
    ]


class Lattice(NamedTuple):
    """Some of the vectors, each divided by a number, of which all are whole multiples."""

    divisors: dict[int, int]
    multiples: list[dict[int, int]]


def lattice(expressions: Sequence[Any], largest: int) -> Lattice:
    """A basis for some expressions. One that needs a multiple past ``largest`` stays apart."""
    divisors, found = dict[int, int](), combinations(as_vectors(expressions))
    for place, combination in enumerate(found):
        finer = {p: lcm(divisors.get(p, 1), q.denominator) for p, q in combination.items()}
        if any(max(abs(q), Fraction(1)) * finer[p] > largest for p, q in combination.items()):
            found[place], finer = {place: Fraction(1)}, {place: 1}
        divisors |= finer
    return Lattice(divisors, [{p: int(q * divisors[p]) for p, q in each.items()} for each in found])
