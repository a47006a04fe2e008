"""A scalar field coupled to each of the two topological densities of four dimensions."""

from lovelock import Field, Function, density, nabla, parse, simplify, vary

phi, f = Field("phi"), Function("f")
kinetic = parse(r"-\frac{1}{2} \nabla_a \phi \nabla^a \phi")
pontryagin = parse(r"\frac{1}{2} \epsilon^{cdef} R^{ab}{}_{ef} R_{bacd}")

for name, coupling in ("Gauss-Bonnet", f(phi) * density(2)), ("Chern-Simons", phi * pontryagin / 4):
    lagrangian = density(1) + kinetic + coupling
    by_metric, by_scalar = vary(lagrangian), vary(lagrangian, phi)
    print(name)
    print("  metric:", by_metric)
    print("  scalar:", by_scalar)

    # The equations of the metric are conserved wherever that of the scalar holds.
    balance = 2 * nabla("-a", by_metric) + by_scalar * nabla("-b", phi)
    print(f"  {name} is conserved:", simplify(balance, dim=4) == 0)
