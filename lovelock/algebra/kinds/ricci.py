"""The two traces of Riemann's tensor."""

from fractions import Fraction
from typing import Any

from lovelock.algebra.kinds.head import Head, Place, Terms
from lovelock.algebra.kinds.tensor import Tensor, second_derivative

_HALF = Fraction(1, 2)


class Ricci(Tensor):
    """R_ab = R^c_acb."""

    letter = "R"
    spellings = {"xact": "RicciCD"}
    order = Place.RICCI
    degree = 1
    riemann_traces = 1
    trace = "Scalar"

    def variation(self, slots: tuple[str, ...], h: Head) -> Terms:
        # The trace of Riemann's variation, with the derivatives left in their order. Only then do
        # the terms of the two cancel as soon as one derivative is moved off h.
        a, b = slots
        return [
            (_HALF, second_derivative(h, "m", a, b, "-m")),
            (_HALF, second_derivative(h, b, "m", a, "-m")),
            (-_HALF, second_derivative(h, "m", "-m", a, b)),
            (-_HALF, second_derivative(h, b, a, "m", "-m")),
            (_HALF, (("Ricci", ("m", b)), (h, ("-m", a)))),
            (-_HALF, (("Riemann", ("m", a, "n", b)), (h, ("-m", "-n")))),
        ]

    def on_constant_curvature(self, slots: tuple[str, ...], k: Any, dim: Any) -> Terms:
        return [(k * (dim - 1), (("Metric", slots),))]


class RicciScalar(Tensor):
    """R = R^a_a."""

    letter = "R"
    spellings = {"xact": "RicciScalarCD", "form": "R"}
    order = Place.RICCI_SCALAR
    degree = 1
    riemann_traces = 2

    def variation(self, slots: tuple[str, ...], h: Head) -> Terms:
        return [
            (1, second_derivative(h, "m", "n", "-m", "-n")),
            (-1, second_derivative(h, "m", "-m", "n", "-n")),
            (-1, (("Ricci", ("m", "n")), (h, ("-m", "-n")))),
        ]

    def on_constant_curvature(self, slots: tuple[str, ...], k: Any, dim: Any) -> Terms:
        return [(k * dim * (dim - 1), ())]
