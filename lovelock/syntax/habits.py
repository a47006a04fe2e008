"""Habits of typesetting that put tokens into a formula without changing it."""

import re

from lovelock.syntax import lexicon
from lovelock.syntax.diagnostics import Doubts
from lovelock.syntax.tokens import Gap, Kind, Token, joined, without

_NUMBER_OF_EQUATION = re.compile(r"\((?:[A-Z]{1,4}\.?)?[0-9]{1,4}(?:[.-][0-9]{1,4}){0,3}[a-z]?'?\)")
_PUNCTUATION = (".", ",", ";")
_NEEDS_OPERAND = {*"-+*·/^_([{", "\\over", "\\sqrt", "\\frac", *lexicon.EQUALS}
_REPEATABLE = {"+", "-", "*", "·", *lexicon.EQUALS}


def without_habits(tokens: list[Token], is_typeset: bool = True) -> list[Token]:
    """Return the tokens without numbers of equations, braces around equations, repeated signs."""
    tokens = without(tokens, _wikipedias_tags(tokens))
    tokens = without(tokens, _numbers_of_equations(tokens))
    if not is_typeset:
        return tokens
    tokens = without(tokens, _braces_around_equations(tokens))
    return without(tokens, _repeated_signs(tokens))


def _wikipedias_tags(tokens: list[Token]) -> set[int]:
    opening = re.match(":?<math[^<>]*>", joined(tokens[:40]))
    if opening is None or joined(tokens[-7:]) != "</math>":
        return set()
    end = next(place for place, token in enumerate(tokens) if token.text == ">")
    return {*range(end + 1), *range(len(tokens) - 7, len(tokens))}


def _numbers_of_equations(tokens: list[Token]) -> set[int]:
    """Return the places of each (3) or (A.2b) that a wide space sets apart at an end of a line."""
    found: set[int] = set()
    for start, token in enumerate(tokens):
        if not token.text.startswith("("):
            continue
        ends = (end for end in range(start, start + 16) if end < len(tokens))
        end = next((end + 1 for end in ends if tokens[end].text.endswith(")")), start)
        if not _NUMBER_OF_EQUATION.fullmatch(joined(tokens[start:end])):
            continue
        if _ends_line(tokens, end):
            before = tokens[start - 1].text if start else "("
            is_apart = bool(token.gap & Gap.WIDE) or before in _PUNCTUATION
            is_number = is_apart and before not in _NEEDS_OPERAND
        else:
            starts_line = not start or token.gap & (Gap.LINE_BREAK | Gap.DISPLAY_START)
            is_number = bool(starts_line and tokens[end].gap & Gap.WIDE)
        if is_number:
            found.update(range(start, end))
    return found


def _ends_line(tokens: list[Token], end: int) -> bool:
    if end < len(tokens) and tokens[end].text in (".", ","):
        end += 1
    if end == len(tokens) or tokens[end].text == "}":
        return True
    return bool(tokens[end].gap & (Gap.LINE_BREAK | Gap.DISPLAY_END))


def _braces_around_equations(tokens: list[Token]) -> set[int]:
    """Those of a box, for instance. Braces in a script or of an argument are never meant."""
    found: set[int] = set()
    openings: list[int] = []
    holding: set[int] = set()
    for place, token in enumerate(tokens):
        text = token.text
        if text == "{":
            openings.append(place)
        elif not openings:
            continue
        elif text in lexicon.EQUALS:
            holding.add(openings[-1])
        elif text == "}":
            start = openings.pop()
            is_sentence = tokens[place - 1].text in _PUNCTUATION and place > start + 2
            if (start in holding or is_sentence) and not _is_argument(tokens, start):
                found.update((start, place))
                holding.update(openings[-1:])
    return found


def _is_argument(tokens: list[Token], start: int) -> bool:
    before = tokens[start - 1] if start else None
    return before is not None and (before.text in ("^", "_") or before.kind is Kind.COMMAND)


def _repeated_signs(tokens: list[Token]) -> set[int]:
    """Many authors end a line with an operator, and begin the next with the same."""
    found = set()
    for place, token in enumerate(tokens):
        if token.gap & Gap.LINE_BREAK and token.text in _REPEATABLE and place:
            before = tokens[place - 1].text
            is_same = before == token.text or {before, token.text} <= lexicon.EQUALS
            if is_same and not token.gap & Gap.DISPLAY_START:
                found.add(place)
    return found


def doubt_joined_displays(tokens: list[Token], doubts: Doubts) -> None:
    """Doubt a formula that goes on after the end of a display."""
    for token in tokens[1:]:
        if token.gap & Gap.DISPLAY_END:
            cause = "two displays are taken for one formula; put one in each file, or join them"
            doubts.add(token.position, cause)
