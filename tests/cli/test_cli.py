"""The commands, in this process where that is enough."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import lovelock
from lovelock import density, parse
from lovelock.cli.main import run
from lovelock.formats import files

COMMAND = [sys.executable, "-m", "lovelock"]
SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def cli(capsys):
    def call(line, *more):
        status = run([*line.split(), *map(str, more)])
        out, err = capsys.readouterr()
        assert (status, err) == (0, "")
        return out

    return call


@pytest.mark.parametrize("format", ["text", "latex", "json", "jsonl", "xact", "cadabra"])
def test_polynomials_in_every_format(cli, format):
    for name, function in (
        ("density", density),
        ("tensor", lovelock.tensor),
        ("p-tensor", lovelock.p_tensor),
    ):
        for n in (1, 3):
            assert parse(cli(f"{name} {n} --format {format}")) == function(n)


def test_the_command_prints_what_the_library_exports(cli):
    for format in ("text", "latex", "json", "sympy", "form"):
        assert cli(f"density 4 --format {format}") == lovelock.export(density(4), format)
    assert r"\mu" in cli("tensor 1 --format latex --indices greek")
    assert cli("p-tensor 0") == "0\n"
    assert json.loads(cli("density 1 --shard 1/2 --format json"))["terms"] == []


def test_the_suffix_gives_the_format(cli, tmp_path):
    assert cli("density 3 -o", tmp_path / "L3.json.gz") == ""
    assert lovelock.load(tmp_path / "L3.json.gz") == density(3)
    cli("graphs 2 -o", tmp_path / "two.dot")
    assert (tmp_path / "two.dot").read_text().count("digraph {") == 3


def test_other_names_for_formats(cli, tmp_path):
    for name, format in (("tex", "latex"), ("mathematica", "xact")):
        assert cli(f"density 2 --format {name}") == lovelock.export(density(2), format)
        assert lovelock.export(density(2), name) == lovelock.export(density(2), format)
    for name, format in (("a.m", "xact"), ("a.ltx", "latex"), ("a.out", "text"), ("a", "text")):
        cli("density 2 -o", tmp_path / name)
        assert (tmp_path / name).read_text() == lovelock.export(density(2), format)
    cli("density 1 --format text -o", tmp_path / "a.nb")
    assert (tmp_path / "a.nb").read_text() == "R\n"


def test_graphs_and_counts(cli):
    assert cli("count 20") == "513480860011582600\n"
    assert cli("count 5 --by components --labeled") == "4704 1285 200 20 1\n"
    assert cli("count 4 --by roots") == "25 58 88 58 25\n"
    for filters in ("--cuts 1 --connected", "--no-loops --no-multiarcs", "--degree 1", "--cuts 2"):
        assert cli(f"graphs 6 {filters}").count("V") == int(cli(f"count 6 {filters}"))
    assert cli("graphs 1") == "[0,0] [0,0]\nV1 2 (t1)/1\n"
    assert json.loads(cli("graphs 1 --format jsonl"))["arcs"] == [[0, 0], [0, 0]]


def test_simplify_reads_formulas_files_and_standard_input(cli, monkeypatch):
    assert cli("simplify", "-R_{abcd}R^{acbd}") == "-1/2 R^{ab}_{cd} R^{cd}_{ab}\n"
    assert cli("simplify -R --using symmetries") == cli("simplify -- -R") == "-R\n"
    assert cli("simplify --dim 3", SAMPLES / "density2.jsonl") == "0\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("R² = R R".encode("utf-16"))))
    assert cli("simplify -") == "0\n"


def test_basis(cli):
    assert list(map(parse, cli("basis 3 --dim 4").splitlines())) == list(lovelock.basis(3, dim=4))
    assert len(cli("basis 1 --rank 2 --using symmetries").splitlines()) == 2


@pytest.mark.parametrize(
    "formula", ["R_{ab} R^{ab}", "-R_{acbd} R^{cd}", r"3 + \frac{\alpha}{D - 1} R^2 - R", "g_{ab}"]
)
def test_to_graph_and_back(cli, formula):
    assert parse(cli("from-graph", cli("to-graph", formula))) == parse(formula)


def test_from_graph_takes_several_spellings(cli):
    for arcs in (
        "[0,1][0,1][1,0][1,0]",
        "[(0, 1), (0, 1), (1, 0), (1, 0)]",
        "[[0, 1], [0, 1], [1, 0], [1, 0]]",
        "0->1, 0->1, 1->0, 1->0",
    ):
        assert cli("from-graph", arcs) == "R^{ab}_{cd} R^{cd}_{ab}\n"
    assert len(parse(cli("from-graph", SAMPLES / "Reg3.txt"))) == 8


def test_draw(cli, tmp_path):
    for number, words in enumerate(("2", "4 --cuts 1 --connected", "2 --bogdanos", "-R^2")):
        cli(f"draw {words} -o", tmp_path / f"{number}.svg")
        assert "<svg" in (tmp_path / f"{number}.svg").read_text()


def test_evaluate(cli):
    assert cli("evaluate --metric schwarzschild --density 2") == "48*M^2/r^6\n"
    assert cli("evaluate R_{ab} --metric", SAMPLES / "black_hole.toml") == "0\n"
    assert cli("evaluate --metric de-sitter --equations -6/L^2,1") == "0\n"
    assert cli("evaluate --metric sphere --dim 3 --tensor 1").startswith(
        "E^{theta1}_{theta1} = -1/L^2\n"
    )
    assert "P^{theta phi}_{phi theta} = -1/2" in cli(
        "evaluate --metric sphere --dim 2 --p-tensor 1"
    )
    assert "a'(t)^2" in cli("evaluate --metric flrw --equations 0,1")
    assert "E^{t}{}_{t} &=" in cli("evaluate --metric flrw --equations 0,1 --format latex")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "required"),
        ("density -1", "whole number"),
        ("density 2.5", "whole number"),
        ("density 17", "past the limit of 16"),
        ("density 3 --shard 2/2", "no shard 2/2"),
        ("density 3 --shard 1", "I/M"),
        ("density 3 --jobs 0", "1 or more"),
        ("density 3 --indices greek", "LaTeX only"),
        ("density 3 --compress gz", "DIRECTORY"),
        ("density 3 --format maple", "invalid choice"),
        ("density 3 -o missing/folder/file", "cannot write"),
        ("simplify missing/", "cannot read missing/"),
        ("simplify ./", "holds no run.json"),
        ("tensor 99", "past the limit"),
        ("graphs 4 --cuts 3", "number of cuts"),
        ("count 99", "past the limit"),
        ("simplify R_{abc}", "0, 2 or 4"),
        ("simplify R + R", "in quotes"),
        ("simplify missing.tex", "cannot read missing.tex"),
        ("basis 9", "past the limit"),
        ("to-graph R_{abcd}R^{acbd}", "no digraph"),
        ("from-graph [0,1][1,0]", "1-regular"),
        ("from-graph nonsense", "expected arcs"),
        ("draw 3", "-o"),
        ("draw 9 -o a.pdf", "past the limit"),
        ("draw R --connected -o a.pdf", "filters"),
        ("evaluate --metric nowhere R", "neither a file nor one of"),
        ("evaluate --metric kerr", "one of the arguments"),
        (
            "evaluate --metric flrw --equations 1,R",
            "order 1: it must be a constant, but R holds a tensor",
        ),
    ],
)
def test_bad_input_ends_with_status_2_and_the_cause(line, cause, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run(line.split()) == 2
    out, err = capsys.readouterr()
    assert not out and cause in err and not os.listdir()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("density 2 -o a.pdf", "no .pdf form; use .txt, .tex"),
        ("tensor 2 -o a.nb.gz", "no .nb form"),
        ("simplify R -o a.zst", "no .zst form"),
        ("graphs 2 -o a.tex", "no .tex form; use .txt, .jsonl, .dot"),
        ("basis 2 -o a.json", "no .json form"),
        ("count 2 -o a.png", "draw makes pictures"),
        ("to-graph R -o a.dot", "no .dot form"),
        ("evaluate --metric kerr R -o a.wl", "no .wl form"),
    ],
)
def test_a_name_that_promises_another_format_gets_text(line, cause, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    *words, _, name = line.split()
    assert run([*words, "--strict", "-o", name]) == 2 and not os.listdir()
    capsys.readouterr()
    assert run([*words, "-o", name]) == 0
    warning = capsys.readouterr().err
    assert cause in warning and warning.count("\n") == 1
    assert run(words) == 0
    assert files.read_text(name) == capsys.readouterr().out


@pytest.mark.parametrize("name", ["x.nb", "x.csv", "x.dot"])
def test_save_writes_text_under_such_a_name(name, tmp_path):
    with pytest.warns(lovelock.LovelockWarning, match="gets plain text"):
        lovelock.save("R^2", tmp_path / name)
    assert (tmp_path / name).read_text() == "R^2\n"


def test_help_and_version(cli):
    assert cli("--version") == f"lovelock {lovelock.__version__}\n"
    assert "p-tensor" in cli("--help") and "--shard I/M" in cli("density -h")


def test_a_small_density_imports_nothing_heavy():
    code = (
        "import sys; from lovelock.cli.main import run; run(['density', '3']); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "numpy" in loaded.split()
    assert not {"sympy", "flint", "networkx", "matplotlib", "tqdm"} & set(loaded.split())


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_closed_pipe_ends_the_command_quietly(jobs):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "density", "12", "--jobs", jobs], **pipes) as process:
        assert process.stdout.readline() == b"R^12\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_output_does_not_depend_on_the_hash_seed():
    code = """from lovelock.cli.main import run
formula = "alpha C_{acde} R^{cd} R^e_b/(beta + D) + R_{acde} R_b^{dce}"
run(["simplify", formula, "--format", "xact"])
for line in "p-tensor 3", "basis 3 --rank 2 --dim 4", "graphs 3 --degree 3": run(line.split())
run("evaluate --metric static --dim 5 --equations a,b,c".split())"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "123"
    }
    assert len(outputs) == 1


def test_long_components_keep_their_value_over_line_breaks(cli):
    """With letters for f and its derivatives, the package's own reader can check the LaTeX."""
    words = "evaluate --metric static --dim 7 --equations a,1,b,c --format"
    latex, text = (
        cli(words, format)
        .replace("{f}", "f")
        .replace("f''(r)", " u ")
        .replace("f'(r)", " v ")
        .replace("f(r)", " w ")
        for format in ("latex", "text")
    )
    assert r"\bigl[" in latex
    assert parse(latex.rpartition("&=")[2]) == parse(text.rpartition("=")[2])


def test_from_an_action_to_its_differential_equations(cli, tmp_path):
    cli("vary R -o", tmp_path / "e.txt")
    assert "T^{t}_{t} = (-k + r*f'(r) + f(r))/r^2" in cli(
        "evaluate --metric Static", tmp_path / "e.txt"
    )
    cli("vary --by phi -o", tmp_path / "e.txt", r"-\frac12 (\nabla\phi)^2 - V(\phi)")
    wave = cli("evaluate --metric FLRW --given phi=phi(t)", tmp_path / "e.txt")
    assert wave == "-(a(t)*phi''(t) + 3*a'(t)*phi'(t))/a(t) - V'(phi(t))\n"
    assert cli("evaluate R --metric static-lapse --euler-lagrange").endswith("δS/δf = 2*r*N'(r)\n")
    assert cli("evaluate 1 --metric static-lapse --reduced") == "r^2*N(r)\n"
    solved = (
        "evaluate --metric static --define f(r)=k-r^2 --define Lambda=3 --equations -2*Lambda,1"
    )
    assert cli(solved) == "0\n"


def test_evaluate_a_line_element(cli):
    assert (
        cli("evaluate --determinant --metric", r"d\Omega^2_{D}", "--dim", "2") == "sin(theta)^2\n"
    )
    assert cli("evaluate --christoffel --metric", "dr^2 + r^2 dphi^2").startswith(
        "Gamma^{r}_{phi phi} = -r\n"
    )
    assert cli("evaluate R --metric", "Sigma dr^2/Delta + r^2 dphi^2") == (
        "0\n# taken as constants: Delta, Sigma\n"
    )
    flat = "dx^2 + (x + x^2 (atan(x) + atan(1/x) - pi/2))^2 dy^2"
    assert cli("evaluate R --metric", flat).startswith("# the result vanishes numerically")
    assert (
        cli("evaluate F_{ab}F^{ab} --metric", SAMPLES / "charged_black_hole.toml") == "-2*Q^2/r^4\n"
    )


def test_evaluate_names_its_axes_and_what_it_leaves_out(cli):
    # R^t_{rtr} = 2M/(r^2 (r - 2M)), from Christoffel's formula by hand.
    for formula in (r"R^\alpha_{\beta\gamma\delta}", r"R^\rho_{\sigma\mu\nu}", "R^l_{ijk}"):
        lines = cli("evaluate --metric schwarzschild", formula).splitlines()
        assert lines[0].startswith("# the components of R^{")
        name, _, value = lines[1].partition(" = ")
        assert name == "R^{t}_{r t r}" and parse(value) == parse("2 M/(r^2 (r - 2 M))")
    assert cli("evaluate --metric sphere --dim 2", "2 R_{ba}").splitlines()[:2] == [
        "# the components of T_{a b}, the given formula",
        "T_{theta theta} = 2",
    ]
    assert cli("evaluate --metric flrw --equations 0,1").endswith(
        "# left out as equal to E^{r}_{r}: E^{theta}_{theta}, E^{phi}_{phi}\n"
    )
    assert cli("evaluate --metric kerr R_{abcd} --format latex").count(r"\allowdisplaybreaks") == 1


def test_vary(cli):
    text = r"R + \alpha R_{ab} \Box R^{ab}"
    assert parse(cli("vary --format latex", text)) == lovelock.vary(text)
    assert cli("vary --dim 4", density(2)) == "0\n"
    assert cli("vary --by phi", r"\xi \phi^2 R").endswith("\n2*xi phi R\n")
    assert parse(cli("vary --by A:1 --format json", "A_a A^a")) == 2 * lovelock.Field("A", 1)("a")


def test_perturb(cli):
    line = "perturb R --order 2 --action --curvature -1 --transverse-traceless --by-parts --name k"
    options = {"transverse_traceless": True, "by_parts": True, "name": "k"}
    expected = lovelock.perturb("R", 2, action=True, curvature=-1, **options)
    assert parse(cli(line, "--format", "json")) == expected != 0


@pytest.mark.parametrize("line", ["vary R_{ab}", "vary R --by psi", "vary R --by R", "perturb h"])
def test_calculus_refuses_in_one_line(line, capsys):
    assert run(line.split()) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)


@pytest.mark.parametrize("format", ["text", "latex", "jsonl", "xact", "cadabra"])
def test_boundary_terms_read_back(cli, format):
    printed = cli(f"boundary 3 --junction --normal timelike --name Theta --format {format}")
    assert parse(printed) == lovelock.boundary(3, junction=True, normal="timelike", name="Theta")


def test_coloured_graphs_go_both_ways(cli, tmp_path):
    formula = r"\delta^{abcd}_{efhi} R^{ef}_{ab} M_c{}^h \nabla^i\phi v_d"
    expected = parse(formula, fields=["M:2", "v:1"])
    assert parse(cli("from-graph", cli("to-graph --field M:2 --field v:1", formula))) == expected
    assert cli("from-graph --field K:2", "[0,1] [1,0] | 0, 1: K^a_b").endswith(
        "-K^{a}{}_{b} K^{b}{}_{a}\n"
    )
    graphs = [term.digraph for term in expected]
    for name in ("a.json", "a.jsonl.gz"):
        lovelock.save_graphs(graphs, tmp_path / name)
        assert lovelock.load_graphs(tmp_path / name) == graphs
    lovelock.save_graphs(graphs, tmp_path / "a.dot")
    assert (tmp_path / "a.dot").read_text().count("shape=diamond") == len(graphs)
    with pytest.raises(lovelock.LovelockError, match="cannot hold colours"):
        lovelock.save_graphs(graphs, tmp_path / "a.txt")
    for arcs in ("[0,0] | K^a_b", "[0,0] | 0 0: K^a_b", "[0,0] | 0: R"):
        assert run(["from-graph", "--field", "K:2", arcs]) == 2
