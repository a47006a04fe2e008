"""Put a stated solution into the field equations."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, reduce
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from lovelock.checking.context import Context
from lovelock.checking.metrics.jets import Jets, printed
from lovelock.checking.metrics.quantities import Quantities
from lovelock.checking.metrics.settings import VACUUM, Setting
from lovelock.checking.summands import Summand, with_marks
from lovelock.checking.trials import Finding, Outcome, Trial
from lovelock.checking.wording import new_coefficient
from lovelock.errors import LovelockError
from lovelock.reading.scalars.equations import Left
from lovelock.reading.scalars.pieces import Origin, Piece
from lovelock.reading.scalars.values import differential
from lovelock.scalars.functions.field import FunctionField
from lovelock.scalars.symbols import is_finite
from lovelock.syntax.diagnostics import Doubts
from lovelock.syntax.statements import Statement

#: The other functions of a solution stand within so many displays.
_REACH = 2
_MOST_TERMS = 16
#: Gives the field equations with the solution put in, where one of its terms may have its mark.
Residues = Callable[[Summand | None], list[Any]]


class Solution:
    """The values that a formula and its neighbours give to the unknown functions of a setting."""

    def __init__(self, context: Context, setting: Setting, number: int) -> None:
        self._context = context
        self._setting = setting
        self._number = number
        self._unknown = {**setting.fields, **setting.element.functions}
        self._names = Quantities(context, setting.element, number, setting.fields, {})

    @cached_property
    def _others(self) -> dict[Any, Any]:
        """The values that the formulas nearby give, of which the nearest count."""
        paper, number = self._context.paper, self._number
        found: dict[Any, Any] = {}
        near = [
            other
            for other in range(max(0, number - 20), min(len(paper.formulas), number + 20))
            if other != number and paper.distance(other, number) <= _REACH
        ]
        for other in sorted(near, key=lambda other: -abs(other - number)):
            with suppress(LovelockError):
                found |= self.values_in(paper.formulas[other].statement)
        return found

    def values_in(self, statement: Statement) -> dict[Any, Any]:
        """Return the value of each function that stands on the left of a chain of equations."""
        *lefts, right = statement.members
        origin = Origin(self._context.paper.document.sources, Doubts())
        found = {}
        for tokens in lefts if all(statement.members) else ():
            left = Left.of(Piece(origin, tokens), ())
            key = left.key.replace("_0", "_t") if left.key.startswith("A") else left.key
            if key in self._unknown:
                found[self._unknown[key]] = left.solved(self._names.value(right))
            elif f"{key}_t" in self._unknown:
                time = self._setting.element.time_coordinate
                form = self._names.value(right, {time.name: time})
                found[self._unknown[f"{key}_t"]] = form.diff(differential(time.name))
        return {
            function: value
            for function, value in found.items()
            if value.has(*function.args) and not value.has(function)
        }

    def residues(self, summand: Summand | None, factor: Any = None) -> list[Any]:
        """Return the field equations without matter, with the solution put in.

        One term of it may be multiplied by a factor, or else by its mark.
        """
        statement = self._context.paper.formulas[self._number].statement
        own = self.values_in(statement if summand is None else with_marks(statement, [summand]))
        if not own:
            raise LovelockError("this formula gives none of the unknown functions")
        if summand is not None and factor is not None:
            changed = {
                function: value.subs(summand.mark, factor) for function, value in own.items()
            }
            if _powers(changed, factor) < _powers(own, factor):
                raise LovelockError("the solution has such a term already")
            own = changed
        values = self._others | own
        for _ in values:
            values = {function: value.subs(values).doit() for function, value in values.items()}
        if not all(
            _is_explicit(values.get(each, each))
            for each in self._setting.element.functions.values()
        ):
            raise LovelockError("the solution is not complete")
        self._context.budget.charge(30)
        return [each.subs(values).doit() for each in self._setting.equations(VACUUM)]


def _powers(values: dict[Any, Any], factor: Any) -> int:
    """Return how many terms some values have, if those that differ by a constant count as one."""
    terms = (term for value in values.values() for term in sympy.Add.make_args(value.expand()))
    return len({term.as_independent(*factor.free_symbols, as_Add=False)[1] for term in terms})


def with_other_power(solution: Solution, summands: Sequence[Summand], variable: Any) -> str | None:
    """Return in words which term of a solution needs another power of the variable, if one does."""
    for summand in reversed(summands[:_MOST_TERMS]):
        for power in (1, -1, 2, -2):
            with suppress(LovelockError):
                if not any(_elements(solution.residues(summand, variable**power))[1]):
                    return new_coefficient(summand, variable**power, printed)
    return None


def _is_explicit(value: Any) -> bool:
    return not value.atoms(AppliedUndef)


def on_solution(
    context: Context,
    number: int,
    setting: Setting,
    residues: Residues,
    summands: Sequence[Summand],
    words: str,
) -> Finding | None:
    """Return that a solution is one, or else the coefficient or the power that makes it one."""
    element, theory = setting.element, setting.theory
    if theory.matter is not None or theory.stated is not None:
        words += ", without other matter"
    equations = residues(None)
    for trial in _with_values(context, number, setting, equations, words):
        if not any(_elements(list(map(trial.put_in, equations)))[1]):
            return Finding(Outcome.CONFIRMED, trial.described())
    if not all(map(_is_explicit, equations)) or len(summands) > _MOST_TERMS or element.time is None:
        return None
    # The first term of a sum usually sets the normalization, so the last is tried first.
    for summand in reversed(summands):
        with suppress(LovelockError):
            marked = residues(summand)
            for factor in _constant_roots(marked, summand.mark):
                if factor.is_Rational and factor != 0:
                    change = new_coefficient(summand, factor, printed)
                    return Finding(Outcome.SUSPECT, f"{change}; then it {words}")
    return None


def _with_values(
    context: Context, number: int, setting: Setting, equations: list[Any], words: str
) -> Iterator[Trial]:
    """Yield the ways to relate the constants of a solution to those of the theory."""
    field, values = _elements(equations)
    symbols = {
        symbol
        for value in filter(None, values)
        for generator, degree in zip(field.generators, _numerator(value).degrees(), strict=True)
        for symbol in generator.expression.free_symbols
        if degree > 0 and symbol not in setting.element.reading.coordinates
    }
    theirs = setting.theory.content.free_symbols & symbols
    own = sympy.Add(*(symbols - theirs))
    trial = Trial(own, lambda: (own, ()), [sympy.Add(*theirs)], words)
    yield trial
    yield from context.with_stated_values(trial, number, Jets())


def _elements(expressions: list[Any]) -> tuple[FunctionField, list[Any]]:
    if not all(map(is_finite, expressions)):
        raise LovelockError("division by zero")
    field = FunctionField(expressions)
    return field, list(map(field.element, expressions))


def _numerator(value: Any) -> Any:
    above = ((factor, power) for factor, power in value.powers.items() if power > 0)
    return value.ring.times(value.top, value.ring.expanded(above))


def _constant_roots(equations: list[Any], mark: Any) -> Iterator[Any]:
    """Yield the values of a mark for which some equations hold at every point."""
    field, values = _elements(equations)
    expressions = [each.expression for each in field.generators]
    if mark not in expressions:
        return
    place = expressions.index(mark)
    coefficients: list[Any] = []
    for value in values:
        groups: dict[Any, dict[Any, Any]] = defaultdict(dict)
        for powers, number in _numerator(value).terms():
            alone = tuple(power if each == place else 0 for each, power in enumerate(powers))
            groups[(*powers[:place], *powers[place + 1 :])][alone] = number
        coefficients += map(field.context.from_dict, groups.values())
    common = reduce(lambda one, other: one.gcd(other), coefficients, field.zero.top)
    for factor, _ in common.factor()[1] if common else ():
        if factor.total_degree() == 1:
            constant, slope = factor.subs({place: 0}), factor.derivative(place)
            root = -constant.leading_coefficient() / slope.leading_coefficient() if constant else 0
            yield sympy.Rational(str(root))
