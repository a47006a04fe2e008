"""What the splits take, in Python and on the command line, and what they refuse."""

import os
import subprocess
import sys

import pytest
import sympy

from lovelock import (
    Field,
    LimitError,
    LovelockError,
    LovelockWarning,
    compactify,
    density,
    exp,
    export,
    foliate,
    log,
    parse,
    rescale,
    tensor,
)
from lovelock.cli.main import run

phi, omega = Field("phi"), Field("Omega")
EPSILON = parse(r"\epsilon^{abcd} R_{abef} R_{cd}{}^{ef}")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (r"\sigma", Field("sigma")),
        (sympy.Symbol("w"), Field("w")),
        (r"\ln\Omega", log(omega)),
        ("-Omega/(D - 2)", -omega / (sympy.Symbol("D") - 2)),
        (r"\kappa \phi", "kappa" * phi),
        (r"\ln A(\chi)", log(parse(r"A(\chi)", fields="chi"))),
        (r"\ln(1 + \alpha R)", log(parse("1 + alpha R"))),
        (r"c \psi", "c" * Field("psi")),
    ],
)
def test_the_field_in_an_exponent(text, meant):
    assert rescale(r"R + \Box\psi", text) == rescale(r"R + \Box\psi", meant)


def test_an_exponent_makes_its_field_one_of_the_formula():
    assert rescale("phi") == phi and rescale("R", 1) == exp(-2) * "R"
    with pytest.warns(LovelockWarning, match="phi is taken for a constant"):
        rescale("R", 2 * sympy.Symbol("phi"))


def test_other_names_for_the_curvature_and_the_lapse():
    result = foliate(r"K(\phi, X) + N R", name="Theta", lapse="alpha")
    assert [field.name for field in result.fields] == [
        "Theta",
        "Thetadot",
        "alpha",
        "phi",
        "phidot",
    ]


@pytest.mark.parametrize("format", ["text", "latex", "json", "xact", "cadabra"])
def test_a_foliated_result_reads_back(format):
    given = parse(r"\Box R + \nabla^a V_a + T^{ab} \nabla_a\tilde\phi V_b", fields=["V:1", "T:2"])
    result = foliate(given)
    assert parse(export(result, format)) == result


def test_latex_has_dots():
    text = export(foliate(r"R + \Box\phi"), "latex")
    assert r"\dot{K}^{a}{}_{a}" in text and r"\ddot{\phi}" in text
    assert parse(r"\dot\phi^2", fields="phidot") == Field("phidot") ** 2
    with pytest.raises(LovelockError, match="a dot is no covariant derivative"):
        parse(r"\dot\phi^2", fields="phi")


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (lambda: rescale("R", "a b"), "which of a, b is the field"),
        (lambda: rescale("R", r"\nabla_a\phi"), "must be a scalar"),
        (lambda: rescale(parse("phi R")), "both as a constant and as a field"),
        (lambda: rescale("R_{ab}", action=True), "only a scalar"),
        (lambda: compactify(r"\Box\phi", 2), "give the radion another name"),
        (lambda: compactify("R", "D - 4"), "cannot hold D"),
        (lambda: compactify("R", -1), "whole number"),
        (lambda: compactify("R", "1/2"), "whole number"),
        (lambda: compactify("R", 2, curvature="R"), "must be a constant"),
        (lambda: compactify("R", 2, gauge="F"), "fibre of one dimension"),
        (lambda: compactify("R", 1, gauge=Field("F", 2)), "closed form of rank 2"),
        (lambda: compactify("A R", 1, gauge="F=dA"), "A is in use already"),
        (lambda: compactify(EPSILON, "n"), "fixes 4 dimensions"),
        (lambda: compactify(EPSILON, 4), "fixes 4 dimensions"),
        (lambda: foliate("K R"), "with name= or --name"),
        (lambda: foliate("N R"), "with lapse= or --lapse"),
        (lambda: foliate("R", lapse="K"), "both the lapse and the extrinsic curvature"),
        (lambda: foliate(parse(r"\Box\phi") * Field("phidot")), "derivative of phi along"),
        (lambda: foliate("R_{ab}", along="c"), "c is no free index"),
        (lambda: foliate("R", normal="null"), "spacelike, timelike"),
        (lambda: foliate(Field("Q", 4, "riemann")(*"abcd")), "cyclic symmetry"),
        (lambda: foliate(parse(r"\epsilon_{ab}", signature=1)), "no timelike normal"),
    ],
)
def test_refusals(work, cause):
    with pytest.raises(LovelockError, match=cause):
        work()


@pytest.mark.parametrize(
    "work",
    [
        lambda: rescale("R^15"),
        lambda: rescale(r"\Box^6 R"),
        lambda: foliate(r"\Box^4 R"),
        lambda: foliate(density(7)),
    ],
)
def test_limits(work):
    with pytest.raises(LimitError):
        work()


@pytest.mark.parametrize(
    ("words", "work"),
    [
        (["rescale", "R_{ab}"], lambda: rescale("R_{ab}")),
        (
            ["rescale", "chi R", "--by", "-a chi", "--field", "chi", "--action"],
            lambda: rescale(Field("chi") * "R", "-a chi", action=True),
        ),
        (
            ["compactify", "Lovelock(2)", "--fibre", "n", "--curvature", "-1", "--radion", "u"],
            lambda: compactify(density(2), "n", curvature=-1, radion="u"),
        ),
        (["compactify", "R", "1", "--gauge", "F=dA"], lambda: compactify("R", 1, gauge="F=dA")),
        (
            ["foliate", "G^a_b", "--along", "a", "--along", "-b", "--normal", "spacelike"],
            lambda: foliate(tensor(1), along="a,b", normal="spacelike"),
        ),
        (
            ["foliate", "R", "--action", "--name", "J", "--lapse", "L"],
            lambda: foliate("R", action=True, name="J", lapse="L"),
        ),
    ],
)
def test_commands(words, work, capsys):
    assert run(words) == 0
    assert capsys.readouterr().out == export(work(), "text")


def test_evaluating_in_a_symbolic_dimension(capsys):
    words = ["evaluate", "K^a_b", "--metric", "flrw", "--dim", "d+1", "--hypersurface", "t=const"]
    assert run(words) == 0
    assert capsys.readouterr().out.splitlines()[-2:] == [
        "K^{theta1}_{theta1} = a'(t)/a(t)",
        "# d - 2 more directions are like theta1",
    ]
    assert run(["evaluate", "R", "--metric", "flrw", "--normal", "timelike"]) == 2


def test_the_hash_seed_does_not_show():
    script = (
        "from lovelock import *; p = parse(r'R^{ab} \\Box R_{ab} + Lovelock(3)');"
        "print(rescale(p), compactify(p, 1, gauge='F'), foliate(p, action=True),"
        " Metric.named('static', 'D').evaluate(p))"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    }
    assert len(outputs) == 1
