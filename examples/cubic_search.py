"""Among all cubic densities, find those whose field equations are of second order."""

import sympy

from lovelock import basis, density, simplify, vary

monomials = basis(3)
couplings = sympy.symbols(f"c1:{len(monomials) + 1}")
lagrangian = sum(c * monomial for c, monomial in zip(couplings, monomials, strict=True))

# The curvature holds two derivatives of the metric, so it must not be differentiated again. A term
# with derivatives has two curvature tensors where the others have three.
conditions = [term.coefficient for term in vary(lagrangian) if term.monomial.degree < 3]
(solution,) = sympy.solve(conditions, couplings, dict=True)
free = [c for c in couplings if c not in solution]
print(f"{len(monomials)} cubic densities, {len(free)} with second-order equations")

found = lagrangian.subs(solution).subs(free[0], 1)
found = found / found.coeff("R^3")
print(found)
print("Lovelock's:", simplify(found - density(3)) == 0)
