"""A lone name on the left of an equation, which is a label and no term."""

from __future__ import annotations

import re
from typing import NamedTuple

from lovelock.algebra.polynomial import Polynomial
from lovelock.calculus.tensors import Einstein
from lovelock.errors import LovelockError
from lovelock.names import GREEK, name_of, plain_name
from lovelock.reading.scope import Scope
from lovelock.reading.scripts import base_name, is_note
from lovelock.reading.slots import ordered
from lovelock.syntax import lexicon
from lovelock.syntax.diagnostics import Doubts
from lovelock.syntax.indices import index_rows
from lovelock.syntax.latex import TypesetParser
from lovelock.syntax.nodes import Symbol
from lovelock.syntax.tokens import LETTER_KINDS, Kind, Token, joined, spelling
from lovelock.syntax.words import Words, run_of

_CURVATURE = re.compile(r"R+|(?:Ric|Riem|Weyl)\w*")
_TAKES_INDICES = re.compile(r"[CWg]|delta|metric\w*")
_CALL = re.compile(r"\[[-\w,]*\]")


class Label(NamedTuple):
    """The left side of ``L_2 = ...``. It is plain if it has no scripts."""

    tokens: list[Token]
    name: str
    indices: tuple[str, ...]
    is_plain: bool
    symbol: Symbol | None = None


def label_of(tokens: list[Token], sign: Token, scope: Scope) -> Label | None:
    """Return the label that a left side is. A tensor that can be read is none."""
    if not tokens:
        return None
    notation = scope.notation
    if notation.has_calls:
        call = joined(tokens[1:])
        if tokens[0].kind is not Kind.IDENTIFIER or (call and not _CALL.fullmatch(call)):
            return None
        label = Label(tokens, plain_name(tokens[0].text, "a label"), (), not call)
        has_indices, is_equation = bool(call), sign.text == "==" and not call
    elif (symbol := _symbol(tokens, notation.dialect)) is None:
        return None
    else:
        scripts = [script for script in symbol.scripts if not is_note(script)]
        try:
            indices = ordered(index_rows(scripts, notation.dialect)).indices
        except LovelockError:
            indices = ()
        label = Label(tokens, base_name(symbol), indices, not symbol.scripts, symbol)
        has_indices = any(each.kind in LETTER_KINDS for script in scripts for each in script.tokens)
        is_power = len(symbol.scripts) == 1 and joined(symbol.scripts[0].tokens).isdigit()
        is_power = is_power and not symbol.scripts[0].is_lower and symbol.word not in ("C", "W")
        is_equation = is_power or sign.text == "=="
    # A program assigns to any name.
    is_assigned = notation.is_exported or (notation.dialect == "cadabra" and sign.text == ":=")
    if is_assigned and not notation.is_typeset and label.is_plain and label.name != "R":
        return label
    if scope.settings.is_equation:
        return None
    is_tensor = _TAKES_INDICES.fullmatch(label.name) or label.name in notation.declared.names()
    is_field = label.name in scope.fields and sign.text != ":="
    is_curvature = _CURVATURE.fullmatch(label.name)
    return None if is_equation or is_field or is_curvature or (is_tensor and has_indices) else label


def _symbol(tokens: list[Token], dialect: str) -> Symbol | None:
    """Any word, and any command that is not known, can be a label."""
    first = tokens[0]
    run = run_of(tokens, 0, (Kind.LATIN, Kind.DIGITS)) if first.kind is Kind.LATIN else []
    is_known = first.text in (*lexicon.FONTS, *lexicon.ACCENTS, *lexicon.DOTS_ABOVE, "\\tensor")
    if first.kind is Kind.COMMAND and not is_known and first.text not in lexicon.OPERATORS:
        run = [first._replace(text=first.text[1:])]
    if run:
        tokens = [first._replace(text=joined(run), kind=Kind.UPRIGHT), *tokens[len(run) :]]
    if len(tokens) > 200 or first.text in ("\\frac", "\\sqrt", "\\int"):
        return None
    try:
        node = TypesetParser(tokens, Words(dialect), Doubts()).whole()
    except LovelockError:
        return None
    if not isinstance(node, Symbol) or node.primes or node.dots or node.has_star:
        return None
    return None if node.core.kind is Kind.QUOTED else node


def doubt_label(label: Label, right: Polynomial, scope: Scope) -> None:
    """Doubt a left side that may be one side of an equation, and not a name for the other."""
    free = set(map(name_of, right.free_indices))
    own = set(map(name_of, label.indices))
    is_tensor = len(label.indices) > 1 and (free or own <= GREEK or label.name in ("G", "E", "T"))
    if is_tensor and label.name == "G" and len(label.indices) == 2:
        if right == Einstein(*label.indices):
            return
        why = "it is often Einstein's tensor"
    elif is_tensor and not right.degree and not right.fields:
        why = "the right side has no curvature for it to name"
    elif is_tensor and not free <= own:
        why = "the right side has other free indices"
    elif label.is_plain and label.name in (*lexicon.COUPLINGS, *scope.couplings, *scope.fields):
        why = "it looks like a coupling"
    else:
        return
    cause = f"the left side {spelling(label.tokens)[:40]} is dropped as a label, but {why}"
    remedy = "write := for a definition, or bring all terms to one side"
    scope.doubts.add(label.tokens[0].position, f"{cause}; {remedy}")
