"""What only shapes the page: spacing, environments, wrappers and the numbers of equations."""

import re

BRACED = r"\{(?:[^{}]++|\{(?:[^{}]++|\{[^{}]*+\})*+\})*+\}"
SIZES = r"\\(?:left|right|middle|[bB]igg?[lrm]?)(?![A-Za-z])(?:\s*+\.)?"
LAYOUT = (
    rf"(?:[\s&$~]++|\\\\\*?(?:\[[-0-9. ]++[a-z]{{2}}\])?|\\[,;:!> \n\[\]()]|{SIZES}"
    r"|\\(?:begin|end)\s*+\{(?:equation|align|eqnarray|multline|gather|split|displaymath|dmath"
    r"|flalign|math|subequations)(?:ed)?(?:at)?\*?\}(?:(?:(?<=at\})|(?<=at\*\}))\{[0-9]\})?"
    rf"|\\(?:label|tag\*?|l?eqno|hspace\*?|vspace\*?|[hv]?phantom)\s*+{BRACED}"
    r"|\\(?:l?eqno|tag)\s*+(?:\([^()\n]*+\)|[0-9])|\{\s*+\}(?!\s*+[_^])"
    r"|\\(?:displaybreak|allowdisplaybreaks)(?:\[[0-4]\])?|:?<math(?: [^<>]*+)?>|</math>"
    rf"|\\ifdefined\\square\\else\\def\\Box{BRACED}\\fi"
    r"|\\(?:q?quad|nonumber|notag|(?:display|text|script)style|(?:begin|end)group|allowbreak"
    r"|hfill|cr|boxed)(?![A-Za-z]))*+"
)
END = re.compile(rf"(?:[.,;]{LAYOUT})?\Z")
LINE_BREAK = re.compile(r"\n|\\\\|\\cr")

_LAYOUT = re.compile(LAYOUT)
_TAG = r"\((?:[A-Z]{1,4}\.?)?[0-9]{1,4}(?:[.-][0-9]{1,4}){0,3}[a-z]?'?\)"
_EQUATION_NUMBER = re.compile(rf"\\(?:text|mbox|textrm|mathrm)\{{{_TAG}\}}|{_TAG}")
_SPACE = r"(?:[ \t&~$]|\\[,;: ]|\\q?quad|\\hfill|\\hspace\*?\{[^{}]*\})"
_SPACE_BEFORE = re.compile(rf"(?:\n|{_SPACE})*\Z")
_SPACE_AFTER = re.compile(rf"{_SPACE}*+")
_LINE_END = re.compile(r"[.,]?[ \t]*+(?:\n|\Z|\\\\|\\end|\\[\])]|\\no(?:number|tag)|\\label|\})")
_LINE_START = re.compile(r"(?:\A|\n|\\\\|\\\[|\\begin\{\w+\*?\})[ \t$]*\Z")
_WIDE = re.compile(r"[\t\n&$]|quad|hfill|hspace|(?:[ ~]|\\[,;: ]){2}")
_NEEDS_OPERAND = re.compile(r"(?:\A|[-+*·/^_=(\[{]|\\(?:times|cdot|equiv|over|sqrt|.?frac))\Z")
_BRACE = re.compile(r"\\.|[{}]")
_WHOLE_FORMULA = re.compile(rf"[=≡]|\\equiv|(?<!\\)(?<!\\right)[.,;]{LAYOUT}\Z")


def after_layout(text: str, position: int) -> int:
    """The first place from here on that is not layout."""
    return _LAYOUT.match(text, position).end()  # type: ignore[union-attr]


def blanked(part: str) -> str:
    """As many spaces, with the line ends left in their places."""
    return re.sub(r"[^\n]", " ", part)


def without_equation_numbers(text: str) -> str:
    """Blank each (3) or (A.2b) that a wide space sets apart at either end of a line."""

    def numbered(match: re.Match[str]) -> str:
        before = text[max(0, match.start() - 200) : match.start()]
        space = _SPACE_BEFORE.search(before)[0]  # type: ignore[index]
        after = _SPACE_AFTER.match(text, match.end())[0]  # type: ignore[index]
        if _LINE_END.match(text, match.end() + len(after)):
            formula = before.removesuffix(space)
            is_apart = _WIDE.search(space) or formula.endswith((",", ".", ";"))
            is_number = bool(is_apart) and (len(space) > 100 or not _NEEDS_OPERAND.search(formula))
        else:
            is_number = bool(_LINE_START.search(before) and _WIDE.search(after))
        return blanked(match[0]) if is_number else match[0]

    return _EQUATION_NUMBER.sub(numbered, text)


def without_outer_braces(text: str) -> str:
    """Blank the braces around a whole equation, such as Wikipedia's or those of a box."""
    for _ in range(4):
        start, depth = after_layout(text, 0), 0
        if not text.startswith("{", start):
            break
        for brace in _BRACE.finditer(text, start):
            depth += (brace[0] == "{") - (brace[0] == "}")
            if not depth:
                break
        inner = text[start + 1 : brace.start()]
        is_last = END.match(text, after_layout(text, brace.end()))
        if depth or not is_last or not _WHOLE_FORMULA.search(inner):
            break
        text = f"{text[:start]} {inner} {text[brace.end() :]}"
    return text
