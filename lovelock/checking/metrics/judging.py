"""The verdict on a line element, and on a formula in its functions."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import sympy

from lovelock.checking.context import Context
from lovelock.checking.judgement import Judgement
from lovelock.checking.metrics.elements import Element, Elements
from lovelock.checking.metrics.equations import ScalarClaim
from lovelock.checking.metrics.jets import Jets, printed
from lovelock.checking.metrics.quantities import Quantities
from lovelock.checking.metrics.settings import VACUUM, Setting
from lovelock.checking.metrics.solutions import Solution, on_solution, with_other_power
from lovelock.checking.summands import Summand, summands_of, with_marks
from lovelock.checking.theories import Theory
from lovelock.checking.trials import Finding, Outcome, Trial
from lovelock.errors import LovelockError
from lovelock.geometry.reading.papers import quadratic_forms
from lovelock.reading.scalars.quantities import Quantity
from lovelock.syntax import lexicon
from lovelock.syntax.diagnostics import printable
from lovelock.syntax.tokens import spelling

#: Only the nearest line elements and theories can make an equation suspect.
_ACCUSING_ELEMENTS = 1
_ACCUSING_THEORIES = 3
_DIFFERENTIALS = ("d", *lexicon.DIFFERENTIALS)


class OnMetrics:
    """Judges the formulas that mean something only on a line element."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._elements = Elements(context)
        self._jets = Jets()
        self._settings: dict[tuple[Element, Theory], Setting] = {}

    def judged(self, number: int, as_tensors: Judgement) -> Judgement:
        """Return the verdict on a formula, or else the one that it has as a formula of tensors."""
        if number in self._elements.numbers:
            return self._on_line_element(number)
        paper = self._context.paper
        statement = paper.formulas[number].statement
        is_tensor = as_tensors.verdict != "unread" and any(
            rank for _, rank in paper.keys_of(number)
        )
        elements = list(self._elements.before(number)) if statement.signs and not is_tensor else []
        if not elements or not all(statement.members):
            return as_tensors
        found = self._on_solution(number, elements) or self._on_chain(number, elements)
        if found is None and as_tensors.verdict == "unread":
            return self._on_other(number, elements[0]) or as_tensors
        if found is None or (found.outcome is Outcome.REMARK and as_tensors.verdict == "holds"):
            return as_tensors
        if found.outcome is Outcome.CONFIRMED and not found.detail:
            return Judgement("defines", printable(spelling(statement.members[0])))
        return _judgement(found, as_tensors)

    def _setting(self, element: Element, theory: Theory) -> Setting:
        if (element, theory) not in self._settings:
            self._settings[element, theory] = Setting(self._context, element, theory)
        return self._settings[element, theory]

    def _may_accuse(self, place: int, theory: Theory, number: int) -> bool:
        return place < _ACCUSING_THEORIES and self._context.theories.may_accuse(theory, number)

    # Equations

    def _on_chain(self, number: int, elements: list[Element]) -> Finding | None:
        """Return the finding on the worst link. A chain that only gives a name has no detail."""
        context = self._context
        links = range(len(context.paper.formulas[number].statement.signs))
        found = []
        for link in links:
            trials = self._trials(number, link, elements)
            finding = context.judge.finding(number, trials, self._jets, printed, context.budget)
            if finding is not None and len(links) > 1 and finding.outcome is not Outcome.CONFIRMED:
                finding = finding._replace(detail=f"equality {link + 1}: {finding.detail}")
            found.append(finding)
        for outcome in (Outcome.SUSPECT, Outcome.REMARK):
            for finding in found:
                if finding is not None and finding.outcome is outcome:
                    return finding
        is_naming = self._is_naming(number, elements[0])
        claims = found[1:] if is_naming and found[1:] else found
        if None in claims:
            return None
        details = [each.detail for each in claims if each is not None]
        if is_naming and len(found) == 1 and self._is_hubble_rate(number):
            return Finding(Outcome.CONFIRMED, "")
        return Finding(Outcome.CONFIRMED, max(details, key=len))

    def _on_other(self, number: int, element: Element) -> Judgement | None:
        """Return the verdict on an equation that is read on a metric, but follows from nothing."""
        context = self._context
        members = context.paper.formulas[number].statement.members
        for theory in context.theories.around(number)[:_ACCUSING_THEORIES]:
            with suppress(LovelockError):
                setting = self._setting(element, theory)
                names = Quantities(context, element, number, setting.fields, setting.functions)
                values = list(map(names.value, members))
                if not any(value.has(sympy.Derivative) for value in values):
                    return None
                if self._is_naming(number, element):
                    return Judgement("defines", printable(spelling(members[0])))
                where = context.paper.where(element.number)
                detail = f"it is not near {theory.equations} on the line element in {where}"
                return Judgement("differs", detail)
        return None

    def _is_naming(self, number: int, element: Element) -> bool:
        """Whether a formula starts with a name that the line element gives no meaning to."""
        names = Quantities(self._context, element, number, {}, {})
        first = self._context.paper.formulas[number].statement.members[0]
        with suppress(LovelockError):
            tree = names.tree(first)
            if isinstance(tree, Quantity) and not tree.typed.is_derivative:
                return bool(names.value(first).is_Symbol) or self._is_hubble_rate(number)
        return False

    def _is_hubble_rate(self, number: int) -> bool:
        first = self._context.paper.formulas[number].statement.members[0]
        return [token.text for token in first if token.text.isalnum()] == ["H"]

    def _trials(self, number: int, link: int, elements: list[Element]) -> Iterator[Trial]:
        context = self._context
        nearest = list(dict.fromkeys(each.number for each in elements))[:_ACCUSING_ELEMENTS]
        for element in elements:
            try:
                names = Quantities(context, element, number, {}, {})
                for member in context.paper.formulas[number].statement.members[link : link + 2]:
                    names.tree(member)
            except LovelockError:
                return
            with suppress(LovelockError):
                claim = ScalarClaim(context, self._jets, number, link, element, names)
                if names.has_curvature or claim.value.expand() == 0:
                    yield from claim.as_identity(element.number in nearest)
            for place, theory in enumerate(context.theories.around(number)):
                may_accuse = element.number in nearest and self._may_accuse(place, theory, number)
                with suppress(LovelockError):
                    yield from self._with_theory(number, link, element, theory, may_accuse)

    def _with_theory(
        self, number: int, link: int, element: Element, theory: Theory, may_accuse: bool
    ) -> Iterator[Trial]:
        setting = self._setting(element, theory)
        names = Quantities(self._context, element, number, setting.fields, setting.functions)
        claim = ScalarClaim(self._context, self._jets, number, link, element, names)
        if claim.is_algebra:
            return
        for each, conditions in _signatures(element):
            yield from claim.as_field_equation(self._setting(each, theory), may_accuse, conditions)
            if theory.gravity_alone is not None and names.fluids:
                conditions = (*conditions, "with its other fields as part of the matter")
                alone = self._setting(each, theory.gravity_alone)
                yield from claim.as_field_equation(alone, may_accuse, conditions)

    # Solutions

    def _on_solution(self, number: int, elements: list[Element]) -> Finding | None:
        context = self._context
        statement = context.paper.formulas[number].statement
        letters = {token.text for token in statement.members[0]}
        if len(statement.members[0]) > 12:
            return None
        summands = summands_of(number, statement, [len(statement.members) - 1])
        found = []
        for element in elements:
            for place, theory in enumerate(context.theories.around(number)):
                fields = [each.name for each in theory.content.fields]
                names = {name.partition("_")[0] for name in (*element.functions, *fields, "A")}
                if not theory.has_gravity or letters.isdisjoint(names):
                    continue
                where = context.paper.where(element.number)
                words = f"solves {theory.equations} on the line element in {where}"
                may_accuse = element is elements[0] and self._may_accuse(place, theory, number)
                with suppress(LovelockError):
                    setting = self._setting(element, theory)
                    found.append(
                        self._solves(number, setting, summands if may_accuse else [], words)
                    )
                    if found[-1] is not None and found[-1].outcome is Outcome.CONFIRMED:
                        return found[-1]
        return next(filter(None, found), None)

    def _solves(
        self, number: int, setting: Setting, summands: list[Summand], words: str
    ) -> Finding | None:
        solution = Solution(self._context, setting, number)
        found = on_solution(self._context, number, setting, solution.residues, summands, words)
        if found is not None or not summands[1:] or setting.fields:
            return found
        change = with_other_power(solution, summands, setting.element.variables[-1])
        return None if change is None else Finding(Outcome.SUSPECT, f"{change}; then it {words}")

    def _on_line_element(self, number: int) -> Judgement:
        statement = self._context.paper.formulas[number].statement
        name = printable(spelling(statement.members[0]))
        causes = []
        for tokens in reversed(quadratic_forms(statement)):
            try:
                element = self._elements.as_defined(number, tokens)
            except LovelockError as error:
                causes.append(printable(str(error).partition("\n")[0]))
                continue
            defined = Judgement("defines", name)
            is_last = tokens == statement.members[-1]
            found = None if element.functions else self._on_explicit(element, is_last)
            return defined if found is None else _judgement(found, defined)
        return Judgement("unread", causes[0])

    def _on_explicit(self, element: Element, may_accuse: bool) -> Finding | None:
        context, number = self._context, element.number
        statement = context.paper.formulas[number].statement
        summands = summands_of(number, statement, [len(statement.members) - 1])
        # The coefficient of a whole differential is a matter of coordinates.
        summands = [
            each for each in summands if all(t.text not in _DIFFERENTIALS for t in each.tokens)
        ]
        found = []
        for place, theory in enumerate(context.theories.around(number)):
            if theory.gravity_alone is not None:
                theory = theory.gravity_alone
            if not theory.has_gravity:
                continue
            with suppress(LovelockError):
                setting = self._setting(element, theory)
                own = summands if may_accuse and self._may_accuse(place, theory, number) else []
                residues = partial(self._residues, setting)
                found.append(
                    on_solution(
                        context, number, setting, residues, own, f"solves {theory.equations}"
                    )
                )
                if found[-1] is not None and found[-1].outcome is Outcome.CONFIRMED:
                    return found[-1]
        return next(filter(None, found), None)

    def _residues(self, setting: Setting, summand: Summand | None) -> list[Any]:
        if summand is not None:
            statement = self._context.paper.formulas[summand.formula].statement
            tokens = with_marks(statement, [summand]).members[-1]
            element = self._elements.as_defined(summand.formula, tokens)
            setting = Setting(self._context, element, setting.theory)
        return setting.equations(VACUUM)


def _signatures(element: Element) -> Iterator[tuple[Element, tuple[str, ...]]]:
    """Actions are often copied from papers that have the more common signature."""
    yield element, ()
    if element.is_mostly_minus:
        yield element.flipped, ("if the action has the signature (- + + +)",)


def _judgement(finding: Finding, otherwise: Judgement) -> Judgement:
    if finding.outcome is Outcome.CONFIRMED:
        return Judgement("holds", finding.detail, otherwise.remainder, is_confirmed=True)
    correction = finding.detail if finding.outcome is Outcome.SUSPECT else ""
    return Judgement("differs", finding.in_row, correction=correction)
