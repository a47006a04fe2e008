"""Fields of functions, against identities from tables and against SymPy's numbers."""

import pytest
import sympy
from sympy import (
    I,
    LambertW,
    Rational,
    besseli,
    besselj,
    besselk,
    bessely,
    cos,
    cosh,
    exp,
    log,
    pi,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
)

from lovelock import LimitError, LovelockError
from lovelock.scalars.functions.field import FunctionField
from lovelock.scalars.functions.forms import Forms
from lovelock.scalars.functions.numerics import Samples

x, y, p = sympy.symbols("x y p")
f = sympy.Function("f")


@pytest.mark.parametrize(
    "zero",
    [
        sin(x) - 2 * sin(x / 2) * cos(x / 2),
        cos(5 * x) - 16 * cos(x) ** 5 + 20 * cos(x) ** 3 - 5 * cos(x),
        sin(x + y) * sin(x - y) - sin(x) ** 2 + sin(y) ** 2,
        sin(p * x + x) - sin(p * x) * cos(x) - cos(p * x) * sin(x),
        tan(x / 2) - sin(x) / (1 + cos(x)),
        2 * sin(x + pi / 3) - sin(x) - sqrt(3) * cos(x),
        exp(x) - cosh(x) - sinh(x),
        tanh(x + y) * (1 + tanh(x) * tanh(y)) - tanh(x) - tanh(y),
        cosh(2 * x) - 2 * sinh(x) ** 2 - 1,
        exp(x / 2) * (exp(x / 3) + 1) - exp(5 * x / 6) - sqrt(exp(x)),
        (1 + x) ** (p + 1) - (1 + x) ** p - x * (1 + x) ** p,
        (x**2 - 1) ** p - (x - 1) ** p * (x + 1) ** p,
        exp(p * log(x)) - x**p,
        exp(2 * log(x) + y) - x**2 * exp(y),
        log(x * y) - log(x) - log(y),
        1 / (sqrt(x) + sqrt(y)) - (sqrt(x) - sqrt(y)) / (x - y),
        (sqrt(1 + sqrt(x)) + 1) ** 2 - 2 - sqrt(x) - 2 * sqrt(1 + sqrt(x)),
        sqrt(x * y) - sqrt(x) * sqrt(y),
        sqrt(6) * (sqrt(2) + x) - sqrt(3) * (2 + sqrt(2) * x),
        (x ** Rational(1, 3) + 1) * (x ** Rational(2, 3) - x ** Rational(1, 3) + 1) - x - 1,
        (x + I) * (x - I) - x**2 - 1,
        LambertW(x) * exp(LambertW(x)) - x,
        x * (besselj(0, x) + besselj(2, x)) - 2 * besselj(1, x),
        x * (besselk(p + 1, x) - besselk(p - 1, x)) - 2 * p * besselk(p, x),
        besselj(1, x) * bessely(0, x) - besselj(0, x) * bessely(1, x) - 2 / (pi * x),
        besseli(0, x) * besselk(1, x) + besseli(1, x) * besselk(0, x) - 1 / x,
    ],
    ids=str,
)
def test_what_is_zero_comes_out_as_zero(zero):
    assert abs(zero.evalf(30, subs={x: 1.7, y: 0.4, p: 0.3})) < 1e-12
    assert not FunctionField([zero]).element(zero)


@pytest.mark.parametrize(
    "expr",
    [sqrt(x**2) - x, sqrt(-x) - sqrt(x), sqrt(1 - x) - sqrt(x - 1), x**p - x, f(x) - f(-x)],
    ids=str,
)
def test_what_differs_somewhere_is_kept(expr):
    assert FunctionField([expr]).element(expr)


def random_expression(rng, depth):
    if not depth:
        return rng.choice([x, y, p, x + 1, 2 * x, x / 2, x * y, sympy.Integer(rng.randint(2, 3))])
    one, other = (random_expression(rng, rng.randrange(depth)) for _ in range(2))
    function = rng.choice([sin, cos, tan, exp, sinh, cosh, tanh, sympy.atan, sympy.erf])
    # The bases are positive at the point of the test.
    base = rng.choice([x, x + y, 1 + x**2, x * y, x / (1 + y), 2 + sin(x)])
    positive = rng.choice([sqrt(base), base**p, log(base), base ** Rational(2, 3), base**y])
    special = rng.choice([LambertW(base), besselj(rng.randint(0, 3), base), besselk(1, base)])
    plain = [one + other, one * other, one / (5 + other**2), function(one), positive + one]
    return rng.choice([*plain, special * one, other / (positive + 7), positive * function(other)])


@pytest.mark.parametrize("trial", range(25))
def test_values_and_derivatives_agree_with_sympy(trial, rng):
    expr = random_expression(rng, 3) + random_expression(rng, 2)
    field = FunctionField([expr], [x, y], 2)
    value, point = field.element(expr), {x: Rational(7, 9), y: Rational(3, 7), p: Rational(2, 5)}
    for by in (x, y, None):
        ours, theirs = (
            each.xreplace(point).evalf(40) for each in (Forms(field).expression(value), expr)
        )
        assert abs(ours - theirs) < 1e-25 * (1 + abs(theirs))
        if by is not None:
            value, expr = field.derivative(value, by), expr.diff(by)


def test_unknown_functions_of_any_argument():
    wave = f(x - y) * f(x * y)
    field = FunctionField([wave], [x, y], 2)
    value = field.derivative(field.derivative(field.element(wave), x), y)
    assert (
        Forms(field).expression(value).replace(f, sin).doit().expand()
        == wave.replace(f, sin).diff(x, y).expand()
    )


def test_numbers_find_what_the_field_does_not_know():
    for expr, vanishes in (
        (sympy.atan(x) + sympy.atan(1 / x) - pi / 2, True),
        (f(x) * (sympy.gamma(x + 1) - x * sympy.gamma(x)), True),
        (sympy.atan(x) + sympy.atan(1 / x) - pi / 2 + x / 10**30, False),
        (sympy.gamma(x + 1) - y * sympy.gamma(x), False),
    ):
        field = FunctionField([expr])
        assert Samples(field).vanishes(field.element(expr)) is vanishes


def test_refusals():
    pole = 1 / (sin(x) ** 2 + cos(x) ** 2 - 1)
    with pytest.raises(LovelockError, match="division by zero"):
        FunctionField([pole]).element(pole)
    huge = 1 + sum(sympy.symbols("a:12")) ** 40
    with pytest.raises(LimitError):
        FunctionField([huge]).element(huge)
