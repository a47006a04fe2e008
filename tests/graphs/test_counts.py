"""Listing and counting, against published numbers, node insertion and each other."""

import itertools
import math
from collections import Counter

import pytest
from sympy.functions.combinatorial.numbers import nT, stirling

from lovelock import LimitError, LovelockError, count, digraphs
from tests import oracles, reference


def test_counts_match_the_sequences():
    assert [count(n) for n in range(21)] == reference.DIGRAPHS
    assert [count(n, labeled=True) for n in range(11)] == reference.LABELED
    assert [count(n, connected=True) for n in range(1, 13)] == reference.CONNECTED
    for (loops, multiarcs), (first, values) in reference.FILTERED.items():
        for n, expected in enumerate(values, first):
            assert count(n, loops=loops, multiarcs=multiarcs) == expected
            assert sum(1 for _ in digraphs(n, loops=loops, multiarcs=multiarcs)) == expected


def test_tables_of_the_paper():
    for n, row in reference.UNLABELED_BY_COMPONENTS.items():
        assert count(n, by="components") == row
    for n, row in reference.LABELED_BY_COMPONENTS.items():
        assert count(n, by="components", labeled=True) == row
    for n, row in reference.ROOTED.items():
        assert count(n, by="roots")[:7] == row
    for (cuts, n), row in reference.CUTS.items():
        connected = count(n, cuts=cuts, connected=True)
        labeled = [count(n, cuts=cuts, connected=c, labeled=True) for c in (True, False)]
        assert (connected, *labeled) == row


def test_two_cuts_are_a_root_removed():
    assert [count(n + 3, cuts=2) for n in range(1, 9)] == [r[1] for r in reference.ROOTED.values()]


def test_1_regular_digraphs_are_partitions_and_permutations():
    for n in range(1, 9):
        parts = range(1, n + 1)
        assert count(n, degree=1, by="components") == [nT(n, c) for c in parts]
        labeled = count(n, degree=1, by="components", labeled=True)
        assert labeled == [stirling(n, c, kind=1) for c in parts]


def test_labeled_3_regular_digraphs_are_magic_squares():
    # OEIS A001500.
    assert [count(n, degree=3, labeled=True) for n in range(6)] == [1, 1, 4, 55, 2008, 153040]


def test_order_25_is_near_the_labeled_count_over_25_factorial():
    # The closed form of OEIS A000681. Almost all large digraphs have no symmetry.
    f, n = math.factorial, 25
    labeled = sum(2**i * f(n) ** 2 * f(2 * n - 2 * i) // (f(i) * f(n - i) ** 2) for i in range(26))
    assert count(n, labeled=True) * 4**n == labeled
    assert labeled < count(n) * f(n) * 4**n < labeled * 11 // 10


def test_listing_agrees_with_node_insertion():
    listed = [oracles.certificate(graph.arcs, 6) for graph in digraphs(6)]
    assert sorted(listed) == sorted(oracles.node_insertion(6))


@pytest.mark.parametrize("n", range(10))
def test_listing_has_the_published_size_and_multiplicities(n):
    graphs = list(digraphs(n))
    assert len(graphs) == reference.DIGRAPHS[n]
    assert sum(graph.multiplicity for graph in graphs) == reference.LABELED[n]


@pytest.mark.slow
def test_streamed_digraphs_are_distinct():
    assert len({oracles.certificate(g.arcs, 9) for g in digraphs(9)}) == reference.DIGRAPHS[9]


@pytest.mark.parametrize(
    ("largest", "cuts", "degree"),
    [(5, 0, 2), (6, 1, 2), (7, 2, 2), (7, 0, 1), (4, 0, 3), (3, 0, 4)],
)
@pytest.mark.parametrize("flags", list(itertools.product((False, True), repeat=3)), ids=str)
def test_listing_and_counting_check_each_other(largest, cuts, degree, flags):
    options = dict(zip(("connected", "loops", "multiarcs"), flags, strict=True))
    options |= {"cuts": cuts, "degree": degree}
    for n in range(largest + 1):
        graphs = list(digraphs(n, **options))
        assert len(graphs) == len(set(graphs)) == count(n, **options)
        assert sum(g.multiplicity for g in graphs) == count(n, labeled=True, **options)
        sizes = Counter(len(g.components()) for g in graphs)
        assert [sizes[c] for c in range(1, n + 1)] == count(n, by="components", **options)
        assert sum(count(n, by="roots", **options)) == sum(
            sum(m * 2 ** len(lengths) for lengths, m in g.cycle_index.terms) // g.automorphism_order
            for g in graphs
        )


@pytest.mark.parametrize("options", [{}, {"cuts": 1}, {"cuts": 2}, {"degree": 1}])
def test_shards_of_graphs_make_the_whole(options):
    parts = [g.arcs for i in range(3) for g in digraphs(7, shard=(i, 3), **options)]
    assert sorted(parts) == sorted(g.arcs for g in digraphs(7, **options))


def test_listing_is_lazy():
    assert next(digraphs(16)).loops == 32
    assert next(digraphs(14, connected=True)).is_connected


@pytest.mark.parametrize("function", [count, digraphs])
def test_bad_arguments_are_refused_before_any_work(function):
    for bad in (-1, 2.0, "3", None, True):
        with pytest.raises(LovelockError, match="whole number"):
            function(bad)
    for options in ({"nodes": 1000}, {"nodes": 4, "cuts": 3}, {"nodes": 26, "degree": 3}):
        with pytest.raises(LimitError, match="past the limit"):
            function(**options)
    with pytest.raises(LovelockError, match="only 2-regular"):
        function(4, cuts=1, degree=3)
