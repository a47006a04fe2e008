"""Decide whether an equation follows from some true ones, or is so close that it is suspect."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from lovelock.checking.budget import Budget
from lovelock.checking.corrections import Comparison, Correction
from lovelock.checking.evidence import Evidence, lateness_of, size_of
from lovelock.checking.paper import Paper
from lovelock.checking.stated import DIMENSION
from lovelock.checking.summands import Summand
from lovelock.checking.trials import Doubt, Finding, Language, Outcome, Trial
from lovelock.checking.wording import described
from lovelock.errors import LovelockError

#: A correction is looked for in so many trials of one equation.
_MOST_SEARCHES = 24


class _Candidate(NamedTuple):
    rank: tuple[Any, ...]
    outcome: Outcome
    correction: Correction
    trial: Trial


class Judge:
    """Goes through the equations of one document, and remembers which ones it has met."""

    def __init__(self, paper: Paper) -> None:
        self._paper = paper
        #: The structures of each equation that was confirmed.
        self._confirmed: list[frozenset[Any]] = []
        #: The definitions to which the failure of an equation has been traced.
        self._blamed: set[int] = set()

    def finding(
        self,
        number: int,
        trials: Iterable[Trial],
        language: Language,
        text: Callable[[Any], str],
        budget: Budget,
    ) -> Finding | None:
        """Return that a formula follows in some trial, or else its smallest correction.

        ``text`` prints a part of the equation.
        """
        alike = []
        guess = None
        for trial, comparison in _compared(trials, language, budget):
            if comparison.holds and not trial.is_guess:
                self._confirmed.append(comparison.structures)
                trial.on_success()
                return Finding(Outcome.CONFIRMED, trial.described())
            if comparison.holds:
                guess = guess or trial
            elif trial.doubt is not Doubt.NONE and comparison.is_alike:
                alike.append((trial, comparison))
        if guess is not None:
            return Finding(Outcome.REMARK, f"it {guess.described()}")
        candidates: list[_Candidate] = []
        for trial, comparison in alike[:_MOST_SEARCHES]:
            with suppress(LovelockError):
                budget.charge(20 + 2 * comparison.size)
                candidates += self._candidates(trial, comparison.structures, language)
        if not candidates:
            return None
        best = min(candidates, key=lambda each: each.rank)
        return self._worded(number, best, language, text)

    def _candidates(
        self, trial: Trial, structures: frozenset[Any], language: Language
    ) -> Iterator[_Candidate]:
        comparison = _comparison(trial, *trial.marked(), language)
        own, theirs = trial.symbols()
        evidence = Evidence(
            trial.doubt,
            language,
            known=theirs if trial.truths else own,
            shared=own & theirs if trial.truths else {DIMENSION},
            is_first=trial.is_first
            or not any(structures <= earlier for earlier in self._confirmed),
            size=len(structures),
        )
        for correction in comparison.corrections():
            outcome = evidence.on(correction)
            if outcome is not None:
                rank = (outcome is Outcome.REMARK, *size_of(correction), len(trial.conditions))
                rank += (not correction.is_plain, -correction.agreement)
                yield _Candidate((*rank, *lateness_of(correction)), outcome, correction, trial)

    def _worded(
        self,
        number: int,
        best: _Candidate,
        language: Language,
        text: Callable[[Any], str],
    ) -> Finding:
        _, outcome, correction, trial = best
        change = described(correction, language, text)
        blamed = number if correction.summand is None else correction.summand.formula
        if blamed != number:
            change = f"in {self._paper.where(blamed)}, {change}"
            if blamed in self._blamed:
                outcome = Outcome.REMARK
            self._blamed.add(blamed)
        if outcome is Outcome.REMARK:
            return Finding(outcome, f"it {trial.described()}, only with a change: {change}")
        return Finding(outcome, f"{change}; then it {trial.described()}")


def _compared(
    trials: Iterable[Trial], language: Language, budget: Budget
) -> Iterator[tuple[Trial, Comparison]]:
    for trial in trials:
        try:
            budget.charge(3)
            comparison = _comparison(trial, trial.value, (), language)
            budget.charge(comparison.size // 10)
        except LovelockError:
            continue
        yield trial, comparison
        if trial.variants is not None and comparison.is_alike:
            yield from _compared(trial.variants(replace(trial, variants=None)), language, budget)


def _comparison(
    trial: Trial, value: Any, summands: Sequence[Summand], language: Language
) -> Comparison:
    truths = list(map(trial.put_in, trial.truths))
    return Comparison(trial.put_in(value), truths, language.is_structure, summands)
