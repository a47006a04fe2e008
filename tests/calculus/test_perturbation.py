"""Expected values: Taylor coefficients of numerical tensors, and textbook operators."""

import numpy as np
import pytest

import lovelock
from lovelock import Field, LimitError, LovelockError, perturb, replace, simplify
from tests import grids, jets

h = Field("h", 2, "symmetric")


def parse(text):
    return lovelock.parse(text, fields=[h, *(Field(n, *each) for n, each in jets.FIELDS.items())])


@pytest.mark.parametrize(
    "text, order, action",
    [
        ("R_{abcd}", 1, False),
        ("R^a{}_{bcd}", 2, False),
        ("R^a_b", 3, False),
        ("R", 3, True),
        ("C^{ab}{}_{cd}", 1, False),
        (r"\nabla_a R_{bc}", 2, False),
        (r"\nabla^a \nabla_b V^c", 2, False),
        (r"f(R) + e^\phi F_{ab} F^{ab}", 2, True),
        (r"\epsilon^{abc}{}_d", 2, False),
        ("1", 4, True),
    ],
)
def test_against_taylor_coefficients(text, order, action):
    given, grid = parse(text), grids.Grid(4)
    document = lovelock.export(given, "json")

    def value(step):
        moved = grids.Grid(4, g=step * grid.tensor("h"))
        return moved.value(document) * (moved.volume / grid.volume if action else 1)

    expected = grids.taylor(value, order)
    found = grid.value(lovelock.export(perturb(given, order, action=action), "json"))
    assert np.abs(found - expected).max() < 1e-4 * np.abs(expected).max()


def test_order_zero_is_the_background():
    assert perturb("R_{ab}", 0) == parse("R_{ab}")
    assert perturb("R", 0, curvature="k") == parse("k D (D - 1)")


def test_linear_ricci_tensor():
    expected = (
        r"\nabla^c \nabla_a h_{bc} + \nabla^c \nabla_b h_{ac}"
        r" - \Box h_{ab} - \nabla_a \nabla_b h^c_c"
    )
    assert perturb("R_{ab}") == simplify(parse(expected) / 2)


def test_fierz_pauli_action():
    expected = parse(
        r"-\frac14 \nabla_c h_{ab} \nabla^c h^{ab} + \frac12 \nabla_a h^{ab} \nabla^c h_{cb}"
        r" - \frac12 \nabla_a h^{ab} \nabla_b h^c_c + \frac14 \nabla_a h^b_b \nabla^a h^c_c"
    )
    found = perturb("R", 2, action=True, curvature=0, by_parts=True)
    assert found == perturb(expected, 0, curvature=0, by_parts=True, name="k") != 0


def test_gravitons_of_de_sitter_space():
    found = perturb(r"R_{ab} - (D - 1) k g_{ab}", curvature="k", transverse_traceless=True)
    assert found == parse(r"-\frac12 \Box h_{ab} + k h_{ab}")


@pytest.mark.parametrize("curvature", [0, "k", -1])
@pytest.mark.parametrize("text", ["R^a_b", "R^{ab}{}_{cd}", "R_{abcd} R^{abcd}", r"\Box R"])
def test_gauge_invariance(text, curvature):
    """These tensors are invariant on the background, so ∇_a V_b + ∇_b V_a leaves them alone."""
    linear = perturb(text, curvature=curvature)
    moved = replace(linear, h("-a", "-b"), parse(r"\nabla_a V_b + \nabla_b V_a"))
    assert perturb(moved, 0, curvature=curvature) == 0


@pytest.mark.parametrize("curvature", [0, "k"])
@pytest.mark.parametrize("text", ["R_{abcd} R^{abcd}", r"R^a_b \Box R", "R^a_b R^b_c R^c_a"])
def test_backgrounds_agree_with_the_general_result(text, curvature):
    general = perturb(perturb(text, 2), 0, curvature=curvature, name="j")
    assert perturb(text, 2, curvature=curvature) == general


def test_gauss_bonnet_starts_with_the_cubic_vertex():
    found = [
        perturb(lovelock.density(2), n, action=True, curvature=0, by_parts=True) for n in (2, 3)
    ]
    assert found[0] == 0 != found[1]


@pytest.mark.parametrize(
    "arguments, options, cause",
    [
        (("R_{ab}",), {"action": True}, "scalar"),
        (("R_{ab}",), {"by_parts": True}, "scalar"),
        (("h R",), {}, "another name"),
        (("R",), {"curvature": "h"}, "another name"),
        (("R", -1), {}, "order"),
        (("1/R",), {"curvature": 0}, "R vanishes here, but its power -2 is needed"),
        (("R^{3/2}", 2), {"curvature": 0}, "R vanishes here, but its power -1/2 is needed"),
        (("R",), {"curvature": "R"}, "curvature"),
        (("f(R)",), {"curvature": "R^2"}, "curvature"),
    ],
)
def test_refusals(arguments, options, cause):
    with pytest.raises(LovelockError, match=cause):
        perturb(*arguments, **options)


def test_limit():
    with pytest.raises(LimitError, match="order"):
        perturb("R", 13)


@pytest.mark.parametrize("name", ["h", None])
@pytest.mark.parametrize(
    "text, order",
    [(r"f(\phi) R + B^{ab} B_a{}^c \nabla_b \nabla_c \phi", 2), (r"e^\phi \nabla^a B_{ab}", 3)],
)
def test_matter_against_taylor_coefficients(text, order, name):
    given, grid = parse(text), grids.Grid(4)
    document = lovelock.export(given, "json")

    def value(step):
        changes = {"phi": step * grid.tensor("psi"), "B": step * grid.tensor("B")}
        return grids.Grid(4, g=step * grid.tensor("h") * bool(name), **changes).value(document)

    expected = grids.taylor(value, order)
    result = perturb(given, order, name=name, matter={"phi": "psi", "B": "b"})
    result = replace(result, Field("b", 2, "antisymmetric")("a", "c"), parse("B^{ac}"))
    found = grid.value(lovelock.export(result, "json"))
    assert np.abs(found - expected).max() < 1e-4 * np.abs(expected).max()


def test_the_equations_of_the_background():
    action = r"R - \frac12 (\nabla\phi)^2 - V(\phi)"
    on = [lovelock.vary(action), lovelock.vary(action, "phi")]
    options = {"action": True, "by_parts": True, "matter": {"phi": "chi"}}
    assert perturb(action, **options) != 0 == perturb(action, on=on, **options)


def test_the_identities_of_one_dimension():
    options = {"action": True, "by_parts": True}
    assert perturb(lovelock.density(2), **options) != 0 == perturb("Lovelock(2)", dim=4, **options)
    assert perturb("R", 0, curvature=1, dim=4) == 12


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"matter": ["phi"]}, "is a dictionary"),
        ({"matter": {"psi": "chi"}}, "no field of this polynomial; perturb phi"),
        ({"matter": {"phi": "h"}}, "h is in use"),
        ({"name": None, "transverse_traceless": True}, "metric stays fixed"),
    ],
)
def test_bad_matter(options, cause):
    with pytest.raises(LovelockError, match=cause):
        perturb(parse(r"\phi R"), **options)
