"""Generalized deltas and boundary terms, from a cold start. Exits with 1 if a target is missed."""

import sys
from itertools import pairwise

from lovelock import Field, Riemann, nabla
from tests.benchmarks.harness import duration, median, row
from tests.benchmarks.variation import timed

K, phi = Field("K", 2, "symmetric"), Field("phi")
GALILEON = {nabla("a", nabla("-b", phi)): 5, nabla("a", phi) * nabla("-b", phi): 1, Riemann: 4}


def typed(curvatures, matrices):
    upper, lower = ([f"{x}_{{{n}}}" for n in range(2 * curvatures + matrices)] for x in "ab")
    ends = [*range(0, 2 * curvatures, 2), *range(2 * curvatures, len(upper) + 1)]
    scripts = [(0, len(upper), upper, lower)]
    scripts += [(start, stop, lower, upper) for start, stop in pairwise(ends)]
    names = [r"\delta", *"R" * curvatures, *"K" * matrices]
    return " ".join(
        f"{name}^{{{' '.join(up[start:stop])}}}_{{{' '.join(down[start:stop])}}}"
        for name, (start, stop, up, down) in zip(names, scripts, strict=True)
    )


def work(name, argument, options):
    return timed(name, argument, **options)


def main():
    row("work", "terms", "time")
    row(*["---"] * 3)
    missed = False
    for what, job, target in (
        ("14 pairs: 5 R, 4 K", ("generalized_delta", {Riemann: 5, K: 4}, {}), 10),
        ("the same, read from LaTeX", ("parse", typed(5, 4), {"fields": [K]}), 10),
        ("14 pairs: 4 R, 5 ∇∇φ, ∇φ∇φ", ("generalized_delta", GALILEON, {}), 10),
        ("`boundary(7)`", ("boundary", 7, {}), 60),
        ("`boundary(7, junction=True)`", ("boundary", 7, {"junction": True}), 60),
    ):
        seconds, size = median(work, *job, runs=3)
        row(what, f"{size:,}", duration(seconds))
        missed |= seconds > target
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
