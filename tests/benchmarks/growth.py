"""How reading and simplifying grow with the number of terms."""

import random

import sympy

import lovelock
from tests import oracles
from tests.benchmarks.harness import duration, fresh, median, row
from tests.benchmarks.ours import timed
from tests.benchmarks.reach import with_memory


def formula(terms, format):
    """Distinct random terms of degree 8, every tenth with a coupling."""
    source, couplings = random.Random(1), [*[1] * 9, sympy.Symbol("alpha")]
    polynomial = lovelock.Polynomial(
        (couplings[n % 10] * (n + 1), lovelock.Monomial(oracles.connected_factors(source, 8)))
        for n in range(terms * 3 // 2)
    )
    return lovelock.export(lovelock.Polynomial(list(polynomial)[:terms]), format)


def read(text):
    lovelock.parse("alpha R")  # imports are no part of the growth
    return timed(lambda: len(lovelock.parse(text)))


def simplify(text, using):
    polynomial = lovelock.parse(text)
    return timed(lambda: len(lovelock.simplify(polynomial, using)))


def main():
    row("work", "1,000 terms", "10,000 terms", "ratio", "peak memory")
    row(*["---"] * 5)
    for name, format, function, *more in (
        ("read JSON", "json", read),
        ("simplify, symmetries", "json", simplify, "symmetries"),
        ("simplify, bianchi", "json", simplify, "bianchi"),
    ):
        texts = [fresh(formula, terms, format) for terms in (1000, 10_000)]
        small, large = (median(with_memory, function, text, *more, runs=3) for text in texts)
        ratio, memory = f"{large[0] / small[0]:.1f}", f"{small[2]} and {large[2]} MB"
        row(name, duration(small[0]), duration(large[0]), ratio, memory)


if __name__ == "__main__":
    main()
