"""The tokens that the lexer gives, and that all later steps work on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple


class Kind(Enum):
    """The class of a token."""

    SIGN = auto()
    COMMAND = auto()
    DIGITS = auto()
    #: A name in a program.
    IDENTIFIER = auto()
    #: A sum of products of curvature tensors with plain indices. Its ``value`` holds the terms.
    CURVATURES = auto()
    #: The start and the end of the environment that ``text`` names.
    BEGIN = auto()
    END = auto()
    #: It stands for a macro or a file that was refused. Its ``text`` is the cause, and its
    #: ``value`` is true for a file.
    REFUSED = auto()

    # Tokens that are gone once the layout has been taken off.
    SPACE = auto()
    PARAMETER = auto()
    #: Latin letters, and single spaces between them.
    LETTERS = auto()

    # Tokens that taking off the layout gives. The ``text`` of a Greek letter is its name.
    LATIN = auto()
    GREEK = auto()
    #: One word in an upright font of mathematics, in a font for text, or in quotes.
    UPRIGHT = auto()
    TEXT = auto()
    QUOTED = auto()
    #: Several words.
    PROSE = auto()


LETTER_KINDS = (Kind.LATIN, Kind.GREEK)
WORD_KINDS = (Kind.UPRIGHT, Kind.TEXT, Kind.QUOTED)


class Gap:
    """The bits that tell what layout stood before a token."""

    SPACE = 1
    #: A tab, or two spaces.
    LONG = 2
    NEWLINE = 4
    PARAGRAPH = 8
    #: A space that shows in print, and the thin one among those.
    KERN = 16
    THIN = 32
    QUAD = 64
    ROW = 128
    COLUMN = 256
    #: The start or the end of any environment or display.
    BOUNDARY = 512
    DISPLAY_START = 1024
    DISPLAY_END = 2048
    #: An empty group or a phantom, after which a script starts a new column.
    APART = 4096

    ANY_SPACE = SPACE | NEWLINE | KERN | QUAD | ROW | COLUMN | BOUNDARY
    LINE_BREAK = NEWLINE | ROW
    WIDE = LONG | NEWLINE | QUAD | COLUMN | BOUNDARY


class Token(NamedTuple):
    """A token with its place. One from the body of a macro has the place of the macro's use."""

    text: str
    position: int
    kind: Kind
    #: The user's spelling, where that is not ``text``.
    typed: str = ""
    gap: int = 0
    #: The width of the spaces before it, in units of 1/18 em, and the letters in phantoms there.
    width: int = 0
    hidden: int = 0
    #: The row of the display that it stands in.
    row: int = 0
    value: Any = None

    @property
    def is_tight(self) -> bool:
        """Whether no space of any kind stands before the token."""
        return not self.gap & Gap.ANY_SPACE


def singles(token: Token) -> Iterator[Token]:
    """Yield a run of letters or digits one by one, as TeX sees it, and any other token whole."""
    if len(token.text) == 1 or token.kind not in (Kind.LETTERS, Kind.DIGITS):
        yield token
        return
    for offset, character in enumerate(token.text):
        kind = Kind.SPACE if character == " " else token.kind
        yield Token(character, token.position + offset, kind)


def joined(tokens: Iterable[Token]) -> str:
    """Return the texts of the tokens as one word."""
    return "".join([token.text for token in tokens])


def spelling(tokens: Sequence[Token]) -> str:
    """Return some mathematics as the user would know it, with macros put in."""
    shown = ""
    follows_command = False
    for token in tokens:
        typed = token.typed or token.text
        if token.gap & Gap.APART and token.text in ("^", "_"):
            shown += "{}"
        elif shown and (not token.is_tight or (follows_command and typed[:1].isalpha())):
            shown += " "
        shown += typed
        follows_command = typed.startswith("\\") and typed[-1].isalpha()
    return shown


def closing_brace(tokens: Sequence[Token], opening: int) -> int | None:
    """Return the place of the brace that closes the one at ``opening``, if any does."""
    depth = 0
    for place in range(opening, len(tokens)):
        text = tokens[place].text
        if text == "{":
            depth += 1
        elif text == "}":
            depth -= 1
            if not depth:
                return place
    return None


def without(tokens: list[Token], places: set[int]) -> list[Token]:
    """Return the tokens that are left when some are taken out. Their gaps go to the next one."""
    if not places:
        return tokens
    kept = []
    gap = 0
    for place, token in enumerate(tokens):
        if place in places:
            gap |= token.gap
        else:
            kept.append(token._replace(gap=token.gap | gap) if gap else token)
            gap = 0
    return kept
