"""A Lovelock theory: its field equations on a metric, and in closed form."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy

from lovelock import limits
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.printing import notebook
from lovelock.errors import LovelockError
from lovelock.geometry.components.results import Result
from lovelock.geometry.components.tensors import Sums
from lovelock.geometry.metric import Metric
from lovelock.geometry.printing import component_rows, label
from lovelock.geometry.reading.inputs import by_name, checked_expression
from lovelock.geometry.wedge import wedge_trace
from lovelock.hints import Exact
from lovelock.scalars.symbols import is_finite, namesakes, symbol_name, unified
from lovelock.theory.densities import density

_D = sympy.Symbol("D")


class Equations(dict[tuple[Any, Any], Any]):
    """Distinct components of E^a_b, which Jupyter shows as mathematics."""

    def _repr_latex_(self) -> str:
        named = {label("E", (False, True), [a.name, b.name], True): x for (a, b), x in self.items()}
        return notebook.aligned(component_rows(named) or [r"E^{a}{}_{b} &= 0"])

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class Theory:
    """A Lovelock theory, with closed forms for its black holes and its cosmology.

    The action is 1/(16πG) ∫√|g| Σ α_n L_n, and the field equations are Σ α_n E_n = 8πG T.

    Parameters
    ----------
    couplings : list or dict
        The list α_0, α_1, ..., or a dictionary from orders to couplings. Einstein's theory is
        ``[-2 * Lambda, 1]``. For the closed forms, an order may be a symbol.

    Examples
    --------
    >>> import sympy
    >>> from lovelock import Theory
    >>> alpha, psi, D = sympy.symbols("alpha psi D")
    >>> Theory([0, 1, alpha]).wheeler_polynomial(psi, D)
    alpha*psi**2*(D - 4)*(D - 3) + psi

    References
    ----------
    D. Lovelock, "The Einstein tensor and its generalizations", J. Math. Phys. 12, 498 (1971).
    """

    def __init__(
        self, couplings: Sequence[Exact] | Mapping[int, Exact] | Mapping[sympy.Expr, Exact]
    ) -> None:
        if isinstance(couplings, str) or not isinstance(couplings, Sequence | Mapping):
            raise LovelockError("the couplings are a list from order 0 on, or a dictionary")
        pairs = couplings.items() if isinstance(couplings, Mapping) else enumerate(couplings)
        checked = {_order(n): checked_expression(a, f"the coupling of order {n}") for n, a in pairs}
        same = namesakes(checked.values())
        self._couplings = {
            order: value.xreplace(same) for order, value in checked.items() if value != 0
        }

    @property
    def couplings(self) -> dict[int | sympy.Expr, sympy.Expr]:
        """The coupling of each order that has one."""
        return dict(self._couplings)

    def _numbered(self) -> list[tuple[int, Any]]:
        if not all(isinstance(order, int) for order in self._couplings):
            raise LovelockError("only the closed forms take a symbolic order")
        return sorted(self._couplings.items())

    def lagrangian(self) -> Polynomial:
        """Return the Lagrangian Σ α_n L_n.

        Returns
        -------
        Polynomial
            The sum of the densities, each times its coupling.

        Examples
        --------
        >>> import sympy
        >>> from lovelock import Theory
        >>> Theory([-2 * sympy.Symbol("Lambda"), 1]).lagrangian()
        -2*Lambda + R
        """
        # The highest order goes first, so that one past the limit is refused at once.
        parts = [value * density(order) for order, value in reversed(self._numbered())]
        return sum(parts, Polynomial())

    def field_equations(
        self, metric: Metric
    ) -> dict[tuple[sympy.Symbol, sympy.Symbol], sympy.Expr]:
        """Return the distinct nonzero components of Σ α_n E^a_b on a metric.

        Parameters
        ----------
        metric : Metric
            The metric, which may hold unknown functions.

        Returns
        -------
        dict
            Each component under the first pair of coordinates (a, b) that has it. A vacuum solution
            gives an empty dictionary.

        Examples
        --------
        >>> from lovelock import Metric, Theory
        >>> Theory([0, 1]).field_equations(Metric.named("de-sitter"))
        {(t, t): -3/L**2}
        """
        result, _ = self._equations(metric).distinct()
        named = result.with_keys(lambda key: tuple(metric.coordinates[a] for a in key))
        return Equations(named.with_warning())

    def _equations(self, metric: Metric) -> Result:
        if not isinstance(metric, Metric):
            raise LovelockError(f"expected a Metric, not {limits.brief(metric)}")
        names = set(map(symbol_name, metric.coordinates))
        evaluation = metric._evaluation()
        sums: dict[Any, Sums] = defaultdict(lambda: Sums(evaluation.connection.field))
        for order, value in self._numbered():
            if names.intersection(map(symbol_name, value.free_symbols)):
                raise LovelockError(f"the coupling {value} depends on a coordinate")
            value = _in_dimension(value, sympy.S.One * metric.dim)
            value = _finite(value, f"the coupling of order {order} in {metric.dim} dimensions")
            for part, components in metric._traced_parts(*wedge_trace("tensor", order)).items():
                for outside, marks in evaluation.by_order(evaluation.symbolic(value)):
                    for key, each in components.items():
                        sums[part * outside].add(key, each, *marks)
        return evaluation.results.of({part: x.tensor().components for part, x in sums.items()})

    def _terms(self, dim: Any, top: int, shift: int) -> Iterator[tuple[Any, Any]]:
        """Each order n with α_n (D - top)!/(D - top - 2n + shift)!."""
        for order, value in self._couplings.items():
            term = _in_dimension(value, dim) * sympy.ff(dim - top, 2 * order - shift)
            if not is_finite(term):
                # The factorials may cancel a pole of the coupling, as that of α/(D - 4).
                general = _in_dimension(value, _D) * sympy.ff(_D - top, 2 * order - shift)
                term = _in_dimension(sympy.cancel(general), dim)
            yield order, _finite(term, f"the term of order {order} in {dim} dimensions")

    def wheeler_polynomial(self, psi: Exact, dim: int | sympy.Expr) -> sympy.Expr:
        """Return Wheeler's polynomial W(ψ), which determines the static black holes.

        For the metric -f dt² + dr²/f + r² dΣ_k, the field equations have E^t_t = -(D - 2)/2 r^(2-D)
        d/dr [r^(D-1) W]. So a vacuum solution has W = μ/r^(D-1).

        Parameters
        ----------
        psi : number or sympy.Expr
            The variable ψ = (k - f)/r².
        dim : int or sympy.Expr
            The dimension, from 3 on.

        Returns
        -------
        sympy.Expr
            The polynomial.

        Examples
        --------
        >>> import sympy
        >>> from lovelock import Theory
        >>> alpha, psi = sympy.symbols("alpha psi")
        >>> Theory([0, 1, alpha]).wheeler_polynomial(psi, 5)
        2*alpha*psi**2 + psi

        References
        ----------
        J. T. Wheeler, "Symmetric solutions to the maximally Gauss-Bonnet extended Einstein
        equations", Nucl. Phys. B 273, 732 (1986).
        """
        psi = checked_expression(psi, "psi")
        terms = self._terms(_dimension(dim, 3), 3, 2)
        return _finite(sympy.Add(*(a * psi**n for n, a in terms)), "the polynomial")

    def mass(self, radius: Exact, dim: int | sympy.Expr, k: Exact = 1) -> sympy.Expr:
        """Return the mass of the static black hole with a given horizon.

        Parameters
        ----------
        radius : number or sympy.Expr
            The value of r on the horizon.
        dim : int or sympy.Expr
            The dimension, from 3 on.
        k : number or sympy.Expr
            The curvature of the horizon Σ_k: 1 for a sphere, 0 for a plane, and -1 for a hyperbolic
            space.

        Returns
        -------
        sympy.Expr
            The mass in units of V/(16πG), where V is the volume of Σ_k. So 2GM = r for
            Schwarzschild's black hole.

        Examples
        --------
        >>> import sympy
        >>> from lovelock import Theory
        >>> r, D = sympy.symbols("r D")
        >>> Theory([0, 1]).mass(r, D)
        r**(D - 3)*(D - 2)
        """
        radius, dim = _nonzero(radius, "the radius"), _dimension(dim, 3)
        k, terms = checked_expression(k, "k"), self._terms(dim, 2, 1)
        return _finite(
            sympy.Add(*(a * k**n * radius ** (dim - 1 - 2 * n) for n, a in terms)), "the mass"
        )

    def temperature(self, radius: Exact, dim: int | sympy.Expr, k: Exact = 1) -> sympy.Expr:
        """Return the Hawking temperature of the static black hole with a given horizon.

        Parameters
        ----------
        radius : number or sympy.Expr
            The value of r on the horizon.
        dim : int or sympy.Expr
            The dimension, from 3 on.
        k : number or sympy.Expr
            The curvature of the horizon Σ_k: 1 for a sphere, 0 for a plane, and -1 for a hyperbolic
            space.

        Returns
        -------
        sympy.Expr
            The value of f'/(4π) on the horizon.

        Examples
        --------
        >>> import sympy
        >>> from lovelock import Theory
        >>> r, D = sympy.symbols("r D")
        >>> Theory([0, 1]).temperature(r, D)
        (D - 3)/(4*pi*r)
        """
        radius, dim = _nonzero(radius, "the radius"), _dimension(dim, 3)
        psi, terms = checked_expression(k, "k") / radius**2, list(self._terms(dim, 3, 2))
        top = sympy.Add(*(a * (dim - 1 - 2 * n) * psi**n for n, a in terms))
        slope = sympy.Add(*(a * n * psi ** (n - 1) for n, a in terms if n != 0))
        if sympy.cancel(*unified(slope)) == 0:
            raise LovelockError("this theory has no temperature here: W'(psi) is zero")
        return _finite(radius * top / (4 * sympy.pi * slope), "the temperature")

    def wald_entropy(self, radius: Exact, dim: int | sympy.Expr, k: Exact = 1) -> sympy.Expr:
        """Return the entropy of the static black hole with a given horizon.

        Parameters
        ----------
        radius : number or sympy.Expr
            The value of r on the horizon.
        dim : int or sympy.Expr
            The dimension, from 3 on.
        k : number or sympy.Expr
            The curvature of the horizon Σ_k: 1 for a sphere, 0 for a plane, and -1 for a hyperbolic
            space.

        Returns
        -------
        sympy.Expr
            Wald's entropy, in units of A/(4G) for a horizon of area A.

        Examples
        --------
        >>> import sympy
        >>> from lovelock import Theory
        >>> alpha, r = sympy.symbols("alpha r")
        >>> Theory([0, 1, alpha]).wald_entropy(r, 5)
        12*alpha/r**2 + 1

        References
        ----------
        T. Jacobson and R. C. Myers, "Black hole entropy and higher curvature interactions",
        arXiv:hep-th/9305016 (1993).
        """
        psi = checked_expression(k, "k") / _nonzero(radius, "the radius") ** 2
        terms = self._terms(_dimension(dim, 3), 2, 2)
        entropy = sympy.Add(*(a * n * psi ** (n - 1) for n, a in terms if n != 0))
        return _finite(entropy, "the entropy")

    def friedmann_equations(
        self, scale: sympy.Expr, time: sympy.Symbol, dim: int | sympy.Expr, k: Exact = 0
    ) -> tuple[sympy.Expr, sympy.Expr]:
        """Return the energy density and the pressure of the universe -dt² + a² dΣ_k.

        Parameters
        ----------
        scale : sympy.Expr
            The scale factor a, as an expression or an unknown function of the time.
        time : sympy.Symbol
            The time t.
        dim : int or sympy.Expr
            The dimension of spacetime.
        k : number or sympy.Expr
            The curvature of the space Σ_k.

        Returns
        -------
        density, pressure : sympy.Expr
            8πG ρ and 8πG p.

        Examples
        --------
        >>> import sympy
        >>> from lovelock import Theory
        >>> t, H = sympy.symbols("t H")
        >>> Theory([0, 1]).friedmann_equations(sympy.exp(H * t), t, 4)
        (3*H**2, -3*H**2)
        """
        scale, dim = _nonzero(scale, "the scale factor"), _dimension(dim, 2)
        if not isinstance(time, sympy.Symbol):
            raise LovelockError(f"the time must be a symbol, not {limits.brief(time)}")
        scale = by_name(scale, [time])
        x = (scale.diff(time) ** 2 + checked_expression(k, "k")) / scale**2
        y = scale.diff(time, 2) / scale
        energy = sympy.Add(*(a * x**n / 2 for n, a in self._terms(dim, 1, 0)))
        along = sympy.Add(*(a * x**n / 2 for n, a in self._terms(dim, 2, 0)))
        across = sympy.Add(*(a * n * x ** (n - 1) for n, a in self._terms(dim, 2, 1) if n != 0))
        return _finite(energy, "the density"), _finite(-along - across * y, "the pressure")

    def __repr__(self) -> str:
        return f"Theory({self._couplings})"


def _in_dimension(coupling: Any, dim: Any) -> Any:
    return coupling.xreplace({s: dim for s in coupling.free_symbols if s.name == "D"})


def _finite(value: Any, what: str) -> Any:
    """A result, with one symbol of each name."""
    (value,) = unified(value)
    if not is_finite(value):
        raise LovelockError(f"{what} is not finite")
    return value


def _nonzero(given: Any, what: str) -> Any:
    value = checked_expression(given, what)
    if sympy.cancel(value) == 0:
        raise LovelockError(f"{what} must not be zero")
    return value


def _order(order: Any) -> Any:
    if isinstance(order, sympy.Expr) and order.free_symbols:
        return order
    return limits.at_most(limits.whole_number(order, "an order"), limits.THEORY_ORDER, "an order")


def _dimension(dim: Any, least: int) -> Any:
    if isinstance(dim, sympy.Expr) and dim.free_symbols:
        return dim
    return sympy.Integer(limits.whole_number(dim, "the dimension", least))
