"""The reader beside that of release 1.1.0, in one run. Exits with 1 if the target is missed."""

import sys
import tempfile
from pathlib import Path

from tests.benchmarks.growth import formula
from tests.benchmarks.harness import SECOND_RELEASE, duration, row, script_seconds

#: For each format, the ratio to reach and the number of runs.
TARGETS = {"latex": (3, 7), "text": (None, 1), "xact": (None, 1), "cadabra": (None, 1)}
DISPLAY = r"Some words. \[ Q_{%d} = \nabla^a R \nabla_a R + \frac{%d}{2} R_{ab} R^{ab} \]" + "\n"
#: Texts of a given size that the reader must take one token at a time.
GROWING = {
    "terms with fields": lambda size: " + ".join(
        rf"{n}\, \phi \nabla_a R \nabla^a \phi" for n in range(size)
    ),
    "displays of a document": lambda size: (
        r"\begin{document}" + "".join(DISPLAY % (n, n) for n in range(size))
    ),
}


def seconds(text, commit=None):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        path.write_text(text)
        prepare = "import lovelock; lovelock.parse('alpha R')"
        equation = "'#1'" if text.startswith(r"\begin{document}") else None
        return script_seconds(prepare, f"lovelock.load('{path}', equation={equation})", commit, 1)


def main():
    row("10,000 terms", "today", "release 1.1.0", "ratio", "target")
    row(*["---"] * 5)
    is_missed = False
    for format, (target, rounds) in TARGETS.items():
        text = formula(10_000, format)
        # The two take turns, so that a slow spell of the machine falls on both.
        pairs = [(seconds(text), seconds(text, SECOND_RELEASE)) for _ in range(rounds)]
        ours, theirs = (sorted(times)[rounds // 2] for times in zip(*pairs, strict=True))
        row(format, duration(ours), duration(theirs), f"{theirs / ours:.1f}", target or "")
        is_missed |= theirs / ours < (target or 0)
    print()
    row("size", "2,000", "20,000", "ratio")
    row(*["---"] * 4)
    for name, text in GROWING.items():
        small, large = seconds(text(2_000)), seconds(text(20_000))
        row(name, duration(small), duration(large), f"{large / small:.1f}")
    return int(is_missed)


if __name__ == "__main__":
    sys.exit(main())
