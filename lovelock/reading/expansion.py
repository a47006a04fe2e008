"""Multiply out a tree in which every name has its role."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from functools import reduce
from math import factorial, prod
from typing import NamedTuple

from lovelock import limits
from lovelock.algebra.contents import pairs_of
from lovelock.algebra.contraction import multiply
from lovelock.algebra.elementary import ELEMENTARY
from lovelock.algebra.factors import free_indices, overuse_complaint, pair_dummies
from lovelock.algebra.functions import Function, exp
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factors, Terms
from lovelock.algebra.like_terms import check_same_indices
from lovelock.algebra.polynomial import Polynomial, sum_of_products
from lovelock.errors import LovelockError
from lovelock.names import name_of
from lovelock.reading.bounds import Bounds
from lovelock.reading.brackets import Permuted, is_open, permutes, without_largest_delta
from lovelock.reading.slots import PARTIAL, Order, ordered
from lovelock.reading.written_out import WrittenOut, sum_head, terms_of, under
from lovelock.scalars import coefficients
from lovelock.scalars.coefficients import Coefficient, is_rational, normal
from lovelock.syntax import nodes
from lovelock.syntax.diagnostics import Code, Unreadable, located
from lovelock.syntax.nodes import Call, Constant, Derivative, Factor, Node, Number, Tensor
from lovelock.theory.deltas import expanded, expected_terms
from lovelock.theory.nodes import contractions_of

_MIRROR = str.maketrans("[]()", "][)(")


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
        """Return the coefficient that this value is, where nothing else will do."""
        if not self.is_constant:
            raise LovelockError(f"{role} must be free of tensors")
        return coefficients.total(value for value, _ in self.terms)

    def polynomial(self) -> Polynomial:
        """Return the sum with its equal terms collected."""
        return sum_of_products(self.terms, self.is_collected)


def value_of(node: Node, dialect: str) -> Value:
    """Return the value of a whole formula, after making sure that the work will end soon."""
    expansion = _Expansion(dialect)
    terms = Bounds(expansion.exponent).size(node).terms
    limits.at_most(terms, limits.TERMS, "the number of terms")
    return expansion.value(node)


class _Expansion:
    def __init__(self, dialect: str) -> None:
        self._dialect = dialect
        self._graphs = 0

    def exponent(self, node: Node) -> Coefficient | None:
        value = self.value(node)
        return value.constant("an exponent") if value.is_constant else None

    def value(self, node: Node) -> Value:
        try:
            if isinstance(node, Number):
                return Value([(normal(node.value), ())])
            if isinstance(node, Constant):
                return Value([(_constant(node), ())])
            if isinstance(node, nodes.Group):
                return self.value(node.parts[0])
            if isinstance(node, nodes.Sum):
                return self._sum(node)
            if isinstance(node, nodes.Power):
                return self._power(*node.parts)
            if isinstance(node, Call):
                return self._call(node)
            if isinstance(node, nodes.Known):
                return Value(pairs_of(node.value), node.value.free_indices)
            if isinstance(node, nodes.Curvatures):
                return Value(node.at.value, free_indices(node.at.value[0][1]))
            return self._product(nodes.factors_of(node))
        except LovelockError as error:
            raise located(error, node.position) from None

    def _sum(self, node: nodes.Sum) -> Value:
        terms: Terms = []
        free = None
        for sign, part in zip(node.signs, node.parts, strict=True):
            value = self.value(part)
            # A plain 0 goes with any free indices.
            if value.free or any(number != 0 for number, _ in value.terms):
                try:
                    check_same_indices(value.free if free is None else free, value.free)
                except LovelockError as error:
                    raise located(error, part.position) from None
                free = value.free
                terms += value.terms if sign > 0 else [(-n, f) for n, f in value.terms]
        return Value(terms, free or (), len(node.parts) == 1 and value.is_collected)

    def _power(self, base_node: Node, exponent_node: Node) -> Value:
        base, exponent = self.value(base_node), self.exponent(exponent_node)
        if exponent is None:
            if isinstance(base_node, Constant) and base_node.is_number and base_node.name == "E":
                return Value(pairs_of(exp(self.value(exponent_node).polynomial())))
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
        return Value(pairs_of(base.polynomial() ** exponent), base.free if exponent == 1 else ())

    def _call(self, call: Call) -> Value:
        arguments = [self.value(part).polynomial() for part in call.parts]
        if call.is_elementary:
            if len(arguments) > 1:
                raise LovelockError(
                    f"a comma cannot stand in {call.name}, which takes one argument"
                )
            return Value(pairs_of(ELEMENTARY[call.name](arguments[0])))
        function = Function(call.name).diff(*call.places) if call.places else Function(call.name)
        return Value(pairs_of(function(*arguments)))

    def _tensor(self, node: Tensor | Derivative) -> Tensor:
        """A derivative counts as one tensor, since index brackets may reach to its neighbours."""
        if isinstance(node, Tensor):
            return node
        operator = node.operator
        try:
            if operator.is_gradient:
                raise LovelockError(
                    r"this derivative needs an index, except as in (\nabla\phi)^2; a derivative "
                    "by a variable is not supported"
                )
            order, inner = ordered(operator.rows), self._operand(node.parts[0])
            is_repeated = operator.boxes or (len(order.indices) > 1 and not operator.is_postfix)
            is_partial = operator.is_partial or order.has_comma
            if is_partial and (is_repeated or free_indices([("", inner.indices)])):
                raise LovelockError(PARTIAL)
        except LovelockError as error:
            raise located(error, node.position) from None
        return under(_mirrored(order) if operator.is_postfix else order, operator.boxes, inner)

    def _operand(self, node: Node) -> Tensor:
        if isinstance(node, Derivative) or (isinstance(node, Tensor) and node.head != "Delta"):
            return self._tensor(node)
        value = self.value(node)
        if value.terms and not nodes.holds(node, Tensor, Constant, nodes.Known, nodes.Curvatures):
            raise LovelockError("a derivative acts on the next factor, here a number")
        head = sum_head(value.terms, value.free, hidden=len(value.free))
        return Tensor(node.at, head=head, indices=value.free)

    def _product(self, factors: list[Factor]) -> Value:
        number: Coefficient = 1
        tensors: list[Tensor] = []
        groups: list[Value] = []
        times: dict[str, int] = defaultdict(int)
        for place, (joint, node, _) in enumerate(factors):
            is_tensor = isinstance(node, Tensor | Derivative) and joint != nodes.OVER
            tensor = self._tensor(node) if is_tensor else None  # type: ignore[arg-type]
            value = Value([], tensor.indices) if tensor else self.value(node)
            if joint == nodes.LINE_BREAK:
                self._check_continued(factors[place:], times)
            elif joint == nodes.OVER:
                value = _inverse(value, node)
            for name in map(name_of, value.free):
                times[name] += 1
                if times[name] > 2:
                    raise Unreadable(node.position, overuse_complaint(name, 3), Code.INDICES)
            if tensor:
                tensors.append(tensor)
            elif value.is_constant:
                self._check_after_slash(factors, place)
                constant = value.constant("a factor")
                number = constant if number == 1 else normal(coefficients.times(number, constant))
            elif len(value.terms) == 1 and not any(each for _, each in value.terms[0][1]):
                # A power of a scalar keeps its place among the factors.
                number = normal(number * value.terms[0][0])
                tensors += [Tensor(node.at, head=head) for head, _ in value.terms[0][1]]
            elif value.free and is_open(tensors):
                cause = "index brackets cannot reach across a sum; multiply it out"
                raise Unreadable(node.position, cause)
            else:
                groups.append(value)
        if self._dialect == "cadabra":
            sizes = (len(each.indices) // 2 for each in tensors if each.head == "Delta")
            number = normal(number * Fraction(1, prod(map(factorial, sizes))))
        delta, others = without_largest_delta(tensors)
        if delta is not None and (listed := self._by_graphs(delta, number, others, groups)):
            return listed
        return self._multiplied(number, tensors, groups)

    def _by_graphs(
        self, delta: Tensor, number: Coefficient, tensors: list[Tensor], groups: list[Value]
    ) -> Value | None:
        """Return a product with a generalized delta, unless that needs its permutations."""
        rest = self._multiplied(number, tensors, groups)
        contractions = contractions_of(delta.indices, rest.terms)
        if contractions is None:
            return None
        self._count(sum(map(expected_terms, contractions)))
        terms, is_collected = expanded(contractions)
        return Value(terms, free_indices([("", rest.free), ("", delta.indices)]), is_collected)

    def _count(self, terms: int) -> None:
        """The bounds of a formula leave out its largest deltas, which are added up here."""
        self._graphs += terms
        limits.at_most(self._graphs, limits.DELTA_GRAPHS, "the number of terms of all deltas")

    def _multiplied(self, number: Coefficient, tensors: list[Tensor], groups: list[Value]) -> Value:
        if not tensors and len(groups) == 1 and len(groups[0].terms) == 1:
            ((value, factors),) = groups[0].terms
            return Value([(number if value == 1 else number * value, factors)], groups[0].free)
        terms = self._permuted(number, tensors)
        free = free_indices([*terms[0][1], *(("Metric", group.free) for group in groups)])
        if any(isinstance(tensor.head, WrittenOut) for tensor in tensors):
            terms = [each for term in terms for each in _written_out(*term)]
        for group in groups:
            left = pairs_of(sum_of_products(terms)) if len(terms) > 1 else terms
            right = pairs_of(group.polynomial()) if len(group.terms) > 1 else group.terms
            terms = multiply(left, right)
        return Value(terms, free)

    def _permuted(self, number: Coefficient, tensors: list[Tensor]) -> Terms:
        if not permutes(tensors):
            return [(number, pair_dummies([(each.head, each.indices) for each in tensors]))]
        permuted = Permuted(tensors)
        limits.at_most(len(permuted), limits.PRODUCT_TERMS, "the number of products to expand")
        self._count(len(permuted))
        return [(number * weight, pair_dummies(factors)) for weight, factors in permuted]

    def _check_after_slash(self, factors: list[Factor], place: int) -> None:
        r"""Refuse ``1/2\kappa`` and ``a/b c``, but not ``1/2 \kappa``."""
        if factors[place].joint or factors[place - 1].joint != nodes.OVER:
            return
        node = factors[place].node
        are_numbers = all(isinstance(each.node, Number) for each in factors[place - 2 : place])
        if self._dialect not in ("xact", "cadabra") and (node.at.is_tight or not are_numbers):
            cause = "ambiguous: this may be above or below the stroke before it; add brackets"
            raise Unreadable(node.position, cause)

    def _check_continued(self, rest: list[Factor], times: dict[str, int]) -> None:
        """A product runs on over a line end only if an index joins the two lines."""
        tensors = [
            self._tensor(node) for _, node, _ in rest if isinstance(node, Tensor | Derivative)
        ]
        if not any(times[name_of(index)] == 1 for each in tensors for index in each.indices):
            raise Unreadable(
                rest[0].node.position,
                "ambiguous: another factor or another formula? Join the two with * or a sign, "
                "and start a comment or a title with %",
            )


def _constant(node: Constant) -> Coefficient:
    if not node.is_number:
        return coefficients.symbol(node.name)
    import sympy

    return sympy.pi if node.name == "pi" else sympy.E


def _inverse(value: Value, node: Node) -> Value:
    try:
        if value.is_constant:
            return Value([(coefficients.raised(value.constant("a divisor"), -1), ())])
        return Value(pairs_of(value.polynomial() ** -1))
    except LovelockError as error:
        raise located(error, node.position) from None


def _written_out(number: Coefficient, factors: Factors) -> Terms:
    return reduce(multiply, (terms_of(*factor) for factor in factors), [(number, ())])


def _mirrored(order: Order) -> Order:
    """Return the indices after a semicolon from the outermost to the innermost."""
    marks = [
        (after[::-1].translate(_MIRROR), before[::-1].translate(_MIRROR))
        for before, after in order.marks
    ]
    return Order(order.indices[::-1], tuple(marks[::-1]))


def _cubed_hessian(base: Value) -> Value | None:
    """Horndeski's (∇_a∇_b φ)^3: three symmetric matrices close in one way. Four have two."""
    if len(base.free) != 2 or len(base.terms) != 1:
        return None
    number, factors = base.terms[0]
    if len(factors) != 1 or HEADS[head := factors[0][0]].rank or HEADS[head].derivatives != 2:
        return None
    ring = tuple((head, (one, "-" + other)) for one, other in ("ab", "bc", "ca"))
    return Value([(number**3, ring)])
