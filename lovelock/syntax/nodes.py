"""The tree of a formula, in whichever dialect it was typed.

The parsers give the nodes of the first two sections. What they mean is settled in ``reading``,
which puts the nodes of the last section in their places.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Self

from lovelock.syntax.tokens import Token

#: What joins a factor to the one before it, if any sign does.
#: A line break may also part two formulas.
TIMES, OVER, LINE_BREAK, WEDGE = "*", "/", "\n", "∧"


@dataclass(eq=False)
class Node:
    """A part of a formula: its first token, and the nodes directly inside it."""

    at: Token
    parts: Sequence[Node] = ()

    @property
    def position(self) -> int:
        """Where the node starts in the user's text."""
        return self.at.position

    def having(self, **attributes: Any) -> Self:
        """Return a copy with other values for some attributes."""
        changed = object.__new__(type(self))
        changed.__dict__ = self.__dict__ | attributes
        return changed

    def with_parts(self, change: Callable[[Node], Node]) -> Self:
        """Return a copy in which a function has been applied to each node directly inside."""
        return self.having(parts=[change(part) for part in self.parts]) if self.parts else self


# Arithmetic


@dataclass(eq=False)
class Number(Node):
    """An exact number."""

    value: int | Fraction = 0


@dataclass(eq=False)
class Sum(Node):
    """Terms, each with its sign."""

    signs: Sequence[int] = ()


class Factor(NamedTuple):
    """A factor, with what joins it to the one before, and the sign for that if there is one."""

    joint: str
    node: Node
    sign: Token | None = None


@dataclass(eq=False)
class Product(Node):
    """Factors, each with its joint and that joint's token."""

    joints: Sequence[tuple[str, Token | None]] = ()


@dataclass(eq=False)
class Group(Node):
    """The contents of the bracket ``at``. Several parts have ``commas`` between them."""

    commas: Sequence[Token] = ()


class Quotient(Node):
    """A fraction with a numerator and a denominator."""


class Power(Node):
    """A base and an exponent. A root is a power whose first token is the sign of the root."""


# Words


class Script:
    """A superscript or a subscript. Those of one column stand above each other.

    It keeps its tokens, since only the whole formula shows whether they are indices, a label or
    an exponent.
    """

    def __init__(
        self, at: Token, tokens: list[Token], column: int, parse: Callable[[list[Token]], Node]
    ) -> None:
        self.at = at
        self.is_lower = at.text == "_"
        self.tokens = tokens
        self.column = column
        self.parse = parse
        #: What ``indices`` has found: its words, and its indices as letters and as words.
        self.words: list[str] | None = None
        self.slots: dict[bool, tuple[Slot, ...]] = {}

    @cached_property
    def expression(self) -> Node:
        """The script read as a formula."""
        return self.parse(self.tokens)


@dataclass(eq=False)
class Symbol(Node):
    """A letter or a word as it is typeset, with everything that is written on it."""

    #: The token of the letter, and the name of the letter or the whole word.
    core: Token = field(kw_only=True)
    word: str = ""
    fonts: tuple[str, ...] = ()
    accents: tuple[str, ...] = ()
    dots: int = 0
    primes: int = 0
    scripts: Sequence[Script] = ()
    #: The label in front of it, as in {}^{(3)}R.
    prescript: str = ""
    #: Whether a star stands before it, and whether it has braces of its own.
    has_star: bool = False
    is_braced: bool = False
    #: What it is said to depend on, where that makes it no function: the g of S[g].
    arguments: Sequence[Node] = ()
    #: All its tokens, for messages.
    tokens: Sequence[Token] = ()


class Slot(NamedTuple):
    """An index with the brackets around it, and the room that is left open before it."""

    name: str
    before: str = ""
    after: str = ""
    #: The width of the spaces in units of 1/18 em, and the number of indices in a phantom.
    gap: int = 0
    hidden: int = 0
    #: The semicolon or comma before it.
    derivative: str = ""


class IndexRow(NamedTuple):
    """The indices of one script."""

    is_lower: bool
    slots: tuple[Slot, ...]
    column: int


@dataclass(eq=False)
class Name(Node):
    """A name with its indices, if it has any. Its role is still open."""

    name: str = ""
    rows: Sequence[IndexRow] = ()
    #: Whether it is sure to be a tensor, as ``phi[]`` is; and whether it is sure not to be one of
    #: those that the notations know, as ``"g"`` is.
    is_tensor: bool = False
    is_quoted: bool = False
    #: Whether a star on the right makes it a dual.
    has_right_star: bool = False
    #: The derivative of a function that it is, should its formula have that function.
    as_call: Call | None = None
    symbol: Symbol | None = None


@dataclass(eq=False)
class Call(Node):
    """A function of its parts, differentiated by those at some places or of some names."""

    name: str = ""
    places: tuple[int, ...] = ()
    by: tuple[str, ...] = ()
    has_primes: bool = False
    #: Whether it is a known function, such as the sine, and no unknown one of that name.
    is_elementary: bool = False


@dataclass(eq=False)
class Operator(Node):
    """Derivatives with indices, some □s, or with neither the gradient of (∇φ)²."""

    scripts: Sequence[Script] = ()
    rows: Sequence[IndexRow] = ()
    boxes: int = 0
    is_partial: bool = False
    #: In a program it is a call, which a power applies to as a whole.
    is_call: bool = False
    #: Indices after a semicolon act on what stands before them.
    is_postfix: bool = False

    @property
    def is_gradient(self) -> bool:
        """Whether it still needs an index."""
        return not self.boxes and not self.rows


@dataclass(eq=False)
class Integral(Node):
    """The sign of an integral, with its domain or its limits."""

    scripts: Sequence[Script] = ()


class Dots(Node):
    """Terms that are not written."""


@dataclass(eq=False)
class Variation(Node):
    """δ of its one part, or with two parts the functional derivative of the first by the second."""


@dataclass(eq=False)
class Curvatures(Node):
    """A sum of products of curvature tensors that needs no thought. The lexer has read it."""


# Meanings


@dataclass(eq=False)
class Derivative(Node):
    """An operator with the one part that it acts on."""

    operator: Operator = field(kw_only=True)


@dataclass(eq=False)
class Constant(Node):
    """A coupling, or one of the numbers ``pi`` and ``E``."""

    name: str = ""
    is_number: bool = False
    symbol: Symbol | None = None


@dataclass(eq=False)
class Tensor(Node):
    """A head with its indices in slot order. ``Delta`` lists its upper ones, then its lower ones.

    ``marks`` holds the brackets before and after each index, and is empty if there are none.
    """

    head: str = ""
    indices: tuple[str, ...] = ()
    marks: tuple[tuple[str, str], ...] = ()


@dataclass(eq=False)
class Known(Node):
    """A polynomial that was worked out elsewhere, such as a density or a defined scalar."""

    value: Any = None


@dataclass(eq=False)
class Measure(Node):
    """The sign of an integral over the ``domain``, or a power of the volume element."""

    domain: str = ""
    volume: int = 0


def walk(node: Node) -> Iterator[Node]:
    """Yield a node and all nodes inside it, in the order of the text."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        pending += reversed(node.parts)


def holds(node: Node, *kinds: type[Node]) -> bool:
    """Whether a node is of one of these kinds, or has one anywhere inside."""
    return any(isinstance(each, kinds) for each in walk(node))


def unwrapped(node: Node) -> Node:
    """Return a node without its needless brackets."""
    while isinstance(node, Group) and len(node.parts) == 1 and node.at.text != "|":
        node = node.parts[0]
    return node


def base_of(node: Node) -> Node:
    """Return the base of a power, and any other node itself."""
    return node.parts[0] if isinstance(node, Power) else node


def factors_of(node: Node) -> list[Factor]:
    """Return the factors of a product. Any other node is one factor."""
    if not isinstance(node, Product):
        return [Factor(TIMES, node)]
    pairs = zip(node.joints, node.parts, strict=True)
    return [Factor(joint, part, sign) for (joint, sign), part in pairs]


def product_of(factors: Sequence[Factor]) -> Node:
    """Return the product of one factor or more."""
    first = factors[0].node
    if len(factors) == 1 and factors[0].joint != OVER:
        return first
    joints = [(factor.joint, factor.sign) for factor in factors]
    return Product(first.at, [factor.node for factor in factors], joints)


def raised(base: Node, exponent: Node | None) -> Node:
    """Return a power, or the base if there is no exponent."""
    return base if exponent is None else Power(base.at, (base, exponent))


def shape(node: Node) -> object:
    """Return a value that two nodes share if they are the same but for their places."""
    ignored = ("at", "parts", "symbol", "as_call", "commas", "scripts", "joints", "operator")
    own = [(key, value) for key, value in vars(node).items() if key not in ignored]
    if isinstance(node, Product):
        own.append(("over", [joint == OVER for joint, _ in node.joints]))
    elif isinstance(node, Derivative):
        own.append(("operator", shape(node.operator)))
    return type(node), repr(own), tuple(map(shape, node.parts))
