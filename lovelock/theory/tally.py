"""The two numbers that show a density to be complete."""

from __future__ import annotations

from math import factorial
from typing import NamedTuple

import numpy as np

from lovelock.errors import RunError
from lovelock.graphs.counting import count
from lovelock.theory.batch import Batch


class Tally(NamedTuple):
    """A number of terms, and the sum of the sizes of their coefficients."""

    terms: int = 0
    checksum: int = 0

    @classmethod
    def of(cls, batch: Batch) -> Tally:
        """The tally of one batch."""
        # Summed in two halves, because the whole passes 64 bits from order 13 on.
        sizes = np.abs(batch.coefficients)
        high, low = sizes >> 32, sizes & 2**32 - 1
        return cls(len(batch), int(high.sum()) * 2**32 + int(low.sum()))

    def plus(self, other: Tally) -> Tally:
        """The tally of both."""
        return Tally(self.terms + other.terms, self.checksum + other.checksum)

    def verify(self, order: int) -> None:
        """Compare with Burnside's count and with (2n)!/2^n."""
        expected = Tally(count(order), factorial(2 * order) // 2**order)
        if self != expected:
            raise RunError(
                f"order {order} came out with {self.terms:,} terms and the checksum "
                f"{self.checksum:,}, not {expected.terms:,} and {expected.checksum:,}"
            )
