"""A generalized delta contracted with any tensors, one term for each coloured digraph.

The sum over permutations, divided by the factorial of the number of nodes of each colour, is the
exponential of the sum over connected graphs. So only those are listed, and their products follow.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations_with_replacement, islice, product
from math import factorial, prod

from lovelock import limits
from lovelock.algebra.factors import index_names, renamed
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor, Factors, Terms
from lovelock.graphs import subdivision
from lovelock.names import fresh_names, name_of
from lovelock.progress import advance
from lovelock.scalars.coefficients import Rational, normal
from lovelock.theory.nodes import Contraction, Node

Counts = tuple[int, ...]  # of the nodes of each colour
_Product = tuple[Rational, Factors, int]  # with the number of its dummies


def expected_terms(contraction: Contraction) -> int:
    """The number of graphs, if none had a symmetry. The true number is of that order."""
    nodes = contraction.nodes.items()
    pairs = sum(node.width * number for node, number in nodes)
    limits.at_most(pairs, limits.DELTA_PAIRS, "the number of pairs of indices on a delta")
    orders = (factorial(number) * node.width ** (2 * number) for node, number in nodes)
    return max(1, factorial(pairs) // prod(orders))


def _terms(contraction: Contraction) -> Terms:
    scale, spectators, nodes = contraction
    if scale == 0:
        return []
    taken = {name_of(index) for node in nodes for index in (node.source, node.sink)}
    taken.update(index_names([*spectators, *(f for node in nodes for f in node.factors)]))
    labelings = prod(map(factorial, nodes.values()))
    scaled = cache(lambda weight: normal(scale * normal(weight * labelings)))
    graphs = _Expansion(list(nodes), taken, tuple(nodes.values())).products()
    return [(scaled(w), tuple(sorted(spectators + each, key=_rank))) for w, each, _ in graphs]


@lru_cache(maxsize=65536)
def _rank(factor: Factor) -> tuple[int, tuple[str, ...]]:
    """Deltas and scalars go to the front, and the other factors keep their order."""
    head, indices = factor
    return min(HEADS[head].order, HEADS["Ricci"].order), indices * (head == "Metric")


def expanded(contractions: Sequence[Contraction], are_distinct: bool = False) -> tuple[Terms, bool]:
    """The terms of a sum of contractions, and whether they are collected already.

    ``are_distinct`` says that no two contractions share a term.
    """
    is_collected = (are_distinct or len(contractions) == 1) and all(
        each.has_distinct_terms for each in contractions
    )
    limit = limits.DELTA_GRAPHS if is_collected else limits.TERMS
    limits.at_most(sum(map(expected_terms, contractions)), limit, "the expected number of graphs")
    return [term for each in contractions for term in _terms(each)], is_collected


class _Expansion:
    def __init__(self, kinds: Sequence[Node], taken: Collection[str], counts: Counts) -> None:
        self._kinds, self._counts = kinds, counts
        most = sum((kind.width + kind.dummies) * n for kind, n in zip(kinds, counts, strict=True))
        self._names = list(islice(fresh_names(taken), most))
        self._connected = cache(self._list_connected)
        self._written = cache(self._write_node)
        self._shifted = cache(self._shift)

    def products(self) -> Iterator[_Product]:
        """All graphs. Small components are written first."""
        parts = [each for each in product(*(range(n + 1) for n in self._counts)) if any(each)]
        parts.sort(key=lambda counts: (self._has_free(counts), self._pairs(counts)))
        for partition in _partitions(self._counts, parts):
            choices = [self._multisets(part, copies) for part, copies in partition]
            for chosen in product(*choices):
                yield self._joined(chosen)

    def _pairs(self, counts: Counts) -> int:
        return sum(kind.width * n for kind, n in zip(self._kinds, counts, strict=True))

    def _has_free(self, counts: Counts) -> bool:
        return any(kind.free for kind, n in zip(self._kinds, counts, strict=True) if n)

    def _multisets(self, counts: Counts, copies: int) -> list[_Product]:
        graphs = self._connected(counts)
        if copies == 1:
            return graphs
        found: list[_Product] = []
        for chosen in combinations_with_replacement(range(len(graphs)), copies):
            weight, factors, dummies = self._joined([graphs[number] for number in chosen])
            exchanges = prod(map(factorial, Counter(chosen).values()))
            found.append((Fraction(weight, exchanges), factors, dummies))
        return found

    def _joined(self, products: Sequence[_Product]) -> _Product:
        weight, factors, dummies = products[0] if products else (1, (), 0)
        for more, others, number in products[1:]:
            factors += tuple([self._shifted(factor, dummies) for factor in others])
            weight, dummies = weight * more, dummies + number
        return weight, factors, dummies

    def _shift(self, factor: Factor, steps: int) -> Factor:
        return renamed([factor], dict(zip(self._names, self._names[steps:], strict=False)))[0]

    def _list_connected(self, counts: Counts) -> list[_Product]:
        kinds = self._kinds
        colours = [colour for colour, number in enumerate(counts) for _ in range(number)]
        wide, narrow = ([c for c in colours if kinds[c].width == width] for width in (2, 1))
        # A polynomial keeps a digraph of pure curvature apart from its converse.
        reversible = all(kinds[c].is_symmetric for c in colours) and not all(
            kinds[c].is_curvature for c in colours
        )
        found = []
        for graph in subdivision.connected(wide, narrow, reversible):
            sign, factors, dummies = self._write(graph)
            if sign:
                found.append((normal(sign * graph.weight), factors, dummies))
            advance(1)
        return found

    def _write(self, graph: subdivision.Subdivided) -> tuple[int, Factors, int]:
        """Name each arc where it ends, and fill the slots of each node."""
        kinds = [self._kinds[colour] for colour in graph.colours]
        owners = [node for node, kind in enumerate(kinds) for _ in range(kind.width)]
        upper, lower = [""] * len(owners), [""] * len(owners)
        factors: list[Factor] = []
        dummies = 0
        for start, end in sorted(enumerate(graph.permutation), key=lambda arc: arc[1]):
            tail, head = kinds[owners[start]], kinds[owners[end]]
            if tail.source and head.sink:
                factors.append(("Metric", (tail.source, head.sink)))
            elif tail.source or head.sink:
                upper[end] = lower[start] = tail.source or head.sink
            else:
                # The loops of curvature become traces, and need no letter.
                is_traced = (
                    owners[start] == owners[end] and tail.is_curvature and len(tail.factors) == 1
                )
                upper[end] = str(end) if is_traced else self._names[dummies]
                lower[start] = "-" + upper[end]
                dummies += not is_traced
        sign, slot = 1, 0
        for colour, kind in zip(graph.colours, kinds, strict=True):
            stop = slot + kind.width
            first = dummies if kind.dummies else 0
            more, written = self._written(colour, first, *upper[slot:stop], *lower[slot:stop])
            factors += written
            sign, slot, dummies = sign * more, stop, dummies + kind.dummies
        return sign, tuple(factors), dummies

    def _write_node(self, colour: int, first: int, *indices: str) -> tuple[int, Factors]:
        return self._kinds[colour].written(indices, self._names[first:])


def _partitions(total: Counts, parts: Sequence[Counts]) -> Iterator[list[tuple[Counts, int]]]:
    """The ways to add up some of the parts, in their order and each with its copies."""
    if not any(total):
        yield []
        return
    fitting = [part for part in parts if all(n <= m for n, m in zip(part, total, strict=True))]
    for place, part in enumerate(fitting):
        most = min(m // n for n, m in zip(part, total, strict=True) if n)
        for copies in range(most, 0, -1):
            left = tuple(m - copies * n for n, m in zip(part, total, strict=True))
            for rest in _partitions(left, fitting[place + 1 :]):
                yield [(part, copies), *rest]
