"""The package's side of each comparison. Each function returns (seconds, size of the result)."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from time import perf_counter

import lovelock
from lovelock.algebra.canonical import canonical
from tests.benchmarks.harness import median


def timed(work):
    start = perf_counter()
    size = work()
    return perf_counter() - start, size


def batches(order):
    def work():
        with ThreadPoolExecutor(2) as executor:
            return sum(map(len, lovelock.iter_batches(order, executor=executor)))

    return timed(work)


def terms(order):
    return timed(lambda: sum(term.coefficient != 0 for term in lovelock.iter_terms(order)))


def command(*words):
    run = [sys.executable, *words]
    return timed(
        lambda: subprocess.run(run, stdout=subprocess.PIPE, check=True).stdout.count(b"\n")
    )


def density(order):
    return timed(lambda: len([term.monomial for term in lovelock.density(order)]))


def connected(order):
    return timed(lambda: len(list(lovelock.digraphs(order, connected=True))))


def canonical_forms(monomials):
    given = [lovelock.Monomial(factors).factors for factors in monomials]
    return timed(lambda: sum(canonical(factors)[0] != 0 for factors in given))


def cyclic_normal_form(order):
    polynomial = lovelock.density(order)
    return timed(lambda: len(lovelock.simplify(polynomial)))


def start_up():
    """The row of a small command beside the import of SymPy, with its target."""
    mine = median(command, "-m", "lovelock", "density", "3")
    theirs = median(command, "-c", "import sympy")
    return "`lovelock density 3`", mine[0], '`python -c "import sympy"`', theirs[0], 1
