"""Typeset a formula of a document as MathML, which browsers show without a script or a font."""

from __future__ import annotations

import html
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from lovelock.syntax import lexicon
from lovelock.syntax.diagnostics import printable
from lovelock.syntax.statements import top_level
from lovelock.syntax.tokens import Gap, Kind, Token, closing_brace, spelling

#: Nothing else that a formula may ask for, such as a link or a style, gets into the page.
_TAGS = lexicon.words(
    "math mrow mi mn mo mtext mspace msub msup msubsup mfrac msqrt mroot mover munder munderover"
    " mtable mtr mtd mstyle mpadded"
)
_ATTRIBUTES = lexicon.words("mathvariant stretchy accent linethickness width fence form")
_FONTS = {
    name: name.upper() for name in ("script", "bold", "fraktur", "double-struck", "sans-serif")
}
_SPELLINGS = {":=": r"\equiv", "·": r"\cdot", "⋆": r"\star", "...": r"\dots", "&": r"\&"}
_BREAKS = ("+", "-", *lexicon.EQUALS)
_STAGGERING = ("\\tensor", "\\indices")
_MOST_TOKENS = 3_000


def typeset(tokens: list[Token]) -> str:
    """Return a formula as HTML. Each term is an element of its own, so that long sums wrap."""
    if len(tokens) > _MOST_TOKENS or any(token.kind is Kind.REFUSED for token in tokens):
        return ""
    starts = [
        place
        for place, token in top_level(tokens)
        if place and token.text in _BREAKS and tokens[place - 1].text not in ("^", "_", *_BREAKS)
    ]
    pieces = (tokens[start:stop] for start, stop in pairwise([0, *starts, len(tokens)]))
    return "<wbr>".join(_piece(piece, is_first=not place) for place, piece in enumerate(pieces))


def _piece(tokens: list[Token], is_first: bool) -> str:
    try:
        # After an empty group, a sign has the spaces of one between two terms.
        root = convert_to_element(("" if is_first else "{}") + _latex(tokens))
        return f'<math displaystyle="true">{"".join(map(_markup, root))}</math>'
    except Exception:  # the converter's errors have no common class
        return f"<code>{html.escape(printable(spelling(tokens)))}</code>"


def _latex(tokens: Sequence[Token]) -> str:
    """Return the tokens in plain LaTeX."""
    words = []
    #: The ends of the groups in which each script starts a new column.
    staggered_until = 0
    skipped: set[int] = set()
    for place, token in enumerate(tokens):
        if token.text in _STAGGERING:
            opening = place + 1
            if token.text == "\\tensor":
                opening = (closing_brace(tokens, opening) or opening) + 1
            if end := closing_brace(tokens, opening):
                staggered_until = end
                skipped |= {opening, end}
        elif place not in skipped:
            is_apart = token.gap & Gap.APART or place < staggered_until
            words.append("{}" if is_apart and token.text in ("^", "_") else "")
            words.append(r"\;" if token.width > 0 and token.text not in ("^", "_", "{") else "")
            words.append(_word(token))
    return " ".join(words)


def _word(token: Token) -> str:
    if token.kind in (Kind.UPRIGHT, Kind.TEXT, Kind.PROSE, Kind.QUOTED):
        return "\\text{" + re.sub(r"[\\{}$%]", " ", token.text) + "}"
    if token.kind is Kind.GREEK:
        return "\\" + token.text
    if token.kind in (Kind.BEGIN, Kind.END):
        return r"\quad"
    return _SPELLINGS.get(token.text, token.text)


def _in_font(letter: str, font: str) -> str:
    """Browsers show a font such as that of 𝓛 only through its own characters in Unicode."""
    case = "CAPITAL" if letter.isupper() else "SMALL"
    for name in (
        f"MATHEMATICAL {font} {case}",
        f"{font.replace('FRAKTUR', 'BLACK-LETTER')} {case}",
    ):
        with suppress(KeyError):
            return unicodedata.lookup(f"{name} {letter.upper()}")
    return letter


def _markup(element: Element) -> str:
    """The converter writes characters as entities, and so the text is unescaped first."""
    tag = element.tag if element.tag in _TAGS else "mrow"
    attributes = "".join(
        f' {name}="{html.escape(value)}"'
        for name, value in element.attrib.items()
        if name in _ATTRIBUTES
    )
    text = printable(html.unescape(element.text or ""))
    if font := _FONTS.get(element.get("mathvariant", "")):
        text = "".join(_in_font(letter, font) for letter in text)
    text = html.escape(text)
    return f"<{tag}{attributes}>{text}{''.join(map(_markup, element))}</{tag}>"
