"""Regge and Wheeler's equation for the axial modes of Schwarzschild's black hole, for any ℓ."""

import sympy

from lovelock import Metric

# This form of the two amplitudes solves the equation of the component θφ.
metric = Metric.from_line_element(r"""
    ds^2 = -f dt^2 + \frac{dr^2}{f} + r^2 d\Omega^2
         + 2 \epsilon \sin\theta\, P'(\theta) (h_0\, dt + h_1\, dr)\, d\phi, \\
    f = 1 - \frac{2M}{r}, \quad h_0 = f \cdot (\psi(t, r) + r \psi_{,r}), \quad
    h_1 = \frac{r \psi_{,t}}{f}, \\
    P''(\theta) = -\cot\theta\, P'(\theta) - \ell (\ell + 1) P(\theta)
""").truncated("epsilon", 1)
ricci = metric.ricci()
print("the component theta phi:", ricci[2, 3])

t, r, M = sympy.symbols("t r M")
f, mode = 1 - 2 * M / r, sympy.Function("psi")(t, r).diff(t)
equation = ricci[1, 3] / ricci[1, 3].diff(mode.diff(t, 2))
wave = mode.diff(t, 2) - f * (f * mode.diff(r)).diff(r)
potential = sympy.cancel(sympy.together(equation - wave) / (f * mode))
print("V/f =", sympy.collect(sympy.expand(potential), r, sympy.factor))
