"""Field equations and expansions, from a cold start. Exits with 1 if a target is missed."""

import json
import sys
from time import perf_counter

import sympy

import lovelock
from tests.benchmarks import peers
from tests.benchmarks.harness import duration, median, row


def timed(name, *arguments, **options):
    start = perf_counter()
    size = len(getattr(lovelock, name)(*arguments, **options))
    return perf_counter() - start, size


def vertex(order):
    return timed("perturb", lovelock.density(2), order, action=True, curvature=0)


def coupled(monomials):
    return sum(sympy.Symbol(f"c{n}") * each for n, each in enumerate(monomials))


def in_riemann_tensors(polynomial):
    for term in json.loads(lovelock.export(polynomial, "json"))["terms"]:
        tensors = []
        for n, (_, own) in enumerate(term["factors"]):
            a, b, *rest = [f"x{ord(index[-1])}" for index in own] or [f"x{n + 10}"] * 2
            tensors.append([a, b, *rest] if rest else [f"x{n}", a, f"x{n}", b])
        yield term["coefficient"], tensors


def main():
    density, basis = lovelock.density, lovelock.basis
    mine = median(timed, "vary", str(density(4)))
    theirs = median(peers.cadabra_variation, list(in_riemann_tensors(density(4))), runs=3)
    row("work", "terms", "time", "target")
    row(*["---"] * 4)
    row("`vary` of $L_4$, from its text", mine[1], duration(mine[0]), "5 times Cadabra2's speed")
    row("the same in Cadabra2, unreduced", theirs[1], duration(theirs[0]), "")
    missed = theirs[0] < 5 * mine[0]
    for what, job, target in (
        ("the 26 quartic scalars, with couplings", (timed, "vary", coupled(basis(4))), 10),
        (
            "the 43 actions of weight 8, with couplings",
            (timed, "vary", coupled(basis(weight=8, by_parts=True))),
            60,
        ),
        ("the Gauss-Bonnet action at fourth order, flat", (vertex, 4), 60),
    ):
        seconds, size = median(*job, runs=3)
        row(what, f"{size:,}", duration(seconds), f"{target} s")
        missed |= seconds > target
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
