"""Real papers, whole and unedited, against the field equations that they state.

Set ``LOVELOCK_MANUSCRIPTS`` to a folder with clones of tobiasosborne/TensorGR.jl and
FarbodHassani/MG-evolution from GitHub, each under the name ``owner+name``.
"""

import os
from pathlib import Path

import pytest

from lovelock import LovelockWarning, check, load, parse, simplify, vary
from lovelock.cli.main import run
from tests.manuscripts import GALILEON

pytestmark = pytest.mark.external


@pytest.fixture
def papers():
    folder = Path(os.environ.get("LOVELOCK_MANUSCRIPTS", "none"))
    if not folder.is_dir():
        pytest.skip("LOVELOCK_MANUSCRIPTS names no folder")
    return folder


def test_scalar_tensor_gravity(papers, capsys):
    """M. Hohmann, "xPPN", arXiv:2012.14984, states these equations; here they are in vacuum."""
    path = papers / "tobiasosborne+TensorGR.jl/reference/papers/2012_14984_src/xppnpaper.tex"
    varied = []
    for options in ([], ["--by", "psi"]):
        assert run(["vary", str(path), "--equation", "eq:exaction", *options]) == 0
        varied.append(parse(capsys.readouterr().out) * parse(r"2 \kappa^2"))
    by_metric, by_scalar = varied
    trace = by_metric * parse(r"\delta^b_a")
    psi, omega = (parse(each, fields="psi") for each in (r"\psi", r"\omega(\psi)"))
    scalar = parse(r"(2 \omega(\psi) + 3) \Box\psi + \omega'(\psi) (\partial\psi)^2")
    assert simplify(psi * by_scalar + trace - scalar, dim=4) == 0
    stated = parse(
        r"(4 \omega(\psi) + 6) \left(\psi R^a_b - \nabla^a \nabla_b \psi"
        r" - \frac{\omega(\psi)}{\psi} \nabla^a \psi \nabla_b \psi\right)"
        r" + \delta^a_b \omega'(\psi) (\partial\psi)^2"
    )
    delta = parse(r"\delta^a_b")
    ours = (4 * omega + 6) * (by_metric - delta * trace / 2) + delta * scalar
    assert simplify(ours - stated, dim=4) == 0
    assert [simplify(each, dim=4, on=varied) for each in (scalar, stated)] == [0, 0]


def test_the_stress_tensors_of_the_cubic_galileon(papers):
    """The note defines its Lagrangians after its action. Its second stress tensor has a slip."""
    path = papers / "FarbodHassani+MG-evolution/notes/Cubic_Galileon/CG_notes/main.tex"
    with pytest.warns(LovelockWarning, match="calL_m is not defined"):
        equations = vary(load(path, equation="line:31")).reindex({"a": "-mu", "-b": "-nu"})
    first, second = (load(path, equation=f"line:{line}") for line in (49, 52))
    assert simplify(-2 * equations.coeff("c_2") * "c_2" - first) == 0
    assert simplify(-2 * equations.coeff("c_3") * "c_3" - second) != 0


def test_both_mistakes_of_the_galileon_note_are_found(papers):
    """The right forms are those of the cubic Galileon in tests/checking/theories.py."""
    found = {row.line: row.detail for row in check(papers / GALILEON.path) if row.suspect}
    assert tuple(found) == GALILEON.mistakes
    assert "should be -2*c_3/M^3, not -1" in found[45]
    assert "should be g_{mu nu} ∇_{c}phi ∇^{c}∇_{d}phi ∇^{d}phi" in found[52]
