"""Arithmetic, collection, and the way between products and graphs."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import lovelock
from lovelock import (
    LimitError,
    LovelockError,
    Monomial,
    NoDigraphError,
    Polynomial,
    density,
    from_graph,
    parse,
    to_graph,
)
from tests import oracles

alpha, beta, D = sympy.symbols("alpha beta D")


def shuffled(factors, rng):
    """Other dummies, order of factors and order within pairs, but the same positions."""
    names = sorted({i.lstrip("-") for _, indices in factors for i in indices})
    new = dict(zip(names, rng.sample(names, len(names)), strict=True))
    sign, result = 1, []
    for head, indices in rng.sample(factors, len(factors)):
        slots = ["-" * (i[0] == "-") + new[i.lstrip("-")] for i in indices]
        for start in (0, 2) if len(slots) == 4 else ():
            if rng.random() < 0.5:
                slots[start], slots[start + 1], sign = slots[start + 1], slots[start], -sign
        result.append((head, slots))
    return sign, Monomial(result)


@pytest.mark.parametrize("n", range(7))
def test_every_digraph_survives_the_round_trip(n, rng):
    for term in density(n):
        sign, monomial = shuffled(term.monomial.factors, rng)
        factor, graph = to_graph(monomial)
        assert graph == term.digraph
        assert factor * sign * term.coefficient > 0
        assert factor * from_graph(graph) == monomial
        bipartite = lovelock.BogdanosGraph.from_digraph(graph)
        assert lovelock.to_bogdanos(monomial) == (factor, bipartite)
        assert from_graph(bipartite) == from_graph(term.digraph)


@pytest.mark.parametrize("free", [(), ("a", "-b"), ("-a", "-b"), ("a", "-b", "-c", "d")])
def test_raised_and_lowered_products_keep_their_value(free, rng):
    riemann, converted = oracles.random_curvature(4, seed=1), 0
    for _ in range(60):
        factors = oracles.random_factors(rng, 3, free, ("Riemann", "Ricci", "Metric"))
        product = Polynomial([(1, Monomial(factors))])
        try:
            factor, graph = to_graph(product)
        except NoDigraphError:
            continue
        converted += 1
        back = factor * from_graph(graph)
        assert back.free_indices == product.free_indices
        assert np.all(oracles.value(back, riemann) == oracles.value(product, riemann))
    assert converted > 15


def test_terms_of_tensors_carry_their_cut_graphs():
    for term in (*lovelock.tensor(3), *lovelock.p_tensor(3)):
        factor, graph = to_graph(term)
        assert graph == term.digraph and factor * from_graph(graph) == term
        assert lovelock.CutGraph(graph.arcs, graph.names).automorphism_order == (
            term.digraph.automorphism_order
        )


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("R_{abcd} R^{acbd}", "ring of odd length"),
        ("C_{abcd} C^{abcd}", "Weyl"),
        ("R + R^2", "sum of 2 terms"),
        ("R^{ab} R_{abcd}", "zero"),
    ],
)
def test_products_without_a_digraph_say_why(formula, cause):
    with pytest.raises(NoDigraphError, match=cause):
        to_graph(parse(formula))


def test_collecting_keeps_the_value(rng):
    """Traces, metrics and signs, against einsum on the product as it was written."""
    riemann = oracles.random_curvature(3, seed=2)
    ricci = np.trace(riemann, axis1=1, axis2=3)
    arrays = {"Riemann": riemann, "Ricci": ricci, "Metric": np.eye(3, dtype=int)}
    for _ in range(150):
        factors = oracles.random_factors(rng, 3, ("a", "-b"), tuple(arrays))
        number = {"a": 0, "b": 1}
        operands = []
        for head, indices in factors:
            labels = [number.setdefault(i.lstrip("-"), len(number)) for i in indices]
            operands += [arrays[head].astype(np.int64), labels]
        found = oracles.value(Polynomial([(1, Monomial(factors))]), riemann)
        assert np.all(found == np.einsum(*operands, [0, 1]))


def test_arithmetic_keeps_the_value():
    riemann = oracles.random_curvature(5, seed=3)
    p, q, e = density(2) + 3, density(1) - Fraction(1, 2), lovelock.tensor(2)
    x, y, z = (oracles.value(each, riemann) for each in (p, q, e))
    assert oracles.value(p * q - q**3 / 7 + (2 - p), riemann) == x * y - y**3 / 7 + 2 - x
    assert np.all(oracles.value(q * e, riemann) == y * z)
    assert oracles.value(e**2, riemann) == (z * z).sum()
    assert np.all(oracles.value(e.reindex({"-b": "-c"}) * e.reindex({"a": "c"}), riemann) == z @ z)


def test_an_action_with_symbolic_couplings():
    couplings = sympy.symbols("alpha0:4")
    action = sum(a * density(n) for n, a in enumerate(couplings))
    assert len(action) == 13 and action.degree == 3
    assert action.subs(dict.fromkeys(couplings[1:], 0) | {"alpha0": 5}) == 5
    assert action - action == 0 and np.int64(2) * action == action + action


def test_equal_coefficients_have_one_form():
    r = density(1)
    assert r / (D - 1) - r / (D - 2) == -r / (D**2 - 3 * D + 2)
    assert 2 * (r * (D - 1)) == r * (D**2 - 1) * 2 / (D + 1)
    assert r * (1 + sympy.sqrt(2)) * (sympy.sqrt(2) - 1) == r
    root = sympy.sqrt(alpha + beta)
    assert r * root**3 - r * alpha * root - r * beta * root == 0
    assert type((r * alpha / alpha)[0].coefficient) is int


@pytest.mark.slow
def test_cancelling_agrees_with_sympy(rng):
    pool = [alpha, D - 1, D + alpha, 2 * D - 3 * beta, alpha * beta - 1, D**2 + 1, sympy.S(-6)]
    for _ in range(40):
        parts = [
            sympy.prod(rng.choices(pool, k=2)) / sympy.prod(rng.choices(pool, k=3)) for _ in "abc"
        ]
        found = sum(part * density(1) for part in parts)
        assert found == sympy.cancel(sum(parts)) * density(1)
        assert sympy.cancel(found[0].coefficient - sum(parts)) == 0


def test_equal_polynomials_hash_alike():
    assert hash(parse("R_{ab} R^{ab} + R")) == hash(parse("R + R^c_d R^d_c"))
    assert {density(0): "one"}[1] == "one"
    assert density(1) != "R" and density(0) != 1.5


def test_polynomials_are_immutable():
    p = density(2)
    for target, name in ((p, "degree"), (p, "terms"), (p[0], "coefficient")):
        with pytest.raises(AttributeError):
            setattr(target, name, 1)


def test_jupyter_shows_mathematics_and_cuts_it_short():
    assert r"R^{a}{}_{b} R^{b}{}_{a}" in density(2)._repr_latex_()
    assert "277 more terms" in density(6)._repr_latex_()
    assert "277 more terms" in repr(density(6)) and "more" not in str(density(6))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Monomial([("Ricci", ["a", "-a"]), ("Ricci", ["a", "b"])]), "a stands three times"),
        (lambda: Monomial([("Ricci", ["a"])]), "takes 2 indices"),
        (lambda: Monomial([("Einstein", ["a", "b"])]), "head must be one of"),
        (lambda: Monomial([("Ricci", ["a]; Quit[", "b"])]), "cannot be the name"),
        (lambda: density(1) + lovelock.tensor(1), "different free indices"),
        (lambda: density(1) * 0.5, "not exact"),
        (lambda: density(1) * (alpha * 0.5), "not exact"),
        (lambda: density(1) * sympy.oo, "infinite"),
        (lambda: density(1) * sympy.Symbol("R"), "cannot be called R"),
        (lambda: density(1) * sympy.Symbol("x); import os; ("), "cannot be the name"),
        (lambda: density(1) / 0, "division by zero"),
        (lambda: (density(1) / (D - 4)).subs({D: 4}), "divides by zero at D = 4"),
        (lambda: lovelock.tensor(1) ** -1, "must be a scalar"),
        (lambda: lovelock.tensor(1) ** 3, "free indices"),
        (lambda: lovelock.tensor(1).reindex({"c": "d"}), "not among the free indices"),
        (lambda: lovelock.simplify(["R"]), "a Polynomial or a formula"),
        (lambda: density(1).subs(alpha), "a symbol and a value"),
        (lambda: density(1).subs(2, 3), "not for 2"),
        (lambda: density(1).subs(alpha, "R"), "holds a tensor"),
        (lambda: density(2).coeff("R + R^2"), "one product"),
        (lambda: (density(1) / (1 + alpha)).coeff(alpha), "no sum of powers"),
        (lambda: density(1).applyfunc(sympy.N), "not exact"),
        (
            lambda: (
                density(1) * sympy.Symbol("a", positive=True) + sympy.Symbol("a", negative=True)
            ),
            "differ",
        ),
    ],
)
def test_bad_input_is_refused(make, cause):
    with pytest.raises(LovelockError, match=cause):
        make()


@pytest.mark.parametrize(
    "make",
    [
        lambda: density(3) ** 40,
        lambda: density(1) ** 10**9,
        lambda: density(7) * density(7),
        lambda: density(1) * 10**2000,
        lambda: density(1) * sum(sympy.symbols("c0:10")) ** 30,
    ],
)
def test_work_past_a_limit_is_refused(make):
    with pytest.raises(LimitError, match="limit"):
        make()


@pytest.mark.parametrize(
    "names",
    [
        "alpha beta gamma delta",
        "epsilon zeta eta theta",
        "tau varphi chi psi",
        "Gamma Delta Theta Lambda",
        "i j k ell",
        "m8 m9 m10 m11",
        "a_1 b_1 a_2 b_2",
        "gamma_1 delta_1 gamma_2 delta_2",
        "gammahat deltahat muhat nuhat",
        "a b mu nu",
        "mu nu r s",
    ],
)
def test_each_alphabet_has_its_own_order(names, rng):
    names = names.split()
    riemann = Polynomial([(1, Monomial([("Riemann", names)]))])
    assert list(riemann.free_indices) == names
    assert lovelock.simplify(riemann, "symmetries")[0] == riemann[0]
    curvature = oracles.random_curvature(3, 1)
    assert (lovelock.Curvature(curvature).evaluate(riemann) == curvature).all()


def test_sums_of_densities_are_as_if_they_had_been_collected():
    alpha, positive = sympy.Symbol("alpha"), sympy.Symbol("alpha", positive=True)
    for parts in (
        [density(4), alpha * density(1), density(2) / 3],
        [alpha * density(2), positive * density(3)],
        [density(3), density(1), -density(3)],
    ):
        collected = Polynomial([term for part in parts for term in part])
        assert str(sum(parts)) == str(collected) and sum(parts) == collected
        assert sum(parts).free_symbols == collected.free_symbols
