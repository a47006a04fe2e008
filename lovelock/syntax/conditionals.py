"""TeX's conditionals. Both branches are read where the truth cannot be known."""

import operator
import re

from lovelock.errors import ParseError
from lovelock.syntax.lexicon import commands
from lovelock.syntax.macros import NO_VALUE, Input, Macro
from lovelock.syntax.meanings import Meanings, text_of
from lovelock.syntax.tokens import Kind, Token, joined

CONDITIONAL_WORDS = commands("else fi newif IfNoValueTF IfValueTF IfNoValueT IfValueT")
_COMPARISONS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}


class Conditionals:
    """Decides the conditionals of one input, and passes over their false branches."""

    def __init__(self, source: Input, meanings: Meanings) -> None:
        self._input = source
        self._meanings = meanings
        #: For each open conditional, whether it was decided.
        self._open: list[bool] = []
        self._undecided = 0

    @property
    def is_undecided(self) -> bool:
        """Whether TeX may not read the present place at all."""
        return self._undecided > 0

    def starts_here(self, name: str) -> bool:
        r"""Whether a command starts a conditional. ``\iff`` and ``\ifthenelse{`` do not."""
        if name in ("\\iftrue", "\\iffalse", "\\ifmmode"):
            return True
        return name.startswith("\\if") and name != "\\iff" and self._input.peek() != "{"

    def obey(self, name: str) -> None:
        """Carry out the start of a conditional, or one of the ``CONDITIONAL_WORDS``."""
        if name == "\\newif":
            self._new_switch(self._input.word())
        elif name.startswith("\\If"):
            self._choose_by_value(name)
        elif name == "\\fi":
            if self._open and not self._open.pop():
                self._undecided -= 1
        elif name == "\\else":
            if self._open and self._open[-1]:
                self._open.pop()
                self._skip_to("\\fi")
        elif (truth := self._truth(name)) is None:
            self._open.append(False)
            self._undecided += 1
            if self._meanings.is_math:
                raise ParseError(f"the condition {name} cannot be decided")
        elif truth or self._skip_to("\\else", "\\fi") == "\\else":
            self._open.append(True)

    def _truth(self, name: str) -> bool | None:
        if name in ("\\iftrue", "\\iffalse"):
            return name == "\\iftrue"
        if name == "\\ifmmode":
            return self._meanings.is_math
        if name == "\\ifdefined":
            return self._meanings.is_defined(self._input.word())
        if name == "\\ifx":
            return self._meaning_text(self._input.word()) == self._meaning_text(self._input.word())
        if name == "\\ifnum":
            left = self._number()
            compare = _COMPARISONS.get(self._input.word()) if left is not None else None
            right = self._number() if compare else None
            if compare is not None and left is not None and right is not None:
                return bool(compare(left, right))
        return None

    def _meaning_text(self, name: str) -> str | None:
        if name.startswith("\\") and not self._meanings.is_defined(name):
            return None
        return text_of(self._meanings.get(name)) or name

    def _number(self) -> int | None:
        digits = ""
        if isinstance(self._meanings.own.get(self._input.peek()), Macro):
            digits = joined(self._meanings.written_out(self._input.argument())).strip()
        while self._input.peek().isdigit():
            digits += self._input.word()
        return int(digits) if re.fullmatch("-?[0-9]{1,10}", digits) else None

    def _skip_to(self, *ends: str) -> str:
        depth = 0
        while (token := self._input.next()) is not None:
            if token.kind is not Kind.COMMAND:
                continue
            meaning = self._meanings.get(token.text)
            name = token.text if meaning is None else text_of(meaning) or ""
            if name == "\\newif":
                self._input.argument()
            elif self.starts_here(name):
                depth += 1
            elif not depth and name in ends:
                return name
            elif name == "\\fi":
                depth -= 1
        raise ParseError("a conditional lacks its \\fi, so the rest of the file is not read")

    def _new_switch(self, name: str) -> None:
        for truth in ("true", "false"):
            body = [Token(text, 0, Kind.COMMAND) for text in ("\\let", name, "\\if" + truth)]
            self._meanings.set(f"\\{name[3:]}{truth}", Macro(body), is_global=False)
        self._meanings.set(name, Token("\\iffalse", 0, Kind.COMMAND), is_global=False)

    def _choose_by_value(self, name: str) -> None:
        is_missing = self._input.word() == NO_VALUE.text
        first = self._input.argument()
        second = self._input.argument() if name.endswith("F") else []
        self._input.push(first if is_missing == ("NoValue" in name) else second)
