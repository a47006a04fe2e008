"""Series and black holes, each job once from a cold start."""

from tests.benchmarks.equations import table
from tests.black_holes.test_solutions import CUBIC, EINSTEINIAN, QUARTIC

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
JOBS = [
    (
        "a cubic correction to third order, $D = 4$",
        f"parse({f'R + eta {CUBIC}'!r})",
        "black_hole(given, 4, small='eta', order=3)",
    ),
    (
        "the same to order 12",
        f"parse({f'R + eta {CUBIC}'!r})",
        "black_hole(given, 4, small='eta', order=12)",
    ),
    (
        "the quartic correction of type IIB to first order, general $D$",
        f"parse({f'R + gamma {QUARTIC}'!r})",
        "black_hole(given, 'D', small='gamma')",
    ),
    ("Einsteinian cubic gravity, exact", f"parse({EINSTEINIAN!r})", "black_hole(given, 4)"),
    (
        "the entropy shift of Kerr, quartic",
        "parse('(R_{abcd} R^{abcd})^2')",
        "entropy_shift(given, 'kerr')",
    ),
    (
        "Horndeski's quadratic action for an axial mode",
        f"parse({HORNDESKI!r})",
        f"Metric.from_line_element({AXIAL!r}).with_fields(phi='u(r)').truncated('epsilon', 2)"
        ".reduced_lagrangian(given)",
    ),
]

if __name__ == "__main__":
    table(JOBS)
