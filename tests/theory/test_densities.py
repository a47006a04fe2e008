"""Densities and tensors, against the generalized delta."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
import sympy

import lovelock
from lovelock import LimitError, Monomial, Polynomial, density, p_tensor, parse, simplify, tensor
from tests import oracles, reference


def from_permutations(n, cuts):
    return Polynomial((s, Monomial(factors)) for s, factors in oracles.permutation_sum(n, cuts))


@pytest.mark.parametrize("n", range(5))
def test_coefficients_agree_with_the_permutation_sum(n):
    """Here the terms are collected by brute force, without the package's canonical forms."""
    labeled, expected = Counter(), Counter()
    for p in itertools.permutations(range(2 * n)):
        labeled[tuple(sorted((slot // 2, image // 2) for slot, image in enumerate(p)))] += 1
    for arcs, number in labeled.items():
        expected[oracles.least_relabelling(arcs, n)] += Fraction(number, 2**n)
    found = {}
    for term in density(n):
        upper, lower = [], []
        for node, (_, indices) in enumerate(term.monomial.factors):
            traced = [f"trace {node} {k}" for k in range(2 - len(indices) // 2)]
            upper += [i for i in indices if i[0] != "-"] + traced
            lower += [i[1:] for i in indices if i[0] == "-"] + traced
        p = [upper.index(name) for name in lower]
        arcs = sorted((slot // 2, image // 2) for slot, image in enumerate(p))
        assert list(term.digraph.arcs) == arcs
        found[oracles.least_relabelling(arcs, n)] = oracles.parity(p) * term.coefficient
    assert found == expected


@pytest.mark.parametrize("n", range(4))
def test_collecting_the_permutation_sum(n):
    assert from_permutations(n, 0) / 2**n == density(n)
    assert from_permutations(n, 1) / -(2 ** (n + 1)) == tensor(n)
    if n:
        assert from_permutations(n - 1, 2) * Fraction(n, 2**n) == p_tensor(n)


def test_known_low_orders():
    assert density(0) == 1
    assert density(2) == parse("R^2 - 4 R_{ab} R^{ab} + R_{abcd} R^{abcd}")
    assert tensor(1) == parse("R^a_b - 1/2 R delta^a_b")
    assert p_tensor(0) == 0
    assert sorted(abs(term.coefficient) for term in density(4)) == reference.QUARTIC_MAGNITUDES
    assert [len(tensor(n)) for n in range(6)] == reference.TENSOR_TERMS


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_values_on_dense_random_curvature(n):
    riemann = oracles.random_curvature(2 * n, seed=n)
    assert oracles.value(density(n), riemann) * 2**n == oracles.delta_contraction(riemann, n) != 0


@pytest.mark.slow
def test_value_of_the_quintic_density():
    """In 10 dimensions, with entries of size 1, so that floating point is exact and quick."""
    signs = np.sign(np.subtract.outer(range(10), range(10)))
    pair = np.maximum.outer(range(10), range(10)) * 10 + np.minimum.outer(range(10), range(10))
    matrix = np.random.default_rng(5).integers(-1, 2, (100, 100))
    x = matrix[pair[:, :, None, None], pair] * np.multiply.outer(signs, signs)
    # Without the exchange of pairs, this also tells each digraph from its converse.
    assert oracles.value(density(5), x.astype(float)) * 32 == oracles.delta_contraction(x, 5) != 0


@pytest.mark.parametrize("n", [1, 2, 3])
def test_tensors_on_random_curvature(n):
    riemann = oracles.random_curvature(2 * n + 1, seed=n)
    e, p = oracles.value(tensor(n), riemann), oracles.value(p_tensor(n), riemann)
    for a, b in [(0, 0), (0, 1), (2, 1)]:
        assert e[a, b] * -(2 ** (n + 1)) == oracles.delta_contraction(riemann, n, [a], [b])
    for a, b, c, d in [(0, 1, 0, 1), (0, 1, 2, 0), (2, 1, 0, 1), (1, 1, 0, 2)]:
        expected = n * oracles.delta_contraction(riemann, n - 1, [a, b], [c, d])
        assert p[a, b, c, d] * 2**n == expected
    assert e.any() and p.any()


@pytest.mark.parametrize("n", range(1, 6))
def test_trace_identities(n):
    dim, lagrangian = sympy.Symbol("D"), density(n)
    assert tensor(n).reindex({"-b": "-a"}) == (n - dim / 2) * lagrangian
    assert p_tensor(n) * parse("R^{cd}_{ab}") == n * lagrangian
    contracted = p_tensor(n).reindex({"b": "c", "-c": "-d", "-d": "-e"}) * parse("R^{de}_{bc}")
    assert contracted - parse("delta^a_b") * lagrangian / 2 == tensor(n)


@pytest.mark.parametrize("n", range(9))
def test_counts_checksums_and_order(n):
    terms = list(density(n))
    assert len(terms) == reference.DIGRAPHS[n]
    assert sum(abs(term.coefficient) for term in terms) == oracles.checksum(n)
    assert terms == list(lovelock.iter_terms(n))
    sizes = [sum(len(indices) for _, indices in term.monomial.factors) for term in terms]
    assert sizes == sorted(sizes)


@pytest.mark.parametrize("n", [6, pytest.param(7, marks=pytest.mark.slow)])
def test_checksums_of_the_tensors(n):
    assert sum(abs(t.coefficient) for t in tensor(n)) * 2 ** (n + 1) == math.factorial(2 * n + 1)
    assert sum(abs(t.coefficient) for t in p_tensor(n)) == n * oracles.checksum(n)


@pytest.mark.parametrize("n", [1, 2, 3])
def test_constant_curvature_and_vanishing(n):
    for dim in range(2, 8):
        square = np.einsum("ac,bd->abcd", *[np.eye(dim, dtype=int)] * 2)
        sphere = square - square.transpose(0, 1, 3, 2)
        assert oracles.value(density(n), sphere) == math.perm(dim, 2 * n)
    assert simplify(density(n), dim=2 * n - 1) == 0 != simplify(density(n), dim=2 * n)
    assert simplify(tensor(n), dim=2 * n) == 0 != simplify(tensor(n), dim=2 * n + 1)


def test_batches_hold_the_same_terms_as_objects(rng):
    for batch in lovelock.iter_batches(9):
        terms = list(batch)
        for row in rng.sample(range(len(batch)), min(5, len(batch))):
            p = batch.permutations[row].tolist()
            slots = [[f"i{v}", f"i{v + 1}", f"-i{p[v]}", f"-i{p[v + 1]}"] for v in range(0, 18, 2)]
            product = Monomial([("Riemann", each) for each in slots])
            assert Polynomial([(batch.coefficients[row], product)]) == terms[row]
            graph = lovelock.Digraph(terms[row].digraph.arcs)
            assert graph.automorphism_order == batch.automorphisms[row]
            size = 2 ** (9 - graph.multiarcs) * graph.multiplicity
            assert batch.coefficients[row] == oracles.parity(p) * size


def test_high_orders_are_lazy():
    assert str(next(lovelock.iter_terms(16))) == "R^16"
    assert str(next(lovelock.iter_tensor_terms(12))) == "-1/2 delta^{a}_{b} R^12"
    assert next(lovelock.iter_p_tensor_terms(12)).coefficient == 6


@pytest.mark.parametrize("function", [density, tensor, p_tensor])
def test_an_order_too_large_to_hold_names_the_lazy_form(function):
    with pytest.raises(LimitError, match=r"in memory.*iter_\w*terms"):
        function(11)


@pytest.mark.parametrize("function", [density, tensor, p_tensor, lovelock.iter_terms])
@pytest.mark.parametrize("order", [-1, 2.5, "3", None, 10**5000], ids=lambda v: type(v).__name__)
def test_bad_orders_are_refused(function, order):
    with pytest.raises(lovelock.LovelockError, match="order"):
        function(order)
