"""Share independent pieces of work among workers, and keep their order."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from functools import partial
from typing import Any, TypeVar

from lovelock.errors import LovelockError, RunError
from lovelock.limits import brief, whole_number

Work = TypeVar("Work")
Result = TypeVar("Result")

Shard = tuple[int, int]
WHOLE: Shard = (0, 1)


def checked_shard(shard: Any) -> Shard:
    """Return ``(I, M)`` for part I of M; ``None`` is the whole."""
    if shard is None:
        return WHOLE
    if not isinstance(shard, tuple | list) or len(shard) != 2:
        raise LovelockError(f"a shard is a pair (I, M), not {brief(shard)}")
    index = whole_number(shard[0], "the index of a shard")
    total = whole_number(shard[1], "the number of shards", least=1)
    if index >= total:
        raise LovelockError(f"there is no shard {index}/{total}: I runs from 0 to {total - 1}")
    return index, total


def ordered_map(
    function: Callable[[Work], Result], pieces: Iterable[Work], executor: Executor | None
) -> Iterator[Result]:
    """Map lazily and in order.

    ``Executor.map`` would submit every piece at once and hoard the results.
    """
    if executor is None:
        return map(function, pieces)
    if not hasattr(executor, "submit"):
        raise LovelockError(f"expected a concurrent.futures.Executor, not {brief(executor)}")
    return _windowed(function, pieces, executor)


def _task(_run: str, function: Callable[[Work], Result], piece: Work) -> Result:
    return function(piece)


def _windowed(
    function: Callable[[Work], Result], pieces: Iterable[Work], executor: Executor
) -> Iterator[Result]:
    # The Executor interface does not tell its size. The standard pools keep it here.
    workers = getattr(executor, "_max_workers", None) or max(32, os.cpu_count() or 1)
    pending: deque[Future[Result]] = deque()
    # Dask gives equal tasks one key, so that one run could cancel the tasks of another.
    task = partial(_task, os.urandom(16).hex(), function)
    try:
        for piece in pieces:
            pending.append(executor.submit(task, piece))
            if len(pending) > 2 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except (LovelockError, OSError):
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise RunError(f"a worker died or failed, so the result is incomplete ({cause})") from error
    finally:
        for future in pending:
            future.cancel()
