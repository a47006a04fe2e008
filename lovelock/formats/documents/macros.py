"""Put in a document's macros and included files, and keep the place of each part."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lovelock import limits
from lovelock.errors import LimitError, LovelockError, ParseError
from lovelock.formats import files

#: Stands in the place of a macro or a file that was refused, before and after the cause.
REFUSED = "\0"

_UNREAD = (
    r"\\begin\{(?P<verbatim>verbatim\*?|comment|lstlisting|minted)\}"
    r"(?s:.*?)(?:\\end\{(?P=verbatim)\}|\Z)"
    r"|\\verb\*?(?P<quote>[^\w\s]).{0,200}?(?P=quote)"
    r"|\\iffalse\b(?s:.*?)(?:\\(?:fi|else)\b|\Z)|%.*\n?[ \t]*"
)
_TOKEN = re.compile(rf"(?P<unread>{_UNREAD})|\\(?:[A-Za-z@]++|.)|#[1-9#]|\s++|[^\\]")
_COMMANDS = (r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareRobustCommand")
_DOCUMENT_COMMANDS = (r"\NewDocumentCommand", r"\RenewDocumentCommand", r"\DeclareDocumentCommand")
_ENVIRONMENTS = (r"\newenvironment", r"\renewenvironment")
#: A document may patch these for its looks, but they keep their meaning.
_BUILT_IN = (r"\Box", r"\square", r"\nabla", r"\sqrt", r"\frac", r"\left", r"\right", r"\int")


class Place(NamedTuple):
    """A line, and its file if that is an included one."""

    line: int
    file: str = ""

    def __str__(self) -> str:
        return f"{self.file}, " * bool(self.file) + f"line {self.line}"


class Expanded:
    """A text without macros and comments."""

    def __init__(self, tokens: list[tuple[str, Place]]) -> None:
        parts, self._starts, self._places, size = list[str](), [0], [Place(1)], 0
        for text, place in tokens:
            if text[0].isalpha() and parts and parts[-1][0] == "\\" and parts[-1][-1].isalpha():
                text = " " + text
            if place != self._places[-1]:
                self._starts.append(size)
                self._places.append(place)
            parts.append(text)
            size += len(text)
        self.text = "".join(parts)

    def place(self, position: int) -> Place:
        """Where a character came from. That of a macro is where it was used."""
        return self._places[bisect_right(self._starts, position) - 1]


class _Macro(NamedTuple):
    """Each parameter has the tokens that end it, if any. The first may be optional."""

    body: list[str]
    ends: tuple[tuple[str, ...], ...] = ()
    default: list[str] | None = None
    start: tuple[str, ...] = ()


def expanded(text: str, folder: Path | None) -> Expanded:
    """Only files in ``folder`` or below it are included."""
    return Expanded(list(_Expander(folder).tokens(text)))


class _Expander:
    def __init__(self, folder: Path | None) -> None:
        self._folder = folder and folder.resolve()
        self._macros: dict[str, _Macro] = {}
        #: What is still to be read, backwards, each token with its place and its depth in macros.
        self._pending: list[tuple[str, Place, int]] = []
        self._characters = self._work = self._refusals = 0

    def _push_file(self, text: str, name: str, depth: int) -> None:
        self._characters += len(text) + 1000
        limits.at_most(self._characters, limits.DOCUMENT_CHARACTERS, "the length of the document")
        found, place = [], Place(1, name)
        for match in _TOKEN.finditer(text.replace(REFUSED, " ").replace("\\\n", "\\ \n")):
            if not match["unread"]:
                found.append((match[0], place, depth))
            if lines := match[0].count("\n"):
                place = Place(place.line + lines, name)
        self._pending += reversed(found)

    def tokens(self, text: str) -> Iterator[tuple[str, Place]]:
        self._push_file(text, "", 0)
        pending, before, outer = self._pending, 0, ""
        while pending:
            token, place, depth = pending.pop()
            if token[0] != "\\":
                yield token, place
                continue
            if depth <= 0:
                before, outer = self._work, f"the macro {token}"
            try:
                if not self._obeyed(token, place, depth):
                    yield token, place
                limits.at_most(self._work - before, limits.MACRO_TOKENS, f"the size of {outer}")
            except LovelockError as error:
                self._refusals += 1
                if self._refusals > 20 or self._characters > limits.DOCUMENT_CHARACTERS:
                    raise LimitError(f"{place}: {error}") from None
                while pending and pending[-1][2] > 0:
                    pending.pop()
                yield REFUSED + re.sub(r"[^\w ./'-]", "", str(error)) + REFUSED, place
            limits.at_most(self._work, limits.DOCUMENT_CHARACTERS, "the size of all macros")

    def _obeyed(self, token: str, place: Place, depth: int) -> bool:
        """Carry out a command, if it is a macro, defines one, or includes a file."""
        if token in (r"\begin", r"\end") and self._peek() == "{":
            ahead = "".join(each for each, *_ in self._pending[:-60:-1]).partition("}")[0] + "}"
            if token + ahead in self._macros:
                token += "{" + "".join(self._argument()) + "}"
        if token in self._macros:
            if depth >= limits.NESTING:
                raise LimitError(f"the macro {token} never ends, or is nested past the limit")
            body = self._applied(token, self._macros[token])
            self._work += len(body) + 1
            self._pending += [(each, place, max(depth, 0) + 1) for each in reversed(body)]
        elif token in (r"\def", r"\gdef"):
            self._define_plainly()
        elif token in (*_COMMANDS, *_ENVIRONMENTS, r"\DeclareMathOperator", r"\let"):
            self._define(token)
        elif token in _DOCUMENT_COMMANDS:
            self._define_by_letters()
        elif token in (r"\input", r"\include", r"\subfile", r"\usepackage"):
            self._include(token, place, depth)
        elif token in (r"\ensuremath", r"\xspace", r"\protect", r"\relax"):
            inner = self._argument() if token == r"\ensuremath" else []
            self._pending += [(each, place, depth) for each in reversed(inner)]
        else:
            return False
        return True

    def _peek(self) -> str:
        """The next token that is no space. The spaces are dropped."""
        while self._pending and self._pending[-1][0].isspace():
            self._pending.pop()
        return self._pending[-1][0] if self._pending else ""

    def _until(self, end: tuple[str, ...]) -> list[str]:
        found, depth = list[str](), 0
        while depth or tuple(found[-len(end) :]) != end:
            if not self._pending or len(found) > limits.MACRO_TOKENS:
                raise ParseError(f"an argument lacks its closing {''.join(end)}")
            found.append(token := self._pending.pop()[0])
            depth = max(0, depth + (token == "{") - (token == "}"))
        self._work += len(found)
        return found[: -len(end)]

    def _argument(self) -> list[str]:
        if self._peek() != "{":
            return [self._pending.pop()[0]] if self._pending else []
        self._pending.pop()
        found, depth = list[str](), 1
        while self._pending:
            token = self._pending.pop()[0]
            if not (depth := depth + (token == "{") - (token == "}")):
                self._work += len(found)
                return found
            found.append(token)
        raise ParseError("a brace is not closed")

    def _optional(self) -> list[str] | None:
        if self._peek() != "[":
            return None
        self._pending.pop()
        return self._until(("]",))

    def _applied(self, name: str, macro: _Macro) -> list[str]:
        arguments = []
        if macro.start and (not self._peek() or self._until(macro.start)):
            raise ParseError(f"the use of {name} does not match its definition")
        for number, end in enumerate(macro.ends):
            if number == 0 and macro.default is not None:
                given = self._optional()
                arguments.append(macro.default if given is None else given)
            else:
                arguments.append(self._until(end) if end else self._argument())
        known = {f"#{n}": each for n, each in enumerate(arguments, 1)} | {"##": ["#"]}
        size = sum(len(known.get(token, "#")) for token in macro.body)
        limits.at_most(size, limits.MACRO_TOKENS, f"the size of the macro {name}")
        return [each for token in macro.body for each in known.get(token, [token])]

    def _keep(self, name: str, macro: _Macro) -> None:
        if name not in (*_BUILT_IN, r"\begin", r"\end") and not name.startswith(r"\the"):
            self._macros[name] = macro

    def _define_plainly(self) -> None:
        name, ends = "".join(self._argument()), [list[str]()]
        self._peek()
        while self._pending and self._pending[-1][0] != "{":
            token = self._pending.pop()[0]
            if token[0] == "#":
                ends.append([])
            else:
                ends[-1].append(token)
        start, *others = map(tuple, ends)
        self._keep(name, _Macro(self._argument(), tuple(others), None, start))

    def _define(self, command: str) -> None:
        if self._peek() == "*":
            self._pending.pop()
        name = "".join(self._argument()).strip()
        if command == r"\let":
            if self._peek() == "=":
                self._pending.pop()
            other = "".join(self._argument())
            self._keep(name, self._macros.get(other, _Macro([other] * bool(other))))
        elif command == r"\DeclareMathOperator":
            self._keep(name, _Macro([r"\mathrm", "{", *self._argument(), "}"]))
        else:
            count, default = "".join(self._optional() or "0").strip(), self._optional()
            macro = _Macro(
                self._argument(), ((),) * int(count if count in [*"123456789"] else 0), default
            )
            if command in _ENVIRONMENTS:
                self._keep(rf"\begin{{{name}}}", macro)
                self._keep(rf"\end{{{name}}}", _Macro(self._argument()))
            elif command != r"\providecommand" or name not in self._macros:
                self._keep(name, macro)

    def _define_by_letters(self) -> None:
        """Any parameter but ``m`` leaves the macro undefined, so that its uses are unread."""
        name, letters = "".join(self._argument()).strip(), "".join(self._argument()).split()
        body, kinds = self._argument(), "".join(letters)
        self._macros.pop(name, None)
        if set(kinds) <= {"m"}:
            self._keep(name, _Macro(body, ((),) * len(kinds)))

    def _include(self, command: str, place: Place, depth: int) -> None:
        if command == r"\usepackage":
            self._optional()
        typed = self._argument() if self._peek() == "{" else self._word()
        for name in reversed("".join(typed).split(",")):
            name, is_package = name.strip().strip('"'), command == r"\usepackage"
            path = self._path(name, ".sty" if is_package else ".tex")
            if path is not None:
                limits.at_most(1 - min(depth, 0), limits.NESTING, "the depth of included files")
                self._push_file(files.read_text(path), name, min(depth, 0) - 1)
            elif not is_package:
                raise ParseError(
                    f"{name[:80]} is not read, as it is no file in the document's folder"
                )

    def _word(self) -> list[str]:
        found = []
        while (
            self._pending and not self._pending[-1][0].isspace() and self._pending[-1][0][0] != "\\"
        ):
            found.append(self._pending.pop()[0])
        return found

    def _path(self, name: str, suffix: str) -> Path | None:
        """Links are followed before the folder is checked."""
        for each in (name + suffix, name) if self._folder and len(name) < 200 else ():
            assert self._folder is not None
            try:
                path = (self._folder / each).resolve()
                if path.is_relative_to(self._folder) and path.is_file():
                    return path
            except (OSError, RuntimeError):
                pass
        return None
