"""The speed of gravitational waves in Horndeski's theory, on a flat cosmological background."""

import sympy

from lovelock import Metric, vary

action = r"""
G_4(\phi, X) R + G_{4,X} ((\Box\phi)^2 - \nabla_a\nabla_b\phi \nabla^a\nabla^b\phi)
+ G_5(\phi, X) G^{ab} \nabla_a\nabla_b\phi - \frac16 G_{5,X} ((\Box\phi)^3
    - 3 \Box\phi \nabla_a\nabla_b\phi \nabla^a\nabla^b\phi
    + 2 \nabla_a\nabla^b\phi \nabla_b\nabla^c\phi \nabla_c\nabla^a\phi)
"""
metric = Metric.from_line_element(
    r"-dt^2 + a(t)^2 (dx^2 + dy^2 + dz^2 + 2 \epsilon h(t, z) dx dy), \quad \dot a = H(t) a"
)
equation = metric.with_fields(phi="phi(t)").truncated("epsilon", 1).evaluate(vary(action))[1, 2]

t, z = sympy.symbols("t z")
a, h, phi = sympy.Function("a")(t), sympy.Function("h")(t, z), sympy.Function("phi")(t)
speed = -(a**2) * equation.diff(h.diff(z, 2)) / equation.diff(h.diff(t, 2))

# Short names for the functions and their derivatives.
x, X = sympy.symbols("phi X")
names = {}
for name in ("G_4", "G_5"):
    for suffix, by in (("", ()), ("phi", (x,)), ("X", (X,))):
        function = sympy.Function(name)(x, X).diff((x, 0), *by)
        names[function] = sympy.Symbol(name + suffix)
speed = speed.subs({phi.diff(t, 2): sympy.Symbol("phiddot")})
speed = speed.subs({phi.diff(t): sympy.sqrt(2 * X)}).subs({phi: x}).doit().xreplace(names)
print("c^2 =", sympy.factor(speed))
