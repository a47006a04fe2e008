"""The terms of a formula as its author wrote them, inside brackets too."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import sympy

from lovelock.syntax import lexicon
from lovelock.syntax.diagnostics import printable
from lovelock.syntax.statements import Statement, top_level
from lovelock.syntax.tokens import Gap, Kind, Token, spelling

_SIGNS = ("+", "-")
#: After one of these, a plus or a minus belongs to the next factor.
_TAKES_OPERAND = (*_SIGNS, "^", "_", "·", "*", "/")
_LONGEST_QUOTATION = 120


class Summand(NamedTuple):
    """The tokens of one term, with its sign, from the place ``start`` of a member on."""

    formula: int
    member: int
    start: int
    tokens: tuple[Token, ...]
    #: Whether it stands outside every denominator, root, power and function.
    is_linear: bool

    @property
    def mark(self) -> Any:
        """The constant that multiplies this term in a marked formula."""
        return sympy.Symbol(f"mark{self.formula}m{self.member}m{self.start}")

    @property
    def body(self) -> tuple[Token, ...]:
        """The tokens without the sign."""
        return self.tokens[1:] if self.tokens[0].text in _SIGNS else self.tokens

    def quoted(self) -> str:
        """Return the term without its sign, as it is typed."""
        return quotation(self.body)

    def with_number_apart(self) -> tuple[Fraction, str]:
        """Return the signed number in front of the term, and the rest as it is typed."""
        sign = -1 if self.tokens[0].text == "-" else 1
        number, length = _leading_number(self.body)
        rest = self.body[length:]
        if not rest or rest[0].text in ("/", "^", ".", "·", "*") or rest[0].kind is Kind.DIGITS:
            return Fraction(sign), self.quoted()
        return sign * number, quotation(rest)


def quotation(tokens: Sequence[Token], longest: int = _LONGEST_QUOTATION) -> str:
    """Return some tokens as they are typed, cut off at a number of characters."""
    text = printable(spelling(tokens))
    return text if len(text) <= longest else text[: longest - 4] + " ..."


def _leading_number(tokens: Sequence[Token]) -> tuple[Fraction, int]:
    """Return a whole number or a fraction at the start, and the number of its tokens."""
    texts = [token.text for token in tokens[:7]]
    if tokens[0].kind is Kind.DIGITS:
        return Fraction(int(texts[0])), 1
    match texts:
        case ["\\frac", "{", top, "}", "{", bottom, "}"] if (top + bottom).isdecimal():
            length = 7
        case ["\\frac", digits, *_] if digits.isdecimal() and len(digits) == 2:
            top, bottom = digits[0], digits[1]
            length = 2
        case _:
            return Fraction(1), 0
    return (Fraction(int(top), int(bottom)), length) if int(bottom) else (Fraction(1), 0)


def summands_of(formula: int, statement: Statement, members: Sequence[int]) -> list[Summand]:
    """Return the terms of some members, each followed by those in its brackets."""
    found = []
    for member in members:
        tokens = statement.members[member]
        for start, stop, is_linear in _ranges(tokens, 0, len(tokens), True):
            summand = Summand(formula, member, start, tuple(tokens[start:stop]), is_linear)
            if [token.text for token in summand.body] not in ([], ["0"]):
                found.append(summand)
    return found


def _ranges(
    tokens: list[Token], start: int, stop: int, is_linear: bool
) -> Iterator[tuple[int, int, bool]]:
    outer = [start + place for place, _ in top_level(tokens[start:stop])]
    signs = [
        place
        for place in outer[1:]
        if tokens[place].text in _SIGNS and tokens[place - 1].text not in _TAKES_OPERAND
    ]
    ends = dict(zip([start, *signs], [*signs, stop], strict=True))
    for order, place in enumerate(outer):
        if place in ends and (signs or not start):
            yield place, ends[place], is_linear
        before = [tokens[each].text for each in outer[max(0, order - 2) : order]]
        if tokens[place].text not in lexicon.BRACKETS or before[-1:] in (["^"], ["_"]):
            continue
        after = outer[order + 1] if order + 1 < len(outer) else stop
        is_raised = after < stop and tokens[after].text == "^"
        is_factor = not is_raised and not _takes_argument(before)
        yield from _ranges(tokens, place + 1, after - 1, is_linear and is_factor)


def _takes_argument(before: list[str]) -> bool:
    """Whether a bracket after these tokens is a denominator, a radicand or an argument."""
    if not before:
        return False
    is_whole_fraction = before[-1].isdecimal() and len(before[-1]) == 2
    is_denominator = before[-1] == "/" or (before[:-1] == ["\\frac"] and not is_whole_fraction)
    return is_denominator or before[-1].lstrip("\\") in lexicon.FUNCTIONS


def with_marks(statement: Statement, summands: Sequence[Summand]) -> Statement:
    """Return a formula in which each of some terms is multiplied by its mark."""
    members = [list(member) for member in statement.members]
    for summand in sorted(summands, key=lambda each: -each.start):
        place = summand.start + len(summand.tokens) - len(summand.body)
        first = members[summand.member][place]
        mark = Token(summand.mark.name, first.position, Kind.QUOTED, gap=first.gap, row=first.row)
        times = Token("·", first.position, Kind.SIGN, gap=Gap.SPACE, row=first.row)
        members[summand.member][place : place + 1] = [mark, times, first._replace(gap=Gap.SPACE)]
    return statement._replace(members=members)


def without_summand(statement: Statement, summand: Summand) -> Statement:
    """Return a formula without one term. A member that has no other term becomes 0."""
    members = list(statement.members)
    tokens = members[summand.member]
    rest = tokens[: summand.start] + tokens[summand.start + len(summand.tokens) :]
    members[summand.member] = rest or [Token("0", tokens[0].position, Kind.DIGITS)]
    return statement._replace(members=members)
