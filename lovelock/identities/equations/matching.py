"""Find a term of an equation among the factors of a product, perhaps under more derivatives."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor, Factors, Head
from lovelock.names import name_of

#: The orders of four slots that the symmetries of Riemann's tensor allow.
_RIEMANN_ORDERS = (
    (0, 1, 2, 3),
    (1, 0, 2, 3),
    (0, 1, 3, 2),
    (1, 0, 3, 2),
    (2, 3, 0, 1),
    (3, 2, 0, 1),
    (2, 3, 1, 0),
    (3, 2, 1, 0),
)


class Match(NamedTuple):
    """One place where a product holds a term, up to a sign and the order of derivatives."""

    #: The factors that the term does not cover.
    others: Factors
    #: For the name of each index of the term, the index that the product has there.
    indices: dict[str, str]
    #: The derivatives that the covered factors have beyond those of the term.
    further: tuple[str, ...]


def matches(term: Factors, product: Factors) -> Iterator[Match]:
    """Yield each place where a product holds a term."""
    return _extended(term, Match(product, {}, ()))


def _extended(term: Factors, start: Match) -> Iterator[Match]:
    if not term:
        yield start
        return
    wanted_head, wanted_indices = term[0]
    for place, factor in enumerate(start.others):
        others = start.others[:place] + start.others[place + 1 :]
        for covered, further in _coverings(HEADS[wanted_head], factor):
            indices = _joined(start.indices, wanted_indices, covered)
            if indices is not None:
                yield from _extended(term[1:], Match(others, indices, start.further + further))


def _coverings(wanted: Head, factor: Factor) -> Iterator[tuple[tuple[str, ...], tuple[str, ...]]]:
    """Yield the indices of a factor for the slots of ``wanted``, and the derivatives left over."""
    head = HEADS[factor[0]]
    if head.arguments or head.code - head.derivatives != wanted.code - wanted.derivatives:
        return
    derivatives = factor[1][: head.derivatives]
    own = factor[1][head.derivatives :]
    for inner in permutations(derivatives, wanted.derivatives):
        further = tuple(index for index in derivatives if index not in inner)
        for order in _slot_orders(head):
            yield (*inner, *(own[slot] for slot in order)), further


def _slot_orders(head: Head) -> Iterator[tuple[int, ...]]:
    if head.symmetry == "riemann":
        return iter(_RIEMANN_ORDERS)
    if head.symmetry == "none":
        return iter([tuple(range(head.rank))])
    return permutations(range(head.rank))


def _joined(
    known: dict[str, str], wanted: tuple[str, ...], covered: tuple[str, ...]
) -> dict[str, str] | None:
    """Return all indices so far, or ``None`` if the product lacks a contraction of the term."""
    indices = dict(known)
    for index, found in zip(wanted, covered, strict=True):
        earlier = indices.setdefault(name_of(index), found)
        if name_of(earlier) != name_of(found):
            return None
    return indices
