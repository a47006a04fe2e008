"""The package beside its peers, in one run. Exits with 1 if a target is missed."""

import random
import sys

from tests import oracles
from tests.benchmarks import ours, peers
from tests.benchmarks.harness import duration, median, row


def each(result):
    return result[0] / result[1]


def comparisons():
    """(work, our seconds, peer, its seconds, the ratio aimed at)"""
    insertion = "node insertion, per term at order 7", each(median(peers.node_insertion, 7))
    yield (
        "order 10 in batches, two cores, per term",
        each(median(ours.batches, 10)),
        *insertion,
        200,
    )
    yield "order 10 as `Term`s, one core, per term", each(median(ours.terms, 10)), *insertion, 200
    line = "lovelock density 9 --format jsonl --jobs 2"
    yield f"`{line}`, per term", each(median(ours.command, "-m", *line.split())), *insertion, 50

    rivals = {
        "Cadabra2": median(peers.cadabra_density, 4, runs=3),
        "SymPy": median(peers.sympy_density, 4, runs=1),
        "FORM": median(peers.form_density, 4, runs=1),
    }
    print("L_4 by the peers, as (seconds, terms):", rivals, file=sys.stderr)
    seconds, name = min((seconds, name) for name, (seconds, size) in rivals.items() if size == 25)
    yield "`density(4)`", median(ours.density, 4)[0], name, seconds, 1000

    mine, theirs = median(ours.connected, 7), median(peers.feyngraph_connected, 7, runs=3)
    assert mine[1] == theirs[1]
    yield "connected digraphs of order 7", mine[0], "feyngraph", theirs[0], 50

    for degree in (10, 20):
        source = random.Random(degree)
        monomials = [oracles.connected_factors(source, degree) for _ in range(100)]
        mine = median(ours.canonical_forms, monomials)
        rivals = {
            "SymPy": median(peers.sympy_canonical, monomials, runs=1),
            "Cadabra2": median(peers.cadabra_canonical, monomials, runs=1),
        }
        assert {size for _, size in rivals.values()} == {mine[1]}
        name = min(rivals, key=rivals.get)
        yield f"canonical form, degree {degree}", each(mine), name, each(rivals[name]), 20

    meld = median(peers.cadabra_density, 4, True, runs=3)[0]
    yield (
        "cyclic normal form of L_4",
        median(ours.cyclic_normal_form, 4)[0],
        "Cadabra2's `meld`",
        meld,
        50,
    )

    yield ours.start_up()


def main():
    row("work", "lovelock", "peer", "its time", "ratio", "target")
    row(*["---"] * 6)
    missed = False
    for work, mine, peer, theirs, target in comparisons():
        ratio = theirs / mine
        missed |= ratio < target
        shown = f"{ratio:,.0f}" if ratio > 10 else f"{ratio:.1f}"
        row(work, duration(mine), peer, duration(theirs), f"{shown}×", f"{target:,}×")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
