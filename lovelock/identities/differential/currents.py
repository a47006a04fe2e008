"""The total derivatives that the equations hide: those of currents that are nearly conserved.

With □φ = m²φ, the divergence of φ∇φ has no leading term, so integrating by parts never meets it.
Yet it says that (∇φ)² + m²φ² is a total derivative. Such currents are linear or quadratic in the
tensors, and are looked for among the vectors of low weight.
"""

from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement

from lovelock import progress
from lovelock.algebra.combination import Combination
from lovelock.algebra.heads import HEADS
from lovelock.algebra.presentation import printed_factors, simplicity_key
from lovelock.identities.differential.bases import independent_products
from lovelock.identities.differential.lightest import (
    Divergence,
    divergence,
    heaviest_vector,
    primitives,
)
from lovelock.identities.differential.reduction import Reduction, has_indices_inside, weight_of
from lovelock.identities.differential.spaces import CURRENT_INDEX
from lovelock.identities.equations.system import is_marked
from lovelock.kernel.codes import Key
from lovelock.kernel.products import heads_of

_HEAVIEST_CURRENT = 2


class Currents:
    """The divergences of light vectors, in the normal form by parts that ``reduce`` gives."""

    def __init__(self, reduction: Reduction, reduce: Callable[[Combination], Combination]) -> None:
        self._reduction = reduction
        self._reduce = reduce
        self._vectors: dict[tuple[str, ...], list[Key]] = {}
        self._rows: dict[tuple[Key, tuple[str, ...]], list[Divergence]] = {}

    def vector_for(self, terms: Combination) -> Combination:
        """Return the vector whose divergence takes the heaviest terms out of a normal form."""
        values = {key: value for key, value in terms.values().items() if not is_marked(key)}
        epsilons = tuple(head for head in terms.heads() if HEADS[head].fixes_dimension)
        multipliers: set[Key] = {()}
        for head in self._reduction.on.tensors:
            if not HEADS[head].rank:
                multipliers.update(Combination([(1, ((head, ()),))]).terms)
        for key in values:
            scalars, tensors = self._reduction.split(key)
            is_light = weight_of(tensors) <= _HEAVIEST_CURRENT + 2
            if is_light and not has_indices_inside(*heads_of(scalars)):
                for factors in primitives(scalars, tensors):
                    multipliers.update(Combination([(1, factors)]).terms)
        rows = [
            row
            for scalars in sorted(multipliers, key=simplicity_key)
            for row in self._divergences(scalars, epsilons)
        ]
        return heaviest_vector(values, rows, self._reduction)

    def _divergences(self, scalars: Key, epsilons: tuple[str, ...]) -> list[Divergence]:
        if epsilons not in self._vectors:
            self._vectors[epsilons] = list(self._light_vectors(epsilons))
        if (scalars, epsilons) not in self._rows:
            rows = []
            for vector in self._vectors[epsilons]:
                _, factors = printed_factors(tuple(sorted(scalars + vector)))
                row = self._reduce(divergence(Combination([(1, factors)]))).values()
                if not all(map(is_marked, row)):
                    rows.append((factors, row))
                progress.advance(1)
            self._rows[scalars, epsilons] = rows
        return self._rows[scalars, epsilons]

    def _light_vectors(self, epsilons: tuple[str, ...]) -> Iterator[Key]:
        plain = self._reduction.without_by_parts()
        tensors = sorted({"Riemann", *plain.on.tensors})
        for size in (1, 2):
            for chosen in combinations_with_replacement(tensors, size):
                for heads in {chosen: None, (*chosen, *epsilons): None}:
                    for derivatives in range(_HEAVIEST_CURRENT + 1 - 2 * heads.count("Riemann")):
                        free = (CURRENT_INDEX,)
                        yield from independent_products(sorted(heads), derivatives, free, plain)
