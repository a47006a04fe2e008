# cython: annotation_typing=True
"""Read plain products of Riemann and Ricci tensors at a stroke, which is most of a long formula.

A term is plain if it is written as the package writes LaTeX or text, and if none of its indices
could draw a doubt or a refusal. All else is left to the parser.
"""

import re
from fractions import Fraction
from typing import Any, NamedTuple

import cython

from lovelock import limits
from lovelock.names import GREEK, parts

#: A shorter run is not worth a token of its own.
_SHORTEST_RUN = 8

_LATEX_INDEX = re.compile(r"(?:\\([a-z]+)|([a-z]))(?:(\{\})?_\{([0-9]{1,9})\})?")
_TEXT_INDEX = re.compile(r"[a-z](?:_?[0-9]{1,9})?")
_NEXT_ALIGN = r"\\end\{align\*\}\n\\endgroup\n\\begingroup\\allowdisplaybreaks\n\\begin\{align\*\}"
_SPACE = rf"(?:[ \n]|(?:\\\\|{_NEXT_ALIGN})\n&)*+"
_END_OF_TERM = re.compile(rf"{_SPACE}(?:[-+]|\\end\b|\Z)")
_NEXT_ROW = "\\\\\n& \\quad \\times R"
_NUMBER = "([1-9][0-9]{0,399}+)"
_GREEK = "|".join(sorted(GREEK, reverse=True))

# Couplings with their sums and fractions: nothing that could act on the tensors after them.
_ATOM = rf"(?:[0-9]++|(?:\\(?:{_GREEK})|[A-QS-Za-z])(?![A-Za-z]))(?:[_^]\{{[0-9]++\}})*+"
_BRACKET = rf"\\left\((?:{_ATOM}|[-+ ])++\\right\)(?:\^\{{[0-9]++\}})?+"
_BRACED = rf"\{{(?:{_ATOM}|{_BRACKET}|[-+ ])++\}}"
_RATIONAL = rf"(?:{_NUMBER}|\\frac\{{{_NUMBER}\}}\{{{_NUMBER}\}})"
_IN_LATEX = re.compile(
    rf"{_SPACE}([-+]) ?+(?:(?:{_RATIONAL}(?:\\,)?+ ?+)?+(?=R)"
    rf"|((?:(?:{_ATOM}|{_BRACKET}|\\frac{_BRACED}{_BRACED}) ?+){{1,20}}+\\, )(?=R))"
)
_WORD = rf"(?:[0-9]++|(?:{_GREEK}|[A-QS-Za-z])(?:_[0-9]++)?+(?![A-Za-z]))(?:\^[0-9]++)?+"
_FACTOR = rf"(?:{_WORD}|\({_WORD}(?:(?:[*/]| [-+] ){_WORD})*+\)(?:\^[0-9]++)?+)"
_IN_TEXT = re.compile(
    rf"[ \n]*+([-+]) ?+(?:(?:(?:{_NUMBER}|{_NUMBER}/{_NUMBER}) )?+(?=R)"
    rf"|({_FACTOR}(?:[*/]{_FACTOR}){{0,20}}+ )(?=R))"
)
_POWER = re.compile(r"\^(?:\{([2-9]|[1-9][0-9])\}|([2-9])(?![0-9.]))")
_HEADS = {0: "Scalar", 2: "Ricci", 4: "Riemann"}


class Stretch(NamedTuple):
    """Some terms. The text from ``sign`` up to ``start`` stands before them, as their factor."""

    sign: int
    start: int
    terms: list[Any]


def plain_terms(
    text: str, start: cython.Py_ssize_t, is_latex: bool
) -> tuple[int, int, list[Stretch]]:
    """Return the end of the product that starts here, that of the plain terms after it, and those.

    All have the same free indices. Each term is a rational number and its factors.
    """
    scanner: _Scanner = _Scanner(text, start, is_latex)
    stretches: list[Stretch] = []
    if scanner.product() is None:
        return start, scanner.at, stretches
    first_end = end = scanner.at
    free = scanner.unpaired
    count: cython.int = 0
    while match := (_IN_LATEX if is_latex else _IN_TEXT).match(text, end):
        scanner.at = match.end()
        factors = scanner.product()
        number: Any = int(match[2] or match[3] or 1)
        if factors is None or scanner.unpaired != free:
            break
        if match[4]:
            number = Fraction(number, int(match[4]))
            number = number.numerator if number.denominator == 1 else number
        if match[5]:
            stretches.append(Stretch(match.start(1), match.end(), [(1, factors)]))
        else:
            if not stretches or stretches[-1].sign < stretches[-1].start:
                stretches.append(Stretch(match.start(1), match.start(1), []))
            stretches[-1].terms.append((-number if match[1] == "-" else number, factors))
        end = scanner.at
        count += 1
    return first_end, end, stretches if count >= _SHORTEST_RUN else []


@cython.cclass
class _Scanner:
    text: str
    size: cython.Py_ssize_t
    is_latex: cython.bint
    at = cython.declare(cython.Py_ssize_t, visibility="public")
    #: The index that each name has, as long as that name has stood only once in the product.
    unpaired = cython.declare(dict, visibility="public")
    paired: set  # type: ignore[type-arg]
    #: The upper and the lower index for each spelling.
    spellings: dict  # type: ignore[type-arg]

    def __init__(self, text: str, start: cython.Py_ssize_t, is_latex: bool) -> None:
        self.is_latex = is_latex
        self.text = text
        self.size = len(text)
        self.at = start
        self.spellings = {}

    @cython.cfunc
    def peek(self, ahead: cython.Py_ssize_t) -> cython.Py_UCS4:
        place: cython.Py_ssize_t = self.at + ahead
        return self.text[place] if place < self.size else "\0"

    def product(self) -> Any:
        """Take the tensors of a term, and return them. Return None if the term is not plain."""
        factors: list[Any] = []
        self.unpaired = {}
        self.paired = set()
        end: cython.Py_ssize_t = self.at
        while self.peek(0) == "R" and len(factors) <= limits.DEGREE:
            self.at += 1
            if self.peek(0) == "^" and ("1" <= self.peek(1) <= "9" or "1" <= self.peek(2) <= "9"):
                power = _POWER.match(self.text, self.at)
                if power is None:
                    return None
                factors += [("Scalar", ())] * int(power[1] or power[2])
                self.at = power.end()
            else:
                indices = self.indices()
                if indices is None or len(indices) not in _HEADS:
                    return None
                factors.append((_HEADS[len(indices)], indices))
            end = self.at
            if self.peek(0) != " ":
                break
            self.at += 1
            if self.peek(0) == "\\" and self.text.startswith(_NEXT_ROW, self.at):
                self.at += len(_NEXT_ROW) - 1
        self.at = end
        is_whole = 0 < len(factors) <= limits.DEGREE and _END_OF_TERM.match(self.text, end)
        return tuple(factors) if is_whole else None

    @cython.cfunc
    def indices(self) -> Any:
        """Take the scripts of a tensor, set apart by {}, or two as long above each other."""
        found: list[str] = []
        names: list[str] = []
        scripts: cython.int = 0
        stacked: cython.Py_ssize_t = 0
        while (self.peek(0) == "_" or self.peek(0) == "^") and self.peek(1) == "{":
            is_lower: cython.bint = self.peek(0) == "_"
            self.at += 2
            while True:
                spelled = self.latex_index() if self.is_latex else self.text_index()
                if spelled is None or spelled[0] in names or spelled[0] in self.paired:
                    return None
                name, index = spelled[0], spelled[1 if is_lower else 0]
                other = self.unpaired.pop(name, None)
                if other is None:
                    self.unpaired[name] = index
                elif other == index:
                    return None
                else:
                    self.paired.add(name)
                names.append(name)
                found.append(index)
                if self.peek(0) == " ":
                    self.at += 1
                if self.peek(0) == "}" or len(found) > 4:
                    break
            self.at += 1
            scripts += 1
            if scripts == 1 and self.peek(0) == ("^" if is_lower else "_"):
                stacked = len(found)
            elif stacked or not (
                self.peek(0) == "{" and self.peek(1) == "}" and self.peek(3) == "{"
            ):
                break
            else:
                self.at += 2
        return None if stacked and (scripts != 2 or len(found) != 2 * stacked) else tuple(found)

    @cython.cfunc
    def latex_index(self) -> Any:
        """Take a letter or a command, with its number."""
        start: cython.Py_ssize_t = self.at
        is_command: cython.bint = self.peek(0) == "\\"
        self.at += 1
        while is_command and "a" <= self.peek(0) <= "z":
            self.at += 1
        if self.peek(0) == "{" and self.peek(1) == "}" and self.peek(2) == "_":
            self.at += 2
        if self.peek(0) == "_" and self.peek(1) == "{":
            self.at += 2
            while "0" <= self.peek(0) <= "9":
                self.at += 1
            self.at += 1
        return self.spelled(start)

    @cython.cfunc
    def text_index(self) -> Any:
        """Take a letter with its number. Letters side by side must not be a word such as mu."""
        start: cython.Py_ssize_t = self.at
        end: cython.Py_ssize_t = 1
        while "a" <= self.peek(end) <= "z" and end < 20:
            end += 1
        if end > 1 and parts(self.text[start : start + end]) is not None:
            return None
        self.at += 1
        while "0" <= self.peek(0) <= "9" or self.peek(0) == "_":
            self.at += 1
        return self.spelled(start)

    @cython.cfunc
    def spelled(self, start: cython.Py_ssize_t) -> Any:
        typed = self.text[start : self.at]
        spelled = self.spellings.get(typed)
        if spelled is None and (name := _name(typed, self.is_latex)):
            spelled = self.spellings[typed] = (name, "-" + name)
        return spelled


def _name(typed: str, is_latex: bool) -> str:
    """Return the name of an index, or nothing if the text is none."""
    if not is_latex:
        return typed if _TEXT_INDEX.fullmatch(typed) else ""
    match = _LATEX_INDEX.fullmatch(typed)
    if match is None or (match[1] and match[1] not in GREEK):
        return ""
    number = match[4] or ""
    return (match[1] or match[2]) + ("_" if number and not match[3] else "") + number
