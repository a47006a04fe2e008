"""List the connected digraphs whose coloured nodes have two arcs in and out, or one.

The *wide* nodes form a 2-regular digraph, the skeleton, and the *narrow* ones subdivide its arcs.
So a graph is a skeleton with a colour on each node and a word of colours on each arc, up to the
skeleton's automorphisms. Without wide nodes it is a necklace.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement, pairwise
from operator import itemgetter
from typing import Any, NamedTuple

from lovelock.graphs import permutations
from lovelock.graphs.digraph import Digraph
from lovelock.graphs.permutations import Points
from lovelock.graphs.pieces import pieces


class Subdivided(NamedTuple):
    """A graph, with the wide nodes first, and the slots numbered node by node.

    An arc joins lower slot i to upper slot ``permutation[i]``. ``weight`` is the sign of that
    permutation times 4^q/(2^m |A|), for q wide nodes, m double arcs and the automorphisms A.
    """

    weight: Fraction
    colours: Points
    permutation: list[int]


def connected(
    wide: Sequence[int], narrow: Sequence[int], reversible: bool = False
) -> Iterator[Subdivided]:
    """One graph of each class whose nodes have these colours, which are sorted.

    If ``reversible``, a graph also stands for its converse, and has the weight of both.
    """
    words = list(_arrangements(tuple(narrow)))
    if not wide:
        yield from _necklaces(words, reversible)
        return
    size, arcs = len(wide), 2 * len(wide)
    cuts = combinations_with_replacement(range(len(narrow) + 1), arcs - 1)
    splits = [list(pairwise((0, *each, len(narrow)))) for each in cuts]
    marks = [
        (*colours, *(word[start:stop] for start, stop in split))
        for colours in _arrangements(tuple(wide))
        for word in words
        for split in splits
    ]
    for skeleton in _skeletons(size, reversible):
        scale = permutations.sign(skeleton.targets) * (-1) ** len(narrow) * 4**size
        for mark in marks:
            if ties := skeleton.ties(mark):
                weight = _fraction(scale * (1 + reversible), ties)
                yield Subdivided(weight, *_wired(mark[:size], mark[size:], skeleton.targets))


_fraction = lru_cache(maxsize=1024)(Fraction)


def _arrangements(colours: Points) -> Iterator[Points]:
    """The distinct orders of sorted colours."""
    if not colours:
        yield ()
    for first in dict.fromkeys(colours):
        place = colours.index(first)
        for rest in _arrangements(colours[:place] + colours[place + 1 :]):
            yield first, *rest


def _necklaces(words: list[Points], reversible: bool) -> Iterator[Subdivided]:
    for word in words:
        size, ways = len(word), (word, word[::-1])[: 1 + reversible]
        images = [way[turn:] + way[:turn] for way in ways for turn in range(size)]
        if word == min(images):
            weight = Fraction((-1) ** (size - 1) * len(ways), images.count(word))
            yield Subdivided(weight, word, [*range(1, size), 0])


def _wired(wide: Any, words: Sequence[Any], targets: Points) -> tuple[Points, list[int]]:
    permutation = list(targets)
    for arc, word in enumerate(words):
        if word:
            first = len(permutation)
            permutation += (*range(first + 1, first + len(word)), targets[arc])
            permutation[arc] = first
    return sum(words, wide), permutation


class _Skeleton(NamedTuple):
    """The upper slot of each arc, and the symmetries as moves of the nodes and then the arcs."""

    targets: Points
    moves: list[Any]  # without the identity
    reversals: list[Any]  # the isomorphisms with its converse

    def ties(self, mark: tuple[Any, ...]) -> int:
        """The number of symmetries that keep a mark, or 0 if one of them makes it less."""
        images = [move(mark) for move in self.moves]
        if self.reversals:
            size = len(self.targets) // 2
            backwards = (*mark[:size], *[word[::-1] for word in mark[size:]])
            images += [move(backwards) for move in self.reversals]
        return 0 if images and min(images) < mark else 1 + images.count(mark)


@lru_cache(maxsize=16)
def _skeletons(size: int, reversible: bool) -> list[_Skeleton]:
    found, converses = [], set[Digraph]()
    for piece in pieces(size, connected=True):
        for digraph in piece.table().digraphs():
            if reversible and digraph in converses:
                continue
            group, reversals = _group(digraph), []
            if reversible and (converse := digraph.converse()) != digraph:
                converses.add(converse)
            elif reversible:
                orders = (each._analysis().canonical_order() for each in (converse, digraph))
                image = [new for _, new in sorted(zip(*orders, strict=True))]
                turn = _with_arcs(digraph, image, -1)
                reversals = [itemgetter(*[turn[place] for place in move]) for move in group]
            by_head = sorted(range(2 * size), key=[head for _, head in digraph.arcs].__getitem__)
            moves = [itemgetter(*move) for move in group[1:]]
            found.append(_Skeleton(tuple(permutations.inverse(by_head)), moves, reversals))
    return found


def _group(digraph: Digraph) -> list[Points]:
    """The automorphisms, with every exchange of parallel arcs. The identity comes first."""
    size, arcs = digraph.nodes, digraph.arcs
    generators = [_with_arcs(digraph, image) for image in digraph._generators()]
    for arc in range(0, 2 * size, 2):
        if arcs[arc] == arcs[arc + 1]:
            place = size + arc
            generators.append([*range(place), place + 1, place, *range(place + 2, 3 * size)])
    return permutations.orbit(tuple(range(3 * size)), generators)


def _with_arcs(digraph: Digraph, image: Sequence[int], direction: int = 1) -> list[int]:
    """A permutation of the nodes, followed by the one that it makes of the arcs."""
    arcs = digraph.arcs
    moved = [
        arcs.index((image[tail], image[head])[::direction]) + arc - arcs.index((tail, head))
        for arc, (tail, head) in enumerate(arcs)
    ]
    return [*image, *(digraph.nodes + arc for arc in moved)]
