"""A tensor in an orthonormal frame that is adapted to a split.

The frame has directions along the *base*, whose indices stay abstract, and directions *across* it.
A tensor falls into blocks, by which of its indices point across. Nothing is left of those indices
but *legs*: the metric of a fibre joins two of them, and a unit vector takes one.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from lovelock.algebra.combination import Combination
from lovelock.algebra.kinds.head import Factors
from lovelock.names import name_of
from lovelock.scalars.coefficients import Coefficient
from lovelock.scalars.weights import weights_of

Legs = frozenset[frozenset[str]]
NO_LEGS: Legs = frozenset()


class Across(NamedTuple):
    """The directions across the base."""

    #: Their number, which may be a symbol.
    dim: Coefficient
    #: If there is just one, the square of its unit vector.
    square: int = 1


class Piece(NamedTuple):
    """A term of a block. Each string in ``legs`` holds the one-letter indices of one leg."""

    coefficient: Coefficient
    factors: Factors = ()
    legs: tuple[str, ...] = ()
    #: The power of the split's scale that multiplies it.
    power: int = 0


class Blocks:
    """For each set of legs and each power of the scale, a sum of tensors of the base.

    An index of a unit vector's leg is contracted with that vector.
    """

    def __init__(self, across: Across, names: Iterable[str] = ()) -> None:
        self.across = across
        #: The free indices, without their positions.
        self.names = frozenset(names)
        self.sums: dict[tuple[Legs, int], Combination] = {}

    @classmethod
    def of(cls, across: Across, names: Iterable[str], pieces: Iterable[Piece]) -> Blocks:
        """Return the sum of some pieces."""
        result = cls(across, names)
        for coefficient, factors, legs, power in pieces:
            if legs and across.dim == 0:
                continue
            if across.dim == 1:
                # The metric of a line is the product of two unit vectors.
                coefficient *= across.square ** sum(len(leg) == 2 for leg in legs)
                legs = tuple("".join(legs))
            block = result.block(frozenset(map(frozenset, legs)), power)
            block.add_factors(factors, weights_of(coefficient))
        return result

    @classmethod
    def in_base(cls, across: Across, terms: Combination, power: int = 0) -> Blocks:
        """Return a tensor that has no component across the base."""
        result = cls(across, map(name_of, terms.free_indices()))
        result.block(NO_LEGS, power).add_sum(terms)
        return result

    def block(self, legs: Legs, power: int) -> Combination:
        """Return one block, to be added to."""
        if (legs, power) not in self.sums:
            self.sums[legs, power] = Combination()
        return self.sums[legs, power]

    def __iter__(self) -> Iterator[tuple[Legs, int, Combination]]:
        return ((legs, power, terms) for (legs, power), terms in self.sums.items() if terms.terms)

    def add(self, other: Blocks, coefficient: Coefficient = 1) -> None:
        """Add a multiple of a tensor with the same indices."""
        weights = weights_of(coefficient)
        for legs, power, terms in other:
            self.block(legs, power).add_multiple(terms, weights)

    def scaled(self, more: int) -> Blocks:
        """Return the tensor times a power of the scale."""
        result = Blocks(self.across, self.names)
        result.sums = {(legs, power + more): terms for legs, power, terms in self}
        return result

    def renamed(self, new: Mapping[str, str]) -> Blocks:
        """Return the tensor with other indices in the place of some names."""
        names = {name: name_of(new.get(name, name)) for name in self.names}
        result = Blocks(self.across, names.values())
        for legs, power, terms in self:
            old = sorted(new.keys() & self.names - ends_of(legs))
            moved = frozenset(frozenset(map(names.__getitem__, leg)) for leg in legs)
            result.sums[moved, power] = terms.renamed(old, map(new.__getitem__, old))
        return result

    def with_across(self, names: frozenset[str], among: frozenset[str]) -> Blocks:
        """Return the blocks in which, ``among`` some indices, just these ``names`` point across."""
        result = Blocks(self.across, self.names)
        for legs, power, terms in self:
            if ends_of(legs) & among == names & self.names:
                result.sums[legs, power] = terms
        return result

    def times(self, other: Blocks) -> Blocks:
        """Return the product, contracted over the indices that the two share."""
        shared = self.names & other.names
        matching: dict[frozenset[str], list[tuple[Legs, int, Combination]]] = {}
        for block in other:
            matching.setdefault(ends_of(block[0]) & shared, []).append(block)
        result = Blocks(self.across, self.names ^ other.names)
        for legs, power, terms in self:
            for more_legs, more_power, more_terms in matching.get(ends_of(legs) & shared, ()):
                joined, factor = self._joined(legs, more_legs)
                if factor != 1:
                    more_terms = more_terms.times(Combination([(factor, ())]))
                result.block(joined, power + more_power).add_product(terms, more_terms)
        return result

    def _joined(self, left: Legs, right: Legs) -> tuple[Legs, Coefficient]:
        """Contract two sets of legs. Return those that stay open, and what the closed ones give."""
        if self.across.dim == 1:
            return left ^ right, self.across.square ** len(left & right)
        legs = set(left)
        loops = 0
        for leg in right:
            for touching in [each for each in legs if each & leg]:
                legs.remove(touching)
                leg ^= touching
            if leg:
                legs.add(leg)
            else:
                loops += 1
        return frozenset(legs), self.across.dim**loops


def ends_of(legs: Legs) -> frozenset[str]:
    """Return the indices that point across the base."""
    return frozenset().union(*legs)
