"""A black hole as a series in small couplings, around that of Einstein's theory.

At each order, Einstein's and Maxwell's terms act on the new corrections as plain derivatives. So
each correction is an integral of what the earlier ones leave of its equation.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from lovelock.black_holes.ansatz import Ansatz
from lovelock.black_holes.horizon import Horizon, Solution
from lovelock.black_holes.radial import NotElementaryError
from lovelock.errors import LovelockError
from lovelock.scalars.functions.factored import Element


class Series:
    """Solves order by order, with the horizon fixed at r = h."""

    def __init__(self, ansatz: Ansatz) -> None:
        self._ansatz = ansatz
        self._radial = radial = ansatz.radial
        self._solution = {ansatz.f: ansatz.k, **ansatz.vacuum()}
        flat = {**self._solution, ansatz.f: radial.field.one}
        #: D - 2 times the coefficient of R.
        self._einstein = self._constant(
            "R", ansatz.leading(ansatz.f, ansatz.lapse, 1, {}) * radial.r
        )
        self._flux = radial.field.zero
        if ansatz.form is not None:
            flux = ansatz.leading(ansatz.electric, ansatz.electric, 0, flat)
            self._flux = self._constant(f"{ansatz.form.name}^2", flux)
        self._kinetic = {
            scalar: self._constant(f"(∇{name})^2", ansatz.leading(scalar, scalar, 2, flat))
            for name, scalar in ansatz.scalars.items()
        }

    def _constant(self, term: str, coefficient: Element) -> Element:
        coefficient = self._radial.field.cancelled(coefficient)
        if not coefficient or not self._radial.is_constant(coefficient):
            raise LovelockError(
                f"without its small couplings the action must have the usual term {term}, and "
                f"nothing of higher order; but its equation has {self._radial.shown(coefficient)} "
                "in the place of a constant"
            )
        return coefficient

    def solved(self, order: int) -> Solution:
        """Return the solution up to some order, once it has been put into all its equations."""
        ansatz = self._ansatz
        # Each step finds one function from the equation of one, given those before it.
        steps: list[tuple[Any, Any, Callable[[Any, Element], Element]]] = [
            (scalar, scalar, self._scalar) for scalar in ansatz.scalars.values()
        ]
        steps.append((ansatz.lapse, ansatz.f, self._lapse))
        if ansatz.form is not None:
            steps.append((ansatz.electric, ansatz.electric, self._electric))
        steps.append((ansatz.f, ansatz.lapse, self._blackening))
        for n in range(order + 1):
            for function, varied, correction in steps:
                rest = self._radial.of_order(self._rest(varied), n)
                try:
                    self._solution[function] += correction(function, rest)
                except NotElementaryError as cause:
                    raise self._refusal(function, rest, f"at order {n}, {cause}") from None
            for function, varied, _ in steps if n in (0, order) else ():
                rest = self._rest(varied)
                if rest := rest if n else self._radial.of_order(rest, 0):
                    raise self._refusal(function, rest, "powers of r do not solve it")
        return Solution(self._horizon(), self._solution)

    def _refusal(self, function: Any, rest: Element, cause: str) -> LovelockError:
        return LovelockError(
            f"the equation for {function} is left with the source {self._radial.shown(rest)}, and "
            f"cannot be solved: {cause}"
        )

    def _rest(self, varied: Any) -> Element:
        """Return what the solution so far leaves of one equation."""
        radial = self._radial
        rest = radial.on(self._ansatz.equation(varied), self._solution)
        if varied == self._ansatz.electric:
            rest -= self._flux * radial.coulomb
        return rest

    def _scalar(self, scalar: Any, rest: Element) -> Element:
        """Solve (r^(D-2) f φ')' = source, for a φ that is regular at h and zero at infinity."""
        radial = self._radial
        if not rest:
            return rest
        current = radial.integral(
            -rest * self._kinetic[scalar] ** -1, radial.falloff + radial.field.one
        )
        current -= radial.at_horizon(current) * radial.h * radial.y * radial.r**-1
        background = radial.of_order(self._solution[self._ansatz.f], 0)
        return radial.decaying_integral(current * background**-1)

    def _lapse(self, _: Any, rest: Element) -> Element:
        return self._radial.decaying_integral(-rest * self._radial.r * self._einstein**-1)

    def _electric(self, _: Any, rest: Element) -> Element:
        return -rest * self._flux**-1

    def _blackening(self, f: Any, rest: Element) -> Element:
        radial = self._radial
        change = radial.integral(rest * radial.r * self._einstein**-1, radial.falloff)
        return change - radial.at_horizon(self._solution[f] + change) * radial.y

    def _horizon(self) -> Horizon:
        ansatz, radial, solution = self._ansatz, self._radial, self._solution
        slope = solution[ansatz.lapse] * radial.derivative(solution[ansatz.f])
        entropy = radial.on(ansatz.entropy, solution)
        try:
            potential = -radial.decaying_integral(solution[ansatz.electric])
        except NotElementaryError as cause:
            raise self._refusal("the potential", solution[ansatz.electric], str(cause)) from None
        slope, entropy, potential = map(radial.at_horizon, (slope, entropy, potential))
        return Horizon(self._mass(), slope, entropy, potential, self._flux)

    def _mass(self) -> Element:
        """Return the mass from the far field: -(D - 2) G/G_eff times the term r^(3-D) of f.

        The equation of the lapse, linearized about the vacuum, vanishes on δf = r^s at s = 3 - D.
        Its derivative by s is -(D - 2) G/G_eff r^(s-2) there.
        """
        ansatz, radial, field = self._ansatz, self._radial, self._radial.field
        far = radial.powers(self._solution[ansatz.f] - ansatz.k)
        ((place, unit),) = radial.powers(radial.y).items()
        curvature = far.get((2, 0), field.zero)
        vacuum = {**ansatz.vacuum(), ansatz.f: ansatz.k + curvature * radial.r**2}
        equation = ansatz.equation(ansatz.lapse)
        # The falling factorial s (s - 1) ... of each derivative, and its derivative by s.
        falling, slope, response = field.one, field.zero, field.zero
        for order, jet in enumerate(radial.jet(ansatz.f)[: radial.highest(equation, ansatz.f) + 1]):
            response += radial.on(radial.partial(equation, jet), vacuum) * slope * radial.r**-order
            factor = -radial.falloff - field.number(order)
            falling, slope = falling * factor, slope * factor + falling
        stiffness = radial.powers(response).get((-2, 0), field.zero)
        return field.cancelled(stiffness * far.get(place, field.zero) * unit**-1)
