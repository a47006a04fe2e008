"""The classes that identities join to one another, and a basis among them.

The Bianchi identities only move indices among the slots of one factor, and a divergence only moves
a derivative. So a search from one class soon ends, and nothing else need be built.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

from lovelock import limits, progress
from lovelock.algebra.canonical import Component, Key, canonical, other_blocks
from lovelock.algebra.contraction import as_riemann_traces, contract_traces
from lovelock.algebra.heads import HEADS, Factor, Factors
from lovelock.identities.differential.commutation import Labelled, labelled, standard_product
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
    is_cyclic: bool = True
    #: The name of a field whose traces and divergences vanish.
    transverse: str = ""

    def labelled(self, factors: Sequence[Factor]) -> Labelled | None:
        """The class of a product whose curvature is all in Riemann tensors, unless it vanishes."""
        for head, indices in factors:
            data = HEADS[head]
            if data.name == self.transverse:
                names = [index.removeprefix("-") for index in indices]
                if any(names.count(name) > 1 for name in names[data.derivatives :]):
                    return None
            if data.width == 2 or data.symmetry in ("antisymmetric", "closed"):
                names = [index.removeprefix("-") for index in indices[data.derivatives :]]
                if len(set(names)) < len(names):
                    is_in_pair = data.width != 2 or names[0] == names[1] or names[2] == names[3]
                    if is_in_pair or (self.is_on_shell and data.degree):
                        return None
        found = labelled(factors)
        return found if found.sign else None

    def class_of(self, factors: Factors) -> tuple[int, Component | None]:
        """The class of any product of tensors, and the sign between the two, unless it vanishes."""
        found = self.labelled(as_riemann_traces(factors))
        return (0, None) if found is None else found[:2]


def has_ricci(heads: Iterable[str]) -> bool:
    """Whether a trace of the curvature is among some heads."""
    return any(HEADS[head].name in ("Ricci", "Scalar") for head in heads)


@lru_cache(maxsize=2**17)
def standard_key(component: Component) -> tuple[int, Key]:
    """The canonical form of a class's standard product, and the sign between the two."""
    sign, _, factors = contract_traces(standard_product(component))
    more, key = canonical(factors)
    return sign * more, key


class Space:
    """All classes that identities lead to from one, modulo those identities."""

    def __init__(self, start: Component, rules: Rules) -> None:
        self._rules = rules
        found, rows = self._search(start)
        is_beside = rules.is_beside_function
        self.classes = sorted(found, key=lambda each: preference(standard_key(each)[1], is_beside))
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
            bianchi_identities(factors, self._rules.is_cyclic),
            divergences(factors) if self._rules.by_parts else (),
        )

    def _search(
        self, start: Component
    ) -> tuple[list[Component], list[tuple[list[tuple[int, int]], int, int]]]:
        """The classes, and each relation as its entries, the class that it came from, its place."""
        classes, numbers, rows = [start], {start: 0}, []
        # A Bianchi identity is met at each of its terms, and once will do. By parts, the vector
        # that is dropped would then depend on where the search began.
        met: set[tuple[object, ...]] = set()
        for number, component in enumerate(classes):
            for place, relation in enumerate(self._relations(component)):
                is_bianchi = relation.current is None
                if is_bianchi and _own_mark(component, relation) in met:
                    continue
                # It starts with the product that it came from.
                row = {number: 1} if is_bianchi else {}
                for sign, factors in relation.terms[is_bianchi:]:
                    if found := self._rules.labelled(factors):
                        other = numbers.setdefault(found.component, len(classes))
                        if other == len(classes):
                            classes.append(found.component)
                        row[other] = row.get(other, 0) + sign * found.sign
                        if is_bianchi and not self._rules.by_parts:
                            met.add(_mark(found, relation))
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


def _mark(found: Labelled, relation: Relation) -> tuple[object, ...]:
    """A Bianchi identity as the class of one of its terms knows it: by the factor, or else by the
    pair and the block at the other end of the derivative."""
    half, wiring = found.numbers[2 * relation.factor], found.wiring
    if relation.half is None:
        return found.component, half >> 1
    block = other_blocks([head for head, _ in wiring.factors])[relation.factor][0]
    is_closed = not wiring.partners[2 * relation.factor]
    return (
        found.component,
        half & ~1 if is_closed else half,
        found.numbers[wiring.partners[block][-1]],
    )


def _own_mark(component: Component, relation: Relation) -> tuple[object, ...]:
    """The same for the class that the identity came from, whose dummies name their two blocks."""
    if relation.half is None:
        return component, relation.factor
    head, indices = relation.terms[0][1][relation.factor]
    index = indices[HEADS[head].derivatives - 1]
    block = other_blocks(component.heads)[relation.factor][0]
    if index in component.free:
        partner = component.free.index(index) - len(component.free)
    else:
        partner = sum(map(int, index.split(".")[1:3])) - block
    return component, 2 * relation.factor + relation.half, partner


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
