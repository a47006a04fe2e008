# cython: annotation_typing=False, infer_types=True
"""What a packed product holds, and its factors with names for the indices."""

from collections.abc import Sequence
from typing import Any

from cython.cimports.lovelock.kernel import bits
from cython.cimports.lovelock.kernel.wiring import Wiring

from lovelock.kernel.codes import HEAD_OF_CODE, INDEX_OF_CODE, Key, Product


def head_codes(key: Key) -> tuple[int, ...]:
    """The code of each factor's head."""
    codes = []
    for product in key:
        for factor in range(bits.size_in(product)):
            codes.append(bits.heads_in(product)[factor])
    return tuple(codes)


def heads_of(key: Key) -> list[Any]:
    """The head of each factor."""
    return [HEAD_OF_CODE[code] for code in head_codes(key)]


def free_indices_of(key: Key) -> frozenset[str]:
    """The free indices."""
    free = []
    for product in key:
        partners = bits.partners_in(product)
        for slot in range(bits.slots_in(product)):
            if partners[slot] < 0:
                free.append(INDEX_OF_CODE[partners[slot]])
    return frozenset(free)


def has_slots(product: Product) -> bool:
    """Whether a product has indices, be they free or contracted."""
    return bits.slots_in(product) > 0


def dummies_in(product: Product) -> int:
    """The number of contracted pairs."""
    partners = bits.partners_in(product)
    pairs = 0
    for slot in range(bits.slots_in(product)):
        pairs += partners[slot] > slot
    return pairs


def derivative_contractions(key: Key) -> tuple[int, int]:
    """How many derivatives are contracted with their own tensor, and how many with each other."""
    divergences = 0
    in_boxes = 0
    for product in key:
        heads = bits.heads_in(product)
        partners = bits.partners_in(product)
        start = 0
        for factor in range(bits.size_in(product)):
            own = start + bits.derivatives_of(heads[factor])
            end = own + bits.rank_of(heads[factor])
            for slot in range(start, own):
                in_boxes += start <= partners[slot] < own
                divergences += own <= partners[slot] < end
            start = end
    return divergences, in_boxes


def walk(product: Product) -> list[int]:
    """The factors of a connected product, as a walk from the first one reaches them.

    The walk follows each path to its end. It leaves a factor by its second half, then by its first,
    and then by its other slots.
    """
    wiring = Wiring()
    wiring.load(product, False)
    is_reached = wiring.scratch
    for factor in range(wiring.size):
        is_reached[factor] = False
    order = []
    pending = [0]
    while pending:
        factor = bits.as_int(pending.pop())
        if is_reached[factor]:
            continue
        is_reached[factor] = True
        order.append(factor)
        for turn in (2, 0, 1):
            for slot in reversed(range(wiring.starts[factor], wiring.starts[factor + 1])):
                if min(wiring.roles[slot], 2) == turn and wiring.partners[slot] >= 0:
                    pending.append(wiring.owners[wiring.partners[slot]])
    return order


def named_factors(
    product: Product,
    order: Sequence[int],
    is_digraph: bool,
    dummies: list[tuple[str, str]],
) -> list[Any]:
    """The factors in some order, with the upper and lower indices of ``dummies``.

    In a digraph the first halves are up, and take the names in turn. Otherwise a dummy is down
    where it first stands, and takes its name there.
    """
    wiring = Wiring()
    wiring.load(product, False)
    indices: list[Any] = [None] * wiring.slots
    used = 0
    for each in order:
        factor = bits.as_int(each)
        for slot in range(wiring.starts[factor], wiring.starts[factor + 1]):
            far = wiring.partners[slot]
            if far < 0:
                indices[slot] = INDEX_OF_CODE[far]
            elif is_digraph and wiring.roles[slot] == 0:
                indices[slot], indices[far] = dummies[used]
                used += 1
            elif not is_digraph and indices[slot] is None:
                indices[far], indices[slot] = dummies[used]
                used += 1
    factors = []
    for each in order:
        factor = bits.as_int(each)
        own = indices[wiring.starts[factor] : wiring.starts[factor + 1]]
        factors.append((HEAD_OF_CODE[wiring.heads[factor]], tuple(own)))
    return factors
