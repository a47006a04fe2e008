"""Read a formula that stands by itself, in any dialect."""

from __future__ import annotations

import re
from functools import lru_cache

from lovelock import limits
from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import LovelockError
from lovelock.names import plain_name
from lovelock.reading.doubts import review
from lovelock.reading.expansion import value_of
from lovelock.reading.labels import doubt_label, label_of
from lovelock.reading.naming import Naming
from lovelock.reading.operators import with_operands
from lovelock.reading.roles import Roles
from lovelock.reading.scope import Scope
from lovelock.reading.settings import Settings
from lovelock.scalars.coefficients import Coefficient, symbol
from lovelock.syntax import dialects, lexicon
from lovelock.syntax.characters import clean_text, lost_backslash
from lovelock.syntax.diagnostics import Code, Doubts, Sources, Unreadable
from lovelock.syntax.habits import doubt_joined_displays
from lovelock.syntax.latex import TypesetParser
from lovelock.syntax.nodes import Node, Sum
from lovelock.syntax.programs import ProgramParser
from lovelock.syntax.statements import at_equals
from lovelock.syntax.tokens import Token
from lovelock.syntax.words import Words

_LOST_BACKSLASH = (
    "a backslash seems to have become a control character here; in Python, write the formula as "
    'r"..."'
)


def read_formula(text: str, settings: Settings) -> tuple[Polynomial, list[str]]:
    """Return the polynomial of a formula, and the doubts about that reading."""
    limits.at_most(len(text), limits.FORMULA_CHARACTERS, "the length of the formula")
    lost, text = lost_backslash(text), clean_text(text)
    sources, doubts = Sources(with_columns=True), Doubts()
    sources.add(text)
    try:
        notation = dialects.notation_of(text)
        # Within a comment it does no harm.
        if (
            lost is not None
            and notation.is_typeset
            and not notation.is_exported
            and not re.search(r"(?<!\\)%|(?<!\S)#", text[text.rfind("\n", 0, lost) + 1 : lost])
        ):
            doubts.add(lost, _LOST_BACKSLASH)
        tokens = dialects.tokens_of(text, notation, sources, doubts, not settings.coordinates)
        scope = Scope(notation, settings, doubts)
        dialects.refuse_title(text, [*notation.legend, *scope.fields])
        polynomial = _polynomial(tokens, scope)
    except Unreadable as refusal:
        if lost is not None and refusal.diagnostic.code is not Code.LIMIT:
            refusal = Unreadable(lost, _LOST_BACKSLASH)
        raise sources.error(refusal) from None
    return polynomial, list(map(sources.described, doubts.listed()))


def _polynomial(tokens: list[Token], scope: Scope) -> Polynomial:
    if tokens and tokens[-1].text in (".", ",", ";"):
        tokens = tokens[:-1]
    members, signs = at_equals(tokens)
    label = label_of(members[0], signs[0], scope) if signs else None
    for place, sign in enumerate(signs):
        if place or not members[place] or not members[place + 1]:
            raise Unreadable(sign.position, lexicon.REFUSALS["="])
    members = members[1:] if label else members
    is_enclosed = dialects.is_enclosed(tokens)
    sides = [_parsed(member, scope, is_enclosed) for member in members]
    if not scope.notation.has_calls:
        context = [*sides, *([label.symbol] if label and label.symbol else [])]
        naming = Naming(context, scope.notation, scope.fields, scope.doubts)
        sides = list(map(naming.named, sides))
    tree = with_operands(sides[0] if len(sides) == 1 else Sum(sides[0].at, sides, [1, -1]))
    tree = Roles(scope, [tree]).resolved(tree)
    doubt_joined_displays(tokens, scope.doubts)
    review(tree, scope)
    polynomial = value_of(tree, scope.notation.dialect).polynomial()
    if scope.unknown:
        scope.doubt_unknown_fields(polynomial.fields)
    if label and scope.notation.is_typeset and signs[0].text != ":=":
        doubt_label(label, polynomial, scope)
    declared = scope.notation.declared.dimensions
    if scope.settings.dim_name is not None:
        return with_dimension(polynomial, scope.settings.dim_name, scope.settings.dim_shift, scope)
    if len(declared) == 1:
        return with_dimension(polynomial, *min(declared), scope)
    scope.doubt_dimension(polynomial, tree.position)
    return polynomial


def _parsed(tokens: list[Token], scope: Scope, is_enclosed: bool) -> Node:
    notation = scope.notation
    if notation.has_calls:
        return ProgramParser(tokens, notation, scope.fields, scope.doubts).whole()
    known = {*scope.fields, *notation.functions, *notation.declared.derivatives}
    is_enclosed |= notation.dialect == "cadabra"
    words = Words(notation.dialect, known, notation.declared.derivatives, is_enclosed)
    return TypesetParser(tokens, words, scope.doubts).whole()


def with_dimension(polynomial: Polynomial, name: str, shift: int, scope: Scope) -> Polynomial:
    """Return a polynomial in terms of D, which is ``shift`` more than a number or a name."""
    has_d = "D" in scope.couplings
    if name.isdigit():
        return polynomial if has_d else polynomial.subs("D", int(name) + shift)
    name = plain_name(name, "a coupling")
    if name not in scope.couplings or (name, shift) == ("D", 0):
        return polynomial
    if has_d and name != "D":
        raise LovelockError(f"the dimension is given by {name}, so D cannot stand in the formula")
    return polynomial.subs(name, symbol("D") - shift)


@lru_cache(maxsize=4096)
def read_coefficient(text: str) -> Coefficient:
    """Return a coefficient as JSON holds it, where every word is one name."""
    limits.at_most(len(text), limits.FORMULA_CHARACTERS, "the length of the formula")
    sources = Sources(with_columns=True)
    sources.add(text)
    scope = Scope(dialects.Notation("coefficient"), Settings(), Doubts())
    try:
        tokens = dialects.tokens_of(text, scope.notation, sources, scope.doubts)
        tree = with_operands(_parsed(tokens, scope, True))
        return value_of(Roles(scope, [tree]).resolved(tree), "coefficient").constant(
            "a coefficient"
        )
    except Unreadable as refusal:
        raise sources.error(refusal) from None
