"""A closed form that is tied to its potential, against the same action written in the potential."""

import pickle

import pytest
import sympy

from lovelock import (
    Field,
    LovelockError,
    LovelockWarning,
    Metric,
    export,
    parse,
    perturb,
    replace,
    simplify,
    vary,
)
from lovelock.cli.main import run

TIED = ["A:1", "F=dA"]
PROCA = r"-\frac14 F_{ab} F^{ab} - \frac12 m^2 A_a A^a"
F = Field("F", potential=Field("A", 1))


def read(text):
    return parse(text, fields=TIED)


def in_the_potential(polynomial):
    curl = read(r"\nabla_a A_b - \nabla_b A_a")
    return simplify(replace(polynomial, F("-a", "-b"), curl))


def test_procas_equation():
    equation = vary(read(PROCA), "A")
    assert equation == read(r"\nabla_b F^{ba} - m^2 A^a") == vary(read(PROCA), "F")
    assert simplify(read(r"\nabla^a A_a"), on=equation) == 0
    assert simplify(read(PROCA), on=equation, by_parts=True) == 0


def test_an_untied_form_draws_a_warning():
    action = parse(PROCA, fields=["A:1", "F:2:closed"])
    with pytest.warns(LovelockWarning, match="F stays fixed while A changes.*F=dA"):
        assert vary(action, "A") == read("-m^2 A^a")
    with pytest.warns(LovelockWarning, match="F stays fixed"):
        perturb(action, matter={"A": "a"})


@pytest.mark.parametrize("by", [None, "A"])
@pytest.mark.parametrize(
    "text", [PROCA, r"F^{ab} A_a \Box A_b + R^{abcd} F_{ab} F_{cd}", r"f(F^2, A^2)"]
)
def test_variation(text, by):
    action = read(text)
    assert in_the_potential(vary(action, by)) == vary(in_the_potential(action), by)


def test_perturbation():
    options = {"action": True, "matter": {"A": "a"}}
    found = in_the_potential(perturb(read(PROCA), 2, **options))
    assert found == perturb(in_the_potential(read(PROCA)), 2, **options)


def test_the_normal_form_knows_the_tie():
    assert simplify(read(r"F^{ab} \nabla_a A_b")) == read("F^2/2")
    three = parse(r"H_{abc} - 3 \nabla_{[a} B_{bc]}", fields=["H=dB", "B:2:antisymmetric"])
    assert simplify(three) == 0


def test_replacing_the_potential_changes_the_form():
    gauge = read(r"A_a + \nabla_a \chi")
    assert simplify(replace(read("F^2"), read("A_a"), gauge) - read("F^2")) == 0


@pytest.mark.parametrize("format", ["text", "latex", "json", "jsonl", "xact", "cadabra"])
def test_files_keep_the_tie(format):
    alone = read("F^2")
    assert parse(export(alone, format)).fields == (F,) == pickle.loads(pickle.dumps(alone)).fields


def test_a_metric_gives_the_form_its_value():
    metric = Metric.named("schwarzschild").with_fields(A="Q/r dt")
    assert metric.evaluate(read("F^2")) == -2 * sympy.Symbol("Q") ** 2 / sympy.Symbol("r") ** 4


def test_the_command_line(capsys):
    assert run(["vary", "F^2", "--field", "A:1", "--field", "F=dA", "--by", "A"]) == 0
    assert parse(capsys.readouterr().out) == read(r"4 \nabla_b F^{ab}")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: parse("R", fields=["F=dA"]), "needs the potential declared"),
        (lambda: parse("R", fields=["A:2", "F=dA"]), "must be antisymmetric"),
        (lambda: parse("R", fields=["A:1", "F:3=dA"]), "A is declared twice"),
        (lambda: parse("R", fields=["A:1", "F=dA", "H=dF"]), "not closed itself"),
        (lambda: Field("F", 3, potential=Field("A", 1)), "closed form of rank 2"),
        (lambda: Field("F", potential="A"), "is a Field"),
        (lambda: read("F^2") * "A", "A is used both"),
        (lambda: read("F^2") + parse("F^2", fields="F:2:closed"), "F is used both"),
        (lambda: perturb(read("F^2"), matter={"F": "f"}), "perturb A"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(LovelockError, match=cause):
        call()
