"""Values on a metric against finite differences, and reduced actions against field equations."""

import itertools

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Function, Rational, cos, sin

from lovelock import LovelockError, LovelockWarning, Metric, Theory, parse, vary
from tests import oracles

t, r, x, y, z, theta, k, M, a, alpha, D = sympy.symbols("t r x y z theta k M a alpha D")
f, N = Function("f")(r), Function("N")(r)
STEP = mpmath.mpf(10) ** -20


class Differences:
    """The textbook formulas on arrays of numbers, with central differences for derivatives."""

    def __init__(self, matrix, coordinates):
        self.entries = sympy.lambdify([coordinates], matrix.tolist(), "mpmath")

    def metric(self, p):
        return np.array(self.entries(p), dtype=object) * mpmath.mpf(1)

    def inverse(self, p):
        return np.array((mpmath.matrix(self.metric(p).tolist()) ** -1).tolist())

    def slopes(self, tensor, p):
        steps = np.eye(len(p), dtype=object) * STEP
        return np.array([(tensor(p + step) - tensor(p - step)) / (2 * STEP) for step in steps])

    def christoffel(self, p):
        d = self.slopes(self.metric, p)
        return np.tensordot(self.inverse(p), d.transpose(1, 0, 2) + d.transpose(1, 2, 0) - d, 1) / 2

    def riemann(self, p):
        gamma = self.christoffel(p)
        half = self.slopes(self.christoffel, p).transpose(1, 3, 0, 2)
        half = half + np.tensordot(gamma, gamma, 1).transpose(0, 3, 1, 2)
        return half - half.transpose(0, 1, 3, 2)

    def ricci(self, p):
        return np.trace(self.riemann(p), axis1=0, axis2=2)

    def nabla(self, tensor):
        def derivative(p):
            result, value, gamma = self.slopes(tensor, p), tensor(p), self.christoffel(p)
            for slot in range(value.ndim):
                result = result - np.moveaxis(np.tensordot(gamma, value, (0, slot)), 1, slot + 1)
            return result

        return derivative


def random_function(rng, coordinates):
    u, v = rng.choice(coordinates), rng.choice(coordinates)
    functions = [sin(u / 2), cos(u), sympy.exp(u), sympy.sqrt(1 + u), sympy.tanh(u), u * v]
    return rng.choice([*functions, sympy.log(2 + u), sympy.LambertW(u), sympy.besselj(1, u), 1 / u])


def assert_close(ours, theirs, point):
    ours = np.array(ours.tolist() if hasattr(ours, "tolist") else ours, dtype=object)
    for mine, other in zip(np.ravel(ours), np.ravel(theirs), strict=True):
        assert abs(mpmath.mpf(str(mine.xreplace(point).evalf(40))) - other) < 1e-25 * (
            1 + abs(other)
        )


@pytest.mark.parametrize(
    "trial", [*range(4), *(pytest.param(n, marks=pytest.mark.slow) for n in range(4, 40))]
)
def test_random_metrics_against_finite_differences(trial, rng):
    q = [t, x, y, z][: 3 + (trial > 3 and trial % 2)]
    matrix = sympy.diag(*(rng.choice([-1, 1]) * random_function(rng, q) for _ in q))
    i, j = rng.sample(range(len(q)), 2)
    matrix[i, j] = matrix[j, i] = rng.choice(q) / 3
    point = {symbol: Rational(rng.randint(30, 90), 101) for symbol in q}
    metric, theirs = Metric(matrix, q), Differences(matrix, q)
    with mpmath.workdps(120):
        p = np.array([mpmath.mpf(value.p) / value.q for value in point.values()])
        assert_close(metric.inverse, theirs.inverse(p), point)
        assert_close(metric.determinant, mpmath.det(theirs.metric(p).tolist()), point)
        assert_close(metric.christoffel(), theirs.christoffel(p), point)
        assert_close(metric.christoffel("udu"), theirs.christoffel(p) @ theirs.inverse(p), point)
        assert_close(metric.riemann("uddd"), theirs.riemann(p), point)
        assert_close(metric.ricci(), theirs.ricci(p), point)
        if trial % 2 == 0:
            assert_close(metric.evaluate("∇_a R_{bc}"), theirs.nabla(theirs.ricci)(p), point)


def test_derivatives_of_a_field_against_finite_differences():
    matrix = sympy.Matrix([[-x, y], [y, 1 + x * y]])
    values = sympy.Matrix([[x * y, x**2], [y, 1]])
    metric = Metric(matrix, [x, y]).with_fields(T=values)
    theirs, point = Differences(matrix, [x, y]), {x: 2, y: 3}
    with mpmath.workdps(120):
        p = np.array([mpmath.mpf(2), mpmath.mpf(3)])
        twice = theirs.nabla(theirs.nabla(Differences(values, [x, y]).metric))(p)
        for formula, slots in (
            ("∇_a ∇_b T_{cd}", None),
            ("∇^c ∇_c T_{ab}", (0, 1)),
            ("∇^c ∇_a T_{cb}", (0, 2)),
            ("∇_a ∇^c T_{bc}", (1, 3)),
            ("∇_a ∇_b T_c{}^c", (2, 3)),
        ):
            expected = np.tensordot(twice, theirs.inverse(p), (slots, (0, 1))) if slots else twice
            assert_close(metric.evaluate(formula), expected, point)


def test_kerr():
    """The closed forms follow from Ψ₂ = -M/(r - i a cos θ)³, and the sign from the array."""
    kerr, u = Metric.named("KERR"), a * cos(theta)
    sigma, wave = r**2 + u**2, sympy.expand((r + sympy.I * u) ** 8).as_independent(sympy.I)[0]
    gradient = 720 * M**2 * wave * (sigma - 2 * M * r) / sigma**9
    assert sympy.cancel(kerr.evaluate("∇_e R_{abcd} ∇^e R^{abcd}") - gradient) == 0
    size = 96 * M**2 * r * u * (3 * r**2 - u**2) * (r**2 - 3 * u**2) / sigma**6
    pontryagin = kerr.evaluate("{}^*R^{abcd} R_{abcd}")
    assert sympy.cancel(pontryagin + size) == 0
    point = {M: 1, a: 1, r: 2, theta: sympy.pi / 3}
    mixed = np.array(kerr.riemann("uddd").subs(point).tolist(), dtype=float)
    wedge = sum(
        oracles.parity(p) * np.trace(mixed[:, :, p[0], p[1]] @ mixed[:, :, p[2], p[3]])
        for p in itertools.permutations(range(4))
    )
    # ε^{0123} is -1/√|g|, and the trace has R^b_a for R_a^b.
    volume = float((sigma * sin(theta)).subs(point))
    assert float(pontryagin.subs(point)) == pytest.approx(wedge / (2 * volume))
    assert not any(kerr.evaluate("∇^c ∇^d C_{acbd} + 1/2 R^{cd} C_{acbd}").reshape(16))
    assert kerr.determinant == -(sigma**2) * sin(theta) ** 2
    assert kerr.weyl("udud") == kerr.riemann("udud")


def test_epsilon_is_the_volume_element_on_the_coordinates_in_their_order():
    metric = Metric.named("schwarzschild")
    assert metric.evaluate("ε_{abcd}")[0, 1, 2, 3] == r**2 * sin(theta)
    assert metric.evaluate("ε^{abcd}")[0, 1, 2, 3] == -1 / (r**2 * sin(theta))
    assert metric.evaluate("ε_{abcd} ε^{abcd}") == -24
    # A factor of unknown sign stays under the root.
    cone = Metric.from_line_element("dx^2 + (x - 1)^2 dy^2")
    area = cone.evaluate(parse("ε_{ab}", signature="euclidean"))[0, 1]
    assert area.subs(x, 3) == area.subs(x, -1) == 2
    for formula, cause in (("ε_{ab}", "signature euclidean"), ("ε_{abc}", "2 dimensions")):
        with pytest.raises(LovelockError, match=cause):
            cone.evaluate(formula)


def test_functions_of_scalars():
    sphere, size = Metric.named("sphere", 2), sympy.Symbol("L")
    assert sphere.evaluate("f(R) + exp(R) + 1/R") == (
        Function("f")(2 / size**2) + sympy.exp(2 / size**2) + size**2 / 2
    )
    slope = sphere.evaluate("f'(R)")
    assert slope.replace(Function("f"), lambda u: u**3).doit() == 12 / size**4
    # Clifton and Barrow: a = t^(δ(1 + 2δ)/(1 - δ)) solves R^(1 + δ) in vacuum.
    power_law = Metric.named("flrw", define={"k": 0, "a(t)": "t^(p (1 + 2 p)/(1 - p))"})
    assert not any(power_law.evaluate(vary("R^(1 + p)")).reshape(16))
    with pytest.raises(LovelockError, match="R is zero on this metric"):
        Metric.named("schwarzschild").evaluate("1/R")


@pytest.mark.parametrize(
    "action",
    [
        "R - 2 Lambda",
        "R^2",
        "C_{abcd}^2",
        "R □R",
        "h(R)",
        "exp(psi) F_{ab}^2 + R (∇psi)^2 - V(psi)",
    ],
)
def test_the_reduced_action_gives_the_field_equations(action):
    """δS = √g E^a_b δg^{bc} g_{ca}, where g^{tt} = -1/(N² f) and g^{rr} = f."""
    metric = Metric.named("static-lapse").with_fields(psi="psi(r)", A="u(r) dt", F="dA")
    lagrangian = parse(action, fields=["psi", "F:2:antisymmetric"])
    ours, e = metric.euler_lagrange(lagrangian), metric.evaluate(vary(lagrangian))
    expected = {N: -2 * r**2 * e[0, 0], f: N * r**2 * (e[1, 1] - e[0, 0]) / f}
    if lagrangian.fields:
        expected[Function("psi")(r)] = N * r**2 * metric.evaluate(vary(lagrangian, by="psi"))
    for function, value in expected.items():
        known = {f: 2 + r**3, N: 1 + r**2, Function("psi")(r): r**3 - 1, Function("u")(r): r**2}
        difference = (ours[function] - value).replace(Function("h"), lambda u: u**4)
        difference = difference.replace(Function("V"), lambda u: (1 + u) ** 2)
        assert sympy.expand(difference.subs(known).doit().subs({r: 1, k: 3})) == 0


def test_the_reduced_action_of_gauss_bonnet_integrates_to_wheelers_polynomial():
    theory, metric = Theory([0, 1, alpha]), Metric.named("static-lapse", 6)
    by_lapse = metric.euler_lagrange(theory.lagrangian())[N]
    mass = 4 * r**5 * theory.wheeler_polynomial((k - f) / r**2, 6)
    assert sympy.expand(by_lapse - mass.diff(r)) == 0
    assert sympy.expand(mass.subs(f, 0) - theory.mass(r, 6, k)) == 0


def test_the_cubic_density_of_oliva_and_ray_allows_a_constant_lapse():
    """J. Oliva and S. Ray, "A new cubic theory of gravity in five dimensions"."""
    density = parse(
        "-7/6 R^{ab}_{cd} R^{ce}_{bf} R^{df}_{ae} - R_{ab}{}^{cd} R_{cd}{}^{be} R^a_e"
        " - 1/2 R_{ab}{}^{cd} R^a_c R^b_d + 1/3 R^a_b R^b_c R^c_a - 1/2 R R^a_b R^b_a + R^3/12"
    )
    equations = Metric.named("static-lapse", 5).euler_lagrange(density)
    assert equations[f].subs(N, 1).doit() == 0
    assert sympy.cancel(equations[N] / ((k - f) ** 3 / r**2).diff(r)).is_Rational


def test_the_mass_obeys_the_first_law():
    """dM = T dS, with M in units of V/(16πG) and S in units of V r^(D-2)/(4G)."""
    theory = Theory(sympy.symbols("c0:4"))
    for dim, curvature in itertools.product((4, 7, 9), (k, 0)):
        entropy = r ** (dim - 2) * theory.wald_entropy(r, dim, curvature)
        heat = 4 * sympy.pi * theory.temperature(r, dim, curvature) * entropy.diff(r)
        assert sympy.cancel(theory.mass(r, dim, curvature).diff(r) - heat) == 0
    assert Theory([0, 1]).mass(2 * M, 4) * 4 * sympy.pi / (16 * sympy.pi) == M


def test_doubts_about_a_reduced_action():
    turning = Metric.from_line_element(r"-dt^2 + dr^2 + r^2 d\Omega^2 + w(r) \sin^2\theta dt d\phi")
    with pytest.warns(LovelockWarning, match="integrated over"):
        turning.euler_lagrange("R", signature=-1)
    unsigned = Metric.from_line_element("dx^2/(1 - x^2) + h(x)^2 dy^2")
    with pytest.warns(LovelockWarning, match="sign of det g"):
        unsigned.reduced_lagrangian(1)
    volume = unsigned.reduced_lagrangian(1, signature="euclidean")
    assert volume.subs(x, 0) == Function("h")(0)


def test_what_vanishes_by_an_unknown_identity_is_said_to():
    flat = Metric.from_line_element("dx^2 + (x + x^2 (atan(x) + atan(1/x) - pi/2))^2 dy^2")
    with pytest.warns(LovelockWarning, match="vanishes numerically"):
        assert flat.density(1) != 0
    with pytest.warns(LovelockWarning, match="vanishes numerically"):
        flat.evaluate("alpha R + beta R^2")


FLAT = Metric.named("minkowski", 3)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: FLAT.evaluate("□phi"), "phi has no value"),
        (lambda: FLAT.with_fields(A="x dt").evaluate(parse("□A")), "its value has 1"),
        (lambda: FLAT.with_fields(phi="x").evaluate(parse("phi R")), "constant in the formula"),
        (lambda: FLAT.with_fields(A=[1, 2]), "2 entries, not 3"),
        (lambda: FLAT.with_fields(A=[1, 2, [1, 2, 3]]), "differ in their depth"),
        (lambda: FLAT.with_fields(A="1 + dt"), "no scalar"),
        (lambda: FLAT.with_fields(A=0.5), "not exact"),
        (lambda: FLAT.with_fields(h="dt^2", F="dh"), "not antisymmetric"),
        (lambda: FLAT.with_fields(R=1), "cannot be called R"),
        (lambda: FLAT.riemann("ud"), "4 letters"),
        (lambda: FLAT.euler_lagrange("R"), "unknown function"),
        (
            lambda: FLAT.with_fields(u="f(t - x)").euler_lagrange("u"),
            "coordinates as its arguments",
        ),
        (lambda: FLAT.reduced_lagrangian("R_{ab}"), "is a scalar"),
        (lambda: Metric.named("static", define={"f(r)": "r"}).evaluate("f*R"), "rename one"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(LovelockError, match=cause):
        make()


@pytest.mark.parametrize(
    ("symmetry", "good", "bad"),
    [
        ("symmetric", [[0, x, 0], [x, 0, 0], [0, 0, 1]], [[0, x, 0], [0, 0, 0], [0, 0, 1]]),
        ("antisymmetric", [[0, y, 0], [-y, 0, 0], [0, 0, 0]], [[0, y, 0], [-y, 0, 0], [0, 0, 1]]),
        ("closed", [[0, y, x], [-y, 0, 0], [-x, 0, 0]], [[0, y, -x], [-y, 0, 0], [x, 0, 0]]),
    ],
)
def test_a_value_must_have_the_declared_symmetry(symmetry, good, bad):
    formula = parse("T_{ab}", fields=[f"T:2:{symmetry}"])
    assert FLAT.with_fields(T=good).evaluate(formula) == sympy.Array(good)
    with pytest.raises(LovelockError, match="which its value lacks"):
        FLAT.with_fields(T=bad).evaluate(formula)
