"""Values of products on random curvature tensors, and linear algebra, modulo a prime.

Residues are held in floating point so that BLAS multiplies them. They stay below 2^19 in size and
no sum has more than 2^14 products, so every number is an integer below 2^53: nothing is rounded.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import isqrt

import flint
import numpy as np

from lovelock import progress
from lovelock.algebra.canonical import factors_of
from lovelock.arrays import Array
from lovelock.einsum_paths import Labels, contraction_path, folded
from lovelock.kernel.codes import Key, Product
from lovelock.kernel.products import free_indices_of, heads_of
from lovelock.names import name_of

_LONGEST_SUM = 2**14
_ELEMENTS_AT_ONCE = 2**18

Operand = tuple[Array, Labels]


def primes() -> Iterator[int]:
    """The primes below 2^20, falling."""
    return (number for number in range(2**20 - 1, 2**19, -2) if flint.fmpz(number).is_prime())


def _reduced(values: Array, prime: int) -> Array:
    """The residues nearest to zero, in place."""
    quotient = np.rint(values / prime)
    quotient *= prime
    values -= quotient
    return values


def _product(left: Array, right: Array, prime: int) -> Array:
    result = _reduced(left[..., :_LONGEST_SUM] @ right[..., :_LONGEST_SUM, :], prime)
    if left.shape[-1] > _LONGEST_SUM:
        rest = _product(left[..., _LONGEST_SUM:], right[..., _LONGEST_SUM:, :], prime)
        return _reduced(result + rest, prime)
    return result


class Samples:
    """Uniformly random curvature tensors, and a random vector for each free index.

    The seed is the prime, so results are the same on every run.
    """

    def __init__(self, dim: int, count: int, free: Labels, prime: int) -> None:
        self._dim, self._count, self._prime = dim, count, prime
        random = np.random.default_rng(prime)
        x = random.integers(prime, size=(count, dim, dim, dim, dim)).astype(float)
        x = x - x.transpose(0, 2, 1, 3, 4)
        x = x - x.transpose(0, 1, 2, 4, 3)
        x = x + x.transpose(0, 3, 4, 1, 2)
        # This multiple of a projection is onto, so its values are uniform too.
        riemann = _reduced(2 * x - x.transpose(0, 1, 3, 4, 2) - x.transpose(0, 1, 4, 2, 3), prime)
        ricci = _reduced(np.trace(riemann, axis1=2, axis2=4), prime)
        self._tensors = {
            "Riemann": riemann,
            "Ricci": ricci,
            "Scalar": _reduced(np.trace(ricci, axis1=1, axis2=2), prime),
            "Metric": np.broadcast_to(np.eye(dim), (count, dim, dim)),
        }
        self._vectors = {
            name_of(index): _reduced(random.integers(prime, size=(count, dim)).astype(float), prime)
            for index in free
        }
        self._values: dict[Product, Array] = {}

    def values(self, key: Key) -> Array:
        """The value of a product on each sample."""
        result = np.ones(self._count)
        for component in key:
            if component not in self._values:
                self._values[component] = self._contract(component)
                progress.advance(1)
            result = _reduced(result * self._values[component], self._prime)
        return result

    def _contract(self, component: Product) -> Array:
        free = sorted(free_indices_of((component,)))
        labels = [tuple(map(name_of, indices)) for _, indices in factors_of((component,))]
        labels += [(name_of(index),) for index in free]
        path, largest = contraction_path(tuple(labels), (), self._dim)
        arrays = [self._tensors[head] for head in heads_of((component,))]
        arrays += [self._vectors[name_of(index)] for index in free]
        step, results = max(1, _ELEMENTS_AT_ONCE // max(largest, self._dim**4)), []
        for first in range(0, self._count, step):
            operands = [(a[first : first + step], b) for a, b in zip(arrays, labels, strict=True)]
            results.append(folded(operands, path, self._pair)[0])
        return np.concatenate(results)

    def _pair(self, first: Operand, second: Operand) -> Operand:
        (left, one), (right, other) = first, second
        shared = [label for label in one if label in other]
        rows = [label for label in one if label not in other]
        columns = [label for label in other if label not in one]
        count, inner = len(left), self._dim ** len(shared)
        left = left.transpose(0, *(1 + one.index(label) for label in rows + shared))
        right = right.transpose(0, *(1 + other.index(label) for label in shared + columns))
        matrices = left.reshape(count, -1, inner), right.reshape(count, inner, -1)
        shape = (count,) + (self._dim,) * (len(rows) + len(columns))
        return _product(*matrices, self._prime).reshape(shape), (*rows, *columns)


def row_reduce(columns: Iterable[Array], prime: int) -> tuple[list[int], list[list[int]]]:
    """The places of the columns that are new, and the weights on those of each other column."""
    matrix = (np.array(list(columns)).T % prime).astype(np.int64)
    if not matrix.size:
        return [], []
    reduced, rank = flint.nmod_mat(matrix.tolist(), prime).rref()
    pivots: list[int] = []
    weights = []
    for column in range(matrix.shape[1]):
        if len(pivots) < rank and int(reduced[len(pivots), column]):
            pivots.append(column)
        else:
            weights.append([int(reduced[row, column]) for row in range(len(pivots))])
    return pivots, weights


def reconstructed(residue: int, modulus: int) -> Fraction | None:
    """The fraction with this residue whose parts are both below the root of half the modulus."""
    bound = isqrt(modulus // 2)
    before, top, earlier, bottom = modulus, residue % modulus, 0, 1
    while top > bound:
        quotient = before // top
        before, top = top, before - quotient * top
        earlier, bottom = bottom, earlier - quotient * bottom
    return Fraction(top, bottom) if abs(bottom) <= bound else None
