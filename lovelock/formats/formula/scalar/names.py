"""Tell where a name ends in a scalar, and whether it is a differential."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from lovelock.errors import LovelockError
from lovelock.formats.formula.scalar.elementary import FUNCTIONS
from lovelock.formats.formula.text.layout import BRACED
from lovelock.formats.formula.text.source import Source
from lovelock.formats.formula.tokens.scripts import GREEK_LETTER, accent_name, letter_name
from lovelock.names import GREEK, parts, plain_name

#: Among the known words, this makes every run of letters one name.
ANY_WORD = "*"
GLUE = r"(?:\s|\\[,!])*+"

_LETTER = rf"\\[A-Za-z]++|[A-Za-z]|{GREEK_LETTER}"
_FONT = r"\\(?:mathrm|text|textrm|mathit|textit|operatorname)\s*+\{[\s~]*+|\{\s*+\\(?:rm|it)\s++"
_UPRIGHT = re.compile(rf"(?:{_FONT})(?P<word>[A-Za-z][A-Za-z0-9]*+)\s*+\}}|\\mathrm\s++(?P<one>\w)")
_D = re.compile(rf"\\(?:dd|ud|d|rd|rmd|diff?)(?![A-Za-z]){GLUE}|\{{d\}}{GLUE}")
_DRESSED = re.compile(
    r"\\(?:wide)?(?P<dress>hat|bar|tilde|overline|d{1,3}ot|vec|mathcal|cal|mathbf|bf|bm|boldsymbol)"
    r"(?![A-Za-z])\s*+"
)
_SINGLE = re.compile(_LETTER)
_RUN = re.compile(r"[A-Za-z][A-Za-z0-9]{0,250}+")
_TEXT_TAIL = re.compile(r"(?:[0-9]|_[A-Za-z0-9]++)*+")
_SUBSCRIPT = re.compile(
    rf"\s*+_\s*+(?P<typed>{BRACED}|\\(?:mathrm|text)\s*+{BRACED}|{_LETTER}|[-+*±0-9])|(?P<low>[₀-₉₊₋]++)"
)
_LIGHT_CONE = re.compile(r"\^(?:\{\s*+([-+])\s*+\}|([-+])(?!\s*+[0-9.]|[({]))")
_EXPONENT = re.compile(r"(?!d[a-z])[^\W\d]")
_NUMBERED = re.compile(r"\^(?:\{([0-9])\}|([0-9]))")
_PARTIAL = re.compile(rf"(?:\\partial|∂)_(?:\{{({_LETTER})\}}|({_LETTER})){GLUE}")
_CLOSING = re.compile(r"\s*+\}")
_SIGNS = {"+": "plus", "-": "minus", "−": "minus", "*": "star", "±": "pm"}
_NO_PART_OF_A_NAME = re.compile(r"\\(?:math|text)?(?:rm|it)(?![a-z])|\\text|\\[,!]|[\\{}(),^\s]")
_PROSE = ("is", "are", "the", "of", "for", "being", "denotes", "which")
_LONGEST_PRODUCT = 3


class Name(NamedTuple):
    """A name in ASCII, with the marks of its derivatives. ``subscript`` is where that stands."""

    name: str
    is_differential: bool = False
    primes: int = 0
    dots: int = 0
    by: tuple[str, ...] = ()
    subscript: tuple[int, int] | None = None

    @property
    def is_derivative(self) -> bool:
        """Whether it has any such mark."""
        return bool(self.primes or self.dots or self.by)

    @property
    def key(self) -> str:
        """What a definition of it goes under. A prime on a differential is part of the name."""
        return "d " + self.name + "prime" * self.primes if self.is_differential else self.name


class Names:
    """Reads the names of one text. A run of letters is one name if it is among ``words``."""

    def __init__(self, source: Source, text: str, words: Collection[str]) -> None:
        self._source, self._text, self._words = source, text, words
        self._split_until = 0

    def read(self, position: int, is_argument: bool) -> tuple[Name | str, int] | None:
        """A name, a spelling of a function, or E for an upright e; and where it ends."""
        text = self._text
        if partial := _PARTIAL.match(text, position):
            inner = (
                self.read(partial.end(), False)
                if text.count("partial", 0, position) < 200
                else None
            )
            if inner is None or isinstance(inner[0], str) or inner[0].is_differential:
                return None
            by = letter_name(partial[1] or partial[2]) or ""
            return inner[0]._replace(by=(*inner[0].by, by)), inner[1]
        if self._source.is_latex and (d := _D.match(text, position)) and not is_argument:
            return self._differential(d.end(), True)
        if upright := _UPRIGHT.match(text, position):
            word, end = upright["word"] or upright["one"], upright.end()
            if word == "d":
                return self._differential(end, True)
            if word == "e" or word in FUNCTIONS:
                return "E" if word == "e" else word, end
            is_differential = word[0] == "d" and word not in self._words and bool(parts(word[1:]))
            if not (is_differential or word in self._words or parts(word)):
                cause = f"{word} is taken for a name; if it is one, list it among the parameters"
                self._source.doubt(position, cause)
            return Name(word[is_differential:], is_differential), end
        if text[position] == "\\" and (command := _SINGLE.match(text, position)):
            if command[0][1:] in FUNCTIONS and command[0] != r"\sqrt":
                return command[0][1:], command.end()
        elif run := _RUN.match(text, position):
            return self._in_run(run, is_argument)
        found = self._letter(position)
        if text[position] == "{" and (is_argument or not found or text[found[1] :][:1] != "_"):
            return None
        return found

    def _letter(self, position: int, depth: int = 0) -> tuple[Name, int] | None:
        """One letter, with its accent or font, and perhaps in braces."""
        text = self._text
        if depth > 4:
            return None
        if text.startswith("{", position):
            start = len(text) - len(text[position + 1 :].lstrip())
            inner = self._letter(start, depth + 1)
            if inner and depth:
                inner = self.with_subscript(*inner)
            closing = _CLOSING.match(text, inner[1]) if inner else None
            return (inner[0], closing.end()) if inner and closing else None
        if dressed := _DRESSED.match(text, position):
            inner = self._letter(dressed.end(), depth + 1)
            return inner and (_dressed(inner[0], dressed["dress"]), inner[1])
        letter = _SINGLE.match(text, position)
        name = letter_name(letter[0]) if letter else None
        if not letter or not name:
            return None
        tail = "" if self._source.is_latex else _TEXT_TAIL.match(text, letter.end())[0]  # type: ignore[index]
        return self._numbered(Name(name + tail), letter.end() + len(tail))

    def _numbered(self, name: Name, end: int) -> tuple[Name, int]:
        """The coordinates x^+ and x^-, and x^1 where that is known to be one."""
        sign, number = _LIGHT_CONE.match(self._text, end), _NUMBERED.match(self._text, end)
        if sign and (self._source.is_latex or not _EXPONENT.match(self._text, sign.end())):
            return Name(f"{name.name}_{_SIGNS[sign[1] or sign[2]]}"), sign.end()
        if number and f"{name.name}^" in self._words:
            return Name(name.name + (number[1] or number[2])), number.end()
        return name, end

    def _differential(self, position: int, is_sure: bool) -> tuple[Name, int] | None:
        start = re.compile(GLUE).match(self._text, position).end()  # type: ignore[union-attr]
        run = None if self._source.is_latex else _RUN.match(self._text, start)
        found = self._in_run(run, True) if run else self._letter(start)
        if found is None or isinstance(found[0], str):
            if is_sure:
                raise LovelockError("a differential takes a name; define one for an expression")
            return None
        return found[0]._replace(is_differential=True), found[1]

    def _is_name(self, word: str) -> bool:
        if word in self._words or word in GREEK:
            return True
        return not self._source.is_latex and (ANY_WORD in self._words or bool(parts(word)))

    def _in_run(self, run: re.Match[str], is_argument: bool) -> tuple[Name | str, int]:
        text, start, is_latex = self._text, run.start(), self._source.is_latex
        word = run[0] if is_latex else run[0] + _TEXT_TAIL.match(text, run.end())[0]  # type: ignore[index]
        if start >= self._split_until and not self._is_piece(word):
            self._split_until = start + len(word)
            self._review_split(start, word)
        piece = word[0] if is_argument and is_latex else self._first_piece(word)
        end = start + len(piece)
        if piece in FUNCTIONS and piece not in self._words:
            return piece, end
        if self._is_differential(piece):
            name, end = self._numbered(Name(piece[1:]), end)
            return name._replace(is_differential=True), end
        may_be_spaced = is_latex or not text[end : end + 1].isspace() or "d " in self._words
        if piece == "d" and may_be_spaced and not is_argument:
            return self._differential(end, False) or (Name(piece), end)
        return self._numbered(Name(piece), end)

    def _is_differential(self, word: str) -> bool:
        is_own = word in self._words or word in GREEK or (parts(word) is not None)
        return word[0] == "d" and not is_own and (self._is_name(word[1:]) or len(word) == 2)

    def _is_piece(self, word: str) -> bool:
        return (
            len(word) == 1
            or word in FUNCTIONS
            or self._is_name(word)
            or self._is_differential(word)
        )

    def _first_piece(self, word: str) -> str:
        """The longest start that is a name by itself. A subscript is never cut."""
        longest = len(word) if self._is_piece(word) else len(word.partition("_")[0])
        return next((word[:n] for n in range(longest, 1, -1) if self._is_piece(word[:n])), word[0])

    def _review_split(self, position: int, word: str) -> None:
        if word in _PROSE:
            raise LovelockError("this looks like a sentence; keep only the equations")
        pieces, rest = list[str](), word
        while rest:
            pieces.append(self._first_piece(rest))
            rest = rest[len(pieces[-1]) :]
        letters = [each for each in pieces if each not in FUNCTIONS and each[0] != "d"]
        remedy = "write a product with spaces or *, or list the name among the parameters"
        if self._source.is_latex:
            if re.search("[a-z]{5}", "".join(letters)):
                self._source.doubt(position, f"{word[:40]} is read letter by letter; {remedy}")
        elif len(letters) > _LONGEST_PRODUCT or not all(each[0].isalpha() for each in pieces):
            raise LovelockError(f"unknown name {word[:40]}: {remedy}")
        elif len(letters) > 1 or not any(map(self._is_differential, pieces)):
            self._source.doubt(position, f"{word} is read as {' '.join(pieces)}; {remedy}")

    def with_subscript(self, name: Name, position: int) -> tuple[Name, int]:
        """A name with the subscript that stands here, if any. A comma starts derivatives."""
        found = _SUBSCRIPT.match(self._text, position)
        if found is None:
            return name, position
        typed = found["typed"] or unicodedata.normalize("NFKC", found["low"])
        if typed[1:].lstrip().startswith(","):
            by = (letter_name(each) or each for each in _SINGLE.findall(typed))
            return name._replace(by=(*name.by, *by)), found.end()
        label = "".join(_SIGNS.get(c, c) for c in _NO_PART_OF_A_NAME.sub("", typed))
        spelled = plain_name(f"{name.name}_{label}", "a symbol")
        if spelled not in self._words and name.name + label in self._words:
            spelled = name.name + label
        span = found.span("typed") if found["typed"] else None
        return name._replace(name=spelled, subscript=span), found.end()


def _dressed(name: Name, dress: str) -> Name:
    if dress.endswith("dot"):
        return name._replace(dots=dress.count("d"))
    if dress.endswith("cal"):
        return name._replace(name="cal" + name.name)
    if dress not in ("hat", "bar", "tilde", "overline"):
        return name._replace(name="vec" + name.name)
    letter, bar, subscript = name.name.partition("_")
    return name._replace(name=letter + accent_name(dress) + bar + subscript)
