"""The arithmetic that a term, a monomial and a scalar field borrow from their polynomial."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, Any

from lovelock.algebra.printing.notebook import one_line
from lovelock.algebra.upward import upward

if TYPE_CHECKING:
    from lovelock.algebra.polynomial import Polynomial


class Operand:
    """One product. Any arithmetic on it gives a :class:`Polynomial`."""

    __slots__ = ()

    # Make NumPy and SymPy leave ``coefficient * product`` to this class.
    __array_ufunc__ = None
    _op_priority = 100.0

    @abstractmethod
    def _term(self) -> tuple[Any, Any]:
        """The coefficient and the factors."""

    def _polynomial(self) -> Polynomial:
        return upward.polynomial(self)

    def __add__(self, other: Any) -> Polynomial:
        return self._polynomial().__add__(other)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Polynomial:
        return self._polynomial().__sub__(other)

    def __rsub__(self, other: Any) -> Polynomial:
        return self._polynomial().__rsub__(other)

    def __mul__(self, other: Any) -> Polynomial:
        return self._polynomial().__mul__(other)

    def __rmul__(self, other: Any) -> Polynomial:
        return self._polynomial().__rmul__(other)

    def __truediv__(self, other: Any) -> Polynomial:
        return self._polynomial().__truediv__(other)

    def __rtruediv__(self, other: Any) -> Polynomial:
        return self._polynomial().__rtruediv__(other)

    def __pow__(self, exponent: Any) -> Polynomial:
        return self._polynomial() ** exponent

    def __neg__(self) -> Polynomial:
        return -self._polynomial()

    def __pos__(self) -> Polynomial:
        return self._polynomial()

    def _latex(self, printer: Any = None) -> str:
        return one_line([self._term()])

    def _repr_latex_(self) -> str | None:
        return rf"$\displaystyle {self._latex()}$"
