"""A verdict on each formula of a document."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Any

from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import LovelockError, LovelockWarning
from lovelock.formats import files
from lovelock.formats.documents import integrals
from lovelock.formats.documents.choice import defined_function, is_markdown
from lovelock.formats.documents.document import Document
from lovelock.formats.documents.member import Reading
from lovelock.identities.normal_forms import Options, normal_form
from lovelock.progress import advance
from lovelock.reading.settings import Settings
from lovelock.scalars.coefficients import symbol

_SPACES = {"einstein": "on an Einstein space", "ricci-flat": "in vacuum"}
_DIMENSION = re.compile(r"([A-Za-z])(?:\+([12]))?")


@dataclass(frozen=True)
class Verdict:
    """What :func:`check` found out about one formula.

    ``verdict`` is ``defines``, ``holds``, ``differs``, ``expression`` or ``unread``. ``file`` names
    an included file. ``remainder`` is left minus right, wherever that is not zero in general.
    """

    line: int
    label: str | None
    verdict: str
    detail: str
    number: str | None = None
    file: str | None = None
    remainder: Polynomial | None = None


def check(
    path: files.PathLike,
    *,
    fields: Any = (),
    signature: int | str | None = None,
    dim_name: str | None = None,
) -> list[Verdict]:
    r"""Give a verdict on each displayed formula of a LaTeX or Markdown file.

    An equation that holds only in some dimension, in vacuum or under the integral says so in its
    ``detail``. A formula whose reading is in doubt is ``unread``. The options are those of
    :func:`parse`.
    """
    settings, text = Settings.of(fields, signature, dim_name), files.read_text(path)
    folder = files.checked_path(path).parent
    return verdicts(Document(text, folder, is_markdown(text, path), settings))


def verdicts(document: Document) -> list[Verdict]:
    """A definition in the text gets one only if a display uses it."""
    found, used = dict[int, Verdict](), set[int]()
    shown = [n for n, formula in enumerate(document.formulas) if not formula.is_inline]
    for number in shown:
        found[number] = _verdict(document, number, used)
        advance(1)
    found |= {
        number: _verdict(document, number, set()) for number in sorted(used.difference(shown))
    }
    rows = [found[number] for number in sorted(found)]
    for position, cause in document.refusals():
        line, file = document.source.place(position)
        if not any(row.detail == cause for row in rows):
            at = sum((row.file or "") == file and row.line < line for row in rows)
            rows.insert(at, Verdict(line, None, "unread", cause, None, file or None))
    if not rows:
        raise LovelockError("the document has no displayed formula")
    return rows


def _verdict(document: Document, number: int, used: set[int]) -> Verdict:
    formula = document.formulas[number]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", LovelockWarning)
            verdict, detail, remainder = _judged(document, number, used)
    except LovelockError as error:
        verdict, detail, remainder = "unread", str(error), None
    (line, file), tag = formula.place, None if formula.number == "?" else formula.number
    return Verdict(line, formula.label, verdict, detail, tag, file or None, remainder)


def _judged(document: Document, number: int, used: set[int]) -> tuple[str, str, Polynomial | None]:
    formula, named = document.formulas[number], document.definitions.names.get(number)
    function = defined_function(formula)
    skipped = named[1] if named else 0 if function else None
    readings = [document.reading(number, n) for n in range(len(formula.members)) if n != skipped]
    for reading in readings:
        used |= reading.used
        for doubt in reading.doubts:
            if "since the dimension is called D" not in doubt:
                raise LovelockError(doubt)
        integrals.by_kind(reading.value)
    if named:
        document.definition(number)
    name = " ".join(named[0].typed.split()) if named else function
    if len(readings) == 1:
        notes = [name, *_notes(readings)] if name else _notes(readings)
        return "defines" if name else "expression", "; ".join(notes), None
    links = [_Link(document, *pair) for pair in pairwise(readings)]
    worst = max(links, key=lambda link: (not link.holds, bool(link.condition)))
    which = f"equality {links.index(worst) + 1 + bool(name)}: " * (
        len(links) + bool(name) > 1 and bool(worst.remainder)
    )
    details = [which + worst.detail()] * bool(worst.remainder) + [f"defines {name}"] * bool(name)
    detail = "; ".join([*details, *_notes(readings) * (not worst.holds)])
    return "holds" if worst.holds else "differs", detail, worst.remainder or None


def _notes(readings: list[Reading]) -> list[str]:
    names = sorted({field.name for reading in readings for field in reading.unknown})
    return [f"taken as arbitrary: {', '.join(names)}"] * bool(names)


class _Link:
    """One equals sign, with the conditions under which it holds."""

    def __init__(self, document: Document, left: Reading, right: Reading) -> None:
        if left.value and right.value and left.value.free_indices != right.value.free_indices:
            one, other = (", ".join(each.value.free_indices) or "none" for each in (left, right))
            raise LovelockError(f"the two sides have different free indices: {one} against {other}")
        self._parts = integrals.by_kind(left.value - right.value)
        self._sides = [list(integrals.by_kind(each.value).values()) for each in (left, right)]
        self._is_integral = list(self._parts) == [integrals.BULK]
        self._dim = left.dim or right.dim or ""
        self._has_name = document.settings.dim_name is not None
        self._left = {kind: normal_form(part, Options()) for kind, part in self._parts.items()}
        self.remainder = next((part for part in self._left.values() if part), Polynomial())
        self.condition = self._condition() if self.remainder else ""
        self.holds = bool(self.condition) or not self.remainder

    def detail(self) -> str:
        signs = {"": "{!r}", integrals.BULK: "∫ ({!r})", integrals.BOUNDARY: "∮ ({!r})"}
        shown = " + ".join(signs[kind].format(part) for kind, part in self._left.items() if part)
        return (
            f"only {self.condition}; otherwise " * bool(self.condition)
            + f"the remainder is {shown}"
        )

    def _vanishes(self, parts: list[Polynomial], **options: Any) -> bool:
        """What cannot be decided, or has a pole there, is not said to hold."""
        with suppress(LovelockError):
            return not any(normal_form(part, Options(**options)) for part in parts)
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
        tried = (
            [int(self._dim)]
            if self._dim.isdigit() and int(self._dim) > 1
            else range(2, highest + 1)
        )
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
