"""Decide what a bracket after a name is, and how far a sine without brackets reaches."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

from lovelock.reading.scalars.pieces import Origin
from lovelock.reading.scalars.quantities import Applied, Quantity, Typed, names_in
from lovelock.syntax import lexicon, nodes
from lovelock.syntax.diagnostics import Unreadable
from lovelock.syntax.nodes import (
    Factor,
    Group,
    Node,
    Number,
    Power,
    Sum,
    base_of,
    raised,
    unwrapped,
)
from lovelock.syntax.tokens import Gap

_USUAL_FUNCTIONS = ("f", "F", "h")
_BESSEL = re.compile("([JYIK])_?([0-9])")


class Calls:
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
        self._coordinates = coordinates
        self._varying = varying
        self._declared = functions
        self._others = {*others, *coordinates}.difference(functions)
        found = [pair for tree in trees for pair in names_in(tree) if not pair[0].is_differential]
        calls = [(name, node) for name, node in found if isinstance(node, Applied)]
        self._bare = {name.name for name, node in found if isinstance(node, Quantity)}
        self._bare |= {name.name for name, node in calls if _holds_differential(node)}
        self._bessel = {
            name.name
            for name, node in calls
            if _BESSEL.fullmatch(name.name) and not self._are_coordinates(node.parts)
        }.difference(functions, others, self._bare)
        sure = {name.name for name, node in calls if self._is_surely_call(name, node)}
        self._functions = {*functions, *sure, *self._bessel} - self._others

    def _are_coordinates(self, arguments: Iterable[Node]) -> bool:
        return all(
            isinstance(node, Quantity)
            and node.typed.key in self._coordinates
            and not node.typed.is_derivative
            for node in map(unwrapped, arguments)
        )

    def _is_surely_call(self, name: Typed, call: Node) -> bool:
        is_marked = name.is_derivative and not _holds_differential(call)
        return len(call.parts) > 1 or is_marked or self._are_coordinates(call.parts)

    def _varies(self, node: Node) -> bool:
        return any(name.name in self._varying for name, _ in names_in(node))

    def resolved(self, node: Node, origin: Origin) -> Node:
        """Return a tree in which every ``Applied`` is a call with arguments and no exponent."""
        self._origin = origin
        return self._resolved(node)

    def _resolved(self, node: Node) -> Node:
        if not isinstance(node, nodes.Product) and not isinstance(base_of(node), Applied):
            return node.with_parts(self._resolved)
        done: list[Factor] = []
        pending = [each for factor in nodes.factors_of(node) for each in self._split(factor)][::-1]
        while pending:
            factor = pending.pop()
            if isinstance(factor.node, Applied) and not factor.node.parts:
                argument = self._argument(factor.node, pending)
                factor = factor._replace(node=self._call(factor.node.having(parts=[argument])))
            done.append(factor)
        return nodes.product_of(done)

    def _split(self, factor: Factor) -> list[Factor]:
        call = base_of(factor.node)
        if not isinstance(call, Applied):
            return [factor._replace(node=self._resolved(factor.node))]
        if not call.parts:
            return [factor]
        outer = None if call is factor.node else self._resolved(factor.node.parts[1])
        is_call = isinstance(call.head, str) or self._is_call(call, call.head)
        call = call.with_parts(self._resolved)
        if is_call:
            return [factor._replace(node=raised(self._call(call), outer))]
        assert isinstance(call.head, Typed) and call.bracket is not None
        name = raised(
            Quantity(call.at, typed=call.head), call.exponent and self._resolved(call.exponent)
        )
        return [
            factor._replace(node=name),
            Factor("", raised(Group(call.bracket, call.parts), outer)),
        ]

    def _doubt(self, node: Node, cause: str) -> None:
        self._origin.doubts.add(node.position, cause)

    def _call(self, call: Applied) -> Node:
        head, exponent = call.head, call.exponent and self._resolved(call.exponent)
        if head in lexicon.WAVES and exponent and _is_minus_one(exponent):
            cause = f"ambiguous: write 1/{head}(x), or a{head}(x) for the inverse function"
            raise Unreadable(call.position, cause)
        if isinstance(head, Typed) and (bessel := _BESSEL.fullmatch(head.name)):
            spelled = f"{lexicon.BESSEL[bessel[1]]}({bessel[2]}, x)"
            if head.name in self._bessel and head.is_derivative:
                raise Unreadable(call.position, f"write out the derivative of {spelled}")
            if head.name in self._bessel:
                if bessel[1] in "IK":
                    self._doubt(call, f"{head.name} is taken for Bessel's; write {spelled}")
                order = Number(call.at, value=int(bessel[2]))
                call = call.having(head=lexicon.BESSEL[bessel[1]], parts=[order, *call.parts])
            elif bessel[1] in "JY" and head.name not in self._declared:
                self._doubt(call, f"{head.name} is taken to be unknown; Bessel's is {spelled}")
        return raised(call.having(exponent=None), exponent)

    def _is_call(self, call: Applied, head: Typed) -> bool:
        name, argument = head.name, unwrapped(call.parts[0])
        is_latex = self._origin.dialect == "latex"
        is_tight = call.bracket is not None and call.bracket.is_tight
        is_beside = is_tight or (
            is_latex and call.bracket is not None and not call.bracket.gap & Gap.KERN
        )
        if self._is_surely_call(head, call):
            if name in self._declared or (is_beside and name not in self._coordinates):
                return True
            if len(call.parts) > 1:
                raise Unreadable(
                    call.position, "ambiguous: a function or a product? Use * or no space"
                )
            if not head.primes:
                self._doubt(call, f"{name} is taken for a factor, but looks like a function")
            return False
        # In plain text, a^2(t + r) is a product.
        is_power = call.exponent is not None and not is_latex and name not in self._functions
        if name in self._others or _holds_differential(call) or is_power:
            return False
        if name not in self._functions:
            return self._is_new_function(call, name, is_tight)
        if name not in self._bare and is_beside:
            return True
        if is_tight and (self._varies(argument) or isinstance(argument, Sum)):
            cause = f"ambiguous: {name} at this argument, or {name} times the bracket? Use *"
            raise Unreadable(call.position, cause)
        return is_tight

    def _is_new_function(self, call: Applied, name: str, is_tight: bool) -> bool:
        """Whether a name that nothing else shows to be a function is one here."""
        argument = unwrapped(call.parts[0])
        remedy = f"write a product with *, or list {name}() among the parameters"
        unclear = Unreadable(call.position, f"ambiguous: {name}(...) may be a function; {remedy}")
        if name in self._bare or not self._varies(argument):
            if name not in self._bare and is_tight and not isinstance(argument, Sum):
                raise unclear
            return False
        if not is_tight:
            if name in _USUAL_FUNCTIONS and self._origin.dialect == "latex":
                self._doubt(call, f"{name} is taken for a factor, but may be a function; {remedy}")
            return False
        if name not in _USUAL_FUNCTIONS:
            terms = argument.parts if isinstance(argument, Sum) else ()
            if call.exponent is not None and terms:
                return False
            if not all(map(self._varies, terms)):
                raise unclear
            self._doubt(call, f"{name} is taken for a function; {remedy}")
        return True

    def _argument(self, function: Applied, pending: list[Factor]) -> Node:
        """A sine takes the constants after it, and the first factor that varies."""
        run: list[Node] = []
        name = function.head
        advice = f"put the argument of {name} in brackets"
        while pending and not pending[-1].joint:
            node = pending[-1].node
            base = base_of(node)
            if _holds_differential(node) or (isinstance(base, Applied) and (run or not base.parts)):
                break
            if run and (node.at.gap & (Gap.KERN | Gap.ROW) or node.at.text in ("(", "[")):
                break
            if run and self._varies(run[-1]):
                if node.at.is_tight and self._origin.dialect != "latex":
                    self._doubt(node, f"this is taken to stand outside {name}; {advice}")
                break
            if isinstance(node, Power) and name in lexicon.WAVES:
                raise Unreadable(node.position, f"ambiguous: what is raised here? {advice}")
            run.append(pending.pop().node)
        if not run:
            raise Unreadable(function.position, f"{name} has no argument; write {name}(x)")
        symbols = [node for node in run if any(names_in(node))]
        is_halved = (
            pending and pending[-1].joint == nodes.OVER and isinstance(pending[-1].node, Number)
        )
        if is_halved or len(symbols) > 1 + self._varies(run[-1]):
            raise Unreadable(function.position, f"ambiguous: {advice}")
        return nodes.product_of([Factor("*", node) for node in run])


def _is_minus_one(node: Node) -> bool:
    node = unwrapped(node)
    is_negative = isinstance(node, Sum) and list(node.signs) == [-1]
    return is_negative and getattr(unwrapped(node.parts[0]), "value", None) == 1


def _holds_differential(node: Node) -> bool:
    return any(name.is_differential for name, _ in names_in(node))
