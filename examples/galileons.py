"""The covariant Galileons and Horndeski's action have field equations of second order."""

from fractions import Fraction
from math import factorial

from lovelock import Field, Function, Riemann, generalized_delta, indices, nabla, vary

a, b = indices("a b")
phi = Field("phi")
hessian, gradients = nabla(a, nabla(-b, phi)), nabla(a, phi) * nabla(-b, phi)
X = -nabla(a, phi) * nabla(-a, phi) / 2


def order(lagrangian):
    """The most derivatives on the metric or on phi, in the equations of either."""
    terms = [*vary(lagrangian), *vary(lagrangian, by=phi)]
    factors = (factor for term in terms for factor in term.monomial.factors)
    return max(len(outer) + 2 * (head != phi) for head, _, outer in filter(is_derivative, factors))


def is_derivative(factor):
    return len(factor) == 3


def galileon_term(n, p):
    """Of the Galileon with n Hessians, the part in which p curvature tensors replace pairs."""
    weight = Fraction(factorial(n), 4**p * factorial(n - 2 * p) * factorial(p) ** 2)
    return weight * X**p * generalized_delta({gradients: 1, hessian: n - 2 * p, Riemann: p})


for n in (1, 2, 3):
    whole = sum(galileon_term(n, p) for p in range(n // 2 + 1))
    bare = order(galileon_term(n, 0))
    print(f"Galileon L{n + 2}: order {order(whole)}; {bare} without the curvature terms")

G2, G3, G4, G5 = (Function(f"G_{n}") for n in (2, 3, 4, 5))
horndeski = (
    G2(phi, X)
    - G3(phi, X) * generalized_delta([hessian])
    + G4(phi, X) * generalized_delta([Riemann]) / 2
    + G4.diff(1)(phi, X) * generalized_delta({hessian: 2})
    - G5(phi, X) * generalized_delta([Riemann, hessian]) / 4
    - G5.diff(1)(phi, X) * generalized_delta({hessian: 3}) / 6
)
print("Horndeski: order", order(horndeski))
