"""Derivatives, fields and functions as people type them, against products built in Python."""

import runpy
import warnings
from fractions import Fraction

import pytest
import sympy

import lovelock
from lovelock import (
    Einstein,
    Field,
    Function,
    LovelockError,
    LovelockWarning,
    ParseError,
    Ricci,
    RicciScalar,
    Riemann,
    dual,
    epsilon,
    exp,
    export,
    indices,
    metric,
    nabla,
    parse,
)
from lovelock.cli.main import run
from tests import jets

a, b, c, d, e = indices("a b c d e")
mu, nu = indices("mu nu")
phi, psi, V, T, K, F = (
    Field(name, *jets.FIELDS[name]) for name in ["phi", "psi", "V", "T", "K", "F"]
)
f, G, G4, U = map(Function, ("f", "G", "G_4", "U"))
alpha, m, n = sympy.symbols("alpha m n")
R, X = +RicciScalar, -nabla(-a, phi) * nabla(a, phi) / 2
TENSORS = [V, T, K, F]
PONTRYAGIN = dual(Riemann)(a, b, c, d) * Riemann(-a, -b, -c, -d)


def box(value):
    return nabla("z", nabla("-z", value))


def twice(one, other, value):
    return nabla(one, nabla(other, value))


SAME = [
    # derivatives
    (r"R \nabla_a R \nabla^a R", R * nabla(-a, R) * nabla(a, R)),
    (r"R_{ab} \Box R^{ab}", Ricci(-a, -b) * box(Ricci(a, b))),
    (r"\square R^2 + \nabla^2 R + \nabla^4 R + \Box^2 R", box(R**2) + box(R) + 2 * box(box(R))),
    ("∇_μφ ∇^μφ + □φ", -2 * X + box(phi)),
    ("nabla_a nabla_b R + g_{ab} Box R", twice(-a, -b, R) + metric(-a, -b) * box(R)),
    (r"\nabla_{\mu\nu} R", twice(-mu, -nu, R)),
    (r"\nabla_a (R R_{bc})", nabla(-a, R * Ricci(-b, -c))),
    (r"\nabla^a \left[R_{ab} - \frac12 R g_{ab}\right]", nabla(a, Einstein(-a, -b))),
    (r"\nabla_a (R_{ab} R^{ab}) + \nabla_a g_{bc} R^{bc}", nabla(-a, "R_{bc}^2")),
    (r"\nabla_c {R^a}_b", nabla(-c, Ricci(a, -b))),
    (r"\nabla_a \frac{1}{R}", -nabla(-a, R) / R**2),
    ("R_{ab;cd}", twice(-d, -c, Ricci(-a, -b))),
    ("R_{ab;c;d}", twice(-d, -c, Ricci(-a, -b))),
    ("R^{ab}{}_{;b} + R^{ab}_{;b} - R^{;a}", 2 * nabla(-b, Ricci(a, b)) - nabla(a, R)),
    ("R^a_{bcd;e}", nabla(-e, Riemann(a, -b, -c, -d))),
    (r"R_{;a}{}^{a} + R^{;a}_{;a} + R_{;a}^{\ \ a}", 3 * box(R)),
    (r"\phi_{,\mu} \phi^{,\mu} + \phi_{;\mu\nu} \phi^{;\mu\nu}", -2 * X + twice(a, b, phi) ** 2),
    ("(R R_{ab})_{;cd}", twice(-d, -c, R * Ricci(-a, -b))),
    (r"g^{\mu\nu} \partial_\mu\phi \partial_\nu\phi - m^2 \phi^2", -2 * X - m**2 * phi**2),
    (r"\phi^2 + \nabla^a \partial_a \phi", phi**2 + box(phi)),
    (
        r"(\nabla\phi)^2 + (\partial \phi)^4 + \left(\nabla R\right)^2",
        -2 * X + 4 * X**2 + nabla(a, R) ** 2,
    ),
    (
        r"(\nabla\nabla\phi)^2 + (\nabla R_{ab})^2",
        twice(a, b, phi) ** 2 + nabla(c, Ricci(a, b)) ** 2,
    ),
    (r"\nabla\phi \cdot \nabla\psi", nabla(a, phi) * nabla(-a, psi)),
    (r"(\Box\pi)^2 \pi", box(Field("pi")) ** 2 * Field("pi")),
    (r"[\nabla_a, \nabla_b] V^c", twice(-a, -b, V(c)) - twice(-b, -a, V(c))),
    (r"\left[\Box, \nabla_a\right] R", box(nabla(-a, R)) - nabla(-a, box(R))),
    (r"\phi (\Box - m^2)^2 \phi", phi * (box(box(phi)) - 2 * m**2 * box(phi) + m**4 * phi)),
    (r"2 \nabla_{[a} V_{b]}", nabla(-a, V(-b)) - nabla(-b, V(-a))),
    (
        r"2 \nabla_{(a} \phi \nabla_{b)} R",
        nabla(-a, phi) * nabla(-b, R) + nabla(-b, phi) * nabla(-a, R),
    ),
    (r"2 \nabla_{[a} \nabla_{b]} (R V_c)", twice(-a, -b, R * V(-c)) - twice(-b, -a, R * V(-c))),
    ("2 R_{a[b;c]}", nabla(-c, Ricci(-a, -b)) - nabla(-b, Ricci(-a, -c))),
    (r"2 \nabla_{[a} G_{b]c}", nabla(-a, Einstein(-b, -c)) - nabla(-b, Einstein(-a, -c))),
    # fields, Einstein's tensor, epsilon and duals
    (
        r"G^{\mu\nu} \nabla_\mu\phi \nabla_\nu\phi + G_{\rm N} G_4",
        Einstein(a, b) * nabla(-a, phi) * nabla(-b, phi) + parse('"G_N" G_4'),
    ),
    (r"F^{ab} F_{ab} + K^a_a + F^a_b T^b{}_a", F(a, b) ** 2 + K(a, -a) + F(a, -b) * T(b, -a)),
    (r"T_b^{\ a} + T^{\ a}_b", 2 * T(-b, a)),
    (r"\frac12 \varepsilon^{abef} R_{ef}{}^{cd} R_{abcd}", PONTRYAGIN),
    (r"{}^*R^{abcd} R_{abcd}", PONTRYAGIN),
    (r"R_{abcd}\,{}^{\star}\!R^{abcd}", PONTRYAGIN),
    (r"R_{abcd} {}^\ast R^{abcd} + R_{abcd} \star R^{abcd}", 2 * PONTRYAGIN),
    (r"R^*_{abcd} + R^{*}{}_{abcd}", 2 * dual(Riemann, "right")(-a, -b, -c, -d)),
    (r"{}^*R^{*abcd}", dual(Riemann, "both")(a, b, c, d)),
    ("*F^{ab} F_{ab}", dual(F)(a, b) * F(-a, -b)),
    (r"\nabla_a {}^*F^{ab}", nabla(-a, dual(F)(a, b))),
    # functions and powers
    (
        r"f(R) + f'(R) R + f''\left(R\right)^2 + f^{(4)}(R)",
        f(R) + f.diff()(R) * R + f.diff(0, 0)(R) ** 2 + f.diff(0, 0, 0, 0)(R),
    ),
    (
        r"f'(R) R_{ab} - \frac12 f g_{ab} + (g_{ab} \Box - \nabla_a \nabla_b) f_R",
        f.diff()(R) * Ricci(-a, -b)
        - f(R) * metric(-a, -b) / 2
        + metric(-a, -b) * box(f.diff()(R))
        - twice(-a, -b, f.diff()(R)),
    ),
    ("f(R, L_2) + f(R, R_{ab} R^{ab})", f(R, lovelock.density(2)) + f(R, "R_{ab}^2")),
    (r"\nabla_a U(\phi) + U_{,\phi} \nabla_a \phi", 2 * nabla(-a, U(phi))),
    ("G(phi, X) + X", G(phi, X) + X),
    (
        r"G_4(\phi, X) R + G_{4X} [(\Box\phi)^2 - (\nabla_\mu\nabla_\nu\phi)^2]"
        r" + G_{4,\phi X}(\phi,X)",
        G4(phi, X) * R
        + G4.diff(1)(phi, X) * (box(phi) ** 2 - twice(a, b, phi) ** 2)
        + G4.diff(0, 1)(phi, X),
    ),
    (r"e^{-2\phi} (R + 4 (\nabla\phi)^2)", exp(-2 * phi) * (R - 8 * X)),
    (
        r"\mathrm{e}^\phi \Box\phi + \exp\left(\alpha R\right) + e^2",
        exp(phi) * box(phi) + exp(alpha * R) + sympy.Symbol("e") ** 2,
    ),
    (
        r"\frac{\alpha}{\phi} (\nabla\phi)^2 + 1/R + \sqrt{1 + R}",
        -2 * alpha * X / phi + 1 / R + (1 + R) ** Fraction(1, 2),
    ),
    (
        r"R^n + R^{1+\alpha} + \phi^{2n} \Box\phi + m^{n-1}",
        R**n + R ** (1 + alpha) + phi ** (2 * n) * box(phi) + m ** (n - 1),
    ),
    # other systems
    (
        "CD[-a][CD[a][RicciScalarCD[]]]^2 + CD[-a]@CD[-b]@RicciCD[a, b]",
        box(R) ** 2 + twice(-a, -b, Ricci(a, b)),
    ),
    (
        "E^(-2 phi[]) PD[-a][phi[]] CD[-b][alpha phi[] EinsteinCD[a, b]]",
        exp(-2 * phi) * nabla(-a, phi) * nabla(-b, alpha * phi * Einstein(a, b)),
    ),
    (
        "f'[RicciScalarCD[]] + Derivative[0, 2][G][phi[], Scalar[V[a] V[-a]]]",
        f.diff()(R) + G.diff(1, 1)(phi, V(a) ** 2),
    ),
    (
        "DefMetric[1, h[-a, -b], cd]; DefTensor[Z[-a, -b], M, Antisymmetric[{1, 2}]]\n"
        "epsilonh[a, b, c] cd[-a]@Z[-b, -c]",
        epsilon(a, b, c, signature=1) * nabla(-a, Field("Z", 2, "antisymmetric")(-b, -c)),
    ),
    (
        r"ex := \nabla_{a}{\nabla^{a}{R}}**2 + \nabla_{a}{R R^{a b}} V_{b};",
        box(R) ** 2 + nabla(-a, R * Ricci(a, b)) * V(-b),
    ),
    (
        "D{#}::Derivative. Z_{a b}::Symmetric. {u, Z{#}}::Depends(D{#}).\nex := D_{a}{u Z^{a b}};",
        nabla(-a, Field("u") * Field("Z", 2, "symmetric")(a, b)),
    ),
    (
        '{"coefficient": "1", "factors": [["phi", [], ["-a"]], ["V", ["a"]], ["phi", []]]}',
        phi * V(a) * nabla(-a, phi),
    ),
]

REFUSED = [
    (r"\partial_a V_b", "partial derivative of anything but a scalar"),
    (r"\partial_a \partial_b \phi", "partial derivative"),
    (r"\partial^2 \phi", "partial derivative"),
    ("R_{ab,c}", "partial derivative"),
    (r"\phi_{,ab}", "partial derivative"),
    ("PD[-a][V[b]]", "partial derivative"),
    (r"R \nabla_a", "nothing to act on"),
    (r"\nabla R", "needs an index"),
    (r"\nabla^3 R", "must be even"),
    (r"\Box 2 R", "here a number"),
    (r"\nabla_a R^a{}_a", "three times"),
    (r"\nabla_{[a} (V_c) V_{b]}", "cannot reach"),
    ("K_{ab} K^{abc}", "K takes 2 indices, not 3"),
    ("F + R", "F takes 2 indices, not 0"),
    (r"\sqrt{-K} R", "a trace or a determinant"),
    (r"\Box V", "V takes 1 indices, not 0"),
    (r"\Box\phi\, \phi_a", "unknown tensor phi|takes 0"),
    (r"\epsilon_{abc} \epsilon^{abcd}", "Levi-Civita tensor is used both"),
    (r"\epsilon_a V^a", "rank of the Levi-Civita tensor"),
    ("Z_{ab} Z^{ab}", "unknown tensor Z; declare a field with --field Z:2"),
    (r"G_{4X} R", "give G_4 its arguments"),
    ("P(X)", "kinetic term"),
    ("f(R_{ab})", "must be a scalar"),
    ("f(R) + f(R^2) + f'", "several sets of arguments"),
    (r"G'(\phi, X)", "several arguments"),
    (r"f(R) \Box f(R, R^2)", "function of 1 scalar"),
    (r"\phi^\phi \Box\phi", "exponent must be constant"),
    (r"u^n R_{na}", "unknown tensor u"),
    (r"e^a R_{ab}", "unknown tensor e"),
    (r"\dot\phi^2", "no covariant derivative"),
    (r"D_a R", r"write the covariant derivative as \\nabla"),
    ("[R, R] R", "comma"),
    ("ArcSin[RicciScalarCD[]]", "unknown function"),
    ("CD[-a][Riccicd[a, b]]", "two connections"),
]

DOUBTFUL = [
    (r"\nabla_a (\phi R)", sympy.Symbol("phi") * nabla(-a, R), "--field phi"),
    ("f(R, Y)", f(R, sympy.Symbol("Y")), "--field Y"),
    (r"X \Box\phi", sympy.Symbol("X") * box(phi), "kinetic term"),
    (r"\partial_t \phi", nabla("-t", phi), "looks like a variable"),
    ("F_b^a", F(-b, a), "stagger"),
    (r"1/2\phi \Box\phi", phi * box(phi) / 2, "stroke"),
]


@pytest.mark.parametrize(("typed", "built"), SAME, ids=[typed for typed, _ in SAME])
def test_notations(typed, built):
    assert parse(typed, fields=TENSORS) == built


@pytest.mark.parametrize(("typed", "cause"), REFUSED)
def test_refusals(typed, cause):
    with pytest.raises(LovelockError, match=cause):
        parse(typed, fields=TENSORS)


@pytest.mark.parametrize(("typed", "built", "cause"), DOUBTFUL, ids=[each[0] for each in DOUBTFUL])
def test_doubts(typed, built, cause):
    with pytest.warns(LovelockWarning, match=cause):
        assert parse(typed, fields=TENSORS) == built


def awkward():
    for name in (
        "phi_1",
        "phi2",
        "dilaton",
        "a",
        "pi",
        "W",
        "G",
        "X",
        "E",
        "hbar",
        "Quit",
        "alphaprime",
    ):
        field = Field(name)
        yield field**2 * box(field) * exp(field) * field**n * U.diff()(field) + nabla(a, field) ** 2
        tensor = Field(name, 3, "closed")
        yield nabla(a, tensor(-a, b, c)) * tensor(-b, -c, mu) * R
    for name in ("g", "W", "C", "f1", "f_GB", "shape", "omega", "a", "E"):
        function = Function(name)
        yield (
            function(R)
            + function(1 + R * phi) ** 2 * function.diff()(phi)
            + function.diff(*[0] * 5)(R)
        )
        yield function(phi, X) * function.diff(0, 1)(phi, X) + function.diff(1)(R, R**2 - X)
    yield sympy.exp(alpha) * sympy.E * R + alpha**n * sympy.exp(2) + R**alpha * (1 + phi) ** (m * n)
    yield epsilon(a, b, c, signature=1) * nabla(-a, F(-b, -c)) * sympy.Symbol("D")
    yield alpha / 2 * phi / (1 + X) * U(X**-2 * U(R / phi)) * Ricci(a, b) ** 2


EXAMPLES = [built for _, built in SAME] + list(awkward())
FORMATS = ["text", "latex", "json", "jsonl", "xact", "cadabra"]


@pytest.mark.parametrize("format", FORMATS)
def test_what_is_written_reads_back(format):
    for polynomial in EXAMPLES:
        written = export(polynomial, format)
        assert parse(written) == polynomial, written


def random_sum(rng):
    ranks = jets.RANKS | {"Epsilon": 4}
    products = [
        jets.random_product(
            rng, ["phi", *rng.sample(list(ranks), 3)], rng.randint(1, 5), ("a", "-b"), ranks
        )
        for _ in range(6)
    ]
    return parse(jets.document([(rng.choice(["-3/2", "alpha/(D - 1)", 1]), p) for p in products]))


def test_random_terms_read_back(rng):
    for _ in range(8):
        given = random_sum(rng) * rng.choice([1, G(phi, X), exp(-psi) / R])
        for polynomial in (given, lovelock.simplify(given, "symmetries")):
            for format in FORMATS:
                assert parse(export(polynomial, format)) == polynomial
            assert parse(str(polynomial), fields=polynomial.fields) == polynomial
            greek = parse(export(polynomial, "latex", indices="greek", width=150))
            assert (
                greek.reindex(dict(zip(greek.free_indices, ("a", "-b"), strict=False)))
                == polynomial
            )


def test_sympy_objects_and_scripts(rng, tmp_path):
    for polynomial in [*EXAMPLES[::3], *EXAMPLES[-3:], random_sum(rng)]:
        expression = lovelock.to_sympy(polynomial)
        assert lovelock.from_sympy(expression) == polynomial
        lovelock.save(polynomial, tmp_path / "a.py")
        script = runpy.run_path(str(tmp_path / "a.py"))["expr"]
        assert lovelock.from_sympy(script, fields=polynomial.fields) == polynomial
    printed = str(lovelock.to_sympy(SAME[1][1] * f.diff()(R) * V(a) * nabla(-a, phi)))
    assert parse(printed, fields=[V]) == SAME[1][1] * f.diff()(R) * V(a) * nabla(-a, phi)


def test_sympys_own_heads_can_be_fields():
    from sympy.tensor.tensor import TensorHead, TensorIndexType, TensorSymmetry, tensor_indices

    kind = TensorIndexType("M")
    i, j = tensor_indices("i j", kind)
    head, u = TensorHead("A", [kind] * 2, TensorSymmetry.fully_symmetric(-2)), sympy.Symbol("u")
    found = lovelock.from_sympy(sympy.exp(2 * u) * head(i, j) * head(-j, -i), fields=[head, u])
    assert found == -exp(2 * Field("u")) * Field("A", 2, "antisymmetric")(a, b) ** 2


def test_output_is_written_as_a_person_would():
    polynomial = G.diff(1)(phi, X) * box(phi) ** 2 + f.diff()(R) * exp(-2 * phi) * nabla(
        -a, box(R)
    ) * V(a)
    form = lovelock.simplify(polynomial, "symmetries")
    assert str(form) == "G_{X}(phi, X) (□phi)^2 + exp(-2 phi) f'(R) ∇_{a}□R V^{a}"
    assert sympy.latex(form) == (
        r"G_{X}(\phi, X)\, \left(\Box \phi\right)^{2}"
        r" + e^{-2 \phi} f'(R)\, \nabla_{a} \Box R\, V^{a}"
    )


def test_json_keeps_version_1_where_it_can():
    assert export(alpha * R, "json").startswith('{"version": 1, "terms"')
    assert export(K(a, b), "json").startswith(
        '{"version": 2, "fields": {"K": {"rank": 2, "symmetry": "symmetric"}}, "terms"'
    )
    with pytest.raises(ParseError, match="declared twice"):
        parse(export(K(a, b), "json"), fields=["K:2"])


def test_the_command_takes_fields_and_the_signature(capsys):
    words = ["simplify", "--using", "symmetries", "--field", "B:2:antisymmetric", "--field", "chi"]
    assert run([*words, r"\chi {}^*B_{ab} {}^*B^{ab}", "--signature", "euclidean"]) == 0
    assert capsys.readouterr() == (
        "# lovelock fields: B:2:antisymmetric chi\nchi B_{ab} B^{ab}\n",
        "",
    )
    assert run([*words, "R", "--field", "B:3"]) == run(["simplify", "R", "--field", "B:x"]) == 2


def test_mutated_formulas_are_read_or_refused(rng):
    texts, read = [typed for typed, *_ in SAME + REFUSED + DOUBTFUL], 0
    for _ in range(3000):
        text, other = rng.sample(texts, 2)
        start, at = rng.randrange(len(text)), rng.randrange(len(other))
        mutant = text[:start] + other[at : at + rng.randrange(4)] + text[start + rng.randrange(3) :]
        try:
            with warnings.catch_warnings(action="ignore"):
                polynomial = parse(mutant, fields=TENSORS)
            written = export(polynomial, rng.choice(FORMATS))
        except LovelockError:
            continue
        read += 1
        assert parse(written) == polynomial, (mutant, written)
    assert read > 300


def test_a_bare_symmetric_field_is_its_trace():
    found = parse(r"K^3 + \Box K + \nabla{}^a K \nabla{}_a R", fields=["K:2:symmetric"])
    assert found == parse(
        r"(K^m_m)^3 + \Box K^a_a + \nabla^a K^b_b \nabla_a R", fields=["K:2:symmetric"]
    )


def test_a_function_without_its_arguments_stays_one_under_a_derivative():
    assert parse(r"f(R) + \Box f' + \Box f") == parse(r"f(R) + \Box f'(R) + \Box f(R)")
    assert parse(r"V(\phi) \nabla_a V'") == parse(r"V(\phi) V''(\phi) \nabla_a \phi")


def test_the_cube_in_horndeskis_action():
    """As spelled out in Kobayashi, Yamaguchi and Yokoyama, "Generalized G-inflation"."""
    cube = parse(r"\nabla_a\nabla_b\phi \nabla^b\nabla^c\phi \nabla_c\nabla^a\phi")
    assert parse(r"(\nabla_\mu\nabla_\nu\phi)^3") == cube
    assert parse(r"R_{ab} (-2 \nabla_a\nabla^b\phi)^3") == -8 * parse("R_{ab}") * cube
    for text in (r"(\nabla_a\nabla_b\phi)^4", r"(\nabla_a\phi)^3", r"(\nabla_a R_{bc})^3"):
        with pytest.raises(ParseError, match="ambiguous"):
            parse(text)
