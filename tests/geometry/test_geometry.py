"""Metrics and curvature arrays, against textbook results and plain computation."""

import itertools
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from sympy import Rational, diag, sin

import lovelock
from lovelock import Curvature, LovelockError, Metric, Theory, density, p_tensor, parse, tensor
from tests import oracles

t, r, x, y, z, theta, k, M, D, alpha = sympy.symbols("t r x y z theta k M D alpha")
f, a = sympy.Function("f")(r), sympy.Function("a")(t)
COUPLINGS = sympy.symbols("c0:5")


def christoffel(metric):
    g, inverse, q = metric.matrix, metric.matrix.inv(), metric.coordinates
    return {
        (i, j, m): sum(
            inverse[i, n] * (g[n, j].diff(q[m]) + g[n, m].diff(q[j]) - g[j, m].diff(q[n])) / 2
            for n in range(len(q))
        )
        for i, j, m in itertools.product(range(len(q)), repeat=3)
    }


@pytest.fixture(scope="module")
def lumpy():
    """Five dimensions, off-diagonal, and dependent on three coordinates."""
    element = "-(1 + x^2) dt^2 + 2 y dt dw + t dx^2 + x dy^2 + y t dz^2 + (2 + y) dw^2"
    return Metric.from_line_element(element, ["t", "x", "y", "z", "w"])


def test_curvature_agrees_with_the_textbook_formula(lumpy):
    gamma, q, point = christoffel(lumpy), lumpy.coordinates, {t: 2, x: 3, y: 5}
    at = {key: value.subs(point) for key, value in gamma.items()}
    ours = lumpy.evaluate(parse("R^a{}_{bcd}"))
    for i, j, m, n in itertools.product(range(5), repeat=4):
        slope = (gamma[i, n, j].diff(q[m]) - gamma[i, m, j].diff(q[n])).subs(point)
        square = sum(at[i, m, s] * at[s, n, j] - at[i, n, s] * at[s, m, j] for s in range(5))
        assert ours[i, j, m, n].subs(point) == slope + square


def test_the_gauss_bonnet_tensor_is_divergence_free(lumpy):
    e, gamma, q = lumpy.tensor(2), christoffel(lumpy), lumpy.coordinates
    assert e[0, 4] != 0
    for point in ({t: 2, x: 3, y: 5}, {t: Rational(1, 7), x: -2, y: 11}):
        for b in range(5):
            divergence = sum(e[i, b].diff(q[i]) for i in range(5)) + sum(
                gamma[i, i, j] * e[j, b] - gamma[j, i, b] * e[i, j]
                for i, j in itertools.product(range(5), repeat=2)
            )
            assert divergence.subs(point) == 0


def test_wedge_powers_agree_with_the_terms_on_a_metric(lumpy):
    for metric, orders in ((lumpy, (0, 1, 2)), (Metric.named("static", 7), (3,))):
        for n in orders:
            assert metric.density(n) == metric.evaluate(density(n))
            assert metric.tensor(n) == metric.evaluate(tensor(n))
            if n:
                assert metric.p_tensor(n) == metric.evaluate(p_tensor(n))
    assert lumpy.density(3) == 0 and not any(lumpy.p_tensor(0).reshape(625))


def test_black_holes_are_ricci_flat():
    for metric in (
        Metric.named("schwarzschild"),
        Metric.named("schwarzschild", 7),
        Metric.named("kerr"),
    ):
        assert metric.evaluate(parse("R_{ab}")).tomatrix().is_zero_matrix
        assert Theory([0, 1]).field_equations(metric) == {}


def test_known_scalars_in_compact_form():
    schwarzschild = Metric.named("schwarzschild")
    assert (
        schwarzschild.density(2) == schwarzschild.evaluate(parse("C_{abcd}^2")) == 48 * M**2 / r**6
    )
    # The Kretschmann scalar of Kerr is 48 M² Re (r + i a cos θ)^6 / Σ^6.
    u = sympy.Symbol("a") * sympy.cos(theta)
    top = 48 * M**2 * (r**2 - u**2) * (r**4 - 14 * r**2 * u**2 + u**4)
    assert Metric.named("kerr").density(2) == top / (r**2 + u**2) ** 6
    for dim, n in ((2, 1), (6, 3), (10, 5)):
        radius = sympy.Symbol("L")
        assert Metric.named("sphere", dim).density(n) == math.factorial(dim) / radius**dim


@pytest.mark.parametrize(
    ("element", "scalar"),
    [
        ("dx^2 + sinh(x)^2 dy^2", -2),
        ("dx^2 + cosh(x)^2 dy^2", -2),
        ("dx^2 + exp(2 x) dy^2", -2),
        ("dx^2 + sin(2 x)^2 dy^2", 8),
        ("(dx^2 + dy^2)/cos(x)^2", -2),
        ("sec(x)^2 dx^2 + tan(x)^2 dy^2", -2),
        ("(dx^2 + dy^2) * 4/(1 + x^2 + y^2)^2", 2),
        ("dx^2 + x^(2/3) dy^2", Rational(4, 9) / x**2),
        ("dx² + sqrt(1 + x²)² dy²", -2 / (x**2 + 1) ** 2),
        ("0.25 dx^2 + (dy + x dx)^2", 0),
    ],
)
def test_surfaces(element, scalar):
    """For dx² + h² dy² the scalar is -2 h''/h."""
    assert Metric.from_line_element(element, [x, y]).density(1) == scalar


def test_kasner_with_symbolic_exponents():
    p, q, s = sympy.symbols("p q s")
    metric = Metric(diag(-1, t ** (2 * p), t ** (2 * q), t ** (2 * s)), [t, x, y, z])
    assert -metric.tensor(1)[0, 0] == (p * q + p * s + q * s) / t**2


def test_ways_to_give_a_metric():
    positive, (dt, dr) = sympy.Symbol("r", positive=True), sympy.symbols("dt dr")
    expected = -f.diff(r, 2).subs(r, positive)
    for metric in (
        Metric(diag(-f, 1 / f), [t, positive]),
        Metric([["-f(r)", 0], [0, "1/f(r)"]], [t, positive]),
        Metric.from_line_element(-f * dt**2 + dr**2 / f, [t, positive]),
        Metric.from_line_element("-f(r) dt^2 + 1/f(r) dr^2", [t, positive]),
    ):
        assert metric.density(1) == pickle.loads(pickle.dumps(metric)).density(1) == expected


@pytest.mark.parametrize("dim", [4, 5, 7, 9])
def test_closed_forms_of_static_black_holes(dim):
    theory, metric = Theory(COUPLINGS), Metric.named("static", dim)
    equations = theory.field_equations(metric)
    assert len(equations) == 2
    w = theory.wheeler_polynomial((k - f) / r**2, D).subs(D, dim)
    closed = -Rational(dim - 2, 2) * r ** (2 - dim) * (r ** (dim - 1) * w).diff(r)
    assert sympy.expand(equations[t, t] - closed) == 0

    # On the horizon f is 0 and f' is 4πT. Wald's integrand is 2 P^{tr}_{tr}.
    slope = 4 * sympy.pi * theory.temperature(r, D, k).subs(D, dim)
    assert sympy.cancel(equations[t, t].subs(f.diff(r), slope).subs(f, 0)) == 0
    wald = sum(2 * c * metric.p_tensor(n)[0, 1, 0, 1] for n, c in enumerate(COUPLINGS))
    assert sympy.expand(wald.subs(f, 0) - theory.wald_entropy(r, dim, k)) == 0


@pytest.mark.parametrize("dim", [3, 4, 7, 10])
def test_closed_forms_of_cosmologies(dim):
    theory = Theory(COUPLINGS)
    equations = theory.field_equations(Metric.named("flrw", dim))
    energy, pressure = (each.subs(D, dim) for each in theory.friedmann_equations(a, t, D, k))
    assert list(equations) == [(t, t), (r, r)]
    assert sympy.expand(equations[t, t] + energy) == sympy.expand(equations[r, r] - pressure) == 0


def test_closed_forms_with_a_symbolic_order():
    n = sympy.Symbol("n")
    general, cubic = Theory({n: alpha}), Theory({3: alpha})
    for method in (Theory.wheeler_polynomial, Theory.temperature, Theory.wald_entropy):
        assert sympy.cancel(method(general, r, D).subs({n: 3, D: 9}) - method(cubic, r, 9)) == 0
    assert (
        Theory([0, 1, alpha]).wald_entropy(r, D, k) == 1 + alpha * (D - 2) * (D - 3) * 2 * k / r**2
    )
    with pytest.raises(LovelockError, match="closed forms"):
        general.lagrangian()


def test_the_lagrangian_and_equal_couplings():
    assert Theory([2, 0, alpha]).lagrangian() == 2 + alpha * density(2)
    metric = Metric.named("de-sitter", 5)
    (value,) = Theory([1, 1, 1]).field_equations(metric).values()
    assert sympy.expand(value - sum(metric.tensor(n)[0, 0] for n in range(3))) == 0


def test_exact_arrays_agree_with_the_oracles():
    riemann = oracles.random_curvature(7, seed=1)
    curvature = Curvature(riemann)
    for n in range(5):
        assert curvature.density(n) * 2**n == oracles.delta_contraction(riemann, n)
    assert (curvature.tensor(3) == oracles.value(tensor(3), riemann)).all()
    assert (curvature.p_tensor(3) == oracles.value(p_tensor(3), riemann)).all()
    other = parse("D C_{acde} R_b^{cde}/7 + g_{ab}")
    assert (curvature.evaluate(other) == oracles.value(other, riemann)).all()
    assert Curvature(riemann.astype(np.int64) * 10**12).density(3) == curvature.density(3) * 10**36


def test_batches_with_a_lorentzian_metric():
    batch = np.array([oracles.random_curvature(6, seed) for seed in range(6)], dtype=float)
    batch = batch.reshape(2, 3, 6, 6, 6, 6)
    frames = np.eye(6) + np.random.default_rng(0).normal(size=(2, 3, 6, 6)) / 9
    eta = np.diag([-1, 1, 1, 1, 1, 1])
    moved = np.einsum(
        "...abcd,...ai,...bj,...ck,...dl->...ijkl", batch, *[frames] * 4, optimize=True
    )
    curvature = Curvature(moved, np.swapaxes(frames, -1, -2) @ eta @ frames)
    assert curvature.density(3).shape == (2, 3)
    np.testing.assert_allclose(curvature.density(3), Curvature(batch, eta).density(3), rtol=1e-8)
    for wedge, terms in (
        (curvature.density, density),
        (curvature.tensor, tensor),
        (curvature.p_tensor, p_tensor),
    ):
        np.testing.assert_allclose(wedge(2), curvature.evaluate(terms(2)), atol=1e-6)


def test_arrays_and_metrics_agree(lumpy):
    def at_point(array):
        values = sympy.Array(array).subs({t: 2, x: 3, y: 5})
        return np.frompyfunc(lambda v: Fraction(str(v)), 1, 1)(np.array(values.tolist()))

    curvature = Curvature(at_point(lumpy.evaluate(parse("R_{abcd}"))), at_point(lumpy.matrix))
    for text in ("R_{ac} R^c_b + R g_{ab}", "C^{a}{}_{bcd}", "g^{ab}"):
        assert (curvature.evaluate(parse(text)) == at_point(lumpy.evaluate(parse(text)))).all()
    assert (curvature.tensor(2) == at_point(lumpy.tensor(2))).all()


def epsilon():
    array = np.zeros((4,) * 4)
    for p in itertools.permutations(range(4)):
        array[p] = oracles.parity(p)
    return array


def line(text):
    return Metric.from_line_element(text, ["t", "r"])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Metric([[1, x], [x, x**2]], [x, y]), "singular"),
        (lambda: Metric(diag(1, sin(x) ** 2 + sympy.cos(x) ** 2 - 1), [x, y]), "singular"),
        (lambda: Metric([[1, 0, 0], [0, 1, 0]], [x, y]), "not square"),
        (lambda: Metric([[1, x], [y, 1]], [x, y]), "not symmetric"),
        (lambda: Metric([[1, x], [0, 1]], [x, y]), "not symmetric"),
        (lambda: Metric(diag(1, 1), [x]), "2 rows for 1 coordinates"),
        (lambda: Metric(diag(1, 1), [x, x]), "twice"),
        (lambda: Metric(diag(1, 0.5), [x, y]), "not exact"),
        (lambda: Metric.named("godel"), "one of schwarzschild"),
        (lambda: Metric.named("kerr", 5), "4 dimensions"),
        (lambda: Metric.named("sphere", 17), "past the limit"),
        (lambda: Metric.named("sphere", 2).evaluate(parse("C_{abcd}")), "not defined"),
        (lambda: line("dt^2"), "singular"),
        (lambda: line("dt^2 + dr"), "quadratic"),
        (lambda: line("dt^2 + dr^2 + dx^2"), "unknown name dx"),
        (lambda: line("(1 - 2 mass) dt^2 + dr^2"), "unknown name mass"),
        (lambda: line("f (r) dt^2 + dr^2"), "function or a product"),
        (lambda: line("M(1 + r) dt^2 + dr^2"), "write a product with"),
        (lambda: line("1/2r dt^2 + dr^2"), "above or below"),
        (lambda: line("dt^2/(r - r) + dr^2"), "division by zero"),
        (lambda: line("__import__('os') dt^2"), "column 1"),
        (lambda: line("exp(10^40 log(9)) dt^2 + dr^2"), "past the limit"),
        (lambda: line("((1 + r + t)^40)^40 dt^2 + dr^2"), "past the limit"),
        (lambda: Theory([0, r]).field_equations(Metric.named("static")), "depends on a coordinate"),
        (lambda: Theory(["alpha"]), "SymPy expression"),
        (lambda: Theory({-1: 1}), "whole number"),
        (lambda: Theory([1]).temperature(r, 4), "no temperature"),
        (lambda: Curvature(np.zeros((3, 3, 3))), "shape"),
        (lambda: Curvature(np.ones((2,) * 4)), "R_abcd = -R_bacd"),
        (lambda: Curvature(np.zeros((16,) * 4)).density(8), "past the limit"),
        (lambda: Curvature(epsilon()), "R_acdb"),
        (lambda: Curvature(np.full((2,) * 4, np.nan)), "not finite"),
        (lambda: Curvature(np.zeros((2,) * 4), np.ones((2, 2))), "singular"),
        (lambda: Curvature(np.zeros((2,) * 4, int), [[1, 1], [1, 1]]), "singular"),
        (lambda: Curvature(np.zeros((2,) * 4), [[1, 1], [0, 1]]), "not symmetric"),
        (lambda: Curvature(np.zeros((2,) * 4), np.ones((2, 3))), "square"),
        (lambda: Curvature(np.zeros((2,) * 4)).evaluate(alpha * density(1)), "symbolic"),
    ],
)
def test_bad_input_is_refused(make, cause):
    with pytest.raises(LovelockError, match=cause):
        make()


def test_metric_files(tmp_path):
    path = tmp_path / "metric.toml"
    path.write_text(
        'coordinates = ["x", "y"]\nparameters = ["size"]\nmatrix = [[0.1, 0], [0, "size x"]]'
    )
    assert lovelock.load_metric(path).matrix == diag(Rational(1, 10), sympy.Symbol("size") * x)
    for text, cause in (
        ('coordinates = ["x"]', "either line_element or matrix"),
        ('coordinates = ["x"]\nmetric = "dx^2"', "unknown key 'metric'"),
        ('version = 2\ncoordinates = ["x"]\nmatrix = [[1]]', "version 2"),
        ('coordinates = "x"\nmatrix = [[1]]', "must be a list"),
        ('coordinates = ["x"]\nmatrix = [[true]]', "number or a SymPy"),
        ('coordinates = ["x"]\nmatrix = [[inf]]', "Infinity"),
        ('coordinates = ["x"]\nmatrix = [["x +"]]', r"component \(x, x\): line 1"),
    ):
        path.write_text(text)
        with pytest.raises(LovelockError, match=cause):
            lovelock.load_metric(path)


@pytest.mark.parametrize(
    ("element", "coordinates", "scalar"),
    [
        ("-du dv", "uv", 0),
        ("2 dx dy + 2 dy dz + 2 dz dx", "xyz", 0),
        ("(dz^2 - 2 du dv + dx^2)/z^2", "uvxz", -12),  # anti-de Sitter
        ("-4 du dv/(1 + u v)^2", "uv", -2),
    ],
)
def test_null_coordinates(element, coordinates, scalar):
    assert Metric.from_line_element(element, list(coordinates)).density(1) == scalar


@pytest.mark.parametrize("trial", range(6))
def test_scalars_keep_their_value_under_linear_changes_of_coordinates(trial, rng):
    old, new = sympy.symbols("t x z"), sympy.symbols("u v w")
    matrix = diag(-1, 1, 1 + old[1] + old[0] * old[2]) * old[2]
    # The first two columns are null directions in every other trial.
    while True:
        jacobian = sympy.Matrix(3, 3, lambda *_: rng.randint(-2, 2))
        if trial % 2:
            jacobian[:, :2] = sympy.Matrix([[1, 1], [1, -1], [0, 0]]) * rng.randint(1, 3)
        if jacobian.det():
            break
    change = dict(zip(old, jacobian * sympy.Matrix(new), strict=True))
    before = Metric(matrix, old)
    after = Metric(jacobian.T * matrix.xreplace(change) * jacobian, new)
    point = {symbol: Rational(rng.randint(1, 99), 101) for symbol in new}
    for scalar in ("R", "R_{ab} R^{ab}"):
        value = before.evaluate(scalar).xreplace(change).subs(point)
        assert after.evaluate(scalar).subs(point) == value != 0


def test_a_pole_of_a_coupling_cancels_or_is_refused():
    """The values are those of D. Glavan and C. Lin, "Einstein-Gauss-Bonnet Gravity in
    Four-Dimensional Spacetime", worked out again from the general forms."""
    theory = Theory([0, 1, alpha / (sympy.Symbol("D") - 4)])
    assert theory.wheeler_polynomial(x, 4) == x + alpha * x**2
    temperature = (r**2 - alpha) / (4 * sympy.pi * r * (r**2 + 2 * alpha))
    assert sympy.cancel(theory.temperature(r, 4) - temperature) == 0
    energy, _ = theory.friedmann_equations(sympy.exp(x * y), y, 4)
    assert energy == 3 * x**2 + 3 * alpha * x**4
    for call in (
        lambda: theory.wald_entropy(r, 4),
        lambda: theory.field_equations(Metric.named("de-sitter")),
        lambda: theory.temperature(0, 5),
        lambda: theory.wald_entropy(0, 5),
        lambda: theory.friedmann_equations(0, y, 5),
    ):
        with pytest.raises(LovelockError, match=r"not finite|not be zero"):
            call()


def test_huge_integers_and_long_doubles():
    sphere = np.einsum("ac,bd->abcd", *[np.eye(2, dtype=int)] * 2)
    sphere = sphere - sphere.transpose(0, 1, 3, 2)
    for size in (2**63 + 1, 2**64 + 1):
        assert Curvature(sphere, [[size, 0], [0, -1]]).density(1) == Fraction(-2, size)
    metric = np.array([[3, 1], [1, 4]], dtype=np.longdouble)
    third = Curvature(sphere.astype(np.longdouble), metric).evaluate("R/3")
    assert abs(third * 33 - 2) < 20 * np.finfo(np.longdouble).eps
    with pytest.raises(LovelockError, match="overflows"), np.errstate(all="ignore"):
        Curvature(sphere * 1e200).evaluate("R^2 - R_{ab} R^{ab}")


def test_axes_that_could_mislead_draw_a_warning():
    sphere = Metric.named("sphere", 2)
    with pytest.warns(lovelock.LovelockWarning, match="axes of the result are mu, nu, rho, sigma"):
        sphere.evaluate(r"R^\rho_{\sigma\mu\nu}")
    with pytest.warns(lovelock.LovelockWarning, match="not for the coordinates"):
        sphere.evaluate(r"g_{\theta\phi}")
    assert sphere.evaluate(r"R_{\mu\nu\alpha\beta}") == -sphere.evaluate("R_{bacd}")


def test_a_line_element_as_it_stands_on_a_page():
    assert line("dr^2 -\n - dt^2    (2.3)").matrix == diag(-1, 1)
    with pytest.warns(lovelock.LovelockWarning, match="number of an equation"):
        assert line("dr^2 - dt^2 (2)").matrix == diag(-2, 1)
