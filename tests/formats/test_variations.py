"""Functional derivatives in documents.

Expected values: the equations of Einstein, Maxwell and a scalar field, and the change of the volume
element, as in S. Carroll, "Spacetime and Geometry", section 4.3.
"""

import pytest

from lovelock import check

SCALAR = r"S = \int d^4x \sqrt{-g} (R - \frac12 (\partial\phi)^2 - V(\phi))"
MAXWELL = r"S = -\frac14 \int \sqrt{-g} F_{ab} F^{ab}, \quad F_{ab} = \nabla_a A_b - \nabla_b A_a"
STRESS = r"F_{ac} F_b{}^c - \frac14 g_{ab} F_{cd} F^{cd}"


def by(action, variable):
    return rf"\frac{{1}}{{\sqrt{{-g}}}} \frac{{\delta {action}}}{{\delta {variable}}}"


@pytest.fixture
def rows(tmp_path):
    def of(*displays):
        (tmp_path / "one.tex").write_text("".join(f"\\[ {each} \\]\n" for each in displays))
        return check(tmp_path / "one.tex")

    return of


@pytest.mark.parametrize(
    ("action", "left", "right"),
    [
        (SCALAR, by("S", r"\phi"), r"\Box\phi - V'(\phi)"),
        (SCALAR, by(r"S[g, \phi]", r"\phi(x)"), r"\Box\phi - V'(\phi)"),
        (SCALAR, by(r"(\sqrt{-g} R)", r"g^{\mu\nu}"), r"G_{\mu\nu}"),
        (SCALAR, by(r"(\sqrt{-g} R)", r"g_{\mu\nu}"), r"-G^{\mu\nu}"),
        (SCALAR, by(r"\sqrt{-g}", "g^{ab}"), r"-\frac12 g_{ab}"),
        (SCALAR, "g^{ab} " + by(r"(\sqrt{-g} R)", "g^{ab}"), r"(1 - D/2) R"),
        (MAXWELL, by("S", "A_b"), r"\nabla_a F^{ab}"),
        (MAXWELL, by("S", "A^b"), r"\nabla^a F_{ab}"),
        (MAXWELL, "-2 " + by("S", "g^{ab}"), STRESS),
        (SCALAR, by("S_m", "g^{ab}"), by("S_{m}", "g^{ba}")),
    ],
)
def test_the_right_sign_holds_and_the_other_differs(action, left, right, rows):
    *_, good, bad = rows(action, f"{left} = {right}", f"{left} = -({right})")
    assert (good.verdict, good.remainder, bad.verdict) == ("holds", None, "differs")


@pytest.mark.parametrize(
    "claim",
    [
        by("S_m", "g^{ab}") + " = " + by("S_n", "g^{ab}"),
        by("S_m", r"\phi") + " = " + by("S_m", r"\chi"),
        by(r"(\sqrt{-g} (R + \mathcal{L}_m))", "g^{ab}") + " = G_{ab}",
        by(r"(\sqrt{-g} (F_{ab} F^{ab} + J^a A_a))", "A_a") + " = J^a",
    ],
)
def test_nothing_is_assumed_of_an_unknown_part(claim, rows):
    (row,) = rows(claim)
    assert row.verdict == "differs" and "taken as arbitrary" in row.detail


def test_a_stress_tensor_keeps_its_name(rows):
    first, second = rows("T_{ab} = -2 " + by("S_m", "g^{ab}"), r"R = -T^a{}_a")
    assert first.verdict == "defines" and [f.name for f in second.remainder.fields] == ["T"]


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        (r"\frac{\delta S}{\delta\phi} = \Box\phi - V'(\phi)", "volume element"),
        (r"\frac{\delta R}{\delta g^{ab}} = R_{ab}", "only an action"),
        (r"\frac{\delta S}{\delta g^{00}} = 0", "not components"),
        (r"\frac{\delta S}{\delta R_{abcd}} = 0", "by R_{abcd}"),
        (r"\frac{\delta S}{\delta \chi} = 0", "chi is not known to be a field"),
        (r"\delta S / \delta\phi = 0", r"\frac"),
        (r"\nabla^a \frac{\delta S}{\delta g^{ab}} = 0", "a derivative of"),
    ],
)
def test_what_would_be_a_guess_is_unread(claim, cause, rows):
    _, row = rows(SCALAR, claim)
    assert row.verdict == "unread" and cause in row.detail


def test_a_kronecker_delta_in_a_fraction_is_no_variation(rows):
    assert rows(r"\frac{\delta^a_b}{2} R^b_a = R/2")[0].verdict == "holds"
