"""Equations beside their actions. Each mistake is put in on purpose, so its correction is known."""

import pytest

from tests.checking.theories import (
    EINSTEIN,
    F_OF_R,
    GALILEON,
    MAXWELL,
    MEASURE,
    SCALAR,
    STRESS,
    THEORIES,
)

TENSOR_OF_F = THEORIES["f(R)"][1]


@pytest.mark.parametrize("name", THEORIES)
def test_the_known_equations_follow_from_their_actions(name, checked):
    action, *equations = THEORIES[name]
    found = checked(action, *equations)
    assert not any(row.suspect for row in found)
    for row in found[-len(equations) :]:
        assert row.verdict == "holds" and "follows from the action in line 1" in row.detail


@pytest.mark.parametrize(
    ("action", "equation", "correction"),
    [
        (SCALAR, r"\Box\psi + U'(\psi) = 0", r"the coefficient of U'(\psi) should be -1, not 1"),
        (SCALAR, r"\Box\psi = 0", "lacks -U'(psi)"),
        (
            EINSTEIN,
            r"G_{ab} + \Lambda g_{ab} = 4\pi G T_{ab}",
            r"the coefficient of \pi G T_{ab} should be 8, not 4",
        ),
        (EINSTEIN, r"G_{ab} + \Lambda g_{ab} = -8\pi G T_{ab}", "should be 8, not -8"),
        (EINSTEIN, r"G_{ab} = 8\pi G T_{ab}", "lacks Lambda g_{ab}"),
        (EINSTEIN, r"R_{ab} - g_{ab} R + \Lambda g_{ab} = 0", "should be -1/2, not -1"),
        (F_OF_R, TENSOR_OF_F.replace("+ (", "- ("), "should be 1, not -1"),
        (F_OF_R, TENSOR_OF_F.replace(r" - \nabla_a \nabla_b", ""), "lacks -f''(R) ∇_{a}∇_{b}R"),
        (F_OF_R, TENSOR_OF_F.replace("f' R_{ab}", "R_{ab}"), "should be f'(R), not 1"),
        (F_OF_R, TENSOR_OF_F.replace("R_{ab}", "R_{ac}"), "one index c should be b"),
        (F_OF_R, TENSOR_OF_F.replace("T_{ab}", "T^{ab}"), "upper indices should be at the other"),
        (
            MAXWELL,
            r"G_{ab} = 2 F_{ac} F^c{}_b - \frac12 g_{ab} F_{cd} F^{cd}",
            "should be -2, not 2",
        ),
        (
            GALILEON,
            r"c_2 \Box\phi + 2 c_3 [(\Box\phi)^2 - \nabla_a\nabla_b\phi \nabla^a\nabla^b\phi]"
            r" - R_{ab} \nabla^a\phi \nabla^b\phi = 0",
            "should be -2*c_3, not -1",
        ),
        (
            GALILEON,
            r"c_2 \Box\phi + 2 c_3 [(\Box\phi)^2 - \nabla_a\nabla_b\phi \nabla^a\nabla^b\phi"
            r" - R (\nabla\phi)^2] = 0",
            "should be R_{ab} ∇^{b}phi ∇^{a}phi",
        ),
    ],
)
def test_a_slip_is_shown_with_its_correction(action, equation, correction, checked):
    _, row = checked(action, equation)
    assert row.suspect and row.verdict != "holds" and correction in row.detail


def test_a_stress_tensor_is_compared_with_its_part_of_the_action(checked, outcomes):
    equation = r"G_{ab} = 8\pi G T_{ab}"
    assert (
        outcomes(SCALAR, STRESS, equation, r"\nabla^a T_{ab} = 0") == "defines defines holds holds"
    )
    _, definition, first, second = checked(SCALAR, STRESS.replace(r"\frac12", ""), *[equation] * 2)
    correction = r"the coefficient of (\nabla\psi)^2 should be 1/2, not 1"
    assert (
        definition.suspect and definition.verdict == "defines" and correction in definition.detail
    )
    assert first.suspect and f"in line 2, {correction}" in first.detail
    assert not second.suspect and second.verdict == "differs"


def test_stress_tensors_in_pieces_beside_unknown_matter(outcomes):
    first = r"T^{(2)}_{ab} = c_2 [\nabla_a\phi \nabla_b\phi - \frac12 g_{ab} (\nabla\phi)^2]"
    second = (
        r"T^{(3)}_{ab} = 2 c_3 [\nabla_a\phi \nabla_b\phi \Box\phi"
        r" + g_{ab} \nabla^c\nabla^d\phi \nabla_c\phi \nabla_d\phi"
        r" - 2 \nabla^c\phi \nabla_{(a}\phi \nabla_{b)} \nabla_c\phi]"
    )
    total = r"G_{ab} = \kappa [T^{\rm m}_{ab} + T^{(2)}_{ab} + T^{(3)}_{ab}]"
    action = GALILEON + " + S_m"
    assert outcomes(action, total, first, second) == "defines holds defines defines"
    wrong = second.replace(r"\nabla_c\phi \nabla_d\phi", r"\nabla_c\nabla_d\phi")
    assert outcomes(action, total, first, wrong) == "defines suspect defines suspect"


def test_a_constant_takes_the_value_that_the_document_states_and_no_other(checked):
    equation = r"\kappa \nabla_a\psi \nabla_b\psi + \kappa g_{ab} U = R_{ab}"
    assert [(row.verdict, row.suspect) for row in checked(SCALAR, equation)][1] == (
        "differs",
        False,
    )
    row = checked(SCALAR, "R = R", "R = R", equation, r"$\kappa = 8\pi G$")[3]
    assert row.verdict == "holds" and "with kappa = 8*pi*G as in line 5" in row.detail


@pytest.mark.parametrize(
    ("definition", "sign", "expected"),
    [("-", "", "holds"), ("-", "-", "suspect"), ("", "-", "holds"), ("", "", "suspect")],
)
def test_the_stress_tensor_has_the_sign_of_its_definition(definition, sign, expected, outcomes):
    stress = (
        rf"T_{{ab}} = {definition}\frac{{2}}{{\sqrt{{-g}}}} \frac{{\delta S_m}}{{\delta g^{{ab}}}}"
    )
    equation = rf"G_{{ab}} + \Lambda g_{{ab}} = {sign}8\pi G T_{{ab}}"
    assert outcomes(EINSTEIN, stress, equation) == f"defines defines {expected}"


@pytest.mark.parametrize(
    "parts",
    [
        # Other units, a fluid for the matter, and all fields as matter.
        (EINSTEIN, r"G_{ab} + \Lambda g_{ab} = 8\pi T_{ab}"),
        (
            EINSTEIN,
            r"T_{ab} = (\rho + p) u_a u_b + p g_{ab}",
            r"G_{ab} + \Lambda g_{ab} = 8\pi G T_{ab}",
        ),
        (SCALAR, r"G_{ab} = 8\pi G T_{ab}"),
        # The other signature, and an action in two parts.
        (rf"S = -\frac{{1}}{{2\kappa}} {MEASURE} R + S_m", r"G_{ab} = \kappa T_{ab}"),
        (
            rf"S_g = \frac12 {MEASURE} R",
            rf"S_\phi = -\frac12 {MEASURE} (\nabla\phi)^2",
            r"R_{ab} = \nabla_a\phi \nabla_b\phi",
        ),
        (MAXWELL + " + S_m", r"\nabla_a F^{ab} = -4\pi J^b"),
        (r"G_{ab} = 8\pi T_{ab}", r"R_{ab} = 8\pi (T_{ab} - \frac12 g_{ab} T)"),
        (
            r"T_{ab} = \rho u_a u_b, \quad T = \rho u_a u^a",
            r"G_{ab} = 8\pi T_{ab}",
            r"R_{ab} = 8\pi (T_{ab} - \frac12 g_{ab} T)",
        ),
        # An action without units says nothing of the factor of the matter.
        (rf"S = {MEASURE} R", r"G_{ab} = 8\pi G T_{ab}", "R = -T"),
    ],
)
def test_unknown_matter_is_left_as_it_is(parts, outcomes):
    found = outcomes(*parts)
    assert found.endswith("holds") and "suspect" not in found


@pytest.mark.parametrize(
    "parts",
    [
        # A special case, after the whole equation.
        (EINSTEIN, r"G_{ab} + \Lambda g_{ab} = 8\pi G T_{ab}", r"G_{ab} = 8\pi G T_{ab}"),
        (SCALAR, r"\Box\psi = U'", r"\Box\psi = 0"),
        # Another theory, a tensor that nothing defines, and an action that is not all there.
        (SCALAR, r"\Box\psi = m^2 \psi"),
        (F_OF_R, r"G_{ab} + H_{ab} = \kappa T_{ab}"),
        (rf"S = {MEASURE} (R - 2\Lambda + \ldots)", r"G_{ab} + 2\Lambda g_{ab} = T_{ab}"),
        (EINSTEIN, rf"S = {MEASURE} (R + \sum_n a_n)", r"G_{ab} - \Lambda g_{ab} = T_{ab}"),
        # An equation does not confirm itself.
        (r"G_{ab} = 8\pi T_{ab}", r"2 G_{ab} = 16\pi T_{ab}"),
        (r"G_{ab} = 8\pi T_{ab}", r"G_{ab} = T_{ab}"),
        (rf"S = {MEASURE} R", "y^2 + b y = 3"),
        (r"L = \pi R", "G_{ab} = T_{ab}"),
    ],
)
def test_what_is_neither_confirmed_nor_suspect(parts, checked):
    found = checked(*parts)
    assert found[-1].verdict == "differs" and not any(row.suspect for row in found)


def test_an_older_action_does_not_hide_a_slip_in_the_equation_of_a_new_one(outcomes):
    equation = r"G_{ab} = 8\pi G T_{ab}"
    plain = EINSTEIN.replace(r"(R - 2\Lambda)", "R")
    assert outcomes(plain, equation, EINSTEIN, equation) == "defines holds defines suspect"


def test_a_function_of_the_action_needs_no_arguments_after_it(outcomes):
    """Nordtvedt's theory, with a ring on the derivative of Levi-Civita."""
    action = (
        rf"S = \frac12 {MEASURE} (\psi R - \frac{{\omega(\psi)}}{{\psi}} (\partial\psi)^2) + S_m"
    )
    equation = r"(2\omega + 3) \mathring\Box\psi + \frac{d\omega}{d\psi} (\partial\psi)^2 = \Theta"
    assert outcomes(action, equation) == "defines holds"
