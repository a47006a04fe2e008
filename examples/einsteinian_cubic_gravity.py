"""The one equation of the static black holes of Einsteinian cubic gravity.

P. Bueno and P. A. Cano, "Four-dimensional black holes in Einsteinian cubic gravity".
"""

from itertools import pairwise

import sympy

from lovelock import Metric

action = r"""
R - 2 \Lambda - \lambda \, (
    12 R_a{}^c{}_b{}^d R_c{}^e{}_d{}^f R_e{}^a{}_f{}^b + R_{ab}{}^{cd} R_{cd}{}^{ef} R_{ef}{}^{ab}
    - 12 R_{abcd} R^{ac} R^{bd} + 8 R_a^b R_b^c R_c^a )
"""
r = sympy.Symbol("r")
N, f = sympy.Function("N")(r), sympy.Function("f")(r)

equations = Metric.named("static-lapse").euler_lagrange(action)
by_f, by_lapse = (sympy.expand(equations[u].subs(N, 1).doit()) for u in (f, N))
print("a constant lapse solves the equation of f:", by_f == 0)

# The other equation is a total derivative. Integrate it, from the highest derivative down.
jet = sympy.symbols("f f' f'' f'''")
rest = by_lapse.xreplace({f.diff(r, n): jet[n] for n in range(4)}) / 2
mass = 0
for lower, higher in reversed(list(pairwise(jet))):
    part = sympy.integrate(rest.coeff(higher), lower)
    slope = part.diff(r) + sum(part.diff(u) * v for u, v in pairwise(jet))
    mass, rest = mass + part, sympy.expand(rest - slope)
mass += sympy.integrate(rest, r)

print("2GM =", sympy.collect(sympy.expand(mass), sympy.Symbol("lambda")))
