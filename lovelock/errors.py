"""The one family of errors that the package raises, and its warning."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class LovelockError(ValueError):
    """The root of every error of the package. Its message names the cause.

    Examples
    --------
    >>> from lovelock import density
    >>> density(-1)
    Traceback (most recent call last):
    lovelock.errors.LovelockError: the order must be a whole number, 0 or more, not -1
    """


class LimitError(LovelockError):
    """The work that was asked for lies past a stated limit.

    Examples
    --------
    >>> from lovelock import density
    >>> density(11)
    Traceback (most recent call last):
    lovelock.errors.LimitError: the order of a density to hold in memory is 11, past the limit...
    """


class ParseError(LovelockError):
    """A formula or a file cannot be read. The message points at the place.

    Examples
    --------
    >>> from lovelock import parse
    >>> parse("R_{ab} (R^{ab}")
    Traceback (most recent call last):
    lovelock.errors.ParseError: line 1, column 8: a bracket is not closed...
    """


class UnpairedIndices(LovelockError):
    """The terms of a sum have different free indices, or an index stands too often."""


class NoDigraphError(LovelockError):
    """A contraction has no digraph.

    Examples
    --------
    >>> from lovelock import to_graph
    >>> to_graph("R_{abcd} R^{acbd}")
    Traceback (most recent call last):
    lovelock.errors.NoDigraphError: R_{abcd} R^{acbd} has no digraph: no raising and lowering...
    """


class OutsideSpanError(LovelockError):
    """A polynomial is no linear combination of the given basis.

    Examples
    --------
    >>> from lovelock import express
    >>> express("R_{ab} R^{ab}", ["R^2"])
    Traceback (most recent call last):
    lovelock.errors.OutsideSpanError: the polynomial lies outside the span of the basis in...
    """


class DependentBasisError(LovelockError):
    """The elements of a given basis are linearly dependent.

    Examples
    --------
    >>> from lovelock import express
    >>> express("R^2", ["R^2", "2 R^2"])
    Traceback (most recent call last):
    lovelock.errors.DependentBasisError: the basis is dependent: its element at position 1, 2...
    """


class RunError(LovelockError):
    """A computation did not finish whole: a worker died, the disk is full, or a checksum is off.

    Examples
    --------
    >>> from lovelock import RunError, iter_batches
    >>> try:
    ...     terms = sum(len(batch) for batch in iter_batches(6))
    ... except RunError:
    ...     terms = None
    >>> terms
    397
    """


class MissingDependencyError(LovelockError, ImportError):
    """An optional dependency is not installed. The message names the extra to install.

    Examples
    --------
    >>> from lovelock import MissingDependencyError, draw
    >>> try:
    ...     figure = draw(2)
    ... except MissingDependencyError as error:
    ...     print(error)
    """


class LovelockWarning(LovelockError, UserWarning):
    r"""The input was taken in one of its meanings, and you may have meant another.

    A filter of Python's ``warnings`` turns the warning into an error. On the command line,
    ``--strict`` does that.

    Examples
    --------
    >>> import warnings
    >>> from lovelock import LovelockWarning, parse
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", LovelockWarning)
    ...     parse(r"R \Delta R")
    Traceback (most recent call last):
    lovelock.errors.LovelockWarning: line 1, column 3: Delta is taken for a coupling, but is...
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
