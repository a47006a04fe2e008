"""Sums of canonical forms: what the normal forms and the calculus compute with."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TypeVar

from lovelock import limits, progress
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factors
from lovelock.algebra.polynomial import Polynomial, restored
from lovelock.algebra.presentation import printed_factors, readable_factors, simplicity_key
from lovelock.algebra.term import Term
from lovelock.kernel.codes import HEAD_OF_CODE, MERGING, Key, Product
from lovelock.kernel.products import free_indices_of, head_codes, heads_of
from lovelock.kernel.sums import RuleOf, Sum, multiplied
from lovelock.names import flipped
from lovelock.scalars import coefficients
from lovelock.scalars.coefficients import Coefficient
from lovelock.scalars.weights import UNIT, Number, Weights, coefficient_of, weights_of

Label = TypeVar("Label", bound=Hashable)


class Combination(Sum):
    """A sum of canonical forms under all slot symmetries. ``terms`` holds the weights of each."""

    def __init__(self, terms: Iterable[tuple[Coefficient, Factors]] = ()) -> None:
        """The sum of any products with names."""
        self._merged: dict[Key, Combination | None] = {}
        for coefficient, factors in terms:
            self.add_factors(factors, weights_of(coefficient))

    @classmethod
    def of(cls, polynomial: Polynomial) -> Combination:
        """The terms of a polynomial."""
        limits.at_most(len(polynomial), limits.TERMS, "the number of terms")
        return cls(term._term() for term in polynomial._unordered())

    @classmethod
    def of_key(cls, key: Key) -> Combination:
        """One product."""
        result = cls()
        result.add(key, UNIT)
        return result

    def merged(self, key: Key) -> tuple[Key, Combination] | None:
        functions = [product for product in key if head_codes((product,))[0] & MERGING]
        involved = {*functions, *(head.base for head in heads_of(tuple(functions)))}
        merging = tuple([product for product in key if product in involved])
        if len(merging) == 1:
            return None
        if merging not in self._merged:
            sign, factors = printed_factors(merging)
            results = (HEADS[head].merged(sign, factors) for head, _ in factors)
            terms = next((terms for terms in results if terms is not None), None)
            self._merged[merging] = None if terms is None else Combination(terms)
        image = self._merged[merging]
        rest = tuple([product for product in key if product not in involved])
        return None if image is None else (rest, image)

    def add_sum(self, other: Combination, number: Number = 1) -> None:
        """Add a multiple of another sum."""
        for key, weights in other.terms.items():
            self.add(key, weights, number)

    def add_multiple(self, other: Combination, weights: Weights, number: Number = 1) -> None:
        """Add another sum times any coefficient."""
        for key, own_weights in other.terms.items():
            self.add(key, multiplied(own_weights, weights), number)

    def times(self, other: Combination) -> Combination:
        """The product, contracted over the free indices that the two share."""
        result = Combination()
        result.add_product(self, other)
        return result

    def renamed(self, old: Iterable[str], new: Iterable[str]) -> Combination:
        """The sum with other free indices. Two that get one name are contracted."""
        old = list(old)
        between = [f"#between{number}" for number in range(len(old))]
        result = self
        for sources, targets in ((old, between), (between, new)):
            pairs = zip(map(flipped, sources), targets, strict=False)
            result = result.times(Combination([(1, tuple(("Metric", pair) for pair in pairs))]))
        return result

    def replaced(self, rule_of: RuleOf) -> Combination:
        """Replace one factor at a time and collect, until no factor with a rule is left."""
        result = Combination()
        pending = self
        while pending.terms:
            given = pending
            pending = Combination()
            pending.add_rewritten(given, rule_of, untouched=result)
        return result

    def with_scalars(self, images: Mapping[Product, Combination]) -> Combination:
        """Put other scalars in the place of some connected ones, all at once."""
        result = Combination()
        groups = self.grouped(lambda key: tuple(part for part in key if part in images))
        for parts, group in groups.items():
            rest = Combination()
            for key, weights in group.terms.items():
                rest.add(tuple(part for part in key if part not in images), weights)
            for part in parts:
                rest = rest.times(images[part])
            result.add_sum(rest)
        return result

    def grouped(self, label_of: Callable[[Key], Label]) -> dict[Label, Combination]:
        """The terms, apart by some property of their products."""
        groups: dict[Label, Combination] = {}
        for key, weights in self.terms.items():
            label = label_of(key)
            if label not in groups:
                groups[label] = Combination()
            groups[label].add(key, weights)
        return groups

    def heads(self) -> list[str]:
        """The heads of all factors, but not of those inside functions."""
        codes = set[int]().union(*map(head_codes, self.terms))
        return sorted(HEAD_OF_CODE[code] for code in codes)

    def free_indices(self) -> frozenset[str]:
        """The free indices, which all terms share."""
        return free_indices_of(next(iter(self.terms), ()))

    def values(self) -> dict[Key, Coefficient]:
        """The nonzero coefficient of each form."""
        sums = {key: coefficient_of(weights) for key, weights in self.terms.items()}
        return {key: value for key, value in sums.items() if value != 0}

    def added_up(self, dim: int | None = None) -> Combination:
        """The same sum with each coefficient added up, and with a value for D if given."""
        result = Combination()
        for key, value in self.values().items():
            if dim is not None:
                value = coefficients.substituted(value, {"D": dim})
            result.add(key, weights_of(value))
        return result

    def polynomial(self) -> Polynomial:
        """The sum in print: equal sums give the same terms in the same order."""
        limits.at_most(len(self.terms), limits.TERMS, "the number of terms in the result")
        ranked = []
        for key, weights in self.terms.items():
            sign, factors = readable_factors(key)
            if (value := coefficient_of(weights, sign)) != 0:
                ranked.append((simplicity_key(key), Term(value, factors)))
            progress.advance(1)
        ranked.sort(key=lambda entry: entry[0])
        return restored(tuple([term for _, term in ranked]))
