"""Prepare a typed formula for scanning, without moving any character from its place."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from lovelock.algebra.fields import Field
from lovelock.algebra.heads import checked_signature
from lovelock.errors import LovelockError
from lovelock.formats.formula.text.declarations import Declarations
from lovelock.formats.formula.text.dialects import dialect_of
from lovelock.formats.formula.text.layout import (
    blanked,
    without_equation_numbers,
    without_outer_braces,
)
from lovelock.formats.formula.text.mathematica import without_named_characters
from lovelock.formats.formula.tree import Text
from lovelock.names import GREEK_NAME, parts, plain_name
from lovelock.reading.settings import Settings

_COMMENT = re.compile(r"%(?<![^\\]\\%).*|#(?<!\S#).*|\(\*")
_COMMENT_BRACKET = re.compile(r"\(\*|\*\)")
_DOUBLE_DUAL = re.compile(r"\(\*\s*+[RCW]\s*+\*\)")
_LEGEND = re.compile(r"lovelock names:((?: \w{1,60}=\w{1,60})+)", re.ASCII)
_HEADER = re.compile(r"lovelock (fields|functions|signature):((?: [\w:]{1,80})+)", re.ASCII)
_NO_SETTINGS = Settings()
_TITLE = re.compile(r"\s*+([A-Za-z][A-Za-z0-9 \t:,.'-]*+)\n\s*+\S")
_WRITE_ONLY = re.compile(r"^(?:from sympy import|Local expr =)", re.MULTILINE)
_SIGNS = dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("×⋅∙•", "·")
_SIGNS |= dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\u2062\u00ad", " ")
_SIGNS |= {"∗": "*", "′": "'", "’": "'", "⁄": "/", "∕": "/", "÷": "/", "“": '"', "”": '"'}


@lru_cache(maxsize=4096)
def script_level(character: str) -> str:
    """``^`` for a character such as ², ``_`` for one such as ₂, and nothing for any other."""
    tag = unicodedata.decomposition(character).partition(" ")[0]
    return {"<super>": "^", "<sub>": "_"}.get(tag, "")


def _plain(character: str) -> str:
    if character in _SIGNS or character in GREEK_NAME or script_level(character):
        return _SIGNS.get(character, character)
    normal = unicodedata.normalize("NFKC", character)
    return normal if len(normal) == 1 else character


def plain_characters(text: str) -> str:
    """Replace typographic signs and styled letters by the plain ones."""
    return text if text.isascii() else text.translate({ord(c): _plain(c) for c in set(text)})


class Source(Text):
    """A formula without its comments and declarations, and the dialect that it is written in.

    The dialects are ``latex``, ``text``, ``cadabra``, ``xact``, ``sympy`` and, for a string in
    JSON, ``coefficient``. They differ in whether ``ab`` is a product or one name.
    """

    def __init__(
        self, original: str, dialect: str | None = None, settings: Settings = _NO_SETTINGS
    ) -> None:
        super().__init__(original)
        legend = _LEGEND.search(original)
        #: What the identifiers of an exported file stand for.
        self.names = dict(pair.split("=") for pair in legend[1].split()) if legend else {}
        headers = [] if dialect else _HEADER.findall(original)
        self.declared = Declarations(self)
        self.text = plain_characters(original)
        if dialect is None:
            self.text = without_equation_numbers("".join(self._without_comments()))
            if match := _WRITE_ONLY.search(self.text):
                cause = "scripts for SymPy and FORM cannot be read back; save JSON instead"
                raise self.error(match.start(), cause)
        self.dialect = dialect or dialect_of(self.text, bool(headers))
        self.is_latex = self.dialect == "latex"
        #: Whether it was written for people, and not for a program.
        self.is_typeset = self.dialect in ("latex", "text")
        #: Whether tensors are written as calls, so that an underscore is part of a name.
        self.has_calls = self.dialect in ("xact", "sympy", "coefficient")
        if self.dialect == "xact":
            self.text = self.declared.read_xact(without_named_characters(self, self.text))
        elif self.dialect == "cadabra":
            self.text = re.sub(r":(?=\s*+\Z)", ";", self.declared.read_cadabra(self.text))
        elif self.is_typeset:
            self.text = without_outer_braces(self.text)
        listed = {key: value.split() for key, value in headers}
        #: Whether the package wrote it, and so declared all that is no coupling.
        self.is_exported = bool(headers)
        self.functions = {*listed.get("functions", ()), *map(self.plain, self.declared.functions)}
        signatures = listed.get("signature") or self.declared.signatures()
        fields = [word for key, value in headers if key == "fields" for word in value.split()]
        self.settings = settings.extended(
            fields, checked_signature(*signatures[:1]) if signatures else None
        )
        #: The declared fields, and the scalar ones that turn up.
        self.fields = dict(self.settings.fields)
        for name, (rank, symmetry) in self.declared.tensors.items():
            if self.plain(name) not in self.fields:
                self.declare(Field(self.plain(name), rank, symmetry))
        for field in settings.defaults:
            if field.name not in self.fields and not self.declared.knows(field.name):
                self.declare(field)
        if dialect is None:
            self._refuse_title()
        # The first letters are the package's own indices, even where they are coordinates too.
        self.coordinates = {*settings.coordinates, *self.declared.coordinates}.difference("abcd")
        #: What the scanner finds: the couplings, and the layout before each token that has some.
        self.couplings: set[str] = set()
        self.gaps: dict[int, str] = {}
        self.has_operators = False
        #: The places of what stands inside an operator, as m does in (□ - m²).
        self.in_operators: set[int] = set()
        #: The place, base and letter of each x^n, which is wrong if n is an index elsewhere.
        self.exponents: list[tuple[int, str, str]] = []

    def declare(self, field: Field) -> None:
        """Make a name a field in the whole formula."""
        if self.fields.setdefault(field.name, field) != field:
            raise LovelockError(
                f"{field.name} is used as {self.fields[field.name]!r} and as {field!r}"
            )

    def declare_from_script(self, word: str, rank: int) -> str:
        """What a word means by Cadabra's properties. One that makes it a field is taken in."""
        if word in self.fields:
            return word
        identifier = next((new for new, old in self.names.items() if old == word), word)
        symmetry = self.declared.field_symmetry(identifier, rank)
        if symmetry is None:
            return self.declared.meaning(word, rank)
        self.declare(Field(word, rank, symmetry))
        return word

    def spelled(self, script: str) -> str:
        """A script with the indices of an exported file under their own names."""
        if not self.names:
            return script
        names = self.names
        return re.sub(r"\\?(\w+)", lambda m: f'"{names[m[1]]}"' if m[1] in names else m[0], script)

    def plain(self, identifier: str) -> str:
        """The name that an identifier stands for, which differs in an exported file."""
        return plain_name(self.names.get(identifier, identifier), "a coupling")

    def _without_comments(self) -> Iterator[str]:
        text, position = self.text, 0
        while comment := _COMMENT.search(text, position):
            start, end = comment.span()
            if comment[0] == "(*":
                end = self._end_of_comment(start)
                if _DOUBLE_DUAL.match(text, start):
                    self.doubt(start, "this is taken for a comment, but looks like a double dual")
            yield text[position:start] + blanked(text[start:end])
            position = end
        yield text[position:]

    def _end_of_comment(self, start: int) -> int:
        depth = 0
        for bracket in _COMMENT_BRACKET.finditer(self.text, start):
            depth += 1 if bracket[0] == "(*" else -1
            if not depth:
                return bracket.end()
        raise self.error(start, "a comment is not closed")

    def _refuse_title(self) -> None:
        """A line of prose on top would pass for a product of couplings."""
        if title := _TITLE.match(self.text):
            for word in re.findall("[A-Za-z]{3,}", title[1]):
                is_known = word in (*self.names, *self.fields, "Box") or not word.strip("R")
                if parts(word) is None and not is_known:
                    cause = "this line looks like a title; remove it, or start it with %"
                    raise self.error(title.start(1), cause)
