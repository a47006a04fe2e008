"""The input of TeX, from which macros take their arguments, and the ways to define a macro."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import NamedTuple

from lovelock.errors import ParseError
from lovelock.syntax.tokens import Kind, Token, joined, singles

#: What an optional argument is where it is missing and has no default.
NO_VALUE = Token("\\NoValue", 0, Kind.COMMAND)


@dataclass
class OpenFile:
    """The rest of a file, and what macros have put in front of that, backwards."""

    tokens: Iterator[Token]
    #: Where the files that it includes are looked for, within the folder of the document.
    folder: PurePath = field(default_factory=PurePath)
    pending: list[Token] = field(default_factory=list)
    is_last_line: bool = False


class Input:
    """The tokens that are still to be read. An argument cannot reach past the end of a file."""

    def __init__(self, tokens: Iterator[Token]) -> None:
        self.files = [OpenFile(tokens)]
        #: The number of tokens that have come from the files themselves.
        self.taken = 0

    def next(self) -> Token | None:
        """Take the next token of the innermost file."""
        file = self.files[-1]
        if file.pending:
            return file.pending.pop()
        token = next(file.tokens, None)
        if token is not None:
            self.taken += len(token.text)
            if file.is_last_line and "\n" in token.text:
                file.tokens = iter(())
        return token

    def push(self, tokens: Sequence[Token]) -> None:
        """Put tokens in front of the input."""
        self.files[-1].pending += reversed(tokens)

    def single(self) -> Token | None:
        """Take the next token, with only one letter or digit of a run."""
        token = self.next()
        if token is None:
            return None
        first, *others = singles(token)
        self.push(others)
        return first

    def peek(self) -> str:
        """Drop spaces up to the end of the paragraph, and return the text of the next token."""
        token = self.single()
        while token is not None and token.kind is Kind.SPACE and token.text.count("\n") < 2:
            token = self.single()
        if token is None:
            return ""
        self.push([token])
        return token.text

    def skip(self, text: str) -> bool:
        """Take a token with this text if it comes next, and tell whether it did."""
        return self.peek() == text and self.next() is not None

    def until(self, end: Sequence[str]) -> list[Token]:
        """Take the tokens up to some that stand outside all braces, and return them without."""
        found: list[Token] = []
        depth = 0
        while (token := self.single()) is not None:
            found.append(token)
            text = " " if token.kind is Kind.SPACE else token.text
            if not depth and text == end[-1]:
                last = [each.text for each in found[-len(end) : -1]]
                if last == list(end[:-1]):
                    return found[: -len(end)]
            if text == "{":
                depth += 1
            elif text == "}":
                depth -= 1
            if depth < 0:
                break
        # The text is still wanted, although the macro is lost.
        self.push(found)
        raise ParseError(f"an argument lacks its closing {''.join(end)}")

    def argument(self) -> list[Token]:
        """Take one token, or the contents of a pair of braces."""
        if self.skip("{"):
            return self.until("}")
        token = self.single() if self.peek() != "}" else None
        return [] if token is None else [token]

    def optional(self) -> list[Token] | None:
        """Take the contents of a pair of square brackets, if that comes next."""
        return self.until("]") if self.skip("[") else None

    def word(self) -> str:
        """Take an argument, and return its text."""
        return joined(self.argument()).strip()


class Parameter(NamedTuple):
    """It is optional if it has an ``opening``, and delimited if it has an ``end``."""

    opening: str = ""
    default: Sequence[Token] = (NO_VALUE,)
    end: tuple[str, ...] = ()


class Macro(NamedTuple):
    """A body with parameters. The tokens in ``start`` must follow its name."""

    body: Sequence[Token]
    parameters: Sequence[Parameter] = ()
    start: tuple[str, ...] = ()
    allows_star: bool = False

    def applied(self, use: Token, source: Input, most: int) -> list[Token]:
        """Take the arguments, and return the body with them. It is cut after ``most`` tokens."""
        if self.allows_star:
            source.skip("*")
        if not all(map(source.skip, self.start)):
            raise ParseError(f"the use of {use.text} does not match its definition")
        arguments = {}
        for number, parameter in enumerate(self.parameters, 1):
            arguments[f"#{number}"] = _argument(parameter, use, source)
        result: list[Token] = []
        for place, token in enumerate(self.body):
            if token.kind is not Kind.PARAMETER:
                if not (place and self.body[place - 1].text == "##"):
                    result.append(Token(token.text, use.position, token.kind))
            elif token.text == "##":
                # It belongs to a definition inside this one.
                inner = "#" + joined(self.body[place + 1 : place + 2])
                result.append(Token(inner, use.position, Kind.PARAMETER))
            else:
                result += arguments.get(token.text, [])
            if len(result) > most:
                break
        return result


def _argument(parameter: Parameter, use: Token, source: Input) -> list[Token]:
    if parameter.end:
        source.peek()
        return source.until(parameter.end)
    if not parameter.opening:
        return source.argument()
    if source.skip(parameter.opening):
        return source.until("]" if parameter.opening == "[" else "}")
    return [token._replace(position=use.position) for token in parameter.default]


def plain_macro(source: Input) -> Macro:
    r"""Read what follows the name after ``\def``."""
    ends: list[list[str]] = [[]]
    source.peek()
    while (token := source.single()) is not None and token.text != "{":
        if token.kind is Kind.PARAMETER:
            ends.append([])
        elif token.kind is not Kind.SPACE:
            ends[-1].append(token.text)
        elif token.text == " " and not ends[-1] and len(ends) > 1:
            ends[-1].append(" ")
    parameters = [Parameter(end=tuple(end)) for end in ends[1:]]
    return Macro(source.until("}"), parameters, tuple(ends[0]))


def latex_macro(source: Input, has_keys: bool = False) -> Macro:
    r"""Read what follows the name after ``\newcommand``, or with keys after ``\newcommandx``."""
    count = joined(source.optional() or []).strip()
    parameters = [Parameter()] * (int(count) if count in tuple("123456789") else 0)
    defaults = source.optional()
    if defaults is not None and parameters and not has_keys:
        parameters[0] = Parameter("[", defaults)
    elif defaults is not None:
        keys = Input(iter([*defaults, Token(",", 0, Kind.SIGN)]))
        while key := keys.peek():
            entry = keys.until(",")
            if key in tuple("123456789"[: len(parameters)]):
                value = [token for token in entry[1:] if token.kind is not Kind.SPACE]
                parameters[int(key) - 1] = Parameter("[", value[1:])
    return Macro(source.argument(), parameters)


def document_macro(source: Input) -> Macro | None:
    r"""Read what follows the name after ``\NewDocumentCommand``, if it has only m, o, O and g."""
    letters = Input(iter(source.argument()))
    body = source.argument()
    parameters = []
    while letter := letters.word():
        if letter == "O":
            parameters.append(Parameter("[", letters.argument()))
        elif letter in ("m", "o", "g"):
            parameters.append(Parameter({"m": "", "o": "[", "g": "{"}[letter]))
        else:
            return None
    return Macro(body, parameters)


def operator_macro(source: Input) -> Macro:
    r"""Read what follows the name after ``\DeclareMathOperator``."""
    font = Token("\\mathrm", 0, Kind.COMMAND)
    return Macro([font, Token("{", 0, Kind.SIGN), *source.argument(), Token("}", 0, Kind.SIGN)])


def paired_macro(source: Input) -> Macro:
    r"""Read what follows the name after ``\DeclarePairedDelimiter``."""
    body = [*source.argument(), Token("#2", 0, Kind.PARAMETER), *source.argument()]
    return Macro(body, [Parameter("["), Parameter()], allows_star=True)
