"""The main jobs against the first release and the machine. Exits with 1 if a target is missed."""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import ours
from tests.benchmarks.growth import formula
from tests.benchmarks.harness import FIRST_RELEASE, duration, row, script_seconds

PREPARE = """
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from lovelock import density, iter_batches, p_tensor, parse, simplify, tensor
parse("alpha R")
"""
BATCHES = "sum(map(len, iter_batches(11, executor={})))"


def against_the_release(work, prepare=PREPARE):
    return (
        script_seconds(prepare, work),
        FIRST_RELEASE,
        script_seconds(prepare, work, FIRST_RELEASE, 1),
    )


def on_disk(command, target):
    """Like the package, the copy waits until the disk has the file."""

    def seconds():
        target.unlink(missing_ok=True)
        subprocess.run(["sync"], check=True)
        return ours.timed(lambda: subprocess.run([*command, target], check=True))[0]

    return sorted(seconds() for _ in range(5))[2]


def comparisons(folder):
    """(work, our seconds, the other, its seconds, the least ratio)"""
    one = against_the_release(BATCHES.format(None))
    yield "order 11 in batches, one core", *one, 10
    for kind, target in (("Thread", 1.8), ("Process", 0)):
        two = script_seconds(PREPARE, BATCHES.format(f"{kind}PoolExecutor(2)"))
        yield f"the same in a `{kind}PoolExecutor(2)`", two, "one core", one[0], target
    file = folder / "L10.jsonl"
    written = on_disk([sys.executable, "-m", "lovelock", "density", "10", "-o"], file)
    copied = on_disk(["sh", "-c", 'cp "$0" "$1" && sync "$1"', file], folder / "copy")
    yield "`density 10 --format jsonl -o FILE`", written, "`cp` and `sync`", copied, 1 / 3
    for work, target in (("tensor(8)", 10), ("p_tensor(7)", 10), ("simplify(density(8))", 5)):
        yield f"`{work}`", *against_the_release(work), target
    (folder / "long.tex").write_text(formula(10_000, "latex"))
    prepare = f"{PREPARE}text = open({str(folder / 'long.tex')!r}).read()"
    yield "reading 10,000 terms of LaTeX", *against_the_release("parse(text)", prepare), 3
    yield ours.start_up()


def main():
    row("work", "time", "against", "its time", "ratio", "target")
    row(*["---"] * 6)
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        for work, mine, other, theirs, target in comparisons(Path(folder)):
            missed |= theirs / mine < target
            row(
                work,
                duration(mine),
                other,
                duration(theirs),
                f"{theirs / mine:.2f}",
                f"{target:.2f}",
            )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
