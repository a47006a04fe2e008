"""Take off what only shapes the page, and give each sign and letter its one spelling.

What is taken off stays known as the ``gap`` of the next token.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from lovelock import limits
from lovelock.syntax import lexicon
from lovelock.syntax.lexer import decomposed
from lovelock.syntax.tokens import Gap, Kind, Token, closing_brace, joined, singles

#: The most frequent signs, which have nothing to do with layout.
_BARE_SIGNS = frozenset("_^,-+[]()")
_DELIMITERS = {
    **dict.fromkeys(("$", "$$"), Gap.BOUNDARY | Gap.DISPLAY_START | Gap.DISPLAY_END),
    **dict.fromkeys(("\\[", "\\("), Gap.BOUNDARY | Gap.DISPLAY_START),
    **dict.fromkeys(("\\]", "\\)"), Gap.BOUNDARY | Gap.DISPLAY_END),
}
_FONTS = lexicon.UPRIGHT_FONTS | lexicon.TEXT_FONTS
_TAKES_ARGUMENT = {"\\frac", "\\sqrt", *lexicon.FONTS, *lexicon.ACCENTS}
_LENGTH = re.compile(r"\s*[-+]?[0-9., ]*(?:[a-z]{2}|\\[a-z]+)\s*")


@dataclass
class Row:
    """What a row of a display says about its number."""

    label: str | None = None
    tag: str | None = None
    has_number: bool = True


class Mathematics(NamedTuple):
    """Tokens without layout, and the rows that they refer to."""

    tokens: list[Token]
    rows: list[Row]


def without_layout(tokens: Iterable[Token]) -> Mathematics:
    """Return the tokens that carry the meaning of some mathematics."""
    return _Layout(list(tokens)).taken_off()


class _Layout:
    def __init__(self, raw: list[Token]) -> None:
        self._raw = raw
        self._at = 0
        self._tokens: list[Token] = []
        self._rows = [Row()]
        self._gap = self._width = self._hidden = 0
        #: For each open brace, the command that it belongs to if that matters when it closes.
        self._braces: list[str] = []
        self._environments = 0
        self._matrices = 0
        self._ended = ""

    def taken_off(self) -> Mathematics:
        raw = self._raw
        while self._at < len(raw):
            token = raw[self._at]
            self._at += 1
            kind = token.kind
            if kind is Kind.SPACE:
                self._space(token.text)
            elif kind is Kind.LETTERS:
                self._letters(token)
            elif kind is Kind.SIGN:
                self._sign(token)
            elif kind is Kind.COMMAND:
                self._command(token)
            elif kind is Kind.BEGIN or kind is Kind.END:
                self._environment(token)
            else:
                self._emit(token.text, token, kind)
        return Mathematics(self._tokens, self._rows)

    def _emit(self, text: str, origin: Token, kind: Kind, typed: str | None = None) -> None:
        typed = origin.text if typed is None else typed
        # A macro hands on its argument digit by digit.
        if (
            kind is Kind.DIGITS
            and not self._gap
            and self._tokens
            and self._tokens[-1].kind is kind
            and len(self._tokens[-1].text) <= limits.NUMBER_DIGITS
        ):
            last = self._tokens.pop()
            self._tokens.append(last._replace(text=last.text + text, typed=last.typed + typed))
            return
        layout = (self._gap, self._width, self._hidden, len(self._rows) - 1)
        self._tokens.append(Token(text, origin.position, kind, typed, *layout, origin.value))
        self._gap = self._width = self._hidden = 0

    def _last(self) -> str:
        return self._tokens[-1].text if self._tokens else ""

    def _peek(self) -> str:
        """Return the text of the next raw token that is no space."""
        at = self._after_spaces(self._at)
        return self._raw[at].text if at < len(self._raw) else ""

    def _after_spaces(self, at: int) -> int:
        while at < len(self._raw) and self._raw[at].kind is Kind.SPACE:
            at += 1
        return at

    def _skip(self, text: str) -> bool:
        if self._peek() != text:
            return False
        self._at = self._after_spaces(self._at) + 1
        return True

    def _argument(self) -> list[Token]:
        """Take the contents of a pair of braces, or one token."""
        at = self._after_spaces(self._at)
        if self._peek() == "{":
            end = closing_brace(self._raw, at) or len(self._raw)
            self._at = end + 1
            return self._raw[at + 1 : end]
        if at >= len(self._raw):
            return []
        self._raw[at : at + 1] = singles(self._raw[at])
        self._at = at + 1
        return [self._raw[at]]

    def _enclosed(self, opening: str, closing: str, pattern: re.Pattern[str] | None = None) -> str:
        """Take a short stretch in some brackets if it comes next, and return its text."""
        start = self._after_spaces(self._at)
        texts = [token.text for token in self._raw[start : start + 200]]
        if texts[:1] != [opening] or closing not in texts:
            return ""
        content = "".join(texts[1 : texts.index(closing)])
        if pattern is not None and not pattern.fullmatch(content):
            return ""
        self._at = start + texts.index(closing) + 1
        return content

    def _space(self, text: str) -> None:
        self._gap |= Gap.SPACE
        if text != " ":
            line_ends = text.count("\n")
            self._gap |= Gap.NEWLINE if line_ends else Gap.LONG
            if line_ends > 1:
                self._gap |= Gap.PARAGRAPH

    def _kern(self, width: int) -> None:
        if self._gap & Gap.KERN:
            self._gap |= Gap.LONG
        if width == 3:
            self._gap |= Gap.THIN
        self._gap |= Gap.KERN | Gap.QUAD if width >= 18 else Gap.KERN
        self._width += width

    def _letters(self, token: Token) -> None:
        for letter in singles(token) if len(token.text) > 1 else (token,):
            if letter.kind is Kind.SPACE:
                self._gap |= Gap.SPACE
            else:
                self._emit(letter.text, letter, Kind.LATIN)

    def _sign(self, token: Token) -> None:
        text = token.text
        if text in _BARE_SIGNS:
            self._emit(text, token, Kind.SIGN)
        elif text == "{":
            self._open(token)
        elif text == "}":
            self._close(token)
        elif text == "&":
            self._gap |= Gap.COLUMN
        elif text in ('"', "“"):
            self._quoted(token)
        elif text.isascii():
            self._plain(text, token)
        elif text in lexicon.INVISIBLE:
            self._gap |= Gap.SPACE
        else:
            self._unicode(token)

    def _plain(self, text: str, origin: Token) -> None:
        """Pass on a letter, a digit, a sign or a command, or note the space that it is."""
        if text in lexicon.SPACES:
            self._kern(lexicon.SPACES[text])
        elif text in _DELIMITERS:
            self._gap |= _DELIMITERS[text]
        elif text in lexicon.LETTERS:
            self._emit(lexicon.LETTERS[text], origin, Kind.GREEK)
        elif text.isascii() and text.isalnum():
            self._emit(text, origin, Kind.DIGITS if text.isdigit() else Kind.LATIN)
        else:
            text = lexicon.SYNONYMS.get(text, text)
            self._emit(text, origin, Kind.COMMAND if text[0] == "\\" else Kind.SIGN)

    def _unicode(self, token: Token) -> None:
        """x²³ is x^{23}, and ½ is a fraction."""
        way, plain = decomposed(token.text)
        if way == "fraction":
            top, _, bottom = plain.partition("⁄")
            self._emit("\\frac", token, Kind.COMMAND)
            pieces = ["{", top, "}", "{", bottom or "0", "}"]
        elif way:
            self._emit("^" if way == "super" else "_", token, Kind.SIGN)
            while self._at < len(self._raw) and len(text := self._raw[self._at].text) == 1:
                if text.isascii() or decomposed(text)[0] != way:
                    break
                plain += decomposed(text)[1]
                self._at += 1
            pieces = ["{", *re.findall("[0-9]+|.", plain), "}"]
        else:
            pieces = list(plain)
        for piece in pieces:
            self._plain(piece, token._replace(text=piece) if way else token)

    def _quoted(self, token: Token) -> None:
        following = self._raw[self._at : self._at + 100]
        for length, each in enumerate(following):
            if each.text in ('"', "”") and length:
                name = joined(following[:length]).replace("\\_", "_")
                self._emit(name, token, Kind.QUOTED, f'"{name}"')
                self._at += length + 1
                return
        self._plain('"', token)

    def _open(self, token: Token, command: str = "") -> None:
        if self._last() not in _TAKES_ARGUMENT and self._skip("}"):
            if self._last() in ("^", "_"):
                self._gap |= self._tokens.pop().gap
            self._gap |= Gap.APART
            return
        self._braces.append(command)
        if command not in lexicon.TRANSPARENT:
            self._emit("{", token, Kind.SIGN)

    def _close(self, token: Token) -> None:
        command = self._braces.pop() if self._braces else ""
        if command not in lexicon.TRANSPARENT:
            self._emit("}", token, Kind.SIGN)
        if command.endswith("brace") and (self._skip("_") or self._skip("^")):
            if self._peek() in _FONTS:
                self._argument()
            self._argument()

    def _command(self, token: Token) -> None:
        name = token.text
        if name in lexicon.IGNORED or name == "\\!":
            return
        if name in lexicon.SIZES:
            self._sized()
        elif name in ("\\\\", "\\cr", "\\newline"):
            self._new_row()
        elif name in _FONTS or name in lexicon.UPRIGHT_SWITCHES:
            self._font(token)
        elif name in lexicon.TRANSPARENT or name in ("\\underbrace", "\\overbrace"):
            if self._skip("{"):
                self._open(token._replace(text="{"), name)
        elif name in ("\\phantom", "\\hphantom", "\\vphantom"):
            inner = [each for run in self._argument() for each in singles(run)]
            letters = [e for e in inner if e.text.isalpha() or e.text in lexicon.LETTERS]
            self._hidden += 0 if name == "\\vphantom" else len(letters)
            self._gap |= Gap.APART
        elif name in ("\\stackrel", "\\overset", "\\underset"):
            self._marked_sign(token)
        elif not self._is_spacing(name) and not self._is_numbering(name):
            self._plain(name, token)

    def _sized(self) -> None:
        """A brace in front of some rows only gathers their equations."""
        if self._skip("."):
            return
        start = self._after_spaces(self._after_spaces(self._at) + 1)
        starts_rows = start < len(self._raw) and self._raw[start].kind is Kind.BEGIN
        if starts_rows and not self._tokens:
            self._skip("\\{")

    def _new_row(self) -> None:
        if self._at < len(self._raw) and self._raw[self._at].text == "*":
            self._at += 1
        self._enclosed("[", "]", _LENGTH)
        self._gap = self._gap & ~Gap.COLUMN | Gap.ROW
        if not self._braces and not self._environments:
            self._rows.append(Row())

    def _is_spacing(self, name: str) -> bool:
        if name in ("\\hspace", "\\mspace") or name in lexicon.IGNORED_WITH_ARGUMENT:
            self._skip("*")
            self._enclosed("[", "]")
            length = joined(self._argument())
            if name.endswith(("hspace", "mspace")) and not length.startswith("-"):
                self._kern(6)
                self._gap |= Gap.QUAD if name == "\\hspace" else 0
        elif name in ("\\displaybreak", "\\allowdisplaybreaks"):
            self._enclosed("[", "]", re.compile("[0-4]"))
        else:
            return False
        return True

    def _is_numbering(self, name: str) -> bool:
        row = self._rows[-1]
        if name in ("\\nonumber", "\\notag", "\\IEEEnonumber"):
            row.has_number = False
        elif name == "\\label":
            label = joined(self._argument()).strip()
            row.label = row.label or label
        elif name in ("\\tag", "\\eqno", "\\leqno"):
            self._skip("*")
            row.tag = self._enclosed("(", ")") or joined(self._argument()).strip()
            row.has_number = False
        else:
            return False
        return True

    def _marked_sign(self, token: Token) -> None:
        """An equals sign keeps its meaning under a remark."""
        remark, sign = joined(self._argument()), joined(self._argument()).strip()
        if sign == "=":
            self._emit(":=" if "def" in remark else "=", token, Kind.SIGN, "=")
        else:
            self._plain(token.text, token)

    def _font(self, token: Token) -> None:
        """Upright letters are one word. A font around anything else changes no value."""
        is_text = token.text in lexicon.TEXT_FONTS
        self._skip("*")
        start = self._at
        if token.text in lexicon.UPRIGHT_SWITCHES:
            while self._at < len(self._raw) and _is_in_word(self._raw[self._at]):
                self._at += 1
            content = self._raw[start : self._at]
            typed = f"{token.text} {joined(content).strip()}"
        elif not is_text and self._peek() == "{" and not self._closes_soon():
            return
        else:
            content = self._argument()
            typed = f"{token.text}{{{joined(content)}}}"
        texts = [each.text for each in content if each.kind is not Kind.SPACE]
        is_wrapper = texts[:1] == texts[-1:] == ["$"] and texts.count("$") == 2
        if is_wrapper or not (is_text or all(map(_is_in_word, content))):
            self._at = start
            return
        words = "".join(map(_as_text, content)).split()
        if not is_text and not any(each.text in lexicon.SPACES for each in content):
            words = ["".join(words)] if max(map(len, words), default=0) == 1 else words
        phrase = " ".join(words)
        if re.fullmatch(r"\w+", phrase, re.ASCII):
            self._emit(phrase, token, Kind.TEXT if is_text else Kind.UPRIGHT, typed)
        elif len(phrase) > 1:
            self._emit(phrase, token, Kind.PROSE, typed)
        elif phrase:
            self._plain(phrase, token._replace(text=phrase))
        else:
            self._kern(6)

    def _closes_soon(self) -> bool:
        start = self._after_spaces(self._at)
        return closing_brace(self._raw[start : start + 100], 0) is not None

    def _environment(self, token: Token) -> None:
        name, is_start = token.text.rstrip("*"), token.kind is Kind.BEGIN
        columns = ""
        if is_start and name in ("aligned", "alignedat", "gathered", "array"):
            self._enclosed("[", "]", re.compile("[tcb]"))
        if is_start and name.endswith(("at", "array")) and name != "eqnarray":
            columns = re.sub("[^lcr]", "", joined(self._argument()))
        is_first = not self._tokens and (name == "array" or name.endswith("cases"))
        is_one_column = len(columns) == 1 and self._last() not in lexicon.BRACKETS
        is_layout = name in lexicon.DISPLAYS or name in lexicon.ARRANGEMENTS
        if is_start and not (is_layout or is_first or is_one_column):
            self._matrices += 1
            self._emit(token.text, token, Kind.BEGIN)
        elif not is_start and self._matrices and not is_layout:
            self._matrices -= 1
            self._emit(token.text, token, Kind.END)
        self._environments = max(0, self._environments + (1 if is_start else -1))
        self._gap |= Gap.BOUNDARY
        if name in lexicon.DISPLAYS:
            self._gap |= Gap.DISPLAY_START if is_start else Gap.DISPLAY_END
        # TeX cannot hold a long sum in one environment, so the package writes several, like this.
        if is_start and self._ended == token.text == "align*" and self._peek() == "&":
            self._gap &= ~Gap.DISPLAY_END
        self._ended = token.text


def _is_in_word(token: Token) -> bool:
    is_filling = token.text in lexicon.SPACES or token.text in ("\\_", "\\!")
    return is_filling or token.kind in (Kind.LETTERS, Kind.DIGITS, Kind.SPACE)


def _as_text(token: Token) -> str:
    if token.text in lexicon.SPACES:
        return " "
    if token.text in ("{", "}", "\\!", *lexicon.IGNORED, *lexicon.UPRIGHT_SWITCHES, *_FONTS):
        return ""
    return "_" if token.text == "\\_" else token.text
