"""The splits whose scale is an exponential: a conformal change, and a fibre over a base."""

from __future__ import annotations

from fractions import Fraction
from functools import cache

from lovelock.algebra.combination import Combination
from lovelock.algebra.derivations import rule_under_derivatives
from lovelock.algebra.functions import exp
from lovelock.algebra.heads import HEADS, tensor_head
from lovelock.algebra.kinds.head import Factor
from lovelock.algebra.polynomial import Polynomial
from lovelock.scalars.coefficients import Coefficient, symbol
from lovelock.splitting.blocks import Across, Piece
from lovelock.splitting.split import BASE_RIEMANN, CurvatureBlocks, Split

#: The logarithm σ of the scale stays one field until the end. No user's field has this name.
_EXPONENT = HEADS[tensor_head("exponent of the scale", 0, "none")]
_HALF = Fraction(1, 2)


def _sigma(*indices: str) -> Factor:
    """Return derivatives of σ."""
    return _EXPONENT.with_derivatives(len(indices)), indices


def _metric(*indices: str) -> Factor:
    return "Metric", indices


_GRADIENT_SQUARED = (_sigma("m"), _sigma("-m"))


class _Exponential(Split):
    """A split with the scale e^σ."""

    slope = (Piece(1, (_sigma("-a"),)),)

    def __init__(self, exponent: Polynomial) -> None:
        self._exponent = exponent
        self._rule_of = cache(self._derivative_of_exponent)

    def _derivative_of_exponent(self, head: str) -> Combination | None:
        if HEADS[head].name != _EXPONENT.name:
            return None
        return rule_under_derivatives(Combination.of(self._exponent), (), HEADS[head].derivatives)

    def times_scale(self, terms: Combination, power: Coefficient) -> Combination:
        return terms.replaced(self._rule_of).times(Combination.of(exp(power * self._exponent)))


class ConformalChange(_Exponential):
    """The metric e^{2σ} g."""

    stretch = 1
    connection = (Piece(1, (_sigma("-b"), _metric("-a", "-c"))),)
    curvature = CurvatureBlocks(
        gauss=[
            BASE_RIEMANN._replace(power=-2),
            Piece(-4, (_metric("-a", "-c"), _sigma("-b", "-d")), power=-2),
            Piece(4, (_metric("-a", "-c"), _sigma("-b"), _sigma("-d")), power=-2),
            Piece(-2, (_metric("-a", "-c"), _metric("-b", "-d"), *_GRADIENT_SQUARED), power=-2),
        ]
    )

    @property
    def volume_power(self) -> Coefficient:
        return symbol("D")


class WarpedProduct(_Exponential):
    """The metric ds² + e^{2σ} dΣ², on a fibre of constant curvature."""

    def __init__(self, exponent: Polynomial, dim: Coefficient, curvature: Coefficient) -> None:
        super().__init__(exponent)
        self.across = Across(dim)
        self.connection = [Piece(-1, (_sigma("-c"),), ("ab",))]
        self.curvature = CurvatureBlocks(
            gauss=[BASE_RIEMANN],
            mixed=[Piece(-1, (_sigma("-a", "-c"),)), Piece(-1, (_sigma("-a"), _sigma("-c")))],
            fibre=[Piece(curvature, power=-2), Piece(-1, _GRADIENT_SQUARED)],
        )

    @property
    def volume_power(self) -> Coefficient:
        return self.across.dim


class KaluzaKlein(WarpedProduct):
    """The metric ds² + e^{2σ} (dy + A)², where the closed form ``strength`` is dA."""

    def __init__(self, exponent: Polynomial, strength: str) -> None:
        super().__init__(exponent, 1, 0)

        def form(*indices: str) -> Factor:
            return HEADS[strength].with_derivatives(len(indices) - 2), indices

        self.connection = [
            *self.connection,
            Piece(_HALF, (form("-a", "-c"),), ("b",), power=1),
            Piece(_HALF / 2, (form("-b", "-c"),), ("a",), power=1),
        ]
        self.curvature = CurvatureBlocks(
            gauss=[
                BASE_RIEMANN,
                Piece(-_HALF, (form("-a", "-b"), form("-c", "-d")), power=2),
                Piece(-_HALF, (form("-a", "-c"), form("-b", "-d")), power=2),
            ],
            codazzi=[
                Piece(Fraction(-1, 3), (form("-c", "-a", "-b"),), power=1),
                Piece(-1, (_sigma("-c"), form("-a", "-b")), power=1),
            ],
            mixed=[
                *self.curvature.mixed,
                Piece(_HALF / 2, (form("-a", "-m"), form("-c", "m")), power=2),
            ],
        )
