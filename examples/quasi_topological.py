"""Find the quasi-topological densities of five dimensions, by linear algebra.

Their static black holes may have a constant lapse N, and the equation of f is then of first order.
"""

import sympy

from lovelock import Metric, basis

metric = Metric.named("static-lapse", 5)
r, k = sympy.symbols("r k")
N, f = sympy.Function("N")(r), sympy.Function("f")(r)
jet = [sympy.Symbol("f" + "'" * n) for n in range(5)]


def with_constant_lapse(equation):
    """A polynomial in f, its derivatives, k and 1/r."""
    lapse = {N.diff(r, n): int(n == 0) for n in range(5)}
    return sympy.expand(equation.xreplace(lapse | {f.diff(r, n): jet[n] for n in range(5)}))


for order in (3, 4):
    monomials = basis(order, dim=5)
    couplings = sympy.symbols(f"c1:{len(monomials) + 1}")
    equations = [metric.euler_lagrange(monomial) for monomial in monomials]
    by_f, by_lapse = (
        sum(c * with_constant_lapse(each[u]) for c, each in zip(couplings, equations, strict=True))
        for u in (f, N)
    )

    # With ψ = (k - f)/r², Lovelock's densities give d/dr (r⁴ ψ^n). Ask the same of this one.
    wanted = with_constant_lapse((r**4 * ((k - f) / r**2) ** order).diff(r))
    conditions = [
        coefficient
        for rest in (by_f, by_lapse - wanted)
        for coefficient in sympy.Poly(rest, *jet, k, r, 1 / r).coeffs()
    ]
    (solution,) = sympy.linsolve(conditions, couplings)
    free = solution.free_symbols
    print(
        f"order {order}: {len(monomials)} densities, of which {len(free)} combinations add nothing"
    )

    values = solution.subs(dict.fromkeys(free, 0))
    density = sum(value * monomial for value, monomial in zip(values, monomials, strict=True))
    print(density)
    print("its equation:", sympy.factor(with_constant_lapse(metric.euler_lagrange(density)[N])))
