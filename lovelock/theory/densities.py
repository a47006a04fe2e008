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
    """Return the Lovelock density L_n, with one term for each digraph and the simplest first.

    The density is 2^-n times a generalized delta contracted with n Riemann tensors. The delta
    carries no 1/p!, and the volume element is left out.

    Parameters
    ----------
    order : int
        The number n of Riemann tensors in each term, from 0 to 10. For higher orders use
        :func:`iter_batches` or :func:`iter_terms`.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster that share the work. The result does not depend on it.

    Returns
    -------
    Polynomial
        The density, with whole numbers as coefficients.

    Examples
    --------
    >>> from lovelock import density
    >>> density(2)
    R^2 - 4 R^{a}_{b} R^{b}_{a} + R^{ab}_{cd} R^{cd}_{ab}

    References
    ----------
    D. Lovelock, "The Einstein tensor and its generalizations", J. Math. Phys. 12, 498 (1971).

    R. J. Mathar, "2-regular Digraphs of the Lovelock Lagrangian", arXiv:1903.12477 (2019).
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
    """Yield the terms of a Lovelock density as NumPy arrays, in constant memory.

    A run over all terms ends by verifying their number and the sum of their coefficients' sizes.

    Parameters
    ----------
    order : int
        The order of the density, at most 16.
    shard : pair of int, optional
        ``(I, M)`` gives part I of M disjoint parts, for I from 0 to M - 1.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster that share the work. The result does not depend on it.

    Yields
    ------
    Batch
        Some thousands of terms at a time, in the same order on every run.

    Examples
    --------
    >>> from lovelock import iter_batches
    >>> sum(len(batch) for batch in iter_batches(7))
    2183
    """
    order, part = checked_order(order), checked_shard(shard)
    return _verified(ordered_map(batch_of_piece, pieces(order, part), executor), order, part)


def iter_terms(
    order: int, *, shard: Shard | None = None, executor: Executor | None = None
) -> Iterator[Term]:
    """Yield the terms of a Lovelock density one by one, in constant memory.

    Parameters
    ----------
    order : int
        The order of the density, at most 16.
    shard : pair of int, optional
        ``(I, M)`` gives part I of M disjoint parts, for I from 0 to M - 1.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster that share the work. The result does not depend on it.

    Yields
    ------
    Term
        The terms of :func:`iter_batches`, in the same order.

    Examples
    --------
    >>> from lovelock import iter_terms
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
