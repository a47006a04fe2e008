"""The rows of a check as lines of text, as JSON Lines, and as a summary for a terminal."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from lovelock.checking.summands import quotation
from lovelock.checking.verdicts import Row
from lovelock.syntax.diagnostics import printable

#: What each kind of row that is passed over is called, in the singular and in the plural.
_PASSED_OVER = {
    "defines": ("definition", "definitions"),
    "differs": ("other equation", "other equations"),
    "expression": ("expression", "expressions"),
    "unread": ("unread", "unread"),
}
_LONGEST_FORMULA = 200


def json_lines(rows: Iterable[Row]) -> Iterator[str]:
    """Yield one object for each row, with the attributes of a ``Verdict``."""
    for row in rows:
        remainder = None if row.verdict.remainder is None else str(row.verdict.remainder)
        yield json.dumps(vars(row.verdict) | {"remainder": remainder}, ensure_ascii=False) + "\n"


def text_lines(rows: Iterable[Row]) -> Iterator[str]:
    """Yield one line for each row."""
    for verdict in (row.verdict for row in rows):
        place = [f"{verdict.file}," if verdict.file else "", f"line {verdict.line}"]
        head = " ".join(filter(None, [*place, equation_name(verdict.number, verdict.label)]))
        parts = [head, verdict.verdict, verdict.detail]
        yield ": ".join(filter(None, parts)) + "\n"


def equation_name(number: str | None, label: str | None) -> str:
    """Return the printed number of an equation and its label, as far as it has them."""
    return " ".join(filter(None, [f"({number})" if number else "", label]))


def place_for_editors(row: Row, path: Path | None) -> str:
    """Return file:line, with the name under which an included file lies on the disk."""
    if path is None:
        return f"<stdin>:{row.verdict.line}"
    if row.verdict.file is not None:
        named = path.parent / row.verdict.file
        with_suffix = named.with_name(named.name + ".tex")
        path = with_suffix if with_suffix.is_file() else named
    return f"{printable(str(path))}:{row.verdict.line}"


def summary_lines(rows: Iterable[Row], path: Path | None, shows_all: bool) -> Iterator[str]:
    """Yield the suspects and the notes as they are found, and then the counts."""
    seen = []
    for row in rows:
        seen.append(row)
        verdict, place = row.verdict, place_for_editors(row, path)
        name = equation_name(verdict.number, verdict.label)
        if verdict.suspect:
            formula = quotation(row.formula.statement.tokens, _LONGEST_FORMULA)
            yield ": ".join(filter(None, [place, "suspect", name, row.correction])) + "\n"
            yield f"    {formula}\n"
        elif shows_all:
            yield ": ".join(filter(None, [place, verdict.verdict, name, verdict.detail])) + "\n"
        if row.note and (verdict.suspect or not shows_all):
            yield f"{place}: note: {row.note}\n"
    yield counts(seen) + ("\n" if shows_all else "; --all shows every row\n")


def counts(rows: list[Row]) -> str:
    """Return how many formulas are suspect, confirmed and passed over."""
    suspects = sum(row.verdict.suspect for row in rows)
    confirmed = sum(row.is_confirmed for row in rows)
    others = [row for row in rows if not row.is_confirmed and not row.verdict.suspect]
    kinds = Counter(row.verdict.verdict for row in others)
    listed = [
        f"{kinds[verdict]} {singular if kinds[verdict] == 1 else plural}"
        for verdict, (singular, plural) in _PASSED_OVER.items()
        if kinds[verdict]
    ]
    text = f"{suspects} suspect, {confirmed} confirmed, {len(others)} passed over"
    if listed:
        text += f" ({', '.join(listed)})"
    if exhausted := sum(row.has_run_out for row in others):
        text += f"; the budget of work ran out on {exhausted}"
    return text
