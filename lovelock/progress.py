"""Let whoever started some long work hear that it goes on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[int], object]] = ContextVar("listener", default=int)


def advance(steps: int) -> None:
    """Report steps of work, whose total is not known."""
    _listener.get()(steps)


def current_listener() -> Callable[[int], object]:
    """Return the function that gets the reports of this thread."""
    return _listener.get()


@contextmanager
def reported_to(listener: Callable[[int], object]) -> Iterator[None]:
    """Send the reports of this thread to a function."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
