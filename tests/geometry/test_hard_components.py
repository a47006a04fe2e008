"""Components that once hung, crashed or gave an imaginary volume."""

import pytest
import sympy

from lovelock import LimitError, LovelockError, LovelockWarning, Metric
from tests.benchmarks.metrics import CHEN_LU_POPE

x, y, u, n, p, r, H = sympy.symbols("x y u n p r H")


def curvature_of_a_surface(component):
    """R of dx² + G dy² is -G''/G + G'²/(2G²)."""
    return -component.diff(x, 2) / component + component.diff(x) ** 2 / (2 * component**2)


def test_a_power_with_a_power_as_its_exponent():
    found = Metric.from_line_element("dx^2 + (1 + (1+x)^{p^2}) dy^2").density(1)
    expected = curvature_of_a_surface(1 + (1 + x) ** (p**2))
    assert (found - expected).subs({p: 2, x: 1}) == 0


def test_janis_newman_and_winicours_metric():
    text = r"-F^g dt^2 + F^{-g} dr^2 + F^{1-g} r^2 d\Omega^2, F = 1 - 2GM/(g c^2 r)"
    found = Metric.from_line_element(text).evaluate("R_{abcd} R^{abcd}")
    assert sympy.cancel(found.subs({"g": 1, "G": 1, "c": 1, "M": 1})) == 48 / r**6


@pytest.mark.parametrize(
    "component",
    [
        sympy.Integral(sympy.exp(u), (u, 0, x)),
        sympy.Sum(x**n, (n, 1, 3)),
        sympy.Product(x + n, (n, 1, 2)),
        sympy.Piecewise((x**3, x > 0), (1, True)),
        sympy.besselj(x, 1),
    ],
    ids=str,
)
def test_any_function_of_sympys(component):
    found = Metric(sympy.diag(1, component), [x, y]).density(1)
    difference = (found - curvature_of_a_surface(component)).doit()
    assert (
        sympy.simplify(difference if difference.has(sympy.besselj) else difference.subs(x, 2)) == 0
    )


def test_an_order_term_is_refused():
    with pytest.raises(LovelockError, match="truncate the metric"):
        Metric(sympy.diag(1, 1 + x + sympy.O(x**3)), [x, y])


def test_a_given_signature_wins():
    metric = Metric.from_line_element(r"-dt^2 + dr^2/(H^2 r^2 - 1) + r^2 d\phi^2")
    for signature in (None, -1):
        volume = metric.reduced_lagrangian(1, signature=signature)
        assert volume.subs({H: 1, r: sympy.Rational(5, 4)}) == sympy.Rational(5, 3)
    plane = Metric.from_line_element("dx^2 + (1 - k x^2) dy^2")
    assert plane.reduced_lagrangian(1, signature=-1).subs({"k": 5, x: 1}) == 2


def test_a_huge_power_is_refused_at_once():
    with pytest.raises(LimitError, match="62,891,499"):
        Metric.from_line_element("dx^2 + (1 + (x+a+b+c+p+q+s+u)^40) dy^2")


def test_a_form_that_vanishes_keeps_its_rank():
    for name in ("reissner-nordstrom", "kerr-newman"):
        assert Metric.named(name, define={"Q": 0}).evaluate("F_{ab} F^{ab} + A_a A^a") == 0
    flat = Metric.from_line_element("dx^2 + dy^2, B = 0").with_fields(F="B dx ∧ dy")
    assert flat.evaluate("F_{ab}").tomatrix() == sympy.zeros(2)


def test_one_name_for_two_functions_draws_a_warning():
    with pytest.warns(LovelockWarning, match="f is a function in the formula and in the metric"):
        Metric.named("static").evaluate("f(R)")


def test_the_benchmarks_kerr_nut_metric_is_an_einstein_space():
    assert Metric.from_line_element(CHEN_LU_POPE).density(1) == -20 * sympy.Symbol("l")
