"""Run a command, and turn the way it ends into an exit status."""

import io
import os
import signal
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NoReturn

from lovelock.cli import listings, questions, splits
from lovelock.cli.arguments import parse_arguments
from lovelock.errors import LovelockError, LovelockWarning, RunError

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def _evaluate(options: Namespace) -> None:
    # Most commands need neither SymPy nor the reader from the start.
    from lovelock.cli.evaluation import evaluate

    evaluate(options)


def _black_hole(options: Namespace) -> None:
    from lovelock.cli.black_holes import black_hole

    black_hole(options)


def _entropy_shift(options: Namespace) -> None:
    from lovelock.cli.black_holes import entropy_shift

    entropy_shift(options)


def _check(options: Namespace) -> None:
    from lovelock.cli.checking import check

    check(options)


_COMMANDS: dict[str, Callable[[Namespace], None]] = {
    "density": listings.density,
    "tensor": listings.tensor,
    "p-tensor": listings.tensor,
    "boundary": questions.boundary,
    "graphs": listings.graphs,
    "count": questions.count,
    "to-graph": questions.to_graph,
    "from-graph": questions.from_graph,
    "simplify": questions.simplify,
    "vary": questions.vary,
    "perturb": questions.perturb,
    "rescale": splits.rescale,
    "compactify": splits.compactify,
    "foliate": splits.foliate,
    "basis": questions.basis,
    "draw": questions.draw,
    "evaluate": _evaluate,
    "black-hole": _black_hole,
    "entropy-shift": _entropy_shift,
    "check": _check,
}


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"lovelock: warning: {message}", file=sys.stderr)


def run(words: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    try:
        options = parse_arguments(words)
        with warnings.catch_warnings():
            warnings.simplefilter("error" if options.strict else "always", LovelockWarning)
            warnings.showwarning = _show_warning
            _COMMANDS[options.command](options)
    except SystemExit as stop:
        return int(stop.code or 0)
    except BrokenPipeError:
        return 0  # the reader has seen enough
    except KeyboardInterrupt:
        return INTERRUPTED
    except (LovelockError, OSError, MemoryError) as error:
        print(f"lovelock: error: {str(error) or 'out of memory'}", file=sys.stderr)
        is_input = isinstance(error, LovelockError) and not isinstance(error, RunError)
        return BAD_INPUT if is_input else FAILED
    return 0


def main() -> NoReturn:
    """The entry point."""
    # A scheduler's stop unwinds like Ctrl-C, which removes drafts and stops the workers.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # like every file, whatever the locale
    status = run(sys.argv[1:])
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    # A normal exit would wait on the threads of an abandoned pool, and flush a closed pipe again.
    os._exit(status)
