"""The classes that identities join to one another, and a basis among them.

The Bianchi identities only move indices among the slots of one factor, and a divergence only moves
a derivative. So a search from one class soon ends, and nothing else need be built.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

from lovelock import limits, progress
from lovelock.algebra.canonical import Component, Key, canonical
from lovelock.algebra.contraction import contract_traces
from lovelock.algebra.heads import HEADS, Factors
from lovelock.identities.differential.commutation import class_of, standard_product
from lovelock.identities.differential.preference import preference
from lovelock.identities.differential.relations import Relation, bianchi_identities, divergences
from lovelock.identities.sparse_elimination import Echelon, Vector
from lovelock.scalars.coefficients import Rational

_CLASSES_TO_KEEP = 500_000


class Rules(NamedTuple):
    """Which identities hold among classes, and which classes are preferred."""

    by_parts: bool = False
    #: Whether a Ricci tensor or scalar makes a class vanish.
    is_on_shell: bool = False
    #: Whether the product stands beside a function of R.
    is_beside_function: bool = False

    def class_of(self, factors: Factors) -> tuple[int, Component | None]:
        """The class of any product of tensors, and the sign between the two, unless it vanishes."""
        sign, _, factors = contract_traces(factors)
        if not sign or (self.is_on_shell and has_ricci(head for head, _ in factors)):
            return 0, None
        more, component = class_of(factors)
        return sign * more, component if more else None


def has_ricci(heads: Iterable[str]) -> bool:
    """Whether a trace of the curvature is among some heads."""
    return any(HEADS[head].name in ("Ricci", "Scalar") for head in heads)


@lru_cache(maxsize=2**17)
def standard_key(component: Component) -> tuple[int, Key]:
    """The canonical form of a class's standard product, and the sign between the two."""
    return canonical(standard_product(component))


class Space:
    """All classes that identities lead to from one, modulo those identities."""

    def __init__(self, start: Component, rules: Rules) -> None:
        self._rules = rules
        found, rows = self._search(start)
        is_beside = rules.is_beside_function
        self.classes = sorted(found, key=lambda each: preference((each,), is_beside))
        self._columns = {component: column for column, component in enumerate(self.classes)}
        column = [self._columns[component] for component in found]
        # Relations among preferred classes come first, which keeps the rules short. Nothing may
        # depend on the class that the search started from.
        ordered = sorted(
            (sorted(((column[n], value) for n, value in row), reverse=True), column[origin], place)
            for row, origin, place in rows
        )
        self._echelon, seen = Echelon(), set()
        for entries, origin, place in ordered:
            sign = 1 if entries[0][1] > 0 else -1
            if (shape := tuple((n, sign * value) for n, value in entries)) not in seen:
                seen.add(shape)
                self._echelon.add(dict(entries), label=(origin, place))

    def _relations(self, component: Component) -> Iterator[Relation]:
        factors = standard_product(component)
        return chain(
            bianchi_identities(factors), divergences(factors) if self._rules.by_parts else ()
        )

    def _search(
        self, start: Component
    ) -> tuple[list[Component], list[tuple[list[tuple[int, int]], int, int]]]:
        """The classes, and each relation as its entries, the class that it came from, its place."""
        classes, numbers, rows = [start], {start: 0}, []
        for number, component in enumerate(classes):
            for place, (terms, current) in enumerate(self._relations(component)):
                # A Bianchi identity starts with the product that it came from.
                row = {number: 1} if current is None else {}
                for sign, factors in terms[len(row) :]:
                    more, other = self._rules.class_of(factors)
                    if other is not None:
                        if numbers.setdefault(other, len(classes)) == len(classes):
                            classes.append(other)
                        row[numbers[other]] = row.get(numbers[other], 0) + sign * more
                if entries := [entry for entry in row.items() if entry[1]]:
                    rows.append((entries, number, place))
            limits.at_most(len(classes), limits.RELATED_PRODUCTS, "the number of related products")
            progress.advance(1)
        return classes, rows

    def reduced(
        self,
        vector: Mapping[Component, Rational],
        used: list[tuple[Rational, Relation]] | None = None,
    ) -> dict[Key, Rational]:
        """A sum of classes in the basis, by the canonical forms of its standard products.

        The multiples of relations that were taken away are added to ``used``.
        """
        steps: Vector | None = None if used is None else {}
        left = self._echelon.reduced(
            {self._columns[c]: value for c, value in vector.items()}, steps
        )
        if used is not None and steps:
            for (origin, place), value in self._echelon.multiples(steps):
                used.append(
                    (value, next(islice(self._relations(self.classes[origin]), place, None)))
                )
        signed = [(*standard_key(self.classes[column]), value) for column, value in left.items()]
        return {key: sign * value for sign, key, value in signed}


_spaces: dict[tuple[Component, Rules], Space] = {}


def space_of(component: Component, rules: Rules) -> Space:
    """The space of a class, remembered for a while."""
    space = _spaces.get((component, rules))
    if space is None:
        space = Space(component, rules)
        if len(_spaces) > _CLASSES_TO_KEEP:
            _spaces.clear()
        _spaces.update({(each, rules): space for each in space.classes})
    return space
