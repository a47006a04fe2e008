"""Every file that a release saved still opens, whole. A sample without a check fails."""

import json
import pickle
from pathlib import Path

import pytest
import sympy

import lovelock
from lovelock import density, digraphs, load, load_graphs, parse
from lovelock.cli.main import run

SAMPLES = Path(__file__).parent / "samples"
ACTION = r"-2\Lambda + \frac{\alpha_2}{D - 3} (R^2 - 4 R_{ab} R^{ab} + R_{abcd} R^{abcd})"


def formula(text):
    return lambda path, _: (load(path), parse(text))


WITH_FIELDS = parse(
    r"e^{-2\phi} G_X(\phi, X) \Box\phi + \frac{\alpha}{\sqrt{1 + R}} {}^*F^{ab} \nabla_a V_b",
    fields=["F:2:closed", "V:1"],
    signature=1,
)


def with_fields(path, _):
    return load(path), WITH_FIELDS


WITH_TIE = parse(
    r"\tanh\phi\, F_{ab} F^{ab} + \sin^2\phi \ln(1 + R)\, A_a A^a + \cos(\alpha R)",
    fields=["phi", "A:1", "F=dA"],
)


def with_tie(path, _):
    return pickle.loads(path.read_bytes()) if path.suffix == ".pickle" else load(path), WITH_TIE


def graphs(**options):
    return lambda path, _: (set(load_graphs(path)), set(digraphs(**options)))


def verdicts(path, _):
    """The rows for the contracted Bianchi identity, and for the same with a wrong factor."""
    rows = pickle.loads(path.read_bytes())
    found = [(row.verdict, row.suspect, row.remainder) for row in rows]
    return found, [("holds", False, None), ("differs", True, parse(r"-\frac12 \nabla_b R"))]


def black_hole(path, _):
    return lovelock.load_metric(path).density(2), 48 * sympy.Symbol("M") ** 2 / sympy.Symbol(
        "r"
    ) ** 6


def charged_black_hole(path, _):
    saved = pickle.loads(path.read_bytes()) if path.suffix == ".pickle" else None
    metric = (saved or lovelock.load_metric(path)).with_fields(u="Delta - r^2 f")
    return metric.evaluate("u + F_{ab} F^{ab}"), -2 * sympy.Symbol("Q") ** 2 / sympy.Symbol(
        "r"
    ) ** 4


def any_dimension(path, _):
    hole = pickle.loads(path.read_bytes())
    found = hole.dim, hole.evaluate("R + 2 F_{ab} F^{ab} (4 - D)/(2 D - 4)")
    return found, (sympy.Symbol("D"), 0)


def corrected_black_hole(path, _):
    hole, action = pickle.loads(path.read_bytes()), "R + alpha Lovelock(2)"
    found = hole.entropy, hole.metric.evaluate(lovelock.vary(action))[0, 0]
    return found, (lovelock.black_hole(action, 5).entropy, 0)


def kruskal(path, _):
    return pickle.loads(path.read_bytes()).density(1), 0


def slices(path, _):
    return load(path), lovelock.foliate(r"R + \Box\phi")


def objects(path, _):
    graph = lovelock.Digraph([(0, 0), (0, 1), (1, 0), (1, 1)])
    return pickle.loads(path.read_bytes()), [
        density(2),
        lovelock.tensor(1),
        parse("R_{ab}")[0].monomial,
        graph,
        graph.cut((0, 1)),
        lovelock.BogdanosGraph.from_digraph(graph),
        graph.cycle_index,
    ]


def more_objects(path, _):
    action, term, metric, theory, curvature, batch, basis, equations = pickle.loads(
        path.read_bytes()
    )
    found = [action, term, metric.density(1), theory.couplings, curvature.density(1), list(batch)]
    length, alpha, t = sympy.symbols("L alpha t")
    return [*found, basis, equations], [
        parse(ACTION),
        density(3)[5],
        2 / length**2,
        {1: 1, 2: alpha},
        6,
        list(density(3)),
        lovelock.basis(2),
        {(t, t): -3 / length**2},
    ]


def greek_leaves(path, scratch):
    """The sign of a saved graph must not follow any later order of its leaves' names."""
    assert run(["from-graph", str(path), "-o", str(scratch / "sum.json")]) == 0
    return load(scratch / "sum.json"), parse(r"R^{\alpha\beta}{}_{\gamma\delta}")


def resumed_run(path, scratch):
    """The same manifest still names the same parts, byte for byte."""
    sample = json.loads(path.read_text())
    (scratch / "run.json").write_text(json.dumps(sample["run.json"]))
    assert run(["density", "9", "--shard", "1/4", "-o", str(scratch)]) == 0
    receipts = {p.name: json.loads(p.read_text()) for p in scratch.glob(".receipts/*")}
    return receipts, sample["receipts"]


JUNCTION = lovelock.boundary(2, junction=True)
COLOURED = [term.digraph for term in JUNCTION]


def coloured_lines(path, scratch):
    assert run(["from-graph", str(path), "-o", str(scratch / "sum.json")]) == 0
    return load(scratch / "sum.json"), JUNCTION


def manuscript(path, _):
    found = [(row.line, row.verdict) for row in lovelock.check(path)]
    verdicts = [(8, "defines"), (9, "defines"), (12, "holds"), (12, "differs")]
    return (load(path, equation="action"), found), (parse(ACTION), verdicts)


#: For each sample, a function that gives what was read and what should have been.
CHECKS = {
    **{f"action.{suffix}": formula(ACTION) for suffix in ("txt", "tex", "json", "wl", "cdb")},
    "density2.jsonl": lambda path, _: (load(path), density(2)),
    "Reg3.txt": graphs(nodes=3),
    "graphs3.jsonl": graphs(nodes=3),
    "graphs3.json": graphs(nodes=3),
    "Regf4.txt": graphs(nodes=4, cuts=1, connected=True),
    "RegF6.txt": graphs(nodes=6, cuts=2, connected=True),
    "greek_leaves.txt": greek_leaves,
    "black_hole.toml": black_hole,
    **{f"charged_black_hole.{suffix}": charged_black_hole for suffix in ("toml", "pickle")},
    "objects.pickle": objects,
    "more_objects.pickle": more_objects,
    **{f"fields.{suffix}": with_fields for suffix in ("txt", "tex", "json", "jsonl", "wl", "cdb")},
    "fields.pickle": lambda path, _: (pickle.loads(path.read_bytes()), WITH_FIELDS),
    **{
        f"tie.{suffix}": with_tie
        for suffix in ("txt", "tex", "json", "jsonl", "wl", "cdb", "pickle")
    },
    "any_dimension.pickle": any_dimension,
    "black_hole.pickle": corrected_black_hole,
    "kruskal.pickle": kruskal,
    **{f"slices.{suffix}": slices for suffix in ("txt", "tex")},
    "coloured.txt": coloured_lines,
    "coloured.jsonl": lambda path, _: (set(load_graphs(path)), set(COLOURED)),
    "coloured.pickle": lambda path, _: (set(pickle.loads(path.read_bytes())), set(COLOURED)),
    "manuscript.tex": manuscript,
    "verdicts.pickle": verdicts,
    "run9.json": resumed_run,
}


@pytest.mark.parametrize("name", sorted({*CHECKS, *(path.name for path in SAMPLES.iterdir())}))
def test_a_sample_opens(name, tmp_path):
    found, expected = CHECKS[name](SAMPLES / name, tmp_path)
    assert found == expected
