"""The formulas of a document, each read with the definitions that the others give."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from lovelock import limits
from lovelock.algebra.fields import Field
from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import LovelockError, ParseError
from lovelock.formats.documents.definitions import Definitions
from lovelock.formats.documents.displays import displays, markdown_as_latex
from lovelock.formats.documents.macros import REFUSED, expanded
from lovelock.formats.documents.member import Member, Reading, plain_cause
from lovelock.formats.documents.splitting import formulas
from lovelock.formats.documents.symbols import index_letters
from lovelock.formats.documents.usage import Usage, tidied
from lovelock.formats.formula.reader import read_formula
from lovelock.reading.settings import Settings


class Document:
    """``formulas`` holds those of the displays, and those definitions that stand in the text."""

    def __init__(
        self, text: str, folder: Path | None, is_markdown: bool, settings: Settings
    ) -> None:
        limits.at_most(len(text), limits.DOCUMENT_CHARACTERS, "the length of the document")
        source = expanded(markdown_as_latex(text) if is_markdown else text, folder)
        self.settings, self.source = settings, source
        found = [
            f for n, each in enumerate(displays(source.text)) for f in formulas(source, each, n)
        ]
        limits.at_most(len(found), limits.DOCUMENT_FORMULAS, "the number of formulas")
        if all(formula.is_inline for formula in found):
            found = [formula._replace(is_inline=False) for formula in found]
        self.formulas = [f._replace(members=list(map(tidied, f.members))) for f in found]
        self.letters = [index_letters(" ".join(formula.members)) for formula in self.formulas]
        self.usage = Usage(self.formulas, self.letters)
        self.definitions = Definitions(
            self.formulas,
            self.letters,
            self.usage.scalars | settings.fields.keys(),
            self.usage.called,
        )
        self._readings: dict[tuple[int, int], Reading | LovelockError | None] = {}
        self._depth = 0
        #: A name for each functional derivative of an action with unknown parts.
        self.varied: dict[tuple[Polynomial, str], str] = {}

    def refusals(self) -> Iterator[tuple[int, str]]:
        """The position and the cause of each macro or file that was refused."""
        for match in re.finditer(f"{REFUSED}([^{REFUSED}]*){REFUSED}", self.source.text):
            yield match.start(), match[1]

    def reading(self, number: int, member: int) -> Reading:
        """One member of one formula."""
        if (number, member) not in self._readings:
            limits.at_most(self._depth, limits.NESTING // 2, "the depth of definitions")
            self._readings[number, member] = None
            self._depth += 1
            try:
                text = self.formulas[number].members[member]
                self._readings[number, member] = Member(self, number).read(text)
            except LovelockError as error:
                self._readings[number, member] = type(error)(plain_cause(str(error)))
            self._depth -= 1
        found = self._readings[number, member]
        if not isinstance(found, Reading):
            raise found or ParseError("its definitions refer back to it")
        return found

    def definition(self, number: int) -> tuple[tuple[str, ...], Reading]:
        """The indices on the name that a formula defines, and what that stands for."""
        symbol, member = self.definitions.names[number]
        reading = self.reading(number, 1 if member == 0 else 0)
        name, slots = Field("name", symbol.rank), tuple[str, ...]()
        if symbol.rank:
            pattern, _ = read_formula(r"\mathrm{name}" + symbol.indices, Settings({"name": name}))
            slots = pattern[0]._written()[0][1]
        if reading.value and set(slots) != set(reading.value.free_indices):
            mine, theirs = (
                ", ".join(each) or "none" for each in (slots, reading.value.free_indices)
            )
            raise ParseError(f"the two sides have different free indices: {mine} against {theirs}")
        return slots, reading
