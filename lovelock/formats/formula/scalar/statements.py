"""Cut a display into its equations: a line element, and the definitions that follow it."""

import re
from typing import NamedTuple

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.formats.files import clean_text
from lovelock.formats.formula.text.layout import (
    END,
    after_layout,
    blanked,
    without_equation_numbers,
    without_outer_braces,
)
from lovelock.formats.formula.text.source import Source

Span = tuple[int, int]

_WORDS = r"(?:where|with|and)\b(?:\s++(?:we have|we define))?"
_IGNORED = re.compile(
    r"(?<![^\\]\\)%.*|(?<!\S)#.*|\\(?:begin\{array\}\s*+\{[lcr|@{} ]{1,20}?\}(?!\})|end\{array\})"
)
_MARK = re.compile(
    rf"(?P<word>\\(?:text|textrm|mathrm|mbox|hbox|intertext)\s*+\{{[\s~,]*+{_WORDS}[\s~:]*+\}}"
    rf"|\{{\\rm\s++{_WORDS}\s*+\}}|(?<![\w\\]){_WORDS}:?)"
    r"|(?P<equals>:?==?|≡|\\equiv|\\coloneqq)|(?P<gap>\\\\|\\q?quad|\n|\$|\\end\{\w+\*?\})"
    r"|\\(?:left|right)\.|\\[^{}]|(?P<stop>[,;]|\.(?![0-9]))"
    r"|(?P<open>\\?[(\[{])|(?P<close>\\?[)\]}])"
)


class Statement(NamedTuple):
    """An equation, or a lone expression. Of a chain of equations, only the ends are kept."""

    left: Span | None
    right: Span


def prepared(text: str) -> Source:
    """A text without its comments and the numbers of its equations."""
    limits.at_most(len(text), limits.METRIC_CHARACTERS, "the length of an expression")
    source = Source(clean_text(text), "latex" if "\\" in text or "$" in text else "text")
    bare = _IGNORED.sub(lambda match: blanked(match[0]), source.text)
    source.text = without_outer_braces(without_equation_numbers(bare))
    return source


def statements(source: Source) -> list[Statement]:
    """The left side of an equation starts after the last comma, word or gap before its sign."""
    text, found, depth = source.text, list[Statement](), 0
    left, start, cuts = None, 0, list[Span]()
    for mark in _MARK.finditer(text):
        depth += bool(mark["open"]) - bool(mark["close"])
        if depth == 0 and (mark["word"] or mark["gap"] or mark["stop"]):
            cuts.append(mark.span())
        elif depth == 0 and mark["equals"]:
            cuts = [cut for cut in cuts if not _is_blank(text, cut[1], mark.start())]
            end = _end(text, cuts)
            if cuts and not _is_blank(text, start, end):
                found.append(Statement(left, (start, end)))
                left = None
            left = left or (cuts[-1][1] if cuts else start, mark.start())
            start, cuts = mark.end(), []
    if left and _is_blank(text, start, len(text)):
        raise LovelockError(f"nothing follows the equals sign after {text[slice(*left)].strip()}")
    return [*found, Statement(left, (start, len(text)))]


def _is_blank(text: str, start: int, end: int) -> bool:
    return END.match(text[:end], after_layout(text[:end], start)) is not None


def _end(text: str, cuts: list[Span]) -> int:
    """Where the last run of cuts begins."""
    end = cuts[-1][0] if cuts else 0
    for start, stop in reversed(cuts[:-1]):
        if after_layout(text[:end], stop) < end:
            break
        end = start
    return end
