"""When a correction points to a mistake, and which of several is the smallest."""

from __future__ import annotations

from typing import Any, NamedTuple

import sympy

from lovelock.checking.corrections import Correction
from lovelock.checking.trials import Doubt, Language, Outcome, symbols_of


class Evidence(NamedTuple):
    """The rules for when a correction is small enough to point to a mistake."""

    doubt: Doubt
    language: Language
    #: The symbols of the truths, and those of them that the equation has too.
    known: set[Any]
    shared: set[Any]
    #: Whether no equation with all these structures has been confirmed. After one has, a shorter
    #: equation is usually a special case or an approximation.
    is_first: bool
    #: The number of structures in the equation.
    size: int

    def on(self, correction: Correction) -> Outcome | None:
        if correction.factor is not None:
            return self._on_factor(correction.factor, correction.agreement)
        strange = correction.new.free_symbols - self.known
        if strange and (correction.agreement < 3 or any(map(self.language.is_constant, strange))):
            return None
        if correction.summand is None:
            is_close = self._lacks_term(correction)
        elif not correction.new_size:
            is_known = correction.old.free_symbols <= self.shared
            is_close = self.doubt >= Doubt.COMPONENTS and is_known and correction.agreement >= 2
        else:
            is_close = self._has_wrong_term(correction)
        return Outcome.SUSPECT if is_close else None

    def _on_factor(self, factor: Any, agreement: int) -> Outcome | None:
        symbols = symbols_of(factor)
        is_constant = all(map(self.language.is_constant, symbols))
        functions = {each for each in self.known if not self.language.is_constant(each)}
        if not symbols <= self.shared | functions:
            # The document may have units or abbreviations that it does not state in a formula.
            is_field_equation = self.doubt >= Doubt.COMPONENTS
            return Outcome.REMARK if is_constant and agreement and is_field_equation else None
        is_product = not factor.has(sympy.Add)
        if not symbols:
            needed = 1 if self.doubt is Doubt.COEFFICIENTS else 0
        elif is_constant:
            needed = 0 if self.doubt is Doubt.ALL else 1
        else:
            needed = 1 if is_product else 2
        return Outcome.SUSPECT if agreement >= needed else None

    def _lacks_term(self, correction: Correction) -> bool:
        if self.doubt < Doubt.COMPONENTS:
            return self.doubt is Doubt.IDENTITY and correction.agreement >= 2
        constants = set(filter(self.language.is_constant, correction.new.free_symbols))
        may_be_case = not constants <= self.shared
        if not self.is_first:
            return correction.agreement > correction.new_size + 1 and not may_be_case
        if may_be_case and self.doubt is Doubt.COMPONENTS:
            return False
        if self.size == 1:
            return self.doubt is Doubt.ALL and correction.new_size <= 2
        if correction.new_size == 1:
            return correction.agreement > 0
        return correction.agreement >= max(2, correction.new_size - 2)

    def _has_wrong_term(self, correction: Correction) -> bool:
        if self.doubt is Doubt.COEFFICIENTS or correction.old_size > correction.new_size + 1:
            return False
        return correction.agreement >= max(2, correction.new_size)


def size_of(correction: Correction) -> tuple[int, ...]:
    """Return a key by which the smallest change comes first."""
    factor = correction.factor
    if factor is not None:
        return 0, len(factor.free_symbols), not factor.is_Rational
    return 1, correction.new_size + correction.old_size, 0


def lateness_of(correction: Correction) -> tuple[int, ...]:
    """Of two terms that could take the blame, the first one usually sets the normalization."""
    summand = correction.summand
    return (0, 0, 0) if summand is None else (-summand.formula, -summand.member, -summand.start)
