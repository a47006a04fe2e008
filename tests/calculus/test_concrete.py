"""A concrete function in the equations of an unknown one gives its own equations."""

from fractions import Fraction

import pytest
import sympy

from lovelock import (
    Field,
    Function,
    LovelockError,
    LovelockWarning,
    Metric,
    nabla,
    parse,
    replace,
    simplify,
    vacuum,
    vary,
)

K, mu, alpha = sympy.symbols("K mu alpha")


@pytest.mark.parametrize(
    ("general", "old", "new", "concrete", "by"),
    [
        ("f(R)", "f(R)", "R + alpha R^2", "R + alpha R^2", None),
        ("f(R)", "f(x)", r"x \ln x", r"R \ln R", None),
        ("f(R)", "f(x)", "x^n/(1 + c x^n)", "R^n/(1 + c R^n)", None),
        ("f(R, L_2)", "f(x, y)", "x y", "R Lovelock(2)", None),
        (r"V(\phi) \Box\phi", r"V(\phi)", r"\cos(\phi/f)", r"\cos(\phi/f) \Box\phi", "phi"),
        (r"G(\phi, X)", r"G(\phi, X)", r"\phi X^2", r"\phi (\nabla\phi)^4/4", "phi"),
        ("f(f(R))", "f(x)", "x^2", "R^4", None),
    ],
)
def test_replacing_commutes_with_varying(general, old, new, concrete, by):
    assert simplify(replace(vary(general, by), old, new)) == vary(concrete, by)


def test_from_python():
    f, x = Function("f"), Field("x")
    assert replace("f'(R^2)", f(x), x**3) == parse("3 R^4") == replace("f'(R^2)", f("R"), "R^3")
    assert replace("f'(R)", f(2 * x), x) == Fraction(1, 2)


def test_a_function_that_is_absent_changes_nothing():
    assert replace("R", "f(x)", "x") == parse("R")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("f'(R)", "R", "give f itself"),
        ("f(R^2)", "R", "cannot be a variable"),
        ("f(x, x)", "x", "must differ"),
        ("f(x, y)", "x", "takes 1 arguments"),
        ("f(x)", "R_{ab}", "is a scalar"),
        ("f(x)", parse("x^2"), "x is a constant"),
    ],
)
def test_refusals(old, new, cause):
    with pytest.raises(LovelockError, match=cause):
        replace("f(R)", old, new)


def test_weyls_tensor_is_replaced_with_riemanns():
    assert replace("C_{abcd} C^{abcd}", "R_{abcd}", 0) == 0
    assert replace("f(C_{abcd} C^{abcd})", "R_{ab}", 0) == parse("f(R_{abcd} R^{abcd})")


def test_the_vacua_of_f_of_r():
    """As in textbooks, R f' = 2 f there, and the scalar has m² = (f' - R f'')/(3 f'')."""
    x = sympy.Symbol("x")
    general, unknown = vacuum("f(R)", dim=4), sympy.Function("f")
    for text, function in (
        ("R - mu^4/R", x - mu**4 / x),
        (r"R + \alpha R \ln R", x + alpha * x * sympy.log(x)),
    ):
        f, slope, bend = (function.diff(x, n).subs(x, 12 * K) for n in range(3))
        expected = (6 * K * slope - f) / 2, 1 / slope, (slope - 12 * K * bend) / (3 * bend)
        for found in (vacuum(text, dim=4), general):
            values = found.condition, found.newton_constant, found.scalar_mass_squared
            for value, known in zip(values, expected, strict=True):
                value = value.replace(unknown, sympy.Lambda(x, function)).doit()
                assert sympy.simplify(value - known) == 0
            assert found.graviton_mass_squared is None


@pytest.mark.parametrize("text", ["f(L_2)", r"f(R, \Box R)"])
def test_equations_that_the_chain_rule_makes_heavy_are_conserved(text):
    assert simplify(nabla("-a", vary(text))) == 0


def test_a_heavy_zero_needs_no_identity_of_its_dimension():
    curl = r"\nabla_{[a} R_{bc]de} \nabla^a R^{bcfg} \Box^2 R_{fg}{}^{de} \phi \Box\phi"
    assert simplify(parse(curl), dim=4) == 0


def determinant(matrix):
    """That of 1 + a matrix in four dimensions, by Newton's identities."""
    p1, p2, p3, p4 = (
        parse(
            " ".join(f"{matrix}^{'abcd'[i]}{{}}_{'abcd'[(i + 1) % n]}" for i in range(n)),
            fields="F:2:closed",
        )
        for n in (1, 2, 3, 4)
    )
    quartic = p1**4 - 6 * p1**2 * p2 + 3 * p2**2 + 8 * p1 * p3 - 6 * p4
    return 1 + p1 + (p1**2 - p2) / 2 + (p1**3 - 3 * p1 * p2 + 2 * p3) / 6 + quartic / 24


def test_born_infeld_electrodynamics_conserves_its_charge():
    equation = vary(determinant("F") ** Fraction(1, 2), "F")
    assert equation != 0 == simplify(nabla("-a", equation))


@pytest.mark.slow
def test_born_infeld_gravity_on_constant_curvature():
    """There the Lagrangian is (1 + 3K)², so E = 6K (1 + 3K)/4 - (1 + 3K)²/2 times the delta."""
    with pytest.warns(LovelockWarning, match="used only in part"):
        equations = vary(determinant("R") ** Fraction(1, 2), dim=4)
    found = Metric.named("de-sitter", define={"L": 1}).evaluate(equations)
    assert found.tomatrix() == -2 * sympy.eye(4)
