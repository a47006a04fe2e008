"""Integrate by parts beside a function whose argument has indices, such as G(φ, X).

Moving a derivative onto G raises the weight, and could go on for ever. So here the divergences are
used the other way, to remove the terms of the highest weight. Only vectors that are lighter than
the sum itself can do that, and those are finitely many.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

from sympy.polys.matrices import DomainMatrix

from lovelock import limits, progress
from lovelock.algebra.canonical import factors_of
from lovelock.algebra.combination import Combination
from lovelock.algebra.composite import Composite
from lovelock.algebra.derivations import gradient
from lovelock.algebra.functions import Power, Unknown
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factors
from lovelock.algebra.presentation import (
    printed_factors,
    printed_key,
    simplicity_key,
)
from lovelock.identities.differential.bases import independent_products
from lovelock.identities.differential.preference import preference
from lovelock.identities.differential.reduction import (
    Reduction,
    has_indices_inside,
    inner_factors,
    weight_of,
)
from lovelock.identities.differential.spaces import CURRENT_INDEX
from lovelock.kernel.codes import Key
from lovelock.kernel.products import heads_of
from lovelock.names import flipped
from lovelock.scalars.coefficients import Coefficient, normal, sympy_value
from lovelock.scalars.weights import weights_of

_DIVERGENCE = flipped(CURRENT_INDEX)


class _Source(NamedTuple):
    """The vectors of one weight that are made of the curvature and some fields, times scalars."""

    scalars: Key
    fields: tuple[str, ...]
    weight: int


def _fields(tensors: Key) -> Counter[str]:
    heads = (HEADS[head] for head in heads_of(tensors))
    return Counter(head.with_derivatives(0) for head in heads if not head.degree)


def _powers(keys: list[Key]) -> set[str]:
    return {head for key in keys for head in heads_of(key) if isinstance(head, Power)}


def _primitives(scalars: Key, tensors: Key) -> Iterator[Factors]:
    """Products of scalars whose derivative may hold these scalars."""
    _, factors = printed_factors(scalars)
    yield factors
    # Beside a function of φ, a further φ would only lead to further derivatives of that function.
    inner = {head for head, _ in inner_factors(heads_of(scalars))}
    bare = (
        field for field in sorted(_fields(tensors)) if not HEADS[field].rank and field not in inner
    )
    yield from ((*factors, (field, ())) for field in bare)
    for place, (head, _) in enumerate(factors):
        lower: list[Composite] = []
        if isinstance(head, Unknown):
            orders = (head.by[:n] + head.by[n + 1 :] for n in range(len(head.by)))
            lower = [Unknown.of(head.name, by, head.arguments) for by in orders]
        elif isinstance(head, Power) and head.exponent != -1:
            lower = [Power.of(head.arguments[0], normal(head.exponent + 1))]
        yield from ((*factors[:place], (each, ()), *factors[place + 1 :]) for each in lower)


class _Divergences:
    """Those that can bear on one sum, in the normal form that ``reduce`` gives."""

    def __init__(self, reduction: Reduction, reduce: Callable[[Combination], Combination]) -> None:
        self._reduction, self._reduce = reduction, reduce
        self._seen: set[Key | _Source] = set()
        self.rows: list[tuple[Factors, dict[Key, Coefficient]]] = []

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
        fields, weight = _fields(tensors), weight_of(tensors)
        for factors in _primitives(scalars, tensors):
            for primitive in sorted(Combination([(1, factors)]).terms, key=simplicity_key):
                derivative = gradient(Combination.of_key(primitive), _DIVERGENCE)
                gains = map(self._reduction.split, sorted(derivative.terms, key=simplicity_key))
                # The derivative falls on the vector, or else on the scalars by the chain rule.
                options = [(Counter[str](), 1)] * (primitive == scalars)
                options += [
                    (_fields(gain), weight_of(gain)) for left, gain in gains if left == scalars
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
                keys += sorted(row, key=simplicity_key)
                limits.at_most(len(self.rows), limits.SPAN_ELEMENTS, "the number of divergences")
                progress.advance(1)
        return keys


def lightest_form(
    combination: Combination,
    reduction: Reduction,
    reduce: Callable[[Combination], Combination],
    current: Combination,
) -> Combination:
    """A sum in normal form, less the divergence that removes its heaviest terms.

    ``reduction`` and ``reduce`` know all other identities. ``current`` gets the vector.
    """
    values = combination.values()
    mine = [key for key in values if has_indices_inside(*heads_of(key))]
    divergences = _Divergences(reduction, reduce)
    divergences.search(sorted(mine, key=simplicity_key))
    rows = divergences.rows

    def dislike(key: Key) -> tuple[object, ...]:
        scalars, tensors = reduction.split(key)
        is_mine = has_indices_inside(*heads_of(key))
        return (
            is_mine,
            weight_of(tensors),
            -len(heads_of(tensors)),
            preference(tensors),
            printed_key(scalars),
        )

    keys = sorted({key for _, row in rows for key in row}, key=dislike, reverse=True)
    columns = {key: column for column, key in enumerate(keys)}
    entries = {
        number: {columns[key]: sympy_value(value) for key, value in row.items()}
        | {len(keys) + number: sympy_value(1)}
        for number, (_, row) in enumerate(rows)
    }
    matrix = DomainMatrix.from_dict_sympy(len(rows), len(keys) + len(rows), entries)
    reduced, pivots = matrix.to_field().rref()
    result = combination.added_up()
    solved = reduced.to_dod()
    for number, pivot in enumerate(pivots):
        if pivot < len(keys) and keys[pivot] in values:
            for column, entry in solved[number].items():
                scale = normal(values[keys[pivot]] * reduced.domain.to_sympy(entry))
                if column < len(keys):
                    result.add(keys[column], weights_of(scale), -1)
                else:
                    current.add_factors(rows[column - len(keys)][0], weights_of(scale))
    return result.added_up()
