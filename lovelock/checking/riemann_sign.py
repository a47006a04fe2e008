"""The signs that a document gives to the tensors of Riemann and of Ricci."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from functools import cached_property
from math import prod
from typing import NamedTuple

from lovelock.algebra.contents import all_terms, pairs_of, written_factors
from lovelock.algebra.heads import HEADS
from lovelock.algebra.polynomial import Polynomial, map_arguments, sum_of_products
from lovelock.checking.budget import normal_form_work
from lovelock.checking.paper import Paper
from lovelock.checking.summands import summands_of
from lovelock.errors import LovelockError
from lovelock.identities.stages import Options, normal_form
from lovelock.names import is_lower, name_of
from lovelock.reading.papers import measures
from lovelock.reading.slots import ordered
from lovelock.syntax.nodes import Name
from lovelock.syntax.tokens import LETTER_KINDS, Token

#: Only so many formulas vote, and only those whose normal form takes so little work.
_MOST_VOTERS = 40
_MOST_WORK = 3


class Signs(NamedTuple):
    """The ratios of a document's tensors to those of Misner, Thorne and Wheeler."""

    riemann: int = 1
    ricci: int = 1

    def applied(self, polynomial: Polynomial) -> Polynomial:
        """Return a polynomial of either convention in the other one."""
        if self == USUAL:
            return polynomial
        terms = []
        for coefficient, factors in pairs_of(map_arguments(polynomial, self.applied)):
            heads = [HEADS[head] for head, _ in factors if HEADS[head].degree]
            sign = prod(self.ricci if head.riemann_traces else self.riemann for head in heads)
            terms.append((sign * coefficient, factors))
        return sum_of_products(terms)

    def described(self) -> str:
        """Return in words what is not as usual."""
        names = [name for name, sign in zip(("Riemann", "Ricci"), self, strict=True) if sign < 0]
        return f"the opposite sign of the {' and '.join(names)} tensor" + ("s" if names[1:] else "")


USUAL = Signs()
#: In the order of how often they are met.
_ALL = (USUAL, Signs(-1, -1), Signs(-1, 1), Signs(1, -1))


class Convention:
    """The signs that a document states, or else those with which more of its identities hold.

    A definition by Christoffel's symbols, the commutator of derivatives on a vector and a
    contraction of Riemann's tensor each state a sign. Any other identity needs a second one beside
    it, since one alone may as well hold a mistake.
    """

    def __init__(self, paper: Paper) -> None:
        self._paper = paper
        #: The formulas that bear on the signs, once those have been asked for.
        self.witnesses: list[int] = []

    @cached_property
    def signs(self) -> Signs:
        """The signs of the whole document."""
        votes: Counter[Signs] = Counter()
        numbers = self._paper.mentioning("R")
        self.witnesses = []
        for number in numbers:
            if found := self._by_connection(number) or self._by_identity(number):
                votes.update(found)
                self.witnesses.append(number)
            if len(self.witnesses) == _MOST_VOTERS:
                break
        best = max(_ALL, key=lambda signs: votes[signs])
        return best if votes[best] >= max(2, 2 * votes[USUAL]) else USUAL

    def _by_identity(self, number: int) -> dict[Signs, int]:
        if self._paper.formulas[number].is_inline:
            return {}
        with suppress(LovelockError):
            sides = self._paper.sides(number)
            value = sides.difference(0).get(measures.OUTSIDE) if sides.readings[1:] else None
            if not value or not value.degree or normal_form_work(value) > _MOST_WORK:
                return {}
            fitting = [each for each in _ALL if not normal_form(each.applied(value), Options())]
            if len(fitting) < len(_ALL):
                return dict.fromkeys(fitting, 2 if _states_a_sign(value) else 1)
        return {}

    def _by_connection(self, number: int) -> dict[Signs, int]:
        """Read the sign off the first term of R^a_bcd = ∂_c Γ^a_bd - ..., or of R_ab = ∂_c Γ."""
        formula = self._paper.formulas[number]
        left = formula.members[0].tree
        if not isinstance(left, Name) or left.name != "R" or len(formula.members) < 2:
            return {}
        for first in summands_of(number, formula.statement, [1])[:1]:
            with suppress(LovelockError):
                indices = ordered(left.rows, is_symmetric=False).indices
                by = _derivative_of_connection(first.body)
                sign = -1 if first.tokens[0].text == "-" else 1
                if by and len(indices) == 2:
                    sign *= -1 if by in map(name_of, indices) else 1
                    return {each: 4 for each in _ALL if each.ricci == sign}
                if by and len(indices) == 4:
                    sign *= _sign_of_slots(indices, by)
                    return {each: 4 for each in _ALL if each.riemann == sign}
        return {}


def _states_a_sign(value: Polynomial) -> bool:
    """Whether an identity is Ricci's for a tensor, or gives Ricci's tensor as a contraction."""
    heads = {HEADS[head] for term in all_terms(value) for head, _ in written_factors(term)}
    if any(field.rank for field in value.fields):
        return len(value) == 3 and HEADS["Riemann"] in heads
    return len(value) == 1 and value.degree == 1 and len(value.free_indices) == 2


def _derivative_of_connection(tokens: tuple[Token, ...]) -> str | None:
    """Return the c of ∂_c Γ^a_bd or of Γ^a_{bd,c}, and None for any other term."""
    letters = [token.text for token in tokens if token.kind in LETTER_KINDS]
    texts = [token.text for token in tokens]
    if len(letters) != 5:
        return None
    if texts[0] == "\\partial" and letters[1] == "Gamma":
        return letters[0]
    return letters[-1] if texts[0] == "Gamma" and "," in texts else None


def _sign_of_slots(indices: tuple[str, ...], by: str) -> int:
    """Return the sign that ∂_by Γ usually has in a Riemann tensor with one upper index, or 0."""
    upper = [place for place, index in enumerate(indices) if not is_lower(index)]
    if len(upper) != 1 or "-" + by not in indices:
        return 0
    place = indices.index("-" + by)
    return 0 if place // 2 == upper[0] // 2 else (-1) ** (place + upper[0])
