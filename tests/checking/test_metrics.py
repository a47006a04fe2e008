"""Equations on a line element. The right ones are those of the textbooks."""

import pytest

from tests.checking.theories import EINSTEIN, F_OF_R, GAUSS_BONNET, MAXWELL, MEASURE, SCALAR

FLRW = r"ds^2 = -dt^2 + a(t)^2 (\frac{dr^2}{1 - k r^2} + r^2 d\Omega^2)"
FLAT = r"ds^2 = -dt^2 + a^2(t) \delta_{ij} dx^i dx^j"
STATIC = r"ds^2 = -f\, dt^2 + \frac{dr^2}{f} + r^2 d\Omega^2"
STAR = r"ds^2 = -e^{2\Phi(r)} dt^2 + \frac{dr^2}{1 - 2 G m(r)/r} + r^2 d\Omega^2"
FRIEDMANN = r"H^2 + \frac{k}{a^2} = \frac{8\pi G}{3} \rho + \frac{\Lambda}{3}"
STATED = r"G_{ab} = 8\pi G T_{ab}"
DE_SITTER = r"f(r) = 1 - \frac{2M}{r} - \frac{\Lambda}{3} r^2"
CHARGED = r"f(r) = 1 - \frac{2M}{r} + \frac{Q^2}{r^2}, \quad A = -\frac{Q}{r} dt"
FIVE = (
    rf"S = \int d^Dx \sqrt{{-g}} (R + \alpha \mathcal{{G}}), \quad {GAUSS_BONNET}",
    STATIC.replace("Omega", "Omega_3"),
)
BOULWARE_DESER = r"f(r) = 1 + \frac{r^2}{4\alpha} (1 - \sqrt{1 + \frac{8\alpha\mu}{r^4}})"


@pytest.mark.parametrize(
    ("setting", "equations"),
    [
        (
            (EINSTEIN, FLRW),
            [
                FRIEDMANN,
                r"\frac{\ddot a}{a} = -\frac{4\pi G}{3} (\rho + 3p) + \frac{\Lambda}{3}",
                r"\dot H = -4\pi G (\rho_m + \frac43 \rho_r) + \frac{k}{a^2}",
                r"\dot\rho + 3 H (1 + w) \rho = 0",
                r"R = 6 (\dot H + 2 H^2 + k/a^2)",
                r"G_{00} = 3 H^2 + 3 k/a^2",
            ],
        ),
        (
            (SCALAR, FLAT),
            [
                r"3 H^2 = 8\pi G (\frac12 \dot\psi^2 + U)",
                r"\ddot{\bar\psi} + 3 H \dot{\bar\psi} + U_{,\psi} = 0",
                r"\ddot\psi + 3 \frac{\dot a}{a} \dot\psi = -\frac{dU}{d\psi}",
                r"H^2 = \left(\frac{\dot a}{a}\right)^2 = \frac{8\pi G}{3} \rho",
            ],
        ),
        (
            (SCALAR, r"ds^2 = a^2(\eta) (-d\eta^2 + d\vec x^2)"),
            [r"\psi'' + 2 \mathcal{H} \psi' + a^2 U'(\psi) = 0"],
        ),
        (
            (STATED, r"ds^2 = c^2 dt^2 - a(t)^2 d\vec x^2"),
            [r"\dot a^2 = \frac{8\pi G}{3} \rho a^2", r"\dot H = -4\pi G (\rho + p/c^2)"],
        ),
        (
            (F_OF_R, FLAT, r"$F = f'(R)$"),
            [
                r"3 F H^2 = \frac12 (F R - f) - 3 H \dot F + \kappa\rho",
                r"-2 F \dot H = \ddot F - H \dot F + \kappa (\rho + p)",
            ],
        ),
        (
            (STATED, STAR),
            [
                r"\frac{dm}{dr} = 4\pi r^2 \rho",
                r"\Phi' = \frac{G m + 4\pi G r^3 p}{r (r - 2 G m)}",
                r"\frac{dp}{dr} = -\frac{(\rho + p) (G m + 4\pi G r^3 p)}{r (r - 2 G m)}",
            ],
        ),
        ((EINSTEIN, STATIC), [r"r f' + f - 1 + \Lambda r^2 = 0", DE_SITTER]),
        ((EINSTEIN, STATIC, r"$\Lambda = -3/L^2$"), [r"f(r) = 1 - 2M/r + r^2/L^2"]),
        (
            ("R_{ab} = 0", r"ds^2 = -e^{2\nu(r)} dt^2 + e^{2\lambda(r)} dr^2 + r^2 d\Omega^2"),
            [r"\nu' + \lambda' = 0", r"e^{2\nu} = e^{-2\lambda} = 1 - \frac{2M}{r}"],
        ),
        (FIVE, [BOULWARE_DESER]),
        (
            (rf"S = {MEASURE} R",),
            [r"ds^2 = -(1 - \frac{2M}{r}) dv^2 + 2 dv dr + r^2 d\Omega^2"],
        ),
    ],
)
def test_what_follows_on_a_metric(setting, equations, checked):
    found = checked(*setting, *equations)
    assert not any(row.suspect for row in found)
    assert [row.verdict for row in found[-len(equations) :]] == ["holds"] * len(equations)


@pytest.mark.parametrize(
    ("parts", "correction"),
    [
        ((EINSTEIN, FLRW, FRIEDMANN.replace("{8", "{4")), "should be 2, not 1"),
        ((EINSTEIN, FLRW, FRIEDMANN.replace("H^2 +", "H^2 -")), "should be 1, not -1"),
        ((EINSTEIN, FLRW, FRIEDMANN.replace("a^2", "a")), "should be 1/a(t), not 1"),
        ((EINSTEIN, FLRW, r"R = 6 (\dot H + H^2 + k/a^2)"), "H^2 should be 2, not 1"),
        ((SCALAR, FLAT, r"\ddot\psi + 2 H \dot\psi + U' = 0"), r"H \dot\psi should be 3, not 2"),
        ((SCALAR, FLAT, r"\ddot\psi + U' = 0"), r"lacks 3*\dot{a}*\dot{psi}/a(t)"),
        ((STATED, FLRW, r"H^2 = \frac{4\pi G}{3} \rho"), "if k = 0"),
        ((EINSTEIN, STATIC, DE_SITTER.replace("{3}", "{6}")), "should be -2, not -1"),
        ((EINSTEIN, STATIC, DE_SITTER.replace("{r}", "{r^2}")), "should be -r, not -1"),
        ((*FIVE, BOULWARE_DESER.replace("{4", "{2")), "should be 1/2, not 1"),
        (
            ("R_{ab} = 0", r"ds^2 = -(1 - 2M/r) dt^2 + (1 - M/r)^{-1} dr^2 + r^2 d\Omega^2"),
            "the coefficient of M/r should be -2, not -1",
        ),
    ],
)
def test_a_slip_on_a_metric(parts, correction, checked):
    row = checked(*parts)[-1]
    assert row.suspect and row.verdict == "differs" and correction in row.detail


def test_a_charged_solution_with_its_potential(checked):
    assert checked(MAXWELL, STATIC, CHARGED)[2].verdict == "holds"
    row = checked(MAXWELL, STATIC, CHARGED.replace("+", "-"))[2]
    assert row.suspect and r"\frac{Q^2}{r^2} should be 1, not -1" in row.detail


@pytest.mark.parametrize(
    "parts",
    [
        # Special cases and approximations
        (EINSTEIN, FLRW, r"H^2 = \frac{8\pi G}{3} \rho"),
        (STATED, FLAT, r"\dot\rho + 4 H \rho = 0"),
        (STATED, FLAT, r"\dot H = -\frac52 H^2"),
        (SCALAR, FLAT, r"\ddot\psi + 3 H \dot\psi + U' = 0", r"3 H \dot\psi = -U'"),
        (EINSTEIN, STATIC, r"f(r) = 1 - \frac{2M}{r}"),
        # Other matter, other units, and other variables
        (rf"S = {MEASURE} R", STATIC, r"f(r) = 1 - \frac{2M}{r} + \frac{Q^2}{r^2}"),
        (STATED, FLAT, r"3 M^2 H^2 = \rho"),
        (STATED, FLAT, r"H(z)^2 = \frac{4\pi G}{3} \rho(z)"),
        (STATED, FLAT, r"\rho' = -3 (\rho + p)"),
        # Dust at rest is no star, and so would make anything follow.
        (STATED, STAR, r"R_{00} = 4\pi G \rho"),
        # Algebra
        (EINSTEIN, STATIC, r"f(r_h) = 0"),
        (STATED, FLAT, r"a = 2 a_0"),
        (STATED, FLAT, r"H = \frac{\dot a}{a}"),
    ],
)
def test_what_is_neither_confirmed_nor_suspect_on_a_metric(parts, checked):
    found = checked(*parts)
    assert found[-1].verdict != "holds" and not any(row.suspect for row in found)


def test_an_equation_that_is_far_from_the_field_equations_differs(outcomes):
    parts = r"\ddot a^2 + \dot\rho = 1", r"\epsilon = -\dot H / H^2", r"\dot x = 1"
    assert outcomes(EINSTEIN, FLAT, *parts) == "defines defines differs defines unread"


def test_a_line_element_defines_a_metric_or_says_why_not(checked):
    first, second = checked(FLRW, r"ds^2 = dt^2 + dx")
    assert (first.verdict, first.detail) == ("defines", "ds^2")
    assert second.verdict == "unread" and "quadratic" in second.detail
