"""The Lagrangian of an ansatz, and its Euler-Lagrange equations."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from lovelock.errors import LovelockError, warn
from lovelock.geometry.components.results import Result
from lovelock.scalars.functions.field import FunctionField
from lovelock.scalars.functions.forms import Forms
from lovelock.scalars.functions.numerics import Samples
from lovelock.scalars.functions.rules import Rules
from lovelock.scalars.functions.unknowns import as_unknown


def unknown_functions(expressions: Iterable[Any], coordinates: Collection[Any]) -> list[Any]:
    """Those that depend on a coordinate, by their names."""
    found = {each for expr in expressions for each in expr.atoms(AppliedUndef)}
    return sorted((each for each in found if each.has(*coordinates)), key=sympy.default_sort_key)


def reduced_volume(volume: Any, scalar: Any, functions: Sequence[Any], coordinates: Any) -> Any:
    """√|g| without the factor that depends on the other coordinates, if the scalar does not."""
    idle = [x for x in coordinates if not scalar.has(x) and not any(f.has(x) for f in functions)]
    factors = [each for each in sympy.Mul.make_args(volume) if each.has(*idle)]
    is_apart = not any(each.has(*set(coordinates).difference(idle)) for each in factors)
    kept = (each for each in sympy.Mul.make_args(volume) if each not in factors)
    return sympy.Mul(*kept) if functions and is_apart else volume


def euler_lagrange(
    lagrangian: Any, functions: Sequence[Any], coordinates: Sequence[Any], rules: Rules
) -> Result:
    """For each function u, the sum of (-∂)^n ∂L/∂(∂^n u) over all its derivatives.

    A function that stands in a relation is not free to vary.
    """
    bound = {each.name for expr in rules.expressions() for each in expr.atoms(AppliedUndef)}
    functions = [each for each in functions if each.name not in bound]
    _check_functions(lagrangian, functions, coordinates)
    derivatives = map(as_unknown, lagrangian.atoms(AppliedUndef, sympy.Derivative))
    unknowns = sorted(filter(None, derivatives), key=str)
    order = max((sum(each.orders) for each in unknowns), default=0)
    field = FunctionField([lagrangian], coordinates, order + 1, rules)
    value, forms, samples = field.element(lagrangian), Forms(field), Samples(field)
    equations, vanishing = {}, []
    for function in functions:
        terms = []
        for unknown in unknowns:
            if unknown.function(*unknown.arguments) == function:
                term = field.derivative(value, unknown.expression())
                for coordinate, times in zip(unknown.arguments, unknown.orders, strict=True):
                    for _ in range(times):
                        term = -field.derivative(term, coordinate)
                terms.append(term)
        total = field.total(terms)
        equations[function] = forms.expression(total)
        vanishing += [function] * samples.vanishes(total)
    return Result(equations, vanishing)


def _check_functions(lagrangian: Any, functions: Sequence[Any], coordinates: Sequence[Any]) -> None:
    if not functions:
        raise LovelockError(
            "neither the metric nor a field holds an unknown function, such as f(r)"
        )
    for function in functions:
        if len(set(function.args).intersection(coordinates)) < len(function.args):
            raise LovelockError(f"to be varied, {function} must have coordinates as its arguments")
        if sum(other.name == function.name for other in functions) > 1:
            raise LovelockError(f"to be varied, {function.name} must have one list of arguments")
        if others := [str(x) for x in coordinates if lagrangian.has(x) and not function.has(x)]:
            warn(
                f"the Lagrangian depends on {', '.join(others)}, but {function} does not; its "
                "equation holds once it is integrated over that"
            )
