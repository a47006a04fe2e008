"""Labels, functions and named densities. Each expected value is built in Python."""

import json

import pytest
import sympy

import lovelock
from lovelock import (
    Field,
    Function,
    LovelockError,
    LovelockWarning,
    RicciScalar,
    density,
    export,
    nabla,
    parse,
)
from lovelock.cli.main import run

R, U, phi = +RicciScalar, Function("U"), Field("phi")
F, T = Field("F", 2, "antisymmetric"), Field("T", 2, "symmetric")
BOX = nabla("a", nabla("-a", phi))
S = sympy.Symbol

SAME = [
    (r"U(\phi) + U^{-1}(\phi) \Box\phi", U(phi) + BOX / U(phi)),
    (r"U^{1/2}(\phi) \Box\phi", U(phi) ** sympy.Rational(1, 2) * BOX),
    (r"U^n(\phi) \Box\phi", U(phi) ** S("n") * BOX),
    (r"U^{n-1}(\phi)^2 \Box\phi", U(phi) ** (2 * S("n") - 2) * BOX),
    (r"U^\alpha(\phi) \Box\phi\, L^k", U(phi) ** S("alpha") * BOX * S("L") ** S("k")),
    (r"{\kappa^{-2}}^2 {R^k}^2", S("kappa") ** -4 * R ** (2 * S("k"))),
    (r"3\,R^{alpha}", 3 * R ** S("alpha")),
    ("T_m^{ab} R_{ab}", Field("T_m", 2, "symmetric")("a", "b") * parse("R_{ab}")),
    (r"G_N R + \alpha_{GB} R^2", S("G_N") * R + S("alpha_GB") * R**2),
    (r"\lambda_+ R + m_p^2 + G_{eff}", S("lambda_plus") * R + S("m_p") ** 2 + S("G_eff")),
    (r"\varkappa \qty(R + 1) + \pqty{R}", S("varkappa") * (R + 1) + R),
    (r"\textormath{no}{R}", R),
    ("F^2", F("a", "b") * F("-a", "-b")),
    (
        r"T_{ab}^m + T_{ab}^\phi",
        sum(Field(name, 2, "symmetric")("-a", "-b") for name in ("T_m", "T_phi")),
    ),
    ("Lovelock(3) + alpha Lovelock(1)^2", density(3) + S("alpha") * R**2),
    (r"\phi \Box\phi\, \mathrm{Lovelock}(2)", phi * BOX * density(2)),
    ("f(Lovelock(2))", Function("f")(density(2))),
    ("Lovelock[2] + RicciScalarCD[]", density(2) + R),
    ("KretschmannCD[] RicciScalarCD[]", R * parse("R_{abcd} R^{abcd}")),
    ("\\nabla{#}::Derivative. K2X::Depends(\\nabla{#}).\nex := K2X R;", Field("K2X") * R),
    ('DefMetric[-1, g[-a,-b], CD, FlatMetric->False, PrintAs->"g"]\nRicciScalarCD[]', R),
]
REFUSED = [
    (r"R \frac{1}{\Box} R", "inverse of a derivative"),
    (r"R \frac{1}{\Box - m^2} R", "inverse of a derivative"),
    (r"R (1/\Box) R", "inverse of a derivative"),
    (r"R \Box^{-1} R", "power of an operator"),
    ("Sqrt[-Detg[]] RicciScalarCD[]", "volume element"),
    ("EulerDensityCD[] RicciScalarCD[]", "unknown tensor EulerDensityCD"),
    ("DefMetric[-1, g[-a,-b], CD, FlatMetric->True]\nRicciScalarCD[]", "FlatMetric"),
    ("DefTensor[k[a], M, KillingVectorOf->g]\nCD[-a][k[a]]", "KillingVectorOf"),
    (r"\nabla_a V_c", "unknown tensor V"),
    ("u_i u_i R", "unknown tensor u"),
    ("U_{mnp} V_{mnq}", "unknown tensor U"),
    ("T_{tt} + R", "T takes 2|abstract"),
    (r"R_{\\mu\\nu}", "backslash doubled"),
    (r"\phi^* \Box\phi", "complex conjugate"),
    (r"\Box f_R", "give f its arguments"),
    ("M_Pl R", "where does this label end"),
    ("Lovelock(n)", "whole number"),
    ("Lovelock(99)", "limit"),
]
DOUBTFUL = [
    ("f(G)", Function("f")(S("G")), "G is taken for a constant"),
    ("2 (q^0)^2", 2, "component"),
    (r"\chi (t)", S("chi") * S("t"), "function"),
    (r"2 \Delta\chi_0", 2 * S("Delta") * S("chi_0"), "difference"),
    (r"\mathcal{A} R", Field("calA") * R, "calA is not defined"),
    (r"R + \nabla_a V_x \nabla^a V_x", R + nabla("a", Field("V_x")) ** 2, "may be an index"),
    (r"1/\Box\phi", 1 / BOX, "inverse of □"),
    *(
        (rf"R + \alpha {name}", R + S("alpha") * density(2), "Gauss-Bonnet")
        for name in (r"\mathcal{G}", r"{\cal G}", r"\mathcal{L}_{\rm GB}", r"R^2_{\rm GB}")
    ),
]


@pytest.mark.parametrize(("typed", "built"), SAME, ids=[each[0] for each in SAME])
def test_notations(typed, built):
    assert parse(typed, fields=[F, T]) == built


@pytest.mark.parametrize(("typed", "cause"), REFUSED)
def test_refusals(typed, cause):
    with pytest.raises(LovelockError, match=cause):
        parse(typed, fields=[F, T])


@pytest.mark.parametrize(("typed", "built", "cause"), DOUBTFUL, ids=[each[0] for each in DOUBTFUL])
def test_doubts(typed, built, cause):
    with pytest.warns(LovelockWarning, match=cause):
        assert parse(typed) == built


@pytest.mark.parametrize("name", ["G_N", r"\alpha_{GB}", r"\lambda_+", r"\varkappa_{\rm eff}"])
def test_a_name_is_the_same_with_and_without_an_integral(name):
    assert parse(rf"\int d^4x \sqrt{{-g}}\, {name} R") == parse(f"{name} R")


@pytest.mark.parametrize("format", ["xact", "cadabra", "latex", "text"])
def test_names_that_a_script_uses_itself_read_back(format):
    polynomial = Function("CD")(R) * nabla("a", Field("expr")) ** 2 + Field("expr")
    assert parse(export(polynomial, format)) == polynomial


def test_a_dimension_that_is_one_more_than_a_name(capsys):
    identity = r"\delta^a_a R - (d + 1) R"
    assert parse(identity, dim_name="d+1") == 0
    assert parse(export("d R", "json"), dim_name="d + 1") == parse("(D - 1) R")
    assert run(["simplify", identity, "--dim-name", "d+1", "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["terms"] == []
    with pytest.raises(LovelockError, match="cannot be the name"):
        parse("R", dim_name="2 d")


def test_the_equations_of_a_typed_density_are_lovelocks():
    assert lovelock.simplify(lovelock.vary("Lovelock(3)") - lovelock.tensor(3)) == 0
