"""A product of tensors, exactly as it is written."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from lovelock import limits
from lovelock.algebra.factors import checked_factor, degree, free_indices, pair_dummies
from lovelock.algebra.fields import Field
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor, Factors, Head
from lovelock.algebra.operand import Operand
from lovelock.algebra.printing import text
from lovelock.errors import LovelockError


class Monomial(Operand):
    """An immutable product of tensors, exactly as it is written.

    An index that stands twice is summed over. If it has the same position both times, one of the
    two is moved. Monomials are equal only if they are written alike, so put them into a
    :class:`Polynomial` to compare their values.

    Parameters
    ----------
    factors : iterable
        Each factor is a pair of a tensor and its indices in the order of its slots. The tensor is
        ``"Riemann"``, ``"Ricci"``, ``"Scalar"``, ``"Weyl"``, ``"Metric"`` or a :class:`Field`, and
        a minus sign marks a lower index. A differentiated factor has a third entry: the indices of
        its derivatives, outermost first.

    Examples
    --------
    >>> from lovelock import Monomial
    >>> square = Monomial([("Ricci", ["a", "-c"]), ("Ricci", ["c", "-b"])])
    >>> square, square.free_indices
    (R^{a}_{c} R^{c}_{b}, ('a', '-b'))
    """

    __slots__ = ("_factors",)
    _factors: Factors

    def __init__(self, factors: Iterable[Sequence[str | Field | Sequence[str]]] = ()) -> None:
        if isinstance(factors, str) or not isinstance(factors, Iterable):
            raise LovelockError("a Monomial takes a list of (head, indices); parse reads text")
        self._factors = pair_dummies([_checked_factor(factor) for factor in factors])

    @classmethod
    def _of(cls, factors: Factors) -> Monomial:
        """Wrap factors that are known to be valid."""
        monomial = cls.__new__(cls)
        monomial._factors = factors
        return monomial

    @property
    def factors(self) -> tuple[tuple[str | Field | tuple[str, ...], ...], ...]:
        """The pairs (head, indices), with a third entry on those that are differentiated."""
        return tuple(map(_public_factor, self._factors))

    @property
    def degree(self) -> int:
        """The number of curvature factors."""
        return degree(self._factors)

    @property
    def free_indices(self) -> tuple[str, ...]:
        """The indices that stand once, in alphabetical order."""
        return free_indices(self._factors)

    def _term(self) -> tuple[int, Factors]:
        return 1, self._factors

    def __eq__(self, other: object) -> bool:
        return self._factors == other._factors if isinstance(other, Monomial) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._factors)

    def __reduce__(self) -> tuple[Any, ...]:
        return Monomial, (self.factors,)

    def __repr__(self) -> str:
        return text.product(self._factors) or "1"


def _checked_factor(factor: Any) -> Factor:
    if not isinstance(factor, tuple | list) or len(factor) not in (2, 3):
        raise LovelockError(f"a factor is a pair (head, indices), not {limits.brief(factor)}")
    given, *lists = factor
    if isinstance(given, Field | Head):
        head = given._head if isinstance(given, Field) else given
    else:
        head = limits.one_of(given, HEADS, "unless it is a Field, a head")
    return checked_factor(head, lists[0], lists[1] if lists[1:] else ())


class _FieldInFactor(Field):
    """As the head of a factor, a field of any rank also matches its name, as it does in JSON."""

    __slots__ = ()
    __hash__ = Field.__hash__

    def __eq__(self, other: object) -> bool:
        return other == self.name if isinstance(other, str) else super().__eq__(other)


def _public_factor(factor: Factor) -> tuple[Any, ...]:
    head, indices = HEADS[factor[0]], factor[1]
    if head.arguments or type(factor[0]) is str:
        return factor
    shown = head.name if head.name in HEADS else _FieldInFactor._of(head)
    own, outer = indices[head.derivatives :], indices[: head.derivatives]
    return (shown, own, outer) if outer else (shown, own)


def factors_in(monomial: Monomial) -> Factors:
    """The factors of a monomial, with the indices of derivatives before their own."""
    return monomial._factors
