"""Exact solutions, typed as papers type them, with the curvature that they are known to have.

Each is a vacuum, an Einstein space or a solution with matter, as its authors state. H. Stephani
and others, "Exact Solutions of Einstein's Field Equations", collect those of four dimensions.
"""

import pytest
import sympy

from lovelock import Metric

KERR_ADS = r"""
ds^2 = -(Y/P)(dt - a s dφ/A - b x^2 dψ/B)^2 + (T s/P)(a dt - u)^2 + (T x^2/P)(b dt - v)^2
       + P dr^2/Y + P dx^2/(T s) + (1 + r^2 l^2)(a b dt - b s u - a x^2 v)^2/(r^2 P)
s = 1 - x^2, A = 1 - a^2 l^2, B = 1 - b^2 l^2, P = r^2 + a^2 x^2 + b^2 s
T = 1 - a^2 l^2 x^2 - b^2 l^2 s, Y = (r^2 + a^2)(r^2 + b^2)(1 + r^2 l^2)/r^2 - 2M
u = (r^2 + a^2) dφ/A, v = (r^2 + b^2) dψ/B
"""
TOMIMATSU_SATO = """
ds^2 = -(A/B)(dt - 2 q Y C dφ/A)^2 + B (dx^2/X + dy^2/Y)/(4 p^2 Z^3) + p^2 B X Y dφ^2/(4 A)
X = x^2 - 1, Y = 1 - y^2, Z = x^2 - y^2, A = (p^2 X^2 + q^2 Y^2)^2 - 4 p^2 q^2 X Y Z^2
B = (p^2 x^4 + 2 p x^3 - 2 p x + q^2 y^4 - 1)^2 + 4 q^2 y^2 (p x^3 - p x y^2 + Y)^2
C = -p^3 x X (2 (x^4 - 1) + (x^2 + 3) Y) + p^2 X (X Y - 4 x^2 Z) + q^2 Y^3 (p x + 1)
q^2 = 1 - p^2
"""
TWO_CENTRES = """
-dt^2/U^2 + U^2*(dx^2 + dz^2 + x^2 dy^2)
where U = 1 + m/sqrt(x^2+(z-a)^2) + m/sqrt(x^2+(z+a)^2)
"""
KERR_DE_SITTER = r"""
ds^2 = -\frac{\Delta_r}{\rho^2}\Big(dt - \frac{a\sin^2\theta}{\Xi}\,d\phi\Big)^2
  + \frac{\rho^2}{\Delta_r}dr^2 + \frac{\rho^2}{\Delta_\theta}d\theta^2
  + \frac{\Delta_\theta\sin^2\theta}{\rho^2}\Big(a\,dt - \frac{r^2+a^2}{\Xi}d\phi\Big)^2, \\
\Delta_r = (r^2+a^2)\left(1 - \frac{\Lambda r^2}{3}\right) - 2mr, \quad
\Delta_\theta = 1 + \tfrac13\Lambda a^2\cos^2\theta, \quad \Xi = 1 + \frac{\Lambda a^2}{3},
\quad \rho^2 = r^2 + a^2\cos^2\theta .
"""
PLEBANSKI_DEMIANSKI = """
ds^2 = (1 - p r)^(-2) [-Q (dtau - p^2 dsigma)^2/(r^2 + p^2) + P (dtau + r^2 dsigma)^2/(r^2 + p^2)
       + (r^2 + p^2) (dp^2/P + dr^2/Q)]
P = k + 2 n p - epsilon p^2 + 2 m p^3 - (k + Lambda/3) p^4
Q = k - 2 m r + epsilon r^2 - 2 n r^3 - (k + Lambda/3) r^4
"""
BLACK_RING = r"""
ds^2 = -\frac{F(y)}{F(x)}\left(dt - CR\frac{1+y}{F(y)}d\psi\right)^2
  + \frac{R^2}{(x-y)^2}F(x)\left[-\frac{G(y)}{F(y)}d\psi^2 - \frac{dy^2}{G(y)}
  + \frac{dx^2}{G(x)} + \frac{G(x)}{F(x)}d\phi^2\right],
F(\xi) = 1 + \lambda\xi, \qquad G(\xi) = (1-\xi^2)(1+\nu\xi), \qquad
C = \sqrt{\lambda(\lambda-\nu)\frac{1+\lambda}{1-\lambda}}
"""

#: Each line element, and the λ in R_ab = λ g_ab.
EINSTEIN_SPACES = {
    "isotropic Schwarzschild": (
        r"ds^2 = -\left(\frac{1-M/(2r)}{1+M/(2r)}\right)^2 dt^2"
        r" + \left(1+\frac{M}{2r}\right)^4 (dx^2+dy^2+dz^2), \quad r = \sqrt{x^2+y^2+z^2}",
        "0",
    ),
    "Painlevé-Gullstrand": (r"-dt^2 + (dr + \sqrt{2M/r}\,dt)^2 + r^2 d\Omega^2", "0"),
    "Lemaître": (
        r"-d\tau^2 + \frac{r_s}{r} d\rho^2 + r^2 d\Omega^2,"
        r" r = \left[\frac32(\rho-\tau)\right]^{2/3} r_s^{1/3}",
        "0",
    ),
    "Kruskal": (
        "32 M^3/r * exp(-r/(2 M)) (-dT^2 + dX^2) + r^2 dΩ²,"
        " r = 2 M (1 + LambertW((X^2 - T^2)/exp(1)))",
        "0",
    ),
    "Tangherlini": (r"-f dt^2 + f^{-1}dr^2 + r^2 d\Omega^2_{D-2}, f = 1 - \mu/r^{D-3}, D = 8", "0"),
    "Kottler": (
        r"-f dt^2 + dr^2/f + r^2 d\Sigma_{k,2}^2 \text{ with } f = k - 2m/r - \Lambda r^2/3",
        "Lambda",
    ),
    "Kerr-Schild": (
        r"-dv^2 + 2\,dv\,dr + \Sigma d\theta^2 + (r^2+a^2)\sin^2\theta d\phi^2"
        r" - 2a\sin^2\theta\,dr\,d\phi + \frac{2Mr}{\Sigma}(dv - a\sin^2\theta d\phi)^2,"
        r" \Sigma \equiv r^2+a^2\cos^2\theta",
        "0",
    ),
    "Kerr-de Sitter": (KERR_DE_SITTER, "Lambda"),
    "Kerr-AdS in five dimensions": (KERR_ADS, "-4*l**2"),
    "Tomimatsu-Sato": (TOMIMATSU_SATO, "0"),
    "Plebański-Demiański": (PLEBANSKI_DEMIANSKI, "Lambda"),
    "black ring": (BLACK_RING, "0"),
    "Taub-NUT": (
        r"-f(r)(dt + 2n\cos\theta d\phi)^2 + \frac{dr^2}{f(r)} + (r^2+n^2)d\Omega_2^2,"
        r" f(r) = \frac{r^2-2mr-n^2}{r^2+n^2}",
        "0",
    ),
    "C-metric": (
        r"\frac{1}{A^2(x+y)^2}\left(-F dt^2 + \frac{dy^2}{F} + \frac{dx^2}{G} + G d\varphi^2\right)"
        r", G = 1 - x^2 - 2mAx^3, F = -1 + y^2 - 2mAy^3",
        "0",
    ),
    "Eguchi-Hanson": (
        r"\frac{dr^2}{1-(a/r)^4} + r^2\left[\sigma_1^2+\sigma_2^2+(1-(a/r)^4)\sigma_3^2\right] \\"
        r" \sigma_1 = \frac12(\sin\psi d\theta - \sin\theta\cos\psi d\phi) \\"
        r" \sigma_2 = \frac12(\cos\psi d\theta + \sin\theta\sin\psi d\phi) \\"
        r" \sigma_3 = \frac12(d\psi + \cos\theta d\phi)",
        "0",
    ),
    "Fubini-Study": (
        r"d\chi^2 + \frac14\sin^2\chi\,[d\theta^2 + \sin^2\theta d\phi^2"
        r" + \cos^2\chi\,(d\psi + \cos\theta d\phi)^2]",
        "6",
    ),
    "T^{1,1}": (
        r"\frac19(d\psi + \cos\theta_1 d\phi_1 + \cos\theta_2 d\phi_2)^2"
        r" + \frac16(d\theta_1^2 + \sin^2\theta_1 d\phi_1^2 + d\theta_2^2"
        r" + \sin^2\theta_2 d\phi_2^2)",
        "4",
    ),
    "Kasner": (
        r"-dt^2 + t^{2p_1}dx^2 + t^{2p_2}dy^2 + t^{2p_3}dz^2, \quad p_1 = \frac{-u}{1+u+u^2},"
        r" p_2 = \frac{1+u}{1+u+u^2}, p_3 = \frac{u(1+u)}{1+u+u^2}",
        "0",
    ),
    "Levi-Civita": (
        r"-\rho^{4\sigma}dt^2 + \rho^{4\sigma(2\sigma-1)}(d\rho^2+dz^2) + \rho^{2-4\sigma}d\phi^2",
        "0",
    ),
    "Curzon": (
        r"-e^{2U}dt^2 + e^{-2U}[e^{2k}(d\rho^2+dz^2) + \rho^2d\phi^2],"
        r" U = -\frac{m}{\sqrt{\rho^2+z^2}}, k = -\frac{m^2\rho^2}{2(\rho^2+z^2)^2}",
        "0",
    ),
    "Zipoy-Voorhees": (
        r"-e^{2\psi}dt^2 + m^2e^{-2\psi}\left[e^{2\gamma}(x^2-y^2)\left(\frac{dx^2}{x^2-1}"
        r" + \frac{dy^2}{1-y^2}\right) + (x^2-1)(1-y^2)d\phi^2\right], \\"
        r" e^{2\psi} = \left(\frac{x-1}{x+1}\right)^\delta, \quad"
        r" e^{2\gamma} = \left(\frac{x^2-1}{x^2-y^2}\right)^{\delta^2}",
        "0",
    ),
    "Schwarzschild in Weyl's coordinates": (
        r"-f dt^2 + f^{-1}\left[\frac{(r_++r_-)^2-4m^2}{4r_+r_-}(d\rho^2+dz^2)+\rho^2d\phi^2\right]"
        r", f = \frac{r_++r_--2m}{r_++r_-+2m}, r_\pm^2 = \rho^2 + (z \pm m)^2",
        "0",
    ),
    "Einstein-Rosen": (
        r"e^{2\gamma-2\psi}(d\rho^2-dt^2) + e^{2\psi}dz^2 + \rho^2e^{-2\psi}d\phi^2,"
        r" \psi = AJ_0(\omega\rho)\cos\omega t,"
        r" \gamma = \frac{A^2\omega^2\rho^2}{2}[J_0^2(\omega\rho) + J_1^2(\omega\rho)]"
        r" - A^2\omega\rho J_0(\omega\rho)J_1(\omega\rho)\cos^2\omega t",
        "0",
    ),
    "plane wave": (r"-2dx^+dx^- + [a(x^+)(y^2-z^2) + 2b(x^+)y z](dx^+)^2 + dy^2 + dz^2", "0"),
    "Petrov": (
        r"dx^2 + e^{-2x}dy^2 + e^x[\cos(\sqrt3 x)(dz^2-dt^2) - 2\sin(\sqrt3 x)\,dz\,dt]",
        "0",
    ),
    "Khan-Penrose": (
        r"-\frac{2T^3}{PQ(uv+PQ)^2}du\,dv + T^2\left(\frac{1-W}{1+W}dx^2"
        r" + \frac{1+W}{1-W}dy^2\right), T^2 = 1-u^2-v^2, P^2 = 1-u^2, Q^2 = 1-v^2, W = uQ+vP",
        "0",
    ),
    "near-horizon Kerr": (
        r"(1+\cos^2\theta)\left(-r^2dt^2 + \frac{dr^2}{r^2} + d\theta^2\right)"
        r" + \frac{4\sin^2\theta}{1+\cos^2\theta}(d\phi + r dt)^2",
        "0",
    ),
    "Kaluza-Klein monopole": (
        r"-dt^2 + V(dr^2 + r^2d\Omega^2) + V^{-1}(dy + 4m(1-\cos\theta)d\phi)^2, V = 1 + 4m/r",
        "0",
    ),
    "BTZ": (
        r"-N^2dt^2 + N^{-2}dr^2 + r^2\left(d\phi - \frac{J}{2r^2}dt\right)^2,"
        r" N^2 = -M + \frac{r^2}{\ell^2} + \frac{J^2}{4r^2}",
        "-2/ell**2",
    ),
    "Bañados": (
        r"\frac{dz^2}{z^2} - \frac{1}{z^2}(du - z^2 B(v) dv)(dv - z^2 A(u) du)",
        "-2",
    ),
    "global AdS": (r"L^2(-\cosh^2\rho\,d\tau^2 + d\rho^2 + \sinh^2\rho\,d\Omega_3^2)", "-4/L**2"),
    "AdS by exponentials": ("-((exp(r)+exp(-r))/2)^2 dt^2 + dr^2 + sinh(r)^2 dphi^2", "-2"),
    "black brane": (
        r"\frac{L^2}{z^2}(-f dt^2 + d\vec{x}_3^2 + dz^2/f), f = 1 - z^4/z_h^4",
        "-4/L**2",
    ),
    "Kaigorodov": (r"\frac{1}{z^2}(-2du\,dv + z^3du^2 + dy^2 + dz^2)", "-3"),
    "global de Sitter": (r"-dt^2 + \alpha^2\cosh^2(t/\alpha)\,d\Omega_{3}^{2}", "3/alpha**2"),
    "Nariai": (r"\frac{1}{\Lambda}(-dt^2 + \cosh^2 t\,dx^2 + d\Omega^2)", "Lambda"),
    "Milne": (r"-d\tau^2 + \tau^2 dH_3^2", "0"),
    "a sphere by half angles": ("dtheta^2 + sin(theta)*2*sin(theta/2)*cos(theta/2) dphi^2", "1"),
    "a plane with symbolic powers": ("dx^2 + (x^2 + (1+x)^(p+1) - (1+x)^p - x*(1+x)^p) dy^2", "0"),
}


def expression(text):
    return sympy.parse_expr(text, {"Lambda": sympy.Symbol("Lambda"), "Q": sympy.Symbol("Q")})


@pytest.mark.parametrize("name", EINSTEIN_SPACES)
def test_einstein_spaces(name):
    text, constant = EINSTEIN_SPACES[name]
    metric = Metric.from_line_element(text)
    assert metric.ricci("ud").tomatrix() == expression(constant) * sympy.eye(metric.dim)


@pytest.mark.parametrize(
    ("text", "formula", "value"),
    [
        # Gödel, with R = 2Λ and dust of density 1/a².
        (r"a^2(-(dt + e^x dz)^2 + dx^2 + dy^2 + \frac12 e^{2x}dz^2)", "R", "-1/a**2"),
        # Ellis's wormhole.
        (r"-dt^2 + dl^2 + (l^2+b^2)d\Omega^2", "R", "-2*b**2/(b**2 + l**2)**2"),
        # Vaidya.
        (r"-(1-2m(v)/r)dv^2 + 2dv dr + r^2d\Omega^2", "R_{abcd}^2", "48*m(v)**2/r**6"),
        # Bertotti and Robinson: conformally flat.
        (r"\frac{Q^2}{r^2}(-dt^2 + dr^2 + r^2d\Omega^2)", "C_{abcd}^2 + R_{ab}^2", "4/Q**4"),
        # Lemaître, Tolman and Bondi: dust, with G^a_b of rank one.
        (
            r"-dt^2 + R'^2 dr^2 + R^2(t,r) d\Omega^2, R = (9m(r)/2)^{1/3}(t - b(r))^{2/3}",
            "G_{ab} G^{ab} - R^2",
            "0",
        ),
        # Schwarzschild's interior.
        (
            r"-\frac14(3\sqrt{1-kR^2} - \sqrt{1-kr^2})^2dt^2 + \frac{dr^2}{1-kr^2} + r^2d\Omega^2",
            "C_{abcd} C^{abcd}",
            "0",
        ),
        # Witten's cigar.
        (r"dr^2 + \tanh^2 r\, d\theta^2", "R", "4/cosh(r)**2"),
        # Lifshitz, with R = -2(z² + 2z + 3).
        (r"-r^{2z}dt^2 + r^2(dx^2 + dy^2) + dr^2/r^2", "R/2", "-z**2 - 2*z - 3"),
        pytest.param(TWO_CENTRES, "R", "0", id="Majumdar-Papapetrou"),
    ],
)
def test_invariants(text, formula, value):
    assert sympy.cancel(Metric.from_line_element(text).evaluate(formula) - expression(value)) == 0


MAXWELL = "G_{ab} - 2 F_{ac} F_b{}^c + 1/2 g_{ab} F_{cd} F^{cd}"


@pytest.mark.parametrize(
    ("make", "equations"),
    [
        (lambda: Metric.named("Kerr-Newman"), [MAXWELL, "∇_a F^{ab}"]),
        (lambda: Metric.named("Reissner-Nordström", 6), [MAXWELL, "∇_a F^{ab}"]),
        (lambda: Metric.named("Myers Perry", 5), ["R_{ab}"]),
        (lambda: Metric.named("myers-perry", 7), ["R_{ab}"]),
        (lambda: Metric.named("AdS", 5), ["R_{ab} + 4 g_{ab}/L^2", "C_{abcd}"]),
        (lambda: Metric.named("Minkowski", 6), ["R_{abcd}"]),
        (
            # Melvin.
            lambda: Metric.from_line_element(
                r"\Lambda^2(-dt^2 + d\rho^2 + dz^2) + \Lambda^{-2}\rho^2d\phi^2",
                define={r"\Lambda": r"1 + B^2\rho^2/4"},
            ).with_fields(A=r"\frac{B\rho^2}{2\Lambda}d\phi", F="dA"),
            [MAXWELL, "∇_a F^{ab}"],
        ),
        (
            # Janis, Newman and Winicour.
            lambda: Metric.from_line_element(
                r"-f^\gamma dt^2 + f^{-\gamma}dr^2 + f^{1-\gamma}r^2d\Omega^2, f = 1 - b/r"
            ).with_fields(psi=r"\frac{\sqrt{1-\gamma^2}}{2}\ln f"),
            [r"R_{ab} - 2\nabla_a\psi\nabla_b\psi", r"\Box\psi"],
        ),
        (
            # Garfinkle, Horowitz and Strominger, with a dilaton that is called like an angle.
            lambda: Metric.from_line_element(
                r"-(1-2M/r)dt^2 + (1-2M/r)^{-1}dr^2 + r(r - Q^2/M)d\Omega^2"
            ).with_fields(phi=r"-\frac12\ln(1 - \frac{Q^2}{Mr})", A=r"Q\cos\theta d\phi", F="dA"),
            [r"\Box\phi + \frac12 e^{-2\phi}F_{ab}F^{ab}"],
        ),
    ],
)
def test_solutions_with_their_fields(make, equations):
    metric = make()
    for equation in equations:
        value = metric.evaluate(equation)
        assert not any(sympy.flatten(value) if isinstance(value, sympy.NDimArray) else [value])


def test_alcubierre_has_the_energy_density_of_his_paper():
    """G^{tt} = -v² (y² + z²) f'(r)²/(4 r²)."""
    shape = r"\frac{\tanh(\sigma(x+R)) - \tanh(\sigma(x-R))}{2\tanh(\sigma R)}"
    metric = Metric.from_line_element(
        r"ds^2 = -dt^2 + (dx - v f(r_s) dt)^2 + dy^2 + dz^2, r_s = \sqrt{(x-vt)^2+y^2+z^2}",
        define={"f(x)": shape},
    )
    t, x, y, z, v, sigma, size, r = sympy.symbols("t x y z v sigma R r")
    wall = (sympy.tanh(sigma * (r + size)) - sympy.tanh(sigma * (r - size))) / sympy.tanh(
        sigma * size
    )
    known = -(v**2) * (y**2 + z**2) * (wall.diff(r) / 2) ** 2 / (4 * r**2)
    point = {t: 1, x: 3, y: 2, z: 2, v: 2, sigma: sympy.Rational(1, 2), size: 2, r: 3}
    assert abs((metric.einstein("uu")[0, 0] - known).xreplace(point).evalf(30)) < 1e-25
