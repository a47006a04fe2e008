"""The texts of one metric: its line element, its definitions and the values of its fields."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, NamedTuple

from lovelock import limits
from lovelock.errors import reading
from lovelock.syntax.characters import clean_text
from lovelock.syntax.diagnostics import Doubts, Sources, Unreadable
from lovelock.syntax.habits import without_habits
from lovelock.syntax.layout import without_layout
from lovelock.syntax.lexer import formula_tokens
from lovelock.syntax.tex import expanded
from lovelock.syntax.tokens import Token


class Origin(NamedTuple):
    """A text that pieces are taken from, with the doubts about it."""

    sources: Sources
    doubts: Doubts
    dialect: str = "latex"


class Piece(NamedTuple):
    """Some tokens, or without an origin a SymPy expression. A message calls it by its ``label``."""

    origin: Origin | None
    content: Any
    label: str = ""

    @classmethod
    def of(cls, given: Any, label: str = "") -> Piece:
        """Return a whole text or expression."""
        if not isinstance(given, str):
            return cls(None, given, label)
        dialect = "latex" if "\\" in given or "$" in given else "text"
        sources = Sources(with_columns=True)
        piece = cls(Origin(sources, Doubts(), dialect), [], label)
        with piece.blamed():
            limits.at_most(len(given), limits.METRIC_CHARACTERS, "the length of an expression")
            text = clean_text(given)
            sources.add(text)
            raw = formula_tokens(text, has_nested_comments=False)
            tokens = without_habits(without_layout(expanded(raw, sources)).tokens)
        return piece.of_tokens(tokens[:-1] if tokens and tokens[-1].text in ".,;" else tokens)

    def of_tokens(self, tokens: list[Token]) -> Piece:
        """Return another piece of the same text."""
        return self._replace(content=tokens)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put the label and the place in front of errors."""
        with reading(self.label) if self.label else nullcontext():
            try:
                yield
            except Unreadable as refusal:
                raise self.origin.sources.error(refusal) if self.origin else refusal from None
