"""Workers, shards, threads, and runs that are stopped on the way."""

import contextlib
import copy
import json
import os
import pickle
import pty
import resource
import signal
import subprocess
import sys
import termios
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import lovelock
from lovelock import RunError, density, iter_batches
from lovelock.cli.main import run
from tests import oracles, reference

COMMAND = [sys.executable, "-m", "lovelock"]
needs_proc = pytest.mark.skipif(not os.path.exists("/proc/self/task"), reason="reads /proc")


def rows(batches):
    return np.vstack([np.column_stack([b.permutations, b.coefficients]) for b in batches])


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return result


def running_in(group):
    """The live processes of a process group."""
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, _, process_group = path.read_text().rpartition(")")[2].split()[:3]
            if int(process_group) == group and state != "Z":
                found.append(int(path.parent.name))
    return found


@contextlib.contextmanager
def started(*words, **options):
    options.setdefault("stderr", subprocess.PIPE)
    command = [*COMMAND, *map(str, words)]
    with subprocess.Popen(command, start_new_session=True, text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def contents(directory):
    return {path.name: path.read_bytes() for path in directory.iterdir() if path.is_file()}


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_any_executor_gives_the_same_result(kind):
    with kind(2) as executor:
        assert np.array_equal(rows(iter_batches(9, executor=executor)), rows(iter_batches(9)))
        assert density(4, executor=executor) == density(4)
        assert list(lovelock.digraphs(4, executor=executor)) == list(lovelock.digraphs(4))


@pytest.mark.parametrize(("order", "shards"), [(6, 4), (9, 2), (9, 7), (10, 5)])
def test_shards_are_disjoint_complete_and_balanced(order, shards):
    parts = [rows(iter_batches(order, shard=(i, shards))) for i in range(shards)]
    whole = np.vstack(parts)
    distinct = set(map(bytes, whole[:, :-1].astype(np.uint8)))
    assert len(whole) == len(distinct) == reference.DIGRAPHS[order]
    assert np.abs(whole[:, -1]).sum() == oracles.checksum(order)
    assert max(map(len, parts)) < 1.1 * min(map(len, parts))


@pytest.mark.slow
def test_order_11():
    with ProcessPoolExecutor(2) as executor:
        assert sum(map(len, iter_batches(11, executor=executor))) == reference.DIGRAPHS[11]


def test_a_result_that_goes_missing_is_an_error():
    class Forgetful(ThreadPoolExecutor):
        def submit(self, function, piece):
            future = Future()
            future.set_result(function(piece._replace(rests=piece.rests.select(slice(1)))))
            return future

    with pytest.raises(RunError, match="not 122,585"):
        list(iter_batches(9, executor=Forgetful()))


def test_a_dead_worker_is_an_error_in_the_library():
    executor = ProcessPoolExecutor(1, initializer=os._exit, initargs=(1,))
    with executor, pytest.raises(RunError, match="worker died"):
        list(iter_batches(9, executor=executor))


def test_jobs_do_not_change_the_output():
    for words in (
        ["density", "9", "--format", "json"],
        ["graphs", "9", "--no-multiarcs", "--no-loops"],
    ):
        one, two = (subprocess.check_output([*COMMAND, *words, "--jobs", j]) for j in "12")
        assert one == two
        if words[0] == "density":
            assert len(json.loads(one)["terms"]) == reference.DIGRAPHS[9]


@needs_proc
@pytest.mark.parametrize(
    ("target", "number", "status"),
    [
        ("group", signal.SIGINT, 130),
        ("parent", signal.SIGTERM, 143),
        ("parent", signal.SIGKILL, -9),
        ("worker", signal.SIGKILL, 1),
    ],
)
def test_a_stopped_run_leaves_no_worker_and_keeps_the_old_file(target, number, status, tmp_path):
    output = tmp_path / "L12.txt"
    output.write_text("precious")
    with started("density", 12, "--jobs", 2, "-o", output) as process:
        wait_until(lambda: any(path.stat().st_size > 10**6 for path in tmp_path.iterdir()))
        workers = [pid for pid in running_in(process.pid) if pid != process.pid]
        os.kill(
            {"group": -process.pid, "parent": process.pid, "worker": workers[0]}[target], number
        )
        errors = process.communicate(timeout=60)[1]
        assert process.returncode == status and "Traceback" not in errors
        assert ("worker died" in errors) == (target == "worker")
        wait_until(lambda: not running_in(process.pid))
    assert output.read_text() == "precious"
    assert status == -9 or os.listdir(tmp_path) == ["L12.txt"]


@pytest.fixture(scope="module")
def clean_run(tmp_path_factory):
    directory = tmp_path_factory.mktemp("clean")
    assert run(["density", "9", "-o", str(directory)]) == 0
    files = contents(directory)
    totals = {"terms": reference.DIGRAPHS[9], "checksum": oracles.checksum(9)}
    assert json.loads(files["complete.json"]) == totals
    assert (
        sum(data.count(b"\n") for name, data in files.items() if "part" in name) == totals["terms"]
    )
    return files


def test_a_killed_run_resumes(clean_run, tmp_path):
    with started("density", 9, "--jobs", 2, "-o", tmp_path) as process:
        wait_until(lambda: len(list(tmp_path.glob(".receipts/part*"))) > 3)
        os.killpg(process.pid, signal.SIGKILL)
    damaged, lost, kept = (
        tmp_path / f"{p.stem}.txt" for p in sorted(tmp_path.glob(".receipts/part*"))[:3]
    )
    damaged.write_text("R")
    lost.unlink()
    before = kept.stat().st_ino
    assert run(["density", "9", "-o", str(tmp_path)]) == 0
    assert contents(tmp_path) == clean_run and kept.stat().st_ino == before


def test_a_run_resumes_after_a_full_disk(clean_run, tmp_path):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))

    with started("density", 9, "--jobs", 2, "-o", tmp_path, preexec_fn=small_disk) as process:
        assert "cannot write" in process.communicate()[1] and process.returncode == 1
    assert "complete.json" not in contents(tmp_path)
    assert run(["density", "9", "-o", str(tmp_path)]) == 0
    assert contents(tmp_path) == clean_run


def test_shards_share_a_directory(tmp_path, capsys):
    words = ["density", "5", "--format", "jsonl", "--compress", "gz", "-o", f"{tmp_path}/run/"]
    for shard in range(3):
        assert not (tmp_path / "run/complete.json").exists()
        assert run([*words, "--shard", f"{shard}/3"]) == 0
    assert (tmp_path / "run/complete.json").exists()
    assert sum(map(lovelock.load, tmp_path.glob("run/part*.jsonl.gz"))) == density(5)
    assert run([*words, "--shard", "0/2"]) == 2
    assert "differs in shards" in capsys.readouterr().err
    assert run(["density", "5", "-o", str(tmp_path)]) == 2
    assert "holds other files" in capsys.readouterr().err


@pytest.mark.parametrize("format", ["text", "latex", "jsonl"])
def test_a_finished_run_reads_as_one_polynomial(format, tmp_path, capsys):
    words = ["density", "4", "--format", format, "--compress", "xz", "-o", str(tmp_path)]
    assert run([*words, "--shard", "0/2"]) == 0
    with pytest.raises(lovelock.LovelockError, match="not finished"):
        lovelock.load(tmp_path)
    assert run([*words, "--shard", "1/2"]) == 0
    assert lovelock.load(tmp_path) == density(4)
    assert run(["simplify", f"{tmp_path}/"]) == 0
    assert capsys.readouterr().out == lovelock.export(lovelock.simplify(density(4)))
    next(tmp_path.glob("part-*")).unlink()
    with pytest.raises(lovelock.ParseError, match="do not add up"):
        lovelock.load(tmp_path)


@pytest.mark.parametrize("text", ["", '{"version": 1, "plan": 1, "or', '{"version": 1}', "[]"])
def test_a_damaged_manifest_is_called_so(text, tmp_path, capsys):
    (tmp_path / "run.json").write_text(text)
    assert run(["density", "3", "-o", str(tmp_path)]) == run(["simplify", str(tmp_path)]) == 2
    assert capsys.readouterr().err.count("run.json is damaged") == 2


def test_no_draft_outlives_a_run(tmp_path):
    with started(
        "density", 11, "--jobs", 2, "--format", "jsonl", "--compress", "xz", "-o", tmp_path
    ) as process:
        wait_until(lambda: any(tmp_path.glob(".part*.xz.*.tmp")))
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait() == 130
    assert not list(tmp_path.rglob("*.tmp"))
    other = tmp_path / "other"
    (other / ".receipts").mkdir(parents=True)
    for name in (
        ".run.json",
        ".complete.json",
        ".receipts/.shard-0.json",
        ".part-0000-0000003.txt",
    ):
        (other / f"{name}.0123abcd.tmp").touch()
    assert run(["density", "3", "-o", str(other)]) == 0
    assert not list(other.rglob("*.tmp"))


def test_a_terminal_gets_a_progress_bar():
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    with started("density", 12, "-o", os.devnull, stderr=theirs):
        os.close(theirs)
        shown = b""
        while b"terms/s" not in shown:
            shown += os.read(ours, 1000)
    os.close(ours)
    assert b"/134M" in shown


def test_threads_get_the_same_answers():
    def work(seed):
        n = 3 + seed % 3
        polynomial = lovelock.parse(lovelock.export(lovelock.tensor(n - 1), "latex"))
        orders = [lovelock.Digraph(graph.arcs).automorphism_order for graph in lovelock.digraphs(n)]
        return str(lovelock.to_weyl(polynomial)), orders, lovelock.count(n + 5)

    previous = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as executor:
            assert list(executor.map(work, range(6))) == [work(seed) for seed in range(3)] * 2
    finally:
        sys.setswitchinterval(previous)


def test_objects_pickle_and_copy():
    graph = density(3)[5].digraph
    for each in (
        lovelock.parse(r"\alpha C_{abcd}") * density(2),
        density(4),
        density(3)[2],
        density(3)[2].monomial,
        graph,
        lovelock.tensor(2)[3].digraph,
        lovelock.BogdanosGraph.from_digraph(graph),
        next(lovelock.digraphs(3, degree=3)),
    ):
        for other in (pickle.loads(pickle.dumps(each)), copy.deepcopy(each)):
            assert other == each and hash(other) == hash(each) and repr(other) == repr(each)


@pytest.mark.parametrize(
    "words",
    [
        ("basis", "--weight", 12),
        ("vary", r"R^{abcd} \Box^4 R_{abcd}"),
        ("simplify", r"\Box^6 R_{abcd}"),
    ],
)
def test_a_long_normal_form_shows_progress_and_stops_on_ctrl_c(words):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    with started(*words, stdout=terminal, stderr=terminal) as process:
        shown = b""
        while b"products" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=30) == 130
    os.close(screen)
    os.close(terminal)
