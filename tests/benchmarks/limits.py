"""Commands just inside their limits, and just past them, each under a cap of 4 GB.

Exits with 1 if a command inside a limit fails, or if a refusal takes more than ten seconds. Any
arguments are words, of which a row must hold one.
"""

import resource
import shlex
import subprocess
import sys
from time import perf_counter

from tests.benchmarks.harness import duration, row

CAP_BYTES, PATIENCE_SECONDS, REFUSAL_SECONDS = 4 << 30, 150, 10
CUBIC = "R^{ab}_{cd} R^{cd}_{ef} R^{ef}_{ab}"
BOXES = r"R_{abcd} \Box^@ R^{abcd}"


def ring(factors):
    """The trace of a power of the Riemann tensor, as a matrix on pairs of indices."""
    pairs = [f"{{a{n} b{n}}}" for n in range(factors)]
    return " ".join(f"R^{pairs[n - 1]}_{pairs[n]}" for n in range(factors))


#: The words for a limit; a command with a gap; and what fills the gap inside and past the limit.
CASES = [
    ("`rescale`, $L_7$", "rescale 'Lovelock(@)'", 7, 8),
    ("`rescale`, a product of weight 14", "rescale '@'", ring(7), ring(8)),
    ("`rescale`, two factors of weight 10", r"rescale 'R_{abcd} \Box^@ R^{abcd}'", 3, 4),
    ("`compactify`, $L_7$", "compactify 'Lovelock(@)' --fibre n --curvature k", 7, 8),
    ("`compactify`, a product of weight 14", "compactify '@' --fibre n", ring(7), ring(8)),
    ("`foliate`, $L_7$ in ADM form", "foliate 'Lovelock(@)' --action", 7, 8),
    ("`foliate`, a product of weight 14", "foliate '@'", ring(7), ring(8)),
    ("`foliate`, two factors of weight 8", r"foliate 'R_{abcd} \Box^@ R^{abcd}'", 2, 3),
    ("`black-hole`, order 12", f"black-hole 'R + a {CUBIC}' --small a --order @", 12, 13),
    ("`black-hole`, 16 dimensions", f"black-hole 'R + a {CUBIC}' --small a --dim @", 16, 17),
    ("`black-hole`, weight 20", "black-hole 'R + a @' --small a --dim 5", ring(10), ring(11)),
    ("`black-hole`, two factors of weight 10", f"black-hole 'R + a {BOXES}' --small a", 3, 4),
    ("`black-hole`, $L_6$ in general $D$", "black-hole 'R + a Lovelock(@)' --dim D", 6, 7),
    ("`entropy-shift`, weight 20", "entropy-shift '@' --metric kerr", ring(10), ring(11)),
    ("`entropy-shift`, two factors of weight 10", f"entropy-shift '{BOXES}' --metric kerr", 3, 4),
    ("`evaluate`, order 12", "evaluate --density 2 --metric kerr --small a --order @", 12, 13),
]


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))


def outcome(command, filling):
    """The exit status of a command, or None if it does not finish, and its seconds."""
    words = [sys.executable, "-m", "lovelock", *shlex.split(command.replace("@", str(filling)))]
    start = perf_counter()
    try:
        done = subprocess.run(
            words, capture_output=True, preexec_fn=cap_memory, timeout=PATIENCE_SECONDS
        )
    except subprocess.TimeoutExpired:
        return None, PATIENCE_SECONDS
    print(done.stderr.decode()[:200], end="", file=sys.stderr)
    return done.returncode, perf_counter() - start


def main(words):
    row("command at its limit", "time", "refusal past it")
    row(*["---"] * 3)
    missed = False
    for name, command, inside, past in CASES:
        if words and not any(word in name for word in words):
            continue
        (status, seconds), (refusal, waited) = outcome(command, inside), outcome(command, past)
        row(
            name,
            duration(seconds) if status == 0 else "failed",
            duration(waited) if refusal == 2 else "none",
        )
        missed |= status != 0 or refusal != 2 or waited > REFUSAL_SECONDS
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
