"""Multiply out the tree of a formula."""

from collections import Counter
from fractions import Fraction
from math import factorial, prod
from typing import NamedTuple

from lovelock import limits
from lovelock.algebra.contraction import juxtapose
from lovelock.algebra.like_terms import check_same_indices
from lovelock.algebra.monomial import Factors, free_indices, overuse_complaint, pair_dummies
from lovelock.algebra.polynomial import Polynomial, sum_of_products
from lovelock.errors import LovelockError
from lovelock.formats.formula.bounds import Bounds
from lovelock.formats.formula.brackets import Permuted, permutes
from lovelock.formats.formula.slots import Tensor
from lovelock.formats.formula.source import Source
from lovelock.formats.formula.tree import Node
from lovelock.names import name_of
from lovelock.scalars import coefficients
from lovelock.scalars.coefficients import Coefficient, Rational, is_rational, normal

Terms = list[tuple[Coefficient, Factors]]


class Value(NamedTuple):
    """Terms that are not collected yet, and their free indices, which outlive a cancellation."""

    terms: Terms
    free: tuple[str, ...] = ()

    @property
    def is_constant(self) -> bool:
        """Whether no tensor is left."""
        return not self.free and not any(factors for _, factors in self.terms)

    def constant(self, role: str) -> Coefficient:
        """The coefficient that this value is, where nothing else will do."""
        if not self.is_constant:
            raise LovelockError(f"{role} must be free of tensors: only polynomials are supported")
        return coefficients.total(value for value, _ in self.terms)

    def polynomial(self) -> Polynomial:
        """Collect the terms."""
        return sum_of_products(self.terms)


def _listed(polynomial: Polynomial) -> Terms:
    return [(term.coefficient, term._written()) for term in polynomial]


class Expansion:
    """Expands the tree of one source, after making sure that this will end soon."""

    def __init__(self, source: Source) -> None:
        self._source = source

    def checked_value(self, node: Node) -> Value:
        """The value of a whole formula."""
        terms = Bounds(self._source, self._exponent).size(node).terms
        limits.at_most(terms, limits.TERMS, "the number of terms")
        return self._value(node)

    def _exponent(self, node: Node) -> Rational:
        value = self._value(node).constant("an exponent")
        if not is_rational(value):
            raise LovelockError("an exponent must be a number")
        return value

    def _value(self, node: Node) -> Value:
        try:
            if node.kind == "sum":
                return self._sum(node.value)
            if node.kind == "power":
                return self._power(*node.value)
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
        return Value(terms, free or ())

    def _power(self, base_node: Node, exponent_node: Node) -> Value:
        base = self._value(base_node)
        exponent = self._exponent(exponent_node)
        for part in (abs(exponent.numerator), exponent.denominator):
            limits.at_most(part, limits.EXPONENT, "the exponent")
        if not base.is_constant:
            if exponent < 0 or exponent.denominator > 1:
                raise LovelockError("only polynomials are supported: a tensor takes no such power")
            if base.free and exponent > 2:
                raise LovelockError("ambiguous: say how the indices of this power are contracted")
            if len(base.terms) == 1 and base.terms[0] == (1, (("Scalar", ()),)):
                return Value([(1, (("Scalar", ()),) * int(exponent))])
            return Value(_listed(base.polynomial() ** int(exponent)), base.free * (exponent == 1))
        value = base.constant("a base")
        if value == 0 and exponent < 0:
            raise LovelockError("division by zero")
        if exponent.denominator == 1:
            return Value(
                [(normal((Fraction(value) if is_rational(value) else value) ** exponent), ())]
            )
        import sympy

        root = (sympy.S.One * value) ** sympy.Rational(exponent.numerator, exponent.denominator)
        if root.is_real is False:
            raise LovelockError("the root of a negative number is not supported")
        return Value([(normal(root), ())])

    def _product(self, parts: list[tuple[str, Node]]) -> Value:
        number: Coefficient = 1
        tensors: list[Tensor] = []
        groups: list[Value] = []
        times: Counter[str] = Counter()
        for place, (operator, node) in enumerate(parts):
            is_tensor = node.kind == "tensor" and operator != "/"
            value = None if is_tensor else self._value(node)
            indices = node.value.indices if value is None else value.free
            if operator == "\n":
                self._check_continued(parts[place:], times)
            for name in map(name_of, indices):
                times[name] += 1
                if times[name] > 2:
                    raise self._source.error(node.position, overuse_complaint(name, 3))
            if value is None:
                tensors.append(node.value)
            elif operator == "/":
                number = normal(number * self._inverse(value, node))
            elif value.is_constant:
                self._check_after_slash(parts, place)
                number = normal(number * value.constant("a factor"))
            elif len(value.terms) == 1 and not any(each for _, each in value.terms[0][1]):
                # A power of the scalar keeps its place among the factors.
                number = normal(number * value.terms[0][0])
                tensors += [Tensor(*factor) for factor in value.terms[0][1]]
            elif value.free and _is_inside_brackets(tensors):
                cause = "index brackets cannot reach across a sum; multiply it out"
                raise self._source.error(node.position, cause)
            else:
                groups.append(value)
        if permutes(tensors):
            if self._source.dialect == "cadabra":
                sizes = (len(each.indices) // 2 for each in tensors if each.head == "Delta")
                number = normal(number * Fraction(1, prod(map(factorial, sizes))))
            terms = [
                (number * weight, pair_dummies(factors)) for weight, factors in Permuted(tensors)
            ]
        else:
            terms = [(number, pair_dummies([(head, indices) for head, indices, _ in tensors]))]
        free = free_indices([*terms[0][1], *(("Metric", group.free) for group in groups)])
        for group in groups:
            left = _listed(sum_of_products(terms)) if len(terms) > 1 else terms
            right = _listed(group.polynomial()) if len(group.terms) > 1 else group.terms
            terms = [
                (a * b, pair_dummies(juxtapose(one, other)))
                for a, one in left
                for b, other in right
            ]
        return Value(terms, free)

    def _inverse(self, value: Value, node: Node) -> Coefficient:
        try:
            divisor = value.constant("a divisor")
            if divisor == 0:
                raise LovelockError("division by zero")
        except LovelockError as error:
            raise self._source.placed(node.position, error) from None
        return Fraction(1) / divisor

    def _check_after_slash(self, parts: list[tuple[str, Node]], place: int) -> None:
        """Refuse ``1/2\\kappa`` and ``a/b c``, but not ``1/2 \\kappa``."""
        source, (operator, node) = self._source, parts[place]
        if operator or parts[place - 1][0] != "/" or source.dialect in ("xact", "cadabra"):
            return
        are_numbers = all(each.kind == "number" for _, each in parts[place - 2 : place])
        if not (are_numbers and source.text[node.position - 1] in " \t\n,;~"):
            cause = "ambiguous: this may be above or below the stroke before it; add brackets"
            raise source.error(node.position, cause)

    def _check_continued(self, rest: list[tuple[str, Node]], times: Counter[str]) -> None:
        """A product runs on over a line end only if an index joins the two lines."""
        names = {
            name_of(i) for _, node in rest if node.kind == "tensor" for i in node.value.indices
        }
        if not any(times[name] == 1 for name in names):
            raise self._source.error(
                rest[0][1].position,
                "ambiguous: another factor or another formula? Join the two with * or a sign, "
                "and start a comment or a title with %",
            )


def _is_inside_brackets(tensors: list[Tensor]) -> bool:
    marks = "".join(before + after for tensor in tensors for before, after in tensor.marks)
    return sum(map(marks.count, "[(")) > sum(map(marks.count, ")]"))
