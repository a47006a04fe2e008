"""The sizes of bases against a count by characters, which builds no product at all.

Without the identities of one dimension, the contractions of n curvature tensors with r free indices
number <h_n[s_22] p_1^r, h_m[h_2]>, where 2m = 4n + r. This is Littlewood's rule for the invariants
of the orthogonal group, worked out here in power sums.
"""

from collections import Counter
from fractions import Fraction
from math import factorial, prod

import pytest

from lovelock import basis

S_22 = {(1, 1, 1, 1): Fraction(1, 12), (1, 3): Fraction(-1, 3), (2, 2): Fraction(1, 4)}
H_2 = {(1, 1): Fraction(1, 2), (2,): Fraction(1, 2)}


def symmetric_power(function, degree):
    """By Newton's identity n h_n = Σ p_k h_(n-k)."""
    powers = [{(): 1}]
    for n in range(1, degree + 1):
        total = Counter()
        for k in range(1, n + 1):
            for cycles, value in function.items():
                for others, weight in powers[n - k].items():
                    total[tuple(sorted([*others, *(k * c for c in cycles)]))] += value * weight / n
        powers.append(total)
    return powers[degree]


def counted(degree, rank):
    metrics = symmetric_power(H_2, 2 * degree + rank // 2)
    total = 0
    for cycles, value in symmetric_power(S_22, degree).items():
        cycles = (1,) * rank + cycles
        centralizer = prod(k**m * factorial(m) for k, m in Counter(cycles).items())
        total += value * metrics[cycles] * centralizer
    return total


@pytest.mark.parametrize(
    ("degree", "rank"),
    [(6, 0), (4, 2), (6, 2), (3, 4), (3, 6)]
    + [pytest.param(*each, marks=pytest.mark.slow) for each in [(8, 0), (5, 4)]],
)
def test_sizes_up_to_the_limits(degree, rank):
    assert len(basis(degree, rank=rank)) == counted(degree, rank)
