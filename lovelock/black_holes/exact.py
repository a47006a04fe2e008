"""The black holes of theories that allow a constant lapse.

The equation of the lapse is then the derivative of one that fixes the mass. That one is algebraic
for Lovelock's and quasi-topological theories, and differential for their generalizations.
"""

from __future__ import annotations

from typing import Any, NoReturn

from lovelock.black_holes.ansatz import Ansatz
from lovelock.black_holes.horizon import Horizon, Solution
from lovelock.black_holes.radial import NotElementaryError
from lovelock.errors import LovelockError
from lovelock.scalars.functions.factored import Element


def _refuse(ansatz: Ansatz, cause: str, equation: Element) -> NoReturn:
    raise LovelockError(
        f"there is no exact solution, since {cause}: {ansatz.radial.shown(equation)} = 0. For a "
        "series, name the small couplings with small= or --small"
    )


def exact_solution(ansatz: Ansatz) -> Solution:
    """Return the black hole with N = 1, and with no scalar field."""
    radial, field = ansatz.radial, ansatz.radial.field
    known = ansatz.vacuum()
    flux = potential = field.zero
    if ansatz.form is not None:
        flux = _linear_flux(ansatz, known)
        known[ansatz.electric] = radial.coulomb
    for name, function in {"f": ansatz.f, **ansatz.scalars}.items():
        if rest := radial.on(ansatz.equation(function), known):
            _refuse(ansatz, f"with a constant lapse the variation by {name} still asks for", rest)
    constraint = radial.on(ansatz.equation(ansatz.lapse), known)
    try:
        integral = _first_integral(ansatz, constraint * radial.r)
        potential = -radial.at_horizon(radial.decaying_integral(known[ansatz.electric]))
    except NotElementaryError as cause:
        _refuse(ansatz, f"{cause}, for the equation", constraint)
    entropy = radial.on(ansatz.entropy, known)
    mass, condition, entropy = (_at_horizon(ansatz, x) for x in (integral, constraint, entropy))
    slope = field.variable(radial.jet(ansatz.f)[1])
    horizon = Horizon(mass, slope, entropy, potential, flux, _for_slope(ansatz, condition))
    horizon = _with_solved_slope(ansatz, horizon)
    return Solution(horizon, known, integral - horizon.mass * radial.y)


def _linear_flux(ansatz: Ansatz, vacuum: dict[Any, Element]) -> Element:
    """Return the ratio of the conserved flux to the electric field, which must be a constant."""
    radial = ansatz.radial
    others = {function: value for function, value in vacuum.items() if function != ansatz.electric}
    flux = radial.on(ansatz.equation(ansatz.electric), others)
    ratio = radial.field.cancelled(
        flux * radial.field.variable(radial.jet(ansatz.electric)[0]) ** -1
    )
    if not ratio or not radial.is_constant(ratio):
        _refuse(ansatz, "Gauss's law is not Maxwell's", flux - radial.coulomb)
    return ratio


def _first_integral(ansatz: Ansatz, source: Element) -> Element:
    """Return the u with (r^(D-3) u)' = r^(D-3) source, which for f = k holds no mass."""
    radial, field = ansatz.radial, ansatz.radial.field
    jet = radial.jet(ansatz.f)
    integral = field.zero
    for order in range(radial.highest(source, ansatz.f), 0, -1):
        slope = radial.partial(source, jet[order])
        part = Element(field, slope.top.integral(jet[order - 1]), slope.powers)
        if order == 1:
            part -= field.substituted(part, {jet[0]: ansatz.k})
        integral += part
        source -= radial.derivative(part, radial.falloff)
    if radial.highest(source, ansatz.f) >= 0:
        raise NotElementaryError("no first integral was found")
    return integral + radial.integral(source, radial.falloff)


def _at_horizon(ansatz: Ansatz, value: Element) -> Element:
    radial = ansatz.radial
    value = radial.at_horizon(value)
    value = radial.field.substituted(value, {radial.jet(ansatz.f)[0]: radial.field.zero})
    if radial.highest(value, ansatz.f) > 1:
        _refuse(ansatz, "the horizon's expansion does not close in f'", value)
    return value


def _for_slope(ansatz: Ansatz, condition: Element) -> Element:
    """Return the factors of the horizon's equation that hold f'."""
    field, place = ansatz.radial.field, ansatz.radial.jet(ansatz.f)[1]
    factored = field.in_factors(condition)
    factors = [each for each, power in factored.powers.items() if power > 0]
    # Only a factor with a root in it stays in the numerator, beside a number.
    top = field.one.top if factored.top.is_constant() else factored.top
    top *= field.expanded((f, 1) for f in factors if f.polynomial.degrees()[place])
    if top.degrees()[place] <= 0:
        raise LovelockError(
            "the equations of this theory do not fix a temperature: at the horizon they are "
            f"{ansatz.radial.shown(condition)} = 0"
        )
    return Element(field, top, {})


def _with_solved_slope(ansatz: Ansatz, horizon: Horizon) -> Horizon:
    """Return the horizon without its condition, if that is linear."""
    field, place = ansatz.radial.field, ansatz.radial.jet(ansatz.f)[1]
    assert horizon.condition is not None
    parts = field.by_powers(horizon.condition, place)
    if max(parts) > 1:
        return horizon
    slope = field.cancelled(-parts.get(0, field.zero) * parts[1] ** -1)
    mass, entropy = (field.substituted(x, {place: slope}) for x in (horizon.mass, horizon.entropy))
    return Horizon(mass, slope, entropy, horizon.potential, horizon.flux)
