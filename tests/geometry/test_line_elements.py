"""Each typed line element against its matrix, written out by hand."""

import pickle

import pytest
import sympy
from sympy import Function, Rational, cos, diag, exp, sin, sqrt

from lovelock import LimitError, LovelockError, LovelockWarning, Metric, load_metric

t, r, x, y, theta, phi, M, a, k, omega = sympy.symbols("t r x y theta phi M a k omega")
f, R = Function("f"), Function("R")
N = 1 - 2 * M / r
SPHERE = r**2, r**2 * sin(theta) ** 2


@pytest.mark.parametrize(
    "text",
    [
        r"ds^2 = -\left(1-\frac{2M}{r}\right)dt^2"
        r" + \left(1-\frac{2M}{r}\right)^{-1}dr^2+r^2d\Omega^2",
        r"$$\mathrm{d}s^{2}=-\!\Big(1-{2M\over r}\Big)\mathrm{~d}t^{2}+(1-2M/r)^{\!-1}\!{\rm d}r^2"
        r"+r^{2}\,(\text{d}\theta^2+\sin^2\!\theta\,\dd\phi^2)\,.$$",
        r"\begin{eqnarray}\label{m} d s^2 &=& -f d t^2 + \frac{d r^2}{f} \nonumber\\"
        r" && + r^2 d\Omega^2_2, \end{eqnarray}"
        r" where \begin{align} & f \equiv 1-2M/r. & \end{align}",
        r"-f(r)\,dt \otimes dt + \frac1{f(r)}dr\otimes dr + r^2d\Omega \quad\text{with}\quad"
        r" f(x) := 1 - \frac{2M}{x} \tag{3}",
        r"ds^2 = g_{\mu\nu}dx^\mu dx^\nu \\ = -e^{2\Phi}dt^2 + e^{-2\Phi}dr^2 + r^2 d\Omega_{(2)}^2"
        r", \qquad e^{2\Phi} = 1 - r_s/r \text{ and } r_s = 2M % Schwarzschild",
        r"\begin{array}{l} -c^2d\tau^2 = -\frac{\Delta}{r^2}dt^2 + \frac{r^2}{\Delta(r)}dr^2"
        r" + r^2d\Omega^2, \\ \Delta = (r-r_+)(r-r_-), r_\pm = M \pm M, \\"
        r" d\Omega^2 = d\theta^2 + \sin^2{\theta}\, d{\phi}^2 \end{array}",
        "ds² = −(1 − 2M/r) dt² + (1 − 2M/r)⁻¹ dr² + r²(dθ² + sin²θ dφ²)",
        "-(1 - 2*M/r)*dt**2 + dr**2/(1 - 2*M/r) + r**2*(dtheta**2 + sin(theta)**2*dphi**2)",
        "d s^2 = -(1 - 2M/r) d t^2 + 1/(1 - 2M/r) d r^2 + r^2 d Omega^2",
        "r^2 sin^2(theta) dphi^2 + r^2 dtheta^2 + r(r - 2M)^(-1) dr^2 + (2M/r - 1) dt^2",
    ],
)
@pytest.mark.parametrize("coordinates", [None, ["t", "r", "θ", r"\phi"]])
def test_schwarzschild_as_it_is_typed(text, coordinates):
    metric = Metric.from_line_element(text, coordinates)
    assert metric.coordinates == (t, r, theta, phi) and metric.constants == (M,)
    assert (metric.matrix - diag(-N, 1 / N, *SPHERE)).applyfunc(sympy.cancel).is_zero_matrix


def component(text, **options):
    is_latex = "\\" in text
    whole = "dt^2 + " + (r"\left(%s\right) dr^2" if is_latex else "(%s) dr^2") % text
    return Metric.from_line_element(whole, ["t", "r"], **options).matrix[1, 1]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("d(r) k^2(a)", Function("d")(r) * k**2 * a),
        ("k^-a (1 + r)", k**-a * (1 + r)),
        ("sin r t", t * sin(r)),
        ("a^2(t)", Function("a")(t) ** 2),
        (r"\eta^{-2} \left( r \right)", Function("eta")(r) ** -2),
        (r"e^{2\Phi(r)} + \Phi", exp(2 * Function("Phi")(r)) + Function("Phi")(r)),
        (r"e^2 + \mathrm{e}^2 + e^r", sympy.Symbol("e") ** 2 + exp(2) + exp(r)),
        ("f(t-r) + f(t+r)", f(t - r) + f(t + r)),
        ("f(r) + f(t) + f(0)", f(r) + f(t) + f(0)),
        ("a(r^2 + a)", a * (r**2 + a)),
        ("a^2(1 + r)^3 + k(k + 1)", a**2 * (1 + r) ** 3 + k * (k + 1)),
        (r"\omega (r - 1)", omega * (r - 1)),
        ("R'(r,t)^2", R(r, t).diff(r) ** 2),
        (r"\dot{R}' R(t,r)", R(t, r).diff(t, r) * R(t, r)),
        (r"R^{\prime 2}(r) + R^{(3)}(r)", R(r).diff(r) ** 2 + R(r).diff(r, 3)),
        (r"R_{,tt}(t,r) + \partial_r R", R(t, r).diff(t, 2) + R(t, r).diff(r)),
        (r"\sin\omega t \cos 2r", sin(omega * t) * cos(2 * r)),
        (r"\sin^2\frac{r}{2} + a\sin r/r", sin(r / 2) ** 2 + a * sin(r) / r),
        (r"\sinh^2 a\, r^2 + \ln r^2", sympy.sinh(a) ** 2 * r**2 + sympy.log(r**2)),
        (r"\sin r\, (1 + r) + \cos t f(r)", sin(r) * (1 + r) + cos(t) * f(r)),
        (r"\operatorname{sech}^2(r) + \text{arctanh} r", sympy.sech(r) ** 2 + sympy.atanh(r)),
        (
            "sech(r) + atanh(r) + besselk(1, r)",
            sympy.sech(r) + sympy.atanh(r) + sympy.besselk(1, r),
        ),
        (r"Y_1(\omega r)", sympy.bessely(1, omega * r)),
        (r"\sqrt[3]{r} + \sqrt2 r + \frac12\pi", r ** Rational(1, 3) + sqrt(2) * r + sympy.pi / 2),
        (r"e^{-2k|r|}", exp(-2 * k * abs(r))),
        (r"r_sr + r^2_+ + \tilde{M}_{\rm ADM}", sympy.parse_expr("r_s*r + r_plus**2 + Mtilde_ADM")),
        (r"\mathcal{A}(r) A", Function("calA")(r) * sympy.Symbol("A")),
    ],
)
def test_scalars(text, value):
    assert component(text) == value


def test_definitions_in_any_order_and_of_any_kind():
    define = {"rho^2": "r^2 + a^2 c^2", "c": cos(t), sympy.Symbol("a"): 2, "h(u, v)": "u/v"}
    assert component("rho^2 + h(t, c)", define=define) == r**2 + 4 * cos(t) ** 2 + t / cos(t)
    assert component("h'(2 r) + h''", define={"h(r)": "r^3"}) == 12 * r**2 + 6 * r
    polar = Metric.from_line_element(r"dx^2 + dy^2, x = r\cos\phi, y = r\sin\phi", ["r", "phi"])
    assert polar.inverse == diag(1, r**-2)
    dt, dr, h = sympy.symbols("dt dr h")
    assert Metric.from_line_element(h * dt**2 + dr**2, define={"h": "r"}).matrix == diag(r, 1)


@pytest.mark.parametrize(
    ("text", "options", "names", "scalar"),
    [
        (r"d\Omega_1^2", {}, "phi", 0),
        (r"d\Omega^2_{4}", {}, "theta1 theta2 theta3 phi", 12),
        (r"dx^2 + d\Omega^2", {"dim": 4}, "x theta1 theta2 phi", 6),
        (r"dx^2 + d\Omega_{n-1}^2/n", {"dim": 4}, "x theta1 theta2 phi", 24),
        (r"dx^2 + d\Omega_{D-1}^2", {"define": {"D": 3}}, "x theta phi", 2),
        ("dx^2 + dOmega_3^2", {"coordinates": [*"abxc"]}, "a b x c", 6),
        (r"dx^2 + d\Omega^2", {"coordinates": ["x"]}, "x theta phi", 2),
        (r"d\phi^2 + d\Omega^2", {}, "phi theta varphi", 2),
        (r"d\Omega_2^2 + d\tilde\Omega_2^2/2", {}, "theta phi vartheta varphi", 6),
        (r"-dt^2 + d\Sigma_k^2", {}, "t r theta phi", 6 * k),
        (r"-dt^2 + e^{2t} d\mathbf{x}^2", {}, "t x y z", 12),
        (r"(dx^0)^2 + (x^0)^2 (dx^1)^2 + (dx^2)^2", {}, "x0 x1 x2", 0),
        ("dt'^2 + dtdx + dt^2", {}, "tprime t x", 0),
    ],
)
def test_coordinates_and_standard_spaces(text, options, names, scalar):
    metric = Metric.from_line_element(text, **options)
    assert [symbol.name for symbol in metric.coordinates] == names.split()
    assert metric.density(1) == scalar


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2Mr", "read as M r"),
        ("W(t - r)", "taken for a function"),
        (r"r \text{ const}", "taken for a name"),
        ("J_0(r)", "Bessel"),
        (r"f \left(1 - r\right)", "may be a function"),
    ],
)
def test_doubts(text, cause):
    with pytest.warns(LovelockWarning, match=cause):
        component(text)


def test_parameters_settle_doubts():
    assert component("Mr W(t - r)", parameters=["Mr", "W()"]).has(Function("W")(t - r))
    assert component("R'", parameters=["R(t, r)"]) == R(t, r).diff(r)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\sin^{-1}(r) dt^2 + dr^2", "inverse function"),
        (r"\sin r^2 dt^2 + dr^2", "what is raised"),
        (r"\sin r/2\, dt^2 + dr^2", "in brackets"),
        (r"\sin dt^2 + dr^2", "no argument"),
        (r"asin\theta dt^2 + d\theta^2", r"a\*sin"),
        (r"2M/c^2r\, dt^2 + dr^2", "above or below"),
        (r"R'^2 dr^2 + dt^2", "give it its arguments"),
        (r"R'(x,y) dx^2 + dy^2", "by which argument"),
        ("f(r) dt^2 + f(1 + r) dr^2 + f dx^2", "times the bracket"),
        ("f(r) dt^2 + f(t) dr^2 + f dx^2", "give it its arguments"),
        ("f(r) dt^2 + f(t, r) dr^2", "same number of arguments"),
        ("f(r, t) dt^2 + f(t, r) dr^2", "same order"),
        ("f(a) dt^2 + dr^2", "may be a function"),
        ("r(t) dt^2 + dr^2", "function or a product"),
        (r"\pm dt^2 + dr^2", "one of the two signs"),
        (r"dt^2 + dr^2 + \mathcal{O}(r)dt^2", "write it out"),
        (r"dt^2 + h_{ij}dx^i dx^j", "quadratic"),
        (r"dt^2 + d\Sigma^2", r"define dSigma\^2"),
        (r"dt^2 + d\Omega_{x-2}^2", "dimension of dOmega"),
        (r"dt^2 + d\Omega_{99}^2", "past the limit"),
        ("-ds^2 = dt^2 - dx^2", r"begins with ds\^2"),
        ("a dt^2, a = b, b = 2a", "refers back to itself"),
        ("a dt^2, a = 1, a = 2", "defined twice"),
        ("a dt^2, a + 1 = 2", "cannot be defined"),
        ("a dt^2, a =", "nothing follows"),
        ("a(t) dt^2 + dr^2, a = r", "defined without arguments"),
        ("r_1_2 dt^2", "unknown name r_1_2"),
        ("$a dt^2$ where $a = 2 M$ is the radius", "a sentence"),
        ("x^2 + y^2", "has none"),
        ("dt^2 + dr^2, dt^2", "comma"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(LovelockError, match=cause):
        Metric.from_line_element(text)


def test_definitions_that_grow_without_bound_are_refused():
    define = {f"a{n}": f"sin(a{n + 1}) + cos(a{n + 1})" for n in range(40)}
    with pytest.raises(LimitError, match="written out"):
        component("a0", define=define)


def test_files_with_tables_and_files_of_latex(tmp_path):
    path = tmp_path / "metric.toml"
    path.write_text(
        "line_element = '-f dt^2 + dr^2/f + r^2 d\\Omega^2'\n"
        "[define]\nf = '1 - 2 M/r + Q^2/r^2'\nQ = 0.5\n[fields]\nA = ['Q/r', 0, 0, 0]\nF = 'dA'\n"
    )
    for metric in (load_metric(path), pickle.loads(pickle.dumps(load_metric(path)))):
        assert metric.evaluate("Q F_{ab} F^{ab}") == -1 / (4 * r**4)
        assert metric.with_fields(u="f").evaluate("u").subs(M, 0) == (4 * r**2 + 1) / (4 * r**2)
    (tmp_path / "metric.tex").write_text("% a sphere\n\\[ ds^2 = a^2 d\\Omega^2 \\]\n")
    assert load_metric(tmp_path / "metric.tex").density(1) == 2 / a**2
    for text, cause in (
        ('line_element = "d\\Omega^2"', "single quotes"),
        ('line_element = "d\\theta^2"', "single quotes"),
        ('[define]\nf = "r"\nline_element = "dr^2"', "above any"),
        ('line_element = "dr^2"\ndefine = 3', "are tables"),
        ('line_element = "f dr^2"\n[define]\nf = "r +"', "definition of f: line 1"),
    ):
        path.write_text(text)
        with pytest.raises(LovelockError, match=cause):
            load_metric(path)
