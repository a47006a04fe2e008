"""Entropy shifts against known values, quadrature, and the corrected static black holes."""

import numpy as np
import pytest
import sympy
from sympy import Rational, pi

from lovelock import LovelockError, Metric, black_hole, entropy_shift
from tests.black_holes.test_solutions import CUBIC, MAXWELL

D, M, Q, a, b, h, r, theta, eta = sympy.symbols("D M Q a b h r theta eta")
SQUARE = "R_{abcd} R^{abcd}"


@pytest.mark.parametrize(
    ("correction", "at_rest", "spinning"),
    [(CUBIC, 1 / (2 * M**2), -0.043154761905), (f"({SQUARE})^2", 1 / M**4, 3.339912538314)],
)
def test_kerr(correction, at_rest, spinning):
    """The values at a = 0.8 M come from a numerical integral."""
    for metric in ("schwarzschild", Metric.named("kerr", define={"a": 0})):
        assert entropy_shift(correction, metric) == pi * at_rest
    general = entropy_shift(correction, "kerr")
    given = entropy_shift(correction, Metric.named("kerr", define={"M": 1, "a": "4/5"}))
    for found in (general.subs({M: 1, a: Rational(4, 5)}), given):
        assert abs(float(found / pi) - spinning) < 1e-11


@pytest.mark.parametrize("name", ["kerr", "kerr-newman", "reissner-nordstrom"])
def test_gauss_bonnet_adds_the_euler_number_of_the_horizon(name):
    assert sympy.simplify(entropy_shift("Lovelock(2)", name)) == 4 * pi


@pytest.mark.parametrize("dim", [4, 5, 6])
@pytest.mark.parametrize("correction", [CUBIC, "R_{abcd} F^{ab} F^{cd}"])
def test_against_the_corrected_static_black_hole(correction, dim):
    """At fixed mass and charge, δS = δS|_h - δM|_h / T."""
    hole = black_hole(f"R - {MAXWELL} + eta {correction}", dim, small="eta")
    volume = 2 * pi ** Rational(dim - 1, 2) / sympy.gamma(Rational(dim - 1, 2))
    change = hole.entropy * h ** (dim - 2) / 4 - hole.mass / (
        16 * pi * hole.temperature.subs(eta, 0)
    )
    # The named metric has Q² where the solution has 2 Q²/((D - 2)(D - 3)).
    charge = Rational(1, 2) * sympy.sqrt(Rational((dim - 2) * (dim - 3), 2))
    expected = volume * change.diff(eta).subs({h: 1, Q: charge})
    found = entropy_shift(correction, Metric.named("reissner-nordstrom", dim))
    assert sympy.simplify(found.subs({M: Rational(5, 8), Q: Rational(1, 2)}) - expected) == 0


def test_a_symbolic_dimension():
    general, fixed = (entropy_shift(CUBIC, Metric.named("schwarzschild", dim)) for dim in ("D", 6))
    assert sympy.simplify((general.subs(D, 6) - fixed).subs(M, 4)) == 0


def by_quadrature(correction, metric, at, top):
    """β/(16π) times the integral, with β from the surface gravity, all from the components."""
    matrix = metric.matrix.subs(at)
    inverse = metric.inverse.subs(at)
    killing = [0, 3, 4][: 2 + (metric.dim == 5)]
    density = sympy.sqrt(-matrix.det(method="LU")) * metric.evaluate(correction).subs(at)
    density = density.subs(dict.fromkeys(metric.coordinates[4:], pi / 2))
    nodes, weights = np.polynomial.legendre.leggauss(60)
    u, angle = np.meshgrid((nodes + 1) / 2, (nodes + 1) * top / 2)
    values = sympy.lambdify((r, theta), density)(1 / u, angle) / u**2
    integral = weights @ values @ weights * top / 4 * (2 * np.pi) ** (len(killing) - 1)
    slopes = [
        sympy.cancel(each.subs(theta, pi / 4)).diff(r).subs(r, 1)
        for each in (-1 / inverse[0, 0], inverse[1, 1])
    ]
    return float(4 * pi / sympy.sqrt(slopes[0] * slopes[1])) * integral / (16 * np.pi)


@pytest.mark.parametrize(
    ("name", "dim", "correction", "at", "factor"),
    [
        ("kerr-newman", 4, "R_{abcd} F^{ab} F^{cd}", {a: "1/2", Q: "1/2", M: "3/4"}, 1),
        ("myers-perry", 5, CUBIC, {a: "1/2", b: "1/3", M: "25/36"}, 1),
        ("myers-perry", 5, SQUARE, {a: "1/2", b: "1/2", M: "25/32"}, 1),
        ("myers-perry", 6, CUBIC, {a: "1/2", M: "5/8"}, 4 * np.pi),
    ],
)
def test_against_quadrature(name, dim, correction, at, factor):
    """Each mass puts the horizon at r = 1. The factor is the volume of the remaining sphere."""
    at = {symbol: Rational(value) for symbol, value in at.items()}
    expected = factor * by_quadrature(
        correction, Metric.named(name, dim), at, np.pi / (1 + (dim > 4))
    )
    spins = {symbol: value for symbol, value in at.items() if symbol != M}
    found = entropy_shift(correction, Metric.named(name, dim, define=spins)).subs({**at, h: 1})
    assert abs(float(found) / expected - 1) < 1e-9


def test_what_is_not_rational_stays_an_integral():
    found = entropy_shift(
        rf"({SQUARE})^2/(1 + {SQUARE})", Metric.named("schwarzschild", define={"M": 5})
    )
    assert found.has(sympy.Integral) and abs(float(found / pi) * 5**4 - 1) < 1e-3


@pytest.mark.parametrize(
    ("correction", "metric", "cause"),
    [
        ("1", ("kerr",), "diverges"),
        ("Lambda", ("schwarzschild", "D"), "diverges"),
        ("R", ("flrw",), "one of the named black holes"),
        ("R_{ab}", ("kerr",), "must be a scalar"),
        (f"h {CUBIC}", ("kerr",), "rename it"),
        (CUBIC, ("myers-perry", "D"), "a number for its dimension"),
    ],
)
def test_refusals(correction, metric, cause):
    with pytest.raises(LovelockError, match=cause):
        entropy_shift(correction, Metric.named(*metric))
