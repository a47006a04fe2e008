"""Identities, and what a document states of its fields, its dimension and its signs.

The identities are those of Wald's "General Relativity", chapter 3 and appendix D.
"""

import pytest

from lovelock.checking.riemann_sign import Signs
from lovelock.formats.polynomials import parse

RESCALED = r"\hat g_{ab} = e^{2w} g_{ab}"
COMMUTED = r"\Box\nabla_a\phi = \nabla_a\Box\phi {} R_{ab} \nabla^b\phi"
RICCI = r"[\nabla_a, \nabla_b] V^c = {} R^c{}_{dab} V^d"


def signed(formula, sign):
    return formula.replace(" {} ", f" {sign} ")


@pytest.mark.parametrize(
    ("formula", "correction"),
    [
        (r"\nabla^a R_{ab} = \nabla_b R", r"the coefficient of \nabla_b R should be 1/2, not 1"),
        (signed(COMMUTED, "-"), "should be 1, not -1"),
        (r"R_{abcd} = R_{bacd}", "should be -1, not 1"),
        (
            r"C_{abcd} C^{abcd} = R_{abcd} R^{abcd} - 2 R_{ab} R^{ab} + R^2",
            "the coefficient of R^2 should be 1/3, not 1; then it is an identity, in D = 4",
        ),
        (
            r"\nabla^a R_{abcd} = \nabla_c R_{bd} - \nabla_d R_{bd}",
            "one index d should be c; then it is an identity",
        ),
    ],
)
def test_a_slip_in_an_identity(formula, correction, checked):
    (row,) = checked(formula)
    assert row.suspect and row.verdict != "holds" and correction in row.detail


def test_a_slip_in_an_identity_does_not_hold_by_the_field_equations(outcomes):
    action = r"S = \int d^4x \sqrt{-g} R"
    assert outcomes(action, r"G_{ab} = R_{ab} - g_{ab} R") == "defines suspect"


def test_a_slip_in_a_chain_that_is_not_read_whole(checked):
    (row,) = checked(r"g^{ab} G_{ab} = R - \delta^a_a R = \sum_n R")
    assert row.verdict == "unread" and row.suspect and "should be -1/2, not -1" in row.detail


@pytest.mark.parametrize(
    "parts",
    [
        [r"w^a w_a = -1", r"G_{ab} = 8\pi T_{ab}", "j = 0, 1, 2", "y^2 + b y = 3"],
        [r"n^a n_a = 1", r"n^a n_a = -1", r"T_{ab} = -T_{ba}", r"\nabla_a J^a = 0"],
        [r"h_{ab} = g_{ab} + n_a n_b", r"h_{ab} = g_{ab} - n_a n_b"],
        [r"Q = R^2", r"Q = 2 R^2", r"2 x = 3 x", r"R_{ab} = R_{ac}"],
        [r"[\nabla_a, \nabla_b] V^c = R^c{}_{dab} V^d - T^d{}_{ab} \nabla_d V^c"],
        [r"\nabla_a \nabla_b V^c = \nabla_b \nabla_a V^c"],
    ],
)
def test_conditions_values_and_algebra_are_never_suspect(parts, checked):
    assert not any(row.suspect for row in checked(*parts))


@pytest.mark.parametrize(
    "formula",
    [
        r"\Pi^2 = \Pi",
        r"\Gamma^r_{\theta\theta} = -r",
        r"R_{\hat t\hat r\hat t\hat r} = -2M/r^3",
        r"\Omega = \Omega(x)",
    ],
)
def test_what_neither_defines_nor_holds(formula, outcomes):
    assert outcomes(formula) in ("differs", "unread")


@pytest.mark.parametrize(
    ("parts", "condition"),
    [
        ([r"S_{ab} = S_{ba}", r"R^{abcd} S_{ab} = 0"], "only given line 1"),
        ([r"$u^a u_a = -1$", r"u^a \nabla_b u_a = 0"], "only given line 1"),
        ([r"\nabla_{(a} k_{b)} = 0", r"\Box k_a = -R_{ab} k^b"], "only given line 1"),
        (
            [r"$D = 4$", r"u^a u_a = -1", r"h_{ab} = g_{ab} + u_a u_b", r"h^a{}_a = 3"],
            "given line 2, in D = 4",
        ),
        ([r"\eta_{ab} \eta^{bc} = \delta_a^c"], "only if eta is the metric"),
        ([r"g^{ab} G_{ab} = \frac{1 - n}{2} R"], "only if n + 1 is the dimension"),
        ([r"$D = 11$", r"g^{ab} G_{ab} = -\frac92 R"], "only in D = 11"),
        ([r"g_{p[a} C_{bc]qr} = 0"], "only in D = 3"),
    ],
)
def test_an_identity_holds_with_its_condition(parts, condition, checked):
    row = checked(*parts)[-1]
    assert row.verdict == "holds" and condition in row.detail and not row.suspect


@pytest.mark.parametrize(
    ("curvature", "is_right", "words"),
    [
        (r"\hat R = e^{-2w} (R - 6 \Box w - 6 (\nabla w)^2)", True, "in D = 4"),
        (r"\hat R = e^{-2w} (R - 2 d \Box w - d (d - 1) (\nabla w)^2)", True, "d + 1 is the"),
        (r"\hat C^a{}_{bcd} = C^a{}_{bcd}", True, "conformal change in line 1"),
        (r"\hat R = e^{-2w} (R - 6 \Box w + 6 (\nabla w)^2)", False, "should be -6, not 6"),
        (r"\hat R = e^{-2w} (R + 17 \Box w)", False, "gives (2 - 2*D) exp(-2 w) □w"),
    ],
)
def test_a_conformal_change(curvature, is_right, words, checked):
    _, row = checked(RESCALED, curvature)
    assert row.verdict == "defines" and row.suspect != is_right and words in row.detail


def test_a_conformal_factor_without_an_exponential(checked):
    metric = r"\tilde g_{ab} = \Omega^2 g_{ab}"
    _, row = checked(metric, r"\tilde R = \Omega^{-2} R - 6 \Omega^{-3} \Box\Omega")
    assert not row.suspect and "follows from the conformal change" in row.detail


@pytest.mark.parametrize(
    "stated",
    [
        signed(RICCI, "-"),
        r"R^a{}_{bcd} = \partial_d \Gamma^a_{bc} - \partial_c \Gamma^a_{bd} + \ldots",
        r"R_{ab} = \Gamma^c_{ac,b} - \Gamma^c_{ab,c} + \ldots",
    ],
)
def test_the_opposite_sign_of_riemann_gets_one_note(stated, checked):
    other = r"\nabla_a \nabla_b V^a - \nabla_b \nabla_a V^a = -R_{ab} V^a"
    found = checked(stated, signed(COMMUTED, "-"), other, signed(COMMUTED, "+"))
    assert [(row.verdict, row.suspect) for row in found[1:]] == [
        ("holds", False),
        ("holds", False),
        ("differs", True),
    ]
    assert sum("convention" in row.detail for row in found) == 1


@pytest.mark.parametrize(
    "stated",
    [
        r"R^a{}_{bcd} = \partial_c \Gamma^a_{db} - \partial_d \Gamma^a_{cb} + \ldots",
        r"R_{abc}{}^d = \partial_b \Gamma^d_{ac} - \partial_a \Gamma^d_{bc} + \ldots",
    ],
)
def test_the_usual_sign_of_riemann_in_two_orders_of_indices(stated, outcomes):
    assert outcomes(stated, signed(COMMUTED, "+"), signed(COMMUTED, "-")) == "unread holds suspect"


def test_one_commutator_alone_is_taken_for_a_convention_but_does_not_hold(checked):
    (row,) = checked(signed(RICCI, "-"))
    assert (row.verdict, row.suspect) == ("differs", False) and "convention" in row.detail


def test_the_signs_reach_into_functions():
    given = parse(r"f(R) R_{abcd} R^{ac} R^{bd} + R_{abcd} R^{abcd} \Box R")
    expected = parse(r"f(-R) R_{abcd} R^{ac} R^{bd} - R_{abcd} R^{abcd} \Box R")
    assert Signs(riemann=1, ricci=-1).applied(given) == expected
