"""Products with matrices and vectors convert to coloured digraphs and back."""

import math
import pickle

import pytest

from lovelock import (
    BogdanosGraph,
    ColouredDigraph,
    Digraph,
    Field,
    LovelockError,
    Monomial,
    NoDigraphError,
    Riemann,
    from_graph,
    generalized_delta,
    nabla,
    parse,
    simplify,
    to_bogdanos,
    to_graph,
)
from tests import oracles

K, M, F = Field("K", 2, "symmetric"), Field("M", 2), Field("F", 2, "antisymmetric")
B, v, w, phi = Field("B", 4, "riemann"), Field("v", 1), Field("w", 1), Field("phi")
HESSIAN, VECTORS = nabla("a", nabla("-b", phi)), v("a") * w("-b")


@pytest.mark.parametrize(
    ("counts", "rank"),
    [
        ({Riemann: 2, M: 3}, 0),
        ({Riemann: 1, M: 3}, 2),
        ({Riemann: 1, M: 2}, 4),
        ({Riemann: 1, B: 1, M: 1, VECTORS: 1}, 0),
    ],
    ids=str,
)
def test_a_coefficient_follows_from_the_automorphism_order(counts, rank):
    """Without symmetric tensors no graph merges with its converse."""
    scale = math.prod(map(math.factorial, counts.values()))
    scale *= 4 ** (counts[Riemann] + counts.get(B, 0))
    found, graphs = generalized_delta(counts, rank), set()
    for term in found:
        factor, graph = to_graph(term)
        merged = factor * 2**graph.multiarcs * graph.automorphism_order / scale
        assert merged == 1 or (B in counts and merged == 2)
        assert factor * from_graph(graph) == +term and term.digraph == graph
        graphs.add(graph)
    assert len(graphs) == len(found)


def test_random_products_come_back(rng):
    heads = [("Riemann", 4), ("Ricci", 2), (B, 4), (K, 2), (M, 2), (F, 2), (v, 1), (w, 1)]
    converted = 0
    for _ in range(600):
        chosen = rng.choices(heads, k=rng.randint(1, 5))
        slots = sum(rank for _, rank in chosen)
        free = ["p", "-q", "-r", "s"][: min(slots, rng.choice([0, 2]) + slots % 2)]
        dummies = [f"x{n}" for n in range((slots - len(free)) // 2)]
        indices = rng.sample([*free, *dummies, *("-" + name for name in dummies)], slots)
        product = +Monomial([(h, [indices.pop() for _ in range(rank)]) for h, rank in chosen])
        try:
            factor, graph = to_graph(product)
        except NoDigraphError:
            continue
        converted += 1
        assert simplify(factor * from_graph(graph) - product, "symmetries") == 0
        assert from_graph(graph.canonical()) == from_graph(graph)
        assert type(graph).from_networkx(graph.to_networkx()) == graph
        assert pickle.loads(pickle.dumps(graph)) == graph
    assert converted > 200


def test_colours_count_in_symmetry():
    ring = [(0, 1), (1, 2), (2, 3), (3, 0)]
    orders = [
        ColouredDigraph(ring, dict(enumerate(colours))).automorphism_order
        for colours in ([K, K, K, K], [K, M, K, M], [K, K, M, M])
    ]
    assert orders == [len(oracles.automorphisms(ring, 4)), 2, 1]
    one, other = (ColouredDigraph([(0, 0)], {0: each}) for each in (K, HESSIAN))
    assert one != other and one == ColouredDigraph([(0, 0)], {0: K("-n", "m")})
    graph = to_graph(parse(r"R \Box\phi"))[1]
    assert set(graph.components()) == {Digraph([(0, 0), (0, 0)]), other}
    assert repr(one) == "ColouredDigraph([(0, 0)], {0: K^{a}_{b}})"
    assert from_graph(ColouredDigraph([(1, 0), (0, 2)], {0: VECTORS})) == -VECTORS


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ColouredDigraph([(0, 0)], {}), "one node or more"),
        (lambda: ColouredDigraph([(0, 0)], {1: K}), "no arcs"),
        (lambda: ColouredDigraph([(0, 0), (0, 0)], {0: K}), "has 1 of each"),
        (lambda: ColouredDigraph([(0, 1), (1, 0)], {0: K}), "without a colour has 2"),
        (lambda: ColouredDigraph([(0, 0)], {0: 2 * K("a", "-b")}), "a colour is"),
        (lambda: ColouredDigraph([(0, 0)], {0: K("a", "-c") * K("c", "-b")}), "a colour is"),
        (lambda: ColouredDigraph([(0, 0)], {0: v}), "a colour is"),
        (lambda: ColouredDigraph([(0, 0)], {0: "R^a_b"}), "a colour is"),
        (lambda: to_bogdanos(K("a", "-a")), "fields has no Bogdanos"),
        (lambda: BogdanosGraph.from_digraph(to_graph(K("a", "-a"))[1]), "2-regular"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(LovelockError, match=cause):
        make()
