"""Derivatives: read their signs, and give each the factor or bracket that it acts on."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lovelock import limits
from lovelock.errors import LimitError, LovelockError
from lovelock.formats.formula.text.source import Source
from lovelock.formats.formula.tokens.scripts import GREEK_LETTER, read_scripts, script_at
from lovelock.formats.formula.tokens.slots import Tensor, typed_indices
from lovelock.formats.formula.tree import Node, children, lone_factor, walk, with_children
from lovelock.names import GREEK, fresh_names, name_of

_SIGN = re.compile(
    r"(?P<nabla>\\?nabla(?![A-Za-z])|∇)|(?P<partial>\\?partial(?![A-Za-z])|∂)"
    r"|(?P<box>(?:\\?Box|\\square)(?![A-Za-z])|[□◻☐])"
)
_ONE_LETTER = re.compile(rf"{GREEK_LETTER}|[A-Za-z]")
_BEFORE_SCRIPT = re.compile(r" {0,20}(?:\{\} {0,20})?")
_NO_INDICES = Tensor("", ())
_MOST_COPIES = 2_000

Product = list[tuple[str, Node]]


class Operator(NamedTuple):
    """Derivatives with ``typed`` indices, or some □s, or with neither the gradient of (∇φ)²."""

    typed: Tensor = _NO_INDICES
    boxes: int = 0
    is_partial: bool = False
    #: In a program it is a call, which a power applies to as a whole.
    is_call: bool = False
    #: Indices after a semicolon act on what stands before them.
    is_postfix: bool = False

    @property
    def is_gradient(self) -> bool:
        """Whether it still needs an index."""
        return not self.boxes and not self.typed.indices


def read_operator(source: Source, position: int) -> tuple[Operator, int] | None:
    """The derivative that starts here, and where it ends."""
    match = _SIGN.match(source.text, position)
    if source.dialect == "cadabra":
        declared = source.declared.derivative_at(source.text, position)
        if declared is not None:
            return _with_scripts(source, *declared)
    if match is None or source.has_calls:
        return None
    if match["box"]:
        return Operator(boxes=1, is_call=source.dialect == "cadabra"), match.end()
    return _with_scripts(source, match.end(), bool(match["partial"]))


def _with_scripts(source: Source, position: int, is_partial: bool) -> tuple[Operator, int]:
    operator = Operator(is_partial=is_partial, is_call=source.dialect == "cadabra")
    start = position + len(_BEFORE_SCRIPT.match(source.text, position)[0])  # type: ignore[index]
    level, content, end = script_at(source, start)
    if not level:
        return operator, position
    if source.text[end - 1] != "}" and content not in GREEK and source.text[start] in "_^":
        # In ∇_μφ the run of letters is one index, and then the field.
        letter = _ONE_LETTER.match(content)
        content, end = (letter[0], end - len(content) + 1) if letter else (content, end)
    if level == "^" and content.isdigit():
        if int(content) % 2 or not 0 < int(content) <= limits.DERIVATIVES:
            raise LovelockError("a power of a derivative must be even, as in ∇^2 for □")
        return operator._replace(boxes=int(content) // 2), end
    typed = typed_indices(((level == "_", source.spelled(content), 0),), source.dialect, True)
    if typed.derivatives or not typed.indices:
        raise LovelockError("a derivative takes indices, with no comma or semicolon")
    return operator._replace(typed=typed), end


def read_postfix(source: Source, position: int) -> tuple[Operator, int] | None:
    """The derivatives of ``(...)_{;a}``."""
    found = read_scripts(source, position)
    if not found.scripts or found.exponent or found.scripts[0].content[:1] not in (";", ","):
        return None
    typed = typed_indices(tuple(each[:3] for each in found.scripts), source.dialect, True)
    return Operator(typed, is_partial=typed.has_comma, is_postfix=True), found.end


class Application:
    """Turns each ``operator`` node into a ``derivative`` of the next factor.

    A bracket whose terms end in operators, as in (g_{ab} □ - ∇_a ∇_b) f, hands that factor on to
    each of its terms.
    """

    def __init__(self, source: Source) -> None:
        self._source = source
        self._copies: dict[int, tuple[Node, int]] = {}

    def applied(self, node: Node) -> Node:
        """A tree without ``operator`` and ``commutator`` nodes."""
        if node.kind == "product":
            return node._replace(value=self._product(node.value))
        if node.kind == "derivative":
            return node
        if node.kind in ("operator", "commutator"):
            raise self._source.error(node.position, "this derivative has nothing to act on")
        node = with_children(node, self.applied)
        return self._even_power(node) if node.kind == "power" else node

    def _product(self, parts: Product) -> Product:
        parts, done = self._after_postfixes(parts), list[tuple[str, Node]]()
        for joint, node in reversed(parts):
            if done and _is_open(node) and done[0][0] != "/":
                done[0] = joint, self._acting(node, done[0][1])
            else:
                done.insert(0, (joint, self.applied(node)))
        for place in reversed(range(1, len(done))):
            pair = done[place - 1 : place + 1]
            if done[place][0] == "*" and all(_gradients(node) == 1 for _, node in pair):
                name = next(fresh_names([n for _, node in pair for n in index_names(node)]))
                one, other = _indexed(pair[0][1], ["-" + name]), _indexed(pair[1][1], [name])
                dot = Node("product", one.position, [("*", one), ("", other)])
                done[place - 1 : place + 1] = [(pair[0][0], Node("sum", one.position, [(1, dot)]))]
        return done

    def _after_postfixes(self, parts: Product) -> Product:
        done: Product = []
        for joint, node in parts:
            if node.kind == "operator" and node.value.is_postfix and done:
                joint, operand = done.pop()
                node = Node("derivative", operand.position, (node.value, self.applied(operand)))
            done.append((joint, node))
        return done

    def _acting(self, node: Node, operand: Node) -> Node:
        if node.kind == "operator":
            if node.value.is_call and operand.kind == "power":
                base, exponent = operand.value
                return Node("power", node.position, (self._acting(node, base), exponent))
            return self._counted(
                Node("derivative", node.position, (node.value, operand)), operand, 1
            )
        if node.kind == "power":
            base, exponent = node.value[0], lone_factor(node.value[1])
            is_natural = exponent.kind == "number" and type(exponent.value) is int
            if not is_natural or exponent.value > limits.DERIVATIVES:
                cause = (
                    f"the power of an operator must be a whole number up to {limits.DERIVATIVES}"
                )
                raise self._source.error(exponent.position, cause)
            for _ in range(exponent.value):
                operand = self._acting(base, operand)
            return operand
        if node.kind == "commutator":
            one, other = node.value
            orders = ((1, one, other), (-1, other, one))
            terms = [(s, self._acting(a, self._acting(b, operand))) for s, a, b in orders]
        else:
            self._source.in_operators.update(each.position for each in walk(node))
            terms = []
            for sign, term in node.value:
                parts = term.value if term.kind == "product" else [("*", term)]
                terms.append(
                    (sign, Node("product", term.position, self._product([*parts, ("", operand)])))
                )
        return self._counted(Node("sum", node.position, terms), operand, len(terms))

    def _counted(self, node: Node, operand: Node, times: int) -> Node:
        """Powers of an operator with several terms copy their operand ever more often."""
        copies = times * self._copies.get(id(operand), (operand, 1))[1] + (times == 1) * 20
        if copies > _MOST_COPIES:
            cause = "these derivatives are past the limit of what can be expanded"
            raise self._source.error(node.position, cause, LimitError)
        self._copies[id(node)] = node, copies
        return node

    def _even_power(self, node: Node) -> Node:
        """(∇φ)^4 is (∇_a φ ∇^a φ)^2."""
        base, exponent = map(lone_factor, node.value)
        number = _gradients(base)
        if not number or exponent.kind != "number" or exponent.value % 2:
            return node
        names = fresh_names(list(index_names(base)))
        indexed = _indexed(base, ["-" + next(names) for _ in range(number)])
        square = Node("power", node.position, (indexed, exponent._replace(value=2)))
        return node._replace(value=(square, exponent._replace(value=exponent.value // 2)))


def _is_open(node: Node) -> bool:
    """Whether a node ends in an operator that waits for its operand."""
    if node.kind == "sum":
        return any(_is_open(term) for _, term in node.value)
    if node.kind in ("product", "power"):
        return _is_open(node.value[-1][1] if node.kind == "product" else node.value[0])
    return node.kind == "commutator" or (node.kind == "operator" and not node.value.is_postfix)


def _gradients(node: Node) -> int:
    return node.value[0].is_gradient + _gradients(node.value[1]) if node.kind == "derivative" else 0


def _indexed(node: Node, indices: list[str]) -> Node:
    if not indices:
        return node
    operator, operand = node.value
    if operator.is_gradient:
        operator, indices = operator._replace(typed=Tensor("", (indices[0],))), indices[1:]
    return node._replace(value=(operator, _indexed(operand, indices)))


def index_names(node: Node) -> Iterator[str]:
    """The name of every index in a tree."""
    if node.kind in ("tensor", "derivative"):
        yield from map(
            name_of, (node.value if node.kind == "tensor" else node.value[0].typed).indices
        )
    for child in children(node):
        yield from index_names(child)
