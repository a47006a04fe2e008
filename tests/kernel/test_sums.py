"""Rewriting in the kernel against the same work on factors with names."""

import pytest
import sympy

import lovelock
from lovelock import Field, Function, RicciScalar, exp
from lovelock.algebra.combination import Combination
from lovelock.algebra.derivations import gradient
from tests import jets


@pytest.mark.parametrize("index", ["-e", "-a"])
def test_the_gradient_is_that_of_nabla(rng, index):
    phi = Field("phi")
    scalars = [1, exp(2 * phi), Function("f")(RicciScalar, phi), phi**-1, (1 + phi) ** sympy.S.Half]
    for _ in range(25):
        heads = rng.choices(["Riemann", "Ricci", "Scalar", "phi", "K", "F", "V"], k=3)
        product = jets.random_product(rng, [*heads, "T"], rng.randrange(3), free=("a",))
        given = lovelock.parse(jets.document([(1, product)])) * rng.choice(scalars)
        expected = lovelock.simplify(lovelock.nabla(index, given), "symmetries")
        assert gradient(Combination.of(given), index).polynomial() == expected


def test_a_function_keeps_the_assumptions_of_its_own_symbols():
    for a in (sympy.Symbol("a", positive=True), sympy.Symbol("a"), sympy.Symbol("a", real=True)):
        action = Function("f")(a * Field("phi")) * RicciScalar
        assert lovelock.vary(action).free_symbols == {a}
