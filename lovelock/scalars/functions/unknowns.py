"""Unknown functions and their derivatives, each with one spelling in SymPy."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from lovelock import limits

# Fixed numbers make equal derivatives identical, also after pickling.
_SLOTS = [sympy.Dummy(f"xi_{n}", dummy_index=n) for n in range(1, 2 * limits.RANK + 1)]


class Unknown(NamedTuple):
    """A function at some arguments, differentiated so often by each."""

    function: Any
    arguments: tuple[Any, ...]
    orders: tuple[int, ...]

    def by(self, place: int) -> Unknown:
        """The derivative by one argument."""
        return self._replace(orders=tuple(n + (p == place) for p, n in enumerate(self.orders)))

    def expression(self) -> Any:
        """A ``Derivative`` if the arguments are distinct symbols, else a ``Subs`` of one."""
        return _expression(self)


@lru_cache(maxsize=4096)
def _expression(unknown: Unknown) -> Any:
    function, arguments, orders = unknown
    if not any(orders):
        return function(*arguments)
    is_plain = len({each for each in arguments if each.is_Symbol}) == len(arguments)
    slots = arguments if is_plain else _SLOTS[: len(arguments)]
    derivative = function(*slots).diff(*zip(slots, orders, strict=True))
    return derivative if is_plain else sympy.Subs(derivative, slots, arguments)


@lru_cache(maxsize=4096)
def as_unknown(expr: Any) -> Unknown | None:
    """What an expression is, if it is an unknown function or a derivative of one."""
    if isinstance(expr, AppliedUndef):
        return Unknown(expr.func, expr.args, (0,) * len(expr.args))
    inner = as_unknown(expr.expr) if isinstance(expr, sympy.Derivative | sympy.Subs) else None
    if inner is None:
        return None
    if isinstance(expr, sympy.Subs):
        new = dict(zip(expr.variables, expr.point, strict=True))
        return inner._replace(arguments=tuple(each.xreplace(new) for each in inner.arguments))
    for variable, times in expr.variable_count:
        places = [place for place, each in enumerate(inner.arguments) if each.has(variable)]
        if len(places) != 1 or inner.arguments[places[0]] != variable or not times.is_Integer:
            return None
        for _ in range(times):
            inner = inner.by(places[0])
    return inner
