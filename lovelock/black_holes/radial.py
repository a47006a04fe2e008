"""Functions of the radius r of a static black hole, whose horizon lies at r = h.

In a symbolic dimension, y = (h/r)^(D-3) and q = Q/h^(D-3) are variables, so that every exponent is
a number. A mass is held without its factor h^(D-3).
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import sympy

from lovelock.errors import LovelockError
from lovelock.geometry.components.general_dimension import by_dimension
from lovelock.geometry.printing import in_text
from lovelock.scalars.functions.factored import Element
from lovelock.scalars.functions.field import FunctionField
from lovelock.scalars.functions.forms import Forms
from lovelock.scalars.functions.rules import Rules
from lovelock.scalars.functions.series import ORDER_MARK, Truncation

R = sympy.Symbol("r")
_LONGEST_SHOWN = 400


class Names(NamedTuple):
    """The symbols that a solution brings."""

    radius: Any
    charge: Any
    temperature: Any


class NotElementaryError(LovelockError):
    """An integral is no sum of powers of r."""


class Radial:
    """A field with the derivatives of some unknown ``functions`` of r, up to some ``depth``.

    ``constants`` are the other expressions that it must hold.
    """

    def __init__(
        self,
        dim: Any,
        names: Names,
        functions: Sequence[Any],
        depth: int,
        constants: Iterable[Any],
        truncation: Truncation,
    ) -> None:
        self.dim = sympy.S.One * dim
        self.names = names
        self._jets = {each: [sympy.Dummy() for _ in range(depth + 1)] for each in functions}
        #: The variable that stands for each derivative.
        self.symbols = {
            function.diff(R, n): symbol
            for function, jet in self._jets.items()
            for n, symbol in enumerate(jet)
        }
        self._y, self._q = sympy.Dummy("y"), sympy.Dummy("q")
        own = [R, names.radius, self._y, self._q, self.dim, *self.symbols.values()]
        others = [each.xreplace(self.symbols) for each in constants]
        self.field = field = FunctionField([*own, *others], rules=Rules(truncation=truncation))
        self._forms = Forms(field)
        self._places = {each.expression: place for place, each in enumerate(field.generators)}
        self.r, self.h, self.q = map(field.element, (R, names.radius, self._q))
        #: D - 3
        self.falloff = field.element(self.dim - 3)
        is_fixed = self.dim.is_Integer
        self.y = field.element((names.radius / R) ** (self.dim - 3) if is_fixed else self._y)
        #: Coulomb's field Q/r^(D-2).
        self.coulomb = self.q * self.y * self.r**-1

    def jet(self, function: Any) -> list[int]:
        """Return the places of a function and of its derivatives."""
        return [self._places[symbol] for symbol in self._jets[function]]

    def highest(self, value: Element, function: Any) -> int:
        """Return the order of the highest derivative of a function in an element, or -1."""
        held = self._held(value)
        return max((n for n, place in enumerate(self.jet(function)) if place in held), default=-1)

    def _held(self, value: Element) -> set[int]:
        polynomials = [value.top, *(factor.polynomial for factor in value.powers)]
        return {p for each in polynomials for p, degree in enumerate(each.degrees()) if degree > 0}

    def is_constant(self, value: Element) -> bool:
        """Whether an element holds neither the radius nor a function of it."""
        varying = (R, self._y, *self.symbols.values())
        return self._held(value).isdisjoint(map(self._places.__getitem__, varying))

    def partial(self, value: Element, place: int) -> Element:
        """Return the derivative by one variable."""
        field = self.field
        terms = [Element(field, value.top.derivative(place), value.powers)]
        for factor, power in value.powers.items():
            slope = Element(field, factor.polynomial.derivative(place) * power, {factor: -1})
            terms.append(value * slope)
        return field.total(terms)

    def derivative(self, value: Element, weight: Element | None = None) -> Element:
        """Return the derivative of r^weight times an element, divided by r^weight."""
        field, places, over_r = self.field, self._places, self.r**-1
        terms = [self.partial(value, places[R])]
        terms.append(-self.partial(value, places[self._y]) * self.falloff * self.y * over_r)
        for function in self._jets:
            jet = self.jet(function)
            for n in range(self.highest(value, function) + 1):
                terms.append(self.partial(value, jet[n]) * field.variable(jet[n + 1]))
        if weight is not None:
            terms.append(weight * value * over_r)
        return field.total(terms)

    def by_radius(self, value: Element, weight: Element) -> Element:
        """The same by h at a fixed charge Q, with h^weight, for a quantity of the horizon."""
        scaling = weight * value - self.falloff * self.q * self.by_charge(value)
        return self.partial(value, self._places[self.names.radius]) + scaling * self.h**-1

    def by_charge(self, value: Element) -> Element:
        """Return the derivative by q."""
        return self.partial(value, self._places[self._q])

    def powers(self, value: Element) -> dict[tuple[int, int], Element]:
        """Return the coefficient of each r^a y^b."""
        found = self._monomials(value, [R, self._y])
        if found is None:
            raise NotElementaryError(f"{self.shown(value)} is no sum of powers of r")
        return {(a, b): coefficient for (a, b), coefficient in found.items()}

    def _monomials(
        self, value: Element, symbols: Sequence[Any]
    ) -> dict[tuple[int, ...], Element] | None:
        """Return the coefficients of the powers of some variables, unless a sum of them divides."""
        field = self.field
        places = [self._places[each] for each in symbols]
        value = field.cancelled(value)
        shifts = dict.fromkeys(places, 0)
        top, powers = value.top, {}
        for factor, power in value.powers.items():
            own = [place for place in places if factor.polynomial.degrees()[place] > 0]
            if not own:
                powers[factor] = power
            elif len(factor.polynomial) == 1:
                shifts[own[0]] = power
            elif power > 0:
                top = field.times(top, factor.polynomial**power)
            else:
                return None
        found: dict[tuple[int, ...], Element] = {(): Element(field, top, powers)} if top else {}
        for place in places:
            found = {
                (*key, power + shifts[place]): part
                for key, each in found.items()
                for power, part in field.by_powers(each, place).items()
            }
        return found

    def integral(self, source: Element, weight: Element) -> Element:
        """Return the sum of powers u for which the derivative of r^weight u is r^weight source."""
        field, terms = self.field, []
        for (a, b), coefficient in self.powers(source).items():
            exponent = field.number(a + 1) + weight - field.number(b) * self.falloff
            if not exponent:
                raise NotElementaryError("its integral has a logarithm")
            terms.append(coefficient * self.r ** (a + 1) * self.y**b * exponent**-1)
        return field.total(terms)

    def decaying_integral(self, source: Element) -> Element:
        """Return the integral that vanishes at infinity."""
        integral = self.integral(source, self.field.zero)
        if any(b <= 0 <= a for a, b in self.powers(integral)):
            raise NotElementaryError("its integral grows at infinity")
        return integral

    def on(self, value: Element, solution: Mapping[Any, Element]) -> Element:
        """Return an element with some of its unknown functions given."""
        images = {}
        for function, image in solution.items():
            for place in self.jet(function)[: self.highest(value, function) + 1]:
                images[place] = image
                image = self.derivative(image)
        return self.field.substituted(value, images)

    def at_horizon(self, value: Element) -> Element:
        """Return the value at r = h."""
        images = {self._places[R]: self.h, self._places[self._y]: self.field.one}
        return self.field.substituted(value, images)

    def of_order(self, value: Element, order: int) -> Element:
        """Return the terms of one order in the small couplings."""
        field = self.field
        if field.mark is None:
            return field.zero if order else value
        terms = field.by_powers(value, field.mark).get(order, field.zero)
        return field.cancelled(terms * field.variable(field.mark) ** order)

    def expression(self, value: Element, masses: int = 0) -> Any:
        """Return an element as SymPy's, times h^(D-3) to the power ``masses``."""
        symbols = [R, self._y, self.names.radius, self._q]
        symbols += [] if self.field.mark is None else [ORDER_MARK]
        found = self._monomials(value, symbols)
        if found is None:
            value = self.field.in_factors(self.field.cancelled(value))
            factors = (
                self.expression(Element(self.field, factor.polynomial, {})) ** power
                for factor, power in value.powers.items()
            )
            return sympy.Mul(self.expression(Element(self.field, value.top, {}), masses), *factors)
        functions = {symbol: function for function, symbol in self.symbols.items()}
        terms = []
        for (a, b, c, e, *_), coefficient in found.items():
            powers = R ** sympy.expand(a - b * (self.dim - 3)) * self.names.charge**e
            powers *= self.names.radius ** sympy.expand(c + (b - e + masses) * (self.dim - 3))
            written = self._forms.expression(coefficient).xreplace(functions)
            terms.append(by_dimension(written * powers, frozenset(self.dim.free_symbols)))
        return sympy.Add(*terms)

    def shown(self, value: Element) -> str:
        """Return an element for a message."""
        text = in_text(self.expression(value))
        return text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + " ..."
