"""Every notation that is written reads back, and a name stays a name."""

import json
import re
import runpy

import pytest
import sympy

import lovelock
from lovelock import LovelockError, Monomial, ParseError, Polynomial, density, export, parse
from tests import oracles

READABLE = ("text", "latex", "json", "xact", "cadabra")
AWKWARD = (
    "alpha alpha_1 alpha1 Lambda lambda beta gamma delta epsilon S N E I C W g g_1 g_10 D a c_a G_N"
    " g00 alpha_2x mass RR aR R_0 Quit exit sqrt Pi dim expr metric import M CD"
    " mu1 alphaprime x_y_z ell"
)


def examples():
    alpha, dim = sympy.symbols("alpha D")
    yield from (density(0), density(1) * 0, -density(1), density(5), density(1) ** 12)
    yield from (lovelock.tensor(3), lovelock.p_tensor(2), lovelock.to_weyl(density(3)))
    yield density(2) / (16 * sympy.pi * alpha) - 3 + (alpha + 1 / dim) * density(1)
    yield sympy.sqrt(2) / 3 * density(2) + (alpha + 1) ** sympy.Rational(-2, 3) * density(1)
    yield lovelock.p_tensor(2).reindex({"a": "-mu", "b": "foo", "-c": "x1", "-d": "-x_1"})
    yield lovelock.tensor(3).reindex({"a": "-beta", "-b": "aprime"})
    yield lovelock.tensor(1).reindex({"a": "-beta", "-b": "mu1"})
    yield lovelock.p_tensor(2).reindex({"a": "m", "b": "u", "-c": "-p", "-d": "-i"})
    yield lovelock.p_tensor(2).reindex({"a": "E", "b": "delta", "-c": "-lambda", "-d": "-R"})


@pytest.mark.parametrize("format", READABLE)
@pytest.mark.parametrize("polynomial", list(examples()), ids=lambda p: str(p)[:30])
def test_what_is_written_reads_back(polynomial, format):
    assert parse(export(polynomial, format)) == polynomial


@pytest.mark.parametrize("format", READABLE)
def test_awkward_names_read_back(format):
    symbols = [sympy.Symbol(name) for name in AWKWARD.split()]
    for symbol in symbols:
        for polynomial in (symbol + density(2) / symbol, symbol**2 * density(1) * (symbol + 1)):
            assert parse(export(polynomial, format)) == polynomial
    together = sum(symbol * density(1) ** n for n, symbol in enumerate(symbols))
    assert parse(export(together, format)) == together


@pytest.mark.parametrize("format", READABLE)
def test_random_and_long_products_read_back(format, rng):
    heads = ("Riemann", "Riemann", "Ricci", "Weyl", "Metric")
    products = [oracles.random_factors(rng, n, ("a", "-b"), heads) for n in (2, 3, 5, 30) * 6]
    polynomial = Polynomial((1, Monomial(factors)) for factors in products)
    for each in (polynomial, lovelock.simplify(polynomial, "symmetries")):
        assert parse(export(each, format)) == each
    long = Polynomial([next(lovelock.iter_terms(16))]) + lovelock.from_graph(
        next(lovelock.digraphs(16, connected=True, loops=False))
    )
    assert parse(export(long, format)) == long


def test_greek_indices_avoid_the_couplings():
    polynomial = sympy.Symbol("alpha") * density(3)
    written = export(polynomial, "latex", indices="greek")
    assert parse(written) == polynomial
    assert r"R^{\mu\nu}{}_{" in written and not re.search(r"[_^]\{[^}]*alpha", written)


def test_long_latex_is_split_into_environments_that_read_back():
    written = export(density(6), "latex", width=120)
    assert written.count(r"\begin{align*}") > 1 and r"\times" in written
    assert parse(written) == density(6)


def test_the_json_of_a_term():
    assert json.loads(export(density(2), "json"))["terms"][1] == {
        "coefficient": "-4",
        "factors": [["Ricci", ["a", "-b"]], ["Ricci", ["b", "-a"]]],
        "arcs": [[0, 0], [0, 1], [1, 0], [1, 1]],
        "automorphisms": 2,
    }
    assert json.loads(export(density(1) * 0, "json")) == {"version": 1, "terms": []}
    symbolic = density(1) * 2 * sympy.Symbol("alpha") / (sympy.Symbol("D") - 1)
    assert json.loads(export(symbolic, "jsonl"))["coefficient"] == "2*alpha/(D - 1)"
    for format in ("json", "jsonl"):
        assert export(parse(export(density(4), format)), format) == export(density(4), format)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"version": 4, "terms": []}', "version 4"),
        ('{"terms": []}', "a document is"),
        ('{"version": 1, "terms": [', "line 1, column 26: not valid JSON"),
        ('{"version": 1, "terms": [], "terms": []}', "twice"),
        ('{"version": 1, "terms": []}\n{"version": 1, "terms": []}', "line 2: .*one JSON document"),
        ('{"version": 1, "terms": [{"coefficient": 0.5, "factors": []}]}', "term 1: .*string"),
        ('{"coefficient": "1", "factors": []}\n\n{"coefficient": "1"}', "line 3: .*keys"),
        ('{"coefficient": "1/0", "factors": []}', "division by zero"),
        ('{"coefficient": "R", "factors": []}', "free of tensors"),
        ('{"coefficient": "exit(1)", "factors": []}', "unknown function"),
        ('{"coefficient": "1", "factors": [["Ricci", "ab"]]}', "must be a list"),
        ('{"coefficient": "1", "factors": [], "arcs": [[0, 0], [0, 0]]}', "not the digraph"),
    ],
)
def test_bad_json_is_refused(text, cause):
    with pytest.raises(ParseError, match=cause):
        parse(text)


@pytest.mark.parametrize("polynomial", list(examples()), ids=lambda p: str(p)[:30])
def test_the_sympy_script_runs(polynomial, tmp_path):
    if len(polynomial) > 30:
        polynomial = Polynomial(list(polynomial)[::12])
    lovelock.save(polynomial, tmp_path / "expr.py")
    assert lovelock.from_sympy(runpy.run_path(str(tmp_path / "expr.py"))["expr"]) == polynomial


@pytest.mark.parametrize("format", ["xact", "cadabra", "form", "sympy"])
def test_no_name_reaches_a_program_as_a_keyword(format):
    polynomial = lovelock.tensor(1).reindex({"a": "Run", "-b": "-exec"}) * sympy.Symbol("Quit")
    code = re.sub(r'.*lovelock names.*|"\w+"', "", export(polynomial, format))
    assert not re.search(r"\b(Quit|Run|exec)\b", code)


def test_what_cannot_be_exported_says_so():
    x = sympy.Symbol("x")
    assert str(sympy.exp(x) * density(1)) == "exp(x) R"
    for format in ("json", "xact", "cadabra", "form", "sympy"):
        with pytest.raises(LovelockError, match=r"sin\(x\) cannot be exported"):
            export(sympy.sin(x) * density(1), format)
    with pytest.raises(LovelockError, match="two different symbols are called x"):
        export(x + sympy.Dummy("x") * density(1))
    with pytest.raises(LovelockError, match="must be one of text"):
        export(density(1), "maple")
    with pytest.raises(ParseError, match="cannot be read back"):
        parse(export(density(1), "form"))
