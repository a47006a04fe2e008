"""Keep Python's collector of cycles from going over a growing heap again and again."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def uncollected() -> Iterator[None]:
    """For work that builds millions of small objects and no cycles among them.

    Of several threads in here, the one that switched the collector off switches it on again.
    """
    was_enabled = gc.isenabled()
    try:
        gc.disable()
        yield
    finally:
        if was_enabled:
            gc.enable()
