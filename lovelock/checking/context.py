"""All that the checks of one document share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import reduce
from itertools import combinations
from typing import Any

import sympy

from lovelock.algebra.polynomial import Polynomial
from lovelock.checking.actions import Theories
from lovelock.checking.budget import Budget
from lovelock.checking.claims import Claim
from lovelock.checking.judge import Judge
from lovelock.checking.paper import Paper
from lovelock.checking.riemann_sign import Convention
from lovelock.checking.stated import DIMENSION, Stated, Value
from lovelock.checking.trials import Finding, Language, Trial
from lovelock.errors import LovelockError
from lovelock.identities.stages import Options
from lovelock.reading.papers.document import Document

_SPEED_OF_LIGHT = sympy.Symbol("c")


class Context:
    """A document, what it states, and the budget of the formula that is being checked."""

    def __init__(self, document: Document) -> None:
        self.paper = Paper(document)
        self.convention = Convention(self.paper)
        self.stated = Stated(self.paper)
        self.theories = Theories(self.paper, self.convention)
        self.judge = Judge(self.paper)
        self.budget = Budget()
        self._normal: dict[tuple[Polynomial, Options], Polynomial] = {}

    def normal(self, polynomial: Polynomial, options: Options) -> Polynomial:
        """Return the normal form of a polynomial."""
        if (polynomial, options) not in self._normal:
            self._normal[polynomial, options] = self.budget.normal(polynomial, options)
        return self._normal[polynomial, options]

    def expression(self, polynomial: Polynomial, options: Options) -> Any:
        """Return that normal form as a SymPy expression."""
        return self.paper.variables.expression(self.normal(polynomial, options))

    def finding(self, claim: Claim, trials: Iterable[Trial]) -> Finding | None:
        """Return what some trials show about a claim on tensors."""
        variables = self.paper.variables
        return self.judge.finding(claim.number, trials, variables, claim.text, self.budget)

    def with_stated_values(self, trial: Trial, user: int, language: Language) -> Iterator[Trial]:
        """Yield a trial with the document's values for constants that only one side has."""
        own, theirs = _constants(trial, language)
        if _SPEED_OF_LIGHT in own | theirs:
            trial = trial.given({_SPEED_OF_LIGHT: sympy.S.One}, "with c = 1")
            own, theirs = _constants(trial, language)
            yield trial
        values = self.stated.values(own - theirs, theirs - own, own | theirs, user)
        for size in (1, 2):
            for chosen in combinations(values, size):
                with suppress(LovelockError):
                    varied = reduce(_with_value, chosen, trial)
                    own, theirs = _constants(varied, language)
                    if own <= theirs:
                        yield varied


def _constants(trial: Trial, language: Language) -> tuple[set[Any], set[Any]]:
    own, theirs = (
        {each for each in symbols if each.is_Symbol and language.is_constant(each)} - {DIMENSION}
        for symbols in trial.symbols()
    )
    return own, theirs


def _with_value(trial: Trial, stated: Value) -> Trial:
    value = stated.value.xreplace(trial.values)
    if (
        stated.symbol in trial.values
        or value.has(stated.symbol)
        or (value == 0) != (stated.value == 0)
    ):
        raise LovelockError("two values of the constants do not go together")
    return trial.given({stated.symbol: value}, stated.words)
