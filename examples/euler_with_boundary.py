"""The Euler number of a cap of a sphere, from the density inside and Myers's term on its rim.

A cap of angle pi/2 is a hemisphere, and a flat ball has only the rim.
"""

import sympy
from sympy import cos, factorial, pi, sin

from lovelock import Field, Metric, boundary, density, metric, replace

K, angle = Field("K", 2, "symmetric"), sympy.Symbol("x")


def value(polynomial, dim, curvature, extrinsic=0):
    """On a sphere of this curvature, with K_{ab} that multiple of its metric."""
    umbilic = replace(polynomial, K("-a", "-b"), extrinsic * metric("-a", "-b"))
    return Metric.named("sphere", dim).evaluate(umbilic).subs("L", curvature**-sympy.S.Half)


for n in (2, 3):
    area, unit = 2 * pi**n / factorial(n - 1), (4 * pi) ** n * factorial(n)
    rim = boundary(n)
    print(f"chi(ball) in D = {2 * n}:", area * value(rim, 2 * n - 1, sympy.S.One, 1) / unit)
    for name, end in (("hemisphere", pi / 2), ("cap of 60 degrees", pi / 3)):
        volume = area * sympy.integrate(sin(angle) ** (2 * n - 1), (angle, 0, end))
        bulk = volume * value(density(n), 2 * n, sympy.S.One) / unit
        edge = value(rim, 2 * n - 1, sin(end) ** -2, cos(end) / sin(end))
        edge *= area * sin(end) ** (2 * n - 1) / unit
        print(f"chi({name}) in D = {2 * n}: {bulk} + {edge} = {bulk + edge}")
