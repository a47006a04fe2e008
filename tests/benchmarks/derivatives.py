"""The normal form with derivatives, from a cold start. Exits with 1 if a target is missed.

With the argument ``all``, the jobs that take minutes run too.
"""

import random
import resource
import sys
from time import perf_counter

import lovelock
from tests import jets
from tests.benchmarks.harness import duration, fresh, row


def measured(name, *arguments, **options):
    start = perf_counter()
    size = len(getattr(lovelock, name)(*arguments, **options))
    return perf_counter() - start, size, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def listed(options):
    return measured("basis", **options)


def random_terms(weight, factors, number):
    """Nonzero contractions of Riemann tensors, with the derivatives and indices dealt at random."""
    source, found = random.Random(100 * weight + factors), []
    while len(found) < number:
        product = jets.random_product(source, ["Riemann"] * factors, weight - 2 * factors)
        if term := lovelock.parse(jets.document([(1, product)])):
            found.append(term)
    return found


def main():
    missed = False
    row("simplify", "median", "slowest", "peak memory")
    row(*["---"] * 4)
    for weight, target in ((8, 1), (10, None), (12, 60)):
        for factors in reversed(range(1, weight // 2)):
            is_long = weight == 12 and factors <= 2
            if is_long and "all" not in sys.argv:
                continue
            terms = random_terms(weight, factors, 1 if is_long else 5)
            runs = sorted(fresh(measured, "simplify", term) for term in terms)
            what = f"weight {weight}, {factors} factor" + "s" * (factors > 1)
            memory = max(each[2] for each in runs)
            row(what, duration(runs[len(runs) // 2][0]), duration(runs[-1][0]), f"{memory} MB")
            missed |= target is not None and runs[-1][0] > target
    print()
    row("basis", "size", "time", "peak memory")
    row(*["---"] * 4)
    jobs = [({"weight": 10}, 60), ({"weight": 10, "by_parts": True}, None)]
    for options, target in jobs + [({"weight": 12}, 1800)] * ("all" in sys.argv):
        seconds, size, memory = fresh(listed, options)
        row(
            ", ".join(f"`{k}={v}`" for k, v in options.items()),
            f"{size:,}",
            duration(seconds),
            f"{memory} MB",
        )
        missed |= (target is not None and seconds > target) or memory > 4096
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
