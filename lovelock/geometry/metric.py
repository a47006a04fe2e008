"""A symbolic metric, and the values of polynomials on it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

import sympy

from lovelock import limits
from lovelock.algebra.contents import other_heads
from lovelock.algebra.fields import Field, Ricci, Riemann, Weyl
from lovelock.algebra.heads import checked_signature
from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.algebra.potentials import by_potentials
from lovelock.algebra.printing import notebook
from lovelock.calculus.tensors import Einstein
from lovelock.errors import LovelockError
from lovelock.formats.polynomials import Reader
from lovelock.geometry import reduction, terms
from lovelock.geometry.axes import warn_of_axes, warn_of_coordinates
from lovelock.geometry.components.connection import Connection
from lovelock.geometry.components.evaluation import Evaluation, derivative_order
from lovelock.geometry.components.field_values import Value, symmetry_of
from lovelock.geometry.components.results import Parts, Result, shortest
from lovelock.geometry.components.volume import volume_element
from lovelock.geometry.fibres import (
    compactified,
    compactified_delta,
    with_fibre_fields,
    with_fibres,
)
from lovelock.geometry.hypersurfaces import Hypersurface, checked_name
from lovelock.geometry.printing import line_element_row
from lovelock.geometry.reading.fields import read_fields
from lovelock.geometry.reading.inputs import checked_dimension
from lovelock.geometry.reading.line_elements import Reading, read_line_element, read_matrix
from lovelock.geometry.reading.named import named_line_element
from lovelock.geometry.reading.spaces import Fibre
from lovelock.geometry.reading.vocabulary import Vocabulary
from lovelock.geometry.wedge import Geometry
from lovelock.reading.scalars.values import Definition
from lovelock.reading.settings import Settings
from lovelock.scalars.symbols import symbol_name, symbols_in


class Metric(Geometry):
    """A metric of any signature, from a SymPy matrix and its coordinates.

    Entries may hold unknown functions. The curvature is computed once, when it is first needed.
    A scalar comes back as an expression and a tensor as a SymPy ``Array``. A result that vanishes
    at random points, but by an identity that the package lacks, comes with a ``LovelockWarning``.

    >>> theta, phi, a = sympy.symbols("theta phi a")
    >>> sphere = Metric(sympy.diag(a**2, a**2 * sympy.sin(theta) ** 2), [theta, phi])
    >>> sphere.density(1)
    2/a**2
    """

    def __init__(self, matrix: Any, coordinates: Sequence[Any]) -> None:
        self._set(read_matrix(matrix, coordinates), {})

    def _set(self, reading: Reading, fields: Mapping[str, Value]) -> None:
        self._reading, self._fields = reading, fields
        values = [each for field in fields.values() for each in field.components.values()]
        self._expressions = [*reading.matrix.values(), *values]
        #: The fields, and those that stand for the fibres of a symbolic dimension.
        self._all_fields = with_fibre_fields(reading, fields)
        self._expressions += [fibre.warp for fibre in reading.fibres]
        self._expressions += [fibre.dim for fibre in reading.fibres]
        self._symbols = set(reading.coordinates).union(*(x.free_symbols for x in self._expressions))
        self._evaluations: dict[int, Evaluation] = {}
        self._evaluation()

    @classmethod
    def _of(cls, reading: Reading, fields: Mapping[str, Value]) -> Metric:
        metric = cls.__new__(cls)
        metric._set(reading, fields)
        return metric

    @classmethod
    def from_line_element(
        cls,
        line_element: Any,
        coordinates: Sequence[Any] | None = None,
        parameters: Sequence[str] = (),
        *,
        define: Mapping[Any, Any] | None = None,
        dim: int | str | sympy.Expr | None = None,
    ) -> Metric:
        r"""The metric of ds², in LaTeX, plain text, or a SymPy expression in dt, dr, ...

        The ``coordinates`` fix the order of the axes; without them, they are what has a
        differential. ``parameters`` lists names longer than one letter. ``define`` names parts of
        the line element, and so may equations after it in the text. ``dim`` serves dΩ_{D-2}, and
        may be a symbol. Without it, such a line element has a symbolic dimension.

        >>> Metric.from_line_element("-dt^2 + a(t)^2 dx^2", ["t", "x"]).density(1)
        2*Derivative(a(t), (t, 2))/a(t)
        >>> text = r"ds^2 = -f dt^2 + \frac{dr^2}{f} + r^2 d\Omega_3^2, \quad f = 1 - \mu/r^2"
        >>> Metric.from_line_element(text).density(2)
        72*mu**2/r**8
        """
        return cls._of(read_line_element(line_element, coordinates, parameters, define, dim), {})

    @classmethod
    def named(
        cls, name: str, dim: int | str | sympy.Expr = 4, *, define: Mapping[Any, Any] | None = None
    ) -> Metric:
        """A standard metric, such as ``kerr``, ``static`` or ``flrw``, in any letter case.

        ``dim`` may be a symbol. ``define`` puts in values for its constants and functions.

        >>> Metric.named("schwarzschild").density(2)
        48*M**2/r**6
        >>> Metric.named("static", define={"f(r)": "k + r^2"}).density(1)
        -12
        >>> Metric.named("de-sitter", "D").density(1)
        D*(D - 1)/L**2
        """
        dim = checked_dimension(dim)
        line_element, coordinates, fields = named_line_element(name, dim)
        metric = cls.from_line_element(line_element, coordinates, define=define, dim=dim)
        return metric.with_fields(**fields) if fields else metric

    def with_fields(self, /, **values: Any) -> Metric:
        """The same metric with values for some fields, whose indices are all down.

        A value is a scalar, a form such as ``"Q/r dt"`` or ``"B dx ∧ dy"``, nested lists, or
        ``"dA"`` for a field A.

        >>> flat = Metric.named("minkowski").with_fields(phi="x t", A="E x dt", F="dA")
        >>> flat.evaluate("F_{ab} F^{ab} + ∇_a phi ∇^a phi")
        -2*E**2 + t**2 - x**2
        """
        return self._of(self._reading, read_fields(values, self._reading, self._fields))

    def hypersurface(
        self, equation: str | sympy.Basic, *, normal: str | None = None, name: str = "K"
    ) -> Metric:
        """Return the metric that a surface inherits, with its extrinsic curvature as a field.

        Parameters
        ----------
        equation
            A coordinate that is held constant, or an equation such as ``"r = a(t)"``.
        normal
            ``"spacelike"`` or ``"timelike"``, where the metric does not show it.
        name
            That of K_ab = ∇_a n_b. The unit normal points to larger values of the coordinate.

        Examples
        --------
        >>> ball = Metric.from_line_element("dr^2 + r^2 dOmega_3^2")
        >>> ball.hypersurface("r = L").evaluate("K^a_a")
        3/L
        """
        surface = Hypersurface(equation, self._reading)
        name = checked_name(name, list(self._fields))
        fields = {key: surface.pulled_back(value) for key, value in self._fields.items()}
        christoffel = self._christoffel().components
        fields[name] = surface.extrinsic_curvature(self.inverse, christoffel, normal)
        return self._of(surface.induced(), fields)

    @property
    def matrix(self) -> Any:
        """The components with both indices down."""
        return self._reading.matrix

    @property
    def coordinates(self) -> tuple[Any, ...]:
        """The symbols of the coordinates. A space of symbolic dimension has its first two."""
        return self._reading.coordinates

    @property
    def dim(self) -> Any:
        """The dimension: a whole number, or a SymPy expression if it is symbolic."""
        return self._reading.dim

    @property
    def constants(self) -> tuple[Any, ...]:
        """All other symbols, by their names. A part that was left undefined shows up here."""
        return tuple(sorted(self._symbols.difference(self.coordinates), key=str))

    @property
    def inverse(self) -> Any:
        """The matrix of the components with both indices up."""
        return sympy.ImmutableMatrix(self.evaluate("g^{ab}").tomatrix())

    @property
    def determinant(self) -> Any:
        """The determinant of ``matrix``, times the warp factor of each direction not listed."""
        evaluation = self._evaluation()
        determinant = evaluation.results.expression(evaluation.connection.determinant)
        return with_fibres(determinant, self._warps(), self._reading.fibres)

    def christoffel(self, positions: str = "udd") -> Any:
        """Γ^a_{bc}. ``positions`` has u or d for each index, and the metric moves them.

        >>> Metric.named("sphere", 2).christoffel()[0]
        [[0, 0], [0, -sin(theta)*cos(theta)]]
        """
        return self._array(self._christoffel(positions), 3)

    def riemann(self, positions: str = "dddd") -> Any:
        """R_{abcd}, with u or d for each index.

        >>> Metric.named("sphere", 2).riemann("uddd")[0, 1, 0, 1]
        sin(theta)**2
        """
        return self._tensor(Riemann, positions, 4)

    def ricci(self, positions: str = "dd") -> Any:
        """R_{ab}, with u or d for each index."""
        return self._tensor(Ricci, positions, 2)

    def einstein(self, positions: str = "dd") -> Any:
        """G_{ab}, with u or d for each index."""
        return self._tensor(Einstein, positions, 2)

    def weyl(self, positions: str = "dddd") -> Any:
        """C_{abcd}, with u or d for each index."""
        return self._tensor(Weyl, positions, 4)

    def evaluate(self, polynomial: Polynomial | str) -> Any:
        """The value of any polynomial, with derivatives, ε, functions and the given fields.

        ``D`` is the dimension. The axes of the result are the polynomial's ``free_indices``, in
        that order. ε is +√|g| on the coordinates in their order.

        >>> Metric.named("sphere", 3).evaluate("R^a_b")
        [[2/L**2, 0, 0], [0, 2/L**2, 0], [0, 0, 2/L**2]]
        """
        polynomial = self._polynomial(polynomial)
        result = self._result(polynomial)
        warn_of_axes(polynomial)
        return self._array(result, len(polynomial.free_indices))

    def reduced_lagrangian(
        self, lagrangian: Polynomial | str, *, signature: int | str | None = None
    ) -> Any:
        """√|g| L, without the volume of the angles on which no unknown function depends.

        ``signature`` is the sign of det g, for a metric that does not show it.

        >>> Metric.named("flrw").reduced_lagrangian("R")
        6*(k + a(t)*Derivative(a(t), (t, 2)) + Derivative(a(t), t)**2)*a(t)
        """
        return self._array(self._reduced(lagrangian, signature), 0)

    def euler_lagrange(
        self, lagrangian: Polynomial | str, *, signature: int | str | None = None
    ) -> dict[Any, Any]:
        """The variation of the reduced action by each unknown function of the metric and fields.

        >>> Metric.named("static-lapse").euler_lagrange("R")
        {N(r): 2*k - 2*r*Derivative(f(r), r) - 2*f(r), f(r): 2*r*Derivative(N(r), r)}
        """
        return self._euler_lagrange(lagrangian, signature).with_warning()

    def _evaluation(self, order: int = 2) -> Evaluation:
        """Each order of derivatives has its own, so that no result depends on earlier calls."""
        if order not in self._evaluations:
            values = (x for field in self._all_fields.values() for x in field.components.values())
            others = [*self._expressions, *values]
            connection = Connection(self.matrix, self.coordinates, others, order)
            defined = {
                name: each.value for name, each in self._reading.vocabulary.definitions.items()
            }
            self._evaluations[order] = Evaluation(
                connection, self._all_fields, self._symbols, defined, symbols_in(self.dim)
            )
        return self._evaluations[order]

    def _warps(self) -> list[Any]:
        """The factor of each fibre's line element, in factors."""
        evaluation = self._evaluation()
        elements = (evaluation.connection.field.element(f.warp) for f in self._reading.fibres)
        return list(map(evaluation.results.expression, elements))

    def _declared(self) -> list[Field]:
        """The given fields, for a formula that does not declare them."""
        connection, given = self._evaluation().connection, self._fields.items()
        return [Field(name, value.rank, symmetry_of(connection, value)) for name, value in given]

    def _polynomial(self, given: Polynomial | str) -> Polynomial:
        """A form that is tied to a potential takes its value from that, if that has one."""
        if isinstance(given, str):
            given = Reader(Settings(defaults=self._declared())).parse(given)
        polynomial = checked_polynomial(given)
        tied = [form for form in polynomial.fields if form.potential is not None]
        return by_potentials(
            polynomial, [f.name for f in tied if f.potential and f.potential.name in self._fields]
        )

    def _result(self, polynomial: Polynomial) -> Result:
        warn_of_coordinates(polynomial.free_indices, list(map(symbol_name, self.coordinates)))
        if self._reading.fibres:
            polynomial = compactified(polynomial, self._reading, self._all_fields)
        else:
            polynomial, _ = terms.in_dimension(polynomial, self.dim)
        return self._evaluation(derivative_order(polynomial)).result(polynomial)

    def _tensor(self, tensor: Callable[..., Polynomial], positions: str, rank: int) -> Any:
        pairs = zip(_are_upper(positions, rank), "abcd", strict=False)
        polynomial = tensor(*(name if is_upper else "-" + name for is_upper, name in pairs))
        return self._array(self._result(polynomial), rank)

    def _christoffel(self, positions: str = "udd") -> Result:
        evaluation = self._evaluation()
        connection, (first, *others) = evaluation.connection, _are_upper(positions, 3)
        tensor = connection.christoffel if first else connection.first_kind
        for slot, is_upper in enumerate(others, 1):
            tensor = connection.moved(tensor, slot, connection.upper) if is_upper else tensor
        return evaluation.results.of({sympy.S.One: tensor.components})

    def _reduced(self, lagrangian: Polynomial | str, signature: Any) -> Result:
        polynomial = self._polynomial(lagrangian)
        if free := polynomial.free_indices:
            raise LovelockError(f"a Lagrangian is a scalar, but has the indices {', '.join(free)}")
        sign = None if signature is None else checked_signature(signature)
        sign = next((h.signature for h in other_heads(polynomial) if h.signature), sign)
        scalar = self._result(polynomial).components.get((), sympy.S.Zero)
        functions = reduction.unknown_functions(self._expressions, self.coordinates)
        lengths = [volume_element(warp, self.coordinates, None) for warp in self._warps()]
        volume = with_fibres(self._evaluation().volume_element(sign), lengths, self._reading.fibres)
        value, vanishes = shortest(
            scalar * reduction.reduced_volume(volume, scalar, functions, self.coordinates)
        )
        return Result({(): value}, [()] * vanishes).by_dimension(symbols_in(self.dim))

    def _euler_lagrange(self, lagrangian: Polynomial | str, signature: Any) -> Result:
        functions = reduction.unknown_functions(self._expressions, self.coordinates)
        reduced = self._reduced(lagrangian, signature).components[()]
        equations = reduction.euler_lagrange(reduced, functions, self.coordinates)
        return equations.by_dimension(symbols_in(self.dim))

    def _traced_parts(self, factors: int, cuts: int, scale: Fraction) -> Parts:
        evaluation = self._evaluation()
        if not self._reading.fibres:
            return {sympy.S.One: evaluation.traced_power(factors, cuts, scale)}
        delta = compactified_delta(factors, cuts, scale, self._reading, self._all_fields)
        return evaluation.parts(delta)

    def _traced_power(self, factors: int, cuts: int, scale: Fraction) -> Result:
        return self._evaluation().results.of(self._traced_parts(factors, cuts, scale))

    def _delta(self, factors: int, cuts: int, scale: Fraction) -> Any:
        return self._array(self._traced_power(factors, cuts, scale), 2 * cuts)

    def _array(self, result: Result, rank: int) -> Any:
        components = result.with_warning()
        if not rank:
            return components.get((), sympy.S.Zero)
        # SymPy's sparse arrays lose their entries when they are copied or substituted into.
        size = len(self.coordinates)
        keys = product(range(size), repeat=rank)
        return sympy.Array([components.get(key, 0) for key in keys], (size,) * rank)

    def __reduce__(self) -> tuple[Any, ...]:
        parameters, definitions = self._reading.vocabulary
        fibres = list(map(tuple, self._reading.fibres))
        if not (parameters or definitions or self._fields or fibres):
            return Metric, (self.matrix, self.coordinates)
        plain = [{k: tuple(v) for k, v in each.items()} for each in (definitions, self._fields)]
        return Metric, (self.matrix, self.coordinates), (parameters, *plain, *fibres)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        parameters, definitions, fields, *fibres = state
        known = {name: Definition(*each) for name, each in definitions.items()}
        reading = self._reading._replace(
            vocabulary=Vocabulary(parameters, known), fibres=tuple(Fibre(*each) for each in fibres)
        )
        self._set(reading, {name: Value(*each) for name, each in fields.items()})

    def _repr_latex_(self) -> str:
        return notebook.aligned([line_element_row(self._reading)])

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}=..." for name in self._fields)
        shown = f"Metric({self.matrix.tolist()}, {list(self.coordinates)})"
        if self._reading.fibres:
            shown = f"<{shown}, continued to {self.dim} dimensions>"
        return f"{shown}.with_fields({fields})" if fields else shown


def _are_upper(positions: Any, rank: int) -> list[bool]:
    if not isinstance(positions, str) or len(positions) != rank or positions.strip("ud"):
        raise LovelockError(
            f"the positions are {rank} letters, each u or d, not {limits.brief(positions)}"
        )
    return [letter == "u" for letter in positions]
