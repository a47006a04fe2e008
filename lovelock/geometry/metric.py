"""A symbolic metric, and the values of polynomials on it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import product
from math import prod
from typing import Any

import sympy

from lovelock import limits
from lovelock.algebra.combination import split
from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.algebra.printing import notebook
from lovelock.geometry import terms
from lovelock.geometry.axes import warn_of_axes, warn_of_coordinates
from lovelock.geometry.components import sparse
from lovelock.geometry.inputs import (
    by_name,
    checked_coordinates,
    checked_matrix,
    line_element_matrix,
)
from lovelock.geometry.named import named_line_element
from lovelock.geometry.printing import line_element_row
from lovelock.geometry.riemann import MetricField
from lovelock.geometry.wedge import (
    Components,
    Entry,
    Geometry,
    mask_of,
    partial_trace,
    sparse_product,
)
from lovelock.scalars.coefficients import Coefficient
from lovelock.scalars.function_fields import Functions, prepared
from lovelock.scalars.quotients import Quotient
from lovelock.scalars.symbols import symbol_name


class Metric(Geometry):
    """A metric of any signature, from a SymPy matrix and its coordinates.

    Entries may hold unknown functions. The curvature is computed once, when it is first needed.
    A scalar comes back as an expression and a tensor as a SymPy ``Array``.

    >>> theta, phi, a = sympy.symbols("theta phi a")
    >>> sphere = Metric(sympy.diag(a**2, a**2 * sympy.sin(theta) ** 2), [theta, phi])
    >>> sphere.density(1)
    2/a**2
    """

    def __init__(self, matrix: Any, coordinates: Sequence[Any]) -> None:
        self._coordinates = checked_coordinates(coordinates)
        self._matrix = checked_matrix(matrix, self._coordinates)
        self._field = MetricField(self._matrix, self._coordinates)
        self._functions = self._field.functions
        self._powers: dict[int, list[Entry]] = {0: [(0, 0, self._functions.field.one.top)]}
        self._mixed: dict[str, Components] = {}
        self._placed: dict[tuple[str, terms.Positions], tuple[Components, Any]] = {}

    @classmethod
    def from_line_element(
        cls, line_element: Any, coordinates: Sequence[Any], parameters: Sequence[str] = ()
    ) -> Metric:
        """The metric of ds², as text or as a SymPy expression in symbols dt, dr, ...

        In text, a name longer than one Latin or Greek letter must be among the ``parameters``.

        >>> Metric.from_line_element("-dt^2 + a(t)^2 dx^2", ["t", "x"]).density(1)
        2*Derivative(a(t), (t, 2))/a(t)
        """
        symbols = checked_coordinates(coordinates)
        return cls(line_element_matrix(line_element, symbols, parameters), symbols)

    @classmethod
    def named(cls, name: str, dim: int = 4) -> Metric:
        """``schwarzschild``, ``kerr``, ``static``, ``flrw``, ``de-sitter`` or ``sphere``.

        >>> Metric.named("schwarzschild").density(2)
        48*M**2/r**6
        """
        return cls.from_line_element(*named_line_element(name, dim))

    @property
    def matrix(self) -> Any:
        """The components with both indices down."""
        return self._matrix

    @property
    def coordinates(self) -> tuple[Any, ...]:
        """The symbols of the coordinates."""
        return self._coordinates

    @property
    def dim(self) -> int:
        """The dimension."""
        return len(self._coordinates)

    def evaluate(self, polynomial: Polynomial | str) -> Any:
        """The value of any polynomial, term by term. ``D`` is the dimension.

        The axes of the result are the polynomial's ``free_indices``, in that order.

        >>> from lovelock import parse
        >>> Metric.named("sphere", 3).evaluate(parse("R^a_b"))
        [[2/L**2, 0, 0], [0, 2/L**2, 0], [0, 0, 2/L**2]]
        """
        polynomial = checked_polynomial(polynomial)
        components = self._components(polynomial)
        warn_of_axes(polynomial)
        return self._result(components, len(polynomial.free_indices))

    def _components(self, polynomial: Polynomial) -> Components:
        """The nonzero components, by the free indices in their order."""
        warn_of_coordinates(polynomial.free_indices, list(map(symbol_name, self._coordinates)))
        return self._combined(self._evaluated(*terms.in_dimension(polynomial, self.dim)))

    def _evaluated(self, polynomial: Polynomial, free: tuple[str, ...]) -> dict[Any, Components]:
        """The components that multiply each symbolic part of the coefficients."""
        limits.at_most(
            self.dim ** len(free), limits.SYMBOLIC_COMPONENTS, "the number of components"
        )
        field = self._functions.field
        sums: dict[Any, dict[tuple[int, ...], list[Any]]] = defaultdict(lambda: defaultdict(list))
        for term in polynomial:
            number, part = split(term.coefficient)
            found = [terms.slots(factor) for factor in term._written()]
            tensors = [self._numerators(head, positions) for head, positions, _ in found]
            operands = [(tops, each[2]) for (tops, _), each in zip(tensors, found, strict=True)]
            operands.append(({(): field.ring.constant(number.numerator)}, ()))
            bottom = prod(
                (each for _, each in tensors), start=field.ring.constant(number.denominator)
            )
            for key, top in sparse.contract(operands, free, self.dim).items():
                sums[part][key].append(Quotient(top, bottom))
        return {
            part: {key: self._functions.total(values) for key, values in components.items()}
            for part, components in sums.items()
        }

    def _numerators(self, head: str, positions: terms.Positions) -> tuple[Components, Any]:
        if (head, positions) not in self._placed:
            tensor = self._tensor(head)
            for slot, lower in terms.moves(positions):
                tensor = self._field.moved(tensor, slot, lower)
            self._placed[head, positions] = self._functions.over_one_denominator(tensor)
        return self._placed[head, positions]

    def _tensor(self, head: str) -> Components:
        """The components with half the indices up and half down."""
        if head not in self._mixed:
            if head == "Riemann":
                tensor = self._field.riemann()
            elif head == "Metric":
                tensor = {(a, a): self._functions.field.one for a in range(self.dim)}
            elif head == "Weyl":
                weyl = terms.in_dimension(terms.weyl_tensor(self.dim), self.dim)
                tensor = self._evaluated(*weyl).get(1, {})
            else:
                tensor = self._trace(self._tensor("Riemann" if head == "Ricci" else "Ricci"))
            self._mixed[head] = {key: value for key, value in tensor.items() if value}
        return self._mixed[head]

    def _trace(self, tensor: Components) -> Components:
        sums = defaultdict(list)
        for key, value in tensor.items():
            half = len(key) // 2
            if key[half - 1] == key[-1]:
                sums[key[: half - 1] + key[half:-1]].append(value)
        return {key: self._functions.total(values) for key, values in sums.items()}

    @cached_property
    def _form(self) -> tuple[dict[tuple[int, int], Any], Any]:
        tops, bottom = self._numerators("Riemann", (False, False, True, True))
        rising = {key: top for key, top in tops.items() if key[0] < key[1] and key[2] < key[3]}
        return {(mask_of(key[:2]), mask_of(key[2:])): top for key, top in rising.items()}, bottom

    def _traced_power(self, factors: int, cuts: int, scale: Fraction) -> Components:
        if 2 * factors + cuts > self.dim:
            return {}
        form, bottom = self._form
        for k in range(1, factors + 1):
            if k not in self._powers:
                self._powers[k] = sparse_product(form, self._powers[k - 1], k)
        tops = partial_trace(self._powers[factors], self.dim, cuts)
        below = bottom**factors * scale.denominator
        reduced = cache(self._functions.reduced)  # many components are equal
        return {key: reduced(Quotient(top * scale.numerator, below)) for key, top in tops.items()}

    def _delta(self, factors: int, cuts: int, scale: Fraction) -> Any:
        return self._result(self._combined({1: self._traced_power(factors, cuts, scale)}), 2 * cuts)

    def _combined(self, parts: dict[Coefficient, Components]) -> Components:
        """The nonzero sums of couplings times components, each in its shortest form."""
        compact, known = self._functions.compact, {}
        result = {}
        own = self._matrix.free_symbols.union(self._coordinates)
        for key in sorted({key for components in parts.values() for key in components}):
            pairs = tuple((part, each[key]) for part, each in parts.items() if each.get(key))
            if pairs not in known:
                known[pairs] = _shortest(
                    by_name(sympy.S.One * part, own) * compact(value) for part, value in pairs
                )
            if known[pairs] != 0:
                result[key] = known[pairs]
        return result

    def _result(self, components: Components, rank: int) -> Any:
        if not rank:
            return components.get((), sympy.S.Zero)
        # SymPy's sparse arrays lose their entries when they are copied or substituted into.
        keys = product(range(self.dim), repeat=rank)
        return sympy.Array([components.get(key, 0) for key in keys], (self.dim,) * rank)

    def __reduce__(self) -> tuple[Any, ...]:
        return Metric, (self._matrix, self._coordinates)

    def _repr_latex_(self) -> str:
        return notebook.aligned([line_element_row(self._matrix, self._coordinates)])

    def __repr__(self) -> str:
        return f"Metric({self._matrix.tolist()}, {list(self._coordinates)})"


def _shortest(summands: Iterable[Any]) -> Any:
    """A sum as it stands, one part for each coupling, unless one fraction is shorter."""
    listed = list(summands)
    apart = sympy.Add(*listed)
    if len(listed) < 2:
        return apart
    expr = prepared(apart)
    functions = Functions([expr])
    together = functions.compact(functions.element(expr))
    return min(together, apart, key=sympy.count_ops)
