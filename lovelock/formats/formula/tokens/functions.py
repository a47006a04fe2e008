"""Tell an unknown function from a product, and read the marks of its derivatives."""

import re

from lovelock.formats.formula.text.source import Source
from lovelock.formats.formula.tokens.scripts import GREEK_LETTER, UPRIGHT, letter_name
from lovelock.formats.formula.tree import Call
from lovelock.names import GREEK, parts
from lovelock.syntax.head_names import places_of

_LETTER = rf"\\[A-Za-z]++|[A-Za-z]|{GREEK_LETTER}"
_MARKS = re.compile(
    r"(?P<first>'*+)"
    rf"(?:_(?:\{{(?P<subscript>(?:[^{{}}]|\{{[^{{}}]*+\}}){{1,80}}+)\}}|(?P<short>[0-9]|{_LETTER})))?"
    r"(?P<primes>'*+|\^\{?(?:\s*+\\prime)++\s*+\}?)"
    r"(?:\^\{\s*+\((?P<orders>[0-9]{1,2}(?:\s*+,\s*+[0-9]{1,2})*+)\)\s*+\})?"
    r"(?:\^\{?(?P<power>[0-9])\}?)?(?![_^'])"
)
_SUBSCRIPT = re.compile(rf"\s*+(?:(?P<number>[0-9]++)|{UPRIGHT})?\s*+,?(?P<by>[^,;]*+)")
_BRACKET = re.compile(r"(?:\\!)?(?:\\left|\\[bB]igg?l?)?\(")
_NAME = (
    rf"(?:\\mathcal\s*+\{{?\s*+\w\}}?|\\?[A-Za-z]++|{GREEK_LETTER})(?:_\{{?[0-9]++\}}?|[0-9]++)?"
)
_LONE_ARGUMENT = re.compile(rf"\s*+(?:(?P<number>[0-9]++|D\b)|{_NAME})\s*+(?:\\\w++)?\)")
_NESTING = re.compile(r"\\[,(){}]|[(\[{)\]},]")
_USUAL_ARGUMENTS = ("R", "X", "phi", "varphi", "Phi")


def read_call(
    source: Source, word: str, position: int, is_marked: bool
) -> tuple[Call, int, bool] | None:
    """The function that a word and the marks after it are, where it ends, and whether a bracket
    with arguments follows. Without one, as in G_{4X}, it has the arguments that it has elsewhere.
    """
    marks = _MARKS.match(source.text, position)
    subscript = marks and _SUBSCRIPT.fullmatch(marks["subscript"] or marks["short"] or "")
    names = _argument_names(source, subscript["by"]) if subscript else None
    if not marks or not subscript or names is None:
        return None
    label = subscript["number"] or subscript["upright"]
    primes = len(marks["first"]) + marks["primes"].count("'") + marks["primes"].count("prime")
    places = places_of(marks["orders"].split(",")) if marks["orders"] else (0,) * primes
    call = Call(f"{word}_{label}" if label else word, places, names, int(marks["power"] or 1))
    bracket = _BRACKET.match(source.text, marks.end())
    if call.name in source.fields:
        return None
    is_sure = bool(names) or primes > 1
    if bracket is None:
        return (call, marks.end(), False) if is_sure else None
    lone = _LONE_ARGUMENT.match(source.text, bracket.end())
    is_usual_letter = re.fullmatch("[A-Zfgh]", word) is not None
    if not (is_sure or marks["orders"] or call.name in source.functions):
        is_quoted = source.text[position - 1] == '"'
        if not is_quoted and (
            (lone and lone["number"]) or word == "O" or not (is_marked or parts(word))
        ):
            return None
        # α_1(R) may be the first term of a list, beside α_2(R^2 - ...).
        if lone and label and lone[0].strip()[0] == "R" and not is_usual_letter:
            return (call, marks.end(), True) if is_quoted else None
        is_usual = (
            call.name in ("f", "F") or (primes and is_usual_letter) or is_quoted or not parts(word)
        )
        if not (lone or is_usual or _has_comma(source.text, bracket.end())):
            return None
    return call, marks.end(), True


def looks_like_call(text: str, word: str, position: int) -> bool:
    """Whether a bracket after a name holds an argument, as in ζ(3) or O(R^3)."""
    bracket = _BRACKET.match(text, position)
    is_lone = bracket and _LONE_ARGUMENT.match(text, bracket.end())
    return bool(bracket and (is_lone or word in ("O", "Gamma") or parts(word) is None))


def _argument_names(source: Source, typed: str) -> tuple[str, ...] | None:
    words = typed.split()
    if not all(len(word) == 1 or word in GREEK or word in source.fields for word in words):
        words = re.findall(rf"{_LETTER}|\S", typed)
    names = tuple(letter_name(word) or word for word in words)
    scalars = [name for name, field in source.fields.items() if not field.rank]
    return names if set(names) <= {*_USUAL_ARGUMENTS, *scalars} else None


def _has_comma(text: str, start: int) -> bool:
    depth = 0
    for mark in _NESTING.finditer(text, start, start + 2000):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if depth < 0 or (mark[0] == "," and not depth):
            return depth == 0
    return False
