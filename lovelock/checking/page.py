"""The report of a check as one page of HTML, which needs no other file and runs no script."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path

from lovelock.checking.mathml import typeset
from lovelock.checking.report import counts, equation_name, place_for_editors
from lovelock.checking.verdicts import Row
from lovelock.syntax.diagnostics import printable

_STYLE = """
:root { color-scheme: light dark; --red: light-dark(#b3261e, #ff9c94);
  --green: light-dark(#1b6e3c, #7fd6a0); --grey: light-dark(#5f6368, #a8adb3); }
body { font: 16px/1.45 system-ui, sans-serif; max-width: 76em; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.5em; overflow-wrap: anywhere; }
h2 { font-size: 1.15em; margin-top: 2em; }
article { display: grid; grid-template-columns: minmax(0, 3fr) minmax(0, 2fr); gap: .2em 2em;
  padding: .7em 0 .7em .8em; border-top: 1px solid #8884; border-left: 4px solid transparent; }
.formula { overflow: auto hidden; font-size: 1.1em; line-height: 2; padding: .2em 0; }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; }
.place { grid-column: 1 / -1; color: var(--grey); font-size: .85em; overflow-wrap: anywhere; }
.verdict { font-size: .92em; overflow-wrap: anywhere; color: var(--grey); }
.suspect { border-left-color: var(--red); }
.confirmed { border-left-color: var(--green); }
.suspect b { color: var(--red); }
.confirmed b { color: var(--green); }
.suspect .verdict, .confirmed .verdict { color: inherit; }
summary { cursor: pointer; }
@media (max-width: 45em) { article { grid-template-columns: minmax(0, 1fr); } }
"""
#: A longer detail is folded.
_LONGEST_DETAIL = 300


def page_parts(rows: Iterable[Row], path: Path | None) -> Iterator[str]:
    """Yield the page: the counts and the suspects, and then all formulas in their order."""
    listed = list(rows)
    title = escape(f"Check of {printable(path.name) if path else 'the document'}")
    yield (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n"
        f"<h1>{title}</h1>\n<p>{escape(counts(listed))}.</p>\n"
    )
    yield from (f"<p>Note: {escape(row.note)}.</p>\n" for row in listed if row.note)
    if suspects := [row for row in listed if row.verdict.suspect]:
        yield "<h2>Suspects</h2>\n"
        yield from (_article(row, path) for row in suspects)
    yield "<h2>All formulas</h2>\n"
    yield from (_article(row, path) for row in listed)
    yield "</body>\n</html>\n"


def _article(row: Row, path: Path | None) -> str:
    verdict = row.verdict
    kind = "suspect" if verdict.suspect else "confirmed" if row.is_confirmed else "other"
    place = place_for_editors(row, path)
    if path is not None:
        # The page may be sent to others, who need not see the folders above the document.
        place = place.removeprefix(printable(f"{path.parent}/"))
    name = equation_name(verdict.number, verdict.label)
    word = "suspect" if verdict.suspect else verdict.verdict
    detail = row.correction if verdict.suspect else verdict.detail
    words = f"<b>{word}</b> {escape(detail)}"
    if len(detail) > _LONGEST_DETAIL and not verdict.suspect:
        start = escape(detail[: _LONGEST_DETAIL // 3])
        words = f"<details><summary><b>{word}</b> {start} …</summary>{escape(detail)}</details>"
    return (
        f'<article class="{kind}"><div class="place">{escape(place)} {escape(name)}</div>\n'
        f'<div class="formula">{typeset(row.formula.statement.tokens)}</div>\n'
        f'<div class="verdict">{words}</div></article>\n'
    )
