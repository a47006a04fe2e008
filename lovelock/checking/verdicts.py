"""A verdict on each formula of a document."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from lovelock.algebra.polynomial import Polynomial
from lovelock.checking.links import Link
from lovelock.errors import LovelockError
from lovelock.formats import files
from lovelock.formats.documents import open_document
from lovelock.formats.documents.verdicts import Verdict
from lovelock.progress import advance
from lovelock.reading.formulas import with_dimension
from lovelock.reading.papers import measures
from lovelock.reading.papers.definitions import defined_function
from lovelock.reading.papers.document import Document
from lovelock.reading.papers.scope import PaperScope, Reading
from lovelock.reading.settings import Settings
from lovelock.syntax.diagnostics import Code, printable
from lovelock.syntax.displays import UNKNOWN_NUMBER
from lovelock.syntax.tokens import spelling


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
    return verdicts(open_document(text, files.checked_path(path), settings))


def verdicts(document: Document) -> list[Verdict]:
    """Return the verdicts in the order of the text.

    A definition in the text gets one only if a display uses it.
    """
    found = {}
    used: set[int] = set()
    for number in document.shown():
        found[number] = _verdict(document, number, used)
        advance(1)
    for number in sorted(used.difference(found)):
        found[number] = _verdict(document, number, set())
    if not found:
        raise LovelockError("the document has no displayed formula")
    return [found[number] for number in sorted(found)]


def _verdict(document: Document, number: int, used: set[int]) -> Verdict:
    formula = document.formulas[number]
    try:
        verdict, detail, remainder = _judged(document, number, used)
    except LovelockError as error:
        verdict, detail, remainder = "unread", printable(str(error)), None
    line, _, file = document.place(formula)
    tag = None if formula.number == UNKNOWN_NUMBER else formula.number
    label, tag, name = (each and printable(each) for each in (formula.label, tag, file or None))
    return Verdict(line, label, verdict, detail, tag, name, remainder)


def _judged(document: Document, number: int, used: set[int]) -> tuple[str, str, Polynomial | None]:
    scope = PaperScope(document, number, is_cautious=True)
    formula, definitions = document.formulas[number], document.usage.definitions
    side = 0 if defined_function(formula) else None
    if number in definitions.numbers:
        side = definitions.shaped[number].side
    places = [place for place in range(len(formula.members)) if place != side]
    readings = [_sure(scope.member(place), scope) for place in places]
    used |= scope.used
    if number in definitions.numbers and readings:
        scope.check_indices(readings[0])
    defines = [] if side is None else [spelling(formula.statement.members[side])]
    names = sorted({f.name for each in readings for f in each.fields if f in scope.unknown})
    notes = [f"taken as arbitrary: {', '.join(names)}"] if names else []
    if len(readings) == 1:
        return "defines" if defines else "expression", "; ".join([*defines, *notes]), None
    has_name = document.settings.dim_name is not None
    links = [Link(left, right, has_name) for left, right in pairwise(readings)]
    worst = max(links, key=lambda link: (not link.holds, bool(link.condition)))
    details = [worst.detail()] if worst.remainder else []
    if details and len(links) + len(defines) > 1:
        details[0] = f"equality {links.index(worst) + 1 + len(defines)}: {details[0]}"
    details += [f"defines {name}" for name in defines]
    detail = "; ".join(details if worst.holds else [*details, *notes])
    return "holds" if worst.holds else "differs", detail, worst.remainder or None


def _sure(reading: Reading, scope: PaperScope) -> Reading:
    """Return a reading that is in no doubt, with the dimension under its usual name."""
    for doubt in reading.doubts:
        if doubt.code is Code.DOUBT:
            raise LovelockError(doubt.message)
    measures.by_domain(reading.value)
    name, shift = scope.settings.dim_name, scope.settings.dim_shift
    if name is None:
        return reading
    value = {
        grade: with_dimension(part, name, shift, scope) for grade, part in reading.value.items()
    }
    return reading._replace(value=value)
