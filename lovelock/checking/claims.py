"""What one equals sign of a document claims."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from lovelock import limits
from lovelock.algebra.polynomial import Polynomial
from lovelock.checking.paper import Paper, Sides
from lovelock.checking.riemann_sign import Signs
from lovelock.checking.summands import Summand, summands_of, with_marks
from lovelock.errors import LovelockError
from lovelock.names import fresh_names
from lovelock.reading.papers import measures
from lovelock.syntax.statements import Statement


@dataclass
class Claim:
    """One member of a formula minus the next, or without a ``link`` the value that it defines.

    The value has the usual sign of the curvature, and its free indices are a, b, ..., all up.
    """

    paper: Paper
    signs: Signs
    number: int
    link: int | None
    #: The definitions that are not put in.
    unused: Collection[int] = ()
    #: Other tokens for the formula.
    statement: Statement | None = None

    @cached_property
    def places(self) -> list[int]:
        """The members that it is about. Of a definition, the last is the most explicit one."""
        count = len(self._statement(self.number).members)
        if self.link is None:
            return [0 if self.paper.definitions.shaped[self.number].side else count - 1]
        side = self.paper.defined_side(self.number)
        return [place for place in range(count) if place != side][self.link : self.link + 2]

    @cached_property
    def sides(self) -> Sides:
        """The values of those members."""
        if self.statement is None and not self.unused:
            with suppress(LovelockError):
                whole = self.paper.sides(self.number)
                if whole.places == self.places:
                    return whole
        return self._read({} if self.statement is None else {self.number: self.statement})

    def _read(self, edited: Mapping[int, Statement]) -> Sides:
        return self.paper.read(self.number, edited, self.unused, self.places)

    def _statement(self, number: int) -> Statement:
        return self.paper.formulas[number].statement

    def _written(self, sides: Sides) -> Polynomial:
        if self.link is None:
            parts = measures.by_domain(sides.readings[0].value)
        else:
            parts = sides.difference(0)
        if set(parts) - {measures.OUTSIDE}:
            raise LovelockError("this is an equation of integrals")
        return parts.get(measures.OUTSIDE, Polynomial())

    @cached_property
    def own_indices(self) -> Mapping[str, str]:
        """The index of the document for each free index of the value."""
        return dict(zip(fresh_names(), self._written(self.sides).free_indices, strict=False))

    def _standard(self, sides: Sides) -> Polynomial:
        value = self.signs.applied(self._written(sides))
        return value.reindex({own: name for name, own in self.own_indices.items()})

    @cached_property
    def value(self) -> Polynomial:
        """What is claimed to vanish, or what is defined."""
        return self._standard(self.sides)

    @cached_property
    def marked(self) -> tuple[Polynomial, list[Summand]]:
        """The value with a mark on each written term, also on those of the tensors that it uses."""
        if self.statement is not None:
            return self.value, []
        members = {self.number: self.places}
        for number in sorted(self.sides.used):
            definition = self.paper.definitions.shaped[number]
            if definition.key[1]:
                members[number] = [1 - definition.side]
        for chosen in (members, {self.number: self.places}):
            with suppress(LovelockError):
                return self._with_marks(chosen)
        return self.value, []

    def _with_marks(self, members: Mapping[int, list[int]]) -> tuple[Polynomial, list[Summand]]:
        edited, summands = {}, []
        for number, places in members.items():
            statement = self._statement(number)
            own = [each for each in summands_of(number, statement, places) if each.is_linear]
            edited[number] = with_marks(statement, own)
            summands += own
        limits.at_most(len(summands), limits.MARKED_TERMS, "the number of terms")
        return self._standard(self._read(edited)), summands

    def without(self, definitions: Collection[int]) -> Claim:
        """Return the same claim, in which the names of some definitions are arbitrary fields."""
        return replace(self, unused=definitions) if definitions else self

    def text(self, expr: object) -> str:
        """Return a part of the value as the document would have it."""
        polynomial = self.signs.applied(self.paper.variables.polynomial(expr))
        return repr(polynomial.reindex(self.own_indices) if polynomial.free_indices else polynomial)
