"""Equations that one small change turns into an identity, and curvatures of a rescaled metric."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any

import sympy

from lovelock.algebra.contents import written_factors
from lovelock.algebra.fields import Ricci, RicciScalar, Riemann, Weyl, metric
from lovelock.algebra.functions import log
from lovelock.algebra.heads import HEADS
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.term import Term
from lovelock.calculus.tensors import Einstein
from lovelock.checking.budget import weight_of_heads
from lovelock.checking.claims import Claim
from lovelock.checking.context import Context
from lovelock.checking.links import dimension_letters
from lovelock.checking.stated import DIMENSION, is_condition
from lovelock.checking.trials import Doubt, Finding, Outcome, Trial
from lovelock.errors import LovelockError
from lovelock.identities.equations.given import Imposed
from lovelock.identities.stages import Options
from lovelock.reading.papers import measures
from lovelock.reading.slots import ordered
from lovelock.splitting.calls import rescale

#: The curvature that each letter is with so many indices.
_CURVATURES: dict[tuple[str, int], Any] = {
    ("R", 0): lambda: +RicciScalar,
    ("R", 2): Ricci,
    ("R", 4): Riemann,
    ("G", 2): Einstein,
    ("C", 4): Weyl,
    ("W", 4): Weyl,
}
#: A condition on some tensors is trusted for so many displays.
_REACH_OF_CONDITIONS = 5


def nearest_identity(context: Context, claim: Claim, has_weak_condition: bool) -> Finding | None:
    """Return the smallest change that makes a claim an identity, if it points to a mistake."""
    paper, value = context.paper, claim.value
    conditions = [
        each
        for each in context.stated.conditions(claim)
        if paper.distance(each.number, claim.number) <= _REACH_OF_CONDITIONS
    ]
    if is_condition(value) or not (conditions or _may_cancel(context, claim)):
        return None
    # Authors often define a name again, with another sign or normalization.
    is_defined_again = claim.number in paper.definitions.shaped
    if is_defined_again and len(context.normal(_written_sides(claim)[0], Options())) < 3:
        return None
    doubt = Doubt.COEFFICIENTS
    if value.degree and not is_defined_again:
        doubt = Doubt.TERMS if has_weak_condition else Doubt.IDENTITY
    trials = list(_trials(context, claim, Polynomial(), "is an identity", doubt, Options()))
    if conditions:
        options = Options(on=Imposed(tuple(each.value for each in conditions), is_complete=False))
        given = " and ".join(paper.where(each.number) for each in conditions)
        words = f"holds given {given}"
        trials += _trials(context, claim, Polynomial(), words, Doubt.COEFFICIENTS, options)
    finding = context.finding(claim, trials)
    return finding if finding and finding.outcome is Outcome.SUSPECT else None


def _written_sides(claim: Claim) -> list[Polynomial]:
    readings = claim.sides.readings
    return [measures.by_domain(each.value).get(measures.OUTSIDE, Polynomial()) for each in readings]


def _may_cancel(context: Context, claim: Claim) -> bool:
    """Only terms with the same fields and as many derivatives can cancel."""
    written = Counter(_content(term) for side in _written_sides(claim) for term in side)
    left = {_content(term) for term in context.normal(claim.value, Options())}
    if max(written.values(), default=0) < 2 or left == {(0, ())}:
        return False
    return len(left) == 1 or all(written[content] > 1 for content in left)


def _content(term: Term) -> tuple[int, tuple[str, ...]]:
    heads = [HEADS[head] for head, _ in written_factors(term)]
    weight = weight_of_heads(heads)
    return weight, tuple(sorted(head.name for head in heads if head.is_field and head.rank))


def _trials(
    context: Context, claim: Claim, truth: Polynomial, words: str, doubt: Doubt, options: Options
) -> Iterator[Trial]:
    """Yield the comparisons of a value with a truth, in any dimension and in the likely ones."""

    def trial_with(options: Options) -> Trial:
        @cache
        def marked() -> tuple[Any, Any]:
            polynomial, summands = claim.marked
            return context.expression(polynomial - truth, options), summands

        return Trial(context.expression(claim.value - truth, options), marked, (), words, doubt)

    with suppress(LovelockError):
        general = trial_with(options)
        yield general
        for letter, value in dimension_letters(context, claim.value):
            yield general.given(
                {letter: value}, f"if {letter + DIMENSION - value} is the dimension"
            )
    for dim in [each for each in context.stated.whole_dimensions if each > 2][:2] or [4]:
        for each in (options, options._replace(dim=dim)):
            with suppress(LovelockError):
                yield trial_with(each).given({DIMENSION: sympy.Integer(dim)}, f"in D = {dim}")


def compared_with_rescaling(context: Context, claim: Claim) -> Finding | None:
    """Return whether a definition is a curvature of the rescaled metric that it is named after."""
    paper = context.paper
    definition = paper.definitions.shaped.get(claim.number)
    symbol = definition.name.symbol if definition else None
    if definition is None or symbol is None or not symbol.accents or symbol.fonts:
        return None
    curvature = _CURVATURES.get((symbol.word, definition.key[1]))
    accent = "".join(symbol.accents)
    if curvature is None or definition.key[0] != symbol.word + accent:
        return None
    found = _conformal_factor(context, "g" + accent, claim.number)
    if found is None or any(field.rank for field in claim.value.fields):
        return None
    number, factor = found
    own = claim.signs.applied(curvature(*ordered(definition.name.rows, is_symmetric=False).indices))
    truth = rescale(own, log(factor) / 2)
    truth = truth.reindex({index: name for name, index in claim.own_indices.items()})
    words = f"follows from the conformal change in {paper.where(number)}"
    trials = list(_trials(context, claim, truth, words, Doubt.IDENTITY, Options()))
    for dim in (2, 3, 5, 6):
        other = trials[0].given({DIMENSION: sympy.Integer(dim)}, f"in D = {dim}")
        trials.append(other.without_doubt())
    if finding := context.finding(claim, trials):
        return finding
    dims = context.stated.whole_dimensions
    right = context.expression(truth, Options()).subs({DIMENSION: dims[0]} if dims else {})
    detail = f"the conformal change in {paper.where(number)} gives {claim.text(right)}"
    return Finding(Outcome.SUSPECT, detail + (f", in D = {dims[0]}" if dims else ""))


def _conformal_factor(context: Context, name: str, user: int) -> tuple[int, Polynomial] | None:
    """Return the last definition of a metric before a formula, if it is a multiple of g."""
    paper = context.paper
    numbers = [
        number
        for number in paper.mentioning(name)
        if number in paper.definitions.shaped and paper.definitions.shaped[number].key == (name, 2)
        if number < user or paper.distance(number, user) == 0
    ]
    for number in numbers[-1:]:
        side = paper.definitions.shaped[number].side
        value = paper.member(number, 1 - side).readings[0].value.get(measures.Grade(), Polynomial())
        if len(value.free_indices) == 2:
            first, second = value.free_indices
            trace = value.reindex({first: "a", second: "-a"}) / DIMENSION
            if value == trace * metric(first, second) and first[0] == second[0] == "-":
                return number, trace
            if value == trace * metric(first, second) and "-" not in first + second:
                return number, trace**-1
    return None
