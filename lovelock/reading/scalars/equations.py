"""The equations that come with a line element: which one is ds², and what the others define."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import sympy

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.names import parts
from lovelock.reading.scalars.calls import Calls
from lovelock.reading.scalars.pieces import Piece
from lovelock.reading.scalars.quantities import Applied, Quantity, names_in, tree_of
from lovelock.reading.scalars.values import Definition, Values
from lovelock.syntax import lexicon, nodes
from lovelock.syntax.diagnostics import Doubts, Unreadable
from lovelock.syntax.statements import ANYWHERE, Statement, statements
from lovelock.syntax.tokens import Token, spelling
from lovelock.syntax.words import ANY_WORD

#: The two sides of a definition. One from the middle of a chain may turn out to be none.
Equation = tuple[Piece, Piece]

_INTERVAL = re.compile(
    r"\(?d+(?:s|S|l|ell)(?:_[^^]*)?\)?(?:\^2|\*\*2)(?:_.*)?|g|line_element"
    r"|g_(\w+)dx\^\w+?·?dx\^\w+"
)
_PROPER_TIME = re.compile(r"(-?)(?:c\^2\*?)?d+tau\^2")
_DRESSES = {"{", "}", *lexicon.FONTS, *lexicon.ACCENTS}


class Left(NamedTuple):
    """The left side of a definition: a name, its parameters, and the power or exponential of it."""

    key: str
    parameters: tuple[str, ...]
    piece: Piece
    tree: nodes.Node

    @classmethod
    def of(cls, piece: Piece, words: Collection[str]) -> Left:
        """Return the left side that some tokens are."""
        if piece.origin is None:
            raise LovelockError(f"{piece.content} cannot be defined")
        with piece.blamed():
            tree = tree_of(piece.content, piece.origin, {*words, ANY_WORD})
        found = [pair for pair in names_in(tree) if pair[0].name != "e" or not tree.parts]
        if not found and isinstance(nodes.base_of(tree), Quantity):
            found = list(names_in(tree))
        if not found:
            raise _no_definition(piece)
        name, node = found[0]
        arguments = list(map(nodes.unwrapped, node.parts)) if isinstance(node, Applied) else []
        parameters = tuple(each.typed.name for each in arguments if isinstance(each, Quantity))
        is_derivative = name.dots or name.by or (name.primes and not name.is_differential)
        if is_derivative or not len(found) - 1 == len(arguments) == len(parameters):
            raise _no_definition(piece)
        return cls(name.key, parameters, piece, tree)

    def solved(self, value: Any) -> Any:
        """Return the name itself, where a power or an exponential of it has this value."""
        assert self.piece.origin is not None
        unknown = sympy.Dummy()
        named = {name: sympy.Symbol(name) for name in self.parameters}
        known = {self.key: Definition(tuple(named.values()), unknown)}
        with self.piece.blamed():
            tree = Calls([], named, [self.key], (), ()).resolved(self.tree, self.piece.origin)
            base, exponent = Values(named, known, {}, ()).of(tree, (), Doubts()).as_base_exp()
        if base == unknown and exponent.is_Rational:
            return value ** (1 / exponent)
        if base is sympy.E and (exponent / unknown).is_Rational:
            return sympy.log(value) * unknown / exponent
        raise _no_definition(self.piece)


def _no_definition(piece: Piece) -> LovelockError:
    return LovelockError(
        f"{limits.brief(spelling(piece.content))} cannot be defined; the left side is a name such "
        "as Sigma or f(r), a power such as rho^2, or an exponential such as e^{2 gamma}"
    )


def with_each_sign(left: Piece, right: Piece) -> Iterator[Equation]:
    """Yield the two definitions of r_± = M ± ..., and any other one as it is."""
    if left.origin is None or not any(token.text in ("\\pm", "\\mp") for token in left.content):
        yield left, right
        return
    for signs in ({"\\pm": "+", "\\mp": "-"}, {"\\pm": "-", "\\mp": "+"}):
        yield _signed(left, signs), _signed(right, signs)


def _signed(piece: Piece, signs: dict[str, str]) -> Piece:
    if piece.origin is None:
        return piece
    return piece.of_tokens([t._replace(text=signs.get(t.text, t.text)) for t in piece.content])


def equations_of(statement: Statement, text: Piece) -> list[Equation]:
    """Return the definitions of a chain: f(r) = h(r) = 1 - 2M/r gives the last member to both."""
    *lefts, right = map(text.of_tokens, statement.members)
    if not right.content:
        raise LovelockError(f"nothing follows the equals sign after {spelling(lefts[-1].content)}")
    return [(left, right) for left in lefts if left is lefts[0] or is_name(left)]


def is_name(piece: Piece) -> bool:
    """Whether a member of a chain is a name alone, with or without arguments."""
    assert piece.origin is not None
    try:
        left = Left.of(piece._replace(origin=piece.origin._replace(doubts=Doubts())), ())
    except LovelockError:
        return False
    is_run = piece.origin.dialect == "text" and len(left.key) > 1 and left.key.isalpha()
    return isinstance(left.tree, Quantity | Applied) and not (is_run and not parts(left.key))


def with_definitions(text: Piece) -> tuple[Piece, list[Equation]]:
    """Return the line element of a text, and the definitions that follow it."""
    assert text.origin is not None
    found = [each for each in statements(text.content, ANYWHERE) if not _is_range(each)]
    with text.blamed():
        chosen = next((each for each in found if not each.signs or is_interval(each, text)), None)
        if chosen is None:
            raise Unreadable(0, "a line element begins with ds^2 =, or has no left side")
        others = [each for each in found if each is not chosen]
        for stray in (each.members[0][0] for each in others if not each.signs):
            cause = "this is no definition, so no comma or word can stand before it"
            raise Unreadable(stray.position, cause)
    if not chosen.members[-1]:
        raise LovelockError(f"nothing follows the equals sign after {spelling(chosen.members[0])}")
    definitions = [pair for each in others for pair in equations_of(each, text)]
    return text.of_tokens(chosen.members[-1]), definitions


def _is_range(statement: Statement) -> bool:
    """Whether a statement only bounds a coordinate, as r > 2M does."""
    texts = {token.text for token in statement.tokens}
    return not statement.signs and bool(texts & lexicon.BOUNDS) and "d" not in texts


def is_interval(statement: Statement, text: Piece) -> bool:
    """Whether the left side of an equation is ds² or the like."""
    assert text.origin is not None
    left = "".join(map(_plain, statement.members[0]))
    if (time := _PROPER_TIME.fullmatch(left)) and not time[1]:
        cause = "the right side is taken for ds^2, so the metric is positive along the time"
        position = statement.members[0][0].position
        text.origin.doubts.add(position, f"{cause}; change its sign for the other signature")
    return bool(time or _INTERVAL.fullmatch(left))


def _plain(token: Token) -> str:
    if token.text in lexicon.DIFFERENTIALS:
        return "d"
    return "" if token.text in _DRESSES else token.text
