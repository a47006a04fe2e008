"""Formulas as people type them. Each expected value is the same formula in plain notation."""

import warnings

import pytest

from lovelock import LimitError, LovelockError, Monomial, ParseError, density, parse, simplify

GB = "R^2 - 4 R_{ab} R^{ab} + R_{abcd} R^{abcd}"
RIC2, RIEM2 = "R_{ab} R^{ab}", "R_{abcd} R^{abcd}"

SAME = [
    # alphabets
    (r"R^{2}-4R_{\alpha\beta}R^{\alpha\beta}+R_{\mu\nu\kappa\lambda}R^{\mu\nu\kappa\lambda}", GB),
    ("R² − 4 R_αβ R^αβ + R_αβγδ R^αβγδ", GB),
    ("𝑅² – 4·𝑅_{𝜇𝜈}𝑅^{𝜇𝜈} + Rₕₖₗₘ Rʰᵏˡᵐ", GB),
    ("R^2 - 4 R_{mu nu} R^{mu nu} + Riem_abcd Riem^abcd", GB),
    ("R^mu_nu R^nu_mu", RIC2),
    ("R^{ab}_{mu nu} R^{mu nu}_{ab}", RIEM2),
    (r"\begin{alignat*}{2} R^{\,2} \end{alignat*}", "R^2"),
    (r"R ^ { 2 } - 4 R _ { \mu \nu } R ^ { \mu \nu } + R _ { a b c d } R ^ { a b c d }", GB),
    (r"R_{i_1 i_{2} j_1j_2} R^{i_{1} i_2 j_1 j_2}", RIEM2),
    (r"R_{\mu_1\mu_{10}} R^{\mu_1 \mu_{10}}", RIC2),
    (r"R_{a a' \hat a \bar{a}} R^{a a^\prime \hat{a} \bar a}", RIEM2),
    (r"\mathrm{Ric}_{AB} \mathrm{Ric}^{AB}", RIC2),
    # positions
    ("RR-4R_{ij}R_{ij}+R^{ijkl}R^{ijkl}", GB),
    (r"R^2 - 4R_{AB}^2 + (R_{ABCD})^2", GB),
    (r"R^2_{\mu\nu}", RIC2),
    ("R^2 - 4 R^i_j R_i^j + R_{kl}^{ij} R^{kl}_{ij}", GB),
    ("R^a_{bcd}", "g^{ae} R_{ebcd}"),
    ("R_a^{bcd}", "g_{ae} R^{ebcd}"),
    (r"R^\mu{}_{\nu\mu\sigma}", r"R_{\nu\sigma}"),
    (r"R^{a}_{\phantom{a}bca}", "-R_{bc}"),
    (r"R_{abc}^{\phantom{abc}d}", "R_{abce} g^{de}"),
    (r"R^{\hphantom{a}b}_{a\hphantom{b}cd}", "R_{aecd} g^{be}"),
    (r"R^{a\phantom{b}c}_{\phantom{a}b\phantom{c}d}", "R^a{}_b{}^c{}_d"),
    (r"R^{a\ c}_{\ b\ d}", "R^a{}_b{}^c{}_d"),
    (r"R_{a~~d}^{~bc}", "R_a{}^{bc}{}_d"),
    (r"R_{bcd}^{\;\;\;\;a}", "R_{bcd}{}^a"),
    (r"R_{\ bcd}^a", "R^a{}_{bcd}"),
    (r"R^{a}_{\;\;b\,c\,d}", "R^a{}_{bcd}"),
    (r"R_{ab}^{\ \ cd} R_{cd}^{\;\;\;ef} R_{ef}^{~~ab}", "R^{ab}_{cd} R^{cd}_{ef} R^{ef}_{ab}"),
    (r"{R_{abc}}^d", "R_{abc}{}^d"),
    (r"{{R^a}_{bc}}^d", "R^a{}_{bc}{}^d"),
    (r"\frac{1}{2}{R^a}_{b} {R^b}_a", f"1/2 {RIC2}"),
    (r"R^{a}\,_{b c}\,^{d}", "R^a{}_{bc}{}^d"),
    (r"\tensor{R}{^a_b^c_a}", "-R^c_b"),
    (r"R\indices{_{ab}^c_d}", "R_{ab}{}^c{}_d"),
    (r"R{^a}{_{bcd}}", "R^a{}_{bcd}"),
    # layout
    (
        "\\begin{align}\n{\\cal L}_{\\rm GB} ={}& R^2 - 4\\,R_{ab}R^{ab} \\notag\\\\[2mm]\n"
        "&\\qquad + R_{abcd}R^{abcd}\\,, \\label{gb} % a remark: 1 + 1\n\\end{align}",
        GB,
    ),
    (rf"\[ \mathcal{{L}}^{{(2)}} \equiv {GB}. \]", GB),
    (rf"$$L_2 := \Big\{{ {GB} \Big\}}$$", GB),
    (r"\left( R + 1 \right. \\ \left. + R \right)", "2 R + 1"),
    ("\\frac12 R_{ab}\nR^{ab} R\n R", f"1/2 R^2 {RIC2}"),
    ("R_{ab}\r\nR^{ab}", RIC2),
    (r"R \\ \times R", "R^2"),
    ("# a title\n\nR\n- 2 R\n", "-R"),
    ("H_{ab} = R_{ab}", "R_{ab}"),
    ("R_{ab} = R_{ba} + R g_{ab}", "-R g_{ab}"),
    ("R_{ab} = 0", "R_{ab}"),
    ("R^2 = R", "R^2 - R"),
    ("2 x = R", "2 x - R"),
    # numbers and couplings
    (rf"$\tfrac12\left[2R^2 - 8{RIC2}\right] + {{1\over4}}\big(4 {RIEM2}\big)$", GB),
    (r"0.125 R - \frac{R}{2^3} + 1e-1 + ½ R + \frac1{3!}", "R/2 + 4/15"),
    (r"\frac R2 + \frac12 3 R - -R", "3 R"),
    (r"2^{-2} R + 4^{1/2} R + \sqrt{9} R + \sqrt[3]{8} R", "29/4 R"),
    (r"-2\Lambda + \beta (R^2 - R R) + \lambda_1 R", "lambda_1 R - 2 Lambda"),
    (r"\frac{1}{16\pi G_{\rm N}} R", 'R/(16 pi "G_N")'),
    (r"\tilde\alpha_2 R + \alpha' R + \ell^2 g_1 R", "(alphatilde_2 + alphaprime + ell^2 g_1) R"),
    (r"\frac{ab}{2} DR", "a b D R/2"),
    ("α₂ R + mass*R + 2*c1**2*R", '(alpha_2 + "mass" + 2 c1^2) R'),
    (r"\sqrt{\lambda} \sqrt{-a} \alpha(R + 1)", "lambda^(1/2) (-a)^(1/2) alpha * (R + 1)"),
    ("c'(R + 1)", "cprime R + cprime"),
    (r"1/2 \kappa R", "kappa R/2"),
    ("(D-1)(D-2) R", "(D^2 - 3 D + 2) R"),
    # metrics, deltas and brackets
    (r"\delta^a_b (R^{bc} R_{bc})^2", r"\delta^a_b R^{cd} R_{cd} R^{ef} R_{ef}"),
    (rf"({RIC2})({RIC2})", "R_{ab} R^{ab} R_{cd} R^{cd}"),
    (r"1 + \delta^a_b R^b_a", "1 + R"),
    (r"\delta^a_b \delta^b_c \delta^c_a R + g^{ab} g_{ab}", "D R + D"),
    ("g^{ac} g^{bd} R_{abcd}", "R"),
    ("R_{ab} (R^{ab} - R g^{ab}/2)", f"{RIC2} - R^2/2"),
    (r"\frac14 \delta^{abcd}_{efgh} R^{ef}_{ab} R^{gh}_{cd}", GB),
    (r"\delta^{abc}_{abc}", "D (D-1) (D-2)"),
    (r"\delta_{cd}^{ab} (R^c_a + R \delta^c_a)", r"D R \delta^b_d - R^b_d"),
    (r"6 R^{ab}{}_{[ab} R^{cd}{}_{cd]}", GB),
    (r"6 R^{[ab}{}_{[ab} R^{cd]}{}_{cd]}", GB),
    (r"2 \delta^{[a}_c \delta^{b]}_d", r"\delta^{ab}_{cd}"),
    ("2 R_{(a|c|b)d}", "R_{acbd} + R_{bcad}"),
    ("2 g_{a[c} R_{d]b}", "g_{ac} R_{db} - g_{ad} R_{cb}"),
    ("2 R_{[a|c} R_{d|b]}", "R_{ac} R_{db} - R_{bc} R_{da}"),
    ("R_{[ab][cd]}", "R_{abcd}"),
    ("R_{ab} - 2 R_{ba}", "-R_{ab}"),
    ("R^{ab} R_{abcd} + C^a{}_{cad}", "0"),
    # other systems
    (
        "RicciScalarCD[]^2 - 4*Scalar[RicciCD[-a, -b] RicciCD[a, b]]"
        " + RiemannCD[-a, -b, -c, -d]*RiemannCD[a, b, c, d]",
        GB,
    ),
    (r"(* c *) \[Alpha] Weylcd[a$1,b,c,d] Weylcd[-a$1,-b,-c,-d]/2 k", "alpha k C_{abcd}^2/2"),
    ("Gdelta[-e, -f, -g, -h, a, b, c, d] RiemannCD[e, f, -a, -b] RiemannCD[g, h, -c, -d]/4", GB),
    ("g[-a, -b] RicciCD[a, c] delta[-c, d]", "R^d_b"),
    ("R**2 - 4 R_{m1 m2} R_{m1 m2} + R_{m1 m2 m3 m4} R_{m1 m2 m3 m4};", GB),
    (r"ex := R_{a b c}^{d} R**2;", "R_{abc}{}^d R^2"),
    ("R(L_0, L_1, L_2, L_3)*R(-L_0, -L_1, -L_2, -L_3)", RIEM2),
    ("(-4)*alpha_n*Ric(L_0, -L_0)*metric(a, -b)", '-4 "alpha_n" R delta^a_b'),
    (r"RicciCD[-\[Mu], -\[Nu]] RicciCD[\[Mu]1, \[Nu]]", "R_{mu a} R^{mu1 a}"),
    (r"\[CurlyPhi] \[ScriptL]^2 \[CapitalLambda] RicciScalarCD[]", "varphi ell^2 Lambda R"),
    (r"RicciScalarCD[]/c\[Alpha] + \[Alpha]c \[Times] 2", 'R/"calpha" + 2 "alphac"'),
    (r"Rational[1, 2] \[Pi] RicciCD[- a, a]", "pi R/2"),
    ("x := RicciCD[-a,b]*RicciCD[a,-b];", RIC2),
    ("T[-a,-b] == RicciCD[-a,-b]", "R_{ab}"),
    ("metricg[-a,-b] == RicciCD[-a,-b]", "g_{ab} - R_{ab}"),
    ("(* a (* b *) 50% *) RicciScalarCD[]", "R"),
    (
        "$DefInfoQ = False; DefManifold[M, n, IndexRange[a, q]]; DefMetric[-1, h[-a, -b], Der,\n"
        '  SymbolOfCovD -> {";", "]"}]\nh[a, b] RicciDer[-a, -b] (n - h[c, -c] + 1)',
        "R",
    ),
    ("DefManifold[M, 4, {a, b}]\ndelta[a, -a] RicciScalarCD[]", "4 R"),
    ("ex := R_{a b} R_{a b}:", RIC2),
    ("ex:=2 mass R_{a b} R^{a b}", f'2 "mass" {RIC2}'),
    *((rf"ex:=\delta^{{a}}_{{b}}^{{c}}_{{d}} R^{{b d}}_{{a c}}{end}", "R") for end in ("", *".;:")),
    (r"ex := \delta_{a b c d} R_{b d a c};", "R"),
    ("C_{a b c d}::RiemannTensor.\nC_{a b a b}", "R"),
    ("R_{a b c d}::WeylTensor. ex := R_{a b c d} R^{a b c d} + R_{a b a b};", "C_{abcd}^2"),
    (
        r"{\eta_{m n}, \eta^{m n}}::Metric(signature=-1). K_{m n p q}::RiemannTensor."
        "\n"
        r"\eta^{m p} K_{m n p q};",
        "R_{nq}",
    ),
    ("{a, b}::Indices.\n{a, b}::Integer(0..d-1).\nex := (d - 2) g^{a}_{a};", "D (D - 2)"),
    ("Rational(1, 3)*R(a, b, -a, -b) + \\\n  S(2)/3*Ric(a, -a)", "R"),
    # line breaks, numbers of equations and wrappers
    (r"R^2 - \\ - 4R_{ab}R^{ab} + \\ + R_{abcd} \times \\ \times R^{abcd}", GB),
    (
        r"L = \\ &= \left(R^2 - \right. \nonumber \\ & \left. {} - 4 R_{ab}R^{ab}\right) + \\ - R",
        f"R^2 - 4 {RIC2} - R",
    ),
    ("R² −\n− 4 R_μν R^μν", f"R^2 - 4 {RIC2}"),
    *(
        (f"R^2 + {RIC2}{number}", f"R^2 + {RIC2}")
        for number in (
            "    (3)",
            "\t(2.14)",
            r"\hfill(A.3)",
            r", \qquad (3a)",
            ". (12)",
            "\n(3)",
            r" \eqno(3)",
            r" \tag 3",
            r"\quad\text{(B2)}",
        )
    ),
    ("(7)   R^2   (8)\n + R", "R^2 + R"),
    ("R *   (3)", "3 R"),
    (r"{\displaystyle K=R_{abcd}\,R^{abcd}}", RIEM2),
    (
        r":<math>{\displaystyle {\begin{aligned}{\mathcal {L}}&="
        r"{\frac {1}{2}}R^{\mu }{}_{\mu },\end{aligned}}}</math>",
        "R/2",
    ),
    (r"\boxed{L = R^2.}", "R^2"),
    (r"L = \boxed{R^2 - R}", "R^2 - R"),
]

REFUSED = [
    ("R_{ab} R^{ab} R^a_c", "index a stands three times", 15),
    ("R_{ab} (R^{ab}) R^a_c", "index a stands three times", 17),
    ("R_{ab} + R_{ac}", "different free indices", 10),
    ("R_{ab} + R^{ab}", "different free indices", 10),
    ("R_{ab} + 1", "different free indices", 10),
    ("R + R_{abc} R^{abc}", "R takes 0, 2 or 4 indices", 5),
    ("C^2", "C takes 4 indices", 1),
    (r"R \ast R", "dual needs its indices", 3),
    ("F_{ab} F^{ab} R", "unknown tensor F", 1),
    ("R^{ab} u_a u_b", "unknown tensor u", 8),
    (r"\tilde R_{ab}", "unknown tensor", 1),
    (r"\bar{R}", "unknown tensor", 1),
    (r"\mathcal{R}^2", "unknown tensor", 1),
    ("RicciCD[a, b] RicciCd2[-a, -b]", "two connections", 15),
    ("R_{bcd}^a R^{bd}", "ambiguous: the lone index.*stagger", 1),
    (r"R_{a\ b\ c}^{\ d}", "ambiguous", 1),
    ("R_{0101}", "abstract, not components", 1),
    ("g_{00}", "abstract, not components", 1),
    ("R^{00}", "abstract, not components", 1),
    ("R_{ab} (R^{ab} + R g^{ab}", "bracket is not closed", 8),
    ("R_{ab", "bracket is not closed", 3),
    ("(R]", "not closed before", 3),
    ("R)", "closes none", 2),
    ("R_{[ab} R_{cd}", "not closed", 1),
    ("R^{[a}{}_{b]}", "no bracket before it", 1),
    ("R_{a[b} (R_{cd}) R_{e]f}", "across a sum", 9),
    (r"\delta^{ab}_c", "generalized delta", 1),
    (r"\delta^{ab}_{cd} R**2;", "carries 1/p!", 1),
    ("R/0", "division by zero", 3),
    ("R/(D - D)", "division by zero", 3),
    (r"\sqrt{-g} R", "volume element", 1),
    ("R_{ab}^3", "ambiguous", 1),
    ("R^{(2)}", "ambiguous", 2),
    (r"\alpha R^23", "ambiguous", 10),
    (r"1/2\kappa R", "above or below", 4),
    ("a/b c R", "above or below", 5),
    ("1 000 R", "two numbers", 3),
    ("0,5 R", "comma.*decimals", 2),
    ("0{,}5 R", "comma.*decimals", 3),
    ("R, R^2", "comma cannot stand here; only one formula", 2),
    ("R^2, 3 R", "comma cannot stand here; only one formula", 4),
    ("Rab Rab", "indices have lost their positions", 1),
    ("\alpha R", "backslash", 1),
    ("\frac12 R", "backslash", 1),
    ("R_{ab} R^{ab} \times \beta", "backslash", 15),
    ("metrich[-a,-b] RicciCD[a,b] - metricg[-a,-b] RicciCD[a,b]", "two metrics", 31),
    ("g[-a,-b] metric[a,b]", "two metrics", 10),
    ("RiemannDualCD[-a,-b,a,b]", "unknown tensor RiemannDualCD", 1),
    ("RicciTFCD[-a,a]", "unknown tensor", 1),
    ("DefMetric[-1, g[-a,-b], CD]\nmetrich[-a,a]", "unknown tensor metrich", 1),
    ("DefTensor[g[-a,-b], M]\ng[-a,a]", "declared as a tensor of its own", 1),
    ("DefCovD[cd[-a]]\nRiccicd[-a,a]", "another connection", 1),
    ("$RicciSign = -1; RicciCD[-a,a]", "only .RicciSign = 1", 2),
    ("Indeterminate RicciScalarCD[]", "no number", 1),
    (r"\[Infinity] RicciScalarCD[]", "no number", 1),
    (r"\[Del] RicciScalarCD[]", "no meaning", 1),
    ("nan*R", "no number", 1),
    ("zoo*Ric(a, -a)", "no number", 1),
    ("R_{a b}::AntiSymmetric.\nR_{a b} R_{b a};", "declared as AntiSymmetric", 1),
    ("D{#}::Derivative.\nD{R};", "needs an index", 1),
    ("K_{a b c d}::RiemannTensor.\nR_{a b a b};", "declared for another name", 1),
    (r"\zeta(3) R^4", "function", 1),
    ("R + O(R^2)", "function", 5),
    (r"\operatorname{Tr} R^2", "Tr, which stands for an unsupported operator", 1),
    (r"\sqrt{|g|} R", "volume element", 1),
    ('"alpha_" R', "cannot be the name", 1),
    (r"\delta R", "variation", 1),
    (r"\arctan R", r"command \\arctan", 1),
    (r"R + \dots", "every term", 5),
    ("ab R", "one name or a product", 1),
    ("Gauss-Bonnet term\n\\frac12 R", "title", 1),
    ("R^2\nR_{ab} R^{ab}", "another formula", 1),
    (r"$R$ $R^2$", "another formula", 6),
    ("L = R = R^2", "one equation", 7),
    ("R; R", "one formula", 2),
    ("R +", "ends too early", 3),
    ("R + / R", "missing", 5),
    ("% nothing", "no formula", 1),
    ("__import__('os').getcwd()", "subscript is missing", 1),
    ("(R)_{ab}", "indices must stand on a tensor", 4),
    ("Quadratic terms\n-RicciScalarCD[]^2", "title", 1),
    ("My action\nR**2;", "title", 1),
]

TOO_LARGE = [
    f"(R + {RIC2})^{{99999999}}",
    f"(1 + R + {RIC2} + {RIEM2})^{{90}}",
    "(R + 1)" * 40,
    "R " * 201,
    "(" * 10_000 + "R" + ")" * 10_000,
    "{" * 10_000 + "R" + "}" * 10_000,
    "((9^99)^99)^99",
    "1" * 5000,
    "R" * 100_000,
    "R+" * 600_000 + "R",
    "R_{" + "a" * 100_000 + "}",
    "R" + "_a" * 100_000,
    " + ".join(f"R/(D - {n})" for n in range(300)),
    "1e999999999",
    "99999!",
    "(a + b + c + d + e + f)^99 R",
    "((a^99)^99) R",
    " + ".join(f"R/(c_{{{n}}} + 1)" for n in range(40)),
    r"\delta^{abcdefghijkl}_{mnpqrstuvwxy}",
]


@pytest.mark.parametrize(("typed", "plain"), SAME)
def test_notations(typed, plain):
    assert parse(typed) == parse(plain)


def test_the_plain_notation_itself():
    assert parse(GB) == density(2)
    assert parse("R^a{}_b{}^c{}_d") == Monomial([("Riemann", ["a", "-b", "c", "-d"])])
    assert parse("C_{ab}{}^{cd}") == Monomial([("Weyl", ["-a", "-b", "c", "d"])])


def test_the_definition_of_the_quartic_density():
    upper, lower = ([f"{letter}_{n}" for n in range(8)] for letter in "ab")
    tensors = [
        f"R^{{{' '.join(lower[v : v + 2])}}}_{{{' '.join(upper[v : v + 2])}}}" for v in (0, 2, 4, 6)
    ]
    delta = rf"\delta^{{{' '.join(upper)}}}_{{{' '.join(lower)}}}"
    assert parse(rf"\frac{{1}}{{2^4}} {delta} {' '.join(tensors)}") == density(4)


@pytest.mark.parametrize(
    ("equation", "holds", "fails"),
    [
        (rf"R_{{abcd}} R^{{acbd}} = \frac{{1}}{{2}} {RIEM2}", {}, {"using": "symmetries"}),
        ("R_{abcd} + R_{acdb} + R_{adbc}", {}, {"using": "symmetries"}),
        ("R_{a[bcd]}", {}, {"using": "symmetries"}),
        (GB, {"dim": 3}, {"dim": 4}),
        (
            rf"C_{{abcd}} C^{{abcd}} = {RIEM2} - \frac{{4}}{{D-2}} {RIC2}"
            rf" + \frac{{2}}{{(D-1)(D-2)}} R^2",
            {},
            {"using": "symmetries"},
        ),
        # Lanczos's identity.
        (r"W_{acde} W_b{}^{cde} = \frac{1}{4} g_{ab} C_{cdef} C^{cdef}", {"dim": 4}, {"dim": 5}),
    ],
)
def test_textbook_identities(equation, holds, fails):
    assert simplify(parse(equation), **holds) == 0 != simplify(parse(equation), **fails)


@pytest.mark.parametrize(("typed", "cause", "column"), REFUSED)
def test_refusals_name_the_cause_and_the_place(typed, cause, column):
    with pytest.raises(ParseError, match=rf"^line \d+, column {column}: .*{cause}"):
        parse(typed)


@pytest.mark.parametrize("typed", TOO_LARGE, ids=lambda typed: typed[:30])
def test_limits(typed):
    with pytest.raises(LimitError, match="limit"):
        parse(typed)


def test_mutated_formulas_are_read_or_refused(rng):
    texts = [typed for typed, *_ in SAME + REFUSED]
    read = 0
    for _ in range(4000):
        text, other = rng.sample(texts, 2)
        start, at = rng.randrange(len(text)), rng.randrange(len(other))
        mutant = text[:start] + other[at : at + rng.randrange(4)] + text[start + rng.randrange(3) :]
        try:
            with warnings.catch_warnings(action="ignore"):
                polynomial = parse(mutant)
        except LovelockError:
            continue
        read += 1
        assert parse(str(polynomial), fields=polynomial.fields) == polynomial, mutant
    assert read > 400
