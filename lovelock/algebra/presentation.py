"""Sort canonical forms and write them out as factors, the way the literature would.

A canonical form of the kernel depends on the codes of one run. So all that reaches a user is first
put in nauty's order, which does not.
"""

from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from lovelock.algebra.canonical import factors_of
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor, Factors, Head
from lovelock.graphs.permutations import sorting_sign
from lovelock.kernel.codes import Component, Key, Product
from lovelock.kernel.nauty_order import in_nauty_order
from lovelock.kernel.products import dummies_in, named_factors, walk
from lovelock.names import alphabetical, fresh_names, name_of


class Printed(NamedTuple):
    """A connected product in nauty's order, and the sign between that and its canonical form."""

    component: Component
    sign: int
    product: Product


@lru_cache(maxsize=2**15)
def printed(product: Product) -> Printed:
    """The form in which a connected product is sorted and printed."""
    return Printed(*in_nauty_order(product))


def printed_key(key: Key) -> tuple[Component, ...]:
    """A sort key that is the same on every run."""
    return tuple(sorted([printed(product).component for product in key]))


def printed_sign(key: Key) -> int:
    """The sign between a canonical form and the product that :func:`printed_key` describes."""
    sign = 1
    for product in key:
        sign *= printed(product).sign
    return sign


def printed_factors(key: Key) -> tuple[int, Factors]:
    """Like :func:`factors_of`, but in the same order on every run, and so with a sign."""
    return printed_sign(key), factors_of(tuple(part.product for part in sorted(map(printed, key))))


@lru_cache(maxsize=4096)
def _size_of(heads: tuple[str, ...]) -> tuple[int, int]:
    """The degree and the number of slots."""
    data = [HEADS[head] for head in heads]
    return sum(head.degree for head in data), sum(head.rank + head.derivatives for head in data)


def simplicity_key(key: Key) -> tuple[object, ...]:
    """A sort key: low degree, few indices and many scalars first; digraphs before the rest."""
    components = printed_key(key)
    heads: tuple[str, ...] = ()
    without_digraph = 0
    for component in components:
        heads += component.heads
        without_digraph += not component.oriented
    return *_size_of(heads), -heads.count("Scalar"), without_digraph, -len(key), components


@lru_cache(maxsize=4096)
def _dummies(free: tuple[str, ...], first: int, number: int) -> list[tuple[str, str]]:
    names = islice(fresh_names(set(map(name_of, free))), first, first + number)
    return [(name, "-" + name) for name in names]


def readable_factors(key: Key) -> tuple[int, Factors]:
    """Readable factors for a canonical form, and the sign between the two."""
    parts = [printed(product) for product in key]
    free = parts[0].component.free if parts else ()
    if len(parts) > 1:
        free = alphabetical(index for part in parts for index in part.component.free)
        parts.sort(key=lambda part: _place(part.component, free))
    sign = 1
    factors: list[Factor] = []
    used = 0
    for component, own_sign, product in parts:
        # Follow the indices from the first factor on, then bring Ricci tensors to the front.
        order = sorted(walk(product), key=_orders(component.heads).__getitem__)
        dummies = _dummies(free, used, dummies_in(product))
        used += len(dummies)
        sign *= own_sign
        for head, written in named_factors(product, order, component.oriented, dummies):
            sorting, indices = sorted_blocks(HEADS[head], written)
            sign *= sorting
            factors.append((head, indices))
    return sign, tuple(factors)


@lru_cache(maxsize=4096)
def _orders(heads: tuple[str, ...]) -> list[int]:
    return [HEADS[head].order for head in heads]


def _place(component: Component, free: tuple[str, ...]) -> tuple[object, ...]:
    """Metrics, then scalars from small to large, then the parts with free indices."""
    kind = 0 if component.heads == ("Metric",) else 2 if component.free else 1
    first = [free.index(index) for index in component.free[:1]]
    return kind, first, len(component.heads), _orders(component.heads), component


@lru_cache(maxsize=2**15)
def sorted_blocks(head: Head, indices: tuple[str, ...]) -> tuple[int, tuple[str, ...]]:
    """Put each block in alphabetical order, but keep the two indices of a □ together."""
    start = head.derivatives
    sign = 1
    slots = list(indices)
    halves = [(start, start + 2, False), (start + 2, start + 4, False)] if head.width == 2 else []
    for first, stop, is_symmetric in (*head.blocks, *halves):
        if stop - first < 2:
            continue
        ordered = list(alphabetical(slots[first:stop]))
        if not is_symmetric:
            sign *= sorting_sign([ordered.index(index) for index in slots[first:stop]])
        elif first and name_of(ordered[-1]) == name_of(slots[first - 1]) and stop == start:
            ordered.reverse()
        slots[first:stop] = ordered
    return sign, tuple(slots)
