"""A symbolic metric, and the values of polynomials on it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

import sympy

from lovelock.algebra.fields import Ricci, Riemann, Weyl
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.printing import notebook
from lovelock.calculus.tensors import Einstein
from lovelock.errors import warn
from lovelock.geometry.axes import warn_of_axes
from lovelock.geometry.components.field_values import Value
from lovelock.geometry.components.results import Result
from lovelock.geometry.computation import Computation, are_upper
from lovelock.geometry.hypersurfaces import Hypersurface, checked_name
from lovelock.geometry.printing import line_element_row
from lovelock.geometry.reading.fields import read_fields
from lovelock.geometry.reading.inputs import checked_dimension, checked_order, checked_small
from lovelock.geometry.reading.line_elements import Reading, read_line_element, read_matrix
from lovelock.geometry.reading.named import named_line_element
from lovelock.geometry.reading.spaces import Fibre
from lovelock.geometry.reading.vocabulary import Vocabulary
from lovelock.geometry.wedge import Geometry
from lovelock.hints import Exact, Symbolic, Values
from lovelock.reading.scalars.values import Definition
from lovelock.scalars.functions.rules import Rules
from lovelock.scalars.functions.series import Truncation


class Metric(Computation, Geometry[Symbolic]):
    """A symbolic metric of any signature, on which polynomials are evaluated.

    The curvature is computed once, when it is first needed. Some results vanish by an identity
    among functions that the package lacks. Such a result is returned unreduced, with a
    :class:`LovelockWarning`.

    Parameters
    ----------
    matrix : sympy.Matrix or nested lists
        The components with both indices down. They may hold unknown functions.
    coordinates : list of sympy.Symbol or str
        The coordinates, in the order of the rows.

    Examples
    --------
    >>> import sympy
    >>> from lovelock import Metric
    >>> theta, phi, a = sympy.symbols("theta phi a")
    >>> sphere = Metric(sympy.diag(a**2, a**2 * sympy.sin(theta) ** 2), [theta, phi])
    >>> sphere.density(1)
    2/a**2
    """

    def __init__(
        self,
        matrix: sympy.MatrixBase | Sequence[Sequence[str | Exact]],
        coordinates: Sequence[str | sympy.Symbol],
    ) -> None:
        self._set(read_matrix(matrix, coordinates), {})

    @classmethod
    def _of(cls, reading: Reading, fields: Mapping[str, Value]) -> Metric:
        metric = cls.__new__(cls)
        metric._set(reading, fields)
        return metric

    @classmethod
    def from_line_element(
        cls,
        line_element: str | sympy.Expr,
        coordinates: Sequence[str | sympy.Symbol] | None = None,
        parameters: Sequence[str] = (),
        *,
        define: Values | None = None,
        dim: int | str | sympy.Expr | None = None,
    ) -> Metric:
        r"""Return the metric of a line element, typed as it stands in a paper.

        Parameters
        ----------
        line_element : str or sympy.Expr
            The ds² in LaTeX or plain text, perhaps with definitions after it; or a SymPy expression
            in the symbols dt, dr, ...
        coordinates : list of str or sympy.Symbol, optional
            The coordinates, in the order of the axes. By default they are the names that have a
            differential.
        parameters : list of str
            Names of more than one letter, which would else be read as products.
        define : dict, optional
            The values of names in the line element, such as ``{"f": "1 - 2 M/r"}``.
        dim : int, str or sympy.Expr, optional
            The dimension, for a line element with a space such as dΩ_{D-2}. Without it, that space
            has a symbolic dimension.

        Returns
        -------
        Metric
            Look at its ``constants`` to see whether a name was left undefined.

        Examples
        --------
        >>> from lovelock import Metric
        >>> Metric.from_line_element("-dt^2 + a(t)^2 dx^2", ["t", "x"]).density(1)
        2*Derivative(a(t), (t, 2))/a(t)
        >>> text = r"ds^2 = -f dt^2 + \frac{dr^2}{f} + r^2 d\Omega_3^2, \quad f = 1 - \mu/r^2"
        >>> Metric.from_line_element(text).density(2)
        72*mu**2/r**8
        """
        return cls._of(read_line_element(line_element, coordinates, parameters, define, dim), {})

    @classmethod
    def named(
        cls, name: str, dim: int | str | sympy.Expr = 4, *, define: Values | None = None
    ) -> Metric:
        """Return a standard metric by its name.

        Parameters
        ----------
        name : str
            ``minkowski``, ``sphere``, ``flrw``, ``static``, ``static-lapse``, ``schwarzschild``,
            ``reissner-nordstrom``, ``de-sitter``, ``anti-de-sitter``, ``kerr``, ``kerr-newman`` or
            ``myers-perry``, in any letter case.
        dim : int, str or sympy.Expr
            The dimension, which may be a symbol.
        define : dict, optional
            Values for the constants and functions of the metric.

        Returns
        -------
        Metric
            The metric. A charged black hole has the fields ``A`` and ``F``.

        Examples
        --------
        >>> from lovelock import Metric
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

    def with_fields(self, /, **values: str | Exact | Sequence[object] | sympy.Array) -> Metric:
        """Return the same metric, with values for some fields.

        Parameters
        ----------
        **values : str, sympy.Expr or nested lists
            The value of each field, with all indices down: a scalar, a form such as ``"Q/r dt"`` or
            ``"B dx ∧ dy"``, its components, or ``"dA"`` for a field A.

        Returns
        -------
        Metric
            A metric on which polynomials in these fields can be evaluated.

        Examples
        --------
        >>> from lovelock import Metric
        >>> flat = Metric.named("minkowski").with_fields(phi="x t", A="E x dt", F="dA")
        >>> flat.evaluate("F_{ab} F^{ab} + ∇_a phi ∇^a phi")
        -2*E**2 + t**2 - x**2
        """
        return self._of(self._reading, read_fields(values, self._reading, self._fields))

    def truncated(
        self, small: str | sympy.Symbol | Sequence[str | sympy.Symbol], order: int = 1
    ) -> Metric:
        """Return the same metric, with every result expanded in some small constants.

        The work is cut at each step, so it costs far less than the exact result.

        Parameters
        ----------
        small : str, sympy.Symbol or list
            Constants of the metric or of its fields. A coupling of such a name in a formula is
            small too.
        order : int
            The highest total order that is kept.

        Returns
        -------
        Metric
            A metric whose results are Taylor polynomials. Its ``matrix`` stays as it was.

        Examples
        --------
        >>> from lovelock import Metric
        >>> Metric.named("kerr").truncated("a", 2).density(2)
        -1008*M**2*a**2*cos(theta)**2/r**8 + 48*M**2/r**6
        """
        symbols = checked_small(small, self._symbols, self.coordinates)
        for symbol in symbols:
            if symbol not in self._symbols:
                warn(f"{symbol} is no constant of this metric, so it only cuts such a coupling")
        rules = self._reading.rules._replace(truncation=Truncation(symbols, checked_order(order)))
        return self._of(self._reading._replace(rules=rules), self._fields)

    def hypersurface(
        self, equation: str | sympy.Basic, *, normal: str | None = None, name: str = "K"
    ) -> Metric:
        """Return the metric that a surface inherits, with its extrinsic curvature as a field.

        Parameters
        ----------
        equation : str or sympy.Basic
            A coordinate that is held constant, or an equation such as ``"r = a(t)"``.
        normal : {"spacelike", "timelike"}, optional
            The kind of the normal, where the metric does not show it.
        name : str
            The name of K_ab = ∇_a n_b. The unit normal points to larger values of the coordinate.

        Returns
        -------
        Metric
            The induced metric, with the other fields pulled back to it.

        Examples
        --------
        >>> from lovelock import Metric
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
    def matrix(self) -> sympy.ImmutableMatrix:
        """The components with both indices down."""
        return self._reading.matrix

    @property
    def coordinates(self) -> tuple[sympy.Symbol, ...]:
        """The symbols of the coordinates. A space of symbolic dimension has its first two."""
        return self._reading.coordinates

    @property
    def dim(self) -> int | sympy.Expr:
        """The dimension: a whole number, or a SymPy expression if it is symbolic."""
        return self._reading.dim

    @property
    def constants(self) -> tuple[sympy.Symbol, ...]:
        """All other symbols, by their names. A part that was left undefined shows up here."""
        return tuple(sorted(self._symbols.difference(self.coordinates), key=str))

    @property
    def inverse(self) -> sympy.ImmutableMatrix:
        """The matrix of the components with both indices up."""
        return sympy.ImmutableMatrix(self.evaluate("g^{ab}").tomatrix())

    @property
    def determinant(self) -> sympy.Expr:
        """The determinant of ``matrix``, times the warp factor of each direction not listed."""
        return self._determinant()

    def christoffel(self, positions: str = "udd") -> sympy.Array:
        """Return the Christoffel symbols Γ^a_{bc}.

        Parameters
        ----------
        positions : str
            A letter for each index: u for up, or d for down. The metric moves the indices.

        Returns
        -------
        sympy.Array
            The components, with three axes.

        Examples
        --------
        >>> from lovelock import Metric
        >>> Metric.named("sphere", 2).christoffel()[0]
        [[0, 0], [0, -sin(theta)*cos(theta)]]
        """
        return self._array(self._christoffel(positions), 3)

    def riemann(self, positions: str = "dddd") -> sympy.Array:
        """Return the components of the Riemann tensor R_{abcd}.

        Parameters
        ----------
        positions : str
            A letter for each index: u for up, or d for down. The metric moves the indices.

        Returns
        -------
        sympy.Array
            The components, with four axes.

        Examples
        --------
        >>> from lovelock import Metric
        >>> Metric.named("sphere", 2).riemann("uddd")[0, 1, 0, 1]
        sin(theta)**2
        """
        return self._tensor(Riemann, positions, 4)

    def ricci(self, positions: str = "dd") -> sympy.Array:
        """Return the components of the Ricci tensor R_{ab}.

        Parameters
        ----------
        positions : str
            A letter for each index: u for up, or d for down. The metric moves the indices.

        Returns
        -------
        sympy.Array
            The components, with two axes.

        Examples
        --------
        >>> from lovelock import Metric
        >>> Metric.named("sphere", 2).ricci()
        [[1, 0], [0, sin(theta)**2]]
        """
        return self._tensor(Ricci, positions, 2)

    def einstein(self, positions: str = "dd") -> sympy.Array:
        """Return the components of Einstein's tensor G_{ab}.

        Parameters
        ----------
        positions : str
            A letter for each index: u for up, or d for down. The metric moves the indices.

        Returns
        -------
        sympy.Array
            The components, with two axes.

        Examples
        --------
        >>> from lovelock import Metric
        >>> Metric.named("de-sitter").einstein("ud")[0, 0]
        -3/L**2
        """
        return self._tensor(Einstein, positions, 2)

    def weyl(self, positions: str = "dddd") -> sympy.Array:
        """Return the components of the Weyl tensor C_{abcd}.

        Parameters
        ----------
        positions : str
            A letter for each index: u for up, or d for down. The metric moves the indices.

        Returns
        -------
        sympy.Array
            The components, with four axes.

        Examples
        --------
        >>> from lovelock import Metric
        >>> Metric.named("schwarzschild").weyl()[0, 1, 0, 1]
        -2*M/r**3
        """
        return self._tensor(Weyl, positions, 4)

    def evaluate(self, polynomial: Polynomial | str) -> Symbolic:
        """Return the value of a polynomial on this metric.

        Parameters
        ----------
        polynomial : Polynomial or str
            It may hold derivatives, functions and the metric's fields. ``D`` is the dimension, and
            ε is +√|g| on the coordinates in their order.

        Returns
        -------
        sympy.Expr or sympy.Array
            An expression for a scalar. The axes of an array are the polynomial's ``free_indices``,
            in that order.

        Examples
        --------
        >>> from lovelock import Metric
        >>> Metric.named("sphere", 3).evaluate("R^a_b")
        [[2/L**2, 0, 0], [0, 2/L**2, 0], [0, 0, 2/L**2]]
        """
        polynomial = self._read(polynomial)
        result = self._result(polynomial)
        warn_of_axes(polynomial)
        return self._array(result, len(polynomial.free_indices))

    def reduced_lagrangian(
        self, lagrangian: Polynomial | str, *, signature: int | str | None = None
    ) -> sympy.Expr:
        """Return √|g| L on this metric, as a Lagrangian for the metric's unknown functions.

        Parameters
        ----------
        lagrangian : Polynomial or str
            The scalar L of the action, without the volume element.
        signature : int or str, optional
            The sign of det g, for a metric that does not show it.

        Returns
        -------
        sympy.Expr
            √|g| L, without the volume of the angles on which no unknown function depends.

        Examples
        --------
        >>> from lovelock import Metric
        >>> Metric.named("flrw").reduced_lagrangian("R")
        6*(k + a(t)*Derivative(a(t), (t, 2)) + Derivative(a(t), t)**2)*a(t)
        """
        return self._array(self._reduced(lagrangian, signature), 0)

    def euler_lagrange(
        self, lagrangian: Polynomial | str, *, signature: int | str | None = None
    ) -> dict[sympy.Expr, sympy.Expr]:
        """Return the equations that the reduced action gives for the unknown functions.

        Parameters
        ----------
        lagrangian : Polynomial or str
            The scalar L of the action, without the volume element.
        signature : int or str, optional
            The sign of det g, for a metric that does not show it.

        Returns
        -------
        dict
            For each unknown function of the metric and of its fields, the variation of the reduced
            action by that function.

        Examples
        --------
        >>> from lovelock import Metric
        >>> Metric.named("static-lapse").euler_lagrange("R")
        {N(r): 2*k - 2*r*Derivative(f(r), r) - 2*f(r), f(r): 2*r*Derivative(N(r), r)}
        """
        return self._euler_lagrange(lagrangian, signature).with_warning()

    def _tensor(self, tensor: Callable[..., Polynomial], positions: str, rank: int) -> Any:
        pairs = zip(are_upper(positions, rank), "abcd", strict=False)
        polynomial = tensor(*(name if is_upper else "-" + name for is_upper, name in pairs))
        return self._array(self._result(polynomial), rank)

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
        _, _, (parameters, definitions), fibres, rules = self._reading
        plain = [{k: tuple(v) for k, v in each.items()} for each in (definitions, self._fields)]
        state: tuple[Any, ...] = (parameters, *plain)
        if fibres or rules != Rules():
            state += (list(map(tuple, fibres)), (*rules[:2], *rules.truncation))
        return Metric._blank, (self.matrix, self.coordinates), state

    @staticmethod
    def _blank(matrix: Any, coordinates: Sequence[Any]) -> Metric:
        """A metric that waits for its state. Pickles refer to this name."""
        metric = Metric.__new__(Metric)
        metric._reading = Reading(matrix, tuple(coordinates), Vocabulary())
        return metric

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        parameters, definitions, fields, *more = state
        fibres, (derivatives, constraints, small, order) = more or ((), ((), (), (), 0))
        known = {name: Definition(*each) for name, each in definitions.items()}
        reading = self._reading._replace(
            vocabulary=Vocabulary(parameters, known),
            fibres=tuple(Fibre(*each) for each in fibres),
            rules=Rules(derivatives, constraints, Truncation(small, order)),
        )
        self._set(reading, {name: Value(*each) for name, each in fields.items()})

    def _repr_latex_(self) -> str:
        return notebook.aligned([line_element_row(self._reading)])

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}=..." for name in self._fields)
        shown = f"Metric({self.matrix.tolist()}, {list(self.coordinates)})"
        if self._reading.fibres:
            shown = f"<{shown}, continued to {self.dim} dimensions>"
        if fields:
            shown += f".with_fields({fields})"
        small, order = self._reading.rules.truncation
        return f"{shown}.truncated({list(small)}, {order})" if small else shown


def metric_of(reading: Reading, fields: Mapping[str, Value] | None = None) -> Metric:
    """Return the metric of a line element that has been read, with the values of its fields."""
    return Metric._of(reading, fields or {})
