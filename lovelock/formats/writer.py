"""What every notation provides, so that a long sum can be written in independent parts."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, TypeVar

from lovelock.algebra.printing.notation import leading
from lovelock.algebra.term import Term
from lovelock.errors import LovelockError
from lovelock.formats.rows import Line, Rows
from lovelock.theory.batch import Batch

Item = TypeVar("Item")

FEWEST_FACTORS = 7  # below that, there are fewer terms than entries in a table
#: A worker is sent its writer anew with every piece.
_tables: dict[tuple[type, int], Rows] = {}


class Writer(ABC):
    """A file is its opening, then its parts, the first of them adjusted, then its closing."""

    opening = ""
    nothing = ""  # stands for the parts if there are none
    closing = ""

    @abstractmethod
    def part(self, items: Iterable[Any]) -> str:
        """Some items as they stand in the middle of a file."""

    def line(self) -> Line | None:
        """How a term of a density looks, if it always takes one line."""
        return None

    @property
    def has_table(self) -> bool:
        """Whether :meth:`parts` writes a batch from a table of its factors."""
        return self.line() is not None

    def parts(self, batch: Batch) -> Iterator[str]:
        """The terms of a batch, as :meth:`part` would write them."""
        order, line = batch.permutations.shape[1] // 2, self.line()
        if line is None or order < FEWEST_FACTORS:
            return iter([self.part(batch)])
        if (type(self), order) not in _tables:
            _tables[type(self), order] = Rows(line, order)
        return _tables[type(self), order].parts(batch)

    def first(self, part: str) -> str:
        """A part as it stands at the start."""
        return part

    def document(self, parts: Iterable[str]) -> Iterator[str]:
        """The whole file, piece by piece."""
        is_empty = True
        for part in parts:
            if part:
                yield self.opening + self.first(part) if is_empty else part
                is_empty = False
        yield self.opening + self.nothing + self.closing if is_empty else self.closing


class SumWriter(Writer):
    """A notation with one signed term on each line."""

    nothing = "0\n"

    @abstractmethod
    def term(self, term: Term) -> str:
        """A term with its sign in front."""

    def part(self, items: Iterable[Term]) -> str:
        return "".join([self.term(term) + "\n" for term in items])

    def first(self, part: str) -> str:
        return leading(part)


def chunks(items: Iterable[Item], size: int = 5000) -> Iterator[list[Item]]:
    """The items, some at a time."""
    remaining = iter(items)
    while chunk := list(islice(remaining, size)):
        yield chunk


def check_portable(coefficient: Any) -> None:
    """Refuse a symbolic coefficient that another program, or the reader, would not know."""
    import sympy

    for part in sympy.preorder_traversal(coefficient):
        is_atom = part.is_Symbol or part.is_Rational or part in (sympy.pi, sympy.E)
        if not (
            is_atom or part.is_Add or part.is_Mul or part.is_Pow or isinstance(part, sympy.exp)
        ):
            raise LovelockError(
                f"{part} cannot be exported: a coefficient may hold numbers, symbols, pi, "
                "powers and exp; put a symbol in its place"
            )
