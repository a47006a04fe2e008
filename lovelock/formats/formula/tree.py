"""From tokens to a tree, by the grammar in ``grammar.lark``."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from importlib import resources
from typing import Any, NamedTuple

import lark

from lovelock import limits
from lovelock.errors import LimitError, LovelockError, ParseError, reading_error

NUMBER = re.compile(r"(?:[0-9]+\.[0-9]+|\.[0-9]+|[0-9]+)(?:[eE][-+]?[0-9]+)?")
_LONGEST_PRODUCT = 50 * limits.DEGREE  # in tokens
_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),[0-9]|(?<=[0-9]\{),\}[0-9]")
_MOST_DOUBTS = 10
_CLOSES = {"(": ")", "[": "]", "{": "}", "\\{": "\\}"}


class Node(NamedTuple):
    """A part of a formula, and where it starts.

    Atoms are ``number``, ``constant``, ``symbol``, ``tensor`` and ``operator``. A ``sum`` holds
    pairs (sign, node), a ``product`` pairs (joint, node), a ``power`` (base, exponent), a ``call``
    (function, nodes), a ``commutator`` two nodes, and a ``derivative`` (operator, node).
    """

    kind: str
    position: int
    value: Any


def children(node: Node) -> Sequence[Node]:
    """The nodes directly inside one."""
    if node.kind in ("sum", "product"):
        return [each for _, each in node.value]
    if node.kind in ("power", "commutator"):
        return node.value
    if node.kind == "call":
        return node.value[1] or ()
    return node.value[1:] if node.kind == "derivative" else ()


def with_children(node: Node, change: Callable[[Node], Node]) -> Node:
    """A node with those directly inside it changed."""
    if node.kind in ("sum", "product"):
        return node._replace(value=[(joint, change(each)) for joint, each in node.value])
    if node.kind == "power":
        return node._replace(value=tuple(map(change, node.value)))
    if node.kind == "call" and node.value[1] is not None:
        return node._replace(value=(node.value[0], list(map(change, node.value[1]))))
    if node.kind == "derivative":
        return node._replace(value=(node.value[0], change(node.value[1])))
    return node


def walk(node: Node) -> Iterator[Node]:
    """A node, and all inside it."""
    yield node
    for child in children(node):
        yield from walk(child)


def lone_factor(node: Node) -> Node:
    """What is left of a node without its needless brackets."""
    while node.kind in ("sum", "product") and len(node.value) == 1 and node.value[0][0] != -1:
        node = node.value[0][1]
    return node


def holds(node: Node, *kinds: str) -> bool:
    """Whether a node is of one of these kinds, or has one anywhere inside."""
    return node.kind in kinds or any(holds(child, *kinds) for child in children(node))


class Call(NamedTuple):
    """A function, differentiated by the arguments at some places, or by those of some names."""

    name: str
    places: tuple[int, ...] = ()
    names: tuple[str, ...] = ()
    power: int = 1


class Token(NamedTuple):
    """A terminal of the grammar. The value of an ATOM is its node."""

    type: str
    position: int
    value: Any = None


class Text:
    """A user's text, which can point at a place in itself."""

    def __init__(self, original: str) -> None:
        self.original = original
        self._doubts: dict[str, int] = {}

    def _place(self, position: int) -> str:
        line = self.original.count("\n", 0, position) + 1
        column = position - self.original.rfind("\n", 0, position)
        return f"line {line}, column {column}"

    def doubt(self, position: int, cause: str) -> None:
        """Note that the reading of this place is possible, but may not be what was meant."""
        if len(self._doubts) < _MOST_DOUBTS and position not in self._doubts.values():
            self._doubts.setdefault(cause, position)

    def doubts(self) -> list[str]:
        """One line for each distinct doubt, in the order of the text."""
        ordered = sorted(self._doubts.items(), key=lambda doubt: doubt[1])
        return [f"{self._place(position)}: {cause}" for cause, position in ordered]

    def error(
        self, position: int, cause: str, kind: type[LovelockError] = ParseError
    ) -> LovelockError:
        """An error that shows the line, with a mark under the place."""
        text = self.original
        start = text.rfind("\n", 0, position) + 1
        before = text[max(start, position - 40) : position]
        shown = before + text[position : position + 40].partition("\n")[0]
        printable = "".join(c if c.isprintable() else " " for c in shown)
        return kind(f"{self._place(position)}: {cause}\n    {printable}\n    {' ' * len(before)}^")

    def placed(self, position: int, error: LovelockError) -> LovelockError:
        """An error of the algebra, with the place that caused it."""
        if str(error).startswith("line "):
            return error
        return self.error(position, str(error), reading_error(error))

    def number(self, position: int, digits: str) -> Token:
        """The exact value of a number as it is typed."""
        power = digits.lower().partition("e")[2]
        if len(digits) > limits.NUMBER_DIGITS or abs(int(power or 0)) > limits.NUMBER_DIGITS:
            cause = f"a number has more digits than the limit of {limits.NUMBER_DIGITS:,}"
            raise self.error(position, cause, LimitError)
        value = int(digits) if digits.isdigit() else Fraction(digits)
        return Token("ATOM", position, Node("number", position, value))


class _StrayComma(Exception):
    """Only two derivatives can stand in a bracket with a comma between them."""


class _Builder(lark.Transformer[Token, Node]):
    def atom(self, parts: list[Any]) -> Node:
        return parts[0].value

    def group(self, parts: list[Any]) -> Node:
        return Node("sum", parts[0].position, [(1, parts[1])])

    def fraction(self, parts: list[Any]) -> Node:
        quotient = Node("product", parts[0].position, [("*", parts[1]), ("/", parts[2])])
        return self.group([parts[0], quotient])

    def over(self, parts: list[Any]) -> Node:
        return self.fraction([parts[0], parts[1], parts[3]])

    def root(self, parts: list[Any]) -> Node:
        exponent = Node("number", parts[0].position, Fraction(1, parts[0].value))
        return Node("power", parts[0].position, (parts[1], exponent))

    def call(self, parts: list[Any]) -> Node:
        return Node("call", parts[0].position, (parts[0].value, parts[2::2]))

    def exponential(self, parts: list[Any]) -> Node:
        return Node("call", parts[0].position, (Call("exp"), parts[1:]))

    def commutator(self, parts: list[Any]) -> Node:
        if parts[0].value != "[" or not all(holds(each, "operator") for each in parts[1::2]):
            raise _StrayComma(parts[2])
        return Node("commutator", parts[0].position, (parts[1], parts[3]))

    def power(self, parts: list[Any]) -> Node:
        return Node("power", parts[0].position, (parts[0], parts[2]))

    def product(self, parts: list[Any]) -> Node:
        factors, operator = [], "*"
        for part in parts:
            if isinstance(part, Token) and part.type == "RUN":
                factors += [("", node) for node in part.value]
            elif isinstance(part, Token):
                operator = {"TIMES": "*", "SLASH": "/", "BREAK": "\n"}[part.type]
            else:
                factors.append((operator, part))
                operator = ""
        return Node("product", parts[0].position, factors)

    def sum(self, parts: list[Any]) -> Node:
        terms, sign = [], 1
        for part in parts:
            if isinstance(part, Token):
                sign *= part.value
            else:
                terms.append((sign, part))
                sign = 1
        return Node("sum", parts[0].position, terms)

    signed = sum

    def equation(self, parts: list[Any]) -> Node:
        return Node("sum", parts[0].position, [(1, parts[0]), (-1, parts[2])])


@cache
def _parser() -> lark.Lark:
    grammar = resources.files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, parser="lalr", lexer="basic", transformer=_Builder())


def tree(text: Text, tokens: Iterable[Token]) -> Node:
    """Parse the tokens. The value of a bracket is its spelling."""
    parser = _parser().parse_interactive("")
    opened: list[Token] = []
    token, unbroken = None, 0
    try:
        for token in tokens:
            unbroken = 0 if token.type == "SIGN" else unbroken + 1
            if unbroken > _LONGEST_PRODUCT:
                cause = f"a product has more factors than the limit of {3 * limits.DEGREE}"
                raise text.error(token.position, cause, LimitError)
            if token.type == "OPEN":
                opened.append(token)
                if len(opened) > limits.NESTING:
                    cause = f"brackets are nested past the limit of {limits.NESTING}"
                    raise text.error(token.position, cause, LimitError)
            elif token.type == "CLOSE":
                if not opened:
                    raise text.error(token.position, "this bracket closes none that is open")
                if _CLOSES[opened[-1].value] != token.value:
                    cause = f"the bracket {opened[-1].value} is not closed before {token.value}"
                    raise text.error(token.position, cause)
                opened.pop()
            parser.feed_token(token)  # type: ignore[arg-type]
        if opened:
            raise text.error(opened[-1].position, "a bracket is not closed")
        if token is None:
            raise text.error(0, "there is no formula")
        last, token = token, None
        return parser.feed_token(Token("$END", last.position))  # type: ignore[arg-type]
    except (lark.UnexpectedToken, _StrayComma) as error:
        token = error.args[0] if isinstance(error, _StrayComma) else token
        if token is None:
            raise text.error(last.position, "the formula ends too early, after this") from None
        cause = _UNEXPECTED.get(token.type, "a number, a name or a bracket is missing before this")
        if token.type == "COMMA" and _DECIMAL_COMMA.match(text.original, token.position):
            cause = "a comma cannot stand in a number; write decimals with a point"
        raise text.error(token.position, cause) from None


_UNEXPECTED = {
    "EQUALS": "only one equation can be read, with a formula on each side",
    "POWER": "an exponent or index has nothing to stand on; a power of a power needs brackets",
    "OVER": r"\over needs braces around its fraction",
    "COMMA": "a comma cannot stand here; only one formula can be read at a time",
}
