"""The static black holes of Einsteinian cubic gravity have one equation, and exact thermodynamics.

P. Bueno and P. A. Cano, "Four-dimensional black holes in Einsteinian cubic gravity",
arXiv:1610.08019 (2016).
"""

from lovelock import black_hole

action = r"""
R - 2 \Lambda - \lambda \, (
    12 R_a{}^c{}_b{}^d R_c{}^e{}_d{}^f R_e{}^a{}_f{}^b + R_{ab}{}^{cd} R_{cd}{}^{ef} R_{ef}{}^{ab}
    - 12 R_{abcd} R^{ac} R^{bd} + 8 R_a^b R_b^c R_c^a )
"""
print(black_hole(action, 4, k="k"))
