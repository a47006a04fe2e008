"""The formulas of a document as polynomials, each read once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from lovelock.algebra.fields import Field
from lovelock.algebra.polynomial import Polynomial
from lovelock.checking.variables import Variables
from lovelock.errors import LovelockError, UnpairedIndices
from lovelock.reading.formulas import with_dimension
from lovelock.reading.papers import measures
from lovelock.reading.papers.definitions import Key, defined_function, keys_in
from lovelock.reading.papers.document import Document
from lovelock.reading.papers.formulas import members_of
from lovelock.reading.papers.scope import PaperScope, Reading
from lovelock.syntax.diagnostics import Code, printable
from lovelock.syntax.statements import Statement


class Sides(NamedTuple):
    """The members of a formula, other than the name that it defines."""

    places: list[int]
    readings: list[Reading]
    #: The fields that nothing declares or defines.
    unknown: frozenset[Field]
    #: The definitions that went into the members.
    used: frozenset[int]

    def difference(self, link: int) -> dict[str, Polynomial]:
        """Return one member minus the next, apart by the integral that each part stands under."""
        left, right = (each.value for each in self.readings[link : link + 2])
        free = [part.free_indices for side in (left, right) for part in side.values() if part]
        if len(set(free)) > 1:
            one, other = (", ".join(each) or "none" for each in (free[0], free[-1]))
            cause = f"the two sides have different free indices: {one} against {other}"
            raise UnpairedIndices(cause)
        return measures.by_domain(measures.difference(left, right))


class Paper:
    """A document that is being checked."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.formulas = document.formulas
        self.definitions = document.usage.definitions
        self.variables = Variables()
        self._sides: dict[int, Sides | LovelockError] = {}

    def where(self, number: int) -> str:
        """Return the place of a formula in words."""
        return printable(self.document.place(self.formulas[number]).described())

    def distance(self, one: int, other: int) -> int:
        """Return the number of displays from one formula to another."""
        return abs(self.formulas[one].display - self.formulas[other].display)

    def defined_side(self, number: int) -> int | None:
        """Return the place of the member that a formula defines, if it defines one."""
        if number in self.definitions.numbers:
            return self.definitions.shaped[number].side
        return 0 if defined_function(self.formulas[number]) else None

    def defined_key(self, number: int) -> Key | None:
        """Return the name and the rank of what a formula defines."""
        return self.definitions.shaped[number].key if number in self.definitions.numbers else None

    def sides(self, number: int) -> Sides:
        """Return the values of a formula's members, or raise why one of them cannot be read."""
        if number not in self._sides:
            try:
                self._sides[number] = self.read(number)
            except LovelockError as error:
                self._sides[number] = error
        found = self._sides[number]
        if isinstance(found, LovelockError):
            raise found
        return found

    def read(
        self,
        number: int,
        edited: Mapping[int, Statement] | None = None,
        unused: Collection[int] = (),
        places: Sequence[int] = (),
    ) -> Sides:
        """Return the members anew, with some formulas edited or some definitions left unused.

        Given some ``places``, only the members there are read.
        """
        fields = self.document.settings.fields
        members = {each: members_of(tokens, fields) for each, tokens in (edited or {}).items()}
        scope = PaperScope(self.document, number, True, members, unused)
        side = self.defined_side(number)
        members_of_formula = range(len(self.formulas[number].members))
        places = list(places) or [each for each in members_of_formula if each != side]
        readings = [_sure(scope.member(place), scope) for place in places]
        if number in self.definitions.numbers and readings:
            scope.check_indices(readings[0])
        return Sides(places, readings, frozenset(scope.unknown), frozenset(scope.used))

    def member(
        self, number: int, place: int, unused: Collection[int] = (), is_cautious: bool = True
    ) -> Sides:
        """Return one member alone, whether or not the others can be read."""
        scope = PaperScope(self.document, number, is_cautious, unused=unused)
        reading = _sure(scope.member(place), scope)
        return Sides([place], [reading], frozenset(scope.unknown), frozenset(scope.used))

    @cached_property
    def _keys(self) -> list[set[Key]]:
        return [{key for tree in each.trees for key in keys_in(tree)} for each in self.formulas]

    def keys_of(self, number: int) -> set[Key]:
        """Return the name and the rank of everything that stands in a formula."""
        return self._keys[number]

    def names_curvature(self, number: int) -> bool:
        """Whether a formula has one of the letters that the curvature tensors are written with."""
        return any(name in ("R", "G", "C", "W") for name, _ in self.keys_of(number))

    @cached_property
    def _mentions(self) -> dict[str, list[int]]:
        mentions = defaultdict(list)
        for number, keys in enumerate(self._keys):
            for name in {name for name, _ in keys}:
                mentions[name].append(number)
        return mentions

    def mentioning(self, name: str) -> list[int]:
        """Return the formulas in which a name stands."""
        return self._mentions.get(name, [])

    def is_used(self, definition: int) -> bool:
        """Whether a formula goes into some display, by itself or through other definitions."""
        if definition not in self.definitions.shaped:
            return False
        for user in self._possible_users(definition):
            with suppress(LovelockError):
                if not self.formulas[user].is_inline and definition in self.sides(user).used:
                    return True
        return False

    def _possible_users(self, definition: int) -> Iterator[int]:
        pending, seen = [definition], {definition}
        while pending:
            serving = pending.pop(0)
            key = self.definitions.shaped[serving].key
            for user in self.mentioning(key[0]):
                if user not in seen and serving in self.definitions.serving(key, user):
                    seen.add(user)
                    yield user
                    if user in self.definitions.shaped:
                        pending.append(user)


def _sure(reading: Reading, scope: PaperScope) -> Reading:
    """Return a reading that is in no doubt, with the dimension under its usual name."""
    for doubt in reading.doubts:
        if doubt.code is Code.DOUBT:
            raise LovelockError(doubt.message)
    measures.by_domain(reading.value)
    name, shift = scope.settings.dim_name, scope.settings.dim_shift
    if name is None:
        return reading
    value = {
        grade: with_dimension(part, name, shift, scope) for grade, part in reading.value.items()
    }
    return reading._replace(value=value)
