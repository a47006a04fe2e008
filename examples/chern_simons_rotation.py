"""A slowly rotating black hole of dynamical Chern-Simons gravity, with M = 1.

The scalar is of the order a α, and the change of the metric of the order a α².
"""

import sympy

from lovelock import Metric, parse, vary

action = parse(
    r"R - \frac12 (\nabla\vartheta)^2"
    r" + \frac{\alpha}{8} \vartheta\, \epsilon^{cdef} R_{abcd} R^{ba}{}_{ef}"
)
metric = Metric.from_line_element(r"""
    ds^2 = -f dt^2 + \frac{dr^2}{f} + r^2 d\Omega^2
         + 2 a \left(\alpha^2 w - \frac{2}{r}\right) \sin^2\theta\, dt\, d\phi, \\
    f = 1 - \frac{2}{r}, \quad w = \frac{w_4}{r^4} + \frac{w_5}{r^5} + \frac{w_6}{r^6}
""").with_fields(vartheta=r"a \alpha \cos\theta\, (u_2/r^2 + u_3/r^3 + u_4/r^4)")

# The scalar's equation is of the second order in all, and the metric's of the third.
by_scalar = metric.truncated(["a", "alpha"], 2).evaluate(vary(action, "vartheta"))
by_metric = metric.truncated(["a", "alpha"], 3).evaluate(vary(action))[0, 3]

r, a = sympy.symbols("r a")
unknowns = sympy.symbols("u_2:5 w_4:7")
conditions = []
for equation in (by_scalar, by_metric.diff(a).subs(a, 0)):
    conditions += sympy.Poly(sympy.numer(sympy.together(equation)), r).coeffs()
(solution,) = sympy.linsolve(conditions, unknowns)
for name, values in (("scalar", solution[:3]), ("metric", solution[3:])):
    print(f"{name}: {values[0]} times", *(value / values[0] for value in values))
