"""Order 10 in every streamed format beside JSON Lines, and the build of the wheel beside that of
release 1.1.0. Exits with 1 if a target is missed."""

import subprocess
import sys
import tempfile
from pathlib import Path

from lovelock.formats.graph_lists import FORMATS
from lovelock.formats.suffixes import SUFFIXES
from tests.benchmarks.harness import SECOND_RELEASE, duration, row
from tests.benchmarks.ours import timed

COMMANDS = [
    *(f"density 10 --format {format}" for format in SUFFIXES),
    *(f"graphs 10 --format {format}" for format in FORMATS),
]
REFERENCE = "density 10 --format jsonl"


def seconds(*command):
    return timed(lambda: subprocess.run([sys.executable, "-m", *command], check=True))[0]


def written(words, folder):
    target = Path(folder, "output")
    target.unlink(missing_ok=True)
    return seconds("lovelock", *words.split(), "-o", target)


def built(commit, folder):
    archive = f"{folder}/{commit}.tar"
    subprocess.run(["git", "archive", "--prefix=a/", "-o", archive, commit], check=True)
    return seconds("pip", "wheel", "-q", "--no-deps", "-w", f"{folder}/{commit}", archive)


def main():
    with tempfile.TemporaryDirectory() as folder:
        # The formats take turns, so that a slow spell of the machine falls on all.
        rounds = [{words: written(words, folder) for words in COMMANDS} for _ in range(3)]
        times = {words: sorted(each[words] for each in rounds)[1] for words in COMMANDS}
        row("command", "time", "against JSON Lines")
        row(*["---"] * 3)
        for words, time in times.items():
            row(f"`{words}`", duration(time), f"{time / times[REFERENCE]:.1f}")
        ours, theirs = built("HEAD", folder), built(SECOND_RELEASE, folder)
    print(f"\nThe wheel: {duration(ours)}, against {duration(theirs)} for release 1.1.0.")
    return int(max(times.values()) > 2 * times[REFERENCE] or 2 * ours > theirs)


if __name__ == "__main__":
    sys.exit(main())
