"""``lovelock check``"""

import json
from argparse import Namespace
from pathlib import Path

from lovelock.checking.verdicts import verdicts
from lovelock.cli.terminal import emit, is_file, source_text, working
from lovelock.errors import reading
from lovelock.formats.documents import open_document
from lovelock.formats.documents.verdicts import Verdict
from lovelock.formats.suffixes import promised_format
from lovelock.reading.settings import Settings


def _json(row: Verdict) -> str:
    remainder = None if row.remainder is None else str(row.remainder)
    return json.dumps(vars(row) | {"remainder": remainder}, ensure_ascii=False)


def _text(row: Verdict) -> str:
    place = [
        f"{row.file}," * bool(row.file),
        f"line {row.line}",
        f"({row.number})" * bool(row.number),
        row.label,
    ]
    return f"{' '.join(filter(None, place))}: {row.verdict}" + f": {row.detail}" * bool(row.detail)


def check(options: Namespace) -> None:
    """Print a row for each formula. A verdict is a result, so it leaves the exit status at 0."""
    format = options.format or promised_format(options.output, ("text", "jsonl"), "text")
    settings, text = (
        Settings.of(options.field, options.signature, options.dim_name),
        source_text(options.source),
    )
    path = Path(options.source) if is_file(options.source) else None
    with working(), reading(path or "the document"):
        rows = verdicts(open_document(text, path, settings))
    emit([(_json if format == "jsonl" else _text)(row) + "\n" for row in rows], options.output)
