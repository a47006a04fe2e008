"""Mathematics for Jupyter and for SymPy's printer."""

from collections.abc import Iterable, Sequence
from typing import Any

from lovelock.algebra.printing import latex
from lovelock.algebra.printing.notation import leading

SHOWN_TERMS = 120
_CELL_WIDTH = 480


def one_line(terms: Iterable[latex.Written]) -> str:
    """A sum in LaTeX, whole and without line breaks."""
    line = " ".join(latex.lines(terms, float("inf")))
    return leading(line) if line else "0"


def rows(terms: Sequence[latex.Written], total: int) -> list[str]:
    """The first terms of a sum of ``total``, as rows that fit the cell of a notebook."""
    first, *rest = list(latex.lines(terms, _CELL_WIDTH)) or ["+ 0"]
    return [leading(first), *rest, *left_out(total - len(terms), "terms", "+ ")]


def left_out(number: int, what: str, sign: str = "") -> list[str]:
    """A row that counts what is not shown, if there is any."""
    return [rf"{sign}\cdots \quad (\text{{{number} more {what}}})"] if number > 0 else []


def aligned(lines: Iterable[str]) -> str:
    """Rows, each with its ``&``, as one formula."""
    body = r" \\ ".join(lines)
    return rf"$\displaystyle \begin{{aligned}} {body} \end{{aligned}}$"


class Basis(tuple[Any, ...]):
    """A tuple of polynomials that Jupyter shows as a numbered list."""

    __slots__ = ()

    def _repr_latex_(self) -> str | None:
        shown = [rf"[{n}] \quad & {each._latex()}" for n, each in enumerate(self[:SHOWN_TERMS])]
        more = [f"& {row}" for row in left_out(len(self) - SHOWN_TERMS, "elements")]
        return aligned(shown + more) if self else None

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (tuple(self),)
