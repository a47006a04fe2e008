"""Time and memory against order, with the plot for the docs. Every full run verifies itself."""

import resource
import sys
import tempfile
from pathlib import Path

import lovelock
from tests.benchmarks import ours, peers
from tests.benchmarks.harness import duration, fresh, row

CURVES = {
    "Cadabra2": (peers.cadabra_density, range(2, 5)),
    "SymPy": (peers.sympy_density, range(2, 5)),
    "feyngraph (connected only)": (peers.feyngraph_connected, range(4, 8)),
    "node insertion": (peers.node_insertion, range(3, 9)),
    "lovelock, density": (ours.density, range(2, 11)),
}


def with_memory(function, *arguments):
    """Seconds, size, and the peak megabytes of the largest process (on Linux)."""
    result = function(*arguments)
    kinds = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    return *result, max(resource.getrusage(kind).ru_maxrss for kind in kinds) // 1024


def to_directory(order):
    with tempfile.TemporaryDirectory() as directory:
        options = ["--format", "jsonl", "--compress", "gz", "--jobs", "2", "-o", directory]
        seconds, _ = ours.command("-m", "lovelock", "density", str(order), *options)
        assert Path(directory, "complete.json").exists()
        return seconds, sum(path.stat().st_size for path in Path(directory).glob("part*"))


def one_shard(order, shards):
    return ours.timed(lambda: sum(map(len, lovelock.iter_batches(order, shard=(1, shards)))))


def plot(curves, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.add_subplot(xlabel="order", ylabel="seconds", yscale="log", xticks=range(2, 14))
    for name, points in curves.items():
        axes.plot(
            list(points), list(points.values()), "o-" if "lovelock" in name else "s--", label=name
        )
    axes.grid(alpha=0.3)
    axes.legend(fontsize=8, loc="lower right")
    figure.savefig(path, dpi=130, metadata={"Software": None})


def main(picture):
    row("order", "terms", "batches", "peak memory", "JSON Lines", "peak memory", "on disk")
    row(*["---"] * 7)
    streamed = {}
    for order in range(9, 14):
        streamed[order], terms, memory = fresh(with_memory, ours.batches, order)
        written = ["", "", ""]
        if order < 12:
            seconds, size, peak = fresh(with_memory, to_directory, order)
            written = [duration(seconds), f"{peak} MB", f"{size / 1e6:.0f} MB"]
        row(order, f"{terms:,}", duration(streamed[order]), f"{memory} MB", *written)
    for order, shards in ((14, 200), (15, 3000)):
        seconds, terms, memory = fresh(with_memory, one_shard, order, shards)
        hours = seconds / terms * lovelock.count(order) / 3600
        print(f"order {order}, shard 1/{shards}: {terms:,} terms in {duration(seconds)},", end=" ")
        print(f"{memory} MB; an estimated {hours:.1f} core hours for all", flush=True)
    curves = {
        name: {order: fresh(function, order)[0] for order in orders}
        for name, (function, orders) in CURVES.items()
    }
    plot(curves | {"lovelock, batches on two cores": streamed}, picture)


if __name__ == "__main__":
    main(sys.argv[1])
