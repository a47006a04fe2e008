"""The line elements of a document, with their functions left unknown."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sympy.core.function import AppliedUndef

from lovelock.checking.context import Context
from lovelock.errors import LovelockError
from lovelock.geometry.metric import Metric, metric_of
from lovelock.geometry.reading.line_elements import Reading
from lovelock.geometry.reading.papers import is_line_element, quadratic_forms, read_member
from lovelock.reading.papers.definitions import FAR
from lovelock.syntax import lexicon
from lovelock.syntax.tokens import LETTER_KINDS, Token

TIMES = ("t", "tau", "eta")
#: An equation is tried on so many of the line elements before it.
_MOST_ELEMENTS = 4
_NO_FUNCTIONS = ("d", "e", "c", "G")


@dataclass(eq=False)
class Element:
    """One way in which the formula ``number`` writes a metric."""

    number: int
    reading: Reading

    @cached_property
    def metric(self) -> Metric:
        """The metric, without any field."""
        return metric_of(self.reading)

    @cached_property
    def functions(self) -> dict[str, Any]:
        """The unknown functions by their names."""
        found = self.reading.matrix.atoms(AppliedUndef)
        return {each.name: each for each in sorted(found, key=str)}

    @cached_property
    def variables(self) -> tuple[Any, ...]:
        """The coordinates on which the unknown functions depend."""
        used = set().union(*(each.free_symbols for each in self.functions.values()))
        return tuple(each for each in self.reading.coordinates if each in used)

    @cached_property
    def size(self) -> int:
        """A measure of the work that the curvature takes."""
        entries = len(self.reading.matrix.todok())
        arguments = sum(len(function.args) for function in self.functions.values())
        return entries * max(1, arguments - 1) ** 2

    @cached_property
    def time(self) -> int | None:
        """The place of the time among the coordinates, if the metric is diagonal."""
        places = [
            place for place, each in enumerate(self.reading.coordinates) if each.name in TIMES
        ]
        return places[0] if len(places) == 1 and self.reading.matrix.is_diagonal() else None

    @property
    def time_coordinate(self) -> Any:
        """The time of a diagonal metric, in which matter can be at rest."""
        if self.time is None:
            raise LovelockError("nothing is at rest on this line element")
        return self.reading.coordinates[self.time]

    @cached_property
    def is_mostly_minus(self) -> bool:
        """Whether the signature is (+ - - -), as the last direction of space shows."""
        coordinates = self.reading.coordinates
        places = [place for place, each in enumerate(coordinates) if each.name not in TIMES]
        return bool(
            places and self.reading.matrix[places[-1], places[-1]].could_extract_minus_sign()
        )

    @cached_property
    def flipped(self) -> Element:
        """The same line element with the other signature."""
        fibres = tuple(each._replace(warp=-each.warp) for each in self.reading.fibres)
        return Element(
            self.number, self.reading._replace(matrix=-self.reading.matrix, fibres=fibres)
        )


class Elements:
    """Reads each line element when it is first needed."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._paper = context.paper
        document = self._paper.document
        #: The formulas that are line elements.
        self.numbers = [
            number for number in range(len(document.formulas)) if is_line_element(document, number)
        ]
        self._general: dict[int, list[Element]] = {}

    def as_defined(self, number: int, tokens: list[Token]) -> Element:
        """Return one member of a line element, with all definitions that serve it put in."""
        self._context.budget.charge(len(tokens) // 4)
        return Element(number, read_member(self._paper.document, number, tokens))

    def before(self, user: int) -> Iterator[Element]:
        """Yield the line elements with unknown functions before a formula, the nearest first."""
        earlier = [number for number in self.numbers if number < user]
        for number in earlier[::-1][:_MOST_ELEMENTS]:
            if number not in self._general:
                self._general[number] = list(self._with_unknown_functions(number))
            yield from self._general[number]

    def _with_unknown_functions(self, number: int) -> Iterator[Element]:
        for tokens in quadratic_forms(self._paper.formulas[number].statement):
            with suppress(LovelockError):
                coordinates = [
                    each.name for each in self.as_defined(number, tokens).reading.coordinates
                ]
                unknown = self._functions_in(number, tokens, coordinates)
                reading = read_member(self._paper.document, number, tokens, unknown=unknown)
                element = Element(number, reading)
                if element.functions:
                    yield element

    def _functions_in(
        self, number: int, tokens: list[Token], coordinates: list[str]
    ) -> dict[str, str]:
        """Return the variable of each letter that the formulas nearby show to be a function."""
        own = _shown_variables(tokens, coordinates)
        nearby: dict[str, set[str]] = defaultdict(set)
        for other, formula in enumerate(self._paper.formulas):
            if (
                -1 <= formula.display - self._paper.formulas[number].display <= FAR
                and other != number
            ):
                for name, variables in _shown_variables(
                    formula.statement.tokens, coordinates
                ).items():
                    nearby[name] |= variables
        letters = [
            token.text
            for token, before, after in zip(
                tokens, [tokens[0], *tokens], [*tokens[1:], tokens[0]], strict=False
            )
            if token.kind in LETTER_KINDS and after.text != "_" and before.text != "d"
        ]
        found = {}
        for name in letters:
            variables = own.get(name) or nearby[name]
            if (
                len(variables) == 1
                and "" not in variables
                and name not in (*coordinates, *_NO_FUNCTIONS)
            ):
                (found[name],) = variables
        return found


def _shown_variables(tokens: list[Token], coordinates: list[str]) -> dict[str, set[str]]:
    """Return the coordinates that each letter depends on, by f(r), f' and ȧ. Several give ""."""
    time = next((name for name in coordinates if name in TIMES), None)
    texts = [token.text for token in tokens if token.text not in ("{", "}")] + [""] * 6
    found: dict[str, set[str]] = defaultdict(set)
    for place, name in enumerate(texts[:-6]):
        after = texts[place + 1 : place + 7]
        if after[0] == "^" and after[1].isdecimal():
            after = after[2:]
        if after[0] == "(" and after[1] in coordinates and after[2] in (")", ","):
            found[name].add(after[1] if after[2] == ")" else "")
        elif after[0] == "'" and "r" in coordinates and name != "a":
            found[name].add("r")
        elif name in lexicon.DOTS_ABOVE and time is not None:
            found[after[0]].add(time)
    return found
