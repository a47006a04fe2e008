"""Decide what a bracket after a name is, and how far a sine without brackets reaches."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator

from lovelock.formats.formula.scalar.elementary import BESSEL, WAVES
from lovelock.formats.formula.scalar.names import Name
from lovelock.formats.formula.scalar.words import Head
from lovelock.formats.formula.text.source import Source
from lovelock.formats.formula.tree import Node, children, lone_factor, with_children

Factors = list[tuple[str, Node]]

_USUAL_FUNCTIONS = ("f", "F", "h")
_BESSEL = re.compile("([JYIK])_?([0-9])")


def names_in(node: Node) -> Iterator[tuple[Name, Node]]:
    """Each name, with its node."""
    if node.kind == "name":
        yield node.value, node
    elif node.kind in ("call", "function"):
        head = node.value[0] if node.kind == "call" else node.value
        if isinstance(head.name, Name):
            yield head.name, node
        if head.exponent:
            yield from names_in(head.exponent)
    for child in children(node):
        yield from names_in(child)


class Roles:
    """A name is a function in all texts or in none.

    ``functions`` and ``others`` are names whose role is settled. ``varying`` holds the coordinates,
    and the defined names that depend on them.
    """

    def __init__(
        self,
        trees: Iterable[Node],
        coordinates: Collection[str],
        functions: Collection[str],
        others: Collection[str],
        varying: Collection[str],
    ) -> None:
        self._coordinates, self._varying, self._declared = coordinates, varying, functions
        self._others = {*others, *coordinates}.difference(functions)
        found = [pair for tree in trees for pair in names_in(tree) if not pair[0].is_differential]
        calls = [(name, node) for name, node in found if node.kind == "call"]
        self._bare = {name.name for name, node in found if node.kind == "name"}
        self._bare |= {name.name for name, node in calls if _holds_differential(node)}
        self._bessel = {
            name.name
            for name, node in calls
            if _BESSEL.fullmatch(name.name) and not self._are_coordinates(node.value[1])
        }.difference(functions, others, self._bare)
        sure = {name.name for name, node in calls if self._is_surely_call(name, node)}
        self._functions = {*functions, *sure, *self._bessel} - self._others

    def _are_coordinates(self, nodes: Collection[Node]) -> bool:
        lone = [node.value for node in map(lone_factor, nodes) if node.kind == "name"]
        return len(lone) == len(nodes) and set(lone) <= set(map(Name, self._coordinates))

    def _is_surely_call(self, name: Name, node: Node) -> bool:
        arguments = node.value[1]
        is_marked = name.is_derivative and not _holds_differential(node)
        return len(arguments) > 1 or is_marked or self._are_coordinates(arguments)

    def _varies(self, node: Node) -> bool:
        return any(name.name in self._varying for name, _ in names_in(node))

    def resolved(self, source: Source, node: Node) -> Node:
        """A tree in which every call is one, and holds no exponent."""
        if node.kind != "product":
            if _base(node).kind == "call":
                return self.resolved(source, Node("product", node.position, [("*", node)]))
            return with_children(node, lambda each: self.resolved(source, each))
        factors = [pair for each in node.value for pair in self._split(source, *each)]
        return node._replace(value=self._with_arguments(source, factors))

    def _split(self, source: Source, joint: str, factor: Node) -> Factors:
        call = _base(factor)
        if call.kind != "call":
            return [(joint, self.resolved(source, factor))]
        head, arguments = call.value[0], [self.resolved(source, each) for each in call.value[1]]
        inner = head.exponent and self.resolved(source, head.exponent)
        outer = self.resolved(source, factor.value[1]) if factor is not call else None
        if isinstance(head.name, str) or self._is_call(source, call):
            whole = self._call(source, call._replace(value=(head, arguments)), inner)
            return [(joint, _power(whole, outer))]
        name = Node("name", call.position, head.name)
        bracket = Node("sum", head.bracket, [(1, arguments[0])])
        return [(joint, _power(name, inner)), ("", _power(bracket, outer))]

    def _call(self, source: Source, call: Node, exponent: Node | None) -> Node:
        head, arguments = call.value
        if head.name in WAVES and exponent and _is_minus_one(exponent):
            cause = (
                f"ambiguous: write 1/{head.name}(x), or a{head.name}(x) for the inverse function"
            )
            raise source.error(call.position, cause)
        if isinstance(head.name, Name) and (bessel := _BESSEL.fullmatch(head.name.name)):
            spelled, name = f"{BESSEL[bessel[1]]}({bessel[2]}, x)", head.name.name
            if name in self._bessel and not head.name.is_derivative:
                if bessel[1] in "IK":
                    source.doubt(call.position, f"{name} is taken for Bessel's; write {spelled}")
                order = Node("number", call.position, int(bessel[2]))
                head, arguments = Head(BESSEL[bessel[1]]), [order, *arguments]
            elif name in self._bessel:
                raise source.error(call.position, f"write out the derivative of {spelled}")
            elif bessel[1] in "JY" and name not in self._declared:
                source.doubt(call.position, f"{name} is taken to be unknown; Bessel's is {spelled}")
        return _power(call._replace(value=(head._replace(exponent=None), arguments)), exponent)

    def _is_call(self, source: Source, call: Node) -> bool:
        head, arguments = call.value
        name, at = head.name.name, call.position
        declare = f"write a product with *, or list {name}() among the parameters"
        if self._is_surely_call(head.name, call):
            is_coordinate = name in self._coordinates and name not in self._declared
            if is_coordinate or not (head.is_tight or source.is_latex or name in self._declared):
                if len(arguments) > 1:
                    raise source.error(at, "ambiguous: a function or a product? Use * or no space")
                if not head.name.primes:
                    source.doubt(at, f"{name} is taken for a factor, but looks like a function")
                return False
            return True
        # In plain text, a^2(t + r) is a product.
        is_power = head.exponent is not None and not source.is_latex and name not in self._functions
        if name in self._others or _holds_differential(call) or is_power:
            return False
        if name in self._functions:
            if name not in self._bare and (head.is_tight or source.is_latex):
                return True
            if not head.is_tight:
                return False
            cause = f"ambiguous: {name} at this argument, or {name} times the bracket? Use *"
            if self._varies(arguments[0]) or lone_factor(arguments[0]).kind == "sum":
                raise source.error(at, cause)
            return True
        if not self._varies(arguments[0]) or name in self._bare:
            if name not in self._bare and head.is_tight and lone_factor(arguments[0]).kind != "sum":
                raise source.error(at, f"ambiguous: {name}(...) may be a function; {declare}")
            return False
        if not head.is_tight:
            if name in _USUAL_FUNCTIONS and source.is_latex:
                source.doubt(at, f"{name} is taken for a factor, but may be a function; {declare}")
            return False
        if name not in _USUAL_FUNCTIONS:
            terms = (
                children(lone_factor(arguments[0]))
                if lone_factor(arguments[0]).kind == "sum"
                else ()
            )
            if head.exponent and terms:
                return False
            if not all(map(self._varies, terms)):
                raise source.error(at, f"ambiguous: {name}(...) may be a function; {declare}")
            source.doubt(at, f"{name} is taken for a function; {declare}")
        return True

    def _with_arguments(self, source: Source, factors: Factors) -> Factors:
        """A sine takes the constants after it, and the first factor that varies."""
        result, place = Factors(), 0
        while place < len(factors):
            joint, node = factors[place]
            place += 1
            if node.kind == "function":
                run = self._argument(source, node, factors[place:])
                argument = Node("product", run[0][1].position, [("*", each) for _, each in run])
                call = Node("call", node.position, (node.value, [argument]))
                exponent = node.value.exponent and self.resolved(source, node.value.exponent)
                node, place = self._call(source, call, exponent), place + len(run)
            result.append((joint, node))
        return result

    def _argument(self, source: Source, function: Node, rest: Factors) -> Factors:
        run, name = Factors(), function.value.name
        advice = f"put the argument of {name} in brackets"
        for joint, node in rest:
            is_apart = bool(run) and "\\" in source.gaps.get(node.position, "")
            is_function = _base(node).kind == "function" or (run and _base(node).kind == "call")
            if joint or is_apart or is_function or _holds_differential(node):
                break
            if run and _is_bracket(source, node):
                break
            if run and self._varies(run[-1][1]):
                if node.position not in source.gaps and not source.is_latex:
                    source.doubt(node.position, f"this is taken to stand outside {name}; {advice}")
                break
            if node.kind == "power" and name in WAVES:
                raise source.error(node.position, f"ambiguous: what is raised here? {advice}")
            run.append(("", node))
        if not run:
            raise source.error(function.position, f"{name} has no argument; write {name}(x)")
        symbols = [node for _, node in run if any(names_in(node))]
        following = rest[len(run) :][:1]
        is_halved = any(joint == "/" and node.kind == "number" for joint, node in following)
        if is_halved or (len(symbols) > 1 + self._varies(run[-1][1])):
            raise source.error(function.position, f"ambiguous: {advice}")
        return run


def _base(node: Node) -> Node:
    return node.value[0] if node.kind == "power" else node


def _power(base: Node, exponent: Node | None) -> Node:
    return base if exponent is None else Node("power", base.position, (base, exponent))


def _is_minus_one(node: Node) -> bool:
    if node.kind == "sum" and len(node.value) == 1 and node.value[0][0] < 0:
        return lone_factor(node.value[0][1])[::2] == ("number", 1)
    return node[::2] == ("number", -1)


def _is_bracket(source: Source, node: Node) -> bool:
    return _base(node).kind == "sum" and source.text[node.position] in "(["


def _holds_differential(node: Node) -> bool:
    return any(name.is_differential for name, _ in names_in(node))
