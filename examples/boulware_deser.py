"""The Boulware-Deser black hole of Einstein-Gauss-Bonnet gravity in five dimensions."""

import sympy

from lovelock import Theory, black_hole, draw

hole = black_hole("R + alpha Lovelock(2)", 5)
print(hole)

theory = Theory([0, 1, sympy.Symbol("alpha")])
print("equations left unsolved:", theory.field_equations(hole.metric))

draw(hole, "boulware_deser.png", values={"alpha": 0.1})
