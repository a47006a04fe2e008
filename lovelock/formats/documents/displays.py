"""Find the mathematics in a document, with its labels and its numbers."""

from __future__ import annotations

import re
from collections.abc import Iterator
from string import ascii_lowercase
from typing import Any, NamedTuple

from lovelock.errors import LimitError
from lovelock.formats.formula.text.layout import BRACED, blanked

_ONE_NUMBER = ("equation", "multline", "dmath")
_MANY_NUMBERS = ("align", "alignat", "flalign", "eqnarray", "gather", "IEEEeqnarray")
_DISPLAYS = (*_ONE_NUMBER, *_MANY_NUMBERS, "displaymath")
_IN_MARKDOWN = re.compile(
    r"(?P<code>(`+)[^`\n]+\2|<!--(?s:.*?)(?:-->|\Z))|\\\$"
    r"|\$\$(?s:.+?)\$\$(?:[ \t]*\((?P<label>[\w:.-]+)\)(?=[ \t]*$))?"
    r"|\\\[(?s:.{1,20000}?)\\\]|\\\(.{1,2000}?\\\)|\$(?=\S)[^$`\n]+(?<=\S)\$(?![0-9])"
    rf"|\\begin\{{(?P<name>(?:{'|'.join(_DISPLAYS)})\*?)\}}(?s:.*?)(?:\\end\{{(?P=name)\}}|\Z)"
    r"|^\\(?:(?:re)?newcommand|def|DeclareMathOperator)\b.*",
    re.MULTILINE,
)
_ROW_MARK = re.compile(r"\\(?:begin|end)\b|\\\\(?:\*?\[[-0-9. ]++[a-z]{2}\])?|\\.|[{}]")
_LABEL = re.compile(rf"\\(?P<kind>label|tag)\*?\s*+(?P<text>{BRACED})")


class Row(NamedTuple):
    """A stretch of a display that has at most one number."""

    start: int
    end: int
    label: str | None
    number: str | None


class Display(NamedTuple):
    """Some mathematics, by its rows."""

    rows: list[Row]
    is_inline: bool = False


def markdown_as_latex(text: str) -> str:
    """Only the mathematics and the macros are left, each in its own line."""
    from markdown_it import MarkdownIt

    lines = text.split("\n")
    for token in MarkdownIt("commonmark").disable(["code", "inline"]).parse(text):
        if token.type == "fence" and token.map:
            first, end = token.map
            is_math = token.info.strip("{ }") == "math" and end > first + 2
            inner = lines[first + 1 : end - 1]
            lines[first:end] = ["$$", *inner, "$$"] if is_math else [""] * (end - first)
    text, parts, position = re.sub(r"(?m)^(?:[ \t]*+>)++", "", "\n".join(lines)), [], 0
    for match in _IN_MARKDOWN.finditer(text):
        kept = blanked(match[0]) if match["code"] else match[0]
        if match["label"]:
            kept = f"{kept.rpartition('$$')[0]}\\label{{{match['label']}}}$$"
        parts += [blanked(text[position : match.start()]), kept, " "]
        position = match.end()
    return "".join(parts)


def displays(text: str) -> list[Display]:
    """Those of a text without macros. A text that has none is one display."""
    from pylatexenc.latexwalker import LatexWalker
    from pylatexenc.macrospec import LatexContextDb, MacroSpec

    # With no command known, none takes an argument, and only the nesting counts.
    context = LatexContextDb()
    context.set_unknown_macro_spec(MacroSpec(""))
    try:
        nodes = LatexWalker(text, context, tolerant_parsing=True).get_latex_nodes()[0]
        found = list(_Numbers(text).displays(nodes))
    except RecursionError:
        raise LimitError("the braces or environments are nested past any limit") from None
    if found or r"\begin{document}" in text:
        return found
    return [Display([_row(text, 0, len(text), None)])]


def _row(text: str, start: int, end: int, number: str | None) -> Row:
    marks = {each["kind"]: each["text"][1:-1].strip() for each in _LABEL.finditer(text, start, end)}
    return Row(start, end, marks.get("label"), marks.get("tag", number))


class _Numbers:
    """Counts equations as LaTeX does, unless the document has a way of its own."""

    def __init__(self, text: str) -> None:
        self._text, self._count, self._section, self._letter = text, 0, 0, -1
        self._by_section = bool(re.search(r"\\numberwithin\{equation\}\{section\}", text))
        self._is_known = not re.search(
            r"\\(?:chapter|@addtoreset)\b|counter\{equation\}|counterwithin|jheppub|jcappub|JHEP",
            text,
        )
        self._is_appendix = False

    def displays(self, nodes: list[Any]) -> Iterator[Display]:
        for node in nodes:
            name = getattr(node, "environmentname", "")
            if name.rstrip("*") in _DISPLAYS or hasattr(node, "displaytype"):
                if node.nodelist:
                    last = node.nodelist[-1]
                    rows = self._rows(name, node.nodelist[0].pos, last.pos + last.len)
                    yield Display(list(rows), getattr(node, "displaytype", "") == "inline")
            elif name == "subequations":
                self._count, self._letter = self._count + 1, 0
                yield from self.displays(node.nodelist)
                self._letter = -1
            elif hasattr(node, "macroname"):
                self._pass(node.macroname, self._text[node.pos + node.len :][:1] == "*")
            else:
                yield from self.displays(getattr(node, "nodelist", None) or [])

    def _pass(self, macro: str, is_starred: bool) -> None:
        if macro == "appendix":
            self._is_appendix, self._section = True, 0
            self._is_known &= self._by_section or "revtex" not in self._text[:2000]
        elif macro == "section" and not is_starred and self._by_section:
            self._section, self._count = self._section + 1, 0

    def _rows(self, name: str, start: int, end: int) -> Iterator[Row]:
        if name.startswith(("alignat", "IEEE")):
            start = self._text.find("}", start, end) + 1 or start
        starts, depth = [start], 0
        for mark in _ROW_MARK.finditer(self._text, start, end) if name in _MANY_NUMBERS else ():
            depth += (mark[0] in ("{", r"\begin")) - (mark[0] in ("}", r"\end"))
            if mark[0].startswith("\\\\") and not depth:
                starts.append(mark.end())
        for first, stop in zip(starts, [*starts[1:], end], strict=True):
            has_none = re.search(r"\\(?:nonumber|notag|tag)\b", self._text[first:stop])
            is_numbered = name in (*_ONE_NUMBER, *_MANY_NUMBERS) and not has_none
            yield _row(self._text, first, stop, self._next() if is_numbered else None)

    def _next(self) -> str:
        self._count, self._letter = (
            self._count + (self._letter < 0),
            self._letter + (self._letter >= 0),
        )
        section = (
            ascii_lowercase[(self._section - 1) % 26].upper()
            if self._is_appendix
            else self._section
        )
        letter = ascii_lowercase[(self._letter - 1) % 26] if self._letter > 0 else ""
        return (
            f"{section}." * self._by_section + f"{self._count}{letter}" if self._is_known else "?"
        )
