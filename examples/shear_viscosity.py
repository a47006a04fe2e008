"""The ratio of shear viscosity to entropy density, for black branes of Gauss-Bonnet gravity.

The viscosity is the kinetic coefficient of the graviton h^x_y at the horizon.
"""

import sympy

from lovelock import Metric, black_hole

action = r"R + 12 + \frac{\lambda}{2} Lovelock(2)"
brane = black_hole(action, 5, k=0)

sheared = Metric.from_line_element(
    r"-f(r) dt^2 + dr^2/f(r) + r^2 (dx^2 + dy^2 + dz^2 + 2 \epsilon u(r) dx dy)"
).truncated("epsilon", 2)
r, coupling = sympy.symbols("r lambda")
f, u = sympy.Function("f")(r), sympy.Function("u")(r)
kinetic = sheared.euler_lagrange(action)[u].diff(u.diff(r, 2))

relative = sympy.cancel(kinetic / kinetic.subs(coupling, 0))
at_horizon = relative.subs(f.diff(r), 4 * sympy.pi * brane.temperature).subs(r, brane.radius)
print("eta/s =", sympy.expand(at_horizon) / (4 * sympy.pi * brane.entropy))
