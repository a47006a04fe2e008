"""What a user gives as ``on``: the names of spaces, equations, and polynomials that vanish."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.contents import all_coefficients, other_heads
from lovelock.algebra.fields import Field, Ricci, RicciScalar, Riemann, metric
from lovelock.algebra.heads import HEADS
from lovelock.algebra.operand import Operand
from lovelock.algebra.polynomial import Polynomial, checked_polynomial, sum_of_products
from lovelock.algebra.roles import check_roles
from lovelock.algebra.upward import upward
from lovelock.errors import LovelockError
from lovelock.identities.equations.completion import Completion, Reduce
from lovelock.identities.equations.equation import ENDS
from lovelock.identities.equations.solving import Unusable
from lovelock.identities.equations.system import OFF_SHELL, System, mark_head
from lovelock.scalars.coefficients import Coefficient, symbol
from lovelock.scalars.weights import UNIT

On: TypeAlias = str | Polynomial | Sequence[str | Polynomial]


def constant_curvature(value: Coefficient) -> Polynomial:
    """Return R_abcd - K (g_ac g_bd - g_ad g_bc), for a value of K."""
    slots = ("a", "b", "c", "d")
    metrics = HEADS["Riemann"].on_constant_curvature(slots, value, None) or []
    return Riemann(*slots) - sum_of_products(metrics)


#: The equation of each kind of space that has a name.
SPACES: dict[str, Callable[[], Polynomial]] = {
    "ricci-flat": lambda: Ricci("a", "b"),
    "einstein": lambda: Ricci("a", "b") - RicciScalar * metric("a", "b") / symbol("D"),
    "flat": lambda: constant_curvature(0),
}


class Imposed(NamedTuple):
    """Polynomials that vanish."""

    equations: tuple[Polynomial, ...] = ()
    #: Whether their traces and divergences are known to be all their consequences.
    is_complete: bool = True
    #: So many of the first ones get a mark, which shows in a result where each was used.
    marked: int = 0

    def __bool__(self) -> bool:
        return bool(self.equations)

    def with_known(self, *equations: Polynomial) -> Imposed:
        """Return these and some more, which have no further consequences among themselves."""
        return self._replace(equations=(*self.equations, *equations))


def read_together(
    formulas: Iterable[Any], on: Any, fields: Iterable[Field] = ()
) -> tuple[list[Polynomial], Imposed]:
    """Return some formulas and the equations of ``on``. A field of one is a field of all."""
    listed = _listed(on)
    is_complete = all(map(_is_space, listed))
    equations: list[Any] = [SPACES[str(each)]() if _is_space(each) else each for each in listed]
    if is_complete:
        return list(map(checked_polynomial, formulas)), Imposed(tuple(equations), not listed[1:])
    given = [each if isinstance(each, str) else checked_polynomial(each) for each in formulas]
    read = upward.parse_together(given, equations, fields)
    heads = [head for each in read for head in other_heads(each)]
    check_roles(heads, [value for each in read for value in all_coefficients(each)], False)
    for equation in read[len(given) :]:
        rank = len(equation.free_indices)
        limits.at_most(rank, limits.EQUATION_RANK, "the number of free indices of an equation")
    return read[: len(given)], Imposed(tuple(read[len(given) :]), is_complete=False)


def _is_space(value: Any) -> bool:
    return isinstance(value, str) and value in SPACES


def is_word(text: str) -> bool:
    """Whether a text is meant as the name of a space, and not as a formula."""
    return re.fullmatch("[A-Za-z]{3,}(?:[_ -][A-Za-z]{3,})?", text) is not None


def _listed(on: Any) -> list[str | Polynomial]:
    if on is None:
        return []
    listed = list(on) if isinstance(on, list | tuple) else [on]
    limits.at_most(len(listed), limits.EQUATIONS, "the number of equations")
    for each in listed:
        is_misspelt = isinstance(each, str) and is_word(each) and each not in SPACES
        if is_misspelt or not isinstance(each, str | Polynomial | Operand):
            raise LovelockError(
                f"on takes {', '.join(SPACES)}, an equation, a polynomial that vanishes, or a "
                f"list of these; not {limits.brief(each)}"
            )
    return [each if isinstance(each, str) else checked_polynomial(each) for each in listed]


def mark_of(number: int, equation: Polynomial) -> str:
    """Return the mark of an equation, which is symmetric or antisymmetric if the equation is."""
    free = equation.free_indices
    terms = Combination.of(equation)
    for symmetry, sign in (("symmetric", 1), ("antisymmetric", -1)) if free[1:] else ():
        differences = [terms.renamed(pair, pair[::-1]) for pair in pairwise(free)]
        for difference in differences:
            difference.add_sum(terms, -sign)
        if not any(difference.values() for difference in differences):
            return mark_head(number, len(free), symmetry)
    return mark_head(number, len(free), "none")


def system_of(imposed: Imposed, dim: int | None, reduce: Callable[[int | None], Reduce]) -> System:
    """Return the equations in solved form, with their consequences. ``dim`` is a value for D."""
    if not imposed:
        return OFF_SHELL
    # Polynomials are equal even if their symbols differ in their assumptions.
    symbols = frozenset().union(*(each.free_symbols for each in imposed.equations))
    return _system_of(imposed, symbols, dim, reduce)


@lru_cache(maxsize=64)
def _system_of(
    imposed: Imposed, _: frozenset[Any], dim: int | None, reduce: Callable[[int | None], Reduce]
) -> System:
    given = []
    for number, equation in enumerate(imposed.equations):
        free = equation.free_indices
        terms = Combination.of(equation if dim is None else equation.subs("D", dim))
        if terms.terms and number < imposed.marked:
            terms.add_factors([(mark_of(number, equation), free)], UNIT, -1)
        given.append((equation, terms.renamed(free, ENDS)))
    # An equation with few indices often simplifies one with more.
    given.sort(key=lambda pair: (len(pair[0].free_indices), len(pair[0]), str(pair[0])))
    completion = Completion([terms for _, terms in given], reduce(dim))
    for equation, terms in given:
        try:
            completion.impose(terms)
        except Unusable as cause:
            raise _refusal(equation, str(cause)) from None
    if not imposed.is_complete:
        completion.draw_consequences()
    for equation, terms in () if imposed.is_complete else given:
        if not completion.holds(terms):
            raise _refusal(equation, "the other equations take away all that it is solved for")
    return completion.finished()


def _refusal(equation: Polynomial, cause: str) -> LovelockError:
    shown = str(equation)
    shown = shown if len(shown) <= 80 else shown[:76] + " ..."
    return LovelockError(f"the equation {shown} = 0 cannot be used: {cause}")
