"""Riemann's tensor."""

from fractions import Fraction
from typing import Any

from lovelock.algebra.kinds.head import Head, Place, Terms
from lovelock.algebra.kinds.tensor import Tensor, second_derivative

_HALF = Fraction(1, 2)


class Riemann(Tensor):
    """Its sign is that of [∇_c, ∇_d] V^a = R^a_bcd V^b."""

    letter = "R"
    spellings = {"xact": "RiemannCD"}
    order = Place.RIEMANN
    degree = 1
    obeys_bianchi = True
    trace = "Ricci"

    def variation(self, slots: tuple[str, ...], h: Head) -> Terms:
        a, b, c, d = slots
        return [
            (_HALF, second_derivative(h, c, b, a, d)),
            (-_HALF, second_derivative(h, c, a, b, d)),
            (-_HALF, second_derivative(h, d, b, a, c)),
            (_HALF, second_derivative(h, d, a, b, c)),
            (_HALF, (("Riemann", (a, "m", c, d)), (h, ("-m", b)))),
            (_HALF, (("Riemann", ("m", b, c, d)), (h, ("-m", a)))),
        ]

    def on_constant_curvature(self, slots: tuple[str, ...], k: Any, dim: Any) -> Terms:
        a, b, c, d = slots
        return [
            (k, (("Metric", (a, c)), ("Metric", (b, d)))),
            (-k, (("Metric", (a, d)), ("Metric", (b, c)))),
        ]
