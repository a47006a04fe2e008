"""Terms as LaTeX, with staggered indices, broken into lines of a given width."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from lovelock.algebra.heads import HEADS, Factor
from lovelock.algebra.printing import text
from lovelock.names import GREEK, parts
from lovelock.scalars.coefficients import Coefficient, is_rational

Written = tuple[Coefficient, Sequence[Factor]]  # a term

PAGE_WIDTH = 345  # points: the text width of LaTeX's article class

# Widths in points of Computer Modern at 10 pt, rounded up.
_SIGN, _INDENT, _CHARACTER, _CAPITAL, _SCRIPT_SPACE = 12.3, 10.0, 5.6, 8.0, 0.7
_SCRIPT_LETTER = {"m": 7.2, "w": 6.1, "i": 2.9, "j": 3.8, "l": 2.7, "t": 3.1, "b": 3.6, "c": 3.6}
_TOKEN = re.compile(r"\\(?:left|right|mathrm|hat|bar|tilde|,)|(\\[A-Za-z]+|[^\s{}^_])")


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
    runs = text.scripts(factor[1], _joined)
    if text.is_delta(factor):
        return r"\delta" + "".join(sorted(runs))
    return HEADS[factor[0]].letter + "{}".join(runs)


def pieces(coefficient: Coefficient, factors: Sequence[Factor]) -> tuple[str, list[str]]:
    """The sign of a term, and its coefficient and factors, between which a line may break."""
    sign, size = text.split_sign(coefficient)
    written = list(text.spelled(factors, _factor, "{}^{{{}}}"))
    if not is_rational(size):
        from lovelock.scalars import printing

        number = printing.latex(size, _coupling)
    elif size.denominator > 1:
        number = rf"\frac{{{size.numerator}}}{{{size.denominator}}}"
    else:
        number = str(size)
    if size == 1 and written:
        return sign, written
    return sign, [number + r"\," * bool(written), *written]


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
            capital = symbol.lstrip("\\")[:1].isupper()
            if depth:
                total += 7.5 if capital else _SCRIPT_LETTER.get(symbol, 4.6 + (len(symbol) > 1) / 2)
            else:
                total += _SIGN if symbol in "+-" else _CAPITAL if capital else _CHARACTER
    return total


def lines(terms: Iterable[Written], limit: float = PAGE_WIDTH) -> Iterator[str]:
    """Lines of signed terms. Only a term that is wider than a line is split."""
    line: list[str] = []
    used = 0.0
    for coefficient, factors in terms:
        sign, written = pieces(coefficient, factors)
        if line and used + _SIGN + sum(map(width, written)) > limit:
            yield " ".join(line)
            line, used = [], 0.0
        line.append(sign)
        used += _SIGN
        for place, piece in enumerate(written):
            if place and used + width(piece) > limit:
                yield " ".join(line)
                line, used = [r"\quad \times"], _INDENT + _SIGN
            line.append(piece)
            used += width(piece)
    if line:
        yield " ".join(line)
