"""The quantities of a horizon, and the first law among them."""

from __future__ import annotations

from typing import Any, NamedTuple

from lovelock.black_holes.ansatz import Ansatz
from lovelock.errors import LovelockError
from lovelock.scalars.functions.factored import Element


class Horizon(NamedTuple):
    """Functions of h and q, and of f'(h) if a ``condition`` gives that only implicitly."""

    #: The mass in units of V/(16πG), divided by h^(D-3).
    mass: Element
    #: 4πT
    slope: Element
    #: The entropy in units of A/(4G).
    entropy: Element
    potential: Element
    #: The charge in units of V/(16πG), divided by Q.
    flux: Element
    condition: Element | None = None


class Solution(NamedTuple):
    """A horizon, and the functions of r that are known in closed form."""

    horizon: Horizon
    functions: dict[Any, Element]
    #: If f is not among them, what vanishes for it.
    equation: Element | None = None


def check_first_law(ansatz: Ansatz, horizon: Horizon) -> None:
    """Refuse a solution unless dM = T dS + Φ dQ, where its condition holds."""
    radial = ansatz.radial
    mass, slope, entropy, potential, flux, condition = horizon
    by_slope = radial.jet(ansatz.f)[1]

    def changes(value: Element, weight: Element) -> list[Element]:
        return [
            radial.by_radius(value, weight),
            radial.by_charge(value),
            radial.partial(value, by_slope),
        ]

    pairs = zip(
        changes(mass, radial.falloff), changes(radial.h * entropy, radial.falloff), strict=True
    )
    rests = [of_mass - slope * of_entropy for of_mass, of_entropy in pairs]
    rests[1] -= potential * flux
    if condition is not None:
        *others, own = changes(condition, radial.field.zero)
        rests = [rests[n] * own - rests[2] * other for n, other in enumerate(others)]
    for rest in filter(None, rests):
        if condition is None or radial.field.numerator(rest) % condition.top:
            raise LovelockError(
                f"this solution fails the first law, which leaves {radial.shown(rest)}; its mass "
                "or its entropy needs more than the usual formula"
            )
