"""The row of a report. Pickles know it under this path."""

from __future__ import annotations

from dataclasses import dataclass

from lovelock.algebra.polynomial import Polynomial


@dataclass(frozen=True)
class Verdict:
    r"""What :func:`check` found out about one formula.

    Attributes
    ----------
    line : int
        The line of the file on which the formula stands.
    label : str or None
        The formula's label in LaTeX.
    verdict : str
        ``holds``, ``differs``, ``defines``, ``expression`` or ``unread``.
    detail : str
        The reason in words, with any conditions, or the correction of a suspect formula.
    number : str or None
        The number that LaTeX prints beside the formula.
    file : str or None
        The name of the file, if the formula stands in an included one.
    remainder : Polynomial or None
        The left side minus the right side, if that is a tensor that does not vanish in general.
    suspect : bool
        Whether the author should look for a mistake here.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from lovelock import check
    >>> with TemporaryDirectory() as folder:
    ...     paper = Path(folder, "paper.tex")
    ...     _ = paper.write_text(r"\[ \nabla^a R_{ab} = \nabla_b R \]")
    ...     (row,) = check(paper)
    >>> row.line, row.verdict, row.remainder
    (1, 'differs', -1/2 ∇_{b}R)
    """

    line: int
    label: str | None
    verdict: str
    detail: str
    number: str | None = None
    file: str | None = None
    remainder: Polynomial | None = None
    suspect: bool = False
