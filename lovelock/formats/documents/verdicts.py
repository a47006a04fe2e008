"""The row of a report. Pickles know it under this path."""

from __future__ import annotations

from dataclasses import dataclass

from lovelock.algebra.polynomial import Polynomial


@dataclass(frozen=True)
class Verdict:
    """What :func:`check` found out about one formula.

    ``verdict`` is ``defines``, ``holds``, ``differs``, ``expression`` or ``unread``. ``file`` names
    an included file. ``remainder`` is left minus right, wherever that is a tensor that does not
    vanish in general. ``suspect`` is true where the author should look for a mistake.
    """

    line: int
    label: str | None
    verdict: str
    detail: str
    number: str | None = None
    file: str | None = None
    remainder: Polynomial | None = None
    suspect: bool = False
