"""f(R) gravity, for an unknown function and for Starobinsky's."""

from lovelock import parse, simplify, vacuum, vary, wald_density

equations = vary("f(R)")
print(equations)

textbook = parse(r"""
    f'(R) R^a_b - \frac{1}{2} f(R) \delta^a_b + \delta^a_b \Box f'(R) - \nabla^a \nabla_b f'(R)
""")
print("the textbook's:", simplify(equations - textbook) == 0)
print("entropy density:", wald_density("f(R)"))
print("the scalaron's squared mass:", vacuum(r"R + \alpha R^2", dim=4).scalar_mass_squared)
