"""The words of a scalar: names, differentials and functions. The rest is as in any formula."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from lovelock.errors import LovelockError
from lovelock.formats.formula.scalar.elementary import FUNCTIONS
from lovelock.formats.formula.scalar.names import GLUE, Name, Names
from lovelock.formats.formula.text.layout import BRACED, SIZES
from lovelock.formats.formula.text.source import Source
from lovelock.formats.formula.tokens.atoms import Word, atom
from lovelock.formats.formula.tokens.scanner import Scanner
from lovelock.formats.formula.tree import Node, Token, lone_factor, tree

_RAISED_DIGITS = re.compile("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,4}")
_EXPONENT = re.compile(
    rf"(?:\{{\}})?\s*+(?:\^|\*\*)\s*+(?P<exponent>{BRACED}|\([^()]*+\)|\\[A-Za-z]++|[^\W\d_]"
    r"|-?[0-9]++(?:\.[0-9]++)?(?![eE][-+]?[0-9]))"
)
_PRIMED_POWER = re.compile(r"\^\s*+\{((?:\s*+\\prime)++)(?:\s|\\,)*+([0-9])\s*+\}")
_ORDER = re.compile(r"\^\{\s*+\(([0-9])\)\s*+\}")
_PRIMES = re.compile(r"(?:\s*+(?:'|″|\^\s*+\\prime|\^\s*+\{(?:\s*+(?:\\prime|'))++\s*+\}))*+")
_BRACKET = re.compile(rf"(?P<gap>(?:\s|\\!|{SIZES})*+)\(")
_ANY_BRACKET = re.compile(rf"{GLUE}(?:{SIZES}\s*+)?(?:[(\[{{]|\\\{{)")
_BAR = re.compile(r"\||\\[lr]?vert(?![A-Za-z])")
_TENSOR_PRODUCT = re.compile(r"\\otimes(?![A-Za-z])|⊗")
_REFUSALS = (
    (re.compile(r"\\wedge|∧"), "give a form by its components, or as dA for a given A"),
    (re.compile(r"\\(?:pm|mp)(?![A-Za-z])|[±∓]"), "choose one of the two signs"),
    (re.compile(r"\\approx|\\sim|≈"), "an approximation cannot be read"),
    (re.compile(r"\\partial|∂"), r"write a derivative as in f'(r), or \partial_r f"),
)


class Head(NamedTuple):
    """What stands before a bracket: a name, or a function by SymPy's name; and its exponent."""

    name: Name | str
    exponent: Node | None = None
    bracket: int = 0
    is_tight: bool = True


class ScalarScanner(Scanner):
    """Gives the atoms ``name`` and ``constant``, and ``function`` for a sine without brackets.

    A name before a round bracket becomes a call, which may yet turn out to be a product.
    """

    def __init__(self, source: Source, span: tuple[int, int], words: Collection[str]) -> None:
        super().__init__(source, span[0], False, span[1])
        self._known, self._names = words, Names(source, self._text, words)
        self._bars: list[int] = []

    def _word(self, position: int, braces: int, follows_operand: bool) -> Word | None:
        try:
            return self._sign(position, follows_operand) or self._named(position, braces)
        except LovelockError as error:
            raise self._source.placed(position, error) from None

    def _sign(self, position: int, follows_operand: bool) -> Word | None:
        text = self._text
        if digits := _RAISED_DIGITS.match(text, position):
            return Word(
                [Token("POWER", position), Token("ATOM", position, _raised(digits))], digits.end()
            )
        if text.startswith("{}^", position):
            return Word([Token("POWER", position)], position + 3)
        if product := _TENSOR_PRODUCT.match(text, position):
            return Word([Token("TIMES", position)], product.end())
        if bar := _BAR.match(text, position):
            if follows_operand and self._bars[-1:] == [self._depth]:
                self._bars.pop()
                return Word([Token("CLOSE", position, ")")], bar.end())
            self._bars.append(self._depth + 1)
            tokens = [Token("FUNCTION", position, Head("Abs")), Token("OPEN", position, "(")]
            return Word(tokens, bar.end())
        return None

    def _named(self, position: int, braces: int) -> Word | None:
        text, last = self._text, self._last
        # One letter after ^, \sqrt or \frac takes nothing that follows it.
        is_argument = not braces and (
            (last is not None and last.type in ("POWER", "ROOT"))
            or (last is not None and last.type == "SIGN" and self._follows_argument)
            or self._arguments[-1:] == [self._depth]
        )
        found = self._names.read(position, is_argument)
        if found is None:
            for rule, cause in _REFUSALS:
                if rule.match(text, position):
                    raise LovelockError(cause)
            return None
        name, end = found
        if name == "E":
            return Word([atom("constant", position, name)], end)
        if isinstance(name, str):
            exponent, end = self._exponent(end)
            head = Head(FUNCTIONS[name], exponent)
            if _ANY_BRACKET.match(text, end):
                return Word([Token("FUNCTION", position, head)], end)
            if name[0] == "a" and name[1:] in FUNCTIONS and text[position] == "a":
                raise LovelockError(f"ambiguous: write {name}(x), or a*{name[1:]}(x)")
            return Word([atom("function", position, head)], end)
        if is_argument:
            return Word([atom("name", position, name)], end)
        return self._decorated(name, position, end)

    def _decorated(self, name: Name, position: int, end: int) -> Word:
        """Primes and an exponent may stand on either side of a subscript."""
        text = self._text
        name, end = self._primed(name, end)
        if (order := _ORDER.match(text, end)) and _BRACKET.match(text, order.end()):
            name, end = name._replace(primes=name.primes + int(order[1])), order.end()
        if both := _PRIMED_POWER.match(text, end):
            name = name._replace(primes=name.primes + both[1].count("prime"))
        exponent, after = (
            (Node("number", end, int(both[2])), both.end()) if both else self._exponent(end)
        )
        name, last = self._names.with_subscript(name, after)
        if last > after:
            name, last = self._primed(name, last)
            if exponent is None:
                exponent, last = self._exponent(last)
        bracket = None if name.is_differential else _BRACKET.match(text, last)
        if bracket:
            is_tight = not any(map(str.isspace, bracket["gap"]))
            head = Head(name, exponent, bracket.end() - 1, is_tight)
            return Word([Token("FUNCTION", position, head)], last)
        tokens = [atom("name", position, name)]
        if exponent is not None:
            tokens += [Token("POWER", end), Token("ATOM", end, exponent)]
        return Word(tokens, last)

    def _primed(self, name: Name, position: int) -> tuple[Name, int]:
        marks = _PRIMES.match(self._text, position)[0]  # type: ignore[index]
        primes = marks.count("'") + 2 * marks.count("″") + marks.count("prime")
        return name._replace(primes=name.primes + primes), position + len(marks)

    def _exponent(self, position: int) -> tuple[Node | None, int]:
        """An exponent, if it is simple enough to be told from what follows."""
        text, source = self._text, self._source
        if digits := _RAISED_DIGITS.match(text, position):
            return _raised(digits), digits.end()
        match = _EXPONENT.match(text, position)
        if match is None or "frac" in match[0][-4:] or match[0].endswith("sqrt"):
            return None, position
        typed, following = match["exponent"], text[match.end() : match.end() + 1]
        is_word = (
            not source.is_latex and typed.isalpha() and (following.isalnum() or following == "_")
        )
        if is_word or (source.is_latex and typed.isdigit() and len(typed) > 1):
            return None, position
        node = tree(source, ScalarScanner(source, match.span("exponent"), self._known))
        return lone_factor(node), match.end()

    def _breaks(self, gap: str, token: Token) -> bool:
        return False


def _raised(digits: re.Match[str]) -> Node:
    number = int(unicodedata.normalize("NFKC", digits[0]).replace("−", "-"))
    return Node("number", digits.start(), number)
