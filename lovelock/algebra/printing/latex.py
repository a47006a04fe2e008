"""Terms as LaTeX, with staggered indices, broken into lines of a given width."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from operator import add
from typing import Any

from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor
from lovelock.algebra.printing import text
from lovelock.algebra.printing.notation import (
    Notation,
    argument_names,
    is_delta,
    operators,
    split_sign,
)
from lovelock.names import GREEK, LATIN, parts
from lovelock.scalars.coefficients import Coefficient, is_rational

Written = tuple[Coefficient, Sequence[Factor]]  # a term

PAGE_WIDTH = 345  # points: the text width of LaTeX's article class

# Widths in points of Computer Modern at 10 pt, rounded up.
SIGN_WIDTH, _INDENT, _CHARACTER, _CAPITAL, _SCRIPT_SPACE = 12.3, 10.0, 5.6, 8.0, 0.7
#: What starts a line in the middle of a term.
CONTINUATION = r"\quad \times"
CONTINUATION_WIDTH = _INDENT + SIGN_WIDTH
_SCRIPT_LETTER = {"m": 7.2, "w": 6.1, "i": 2.9, "j": 3.8, "l": 2.7, "t": 3.1, "b": 3.6, "c": 3.6}
_TOKEN = re.compile(r"\\(?:left|right|mathrm|hat|bar|tilde|d+ot|,)|(\\[A-Za-z]+|[^\s{}^_])")
_DOTTED = re.compile("(.+?)(d{1,3}ot)")


def name(plain: str) -> str:
    r"""A name as mathematics. ``a1`` is ``a{}_{1}``, which looks like ``a_1`` but reads back."""
    found = parts(plain)
    if found is None:
        return _upright(plain)
    letter = "\\" + found.letter if found.letter in GREEK else found.letter
    if found.accent:
        letter = letter + "'" if found.accent == "prime" else rf"\{found.accent}{{{letter}}}"
    if found.subscript:
        label = found.subscript if found.subscript.isdigit() else _upright(found.subscript)
        return f"{letter}_{{{label}}}"
    return f"{letter}{{}}_{{{found.digits}}}" if found.digits else letter


def _upright(word: str) -> str:
    return r"\mathrm{" + word.replace("_", r"\_") + "}"


def _coupling(plain: str) -> str:
    if plain == "delta":
        return r"{\delta}"
    found = parts(plain)
    has_label = found is not None and found.subscript[:1].isalpha() and found.letter != "pi"
    if text.is_bare_coupling(plain) or (has_label and not plain.startswith("R")):
        return name(plain)
    return _upright(plain)


def _joined(names: list[str]) -> str:
    if all(len(each) == 1 for each in names):
        return text.tight(names)
    written = [name(each) if text.is_bare_index(each) else _upright(each) for each in names]
    return ("" if all(each in GREEK for each in names) else " ").join(written)


@lru_cache(maxsize=65536)
def _factor(factor: Factor) -> str:
    head = HEADS[factor[0]]
    runs = text.scripts(factor[1][head.derivatives :], _joined)
    if is_delta(factor):
        return r"\delta" + "".join(sorted(runs))
    front = "".join(
        r"\Box " if each is None else rf"\nabla{text.scripts([each], _joined)[0]} "
        for each in operators(factor)
    )
    return front + _letter(head.letter, bool(runs)) + "{}".join(runs)


def _letter(plain: str, has_indices: bool) -> str:
    """The name of a tensor, on which scripts can follow."""
    if text.is_bare_field(plain) or (not has_indices and text.is_bare_index(plain)):
        return name(plain)
    dotted = _DOTTED.fullmatch(plain)
    if dotted and text.is_bare_field(dotted[1]) and "prime" not in plain:
        return rf"\{dotted[2]}{{{name(dotted[1])}}}"
    return _upright(plain)


class Latex(Notation):
    """Terms in LaTeX, with ``letters`` for the dummies inside functions."""

    hides_boxes = True
    tensor = staticmethod(_factor)

    def __init__(self, letters: Collection[str] = LATIN) -> None:
        self.letters = letters

    def number(self, value: Coefficient) -> str:
        if not is_rational(value):
            from lovelock.scalars import printing

            return printing.latex(value, _coupling)
        if value.denominator > 1:
            return rf"\frac{{{value.numerator}}}{{{value.denominator}}}"
        return str(value)

    def raised(self, base: str, exponent: Coefficient, is_bare: bool) -> str:
        shown = str(exponent)
        if not is_rational(exponent):
            from lovelock.scalars import printing

            shown = printing.latex(exponent, _coupling, bare=True)
            is_bare = is_bare and printing.is_plain_exponent(shown)
        return f"{base}^{{{shown}}}" if is_bare else rf"\left({base}\right)^{{{shown}}}"

    def applied(self, head: Any, arguments: list[str]) -> str:
        if head.spellings:
            return head.in_latex(*arguments)
        base, marks = text.function_marks(head, name)
        is_bare = text.is_bare_index(base) and "{}" not in name(base)
        written = name(base) if is_bare else _upright(base)
        shown = [
            "X" if n == "X" else a for n, a in zip(argument_names(head), arguments, strict=True)
        ]
        inner = ", ".join(shown)
        is_tall = r"\frac" in inner or r"\left" in inner
        return written + marks + (rf"\left({inner}\right)" if is_tall else f"({inner})")

    def function_power(self, head: Any, arguments: list[str], exponent: int) -> str:
        if head.spellings and exponent > 1:
            return head.power_in_latex(*arguments, exponent)
        return super().function_power(head, arguments, exponent)

    def pieces(self, coefficient: Coefficient, factors: Sequence[Factor]) -> tuple[str, list[str]]:
        """The sign of a term, and its coefficient and factors, between which a line may break."""
        sign, size = split_sign(coefficient)
        written = self.factors(factors)
        # A thin space shows where the reach of a derivative ends.
        for place, piece in enumerate(written[:-1]):
            if piece.startswith((r"\nabla", r"\Box")) or piece.endswith(")"):
                written[place] += r"\,"
        if size == 1 and written:
            return sign, written
        return sign, [self.number(size) + r"\," * bool(written), *written]


_LATIN = Latex()


@lru_cache(maxsize=65536)
def width(piece: str) -> float:
    """An estimate, in points, that errs on the wide side."""
    if fraction := re.fullmatch(r"\\frac\{(.*)\}\{(.*)\}(\\,)?", piece):
        return 4.5 + max(width(fraction[1]), width(fraction[2]))
    total, depth, position = 2.0 * piece.endswith(r"\,"), 0, 0
    for token in _TOKEN.finditer(piece):
        between = piece[position : token.start()]
        if depth or "^{" in between or "_{" in between:
            depth = max(0, depth + between.count("{") - between.count("}"))
            total += _SCRIPT_SPACE * (between.count("^") + between.count("_"))
        position = token.end()
        if symbol := token[1]:
            capital = symbol.lstrip("\\")[:1].isupper() or symbol == r"\nabla"
            if depth:
                total += 7.5 if capital else _SCRIPT_LETTER.get(symbol, 4.6 + (len(symbol) > 1) / 2)
            else:
                total += SIGN_WIDTH if symbol in "+-" else _CAPITAL if capital else _CHARACTER
    return total


def lines(
    terms: Iterable[Written], limit: float = PAGE_WIDTH, notation: Latex = _LATIN
) -> Iterator[str]:
    """Lines of signed terms. Only a term that is wider than a line is split."""
    line: list[str] = []
    used = 0.0
    for coefficient, factors in terms:
        sign, written = notation.pieces(coefficient, factors)
        # Python's sum rounds differently from version to version, which would move a line break.
        if line and used + SIGN_WIDTH + reduce(add, map(width, written)) > limit:
            yield " ".join(line)
            line, used = [], 0.0
        line.append(sign)
        used += SIGN_WIDTH
        for place, piece in enumerate(written):
            if place and used + width(piece) > limit:
                yield " ".join(line)
                line, used = [CONTINUATION], CONTINUATION_WIDTH
            line.append(piece)
            used += width(piece)
    if line:
        yield " ".join(line)
