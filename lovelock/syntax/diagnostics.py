"""What the reader has to say about a text, and where in the user's files that is."""

from __future__ import annotations

import re
from bisect import bisect_right
from enum import Enum, auto
from typing import NamedTuple

from lovelock.errors import LimitError, LovelockError, ParseError, UnpairedIndices

_MOST_DOUBTS = 10
_EXCERPT = 40


class Code(Enum):
    """The kind of a refusal or of a doubt. Code asks for this, and never looks at a message."""

    #: The text is no formula, or its parts do not fit together.
    MALFORMED = auto()
    #: The text is mathematics that the package does not do.
    UNSUPPORTED = auto()
    LIMIT = auto()
    #: The free indices of two terms differ, or an index stands too often.
    INDICES = auto()
    #: A reading is kept, but another one may have been meant.
    DOUBT = auto()
    #: The role of a name was taken from other formulas of its document, or left open by them.
    ROLE = auto()
    #: A coupling may be the dimension.
    DIMENSION_NAME = auto()


class Diagnostic(NamedTuple):
    """A message about the token that starts at a position of the :class:`Sources`."""

    code: Code
    position: int
    message: str


class Unreadable(ParseError):
    """A refusal on its way out of the reader. :meth:`Sources.error` gives it its final form."""

    def __init__(self, position: int, message: str, code: Code = Code.MALFORMED) -> None:
        super().__init__(message)
        self.diagnostic = Diagnostic(code, position, message)


def located(error: LovelockError, position: int) -> Unreadable:
    """Return the error with a position. An error that has one already keeps it."""
    if isinstance(error, Unreadable):
        return error
    if isinstance(error, UnpairedIndices):
        return Unreadable(position, str(error), Code.INDICES)
    code = Code.LIMIT if isinstance(error, LimitError) else Code.MALFORMED
    return Unreadable(position, str(error), code)


class Doubts:
    """Collects the places whose reading is possible, but may not be what was meant."""

    def __init__(self) -> None:
        self._found: list[Diagnostic] = []

    def add(self, position: int, message: str, code: Code = Code.DOUBT) -> None:
        """Note a doubt, unless its place or its message has been noted."""
        if len(self._found) >= _MOST_DOUBTS:
            return
        if all(position != old.position and message != old.message for old in self._found):
            self._found.append(Diagnostic(code, position, message))

    def listed(self) -> list[Diagnostic]:
        """Return the doubts in the order of the text."""
        return sorted(self._found, key=lambda doubt: doubt.position)


class Place(NamedTuple):
    """A line and a column, and their file if that is an included one."""

    line: int
    column: int
    file: str

    def described(self, with_column: bool = False) -> str:
        """Return the place as a message names it."""
        shown = f"line {self.line}"
        if with_column:
            shown += f", column {self.column}"
        return f"{self.file}, {shown}" if self.file else shown


class Sources:
    """A text and the files that it includes. One integer is a position in any of them."""

    def __init__(self, with_columns: bool) -> None:
        self._with_columns = with_columns
        self._texts: list[tuple[str, str]] = []
        self._offsets: list[int] = []
        self._line_starts: dict[int, list[int]] = {}
        self.size = 0

    def add(self, text: str, name: str = "") -> int:
        """Take in a text, and return the position of its first character."""
        self._texts.append((text, name))
        self._offsets.append(self.size)
        self.size += len(text) + 1
        return self._offsets[-1]

    def _local(self, position: int) -> tuple[int, int]:
        number = bisect_right(self._offsets, position) - 1
        return number, position - self._offsets[number]

    def place(self, position: int) -> Place:
        """Return the line, the column and the file of a position."""
        number, local = self._local(position)
        text, name = self._texts[number]
        if number not in self._line_starts:
            self._line_starts[number] = [0, *(end.end() for end in re.finditer("\n", text))]
        starts = self._line_starts[number]
        line = bisect_right(starts, local)
        return Place(line, local - starts[line - 1] + 1, name)

    def described(self, diagnostic: Diagnostic) -> str:
        """Return the place and the message in one line."""
        place = self.place(diagnostic.position).described(self._with_columns)
        return f"{place}: {printable(diagnostic.message)}"

    def error(self, refusal: Unreadable) -> LovelockError:
        """Return the error for the user, which shows the line with a mark under the place."""
        number, local = self._local(refusal.diagnostic.position)
        text = self._texts[number][0]
        before = text[max(0, local - _EXCERPT) : local].rpartition("\n")[2]
        after = text[local : local + _EXCERPT].partition("\n")[0]
        excerpt = f"    {printable(before + after)}\n    {' ' * len(before)}^"
        kind = LimitError if refusal.diagnostic.code is Code.LIMIT else ParseError
        return kind(f"{self.described(refusal.diagnostic)}\n{excerpt}")


def printable(text: str) -> str:
    """Return a user's text with a space for each character that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)
