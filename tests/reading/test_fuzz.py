"""Whatever the text, only a ``LovelockError`` comes out of a reader."""

import warnings
from contextlib import suppress

import pytest

from lovelock import LovelockError, Metric, check, load, load_metric, parse
from tests.formats.test_derivatives import SAME as DERIVATIVES
from tests.formats.test_formulas import SAME as FORMULAS

COMMANDS = r"""
\\ \def \let \int \equiv \text{ \frac \sqrt \nabla \partial \Box \delta \mathcal \hat \dd \left
\end{align} \begin{align} \over \ifx \else \fi \csname \dots \wedge \pm \rm {} {}^ _{ ^{ :: -> \[ \]
\phantom \label{ Lovelock( \sin e^ \vec
"""
PIECES = [*"{}[]()$&=^_,%#\\\n\0*|.;'\"/+-0 dRxg²½", *COMMANDS.split()]
TEXTS = [typed for typed, _ in FORMULAS + DERIVATIVES]
LINE_ELEMENTS = [
    r"ds^2 = -f \dd{t^2} + \frac{dr^2}{f} + r^2 d\Omega_{D-2}^2, \quad f = 1 - \mu/r^{D-3}",
    r"ds^2 = a^2(\eta) \eta_{\mu\nu} dx^\mu dx^\nu + e^{-2k|y|} \sin^2 y\, dy^2",
]
TRIALS = [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 20))]


def mutated(text, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice(["", *PIECES]) + " " + text[at + rng.choice([0, 1, 4]) :]
    return text


def is_read(reader, *arguments, **options):
    with warnings.catch_warnings(action="ignore"), suppress(LovelockError):
        reader(*arguments, **options)
        return True
    return False


@pytest.mark.parametrize("trial", TRIALS)
def test_formulas(trial, rng):
    soups = ["".join(rng.choices(PIECES, k=rng.randint(1, 8))) for _ in range(600)]
    texts = [*soups, *(mutated(rng.choice(TEXTS), rng) for _ in range(600))]
    assert 30 < sum(is_read(parse, text, fields=["V:1", "K:2:symmetric"]) for text in texts) < 900


@pytest.mark.parametrize("trial", TRIALS)
def test_line_elements(trial, rng):
    texts = [mutated(rng.choice(LINE_ELEMENTS), rng) for _ in range(150)]
    assert 0 < sum(is_read(Metric.from_line_element, text, dim=5) for text in texts) < 150


@pytest.mark.parametrize("trial", TRIALS)
def test_documents(trial, rng, tmp_path):
    read = 0
    for _ in range(40):
        path = tmp_path / rng.choice(["a.tex", "a.md"])
        displays = [mutated(rng.choice(texts), rng) for texts in (LINE_ELEMENTS, TEXTS, TEXTS)]
        path.write_text("".join(f"$$ {each} $$ where\n" for each in displays))
        read += is_read(check, path) + is_read(load, path, equation="#3")
        read += is_read(load_metric, path, equation="#1")
    assert read > 30
