"""The Lovelock densities: whole, term by term, or in arrays."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from itertools import chain

from lovelock import limits
from lovelock.algebra.polynomial import Polynomial, of_pure_curvature
from lovelock.algebra.term import Term
from lovelock.graphs.pieces import Piece, checked_order, pieces
from lovelock.graphs.table import Table
from lovelock.parallel import WHOLE, Shard, checked_shard, ordered_map
from lovelock.theory.batch import Batch, batch_of
from lovelock.theory.tally import Tally


def density(order: int, *, executor: Executor | None = None) -> Polynomial:
    """The density L_n = 2^-n δ R ... R, with one term for each digraph and the simplest first.

    The generalized delta carries no 1/p!, and the factor √|g| is left out.

    >>> density(2)
    R^2 - 4 R^{a}_{b} R^{b}_{a} + R^{ab}_{cd} R^{cd}_{ab}

    Reference: D. Lovelock, "The Einstein Tensor and Its Generalizations".
    """
    order = limits.at_most(
        limits.whole_number(order, "the order"),
        limits.HELD_DENSITY_ORDER,
        "the order of a density to hold in memory",
        f"iter_terms and iter_batches stream it, up to order {limits.LISTED_ORDER}",
    )
    table = Table.stacked(list(ordered_map(Piece.table, pieces(order), executor)))
    batch = batch_of(table.simplest_first())
    Tally.of(batch).verify(order)
    return of_pure_curvature(batch)


def iter_batches(
    order: int, *, shard: Shard | None = None, executor: Executor | None = None
) -> Iterator[Batch]:
    """The terms of a density as NumPy arrays, lazily and in constant memory.

    ``shard=(I, M)`` gives part I of M. ``executor`` may be any ``concurrent.futures.Executor``;
    the result does not depend on it. A full run ends by verifying its count and checksum.

    >>> sum(int(abs(batch.coefficients).sum()) for batch in iter_batches(4))
    2520
    """
    order, part = checked_order(order), checked_shard(shard)
    return _verified(ordered_map(batch_of_piece, pieces(order, part), executor), order, part)


def iter_terms(
    order: int, *, shard: Shard | None = None, executor: Executor | None = None
) -> Iterator[Term]:
    """The terms of :func:`iter_batches`, one by one.

    >>> next(iter_terms(12))
    R^12
    """
    return chain.from_iterable(iter_batches(order, shard=shard, executor=executor))


def batch_of_piece(piece: Piece) -> Batch:
    """The work that a worker is sent."""
    return batch_of(piece.table())


def _verified(batches: Iterator[Batch], order: int, shard: Shard) -> Iterator[Batch]:
    tally = Tally()
    for batch in batches:
        tally = tally.plus(Tally.of(batch))
        if len(batch):
            yield batch
    if shard == WHOLE:
        tally.verify(order)
