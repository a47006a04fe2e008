"""Tell an unknown function from a product, and read the marks of its derivatives."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

from lovelock.errors import LovelockError
from lovelock.names import parts
from lovelock.reading.scripts import base_name, is_bracketed
from lovelock.syntax import lexicon
from lovelock.syntax.head_names import places_of
from lovelock.syntax.indices import index_rows, label_of
from lovelock.syntax.nodes import Call, Group, Node, Number, Script, Sum, Symbol
from lovelock.syntax.tokens import WORD_KINDS, Kind, Token, joined

_ORDERS = re.compile(r"\([0-9]{1,2}(?:,[0-9]{1,2})*\)")


class Marked(NamedTuple):
    """A symbol read as a function without its arguments, and its superscript if that is a power."""

    call: Call
    power: Script | None
    #: Whether its marks show that it is a function, as those of G_{4X} and f'' do.
    is_sure: bool


def as_function(symbol: Symbol, variables: Collection[str], dialect: str) -> Marked | None:
    """Return the function that a symbol would be. A subscript may name some ``variables``."""
    lower = [script for script in symbol.scripts if script.is_lower]
    upper = [script for script in symbol.scripts if not script.is_lower]
    if symbol.has_star or base_name(symbol) == "R" or len(lower) > 1:
        return None
    name, places = base_name(symbol), (0,) * symbol.primes
    has_orders = bool(upper and _ORDERS.fullmatch(joined(upper[0].tokens)))
    if has_orders:
        places = places_of(joined(upper.pop(0).tokens[1:-1]).split(","))
    if len(upper) > 1 or (upper and is_bracketed(upper[0]) and len(upper[0].tokens) == 3):
        return None
    label, by = _subscript(lower[0], variables, dialect) if lower else ("", ())
    call = Call(symbol.at, (), f"{name}_{label}" if label else name, places, by, symbol.primes > 0)
    return Marked(call, upper[0] if upper else None, bool(by) or symbol.primes > 1 or has_orders)


def _subscript(
    script: Script, variables: Collection[str], dialect: str
) -> tuple[str, tuple[str, ...]]:
    """Return the label and the variables: 4 and X for the subscript of G_{4,X}."""
    tokens = _with_fonts([token for token in script.tokens if token.text not in ("{", "}")])
    label = ""
    if tokens and tokens[0].kind in (Kind.DIGITS, *WORD_KINDS) and tokens[0].text not in variables:
        label = tokens.pop(0).text
    try:
        rest = Script(script.at, tokens, 0, script.parse)
        by = tuple(slot.name for row in index_rows([rest], dialect) for slot in row.slots)
        if set(by) <= set(variables) and ";" not in joined(tokens):
            return label, by
    except LovelockError:
        pass
    return label_of(script), ()


def _with_fonts(tokens: list[Token]) -> list[Token]:
    joined_up: list[Token] = []
    for token in tokens:
        if joined_up and joined_up[-1].text in lexicon.FONTS:
            name = lexicon.FONTS[joined_up.pop().text] + token.text
            token = token._replace(text=name, kind=Kind.UPRIGHT)
        joined_up.append(token)
    return joined_up


def lone_argument(bracket: Group) -> Node | None:
    """Return the one number or plain name that a bracket holds, if it holds nothing else."""
    node = bracket.parts[0]
    if len(bracket.parts) > 1:
        return None
    if isinstance(node, Number):
        return node if isinstance(node.value, int) else None
    if not isinstance(node, Symbol) or node.primes or node.dots or node.has_star:
        return None
    is_plain = all(each.is_lower and joined(each.tokens).isdigit() for each in node.scripts)
    return node if is_plain else None


def takes_arguments(symbol: Symbol, call: Call, bracket: Group) -> bool:
    """Whether a bracket that touches a name holds its arguments, and is no factor."""
    lone = lone_argument(bracket)
    if symbol.core.kind is Kind.QUOTED:
        return True
    first = bracket.parts[0]
    terms = first.parts if isinstance(first, Sum) else ()
    if any(isinstance(term, Symbol) and joined(term.tokens) == call.name for term in terms):
        return False
    is_number = isinstance(lone, Number) or (isinstance(lone, Symbol) and lone.word == "D")
    is_word = parts(symbol.word) is None
    if is_number or symbol.word == "O" or (is_word and symbol.core.kind not in WORD_KINDS):
        return False
    is_usual_letter = re.fullmatch("[A-Zfgh]", symbol.word) is not None
    if isinstance(lone, Symbol):
        # α_1(R) may be the first term of a list, beside α_2(R^2 - ...).
        return is_usual_letter or "_" not in call.name or not lone.word.startswith("R")
    is_usual = call.name in ("f", "F") or (symbol.primes > 0 and is_usual_letter) or is_word
    return is_usual or bool(bracket.commas)
