"""Cut a display into its formulas, and each of those at its equals signs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from lovelock.syntax import lexicon
from lovelock.syntax.habits import without_habits
from lovelock.syntax.tokens import Gap, Kind, Token, joined

_OPERATORS = ("+", "-", "·", "\\pm")
_WORDS = (Kind.UPRIGHT, Kind.TEXT, Kind.PROSE)
#: The gaps at which one equation may end and the next one start.
IN_DISPLAY = Gap.ROW | Gap.QUAD | Gap.COLUMN
ANYWHERE = IN_DISPLAY | Gap.NEWLINE | Gap.BOUNDARY


class Statement(NamedTuple):
    """The members of a chain of equations and the signs between them, or one expression."""

    members: list[list[Token]]
    signs: list[Token]

    @property
    def tokens(self) -> list[Token]:
        """All tokens, in their order."""
        found = list(self.members[0])
        for sign, member in zip(self.signs, self.members[1:], strict=True):
            found += [sign, *member]
        return found

    @property
    def is_explicit(self) -> bool:
        """Whether its first sign is one that defines, such as ≡."""
        return bool(self.signs) and self.signs[0].text == ":="


def top_level(tokens: list[Token]) -> Iterator[tuple[int, Token]]:
    """Yield the tokens that stand in no bracket, and the opening brackets, with their places."""
    depth = braces = 0
    for place, token in enumerate(tokens):
        if not depth and not braces:
            yield place, token
        text = token.text
        if text == "{":
            braces += 1
        elif text == "}":
            braces = max(0, braces - 1)
        elif braces:
            continue
        elif text in lexicon.BRACKETS or token.kind is Kind.BEGIN:
            depth += 1
        elif text in lexicon.CLOSING_BRACKETS or token.kind is Kind.END:
            depth = max(0, depth - 1)


def at_equals(tokens: list[Token]) -> Statement:
    """Return the tokens as one chain of equations."""
    statement = Statement([], [])
    start = 0
    for place, token in top_level(tokens):
        if token.text in lexicon.EQUALS:
            statement.members.append(tokens[start:place])
            statement.signs.append(token)
            start = place + 1
    statement.members.append(tokens[start:])
    return statement


def statements(tokens: list[Token], gaps: int = IN_DISPLAY) -> list[Statement]:
    """Return the formulas of a display.

    Words and punctuation always end a formula. One of the ``gaps`` does so only between two
    equations, or with ``ANYWHERE`` also between an expression and an equation.
    """
    found = []
    for clause in _clauses(without_habits(tokens)):
        chain = at_equals(clause)
        current = Statement([], [])
        for place, member in enumerate(chain.members):
            sign = chain.signs[place] if place < len(chain.signs) else None
            may_end = sign is not None and (place > 0 or gaps == ANYWHERE)
            if sign is not None and may_end and (cut := _start_of_left_side(member, sign, gaps)):
                current.members.append(member[:cut])
                found.append(current)
                current = Statement([], [])
                member = member[cut + (member[cut].text in lexicon.ARROWS) :]
            is_naming = sign is None and len(member) == 1 and member[0].kind is Kind.PROSE
            if len(current.members) > 1 and is_naming:
                current.signs.pop()
            elif member or not current.members or sign is None:
                current.members.append(member)
                current.signs.extend([sign] if sign else [])
        found.append(current)
    return found


def _clauses(tokens: list[Token]) -> list[list[Token]]:
    """Return the stretches between words and punctuation. A chain may go on after either."""
    clauses: list[list[Token]] = []
    start = 0
    stretches = []
    for place, _ in top_level(tokens):
        if place >= start and (length := _separator(tokens, place)):
            stretches.append(tokens[start:place])
            start = place + length
    for stretch in [*stretches, tokens[start:]]:
        if stretch and clauses and stretch[0].text in lexicon.EQUALS:
            clauses[-1] += stretch
        elif stretch:
            clauses.append(stretch)
    return clauses


def _separator(tokens: list[Token], place: int) -> int:
    """Return the number of tokens from here on that part two formulas."""
    token = tokens[place]
    following = tokens[place + 1] if place + 1 < len(tokens) else None
    if place and tokens[place - 1].text in ("_", "^"):
        return 0
    if token.text == ".":
        return int(not (following and following.kind is Kind.DIGITS and following.is_tight))
    if token.text in (",", ";") or token.text in lexicon.IMPLICATIONS:
        return 1
    if token.kind in _WORDS:
        first_word = token.text.lstrip(",( ").partition(" ")[0].rstrip(":,")
        is_name = following is not None and following.text in ("_", "^", "(")
        is_remark = token.gap & Gap.QUAD and len(token.text) > 2 and not is_name
        is_operand = place > 0 and tokens[place - 1].text in (*_OPERATORS, *lexicon.EQUALS)
        return int(first_word in lexicon.CONNECTIVES or bool(is_remark and not is_operand))
    if token.text == "{" and following and following.kind in _WORDS:
        is_connective = following.text.partition(" ")[0] in lexicon.CONNECTIVES
        return 3 if is_connective and joined(tokens[place + 2 : place + 3]) == "}" else 0
    if token.text == "(" and token.gap & Gap.QUAD:
        return _condition(tokens, place)
    starts_word = not place or not token.is_tight or tokens[place - 1].kind is not Kind.LATIN
    if token.text in ("w", "a") and starts_word:
        return _bare_connective(tokens[place : place + 16])
    return 0


def _condition(tokens: list[Token], place: int) -> int:
    """Return the length of a remark such as (D = 4) at the end of a row."""
    texts = [token.text for token in tokens[place : place + 40]]
    length = texts.index(")") + 1 if ")" in texts else 0
    inner = tokens[place + 1 : place + length - 1]
    is_remark = any(token.text in ("=", *lexicon.RELATIONS) for token in inner)
    is_remark |= bool(inner) and inner[0].kind in _WORDS and len(inner[0].text) > 2
    rest = tokens[place + length : place + length + 1]
    ends_row = not rest or rest[0].text in (".", ",") or rest[0].gap & Gap.ROW
    return length if is_remark and ends_row else 0


def _bare_connective(tokens: list[Token]) -> int:
    spaced = "".join(each.text if each.is_tight else " " + each.text for each in tokens).lstrip()
    match = re.match(r"(?:where|with|and)\b(?: we (?:have|define))?:?", spaced)
    return len(match[0].replace(" ", "")) if match else 0


def _start_of_left_side(member: list[Token], sign: Token, gaps: int) -> int:
    """Return where the next equation starts, or 0 if the member only goes on with the chain."""
    places = [
        place
        for place, token in top_level(member)
        if place and (token.gap & gaps or (token.text in lexicon.ARROWS and member[place + 1 :]))
    ]
    rows = [place for place in places if member[place].gap & Gap.ROW]
    if sign.gap & Gap.ROW and not rows:
        return 0
    for place in reversed(rows or places):
        first = member[place]
        # A sign before the column of the equals signs starts a left side.
        has_columns = any(token.gap & Gap.COLUMN for token in member[place:])
        is_aligned = first.gap & Gap.ROW and sign.gap & Gap.COLUMN and not has_columns
        is_continued = first.text in _OPERATORS and not is_aligned
        if not is_continued and member[place - 1].text not in _OPERATORS:
            return place
    return 0
