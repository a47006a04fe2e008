"""A normal form has the value of its input wherever the equations hold.

The values come from random Taylor polynomials that satisfy them, and from exact solutions in
components. Neither shares code with the normal form.
"""

import numpy as np
import pytest
import sympy

from lovelock import Metric, export, parse, simplify
from tests import jets
from tests.identities.equations.kinds import kind, random_product, read

DIM, ORDER = 4, 5
P = jets.P


class Stationary(jets.Space):
    """A metric that does not depend on the last coordinate."""

    def _random(self, name, rank, order):
        values = super()._random(name, rank, order)
        if name == "metric":
            values[..., [each[-1] > 0 for each in jets.powers(self.dim, order)]] = 0
        return values


def new_space(made=jets.Space, **options):
    return made(DIM, ORDER, seed=3, fields=jets.FIELDS, **options)


def put(space, name, text, order):
    """Give a field the value of a formula, with its free indices in alphabetical order."""
    value = space.jet(export(read(text), "json"), order)
    space._known = {key: each for key, each in space._known.items() if key[0] != name}
    space._known[name, 0] = value
    return space


def traceless():
    return put(new_space(), "K", "K_{ab} - g_{ab} K/D", ORDER)


def killing(**options):
    space = new_space(Stationary, **options)
    space._known["V", 0] = space.g[:, -1]
    return space


def unit():
    """V starts as the time's unit vector, and Newton's steps then give it the norm -1."""
    space = new_space()
    space.tensor("V", 0)[:, 0] = [1] + [0] * (DIM - 1)
    for _ in range(ORDER.bit_length()):
        put(space, "V", "V_a (3 + V^b V_b)/2", ORDER)
    return space


def wave():
    """Each step integrates what is left of the equation twice in time, as Cauchy does."""
    space = new_space()
    equation = export(kind("wave").equations[0], "json")
    places = {each: number for number, each in enumerate(jets.powers(DIM, ORDER))}
    while (left := space.jet(equation, ORDER - 2)).any():
        value = space.tensor("phi", 0).copy()
        for (n, *rest), residue in zip(jets.powers(DIM, ORDER - 2), left, strict=True):
            value[places[(n + 2, *rest)]] += residue * pow((n + 1) * (n + 2), -1, P)
        space._known = {key: each for key, each in space._known.items() if key[0] != "phi"}
        space._known["phi", 0] = value % P
    return space


#: For each kind, a space in which it holds. Any source is whatever the equation then needs.
SOLUTIONS = {
    "traceless": traceless,
    "one divergence": lambda: put(new_space(), "V", r"\nabla^b T_{ab}", ORDER - 1),
    "symmetry": lambda: put(new_space(), "B", "T_{ab} - T_{ba}", ORDER),
    "Killing": killing,
    "unit": unit,
    "wave": wave,
    "wave with a source": lambda: put(new_space(), "psi", r"\Box\phi - m^2 \phi", ORDER - 2),
    "Maxwell": lambda: put(new_space(), "V", r"\nabla^b F_{ba}", ORDER - 1),
    "Einstein": lambda: put(new_space(), "K", r"G_{ab} + \Lambda g_{ab}", ORDER - 2),
    "Einstein space": lambda: new_space(einstein=7),
}


@pytest.mark.parametrize("name", SOLUTIONS)
def test_on_random_taylor_polynomials(name, rng):
    space, given = SOLUTIONS[name](), kind(name)
    assert not any(space.jet(export(each, "json"), 1).any() for each in given.equations)
    changed = 0
    for _ in range(12):
        product = random_product(rng, given.heads, 2, rng.choice([(), ("a",)]), most=3)
        form = simplify(product, on=given.equations)
        assert space.same(export(product, "json"), export(form, "json"))
        changed += form != simplify(product)
    assert changed


def test_proca_on_random_taylor_polynomials(rng):
    space = new_space()
    put(space, "psi", "0", ORDER)
    source = r"\Box V_a - \nabla^b \nabla_a V_b - m^2 V_a"
    space.fields["J"] = (1, "none")
    put(space, "J", source, ORDER - 2)
    equation = read(source) - parse("J_a", fields="J:1")
    assert simplify(read(r"m^2 \nabla^a V_a"), on=equation) == parse(r"-\nabla^a J_a", fields="J:1")
    for _ in range(8):
        product = random_product(rng, ("V", "Ricci"), 2, most=3)
        assert space.same(export(product, "json"), export(simplify(product, on=equation), "json"))


#: Reissner and Nordström's black hole, and the cosmology of a massless scalar.
EXACT = {
    "Einstein-Maxwell": lambda: Metric.from_line_element(
        r"-f dt^2 + dr^2/f + r^2 d\Omega^2, f = 1 - 2M/r + Q^2/r^2"
    ).with_fields(A="Q/r dt", F="dA"),
    "massless": lambda: Metric.from_line_element(
        "-t^4 dt^2 + t^2 (dx^2 + dy^2 + dz^2)"
    ).with_fields(phi=r"\sqrt{6} \ln t"),
}


@pytest.mark.parametrize("name", EXACT)
def test_on_exact_solutions(name, rng):
    metric, given = EXACT[name](), kind(name)
    for equation in given.equations:
        assert not np.any(metric.evaluate(equation))
    for _ in range(6):
        product = random_product(rng, given.heads, 2)
        difference = product - simplify(product, on=given.equations)
        assert sympy.simplify(metric.evaluate(difference)) == 0
