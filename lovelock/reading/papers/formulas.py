"""The formulas of a document, each with its place and its trees."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from lovelock.algebra.fields import Field
from lovelock.errors import LovelockError
from lovelock.reading.naming import Naming
from lovelock.reading.operators import with_operands
from lovelock.reading.papers.idioms import Measures, with_covariant_curls, with_variations
from lovelock.syntax import lexicon
from lovelock.syntax.diagnostics import Diagnostic, Doubts, Unreadable, located
from lovelock.syntax.dialects import Notation
from lovelock.syntax.displays import Display
from lovelock.syntax.latex import TypesetParser
from lovelock.syntax.nodes import Node
from lovelock.syntax.statements import Statement, statements
from lovelock.syntax.tokens import Kind, Token
from lovelock.syntax.words import Words


class Member(NamedTuple):
    """What stands between two equals signs: its tree, or else why it has none."""

    tree: Node | None
    refusal: Unreadable | None = None
    doubts: tuple[Diagnostic, ...] = ()
    #: The dimension of its measure, as it is typed.
    dim: str | None = None


@dataclass
class Formula:
    """One equation, chain of equations or expression. ``display`` counts the displays up to it."""

    statement: Statement
    display: int
    label: str | None
    number: str | None
    is_inline: bool
    #: Whether it stands in a clause with "where" or the like, after the display before it.
    explains: bool
    members: list[Member] = field(default_factory=list)

    @property
    def position(self) -> int:
        """Where it starts."""
        return (self.statement.members[0] or self.statement.signs)[0].position

    @property
    def trees(self) -> list[Node]:
        """The trees of those members that have one."""
        return [member.tree for member in self.members if member.tree is not None]

    @property
    def is_refusal(self) -> bool:
        """Whether it only stands for a file, a macro or a display that could not be read."""
        return [token.kind for token in self.statement.members[0][:2]] == [Kind.REFUSED] and (
            not self.statement.signs
        )


def formulas_of(displays: list[Display]) -> Iterator[Formula]:
    """Yield the formulas of all displays, and the equations that stand in the text."""
    has_displays = any(not each.is_inline and not _is_refusal(each) for each in displays)
    count = 0
    for display in displays:
        is_inline = display.is_inline and has_displays
        if not is_inline:
            count += 1
        if is_inline and not any(token.text in lexicon.EQUALS for token in display.tokens):
            continue
        for statement in statements(display.tokens):
            tokens = statement.tokens
            if not tokens or (is_inline and not statement.signs):
                continue
            rows = range(tokens[0].row, tokens[-1].row + 1)
            label = next(filter(None, (display.labels[row] for row in rows)), None)
            number = next(filter(None, (display.numbers[row] for row in rows)), None)
            yield Formula(statement, count, label, number, is_inline, display.explains)


def _is_refusal(display: Display) -> bool:
    return [token.kind for token in display.tokens[:2]] == [Kind.REFUSED]


def members_of(statement: Statement, fields: Mapping[str, Field]) -> list[Member]:
    """Return the members of a formula, with names for their symbols and operands for operators."""
    notation, words = Notation(), Words("latex", fields, is_enclosed=True)
    members = []
    all_doubts = [Doubts() for _ in statement.members]
    for place, tokens in enumerate(statement.members):
        try:
            _check_is_equality(tokens, statement.signs[max(0, place - 1) :])
            tree = TypesetParser(tokens, words, all_doubts[place]).whole()
            measures = Measures(tree)
            members.append(Member(measures.marked(tree), dim=measures.dim))
        except LovelockError as error:
            members.append(Member(None, located(error, (tokens or statement.signs)[0].position)))
    context = [member.tree for member in members if member.tree is not None]
    for place, (member, doubts) in enumerate(zip(members, all_doubts, strict=True)):
        if member.tree is None:
            continue
        try:
            if not place or members[place - 1].tree is None:
                naming = Naming(context, notation, fields, doubts, in_document=True)
            naming.doubts = doubts
            tree = with_covariant_curls(with_operands(with_variations(naming.named(member.tree))))
            members[place] = member._replace(tree=tree, doubts=tuple(doubts.listed()))
        except LovelockError as error:
            members[place] = Member(None, located(error, member.tree.position))
    return members


def _check_is_equality(tokens: list[Token], signs: list[Token]) -> None:
    if not tokens:
        raise Unreadable(signs[0].position, "an equals sign needs a formula on each side")
    for token in tokens:
        if token.kind is Kind.REFUSED:
            raise Unreadable(token.position, token.text)
        if token.text in lexicon.RELATIONS:
            raise Unreadable(token.position, lexicon.REFUSALS[token.text].format(token.typed))
