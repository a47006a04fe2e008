"""What each command means at one moment. A definition lasts until its group ends."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lovelock import limits
from lovelock.syntax import lexicon
from lovelock.syntax.macros import Macro
from lovelock.syntax.tokens import Kind, Token, joined

#: A macro, the token that a name was made equal to, or the reason why it cannot be used.
Meaning = Macro | Token | str

#: A document may patch these for its looks, but they keep their meaning.
_BUILT_IN = lexicon.commands(
    "Box square nabla sqrt frac left right int begin end label nonumber chapter section appendix"
    " \\ input include def let"
)
_OPENINGS = {"}": "{", "\\]": "\\[", "\\)": "\\(", "\\endgroup": "\\begingroup"}
_INLINE = ("$", "$$", "\\[", "\\(")


class _Group(NamedTuple):
    opening: str
    is_math: bool
    #: The meanings that come back when the group ends.
    saved: dict[str, Meaning | None]


class Meanings:
    """The document's ``own`` meanings, in front of the ``known`` ones of packages."""

    def __init__(self, known: Mapping[str, Meaning]) -> None:
        self.own: dict[str, Meaning] = {}
        self._known = known
        self._groups = [_Group("", False, {})]

    @property
    def is_math(self) -> bool:
        """Whether the present place is in mathematics."""
        return self._groups[-1].is_math

    def get(self, name: str) -> Meaning | None:
        """Return the meaning of a command, or None if it means just itself."""
        meaning = self.own.get(name)
        return self._known.get(name) if meaning is None else meaning

    def is_defined(self, name: str) -> bool:
        """Whether the document has defined a command, or it is one that LaTeX surely has."""
        return name in self.own or name in _BUILT_IN or name in lexicon.LETTERS

    def differs(self, name: str, meaning: Meaning) -> bool:
        """Whether a meaning would replace another one."""
        return self.is_defined(name) and text_of(self.own.get(name)) != text_of(meaning)

    def set(self, name: str, meaning: Meaning, is_global: bool) -> None:
        """Give a command a meaning, up to the end of the present group or for good."""
        if name in _BUILT_IN or not name.startswith("\\"):
            return
        if is_global:
            for group in self._groups:
                group.saved.pop(name, None)
        else:
            self._groups[-1].saved.setdefault(name, self.own.get(name))
        self.own[name] = meaning

    def written_out(self, tokens: Sequence[Token]) -> list[Token]:
        """Return the tokens with every macro that has no parameters put in."""
        pending = list(reversed(tokens))
        result = []
        work = 0
        while pending:
            token = pending.pop()
            macro = self.own.get(token.text)
            if isinstance(macro, Macro) and not macro.parameters:
                work += len(macro.body) + 1
                limits.at_most(work, limits.MACRO_TOKENS, f"the size of the macro {token.text}")
                pending += reversed(macro.body)
            else:
                result.append(token)
        return result

    def follow(self, token: Token) -> None:
        """Open or close a group, if the token does so."""
        text, innermost = token.text, self._groups[-1]
        if token.kind is Kind.SPACE:
            if innermost.opening in _INLINE and text.count("\n") > 1:
                # No mathematics goes on over an empty line, so this sign opened none.
                self._groups.pop()
        elif token.kind is Kind.BEGIN:
            self._open("\\begingroup", text.rstrip("*") in (*lexicon.DISPLAYS, "math"))
        elif token.kind is Kind.END:
            self._close("\\begingroup")
        elif text in _OPENINGS:
            self._close(_OPENINGS[text])
        elif text in ("$", "$$") and innermost.opening in ("$", "$$"):
            self._close(innermost.opening)
            if (innermost.opening, text) == ("$", "$$"):
                self._open("$", True)
        elif text in _INLINE or text in _OPENINGS.values():
            self._open(text, text in _INLINE)

    def _open(self, opening: str, is_math: bool) -> None:
        if len(self._groups) < 5 * limits.NESTING:
            self._groups.append(_Group(opening, is_math or self.is_math, {}))

    def _close(self, opening: str) -> None:
        """A few groups that were left open end with the one around them."""
        if all(group.opening != opening for group in self._groups[-3:]):
            return
        while True:
            group = self._groups.pop()
            for name, meaning in group.saved.items():
                if meaning is None:
                    self.own.pop(name, None)
                else:
                    self.own[name] = meaning
            if group.opening == opening:
                return


def text_of(meaning: Meaning | None) -> str | None:
    """Return a text that two meanings share if they are the same."""
    if isinstance(meaning, Macro):
        return f"{len(meaning.parameters)} -> {joined(meaning.body)}"
    return meaning.text if isinstance(meaning, Token) else meaning
