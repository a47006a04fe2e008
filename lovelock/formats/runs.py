"""The records in a run directory, and the files of a finished run."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from lovelock import limits
from lovelock.errors import LovelockError, ParseError, reading
from lovelock.formats.json_reader import check_version
from lovelock.theory.tally import Tally

MANIFEST, COMPLETE, RECEIPTS = "run.json", "complete.json", ".receipts"
_SETTINGS = {"version", "plan", "order", "shards", "suffix", "indices", "width"}


def read_record(path: Path) -> dict[str, Any]:
    """A record, or an empty one if it is missing or damaged."""
    try:
        record = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError, RecursionError):
        return {}
    return record if isinstance(record, dict) else {}


def read_manifest(directory: Path) -> dict[str, Any]:
    """The settings of the run in a directory."""
    path = directory / MANIFEST
    settings = read_record(path)
    with reading(path):
        check_version(settings)
    if settings.keys() != _SETTINGS:
        raise ParseError(f"{path} is damaged; restore it, or start the run in an empty directory")
    return settings


def tally_of(record: dict[str, Any]) -> Tally | None:
    """The two totals in a record, if they are there."""
    values: Iterable[Any] = [record.get(field) for field in Tally._fields]
    return Tally(*values) if all(type(value) is int for value in values) else None


def finished_parts(directory: Path) -> tuple[list[Path], Tally]:
    """The files of a complete run that is small enough to load, and its totals."""
    if not (directory / MANIFEST).exists():
        raise LovelockError(f"cannot read {directory}: it is a directory, and holds no {MANIFEST}")
    suffix = read_manifest(directory)["suffix"]
    total = tally_of(read_record(directory / COMPLETE))
    if total is None:
        raise LovelockError(f"the run in {directory} is not finished; give its command again")
    advice = "load its parts one by one"
    limits.at_most(total.terms, limits.TERMS, f"the number of terms in {directory}", advice)
    return sorted(
        path for path in directory.glob("part-*") if path.name.endswith(str(suffix))
    ), total
