"""Read the superscripts and subscripts that follow a letter."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from lovelock.errors import LimitError, LovelockError
from lovelock.formats.formula.text.layout import BRACED, SIZES
from lovelock.formats.formula.text.source import Source, script_level
from lovelock.names import GREEK, GREEK_NAME, parts, plain_name

GREEK_LETTER = f"[{''.join(GREEK_NAME)}]"
UPRIGHT = (
    r"(?:\\(?:mathrm|text|textrm|mathit|operatorname)\s*+\{\s*+|\{\s*+\\rm\s++)"
    r"(?P<upright>[A-Za-z](?:[A-Za-z0-9]|\\_)*+)\s*+\}"
)
ACCENT = r"\\(?:wide)?(?P<accent>hat|bar|tilde|overline)(?![A-Za-z])\s*+"
STAR = r"(?:[*⋆★]|\\(?:star|ast)(?![A-Za-z]))"
PARTIAL = r"a partial derivative of anything but a scalar is no tensor; write \nabla or ;"
COMPONENTS = "indices must be abstract, not components"

_LETTER = rf"\\[A-Za-z]++|[A-Za-z]|{GREEK_LETTER}"
_START = re.compile(rf"[ \t]*+(?P<apart>(?:(?:\{{\s*+\}}|\\[,!]|\\v?phantom{BRACED})\s*+)*+)\s*+")
_ONE_TOKEN = re.compile(
    rf"\\(?:mathrm|text|hat|bar|tilde)\s*+{BRACED}|{GREEK_LETTER}++|{_LETTER}|[0-9]++|{STAR}"
)
_ONE_RUN = re.compile(r"[a-z]++|[A-Z]++")
_SPACED_NUMBER = re.compile(r"(?:\\[,;:!]|\s)*+([0-9]++)\s*+")
_DECIMAL = re.compile(r"[0-9]++\.[0-9]")
_STAR = re.compile(rf"\s*+{STAR}\s*+")
_BRACED = re.compile(BRACED)
_BUNDLE = re.compile(r"(?:\\indices\s*+)?\{(?=\s*+[_^])")
_NUMERIC = re.compile(r"(?:[-+0-9./(){}\s]|\\[td]?frac)*+")
_ITEM = re.compile(
    rf"(?P<skip>\s++|\\!|{SIZES}|\{{\}}(?!_)|\\vphantom{BRACED})"
    rf"|\\h?phantom\s*+(?P<phantom>{BRACED}|{_LETTER})"
    rf"|(?P<gap>\\[,;:> ]|~|\\q?quad|\\enspace|\\hspace\*?{BRACED}|\\cdot(?![a-z])|\\bullet|\.)"
    r"|(?P<mark>[\[\]()|])|\\[lr]?(?P<bar>vert|mid)(?![a-z])"
    rf'|{UPRIGHT}|"(?P<quoted>\w++)"'
    rf"|(?:{ACCENT}(?P<open>\{{\s*+)?)?(?P<letter>{_LETTER})(?(open)\s*+\}})"
    r"(?P<prime>'|\^\{?\\prime\}?)?"
    r"(?:(?P<digits>[0-9]++)|\s*+(?P<loose>\{\})?_\s*+(?P<number>[0-9]++|\{\s*+[0-9]++\s*+\}))?"
    r"|(?P<brace>[{}])|(?P<derivative>[;,])"
)
_LONGEST_SCRIPT, _MOST_SCRIPTS = 2000, 50
_GAP_WIDTHS = {r"\,": 3, r"\:": 4, r"\>": 4, r"\;": 5, r"\quad": 18, r"\qquad": 36}


class Slot(NamedTuple):
    """An index with the brackets around it, and the room that is left open before it."""

    name: str
    before: str = ""
    after: str = ""
    gap: int = 0  # the width of the spaces, in units of 1/18 em
    hidden: int = 0  # the indices in a phantom
    derivative: str = ""  # the semicolon or comma before it


class Script(NamedTuple):
    """One superscript or subscript. Those of one column stand above each other."""

    lower: bool
    content: str
    column: int
    position: int


class Scripts(NamedTuple):
    """All scripts of a letter. A whole-number exponent is kept apart."""

    scripts: list[Script]
    exponent: Script | None
    end: int
    column: int


def read_scripts(source: Source, position: int, column: int = 0, bundled: bool = False) -> Scripts:
    """Read scripts up to the next thing that is none."""
    text, exponent = source.text, None
    scripts: list[Script] = []
    while start := _START.match(text, position):
        at = start.end()
        if len(scripts) <= _MOST_SCRIPTS and (bundle := _BUNDLE.match(text, at)):
            inner = read_scripts(source, bundle.end(), column + 1, True) if not bundled else None
            if inner is None or inner.exponent or not text.startswith("}", inner.end):
                raise source.error(at, "these braces should hold only indices")
            scripts += inner.scripts
            position, column = inner.end + 1, inner.column + 1
            continue
        level, content, end = script_at(source, at)
        # A star belongs to this letter only as its first script, and else to the next tensor.
        if not level or (_STAR.fullmatch(content) and (scripts or start["apart"] or at > position)):
            break
        if len(content) > _LONGEST_SCRIPT or len(scripts) > _MOST_SCRIPTS:
            raise source.error(at, "these indices are past the limit of any tensor", LimitError)
        column += bool(start["apart"]) or bundled
        script = Script(level == "_", content, column, at)
        if level == "^" and _NUMERIC.fullmatch(content):
            if re.fullmatch(r"\(\s*+[0-9]++\s*+\)", content):
                raise source.error(at, "ambiguous: this superscript may be a label or a power")
            if exponent or not content.isdigit():
                break
            exponent = script
        else:
            scripts.append(script)
        position = end
    return Scripts(scripts, exponent, position, column)


def script_at(source: Source, at: int) -> tuple[str, str, int]:
    """The level, content and end of the script that starts here; no level if there is none."""
    text = source.text
    character = text[at : at + 1]
    if character and not character.isascii() and (level := script_level(character)):
        end = at
        while end < len(text) and script_level(text[end]) == level:
            end += 1
        return level, unicodedata.normalize("NFKC", text[at:end]).replace("−", "-"), end
    if character not in ("^", "_"):
        return "", "", at
    start = at + 1
    while text[start : start + 1].isspace():
        start += 1
    if braced := _BRACED.match(text, start):
        content = braced[0][1:-1].strip(" ")
        spaced = _SPACED_NUMBER.fullmatch(content)
        return character, spaced[1] if spaced else content, braced.end()
    if text.startswith("{", start):
        raise source.error(start, "a bracket is not closed")
    run = None if source.is_latex else _ONE_RUN.match(text, start)
    token = run or _ONE_TOKEN.match(text, start)
    if token is None or _DECIMAL.match(text, start):
        if character == "_":
            raise source.error(at, "a subscript is missing")
        return "", "", at
    if source.is_latex and token[0].isdigit() and len(token[0]) > 1:
        raise source.error(start, "ambiguous: LaTeX takes only the first digit; add braces")
    return character, token[0], token.end()


def letter_name(letter: str) -> str | None:
    """The name of a letter as it is typed, if it is one."""
    if letter.startswith("\\"):
        return letter[1:] if letter[1:] in GREEK else None
    return GREEK_NAME.get(letter, letter)


def accent_name(accent: str | None) -> str:
    """The part of a name that an accent gives."""
    return "bar" if accent == "overline" else accent or ""


def is_spelled_out(content: str) -> bool:
    """Whether every word of a script is one index, as in ``mu nu`` or ``a mu_1``."""
    words = re.findall(r"[^\s\[\]()|;,]+", re.sub(r'"\w+"', "", content))
    return all(parts(word.removeprefix("\\")) for word in words)


@lru_cache(maxsize=65536)
def slots_of(content: str, by_words: bool) -> tuple[Slot, ...]:
    """The indices of one script: letter by letter, or ``by_words``."""
    if by_words:
        content = re.sub(r'"(\w+)"|(?<![\w\\])([A-Za-z]\w+)', r'"\1\2"', content)
    slots: list[Slot] = []
    marks, gap, hidden, position, derivative = "", 0, 0, 0, ""
    while position < len(content):
        item = _ITEM.match(content, position)
        if item is None:
            character = content[position]
            raise LovelockError(COMPONENTS if character.isdigit() else f"{character} is no index")
        position = item.end()
        mark = item["mark"] or "|" * bool(item["bar"])
        if item["phantom"]:
            hidden += len(slots_of(item["phantom"], False))
        elif item["derivative"]:
            derivative += item[0]
        elif item["gap"]:
            gap += _GAP_WIDTHS.get(item["gap"], 6)
        elif mark and slots and not marks and mark not in "[(":
            slots[-1] = slots[-1]._replace(after=slots[-1].after + mark)
        elif mark:
            marks += mark
        elif not item["skip"] and not item["brace"]:
            slots.append(Slot(_index_name(item), marks, "", gap, hidden, derivative))
            marks, gap, hidden, derivative = "", 0, 0, ""
    if marks or derivative:
        raise LovelockError(
            f"the {'bracket ' + marks if marks else derivative} stands next to no index"
        )
    return tuple(slots)


def _index_name(item: re.Match[str]) -> str:
    if word := item["upright"] or item["quoted"]:
        return plain_name(word.replace("\\_", "_"), "an index")
    letter = letter_name(item["letter"])
    if letter is None:
        dots = "dots" in item["letter"]
        raise LovelockError("write out every index" if dots else f"{item['letter']} is no index")
    number = (item["number"] or "").strip("{ }")
    tail = item["digits"] or (number if item["loose"] or not number else "_" + number)
    accents = accent_name(item["accent"]) + "prime" * bool(item["prime"])
    return plain_name(letter + accents + tail, "an index")
