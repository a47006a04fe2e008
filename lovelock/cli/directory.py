"""A long run into a directory, which a second run picks up wherever the first one stopped.

Each piece of work becomes one file, complete in its format, and a receipt. A part counts as
finished only if it still matches its receipt.
"""

import json
import zlib
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial, reduce
from pathlib import Path
from typing import Any, NamedTuple

from lovelock.errors import LovelockError
from lovelock.formats import files
from lovelock.formats.runs import COMPLETE, MANIFEST, RECEIPTS, read_manifest, read_record, tally_of
from lovelock.formats.writer import Writer
from lovelock.graphs.pieces import PLAN, Piece, pieces
from lovelock.parallel import WHOLE, Shard, ordered_map
from lovelock.theory.densities import batch_of_piece
from lovelock.theory.tally import Tally


class Run(NamedTuple):
    """One shard of a density, on its way into a directory."""

    directory: Path
    order: int
    shard: Shard
    suffix: str
    writer: Writer

    def finish(
        self, options: dict[str, Any], executor: Executor | None, advance: Callable[[int], object]
    ) -> None:
        """Write the parts that are missing, and verify the whole once every shard is there."""
        index, shards = self.shard
        self._claim({"order": self.order, "shards": shards, "suffix": self.suffix, **options})
        receipts = self.directory / RECEIPTS
        receipts.mkdir(exist_ok=True)
        self.remove_drafts()
        for stale in (self.directory / COMPLETE, receipts / f"shard-{index}.json"):
            stale.unlink(missing_ok=True)

        work = enumerate(pieces(self.order, self.shard))
        named = ((f"{self._prefix}{number:07}", piece) for number, piece in work)
        total = Tally()
        for tally in ordered_map(partial(_part, self), named, executor):
            total = total.plus(tally)
            advance(tally.terms)
        self.record(receipts / f"shard-{index}.json", total._asdict())

        finished = [tally_of(read_record(path)) for path in receipts.glob("shard-*.json")]
        if len(finished) == shards and None not in finished:
            whole = reduce(Tally.plus, filter(None, finished))
            whole.verify(self.order)
            self.record(self.directory / COMPLETE, whole._asdict())

    @property
    def _prefix(self) -> str:
        return f"part-{self.shard[0]:04}-"

    def record(self, path: Path, values: dict[str, Any]) -> None:
        """Write a small JSON file, by way of a draft that is known as this shard's."""
        files.write_text(path, [json.dumps(values) + "\n"], self._prefix)

    def remove_drafts(self) -> None:
        """Remove what this shard left half written. Other shards may be at work on theirs."""
        owners = [self._prefix, f"shard-{self.shard[0]}.json"]
        for owner in owners + [MANIFEST, COMPLETE] * (self.shard == WHOLE):
            for folder in (self.directory, self.directory / RECEIPTS):
                for draft in folder.glob(f".{owner}*.tmp"):
                    draft.unlink(missing_ok=True)

    def _claim(self, settings: dict[str, Any]) -> None:
        settings = {"version": 1, "plan": PLAN, **settings}
        self.directory.mkdir(parents=True, exist_ok=True)
        is_empty = all(path.name.startswith(".") for path in self.directory.iterdir())
        manifest = self.directory / MANIFEST
        if is_empty:
            self.record(manifest, settings)
        if not manifest.exists():
            raise LovelockError(f"{self.directory} holds other files; choose an empty directory")
        if (found := read_manifest(self.directory)) != settings:
            changed = [key for key, value in settings.items() if found[key] != value]
            raise LovelockError(
                f"{self.directory} holds a run that differs in {', '.join(changed)}; "
                f"repeat the options in {manifest}, or choose an empty directory"
            )


def _part(run: Run, work: tuple[str, Piece]) -> Tally:
    name, piece = work
    path = run.directory / (name + run.suffix)
    receipt = run.directory / RECEIPTS / f"{name}.json"
    found = read_record(receipt)
    if (tally := tally_of(found)) is not None and found.get("crc32") == _crc(path):
        return tally
    batch = batch_of_piece(piece)
    if len(batch):
        files.write_text(path, run.writer.document(run.writer.parts(batch)))
    tally = Tally.of(batch)
    run.record(receipt, {**tally._asdict(), "crc32": _crc(path)})
    return tally


def _crc(path: Path) -> int | None:
    return zlib.crc32(path.read_bytes()) if path.exists() else None
