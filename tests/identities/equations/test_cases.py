"""Textbook consequences, the ways to give equations, and what is refused."""

import os
import subprocess
import sys

import pytest

from lovelock import (
    Field,
    LimitError,
    LovelockError,
    LovelockWarning,
    basis,
    express,
    integrate_by_parts,
    nabla,
    parse,
    perturb,
    restrict,
    simplify,
    vary,
)
from lovelock.cli.main import run
from tests.identities.equations.kinds import KILLING, kind, read

KLEIN_GORDON = r"\Box\phi = m^2 \phi"
PROCA = r"\Box V_b - \nabla^a \nabla_b V_a = m^2 V_b"
LIE_DERIVATIVE = (
    r"V^e \nabla_e R_{abcd} + R_{ebcd} \nabla_a V^e + R_{aecd} \nabla_b V^e"
    r" + R_{abed} \nabla_c V^e + R_{abce} \nabla_d V^e"
)


@pytest.mark.parametrize(
    ("equation", "consequence"),
    [
        (KILLING, r"\nabla_a \nabla_b V_c = R_{cbad} V^d"),
        (KILLING, r"\Box V_a = -R_{ab} V^b"),
        (KILLING, LIE_DERIVATIVE),
        (KILLING, r"V^a \nabla_a (\Box R + R_{bcde} R^{bcde})"),
        (KILLING, r"\nabla_a (G^{ab} V_b)"),
        (r"\nabla_a V_b", "R_{abcd} V^d"),
        ("V^a V_a = -1", r"V^a \Box V_a = -\nabla_a V_b \nabla^a V^b"),
        (r"(\nabla\phi)^2 = -1", r"\nabla^a \phi \nabla_a \nabla_b \phi"),
        (PROCA, r"\nabla^a V_a"),
        (r"\nabla^a F_{ab} = V_b", r"\nabla^a V_a"),
        ("G_{ab} = K_{ab}", r"\nabla^a K_{ab}"),
        ("G_{ab} = T_{ab}", "T_{ab} = T_{ba}"),
        (r"G_{ab} + \Lambda g_{ab}", r"(D - 2) R = 2 D \Lambda"),
        (r"R_{ab} = \nabla_a \phi \nabla_b \phi", r"\nabla_a \phi \Box\phi"),
        (r"R = 4 \Lambda", r"f(R) = f(4 \cdot \Lambda)"),
        (r"\nabla_e R_{abcd}", r"R_{ae} R^e{}_{bcd} + R_{be} R^e{}_{acd}"),
    ],
)
def test_consequences(equation, consequence):
    assert simplify(read(consequence)) != 0 == simplify(read(consequence), on=read(equation))


@pytest.mark.parametrize(
    ("equation", "other"),
    [
        (KILLING, r"\nabla_a V_b"),
        (r"\Box V_b - \nabla^a \nabla_b V_a", r"\nabla^a V_a"),
        (r"\nabla^b T_{ab}", r"\nabla^b T_{ba}"),
        ("K^a_a", "K_{ab} K^{ab}"),
        (r"R_{ab} = \nabla_a \phi \nabla_b \phi", r"\Box\phi"),
    ],
)
def test_what_does_not_follow(equation, other):
    assert simplify(read(other), on=read(equation)) != 0


@pytest.mark.parametrize(
    ("name", "equation"),
    [("ricci-flat", "G_{ab} = 0"), ("einstein", "R_{ab} = R g_{ab}/D"), ("flat", "R_{abcd} = 0")],
)
@pytest.mark.parametrize("by_parts", [False, True])
def test_a_named_space_is_its_equation(name, equation, by_parts):
    scalar = parse(r"R^{abcd} \Box R_{abcd} + R R_{ab} R^{ab} + \nabla^a \phi \Box \nabla_a \phi")
    named, written = (simplify(scalar, on=on, by_parts=by_parts) for on in (name, equation))
    assert named == written != 0


def test_formulas_and_equations_share_their_fields():
    assert simplify(r"\phi \Box\phi + \phi^3", on=KLEIN_GORDON) == read(r"m^2 \phi^2 + \phi^3")
    assert simplify(r"\Box\phi + \Box\psi", on=r"\Box\phi = \psi") == read(r"\psi + \Box\psi")
    assert simplify(read("K_{ab} R^{ab}"), on="R_{ab} = g_{ab}") == read("K^a_a")
    assert simplify(read("K + R"), on=["K^a_a = 0", "ricci-flat"]) == 0
    assert express(r"(\Box\phi)^2", [r"\phi^2"], on=KLEIN_GORDON) == (parse("m^4")[0].coefficient,)
    assert restrict("R", r"G_{ab} + \Lambda g_{ab} = 0", dim=4) == parse(r"4 \Lambda")


def test_the_gauge_of_a_perturbation_can_be_told_again():
    divergence = nabla("a", perturb("g_{ab}", transverse_traceless=True))
    assert simplify(divergence, on=[r"\nabla^a h_{ab} = 0", "h^a_a = 0"]) == 0


def test_an_action_on_shell_is_a_boundary_term():
    reduced, vector = integrate_by_parts(r"(\nabla\phi)^2 + m^2 \phi^2", on=KLEIN_GORDON)
    assert (reduced, vector) == (0, read(r"\phi \nabla^a \phi"))
    assert basis(weight=2, fields="phi", by_parts=True, on=KLEIN_GORDON) == (parse("R"),)


@pytest.mark.parametrize("power", [1, 2, 3])
def test_a_hidden_divergence_beside_quotients(power):
    on = kind("non-minimal").equations
    divergence = simplify(nabla("-a", read(rf"\nabla^a \phi^{power + 1}")), on=on)
    assert divergence != 0 == simplify(divergence, on=on, by_parts=True)


def test_the_four_couplings_of_an_aether():
    """Of the three ways to contract ∇u∇u, and the square of the acceleration, none is redundant."""
    options = {"weight": 2, "by_parts": True, "on": "u^a u_a = -1"}
    assert [len(basis(fields=["u:1"] * n, **options)) for n in (2, 4, 6)] == [3, 1, 0]


@pytest.mark.parametrize(("weight", "even", "odd"), [(6, 1, 1), (8, 2, 1)])
def test_the_effective_action_of_pure_gravity(weight, even, odd):
    """Computed from the bases of release 1.1.0 on Ricci-flat spaces."""
    options = {"weight": weight, "dim": 4, "by_parts": True, "on": vary("R")}
    assert (len(basis(**options)), len(basis(odd=True, **options))) == (even, odd)


@pytest.mark.parametrize(
    ("on", "cause"),
    [
        ("ricci_flat", "on takes ricci-flat"),
        (3, "on takes"),
        ([["einstein"]], "on takes"),
        (r"\Lambda = 0", "holds no curvature.*subs"),
        (read(r"\phi^2 = 1"), "holds no curvature.*replace"),
        (["R = 1", "R = 2"], "contradict"),
        (["ricci-flat", "R_{ab} = g_{ab}"], "contradict"),
        ("C_{abcd} = 0", "beside a metric"),
        (read(r"\Box V_a = \xi \nabla_a \nabla^b V_b"), "ratio is no number"),
        ("R f'(R) = 2 f(R)", "inside a function"),
        ("E_{ab} = R_{ab}", "unknown tensor E"),
        (parse(r"R - \phi"), "phi is used both"),
    ],
)
def test_refusals(on, cause):
    with pytest.raises(LovelockError, match=cause):
        simplify(read(r"\phi R"), on=on)


def test_limits():
    with pytest.raises(LimitError, match="number of equations"):
        simplify("R", on=["R"] * 101)
    with pytest.raises(LimitError, match="free indices of an equation"):
        simplify("R", on=Field("T", 9)(*"abcdefghi"))
    equation = r"\Box\phi = \nabla^a \phi \nabla^b \psi \nabla_a \nabla_b \psi"
    with pytest.raises(LimitError, match="does not end"):
        simplify(r"\Box\phi (\nabla\phi)^2", on=equation, by_parts=True)


def test_an_empty_equation_says_nothing():
    assert simplify("R", on=[]) == simplify("R", on=["R = R", parse("0")]) == parse("R")


def test_a_condition_on_the_couplings_is_reported_each_time():
    for _ in range(2):
        with pytest.warns(LovelockWarning, match="imply .*Lambda = 0.*not used") as caught:
            assert simplify(r"\Box R", on=["ricci-flat", r"R = 4 \Lambda"]) == 0
        assert caught[0].filename == __file__


def test_the_command_line(tmp_path, capsys):
    def printed(*words):
        assert run(list(words)) == 0
        return parse(capsys.readouterr().out)

    saved = str(tmp_path / "einstein.tex")
    assert run(["vary", r"R - (\nabla\phi)^2", "-o", saved]) == 0
    scalar = ["--on", saved, "--on", r"-\Box\phi"]
    assert printed("simplify", r"R + \phi", *scalar) == read(r"(\nabla\phi)^2 + \phi")
    assert printed("simplify", r"\phi \Box\phi", *scalar, "--redefinition", "2") == read(r"-\phi")
    assert printed("simplify", "R", "--field", "K:2:symmetric", "--on", "R_{ab} = K_{ab}") == read(
        "K"
    )
    assert printed("basis", "--weight", "4", "--on", "G_{ab} = 0") == parse("R_{abcd} R^{abcd}")
    gauge = ["--on", r"\nabla^a h_{ab} = \frac12 \nabla_b h", "--on", "flat"]
    assert printed("perturb", "R_{ab}", *gauge) == parse(r"-\Box h_{ab}/2", fields="h:2:symmetric")
    assert run(["simplify", "R", "--on", "vacuum"]) == 2
    assert run(["simplify", "R", "--on", "flat", "--redefinition", "2"]) == 2


SCRIPT = r"""
import sys
from lovelock import *
from tests.identities.equations.kinds import kind, read
for name in sys.argv[1:]:
    product = read(r"\Box V^a \nabla_a \Box\phi + \Box R_{ab} \Box K^{ab} + (\Box F_{ab})^2")
    results = simplify(product, on=kind(name).equations), redefine(product, kind(name).equations)
    print(name, [str(each) for each in (results[0], results[1][0], *results[1][1])])
"""


@pytest.mark.slow
def test_results_depend_on_neither_the_hash_seed_nor_earlier_work():
    def lines(seed, names):
        command = [sys.executable, "-c", SCRIPT, *names]
        environment = os.environ | {"PYTHONHASHSEED": seed}
        return sorted(subprocess.check_output(command, env=environment, text=True).splitlines())

    names = ["Killing", "Proca", "Einstein", "de Donder", "string frame"]
    assert lines("1", names) == lines("2", names[::-1])
