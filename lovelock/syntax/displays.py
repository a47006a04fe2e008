"""Find the mathematics in a document, with its labels and its numbers."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from string import ascii_lowercase, ascii_uppercase
from typing import NamedTuple

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.syntax import lexicon
from lovelock.syntax.layout import Row, without_layout
from lovelock.syntax.macros import Input
from lovelock.syntax.tokens import Kind, Token, joined

#: The number of an equation in a document that has a way of its own to count them.
UNKNOWN_NUMBER = "?"

_CLOSINGS = {"$": "$", "\\(": "\\)", "$$": "$$", "\\[": "\\]"}
_ONLY_IN_MATHEMATICS = {"\\frac", "\\nabla", "\\partial", "\\int", "\\sqrt", "\\mu", "\\nu"}
_COUNTERS = lexicon.commands("setcounter addtocounter counterwithin @addtoreset numberwithin")
_OWN_NUMBERS = re.compile("jheppub|jcappub|JHEP")


class Display(NamedTuple):
    """Some mathematics, with the label and the printed number of each of its rows."""

    tokens: list[Token]
    labels: list[str | None]
    numbers: list[str | None]
    is_inline: bool = False
    #: Whether the sentence of the display before goes on with "where" or the like up to here.
    explains: bool = False


def displays(tokens: Iterable[Token], text: str) -> list[Display]:
    """Return the displays in the expanded tokens of a text. A text that has none is one display.

    What was refused outside of all mathematics is a display of its own, of one token.
    """
    finder = _Finder(tokens, _Numbers(text))
    found = list(finder.displays())
    if not finder.is_document and not found:
        return [_unnumbered(finder.prose)]
    if not finder.numbers.is_known:
        for display in found:
            for row, number in enumerate(display.numbers):
                if isinstance(number, _Counted):
                    display.numbers[row] = UNKNOWN_NUMBER
    return found


def _unnumbered(tokens: list[Token]) -> Display:
    mathematics = without_layout(tokens)
    labels = [row.label for row in mathematics.rows]
    return Display(mathematics.tokens, labels, [row.tag for row in mathematics.rows])


class _Counted(str):
    """A number that was counted, and not given by a tag."""


class _Numbers:
    """Counts equations as LaTeX does, unless the document has a way of its own."""

    def __init__(self, text: str) -> None:
        self.is_known = not _OWN_NUMBERS.search(text)
        self._is_revtex = "revtex" in text[:2000]
        self._count = self._section = 0
        self._letter: int | None = None
        self._by_section = self._is_appendix = False

    def follow(self, token: Token, source: Input) -> None:
        """Take note of a command or an environment outside the mathematics."""
        name = token.text
        if name == "subequations":
            self._letter = 0 if token.kind is Kind.BEGIN else None
            self._count += 1 if token.kind is Kind.BEGIN else 0
        elif name == "\\chapter":
            self.is_known = False
        elif name in _COUNTERS and source.skip("{") and source.peek() == "e":
            if joined(_few(source, 8)) == "equation":
                is_usual = name == "\\numberwithin" and joined(_few(source, 9)) == "}{section"
                self._by_section |= is_usual
                self.is_known &= is_usual
        elif name == "\\appendix":
            self._is_appendix = True
            self._section = 0
            self.is_known &= self._by_section or not self._is_revtex
        elif name == "\\section" and self._by_section and source.peek() != "*":
            self._section += 1
            self._count = 0

    def next(self) -> str:
        """Return the number of the next equation."""
        letter = ""
        if self._letter is None:
            self._count += 1
        else:
            letter = ascii_lowercase[self._letter % 26]
            self._letter += 1
        if not self._by_section:
            return _Counted(f"{self._count}{letter}")
        section = ascii_uppercase[(self._section - 1) % 26] if self._is_appendix else self._section
        return _Counted(f"{section}.{self._count}{letter}")


def _few(source: Input, most: int) -> Iterator[Token]:
    for _ in range(most):
        yield source.single() or Token("", 0, Kind.SIGN)


class _Finder:
    def __init__(self, tokens: Iterable[Token], numbers: _Numbers) -> None:
        self._source = Input(iter(tokens))
        self.numbers = numbers
        self.is_document = False
        #: The tokens since the last mathematics, or since the start of the paragraph.
        self.prose: list[Token] = []
        self._explains = False
        self._follows_display = False

    def displays(self) -> Iterator[Display]:
        while (token := self._source.next()) is not None:
            is_start = token.kind is Kind.BEGIN
            if token.text in _CLOSINGS or (is_start and _is_mathematics(token)):
                self.is_document = True
                yield from self._stray_mathematics()
                if display := self._display(token):
                    yield display
                    self._follows_display = not display.is_inline
            elif token.kind is Kind.REFUSED:
                yield Display([token], [None], [None])
                self.prose.append(token)
            elif _ends_paragraph(token) and self.is_document:
                yield from self._stray_mathematics()
                self._explains &= self._follows_display
            else:
                self._note(token)
        if self.is_document:
            yield from self._stray_mathematics()

    def _note(self, token: Token) -> None:
        self.prose.append(token)
        if token.kind is Kind.LETTERS and self._follows_display:
            first_word = token.text.split()[0].lower()
            self._explains = first_word in lexicon.DEFINING_WORDS or first_word == "in"
            self._follows_display = False
        elif token.text == "." and not self._follows_display:
            self._explains = False
        elif token.kind in (Kind.COMMAND, Kind.BEGIN, Kind.END):
            if (token.text, token.kind) == ("document", Kind.BEGIN):
                self.is_document = True
                self.prose = []
            self.numbers.follow(token, self._source)

    def _stray_mathematics(self) -> Iterator[Display]:
        """An equation in the prose stands in an environment or a macro that is not known."""
        texts = {token.text for token in self.prose}
        if "=" in texts and texts & _ONLY_IN_MATHEMATICS:
            first = next(token for token in self.prose if token.text in _ONLY_IN_MATHEMATICS)
            cause = "this equation stands in no display that is known, so it is not read"
            yield Display([Token(cause, first.position, Kind.REFUSED)], [None], [None])
        self.prose = []

    def _display(self, start: Token) -> Display | None:
        is_inline = start.text in ("$", "\\(", "math")
        content = self._content(start, is_inline)
        if content is None or len(content) > limits.DISPLAY_TOKENS:
            if is_inline:
                return None
            too_long = f"the display is past the limit of {limits.DISPLAY_TOKENS:,} tokens"
            cause = "this display is not closed" if content is None else too_long
            content = [Token(cause, start.position, Kind.REFUSED)]
        name = start.text
        if name.rstrip("*") in ("empheq", "alignat", "xalignat", "IEEEeqnarray"):
            name, content = _after_arguments(name, content)
        tokens, rows = without_layout(content)
        numbers = self._numbers_of(name, rows)
        labels = [row.label for row in rows]
        if name.rstrip("*") not in lexicon.MANY_NUMBERS:
            labels = [next(filter(None, labels), None)] * len(rows)
        return Display(tokens, labels, numbers, is_inline, self._explains)

    def _numbers_of(self, name: str, rows: list[Row]) -> list[str | None]:
        if name.rstrip("*") in lexicon.MANY_NUMBERS:
            is_counted = name in lexicon.MANY_NUMBERS
            return [self.numbers.next() if is_counted and r.has_number else r.tag for r in rows]
        if name in lexicon.ONE_NUMBER and all(row.has_number for row in rows):
            return [self.numbers.next()] * len(rows)
        return [next((row.tag for row in rows if row.tag), None)] * len(rows)

    def _content(self, start: Token, is_inline: bool) -> list[Token] | None:
        """Take the tokens up to the end of some mathematics. Return None if it has no end.

        Mathematics ends, as a mistake, where a group that is older than it ends, or where the
        next display starts.
        """
        content: list[Token] = []
        depth = 0
        while (token := self._source.next()) is not None:
            text = token.text
            if not depth and _closes(start, token):
                if (start.text, text) == ("$", "$$"):
                    self._source.push([token._replace(text="$")])
                return content
            if text == "{":
                depth += 1
            elif text == "}":
                depth -= 1
            starts_next = token.kind is Kind.BEGIN and text.rstrip("*") in lexicon.DISPLAYS
            if is_inline:
                is_lost = depth < 0 or starts_next or text == "\\[" or _ends_paragraph(token)
            else:
                is_lost = starts_next and start.kind is Kind.BEGIN
                is_lost |= token.kind is Kind.END and text == start.text
                is_lost |= _ends_paragraph(token) and (depth != 0 or start.kind is not Kind.BEGIN)
            if is_lost:
                self._source.push([token])
                return None
            content.append(token)
        return None


def _is_mathematics(environment: Token) -> bool:
    return environment.text.rstrip("*") in lexicon.DISPLAYS or environment.text == "math"


def _ends_paragraph(token: Token) -> bool:
    return token.kind is Kind.SPACE and token.text.count("\n") > 1


def _closes(start: Token, token: Token) -> bool:
    if start.kind is Kind.BEGIN:
        return token.kind is Kind.END and token.text == start.text
    return token.text == _CLOSINGS[start.text] or (start.text, token.text) == ("$", "$$")


def _after_arguments(name: str, content: list[Token]) -> tuple[str, list[Token]]:
    """Return the environment that numbers the rows, and the tokens after its arguments."""
    source = Input(iter(content))
    try:
        source.optional()
        argument = source.word()
    except LovelockError:
        return name, content
    if name.startswith("empheq"):
        name = argument.partition("=")[0]
    return name, list(iter(source.next, None))
