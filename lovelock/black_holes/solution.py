"""The static black hole of an action, and its thermodynamics."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy

from lovelock import limits
from lovelock.algebra.composite import checked_scalar
from lovelock.algebra.contents import constant_of
from lovelock.algebra.fields import Field
from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.algebra.printing import notebook
from lovelock.algebra.upward import upward
from lovelock.black_holes.ansatz import Ansatz, radial_form, static_reading
from lovelock.black_holes.exact import exact_solution
from lovelock.black_holes.horizon import Solution, check_first_law
from lovelock.black_holes.radial import R
from lovelock.black_holes.series import Series
from lovelock.black_holes.sizes import check_size
from lovelock.calculus.constants import checked_for_constants
from lovelock.errors import LovelockError
from lovelock.geometry.components.field_values import Value
from lovelock.geometry.metric import Metric, metric_of
from lovelock.geometry.printing import component_lines, component_rows
from lovelock.geometry.reading.inputs import (
    by_name,
    checked_dimension,
    checked_order,
    checked_small,
)
from lovelock.scalars.coefficients import sympy_value
from lovelock.scalars.functions.factored import Element
from lovelock.scalars.functions.rules import Rules
from lovelock.scalars.functions.series import Truncation

#: What F is in a text that does not declare it.
MAXWELL = Field("F", 2, "closed")
#: The label of each quantity, in text and in LaTeX.
_LABELS = {
    "blackening": ("f", "f"),
    "lapse": ("N", "N"),
    "temperature": ("temperature", "T"),
    "mass": ("mass", r"\frac{16 \pi G}{V} M"),
    "entropy": ("entropy", r"\frac{4 G}{A} S"),
    "free_energy": ("free energy", r"\frac{16 \pi G}{V} F"),
    "charge": ("charge", r"\frac{16 \pi G}{V} \mathcal{Q}"),
    "potential": ("potential", r"\Phi"),
}


@dataclass(frozen=True, repr=False, eq=False)
class BlackHole:
    """A black hole -N² f dt² + dr²/f + r² dΣ_k with N → 1. :func:`black_hole` makes these.

    V is the volume of Σ_k, and A is the area of the horizon.

    Attributes
    ----------
    metric : Metric
        The solution with its fields. The metric of a series is truncated.
    radius : sympy.Symbol
        The value of r on the horizon.
    blackening : sympy.Expr
        The function f. If it has no closed form, it is an unknown function.
    lapse : sympy.Expr
        The function N.
    equation : sympy.Expr or None
        For an unknown f, an expression in f that must be zero.
    temperature : sympy.Expr
        The Hawking temperature. If it has no closed form, it is a symbol.
    mass : sympy.Expr
        The mass M, in units of V/(16πG).
    free_energy : sympy.Expr
        M - TS, in the same units.
    entropy : sympy.Expr
        Wald's entropy, in units of A/(4G).
    charge : sympy.Expr or None
        With a Maxwell field, the electric charge in units of V/(16πG).
    potential : sympy.Expr or None
        The electric potential, for which dM = T dS + potential d(charge).
    conditions : tuple of sympy.Expr
        For a symbolic temperature, expressions in it and in the radius that must be zero.

    Examples
    --------
    >>> from lovelock import black_hole
    >>> schwarzschild = black_hole("R", 4)
    >>> schwarzschild.blackening, schwarzschild.temperature
    (-h/r + 1, 1/(4*pi*h))
    """

    metric: Metric = field(repr=False)
    radius: sympy.Symbol
    blackening: sympy.Expr
    lapse: sympy.Expr
    equation: sympy.Expr | None
    temperature: sympy.Expr
    mass: sympy.Expr
    entropy: sympy.Expr
    free_energy: sympy.Expr
    charge: sympy.Expr | None
    potential: sympy.Expr | None
    conditions: tuple[sympy.Expr, ...]

    def _lines(self, as_latex: bool) -> list[tuple[str, Any]]:
        """Return each label with its value. What must vanish has the label 0."""
        lines = []
        for name, labels in _LABELS.items():
            value = getattr(self, name)
            if name == "blackening" and self.equation is not None:
                lines.append(("0", self.equation))
            elif name == "temperature" and self.conditions:
                lines += [("0", condition) for condition in self.conditions]
            elif value is not None:
                lines.append((labels[as_latex], value))
        for name, value in self.metric._fields.items():
            if not value.rank:
                symbol = sympy.Symbol(name)
                lines.insert(2, (sympy.latex(symbol) if as_latex else name, value.components[()]))
        return lines

    def _text(self, as_latex: bool) -> str:
        return "".join(component_lines({key: x}, as_latex) for key, x in self._lines(as_latex))

    def __repr__(self) -> str:
        return self._text(as_latex=False).rstrip("\n")

    def _repr_latex_(self) -> str:
        rows = (component_rows({key: value})[0] for key, value in self._lines(as_latex=True))
        return notebook.aligned(rows)

    def _figure(self, values: Mapping[Any, Any] | None) -> Any:
        """Return the picture that ``draw`` makes."""
        from lovelock.black_holes.pictures import figure

        return figure(self, values)


def black_hole(
    lagrangian: Polynomial | str,
    dim: int | str | sympy.Expr,
    *,
    k: int | str | sympy.Symbol = 1,
    small: str | sympy.Symbol | Sequence[str | sympy.Symbol] | None = None,
    order: int = 1,
) -> BlackHole:
    """Return the static black hole of the action 1/(16πG) ∫√|g| L, with its thermodynamics.

    Parameters
    ----------
    lagrangian : Polynomial or str
        A scalar of the curvature and its derivatives, of one Maxwell field, and of scalar fields.
    dim : int, str or sympy.Expr
        The dimension: a number from 3 on, or a symbol.
    k : int, str or sympy.Symbol
        The curvature of the horizon: 1, 0, -1 or a symbol.
    small : str, sympy.Symbol or list, optional
        The couplings to expand in. Without them the solution is exact, which needs a theory that
        allows a constant lapse.
    order : int
        The highest total order in those couplings.

    Returns
    -------
    BlackHole
        The solution. It has been put into its field equations and into the first law.

    Examples
    --------
    >>> from lovelock import black_hole
    >>> hole = black_hole("R + eta R^{ab}_{cd} R^{cd}_{ef} R^{ef}_{ab}", 4, small="eta")
    >>> hole.mass, hole.entropy
    (10*eta/h**3 + 2*h, 12*eta/h**4 + 1)
    >>> black_hole("R + alpha Lovelock(2)", 5).temperature
    h/(2*pi*(4*alpha + h**2))

    References
    ----------
    D. G. Boulware and S. Deser, "String-Generated Gravity Models", Phys. Rev. Lett. 55, 2656
    (1985).

    V. Iyer and R. M. Wald, "Some Properties of Noether Charge and a Proposal for Dynamical Black
    Hole Entropy", arXiv:gr-qc/9403028 (1994).
    """
    given = checked_scalar(checked_for_constants(_with_maxwell(lagrangian)), "a Lagrangian")
    check_size(given)
    dim = by_name(sympy.S.One * checked_dimension(dim), given.free_symbols)
    if dim.is_Integer:
        dim = limits.whole_number(dim, "the dimension of a black hole", 3)
    curvature = _checked_curvature(k, given)
    truncation = Truncation()
    if small is not None:
        truncation = Truncation(_couplings(small, given), checked_order(order))
    ansatz = Ansatz(given, dim, curvature, truncation)
    solution = Series(ansatz).solved(truncation.order) if truncation else exact_solution(ansatz)
    if not ansatz.radial.of_order(solution.horizon.slope, 0):
        raise LovelockError(f"with k = {curvature} this theory has no horizon with a temperature")
    check_first_law(ansatz, solution.horizon)
    return _written(ansatz, solution, dim, curvature, truncation)


def _with_maxwell(lagrangian: Any) -> Any:
    """A text may hold F_ab without declaring it."""
    if not isinstance(lagrangian, str) or upward.parse_quietly(lagrangian, []):
        return lagrangian
    return upward.parse_together([lagrangian], [], [MAXWELL])[0]


def _checked_curvature(k: Any, given: Polynomial) -> Any:
    value = by_name(sympy_value(constant_of(checked_polynomial(k), "k")), given.free_symbols)
    if not value.is_Rational and not (value.is_Symbol and value.name not in ("t", "r", "D")):
        raise LovelockError(f"k is 1, 0, -1 or a symbol of its own, not {limits.brief(k)}")
    return value


def _couplings(small: Any, given: Polynomial) -> tuple[Any, ...]:
    symbols = checked_small(small, given.free_symbols, ())
    for symbol in symbols:
        if symbol not in given.free_symbols:
            names = ", ".join(sorted(map(str, given.free_symbols))) or "none"
            raise LovelockError(f"{symbol} is no coupling of this Lagrangian; it has {names}")
    return symbols


def _written(ansatz: Ansatz, solution: Solution, dim: Any, k: Any, series: Truncation) -> BlackHole:
    radial = ansatz.radial
    horizon, functions, equation = solution

    def at_horizon(value: Element, masses: int = 0) -> Any:
        slope = 4 * sympy.pi * radial.names.temperature
        return radial.expression(value, masses).xreplace({ansatz.f.diff(R): slope})

    blackening, rules, implicit = ansatz.f, Rules(truncation=series), None
    if equation is None:
        blackening = radial.expression(functions[ansatz.f])
    elif (closed := _closed_form(ansatz, equation)) is not None:
        blackening = closed
    else:
        # The mass is a function of f'(h), which is not the f'(r) of the equation.
        integral = radial.expression(equation + horizon.mass * radial.y)
        implicit = integral - at_horizon(horizon.mass, 1) * R ** (3 - dim)
        rules = _implicit_rules(implicit, ansatz.f, radial.highest(equation, ansatz.f))
    lapse = radial.expression(functions[ansatz.lapse])
    fields = {
        name: Value(0, {(): radial.expression(functions[u])}) for name, u in ansatz.scalars.items()
    }
    is_charged = ansatz.form is not None
    if ansatz.form is not None:
        fields[ansatz.form.name] = radial_form(radial.expression(functions[ansatz.electric]))
    return BlackHole(
        metric=metric_of(static_reading(dim, k, blackening, lapse, rules), fields),
        radius=radial.names.radius,
        blackening=blackening,
        lapse=lapse,
        equation=implicit,
        temperature=at_horizon(horizon.slope) / (4 * sympy.pi),
        mass=at_horizon(horizon.mass, 1),
        entropy=at_horizon(horizon.entropy),
        free_energy=at_horizon(horizon.mass - horizon.slope * radial.h * horizon.entropy, 1),
        charge=at_horizon(horizon.flux * radial.q, 1) if is_charged else None,
        potential=at_horizon(horizon.potential) if is_charged else None,
        conditions=() if horizon.condition is None else (at_horizon(horizon.condition),),
    )


def _closed_form(ansatz: Ansatz, equation: Element) -> Any:
    """Return the f of a linear equation, or that of a quadratic one which has Einstein's limit."""
    radial, ring = ansatz.radial, ansatz.radial.field
    place = radial.jet(ansatz.f)[0]
    if radial.highest(equation, ansatz.f) > 0:
        return None
    # The powers of k - f.
    parts = ring.by_powers(
        ring.substituted(equation, {place: ansatz.k - ring.variable(place)}), place
    )
    if 1 not in parts or max(parts) > 2:
        return None
    constant = parts.get(0, ring.zero) * parts[1] ** -1
    if 2 not in parts:
        return radial.expression(ansatz.k + constant)
    square = parts[2] * parts[1] ** -1
    root = sympy.sqrt(radial.expression(ring.one - ring.number(4) * square * constant))
    return radial.expression(ansatz.k) + radial.expression((ring.number(2) * square) ** -1) * (
        1 - root
    )


def _implicit_rules(equation: Any, f: Any, order: int) -> Rules:
    """Return the relation that gives the highest derivative of f, from its equation."""
    unknown = sympy.Dummy()
    plain = equation.xreplace({f.diff(R, order): unknown})
    if order and not plain.diff(unknown).has(unknown):
        value = -plain.xreplace({unknown: sympy.S.Zero}) / plain.diff(unknown)
        return Rules(((f.diff(R, order), value),))
    (relation,) = _implicit_rules(equation.diff(R), f, order + 1).derivatives
    return Rules((relation,), (equation,))
