"""Actions with their field equations, as textbooks and reviews have them.

None of these was made by the package: they are the standard forms, for the signature (- + + +).
"""

MEASURE = r"\int d^4x \sqrt{-g}"
SCALAR = rf"S = {MEASURE} \left[\frac{{R}}{{16\pi G}} - \frac12 (\nabla\psi)^2 - U(\psi)\right]"
STRESS = r"T_{ab} = \nabla_a\psi \nabla_b\psi - g_{ab} (\frac12 (\nabla\psi)^2 + U)"
EINSTEIN = rf"S = \frac{{1}}{{16\pi G}} {MEASURE} (R - 2\Lambda) + S_m"
F_OF_R = rf"S = \frac{{1}}{{2\kappa}} {MEASURE} f(R) + S_m"
BRANS_DICKE = (
    rf"S = \frac{{1}}{{16\pi}} {MEASURE} (\phi R - \frac{{\omega}}{{\phi}} (\nabla\phi)^2) + S_m"
)
MAXWELL = rf"S = {MEASURE} (R - F_{{ab}} F^{{ab}})"
DILATON = rf"S = {MEASURE} (R - 2 (\nabla\phi)^2 - e^{{-2 k \phi}} F^2)"
GAUSS_BONNET = r"\mathcal{G} = R^2 - 4 R_{ab} R^{ab} + R_{abcd} R^{abcd}"
GALILEON = (
    rf"S = {MEASURE} [\frac{{R}}{{2\kappa}} - \frac{{c_2}}{{2}} (\nabla\phi)^2"
    r" - c_3 \Box\phi (\nabla\phi)^2]"
)

#: Each theory: its action, and equations that follow from it.
THEORIES = {
    "scalar": (
        SCALAR,
        r"\Box\psi - U'(\psi) = 0",
        r"G_{ab} = 8\pi G (\nabla_a\psi \nabla_b\psi - \frac12 g_{ab} (\nabla\psi)^2 - g_{ab} U)",
        r"R_{ab} = 8\pi G (\partial_a\psi \partial_b\psi + g_{ab} U)",
    ),
    "cosmological constant": (
        EINSTEIN,
        r"R_{\mu\nu} - \frac12 g_{\mu\nu} R + \Lambda g_{\mu\nu} = 8\pi G T_{\mu\nu}",
        r"R = 4\Lambda - 8\pi G T",
        r"R^a_b = \Lambda \delta^a_b + 8\pi G (T^a_b - \frac12 \delta^a_b T)",
    ),
    "f(R)": (
        F_OF_R,
        r"f' R_{ab} - \frac12 f g_{ab} + (g_{ab} \Box - \nabla_a \nabla_b) f' = \kappa T_{ab}",
        r"f_R R - 2 f + 3 \Box f_R = \kappa T",
    ),
    "Brans-Dicke": (
        BRANS_DICKE,
        r"G_{ab} = \frac{8\pi}{\phi} T_{ab} + \frac{\omega}{\phi^2} (\nabla_a\phi \nabla_b\phi"
        r" - \frac12 g_{ab} (\nabla\phi)^2) + \frac1\phi (\nabla_a\nabla_b\phi - g_{ab} \Box\phi)",
        r"(3 + 2\omega) \Box\phi = 8\pi T",
    ),
    "dilaton": (
        DILATON,
        r"R_{ab} = 2 \nabla_a\phi \nabla_b\phi"
        r" + 2 e^{-2 k \phi} (F_{ac} F_b{}^c - \frac14 g_{ab} F^2)",
        r"\Box\phi + \frac{k}{2} e^{-2 k \phi} F^2 = 0",
        r"\nabla_a F^{ab} - 2 k F^{ab} \nabla_a\phi = 0",
    ),
    "Proca": (
        r"\mathcal{L} = -\frac14 F_{ab} F^{ab} - \frac12 m^2 A_a A^a,"
        r" \quad F_{ab} = \nabla_a A_b - \nabla_b A_a",
        r"\nabla_a F^{ab} - m^2 A^b = 0",
    ),
    "Starobinsky": (
        rf"S = \frac{{M^2}}{{2}} {MEASURE} (R + \alpha R^2)",
        r"G_{ab} + \alpha (2 R R_{ab} - \frac12 g_{ab} R^2 + 2 g_{ab} \Box R"
        r" - 2 \nabla_a \nabla_b R) = 0",
        r"6 \alpha \Box R - R = 0",
    ),
    "Gauss-Bonnet": (
        rf"S = \int d^dx \sqrt{{-g}} (R + \alpha \mathcal{{G}}), \quad {GAUSS_BONNET}",
        r"G_{ab} + 2\alpha (R R_{ab} - 2 R_{ac} R^c_b - 2 R^{cd} R_{acbd} + R_a{}^{cde} R_{bcde})"
        r" - \frac{\alpha}{2} g_{ab} \mathcal{G} = 0",
        r"(d - 2) R + \alpha (d - 4) \mathcal{G} = 0",
    ),
    "scalar Gauss-Bonnet": (
        rf"S = {MEASURE} (R - \frac12 (\nabla\phi)^2 + h(\phi) \mathcal{{G}}),"
        rf" \quad {GAUSS_BONNET}",
        r"\Box\phi + h'(\phi) \mathcal{G} = 0",
        r"R - \frac12 (\nabla\phi)^2 + 4 G^{ab} \nabla_a \nabla_b h = 0",
    ),
    "conformal": (
        rf"S = {MEASURE} C_{{abcd}} C^{{abcd}}",
        r"\nabla^c \nabla^d C_{acbd} + \frac12 R^{cd} C_{acbd} = 0",
    ),
    "k-essence": (
        rf"S = {MEASURE} (\frac{{R}}{{2}} + P(\phi, X))",
        r"G_{ab} = P_X \nabla_a\phi \nabla_b\phi + P g_{ab}",
        r"\nabla_a (P_X \nabla^a\phi) + P_\phi = 0",
    ),
    "Galileon": (
        GALILEON,
        r"c_2 \Box\phi + 2 c_3 [(\Box\phi)^2 - \nabla_a\nabla_b\phi \nabla^a\nabla^b\phi"
        r" - R_{ab} \nabla^a\phi \nabla^b\phi] = 0",
    ),
}
