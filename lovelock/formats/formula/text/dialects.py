"""Tell from a text which system it was written for."""

import re

SYMPY_INDICES = r"\(\s*+-?\s*+\w++\s*+(?:,\s*+-?\s*+\w++\s*+)++\)"
XACT_STATEMENT = r"(?:^|(?<=;))[ \t]*+(?:<<\s*+xAct[\w`]*+|(?P<command>Needs|Def[A-Z]\w*+)\[)"

_XACT = re.compile(
    r"(?<![\w\\])(?:Riemann|Ricci|Weyl|Einstein|Scalar|metric|G?delta)\w*+\[|\w\[-\w++,"
    r"|\w\[\]|\w\[-?\w++\]\s*+[\[@]"
    rf"|\\\[[A-Z][A-Za-z]++\]|{XACT_STATEMENT}",
    re.MULTILINE,
)
# A name of one letter before plain names is more likely a function: G(phi, X), f(R, T).
_SYMPY = re.compile(
    rf"(?:[A-Za-z]{{2}}|(?<!\w)[RCWgS]|\w(?=\([^()]*-)){SYMPY_INDICES}"
    r"(?<!, X\))(?<!,X\))|nabla[0-9]++_\w++\("
)
_CONTINUATION = re.compile(r"(?<!\\)\\[ \t]*+\n")
_ASSIGNMENT = re.compile(r"\s*+(?P<name>[A-Za-z]\w*+)\s*+:=")
#: Cadabra has no spacing commands, and parts its indices by spaces.
_ONLY_LATEX = re.compile(r"[$&~]|\\[^A-Za-z]|\\(?:left|big|q?quad|.?phantom)|[_^]\{[a-zA-Z]{2}")


def dialect_of(text: str, is_exported: bool) -> str:
    """``latex``, ``text``, ``cadabra``, ``xact`` or ``sympy``, for a text without comments."""
    if "::" in text:
        return "cadabra"
    if "_{" not in text and "^{" not in text:
        if _XACT.search(text):
            return "xact"
        if "\\" not in _CONTINUATION.sub("", text) and _SYMPY.search(text) and not is_exported:
            return "sympy"
    if text.rstrip().endswith((";", ":")) and ("**" in text or ":=" in text):
        return "cadabra"
    # A paper may define L by := too, but it would not call a formula ex.
    if may_be_cadabra(text) and ("**" in text or len(text.split(":=")[0].strip()) > 1):
        return "cadabra"
    return "latex" if "\\" in text or "$" in text else "text"


def may_be_cadabra(text: str) -> bool:
    """Whether a text is an assignment that Cadabra could run."""
    assignment = _ASSIGNMENT.match(text)
    has_scripts = "_{" in text or "^{" in text
    return bool(assignment and "_" not in assignment[0] and has_scripts) and not _ONLY_LATEX.search(
        text
    )
