"""The identities among functions, against numbers from SymPy and against its own rewriting."""

from fractions import Fraction

import pytest
import sympy

from lovelock import (
    Field,
    LovelockError,
    cos,
    exp,
    express,
    from_sympy,
    log,
    nabla,
    parse,
    simplify,
    sin,
    to_sympy,
    vary,
)

FIELDS = [Field("phi"), Field("psi")]
x, y, alpha = sympy.symbols("phi psi alpha")


def read(text):
    return parse(text, fields=FIELDS)


def number(expression, point):
    values = {each: point[each.name] for each in expression.free_symbols}
    return expression.evalf(40, subs=values)


@pytest.mark.parametrize(
    "text",
    [
        r"\nabla_a \frac{1}{1+R} + \frac{\nabla_a R}{(1+R)^2}",
        "(1+R)^{-1} (1+R) - 1",
        r"\frac{2}{1 - R^2} - \frac{1}{1 - R} - \frac{1}{1 + R}",
        r"\frac{1}{1 + 1/\phi} - \frac{\phi}{1 + \phi}",
        r"\frac{1}{1 + \sqrt\phi} + \frac{1}{1 - \sqrt\phi} - \frac{2}{1 - \phi}",
        r"\sqrt{4 + 4R} - 2 (1 + R)/\sqrt{1 + R}",
        r"(1 + \alpha R) (1 + \alpha R)^{n - 1} - (1 + \alpha R)^n",
        r"\frac{R^n}{1 + R^n} + \frac{1}{1 + R^n} - 1",
        r"\frac{1 + (\nabla\phi)^2}{\sqrt{1 + (\nabla\phi)^2}} - \sqrt{1 + (\nabla\phi)^2}",
        r"\frac{e^{2\phi} - 1}{e^{2\phi} + 1} - \tanh\phi",
        r"\frac{\sqrt2 - R}{(\sqrt2 + R) (2 - R^2)} - \frac{1}{(\sqrt2 + R)^2}",
        r"\frac{1}{\sqrt\alpha + R} - \frac{\sqrt\alpha - R}{\alpha - R^2}",
        r"f(\sin^2\phi + \cos^2\phi) - f(R/R)",
        r"\sec^2\phi - \tan^2\phi - 1",
        r"\cosh^2 R - \sinh^2 R - 1",
        r"\cos 3\phi - 4 \cos^3\phi + 3 \cos\phi",
        r"\sinh(\phi - \psi) - \sinh\phi \cosh\psi + \cosh\phi \sinh\psi",
        r"\tan(\phi/2) - \frac{\sin\phi}{1 + \cos\phi}",
        r"\sin(\phi + \pi/2) - \cos\phi",
        r"\sin 60\phi - 2 \sin 30\phi \cos 30\phi",
        r"\ln(\phi \psi^2) - \ln\phi - 2 \ln\psi",
        r"\ln(R/\mu^2) - \ln R + 2 \ln\mu",
        r"\ln(1 - R^2) - \ln(1 + R) - \ln(1 - R)",
        r"\ln R^n - n \ln R + \ln 12 - 2 \ln 2 - \ln 3",
        r"e^{n \ln R} - R^n + \ln e^\phi - \phi",
    ],
)
def test_identities(text):
    assert simplify(read(text)) == 0


@pytest.mark.parametrize(
    "text",
    [
        r"\sqrt{\phi^2} - \phi",
        r"\sqrt{1 + 2R + R^2} - 1 - R",
        r"\sqrt{\phi \psi} - \sqrt\phi \sqrt\psi",
        r"\sqrt{1 - R} - \sqrt{R - 1}",
        r"\ln(\phi \psi) - \ln\phi",
    ],
)
def test_what_holds_only_for_some_signs_is_not_zero(text):
    assert simplify(read(text)) != 0


def test_the_logarithm_of_a_square_keeps_its_domain():
    assert simplify(r"\ln R^2") == log("R^2")


def random_function(rng, depth, atoms):
    if not depth:
        return rng.choice(atoms) * rng.choice([1, 1, 2, -3, alpha]) + rng.choice([0, 1, 1, 2])
    one, other = (random_function(rng, depth - 1, atoms) for _ in range(2))
    return rng.choice([one + other, one * other, one / (other + 5), one - 1 / other])


ATOMS = {
    "rational": [x, y, x**2, x * y],
    "roots": [x, sympy.sqrt(1 + x), y, (2 + y) ** sympy.Rational(-1, 3), x**alpha],
    "angles": [sympy.sin(x), sympy.cos(2 * x), sympy.cos(x - y), sympy.tan(y)],
    "exponentials": [sympy.exp(x), sympy.exp(-x / 2), sympy.cosh(x), sympy.sinh(2 * y)],
    "logarithms": [sympy.log(x), sympy.log(x * y**2), sympy.log(y), x],
}


@pytest.mark.parametrize("name", ATOMS)
def test_the_normal_form_has_the_value_of_its_input(name, rng):
    for _ in range(5):
        given = random_function(rng, 1, ATOMS[name]) * random_function(rng, 0, ATOMS[name])
        form = simplify(from_sympy(given, fields=FIELDS))
        point = {each: sympy.Rational(rng.randint(1, 99), 101) for each in ("phi", "psi", "alpha")}
        assert abs(number(to_sympy(form), point) - number(given, point)) < 1e-25
        assert simplify(form) == form


def test_equal_rational_functions_print_alike(rng):
    for _ in range(10):
        given = random_function(rng, 2, [x, y])
        one, other = (
            simplify(from_sympy(each, fields=FIELDS)) for each in (given, sympy.cancel(given))
        )
        assert str(one) == str(other)


@pytest.mark.parametrize(
    "name",
    [
        "log",
        "sin",
        "cos",
        "tan",
        "cot",
        "sec",
        "csc",
        "sinh",
        "cosh",
        "tanh",
        "coth",
        "sech",
        "csch",
    ],
)
def test_derivatives_against_sympy(name):
    function = getattr(sympy, name)(x**2 + 1)
    slope = from_sympy(function.diff(x), fields=FIELDS)
    given = read(rf"\operatorname{{{name}}}(\phi^2 + 1)")
    assert simplify(nabla("a", given) - slope * read(r"\nabla^a \phi")) == 0
    assert simplify(vary(given, "phi") - slope) == 0


@pytest.mark.parametrize(
    "vector",
    [
        r"R^2 \nabla^a R/(1 + R)",
        r"\phi R^{ab} \nabla_b \phi/(1 + \phi^2)",
        r"\cos^2\phi\, R^{ab} \nabla_b \phi",
        r"R \ln R\, \nabla^a R",
        r"\sqrt{1 + (\nabla\phi)^2} \nabla^a \phi",
    ],
)
def test_a_divergence_in_normal_form_still_vanishes_by_parts(vector):
    assert simplify(simplify(nabla("-a", read(vector))), by_parts=True) == 0


def test_partial_fractions_bring_no_pole_into_a_substitution():
    assert vary("R/(1 + alpha R)").subs("alpha", 0) == vary("R")
    assert simplify("R/sqrt(1 + alpha R) + R^2").subs("alpha", 0) == parse("R + R^2")
    with pytest.raises(LovelockError, match="divides by zero"):
        parse("1/(1 + R)/alpha").subs("alpha", 0)


def test_many_denominators_are_still_reduced_one_by_one():
    total = sum(parse(f"(R + {n} phi)/({n} phi + R)", fields="phi") for n in range(1, 21))
    assert simplify(total) == 20


def test_a_basis_shares_its_angles_and_logarithms():
    elements = [read(r"\sin\phi"), read(r"\ln\phi")]
    assert express(read(r"\sin(\phi/2) \cos(\phi/2) + \ln\phi^2"), elements) == (Fraction(1, 2), 2)


def test_special_values():
    phi = FIELDS[0]
    assert (sin(0), cos(sympy.pi), log(1), log(sympy.E**2)) == (0, -1, 0, 2)
    assert (sin(-phi), cos(-phi), exp(2 * log(phi))) == (-sin(phi), cos(phi), phi**2)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: log(0), "no real number"),
        (lambda: log(-2), "no real number"),
        (lambda: sin("R_{ab}"), "must be a scalar"),
        (lambda: simplify(r"\ln R", on="ricci-flat"), "no real number"),
        (lambda: simplify(read(r"1/(\sin^2\phi + \cos^2\phi - 1)")), "division by zero"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(LovelockError, match=cause):
        call()
