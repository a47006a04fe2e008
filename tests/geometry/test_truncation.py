"""A truncated metric, against the series of the exact result."""

import pickle

import pytest
import sympy

from lovelock import LimitError, LovelockError, LovelockWarning, Metric, Theory, parse
from lovelock.cli.main import run

D, M, a, r, t, x, alpha, epsilon = sympy.symbols("D M a r t x alpha epsilon")


def assert_series(found, exact, small, order):
    mark = sympy.Dummy()
    for ours, whole in zip(sympy.flatten([found]), sympy.flatten([exact]), strict=True):
        marked = sympy.S.One * whole.subs({each: mark * each for each in small}, simultaneous=True)
        series = sum(
            marked.diff(mark, n).subs(mark, 0) / sympy.factorial(n) for n in range(order + 1)
        )
        assert sympy.simplify((ours - series).doit().subs(t, sympy.Symbol("t", positive=True))) == 0


METRICS = {
    "polynomial": r"-(1 + \epsilon x^2) dt^2 + 2 \alpha t\, dt\, dx + (1 + t^2) dx^2",
    "functions": r"-e^{2\epsilon x} dt^2 + \sqrt{t + \alpha x}\, dx^2",
    "quotient": r"-dt^2/(1 + \epsilon x^2) + dx^2 t^2/(1 - \alpha t)",
    "unknown": r"-dt^2 + u(t + \epsilon x + \alpha)^2 dx^2",
}


@pytest.mark.parametrize("name", METRICS)
def test_every_method(name):
    exact = Metric.from_line_element(METRICS[name], ["t", "x"], ["u()"])
    series = exact.truncated(["epsilon", alpha], 2)
    assert series.matrix == exact.matrix
    for method in (
        lambda metric: metric.density(1),
        lambda metric: metric.christoffel(),
        lambda metric: metric.determinant,
        lambda metric: metric.inverse,
        lambda metric: metric.reduced_lagrangian("R + 1", signature=-1),
    ):
        assert_series(method(series), method(exact), [epsilon, alpha], 2)


@pytest.mark.parametrize(
    "formula",
    [r"e^{\epsilon R} \Box R", r"R^2/(1 + \epsilon)", "h(R)", "1/R", r"\epsilon^{ab} \nabla_a R"],
)
def test_functions_and_small_couplings(formula):
    exact = Metric.from_line_element(r"-dt^2 + (t^4 + \epsilon x) dx^2")
    series = exact.truncated("epsilon", 2)
    assert_series(series.evaluate(formula), exact.evaluate(formula), [epsilon], 2)


def test_slow_rotation_and_a_removable_pole():
    kerr = Metric.named("kerr")
    assert not any(sympy.flatten(kerr.truncated("a", 3).ricci()))
    assert_series(kerr.truncated(a, 4).density(2), kerr.density(2), [a], 4)
    hole = Metric.from_line_element(
        r"-f dt^2 + dr^2/f + r^2 d\Omega_3^2,"
        r" f = 1 + \frac{r^2}{4\alpha} (1 - \sqrt{1 + 8\alpha/r^4})"
    ).truncated("alpha", 2)
    assert Theory([0, 1, alpha]).field_equations(hole) == {} != Theory([0, 1]).field_equations(hole)


def test_a_symbolic_dimension_and_a_hypersurface():
    exact = Metric.from_line_element(r"-dt^2 + t^2 e^{2\epsilon u(t)} d\Omega_{D-1}^2")
    series = exact.truncated("epsilon", 2)
    for method in (
        lambda metric: metric.reduced_lagrangian("R"),
        lambda metric: metric.determinant,
        lambda metric: metric.hypersurface("t").evaluate("K^a_a + R"),
    ):
        found, whole = (method(each).subs(D, 5) for each in (series, exact))
        assert_series(found, whole, [epsilon], 2)


def test_the_quadratic_action_of_a_graviton():
    wave = Metric.from_line_element(r"-dt^2 + dx^2 + dy^2 + dz^2 + 2\epsilon h(t, z) dx dy")
    ((h, equation),) = wave.truncated("epsilon", 2).euler_lagrange("R").items()
    assert sympy.expand(equation / epsilon**2) == h.diff(sympy.Symbol("z"), 2) - h.diff(t, 2)


def test_pickles_and_the_command(capsys):
    series = pickle.loads(pickle.dumps(Metric.named("kerr").truncated("a", 1)))
    assert series.density(2) == 48 * M**2 / r**6 and repr(series).endswith(".truncated([a], 1)")
    assert run(["evaluate", "--metric", "kerr", "--density", "2", "--small", "a"]) == 0
    assert capsys.readouterr().out == "48*M^2/r^6\n"
    assert run(["evaluate", "--metric", "kerr", "--density", "2", "--order", "2"]) == 2


def test_a_name_that_is_not_in_the_metric_draws_a_warning():
    with pytest.warns(LovelockWarning, match="eta is no constant"):
        sphere = Metric.named("sphere", 2).truncated("eta", 1)
    assert sphere.evaluate(parse("eta + eta^2")) == sympy.Symbol("eta")


@pytest.mark.parametrize(
    ("text", "small", "cause"),
    [
        ("dt^2 + dx^2/a", "a", "no Taylor series in a"),
        (r"dt^2 + (1 + \sqrt{a}) dx^2", "a", "no Taylor series in a"),
        ("dt^2 + a dx^2", "a", "vanishes with the small"),
        ("dt^2 + a dx^2", "x", "cannot be small"),
        ("dt^2 + a dx^2", [], "one small parameter or more"),
    ],
)
def test_refusals(text, small, cause):
    with pytest.raises(LovelockError, match=cause):
        Metric.from_line_element(text).truncated(small, 1)


@pytest.mark.parametrize(
    "formula",
    [
        r"\ln(1 + a R)/a",
        "(e^{a R} - 1 - a R)/a^2",
        r"\frac{1}{a} (1 - \sqrt{1 + a R + a^2 R_{ab} R^{ab}})",
        "(R^{1 + a} - R)/a",
        r"\frac{1}{a (1 + a)} (\frac{1}{1 - a R} - 1)",
    ],
)
def test_poles_that_cancel_between_terms(formula):
    """The expected value is SymPy's series of the exact one."""
    exact = Metric.from_line_element("-dt^2 + (t + a t^2)^2 (dx^2 + dy^2 + dz^2)")
    expected = sympy.series(exact.evaluate(formula).subs(t, 2), a, 0, 3).removeO()
    found = exact.truncated("a", 2).evaluate(formula).subs(t, 2)
    assert sympy.expand(found - expected) == 0


@pytest.mark.parametrize(
    "formula", [r"\ln(1 + R)/a", "R/a", "a/R", r"\sqrt{R^2}", r"a \ln R", r"\ln(1 + R)/\sin(a)"]
)
def test_what_needs_more_orders_than_are_kept_is_refused(formula):
    nearly_flat = Metric.from_line_element("-dt^2 + (1 + a t^3 + a^2 t^4)^2 dx^2")
    with pytest.raises(LovelockError, match=r"no Taylor series in a|without its small parameters"):
        nearly_flat.truncated("a", 1).evaluate(formula)


@pytest.mark.parametrize(
    ("text", "surface", "cause"),
    [
        ("dr^2/(1 + a/r)^2 + (r + 1 + a^2/r)^2 dx^2", "r = a", "singular at r = 0"),
        ("dr^2/(1 - 1/(r - a)) + r^2 dx^2", "r = 1 + 2 a", "null without the small"),
        ("dr^2 + (r + a^2 r^2)^2 dx^2", "r = 1/a", "no Taylor series"),
    ],
)
def test_a_surface_where_the_series_fails_is_refused(text, surface, cause):
    with pytest.raises(LovelockError, match=cause):
        Metric.from_line_element(text).truncated("a", 1).hypersurface(surface, normal="spacelike")


def test_the_order_has_a_limit():
    with pytest.raises(LimitError):
        Metric.named("kerr").truncated("a", 13)
