"""The calculus beside that of release 1.1.0, from a cold start. Exits with 1 if a target is missed.

Arguments choose the jobs whose names hold one of them. Both versions must print the same result.
"""

import json
import random
import subprocess
import sys

from tests import jets
from tests.benchmarks.harness import SECOND_RELEASE, duration, row, source_of

RATIO = 10
#: SymPy and FLINT are loaded beforehand, since neither version has a say in how long that takes.
SCRIPT = """
import hashlib, json, resource, time, flint, sympy
from lovelock import *
parse("alpha/(D - 2) R")
given = {given}
start = time.perf_counter()
result = {work}
seconds = time.perf_counter() - start
memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
parts = result if isinstance(result, tuple) else [result]
print(json.dumps([seconds, memory, hashlib.md5(str(list(map(str, parts))).encode()).hexdigest()]))
"""
HORNDESKI = (
    r"G_2(\phi, X) - G_3(\phi, X) \Box\phi + G_4(\phi, X) R"
    r" + G_{4,X}(\phi, X) ((\Box\phi)^2 - \nabla_a \nabla_b \phi \nabla^a \nabla^b \phi)"
    r" + G_5(\phi, X) G^{ab} \nabla_a \nabla_b \phi"
)


def coupled(monomials):
    """Python's text for the sum of some monomials, each with a coupling of its own."""
    return f"sum(sympy.Symbol(f'c{{n}}') * each for n, each in enumerate({monomials}))"


def random_term(weight, factors):
    """Python's text for a contraction of Riemann tensors and derivatives that is not zero."""
    import lovelock

    source = random.Random(100 * weight + factors)
    while True:
        product = jets.random_product(source, ["Riemann"] * factors, weight - 2 * factors)
        if lovelock.parse(text := jets.document([(1, product)])):
            return f"parse({text!r})"


def jobs():
    """The name of each job, its input and its work."""
    yield "`basis(weight=10)`", "None", "basis(weight=10)"
    yield "`vary(density(5))`", "density(5)", "vary(given)"
    yield "`vary` of the 90 quintic scalars", coupled("basis(5)"), "vary(given)"
    actions = coupled("basis(weight=8, by_parts=True)")
    yield "`vary` of the 43 actions of weight 8", actions, "vary(given)"
    actions = coupled("basis(weight=6, fields=['phi'], by_parts=True)")
    yield "`vary` of the scalar-tensor actions of weight 6", actions, "vary(given)"
    yield "`vary` of Horndeski's action", f"parse({HORNDESKI!r})", "vary(given)"
    for weight, factors in ((10, 2), (10, 1), (12, 2), (12, 1)):
        name = f"`simplify`, weight {weight}, {factors} factor" + "s" * (factors > 1)
        yield name, random_term(weight, factors), "simplify(given)"
    yield "`perturb` of Riemann's tensor to order 6", "parse('R_{abc}{}^d')", "perturb(given, 6)"
    yield "`to_weyl(density(6))`", "density(6)", "to_weyl(given)"
    yield "`simplify(density(8))`", "density(8)", "simplify(given)"
    yield "`density(8) + density(1)`", "density(8)", "given + density(1)"
    yield "`3 * density(8) - density(8)`", "density(8)", "3 * given - density(8)"
    yield (
        "`alpha * density(8) + density(7)`",
        "density(8)",
        "sympy.Symbol('alpha') * given + density(7)",
    )
    yield "`density(8) * density(1)`", "density(8)", "given * density(1)"


def measured(given, work, commit=None, runs=1):
    """The seconds, the peak memory in MB and a digest of the result, of the middle run."""
    command = [sys.executable, "-c", SCRIPT.format(given=given, work=work)]
    folder = commit and source_of(commit)
    results = [json.loads(subprocess.check_output(command, cwd=folder)) for _ in range(runs)]
    return sorted(results)[runs // 2]


def main():
    row("work", "time", "release 1.1.0", "ratio", "peak memory", "release 1.1.0")
    row(*["---"] * 6)
    is_missed = False
    for name, given, work in jobs():
        if sys.argv[1:] and not any(word in name for word in sys.argv[1:]):
            continue
        seconds, memory, digest = measured(given, work, runs=3)
        old_seconds, old_memory, old_digest = measured(given, work, SECOND_RELEASE)
        assert digest == old_digest, f"the result of {name} has changed"
        ratio = old_seconds / seconds
        times = duration(seconds), duration(old_seconds)
        row(name, *times, f"{ratio:.1f}×", f"{memory} MB", f"{old_memory} MB")
        is_missed |= ratio < RATIO or memory > old_memory
    return int(is_missed)


if __name__ == "__main__":
    sys.exit(main())
