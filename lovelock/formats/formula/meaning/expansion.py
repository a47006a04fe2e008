"""Multiply out the tree of a formula."""

from collections import defaultdict
from fractions import Fraction
from functools import reduce
from math import factorial, prod
from typing import NamedTuple

from lovelock import limits
from lovelock.algebra.contraction import multiply
from lovelock.algebra.functions import Function, exp
from lovelock.algebra.heads import HEADS, Factors, Terms
from lovelock.algebra.like_terms import check_same_indices
from lovelock.algebra.monomial import free_indices, overuse_complaint, pair_dummies
from lovelock.algebra.polynomial import Polynomial, sum_of_products
from lovelock.errors import LovelockError
from lovelock.formats.formula.meaning.bounds import Bounds
from lovelock.formats.formula.meaning.brackets import (
    Permuted,
    is_open,
    permutes,
    without_largest_delta,
)
from lovelock.formats.formula.text.source import Source
from lovelock.formats.formula.tokens.scripts import PARTIAL
from lovelock.formats.formula.tokens.slots import Tensor
from lovelock.formats.formula.tokens.written_out import WrittenOut, of_sum, terms_of, under
from lovelock.formats.formula.tree import Call, Node, holds
from lovelock.names import name_of
from lovelock.scalars import coefficients
from lovelock.scalars.coefficients import Coefficient, is_rational, normal
from lovelock.theory.deltas import expanded, expected_terms
from lovelock.theory.nodes import contractions_of

_TENSORS = ("tensor", "derivative")


class Value(NamedTuple):
    """Terms that are not collected yet, and their free indices, which outlive a cancellation."""

    terms: Terms
    free: tuple[str, ...] = ()
    is_collected: bool = False

    @property
    def is_constant(self) -> bool:
        """Whether no tensor is left."""
        return not self.free and not any(factors for _, factors in self.terms)

    def constant(self, role: str) -> Coefficient:
        """The coefficient that this value is, where nothing else will do."""
        if not self.is_constant:
            raise LovelockError(f"{role} must be free of tensors")
        return coefficients.total(value for value, _ in self.terms)

    def polynomial(self) -> Polynomial:
        """Collect the terms."""
        return sum_of_products(self.terms, self.is_collected)


class Expansion:
    """Expands the tree of one source, after making sure that this will end soon."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._graphs = 0

    def checked_value(self, node: Node) -> Value:
        """The value of a whole formula."""
        terms = Bounds(self._source, self._exponent).size(node).terms
        limits.at_most(terms, limits.TERMS, "the number of terms")
        return self._value(node)

    def _exponent(self, node: Node) -> Coefficient | None:
        value = self._value(node)
        return value.constant("an exponent") if value.is_constant else None

    def _value(self, node: Node) -> Value:
        try:
            if node.kind == "sum":
                return self._sum(node.value)
            if node.kind == "power":
                return self._power(*node.value)
            if node.kind == "call":
                return self._call(*node.value)
            if node.kind == "number":
                return Value([(node.value, ())])
            if node.kind == "symbol":
                return Value([(coefficients.symbol(node.value), ())])
            if node.kind == "constant":
                import sympy

                return Value([({"pi": sympy.pi, "E": sympy.E}[node.value], ())])
            return self._product(node.value if node.kind == "product" else [("*", node)])
        except LovelockError as error:
            raise self._source.placed(node.position, error) from None

    def _sum(self, parts: list[tuple[int, Node]]) -> Value:
        terms: Terms = []
        free = None
        for sign, node in parts:
            value = self._value(node)
            # A plain 0 goes with any free indices.
            if value.free or any(number != 0 for number, _ in value.terms):
                try:
                    check_same_indices(value.free if free is None else free, value.free)
                except LovelockError as error:
                    raise self._source.placed(node.position, error) from None
                free = value.free
                terms += value.terms if sign > 0 else [(-number, f) for number, f in value.terms]
        return Value(terms, free or (), len(parts) == 1 and value.is_collected)

    def _power(self, base_node: Node, exponent_node: Node) -> Value:
        base, exponent = self._value(base_node), self._exponent(exponent_node)
        if exponent is None:
            if base_node.kind == "constant" and base_node.value == "E":
                return Value(exp(self._value(exponent_node).polynomial())._pairs())
            raise LovelockError("an exponent must be constant, unless its base is e")
        if is_rational(exponent):
            size = max(abs(exponent.numerator), exponent.denominator)
            limits.at_most(size, limits.EXPONENT, "the exponent")
        if base.is_constant:
            return Value([(coefficients.raised(base.constant("a base"), exponent), ())])
        if exponent == 3 and (cube := _cubed_hessian(base)):
            return cube
        if base.free and exponent not in (0, 1, 2):
            raise LovelockError("ambiguous: say how the indices of this power are contracted")
        if base.terms == [(1, (("Scalar", ()),))] and type(exponent) is int and exponent >= 0:
            return Value([(1, (("Scalar", ()),) * exponent)])
        return Value((base.polynomial() ** exponent)._pairs(), base.free * (exponent == 1))

    def _call(self, call: Call, nodes: list[Node]) -> Value:
        arguments = [self._value(node).polynomial() for node in nodes]
        if call.name == "exp":
            return Value(exp(*arguments)._pairs())
        function = Function(call.name).diff(*call.places) if call.places else Function(call.name)
        return Value((function(*arguments) ** call.power)._pairs())

    def _tensor(self, node: Node) -> Tensor:
        """A tensor, or a derivative as one. Index brackets may reach from it to its neighbours."""
        if node.kind == "tensor":
            return node.value
        operator, operand = node.value
        try:
            if operator.is_gradient:
                raise LovelockError(r"this derivative needs an index, except as in (\nabla\phi)^2")
            if operand.kind in _TENSORS and getattr(operand.value, "head", "") != "Delta":
                inner = self._tensor(operand)
            else:
                value = self._value(operand)
                if value.terms and not holds(operand, "tensor", "symbol"):
                    raise LovelockError("a derivative acts on the next factor, here a number")
                inner = of_sum(value.terms, value.free)
            is_repeated = operator.boxes or (
                len(operator.typed.indices) > 1 and not operator.is_postfix
            )
            if operator.is_partial and (is_repeated or free_indices([("", inner.indices)])):
                raise LovelockError(PARTIAL)
        except LovelockError as error:
            raise self._source.placed(node.position, error) from None
        if not operator.is_postfix:
            return under(operator.typed, operator.boxes, inner)
        typed = operator.typed
        return under(Tensor("", typed.indices[::-1], _mirrored(typed.marks)), 0, inner)

    def _product(self, parts: list[tuple[str, Node]]) -> Value:
        number: Coefficient = 1
        tensors: list[Tensor] = []
        groups: list[Value] = []
        times: dict[str, int] = defaultdict(int)
        for place, (operator, node) in enumerate(parts):
            tensor = self._tensor(node) if node.kind in _TENSORS and operator != "/" else None
            value = Value([], tensor.indices) if tensor else self._value(node)
            if operator == "\n":
                self._check_continued(parts[place:], times)
            elif operator == "/":
                value = self._inverse(value, node)
            for name in map(name_of, value.free):
                times[name] += 1
                if times[name] > 2:
                    raise self._source.error(node.position, overuse_complaint(name, 3))
            if tensor:
                tensors.append(tensor)
            elif value.is_constant:
                self._check_after_slash(parts, place)
                number = normal(number * value.constant("a factor"))
            elif len(value.terms) == 1 and not any(each for _, each in value.terms[0][1]):
                # A power of a scalar keeps its place among the factors.
                number = normal(number * value.terms[0][0])
                tensors += [Tensor(*factor) for factor in value.terms[0][1]]
            elif value.free and is_open(tensors):
                cause = "index brackets cannot reach across a sum; multiply it out"
                raise self._source.error(node.position, cause)
            else:
                groups.append(value)
        if self._source.dialect == "cadabra":
            sizes = (len(each.indices) // 2 for each in tensors if each.head == "Delta")
            number = normal(number * Fraction(1, prod(map(factorial, sizes))))
        delta, others = without_largest_delta(tensors)
        if delta is not None and (listed := self._by_graphs(delta, number, others, groups)):
            return listed
        return self._multiplied(number, tensors, groups)

    def _by_graphs(
        self, delta: Tensor, number: Coefficient, tensors: list[Tensor], groups: list[Value]
    ) -> Value | None:
        """A product with a generalized delta, unless that needs its permutations."""
        rest = self._multiplied(number, tensors, groups)
        contractions = contractions_of(delta.indices, rest.terms)
        if contractions is None:
            return None
        self._count(sum(map(expected_terms, contractions)))
        terms, is_collected = expanded(contractions)
        return Value(terms, free_indices([("", rest.free), delta[:2]]), is_collected)

    def _count(self, terms: int) -> None:
        """The bounds of a formula leave out its largest deltas, which are added up here."""
        self._graphs += terms
        limits.at_most(self._graphs, limits.DELTA_GRAPHS, "the number of terms of all deltas")

    def _multiplied(self, number: Coefficient, tensors: list[Tensor], groups: list[Value]) -> Value:
        terms = self._permuted(number, tensors)
        free = free_indices([*terms[0][1], *(("Metric", group.free) for group in groups)])
        if any(isinstance(tensor.head, WrittenOut) for tensor in tensors):
            terms = [each for term in terms for each in _written_out(*term)]
        for group in groups:
            left = sum_of_products(terms)._pairs() if len(terms) > 1 else terms
            terms = multiply(
                left, group.polynomial()._pairs() if len(group.terms) > 1 else group.terms
            )
        return Value(terms, free)

    def _permuted(self, number: Coefficient, tensors: list[Tensor]) -> Terms:
        if not permutes(tensors):
            return [(number, pair_dummies([tensor[:2] for tensor in tensors]))]
        permuted = Permuted(tensors)
        limits.at_most(len(permuted), limits.PRODUCT_TERMS, "the number of products to expand")
        self._count(len(permuted))
        return [(number * weight, pair_dummies(factors)) for weight, factors in permuted]

    def _inverse(self, value: Value, node: Node) -> Value:
        try:
            if value.is_constant:
                return Value([(coefficients.raised(value.constant("a divisor"), -1), ())])
            return Value((value.polynomial() ** -1)._pairs())
        except LovelockError as error:
            raise self._source.placed(node.position, error) from None

    def _check_after_slash(self, parts: list[tuple[str, Node]], place: int) -> None:
        """Refuse ``1/2\\kappa`` and ``a/b c``, but not ``1/2 \\kappa``."""
        source, (operator, node) = self._source, parts[place]
        if operator or parts[place - 1][0] != "/" or source.dialect in ("xact", "cadabra"):
            return
        are_numbers = all(each.kind == "number" for _, each in parts[place - 2 : place])
        if not (are_numbers and source.text[node.position - 1] in " \t\n,;~"):
            cause = "ambiguous: this may be above or below the stroke before it; add brackets"
            raise source.error(node.position, cause)

    def _check_continued(self, rest: list[tuple[str, Node]], times: dict[str, int]) -> None:
        """A product runs on over a line end only if an index joins the two lines."""
        names = {
            name_of(i)
            for _, node in rest
            if node.kind in _TENSORS
            for i in self._tensor(node).indices
        }
        if not any(times[name] == 1 for name in names):
            raise self._source.error(
                rest[0][1].position,
                "ambiguous: another factor or another formula? Join the two with * or a sign, "
                "and start a comment or a title with %",
            )


def _written_out(number: Coefficient, factors: Factors) -> Terms:
    return reduce(multiply, (terms_of(*factor) for factor in factors), [(number, ())])


def _mirrored(marks: tuple[tuple[str, str], ...]) -> tuple[tuple[str, str], ...]:
    """The brackets of indices that are listed backwards."""
    mirror = str.maketrans("[]()", "][)(")
    return tuple(
        (after[::-1].translate(mirror), before[::-1].translate(mirror))
        for before, after in marks[::-1]
    )


def _cubed_hessian(base: Value) -> Value | None:
    """Horndeski's (∇_a∇_b φ)^3: three symmetric matrices close in one way. Four have two."""
    if len(base.free) != 2 or len(base.terms) != 1:
        return None
    number, factors = base.terms[0]
    if len(factors) != 1 or HEADS[head := factors[0][0]].rank or HEADS[head].derivatives != 2:
        return None
    return Value(
        [(number**3, tuple((head, (one, "-" + other)) for one, other in ("ab", "bc", "ca")))]
    )
