"""How reading and simplifying grow with the number of terms, and the time of the larger jobs."""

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


def static_equations(dim):
    theory = lovelock.Theory(sympy.symbols(f"alpha0:{(dim + 1) // 2}"))
    return theory.field_equations(lovelock.Metric.named("static", dim))


def degree_12():
    factors = oracles.connected_factors(random.Random(12), 12)
    return lovelock.simplify(lovelock.Polynomial([(1, lovelock.Monomial(factors))]))


JOBS = {
    "`count(25)`": lambda: lovelock.count(25),
    "`count(25, loops=False, multiarcs=False)`": lambda: lovelock.count(
        25, loops=False, multiarcs=False
    ),
    "`density(8)`": lambda: lovelock.density(8),
    "`density(10)`": lambda: lovelock.density(10),
    "`tensor(8)`": lambda: lovelock.tensor(8),
    "`p_tensor(8)`": lambda: lovelock.p_tensor(8),
    "`simplify(density(8))`": lambda: lovelock.simplify(lovelock.density(8)),
    "`simplify(density(9))`": lambda: lovelock.simplify(lovelock.density(9)),
    "`to_weyl(density(7))`": lambda: lovelock.to_weyl(lovelock.density(7)),
    "`to_sympy(density(8))`": lambda: lovelock.to_sympy(lovelock.density(8)),
    "`simplify` of a random connected monomial of degree 12": degree_12,
    "`basis(7, dim=4)`": lambda: lovelock.basis(7, dim=4),
    "`simplify(density(5), dim=9)`": lambda: lovelock.simplify(lovelock.density(5), dim=9),
    "cubic equations of a static black hole, D = 7": lambda: static_equations(7),
    "quartic equations of a static black hole, D = 9": lambda: static_equations(9),
    "Kerr's Gauss-Bonnet scalar": lambda: lovelock.Metric.named("kerr").density(2),
}


def job(name):
    return timed(lambda: JOBS[name]() is None)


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
    print()
    row("work", "time")
    row("---", "---")
    for name in JOBS:
        row(name, duration(fresh(job, name)[0]))


if __name__ == "__main__":
    main()
