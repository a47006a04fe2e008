"""How strongly the unknown matter of an action may enter its equations."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import sympy

from lovelock.algebra.fields import Ricci
from lovelock.checking.paper import Paper
from lovelock.checking.theories import SOURCE, Theory, is_stress
from lovelock.errors import LovelockError
from lovelock.reading.papers import measures
from lovelock.scalars.coefficients import sympy_value
from lovelock.syntax import nodes

_AS_IT_IS = "with the unknown matter left as it is"


class Scale(NamedTuple):
    """A value of ``SOURCE_SCALE``, and what must be said of it."""

    value: Any
    conditions: tuple[str, ...] = ()
    #: Whether any factor will do, so that the trace of the stress tensor is not compared.
    is_open: bool = False


def sign_of(expr: Any, paper: Paper) -> int:
    """Return the sign of a coefficient where the constants are positive and the fields small."""
    is_constant = paper.variables.is_constant
    point = {each: 1 if is_constant(each) else sympy.Rational(1, 97) for each in expr.free_symbols}
    return -1 if expr.subs(point).is_negative else 1


def coefficient_of_ricci(tensor: Any, paper: Paper) -> Any:
    """Return the factor of R^{ab} in an expression."""
    return tensor.diff(paper.variables.expression(Ricci("a", "b")))


def scales(paper: Paper, theory: Theory, tensor: Any, value: Any, user: int) -> Iterator[Scale]:
    """Yield the factors that the stress tensor in an equation may have, the usual ones first.

    ``tensor`` is the theory's equation for the metric, and ``value`` the document's equation.
    """
    newton = coefficient_of_ricci(tensor, paper)
    is_unusual, defined = _defined_scale(paper, user)
    in_front = sympy.S.One if theory.matter is None else theory.matter
    if defined is not None:
        usual = [defined, defined * in_front]
    else:
        # With the other signature the action changes its sign, but G_ab = 8πG T_ab does not.
        usual = [sympy.S.One, in_front, sympy.Integer(sign_of(newton, paper))]
    words = () if theory.matter is not None else (_AS_IT_IS,)
    for each in dict.fromkeys(usual):
        yield Scale(each, words)
    for each in theory.scales:
        if each not in usual:
            yield Scale(each, (_AS_IT_IS,))
    if defined is not None:
        return
    has_units = any(map(paper.variables.is_constant, newton.free_symbols)) or newton.has(sympy.pi)
    is_open = is_unusual or not has_units or abs(in_front) != 1
    fitted = _fitted_scale(paper, newton, value)
    if fitted is None:
        # An earlier equation fixes the factor, unless the document has changed its units since.
        is_fixed = any(each.free_symbols <= value.free_symbols for each in theory.scales)
        if is_open and not is_fixed and coefficient_of_ricci(value, paper) == 0:
            yield Scale(sympy.S.Zero, (_AS_IT_IS,), is_open=True)
        return
    shared = value.free_symbols & tensor.free_symbols
    has_other_units = not fitted.free_symbols <= shared or fitted.has(sympy.pi)
    if fitted not in (*usual, *theory.scales) and (is_open or has_other_units):
        yield Scale(fitted, (_AS_IT_IS,))


def _fitted_scale(paper: Paper, newton: Any, value: Any) -> Any:
    """Return the factor that the equation itself has, if that is a constant."""
    of_ricci = coefficient_of_ricci(value, paper)
    if of_ricci == 0:
        return None
    of_source = value.diff(paper.variables.expression(SOURCE("a", "b")))
    fitted = sympy.cancel(-2 * newton * of_source / of_ricci)
    is_constant = all(map(paper.variables.is_constant, fitted.free_symbols))
    return fitted if is_constant and fitted != 0 else None


def _defined_scale(paper: Paper, user: int) -> tuple[bool, Any]:
    """Return whether the stress tensor may be an unusual one, and its factor if that is known."""
    numbers = [
        number
        for number, definition in paper.definitions.shaped.items()
        if is_stress(*definition.key) and _is_variation(paper, number)
    ]
    if not numbers:
        return False, None
    number = min(numbers, key=lambda number: (abs(number - user), number))
    with suppress(LovelockError):
        sides = paper.member(number, 1 - paper.definitions.shaped[number].side)
        value = sides.readings[0].value.get(measures.Grade())
        if value is not None and len(value) == 1 and set(value.fields) <= sides.unknown:
            return False, -2 / sympy_value(value[0].coefficient)
    texts = [token.text for token in paper.formulas[number].statement.tokens]
    return not ("2" in texts and "-" in texts[: texts.index("2")]), None


def _is_variation(paper: Paper, number: int) -> bool:
    formula = paper.formulas[number]
    if len(formula.trees) == len(formula.members):
        return any(nodes.holds(tree, nodes.Variation) for tree in formula.trees)
    return sum(token.text == "delta" for token in formula.statement.tokens) > 1
