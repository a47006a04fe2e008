"""One equals sign of a formula: whether it holds, and under which conditions."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import Any

from lovelock.algebra.contents import written_factors
from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import LovelockError
from lovelock.identities.equations.given import read_together
from lovelock.identities.stages import Options, normal_form
from lovelock.reading.papers import measures
from lovelock.reading.papers.scope import Reading
from lovelock.scalars.coefficients import symbol

_SPACES = {"einstein": "on an Einstein space", "ricci-flat": "in vacuum"}
_DIMENSION = re.compile(r"([A-Za-z])(?:\+([12]))?")


class Link:
    """One equals sign, with the conditions under which it holds."""

    def __init__(self, left: Reading, right: Reading, has_dim_name: bool) -> None:
        self._sides = [list(measures.by_domain(each.value).values()) for each in (left, right)]
        free = [side[0].free_indices for side in self._sides if side]
        if len(set(free)) > 1:
            one, other = (", ".join(each) or "none" for each in free)
            raise LovelockError(f"the two sides have different free indices: {one} against {other}")
        self._parts = measures.by_domain(measures.difference(left.value, right.value))
        self._is_integral = list(self._parts) == [measures.BULK]
        self._dim = left.dim or right.dim or ""
        self._has_name = has_dim_name
        self._left = {kind: normal_form(part, Options()) for kind, part in self._parts.items()}
        self.remainder = next((part for part in self._left.values() if part), Polynomial())
        self.condition = self._condition() if self.remainder else ""
        self.holds = bool(self.condition) or not self.remainder

    def detail(self) -> str:
        """Return the condition and the remainder in words."""
        signs = {"": "{!r}", measures.BULK: "∫ ({!r})", measures.BOUNDARY: "∮ ({!r})"}
        shown = " + ".join(signs[kind].format(part) for kind, part in self._left.items() if part)
        if self.condition:
            return f"only {self.condition}; otherwise the remainder is {shown}"
        untried = "; it has too many indices to try each dimension" if self._is_too_large() else ""
        return f"the remainder is {shown}{untried}"

    def _is_too_large(self) -> bool:
        """The work on the identities of one dimension grows as the factorial of the index pairs."""
        remainder, free = self.remainder, len(self.remainder.free_indices)
        slots = max(sum(len(indices) for _, indices in written_factors(term)) for term in remainder)
        pairs = (slots + free) // 2
        if any(field.rank > 1 and field.symmetry == "none" for field in remainder.fields):
            return pairs > 4
        return pairs > 7 and (free > 4 or any(field.rank for field in remainder.fields))

    def _vanishes(self, parts: list[Polynomial], **options: Any) -> bool:
        """What cannot be decided, or has a pole there, is not said to hold."""
        with suppress(LovelockError):
            _, imposed = read_together([], options.pop("on", None))
            return not any(normal_form(part, Options(on=imposed, **options)) for part in parts)
        return False

    def _holds(self, parts: list[Polynomial], **options: Any) -> bool:
        """It tells nothing about an equation if a condition makes both its sides vanish."""
        is_one_sided = any(self._vanishes(side) for side in self._sides)
        return self._vanishes(parts, **options) and (
            is_one_sided or not self._vanishes(self._sides[0], **options)
        )

    def _condition(self) -> str:
        """The weakest ones, with the fewest of them at once."""
        parts = list(self._parts.values())
        choices = [("", parts), *self._named_dimensions(parts)]
        for by_parts, (named, mine) in product((False, True)[: 1 + self._is_integral], choices):
            front = ["under the integral, by parts" + self._constants()] * by_parts + [
                named
            ] * bool(named)
            if front and self._vanishes(mine, by_parts=by_parts):
                return " and ".join(front)
        for by_parts in (False, True)[: 1 + self._is_integral]:
            front = ["under the integral, by parts" + self._constants()] * by_parts
            if found := self._special(parts, by_parts):
                return " and ".join([*front, found])
        return ""

    def _constants(self) -> str:
        names = sorted({each.name for each in self.remainder.free_symbols} - {"D"})
        return f", with {', '.join(names)} constant" * bool(names)

    def _named_dimensions(self, parts: list[Polynomial]) -> Iterator[tuple[str, list[Polynomial]]]:
        names = {each.name for part in parts for each in part.free_symbols}
        measure = _DIMENSION.fullmatch(self._dim)
        for name in sorted(names & {"d", "n", "N", "m"}) if not self._has_name else ():
            shift = int(measure[2] or 0) if measure and measure[1] == name else 0
            with suppress(LovelockError):
                mine = [part.subs(name, symbol("D") - shift) for part in parts]
                yield f"if {name}{f' + {shift}' * bool(shift)} is the dimension", mine

    def _special(self, parts: list[Polynomial], by_parts: bool) -> str:
        """Some dimensions, or a kind of space, or both. A measure fixes the dimension."""
        highest = min(max(6, 2 * max(part.degree for part in parts)), 10)
        tried = list(range(2, highest + 1))
        if self._dim.isdigit() and int(self._dim) > 1:
            tried = [int(self._dim)]
        if self._is_too_large():
            tried = []
        dims = [dim for dim in tried if self._holds(parts, dim=dim, by_parts=by_parts)]
        space = next((on for on in _SPACES if self._holds(parts, on=on, by_parts=by_parts)), None)
        found = [_in_dimensions(dims)] * bool(dims) + ([_SPACES[space]] if space else [])
        for on in _SPACES if max(dims, default=0) < 4 and not space else ():
            # Below four dimensions, such a space has no freedom left.
            special = [
                d for d in tried if d > 3 and self._holds(parts, dim=d, on=on, by_parts=by_parts)
            ]
            if special:
                return " or ".join([f"{_SPACES[on]} {_in_dimensions(special)}", *found])
        return " or ".join(found)


def _in_dimensions(dims: list[int]) -> str:
    return f"in D = {', '.join(map(str, dims))}"
