"""Integral signs and measures, which are read as factors and then taken off again."""

import re
from typing import Any

from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import LovelockError
from lovelock.formats.formula.text.layout import BRACED, SIZES
from lovelock.scalars.coefficients import symbol

BULK, BOUNDARY, VOLUME = "integral", "boundaryintegral", "volumeelement"
MARKS = (BULK, BOUNDARY, VOLUME)
_DIFFERENTIATED = "a derivative of an integral or of the volume element cannot be read"

_GAP = r"(?:\s|\\[,;:! ]|~)*+"
_D = (
    r"(?:(?<![A-Za-z\\])d|\\(?:mathrm|text|textrm|operatorname)\s*+\{[\s~]*+d\s*+\}"
    r"|\{\s*+\\rm\s++d\s*+\}|\\(?:dd|ud|rmd|diff?|d)(?![A-Za-z]))"
)
_POWER = rf"\^\s*+(?P<dim>{BRACED}|\w)"
_SIGN = re.compile(
    rf"(?:\\(?P<closed>o)?i*int(?![A-Za-z])|∫|(?P<round>∮))(?:\s*+_\s*+(?P<domain>{BRACED}|\\math[a-z]+\s*+(?:{BRACED}|\w)|\\partial\s*+\w|\\[A-Za-z]++|\w))?(?!\s*+\^)"
)
_COORDINATES = re.compile(
    rf"(?:{_D}\s*+{_POWER}|\\dd\s*+\[(?P<physics>[^\[\]]++)\]){_GAP}(?:[xyzX]|\{{[xyzX]\}}|\\xi|\\sigma)(?![_^])"
    rf"|{_D}\s*+x(?:\s*+\^\s*+(?P<after>\{{?[2-9DNdn]\}}?))?(?![_^A-Za-z])"
)
_INVARIANT = re.compile(
    rf"{_D}{_GAP}(?:\^\s*+\{{?\w\}}?\s*+)?(?:\\(?:mathrm|text|operatorname)\{{[Vv]ol\}}"
    rf"|\{{\\rm [Vv]ol\}}|[Vv]ol|[Vv]|\\mu)(?:_\{{?[gM4]\}}?)?(?![A-Za-z_^])"
    r"|\\(?:mathrm|text|operatorname)\{d?[Vv]ol\}(?:_\{?[gM]\}?)?"
)
_FILLING = re.compile(
    rf"{SIZES}|\\[lr]?vert|\\(?:det|abs)|\\operatorname\{{det\}}|\\[,!]|[\s|(){{}}-]|\(x\)"
)
_ROOT = re.compile(rf"\\sqrt\s*+(?P<inner>{BRACED}|[gh])|√\s*+\(?-?g\)?")
_DETERMINANT = re.compile(r"(?P<letter>g|h|\\gamma)(?:_(?:\\mu\\nu|ab|\d|[Dd])|\^\d|x)?")


def _factor(name: str) -> str:
    return rf" {{\mathrm{{{name}}}}} "


def with_marks(text: str) -> tuple[str, str | None]:
    """A text with a factor for each integral and volume element; and its measure's dimension."""

    def root(match: re.Match[str]) -> str:
        found = _DETERMINANT.fullmatch(_FILLING.sub("", match["inner"] or "g"))
        return (
            match[0]
            if found is None or (found["letter"] != "g" and not has_boundary)
            else _factor(VOLUME)
        )

    def sign(match: re.Match[str]) -> str:
        is_boundary = match["closed"] or match["round"] or "partial" in (match["domain"] or "")
        return _factor(BOUNDARY if is_boundary else BULK)

    text, count = _SIGN.subn(sign, text)
    has_boundary = BOUNDARY in text
    text = _ROOT.sub(root, text)
    if not count:
        return text, None
    measure = _COORDINATES.search(text)
    dim = measure and (measure["dim"] or measure["physics"] or measure["after"])
    text = _INVARIANT.sub(lambda _: _factor(VOLUME), _COORDINATES.sub(lambda _: " {1} ", text))
    return text, re.sub(r"[\s{}]", "", dim) if dim and not (has_boundary and count == 1) else None


def marks_in(polynomial: Polynomial) -> set[str]:
    """The marks that a polynomial holds."""
    if any(field.name in MARKS for field in polynomial.fields):
        raise LovelockError(_DIFFERENTIATED)
    return {each.name for each in polynomial.free_symbols}.intersection(MARKS)


def refuse_derivatives(doubts: list[str]) -> None:
    """The reader doubts a mark under a derivative, in words that the user has never typed."""
    if any("derivative" in doubt and mark in doubt for doubt in doubts for mark in MARKS):
        raise LovelockError(_DIFFERENTIATED)


def weight(kind: str) -> Any:
    """The factor that puts a term under an integral."""
    return symbol(kind) * symbol(VOLUME)


def by_kind(polynomial: Polynomial) -> dict[str, Polynomial]:
    """The integrand in the bulk, that on the boundary, and under ``""`` what stands outside."""
    if not (marks := marks_in(polynomial)):
        return {"": polynomial}
    if marks == {VOLUME}:
        weights: dict[str, Any] = {"": symbol(VOLUME)}
    else:
        weights = {kind: weight(kind) for kind in (BULK, BOUNDARY)} | {"": 1}
    zero = dict.fromkeys(MARKS, 0)
    outside = polynomial.subs(zero) if len(weights) > 1 else Polynomial()
    parts = {
        kind: polynomial.subs(zero | {VOLUME: 1, kind or VOLUME: 1}) - outside for kind in weights
    }
    parts |= {"": outside} if len(weights) > 1 else {}
    if sum((part * weights[kind] for kind, part in parts.items()), Polynomial()) != polynomial:
        raise LovelockError(
            r"each term of an integral or a density needs the volume element once, as in \sqrt{-g}"
        )
    return {kind: part for kind, part in parts.items() if part}
