"""The value of a polynomial on a metric: term by term, or by wedge powers."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from functools import cache, cached_property, reduce
from typing import Any

import sympy

from lovelock import limits
from lovelock.algebra.composite import Composite
from lovelock.algebra.contents import other_heads, written_factors
from lovelock.algebra.functions import Logarithm, Power
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factors
from lovelock.algebra.polynomial import Polynomial
from lovelock.einsum_paths import Labels
from lovelock.errors import LovelockError, warn
from lovelock.geometry.components import sparse
from lovelock.geometry.components.connection import Connection
from lovelock.geometry.components.factors import FactorValues, recipe_of
from lovelock.geometry.components.field_values import Value
from lovelock.geometry.components.general_dimension import split_by_dimension
from lovelock.geometry.components.poles import without_poles
from lovelock.geometry.components.results import Parts, Result, Results, shortest
from lovelock.geometry.components.tensors import Key, Sums
from lovelock.geometry.components.volume import is_lorentzian, volume_element
from lovelock.geometry.reading.inputs import by_name
from lovelock.geometry.wedge import Entry, mask_of, partial_trace, sparse_product
from lovelock.names import name_of
from lovelock.scalars.coefficients import split
from lovelock.scalars.functions.factored import Element, Powers, added
from lovelock.scalars.functions.unknowns import as_unknown
from lovelock.scalars.symbols import symbol_name

#: What stays outside the field, and the elements that multiply it.
_Part = tuple[Any, list[Element]]


def derivative_order(polynomial: Polynomial) -> int:
    """How often the metric or a field is differentiated in a polynomial, but at least twice."""
    return max([2, *(head.derivatives + 2 * head.degree for head in other_heads(polynomial))])


class Evaluation:
    """Evaluates on one connection.

    A coupling with the name of an ``own`` symbol is that symbol, and a ``defined`` one its value.
    Couplings, functions of scalars and √|g| stay outside the field, as the parts of a result.
    The symbols of a symbolic ``dimension`` go inside, as every term has its own polynomial in them.
    """

    def __init__(
        self,
        connection: Connection,
        fields: Mapping[str, Value],
        own: Any,
        defined: Mapping[str, Any],
        dimension: frozenset[Any],
    ) -> None:
        self._dimension = dimension
        self._term_parts = cache(self._new_term_parts)
        self._fields, self._defined = fields, defined
        self.connection, self._field, self._own = connection, connection.field, own
        self._factors = FactorValues(connection, fields)
        self.results = Results(connection, dimension)
        self._powers: dict[int, list[Entry]] = {0: [(0, 0, self._field.one.top)]}
        self._function = cache(self._function_value)
        unknowns = (as_unknown(each.expression) for each in self._field.generators)
        self._function_names = {
            each.function.name
            for each in unknowns
            if each and set(each.arguments) <= set(connection.coordinates)
        }

    def symbolic(self, coefficient: Any) -> Any:
        """A coefficient as SymPy's, in the metric's own symbols."""
        value, coordinates = (
            by_name(sympy.S.One * coefficient, self._own),
            self.connection.coordinates,
        )
        named = {symbol_name(symbol): symbol for symbol in value.free_symbols}
        for name in sorted(named):
            if name in self._fields:
                raise LovelockError(
                    f"{name} is a constant in the formula, but the metric gives it as a field; "
                    f"declare it when you read the formula, as with --field {name}"
                )
            if name in self._defined and self._defined[name].has(*coordinates):
                raise LovelockError(
                    f"{name} is a constant in the formula, but a function in the metric; rename one"
                )
        return value.xreplace({s: self._defined[n] for n, s in named.items() if n in self._defined})

    def volume_element(self, signature: int | None) -> Any:
        """√|g|."""
        connection = self.connection
        diagonal = (connection.lower.components.get((a, a)) for a in range(connection.dim))
        entries = [self.results.expression(each or self._field.zero) for each in diagonal]
        entries = list(map(self._field.rules.truncation.at_zero, entries))
        return self.root(connection.determinant, signature, is_lorentzian(entries))

    def root(self, value: Element, sign: int | None, is_negative: bool = False) -> Any:
        """The root of the absolute value of a determinant or of a warp factor."""
        field = self._field
        lowest = value if field.mark is None else field.by_powers(value, field.mark)[0]
        written = self.results.expression(lowest)
        root = volume_element(written, self.connection.coordinates, sign, is_negative)
        if field.mark is None:
            return root
        return root * sympy.sqrt(self.results.expression(value * lowest**-1))

    def result(self, polynomial: Polynomial) -> Result:
        """The components, by the free indices in their order."""
        return self.results.of(self.parts(polynomial))

    def parts(self, polynomial: Polynomial) -> Parts:
        """The same, before it is written as expressions."""
        free, dim = tuple(map(name_of, polynomial.free_indices)), self.connection.dim
        limits.at_most(dim ** len(free), limits.SYMBOLIC_COMPONENTS, "the number of components")
        sums: dict[Any, Sums] = defaultdict(lambda: Sums(self._field))
        for term in without_poles(polynomial, self._field.rules.truncation):
            (number, part), factors = split(term.coefficient), written_factors(term)
            product = self._product(
                tuple(f for f in factors if not isinstance(f[0], Composite)), free
            )
            heads = tuple(head for head, _ in factors if _has_outer_part(head))
            scale = self._field.number(number.numerator, number.denominator)
            for outside, inside in self._term_parts(part, heads):
                for key, value in product.items():
                    sums[outside].add(key, value, scale, *inside)
        return {part: each.tensor().components for part, each in sums.items()}

    def _new_term_parts(self, coefficient: Any, heads: tuple[Any, ...]) -> list[_Part]:
        """A coefficient times some functions, as a sum of what stays outside times elements."""
        functions = self.by_order(sympy.Mul(*map(self._function, heads)))
        # Each factor has a series of its own, since the arguments of the functions are cut.
        return [
            (outside * function, [*inside, *marks, *more])
            for coupling, inside in self._by_dimension(self.symbolic(coefficient))
            for outside, marks in self.by_order(coupling)
            for function, more in functions
        ]

    def by_order(self, value: Any) -> list[_Part]:
        """The term of each order in the small parameters, with the element that marks its order."""
        field = self._field
        if field.mark is None:
            return [(value, [])]
        terms = enumerate(field.rules.truncation.coefficients(value))
        return [(term, [field.variable(field.mark)] * order) for order, term in terms if term != 0]

    def _by_dimension(self, value: Any) -> list[_Part]:
        """A coefficient as a sum of couplings, each times functions of a symbolic dimension."""
        if not value.has(*self._dimension):
            return [(value, [])]
        top, bottom = sympy.fraction(value)
        has_couplings = bool(top.free_symbols - self._dimension)
        parts = []
        for summand in sympy.Add.make_args(sympy.expand(top)) if has_couplings else [top]:
            inside, outside = split_by_dimension(summand / bottom, self._dimension)
            parts.append((outside, [self._field.element(inside)]))
        return parts

    def _product(self, factors: Factors, free: Labels) -> dict[Key, Element]:
        field, operands, powers = self._field, [], Powers()
        # A factor that vanishes saves the derivatives of the others.
        for factor in sorted(factors, key=lambda factor: HEADS[factor[0]].derivatives):
            recipe, labels = recipe_of(factor)
            tops, below = self._factors.numerators(recipe)
            if not tops:
                return {}
            operands.append((tops, labels))
            powers = added(powers, below)
        operands = operands or [({(): field.one.top}, ())]
        tops = sparse.contract(operands, free, self.connection.dim, field.times)
        return {key: Element(field, top, powers) for key, top in tops.items()}

    def _function_value(self, head: Any) -> Any:
        if not isinstance(head, Composite):
            return self.volume_element(head.signature)
        arguments = [self.result(each).components.get((), sympy.S.Zero) for each in head.arguments]
        if isinstance(head, Logarithm):
            self._check_nonzero(head, arguments[0], "has no logarithm")
        if head.name in self._function_names:
            warn(
                f"{head.name} is a function in the formula and in the metric, and the result has "
                "one SymPy function for both; rename one"
            )
        if not isinstance(head, Power):
            return head.in_sympy(*arguments)
        exponent = self.symbolic(head.exponent)
        # A root of a small value needs more orders of that value than are kept.
        least = 1 if self._field.rules.truncation else 0
        if not (exponent - least).is_positive:
            self._check_nonzero(head, arguments[0], f"has the exponent {exponent}")
        return arguments[0] ** exponent

    def _check_nonzero(self, head: Composite, argument: Any, trouble: str) -> None:
        rules = self._field.rules
        if rules.truncation:
            lowest = rules._replace(truncation=rules.truncation._replace(order=0))
            argument, _ = shortest(argument, lowest)
        if argument == 0:
            where = "this metric" + " without its small parameters" * bool(rules.truncation)
            raise LovelockError(f"{head.arguments[0]!r} is zero on {where}, and {trouble}")

    @cached_property
    def _form(self) -> tuple[dict[tuple[int, int], Any], Powers]:
        tops, below = self._factors.numerators(("Riemann", ("raised", 0), ("raised", 1)))
        rising = {key: top for key, top in tops.items() if key[0] < key[1] and key[2] < key[3]}
        return {(mask_of(key[:2]), mask_of(key[2:])): top for key, top in rising.items()}, below

    def traced_power(self, factors: int, cuts: int, scale: Fraction) -> dict[Key, Element]:
        """``scale`` times the trace of a wedge power that leaves ``cuts`` pairs of indices."""
        field, dim = self._field, self.connection.dim
        if 2 * factors + cuts > dim:
            return {}
        if factors == 1 and cuts < 2:
            return self._by_ricci(cuts, scale)
        form, below = self._form
        for k in range(1, factors + 1):
            if k not in self._powers:
                self._powers[k] = sparse_product(form, self._powers[k - 1], k, field.times)
        number = field.number(scale.numerator, scale.denominator)
        powers = reduce(added, [below] * factors, Powers())
        tops = partial_trace(self._powers[factors], dim, cuts)
        return {key: Element(field, top, powers) * number for key, top in tops.items() if top}

    def _by_ricci(self, cuts: int, scale: Fraction) -> dict[Key, Element]:
        """The first power has the traces R/2 and δ R/2 - Ricci, which need no Riemann tensor."""
        field, sums = self._field, Sums(self._field)
        number = field.number(scale.numerator, scale.denominator)
        for value in self.connection.scalar.components.values():
            for a in range(self.connection.dim if cuts else 1):
                sums.add((a, a) * cuts, value, number, field.number(1, 2))
        if cuts:
            for key, value in self._factors.tensor(("Ricci", ("raised", 0))).components.items():
                sums.add(key, value, -number)
        return sums.tensor().components


def _has_outer_part(head: str) -> bool:
    return isinstance(head, Composite) or HEADS[head].fixes_dimension
