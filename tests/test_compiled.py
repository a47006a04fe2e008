"""The compiled paths against the plain ones that they shorten, and with every index checked."""

import gc
import itertools
import os
import shutil
import subprocess
import sys
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import lovelock
from lovelock.formats.graph_lists import GraphWriter
from lovelock.formats.outline import Outline
from lovelock.formats.polynomials import writer_for
from lovelock.graphs.pieces import pieces
from lovelock.syntax import lexer
from lovelock.theory.tensors import term_of
from tests import oracles

ROOT = Path(__file__).parents[1]


def test_no_compiled_module_is_older_than_its_source():
    sources = [
        path for path in ROOT.glob("lovelock/**/*.py") if path.read_text()[:9] == "# cython:"
    ]
    stale = [
        source
        for source in sources
        for built in source.parent.glob(f"{source.stem}.*.so")
        for path in source.parent.glob(f"{source.stem}.p*")
        if path.stat().st_mtime > built.stat().st_mtime
    ]
    # A module that is no longer compiled would be hidden by what an earlier install has left.
    stale += [
        built
        for built in ROOT.glob("lovelock/**/[a-z]*.so")
        if built.with_name(built.name.split(".")[0] + ".py") not in sources
    ]
    assert not stale, "run: pip install -e ."


@pytest.mark.parametrize(
    "format", ["text", "json", "jsonl", "xact", "cadabra", "form", "sympy", "latex"]
)
@pytest.mark.parametrize("order", [7, 16])
def test_rows_are_written_as_terms_are(format, order):
    """At order 16, the coefficients have 19 digits and some indices a subscript."""
    writer = writer_for(format, Outline.of_order(order, 0), "latin", 345)
    batches = lovelock.iter_batches(order)
    for batch in [next(batches), *[next(batches) for _ in range(6 * (order > 8))][-1:]]:
        batch = lovelock.Batch(*(array[-700:] for array in vars(batch).values()))
        assert "".join(writer.parts(batch)) == writer.part(batch)


@pytest.mark.parametrize(("indices", "width"), [("latin", 100), ("greek", 345), ("latin", 2000)])
@pytest.mark.parametrize("order", [7, 10, 16])
def test_rows_of_latex_are_broken_as_terms_are(indices, width, order):
    writer = writer_for("latex", Outline.of_order(order, 0), indices, width)
    for batch in itertools.islice(lovelock.iter_batches(order), 0, 8, 7):
        batch = lovelock.Batch(*(array[-1200:] for array in vars(batch).values()))
        assert "".join(writer.parts(batch)) == writer.part(batch)


@pytest.mark.parametrize("format", ["reg", "jsonl", "json", "dot"])
@pytest.mark.parametrize("order", [0, 1, 3, 6, 11, 16])
def test_tables_are_written_as_graphs_are(format, order):
    """The plain route takes each cycle index from nauty's generators."""
    writer = GraphWriter(format)
    for piece in itertools.islice(pieces(order), 0, 8, 7):
        table = piece.table()
        table = table.select(slice(None, None, 1 + table.size // 400))
        assert writer.table(table) == writer.part(table.digraphs())


@pytest.mark.parametrize("terms", [lovelock.iter_tensor_terms, lovelock.iter_p_tensor_terms])
@pytest.mark.parametrize("order", [1, 2, 5, 16])
def test_cut_terms_are_those_of_their_graphs(terms, order):
    """The graph is built anew, so that nauty finds its automorphisms."""
    for _, term in zip(range(1500 if order < 16 else 60), terms(order), strict=False):
        assert term == term_of(lovelock.CutGraph(term.digraph.arcs, term.digraph.names))


@pytest.mark.parametrize("format", ["latex", "text"])
def test_plain_terms_read_as_the_parser_reads_them(format, rng, monkeypatch):
    couplings = [1, -3, Fraction(2, 7), *map(lovelock.parse, ["2 alpha", "(1 - c_1)^2/(D - 2)"])]
    texts = []
    for free in ((), ("a", "-b"), ()):
        products = [oracles.random_factors(rng, 4, free, ("Riemann", "Ricci")) for _ in range(30)]
        terms = [rng.choice(couplings) * lovelock.Monomial(each) for each in products]
        texts.append(lovelock.export(sum(terms), format))
    texts.append(lovelock.export(lovelock.density(4), format))
    slips = [*"^_{}R2 -/()\n", "mu", r"\mu ", "{}", r"\Box ", "x", r"\\", "''"]
    for text in texts * 60:
        at = rng.randrange(len(text))
        texts.append(text[:at] + rng.choice(slips) + text[at + rng.randrange(2) :])

    def read(text):
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                return str(lovelock.parse(text)), [str(each.message) for each in caught]
            except lovelock.LovelockError:
                return "refused"

    assert any(token.value for token in lexer.formula_tokens(texts[3], sums_in=format))
    quick = list(map(read, texts))
    monkeypatch.setattr(lexer, "plain_terms", lambda text, start, is_latex: (start, start, []))
    assert quick == list(map(read, texts))


def test_the_collector_of_cycles_is_left_as_it_was_found():
    with pytest.raises(lovelock.ParseError):
        lovelock.parse("R_{ab} +")
    assert gc.isenabled()
    gc.disable()
    try:
        assert lovelock.simplify("R") and not gc.isenabled()
    finally:
        gc.enable()


def test_a_batch_past_the_highest_order_is_refused():
    ones = np.ones(1, np.int64)
    with pytest.raises(lovelock.LimitError):
        list(lovelock.Batch(ones, np.zeros((1, 600), np.uint8), ones))


def test_sources_that_are_not_compiled_say_so(tmp_path):
    shutil.copytree(ROOT / "lovelock", tmp_path / "lovelock", ignore=shutil.ignore_patterns("*.so"))
    result = subprocess.run(
        [sys.executable, "-c", "import lovelock"], cwd=tmp_path, capture_output=True
    )
    assert b"run: pip install ." in result.stderr


@pytest.mark.bounds
def test_with_bounds_checks(tmp_path):
    for name in ("lovelock", "tests"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("*.so"))
    for name in ("setup.py", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)
    install = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", "site", "."]
    subprocess.run(
        install, cwd=tmp_path, env=os.environ | {"LOVELOCK_BOUNDS_CHECKS": "1"}, check=True
    )
    # Without the interpreter's lock, Cython can report a bad index only as an unraisable error.
    tests = ["tests/test_compiled.py", "tests/graphs", "tests/theory/test_densities.py"]
    tests += [
        "tests/identities/test_normal_forms.py",
        "tests/kernel",
        "-W",
        "error::pytest.PytestUnraisableExceptionWarning",
    ]
    subprocess.run([sys.executable, "-m", "pytest", "-q", *tests], cwd=tmp_path, check=True)
