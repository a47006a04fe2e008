"""Work with equations and with functions, each job once from a cold start."""

from tests.benchmarks.core import measured
from tests.benchmarks.harness import duration, row

STRING = r"""[
    vary(parse(r"e^{-2\phi} (R + 4 (\nabla\phi)^2 - H^2/12)", fields="H:3:closed"), by)
    for by in (None, "phi", "H")
]"""
KILLING = r"parse(r'\nabla_a V_b + \nabla_b V_a', fields='V:1')"
#: The determinant of 1 + R^a_b in four dimensions, by Newton's identities.
DETERMINANT = """(
    lambda a, b, c, d: 1 + a + (a**2 - b) / 2 + (a**3 - 3 * a * b + 2 * c) / 6
    + (a**4 - 6 * a**2 * b + 3 * b**2 + 8 * a * c - 6 * d) / 24
)(*map(parse, ["R", "R^a_b R^b_a", "R^a_b R^b_c R^c_a", "R^a_b R^b_c R^c_d R^d_a"]))"""
JOBS = [
    (
        "the 872 couplings of string theory with eight derivatives",
        STRING,
        "sum([basis(weight=8 - n, fields=['phi'] + ['H:3:closed'] * n, by_parts=True, on=given)"
        " for n in range(0, 9, 2)], ())",
    ),
    (
        r"$\Box^3 (V^a V_a)$ for a Killing vector",
        KILLING,
        r"simplify(r'\Box^3 (V^a V_a)', on=given)",
    ),
    (
        r"$V^a \nabla_a L_4$ for a Killing vector",
        KILLING,
        r"simplify(r'V^a \nabla_a Lovelock(4)', on=given)",
    ),
    (
        "the divergence of the equations of $f(L_2)$",
        "vary('f(L_2)')",
        "simplify(nabla('-a', given))",
    ),
    (
        "the action $f(R)$ at second order, by parts",
        "None",
        "perturb('f(R)', 2, action=True, by_parts=True)",
    ),
    ("the equations of Born-Infeld gravity", DETERMINANT, "vary(given ** sympy.Rational(1, 2))"),
]


def table(jobs):
    row("work", "time", "peak memory")
    row(*["---"] * 3)
    for name, given, work in jobs:
        seconds, memory, _ = measured(given, work)
        row(name, duration(seconds), f"{memory} MB")


if __name__ == "__main__":
    table(JOBS)
