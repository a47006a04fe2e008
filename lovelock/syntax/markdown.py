"""The tokens of a Markdown file: its mathematics and its macros, and little of its prose."""

import re
from collections.abc import Iterator
from itertools import accumulate

from lovelock.syntax import lexicon
from lovelock.syntax.lexer import document_tokens
from lovelock.syntax.tokens import Kind, Token

_ENVIRONMENTS = "|".join(sorted(lexicon.DISPLAYS))
_MATHEMATICS = re.compile(
    r"(?P<code>(?<!`)(?P<ticks>`++)(?:(?!\n\n)(?s:.)){1,2000}?(?<!`)(?P=ticks)(?!`)"
    r"|<!--(?s:.*?)(?:-->|\Z)|<(?P<tag>code|pre)\b(?s:.*?)(?:</(?P=tag)>|\Z)|\\\$)"
    r"|\$\$(?P<dollars>(?s:.+?))\$\$(?:[ \t]*\((?P<label>[\w:.-]+)\)(?=[ \t]*$))?"
    r"|(?P<square>\\\\?)\[(?P<display>(?s:(?!\\\[(?![0-9.-])).){1,20000}?)(?P=square)\]"
    r"|(?P<round>\\\\?)\((?P<inline>(?:(?!\\\().){1,2000}?)(?P=round)\)"
    r"|\$(?=\S)(?P<dollar>[^$`\n]++)(?<=\S)\$(?![0-9])"
    rf"|(?P<latex>\\begin\{{(?P<name>(?:{_ENVIRONMENTS})\*?)\}}(?s:.*?)(?:\\end\{{(?P=name)\}}|\Z)"
    r"|^\\(?:(?:re)?newcommand|def|DeclareMathOperator)\b.*)",
    re.MULTILINE,
)
_STARTS_MATHEMATICS = ("$$", "\\[", "\\\\[", "\\begin")
_FIRST_WORD = re.compile(r"[\s>]*+([A-Za-z]++)")
_DEFINITIONS = lexicon.commands("def let newcommand renewcommand DeclareMathOperator")


def markdown_tokens(text: str) -> Iterator[Token]:
    """Yield the tokens that the same mathematics would have in LaTeX."""
    position = 0
    for start, end, is_math in _blocks_of_code(text):
        yield from _prose(text, position, start)
        if is_math:
            first, last = text.find("\n", start) + 1, text.rfind("\n", start, end - 1)
            yield from _mathematics(text, first, max(first, last), "$$")
        position = end
    yield from _prose(text, position, len(text))


def _blocks_of_code(text: str) -> Iterator[tuple[int, int, bool]]:
    """Yield the start and the end of each block, and whether it is a fence of mathematics."""
    from markdown_it import MarkdownIt

    starts = list(accumulate((len(line) + 1 for line in text.split("\n")), initial=0))
    for block in MarkdownIt("commonmark").disable(["inline"]).parse(text):
        # A display is often indented, whatever Markdown makes of that.
        is_code = block.type == "code_block" and not any(
            line.lstrip().startswith(_STARTS_MATHEMATICS) for line in block.content.split("\n")
        )
        if block.map and (is_code or block.type == "fence"):
            first, end = block.map
            yield starts[first], min(starts[end], len(text)), block.info.strip("{ }") == "math"


def _prose(text: str, start: int, end: int) -> Iterator[Token]:
    for match in _MATHEMATICS.finditer(text, start, end):
        if match["code"]:
            continue
        if word := _FIRST_WORD.match(text, start, match.start()):
            yield Token(word[1], word.start(1), Kind.LETTERS)
        if (stop := text.find(".", start, match.start())) >= 0:
            yield Token(".", stop, Kind.SIGN)
        for group in ("dollars", "display", "inline", "dollar", "latex"):
            if match[group]:
                delimiter = {"dollars": "$$", "display": "$$", "latex": ""}.get(group, "$")
                yield from _mathematics(text, *match.span(group), delimiter, match["label"])
        start = match.end()


def _mathematics(
    text: str, start: int, end: int, delimiter: str, label: str | None = None
) -> Iterator[Token]:
    opening = Token(delimiter, start, Kind.SIGN)
    yield from [opening] if delimiter else []
    starts_line = False
    for token in document_tokens(text[start:end], start):
        if token.kind is Kind.SPACE:
            starts_line |= "\n" in token.text
            # An empty line ends no display here.
            yield token._replace(text="\n" if "\n" in token.text else token.text)
        elif not (starts_line and token.text == ">"):
            starts_line = False
            if token.text in _DEFINITIONS:
                # MathJax keeps a macro after the end of its display.
                yield token._replace(text="\\global")
            yield token
    if label:
        yield from document_tokens(f"\\label{{{label}}}", end)
    yield from [opening._replace(position=end)] if delimiter else []
