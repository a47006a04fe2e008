"""From elements of a field, and the couplings and functions before them, to short expressions."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import cache, partial
from typing import Any, NamedTuple

import sympy

from lovelock.errors import warn
from lovelock.geometry.components.connection import Connection
from lovelock.geometry.components.general_dimension import by_dimension
from lovelock.geometry.components.tensors import Key
from lovelock.scalars.functions.factored import Element
from lovelock.scalars.functions.field import FunctionField
from lovelock.scalars.functions.forms import Forms
from lovelock.scalars.functions.numerics import DIGITS, POINTS, Samples
from lovelock.scalars.functions.rules import Rules

#: The components that multiply each SymPy expression.
Parts = Mapping[Any, Mapping[Key, Element]]

NUMERICALLY_ZERO = (
    f"vanishes numerically, to {DIGITS} digits at {POINTS} random points, but is not reduced to 0"
)


class Result(NamedTuple):
    """The components that are not reduced to zero, and those of them that vanish all the same."""

    components: dict[Any, Any]
    vanishing: Collection[Any] = ()

    def with_keys(self, new: Callable[[Any], Any]) -> Result:
        """The same under other keys."""
        components = {new(key): value for key, value in self.components.items()}
        return Result(components, list(map(new, self.vanishing)))

    def by_dimension(self, dimension: frozenset[Any]) -> Result:
        """The same with its sums collected by the symbols of a symbolic dimension, if any."""
        written = cache(partial(by_dimension, dimension=dimension))
        return self._replace(components={key: written(x) for key, x in self.components.items()})

    def with_warning(self) -> dict[Any, Any]:
        """The components, for a user."""
        if self.vanishing:
            places = ", ".join(str(key) for key in self.vanishing if key != ())
            warn(f"the result{' at ' * bool(places)}{places} {NUMERICALLY_ZERO}")
        return self.components

    def distinct(self) -> tuple[Result, dict[Any, list[Any]]]:
        """Without repeated values; and the keys left out, under the one whose value they repeat."""
        keys: dict[Any, list[Any]] = {}
        for key, value in self.components.items():
            keys.setdefault(value, []).append(key)
        first = {each[0]: value for value, each in keys.items()}
        repeats = {key: others for key, *others in keys.values() if others}
        return Result(first, [key for key in self.vanishing if key in first]), repeats


class Results:
    """Writes the tensors of one connection."""

    def __init__(self, connection: Connection, dimension: frozenset[Any]) -> None:
        self._dimension = dimension
        self._connection, self.expression = connection, Forms(connection.field).expression

    def of(self, parts: Parts) -> Result:
        """The sum of the parts."""
        components, vanishing, known = {}, [], dict[Any, tuple[Any, bool]]()
        for key in sorted({key for each in parts.values() for key in each}):
            values = {part: each[key] for part, each in parts.items() if each.get(key)}
            pairs = tuple((part, self.expression(value)) for part, value in values.items())
            if pairs not in known:
                apart = sympy.Add(*(part * written for part, written in pairs))
                if self._stay_apart(list(values)):
                    known[pairs] = apart, all(map(self._connection.vanishes, values.values()))
                else:
                    known[pairs] = shortest(apart, self._connection.field.rules)
            expression, vanishes = known[pairs]
            if expression != 0:
                components[key] = expression
                vanishing += [key] * vanishes
        return Result(components, vanishing).by_dimension(self._dimension)

    def _stay_apart(self, parts: list[Any]) -> bool:
        """In a symbolic dimension, each monomial of couplings has its own factors in D."""
        if not parts or not all(map(self._is_coupling, parts)):
            return False
        factors = (factor for part in parts if part != 1 for factor in sympy.Mul.make_args(part))
        bases = (factor.as_base_exp() for factor in factors)
        are_monomials = all(base.is_Symbol and exponent.is_Integer for base, exponent in bases)
        return len(parts) == 1 or (bool(self._dimension) and are_monomials)

    def _is_coupling(self, part: Any) -> bool:
        own = (each.expression for each in self._connection.field.generators)
        return part.is_Rational or (
            all(each.is_Pow or each.is_Atom for each in sympy.Mul.make_args(part))
            and not part.has(*own, *self._connection.coordinates)
        )


def shortest(expr: Any, rules: Rules) -> tuple[Any, bool]:
    """A sum as it stands, unless one fraction is shorter; and whether it vanishes numerically.

    A series is always written anew, since the sum may hold higher orders.
    """
    field = FunctionField([expr], rules=rules)
    value = field.element(expr)
    together = Forms(field).expression(value)
    if not rules.truncation:
        together = min(together, expr, key=sympy.count_ops)
    return together, together != 0 and Samples(field).vanishes(value)
