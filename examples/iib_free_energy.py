"""The quartic correction of type IIB string theory raises the free energy of a black brane."""

import sympy

from lovelock import black_hole

action = r"""
R + 12 + \gamma (C^{hmnk} C_{pmnq} C_h{}^{rsp} C^q{}_{rsk}
    + \frac12 C^{hkmn} C_{pqmn} C_h{}^{rsp} C^q{}_{rsk})
"""
brane = black_hole(action, 5, k=0, small="gamma")
print(brane)

ratio = -brane.free_energy / (sympy.pi * brane.temperature) ** 4
gamma = sympy.Symbol("gamma")
print("-F/(pi T)^4 =", sympy.series(sympy.cancel(ratio), gamma, 0, 2))
