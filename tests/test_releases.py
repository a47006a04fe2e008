"""The checkout beside each released commit, which is installed from the git history."""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.benchmarks.harness import OLD_DEPENDENCIES

pytestmark = pytest.mark.release

ROOT = Path(__file__).parents[1]
RELEASES = {"1.0.0": "bcdec6e", "1.1.0": "ae4606a"}
FORMATS = ("text", "latex", "json", "jsonl", "sympy", "xact", "cadabra", "form")
MIXED = r"'\alpha C_{acde} R^{cd} R^e_b/(\beta + D) + R_{acde} R_b^{dce}'"
COMMANDS = [
    *(f"{what} --format {name}" for what in ("density 5", "tensor 3") for name in FORMATS),
    *(f"simplify tests/samples/action.tex --format {name}" for name in FORMATS),
    "density 0",
    "density 8",
    "density 9 --format jsonl --jobs 2",
    "density 10 --shard 7/90",
    "density 6 --format latex --indices greek --width 246",
    "tensor 5",
    "p-tensor 4",
    "p-tensor 3 --format json",
    "graphs 5",
    "graphs 6 --cuts 1 --connected --format jsonl",
    "graphs 4 --degree 3 --format dot",
    "count 20",
    "count 7 --by components --labeled",
    "to-graph 'R_{ac} R^c_b + R R_{ab}'",
    r"to-graph 'R^{\alpha\beta}{}_{\gamma\delta}'",
    "from-graph tests/samples/Reg3.txt",
    f"simplify {MIXED}",
    f"simplify {MIXED} --format xact --dim 4",
    f"simplify {MIXED} --using symmetries --format latex",
    r"simplify 'R_{\mu\rho\nu\sigma} + R_{\mu\kappa\nu\lambda} R^\kappa{}_\rho{}^\lambda{}_\sigma'",
    "simplify 'R_{abcd} R^{aecf} R^{bgdh} R_{egfh}' --dim 5",
    r"simplify '(a + b)^2 R/(a^2 - b^2) + \sqrt{8} R^2/(1 + \sqrt{x}) - R^3/(2 \pi (1 - D))'",
    "basis 5",
    "basis 4 --using symmetries",
    "basis 5 --dim 4",
    "basis 3 --rank 2",
    "basis 2 --rank 4 --dim 3",
    "evaluate --metric kerr --density 2",
    "evaluate --metric static --dim 6 --tensor 2",
    "evaluate --metric flrw --tensor 1 --format latex",
    "evaluate --metric static --dim 5 'C_{abcd} C^{abcd} + alpha R'",
    "evaluate --metric tests/samples/black_hole.toml 'R_{abcd} R^{abcd}'",
]
#: These have gained comment lines, which name the axes or the components left out.
COMMENTED = [
    "evaluate --metric static --dim 5 --equations a,1,b",
    "evaluate --metric flrw 'R_{ac} R^c_b'",
]
HORNDESKI = r"'G_4(\phi, X) R + G_{4X} [(\Box\phi)^2 - (\nabla_a\nabla_b\phi)^2]'"
#: What release 1.1.0 has added.
SINCE_1_1 = [
    *(f"simplify tests/samples/fields.{suffix}" for suffix in ("tex", "txt", "wl", "cdb", "json")),
    *(f"vary {HORNDESKI} --format {name}" for name in FORMATS),
    f"vary {HORNDESKI} --by phi",
    "vary 'f(R) + alpha R_{abcd} R^{abcd}'",
    "vary 'R - F_{ab} F^{ab}/4' --field F:2:closed --dim 4",
    r"vary '\phi {}^*R^{abcd} R_{abcd} - (\nabla\phi)^2'",
    "perturb 'R_{ab}' --order 2",
    "perturb 'R^2' --order 2 --action --by-parts --curvature k --transverse-traceless",
    "boundary 3",
    "boundary 2 --junction --normal timelike --format latex",
    r"simplify '\nabla^a \Box R_{ab} + [\nabla_a, \nabla_b] \nabla^a R'",
    r"simplify 'R_{abcd} \Box R^{abcd}' --by-parts --vector",
    r"simplify 'R_{abcd} \Box R^{abcd}' --on ricci-flat",
    "simplify 'K^3 - K K_{ab} K^{ab} n' --field K:2:symmetric --dim-name n",
    "basis --weight 8",
    "basis --weight 6 --by-parts --field phi",
    "basis --weight 4 --odd --dim 4",
    "evaluate --metric kerr-newman 'F_{ab} F^{ab}'",
    "evaluate --metric static-lapse 'R' --euler-lagrange",
    "evaluate --metric flrw 'R^2' --reduced",
    "evaluate --metric myers-perry --dim 5 --determinant",
    r"evaluate --metric '-f dt^2 + dr^2/f + r^2 d\Omega^2' --define 'f=1 - m/r' --christoffel",
    r"evaluate --metric flrw --given 'phi=phi(t)' '\Box\phi'",
    "evaluate --metric tests/samples/charged_black_hole.toml 'F_{ab} F^{ab}'",
]


@pytest.fixture(scope="module", params=RELEASES.values(), ids=RELEASES)
def release(request, tmp_path_factory):
    """The environment in which Python finds the release instead of the checkout."""
    folder = tmp_path_factory.mktemp("release")
    archive = folder / "source.tar"
    subprocess.run(
        ["git", "archive", "--prefix=a/", "-o", archive, request.param], cwd=ROOT, check=True
    )
    install = ["-m", "pip", "install", "-q", "--no-deps", "--target", folder / "site"]
    subprocess.run([sys.executable, *install, archive, *OLD_DEPENDENCIES], check=True)
    environment = os.environ | {"PYTHONPATH": str(folder / "site")}
    where = python(["-c", "import lovelock; print(lovelock.__file__)"], environment)
    assert where.decode().startswith(str(folder))
    return environment


def python(words, environment=None):
    # -P keeps the working directory, which is the checkout, off the path.
    result = subprocess.run(
        [sys.executable, "-P", *words], cwd=ROOT, env=environment, capture_output=True
    )
    assert (result.returncode, result.stderr) == (0, b"")
    return result.stdout


@pytest.mark.parametrize("line", COMMANDS + COMMENTED + SINCE_1_1)
def test_output_is_the_same_byte_for_byte(line, release, request):
    is_first = request.node.callspec.params["release"] == RELEASES["1.0.0"]
    if is_first and line in SINCE_1_1:
        pytest.skip("release 1.0.0 has no such command")
    words = ["-m", "lovelock", *shlex.split(line)]
    lines = python(words).splitlines(keepends=True)
    if is_first and line in COMMENTED:
        lines = [each for each in lines if not each.startswith(b"#")]
    assert b"".join(lines) == python(words, release)


def test_a_row_of_check_keeps_all_that_it_had(release, request):
    """A suspect row has gained its correction at the end, and JSON has gained a key."""
    if request.node.callspec.params["release"] == RELEASES["1.0.0"]:
        pytest.skip("release 1.0.0 has no such command")

    def pairs_of_rows(format):
        words = ["-m", "lovelock", "check", "tests/samples/manuscript.tex", "--format", format]
        return zip(python(words, release).splitlines(), python(words).splitlines(), strict=True)

    for old, new in pairs_of_rows("text"):
        assert new.partition(b"; suspect: ")[0] == old
    for old, new in pairs_of_rows("jsonl"):
        row = json.loads(new)
        if row.pop("suspect"):
            row["detail"] = row["detail"].partition("; suspect: ")[0]
        assert row == json.loads(old)


def test_a_picture_is_the_same(release, tmp_path):
    for name, environment in (("old.svg", release), ("new.svg", None)):
        python(["-m", "lovelock", "draw", "3", "-o", tmp_path / name], environment)
    assert (tmp_path / "old.svg").read_bytes() == (tmp_path / "new.svg").read_bytes()


def test_a_run_of_the_release_is_finished_by_the_checkout(release, tmp_path):
    for shard, environment in (("0/2", release), ("0/2", None), ("1/2", None)):
        python(["-m", "lovelock", "density", "9", "--shard", shard, "-o", tmp_path], environment)
    assert '"terms": 122585' in (tmp_path / "complete.json").read_text()
