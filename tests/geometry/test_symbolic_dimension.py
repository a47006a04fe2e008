"""A metric of symbolic dimension, against the same metric with all its coordinates."""

import pickle

import pytest
import sympy

from lovelock import (
    LimitError,
    LovelockError,
    Metric,
    Theory,
    density,
    load_metric,
    parse,
    tensor,
    vary,
)
from tests.splitting.spaces import random_polynomial

D, M, L, Q, r, k, t, alpha, n, p = sympy.symbols("D M L Q r k t alpha n p")
f, N, a = sympy.Function("f")(r), sympy.Function("N")(r), sympy.Function("a")(t)
NAMES = ["static-lapse", "flrw", "reissner-nordstrom", "anti-de-sitter", "sphere", "minkowski"]


def corner(array, size):
    """The components along the first coordinates."""
    return array[(slice(size),) * array.rank()] if isinstance(array, sympy.NDimArray) else array


def assert_same(general, fixed, values, size=0):
    difference = general.subs(values) - corner(fixed, size)
    entries = sympy.flatten([difference])
    assert [x for x in entries if x != 0 and sympy.simplify(x) != 0] == []


@pytest.mark.parametrize("name", NAMES)
def test_every_method_gives_a_corner_of_the_fixed_dimension(name):
    general, fixed = Metric.named(name, "D"), Metric.named(name, 6)
    size = len(general.coordinates)
    assert (general.dim, general.coordinates) == (D, fixed.coordinates[:size])
    for method in ("christoffel", "riemann", "ricci", "einstein", "weyl"):
        assert_same(getattr(general, method)(), getattr(fixed, method)(), {D: 6}, size)
    for method in ("density", "tensor", "p_tensor"):
        assert_same(getattr(general, method)(2), getattr(fixed, method)(2), {D: 6}, size)
    assert_same(general.density(3), fixed.density(3), {D: 6})
    assert general.inverse.subs(D, 6).equals(fixed.inverse[:size, :size])
    ratio = sympy.simplify(fixed.determinant / general.determinant.subs(D, 6))
    assert (
        ratio.free_symbols <= set(fixed.coordinates[size:])
        and ratio.subs(dict.fromkeys(fixed.coordinates, sympy.pi / 2)) == 1
    )


def with_values(metric):
    """Fields of every kind that look alike in all the directions of the sphere."""
    size = len(metric.coordinates)
    symmetric = sympy.diag(r, t, *[0] * (size - 2)) + r**2 * metric.matrix
    plain = symmetric.as_mutable()
    plain[0, 1] = t * r
    return metric.with_fields(
        phi="t r", psi="r^3", V="r dt + t dr", F="t r dt ∧ dr", B="r dt ∧ dr", K=symmetric, T=plain
    )


@pytest.mark.parametrize("case", range(8))
def test_random_polynomials(case, rng):
    text = r"-(1 + r^2) dt^2 + t dr^2 + (r + t)^2 d\Omega_{D-2}^2"
    general, fixed = (with_values(Metric.from_line_element(text, dim=dim)) for dim in (None, 6))
    given = parse("0")
    while not given or {"S", "H"} & {field.name for field in given.fields}:
        given = random_polynomial(rng, ["a", "-b"][: case % 3], most=8)
    assert_same(general.evaluate(given), fixed.evaluate(given), {D: 6}, 4)


def test_two_symbolic_spaces():
    text = r"-f(r) dt^2 + dr^2/f(r) + r^2 d\Omega_{{{}}}^2 + r^4 d\vec x_{{{}}}^2"
    general = Metric.from_line_element(text.format("n + 1", "p"))
    fixed = Metric.from_line_element(text.format(3, 3))
    assert general.dim == n + p + 3
    for given in (r"\nabla_a R_{bc} \nabla^b R^{ac} + D R", "C_{abcd} C^{abcd}", density(3)):
        assert_same(general.evaluate(given), fixed.evaluate(given), {n: 2, p: 3})
    assert_same(general.tensor(2)[5, 5], fixed.tensor(2)[7, 7], {n: 2, p: 3})


def test_tangherlinis_and_myers_and_perrys_black_holes():
    hole = Metric.named("schwarzschild", D)
    kretschmann = (D - 1) * (D - 2) ** 2 * (D - 3) * (2 * M) ** 2 * r ** (2 - 2 * D)
    assert hole.evaluate("R_{abcd} R^{abcd}") == kretschmann
    for each in (hole, Metric.named("myers-perry", "D")):
        assert not any(sympy.flatten(each.ricci()))


def test_the_charged_black_hole_solves_its_equations():
    hole = Metric.named("reissner-nordstrom", "D")
    einstein = r"G_{ab} - 2 F_{ac} F_b{}^c + \frac12 g_{ab} F_{cd} F^{cd}"
    for equation in (einstein, r"\nabla^a F_{ab}"):
        assert not any(sympy.flatten(hole.evaluate(equation)))


def test_wheelers_polynomial_and_friedmanns_equations():
    """The closed forms of ``Theory`` share no code with the metric."""
    theory = Theory({0: L, 1: 1, 2: alpha, 7: Q})
    wheeler = theory.wheeler_polynomial((k - f) / r**2, D)
    stated = -(D - 2) / 2 * ((D - 1) * wheeler + r * wheeler.diff(r))
    found = theory.field_equations(Metric.named("static", "D"))[t, t]
    assert sympy.cancel((found - stated).subs({f.diff(r): 2, f: 3, k: 1, r: 5})) == 0
    energy, _ = Theory([0, 1, alpha]).friedmann_equations(a, t, D, k)
    found = Metric.named("flrw", "D").evaluate(tensor(1) + alpha * tensor(2))[0, 0]
    assert sympy.cancel(found + energy) == 0


@pytest.mark.parametrize("action", ["R + alpha R_{ab} R^{ab}", r"R^2 \Box R/(D - 1)", "F(R)"])
def test_reduced_actions(action):
    general, fixed = (Metric.named("flrw", dim) for dim in ("D", 5))
    for method in ("reduced_lagrangian", "euler_lagrange"):
        found, expected = (getattr(each, method)(action) for each in (general, fixed))
        if method == "euler_lagrange":
            found, expected = found[a], expected[a]
        assert sympy.cancel((found.subs(D, 5) - expected).doit()) == 0


def test_the_reduced_action_gives_the_field_equation():
    metric, action = Metric.named("static-lapse", "D"), "R + alpha R_{ab} R^{ab}"
    by_lapse = metric.euler_lagrange(action)[N]
    without_volume = sympy.powsimp(by_lapse / r ** (D - 2))
    assert sympy.expand(without_volume + 2 * metric.evaluate(vary(action))[0, 0]) == 0


def test_results_are_collected_by_the_dimension():
    found = Metric.named("static", "D").evaluate("R")
    assert (D - 3) * (D - 2) * (k - f) in sympy.Add.make_args(found * r**2)


@pytest.mark.parametrize(
    ("text", "dim", "scalar"),
    [
        (r"(-dt^2 + dz^2 + d\vec x^2)/z^2", "d + 1", "-d*(d + 1)"),
        (r"(dz^2 + \eta_{\mu\nu} dx^\mu dx^\nu)/z^2", "D", "-D*(D - 1)"),
        (r"(-dt^2 + dz^2 + dx_{d-1}^2)/z^2", None, "-d*(d + 1)"),
        (r"dH_n^2", None, "-n*(n - 1)"),
        (r"dt^2 - d\Omega_n^2", "D", "-(D - 1)*(D - 2)"),
        (r"-(1 - r^{3-D}) dt^2 + dr^2/(1 - r^{3-D}) + r^2 d\Omega_n^2", None, "0"),
    ],
)
def test_line_elements(text, dim, scalar):
    found = Metric.from_line_element(text, dim=dim).density(1)
    assert sympy.expand(found - sympy.sympify(scalar)) == 0


def test_the_d_of_a_formula_is_the_whole_dimension():
    metric = Metric.from_line_element(r"-dt^2 + d\Omega_D^2")
    assert (metric.dim, metric.evaluate("D"), metric.evaluate("R")) == (D + 1, D + 1, D * (D - 1))


def test_a_symbol_keeps_its_assumptions():
    own = sympy.Symbol("D", positive=True, integer=True)
    found = Metric.named("schwarzschild", own).evaluate("D R_{abcd} R^{abcd}")
    assert found.free_symbols == {own, M, r}


def test_files_and_pickles(tmp_path):
    path = tmp_path / "metric.toml"
    path.write_text("line_element = '-dt^2 + a(t)^2 d\\Omega_{D-1}^2'\n[fields]\nphi = 't'\n")
    metric = pickle.loads(pickle.dumps(load_metric(path)))
    assert metric.evaluate(r"\Box\phi") == -a.diff(t) / a * (D - 1)
    assert "continued to D dimensions" in repr(metric)
    assert r"d\Omega_{D - 3}^{2}" in metric._repr_latex_()


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (lambda: Metric.named("kerr", "D"), "has 4 dimensions"),
        (lambda: Metric.named("static", D / 2), "a sum such as d"),
        (lambda: Metric.named("static", "R"), "must be a constant"),
        (lambda: Metric.from_line_element("dx^2 + dy^2", dim="D"), "has 2 dimensions, not D"),
        (lambda: Metric.from_line_element("dt^2 + dOmega_{D-2}^2", dim=D), "D - 1 dimensions"),
        (lambda: Metric.from_line_element("dt^2 + dOmega_{h}^2"), "is not known"),
        (lambda: Metric.from_line_element("theta2 dt^2 + dOmega_n^2"), "cannot hold theta2"),
        (lambda: Metric.named("sphere", D).with_fields(u="theta2"), "singles out"),
        (lambda: Metric.named("flrw", D).with_fields(A="r dtheta1"), "singles out"),
        (lambda: Metric.named("flrw", D).evaluate(r"\epsilon_{abcd}"), "fixes the dimension"),
    ],
)
def test_refusals(work, cause):
    with pytest.raises(LovelockError, match=cause):
        work()


def test_the_order_has_a_limit():
    with pytest.raises(LimitError, match="order in a symbolic dimension"):
        Metric.named("flrw", D).density(21)
