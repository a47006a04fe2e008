"""A product of curvature tensors, exactly as it is written."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lovelock import limits
from lovelock.algebra.heads import HEADS, Factor
from lovelock.algebra.operand import Operand
from lovelock.algebra.printing import text
from lovelock.errors import LovelockError
from lovelock.names import alphabetical, checked_index, flipped, name_of

Factors = tuple[Factor, ...]


class Monomial(Operand):
    """An immutable product of factors, each a head and its indices in slot order.

    The heads are ``Riemann``, ``Ricci``, ``Scalar``, ``Weyl`` and ``Metric``, and ``-`` marks a
    lower index. An index that stands twice is summed over; if it has the same position both
    times, one of the two is moved. Monomials are equal only if they are written alike: put them
    in a :class:`Polynomial` to compare their values.

    >>> Monomial([("Ricci", ["a", "-c"]), ("Ricci", ["c", "-b"])])
    R^{a}_{c} R^{c}_{b}
    >>> _.free_indices
    ('a', '-b')
    """

    __slots__ = ("_factors",)
    _factors: Factors

    def __init__(self, factors: Iterable[tuple[str, Sequence[str]]] = ()) -> None:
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
    def factors(self) -> Factors:
        """The pairs (head, indices)."""
        return self._factors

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
        return Monomial, (self._factors,)

    def __repr__(self) -> str:
        return text.product(self._factors) or "1"


def _checked_factor(factor: Any) -> Factor:
    if not isinstance(factor, tuple | list) or len(factor) != 2:
        raise LovelockError(f"a factor is a pair (head, indices), not {limits.brief(factor)}")
    head, indices = limits.one_of(factor[0], HEADS, "a head"), factor[1]
    if not isinstance(indices, tuple | list):
        raise LovelockError(f"the indices of {head} must be a list, not {limits.brief(indices)}")
    if len(indices) != 2 * HEADS[head].width:
        raise LovelockError(f"{head} takes {2 * HEADS[head].width} indices, not {len(indices)}")
    return head, tuple(map(checked_index, indices))


def pair_dummies(factors: Sequence[Factor]) -> Factors:
    """Check a product, and give each repeated index one upper and one lower position."""
    limits.at_most(degree(factors), limits.DEGREE, "the degree")
    limits.at_most(len(factors), 3 * limits.DEGREE, "the number of factors")
    indices = [index for _, each in factors for index in each]
    if len(set(indices)) == len(indices):
        return tuple(factors)
    for name, times in Counter(map(name_of, indices)).items():
        if times > 2:
            raise LovelockError(overuse_complaint(name, times))
    seen: set[str] = set()
    result = []
    for head, each in factors:
        placed = []
        for index in each:
            placed.append(flipped(index) if index in seen else index)
            seen.add(index)
        result.append((head, tuple(placed)))
    return tuple(result)


def overuse_complaint(name: str, times: int) -> str:
    """The complaint about an index that stands too often."""
    often = "three" if times == 3 else str(times)
    return f"index {name} stands {often} times in one product; rename one of its pairs"


def degree(factors: Iterable[Factor]) -> int:
    """The number of curvature factors."""
    return sum([HEADS[head].degree for head, _ in factors])


def free_indices(factors: Iterable[Factor]) -> tuple[str, ...]:
    """The indices that stand once, in alphabetical order."""
    once: dict[str, str] = {}
    for _, indices in factors:
        for index in indices:
            if once.pop(name := name_of(index), None) is None:
                once[name] = index
    return alphabetical(once.values()) if once else ()


def index_names(factors: Iterable[Factor]) -> list[str]:
    """The names of all indices, in the order in which they first appear."""
    return list({name_of(index): None for _, indices in factors for index in indices})


def with_indices(factors: Iterable[Factor], new: Mapping[str, str]) -> Factors:
    """Put other indices, position and all, in the place of some."""
    return tuple([(head, tuple([new.get(i, i) for i in indices])) for head, indices in factors])


def renamed(factors: Iterable[Factor], names: Mapping[str, str]) -> Factors:
    """Give indices new names in their old positions."""
    lower = {"-" + old: "-" + name for old, name in names.items()}
    return with_indices(factors, {**names, **lower})
