"""Decide, for the whole formula, which names are scalar fields, functions and constants."""

import re
from fractions import Fraction

from lovelock.algebra.fields import Field
from lovelock.algebra.heads import HEADS, Terms
from lovelock.algebra.leibniz import differentiate
from lovelock.errors import LovelockError
from lovelock.formats.formula.text.source import Source
from lovelock.formats.formula.tokens.slots import Tensor
from lovelock.formats.formula.tokens.written_out import of_sum
from lovelock.formats.formula.tree import Call, Node, children, lone_factor, walk, with_children
from lovelock.theory.densities import density

_NAMES = ("symbol", "constant")


class Roles:
    """Replaces the names in a tree that are no constants."""

    def __init__(self, source: Source, root: Node) -> None:
        self._source = source
        self._differentiated_x: Node | None = None
        self._calls: dict[str, list[Node]] = {}
        for node in walk(root):
            if node.kind == "call" and node.value[1] is not None:
                self._calls.setdefault(node.value[0].name, []).append(node)
        for node in walk(root):
            if node.kind == "derivative":
                self._declare_operand(node.value[1])
        self._kinetic = self._kinetic_term() if source.is_typeset else None
        if self._differentiated_x and self._kinetic is None:
            self._declare(self._differentiated_x)

    def _declare(self, node: Node) -> None:
        if node.value not in self._source.fields:
            try:
                self._source.declare(Field(node.value))
            except LovelockError as error:
                raise self._source.placed(node.position, error) from None

    def _declare_operand(self, operand: Node) -> None:
        """A name under a derivative is a field, also in a power or a function of it alone."""
        node = lone_factor(operand)
        if node.kind == "power":
            self._declare_operand(node.value[0])
        elif node.kind == "call" and len(node.value[1] or ()) == 1:
            self._declare_operand(node.value[1][0])
        elif node.kind in _NAMES and (calls := self._calls.get(node.value.replace("prime", "", 1))):
            # Both f and f' have the arguments that f has elsewhere.
            if len(calls[0].value[1]) == 1 and lone_factor(calls[0].value[1][0]).kind in _NAMES:
                self._declare(lone_factor(calls[0].value[1][0]))
        elif node.kind in _NAMES and node.value != "X":
            self._declare(node)
        elif node.kind in _NAMES:
            self._differentiated_x = node

    def _kinetic_term(self) -> Tensor | None:
        """X is -(∇φ)²/2 once it is an argument of a function."""
        source = self._source
        for call in (call for calls in self._calls.values() for call in calls):
            arguments = [lone_factor(each) for each in call.value[1]]
            names = {each.value: each for each in arguments if each.kind in _NAMES}
            if "X" not in names or "X" in source.fields or source.text[names["X"].position] != "X":
                continue
            beside = [name for name in names if name != "X"]
            scalars = [name for name, field in source.fields.items() if not field.rank]
            candidates = [name for name in beside if name in scalars] or beside or scalars
            if len(candidates) != 1:
                cause = "X is the kinetic term of a scalar field, but of which? Write G(phi, X)"
                raise source.error(call.position, cause)
            if candidates[0] in names:
                self._declare(names[candidates[0]])
            head = source.fields[candidates[0]]._head
            ((_, gradient),) = differentiate(["-a"], [(1, ((head, ()),))])
            return of_sum([(Fraction(-1, 2), (*gradient, (gradient[0][0], ("a",))))], ())
        return None

    def resolved(self, node: Node) -> Node:
        """The tree in which every name that is left is a constant."""
        return self._resolved(node, is_differentiated=False)

    def _resolved(self, node: Node, is_differentiated: bool) -> Node:
        if node.kind in _NAMES:
            return self._name(node, is_differentiated)
        if node.kind == "call":
            return self._call(node, is_differentiated)
        if node.kind == "power":
            base, exponent = node.value
            self._check_no_determinant(base, lone_factor(exponent))
            return node._replace(
                value=(self._resolved(base, is_differentiated), self._resolved(exponent, False))
            )
        is_inside = is_differentiated or node.kind == "derivative"
        return with_children(node, lambda child: self._resolved(child, is_inside))

    def _check_no_determinant(self, base: Node, exponent: Node) -> None:
        if exponent.kind == "number" and type(exponent.value) is not int:
            fields = self._source.fields
            for node in walk(base):
                if node.kind in _NAMES and node.value in fields and _has_trace(fields[node.value]):
                    cause = f"ambiguous: {node.value} may be a trace or a determinant here"
                    raise self._source.error(node.position, f"{cause}; give a trace its indices")

    def _name(self, node: Node, is_differentiated: bool) -> Node:
        source, name = self._source, node.value
        if name in source.fields:
            source.couplings.discard(name)
            if _has_trace(source.fields[name]):
                trace: Terms = [(1, ((source.fields[name]._head, ("a", "-a")),))]
                return Node("tensor", node.position, of_sum(trace, ()))
            if rank := source.fields[name].rank:
                raise source.error(node.position, f"{name} takes {rank} indices, not 0")
            return Node("tensor", node.position, Tensor(source.fields[name]._head, ()))
        if name == "X" and self._kinetic is not None:
            return Node("tensor", node.position, self._kinetic)
        function = name.replace("prime", "", 1)
        if function in self._calls:
            call = Call(function, (0,) * (function != name))
            return self._call(Node("call", node.position, (call, None, "")), is_differentiated)
        if node.kind == "symbol" and source.dialect != "xact" and source.text[node.position] != '"':
            if is_differentiated and name != "D" and node.position not in source.in_operators:
                cause = f"{name} is taken for a constant under this derivative; declare it with"
                source.doubt(
                    node.position, f'{cause} --field {name}, or write "{name}" if it is one'
                )
            elif name == "X" and source.is_typeset and not source.is_exported and source.fields:
                cause = "X is taken for a coupling; it is the kinetic term only beside a G(phi, X)"
                source.doubt(node.position, cause)
        return node

    def _call(self, node: Node, is_differentiated: bool) -> Node:
        call, arguments, *complaint = node.value
        if arguments is None:
            # G_X or f' alone has the arguments that the function has everywhere else.
            others = self._calls.get(call.name, [])
            if not others:
                raise self._source.error(node.position, complaint[0])
            if len({tuple(map(_shape, each.value[1])) for each in others}) > 1:
                cause = f"{call.name} has several sets of arguments; write them here too"
                raise self._source.error(node.position, cause)
            arguments = others[0].value[1]
            if any(
                each is node or each.position == node.position
                for a in arguments
                for each in walk(a)
            ):
                raise self._source.error(node.position, f"{call.name} stands in its own argument")
        names = [_argument_name(each) for each in arguments]
        for name in call.names:
            if names.count(name) != 1:
                raise self._source.error(
                    node.position, f"{name} is not one argument of {call.name}"
                )
        if (
            call.places
            and len(arguments) > 1
            and "'" in self._source.text[node.position :].partition("(")[0]
        ):
            cause = f"ambiguous: {call.name} has several arguments; write a derivative as in G_X"
            raise self._source.error(node.position, cause)
        call = call._replace(places=(*call.places, *map(names.index, call.names)), names=())
        resolved = [
            self._argument(each, call, len(arguments), is_differentiated) for each in arguments
        ]
        return node._replace(value=(call, resolved))

    def _argument(self, node: Node, call: Call, number: int, is_differentiated: bool) -> Node:
        resolved = self._resolved(node, is_differentiated)
        lone, source = lone_factor(resolved), self._source
        if (
            lone.kind != "symbol"
            or call.name == "exp"
            or source.is_exported
            or not source.is_typeset
        ):
            return resolved
        if order := re.fullmatch("L_([1-5])", lone.value):
            terms: Terms = density(int(order[1]))._pairs()
            return Node("tensor", lone.position, of_sum(terms, ()))
        if number > 1:
            cause = f"{lone.value} is taken for a constant; declare it with --field {lone.value}"
            source.doubt(lone.position, f"{cause}, or write it out")
        return resolved


def _has_trace(field: Field) -> bool:
    """Whether its bare name is its trace, as with K and h."""
    return (field.rank, field.symmetry) == (2, "symmetric")


def _argument_name(argument: Node) -> str | None:
    node = lone_factor(argument)
    if node.kind == "tensor" and not node.value.indices:
        return HEADS[node.value.head].letter
    return node.value if node.kind in _NAMES else None


def _shape(node: Node) -> object:
    """A node without its positions."""
    if node.kind in ("sum", "product"):
        return tuple((joint, _shape(each)) for joint, each in node.value)
    inner = tuple(map(_shape, children(node)))
    return (
        (node.value[0] if node.kind in ("call", "derivative") else None, inner)
        if inner
        else node.value
    )
