"""Coloured digraphs, against the classes into which all permutations of the slots fall."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import pytest

from lovelock.graphs.subdivision import connected
from tests.oracles import parity

CASES = [
    ([], [0]),
    ([], [0, 0, 0, 1, 1, 2]),
    ([0], []),
    ([0], [1, 1, 2, 2]),
    ([0, 0], [1, 1]),
    ([0, 0], [1, 1, 2]),
    ([0, 1], [2, 3]),
    ([0, 0, 1], []),
    ([0, 0, 0], [1]),
]


def class_of(colours, wide, permutation, reversible):
    """The least relabelling that sorts the colours, or None if the graph is not connected."""
    size = len(colours)
    owner = [node for node in range(size) for _ in range(1 + (node < wide))]
    arcs = [(owner[slot], owner[image]) for slot, image in enumerate(permutation)]
    reached = {0}
    for _ in colours:
        reached |= {head for tail, head in arcs if tail in reached}
    if len(reached) < size:
        return None
    places = [[n for n, other in enumerate(sorted(colours)) if other == c] for c in colours]
    return min(
        tuple(sorted((new[tail], new[head])[::way] for tail, head in arcs))
        for new in itertools.product(*places)
        if len(set(new)) == size
        for way in (1, -1)[: 1 + reversible]
    )


@pytest.mark.parametrize("reversible", [False, True])
@pytest.mark.parametrize(("wide", "narrow"), CASES)
def test_each_class_comes_once_with_the_weight_of_its_permutations(wide, narrow, reversible):
    colours, expected = wide + narrow, Counter()
    share = Fraction(1, math.prod(map(math.factorial, Counter(colours).values())))
    for permutation in itertools.permutations(range(len(colours) + len(wide))):
        expected[class_of(colours, len(wide), permutation, reversible)] += share
    del expected[None]
    graphs = list(connected(wide, narrow, reversible))
    found = {
        class_of(each.colours, len(wide), each.permutation, reversible): each.weight
        * parity(each.permutation)
        for each in graphs
    }
    assert len(graphs) == len(found) and found == expected
