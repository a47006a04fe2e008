"""The logarithm and the circular and hyperbolic functions, in every reader and export."""

import pickle
import runpy
import warnings

import pytest
import sympy

from lovelock import (
    Field,
    Function,
    LovelockError,
    LovelockWarning,
    Metric,
    ParseError,
    cos,
    cosh,
    export,
    from_sympy,
    log,
    parse,
    sin,
    sinh,
    tan,
    tanh,
    to_sympy,
)

phi, R = Field("phi"), parse("R")
SQUARE = parse("R_{ab} R^{ab}")
ALL = sin(phi) ** 2 * log(SQUARE) + tanh(phi / 2) * R + cos(sympy.Symbol("alpha") * phi)


def read(text):
    return parse(text, fields=phi)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"R \ln R", R * log(R)),
        (r"R \log{R}", R * log(R)),
        (r"\ln\frac{R}{2}", log(R / 2)),
        (r"\ln\left[1 + R\right]^2", log(1 + R) ** 2),
        (r"\ln R^2", log(R**2)),
        (r"\ln^2 R", log(R) ** 2),
        (r"\ln\ln R", log(log(R))),
        (r"\ln f(R)", log(Function("f")(R))),
        (r"\ln\sqrt{R}", log(R ** sympy.Rational(1, 2))),
        (r"\sin 2\phi", sin(2 * phi)),
        (r"\sin\frac12\phi", sin(phi / 2)),
        (r"\sin\phi \cos\phi", sin(phi) * cos(phi)),
        (r"\sin^2\phi\, R", sin(phi) ** 2 * R),
        (r"\sin\phi R_{ab} R^{ab}", sin(phi) * SQUARE),
        (r"\cosh\phi (1 + R)", cosh(phi) * (1 + R)),
        (r"\cosh\phi \Box R", cosh(phi) * parse(r"\Box R")),
        (r"\Box \sinh\phi", read(r"\Box (\sinh(\phi))")),
        (r"\operatorname{sech}\phi + \mathrm{sech}^2(\phi)", 1 / cosh(phi) + 1 / cosh(phi) ** 2),
        (r"\exp\phi", read(r"e^\phi")),
        ("sin(phi)**2*log(R)", sin(phi) ** 2 * log(R)),
        ("R ln R + tan(φ)", R * log(R) + tan(phi)),
        ("Sinh[phi[]] Log[RicciScalarCD[]]", sinh(phi) * log(R)),
    ],
)
def test_spellings(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\sin\alpha\phi", "may reach past"),
        (r"\ln\phi R", "may reach past"),
        (r"\ln R/2", "may reach past"),
        (r"\sin{\phi}^2", "may be inside"),
        (r"\sin^{-1}\phi", "inverse function"),
        (r"\log_{10} R", "no subscript"),
        (r"R \ln\Box R", "of a derivative"),
        (r"R \ln(-\Box/\mu^2) R", "derivative"),
        (r"\ln|R|", "absolute values"),
        (r"\sin(\phi, R)", "one argument"),
        (r"R \sin", "needs an argument"),
        (r"\ln R_{ab}", "must be a scalar"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(ParseError, match=cause):
        read(text)


@pytest.mark.parametrize("format", ["text", "latex", "json", "jsonl", "xact", "cadabra"])
def test_exports_read_back(format):
    assert parse(export(ALL, format)) == ALL


def test_sympy_and_pickles(tmp_path):
    assert from_sympy(to_sympy(ALL)) == ALL == pickle.loads(pickle.dumps(ALL))
    (tmp_path / "a.py").write_text(export(ALL, "sympy"))
    names = runpy.run_path(str(tmp_path / "a.py"))
    assert from_sympy(names["expr"], fields=[phi]) == ALL


def test_only_json_that_needs_it_has_version_3():
    assert '"version": 3' in export(ALL, "json")
    assert '"version": 2' in export(read(r"e^\phi"), "json")


@pytest.mark.parametrize("format", ["text", "latex", "json", "xact", "cadabra"])
def test_a_name_that_earlier_releases_allowed_keeps_its_meaning(format):
    given = Function("tan")(phi) + sympy.Symbol("sec") * R + Field("sinh") * R
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", LovelockWarning)
        assert parse(export(given, format)) == given


def test_a_name_cannot_be_both():
    with pytest.raises(LovelockError, match="sinh is used both"):
        Function("sinh")(R) + sinh(R)
    with pytest.warns(LovelockWarning, match="sech is taken for a name"):
        parse(r"\mathrm{sech}\, R")


def test_values_on_a_metric():
    sphere = Metric.from_line_element(r"d\theta^2 + \sin^2\theta d\varphi^2")
    assert sphere.evaluate(r"R \ln R + \cos R") == 2 * sympy.log(2) + sympy.cos(2)
    with pytest.raises(LovelockError, match="no logarithm"):
        Metric.named("schwarzschild").evaluate(r"\ln R")
