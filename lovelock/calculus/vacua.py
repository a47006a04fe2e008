"""What a Lagrangian says about its vacua of constant curvature, and about horizons."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count
from typing import Any

import sympy

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.composite import Composite
from lovelock.algebra.contents import constant_of, other_heads, written_factors
from lovelock.algebra.fields import Field, metric
from lovelock.algebra.heads import HEADS
from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.calculus.constants import checked_for_constants, constants_of
from lovelock.calculus.perturbation import perturb
from lovelock.calculus.replacement import replace
from lovelock.calculus.rewriting import to_riemann
from lovelock.calculus.variation import by_curvature, vary
from lovelock.errors import LovelockError
from lovelock.hints import Formula
from lovelock.identities.equations.given import Imposed, constant_curvature
from lovelock.identities.stages import Options, normal_form
from lovelock.scalars.coefficients import sympy_value


@dataclass(frozen=True)
class Vacuum:
    """A theory on a space with R_abcd = K (g_ac g_bd - g_ad g_bc). :func:`vacuum` makes these.

    Attributes
    ----------
    curvature : sympy.Symbol
        The constant K.
    condition : sympy.Expr
        It vanishes at the values of K that are vacua. The field equations are E^a_b = condition
        δ^a_b.
    newton_constant : sympy.Expr or None
        G_eff/G, or ``None`` if the graviton does not propagate.
    graviton_mass_squared : sympy.Expr or None
        The m² of a massive graviton with (□ - 2K - m²) h_ab = 0, or ``None`` if there is none.
    scalar_mass_squared : sympy.Expr or None
        The m² of a scalar mode with (□ - m²) δR = 0, or ``None`` if there is none.

    Examples
    --------
    >>> from lovelock import vacuum
    >>> einstein = vacuum("R - 2 Lambda", dim=4)
    >>> einstein.condition, einstein.newton_constant, einstein.graviton_mass_squared
    (-3*K + Lambda, 1, None)
    """

    curvature: sympy.Symbol
    condition: sympy.Expr
    newton_constant: sympy.Expr | None
    graviton_mass_squared: sympy.Expr | None
    scalar_mass_squared: sympy.Expr | None


def vacuum(lagrangian: Formula, dim: int | None = None, *, curvature: str = "K") -> Vacuum:
    """Return the maximally symmetric vacua of a theory, and the modes that propagate on them.

    Parameters
    ----------
    lagrangian : Polynomial or str
        The L of the action 1/(16πG) ∫√|g| L, which may be any function of the curvature.
    dim : int, optional
        The dimension. Without it the results hold the symbol ``D``.
    curvature : str
        The name of the constant K in R_abcd = K (g_ac g_bd - g_ad g_bc).

    Returns
    -------
    Vacuum
        The condition on K, the effective Newton constant and the masses of the modes.

    Examples
    --------
    >>> from lovelock import vacuum
    >>> starobinsky = vacuum("R + alpha R^2", dim=4)
    >>> starobinsky.condition, starobinsky.newton_constant, starobinsky.scalar_mass_squared
    (-3*K, 1/(24*K*alpha + 1), 1/(6*alpha))

    References
    ----------
    P. Bueno and P. A. Cano, "Einsteinian cubic gravity", arXiv:1607.06463 (2016).
    """
    given = checked_for_constants(lagrangian)
    if not all(head.arguments for head in other_heads(given)):
        raise LovelockError(
            "vacuum takes a function of the curvature, without derivatives or fields"
        )
    constant, taken = (
        constant_of(checked_polynomial(curvature), "the curvature"),
        constants_of(given),
    )
    if not getattr(constant, "is_Symbol", False) or str(constant) in ("D", *taken):
        raise LovelockError(f"the curvature needs a name of its own, not {limits.brief(curvature)}")
    value = sympy.Symbol("D") if dim is None else limits.whole_number(dim, "the dimension", 3)
    equations = vary(given)
    unused = (f"h{n}" for n in count() if f"h{n}" not in (str(constant), *taken))
    name, trace_mode = next(unused), Field(next(unused))
    h, box = Field(name, 2, "symmetric"), sympy.Dummy("box")
    on_background = Options(on=Imposed((constant_curvature(constant),)))

    def in_boxes(polynomial: Polynomial) -> Any:
        """The operator in a sum of terms such as □□h^a_b."""
        total = sympy.S.Zero
        for term in polynomial.subs("D", value):
            heads = [HEADS[head] for head, _ in written_factors(term)]
            functions = [_constant_value(head) for head in heads if isinstance(head, Composite)]
            boxes = box ** (sum(head.derivatives for head in heads) // 2)
            total += sympy.Mul(sympy_value(term.coefficient), boxes, *functions)
        return total

    # Both operators are gauge invariant, so they hold Einstein's as a factor even off shell.
    tensor = in_boxes(perturb(equations, curvature=constant, transverse_traceless=True, name=name))
    tensor = sympy.cancel(-2 * tensor / (box - 2 * constant))
    trace = perturb(
        equations.reindex({"-b": "-a"}) if equations else equations, curvature=constant, name=name
    )
    conformal = replace(trace, h("a", "b"), trace_mode * metric("a", "b"))
    scalar = sympy.cancel(
        in_boxes(normal_form(conformal, on_background)) / (box + value * constant)
    )
    strength = sympy.factor(tensor.subs(box, 2 * constant))
    return Vacuum(
        constant,
        sympy.factor(in_boxes(normal_form(equations, on_background))),
        sympy.factor(1 / strength) if strength != 0 else None,
        _root(tensor.subs(box, box + 2 * constant), box),
        _root(scalar, box),
    )


def _constant_value(function: Composite) -> Any:
    """A function of constants as a SymPy expression."""
    arguments = [
        sympy.Add(
            *(
                sympy.Mul(
                    sympy_value(term.coefficient),
                    *(
                        _constant_value(head)
                        for head, _ in written_factors(term)
                        if isinstance(head, Composite)
                    ),
                )
                for term in argument
            )
        )
        for argument in function.arguments
    ]
    return function.in_sympy(*arguments)


def _root(linear: Any, variable: Any) -> Any:
    slope = sympy.cancel(linear.diff(variable))
    return None if slope == 0 else sympy.factor(-linear.subs(variable, 0) / slope)


def wald_density(lagrangian: Formula, *, binormal: str = "n") -> Polynomial:
    """Return Wald's entropy of a horizon for each 4G of its area.

    The density is -1/2 n_ab n_cd δL/δR_abcd. Derivatives of the curvature are integrated by parts
    in that variation.

    Parameters
    ----------
    lagrangian : Polynomial or str
        The L of the action 1/(16πG) ∫√|g| L.
    binormal : str
        The name of the horizon's binormal, which has n_ab n^ab = -2.

    Returns
    -------
    Polynomial
        A scalar, which is 1 in Einstein's theory.

    Examples
    --------
    >>> from lovelock import wald_density
    >>> wald_density("R + alpha R^2")
    1 + 2*alpha R

    References
    ----------
    V. Iyer and R. M. Wald, "Some Properties of Noether Charge and a Proposal for Dynamical Black
    Hole Entropy", arXiv:gr-qc/9403028 (1994).
    """
    given, n = checked_for_constants(lagrangian), Field(binormal, 2, "antisymmetric")
    if n.name in (*constants_of(given), *(field.name for field in given.fields)):
        raise LovelockError(f"{n.name} is in use already; give the binormal another name")
    (norm,), sign = next(iter(Combination.of(n("a", "b") ** 2).values().items()))
    if given.free_indices:
        raise LovelockError("only a scalar can be differentiated; contract the free indices first")
    varied = by_curvature(Combination.of(to_riemann(given)))
    binormals = Combination.of(n("-a", "-b") * n("c", "d") / -2)
    density = normal_form(
        varied.times(binormals).polynomial(), Options(most_weight=limits.CHAINED_WEIGHT)
    )
    result = Combination()
    for key, weights in Combination.of(density).terms.items():
        result.add(
            tuple(part for part in key if part != norm), weights, (-2 * sign) ** key.count(norm)
        )
    return result.polynomial()
