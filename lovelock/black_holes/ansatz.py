"""An action on the metric -N² f dt² + dr²/f + r² dΣ_k, and its equations there."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from itertools import count
from typing import Any

import sympy

from lovelock.algebra.fields import Field
from lovelock.algebra.polynomial import Polynomial
from lovelock.black_holes.radial import Names, R, Radial
from lovelock.calculus.constants import constants_of
from lovelock.calculus.vacua import wald_density
from lovelock.errors import LovelockError
from lovelock.geometry.components.evaluation import derivative_order
from lovelock.geometry.components.field_values import Value
from lovelock.geometry.components.results import Parts
from lovelock.geometry.metric import Metric, metric_of
from lovelock.geometry.reading.line_elements import Reading, read_line_element
from lovelock.geometry.reading.vocabulary import Vocabulary
from lovelock.scalars.functions.factored import Element
from lovelock.scalars.functions.field import FunctionField
from lovelock.scalars.functions.rules import Rules
from lovelock.scalars.functions.series import ORDER_MARK, Truncation
from lovelock.splitting.arguments import names_in

_HORIZONS = {1: r"d\Omega^2", 0: r"d\vec{x}^2"}
#: A scalar field is small too. In the ansatz it stands times this.
_AMPLITUDE = sympy.Symbol("amplitude_of_the_scalars")


def unused_name(taken: set[str], *wanted: str) -> str:
    """Return the first ``wanted`` name that is free. If none is, the first gets a number."""
    numbered = (f"{wanted[0]}_{number}" for number in count())
    return next(name for names in (wanted, numbered) for name in names if name not in taken)


def static_reading(dim: Any, k: Any, blackening: Any, lapse: Any, rules: Rules) -> Reading:
    """Return the static metric of two functions. An angle with a coupling's name gets another."""
    text = "-N(r)^2 f(r) dt^2 + dr^2/f(r) + r^2 " + _HORIZONS.get(k, r"d\Sigma_k^2")
    reading = read_line_element(text, None, (), None, dim)
    values = [blackening, lapse, sympy.S.One * k, *rules.expressions()]
    taken = {symbol.name for each in values for symbol in each.free_symbols}
    new = {x: sympy.Symbol(unused_name(taken, x.name)) for x in reading.coordinates[2:]}
    coordinates = (*reading.coordinates[:2], *new.values())
    fibres = tuple(each._replace(warp=each.warp.xreplace(new)) for each in reading.fibres)
    functions = {sympy.Function("f")(R): blackening, sympy.Function("N")(R): lapse}
    matrix = reading.matrix.xreplace({**new, **functions, sympy.Symbol("k"): values[2]})
    return Reading(matrix, coordinates, Vocabulary(), fibres, rules)


def radial_form(component: Any) -> Value:
    """Return the 2-form with this multiple of dr ∧ dt."""
    return Value(2, {(1, 0): component, (0, 1): -component})


class Ansatz:
    """The Lagrangian, Wald's density and the equations, as elements of one radial field.

    The unknown functions are ``f``, ``lapse``, the ``electric`` field F_rt, and the ``scalars``.
    """

    def __init__(self, lagrangian: Polynomial, dim: Any, k: Any, truncation: Truncation) -> None:
        taken = names_in(lagrangian) | {symbol.name for symbol in (dim + k * R).free_symbols}
        self.f, self.lapse = (sympy.Function(unused_name(taken, name))(R) for name in "fN")
        self.form = _maxwell_field(lagrangian)
        _check_couplings(lagrangian)
        self.electric = sympy.Function(unused_name(taken, "E"))(R)
        scalars = [field.name for field in lagrangian.fields if not field.rank]
        self.scalars = {name: sympy.Function(name)(R) for name in scalars}
        binormal = unused_name(taken, "binormal")
        entropy = wald_density(lagrangian, binormal=binormal)
        metric = self._metric(dim, k, truncation, binormal)
        values = [metric._scalar_parts(each) for each in (lagrangian, entropy)]
        names = (("h", "r_h"), ("Q", "Q_e"), ("T", "T_H"))
        constants = [part.xreplace({_AMPLITUDE: 1}) for _, parts in values for part in parts]
        self.radial = radial = Radial(
            dim,
            Names(*(sympy.Symbol(unused_name(taken, *each)) for each in names)),
            [self.f, self.lapse, self.electric, *self.scalars.values()],
            2 * derivative_order(lagrangian) + 2,
            [sympy.S.One * k, *constants],
            truncation,
        )
        self._check_polynomial()
        self.k = radial.field.element(sympy.S.One * k)
        scalar, self.entropy = (self._transferred(*each) for each in values)
        self._density = scalar * radial.field.variable(radial.jet(self.lapse)[0])
        self.equation = cache(self._varied)

    def _metric(self, dim: Any, k: Any, truncation: Truncation, binormal: str) -> Metric:
        fields = {binormal: radial_form(self.lapse)}
        if self.form is not None:
            fields[self.form.name] = radial_form(self.electric)
        if self.scalars:
            # The equation of a scalar is one order lower in it than the Lagrangian.
            truncation = Truncation((*truncation.small, _AMPLITUDE), truncation.order + 1)
            fields |= {name: Value(0, {(): _AMPLITUDE * u}) for name, u in self.scalars.items()}
        rules = Rules(truncation=truncation)
        return metric_of(static_reading(dim, k, self.f, self.lapse, rules), fields)

    def _check_polynomial(self) -> None:
        for generator in self.radial.field.generators:
            atom = generator.expression
            if not atom.is_Symbol and atom.has(R, *self.radial.symbols.values()):
                called = sorted(each.func.__name__ for each in atom.atoms(sympy.Function))
                what = f"the function {called[0]}" if called else "a root or a symbolic power"
                raise LovelockError(
                    f"the Lagrangian is no polynomial, as it holds {what}; put in a polynomial "
                    "for it, or give it an argument with a small coupling to expand in"
                )

    def _transferred(self, source: FunctionField, parts: Parts) -> Element:
        """Return a scalar of the metric's own field as an element of the radial one."""
        field = self.radial.field
        known = {each.expression for each in field.generators}
        images = []
        for generator in source.generators:
            atom = generator.expression.xreplace(self.radial.symbols)
            # No scalar depends on the angles.
            is_dropped = atom in (ORDER_MARK, _AMPLITUDE) or atom not in known
            images.append((field.one if is_dropped else field.element(atom)).top)

        def moved(polynomial: Any) -> Element:
            return Element(field, field.lowered(polynomial.compose(*images, ctx=field.context)), {})

        terms = []
        for outside, components in parts.items():
            for value in components.values():
                term = field.element(outside.xreplace({_AMPLITUDE: 1, **self.radial.symbols}))
                term *= moved(value.top)
                for factor, power in value.powers.items():
                    term *= moved(factor.polynomial) ** power
                terms.append(term)
        return field.total(terms)

    def _varied(self, function: Any) -> Element:
        """Return the variation of ∫ r^(D-2) N L by one function, divided by r^(D-2)."""
        radial = self.radial
        weight = radial.falloff + radial.field.one
        result = radial.field.zero
        for place in reversed(radial.jet(function)[: radial.highest(self._density, function) + 1]):
            result = radial.partial(self._density, place) - radial.derivative(result, weight)
        return result

    def leading(
        self, function: Any, by: Any, order: int, solution: Mapping[Any, Element]
    ) -> Element:
        """Return what multiplies one derivative in an equation, without the small couplings."""
        radial = self.radial
        slope = radial.partial(radial.of_order(self.equation(function), 0), radial.jet(by)[order])
        return radial.on(slope, solution)

    def vacuum(self) -> dict[Any, Element]:
        """Return a constant lapse, and no matter."""
        field = self.radial.field
        matter = dict.fromkeys([self.electric, *self.scalars.values()], field.zero)
        return {self.lapse: field.one, **matter}


def _check_couplings(lagrangian: Polynomial) -> None:
    if clash := {"t", "r"} & set(constants_of(lagrangian)):
        raise LovelockError(f"the coupling {min(clash)} has the name of a coordinate; rename it")


def _maxwell_field(lagrangian: Polynomial) -> Field | None:
    tensors = [field for field in lagrangian.fields if field.rank]
    for field in tensors:
        if (field.rank, field.symmetry) != (2, "closed") or field != tensors[0]:
            raise LovelockError(
                "a black hole may have scalar fields, and one Maxwell field declared as "
                f"F:2:closed or F=dA; it cannot have {field!r}"
            )
    return tensors[0] if tensors else None
