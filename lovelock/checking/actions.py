"""Find the theories of a document that an equation may belong to."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from lovelock.algebra.contents import other_heads, written_factors
from lovelock.algebra.fields import Field
from lovelock.algebra.functions import Unknown
from lovelock.algebra.polynomial import Polynomial
from lovelock.checking.paper import Paper, Sides
from lovelock.checking.riemann_sign import Convention
from lovelock.checking.theories import Theory, has_curvature, redeclared
from lovelock.errors import LovelockError
from lovelock.reading.papers import measures
from lovelock.reading.papers.definitions import is_action
from lovelock.reading.papers.idioms import DOTS
from lovelock.scalars.coefficients import sympy_value

_FORM = re.compile(r"(?:cal)?[FH]2?")
#: So many theories before a formula are tried, and a later one can accuse within so many displays.
_MOST_THEORIES = 6
_AHEAD = 2


class Theories:
    """Finds the theories that an equation may belong to."""

    def __init__(self, paper: Paper, convention: Convention) -> None:
        self._paper = paper
        self._convention = convention
        self._actions = [
            number
            for number, formula in enumerate(paper.formulas)
            if not formula.is_inline and is_action(formula)
            if number in paper.definitions.shaped or not formula.statement.signs
        ]
        self._read: dict[int, Theory | None] = {}
        self._sums: dict[tuple[int, int], Theory] = {}
        self._stated: list[Theory] = []

    def add_stated(self, number: int, equation: Polynomial) -> None:
        """Take an equation for the metric as given, from its place on."""
        words = f"the equation in {self._paper.where(number)}"
        self._stated.append(Theory(number, words, stated=equation))

    def around(self, user: int) -> list[Theory]:
        """Return the theories before a formula, the nearest first, and the next one after it."""
        before: list[Theory] = []
        for number in reversed([number for number in self._actions if number < user]):
            if len(before) == _MOST_THEORIES:
                break
            if theory := self._action(number):
                before.append(theory)
        ahead = filter(None, (self._action(number) for number in self._actions if number > user))
        after = list(islice(ahead, 1))
        stated = [each for each in self._stated if each.number < user][::-1][:2]
        parts = {number for each in (*before, *after) for number in each.used}
        whole = [each for each in (*before, *after) if each.number not in parts]
        return [*self._with_sums(whole), *stated]

    def may_accuse(self, theory: Theory, user: int) -> bool:
        """Whether a theory is fully known, and so is each action of gravity that follows it."""
        if theory.number > user and self._paper.distance(theory.number, user) > _AHEAD:
            return False
        later = [number for number in self._actions if theory.number < number < user]
        with_curvature = [
            number
            for number in later
            if any(token.text == "R" for token in self._paper.formulas[number].statement.tokens)
        ]
        others = map(self._action, with_curvature)
        return theory.is_sure and all(each is not None and each.is_sure for each in others)

    def _with_sums(self, theories: list[Theory]) -> Iterator[Theory]:
        """Papers often give the action of gravity and that of a field apart, and never add them."""
        for theory in theories:
            yield theory
            earlier = [each for each in theories if each.number < theory.number]
            base = next(
                (each for each in earlier if each.has_einstein_term and not each.is_part), None
            )
            if base is None or theory.is_part or theory.has_einstein_term:
                continue
            if (base.number, theory.number) not in self._sums:
                places = " and ".join(self._paper.where(each.number) for each in (base, theory))
                with suppress(LovelockError):
                    total = base.plus(theory, f"the actions in {places}")
                    self._sums[base.number, theory.number] = total
            if total_found := self._sums.get((base.number, theory.number)):
                yield total_found

    def _action(self, number: int) -> Theory | None:
        if number not in self._read:
            self._read[number] = None
            with suppress(LovelockError):
                if sides := self._most_explicit(number):
                    self._read[number] = self._theory(number, sides)
        return self._read[number]

    def _most_explicit(self, number: int) -> Sides | None:
        """Of S = ∫ L = ∫ (...), return the first member with the fewest unknown scalars."""
        paper = self._paper
        side = paper.definitions.shaped[number].side if number in paper.definitions.shaped else None
        places = [place for place in range(len(paper.formulas[number].members)) if place != side]
        if side is None and len(places) > 1:
            return None
        readable = []
        for place in places:
            with suppress(LovelockError):
                # A letter that only other formulas differentiate is not varied.
                readable.append(paper.member(number, place, is_cautious=False))
        return min(readable, key=lambda sides: len(_opaque(sides)), default=None)

    def _theory(self, number: int, sides: Sides) -> Theory | None:
        reading = sides.readings[0]
        parts = measures.by_domain(reading.value)
        name, _ = self._paper.defined_key(number) or ("L", 0)
        if measures.BULK not in parts and "L" not in name.partition("_")[0]:
            return None
        domains = (parts.get(domain, Polynomial()) for domain in (measures.BULK, measures.OUTSIDE))
        whole = self._convention.signs.applied(sum(domains, Polynomial()))
        opaque = _opaque(sides)
        theory = Theory(
            number, f"the action in {self._paper.where(number)}", dim=reading.dim, used=sides.used
        )
        theory.is_sure = (DOTS, 0) not in self._paper.keys_of(number)
        theory.is_part = measures.BULK not in parts and name[-1].isdecimal()
        for term in (Polynomial([each]) for each in whole):
            if not opaque.intersection(term.fields):
                theory.lagrangian += term
                continue
            theory.matter = sympy_value(term[0].coefficient)
            theory.is_sure &= len(written_factors(term[0])) == 1
        tensors = [each for each in theory.lagrangian.fields if each in sides.unknown]
        forms = [each for each in tensors if each.rank > 1 and _FORM.fullmatch(each.name)]
        theory.forms = {each: Field(each.name, each.rank, "closed") for each in forms}
        theory.lagrangian = redeclared(theory.lagrangian, theory.forms)
        theory.is_sure &= all(each.rank < 2 or each in forms for each in tensors)
        is_theory = _is_field_theory(theory.lagrangian, name, measures.BULK in parts)
        return theory if is_theory and not theory.lagrangian.free_indices else None


def _is_field_theory(lagrangian: Polynomial, name: str, is_integral: bool) -> bool:
    """Without an integral, an R is often a radius, as in L = π R or in a particle's Lagrangian."""
    heads = other_heads(lagrangian)
    if any(head.derivatives or head.symmetry == "closed" for head in heads):
        return True
    if is_integral or any(isinstance(head, Unknown) for head in heads):
        return has_curvature(lagrangian)
    return lagrangian.degree > 0 and (name != "L" or len(lagrangian) > 1)


def _opaque(sides: Sides) -> set[Field]:
    """Return the scalars of a member that stand for whole formulas, such as 𝓛_m."""
    heads = (head for part in sides.readings[0].value.values() for head in other_heads(part))
    differentiated = {head.name for head in heads if head.derivatives}
    unknown = sides.unknown & sides.readings[0].fields
    return {each for each in unknown if not each.rank and each.name not in differentiated}
