"""Expected values: the closed forms of ``Theory``, and the papers named at each test."""

import json

import numpy as np
import pytest
import sympy

from lovelock import (
    Curvature,
    Field,
    LovelockError,
    Theory,
    Vacuum,
    density,
    export,
    parse,
    simplify,
    vacuum,
    wald_density,
)
from tests import oracles

alpha, beta, gamma, K, D, Lambda = sympy.symbols("alpha beta gamma K D Lambda")
CUBIC = parse(
    r"12 R_a{}^c{}_b{}^d R_c{}^e{}_d{}^f R_e{}^a{}_f{}^b + R_{ab}^{cd} R_{cd}^{ef} R_{ef}^{ab}"
    r" - 12 R_{abcd} R^{ac} R^{bd} + 8 R_a^b R_b^c R_c^a"
)


def same(one, other):
    return sympy.cancel(one - other) == 0


@pytest.mark.parametrize("dim", [None, 5, 7])
def test_lovelock_theories(dim):
    theory, value = Theory([-2 * Lambda, 1, alpha, beta]), dim or D
    found, wheeler = vacuum(theory.lagrangian(), dim), theory.wheeler_polynomial(K, value)
    assert same(found.condition, -(value - 1) * (value - 2) * wheeler / 2)
    assert same(1 / found.newton_constant, wheeler.diff(K))
    assert found.graviton_mass_squared is found.scalar_mass_squared is None


def test_quadratic_gravity_around_flat_space():
    """K. S. Stelle, "Classical gravity with higher derivatives"."""
    found = vacuum(r"R + \alpha R^2 + \beta R_{ab} R^{ab}", 4)
    assert found.condition == -3 * K
    assert same(found.graviton_mass_squared.subs(K, 0), -1 / beta)
    assert same(found.scalar_mass_squared, 1 / (6 * alpha + 2 * beta))


def test_quadratic_gravity_in_any_dimension():
    """S. Deser and B. Tekin, "Energy in generic higher curvature gravity theories"."""
    lagrangian = parse(r"R - 2 \Lambda + \alpha R^2 + \beta R_{ab} R^{ab}") + gamma * density(2)
    found, cosmological = vacuum(lagrangian), (D - 1) * (D - 2) * K / 2
    gauss_bonnet = gamma * (D - 3) * (D - 4) / ((D - 1) * (D - 2))
    quadratic = (D * alpha + beta) * (D - 4) / (D - 2) ** 2 + gauss_bonnet
    assert same(found.condition, Lambda - cosmological - 2 * quadratic * cosmological**2)
    strength = 1 + 4 * cosmological * ((D * alpha + beta) / (D - 2) + gauss_bonnet)
    assert same(1 / found.newton_constant, strength)
    assert same(found.graviton_mass_squared, -strength / beta)


def test_critical_gravity():
    """H. Lü and C. N. Pope, "Critical gravity in four dimensions": β = -3α and α = -1/(2Λ)."""
    found = vacuum(r"R - 2 \Lambda + \alpha R^2 - 3 \alpha R_{ab} R^{ab}", 4)
    critical = {K: Lambda / 3, alpha: -1 / (2 * Lambda)}
    assert found.scalar_mass_squared is None
    assert found.condition.subs(critical) == 0 == found.graviton_mass_squared.subs(critical)


def test_powers_of_the_scalar():
    """For f(R), G/G_eff = f' and m² = ((D - 2) f' - 2 R f'')/(2 (D - 1) f'')."""
    found, r = vacuum(r"R + \alpha R^3"), D * (D - 1) * K
    slope, bend = 1 + 3 * alpha * r**2, 6 * alpha * r
    assert same(1 / found.newton_constant, slope)
    assert same(found.scalar_mass_squared, ((D - 2) * slope - 2 * r * bend) / (2 * (D - 1) * bend))


def test_einsteinian_cubic_gravity_has_no_massive_modes():
    """P. Bueno and P. A. Cano, "Einsteinian cubic gravity"."""
    found = vacuum(density(1) + alpha * CUBIC)
    assert found.graviton_mass_squared is found.scalar_mass_squared is None
    assert found.newton_constant.has(alpha)


def test_a_pole_that_the_dimension_cancels():
    found = vacuum(density(1) + alpha / (D - 4) * density(2), 4)
    assert same(found.condition, -3 * Theory([0, 1, alpha / (D - 4)]).wheeler_polynomial(K, 4))


@pytest.mark.parametrize("name", ["h", "h0", "h1", "box", "conformal"])
def test_a_coupling_may_have_any_name(name):
    coupling = sympy.Symbol(name)
    assert vacuum(density(1) + coupling * parse("R^2"), 4).scalar_mass_squared == 1 / (6 * coupling)


def test_theories_without_a_graviton():
    assert vacuum(density(2), 4) == Vacuum(K, 0, None, None, None) == vacuum(0)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_wald_density_on_a_product_horizon(order):
    """T. Jacobson and R. C. Myers, "Black hole entropy and higher-curvature interactions".

    It is n L_(n-1) of the horizon. The curvature of the two normal directions drops out.
    """

    dim, inner = 6, np.array(oracles.random_curvature(4, order), dtype=float)
    riemann, n = np.zeros((dim,) * 4), np.zeros((dim, dim), complex)
    n[0, 1], n[1, 0] = 1j, -1j  # in a Euclidean frame, so that n_ab n^ab = -2
    riemann[2:, 2:, 2:, 2:] = inner
    riemann = riemann + 5 * np.einsum("ab,cd->abcd", n, n)
    ricci = np.einsum("abad->bd", riemann)
    arrays = {"n": n, "Riemann": riemann, "Ricci": ricci, "Scalar": np.trace(ricci)}
    total = 0
    for term in json.loads(export(wald_density(density(order)), "json"))["terms"]:
        slots = ",".join("".join(own).replace("-", "") for _, own, *_ in term["factors"])
        operands = [arrays[head] for head, *_ in term["factors"]]
        total += np.einsum(
            f",{slots}->" if operands else "->", float(term["coefficient"]), *operands
        )
    expected = order * Curvature(inner, np.eye(4)).density(order - 1)
    assert total == pytest.approx(float(expected))


def test_wald_density_of_quadratic_gravity():
    found = wald_density(r"R + \alpha R_{ab} R^{ab} + \beta R_{abcd} R^{abcd}")
    expected = r"1 - \alpha R^{ab} n_{ac} n_b{}^c - \beta R^{abcd} n_{ab} n_{cd}"
    assert found == simplify(parse(expected, fields=[Field("n", 2, "antisymmetric")]))


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: vacuum(r"R \Box R"), "without derivatives"),
        (lambda: vacuum("K R"), "name of its own"),
        (lambda: vacuum("R", 2), "dimension"),
        (lambda: vacuum("R_{ab}"), "scalar"),
        (lambda: wald_density("R_{ab}"), "scalar"),
        (lambda: wald_density("R_{ab}"), "only a scalar"),
        (lambda: wald_density("n R"), "name"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(LovelockError, match=cause):
        call()
