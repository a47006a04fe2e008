"""Write the unknown functions on a metric, and their derivatives, as independent variables."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from lovelock.checking.metrics.elements import TIMES
from lovelock.scalars.functions.unknowns import Unknown, as_unknown


class Jets:
    """The structures are the derivatives by coordinates, and the densities and pressures."""

    def __init__(self) -> None:
        self._structures: set[Any] = set()
        self._varying: set[Any] = set()

    def flattened(self, expr: Any, coordinates: Collection[Any], fluids: Collection[Any]) -> Any:
        """Return an expression with a symbol for each function and each derivative."""
        self._varying.update(coordinates)
        symbols = {}
        for atom in expr.atoms(AppliedUndef, sympy.Derivative, sympy.Subs):
            if (unknown := as_unknown(atom)) is None:
                continue
            if set(unknown.arguments) <= set(coordinates):
                symbols[atom] = sympy.Symbol(_of_coordinates(unknown))
                if any(unknown.orders) or atom in fluids:
                    self._structures.add(symbols[atom])
            else:
                inner = (self.flattened(each, coordinates, fluids) for each in unknown.arguments)
                symbols[atom] = sympy.Symbol(_of_scalars(unknown, list(map(sympy.cancel, inner))))
            self._varying.add(symbols[atom])
        return sympy.expand_power_exp(expr.xreplace(symbols))

    def is_structure(self, variable: Any) -> bool:
        """Whether a variable is a derivative by a coordinate, a density or a pressure."""
        return variable in self._structures

    def is_constant(self, variable: Any) -> bool:
        """Whether a symbol is neither a coordinate nor a function."""
        return variable not in self._varying


def _of_coordinates(unknown: Unknown) -> str:
    name, (order, *others) = unknown.function.__name__, unknown.orders
    variables = [each.name for each in unknown.arguments]
    if others:
        by = "".join(each * times for each, times in zip(variables, unknown.orders, strict=True))
        return f"{name}_{{,{by}}}" if by else f"{name}({', '.join(variables)})"
    if order and variables[0] in TIMES:
        return f"\\{'d' * order}ot{{{name}}}"
    return name + "'" * order + f"({variables[0]})"


def _of_scalars(unknown: Unknown, arguments: list[Any]) -> str:
    marks = "'" * unknown.orders[0]
    if unknown.orders[1:] and any(unknown.orders):
        marks = f"^({','.join(map(str, unknown.orders))})"
    return f"{unknown.function.__name__}{marks}({', '.join(map(printed, arguments))})"


def printed(expr: Any) -> str:
    """Return an expression as plain text."""
    return str(expr).replace("**", "^")
