"""From elements of a field, and the couplings and functions before them, to short expressions."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import sympy

from lovelock.geometry.components.connection import Connection
from lovelock.geometry.components.tensors import Key
from lovelock.scalars.functions.factored import Element
from lovelock.scalars.functions.field import FunctionField
from lovelock.scalars.functions.forms import Forms
from lovelock.scalars.functions.numerics import DIGITS, POINTS, Samples

#: The components that multiply each SymPy expression.
Parts = Mapping[Any, Mapping[Key, Element]]

NUMERICALLY_ZERO = (
    f"vanishes numerically, to {DIGITS} digits at {POINTS} random points, but is not reduced to 0"
)


class Result(NamedTuple):
    """The components that are not reduced to zero, and those of them that vanish all the same."""

    components: dict[Any, Any]
    vanishing: Collection[Any] = ()


class Results:
    """Writes the tensors of one connection."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self.expression = connection, Forms(connection.field).expression

    def of(self, parts: Parts) -> Result:
        """The sum of the parts."""
        components, vanishing, known = {}, [], dict[Any, tuple[Any, bool]]()
        for key in sorted({key for each in parts.values() for key in each}):
            values = {part: each[key] for part, each in parts.items() if each.get(key)}
            pairs = tuple((part, self.expression(value)) for part, value in values.items())
            if pairs not in known:
                apart = sympy.Add(*(part * written for part, written in pairs))
                if len(pairs) == 1 and self._is_coupling(pairs[0][0]):
                    known[pairs] = apart, self._connection.vanishes(*values.values())
                else:
                    known[pairs] = shortest(apart)
            expression, vanishes = known[pairs]
            if expression != 0:
                components[key] = expression
                vanishing += [key] * vanishes
        return Result(components, vanishing)

    def _is_coupling(self, part: Any) -> bool:
        own = (each.expression for each in self._connection.field.generators)
        return part.is_Rational or (
            all(each.is_Pow or each.is_Atom for each in sympy.Mul.make_args(part))
            and not part.has(*own, *self._connection.coordinates)
        )


def shortest(expr: Any) -> tuple[Any, bool]:
    """A sum as it stands, unless one fraction is shorter; and whether it vanishes numerically."""
    field = FunctionField([expr])
    value = field.element(expr)
    together = Forms(field).expression(value)
    return min(together, expr, key=sympy.count_ops), bool(value) and Samples(field).vanishes(value)
