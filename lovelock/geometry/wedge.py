"""L, E and P as traces of wedge powers, with no list of terms.

The curvature is a matrix Ω on pairs of indices, Ω[{a, b}, {c, d}] = R^{ab}_{cd} for a < b and
c < d. Its k-th wedge power is a matrix on sets of 2k indices, held here as bit masks, and the
generalized delta with k Riemann tensors is 4^k times a partial trace of that power.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, permutations
from math import comb
from typing import Any, Generic, TypeVar

import numpy as np

from lovelock import limits
from lovelock.arrays import Array

Entry = tuple[int, int, Any]  # the upper indices, the lower indices, and the value
Components = dict[tuple[int, ...], Any]


Outcome = TypeVar("Outcome")


class Geometry(ABC, Generic[Outcome]):
    """Something with a curvature. Components are listed in the order of the free indices."""

    @abstractmethod
    def _delta(self, factors: int, cuts: int, scale: Fraction) -> Outcome:
        """``scale`` times the trace of a wedge power that leaves ``cuts`` pairs of indices."""

    def density(self, order: int) -> Outcome:
        """Return the value of the Lovelock density L_n, without listing its terms.

        Parameters
        ----------
        order : int
            The order n.

        Returns
        -------
        sympy.Expr, number or numpy.ndarray
            An expression on a :class:`Metric`. On a :class:`Curvature`, a number for each member of
            the batch.

        Examples
        --------
        >>> from lovelock import Metric
        >>> Metric.named("sphere", 4).density(2)
        24/L**4
        """
        return self._delta(*wedge_trace("density", order))

    def tensor(self, order: int) -> Outcome:
        """Return the components E^a_b of the Lovelock tensor, without listing its terms.

        Parameters
        ----------
        order : int
            The order n. Order 1 gives Einstein's tensor.

        Returns
        -------
        sympy.Array or numpy.ndarray
            The components, with the axes a and b.

        Examples
        --------
        >>> from lovelock import Metric
        >>> Metric.named("de-sitter", 5).tensor(2)[0, 0]
        -12/L**4
        """
        return self._delta(*wedge_trace("tensor", order))

    def p_tensor(self, order: int) -> Outcome:
        """Return the components P^{ab}_{cd}, the derivative of L_n by R^{cd}_{ab}.

        Parameters
        ----------
        order : int
            The order n of the density.

        Returns
        -------
        sympy.Array or numpy.ndarray
            The components, with the axes a, b, c and d.

        Examples
        --------
        >>> from lovelock import Metric
        >>> Metric.named("sphere", 4).p_tensor(2)[0, 1, 0, 1]
        2/L**2
        """
        return self._delta(*wedge_trace("p_tensor", order))


def wedge_trace(name: str, order: int) -> tuple[int, int, Fraction]:
    """The power, the cuts and the scale that give the ``density``, ``tensor`` or ``p_tensor``."""
    limits.at_most(
        order := limits.whole_number(order, "the order"), limits.THEORY_ORDER, "the order"
    )
    return {
        "density": (order, 0, Fraction(2**order)),
        "tensor": (order, 1, Fraction(-(2**order), 2)),
        "p_tensor": (max(order - 1, 0), 2, Fraction(order * 2**order, 4)),
    }[name]


def _members(mask: int) -> list[int]:
    return [index for index in range(mask.bit_length()) if mask >> index & 1]


def mask_of(indices: Iterable[int]) -> int:
    """A set of indices as bits."""
    return sum(1 << index for index in indices)


@lru_cache(maxsize=2**18)
def _shuffle_sign(front: int, back: int) -> int:
    """The sign of sorting the indices of ``front`` followed by those of ``back``."""
    return (-1) ** sum((back & (1 << index) - 1).bit_count() for index in _members(front))


def sparse_product(
    form: Mapping[tuple[int, int], Any],
    power: Iterable[Entry],
    k: int,
    times: Callable[[Any, Any], Any],
) -> list[Entry]:
    """The k-th wedge power from the one before it."""
    result: dict[tuple[int, int], Any] = {}
    for upper, lower, value in power:
        for (up, down), factor in form.items():
            # Any of the k factors may hold the least upper index; let it be the new one.
            if not (up & upper or down & lower) and (not upper or up & -up < upper & -upper):
                sign = k * _shuffle_sign(up, upper) * _shuffle_sign(down, lower)
                key = up | upper, down | lower
                result[key] = result.get(key, 0) + times(factor, value) * sign
    return [(*key, value) for key, value in result.items() if value]


def dense_power(mixed: Array, k: int, cuts: int) -> Iterator[Entry]:
    """The entries of the k-th power that a trace can reach, for an array (batch, a, b, c, d)."""
    batch, dim = mixed.shape[:2]
    largest = max(comb(dim, 2 * each) for each in range(k + 1))
    limits.at_most(batch * largest**2, limits.ARRAY_ELEMENTS, "the size of a wedge power")
    sets: list[tuple[int, ...]] = [()]
    power = np.ones((batch, 1, 1), dtype=mixed.dtype)
    for size in range(2, 2 * k + 1, 2):
        place = {indices: number for number, indices in enumerate(sets)}
        sets = list(combinations(range(dim), size))
        members = np.array(sets).T
        rests = {
            (i, j): np.array([place[s[:i] + s[i + 1 : j] + s[j + 1 :]] for s in sets])
            for i, j in combinations(range(size), 2)
        }
        total = np.zeros((batch, len(sets), len(sets)), dtype=mixed.dtype)
        for second in range(1, size):
            left, right = mixed[:, members[0], members[second]], power[:, rests[0, second]]
            for (i, j), rest in rests.items():
                total += (
                    (-1) ** (second + i + j)
                    * left[:, :, members[i], members[j]]
                    * right[:, :, rest]
                )
        power = total * (size // 2)
    masks = [mask_of(indices) for indices in sets]
    for row, upper in enumerate(masks):
        for column, lower in enumerate(masks):
            if (upper & ~lower).bit_count() <= cuts:
                yield upper, lower, power[:, row, column]


def partial_trace(power: Iterable[Entry], dim: int, cuts: int) -> Components:
    """Contract a power with the generalized delta that has ``cuts`` more indices in each row."""
    sums: dict[tuple[int, int], Any] = {}
    for upper, lower, value in power:
        both, spare = upper | lower, cuts - (upper & ~lower).bit_count()
        if spare >= 0:
            for extra in combinations(_members((1 << dim) - 1 & ~both), spare):
                whole = both | mask_of(extra)
                up, down = whole & ~lower, whole & ~upper
                sign = _shuffle_sign(up, lower) * _shuffle_sign(down, upper)
                sums[up, down] = sums.get((up, down), 0) + value * sign
    return {
        ups + downs: value * (-1) ** (i + j)
        for (up, down), value in sums.items()
        for i, ups in enumerate(permutations(_members(up)))
        for j, downs in enumerate(permutations(_members(down)))
    }
