"""Give each derivative the factor or the bracket that it acts on."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from lovelock import limits
from lovelock.names import fresh_names, name_of
from lovelock.syntax import lexicon, nodes
from lovelock.syntax.diagnostics import Code, Unreadable
from lovelock.syntax.nodes import (
    OVER,
    TIMES,
    Derivative,
    Factor,
    Group,
    IndexRow,
    Name,
    Node,
    Number,
    Operator,
    Power,
    Product,
    Quotient,
    Slot,
    Sum,
    factors_of,
    product_of,
    unwrapped,
)

_MOST_COPIES = 2_000


@dataclass(eq=False)
class Acted(Sum):
    """What a bracket of operators gives. Names in it are no fields just for standing there."""

    operators: Node | None = None


def with_operands(node: Node) -> Node:
    """Return the tree with a ``Derivative`` for each operator, and a product for each fraction.

    A bracket whose terms end in operators, as in (g_{ab} □ - ∇_a ∇_b) f, hands the next factor on
    to each of its terms.
    """
    return _Application().applied(node)


class _Application:
    def __init__(self) -> None:
        self._copies: dict[Node, int] = {}

    def applied(self, node: Node) -> Node:
        if not node.parts and not isinstance(node, Operator):
            return node
        if isinstance(node, Product):
            return self._product(factors_of(node))
        if node in self._copies:
            return node
        if isinstance(node, Quotient):
            if _is_open(node.parts[1]):
                raise _inverse(node.parts[1])
            top, bottom = map(self.applied, node.parts)
            return Group(node.at, [product_of([Factor(TIMES, top), Factor(OVER, bottom)])])
        if isinstance(node, Operator) or _is_commutator(node):
            raise Unreadable(node.position, "this derivative has nothing to act on")
        if isinstance(node, Group) and node.commas:
            raise Unreadable(node.commas[0].position, lexicon.REFUSALS[node.commas[0].text])
        if isinstance(node, Group) and node.at.text == "|":
            raise Unreadable(node.position, "absolute values are not supported", Code.UNSUPPORTED)
        node = node.with_parts(self.applied)
        return _even_power(node) if isinstance(node, Power) else node

    def _product(self, factors: list[Factor]) -> Node:
        done: list[Factor] = []
        for factor in reversed(self._after_postfixes(factors)):
            if factor.joint == nodes.WEDGE:
                cause = "wedge products are not supported; write forms with their indices"
                raise Unreadable(factor.node.position, cause, Code.UNSUPPORTED)
            is_open = _is_open(factor.node)
            if is_open and factor.joint == OVER and not done:
                raise _inverse(factor.node)
            if is_open and done and done[-1].joint != OVER:
                done[-1] = factor._replace(node=self._acting(factor.node, done[-1].node))
            else:
                done.append(factor._replace(node=self.applied(factor.node)))
        done.reverse()
        for place in reversed(range(1, len(done))):
            one, other = done[place - 1 : place + 1]
            if other.joint == TIMES and _gradients(one.node) == _gradients(other.node) == 1:
                name = next(fresh_names([*index_names(one.node), *index_names(other.node)]))
                left = Factor(TIMES, _indexed(one.node, [name], True))
                dot = product_of([left, Factor("", _indexed(other.node, [name], False))])
                done[place - 1 : place + 1] = [one._replace(node=Sum(dot.at, [dot], [1]))]
        return product_of(done)

    def _after_postfixes(self, factors: list[Factor]) -> list[Factor]:
        done: list[Factor] = []
        for factor in factors:
            if isinstance(factor.node, Operator) and factor.node.is_postfix and done:
                operand = self.applied(done[-1].node)
                node = Derivative(operand.at, [operand], operator=factor.node)
                done[-1] = done[-1]._replace(node=self._counted(node, operand, 1))
            else:
                done.append(factor)
        return done

    def _acting(self, node: Node, operand: Node) -> Node:
        if isinstance(node, Operator):
            if node.is_call and isinstance(operand, Power):
                base, exponent = operand.parts
                return self._counted(Power(node.at, (self._acting(node, base), exponent)), base, 1)
            return self._counted(Derivative(node.at, [operand], operator=node), operand, 1)
        if isinstance(node, Power):
            times = unwrapped(node.parts[1])
            if not isinstance(times, Number) or times.value not in range(limits.DERIVATIVES + 1):
                cause = (
                    f"the power of an operator must be a whole number up to {limits.DERIVATIVES}"
                )
                raise Unreadable(times.position, cause)
            for _ in range(int(times.value)):
                operand = self._acting(node.parts[0], operand)
            return operand
        if _is_commutator(node):
            one, other = node.parts
            terms = [
                self._acting(a, self._acting(b, operand)) for a, b in ((one, other), (other, one))
            ]
            return self._counted(Sum(node.at, terms, [1, -1]), operand, 2)
        if isinstance(node, Quotient):
            top, bottom = self._acting(node.parts[0], operand), self.applied(node.parts[1])
            quotient = product_of([Factor(TIMES, top), Factor(OVER, bottom)])
            return self._counted(Sum(node.at, [quotient], [1]), operand, 1)
        inner = unwrapped(node)
        summands = inner if isinstance(inner, Sum) else Sum(node.at, [inner], [1])
        terms = [self._product([*factors_of(term), Factor("", operand)]) for term in summands.parts]
        return self._counted(Acted(node.at, terms, summands.signs, node), operand, len(terms))

    def _counted(self, node: Node, operand: Node, times: int) -> Node:
        """Powers of an operator with several terms copy their operand ever more often."""
        copies = times * self._copies.get(operand, 1) + (20 if times == 1 else 0)
        if copies > _MOST_COPIES:
            cause = "these derivatives are past the limit of what can be expanded"
            raise Unreadable(node.position, cause, Code.LIMIT)
        self._copies[node] = copies
        return node


def _inverse(node: Node) -> Unreadable:
    cause = "the inverse of a derivative is not supported"
    return Unreadable(node.position, cause, Code.UNSUPPORTED)


def _is_commutator(node: Node) -> bool:
    if not isinstance(node, Group) or node.at.text != "[" or len(node.parts) != 2:
        return False
    return all(nodes.holds(part, Operator) for part in node.parts)


def _is_open(node: Node) -> bool:
    """Whether a node ends in an operator that waits for its operand."""
    if isinstance(node, Operator):
        return not node.is_postfix
    if isinstance(node, Group) and (node.commas or node.at.text == "|"):
        return _is_commutator(node)
    if isinstance(node, Sum | Group):
        return any(map(_is_open, node.parts))
    if isinstance(node, Product):
        is_open = _is_open(node.parts[-1])
        if is_open and node.joints[-1][0] == OVER:
            raise _inverse(node.parts[-1])
        return is_open
    return isinstance(node, Power | Quotient) and _is_open(node.parts[0])


def _even_power(node: Power) -> Node:
    """(∇φ)^4 is (∇_a φ ∇^a φ)^2."""
    base, exponent = map(unwrapped, node.parts)
    number = _gradients(base)
    if not number or not isinstance(exponent, Number) or exponent.value % 2:
        return node
    names = fresh_names(list(index_names(base)))
    indexed = _indexed(base, [next(names) for _ in range(number)], True)
    square = Power(node.at, (indexed, exponent.having(value=2)))
    return Power(node.at, (square, exponent.having(value=exponent.value // 2)))


def _gradients(node: Node) -> int:
    if not isinstance(node, Derivative):
        return 0
    return node.operator.is_gradient + _gradients(node.parts[0])


def _indexed(node: Node, names: list[str], is_lower: bool) -> Node:
    if not names or not isinstance(node, Derivative):
        return node
    operator = node.operator
    if operator.is_gradient:
        operator = operator.having(rows=[IndexRow(is_lower, (Slot(names[0]),), 0)])
        names = names[1:]
    return node.having(operator=operator, parts=[_indexed(node.parts[0], names, is_lower)])


def index_names(node: Node) -> Iterator[str]:
    """Yield the name of every index in a tree."""
    for each in nodes.walk(node):
        if isinstance(each, nodes.Tensor):
            yield from map(name_of, each.indices)
        elif isinstance(each, Name | Derivative):
            rows = each.rows if isinstance(each, Name) else each.operator.rows
            yield from (slot.name for row in rows for slot in row.slots)
