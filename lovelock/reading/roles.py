"""Decide which names of a formula are tensors, scalar fields, functions and constants."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from lovelock import limits
from lovelock.algebra.fields import Field, head_of
from lovelock.algebra.leibniz import differentiate
from lovelock.errors import LovelockError
from lovelock.names import coupling_name, function_name, parts
from lovelock.reading.operators import Acted
from lovelock.reading.scope import Scope, is_component, typed, unknown_tensor
from lovelock.reading.tensors import declared_word, tensor_of
from lovelock.reading.written_out import sum_head, terms_of
from lovelock.syntax import lexicon, nodes
from lovelock.syntax.diagnostics import Code, Unreadable, located
from lovelock.syntax.nodes import Call, Constant, Name, Node, Number, Power, Tensor, unwrapped, walk
from lovelock.syntax.tokens import WORD_KINDS, Kind
from lovelock.theory.densities import density

_REFUSALS: dict[type[Node], str] = {
    nodes.Dots: "write out every term, without dots",
    nodes.Integral: "integrals are not supported here; give the integrand",
    nodes.Variation: "a variation is not supported here",
    nodes.Measure: "leave out the volume element, which is no polynomial",
}


def calls_in(trees: Sequence[Node]) -> dict[str, list[Call]]:
    """Return the calls of each unknown function."""
    calls: dict[str, list[Call]] = {}
    for node in (node for tree in trees for node in walk(tree)):
        if isinstance(node, Call) and not node.is_elementary and node.name != lexicon.DENSITY:
            calls.setdefault(node.name, []).append(node)
    return calls


def differentiated_names(trees: Sequence[Node]) -> Iterator[Name]:
    """Yield each name that stands under a derivative: alone, or in a power or a function of it."""
    calls = calls_in(trees)
    for node in (node for tree in trees for node in walk(tree)):
        if not isinstance(node, nodes.Derivative) or node.operator.is_gradient:
            continue
        operand = unwrapped(node.parts[0])
        for _ in range(limits.NESTING):
            function = function_of(operand)
            if function in calls and isinstance(operand, Name):
                # Both f and f' have the arguments that f has elsewhere.
                operand = calls[function][0]
            is_call = isinstance(operand, Call) and len(operand.parts) == 1
            if not is_call and not isinstance(operand, Power):
                break
            operand = unwrapped(operand.parts[0])
        if (
            isinstance(operand, Name)
            and not operand.rows
            and not _is_curvature(operand)
            and (operand.as_call is None or not _needs_arguments(operand))
        ):
            yield operand


def function_of(node: Node) -> str:
    """Return the function that a name such as f' or f_R would belong to."""
    if not isinstance(node, Name) or node.rows:
        return ""
    return node.as_call.name if node.as_call else node.name.replace("prime", "", 1)


def _is_curvature(name: Name) -> bool:
    return name.name in ("R", "RicciScalar") and not name.is_quoted


class Roles:
    """Replaces the names in some ``trees``: those of a formula, and of the definitions it uses."""

    def __init__(self, scope: Scope, trees: Sequence[Node]) -> None:
        self._scope = scope
        self._calls = calls_in(trees)
        self._in_operators: set[Node] = set()
        self._open_calls: set[Name] = set()
        self._kinetic: str | None = None
        names = [name for name in differentiated_names(trees) if scope.may_be_field(name)]
        for name in names:
            if name.name != "X":
                self._declare(name)
        if scope.notation.is_typeset:
            self._find_kinetic_term([call for calls in self._calls.values() for call in calls])
        for name in names if self._kinetic is None else ():
            self._declare(name)

    def _declare(self, name: Name) -> None:
        try:
            if declared_word(name, 0, self._scope) not in self._scope.fields:
                self._scope.declare(Field(name.name))
        except LovelockError as error:
            raise located(error, name.position) from None

    def _find_kinetic_term(self, calls: Sequence[Call]) -> None:
        """X is -(∇φ)²/2 once it is an argument of a function."""
        fields = self._scope.fields
        for call in calls:
            arguments = map(unwrapped, call.parts)
            names = {n.name: n for n in arguments if isinstance(n, Name) and not n.rows}
            if "X" not in names or "X" in fields or names["X"].at.kind is not Kind.LATIN:
                continue
            if not self._scope.may_be_field(names["X"]):
                return
            beside = [name for name in names if name not in ("X", "R")]
            scalars = [name for name, field in fields.items() if not field.rank]
            candidates = [name for name in beside if name in scalars] or beside or scalars
            if len(candidates) != 1:
                cause = "X is the kinetic term of a scalar field, but of which? Write G(phi, X)"
                raise Unreadable(call.position, cause)
            if candidates[0] in names:
                self._declare(names[candidates[0]])
            ((_, gradient),) = differentiate(["-a"], [(1, ((head_of(fields[candidates[0]]), ()),))])
            square = (*gradient, (gradient[0][0], ("a",)))
            self._kinetic = sum_head([(Fraction(-1, 2), square)], ())
            return

    def resolved(self, node: Node, is_differentiated: bool = False) -> Node:
        """Return the tree in which every name has become a tensor, a call or a constant."""
        try:
            if isinstance(node, Name):
                return self._name(node, is_differentiated)
            if isinstance(node, Call):
                return self._call(node, is_differentiated)
            if isinstance(node, Power):
                return self._power(node, is_differentiated)
            if type(node) in _REFUSALS:
                if (meaning := self._scope.meaning_of_sign(node)) is None:
                    raise Unreadable(node.position, _REFUSALS[type(node)], Code.UNSUPPORTED)
                return meaning
        except LovelockError as error:
            raise located(error, node.position) from None
        if isinstance(node, Acted) and node.operators is not None:
            self._in_operators.update(walk(node.operators))
        is_inside = is_differentiated or isinstance(node, nodes.Derivative)
        return node.with_parts(lambda part: self.resolved(part, is_inside))

    def _power(self, node: Power, is_differentiated: bool) -> Node:
        scope = self._scope
        base, exponent = node.parts[0], unwrapped(node.parts[1])
        if isinstance(base, Name) and isinstance(exponent, Number) and not base.rows:
            # R²_GB and c_s² may be names of their own.
            if meaning := scope.defined_scalar(
                base.having(name=f"{base.name}_pow{exponent.value}")
            ):
                return meaning
            if exponent.value == 2 and (rank := self._rank_of_form(base)):
                slots = tuple(nodes.Slot(letter) for letter in "abcdefghijklmnop"[:rank])
                rows = (nodes.IndexRow(is_lower, slots, 0) for is_lower in (True, False))
                both = [nodes.Factor("", self.resolved(base.having(rows=[row]))) for row in rows]
                return nodes.Group(node.at, [nodes.product_of(both)])
        if isinstance(exponent, Number) and not isinstance(exponent.value, int):
            for each in walk(base):
                if isinstance(each, Name) and not each.rows and self._has_trace(each):
                    cause = f"ambiguous: {each.name} may be a trace or a determinant here"
                    raise Unreadable(each.position, f"{cause}; give a trace its indices")
        parts = (self.resolved(base, is_differentiated), self.resolved(node.parts[1]))
        return node.having(parts=parts)

    def _rank_of_form(self, name: Name) -> int:
        """F² of a form or a vector is its contraction with itself."""
        field = self._scope.fields.get(name.name)
        if field is None:
            return self._scope.rank_of_bare(name, is_squared=True)
        return field.rank if field.rank == 1 or field.symmetry in ("antisymmetric", "closed") else 0

    def _has_trace(self, name: Name) -> bool:
        field = self._scope.fields.get(name.name)
        if field is None:
            return self._scope.rank_of_bare(name, is_squared=False) == 2
        return (field.rank, field.symmetry) == (2, "symmetric")

    def _name(self, name: Name, is_differentiated: bool) -> Node:
        scope = self._scope
        symbol = name.symbol
        is_weyl = name.name in ("C", "W") and symbol is not None and not scope.in_document
        is_weyl = is_weyl and name.at.kind not in WORD_KINDS and name.name not in scope.fields
        is_word = name.name in lexicon.CURVATURES and len(name.name) > 2 and name.name != "delta"
        is_word = is_word and name.name != "metric" and not name.is_quoted
        if (
            name.rows
            or _is_curvature(name)
            or (is_weyl and not self._calls.get(name.name))
            or is_word
        ):
            return tensor_of(name, scope)
        if symbol is not None and symbol.has_star:
            raise LovelockError("a dual needs a tensor with its indices after the star")
        if meaning := scope.defined_scalar(name):
            return meaning
        if name.is_tensor and name.name not in scope.fields:
            if name.name in lexicon.TENSOR_WORDS and name.at.kind is not Kind.QUOTED:
                return tensor_of(name, scope)
            scope.declare(Field(name.name))
        declared_word(name, 0, scope)
        if self._has_trace(name):
            slots = (nodes.Slot("a"),)
            rows = [nodes.IndexRow(False, slots, 0), nodes.IndexRow(True, slots, 1)]
            trace = tensor_of(name.having(rows=rows), scope)
            return Tensor(name.at, head=sum_head(terms_of(trace.head, trace.indices), ()))
        if field := scope.fields.get(name.name):
            if field.rank:
                raise LovelockError(f"{name.name} takes {field.rank} indices, not 0")
            return Tensor(name.at, head=head_of(field))
        if name.name == "X" and self._kinetic is not None:
            return Tensor(name.at, head=self._kinetic)
        if call := self._bare_function(name, is_differentiated):
            return call
        is_inside = is_differentiated and name not in self._in_operators
        return scope.open_scalar(name) or self._constant(name, is_inside)

    def _constant(self, name: Name, is_differentiated: bool) -> Constant:
        scope, word, symbol = self._scope, name.name, name.symbol
        if word == "pi":
            return Constant(name.at, name="pi", is_number=True)
        if symbol is not None and "vec" in symbol.fonts:
            raise LovelockError(f"the vector {typed(name)} needs an index in place of its arrow")
        scope.couplings.add(coupling_name(word))
        if name.is_quoted:
            return Constant(name.at, name=word, symbol=symbol)
        is_plain = scope.notation.dialect != "coefficient" and name.at.kind not in WORD_KINDS
        if is_plain and word in lexicon.NO_NUMBERS:
            raise LovelockError(f"{word} is no number; the computation that wrote it has failed")
        cause = ""
        if is_plain and word in lexicon.NAMED_NUMBERS and (symbol is None or len(word) > 1):
            cause = f'a coupling, but is also the name of a number; write "{word}" for a coupling'
        elif is_differentiated and word != "D" and scope.notation.dialect != "xact":
            cause = f"a constant under this derivative; declare it with --field {word}, or write "
            cause += f'"{word}" if it is one'
        elif symbol is None or scope.notation.is_exported:
            cause = ""
        elif word == "X" and scope.notation.is_typeset and scope.fields:
            cause = "a coupling; it is the kinetic term only beside a G(phi, X)"
        elif symbol.word in ("G", *lexicon.EPSILONS) and is_component(word):
            cause = "a coupling, but looks like a component; write indices as letters"
        elif symbol.fonts and not scope.in_document:
            cause = f"a coupling, but is set as {typed(name)}, like a tensor or a set"
        if cause:
            scope.doubts.add(name.position, f"{word} is taken for {cause}")
        return Constant(name.at, name=word, symbol=symbol)

    def _bare_function(self, name: Name, is_differentiated: bool) -> Node | None:
        """G_X or f' alone has the arguments that the function has everywhere else."""
        function = function_of(name)
        others = self._calls.get(function)
        if not others:
            if name.as_call is not None and not self._scope.in_document and _needs_arguments(name):
                complaint = unknown_tensor(name.name.partition("_")[0], len(name.as_call.by))
                raise LovelockError(f"{complaint}; or give {function} its arguments")
            return None
        if len({tuple(map(nodes.shape, each.parts)) for each in others}) > 1:
            raise LovelockError(f"{function} has several sets of arguments; write them here too")
        if name in self._open_calls:
            raise LovelockError(f"{function} stands in its own argument")
        has_prime = function != name.name
        call = name.as_call or Call(name.at, (), function, (0,) if has_prime else (), (), has_prime)
        self._open_calls.add(name)
        resolved = self._call(call.having(parts=others[0].parts), is_differentiated)
        self._open_calls.remove(name)
        return resolved

    def _call(self, call: Call, is_differentiated: bool) -> Node:
        if call.name == lexicon.DENSITY:
            order = unwrapped(call.parts[0])
            if call.parts[1:] or not isinstance(order, Number) or not isinstance(order.value, int):
                raise LovelockError("Lovelock takes its order as a whole number, as in Lovelock(3)")
            return nodes.Known(call.at, value=density(order.value))
        if call.is_elementary:
            return call.with_parts(lambda part: self.resolved(part, is_differentiated))
        function_name(call.name)
        names = [each.name if isinstance(each, Name) else "" for each in map(unwrapped, call.parts)]
        for name in call.by:
            if names.count(name) != 1:
                raise LovelockError(f"{name} is not one argument of {call.name}")
        if call.has_primes and len(call.parts) > 1:
            cause = f"ambiguous: {call.name} has several arguments; write a derivative as in G_X"
            raise LovelockError(cause)
        arguments = [self._argument(part, call, is_differentiated) for part in call.parts]
        return call.having(
            parts=arguments, places=(*call.places, *map(names.index, call.by)), by=()
        )

    def _argument(self, node: Node, call: Call, is_differentiated: bool) -> Node:
        name, notation = unwrapped(node), self._scope.notation
        if not isinstance(name, Name) or notation.is_exported or not notation.is_typeset:
            return self.resolved(node, is_differentiated)
        resolved = self.resolved(name, is_differentiated)
        if not isinstance(resolved, Constant) or resolved.is_number or name.is_quoted:
            return resolved
        if order := re.fullmatch("L_([1-5])", name.name):
            return nodes.Known(name.at, value=density(int(order[1])))
        if name.name not in lexicon.COORDINATES - lexicon.VARIABLES or (
            len(call.parts) > 1 and not self._scope.in_document
        ):
            cause = f"{name.name} is taken for a constant, although {call.name} is a function of it"
            remedy = f"declare it with --field {name.name}, or write it out"
            self._scope.doubts.add(name.position, f"{cause}; {remedy}", Code.ROLE)
        return resolved


def _needs_arguments(name: Name) -> bool:
    """Whether V_φ is no coupling with a label, as m_φ is."""
    assert name.symbol is not None
    has_comma = any(token.text == "," for token in name.symbol.tokens)
    is_usual = bool(re.fullmatch("[fFGKPUV]", name.symbol.word))
    return has_comma or name.symbol.primes > 1 or is_usual or parts(name.name) is None
