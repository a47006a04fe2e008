"""Definitions, flat spaces and whole documents, against matrices that are written out."""

import pytest
import sympy
from sympy import Function, cos, diag, sin

from lovelock import LovelockError, LovelockWarning, Metric, load_metric
from lovelock.cli.main import run

t, r, x, y, z, theta, M, a, B = sympy.symbols("t r x y z theta M a B")
SPHERE = r**2, r**2 * sin(theta) ** 2
SCALE = Function("a")(t) ** 2
N = 1 - 2 * M / r


def same(metric, matrix):
    return (metric.matrix - matrix).applyfunc(sympy.simplify).is_zero_matrix


@pytest.mark.parametrize(
    ("text", "options", "names", "matrix"),
    [
        ("-du dv + dy^2, u = t - x, v = t + x", {}, "t x y", diag(-1, 1, 1)),
        ("-dt^2 + dX^2, X = x - v t", {}, "t x", None),
        (
            r"f (-dt^2 + dr_*^2) + r^2 d\Omega^2, r_* = r + 2M\ln(r/(2M) - 1), f = 1 - 2M/r",
            {},
            "t r theta phi",
            diag(-N, 1 / N, *SPHERE),
        ),
        (
            r"-dt^2 + dx^2 + r^2 d\Omega^2, x = 2r",
            {"coordinates": ["t", "r", "theta", "phi"]},
            "t r theta phi",
            diag(-1, 4, *SPHERE),
        ),
        ("-f(r) dt^2 + dr^2/h(r), f(r) = h(r) = 1 - 2M/r", {}, "t r", diag(-N, 1 / N)),
        (r"-d\,\dd t^2 + \dd r^2", {}, "t r", diag(-sympy.Symbol("d"), 1)),
        ("-c^2 dt^2 + G dx^2, G = c = 1", {}, "t x", diag(-1, 1)),
        (r"r^{D-3} dt^2 + dr^2 + d\Omega^2", {"dim": 5}, "t r theta1 theta2 phi", None),
        ("(dz^2 + dx_{d-1}^2 - dt^2)/z^2", {"dim": 4}, "t z x y", diag(-1, 1, 1, 1) / z**2),
        (r"\dd{s^2} = -\dd{t^2} + \qty(1 + x^2) \dd{x^2}", {}, "t x", diag(-1, 1 + x**2)),
        *(
            (f"-dt^2 + a(t)^2 {space}", {}, "t x y z", diag(-1, SCALE, SCALE, SCALE))
            for space in (r"d\vec x \cdot d\vec x", r"\delta_{ij} dx^i dx^j", r"dx_i\, dx^i")
        ),
        (r"\eta_{\mu\nu} dx^\mu dx^\nu", {}, "t x y z", diag(-1, 1, 1, 1)),
        (r"\eta_{\mu\nu} dx^\mu dx^\nu + dw^2", {"dim": 3}, "t x w", diag(-1, 1, 1)),
        (r"\mathbf{d}x^2 - \dd(ct)^2, \quad x > 0", {}, "t x", diag(-(sympy.Symbol("c") ** 2), 1)),
    ],
)
def test_line_elements(text, options, names, matrix):
    metric = Metric.from_line_element(text, **options)
    assert [symbol.name for symbol in metric.coordinates] == names.split()
    assert same(metric, matrix) if matrix else "D" not in map(str, metric.constants)


@pytest.mark.parametrize(
    ("text", "dim", "cause"),
    [
        (r"\Omega^2 (-dt^2 + dr^2 + r^2 d\Omega^2), \Omega = 1/(1 + r^2)", 4, "sphere"),
        (r"(-dt^2 + d\vec{x}^2 + dz^2)/z^2 + d\Omega_5^2", 9, "give the dimension"),
        ("-dt^2 + dx_i^2", 2, "one coordinate"),
        (r"-dt^2 + e^{-r/2M} dr^2", 2, "below it"),
    ],
)
def test_a_guess_is_said(text, dim, cause):
    with pytest.warns(LovelockWarning, match=cause):
        assert Metric.from_line_element(text).dim == dim


def test_a_value_at_one_point_is_no_definition():
    with pytest.warns(LovelockWarning, match="no definition"):
        assert Metric.from_line_element("-dt^2 + a(t)^2 dx^2, a(t_0) = 1").matrix[1, 1] == SCALE


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-dt^2 + dx_{d-1}^2 + dOmega^2", "dimension of dOmega"),
        ("dX^2, X = x + y", "which of x, y"),
        (r"\eta_{\mu\nu} dx^\mu dx^\nu + 2 dt dr", "is t one of"),
        (r"dt \wedge dx", "quadratic"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(LovelockError, match=cause):
        Metric.from_line_element(text)


def test_a_form_with_wedges_is_the_derivative_of_its_potential():
    flat = Metric.named("minkowski")
    typed = flat.with_fields(F=r"B\, dx \wedge dy + 2 x\, dx ∧ dt", H="dt ∧ (dx + dy) ∧ dz")
    derived = flat.with_fields(A="B x dy + x^2 dt", F="dA")
    assert typed.evaluate("F_{ab}") == derived.evaluate("F_{ab}")
    assert typed.evaluate("H_{abc} H^{abc}") == -12


PAPER = r"""\documentclass{article}
\newcommand{\D}{\mathrm{d}}
\begin{document}
\begin{equation} \gamma = \cosh\theta, \qquad \Sigma \equiv r^2 + a^2 \cos^2\theta \end{equation}
\begin{equation} \D s^2 = -f \D t^2 + \frac{\D r^2}{f} + r^2 \D\Omega^2 , \label{static}
\end{equation} where $f = 1 - 2M/r$, and $M = 1$ in the plots.
\begin{equation} \D s^2 = -\D t^2 + a(t)^2 \D\vec{x}^2 \label{flrw} \end{equation}
\begin{equation} a(t) = t^2 \end{equation}
\begin{equation} \D s^2 = \Sigma\, \D\theta^2 + \gamma\, \D r^2 \label{far} \end{equation}
\end{document}
"""


def test_a_line_element_of_a_document(tmp_path, capsys):
    (path := tmp_path / "paper.tex").write_text(PAPER)
    assert same(load_metric(path, equation="static"), diag(-N, 1 / N, *SPHERE))
    assert same(load_metric(path, equation=3), diag(-1, SCALE, SCALE, SCALE))
    with pytest.warns(LovelockWarning) as caught:
        far = load_metric(path, equation="far")
    assert far.matrix == diag(sympy.Symbol("gamma"), r**2 + a**2 * cos(theta) ** 2)
    assert "Sigma is taken from line 4" in str(caught[0].message)
    assert "constant: gamma" in str(caught[1].message)
    for equation, cause in ((None, "--metric-equation.*static, flrw"), (4, "no line element")):
        with pytest.raises(LovelockError, match=cause):
            load_metric(path, equation=equation)
    words = ["evaluate", "--metric-equation", "static", "R_{abcd} R^{abcd}", "--metric"]
    assert run([*words, str(path)]) == 0
    assert capsys.readouterr().out == "48*M^2/r^6\n"
    assert run([*words, "kerr"]) == 2
