"""A doubtful reading is kept and draws a warning; a usual formula draws none.

Each kept value is what release 1.0.0 read, written plainly.
"""

import re
import warnings

import pytest
import sympy

import lovelock
from lovelock import LovelockError, LovelockWarning, export, parse, simplify
from lovelock.cli.main import run
from tests import oracles

RIC2, RIEM2 = "R_{ab} R^{ab}", "R_{abcd} R^{abcd}"
GREEK = "mu^2 nu^2 rho^2 sigma^2"

DOUBTFUL = [
    # couplings
    ("RμνρσRμνρσ", f"{GREEK} R^2", "positions were lost"),
    (r"R \mu\nu R \mu\nu", "mu^2 nu^2 R^2", "positions were lost"),
    ("Gμν", "G mu nu", "positions were lost"),
    (r"R \Delta R", "Delta R^2", "Laplacian"),
    ("ΔR", "Delta R", "Laplacian"),
    (r"\Delta^2 R_{ab}", "Delta^2 R_{ab}", "Laplacian"),
    (r"\Delta_{\rm L} R_{ab}", '"Delta_L" R_{ab}', "Laplacian"),
    ("R Delta R", "Delta R^2", "between tensors"),
    (r"R_{ab} \Theta R^{ab}", f"Theta {RIC2}", "between tensors"),
    (rf"\delta({RIC2})", f'"delta" {RIC2}', "variation"),
    (r"\delta\left[R + R^2\right]", '"delta" * (R + R^2)', "variation"),
    (r"\delta\alpha\, R", '"delta" alpha R', "variation"),
    ("R_{\rho\tau}", "R_{hoau}", "backslash"),
    (r"\frac{dR}{dt}", "R/t", "differential|derivative"),
    (r"\frac{d}{d t} R", "R/t", "derivative"),
    ("d R/(d t)", "R/t", "derivative"),
    (r"\frac{\mathrm{d} R}{\mathrm{d} t}", "R/t", "operator|derivative"),
    (r"R\, d^4x", "d^4 x R", "differential"),
    (r"R + \text{const}", 'R + "const"', "set as a word"),
    (r"\operatorname{Pf} R", '"Pf" R', "set as a word or an operator"),
    (r"f{\left(R \right)}", "f R", "function"),
    ("c_1(R)", "c_1 R", "function"),
    ("f[R + R^2]", "f R + f R^2", "function"),
    ("h (R)", "h R", "function"),
    ("V(R^2)", "V R^2", "function"),
    ("EulerGamma RicciScalarCD[]", '"EulerGamma" R', "name of a number"),
    ("E*Ric(a, -a)", "E R", "name of a number"),
    (r"\delta^a_a - n", "D - n", 'dim_name="n"'),
    ("R_{\\mu\nu}", "R_{mu u}", "backslash"),
    # summed indices
    (r"\alpha R^2_{GB}", f"alpha {RIC2}", "label"),
    ("g_{YM}^2 R", "D R", "label"),
    (r"\frac{R}{g_{st}^2}", "R/D", "label"),
    ("(R_{dS})^2", RIC2, "label"),
    ("R_{cl}^2", RIC2, "label"),
    ("R_{GB} R_{GB}", RIC2, "label"),
    ("R_{KK}", "R", "label"),
    (r"R_{\hat t\hat r\hat t\hat r}", "R", "component"),
    (r"R^\theta_\theta", "R", "component"),
    ("g_{tt}", "D", "component"),
    ("R_{tatb}", "R_{ab}", "component"),
    ("R_{xy}^2", RIC2, "component"),
    ("RicciCD[-t, -t]", "R", "component"),
    ("{p, q}::Coordinate.\nR_{p q} R^{p q};", RIC2, "component"),
    # factors
    ("R_{abcd} *R^{abcd}", RIEM2, "dual"),
    ("R_{abcd}* R^{abcd}", RIEM2, "dual"),
    (r"R_{\mu\nu\rho\sigma} * R^{\mu\nu\rho\sigma}", RIEM2, "dual"),
    ("R (*R*)", "R", "double dual"),
    ("R^2 (3)", "3 R^2", "number of an equation"),
    ("(3) R^2", "3 R^2", "number of an equation"),
    ("R^2 [12]", "12 R^2", "number of an equation"),
    ("R -   (3)\n- R^2", "R - 3 - R^2", "number of an equation"),
    (r"\alpha R2", "2 alpha R", "position was lost"),
    ("(D − 1)2 R", "2 (D - 1) R", "position was lost"),
    ("R^2 - - R", "R^2 + R", "two signs"),
    ("R^2 -- R", "R^2 + R", "two signs"),
    (r"R^2 - \\ + R", "R^2 - R", "two signs"),
    ("RicciScalarCD[]^2 -\n-RicciScalarCD[]", "R^2 + R", "two signs"),
    (
        "\\begin{equation}R^2\\end{equation}\n\\begin{equation}-R\\end{equation}",
        "R^2 - R",
        "two displays",
    ),
    (r"\[ R^2 \] \[ + R \]", "R^2 + R", "two displays"),
    ("$R_{ab}$ $R^{ab}$", RIC2, "two displays"),
    # labels and names of tensors
    (r"G_{\mu\nu} = \Lambda g_{\mu\nu}", "Lambda g_{mu nu}", "Einstein"),
    ("G_{ab} = R_{ab}", "R_{ab}", "Einstein"),
    (r"E_{\mu\nu} = 0", "0", "no curvature"),
    ("H_{ab} = R_{ac}", "R_{ac}", "other free indices"),
    (r"\Lambda = R/4", "R/4", "looks like a coupling"),
    ("x = x R", "x R", "looks like a coupling"),
    ("RicciFoo[-a, a]", "R", "connection Foo"),
    ("metricPerturbation[-a, -b]", "g_{ab}", "taken for the metric"),
    (r"L := \delta^{a c}_{b d} R^{b d}_{a c}.", "2 R", "without 1/p!"),
]

USUAL = [
    r"a R^2 + b R_{\mu\nu}R^{\mu\nu} + c R^3 + d R^4",
    r"\frac{1}{16\pi G}\left(R - 2\Lambda\right) + R\Lambda + 8\pi G\alpha R^2",
    r"\frac{d(d-1)}{L^2} + \frac{\lambda L^2}{(d-2)(d-3)} R^2",
    r"\alpha(R^2 - 4R_{ik}R_{ik} + R_{iklm}R_{iklm})",
    r"\beta (R_{ab}R^{ab}) + \gamma(R_{ab}R^{ab})^2",
    r"R_{MN}^2 + R_{MNPQ}^2 + R_{\mu\nu\rho\sigma}^2 + R_{pqrs}R_{pqrs}",
    "R_{abab} + R^A_A + R_{ii}",
    r"R_{\hat a\hat b}R_{\hat a\hat b} + R_{rs}R_{rs} + R_{xy}R^{xy} + R_{ijk\ell}^2",
    r"G_{\mu\nu} = R_{\mu\nu} - \frac12 R g_{\mu\nu}",
    r"G_{\mu\nu} \equiv \Lambda g_{\mu\nu}",
    r"H^{(2)}_{\mu\nu} = R R_{\mu\nu}",
    r"L_0 = -2\Lambda",
    r"\mathcal{L}_{GB} = R^2",
    r"\chi_4 = R^2",
    r"\delta_1 R + \Delta\, R + 2*R * R + R_{ab}*R^{ab}",
    r"\begin{equation}\begin{split} R \\ - R^2 \end{split} + 1\end{equation}",
    "α R² + β R_μν R^μν + 8πG R",
    "RicciScalarCD[] d Delta c1",
]


@pytest.mark.parametrize(("typed", "plain", "cause"), DOUBTFUL)
def test_a_doubtful_reading_is_kept_with_a_warning(typed, plain, cause):
    with pytest.warns(LovelockWarning) as caught:
        polynomial = parse(typed)
    assert polynomial == parse(plain) == parse(export(polynomial))
    assert re.match(rf"line \d+, column \d+: .*({cause})[^\n]*\Z", str(caught[0].message))
    assert caught[0].filename == __file__


@pytest.mark.parametrize("typed", USUAL)
def test_a_usual_formula_draws_no_warning(typed):
    with warnings.catch_warnings(record=True, action="always") as caught:
        parse(typed)
    assert [str(each.message) for each in caught] == []


@pytest.mark.parametrize("end", ["", ".", ";", ":"])
def test_cadabras_delta_has_its_weight_whatever_ends_the_line(end):
    # Cadabra2 2.6 itself pairs a with c here, and so gets R/2.
    with pytest.warns(LovelockWarning, match="pairs neighbouring indices"):
        assert parse(r"ex:=\delta^{a c}_{b d} R^{b d}_{a c}" + end) == parse("R")


def test_mathematicas_e_is_eulers_number():
    assert parse("E^2 RicciScalarCD[]")[0].coefficient == sympy.exp(2)
    assert parse(r"\[ExponentialE] RicciScalarCD[]")[0].coefficient == sympy.E


def test_a_warning_can_be_an_error_and_names_its_file(tmp_path):
    (tmp_path / "a.tex").write_text("R\n+ R \\Delta R")
    with pytest.raises(LovelockWarning, match=r"a\.tex: line 2, column 5") as caught:
        lovelock.load(tmp_path / "a.tex")
    assert isinstance(caught.value, LovelockError)


def test_the_command_warns_in_one_line_and_strict_refuses(capsys, tmp_path):
    assert run(["simplify", r"R \Delta R"]) == 0
    out, err = capsys.readouterr()
    assert out == "Delta R^2\n" and re.fullmatch("lovelock: warning: line 1, .*\n", err)
    for words in (["simplify", "--strict"], ["--strict", "simplify"]):
        assert run([*words, r"R \Delta R", "-o", str(tmp_path / "a")]) == 2
        assert capsys.readouterr().err.startswith("lovelock: error: line 1")
    assert not (tmp_path / "a").exists() and run(["simplify", "--strict", "R"]) == 0


@pytest.mark.parametrize(
    "formula", ["R_{tt}", "g_{tt}", "R_{tr}", "g^{tr} R_{tr}", "R_{chi chi}", "R_{theta1 theta1}"]
)
def test_indices_that_name_the_metrics_coordinates(formula, capsys):
    assert run(["evaluate", "--metric", "static", "--dim", "6", "--strict", formula]) == 2
    assert "abstract indices" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["d", "n", "dim"])
def test_a_dimension_by_another_name(name, capsys):
    identity = "C_{abcd}^2 = R_{abcd}^2 - 4 R_{ab}^2/(# - 2) + 2 R^2/((# - 1) (# - 2))"
    identity = identity.replace("#", f'"{name}"')
    for options in ({}, {"dim": 5}):
        with pytest.warns(LovelockWarning, match=f"--dim-name {name}"):
            assert simplify(identity, **options) != 0
    assert simplify(parse(identity, dim_name=name)) == 0
    assert simplify(parse(export(identity, "json"), dim_name=name)) == 0
    assert run(["simplify", identity, "--dim-name", name]) == 0
    assert capsys.readouterr() == ("0\n", "")
    assert simplify(f'"{name}" C_{{abcd}}^2') != 0
    with pytest.raises(LovelockError, match="D cannot stand"):
        parse(f'"{name}" - D', dim_name=name)


def test_xact_output_without_its_comment_keeps_its_dimension():
    weyl = lovelock.to_weyl(lovelock.density(2))
    script = export(weyl, "xact").partition("\n")[2]
    assert "names" not in script and parse(script) == weyl
    with pytest.warns(LovelockWarning, match="--dim-name dim"):
        simplify(script[script.index("expr") :])


# A formula keeps its value, however it is set. The value comes from the oracle, term by term.

LATIN, ALPHABET = "abcdefgh", "alpha beta gamma delta epsilon zeta eta iota"
CURVATURE = oracles.random_curvature(4, seed=10)


def random_sum(rng):
    """Pairs of a coefficient and factors, with the free indices a, b, c, d down."""
    while True:
        terms = []
        for _ in range(4):
            factors = oracles.random_factors(rng, 3, ("-a", "-b", "-c", "-d"), ("Riemann", "Ricci"))
            names = {f"x{n}": letter for n, letter in enumerate(LATIN[4:])}
            factors = [
                (h, [re.sub(r"x\d", lambda m, n=names: n[m[0]], i) for i in s]) for h, s in factors
            ]
            terms.append((rng.choice([-1, 1]) * rng.randint(1, 9), factors))
        if lovelock.Polynomial((n, lovelock.Monomial(f)) for n, f in terms):
            return terms


def scripts(spell, join="{}"):
    return lambda _, slots: (
        "R" + join.join(f"{'_' if i[0] == '-' else '^'}{{{spell(i[-1])}}}" for i in slots)
    )


def greek(letter):
    return ALPHABET.split()[LATIN.index(letter)]


def called(template, spell):
    return lambda head, slots: template.format(
        head, ", ".join(i[:-1] + spell(i[-1]) for i in slots)
    )


TYPESET = [
    scripts(str),
    scripts(lambda letter: "\\" + greek(letter)),
    scripts(lambda letter: "αβγδεζηι"[LATIN.index(letter)]),
]
PROGRAMS = [
    ("{}", " ", called("{}CD[{}]", lambda letter: rf"\[{greek(letter).title()}]")),
    ("x := {};", "*", called("{}cd[{}]", str)),
    ("{}", "*", called("{}({})", greek)),
    ("ex := {}:", " ", scripts(lambda letter: "\\" + greek(letter), "")),
]
WRAPPERS = [
    "{}",
    "$$ {} $$",
    r"{{\displaystyle X = {}.}}",
    r"\boxed{{{}}}",
    r"\begin{{align}} {} \end{{align}}",
]
NUMBERS = ["", "    (3)", r" \hfill (2.14)", r" \tag{7}", r"\qquad (A.1)"]


def expected_value(terms):
    monomials = [(n, lovelock.Polynomial([(1, lovelock.Monomial(f))])) for n, f in terms]
    return sum(n * oracles.value(monomial, CURVATURE) for n, monomial in monomials if monomial)


@pytest.mark.parametrize("trial", range(12))
def test_a_formula_keeps_its_value_however_it_is_set(trial, rng):
    terms = random_sum(rng)
    texts = []
    for spell in TYPESET:
        text = ""
        for number, factors in terms:
            sign = "-" if number < 0 else "+"
            line_end = rng.choice([r" \\ &", "\n", r" \nonumber\\[1ex] \quad"])
            joints = [sign, f"{line_end} {sign}", f"{sign} {line_end}", f"{sign} {line_end} {sign}"]
            joints.append(f"{rng.choice(NUMBERS)} {line_end.replace(' ', '', 1)} {sign}")
            times = rng.choice([" ", r" \times \\ \times ", r"\,"])
            product = times.join(spell(*factor) for factor in factors)
            text += f" {rng.choice(joints) if text else sign} {abs(number)} {product}"
        texts.append(rng.choice(WRAPPERS).format(text) + rng.choice(NUMBERS))
    for template, times, spell in PROGRAMS:
        products = (times.join([f"{n:+}", *(spell(*f) for f in factors)]) for n, factors in terms)
        texts.append(template.format(rng.choice([" ", "\n"]).join(products)))
    expected = expected_value(terms)
    for text in texts:
        assert (lovelock.Curvature(CURVATURE).evaluate(text) == expected).all(), text
