"""Products whose indices have names: their dummies, their free indices, and renaming."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lovelock import limits
from lovelock.algebra.heads import HEADS, with_derivatives
from lovelock.algebra.kinds.head import Factor, Factors
from lovelock.errors import LovelockError, UnpairedIndices
from lovelock.names import alphabetical, checked_index, flipped, name_of


def checked_factor(head: str, own: Any, outer: Any) -> Factor:
    """A tensor with a user's lists of its own indices and of those of its derivatives."""
    data = HEADS[head]
    for each in (own, outer):
        if not isinstance(each, tuple | list):
            raise LovelockError(
                f"the indices of {data.name} must be a list, not {limits.brief(each)}"
            )
    factor = head, tuple(map(checked_index, own))
    derivatives = tuple(map(checked_index, outer))
    if len(own) != data.rank:
        raise LovelockError(f"{data.name} takes {data.rank} indices, not {len(own)}")
    if derivatives and (data.is_constant or data.arguments):
        raise LovelockError(f"{data.name} cannot carry derivatives in a monomial; use nabla")
    return with_derivatives(factor, derivatives) if derivatives else factor


def pair_dummies(factors: Sequence[Factor]) -> Factors:
    """Check a product, and give each repeated index one upper and one lower position."""
    limits.at_most(degree(factors), limits.DEGREE, "the degree")
    limits.at_most(len(factors), 3 * limits.DEGREE, "the number of factors")
    indices = [index for _, each in factors for index in each]
    if len(set(indices)) == len(indices):
        return tuple(factors)
    for name, times in Counter(map(name_of, indices)).items():
        if times > 2:
            raise UnpairedIndices(overuse_complaint(name, times))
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
            if once.pop(name := index.removeprefix("-"), None) is None:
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
