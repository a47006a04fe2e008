"""Tell from a text which system it was written for, and cut it into that system's tokens."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from lovelock import limits
from lovelock.names import parts
from lovelock.syntax.declarations import Declarations
from lovelock.syntax.diagnostics import Doubts, Sources, Unreadable
from lovelock.syntax.habits import without_habits
from lovelock.syntax.head_names import split_function
from lovelock.syntax.layout import without_layout
from lovelock.syntax.lexer import formula_tokens, without_comments
from lovelock.syntax.tex import expanded
from lovelock.syntax.tokens import Gap, Kind, Token, joined
from lovelock.syntax.words import run_of

_XACT = re.compile(
    r"(?<![\w\\])(?:Riemann|Ricci|Weyl|Einstein|Scalar|metric|G?delta)\w*+\[|\w\[-\w++,"
    r"|\w\[\]|\w\[-?\w++\]\s*+[\[@]|\\\[[A-Z][A-Za-z]++\]"
    r"|(?:^|(?<=;))[ \t]*+(?:<<\s*+xAct|(?:Needs|Def[A-Z]\w*+)\[)",
    re.MULTILINE,
)
# A name of one letter before plain names is more likely a function: G(phi, X), f(R, T).
_SYMPY = re.compile(
    r"(?:[A-Za-z]{2}|(?<!\w)[RCWgS]|\w(?=\([^()]*-))"
    r"\(\s*+-?\s*+\w++\s*+(?:,\s*+-?\s*+\w++\s*+)++\)(?<!, X\))(?<!,X\))|nabla[0-9]++_\w++\("
)
_ASSIGNMENT = re.compile(r"\s*+([A-Za-z][A-Za-z0-9]*+)\s*+:=")
#: Cadabra has no spacing commands, and parts its indices by spaces.
_ONLY_LATEX = re.compile(r"[$&~]|\\[^A-Za-z]|\\(?:left|big|q?quad|.?phantom)|[_^]\{[a-zA-Z]{2}")
_LEGEND = re.compile(r"lovelock names:((?: \w{1,60}=\w{1,60})+)", re.ASCII)
_HEADER = re.compile(r"lovelock (fields|functions|signature):((?: [\w:=]{1,90})+)", re.ASCII)
_WRITE_ONLY = re.compile(r"\n(?:from sympy import|Local expr =)")
_TITLE = re.compile(r"(?:\s|[%#].*+)*+([A-Za-z][A-Za-z0-9 \t:,.'-]*+)\n(?:\s|[%#].*+)*+\S")
_DOUBLE_DUAL = re.compile(r"\(\*\s*+[RCW]\s*+\*\)")
_SIGN = re.compile(r"[-+](?<![\[(,]-)(?<!, -)")  # not the minus of a lower index
_DISPLAY = re.compile(r"\$\$|\\\[|\\begin\{(?:equation|align|eqnarray|gather|multline|empheq)")
_TEX_COMMANDS = re.compile(
    r"\\(?:(?:re)?newcommand|def(?!\\Box)|let|input|include|(?:sub)?import|section|begin\{document"
    r"|DeclareMathOperator|NewDocumentCommand)(?![A-Za-z])"
)
#: Integrals, notes under a term, words between formulas, or a second equals sign.
_SEVERAL_PARTS = re.compile(
    r"\\o?i*int(?![A-Za-z])|∫|\\underbrace|\\text\{\s*+(?:where|with|and)"
    r"|(?:=|\\equiv)[^=]*?[\w})][^=]*?(?:=|\\equiv)"
)
_IN_WORDS = (Kind.LATIN, Kind.DIGITS)
_SENTENCE = re.compile(r"(?m)^[^\\$%\n]*\b[a-z]{2,} [a-z]{2,} [a-z]{2,}")


@dataclass
class Notation:
    """How a text is written, and what its own header and declarations say.

    The dialects are ``latex``, ``text``, ``cadabra``, ``xact``, ``sympy`` and, for a string in
    JSON, ``coefficient``.
    """

    dialect: str = "latex"
    #: The lines ``lovelock fields:`` and so on of a file that the package wrote.
    header: Mapping[str, list[str]] = field(default_factory=dict)
    #: What the identifiers of such a file stand for.
    legend: Mapping[str, str] = field(default_factory=dict)
    declared: Declarations = field(default_factory=Declarations)
    #: Whether a text that is read as LaTeX is also an assignment that Cadabra could run.
    may_be_cadabra: bool = False

    @property
    def is_typeset(self) -> bool:
        """Whether the text was written for people, and not for a program."""
        return self.dialect in ("latex", "text")

    @property
    def has_calls(self) -> bool:
        """Whether tensors are written as calls, so that an underscore is part of a name."""
        return self.dialect in ("xact", "sympy", "coefficient")

    @property
    def is_exported(self) -> bool:
        """Whether the package wrote the text, and so declared all that is no coupling."""
        return bool(self.header)

    @property
    def functions(self) -> set[str]:
        """The names that are declared to be functions."""
        return {*self.header.get("functions", ()), *self.declared.functions}


def notation_of(text: str) -> Notation:
    """Return the dialect and the header of a formula that stands by itself."""
    if script := _WRITE_ONLY.search("\n" + text):
        cause = "scripts for SymPy and FORM cannot be read back; save JSON instead"
        raise Unreadable(script.start(), cause)
    header: dict[str, list[str]] = {}
    for key, value in _HEADER.findall(text):
        header.setdefault(key, []).extend(value.split())
    legend = _LEGEND.search(text)
    names = dict(pair.split("=") for pair in legend[1].split()) if legend else {}
    bare = without_comments(text)
    if bare.count("+") + bare.count("-") > limits.TERMS:
        limits.at_most(len(_SIGN.findall(bare)), limits.TERMS, "the number of terms")
    return Notation(
        _dialect(bare, bool(header)), header, names, may_be_cadabra=_is_assignment(bare)
    )


def _dialect(text: str, is_exported: bool) -> str:
    if "::" in text:
        return "cadabra"
    if "_{" not in text and "^{" not in text:
        if _XACT.search(text):
            return "xact"
        has_commands = re.search(r"\\(?![ \t]*+\n)", text)
        if not has_commands and not is_exported and _SYMPY.search(text):
            return "sympy"
    if text.rstrip().endswith((";", ":")) and ("**" in text or ":=" in text):
        return "cadabra"
    # A paper may define L by := too, but it would not call a formula ex.
    if _is_assignment(text) and ("**" in text or len(text.partition(":=")[0].strip()) > 1):
        return "cadabra"
    return "latex" if "\\" in text or "$" in text else "text"


def _is_assignment(text: str) -> bool:
    if not _ASSIGNMENT.match(text) or _ONLY_LATEX.search(text):
        return False
    return "_{" in text or "^{" in text


def tokens_of(
    text: str, notation: Notation, sources: Sources, doubts: Doubts, reads_sums: bool = False
) -> list[Token]:
    """Return the tokens of a formula by itself. Its declarations go into ``notation``.

    With ``reads_sums``, the lexer may read plain terms at a stroke.
    """
    if comment := _DOUBLE_DUAL.search(text):
        doubts.add(comment.start(), "this is taken for a comment, but looks like a double dual")
    sums_in = notation.dialect if reads_sums and notation.is_typeset else ""
    raw = formula_tokens(text, notation.has_calls, sums_in)
    tokens = without_layout(expanded(raw, sources) if notation.is_typeset else raw).tokens
    tokens = without_habits(_with_own_names(tokens, notation.legend), notation.is_typeset)
    if notation.dialect == "xact":
        return notation.declared.after_xact(tokens)
    return notation.declared.after_cadabra(tokens) if notation.dialect == "cadabra" else tokens


def _with_own_names(tokens: list[Token], legend: Mapping[str, str]) -> list[Token]:
    """Put a quoted name in the place of each identifier that the legend explains."""
    if not legend:
        return tokens
    result: list[Token] = []
    names: dict[str, str] = {}
    end = 0
    for place, token in enumerate(tokens):
        if place < end:
            continue
        if token.kind is not Kind.LATIN and token.kind is not Kind.IDENTIFIER:
            result.append(token)
            continue
        run = run_of(tokens, place, _IN_WORDS) if token.kind is Kind.LATIN else [token]
        word = joined(run)
        if word not in names:
            names[word] = _own_name(word, legend)
        if names[word]:
            result.append(token._replace(text=names[word], kind=Kind.QUOTED, typed=word))
        else:
            result += run
        end = place + len(run)
    return result


def _own_name(word: str, legend: Mapping[str, str]) -> str:
    identifier = word if word in legend else split_function(word)[0]
    return legend[identifier] + word.removeprefix(identifier) if identifier in legend else ""


def refuse_title(text: str, known: Collection[str]) -> None:
    """Refuse a line of prose on top of a formula, which would pass for a product of couplings."""
    if title := _TITLE.match(text):
        for word in re.findall("[A-Za-z]{3,}", title[1]):
            if parts(word) is None and word not in (*known, "Box") and word.strip("R"):
                cause = "this line looks like a title; remove it, or start it with %"
                raise Unreadable(title.start(1), cause)


def is_enclosed(tokens: list[Token]) -> bool:
    """Whether a formula stands between dollars or in an environment."""
    return bool(tokens) and bool(tokens[0].gap & Gap.BOUNDARY)


def is_document(text: str) -> bool:
    """Whether a text defines macros or includes files, as no single formula does."""
    return bool(_TEX_COMMANDS.search(text)) and bool(
        _TEX_COMMANDS.search(re.sub(r"(?<!\\)%.*", "", text))
    )


def may_be_document(text: str, is_markdown: bool) -> bool:
    """Whether a text that is no single formula is worth reading as a document."""
    if len(text) > limits.DOCUMENT_CHARACTERS or not re.search(r"[\\$∫]", text) or "::" in text:
        return False
    return is_markdown or has_prose(text) or bool(_SEVERAL_PARTS.search(text))


def has_prose(text: str) -> bool:
    """Whether a text has a sentence and a display."""
    return bool(_DISPLAY.search(text) and _SENTENCE.search(text))


def is_markdown(text: str, suffix: str) -> bool:
    """Whether a document is Markdown: by the name of its file, or else by a heading or a fence."""
    if suffix in (".md", ".markdown", ".qmd", ".rmd", ".tex", ".ltx"):
        return suffix not in (".tex", ".ltx")
    if r"\begin{document}" in text or "$" not in text:
        return False
    return bool(re.search(r"(?m)^(?:#+ \w|```)", text))
