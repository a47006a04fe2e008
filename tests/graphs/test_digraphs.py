"""Graph objects. Symmetries are checked by trying all n! permutations."""

import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from sympy.combinatorics import Permutation

from lovelock import BogdanosGraph, CutGraph, Digraph, LimitError, LovelockError, digraphs
from tests import oracles


def relabelled(graph, rng):
    new = rng.sample(range(graph.nodes), graph.nodes)
    arcs = [(new[t], new[h]) for t, h in graph.arcs]
    return type(graph)(rng.sample(arcs, len(arcs)))


def ring(n, steps):
    return Digraph([(v, (v + step) % n) for v in range(n) for step in steps])


def test_graphs_are_equal_exactly_if_isomorphic(rng):
    graphs = list(digraphs(5))
    assert len(set(graphs)) == len({oracles.least_relabelling(g.arcs, 5) for g in graphs}) == 85
    for graph in graphs:
        other = relabelled(graph, rng)
        assert other == graph and hash(other) == hash(graph)
        assert other.canonical().arcs == graph.canonical().arcs


@pytest.mark.parametrize(("nodes", "cuts"), [(0, 0), (4, 0), (5, 0), (5, 1), (6, 2)])
def test_symmetries_agree_with_brute_force(nodes, cuts, rng):
    for listed in digraphs(nodes, cuts=cuts):
        group = oracles.automorphisms(listed.arcs, nodes)
        types = Counter(tuple(sorted(map(len, Permutation(p).full_cyclic_form))) for p in group)
        odd = sum(oracles.parity(p) < 0 for p in group)
        for graph in (listed, relabelled(listed, rng)):
            assert graph.automorphism_order == len(group)
            assert graph.multiplicity * len(group) == math.factorial(nodes)
            assert dict(graph.cycle_index.terms) == types
            assert (graph.even_automorphisms, graph.odd_automorphisms) == (len(group) - odd, odd)
        elements = listed.automorphism_group().elements
        assert {tuple(p.array_form) for p in elements} == set(group)


def test_cycle_indices_quoted_by_mathar():
    assert Counter(str(graph.cycle_index) for graph in digraphs(3)) == {
        "(t1^3)/1": 1,
        "(t1^3+t1t2)/2": 3,
        "(t1^3+2t3)/3": 2,
        "(t1^3+3t1t2+2t3)/6": 2,
    }
    example = [g for g in digraphs(4) if str(g.cycle_index) == "(t1^4+2t1^2t2+3t2^2+2t4)/8"]
    assert {(g.even_automorphisms, g.odd_automorphisms) for g in example} == {(4, 4)}


def test_group_orders_are_exact_beyond_floating_point():
    assert ring(25, (0, 0)).automorphism_order == math.factorial(25)
    # A ring of 60 pairs of twins: each pair can be exchanged, and the ring turned.
    twins = Digraph([(v, (v // 2 * 2 + 2) % 120 + i) for v in range(120) for i in (0, 1)])
    assert twins.automorphism_order == 60 * 2**60
    with pytest.raises(LimitError, match="cycle index"):
        _ = twins.cycle_index


def test_large_regular_digraphs_do_not_hang_nauty(rng):
    graph = ring(100, (1, 7))
    assert relabelled(graph, rng) == graph != ring(100, (1, 9))


def test_parallel_arcs_and_names_are_part_of_the_identity():
    assert ring(2, (1, 1)) != Digraph([(0, 1), (1, 0)], degree=1)
    arcs = [(0, 1), (2, 3)]
    straight = CutGraph(arcs, {0: "a", 1: "-c", 2: "b", 3: "-d"})
    assert straight != CutGraph(arcs, {0: "a", 1: "-d", 2: "b", 3: "-c"})
    assert straight == CutGraph(arcs, {0: "b", 1: "-d", 2: "a", 3: "-c"})
    assert (straight.automorphism_order, CutGraph(arcs).automorphism_order) == (1, 2)


def test_structure_agrees_with_networkx():
    for graph in digraphs(4):
        other = graph.to_networkx()
        assert graph.loops == nx.number_of_selfloops(other)
        assert graph.multiarcs == (graph.adjacency_matrix() > 1).sum()
        parts = [other.subgraph(nodes) for nodes in nx.weakly_connected_components(other)]
        assert Counter(graph.components()) == Counter(map(Digraph.from_networkx, parts))
        assert graph.is_connected == nx.is_connected(graph.simple_graph())
        assert nx.number_of_selfloops(graph.simple_graph()) == 0
        assert graph.converse() == Digraph.from_networkx(other.reverse())
        assert graph.line_digraph() == Digraph.from_networkx(nx.line_graph(other))


def test_conversions_keep_the_graph():
    for graph in digraphs(4):
        assert Digraph.from_adjacency_matrix(graph.adjacency_matrix()).arcs == graph.arcs
        assert Digraph.from_adjacency_matrix(nx.to_numpy_array(graph.to_networkx())) == graph
        assert Digraph.from_networkx(nx.relabel_nodes(graph.to_networkx(), str)) == graph
        bipartite = BogdanosGraph.from_digraph(graph)
        other = bipartite.to_networkx()
        assert nx.is_bipartite(other)
        lengths = [len(cycle) // 2 for cycle in nx.connected_components(other)]
        assert bipartite.cycle_type == tuple(sorted(lengths, reverse=True))
        assert BogdanosGraph.from_networkx(other).to_digraph() == graph
    named = CutGraph([(0, 0), (1, 0), (0, 2)], {1: "a", 2: "-b"})
    assert CutGraph.from_networkx(named.to_networkx()) == named


def test_cutting_and_gluing_reach_every_cut_graph():
    once, twice = set(), set()
    for graph in digraphs(3):
        for i, arc in enumerate(graph.arcs):
            once.add(graph.cut(arc))
            assert graph.cut(arc).glue() == (graph,)
            for other in graph.arcs[:i]:
                cut = graph.cut(arc, other)
                twice.add(cut)
                crossed = Counter(graph.arcs) - Counter([arc, other])
                crossed.update([(arc[0], other[1]), (other[0], arc[1])])
                assert cut.glue() == (graph, Digraph(crossed.elements()))

    def without_bare_arcs(graphs):
        return {g for g in graphs if all(len(part.arcs) > 1 for part in g.components())}

    assert once == without_bare_arcs(digraphs(5, cuts=1))
    assert twice == without_bare_arcs(digraphs(7, cuts=2))


def test_a_bare_arc_glues_into_its_neighbour_or_vanishes():
    assert CutGraph([(0, 0), (1, 0), (0, 2), (3, 4)]).glue() == (ring(1, (0, 0)),) * 2


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Digraph([(0, 1), (1, 0)]), "not 2-regular: node 0 has indegree 1"),
        (lambda: Digraph([(0, 0.0), (0, 0)]), "whole number"),
        (lambda: Digraph([(0, -1)]), "whole number"),
        (lambda: Digraph([(1, 1), (1, 1)]), "node 0 has no arcs"),
        (lambda: Digraph([(0, 0, 0)]), "pair"),
        (lambda: Digraph("01"), "list of pairs"),
        (lambda: ring(241, (1, 2)), "past the limit"),
        (lambda: Digraph.from_adjacency_matrix([[1, 1]]), "not square"),
        (lambda: Digraph.from_adjacency_matrix(np.diag([2, 0])), "no arc leaves node 1"),
        (lambda: Digraph.from_adjacency_matrix([[1.5]]), "whole number"),
        (lambda: Digraph.from_networkx(nx.cycle_graph(3)), "MultiDiGraph"),
        (lambda: BogdanosGraph.from_networkx(nx.cycle_graph(4)), "neither"),
        (lambda: CutGraph([(0, 0), (0, 0)]), "needs leaves"),
        (lambda: CutGraph([(0, 1)], {0: "a"}), "each of the leaves"),
        (lambda: CutGraph([(0, 1)], {0: "a", 1: "-a"}), "distinct"),
        (lambda: ring(3, (1, 2)).cut((0, 0)), "no arc"),
        (lambda: ring(3, (1, 2)).cut((0, 1), (0, 1)), "left to cut"),
    ],
)
def test_bad_graphs_are_refused(make, cause):
    with pytest.raises(LovelockError, match=cause):
        make()
