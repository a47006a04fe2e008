"""Read a word of a formula: a tensor with its indices, a coupling, or a function."""

import re
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from lovelock.errors import LovelockError
from lovelock.formats.formula.dialects import SYMPY_INDICES, may_be_cadabra
from lovelock.formats.formula.mathematica import NAMED_NUMBERS, NO_NUMBERS
from lovelock.formats.formula.scripts import (
    ACCENT,
    COMPONENTS,
    DERIVATIVES,
    GREEK_LETTER,
    UPRIGHT,
    Script,
    Scripts,
    accent_name,
    letter_name,
    read_scripts,
)
from lovelock.formats.formula.slots import Tensor, head_of, indices_of, is_tensor_name, tensor_of
from lovelock.formats.formula.source import Source
from lovelock.formats.formula.tree import Node, Token
from lovelock.names import GREEK, coupling_name, is_lower, name_of, parts, plain_name
from lovelock.scalars.coefficients import normal

LEVI_CIVITA = "the Levi-Civita tensor is not supported"
_STACKED_IN_CADABRA = (
    "the two rows of this delta are paired, with Cadabra's weight 1/p!, but its expand_delta pairs "
    r"neighbouring indices; write \delta^{a}_{b}^{c}_{d}"
)
_WITHOUT_WEIGHT = "this delta is taken without 1/p!, as in LaTeX; end the line with ; for Cadabra's"

_WORD = re.compile(
    rf'{UPRIGHT}|"(?P<quoted>[^"\n]*+)"'
    rf"|(?:{ACCENT}(?P<open>\{{\s*+)?|\\tensor\*?\s*+(?P<tensor>\{{\s*+))?"
    rf"(?:(?P<letter>\\[A-Za-z]++|{GREEK_LETTER})|(?P<run>[A-Za-z]{{1,250}}+))"
    r"(?(open)\s*+\})(?(tensor)\s*+\})"
)
_IDENTIFIER = re.compile(
    rf"(?:[A-Za-z]|{GREEK_LETTER})(?:[A-Za-z0-9$]|{GREEK_LETTER}|_(?=\w)){{0,250}}+"
)
_PRIME = re.compile(r"'|\^\s*+(?:\{\s*+\\prime\s*+\}|\\prime)")
_DIGITS = re.compile(r"[0-9]*+")
_LABEL = re.compile(rf"{UPRIGHT}|\\rm\s++(?P<bare>[A-Za-z0-9]++)")
_TENSOR_RUN = re.compile(r"[A-Za-z]?R++g*+[CW]?|[A-Za-z]?g++R*+")
_XACT_INDICES = re.compile(r"\[\s*+(?:-?\s*+[\w$]++\s*+(?:,\s*+-?\s*+[\w$]++\s*+)*+)?\]")
_SYMPY_INDICES = re.compile(SYMPY_INDICES)
_RATIONAL = re.compile(
    r"(?:sympy\.|sp\.)?(?:Rational|Fraction|Integer|S)[(\[]\s*+(-?[0-9]{1,500})\s*+"
    r"(?:,\s*+(-?[0-9]{1,500})\s*+)?[)\]]"
)
_BRACKET = re.compile(r"(?:\\left|\\[bB]igg?l?)?\(")
_LONE_ARGUMENT = re.compile(rf"\s*+(?:\\?[A-Za-z]++|{GREEK_LETTER}|[0-9]++)\s*+(?:\\\w++)?\)")
_USUAL_FUNCTIONS = ("f", "F", "O", "Gamma")
_CLOSING_BRACE = re.compile(r"\s*+\}")
_VARIATION = re.compile(r"(?:\s|\\[,!])*+[RCWg]")


class Word(NamedTuple):
    """The tokens of a word, where it ends, and how many open braces before it were its own."""

    tokens: list[Token]
    end: int
    braces: int = 0


class Words:
    """Reads the words of one source."""

    def __init__(self, source: Source) -> None:
        self._source, self._text = source, source.text
        self._split_until = 0  # the end of a run that is being read letter by letter

    def read(self, position: int, braces: int) -> Word | None:
        """The word at this place, if there is one. ``braces`` are open just before it."""
        try:
            match = _IDENTIFIER.match(self._text, position)
            if match and (self._source.has_calls or match[0] in self._source.names):
                return self._identifier(match)
            match = _WORD.match(self._text, position)
            return self._word(match, braces) if match else None
        except LovelockError as error:
            raise self._source.placed(position, error) from None

    def _identifier(self, match: re.Match[str]) -> Word:
        word, position, end = match[0], match.start(), match.end()
        dialect, following = self._source.dialect, self._text[end : end + 1]
        if word in ("sqrt", "Sqrt") and following in ("(", "["):
            return Word([Token("ROOT", position, 2)], end)
        if dialect != "coefficient" and (ratio := _RATIONAL.match(self._text, position)):
            if not int(ratio[2] or 1):
                raise LovelockError("division by zero")
            value = normal(Fraction(int(ratio[1]), int(ratio[2] or 1)))
            return Word([_atom("number", position, value)], ratio.end())
        if word == "Scalar" and following == "[":
            return Word([], end)
        call = (_XACT_INDICES if dialect == "xact" else _SYMPY_INDICES).match(self._text, end)
        if call and dialect != "coefficient":
            tensor = self._called(word, call[0][1:-1], position)
            return Word([_atom("tensor", position, tensor)], call.end())
        if following == "[" or (following == "(" and dialect != "xact"):
            raise LovelockError(f"unknown function {word}")
        if word == "R":
            return Word([_atom("tensor", position, Tensor("Scalar", ()))], end)
        if dialect != "coefficient" and re.match(r"I$|R_[A-Za-z]|Ric|Riem|Weyl", word):
            raise LovelockError(f"ambiguous: {word} is no plain coupling; quote it if it is one")
        if dialect == "xact" and word in ("Pi", "E"):
            return Word([_atom("constant", position, "pi" if word == "Pi" else word)], end)
        if dialect in ("xact", "sympy") and word not in self._source.names:
            self._check_not_reserved(word, position)
        return Word([self._symbol(position, word)], end)

    def _check_not_reserved(self, word: str, position: int) -> None:
        if word in NO_NUMBERS:
            raise LovelockError(f"{word} is no number; the computation that wrote it has failed")
        if word in NAMED_NUMBERS:
            cause = f"{word} is taken for a coupling, but is also the name of a number"
            self._source.doubt(position, f'{cause}; write "{word}" if it is a coupling')

    def _called(self, word: str, arguments: str, position: int) -> Tensor:
        typed = "".join(arguments.split()).split(",") if arguments.strip() else []
        if self._source.dialect == "xact":
            if word in ("CD", "cd", "PD", "Cd"):
                raise LovelockError(DERIVATIVES)
            word = self._source.declared.xact_meaning(word, position)
        is_generalized = word == "Gdelta" and self._source.dialect == "xact"
        if not is_tensor_name(word) and not is_generalized:
            raise _unknown_tensor(word, len(typed))
        if any(name_of(index)[0].isdigit() for index in typed):
            raise LovelockError(COMPONENTS)
        names = [self._original(name_of(index)).replace("$", "_") for index in typed]
        pairs = zip(typed, names, strict=True)
        indices = tuple("-" * is_lower(i) + plain_name(name, "an index") for i, name in pairs)
        if not is_generalized:
            return Tensor(head_of(word, len(indices)), indices)
        if not indices or len(indices) % 2:
            raise LovelockError("a generalized delta takes two rows of as many indices")
        return Tensor("Delta", indices)

    def _original(self, identifier: str) -> str:
        """The name that an identifier of an exported file stands for."""
        return self._source.names.get(identifier, identifier)

    def _content(self, script: Script) -> str:
        names = self._source.names
        if not names:
            return script.content
        return re.sub(
            r"\\?(\w+)", lambda m: f'"{names[m[1]]}"' if m[1] in names else m[0], script.content
        )

    def _symbol(self, position: int, name: str) -> Token:
        name = self._source.plain(name)
        if name == "pi":
            return _atom("constant", position, name)
        if self._source.dialect == "cadabra":
            self._source.declared.meaning(name, 0)
        self._source.couplings.add(coupling_name(name))
        return _atom("symbol", position, name)

    def _word(self, match: re.Match[str], braces: int) -> Word | None:
        source, position, end = self._source, match.start(), match.end()
        is_marked = match["upright"] is not None or match["quoted"] is not None
        if is_marked:
            word = (match["upright"] or match["quoted"]).replace("\\_", "_")
        elif match["letter"]:
            word = letter_name(match["letter"]) or ""
            if not word:
                return None
        elif match["run"] == "sqrt" and not source.is_latex:
            return Word([Token("ROOT", position, 2)], end)
        else:
            word = self._first_name(match)
            end = match.start("run") + len(word) if word != match["run"] else end
        word += accent_name(match["accent"])
        if prime := _PRIME.match(self._text, end):
            word, end = word + "prime", prime.end()
        if not is_marked and not source.is_latex:
            digits = _DIGITS.match(self._text, end)[0]  # type: ignore[index]
            word, end = word + digits, end + len(digits)
        found, used = self._scripts(end, braces)
        scripts = tuple((each.lower, self._content(each), each.column) for each in found.scripts)
        if source.dialect == "cadabra" and (is_tensor_name(word) or source.declared.has(word)):
            word = source.declared.meaning(word, len(indices_of(scripts, source.dialect)))
        if self._is_tensor(word, found.scripts, match):
            token = _atom("tensor", position, self._tensor(word, scripts, position))
        else:
            if len(word) > 1 and not is_marked:
                self._check_not_reserved(word, position)
            token = self._symbol(position, self._coupling(word, found, is_marked))
        if found.exponent is None:
            return Word([token], found.end, used)
        _, digits, _, at = found.exponent
        if len(digits) > 1 and digits[0] == "0":
            raise LovelockError(COMPONENTS)
        return Word([token, Token("POWER", at), source.number(at, digits)], found.end, used)

    def _tensor(
        self, word: str, scripts: tuple[tuple[bool, str, int], ...], position: int
    ) -> Tensor:
        source = self._source
        tensor = tensor_of(word, scripts, source.dialect)
        if tensor.head == "Delta" and len(scripts) == 2:
            if source.dialect == "cadabra":
                source.doubt(position, _STACKED_IN_CADABRA)
            elif self._may_be_cadabra:
                source.doubt(position, _WITHOUT_WEIGHT)
        return tensor

    @cached_property
    def _may_be_cadabra(self) -> bool:
        return may_be_cadabra(self._text)

    def _first_name(self, match: re.Match[str]) -> str:
        """A run of letters is one name, or a product of which this is the first letter."""
        run, text, dialect = match["run"], self._text, self._source.dialect
        if match.start() < self._split_until or len(run) == 1:
            return run[0]
        if is_tensor_name(run) or (parts(run) and dialect != "latex") or run in GREEK:
            return run
        if not _TENSOR_RUN.fullmatch(run):
            after = _DIGITS.match(text, match.end()).end()  # type: ignore[union-attr]
            beside = text[max(0, match.start() - 2) : match.start()] + text[after : after + 2]
            if dialect == "cadabra" or (dialect == "text" and "*" in beside and "R" not in run):
                return run
            if re.fullmatch("(?:[RCWg](?:[a-z]{2}){1,2})+", run) and dialect == "text":
                raise LovelockError(
                    f"ambiguous: {run[:40]} may be a tensor whose indices have lost their "
                    "positions, or one name; write the indices with _ and ^, or quote a name"
                )
            if dialect == "text" or len(re.sub("[RCWg]", "", run)) > 2:
                raise LovelockError(
                    f"ambiguous: {run[:40]} may be one name or a product; put spaces between the "
                    'factors, or quote a name as "name"; start a comment or a title with %'
                )
        self._split_until = match.end()
        return run[0]

    def _scripts(self, position: int, braces: int) -> tuple[Scripts, int]:
        """The scripts of a word, those after its closing braces too, as in ``{R^a}_b``."""
        found, used = read_scripts(self._source, position), 0
        while used < braces and not found.exponent:
            brace = _CLOSING_BRACE.match(self._text, found.end)
            more = read_scripts(self._source, brace.end(), found.column + 1) if brace else None
            if more is None or not more.scripts:
                break
            found, used = more._replace(scripts=found.scripts + more.scripts), used + 1
        return found, used

    def _is_tensor(self, word: str, scripts: list[Script], match: re.Match[str]) -> bool:
        if match["quoted"] is not None or not is_tensor_name(word):
            return False
        if word in ("C", "W", "g", "delta", "metric", "KD"):
            if not scripts:
                return word in ("C", "W") and match["upright"] is None
            is_numbered = len(scripts) == 1 and re.fullmatch("[0-9]", scripts[0].content)
            return not (is_numbered or (len(scripts) == 1 and _LABEL.fullmatch(scripts[0].content)))
        return True

    def _is_function(self, word: str, end: int) -> bool:
        """Whether a bracket right after a name holds an argument, as in f(R), ζ(3) or O(R^3)."""
        bracket = _BRACKET.match(self._text, end)
        if bracket is None:
            return False
        is_lone = _LONE_ARGUMENT.match(self._text, bracket.end()) is not None
        return is_lone or word in _USUAL_FUNCTIONS or parts(word) is None

    def _coupling(self, word: str, found: Scripts, is_marked: bool) -> str:
        split = parts(word)
        if not is_marked and split is not None and split.letter == "R":
            raise LovelockError(f"unknown tensor {word}; the curvature is a plain R")
        if not found.scripts:
            if word == "delta" and not is_marked and _VARIATION.match(self._text, found.end):
                raise LovelockError(r"ambiguous: a variation? Write a coupling delta as {\delta}")
            if self._is_function(word, found.end):
                raise LovelockError(f"ambiguous: {word}(...) may be a function; use * or a space")
            return word
        lower, content, column, _ = found.scripts[0]
        label = _LABEL.fullmatch(content)
        if len(found.scripts) > 1 or not lower or not (label or re.fullmatch("[0-9]+", content)):
            raise _unknown_tensor(word, 2 if len(found.scripts) > 1 else len(content))
        if label:
            content = (label["upright"] or label["bare"]).replace("\\_", "_")
        return word + content if column and not label else f"{word}_{content}"


def _atom(kind: str, position: int, value: object) -> Token:
    return Token("ATOM", position, Node(kind, position, value))


def _unknown_tensor(word: str, size: int) -> LovelockError:
    if re.match(r"(var)?epsilon|[Ee]ps$|LeviCivita", word) and size > 1:
        return LovelockError(LEVI_CIVITA)
    if word in ("D", "nabla", "partial"):
        return LovelockError(DERIVATIVES)
    return LovelockError(
        f"unknown tensor {word}; the tensors are R, C or W, g and delta. A coupling takes a number "
        r"or an upright label as its subscript, as in \alpha_2 or G_{\rm N}, and a number as its "
        "exponent"
    )
