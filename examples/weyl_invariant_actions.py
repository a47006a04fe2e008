"""Count the actions that no conformal change alters, in four, six and eight dimensions.

They are taken modulo divergences, and Euler's density is one of them.
"""

import sympy

from lovelock import basis, rescale, simplify

for dim in (4, 6, 8):
    monomials = basis(weight=dim, by_parts=True)
    changes = []
    for monomial in monomials:
        # The first order in t is enough, since every conformal change is made of small ones.
        change = rescale(monomial, r"t \phi", action=True).subs("D", dim).coeff("t")
        changes.append(
            {term.monomial: term.coefficient for term in simplify(change, by_parts=True)}
        )
    products = {product for change in changes for product in change}
    matrix = sympy.Matrix([[change.get(each, 0) for each in products] for change in changes])
    invariant = len(monomials) - matrix.to_DM().rank()
    print(f"D = {dim}: {invariant} of {len(monomials)} actions")
