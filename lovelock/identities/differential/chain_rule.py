"""Integrate by parts beside a function whose argument has indices, such as G(φ, X).

Moving a derivative onto G raises the weight, and could go on for ever. So here the divergences are
used the other way, to remove the terms of the highest weight. Only vectors that are lighter than
the sum itself can do that, and those are finitely many.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import filterfalse
from typing import NamedTuple

from lovelock import limits, progress
from lovelock.algebra.canonical import factors_of
from lovelock.algebra.combination import Combination
from lovelock.algebra.derivations import gradient
from lovelock.algebra.functions import Power
from lovelock.algebra.presentation import (
    simplicity_key,
)
from lovelock.identities.differential.bases import independent_products
from lovelock.identities.differential.lightest import (
    Divergence,
    fields_of,
    heaviest_vector,
    primitives,
)
from lovelock.identities.differential.reduction import (
    Reduction,
    has_indices_inside,
    weight_of,
)
from lovelock.identities.differential.spaces import CURRENT_INDEX
from lovelock.identities.equations.system import is_marked
from lovelock.kernel.codes import Key
from lovelock.kernel.products import heads_of
from lovelock.names import flipped

_DIVERGENCE = flipped(CURRENT_INDEX)


class _Source(NamedTuple):
    """The vectors of one weight that are made of the curvature and some fields, times scalars."""

    scalars: Key
    fields: tuple[str, ...]
    weight: int


def _powers(keys: list[Key]) -> set[str]:
    return {head for key in keys for head in heads_of(key) if isinstance(head, Power)}


class _Divergences:
    """Those that can bear on one sum, in the normal form that ``reduce`` gives."""

    def __init__(self, reduction: Reduction, reduce: Callable[[Combination], Combination]) -> None:
        self._reduction, self._reduce = reduction, reduce
        self._seen: set[Key | _Source] = set()
        self.rows: list[Divergence] = []

    def search(self, keys: list[Key]) -> None:
        """Add all that lead on from some products."""
        top, powers = max(map(weight_of, keys), default=0), _powers(keys)
        for key in keys:
            # A power takes in its base, so weight alone would not keep its exponent bounded.
            is_near = weight_of(key) <= top and _powers([key]) <= powers
            if is_near and key not in self._seen and has_indices_inside(*heads_of(key)):
                self._seen.add(key)
                for source in self._sources(key):
                    if source not in self._seen:
                        self._seen.add(source)
                        keys += self._add(source)

    def _sources(self, key: Key) -> Iterator[_Source]:
        scalars, tensors = self._reduction.split(key)
        fields, weight = fields_of(tensors), weight_of(tensors)
        for factors in primitives(scalars, tensors):
            for primitive in sorted(Combination([(1, factors)]).terms, key=simplicity_key):
                derivative = gradient(Combination.of_key(primitive), _DIVERGENCE)
                gains = map(self._reduction.split, sorted(derivative.terms, key=simplicity_key))
                # The derivative falls on the vector, or else on the scalars by the chain rule.
                options = [(Counter[str](), 1)] * (primitive == scalars)
                options += [
                    (fields_of(gain), weight_of(gain)) for left, gain in gains if left == scalars
                ]
                for gained, more in options:
                    if gained <= fields and more <= weight:
                        yield _Source(
                            primitive, tuple(sorted((fields - gained).elements())), weight - more
                        )

    def _add(self, source: _Source) -> list[Key]:
        keys: list[Key] = []
        for degree in range(source.weight // 2 + 1):
            heads = sorted([*source.fields, *["Riemann"] * degree])
            for vector in independent_products(
                heads, source.weight - 2 * degree, (CURRENT_INDEX,), self._reduction
            ):
                factors = factors_of(source.scalars + vector)
                row = self._reduce(gradient(Combination([(1, factors)]), _DIVERGENCE)).values()
                self.rows.append((factors, row))
                keys += sorted(filterfalse(is_marked, row), key=simplicity_key)
                limits.at_most(len(self.rows), limits.SPAN_ELEMENTS, "the number of divergences")
                progress.advance(1)
        return keys


def vector_beside_functions(
    combination: Combination, reduction: Reduction, reduce: Callable[[Combination], Combination]
) -> Combination:
    """Return the vector whose divergence takes the heaviest terms out of a sum in normal form.

    ``reduction`` and ``reduce`` know all identities but the total derivatives.
    """
    values = combination.values()
    mine = [key for key in values if has_indices_inside(*heads_of(key)) and not is_marked(key)]
    divergences = _Divergences(reduction, reduce)
    divergences.search(sorted(mine, key=simplicity_key))
    return heaviest_vector(values, divergences.rows, reduction)
