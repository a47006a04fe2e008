"""The cubic quasi-topological density has an algebraic equation for f, in every dimension.

The density is that of R. C. Myers and B. Robinson, "Black Holes in Quasi-topological Gravity",
arXiv:1003.5357 (2010).
"""

import sympy

from lovelock import Metric

density = r"""
    R_a{}^c{}_b{}^d R_c{}^e{}_d{}^f R_e{}^a{}_f{}^b + \frac{1}{(2D - 3)(D - 4)} \Big(
        \frac{3 (3D - 8)}{8} R_{abcd} R^{abcd} R - 3 (D - 2) R_{abcd} R^{abc}{}_e R^{de}
        + 3 D R_{abcd} R^{ac} R^{bd} + 6 (D - 2) R_a^b R_b^c R_c^a
        - \frac{3 (3D - 4)}{2} R_a^b R_b^a R + \frac{3D}{8} R^3 \Big)
"""
D, r, k = sympy.symbols("D r k")
N, f = sympy.Function("N")(r), sympy.Function("f")(r)

equations = Metric.named("static-lapse", D).euler_lagrange(density)
by_f, by_lapse = (equations[each].subs(N, 1).doit() for each in (f, N))
print("a constant lapse solves the equation of f:", by_f == 0)

psi = (k - f) / r**2
ratio = sympy.powsimp(sympy.factor(by_lapse / (r ** (D - 1) * psi**3).diff(r)))
print("the other is d/dr (r^(D - 1) psi^3) times", ratio)
