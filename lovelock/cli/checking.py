"""``lovelock check``"""

import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from pathlib import Path

from lovelock.checking import report
from lovelock.checking.verdicts import Row, rows
from lovelock.cli.terminal import emit, is_file, progress, source_text
from lovelock.errors import reading
from lovelock.formats.documents import open_document
from lovelock.formats.suffixes import promised_format
from lovelock.reading.settings import Settings


def check(options: Namespace) -> None:
    """Print the rows as they are found. Only ``--fail`` lets a suspect change the exit status."""
    settings = Settings.of(options.field, options.signature, options.dim_name)
    format = options.format or _usual_format(options.output)
    text = source_text(options.source)
    path = Path(options.source) if is_file(options.source) else None
    suspects: list[Row] = []
    with reading(path or "the document"):
        document = open_document(text, path, settings)
        found = rows(document)

    def counted() -> Iterator[Row]:
        with progress(lambda: len(document.shown()), "formulas", options.output) as advance:
            for row in found:
                advance(0 if row.formula.is_inline else 1)
                if row.verdict.suspect:
                    suspects.append(row)
                yield row

    emit(_written(counted(), format, path, options.all), options.output)
    if options.fail and suspects:
        sys.exit(1)


def _usual_format(output: str | None) -> str:
    if output in (None, "-") and sys.stdout.isatty():
        return "summary"
    return promised_format(output, ("text", "jsonl", "html"), "text")


def _written(
    found: Iterable[Row], format: str, path: Path | None, shows_all: bool
) -> Iterator[str]:
    if format == "html":
        from lovelock.checking.page import page_parts

        return page_parts(found, path)
    if format == "summary":
        return report.summary_lines(found, path, shows_all)
    return report.json_lines(found) if format == "jsonl" else report.text_lines(found)
