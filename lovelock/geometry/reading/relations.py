"""Definitions that give a derivative of a function, or that give a function implicitly."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from lovelock.errors import LovelockError
from lovelock.reading.scalars.reader import Relation
from lovelock.scalars.functions.field import FunctionField
from lovelock.scalars.functions.rules import Rules
from lovelock.scalars.functions.unknowns import Unknown, as_unknown
from lovelock.scalars.symbols import symbol_name

#: The letters that an equation among the coordinates may be meant to define.
_RADII = ("r", "rho", "varrho", "R", "x", "y", "z", "u", "v", "t", "tau", "chi")
_MOST_STEPS = 50


def rules_of(
    relations: Sequence[Relation], coordinates: Sequence[Any]
) -> tuple[Rules, dict[Any, Any]]:
    """Return the rules, and the function of the coordinates that each implicit symbol becomes."""
    functions: dict[Any, Any] = {}
    for relation in relations:
        equation = (relation.left - relation.right).xreplace(functions)
        if not _derivatives(equation) and not equation.atoms(AppliedUndef):
            symbol = _implicit_symbol(relation, coordinates)
            arguments = [each for each in coordinates if equation.has(each)]
            functions[symbol] = sympy.Function(symbol.name)(*arguments)
    derivatives, constraints = [], []
    for left, right, refusal in relations:
        left, right = left.xreplace(functions), right.xreplace(functions)
        if _derivatives(left - right):
            derivatives.append(_solved(left, right))
        elif len(unknown := (left - right).atoms(AppliedUndef)) == 1:
            derivatives += implicit_derivatives(left - right, unknown.pop(), coordinates)
            constraints.append(left - right)
        else:
            raise refusal
    rules = Rules(tuple(derivatives), tuple(constraints))
    _check(rules)
    return rules, functions


def _derivatives(expr: Any) -> list[Unknown]:
    found = map(as_unknown, expr.atoms(sympy.Derivative))
    return sorted(filter(None, found), key=lambda each: (sum(each.orders), str(each)))


def _implicit_symbol(relation: Relation, coordinates: Sequence[Any]) -> Any:
    symbols = (relation.left - relation.right).free_symbols
    choices = sorted((x for x in symbols - {*coordinates} if symbol_name(x) in _RADII), key=str)
    if not choices or symbols.isdisjoint(coordinates):
        raise relation.refusal
    if choices[1:]:
        raise LovelockError(
            f"which of {', '.join(map(str, choices))} does {relation.left} = {relation.right} "
            "define? Write that one with its arguments, as in r(U, V)"
        )
    return choices[0]


def implicit_derivatives(equation: Any, function: Any, coordinates: Sequence[Any]) -> list[Any]:
    """Return the first derivatives of a function that an equation defines."""
    arguments = function.args
    if len(set(arguments) & set(coordinates)) < len(arguments) or equation.has(
        *set(coordinates).difference(arguments)
    ):
        raise LovelockError(
            f"to be defined by {equation} = 0, {function} needs its coordinates as arguments"
        )
    value = sympy.Dummy()
    plain = equation.xreplace({function: value})
    return [
        (function.diff(x), (-plain.diff(x) / plain.diff(value)).xreplace({value: function}))
        for x in arguments
    ]


def _solved(left: Any, right: Any) -> tuple[Any, Any]:
    """Return the derivative that stands alone on the left, or else the highest, and its value."""
    found = _derivatives(left - right)
    chosen = as_unknown(left)
    if chosen is None or not any(chosen.orders):
        chosen = found[-1]
        if found[1:] and sum(found[-2].orders) == sum(chosen.orders):
            raise LovelockError(
                f"solve {left} = {right} for one derivative, and write that alone on the left"
            )
    derivative, value = chosen.expression(), sympy.Dummy()
    equation = (left - right).xreplace({derivative: value})
    slope = equation.diff(value)
    if slope == 0 or slope.has(value) or not all(each.is_Symbol for each in chosen.arguments):
        raise LovelockError(f"{left} = {right} must be linear in {derivative}, to be solved for it")
    return derivative, -equation.xreplace({value: sympy.S.Zero}) / slope


def _check(rules: Rules) -> None:
    """Refuse relations that never end, or that give one derivative two values."""
    for _, value in rules.derivatives:
        pending = _derivatives(value)
        for _ in range(_MOST_STEPS):
            values = (rules.value_of(each) for each in pending)
            pending = list({x for each in values if each is not None for x in _derivatives(each)})
            if not pending or max(sum(each.orders) for each in pending) > _MOST_STEPS // 5:
                break
        if pending:
            raise LovelockError(
                f"the relations among derivatives lead back to {pending[0].function}; solve each "
                "for its highest derivative"
            )
    for place, (one, value) in enumerate(rules.derivatives):
        for other, _ in rules.derivatives[:place]:
            _check_agreement(as_unknown(one), value, as_unknown(other), rules)


def _check_agreement(one: Any, value: Any, other: Any, rules: Rules) -> None:
    if (one.function, one.arguments) != (other.function, other.arguments):
        return
    mixed = one._replace(orders=tuple(map(max, one.orders, other.orders)))
    further = [(x, n - m) for x, n, m in zip(one.arguments, mixed.orders, one.orders, strict=True)]
    difference = value.diff(*further) - mixed.expression()
    if FunctionField([difference], rules=rules).element(difference):
        raise LovelockError(f"the relations give {mixed.expression()} two different values")
