"""The time and the memory of typical tasks, each once from a cold start."""

from tests.benchmarks.core import measured
from tests.benchmarks.harness import duration, row
from tests.black_holes.test_solutions import CUBIC, EINSTEINIAN, QUARTIC

STRING = r"""[
    vary(parse(r"e^{-2\phi} (R + 4 (\nabla\phi)^2 - H^2/12)", fields="H:3:closed"), by)
    for by in (None, "phi", "H")
]"""
#: The determinant of 1 + R^a_b in four dimensions, by Newton's identities.
DETERMINANT = """(
    lambda a, b, c, d: 1 + a + (a**2 - b) / 2 + (a**3 - 3 * a * b + 2 * c) / 6
    + (a**4 - 6 * a**2 * b + 3 * b**2 + 8 * a * c - 6 * d) / 24
)(*map(parse, ["R", "R^a_b R^b_a", "R^a_b R^b_c R^c_a", "R^a_b R^b_c R^c_d R^d_a"]))"""
HORNDESKI = r"""
G_2(\phi, X) - G_3(\phi, X) \Box\phi + G_4(\phi, X) R
+ G_{4,X} ((\Box\phi)^2 - \nabla_a\nabla_b\phi \nabla^a\nabla^b\phi)
+ G_5(\phi, X) G^{ab} \nabla_a\nabla_b\phi - \frac16 G_{5,X} ((\Box\phi)^3
    - 3 \Box\phi \nabla_a\nabla_b\phi \nabla^a\nabla^b\phi
    + 2 \nabla_a\nabla^b\phi \nabla_b\nabla^c\phi \nabla_c\nabla^a\phi)
"""
AXIAL = r"""
-A(r) dt^2 + dr^2/B(r) + r^2 d\Omega^2
+ 2 \epsilon \sin\theta\, P'(\theta) (h_0(t, r) dt + h_1(t, r) dr) d\phi,
P''(\theta) = -\cot\theta\, P'(\theta) - \ell (\ell + 1) P(\theta)
"""
#: The words for a task, what is given before the clock starts, and the work.
TASKS = [
    ("`density(8)`, 15,129 terms", None, "density(8)"),
    ("`density(10)`, 1,135,299 terms", None, "len(density(10))"),
    ("`tensor(8)`", None, "len(tensor(8))"),
    ("`count(25)`", None, "count(25)"),
    ("`boundary(7)`", None, "boundary(7)"),
    ("`simplify(density(8))`", "density(8)", "simplify(given)"),
    ("`to_weyl(density(7))`", "density(7)", "to_weyl(given)"),
    ("`basis(7, dim=4)`", None, "basis(7, dim=4)"),
    ("`basis(weight=10, by_parts=True)`", None, "basis(weight=10, by_parts=True)"),
    ("`basis(weight=12)`, 6,721 scalars", None, "basis(weight=12)"),
    (
        "the 872 couplings of string theory with eight derivatives",
        STRING,
        "sum([basis(weight=8 - n, fields=['phi'] + ['H:3:closed'] * n, by_parts=True, on=given)"
        " for n in range(0, 9, 2)], ())",
    ),
    ("`vary(density(5))`", "density(5)", "vary(given)"),
    ("the field equations of Horndeski's action", f"parse({HORNDESKI!r})", "vary(given)"),
    ("those of Born-Infeld gravity", DETERMINANT, "vary(given ** sympy.Rational(1, 2))"),
    (
        "the action $f(R)$ at second order in $h$, by parts",
        None,
        "perturb('f(R)', 2, action=True, by_parts=True)",
    ),
    ("`rescale(density(6))`", "density(6)", "rescale(given)"),
    ("`compactify(density(6), 'n')`", "density(6)", "compactify(given, 'n')"),
    ("the ADM form of $L_6$", "density(6)", "foliate(given, action=True)"),
    (
        "$E_6$ of a static metric in $D$ dimensions",
        "Metric.named('static', 'D')",
        "given.tensor(6)",
    ),
    (
        "Horndeski's quadratic action for an axial mode",
        f"parse({HORNDESKI!r})",
        f"Metric.from_line_element({AXIAL!r}).with_fields(phi='u(r)').truncated('epsilon', 2)"
        ".reduced_lagrangian(given)",
    ),
    (
        "the black hole of Einsteinian cubic gravity",
        f"parse({EINSTEINIAN!r})",
        "black_hole(given, 4)",
    ),
    (
        "a cubic correction to Schwarzschild's, to third order",
        f"parse({f'R + eta {CUBIC}'!r})",
        "black_hole(given, 4, small='eta', order=3)",
    ),
    (
        "the quartic correction of type IIB, in general $D$",
        f"parse({f'R + gamma {QUARTIC}'!r})",
        "black_hole(given, 'D', small='gamma')",
    ),
    (
        "a quartic shift of Kerr's entropy",
        "parse('(R_{abcd} R^{abcd})^2')",
        "entropy_shift(given, 'kerr')",
    ),
]


def main():
    row("task", "time", "peak memory")
    row(*["---"] * 3)
    for name, given, work in TASKS:
        seconds, memory, _ = measured(given, work)
        row(name, duration(seconds), f"{memory} MB")


if __name__ == "__main__":
    main()
