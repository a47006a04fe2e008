"""Quotients of FLINT's polynomials, which has no such type of its own."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from operator import add
from typing import Any

import sympy
from flint import fmpz_mpoly_ctx

from lovelock.errors import LovelockError


class Quotient:
    """A rational function in lowest terms, whose denominator has a positive leading term."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: Any, bottom: Any, *, is_lowest: bool = False) -> None:
        if not bottom:
            raise LovelockError("division by zero")
        if not is_lowest and not (common := top.gcd(bottom)).is_one():
            top, bottom = top / common, bottom / common
        self.top, self.bottom = (
            (top, bottom) if bottom.leading_coefficient() > 0 else (-top, -bottom)
        )

    def __add__(self, other: Quotient | int) -> Quotient:
        if isinstance(other, int):
            return Quotient(self.top + other * self.bottom, self.bottom, is_lowest=True)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        # Only a factor that both denominators have can cancel.
        part = Quotient(self.top * theirs + other.top * mine, common)
        return Quotient(part.top, part.bottom * mine * theirs, is_lowest=True) if part else part

    __radd__ = __add__

    def __neg__(self) -> Quotient:
        return Quotient(-self.top, self.bottom, is_lowest=True)

    def __mul__(self, other: Quotient) -> Quotient:
        one, two = Quotient(self.top, other.bottom), Quotient(other.top, self.bottom)
        return Quotient(one.top * two.top, one.bottom * two.bottom, is_lowest=True)

    def __pow__(self, exponent: int) -> Quotient:
        top, bottom = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
        return Quotient(top ** abs(exponent), bottom ** abs(exponent), is_lowest=True)

    def __bool__(self) -> bool:
        return bool(self.top)

    def __len__(self) -> int:
        """The terms of the longer of the two polynomials."""
        return max(len(self.top), len(self.bottom))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quotient) and (self.top, self.bottom) == (other.top, other.bottom)

    def __hash__(self) -> int:
        return hash((len(self.top), self.top.degrees(), self.bottom.degrees()))

    def degrees(self) -> list[int]:
        """The highest power of each variable, above or below."""
        return [
            int(max(pair)) for pair in zip(self.top.degrees(), self.bottom.degrees(), strict=True)
        ]


class RationalField:
    """The rational functions of some SymPy expressions, which count as independent variables."""

    def __init__(self, variables: Iterable[Any]) -> None:
        self.variables = tuple(variables)
        self.ring: Any = fmpz_mpoly_ctx.get(("x", len(self.variables)), "lex")
        self._places = {variable: place for place, variable in enumerate(self.variables)}
        self.zero, self.one = self.number(0), self.number(1)

    def number(self, top: int, bottom: int = 1) -> Quotient:
        """A fraction."""
        return Quotient(self.ring.constant(top), self.ring.constant(bottom))

    def variable(self, variable: Any) -> Quotient:
        """One of the variables."""
        return Quotient(self.ring.gen(self._places[variable]), self.one.top, is_lowest=True)

    def total(self, values: Iterable[Quotient]) -> Quotient:
        """A sum, with the terms over each denominator added first."""
        groups: list[list[Any]] = []
        for value in filter(None, values):
            group = next((group for group in groups if group[1] == value.bottom), None)
            if group is None:
                groups.append([value.top, value.bottom])
            else:
                group[0] = group[0] + value.top
        return reduce(add, (Quotient(*group) for group in groups), self.zero)

    def expression(self, polynomial: Any) -> Any:
        """One of FLINT's polynomials as a SymPy expression."""
        return sympy.Add(
            *(
                sympy.Mul(
                    int(number),
                    *(v ** int(e) for v, e in zip(self.variables, powers, strict=True) if e),
                )
                for powers, number in polynomial.terms()
            )
        )
