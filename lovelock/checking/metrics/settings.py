"""A theory on a line element: its fields, its functions and the components of its equations."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from lovelock.algebra.contents import other_heads, written_factors
from lovelock.algebra.fields import metric
from lovelock.algebra.functions import Unknown
from lovelock.algebra.polynomial import Polynomial
from lovelock.checking.budget import normal_form_work
from lovelock.checking.context import Context
from lovelock.checking.metrics.elements import Element
from lovelock.checking.metrics.jets import Jets
from lovelock.checking.sources import coefficient_of_ricci, sign_of
from lovelock.checking.stated import DIMENSION, named_dimension
from lovelock.checking.theories import SOURCE, SOURCE_SCALE, Theory
from lovelock.errors import LovelockError
from lovelock.geometry.metric import Metric
from lovelock.identities.stages import Options

#: The potential of a closed form that has none of its own.
POTENTIAL = "A"


class Fluid(NamedTuple):
    """A perfect fluid at rest, and what must be said of it."""

    density: Any
    pressure: Any
    words: str = ""
    #: Whether the document's equation does not show this equation of state.
    is_guess: bool = False


VACUUM = Fluid(sympy.S.Zero, sympy.S.Zero)


class Function(NamedTuple):
    """An unknown function of an action: the names of its arguments, and their values."""

    names: tuple[str, ...]
    arguments: tuple[Any, ...]


class Setting:
    """Scalars depend on what the metric's functions depend on. A vector is electric and static."""

    def __init__(self, context: Context, element: Element, theory: Theory) -> None:
        self._context = context
        self.element = element
        self.theory = theory
        dim = element.reading.dim
        if theory.is_part or (dim == 2 and set(theory.content.fields) <= {SOURCE}):
            raise LovelockError("this theory has no equations of its own here")
        if theory.dim is not None and theory.dim.isdecimal() and int(theory.dim) != dim:
            raise LovelockError("the action and the line element differ in their dimension")
        self._flat: dict[Fluid, list[Any]] = {}
        #: The value of the letter that names the dimension.
        self.dimension = {
            letter: value.subs(DIMENSION, dim)
            for letter, value in named_dimension(theory.dim).items()
            if letter not in sympy.sympify(dim).free_symbols
        }

    def dimensions(self) -> Iterator[tuple[dict[Any, Any], tuple[str, ...]]]:
        """Yield the values that fix the dimension, with their words: in general, and in four."""
        yield self.dimension, ()
        dim = sympy.sympify(self.element.reading.dim)
        if len(dim.free_symbols) == 1:
            (letter,) = dim.free_symbols
            four = {letter: sympy.expand(letter + 4 - dim)}
            yield (
                four | {key: each.subs(four) for key, each in self.dimension.items()},
                ("in D = 4",),
            )

    @cached_property
    def fields(self) -> dict[str, Any]:
        """The unknown function for each scalar, and for the time component of each potential."""
        variables = self.element.variables
        found = {}
        for field in self.theory.content.fields:
            if field == SOURCE:
                continue
            if not variables or field.rank > 2 or (field.rank == 2 and field.symmetry != "closed"):
                raise LovelockError(f"{field.name} has no form on this line element")
            name = {0: field.name, 1: f"{field.name}_t", 2: f"{POTENTIAL}_t"}[field.rank]
            found[name] = sympy.Function(name)(*variables)
        return found

    @cached_property
    def metric(self) -> Metric:
        """The metric with the theory's fields."""
        values: dict[str, Any] = {}
        for name, function in self.fields.items():
            if name in self.theory.content.fields:
                values[name] = function
                continue
            if self.element.time is None:
                raise LovelockError("a vector has no form on this line element")
            components = [sympy.S.Zero] * len(self.element.reading.coordinates)
            components[self.element.time] = function
            values[name.removesuffix("_t")] = components
        for field in self.theory.content.fields:
            if field.symmetry == "closed":
                values[field.name] = "d" + POTENTIAL
        return self.element.metric.with_fields(**values) if values else self.element.metric

    def value_of(self, polynomial: Polynomial) -> Any:
        """Return a polynomial on the metric."""
        size = self.element.size
        self._context.budget.charge(size * (len(polynomial) + 4 * normal_form_work(polynomial)))
        return self.metric.evaluate(
            polynomial.subs(self.dimension) if self.dimension else polynomial
        )

    @cached_property
    def functions(self) -> dict[str, Function]:
        """The unknown functions of the theory, by their names."""
        found = {}
        for head in other_heads(self.theory.content):
            if isinstance(head, Unknown) and head.name not in found:
                names = tuple(map(_name_of_argument, head.arguments))
                found[head.name] = Function(names, tuple(map(self.value_of, head.arguments)))
        return found

    @cached_property
    def _coupling(self) -> tuple[Any, Any]:
        """The factors of T^a_b and of δ^a_b T in the equation for the metric.

        The overall sign is the one with which a positive density attracts.
        """
        context, paper = self._context, self._context.paper
        tensor = context.expression(self.theory.metric_equation(context.budget), Options())
        scale = self.theory.scales[0] if self.theory.scales else sympy.S.One
        tensor = tensor.subs(SOURCE_SCALE, scale)
        of_tensor = tensor.diff(paper.variables.expression(SOURCE("a", "b")))
        trace = paper.variables.expression(SOURCE("c", "-c"))
        of_trace = tensor.diff(trace).subs(paper.variables.expression(metric("a", "b")), 1)
        if not all(map(paper.variables.is_constant, (of_tensor + of_trace).free_symbols)):
            raise LovelockError("the matter is not minimally coupled")
        sign = -sign_of(of_tensor, paper) * sign_of(coefficient_of_ricci(tensor, paper), paper)
        return sign * of_tensor, sign * of_trace

    @cached_property
    def _geometry(self) -> Any:
        """The mixed components of the equation for the metric, without the unknown matter."""
        tensor = self.theory.metric_equation(self._context.budget)
        known = Polynomial(term for term in tensor if SOURCE not in Polynomial([term]).fields)
        return self.value_of(known.reindex({"b": "-b"}))

    @cached_property
    def _of_fields(self) -> list[Any]:
        values = map(self.value_of, self.theory.field_equations(self._context.budget))
        return [each for value in values for each in sympy.flatten([value])]

    def equations(self, fluid: Fluid) -> list[Any]:
        """Return the distinct components of all field equations, that of the time first."""
        found = [*self._of_metric(fluid)] if self.theory.has_gravity else []
        found += self._of_fields
        if fluid.density != 0 and self.theory.is_sure and self.element.time is not None:
            conserved = list(self._conservation(fluid))
            # The equation of Tolman, Oppenheimer and Volkoff has the slope of the lapse put in.
            if self.element.time_coordinate not in self.element.variables and fluid.pressure != 0:
                conserved += [(fluid.density + fluid.pressure) * each for each in found]
            found += conserved
        return [each for each in dict.fromkeys(found) if each != 0]

    def flat_equations(self, fluid: Fluid, jets: Jets) -> list[Any]:
        """Return the same equations in independent variables."""
        if fluid not in self._flat:
            functions = sympy.Tuple(fluid.density, fluid.pressure).atoms(AppliedUndef)
            coordinates = self.element.reading.coordinates
            equations = self.equations(fluid)
            self._flat[fluid] = [jets.flattened(each, coordinates, functions) for each in equations]
        return self._flat[fluid]

    def _of_metric(self, fluid: Fluid) -> Iterator[Any]:
        size, time = len(self.element.reading.coordinates), self.element.time
        matter = [sympy.S.Zero] * size
        if fluid.density != 0 or fluid.pressure != 0:
            if time is None:
                raise LovelockError("no fluid is at rest on this line element")
            of_tensor, of_trace = self._coupling
            trace = (self.element.reading.dim - 1) * fluid.pressure - fluid.density
            sign = -1 if self.element.is_mostly_minus else 1
            stresses = (-fluid.density if a == time else fluid.pressure for a in range(size))
            matter = [sign * (of_tensor * each + of_trace * trace) for each in stresses]
        for a in sorted(range(size), key=lambda a: a != time):
            yield from (self._geometry[a, b] + (matter[a] if a == b else 0) for b in range(size))

    def _conservation(self, fluid: Fluid) -> Iterator[Any]:
        """Yield ∇_a T^a_b for a diagonal metric."""
        element, time = self.element, self.element.time
        lapse = element.reading.matrix[time, time]
        for variable in element.variables:
            if variable == element.time_coordinate:
                own, scale = fluid.density, element.metric.determinant / lapse
            else:
                own, scale = fluid.pressure, lapse
            rate = sympy.cancel(scale.diff(variable) / (2 * scale))
            yield own.diff(variable) + (fluid.density + fluid.pressure) * rate


def _name_of_argument(argument: Polynomial) -> str:
    """Return R or the name of a field, and else the X that papers have for a kinetic term."""
    factors = written_factors(argument[0])
    is_alone = len(argument) == len(factors) == 1 and not factors[0][1]
    return str(argument) if is_alone else "X"
