"""Time a function in a process of its own, so that nothing is cached between runs."""

import atexit
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from multiprocessing import get_context

FIRST_RELEASE = "bcdec6e"
SECOND_RELEASE = "ae4606a"
#: The releases read with these, which the checkout does without.
OLD_DEPENDENCIES = ["lark>=1.2", "pylatexenc>=2.10,<3"]


def fresh(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        return executor.submit(function, *arguments).result()


def median(function, *arguments, runs=5):
    """The (seconds, size) of the middle run."""
    return sorted(fresh(function, *arguments) for _ in range(runs))[runs // 2]


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def duration(seconds):
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{seconds * scale:.3g} {unit}"


@cache
def source_of(commit):
    """A folder with the package as it was at a commit, compiled."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    archive = f"{folder}/source.tar"
    subprocess.run(["git", "archive", "--prefix=a/", "-o", archive, commit], check=True)
    install = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", folder]
    subprocess.run([*install, archive, *OLD_DEPENDENCIES], check=True)
    return folder


def script_seconds(prepare, work, commit=None, runs=3):
    """The median time of some lines of Python, in the checkout or at a commit."""
    code = f"import time\n{prepare}\nstart = time.perf_counter()\n{work}\n"
    command = [sys.executable, "-c", code + "print(time.perf_counter() - start)"]
    folder = commit and source_of(commit)
    times = [float(subprocess.check_output(command, cwd=folder)) for _ in range(runs)]
    return sorted(times)[runs // 2]
