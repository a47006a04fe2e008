"""The normal form under the cyclic (first Bianchi) identity, for products of pure curvature."""

from functools import lru_cache
from itertools import product
from math import prod

from lovelock import limits, progress
from lovelock.algebra.combination import Combination
from lovelock.algebra.heads import HEADS, are_plain
from lovelock.kernel.codes import HEAD_OF_CODE, Pairings, Product, Skeleton
from lovelock.kernel.pairings import PairingSpace, skeleton_of
from lovelock.kernel.products import head_codes
from lovelock.scalars.weights import Number

Expansion = list[tuple[Product, Number]]

_SMALL = 7  # spaces up to here are cheap to keep
_small_space = lru_cache(maxsize=8192)(PairingSpace)
_large_space = lru_cache(maxsize=16)(PairingSpace)


def quads_of(skeleton: Skeleton) -> int:
    """The number of vertices with four edges."""
    return list(map(len, skeleton.edges)).count(4)


def space(skeleton: Skeleton) -> PairingSpace:
    """The space of a skeleton, remembered for a while."""
    return (_small_space if quads_of(skeleton) <= _SMALL else _large_space)(skeleton)


@lru_cache(maxsize=4096)
def _pairs_of_pairs(codes: tuple[int, ...]) -> int:
    heads = [HEAD_OF_CODE[code] for code in codes]
    return sum(HEADS[head].width == 2 for head in heads) if are_plain(heads) else 0


def pairs_of_pairs(component: Product) -> int:
    """The number of Riemann and Weyl tensors in a product of pure curvature, and 0 in any other."""
    return _pairs_of_pairs(head_codes((component,)))


def cyclic_expansion(component: Product) -> Expansion:
    """One connected product of pure curvature in the basis."""
    if not pairs_of_pairs(component):
        return [(component, 1)]
    skeleton, sign, pairings = skeleton_of(component)
    return space(skeleton).reduced(sign, pairings)


def _expansions(components: set[Product]) -> dict[Product, Expansion]:
    """Those of the components that the identity acts on. Each large space is built once."""
    sizes = {component: pairs_of_pairs(component) for component in components}
    limits.at_most(
        max(sizes.values(), default=0),
        limits.CYCLIC_FACTORS,
        "the number of Riemann and Weyl tensors in one connected product",
        "simplify using symmetries instead",
    )
    placed: dict[Skeleton, list[tuple[Product, int, Pairings]]] = {}
    for component, size in sizes.items():
        if size:
            skeleton, sign, pairings = skeleton_of(component)
            placed.setdefault(skeleton, []).append((component, sign, pairings))
            progress.advance(1)
    expansions = {}
    for skeleton, members in placed.items():
        own_space = space(skeleton)
        for component, sign, pairings in members:
            expansions[component] = own_space.reduced(sign, pairings)
        progress.advance(len(members))
    return expansions


def cyclic_normal_form(combination: Combination) -> Combination:
    """Reduce the connected products of pure curvature in each term."""
    expansions = _expansions(set[Product]().union(*combination.terms))
    result = Combination()
    for key, weights in combination.terms.items():
        choices = [expansions.get(component, [(component, 1)]) for component in key]
        if len(choices) == 1:
            for component, value in choices[0]:
                result.add((component,), weights, value)
            continue
        size = prod(map(len, choices))
        limits.at_most(size, limits.PRODUCT_TERMS, "the size of one term's normal form")
        for choice in product(*choices):
            reduced = tuple(sorted([component for component, _ in choice]))
            result.add(reduced, weights, prod([value for _, value in choice]))
    return result
