"""Induced metrics and extrinsic curvatures, against textbook values and Gauss's equation."""

from math import factorial

import pytest
import sympy

from lovelock import LovelockError, LovelockWarning, Metric, boundary, foliate, parse

D, M, L, R, r, k, t, theta = sympy.symbols("D M L R r k t theta")
f, a = sympy.Function("f"), sympy.Function("a")(t)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_a_ball_has_the_euler_number_one(order):
    sphere = Metric.from_line_element("dr^2 + r^2 dOmega^2", dim=2 * order).hypersurface("r = L")
    area = 2 * sympy.pi**order / factorial(order - 1) * L ** (2 * order - 1)
    assert sphere.dim == 2 * order - 1
    assert area * sphere.evaluate(boundary(order)) == (4 * sympy.pi) ** order * factorial(order)


@pytest.mark.parametrize("equation", ["r", "r = const", r, " r=constant"])
def test_the_cutoff_of_a_static_metric_in_any_dimension(equation):
    wall = Metric.named("static", "D").hypersurface(equation)
    stated = f(r).diff(r) / sympy.sqrt(f(r)) + 2 * (D - 2) * sympy.sqrt(f(r)) / r
    assert wall.dim == D - 1 and r in wall.constants
    assert sympy.simplify(wall.evaluate(boundary(1)) - stated) == 0


def test_a_boundary_term_in_any_dimension_agrees_with_a_fixed_one():
    general, fixed = (Metric.named("static-lapse", dim).hypersurface("r") for dim in ("D", 6))
    for given in (boundary(2), parse(r"\Box K_{ab} K^{ab}", fields="K:2:symmetric")):
        assert sympy.simplify(general.evaluate(given).subs(D, 6) - fixed.evaluate(given)) == 0


def test_brown_and_yorks_energy_of_schwarzschild():
    """The energy inside the radius R is R (1 - √(1 - 2M/R)), with flat space taken off."""
    stress = boundary(1, junction=True)
    hole, flat = (
        Metric.named("schwarzschild", define={"M": mass}).hypersurface(
            sympy.Eq(r, R), normal="spacelike"
        )
        for mass in (1, 0)
    )
    energy = R**2 / 2 * (hole.evaluate(stress)[0, 0] - flat.evaluate(stress)[0, 0])
    assert energy.subs(R, sympy.Rational(8, 3)) == sympy.Rational(8, 3) * (1 - sympy.S.Half)


def test_slices_of_a_cosmology_have_a_timelike_normal():
    space = Metric.named("flrw", "D").with_fields(phi="t r").hypersurface("t", name="J")
    assert space.evaluate("J^a_a") == (D - 1) * a.diff(t) / a
    assert space.evaluate("phi") == t * r


def test_a_moving_surface():
    """The hyperboloid r² - t² = L² is de Sitter's space, and has K_ab = h_ab / L."""
    flat = Metric.from_line_element("-dt^2 + dr^2 + r^2 dOmega_{D-2}^2")
    surface = flat.hypersurface(r"r = \sqrt{L^2 + t^2}", normal="spacelike")
    at = {L: 3, t: 4}
    assert surface.evaluate("K^a_b").subs(at).tomatrix() == sympy.eye(3) / 3
    assert sympy.expand(surface.evaluate("R") * L**2 - (D - 1) * (D - 2)) == 0


@pytest.mark.parametrize(
    ("equation", "normal"), [("t = x y", "timelike"), ("x = t z/9", "spacelike")]
)
def test_gauss_and_codazzi_on_a_slanted_surface(equation, normal):
    """Einstein's tensor is 3/L² times the metric, which fixes both constraints."""
    whole = Metric.from_line_element("L^2 (-4 dt^2/9 + dx^2 + dy^2 + dz^2)/z^2")
    surface = whole.hypersurface(equation, normal=normal)
    square = 1 if normal == "spacelike" else -1
    assert surface.evaluate(foliate("G_{ab}", normal=normal, along="a b")) == 3 * square / L**2
    assert not any(surface.evaluate(foliate("G_{ab}", normal=normal, along="a")))
    assert surface.evaluate("K^a_a") != 0


def test_a_normal_that_is_not_evident_draws_a_warning():
    with pytest.warns(LovelockWarning, match="taken to be spacelike"):
        shell = Metric.named("static").hypersurface("r = a(t)")
    assert shell.matrix[0, 0] == a.diff(t) ** 2 / f(a) - f(a)


@pytest.mark.parametrize(
    ("metric", "arguments", "cause"),
    [
        (("flrw",), {"equation": "x = 1"}, "x is no coordinate"),
        (("flrw",), {"equation": 3}, "a coordinate, or an equation"),
        (("flrw",), {"equation": "t = t^2"}, "function of the other coordinates"),
        (("flrw",), {"equation": "t = dr"}, "function of the other coordinates"),
        (("flrw",), {"equation": "t", "normal": "spacelike"}, "is not spacelike"),
        (("minkowski",), {"equation": "t = x"}, "null"),
        (("schwarzschild",), {"equation": "r = 2 M"}, "null|singular"),
        (("reissner-nordstrom",), {"equation": "r", "name": "F"}, "in use already"),
        (("sphere", 1), {"equation": "phi"}, "a line has no"),
        (("sphere", "D"), {"equation": "theta2"}, "cannot single it out"),
    ],
)
def test_refusals(metric, arguments, cause):
    with pytest.raises(LovelockError, match=cause):
        Metric.named(*metric).hypersurface(**arguments)
