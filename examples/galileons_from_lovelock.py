"""On a flat base, a compactified Lovelock density is a sum of the Galileons."""

from lovelock import Field, compactify, density, express, generalized_delta, indices, nabla

a, b = indices("a b")
phi = Field("phi")
hessian, gradients = nabla(a, nabla(-b, phi)), nabla(a, phi) * nabla(-b, phi)
X = nabla(a, phi) * nabla(-a, phi)

for order in (2, 3, 4):
    # At first order in the dimension of the fibre, the factor e^{nφ} drops out on flat space.
    lagrangian = compactify(density(order), "n").coeff("n")
    numbers = range(order)
    galileons = [
        X ** (order - 1 - k) * generalized_delta({gradients: 1, hessian: k}) for k in numbers
    ]
    weights = express(lagrangian, galileons, by_parts=True, on="flat")
    print(f"L_{order}, by the number of Hessians:", *weights)
