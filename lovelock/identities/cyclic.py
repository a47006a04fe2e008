# cython: annotation_typing=True
"""The normal form under the cyclic (first Bianchi) identity.

The three pairings at a vertex add up to zero, so one of them can be dropped. The products on a
skeleton with k such vertices then span a space with 2^k *standard* products, which is taken modulo
the skeleton's automorphisms. The basis holds as many products with a digraph as are independent,
and is completed with standard ones.
"""

from array import array
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from math import prod
from typing import Any

import cython

from lovelock import limits, progress
from lovelock.algebra.canonical import canonical, factors_of
from lovelock.algebra.combination import Combination
from lovelock.algebra.heads import HEADS, PAIRINGS, are_plain
from lovelock.graphs.permutations import orbits
from lovelock.identities.skeleton import Pairings, Skeleton, pairing_of, skeleton_of
from lovelock.kernel.codes import Product
from lovelock.kernel.elimination import Echelon
from lovelock.kernel.products import heads_of
from lovelock.scalars.weights import Number

Expansion = tuple[tuple[Product, Number], ...]

_SMALL = 7  # spaces up to here are cheap to keep


@cython.final
@cython.cclass
class Space:
    """The products on one skeleton.

    Column c >= 0 is the standard product whose bits choose among the two kept pairings. The
    negative columns are the digraphs, so elimination removes them last.
    """

    _skeleton: Any
    _size: cython.int
    _kept: list[list[int]]
    #: For each point 3 * vertex + pairing: its bit in a column, or 2 if it is dropped.
    _choices: cython.int[::1]
    _echelon: Any
    _digraphs: list[Pairings]
    _components: dict[int, tuple[int, Product]]

    def __init__(self, skeleton: Skeleton) -> None:
        self._skeleton = skeleton
        self._size = size = len(skeleton.quads())
        actions = [self._action(generator) for generator in skeleton.graph().generators()]
        self._kept = _kept_pairings(size, actions)
        self._echelon = Echelon()
        self._choices = array(
            "i", [kept.index(p) if p in kept else 2 for kept in self._kept for p in range(3)]
        )
        for action in actions:
            self._relate_images(action)
        # With many free indices nearly all 3^k products have a digraph, and none is special.
        self._digraphs = skeleton.digraphs() if len(skeleton.free) <= 4 or size <= 6 else []
        for column, pairings in enumerate(self._digraphs, -len(self._digraphs)):
            self._relate(column, self._expanded(1, pairings))
        self._components = {}

    def _action(self, generator: list[int]) -> list[tuple[int, int]]:
        """Where an automorphism takes each point 3 * vertex + pairing, and with which sign."""
        quads, images = self._skeleton.quads(), []
        for vertex in quads:
            edges = self._skeleton.edges[vertex]
            for slots in PAIRINGS:
                pairing, sign = pairing_of([generator[edges[slot]] for slot in slots])
                images.append((3 * quads.index(generator[vertex]) + pairing, sign))
        return images

    def _standard(self, column: int) -> Pairings:
        return tuple([kept[column >> quad & 1] for quad, kept in enumerate(self._kept)])

    @cython.cfunc
    def _relate_images(self, action: list[Any]) -> cython.void:
        """Each standard product equals its image under an automorphism."""
        points = [action[3 * quad + p] for quad, kept in enumerate(self._kept) for p in kept]
        images: cython.int[::1] = array("i", [0, *[point for point, _ in points]])
        signs: cython.int[::1] = array("i", [0, *[sign for _, sign in points]])
        twice = [(action[image][0], sign * action[image][1]) for image, sign in action]
        is_involution: cython.bint = twice == [(point, 1) for point in range(len(action))]
        exchanged: cython.int[::1] = array("i", [0]) * (1 << self._size)
        column: cython.int
        quad: cython.int
        for column in range(1 << self._size):
            weight: cython.int = 1
            chosen: cython.int = 0
            dropped: cython.int = 0
            for quad in range(self._size):
                place: cython.int = 1 + 2 * quad + (column >> quad & 1)
                weight *= signs[place]
                chosen |= (self._choices[images[place]] & 1) << images[place] // 3
                dropped |= self._choices[images[place]] >> 1 << images[place] // 3
            # An exchange of two standard products is one relation, and not two.
            is_known: cython.bint = (
                is_involution and not dropped and exchanged[chosen] == column + 1
            )
            exchanged[column] = 0 if dropped else chosen + 1
            if not is_known and (dropped or chosen != column or weight < 0):
                self._relate(column, _sum_of_standard(weight, chosen, dropped))

    @cython.cfunc
    def _expanded(self, sign: cython.int, pairings: Pairings) -> dict[int, Any]:
        chosen: cython.int = 0
        dropped: cython.int = 0
        quad: cython.int
        for quad in range(self._size):
            choice: cython.int = self._choices[3 * quad + cython.cast(cython.int, pairings[quad])]
            chosen |= (choice & 1) << quad
            dropped |= choice >> 1 << quad
        return _sum_of_standard(sign, chosen, dropped)

    @cython.cfunc
    def _relate(self, column: int, equal: dict[int, Any]) -> cython.void:
        equal[column] = equal.get(column, 0) - 1
        self._echelon.add(equal)

    def _component(self, column: int) -> tuple[int, Product]:
        if column not in self._components:
            pairings = self._digraphs[column] if column < 0 else self._standard(column)
            sign, (component,) = canonical(self._skeleton.unplaced(pairings))
            self._components[column] = sign, component
        return self._components[column]

    def basis(self) -> Iterator[Product]:
        """The independent products."""
        for column in range(-len(self._digraphs), 1 << self._size):
            if column not in self._echelon.rules:
                yield self._component(column)[1]

    def reduced(self, sign: int, pairings: Pairings) -> Expansion:
        """A signed product in the basis."""
        vector = self._echelon.reduced(self._expanded(sign, pairings))
        signed = [(*self._component(column), value) for column, value in vector.items()]
        return tuple((component, more * value) for more, component, value in signed)


@cython.cfunc
def _sum_of_standard(sign: cython.int, chosen: cython.int, dropped: cython.int) -> dict[int, Any]:
    """A dropped pairing is minus the sum of the two that are kept."""
    part: cython.int = dropped
    while part:
        part, sign = part & part - 1, -sign
    vector = {chosen: sign}
    while part != dropped:
        part = part - dropped & dropped
        vector[chosen | part] = sign
    return vector


def _kept_pairings(size: int, actions: list[list[tuple[int, int]]]) -> list[list[int]]:
    """Drop whole orbits of pairings, so that most automorphisms only permute standard products."""
    generators = [[point for point, _ in action] for action in actions]
    found = orbits(((point,) for point in range(3 * size)), generators)
    rank = {point: (len(orbit), -orbit[0][0]) for orbit in found for (point,) in orbit}
    dropped = [min(range(3), key=lambda p: rank[3 * quad + p]) for quad in range(size)]
    return [[pairing for pairing in range(3) if pairing != drop] for drop in dropped]


_small_space = lru_cache(maxsize=8192)(Space)
_large_space = lru_cache(maxsize=16)(Space)


def space(skeleton: Skeleton) -> Space:
    """The space of a skeleton, remembered for a while."""
    return (_small_space if len(skeleton.quads()) <= _SMALL else _large_space)(skeleton)


def pairs_of_pairs(product: Product) -> int:
    """The number of Riemann and Weyl tensors in a product of pure curvature, and 0 in any other."""
    heads = heads_of((product,))
    return sum([HEADS[head].width == 2 for head in heads]) if are_plain(heads) else 0


def cyclic_expansion(component: Product) -> Expansion:
    """One connected product of pure curvature in the basis."""
    if not pairs_of_pairs(component):
        return ((component, 1),)
    skeleton, sign, pairings = skeleton_of(factors_of((component,)))
    return space(skeleton).reduced(sign, pairings)


def cyclic_normal_form(combination: Combination) -> Combination:
    """Reduce the connected products of pure curvature in each term."""
    components = {component for key in combination.terms for component in key}
    plain = [each for each in components if pairs_of_pairs(each)]
    limits.at_most(
        max(map(pairs_of_pairs, plain), default=0),
        limits.CYCLIC_FACTORS,
        "the number of Riemann and Weyl tensors in one connected product",
        "simplify using symmetries instead",
    )
    expansions: dict[Product, Expansion] = {c: ((c, 1),) for c in components}
    placed = [(skeleton_of(factors_of((c,))), c) for c in plain]
    # In sorted order each large space is built once.
    for (skeleton, sign, pairings), component in sorted(placed):
        expansions[component] = space(skeleton).reduced(sign, pairings)
        progress.advance(1)
    result = Combination()
    for key, weights in combination.terms.items():
        choices = [expansions[component] for component in key]
        size = prod(map(len, choices))
        limits.at_most(size, limits.PRODUCT_TERMS, "the size of one term's normal form")
        for choice in product(*choices):
            reduced = tuple(sorted([component for component, _ in choice]))
            result.add(reduced, weights, prod([value for _, value in choice]))
    return result
