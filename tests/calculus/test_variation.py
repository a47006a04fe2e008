"""Expected values: finite differences of actions, textbook equations, and the Lovelock tensors."""

import json
import random
from functools import partial

import pytest

import lovelock
from lovelock import (
    Field,
    LimitError,
    LovelockError,
    LovelockWarning,
    derivative,
    limits,
    nabla,
    simplify,
    vary,
)
from tests import grids, jets

FIELDS = [Field(name, *each) for name, each in jets.FIELDS.items()]
parse = partial(lovelock.parse, fields=FIELDS)


def as_json(polynomial):
    return lovelock.export(polynomial, "json")


def check_by_finite_difference(lagrangian, by="g", dim=4):
    rank, symmetry = jets.FIELDS.get(by, (2, "symmetric"))
    change, action, grid = (
        grids.wave("change", dim, rank, symmetry),
        as_json(lagrangian),
        grids.Grid(dim),
    )

    def integral(step):
        moved = grids.Grid(dim, **{by: step * change})
        return moved.integral(moved.value(action))

    expected = grids.taylor(integral, 1, radius=1e-4, points=2)
    equations = grid.value(as_json(vary(lagrangian, by)))
    # δg^ab is minus the change of g_ab with its indices raised, and E^a_b has one of them up.
    change = -grid.raised(change, 1) if by == "g" else change
    found = grid.integral((equations * change).sum(axis=tuple(range(change.ndim - 2))))
    assert found.real == pytest.approx(expected, rel=1e-4, abs=1e-9)
    return abs(expected) > 1e-6


def random_scalar(seed, heads, derivatives):
    source = random.Random(seed)
    while True:
        product = jets.random_product(source, heads, derivatives, ranks=jets.RANKS | {"Epsilon": 4})
        if simplify(term := parse(jets.document([(1, product)])), by_parts=True):
            return term


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "heads, derivatives",
    [
        ("Riemann Riemann Riemann", 0),
        ("Riemann Ricci", 2),
        ("Weyl Weyl phi", 0),
        ("Riemann phi psi", 2),
        ("Ricci V V", 2),
        ("Riemann F F", 0),
        ("F B phi", 2),
        ("T K", 2),
        ("S V V V", 0),
        ("H B V", 0),
        ("Q Riemann", 0),
        ("Epsilon Riemann Riemann phi", 0),
        ("Epsilon F V phi", 1),
    ],
)
@pytest.mark.filterwarnings("ignore:F stays fixed while V changes")
def test_random_lagrangians(heads, derivatives, seed):
    lagrangian = random_scalar(seed, heads.split(), derivatives)
    names = ["g", *(field.name for field in lagrangian.fields)]
    assert sum(check_by_finite_difference(lagrangian, by) for by in names) > 0


@pytest.mark.parametrize(
    "text, dim",
    [
        (r"R + \alpha R_{ab} \Box R^{ab}", 4),
        (r"f(R, R_{ab} R^{ab})", 4),
        (r"C_{abcd} C^{abcd}", 5),
        (r"f(C_{abcd} C^{abcd})", 4),
        (r"G_4(\phi, (\nabla\phi)^2) R + \beta G_3(\phi, (\nabla\phi)^2) \Box\phi", 3),
        (r"\sqrt{9 + F_{ab} F^{ab}} + e^{2\phi} F_{ab} F^{ab}", 3),
        (r"f(\Box R)", 3),
    ],
)
def test_functions_and_weyl_tensors(text, dim):
    lagrangian = parse(text)
    for by in ["g", *(field.name for field in lagrangian.fields)]:
        assert check_by_finite_difference(lagrangian, by, dim)


@pytest.mark.parametrize(
    "text, by, expected",
    [
        (
            "R^2",
            None,
            r"2 R R^a_b - \frac12 \delta^a_b R^2 + 2 \delta^a_b \Box R - 2 \nabla^a \nabla_b R",
        ),
        (
            r"R \Box R",
            None,
            r"2 R^a_b \Box R - 2 \nabla^a \nabla_b \Box R + 2 \delta^a_b \Box \Box R"
            r" - \nabla^a R \nabla_b R + \frac12 \delta^a_b \nabla_c R \nabla^c R",
        ),
        (
            "f(R)",
            None,
            r"f'(R) R^a_b - \frac12 f(R) \delta^a_b"
            r" + \delta^a_b \Box f'(R) - \nabla^a \nabla_b f'(R)",
        ),
        (r"-2 \Lambda", None, r"\Lambda \delta^a_b"),
        (r"-\frac14 F_{ab} F^{ab}", "F", r"\nabla_b F^{ba}"),
        (r"-\frac12 (\nabla\phi)^2 - U(\phi)", "phi", r"\Box\phi - U'(\phi)"),
    ],
)
def test_textbook_equations(text, by, expected):
    assert vary(parse(text), by) == simplify(parse(expected))


@pytest.mark.parametrize(
    "order", [0, 1, 2, 3, 4, *(pytest.param(n, marks=pytest.mark.slow) for n in (5, 6))]
)
def test_lovelock_densities(order):
    assert vary(str(lovelock.density(order))) == simplify(lovelock.tensor(order))


def test_bach_tensor():
    bach = r"\nabla^c \nabla^d C^a{}_{cbd} + \frac12 R^{cd} C^a{}_{cbd}"
    assert vary("C_{abcd} C^{abcd}", dim=4) == simplify(4 * parse(bach), dim=4)


def test_chern_simons_gravity():
    """R. Jackiw and S.-Y. Pi, "Chern-Simons modification of general relativity"."""
    pontryagin = parse(r"\frac12 \epsilon^{cdef} R^a{}_{bef} R^b{}_{acd}")
    cotton = parse(
        r"\nabla_c \phi (\epsilon^{cdea} \nabla_e R_{bd} + \epsilon^{cde}{}_b \nabla_e R^a_d)"
        r" + \frac12 \nabla_c \nabla_d \phi"
        r" (\epsilon_b{}^{cef} R^{da}{}_{ef} + \epsilon^{acef} R^d{}_{bef})"
    )
    found = vary(parse(r"\phi") * pontryagin / 4)
    assert found == simplify(cotton / 2) and len(found) == 4


def test_new_massive_gravity():
    """E. A. Bergshoeff, O. Hohm and P. K. Townsend, "Massive gravity in three dimensions"."""
    tensor = parse(
        r"2 \Box R^a_b - \frac12 (\nabla^a \nabla_b R + \delta^a_b \Box R) - 8 R^a_c R^c_b"
        r" + \frac92 R R^a_b + \delta^a_b (3 R^{cd} R_{cd} - \frac{13}{8} R^2)"
    )
    assert vary(r"R_{\mu\nu} R^{\mu\nu} - \frac38 R^2", dim=3) == simplify(tensor / 2, dim=3)


@pytest.mark.parametrize("by", ["g", "phi"])
@pytest.mark.parametrize("sign, expected", [("+", True), ("-", False)])
def test_horndeskis_equations_are_of_second_order(by, sign, expected):
    lagrangian = parse(
        rf"G_4(\phi, X) R {sign} G_{{4X}}"
        r" [(\Box\phi)^2 - \nabla_a \nabla_b \phi \nabla^a \nabla^b \phi]"
    )
    terms = json.loads(as_json(vary(lagrangian, by)))["terms"]
    factors = [factor for term in terms for factor in term["factors"] if len(factor) == 3]
    assert all(len(outer) <= 2 * (head == "phi") for head, _, outer in factors) == expected


def test_a_density_as_an_argument():
    """Its name must not be taken for one of SymPy's dummies."""
    scalars = lovelock.density(1), lovelock.density(2)
    assert vary("f(R, L_2)") == vary(lovelock.Function("f")(*scalars))


def test_topological_terms():
    assert vary(lovelock.density(2), dim=4) == 0 != vary(lovelock.density(2), dim=5)
    assert vary(r"\epsilon^{abcd} R_{abef} R_{cd}{}^{ef}") == 0


@pytest.mark.parametrize("lagrangian", [*lovelock.basis(weight=6, by_parts=True), "f(R)"], ids=str)
def test_equations_are_conserved(lagrangian):
    equations = vary(lagrangian)
    assert equations != 0 and simplify(nabla("-a", equations)) == 0


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.filterwarnings("ignore:F stays fixed while V changes")
def test_divergences_vary_to_zero(seed):
    source, vector = random.Random(seed), 0
    while not vector:
        heads = source.choice([["Riemann", "Ricci"], ["Riemann", "phi", "phi"], ["F", "K", "V"]])
        vector = parse(jets.document([(1, jets.random_product(source, heads, 1, ["a"]))]))
    divergence = nabla("-a", vector)
    assert divergence != 0 and not any(vary(divergence, by) for by in [None, *divergence.fields])


def test_a_field_that_is_absent_gives_zero():
    assert vary("R", Field("phi")) == 0 == vary(0)


@pytest.mark.parametrize(
    "text, by, cause",
    [
        ("R_{ab}", None, "free indices"),
        (r"R + (\nabla\phi)^2", "psi", "no field.*the metric or phi"),
        (r"\alpha R", "alpha", "is a constant.*declare"),
        ("R", "R", "no field"),
        ("R", lovelock.Ricci, "no field"),
    ],
)
def test_refusals(text, by, cause):
    with pytest.raises(LovelockError, match=cause):
        vary(text, by)


def test_limit():
    with pytest.raises(LimitError, match="weight"):
        vary("R^7")


@pytest.mark.parametrize(
    "function", [vary, lovelock.perturb, lovelock.vacuum, lovelock.wald_density]
)
@pytest.mark.parametrize("text, name", [(r"R + \alpha L_2", "L_2"), (r"\phi^2 R", "phi")])
def test_constants_that_look_like_something_else(function, text, name):
    with pytest.warns(LovelockWarning, match=f"{name} is taken for a constant"):
        function(text)


def test_the_product_limit_of_the_chain_rule(monkeypatch):
    """The derivative of R_ab R^ab + R^2 has two terms before it is symmetrized."""
    action = "f(R_{ab} R^{ab} + R^2)"
    monkeypatch.setattr(limits, "PRODUCT_TERMS", 2)
    given = parse(action)
    assert derivative(given)
    monkeypatch.setattr(limits, "PRODUCT_TERMS", 1)
    with pytest.raises(LimitError, match="the size of a product is 2, past the limit of 1"):
        derivative(given)
