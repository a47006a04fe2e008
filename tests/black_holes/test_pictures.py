"""The curves of a black hole's picture, and the two commands."""

import numpy as np
import pytest

from lovelock import LovelockError, black_hole, draw
from lovelock.cli.main import run
from tests.black_holes.test_solutions import CUBIC, EINSTEINIAN


def curves(hole, **values):
    """The points of f(r), T(h) and F(T)."""
    return [axes.lines[1].get_data() for axes in draw(hole, values=values).axes]


def test_schwarzschilds_curves():
    (r, f), (h, temperature), (again, energy) = curves(black_hole("R", 4), h=2)
    shown = np.isfinite(temperature)
    assert r[0] == 2 and np.allclose(f, 1 - 2 / r) and shown.sum() > 100
    assert np.allclose(temperature[shown], 1 / (4 * np.pi * h[shown]))
    assert np.allclose(energy[shown], 1 / (4 * np.pi * again[shown]))


def test_an_algebraic_equation_is_followed_from_the_horizon():
    cubic = black_hole("R + alpha Lovelock(2) + beta Lovelock(3)", 7)
    quadratic = black_hole("R + alpha Lovelock(2)", 7)
    for one, other in zip(
        curves(cubic, alpha=0.1, beta=0), curves(quadratic, alpha=0.1), strict=True
    ):
        assert np.allclose(one, other, equal_nan=True)


def test_a_differential_equation_agrees_with_its_series():
    exact, series = black_hole(EINSTEINIAN, 4), black_hole(EINSTEINIAN, 4, small="lambda", order=3)
    (_, one), (_, other) = (curves(each, **{"lambda": 0.001})[0] for each in (exact, series))
    assert np.allclose(one, other, atol=2e-5) and not np.allclose(
        one, curves(black_hole("R", 4))[0][1], atol=1e-3
    )


def test_a_solution_that_does_not_exist_is_not_drawn():
    first = draw(black_hole(EINSTEINIAN, 4), values={"lambda": -0.2}).axes[0]
    assert not first.lines and "no regular solution" in first.texts[0].get_text()


def test_a_series_stops_where_it_fails():
    _, (h, temperature), _ = curves(black_hole(f"R + eta {CUBIC}", 4, small="eta"), eta=0.02)
    assert 0.98 < h[np.isfinite(temperature)].min() < 1.02


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (None, "needs a value for alpha"),
        ({"alpha": 1, "beta": 1}, "none of the constants, which are alpha, h"),
        ({"alpha": "x"}, "must be a number"),
        ({"alpha": 1, "h": 0}, "must be positive"),
        ({"alpha": 0}, "divide by zero"),
        ([1], "a dictionary"),
    ],
)
def test_refusals(values, cause):
    with pytest.raises(LovelockError, match=cause):
        draw(black_hole("R + alpha Lovelock(2)", 5), values=values)


def test_the_commands(tmp_path, capsys):
    words = ["black-hole", "R + 6 - F_{ab} F^{ab}", "--k", "-1", "--draw", str(tmp_path / "a.svg")]
    assert run([*words, "--value", "Q=1/10", "--value", "h=1.5"]) == 0
    assert "potential = Q/h\n" in capsys.readouterr().out and (tmp_path / "a.svg").exists()
    assert (
        run(["black-hole", f"R + c {CUBIC}", "--small", "c", "--dim", "D", "--format", "latex"])
        == 0
    )
    assert r"\frac{16 \pi G}{V} M &=" in capsys.readouterr().out
    assert run(["entropy-shift", CUBIC, "--metric", "kerr", "--define", "a=0"]) == 0
    assert capsys.readouterr().out == "pi/(2*M^2)\n"
    for wrong in (["--value", "h=1"], ["--order", "2"], ["--draw", "a.png", "--value", "h=x"]):
        assert run(["black-hole", "R", *wrong]) == 2
