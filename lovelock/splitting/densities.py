"""Find Lovelock's densities and tensors in a sum, so that they can be split as deltas."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.fields import Riemann
from lovelock.algebra.heads import HEADS, are_plain
from lovelock.graphs.counting import count
from lovelock.identities.cyclic import cyclic_normal_form
from lovelock.kernel.codes import Key
from lovelock.kernel.products import free_indices_of, heads_of
from lovelock.names import alphabetical, standard_indices
from lovelock.scalars.weights import Weights, divided
from lovelock.theory.relatives import generalized_delta


class Delta(NamedTuple):
    """The generalized delta with ``order`` Riemann tensors, and its free indices, row by row."""

    order: int
    free: tuple[str, ...] = ()


def lovelock_parts(terms: Combination) -> tuple[list[tuple[Delta, Combination]], Combination]:
    """Return the deltas in a sum, each with the scalar that multiplies it, and all other terms."""
    found = []
    rest = Combination()
    for (scalars, order), group in terms.grouped(_scalars_and_degree).items():
        is_long = 2 <= order <= limits.SPLIT_ORDER and 3 * len(group.terms) >= count(order)
        if not is_long or free_indices_of(scalars):
            rest.add_sum(group)
            continue
        curvature = Combination()
        for key, weights in group.terms.items():
            curvature.add(tuple(part for part in key if part not in scalars), weights)
        curvature = cyclic_normal_form(curvature)
        for free in _arrangements(alphabetical(group.free_indices())):
            reference = _expanded(order, len(free)).renamed(standard_indices(len(free)), free)
            reference = cyclic_normal_form(reference)
            if ratio := _usual_ratio(curvature, reference):
                multiple = Combination()
                multiple.add(scalars, ratio)
                found.append((Delta(order, free), multiple))
                curvature.add_multiple(reference, ratio, -1)
        rest.add_product(curvature, Combination.of_key(scalars))
    return found, rest


def _scalars_and_degree(key: Key) -> tuple[Key, int]:
    """Return the parts of a product that are no pure curvature, and the degree of the others."""
    others = []
    degree = 0
    for part in key:
        heads = heads_of((part,))
        if are_plain(heads):
            degree += sum(HEADS[head].degree for head in heads)
        else:
            others.append(part)
    return tuple(others), degree


def _arrangements(free: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """Yield the ways to share out some free indices among the two rows of a delta."""
    if len(free) in (0, 2, 4):
        yield free
    if len(free) == 4:
        a, b, c, d = free
        yield a, c, b, d
        yield a, d, b, c


@lru_cache(maxsize=8)
def _expanded(order: int, rank: int) -> Combination:
    return Combination.of(generalized_delta({Riemann: order}, rank))


def _usual_ratio(given: Combination, reference: Combination) -> Weights | None:
    """Return the ratio of the coefficients of two sums, if it is the same for most terms."""
    ratios = Counter[frozenset[tuple[object, object]]]()
    for key, weights in reference.terms.items():
        (number,) = weights.values()
        own = given.terms.get(key, {})
        ratios[frozenset((part, divided(weight, number)) for part, weight in own.items())] += 1
    ((ratio, times),) = ratios.most_common(1)
    return dict(ratio) if 2 * times > len(reference.terms) else None  # type: ignore[arg-type]
