"""Definitions of derivatives and implicit ones, against functions that obey them."""

import pickle

import pytest
import sympy

from lovelock import LovelockError, Metric, parse

M, U, V, t, x, theta, ell = sympy.symbols("M U V t x theta ell")
P, r = sympy.Function("P")(theta), sympy.Function("r")
LEGENDRE = r"P''(\theta) = -\cot\theta\, P'(\theta) - \ell(\ell+1) P(\theta)"
KRUSKAL = r"-\frac{32 M^3}{r} e^{-r/(2M)} dU dV + r^2 d\Omega^2, "


@pytest.mark.parametrize(
    "relation", [LEGENDRE, r"P'' + \cot\theta\, P' + \ell \cdot (\ell+1) P(\theta) = 0"]
)
def test_a_relation_serves_the_higher_derivatives(relation):
    sphere = Metric.from_line_element(r"d\theta^2 + \sin^2\theta d\phi^2, " + relation)
    value = sphere.with_fields(Y=r"P(\theta)").evaluate(r"\Box^3 Y")
    assert sympy.expand(value + (ell * (ell + 1)) ** 3 * P) == 0


def test_a_legendre_function_against_a_polynomial():
    text = r"d\theta^2 + P'(\theta)^2 d\phi^2 + (2 + P(\theta)) dz^2"
    general = Metric.from_line_element(f"{text}, {LEGENDRE}")
    third = sympy.legendre(3, sympy.cos(theta))
    found = general.evaluate(r"\Box R")
    assert found.atoms(sympy.Derivative) == {P.diff(theta)}
    expected = Metric.from_line_element(text, define={"P(theta)": third}).evaluate(r"\Box R")
    difference = (found.subs(P, third).doit() - expected).subs({ell: 3, theta: 1})
    assert abs(difference.evalf(40)) < 1e-25


def test_background_equations():
    relations = {r"\dot a": "H(t) a", sympy.Function("H")(t).diff(t): "-3 H(t)^2/2"}
    dust = Metric.named("flrw", define={"k": 0, **relations})
    assert dust.einstein("ud")[1, 1] == 0 and dust.density(1) == 3 * sympy.Function("H")(t) ** 2
    assert pickle.loads(pickle.dumps(dust)).einstein("ud")[1, 1] == 0
    (varied,) = dust.with_fields(phi="u(t)").euler_lagrange(r"(\nabla\phi)^2")
    assert varied.name == "u"


def test_a_partial_differential_equation():
    flat = Metric.from_line_element("-dt^2 + dx^2, u_{,tt}(t, x) = u_{,xx} - u")
    assert flat.with_fields(phi="u(t, x)").evaluate(r"\Box^2\phi - \phi") == 0


@pytest.mark.parametrize(
    ("text", "coordinates", "arguments"),
    [
        (KRUSKAL + r"U V = (1 - \frac{r}{2M}) e^{r/(2M)}", None, "U V"),
        (KRUSKAL + r"UV = (1 - \frac{r}{2M}) e^{r/(2M)}", None, "U V"),
        (KRUSKAL + r"(\frac{r(U, V)}{2M} - 1) e^{r/(2M)} = -U V", None, "U V"),
        (
            r"\frac{32 M^3}{r} e^{-r/(2M)} (-dT^2 + dX^2) + r^2 d\Omega^2, "
            r"X^2 - T^2 = (\frac{r}{2M} - 1) e^{r/(2M)}",
            None,
            "T X",
        ),
        (
            r"f (-dt^2 + dx^2) + r^2 d\Omega^2, f = 1 - 2M/r, x = r + 2M \ln(r/(2M) - 1)",
            ["t", "x", "theta", "phi"],
            "x,",
        ),
    ],
)
def test_schwarzschilds_radius_as_an_implicit_function(text, coordinates, arguments):
    metric = Metric.from_line_element(text, coordinates)
    radius = r(*sympy.symbols(arguments))
    assert not any(sympy.flatten(metric.ricci())) and metric.constants == (M,)
    assert metric.density(2) == 48 * M**2 / radius**6
    found = metric.with_fields(u="r").evaluate(parse(r"(\nabla u)^2 + 2 M/u"))
    assert found == 1


@pytest.mark.parametrize(
    ("definitions", "cause"),
    [
        ("p^2 + q^2 = 1", "cannot be defined"),
        ("t x = r y", "which of r, y"),
        ("t x = u(t)", "needs its coordinates as arguments"),
        ("u'(t) = u''(t) + 1", "lead back to u"),
        ("u'(t) = w'(t), w'(t) = 2 u'(t)", "lead back to"),
        ("u'(t)^2 = u(t)", "must be linear"),
        ("u'(t) + w'(t) = 0", "write that alone on the left"),
        ("u_{,t}(t, x) = x, u_{,x}(t, x) = 0", "two different values"),
    ],
)
def test_refusals(definitions, cause):
    with pytest.raises(LovelockError, match=cause):
        Metric.from_line_element("-dt^2 + dx^2, " + definitions)
