"""Tensors as their nonzero components. Of those that a symmetry relates, one is computed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import permutations
from typing import NamedTuple

from lovelock.graphs.permutations import sign
from lovelock.scalars.functions.factored import Element, Ring

Key = tuple[int, ...]
#: Permutations of the first slots, each with its sign. Later slots stay in place.
Group = tuple[tuple[Key, int], ...]

NO_SYMMETRY: Group = (((), 1),)
SYMMETRIC: Group = (((0, 1), 1), ((1, 0), 1))
RIEMANN: Group = tuple((p, sign(p)) for p in permutations(range(4)) if p[0] ^ p[1] == 1)


class Tensor(NamedTuple):
    """All nonzero components, and some of their symmetries."""

    components: dict[Key, Element]
    group: Group = NO_SYMMETRY


def fixing(group: Group, *slots: int) -> Group:
    """The symmetries that leave some slots in place."""
    return tuple((p, s) for p, s in group if all(n >= len(p) or p[n] == n for n in slots))


def without(group: Group, *slots: int) -> Group:
    """The symmetries that are left when some slots are summed over."""
    kept = [n for n in range(len(group[0][0])) if n not in slots]
    return tuple((tuple(kept.index(p[n]) for n in kept), s) for p, s in fixing(group, *slots))


def _images(group: Group, key: Key) -> list[tuple[Key, int]]:
    return [((*(key[n] for n in p), *key[len(p) :]), s) for p, s in group]


class Sums:
    """Gathers the terms of a tensor. Ask whether a component is ``wanted`` before computing it."""

    def __init__(self, ring: Ring, group: Group = NO_SYMMETRY) -> None:
        self._ring, self._group = ring, group
        self._terms: dict[Key, list[Element]] = defaultdict(list)
        self.wanted = cache(self._is_least)

    def _is_least(self, key: Key) -> bool:
        return all((key, 1) <= image for image in _images(self._group, key))

    def add(self, key: Key, *factors: Element) -> None:
        """Add a product to a component."""
        if self.wanted(key) and all(factors):
            product = factors[0]
            for factor in factors[1:]:
                product *= factor
            self._terms[key].append(product)

    def extend(self, key: Key, terms: Iterable[Element]) -> None:
        """Add some terms to a component that is wanted."""
        self._terms[key] += terms

    def tensor(self) -> Tensor:
        """Add up, and fill in the other components."""
        components: dict[Key, Element] = {}
        while self._terms:
            key, terms = self._terms.popitem()
            if value := self._ring.total(terms):
                signed = {1: value, -1: -value}
                components |= {image: signed[s] for image, s in _images(self._group, key)}
        return Tensor(components, self._group)


def by_first(tensor: Tensor, slot: int = 0) -> dict[int, list[tuple[Key, Element]]]:
    """For each value of one index: the other indices, and the component."""
    rows = defaultdict(list)
    for key, value in tensor.components.items():
        rows[key[slot]].append(((*key[:slot], *key[slot + 1 :]), value))
    return rows
