"""Quadratic gravity: its field equations, its modes, and the Bach tensor."""

from lovelock import metric, parse, simplify, vacuum, vary

lagrangian = parse(r"R + \alpha R^2 + \beta R_{ab} R^{ab}")
print(vary(lagrangian))

modes = vacuum(lagrangian, dim=4)
print("squared mass of the scalar:", modes.scalar_mass_squared)
print("and of the graviton in flat space:", modes.graviton_mass_squared.subs(modes.curvature, 0))

conformal = vary(r"C_{abcd} C^{abcd}", dim=4)
bach = parse(r"\nabla^c \nabla^d C^a{}_{cbd} + \frac{1}{2} R^{cd} C^a{}_{cbd}")
print("4 times the Bach tensor:", simplify(conformal - 4 * bach, dim=4) == 0)
print("traceless:", simplify(conformal * metric("-a", "b"), dim=4) == 0)
