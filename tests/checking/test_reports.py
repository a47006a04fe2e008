"""The forms of the report, the budget, and what a check leaves untouched."""

import json
import os
import pickle
import subprocess
import sys
import threading
import warnings
from html.parser import HTMLParser

import pytest

from lovelock import LovelockWarning, Verdict, check, limits, parse
from lovelock.checking import verdicts
from lovelock.cli.main import run
from lovelock.formats.documents import open_document
from lovelock.reading.settings import Settings
from tests.checking.test_metrics import FLAT
from tests.checking.theories import SCALAR, THEORIES

RIGHT, WRONG = r"\Box\psi - U'(\psi) = 0", r"\Box\psi + U'(\psi) = 0 \label{kg}"
HEAVY = r"R^{abcd} \Box^5 R_{abcd} = 4 R^{ab} \Box^5 R_{ab} - R \Box^5 R"


def test_a_pipe_gets_every_row_and_fail_sets_the_status(paper, capsys):
    path = str(paper(SCALAR, RIGHT, WRONG))
    assert run(["check", path]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[:2] == ["line 1: defines: S", "line 2: holds: follows from the action in line 1"]
    assert lines[2].startswith("line 3 kg: differs: the remainder is U'(psi) + □psi; suspect: the")
    assert run(["check", path, "--format", "jsonl", "--fail"]) == 1
    rows = map(json.loads, capsys.readouterr().out.splitlines())
    assert [row["suspect"] for row in rows] == [False, False, True]
    assert run(["check", str(paper(SCALAR, RIGHT)), "--fail"]) == 0


def test_a_terminal_gets_the_suspects_and_the_counts(paper, capsys, monkeypatch):
    path = paper(SCALAR, RIGHT, r"$ $\input{part}", "x = 2 y^2 = 3")
    (path.parent / "part.tex").write_text(f"\n\\[ {WRONG} \\]")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert run(["check", str(path)]) == 0
    assert capsys.readouterr().out.splitlines() == [
        f"{path.parent / 'part.tex'}:2: suspect: kg: the coefficient of U'(\\psi) should be -1, "
        "not 1; then it follows from the action in line 1",
        r"    \Box\psi + U'(\psi) = 0",
        "1 suspect, 1 confirmed, 2 passed over (1 definition, 1 other equation); "
        "--all shows every row",
    ]
    assert run(["check", str(path), "--all"]) == 0
    assert f"{path}:2: holds: follows" in capsys.readouterr().out


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data


def test_the_page_is_typeset_and_keeps_the_papers_text_as_text(paper, tmp_path):
    path = paper(
        SCALAR,
        WRONG,
        r"R = \text{<script>alert(1)</script> and &lt;i&gt;} \label{<img src=x>}",
        r"\tensor{R}{^a_b} = \begin{pmatrix} 1 \end{pmatrix} + \mathcal{L}",
        r"\href{http://example.org}{R} < \style{color:red}{b} \frac{a}",
    )
    assert run(["check", str(path), "-o", str(tmp_path / "report.html"), "--fail"]) == 1
    text = (tmp_path / "report.html").read_text()
    page = Page(text)
    assert {"math", "mfrac", "msqrt"} <= page.tags
    assert not page.tags & {"script", "img", "a", "i", "link"}
    assert not page.attributes & {"src", "href", "style"}
    assert "<img src=x>" in page.text and "ψ" in page.text and "should be -1, not 1" in page.text
    assert "ℒ" in page.text and str(tmp_path) not in text


def test_rows_come_before_later_formulas_are_judged(paper, monkeypatch):
    judged = []
    judge = verdicts.judged_as_tensors
    monkeypatch.setattr(
        verdicts, "judged_as_tensors", lambda *given: judged.append(given[1]) or judge(*given)
    )
    path = paper("R = R", HEAVY)
    first = next(verdicts.rows(open_document(path.read_text(), path, Settings())))
    assert first.verdict.verdict == "holds" and judged == [0]


def test_a_row_says_when_its_budget_ran_out(checked, monkeypatch):
    heavy, light = checked(HEAVY, r"\nabla^a G_{ab} = 0")
    assert "budget of work ran out" in heavy.detail and not heavy.suspect
    assert (heavy.verdict, light.verdict) == ("unread", "holds")
    kerr = r"\frac{1}{r^2 + a^2 u^2} + \frac{1}{r^2 - 2 m r + a^2} + \frac{1}{r u + m^2 + b}"
    assert "ran out" in checked(rf"\Box r + \Box u = {kerr}")[0].detail
    monkeypatch.setattr(limits, "COUNTED_WORK", 3)
    (row,) = checked(r"\Box R_{abcd} R^{abcd} \Box\chi = R^3 \Box\chi")
    assert row.verdict == "unread" and "budget of work ran out" in row.detail


def test_a_check_leaves_the_warnings_of_another_thread_alone(paper, monkeypatch):
    def parse_elsewhere():
        parse(r"G_{ab} = R_{ab}")

    def judge(*given, original=verdicts.judged_as_tensors):
        thread = threading.Thread(target=parse_elsewhere)
        thread.start()
        thread.join()
        return original(*given)

    monkeypatch.setattr(verdicts, "judged_as_tensors", judge)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        filters = list(warnings.filters)
        check(paper(r"ds^2 = -f dt^2 + dr^2"))
        assert warnings.filters == filters
    assert [each.category for each in caught] == [LovelockWarning]


def test_no_code_of_the_document_reaches_the_terminal(paper, capsys):
    path = paper(SCALAR, "\\Box\\psi + U' = 0 \\label{a\x1b[2J}", "R = \\text{\x1b[31m x}")
    for format in ("summary", "text"):
        assert run(["check", str(path), "--format", format, "--all"]) == 0
        assert "\x1b" not in capsys.readouterr().out


def test_a_verdict_that_was_saved_without_suspect_is_not_suspect():
    old = Verdict(1, None, "holds", "")
    del vars(old)["suspect"]
    assert pickle.loads(pickle.dumps(old)) == Verdict(1, None, "holds", "", suspect=False)


@pytest.mark.slow
def test_the_report_is_the_same_for_any_hash_seed(paper):
    parts = [each.replace(" + ", " - ", 1) for theory in THEORIES.values() for each in theory]
    path = paper(*parts, SCALAR, FLAT, r"3 H^2 = 8\pi G (\dot\psi^2 + U)", HEAVY)
    command = [sys.executable, "-m", "lovelock", "check", str(path)]
    outputs = {
        subprocess.run(
            command, capture_output=True, check=True, env=os.environ | {"PYTHONHASHSEED": seed}
        ).stdout
        for seed in "012"
    }
    assert len(outputs) == 1 and b"suspect" in outputs.pop()
