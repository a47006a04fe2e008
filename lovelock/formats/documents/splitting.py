"""Cut a display into its formulas, and each of those at its equals signs."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from lovelock import limits
from lovelock.formats.documents.displays import Display
from lovelock.formats.documents.macros import Expanded, Place
from lovelock.formats.formula.text.layout import BRACED, LAYOUT, SIZES, blanked
from lovelock.formats.formula.text.source import plain_characters

_SPACE = r"(?:[\s&~]|\\[,;:! ]|\\q?quad\b|\\hspace\*?\{[^{}]*+\})"
_DROPPED = re.compile(
    rf"\\(?:label|tag\*?|color|textcolor|footnote|intertext|shortintertext|l?eqno)\s*+{BRACED}"
    rf"|\\(?:nonumber|notag|IEEEnonumber|displaystyle|qedhere|limits|nolimits|hfill)\b"
    rf"|\\begin\{{(?:array|alignedat)\}}\s*+{BRACED}"
    r"|\\(?:begin|end)\{(?:aligned|alignedat|split|gathered|array|multlined|align\*?|equation\*?|eqnarray\*?)\}"
    rf"|\\q?quad\b{_SPACE}{{0,30}}+\((?:\\text|\\mbox|\\rm|\\mathrm|[Ddn]\s*+=)[^()]*+\)(?={LAYOUT}[.,]?{LAYOUT}(?:\\\\|\Z))"
)
#: The braces of these go too, since they may hold a whole equation.
_WRAPPER = re.compile(
    r"\\(?:boxed|lefteqn|fbox|Aboxed|shoveleft|shoveright|mathclap|smash|eqalign)\s*+\{"
)
_BRACED_NOTE = re.compile(r"\\(?:under|over)brace\s*+\{")
_NOTE = re.compile(rf"\s*+[_^]\s*+(?:{BRACED}|\\text\s*+{BRACED}|\\?\w++)")
_WORDS = "where|with|and|or|so|then|hence|thus|since|because|for|if|in|i.e.|while"
_TEXT = r"(?:\\(?:text|textrm|mathrm|mbox|hbox|textit)\s*+\{|\{\s*+\\rm\b)"
_MARK = re.compile(
    rf"(?P<words>{_TEXT}[\s~,(\\]*+(?:{_WORDS})(?![A-Za-z])(?:[^{{}}]|{BRACED})*+\}}"
    rf"|(?<=quad){_SPACE}{{0,30}}+{_TEXT}(?:[^{{}}]|{BRACED})*+\}}(?![\s]*+[_^(])"
    rf"|\\(?:(?:Long)?[Ll]eftrightarrow|Longrightarrow|Rightarrow|implies|iff)\b|(?<![\w\\])where\b)"
    r"|(?P<equals>:=|=:|==?|≡|\\(?:equiv|coloneqq|triangleq|eqqcolon)\b"
    rf"|\\(?:stackrel|overset)\s*+{BRACED}\s*+(?:\{{\s*+=\s*+\}}|=))"
    rf"|(?P<row>\\\\(?:\*?\[[-0-9. ]++[a-z]{{2}}\])?|\\cr\b)"
    rf"|(?P<gap>\\(?:q?quad|to|(?:long)?rightarrow)\b|&|\\hspace\*?{BRACED})"
    rf"|{SIZES}|\\[^{{}}]|(?P<stop>[,;]|\.(?![0-9.])(?<!\.\.))|(?P<open>\\?[(\[{{])|(?P<close>\\?[)\]}}])"
)
_NAMING = re.compile(r"\s*+\\text\{[A-Za-z]++ [A-Za-z ]++\}\s*+")
_DEFINES = re.compile(r":|≡|equiv|colon|triangle|def")
_BLANK = re.compile(rf"{LAYOUT}\Z")
_OPERATOR_FIRST = re.compile(rf"{LAYOUT}(?:[-+]|\\times|\\cdot\b|\\pm)")
_OPERATOR_LAST = re.compile(r"(?:[-+]|\\times|\\cdot)\Z")


class Formula(NamedTuple):
    """The members of a chain of equations, or one expression."""

    members: list[str]
    #: For each equals sign, whether it is one that defines.
    defines: list[bool]
    place: Place
    label: str | None
    number: str | None
    display: int
    is_inline: bool


def formulas(source: Expanded, display: Display, count: int) -> Iterator[Formula]:
    """Those of the display with this count."""
    offset = display.rows[0].start
    limits.at_most(
        display.rows[-1].end - offset,
        limits.DISPLAY_CHARACTERS,
        f"the length of the display in {source.place(offset)}",
    )
    text = _without_wrappers(plain_characters(source.text[offset : display.rows[-1].end]))
    marks = list(_top_marks(text))
    places = [mark.start() for mark in marks]
    for start, end in _stretches(text, marks):
        signs = [
            m for m in marks[bisect_left(places, start) : bisect_left(places, end)] if m["equals"]
        ]
        ends = [start, *(at for sign in signs for at in sign.span()), end]
        members = [text[a:b] for a, b in zip(ends[::2], ends[1::2], strict=True)]
        defines = [bool(_DEFINES.search(sign[0])) for sign in signs]
        # A sign may end one line and start the next.
        for n in reversed(range(1, len(members) - 1)):
            if _BLANK.match(members[n]):
                del members[n], defines[n]
        # Words at the end of a chain only name it.
        if len(members) > 2 and _NAMING.fullmatch(members[-1]):
            del members[-1], defines[-1]
        first = re.compile(LAYOUT).match(text, start).end() + offset  # type: ignore[union-attr]
        rows = [row for row in display.rows if row.start < end + offset and first < row.end]
        label = next((row.label for row in rows if row.label), None)
        number = next((row.number for row in rows if row.number), None)
        yield Formula(
            members, defines, source.place(first), label, number, count, display.is_inline
        )


def _closing(text: str, start: int) -> int:
    """The brace that closes the one just before ``start``."""
    depth = 1
    for brace in re.compile(r"\\.|[{}]").finditer(text, start):
        if not (depth := depth + (brace[0] == "{") - (brace[0] == "}")):
            return brace.start()
    return len(text)


def _without_wrappers(text: str) -> str:
    characters = list(text)
    for wrapper in _WRAPPER.finditer(text):
        end = _closing(text, wrapper.end())
        characters[wrapper.start() : wrapper.end()] = blanked(wrapper[0])
        characters[end : end + 1] = " " * (end < len(text))
    for brace in _BRACED_NOTE.finditer(text):
        # The braces stay, as they group the terms over them.
        characters[brace.start() : brace.end() - 1] = blanked(brace[0][:-1])
        if note := _NOTE.match(text, _closing(text, brace.end()) + 1):
            characters[note.start() : note.end()] = blanked(note[0])
    return _DROPPED.sub(lambda match: blanked(match[0]), "".join(characters))


def _top_marks(text: str) -> Iterator[re.Match[str]]:
    depth = 0
    for mark in _MARK.finditer(text):
        depth = max(0, depth + bool(mark["open"]) - bool(mark["close"]))
        if not depth and mark.lastgroup in ("words", "equals", "row", "gap", "stop"):
            yield mark


def _stretches(text: str, marks: list[re.Match[str]]) -> Iterator[tuple[int, int]]:
    """Words and punctuation end a formula. A row or a gap does so only between two equations."""
    cuts, start = list[tuple[int, int]](), 0
    has_sign, soft = False, list[re.Match[str]]()
    for mark in marks:
        if mark["equals"]:
            if has_sign and (cut := _cut_before(text, start, soft, mark)):
                cuts.append(cut.span())
            start, has_sign, soft = mark.end(), True, []
        elif mark["words"] or mark["stop"]:
            cuts.append(mark.span())
            has_sign, soft = False, []
        else:
            soft.append(mark)
    ends = [0, *(at for cut in cuts for at in cut), len(text)]
    pairs = [
        (a, b) for a, b in zip(ends[::2], ends[1::2], strict=True) if not _BLANK.match(text[a:b])
    ]
    merged: list[tuple[int, int]] = []
    for a, b in pairs:
        # A chain may go on after a comma or a remark.
        if merged and re.match(rf"{LAYOUT}(?:=|\\equiv)", text[a:b]):
            a = merged.pop()[0]
        merged.append((a, b))
    return iter(merged)


def _cut_before(
    text: str, start: int, soft: list[re.Match[str]], sign: re.Match[str]
) -> re.Match[str] | None:
    """The start of a left side, if that is not just the last member of the chain before it."""
    inner = [
        m
        for m in soft
        if not _BLANK.match(text[start : m.start()])
        and not _BLANK.match(text[m.end() : sign.start()])
    ]
    rows = [mark for mark in inner if mark["row"]]
    if (
        any(
            mark["row"]
            for mark in soft
            if mark.start() > start and _BLANK.match(text[mark.end() : sign.start()])
        )
        and not rows
    ):
        return None
    for cut in reversed(rows or inner):
        left = text[cut.end() : sign.start()]
        before = re.sub(rf"(?:{_SPACE}|\\\\|{SIZES})*\Z", "", text[start : cut.start()][-200:])
        # A sign before the column of the equals signs starts a left side.
        is_aligned = bool(cut["row"]) and re.fullmatch(r"\s*+[^&\\][^&]*&\s*", left) is not None
        if not _OPERATOR_LAST.search(before) and (is_aligned or not _OPERATOR_FIRST.match(left)):
            return cut
    return None
