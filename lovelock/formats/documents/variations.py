"""Find functional derivatives in a formula, and work out those of known actions."""

import re
from typing import NamedTuple

from lovelock.algebra.polynomial import Polynomial
from lovelock.calculus.variation import vary
from lovelock.errors import ParseError
from lovelock.formats.documents import integrals
from lovelock.formats.formula.text.layout import BRACED

FRACTION = re.compile(
    rf"\\[dt]?frac\s*+(?=\{{\s*+\\delta(?![A-Za-z])\s*+[^\s_^])(?P<top>{BRACED})"
    rf"\s*+(?=\{{\s*+\\delta(?![A-Za-z])\s*+[^\s_^])(?P<bottom>{BRACED})"
)
_VARIABLE = re.compile(
    rf"(?P<letter>\\[A-Za-z]++|[A-Za-z])\s*+(?:(?P<level>[_^])\s*+(?P<indices>{BRACED}|\\[A-Za-z]++|\w))?"
    r"\s*+(?:\(x\))?"
)


class Quotient(NamedTuple):
    """The parts of δS/δφ, as they are typed."""

    action: str
    letter: str
    level: str
    indices: str

    @staticmethod
    def of(match: re.Match[str]) -> "Quotient":
        top, bottom = (
            re.sub(r"\A\s*\\delta(?:\s|\\[,!])*", "", match[part][1:-1]).strip()
            for part in ("top", "bottom")
        )
        if not (found := _VARIABLE.fullmatch(bottom)):
            raise ParseError(f"a functional derivative by {bottom} cannot be read")
        return Quotient(top, found["letter"], found["level"] or "", found["indices"] or "")

    @property
    def variable(self) -> str:
        return self.letter + self.level + self.indices

    def written(self, name: str) -> str:
        """The density that it is, where ``name`` stands for the field equations."""
        sign = "-" * (self.letter == "g" and self.level == "_")
        level = {"_": "^", "^": "_", "": ""}[self.level]
        return rf" {{{sign}\sqrt{{-g}} {name}{level}{self.indices}}} "


def lagrangian_in(action: Polynomial) -> Polynomial | None:
    """The L of ∫√|g| L or of √|g| L. Anything more, such as a boundary term, gives ``None``."""
    parts, marks = integrals.by_kind(action), integrals.marks_in(action)
    kind = "" if marks == {integrals.VOLUME} else integrals.BULK
    return parts[kind] if set(parts) == {kind} else None


def equations_of(lagrangian: Polynomial, name: str) -> Polynomial:
    """Its equations for the metric ``g``, or for the field of that name."""
    if name == "g":
        return vary(lagrangian)
    for field in lagrangian.fields:
        if field.name == name:
            return vary(lagrangian, field)
    raise ParseError(f"{name} is not known to be a field of this action")
