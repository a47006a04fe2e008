"""Split a sum of products: each dummy runs over the blocks."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, reduce

from lovelock import limits
from lovelock.algebra.canonical import factors_of
from lovelock.algebra.combination import Combination
from lovelock.algebra.composite import Composite
from lovelock.algebra.polynomial import Polynomial
from lovelock.identities.differential.reduction import (
    one_of_each_content,
    weight_of,
    weight_of_heaviest_two,
)
from lovelock.identities.levi_civita import without_epsilon_pairs
from lovelock.identities.stages import Options, normal_form
from lovelock.kernel.codes import Product
from lovelock.names import is_lower, name_of
from lovelock.scalars.coefficients import Coefficient
from lovelock.splitting.blocks import NO_LEGS, Blocks
from lovelock.splitting.deltas import split_delta
from lovelock.splitting.densities import Delta, lovelock_parts
from lovelock.splitting.factors import FactorBlocks
from lovelock.splitting.split import Split


class Splitter:
    """Writes sums without Weyl tensors by the tensors of the base, whose dimension is D.

    Free indices lie in the base, but for those ``along`` the unit vector across it.
    """

    def __init__(
        self, split: Split, along: Iterable[str] = (), base_dim: int | None = None
    ) -> None:
        self._split = split
        self._along = frozenset(along)
        self._base_dim = base_dim
        self._factors = FactorBlocks(split)
        self._connected = cache(self._new_connected)

    def sum(self, terms: Combination, more: Coefficient = 0) -> Combination:
        """Return a sum in terms of the base, times ``more`` powers of the scale."""
        deltas, rest = lovelock_parts(without_epsilon_pairs(terms))
        return self.parts(deltas, rest, more)

    def parts(
        self, deltas: list[tuple[Delta, Combination]], rest: Combination, more: Coefficient = 0
    ) -> Combination:
        """The same for multiples of some deltas, and other terms."""
        blocks = self._term_by_term(rest)
        for delta, multiple in deltas:
            own = split_delta(self._split, delta, self._along, self._base_dim)
            blocks.add(own.times(self._term_by_term(multiple)))
        # The frame has unit vectors, but a free index is one of the coordinates.
        free = rest.free_indices().union(*(delta.free for delta, _ in deltas))
        more += self._split.stretch * sum(1 if is_lower(index) else -1 for index in free)
        result = Combination()
        for _, power, terms in blocks:
            result.add_sum(self._split.times_scale(terms, power + more))
        return result

    def _check_weights(self, terms: Combination) -> None:
        for key in one_of_each_content(terms):
            limits.at_most(weight_of(key), limits.CHAINED_WEIGHT, "the weight of a term to split")
            for part in key:
                what = "the weight of a connected product to split"
                limits.at_most(weight_of((part,)), limits.SPLIT_WEIGHT, what)
                what = "the weight of the two heaviest factors of a product to split"
                limits.at_most(weight_of_heaviest_two((part,)), self._split.most_weight, what)

    def _term_by_term(self, terms: Combination) -> Blocks:
        self._check_weights(terms)
        across = self._split.across
        result = Blocks(across)
        one = Blocks.in_base(across, Combination([(1, ())]))
        for key, weights in terms.terms.items():
            for _, power, block in reduce(Blocks.times, map(self._connected, key), one):
                result.block(NO_LEGS, power).add_multiple(block, weights)
        return result

    def _new_connected(self, product: Product) -> Blocks:
        factors = factors_of((product,))
        head = factors[0][0]
        if isinstance(head, Composite):
            value = head.applied_to([self._argument(each) for each in head.arguments])
            return Blocks.in_base(self._split.across, Combination.of(value))
        free = frozenset(map(name_of, Combination.of_key((product,)).free_indices()))
        blocks = [self._factors.of(each).with_across(self._along & free, free) for each in factors]
        return reduce(Blocks.times, blocks)

    def _argument(self, scalar: Polynomial) -> Polynomial:
        return Splitter(self._split, (), self._base_dim).sum(Combination.of(scalar)).polynomial()


def tidied(result: Polynomial) -> Polynomial:
    """Return a result in normal form, unless it is too long for that to be worth the time."""
    if len(result) > limits.SPLIT_NORMAL_TERMS:
        return result
    return normal_form(result, Options(most_weight=limits.CHAINED_WEIGHT))
