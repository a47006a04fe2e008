"""The one family of errors that the package raises, and its warning."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class LovelockError(ValueError):
    """The root of every error of the package. Its message names the cause."""


class LimitError(LovelockError):
    """The work asked for lies past a stated limit."""


class ParseError(LovelockError):
    """A formula or a file cannot be read. The message points at the place."""


class UnpairedIndices(LovelockError):
    """The terms of a sum have different free indices, or an index stands too often."""


class NoDigraphError(LovelockError):
    """A contraction has no digraph."""


class OutsideSpanError(LovelockError):
    """A polynomial is no linear combination of the given basis."""


class DependentBasisError(LovelockError):
    """The elements of a given basis are linearly dependent."""


class RunError(LovelockError):
    """A computation did not finish whole: a worker died, or a checksum is off."""


class MissingDependencyError(LovelockError, ImportError):
    """An optional dependency is not installed. The message names the extra."""


class LovelockWarning(LovelockError, UserWarning):
    """The input was taken in one of its meanings, and you may have meant another.

    ``warnings.simplefilter("error", LovelockWarning)`` raises it, like any other error of the
    package. On the command line ``--strict`` does that.
    """


#: A decorator of the package's runs in a frame of contextlib.
_OWN_FRAMES = ("lovelock", "contextlib")
_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


def warn(message: str) -> None:
    """Issue a warning of one line, in the name of the nearest caller outside the package."""
    if (collected := _collected.get()) is not None:
        collected.append(message)
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _OWN_FRAMES:
        frame, level = frame.f_back, level + 1
    warnings.warn(LovelockWarning(message), stacklevel=level)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Put the warnings of this thread into a list. Python's own filters act on all threads."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def reading_error(error: LovelockError) -> type[LovelockError]:
    """The kind that an error has once it is blamed on a text."""
    return type(error) if isinstance(error, LimitError | LovelockWarning) else ParseError


@contextmanager
def reading(place: object) -> Iterator[None]:
    """Put a place, such as a file or a line, in front of any error that is raised inside."""
    try:
        yield
    except LovelockError as error:
        raise reading_error(error)(f"{place}: {error}") from None
