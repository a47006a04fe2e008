"""Cut characters into tokens: by TeX's rules, or by those of a program."""

import re
import unicodedata
from collections.abc import Collection, Iterator

from lovelock.names import GREEK, GREEK_CHARACTER, GREEK_NAME
from lovelock.syntax import lexicon
from lovelock.syntax.diagnostics import Unreadable
from lovelock.syntax.plain_terms import Stretch, plain_terms
from lovelock.syntax.tokens import Kind, Token

_SIGN = r"(?P<SIGN>\*\*|:=|=:|==|::|\.\.\.|\$\$|(?s:.))"
_TEX = (
    r"(?P<LETTERS>[A-Za-z]++(?: [A-Za-z]++)*+)|(?P<SPACE>\s++)|(?P<DIGITS>[0-9]++)"
    r"|(?P<COMMAND>\\(?:[A-Za-z@]++|(?s:.)))"
)
#: TeX takes the arguments of these commands character by character.
_LITERAL = (
    r"\\(?:url|href|nolinkurl)\s*+\{[^{}\n]*+\}"
    r"|\\(?:[vV]erb\*?|lstinline(?:\[[^\]\n]{0,200}\])?|mintinline\{\w+\})"
    r"(?:\{(?:[^{}\n]|\{[^{}\n]*+\}){0,400}+\}|(?P<quote>[^A-Za-z\s{}]).{0,400}?(?P=quote))"
)
_DOCUMENT = re.compile(rf"(?P<unread>%.*|{_LITERAL})|{_TEX}|(?P<PARAMETER>#[1-9#])|{_SIGN}")
#: A formula by itself may also have the comments of Python and of Mathematica.
_COMMENT = r"(?P<unread>%.*|(?<!\S)#.*)|(?P<nested>\(\*)"
_FORMULA = re.compile(rf"{_COMMENT}|{_TEX}|{_SIGN}")
_NAMED = r"\\\[([A-Za-z]++)\]"
_MATHEMATICA_SIGNS = {
    **dict.fromkeys(("Times", "InvisibleTimes"), "*"),
    **dict.fromkeys(("Equal", "LongEqual"), "=="),
    **dict.fromkeys(("IndentingNewLine", "NewLine", "InvisibleSpace", "NonBreakingSpace"), " "),
    "Minus": "-",
    "Rule": "->",
}
_NAMED_SIGN = rf"\\\[(?:{'|'.join(_MATHEMATICA_SIGNS)})\]"
_LETTER = rf"[A-Za-z${''.join(GREEK_NAME)}]|(?!{_NAMED_SIGN})\\\[[A-Za-z]++\]"
_PROGRAM = re.compile(
    rf"{_COMMENT}|(?P<IDENTIFIER>(?:{_LETTER})(?:{_LETTER}|[0-9₀-₉]|_(?=\w)){{0,250}}+)"
    rf"|(?P<SPACE>(?:\s|\\[ \t]*+\n)++)|(?P<DIGITS>[0-9]++)|(?P<named>{_NAMED_SIGN})"
    rf'|(?P<QUOTED>"(?:[^"\\\n]|\\.)*+")|(?P<arrow>[-:]>)|{_SIGN}'
)
_MATHEMATICA_LETTERS = {
    "ScriptL": "ℓ",
    "HBar": "ℏ",
    "ExponentialE": "E",
    "ImaginaryI": "I",
    "Infinity": "Infinity",
    "FinalSigma": "ς",
}
_OTHER_LETTER = re.compile(
    r"(?:Script|Gothic|DoubleStruck|Formal)(?:Capital)?[A-Z]|Curly(?:Kappa|Pi)|(?:Capital)?Omicron"
    r"|Capital(?:Alpha|Beta|Epsilon|Zeta|Eta|Iota|Kappa|Mu|Nu|Rho|Tau|Chi)"
)
_ENVIRONMENT = re.compile(r"\s*+\{(\w++)\*?\}")
_ANY_COMMENT = re.compile(r"%(?<![^\\]\\%).*|#(?<!\S#).*|\(\*")
_COMMENT_BRACKET = re.compile(r"\(\*|\*\)")
_KINDS = {kind.name: kind for kind in Kind}


def document_tokens(
    text: str, offset: int, verbatim: Collection[str] = lexicon.VERBATIM
) -> Iterator[Token]:
    """Yield the tokens of a LaTeX file that starts at ``offset``, without what TeX does not read.

    The caller may add to the ``verbatim`` environments while it takes the tokens.
    """
    position = 0
    while match := _DOCUMENT.match(text, position):
        start, position = match.span()
        if match[0] == "\\begin":
            name = _ENVIRONMENT.match(text, position)
            if name and name[1] in verbatim:
                end = re.compile(rf"\\end\s*+\{{{name[1]}\*?\}}|\Z").search(text, position)
                position = end.end() if end else len(text)
                continue
        if match.lastgroup != "unread":
            yield Token(match[0], offset + start, _KINDS[match.lastgroup or ""])


def formula_tokens(
    text: str, is_program: bool = False, sums_in: str = "", has_nested_comments: bool = True
) -> list[Token]:
    """Return the tokens of a formula that stands by itself, without its comments.

    If ``sums_in`` is ``latex`` or ``text``, a run of plain terms in that dialect becomes one token.
    """
    pattern = _PROGRAM if is_program else _FORMULA
    tokens: list[Token] = []
    position = tried_until = 0
    while match := pattern.match(text, position):
        start, position = match.span()
        group = match.lastgroup or ""
        stretches: list[Stretch] = []
        if sums_in and match[0][0] == "R" and start >= tried_until:
            first_end, tried_until, stretches = plain_terms(text, start, sums_in == "latex")
        if stretches:
            # The first term goes the usual way, since what stands before it may bear on it.
            tokens += _tokens_between(text, start, first_end)
            for sign, first, terms in stretches:
                tokens += _tokens_between(text, sign, first) or [Token("+", sign, Kind.SIGN)]
                tokens.append(Token("R", first, Kind.CURVATURES, value=terms))
            position = tried_until
        elif group == "IDENTIFIER":
            tokens.append(Token(_spelled_out(match[0], start), start, Kind.IDENTIFIER))
        elif group in _KINDS:
            tokens.append(Token(match[0], start, _KINDS[group]))
        elif group == "nested" and has_nested_comments:
            position = end_of_comment(text, start)
        elif group == "nested":
            position = start + 1
            tokens.append(Token("(", start, Kind.SIGN))
        elif group != "unread":
            named = _MATHEMATICA_SIGNS.get(match[0][2:-1], "->")
            tokens.append(Token(named, start, Kind.SPACE if named == " " else Kind.SIGN))
    return tokens


def _tokens_between(text: str, start: int, end: int) -> list[Token]:
    matches = _FORMULA.finditer(text, start, end)
    return [Token(match[0], match.start(), _KINDS[match.lastgroup or ""]) for match in matches]


def without_comments(text: str) -> str:
    """Return a formula with a space for each of its comments, to tell its dialect from."""
    pieces = []
    position = 0
    while comment := _ANY_COMMENT.search(text, position):
        pieces.append(text[position : comment.start()])
        position = end_of_comment(text, comment.start()) if comment[0] == "(*" else comment.end()
    return " ".join([*pieces, text[position:]])


def end_of_comment(text: str, start: int) -> int:
    """Return the end of Mathematica's comment that starts here. It may hold further comments."""
    depth = 0
    for bracket in _COMMENT_BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "(*" else -1
        if not depth:
            return bracket.end()
    raise Unreadable(start, "a comment is not closed")


def _spelled_out(identifier: str, position: int) -> str:
    r"""Return ``c\[Alpha]`` as ``cα``."""

    def letter(match: re.Match[str]) -> str:
        name = match[1]
        greek = name.removeprefix("Capital") if name.startswith("Capital") else name.lower()
        greek = greek.replace("curly", "var")
        if name in _MATHEMATICA_LETTERS:
            return _MATHEMATICA_LETTERS[name]
        if greek in GREEK:
            return GREEK_CHARACTER.get(greek, greek)
        if _OTHER_LETTER.fullmatch(name):
            return name
        cause = rf"the character \[{name[:40]}] has no meaning here"
        raise Unreadable(position + match.start(), cause)

    return re.sub(_NAMED, letter, identifier) if "\\" in identifier else identifier


def decomposed(character: str) -> tuple[str, str]:
    """Return how a character is set, and its plain characters: ``("super", "2")`` for ².

    The ways are ``super``, ``sub`` and ``fraction``. Any other character has none.
    """
    if character in lexicon.SYNONYMS or character in lexicon.LETTERS:
        return "", character
    way = unicodedata.decomposition(character).partition(" ")[0].strip("<>")
    plain = unicodedata.normalize("NFKC", character)
    if way in ("super", "sub", "fraction"):
        return way, plain
    return "", plain if len(plain) == 1 or character == "″" else character
