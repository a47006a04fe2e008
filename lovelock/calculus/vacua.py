"""What a Lagrangian says about its vacua of constant curvature, and about horizons."""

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
from lovelock.identities.equations.given import Imposed, constant_curvature
from lovelock.identities.stages import Options, normal_form
from lovelock.scalars.coefficients import sympy_value


@dataclass(frozen=True)
class Vacuum:
    """A theory on R_abcd = K (g_ac g_bd - g_ad g_bc), in SymPy expressions.

    ``condition`` vanishes at the values of K that are vacua: the equations are E^a_b = condition
    times δ^a_b. ``newton_constant`` is G_eff/G. The massive graviton obeys (□ - 2K - m²) h_ab = 0,
    and the scalar (□ - m²) δR = 0. A mode that is absent has ``None`` for its squared mass, and
    a theory whose graviton does not propagate has ``None`` for its constant.
    """

    curvature: Any
    condition: Any
    newton_constant: Any
    graviton_mass_squared: Any
    scalar_mass_squared: Any


def vacuum(lagrangian: Any, dim: int | None = None, *, curvature: str = "K") -> Vacuum:
    """The vacua and modes of the action 1/(16πG) ∫√|g| L, for any function of the curvature.

    ``curvature`` is the name for K.

    >>> starobinsky = vacuum("R + alpha R^2", dim=4)
    >>> starobinsky.condition, starobinsky.newton_constant, starobinsky.scalar_mass_squared
    (-3*K, 1/(24*K*alpha + 1), 1/(6*alpha))

    Reference: P. Bueno and P. A. Cano, "Einsteinian cubic gravity".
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


def wald_density(lagrangian: Any, *, binormal: str = "n") -> Polynomial:
    """The entropy of a horizon for each 4G of its area, from the action 1/(16πG) ∫√|g| L.

    This is -1/2 n_ab n_cd δL/δR_abcd, in the horizon's binormal with n_ab n^ab = -2. Derivatives of
    the curvature are integrated by parts in that variation.

    >>> wald_density("R + alpha R^2")
    1 + 2*alpha R

    Reference: V. Iyer and R. M. Wald, "Some properties of the Noether charge and a proposal for
    dynamical black hole entropy".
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
