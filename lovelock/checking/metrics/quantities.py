"""Read an equation in the functions of a line element."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import combinations_with_replacement
from typing import Any

import sympy

from lovelock.algebra.fields import Ricci, RicciScalar
from lovelock.calculus.tensors import Einstein
from lovelock.checking.context import Context
from lovelock.checking.metrics.elements import TIMES, Element
from lovelock.checking.metrics.settings import Function
from lovelock.errors import LovelockError
from lovelock.reading.papers.definitions import FAR, is_near
from lovelock.reading.scalars.calls import Calls
from lovelock.reading.scalars.pieces import Origin
from lovelock.reading.scalars.quantities import Applied, Quantity, Typed, names_in, tree_of
from lovelock.reading.scalars.values import Definition, Values
from lovelock.scalars.functions.unknowns import Unknown
from lovelock.syntax import nodes
from lovelock.syntax.diagnostics import Doubts
from lovelock.syntax.tokens import Token

#: A label with a 0 or of a critical value makes a constant.
_LABEL = r"(?:bar)?(?:_(?!c$|cr|.*0)(\w+))?"
DENSITY = re.compile(r"(?:var)?rho" + _LABEL)
PRESSURE = re.compile("[pP]" + _LABEL)
_DEEPEST = 4


class Quantities:
    """The meaning of each name in the formulas around one formula.

    A dot or a prime differentiates by the variable of the line element. ``H`` is the Hubble rate,
    ``R`` and ``G_{tt}`` have their values on the metric, and ρ and p are those of a fluid.
    """

    def __init__(
        self,
        context: Context,
        element: Element,
        user: int,
        fields: Mapping[str, Any],
        functions: Mapping[str, Function],
    ) -> None:
        self._context = context
        self._element = element
        self._user = user
        self._fields = fields
        self._functions = functions
        self._known = {
            name: Definition((), value) for name, value in {**fields, **element.functions}.items()
        }
        for name, function in functions.items():
            self._add_function(name, function)
        self._coordinates = {each.name: each for each in element.variables}
        #: The densities and pressures that have turned up, by their names.
        self.fluids: dict[str, Any] = {}
        #: Whether a dot or a prime may mean another variable than that of the line element.
        self.is_in_doubt = False
        #: Whether a curvature has turned up.
        self.has_curvature = False
        self._pending: list[str] = []

    def _add_function(self, name: str, function: Function) -> None:
        """Know V, and its derivatives under names such as V_phi."""
        parameters = tuple(map(sympy.Symbol, function.names))
        if len(set(parameters)) < len(parameters):
            return
        self._known[name] = Definition(parameters, sympy.Function(name)(*parameters))
        places = range(len(parameters))
        for order in (1, 2, 3):
            for chosen in combinations_with_replacement(places, order):
                orders = tuple(map(chosen.count, places))
                value = Unknown(sympy.Function(name), function.arguments, orders).expression()
                for each in (chosen, chosen[::-1]):
                    label = "".join(function.names[place] for place in each)
                    self._known[name + ("" if "_" in name else "_") + label] = Definition((), value)
        if "X" in function.names:
            self._known["X"] = Definition((), function.arguments[function.names.index("X")])

    def tree(self, tokens: list[Token]) -> nodes.Node:
        """Return the tree of one member."""
        return tree_of(tokens, Origin(self._context.paper.document.sources, Doubts()), ())

    def value(self, tokens: list[Token], differentials: Mapping[str, Any] = {}) -> Any:
        """Return the value of one member. What is in any doubt is refused."""
        origin = Origin(self._context.paper.document.sources, Doubts())
        tree = tree_of(tokens, origin, ())
        for typed, node in names_in(tree):
            self._learn(typed, node)
        coordinates = {**differentials, **self._coordinates}
        varying = {*coordinates, *self._known}
        plain = {typed.name for typed, _ in names_in(tree)}
        tree = Calls([tree], coordinates, self._functions, plain, varying).resolved(tree, origin)
        usual = {name: function.arguments for name, function in self._functions.items()}
        value = Values(coordinates, self._known, {}, [tree], usual).of(tree, (), origin.doubts)
        has_differential = any(each.name.startswith("d ") for each in value.free_symbols)
        if has_differential and not differentials:
            value = sympy.cancel(value)
            has_differential = any(each.name.startswith("d ") for each in value.free_symbols)
        if origin.doubts.listed() or (has_differential and not differentials):
            raise LovelockError("the reading of this formula is in doubt")
        return value

    def _learn(self, typed: Typed, node: nodes.Node) -> None:
        name = typed.name
        if name not in self._known and name not in self._coordinates:
            meaning = self._meaning(typed)
            if meaning is not None:
                self._known[name] = Definition((), meaning)
        if name in self._functions or name in self._coordinates:
            return
        argument = node.parts[0] if isinstance(node, Applied) else None
        if isinstance(argument, Quantity) and argument.typed.name not in self._coordinates:
            raise LovelockError(f"{name} is taken at another argument here")
        is_cosmic = [each.name for each in self._element.variables] == ["t"]
        is_conformal = any(each.name in TIMES[1:] for each in self._element.variables)
        self.is_in_doubt |= bool((typed.primes and is_cosmic) or (typed.dots and is_conformal))

    def _meaning(self, typed: Typed) -> Any:
        name = typed.name
        background = name.replace("bar", "", 1)
        if typed.is_derivative:
            background = background.removesuffix("_0")
        if background in self._fields or background.replace("_0", "_t") in self._fields:
            return self._fields[background.replace("_0", "_t")]
        if DENSITY.fullmatch(name) or PRESSURE.fullmatch(name):
            self.fluids[name] = sympy.Function(name)(*self._element.variables)
            return self.fluids[name]
        if (curvature := self._curvature(name)) is not None:
            self.has_curvature = True
            return curvature
        if name in ("H", "calH") and (rate := self._hubble_rate(name)) is not None:
            return rate
        return self._abbreviation(name)

    def _curvature(self, name: str) -> Any:
        """Return R, or a lower component of Ricci's or Einstein's tensor."""
        element = self._element
        letter, _, label = name.partition("_")
        names = [each.name for each in element.reading.coordinates]
        places = {
            one + other: (a, b) for a, one in enumerate(names) for b, other in enumerate(names)
        }
        if element.time is not None:
            places["00"] = element.time, element.time
        if name != "R" and not (letter in ("R", "G") and label in places):
            return None
        self._context.budget.charge(50)
        sign = self._context.convention.signs.ricci
        if name == "R":
            return sign * element.metric.evaluate(+RicciScalar)
        tensor = Ricci if letter == "R" else Einstein
        return sign * element.metric.evaluate(tensor("-a", "-b"))[places[label]]

    def _hubble_rate(self, name: str) -> Any:
        """H is per proper time, and 𝓗 per conformal time."""
        element = self._element
        if element.time is None or "a" not in element.functions:
            return None
        time, scale = element.reading.coordinates[element.time], element.functions["a"]
        lapse = element.reading.matrix[element.time, element.time]
        lapse = sympy.powdenest(
            sympy.sqrt(lapse if element.is_mostly_minus else -lapse), force=True
        )
        _, lapse = lapse.as_independent(time, as_Add=False)
        if scale.args != (time,):
            return None
        return scale.diff(time) / lapse / (scale if name == "H" else 1)

    def _abbreviation(self, name: str) -> Any:
        """Return what the first equation for a name gives, if that varies on this metric."""
        if name in self._pending or len(self._pending) == _DEEPEST:
            return None
        paper = self._context.paper
        self._pending.append(name)
        try:
            for number in self._context.stated.starting_with(name):
                is_before = number < self._user and paper.distance(number, self._user) <= FAR
                if number != self._user and (
                    is_before or is_near(paper.formulas, number, self._user)
                ):
                    with suppress(LovelockError):
                        value = self._defined(name, paper.formulas[number].statement.members)
                        if value is not None and value.has(*self._element.variables):
                            return value
        finally:
            self._pending.pop()
        return None

    def _defined(self, name: str, members: list[list[Token]]) -> Any:
        left = self.tree(members[0])
        base = nodes.base_of(left)
        if not isinstance(base, Quantity) or base.typed._replace(subscript=None) != Typed(name):
            return None
        if base is left:
            return self.value(members[1])
        is_square = getattr(nodes.unwrapped(left.parts[1]), "value", None) == 2
        return sympy.sqrt(self.value(members[1])) if is_square else None
