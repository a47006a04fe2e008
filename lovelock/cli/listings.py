"""The commands whose output may be too long to hold: densities, tensors and graphs."""

import os
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import cache, partial
from pathlib import Path

from lovelock.cli.terminal import emit, progress
from lovelock.cli.workers import pool
from lovelock.errors import LovelockError, RunError
from lovelock.formats import graph_lists, polynomials
from lovelock.formats.outline import Outline
from lovelock.formats.suffixes import SUFFIXES
from lovelock.formats.writer import Writer, chunks
from lovelock.graphs.counting import count
from lovelock.graphs.listing import digraphs, parent_pieces, selected, selected_rows
from lovelock.graphs.pieces import SORTED_ORDER, Piece, checked_order, pieces
from lovelock.graphs.selection import Selection
from lovelock.parallel import WHOLE, checked_shard, ordered_map
from lovelock.theory import tensors
from lovelock.theory.batch import Batch
from lovelock.theory.densities import batch_of_piece
from lovelock.theory.tally import Tally

_SORTED_TENSOR_ORDER = 7


def chosen_format(options: Namespace) -> str:
    """The format that the options or the name of the output ask for."""
    path = None if _is_directory(options.output) else options.output or None
    # The choice is kept, so that a warning about the name comes once.
    options.format = polynomials.chosen_format(options.format, path)
    return options.format


def _is_directory(output: str | None) -> bool:
    return output is not None and (output.endswith("/") or os.path.isdir(output))


def selection_of(options: Namespace, nodes: int) -> Selection:
    """The graphs that the filters choose."""
    return Selection(nodes, *(getattr(options, name) for name in Selection._fields[1:])).checked()


def _writer(options: Namespace, free: int = 0) -> Writer:
    outline = Outline.of_order(checked_order(options.order), free)
    return polynomials.writer_for(chosen_format(options), outline, options.indices, options.width)


def _density_parts(writer: Writer, piece: Piece) -> tuple[Batch | list[str], Tally]:
    """Lines that come from a table take longer to send than to write, so their batch is sent."""
    batch = batch_of_piece(piece)
    return batch if writer.has_table else list(writer.parts(batch)), Tally.of(batch)


def density(options: Namespace) -> None:
    """``lovelock density``"""
    writer, order, output = _writer(options), options.order, options.output
    shard = checked_shard(options.shard)
    is_directory = _is_directory(output)
    if options.compress and not is_directory:
        raise LovelockError("--compress is for -o DIRECTORY/; give a file the suffix .gz instead")

    def parts(results: Iterable[tuple[Batch | list[str], Tally]]) -> Iterator[str]:
        total = Tally()
        for result, tally in results:
            total = total.plus(tally)
            advance(tally.terms)
            yield from writer.parts(result) if isinstance(result, Batch) else result
        if shard == WHOLE:
            total.verify(order)

    with ExitStack() as stack:
        if is_directory:
            from lovelock.cli.directory import Run

            suffix = SUFFIXES[chosen_format(options)]
            suffix += f".{options.compress}" if options.compress else ""
            run = Run(Path(output), order, shard, suffix, writer)
            # This runs after the workers are gone, which leave their drafts if they are killed.
            stack.callback(run.remove_drafts)
        executor = stack.enter_context(pool(options.jobs, order > SORTED_ORDER))
        advance = stack.enter_context(progress(lambda: count(order) // shard[1], "terms", output))
        if is_directory:
            run.finish({"indices": options.indices, "width": options.width}, executor, advance)
        else:
            results = ordered_map(partial(_density_parts, writer), pieces(order, shard), executor)
            emit(writer.document(parts(results)), output)


def tensor(options: Namespace) -> None:
    """``lovelock tensor`` and ``lovelock p-tensor``"""
    writer, is_p = _writer(options, free=2), options.command == "p-tensor"
    whole = tensors.p_tensor if is_p else tensors.tensor
    lazy = tensors.iter_p_tensor_terms if is_p else tensors.iter_tensor_terms
    terms = (whole if options.order <= _SORTED_TENSOR_ORDER else lazy)(options.order)
    with progress(lambda: None, "terms", options.output) as advance:
        parts = ((writer.part(chunk), len(chunk)) for chunk in chunks(terms))
        emit(writer.document(_reported(parts, advance)), options.output)


def _graphs_part(
    writer: graph_lists.GraphWriter, selection: Selection, piece: Piece
) -> tuple[str, int]:
    if not selection.cuts:
        table = selected_rows(selection, piece.table())
        return writer.table(table), table.size
    lines = [writer.part([graph]) for graph in selected(selection, piece.table())]
    return "".join(lines), len(lines)


def graphs(options: Namespace) -> None:
    """``lovelock graphs``"""
    selection, shard = selection_of(options, options.nodes), checked_shard(options.shard)
    writer = graph_lists.GraphWriter(options.format or graph_lists.format_of(options.output or "-"))
    work = parent_pieces(selection, shard) if selection.degree == 2 else None
    total = cache(partial(count, **selection._asdict()))
    with (
        pool(options.jobs, selection.degree == 2 and selection.nodes > SORTED_ORDER) as executor,
        progress(lambda: total() // shard[1], "graphs", options.output) as advance,
    ):
        if work is not None:
            parts = ordered_map(partial(_graphs_part, writer, selection), work, executor)
        else:
            found = digraphs(**selection._asdict(), shard=shard)
            parts = ((writer.part(chunk), len(chunk)) for chunk in chunks(found))
        checked = _reported(parts, advance, total if shard == WHOLE else None)
        emit(writer.document(checked), options.output)


def _reported(
    parts: Iterable[tuple[str, int]],
    advance: Callable[[int], object],
    expected: Callable[[], int] | None = None,
) -> Iterator[str]:
    found = 0
    for text, number in parts:
        found += number
        advance(number)
        yield text
    if expected is not None and expected() != found:
        raise RunError(f"{found:,} were listed, but Burnside's lemma counts {expected():,}")
