"""The exports in the real programs. Each test is skipped if its program is missing."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import sympy

import lovelock
from lovelock import density, export, parse, tensor
from lovelock.cli.main import run

pytestmark = pytest.mark.external

SYMBOLIC = parse(
    r'-2 \Lambda + \frac{\alpha_2 "Quit"}{(D - 1) \pi} C_{abcd} C^{abcd} - (\lambda + a)^2 R^3/3'
)
FIELDS = ["phi", "K:2:symmetric", "F:2:closed", "Q:4:riemann"]
WITH_FIELDS = parse(
    r"e^{-2\phi} f''(R) R_{ab} \Box K^{ab} + \phi^n \nabla^a F_{ab} \nabla_c F^{cb}"
    r" - \frac{\alpha}{\sqrt{1 + R}} {}^*R_{abcd} Q^{abcd}",
    fields=FIELDS,
)
NESTED = parse(r"G_4(\phi, X) R_{ab} R^{ab} + G_{4X} (\Box\phi)^2 + e^{R_{ab} R^{ab}}")
POLYNOMIALS = [
    NESTED,
    WITH_FIELDS,
    density(4),
    tensor(2),
    lovelock.p_tensor(2),
    SYMBOLIC,
    density(0),
    density(1) * 0,
]


def call(program, *arguments, directory):
    if shutil.which(program) is None:
        pytest.skip(f"{program} is not installed")
    result = subprocess.run([program, *arguments], cwd=directory, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.mark.parametrize("width", [345, 246])
def test_latex_compiles_and_fits_the_page(width, tmp_path):
    long = lovelock.from_graph(next(lovelock.digraphs(16, connected=True, loops=False)))
    body = "".join(
        export(polynomial, "latex", indices=indices, width=width)
        for polynomial in (*POLYNOMIALS, density(7), tensor(4), lovelock.to_weyl(density(3)), long)
        for indices in ("latin", "greek")
    )
    if width == 345:
        for words in (
            "static --dim 7 --equations a,1,b,c",
            "kerr --density 2",
            "flrw --tensor 1",
            "kerr R_{abcd}",
            "kerr C^{ab}{}_{cd}",
            "kerr --p-tensor 2",
        ):
            assert run(f"evaluate --metric {words} -o {tmp_path}/part.tex".split()) == 0
            body += (tmp_path / "part.tex").read_text()
    preamble = rf"\documentclass{{article}}\usepackage{{amsmath}}\textwidth={width}pt"
    (tmp_path / "a.tex").write_text(rf"{preamble}\begin{{document}}" + f"\n{body}\\end{{document}}")
    assert "Overfull" not in call("pdflatex", "-halt-on-error", "a.tex", directory=tmp_path)


def cadabra(script, directory):
    pytest.importorskip("cadabra2")
    (directory / "script.cdb").write_text(script)
    code = (
        "import cadabra2\nfrom cadabra2 import *\n__cdbkernel__ = create_scope()\n"
        "def display(*_): pass\nexec(cadabra2.cdb2python('script.cdb', False))"
    )
    return call(sys.executable, "-c", code, directory=directory)


@pytest.mark.parametrize("polynomial", POLYNOMIALS, ids=len)
def test_cadabra_runs_the_export_and_keeps_its_value(polynomial, tmp_path):
    script = export(polynomial, "cadabra")
    # Cadabra2 2.6 fails to canonicalise a product if a function in it holds dummies.
    steps = "sort_product(expr)\ncanonicalise(expr)\n" * (polynomial is not NESTED)
    steps += "print(expr.input_form())\n"
    printed = cadabra(script + steps, tmp_path)
    returned = parse(script.partition("expr :=")[0] + printed.replace("\n", " ") + ";")
    assert lovelock.simplify(returned - polynomial, "symmetries") == 0


def test_cadabra_finds_the_trace_of_the_tensor(tmp_path):
    steps = r"""trace := \delta^{b}_{a} @(expr);
distribute(trace)
eliminate_kronecker(trace)
substitute(trace, $R^{a}_{a} -> R$)
print(trace.input_form())
"""
    printed = cadabra(export(tensor(1), "cadabra") + steps, tmp_path)
    assert parse(f"ex := {printed};") == (1 - sympy.Symbol("D") / 2) * density(1)


@pytest.mark.parametrize("polynomial", POLYNOMIALS, ids=len)
def test_form_runs_the_export(polynomial, tmp_path):
    lovelock.save(polynomial, tmp_path / "a.frm")
    assert re.search(r"\n +expr =", call("form", "-q", "a.frm", directory=tmp_path))


def test_form_finds_the_density_of_a_sphere(tmp_path):
    steps = """id Riemann(a?, b?, c?, d?) = d_(a, c)*d_(b, d) - d_(a, d)*d_(b, c);
id Ricci(a?, b?) = (D - 1)*d_(a, b);
id R = D*(D - 1);
.sort
Local rest = expr - D*(D-1)*(D-2)*(D-3)*(D-4)*(D-5)*(D-6)*(D-7);
Print;"""
    (tmp_path / "a.frm").write_text(export(density(4), "form").replace("Print;", steps))
    assert "rest = 0;" in call("form", "-q", "a.frm", directory=tmp_path)


def test_cadabra_knows_the_declared_fields_and_derivatives(tmp_path):
    product = parse(
        r"\phi F_{ab} K^{bc} F^a{}_c", fields=["phi", "F:2:antisymmetric", "K:2:symmetric"]
    )
    script = (
        export(product, "cadabra").replace("expr := ", r"expr := \nabla_{d}{").rstrip(";\n")
        + "};\n"
    )
    steps = "product_rule(expr)\nsort_product(expr)\ncanonicalise(expr)\nprint(expr.input_form())\n"
    printed = cadabra(script + steps, tmp_path).replace("\n", " ")
    returned = parse(script.partition("expr :=")[0] + printed + ";")
    assert len(returned) == 3 and returned == lovelock.nabla("-d", product)


def test_graphviz_reads_dot(tmp_path):
    lovelock.save_graphs([*lovelock.digraphs(2), tensor(1)[1].digraph], tmp_path / "a.dot")
    assert call("dot", "-Tplain", "a.dot", directory=tmp_path).count("edge ") == 15


def test_a_dask_cluster_works_as_it_is():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    with (
        distributed.LocalCluster(dashboard_address="127.0.0.1:0", **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        executor = client.get_executor()
        kept, closed = (lovelock.iter_batches(9, executor=executor) for _ in range(2))
        theirs = [next(kept)]
        next(closed)
        closed.close()
        theirs += kept
    for one, other in zip(theirs, lovelock.iter_batches(9), strict=True):
        assert np.array_equal(one.permutations, other.permutations)
        assert np.array_equal(one.coefficients, other.coefficients)


def test_the_notebook_runs(tmp_path):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    notebook = nbformat.read(Path(__file__).parents[2] / "examples/tour.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert {"text/latex", "image/svg+xml"} <= {kind for o in outputs for kind in o.get("data", {})}
