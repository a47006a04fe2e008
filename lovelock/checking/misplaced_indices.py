"""An equation whose indices do not fit, and that one other index makes a true one."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from lovelock import limits
from lovelock.checking.claims import Claim
from lovelock.checking.context import Context
from lovelock.checking.field_equations import compared_with_theories
from lovelock.checking.summands import Summand, summands_of, without_summand
from lovelock.checking.trials import Finding, Outcome
from lovelock.errors import LovelockError, UnpairedIndices
from lovelock.identities.stages import Options
from lovelock.syntax.diagnostics import Code, Unreadable
from lovelock.syntax.statements import Statement
from lovelock.syntax.tokens import LETTER_KINDS, Token, spelling

_OTHER_LEVEL = {"^": "_", "_": "^"}
#: So many terms are searched for the index, the shortest first.
_MOST_TERMS = 3


def is_about_indices(error: LovelockError) -> bool:
    """Whether a formula was refused because its indices do not pair up."""
    is_located = isinstance(error, Unreadable) and error.diagnostic.code is Code.INDICES
    return is_located or isinstance(error, UnpairedIndices)


def with_one_other_index(context: Context, claim: Claim) -> Finding | None:
    """Return the change of one index after which a claim is a field equation or an identity."""
    statement = context.paper.formulas[claim.number].statement
    summands = summands_of(claim.number, statement, claim.places)
    has_curvature = context.paper.names_curvature(claim.number)
    if len(summands) > limits.MARKED_TERMS or not (
        has_curvature or context.theories.around(claim.number)
    ):
        return None
    letters = {
        tokens[place].text: tokens[place]
        for tokens in (statement.members[member] for member in claim.places)
        for place in _letters_in_scripts(tokens)
    }
    summands.sort(key=lambda summand: len(summand.tokens))
    misfits = (
        each for each in summands if _can_be_read(context, claim, without_summand(statement, each))
    )
    for summand in islice(misfits, _MOST_TERMS):
        for changed, words in _changes(statement, summand, letters):
            with suppress(LovelockError):
                context.budget.charge(5)
                if truth := _truth_of(context, replace(claim, statement=changed)):
                    detail = f"in the term {summand.quoted()}, {words}; then it {truth}"
                    return Finding(Outcome.SUSPECT, detail)
    return None


def _can_be_read(context: Context, claim: Claim, statement: Statement) -> bool:
    with suppress(LovelockError):
        context.budget.charge(5)
        return replace(claim, statement=statement).value is not None
    return False


def _truth_of(context: Context, claim: Claim) -> str:
    """Return in words why a claim is true, or else nothing. A = A does not count."""
    if not claim.value:
        return ""
    if not context.normal(claim.value, Options()):
        return "is an identity" if claim.link is not None else ""
    finding = compared_with_theories(context, claim)
    return finding.detail if finding and finding.outcome is Outcome.CONFIRMED else ""


def _letters_in_scripts(tokens: list[Token]) -> Iterator[int]:
    is_inside = False
    for place, token in enumerate(tokens):
        starts_script = place > 0 and tokens[place - 1].text in _OTHER_LEVEL
        if token.text in ("{", "}"):
            is_inside = starts_script
        elif token.kind in LETTER_KINDS and (is_inside or starts_script):
            yield place


def _changes(
    statement: Statement, summand: Summand, letters: dict[str, Token]
) -> Iterator[tuple[Statement, str]]:
    """Yield the formula with one other index in a term, or with one script at the other level."""
    tokens = list(summand.tokens)

    def with_token(place: int, token: Token) -> Statement:
        members = [list(member) for member in statement.members]
        members[summand.member][summand.start + place] = token
        return statement._replace(members=members)

    for place in _letters_in_scripts(tokens):
        old = tokens[place]
        for name, letter in letters.items():
            if name != old.text:
                new = old._replace(text=name, typed=letter.typed, kind=letter.kind)
                words = f"one index {spelling([old])} should be {spelling([new])}"
                yield with_token(place, new), words
    for place, old in enumerate(tokens):
        if old.text in _OTHER_LEVEL:
            level = "lower" if old.text == "_" else "upper"
            new = old._replace(text=_OTHER_LEVEL[old.text], typed="")
            yield with_token(place, new), f"some {level} indices should be at the other level"
