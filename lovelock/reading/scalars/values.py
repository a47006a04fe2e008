"""From the tree of a scalar to a SymPy expression."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.names import coupling_name, parts
from lovelock.reading.doubts import doubt_of_number
from lovelock.reading.scalars import elementary
from lovelock.reading.scalars.quantities import Applied, Quantity, Typed, names_in
from lovelock.scalars.coefficients import check_digits
from lovelock.scalars.functions.unknowns import Unknown
from lovelock.scalars.symbols import is_finite, symbol_name
from lovelock.syntax import nodes
from lovelock.syntax.diagnostics import Doubts, Unreadable, located
from lovelock.syntax.nodes import Factor, Node, unwrapped

_TIMES = ("t", "tau")
#: The exterior product of its arguments.
WEDGE = sympy.Function("∧")


class Definition(NamedTuple):
    """What a name stands for."""

    parameters: tuple[Any, ...]
    value: Any

    def at(self, arguments: Sequence[Any]) -> Any:
        """The value at other arguments."""
        new = {
            old: each for old, each in zip(self.parameters, arguments, strict=True) if old != each
        }
        return self.value.subs(new, simultaneous=True) if new else self.value


def differential(name: str) -> Any:
    """The symbol for the differential of a coordinate, which no other name can equal."""
    return sympy.Symbol("d " + name)


def key_of(atom: Any) -> str:
    """The key of a SymPy symbol or unknown function. A symbol such as dt is a differential."""
    name = symbol_name(sympy.Symbol(atom.name.replace("\\", "").replace(" ", "")))
    is_differential = atom.is_Symbol and name[0] == "d" and not parts(name) and parts(name[1:])
    return "d " + name[1:] if is_differential or atom.name.startswith("d ") else name


class Values:
    """Evaluates trees whose roles are resolved.

    ``functions`` holds the arguments of those unknown ones that are met elsewhere, and
    ``usual_arguments`` those that a ``known`` function has where it stands alone.
    """

    def __init__(
        self,
        coordinates: Mapping[str, Any],
        known: Mapping[str, Definition],
        functions: Mapping[str, tuple[Any, ...] | None],
        trees: Iterable[Node],
        usual_arguments: Mapping[str, tuple[Any, ...]] = {},
    ) -> None:
        self._usual_arguments = usual_arguments
        self._coordinates, self._known = coordinates, known
        #: The distinct lists of arguments of each function. None stands for any but coordinates.
        self._arguments = {name: {each} - {None} for name, each in functions.items()}
        self._arities: dict[str, int] = {}
        for name, node in (pair for tree in trees for pair in names_in(tree)):
            if isinstance(node, Applied):
                found = tuple(
                    coordinates.get(each.typed.key) if isinstance(each, Quantity) else None
                    for each in map(unwrapped, node.parts)
                )
                self._arguments.setdefault(name.name, set()).add(None if None in found else found)

    def of(self, node: Node, parameters: Collection[str], doubts: Doubts) -> Any:
        """The value of a tree, in which the ``parameters`` stand for themselves."""
        self._parameters = parameters
        self._doubts = doubts
        return self._value(node)

    def substituted(self, expr: Any) -> Any:
        """A SymPy expression with the coordinates, their differentials and definitions put in."""

        def new(atom: Any) -> Any:
            key = key_of(atom)
            if not atom.is_Symbol:
                return self._defined(key, atom.args) if key in self._known else atom
            if (name := atom.name.replace(" ", "").replace("\\", ""))[0] == "d":
                inner = symbol_name(sympy.Symbol(name[1:]))
                key = "d " + inner if inner in self._coordinates else key
            if key in self._coordinates:
                return self._coordinates[key]
            if key.startswith("d ") and key[2:] in (*self._coordinates, *self._known):
                return self._differential(key)
            return self._known[key].value if key in self._known else atom

        result = expr.xreplace({symbol: new(symbol) for symbol in expr.free_symbols})
        if not any(key_of(each) in self._known for each in result.atoms(AppliedUndef)):
            return result
        return result.replace(lambda each: isinstance(each, AppliedUndef), new).doit()

    def _value(self, node: Node) -> Any:
        try:
            value = self._evaluated(node)
            if not isinstance(node, nodes.Sum | nodes.Group | Quantity):
                if not is_finite(value):
                    raise LovelockError("division by zero, or another pole")
                check_digits(value)
        except LovelockError as error:
            raise located(error, node.position) from None
        return value

    def _evaluated(self, node: Node) -> Any:
        if isinstance(node, nodes.Number):
            return sympy.S.One * node.value
        if isinstance(node, nodes.Constant):
            return sympy.E
        if isinstance(node, Quantity):
            return self._name(node.typed)
        if isinstance(node, nodes.Product):
            return self._product(nodes.factors_of(node))
        if isinstance(node, nodes.Sum):
            terms = zip(node.signs, map(self._term, node.parts), strict=True)
            return sympy.Add(*(value if sign > 0 else -value for sign, value in terms))
        if isinstance(node, nodes.Power):
            return elementary.raised(*map(self._value, node.parts))
        if not isinstance(node, Applied):
            return self._value(node.parts[0])
        arguments = tuple(map(self._value, node.parts))
        if isinstance(node.head, str):
            return elementary.applied(node.head, arguments)
        return self._function(node.head, arguments)

    def _term(self, node: Node) -> Any:
        return (
            self._value(node)
            if isinstance(node, nodes.Product)
            else self._product([Factor("*", node)])
        )

    def _name(self, typed: Typed) -> Any:
        name, primed = typed.name, typed.name + "prime" * typed.primes
        if typed.is_differential:
            return self._differential(typed.key)
        if primed in self._coordinates and not (typed.dots or typed.by):
            return self._coordinates[primed]
        if name in self._parameters and not typed.is_derivative:
            return sympy.Symbol(name)
        if name in self._known:
            return self._function(typed, self._own_arguments(name))
        if name in self._arguments:
            found = self._arguments[name]
            if len(found) != 1 or None in found:
                raise LovelockError(f"{name} is a function; give it its arguments, as in {name}(r)")
            return self._function(typed, *found)  # type: ignore[arg-type]
        if typed.is_derivative:
            raise LovelockError(f"this is a derivative of {name}; give it its arguments somewhere")
        if name.startswith("vec"):
            raise LovelockError(f"write out the components of the vector {name[3:]}")
        return sympy.pi if name == "pi" else sympy.Symbol(_checked(name))

    def _own_arguments(self, name: str) -> tuple[Any, ...]:
        """Those of a defined name that stands alone."""
        if name in self._usual_arguments:
            return self._usual_arguments[name]
        parameters = self._known[name].parameters
        if not set(parameters) <= set(self._coordinates.values()):
            raise LovelockError(f"{name} is defined as a function; give it its arguments")
        return parameters

    def _differential(self, key: str) -> Any:
        name = key[2:]
        if name in self._coordinates:
            return differential(name)
        if key in self._known:
            return self._known[key].value
        if name not in self._known and name not in self._arguments:
            raise LovelockError(
                f"unknown name d{name}: list {name} among the coordinates, or define it"
            )
        value = self._name(Typed(name))
        return sympy.Add(*(value.diff(x) * differential(n) for n, x in self._coordinates.items()))

    def _defined(self, name: str, arguments: Sequence[Any]) -> Any:
        definition = self._known[name]
        if not definition.parameters:
            others = set(self._coordinates.values()).difference(arguments)
            if arguments and (
                definition.value.has(*others) or not all(x.is_Symbol for x in arguments)
            ):
                raise LovelockError(f"{name} is defined without arguments; define it as {name}(x)")
            return definition.value
        if len(arguments) != len(definition.parameters):
            raise LovelockError(f"{name} is defined with {len(definition.parameters)} arguments")
        return definition.at(arguments)

    def _function(self, typed: Typed, arguments: tuple[Any, ...]) -> Any:
        name = typed.name
        if name in self._known:
            parameters, value = self._known[name]
            if not typed.is_derivative:
                return self._defined(name, arguments)
            self._defined(name, arguments)
            own = parameters or arguments or [x for x in self._coordinates.values() if value.has(x)]
            value = value.diff(*(own[place] for place in _places(typed, own))) if own else 0 * value
            return Definition(parameters, value).at(arguments[: len(parameters)])
        if name == "calO" or (name in ("d", "O") and not all(x.is_Symbol for x in arguments)):
            raise LovelockError(f"{name}(...) is no function; write it out")
        limits.at_most(len(arguments), 2 * limits.RANK, f"the number of arguments of {name}")
        if self._arities.setdefault(name, len(arguments)) != len(arguments):
            raise LovelockError(f"{name} must have the same number of arguments everywhere")
        if len({frozenset(each) for each in self._arguments.get(name, ()) if each}) < sum(
            map(bool, self._arguments.get(name, ()))
        ):
            raise LovelockError(f"{name} must have its arguments in the same order everywhere")
        places = _places(typed, arguments)
        orders = tuple(map(places.count, range(len(arguments))))
        return Unknown(sympy.Function(_checked(name)), arguments, orders).expression()

    def _product(self, factors: list[Factor]) -> Any:
        values = [self._value(factor.node) for factor in factors]
        #: The factors between one ∧ and the next.
        forms: list[list[Any]] = [[]]
        for place, (joint, node, _) in enumerate(factors):
            if place and not joint and factors[place - 1].joint == nodes.OVER:
                is_differential = any(s.name.startswith("d ") for s in values[place].free_symbols)
                is_fraction = values[place - 2].is_Rational and values[place - 1].is_Rational
                if not is_differential and (node.at.is_tight or not is_fraction):
                    cause = "ambiguous: this may be above or below the stroke; add brackets or *"
                    raise Unreadable(node.position, cause)
            if doubt := doubt_of_number(factors, place):
                self._doubts.add(node.position, doubt)
            is_bracket = isinstance(node, nodes.Group) and node.at.text in ("(", "[") and not joint
            is_lone = is_bracket and isinstance(unwrapped(node), Quantity)
            if is_lone and values[place] in self._coordinates.values():
                raise Unreadable(node.position, "ambiguous: a function or a product? Use *")
            if joint == nodes.WEDGE:
                forms.append([])
            forms[-1].append(1 / values[place] if joint == nodes.OVER else values[place])
        products = [sympy.Mul(*each) for each in forms]
        return WEDGE(*products) if products[1:] else products[0]


def _checked(name: str) -> str:
    return name if name == "R" else coupling_name(name)


def _places(typed: Typed, arguments: Sequence[Any]) -> list[int]:
    """Of two arguments, a dot means the time and a prime the other one."""
    names = [symbol_name(each) if each.is_Symbol else "" for each in arguments]
    times = [place for place, name in enumerate(names) if name in _TIMES or len(names) == 1]
    others = [place for place, name in enumerate(names) if name not in _TIMES or len(names) == 1]
    is_clear = (not typed.dots or len(times) == 1) and (not typed.primes or len(others) == 1)
    if not is_clear or not all(names.count(name) == 1 for name in typed.by):
        raise LovelockError(
            f"ambiguous: by which argument is {typed.name} differentiated? Write it as in "
            f"{typed.name}_{{,r}}"
        )
    return times[:1] * typed.dots + others[:1] * typed.primes + list(map(names.index, typed.by))
