"""A field of functions that holds some expressions, and their derivatives up to some order."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import sympy

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.scalars.functions.atoms import Atoms
from lovelock.scalars.functions.factored import Element, Factor, Ring
from lovelock.scalars.functions.generators import Generator, Generators
from lovelock.scalars.functions.rules import Rules
from lovelock.scalars.functions.series import ORDER_MARK


class FunctionField(Ring):
    """Exact arithmetic and derivatives, which are far quicker than on SymPy's expressions."""

    def __init__(
        self,
        expressions: Iterable[Any],
        coordinates: Sequence[Any] = (),
        order: int = 0,
        rules: Rules = Rules(),  # noqa: B008 (it is immutable)
    ) -> None:
        self.rules = rules
        truncation = rules.truncation
        self._rational = cache(truncation.rational)
        expressions = list(map(self._rational, [*expressions, *rules.constraints]))
        if truncation:
            expressions += [ORDER_MARK, *truncation.small]
        chosen = Generators(Atoms(expressions, coordinates, order, rules))
        self.generators, self._images = chosen.listed, chosen.images
        limits.at_most(len(self.generators), limits.METRIC_VARIABLES, "the number of functions")
        super().__init__(len(self.generators))
        self._elements = {each.symbol: self.variable(p) for p, each in enumerate(self.generators)}
        places = {each.symbol: place for place, each in enumerate(self.generators)}
        #: The places of each sine and its cosine, and the sign in cos² = 1 + sign sin².
        self.pairs = [(places[s], places[c], sign) for s, c, sign in chosen.pairs]
        #: The variable of a root is that root times the denominator of its radicand.
        self.scales: dict[int, Any] = {}
        self._slopes: dict[tuple[int | Factor, Any], Element] = {}
        for place, generator in reversed(list(enumerate(self.generators))):
            if generator.degree:
                self._add_root(place, generator)
        if truncation:
            self.truncate(places[ORDER_MARK], truncation.order)
            for each in truncation.small:
                self._elements[each] *= self._elements[ORDER_MARK]

    def _add_root(self, place: int, root: Generator) -> None:
        radicand = self.element(root.radicand)
        below = {f: -(power // root.degree) for f, power in radicand.powers.items() if power < 0}
        above = ((f, n + root.degree * below.get(f, 0)) for f, n in radicand.powers.items())
        self.relate(place, root.degree, self.times(radicand.top, self.expanded(above)))
        if below:
            self.scales[place] = self.expanded(below.items())
            powers = {factor: -power for factor, power in below.items()}
            self._elements[root.symbol] = Element(self, self.context.gen(place), powers)

    def element(self, expr: Any) -> Element:
        """One of the field's expressions, or any other whose atoms it holds."""
        return self._element(self._rational(expr) if self.rules.truncation else expr)

    def _element(self, expr: Any) -> Element:
        if expr.is_Rational:
            return self.number(int(expr.p), int(expr.q))
        if expr not in self._elements:
            self._elements[expr] = self._converted(expr)
        return self._elements[expr]

    def _converted(self, expr: Any) -> Element:
        if expr in self._images:
            return self._element(self._images[expr])
        if expr.is_Add:
            return self.total(map(self._element, expr.args))
        if expr.is_Mul:
            result = self.one
            for each in expr.args:
                result *= self.in_factors(self._element(each))
            return self.cancelled(result)
        if not (expr.is_Pow and expr.exp.is_Integer):
            raise KeyError(expr)
        base, exponent = self.in_factors(self._element(expr.base)), int(expr.exp)
        degree = sum(
            abs(n * exponent) * f.polynomial.total_degree() for f, n in base.powers.items()
        )
        limits.at_most(int(degree), limits.METRIC_DEGREE, "the degree of a component")
        return base**exponent

    def derivative(self, value: Element, by: Any) -> Element:
        """The derivative by a coordinate, or by an unknown function or one of its derivatives."""
        return self.total(self.derivative_terms(value, by))

    def derivative_terms(self, value: Element, by: Any) -> list[Element]:
        """The same before it is added up, to go into a longer sum."""
        terms = self._polynomial_terms(value.top, value.powers, by)
        for factor, power in value.powers.items():
            if (factor, by) not in self._slopes:
                below = self._polynomial_terms(factor.polynomial, {factor: -1}, by)
                self._slopes[factor, by] = self.total(below)
            if slope := self._slopes[factor, by]:
                terms.append(value * slope * self.number(power))
        return terms

    def _polynomial_terms(self, polynomial: Any, powers: Any, by: Any) -> list[Element]:
        return [
            Element(self, polynomial.derivative(place), powers) * slope
            for place, degree in enumerate(polynomial.degrees())
            if degree > 0 and (slope := self._slope(place, by))
        ]

    def _slope(self, place: int, by: Any) -> Element:
        if (place, by) not in self._slopes:
            self._slopes[place, by] = self._new_slope(place, by)
        return self._slopes[place, by]

    def _new_slope(self, place: int, by: Any) -> Element:
        generator = self.generators[place]
        if generator.symbol == by:
            return self.one
        if generator.slopes is None:
            raise LovelockError(f"the derivative of {generator.expression} lies outside the field")
        if generator.degree and not generator.slopes:
            radicand = Element(self, self.relations[place][1], {})
            if slope := self.derivative(radicand, by):
                slope *= self.variable(place) * self.number(1, generator.degree) * radicand**-1
            return self.cancelled(slope)
        inner = [(outer, self.derivative(self.element(x), by)) for outer, x in generator.slopes]
        return self.total(self.element(outer) * slope for outer, slope in inner if slope)

    def expression_of(self, place: int) -> Any:
        """A variable as SymPy's."""
        expression = self.generators[place].expression
        if place not in self.scales:
            return expression
        terms = (
            sympy.Rational(int(number.p), int(number.q))
            * sympy.Mul(*(self.expression_of(p) ** int(n) for p, n in enumerate(powers) if n))
            for powers, number in self.scales[place].terms()
        )
        return expression * sympy.Add(*terms)
