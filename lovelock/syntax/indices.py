"""Read a script as indices, or as the label of a name."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lovelock.errors import LovelockError
from lovelock.names import GREEK, parts, plain_name
from lovelock.syntax import lexicon
from lovelock.syntax.nodes import IndexRow, Script, Slot
from lovelock.syntax.tokens import LETTER_KINDS, WORD_KINDS, Gap, Kind, Token, joined
from lovelock.syntax.words import run_of

COMPONENTS = "indices must be abstract, not components"

_END = Token("", 0, Kind.SIGN)
_IN_WORDS = (Kind.LATIN, Kind.DIGITS)
_PLACEHOLDERS = ("·", ".", "\\bullet")
_NOT_IN_A_LABEL = {*"{}(),^._;[]", "'", *lexicon.FONTS, *lexicon.ACCENTS}


def index_rows(scripts: Sequence[Script], dialect: str) -> list[IndexRow]:
    """Return the indices of some scripts. Raises ``LovelockError`` if they hold anything else."""
    by_words = dialect != "latex" and _has_words([_words_of(each) for each in scripts], dialect)
    by_words = by_words or (len(scripts) == 1 and _spells_a_letter(scripts[0]))
    rows = []
    for script in scripts:
        as_words = by_words
        if not by_words and dialect != "latex" and len(words := _words_of(script)) > 1:
            as_words = _has_words([words], dialect)
        if as_words not in script.slots:
            script.slots[as_words] = _slots(script.tokens, as_words)
        if slots := script.slots[as_words]:
            rows.append(IndexRow(script.is_lower, slots, script.column))
    return rows


def _spells_a_letter(script: Script) -> bool:
    """Whether a script is a word such as phi. Two or four letters may be those of a curvature."""
    return len(script.tokens) in (3, 5, 6, 7) and joined(script.tokens) in GREEK


def _words_of(script: Script) -> list[str]:
    if script.words is None:
        spaced = ""
        for token in script.tokens:
            if token.kind in _IN_WORDS or token.text == "_":
                spaced += " " + token.text if token.gap & Gap.ANY_SPACE else token.text
            else:
                spaced += " a " if token.kind in (Kind.GREEK, *WORD_KINDS) else " "
        words = [word.strip("_") for word in spaced.split()]
        script.words = [word for word in words if not word.isdigit()]
    return script.words


def _has_words(scripts: Sequence[list[str]], dialect: str) -> bool:
    """Whether indices are words parted by spaces, as in ``mu nu``, or letters side by side."""
    words = [word for script in scripts for word in script]
    if dialect == "cadabra" and len(words) > len(scripts):
        return True
    names = list(filter(None, map(parts, words)))
    is_long = dialect == "cadabra" or any(name.letter in GREEK or name.accent for name in names)
    return is_long and len(names) == len(words)


def _slots(tokens: list[Token], by_words: bool) -> tuple[Slot, ...]:
    tokens = [*tokens, _END, _END, _END, _END]
    slots: list[Slot] = []
    marks = derivative = ""
    gap = hidden = at = 0
    while (token := tokens[at]) is not _END:
        text = token.text
        if token.gap & Gap.ROW:
            raise LovelockError("a new row cannot start among indices; is a backslash doubled?")
        gap += token.width
        hidden += token.hidden
        if text in ("[", "(") or (text in ("]", ")", "|") and (marks or not slots)):
            marks += text
        elif text in ("]", ")", "|"):
            slots[-1] = slots[-1]._replace(after=slots[-1].after + text)
        elif text in (";", ","):
            derivative += text
        elif text in _PLACEHOLDERS:
            gap += 6
        elif text not in ("{", "}"):
            name, at = _index(tokens, at, by_words)
            slots.append(Slot(name, marks, "", gap, hidden, derivative))
            marks = derivative = ""
            gap = hidden = 0
            continue
        at += 1
    if marks or derivative:
        stray = "bracket " + marks if marks else derivative
        raise LovelockError(f"the {stray} stands next to no index")
    return tuple(slots)


def _index(tokens: list[Token], at: int, by_words: bool) -> tuple[str, int]:
    """Return the name of the index that starts here, and the place after it."""
    token = tokens[at]
    if token.kind in WORD_KINDS and not token.text.isdigit():
        return plain_name(token.text, "an index"), at + 1
    accent = lexicon.ACCENTS.get(token.text, "")
    is_braced = bool(accent) and tokens[at + 1].text == "{"
    at += bool(accent) + is_braced
    token = tokens[at]
    if token.kind not in LETTER_KINDS:
        if token.text.isdigit():
            raise LovelockError(COMPONENTS)
        is_dots = token.text == "..."
        raise LovelockError("write out every index" if is_dots else f"{token.typed} is no index")
    is_word = by_words and token.kind is Kind.LATIN
    run = run_of(tokens, at, (Kind.LATIN, Kind.DIGITS)) if is_word else [token]
    name = joined(run) + accent
    at += len(run)
    if is_braced and tokens[at].text == "}":
        at += 1
    for prime in ("'", "^'", "^{'}"):
        if tokens[at].text == prime[0] and joined(tokens[at : at + len(prime)]) == prime:
            name += "prime"
            at += len(prime)
    return _with_number(name, tokens, at)


def _with_number(name: str, tokens: list[Token], at: int) -> tuple[str, int]:
    """``a_1`` has its number below. ``a1`` and ``a{}_1`` have it beside."""
    token = tokens[at]
    if token.kind is Kind.DIGITS and token.is_tight:
        return plain_name(name + token.text, "an index"), at + 1
    if token.text == "_":
        is_braced = tokens[at + 1].text == "{"
        number = tokens[at + 1 + is_braced]
        if number.kind is Kind.DIGITS and (not is_braced or tokens[at + 3].text == "}"):
            name += number.text if token.gap & Gap.APART else "_" + number.text
            at += 4 if is_braced else 2
    return plain_name(name, "an index"), at


def label_of(script: Script) -> str:
    """Return what a script adds to a name: ``N`` for the one of G_N, and ``plus`` for r_+."""
    label = ""
    for token in script.tokens:
        if token.text in lexicon.SIGN_NAMES:
            label += lexicon.SIGN_NAMES[token.text]
        elif token.kind is Kind.PROSE:
            label += re.sub(r"[\W_]", "", token.text, flags=re.ASCII)
        elif token.kind in (Kind.SIGN, Kind.COMMAND, Kind.REFUSED):
            if token.text not in _NOT_IN_A_LABEL and not token.text[1:].isalpha():
                raise LovelockError(f"{token.typed[:40]} cannot stand in the label of a name")
            label += "" if token.text in _NOT_IN_A_LABEL else token.text[1:]
        else:
            label += token.text
    return label
