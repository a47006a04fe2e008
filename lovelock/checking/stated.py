"""What a document states of its constants, of its fields and of its dimension."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import combinations, islice
from typing import Any, NamedTuple

import sympy

from lovelock.algebra.contents import constant_of, written_factors
from lovelock.algebra.polynomial import Polynomial
from lovelock.checking.claims import Claim
from lovelock.checking.paper import Paper
from lovelock.errors import LovelockError
from lovelock.names import parts
from lovelock.reading.papers import measures
from lovelock.reading.papers.definitions import FAR, is_near
from lovelock.scalars.coefficients import sympy_value
from lovelock.syntax import nodes
from lovelock.syntax.tokens import LETTER_KINDS

DIMENSION = sympy.Symbol("D")
DIMENSION_LETTERS = ("d", "n", "N", "m")
_NAMED_DIMENSION = re.compile(r"([A-Za-z])(?:\+([1-3]))?")
_MOST_DIMENSIONS = 3
_LONGEST_NAME = 12
_MOST_VALUES = 5
_MOST_CONDITIONS = 4


class Value(NamedTuple):
    """The value that a document gives to a constant."""

    symbol: Any
    value: Any
    words: str


class Constraint(NamedTuple):
    """A polynomial in some arbitrary tensors, which the formula ``number`` says to vanish."""

    number: int
    value: Polynomial


def named_dimension(typed: str | None) -> dict[Any, Any]:
    """Return the letter of a measure such as d^{d+1}x, with its value in terms of D."""
    match = _NAMED_DIMENSION.fullmatch(typed or "")
    return {sympy.Symbol(match[1]): DIMENSION - int(match[2] or 0)} if match else {}


def is_condition(value: Polynomial) -> bool:
    """Whether an equation looks like a symmetry, a norm or a gauge of some tensors."""
    has_tensor = any(field.rank for field in value.fields)
    return has_tensor and len(value) <= 3 and not value.degree


class Stated:
    """Looks up the statements that bear on one formula."""

    def __init__(self, paper: Paper) -> None:
        self._paper = paper
        self._constants: dict[int, list[Any]] = {}

    @cached_property
    def dimensions(self) -> list[str]:
        """The dimensions of all measures as they are typed, and the numbers that D is set to."""
        found = [member.dim for each in self._paper.formulas for member in each.members]
        for number in self._paper.mentioning("D"):
            members = self._constant_members(number)
            if len(members) == 2 and members[0] == DIMENSION:
                found.append(str(members[1]).replace(" ", ""))
        return list(dict.fromkeys(filter(None, found)))

    @cached_property
    def whole_dimensions(self) -> list[int]:
        """Those of them that are numbers."""
        numbers = (int(each) for each in self.dimensions if each.isdecimal() and len(each) < 3)
        return [number for number in numbers if number > 1][:_MOST_DIMENSIONS]

    @cached_property
    def _by_first_letter(self) -> dict[str, list[int]]:
        found = defaultdict(list)
        for number, formula in enumerate(self._paper.formulas):
            left = formula.statement.members[0]
            letters = [token.text for token in left if token.kind in LETTER_KINDS]
            if letters and formula.statement.signs and len(left) <= _LONGEST_NAME:
                found[letters[0]].append(number)
        return found

    def starting_with(self, name: str) -> list[int]:
        """Return the equations whose short left side starts with the letter of a name."""
        split = parts(name.removeprefix("cal"))
        return self._by_first_letter.get(split.letter, []) if split else []

    def _constant_members(self, number: int) -> list[Any]:
        """Return those members of a formula that are products of constants."""
        if number not in self._constants:
            places = range(len(self._paper.formulas[number].members))
            found = (self._constant_member(number, place) for place in places)
            self._constants[number] = [each for each in found if each is not None]
        return self._constants[number]

    def _constant_member(self, number: int, place: int) -> Any:
        paper = self._paper
        tree = paper.formulas[number].members[place].tree
        if tree is None or nodes.holds(tree, nodes.Derivative, nodes.Measure, nodes.Variation):
            return None
        with suppress(LovelockError):
            sides = paper.member(number, place, paper.definitions.shaped, is_cautious=False)
            value = measures.by_domain(sides.readings[0].value).get(measures.OUTSIDE, Polynomial())
            return sympy_value(constant_of(value, "a member"))
        return None

    def values(
        self, foreign: set[Any], lacking: set[Any], known: set[Any], user: int
    ) -> list[Value]:
        """Return values for some constants in terms of ``known`` ones, the nearest first.

        A ``foreign`` constant of a formula may have any value. One that the formula is ``lacking``
        may be set to 1 by the units, and any other number is one case, for the displays next to it.
        """
        paper = self._paper
        found: dict[tuple[Any, Any], Value] = {}
        numbers = {number for each in foreign | lacking for number in paper.mentioning(each.name)}
        for number in sorted(numbers - {user}, key=lambda number: (abs(number - user), number))[
            :50
        ]:
            for one, other in combinations(self._constant_members(number), 2):
                symbols = one.free_symbols | other.free_symbols
                is_case = any(each.is_Rational and each != 1 for each in (one, other))
                if not symbols <= known or (is_case and paper.distance(number, user) > 1):
                    continue
                choices = sorted(symbols & foreign, key=str)
                if is_case or 1 in (one, other):
                    choices += sorted(symbols & lacking, key=str)
                for symbol, value in islice(_solutions(one, other, choices), 1):
                    words = f"with {one} = {other} as in {paper.where(number)}"
                    found.setdefault((symbol, value), Value(symbol, value, _plain(words)))
        return list(found.values())[:_MOST_VALUES]

    def conditions(self, claim: Claim) -> list[Constraint]:
        """Return the conditions on the tensors of a formula that stand before it, or right after.

        Of two that differ only in their numbers, as n² = 1 and n² = -1 do, the nearer one counts.
        The formula itself is the nearest of all, unless it is about something that is defined.
        """
        paper, value, user = self._paper, claim.value, claim.number
        names = [field.name for field in value.fields if field.rank]
        numbers = {
            number
            for name in names
            for number in paper.mentioning(name)
            if (number < user and paper.distance(number, user) <= FAR)
            or (number > user and is_near(paper.formulas, number, user))
        }
        shapes = set() if claim.sides.used else {_shape(value)}
        found = []
        for number in sorted(numbers, key=lambda number: (abs(number - user), number))[:30]:
            for condition in self._conditions_in(number):
                is_new = _shape(condition) not in shapes
                if is_new and set(condition.fields) <= set(value.fields):
                    shapes.add(_shape(condition))
                    found.append(Constraint(number, condition))
        return found[:_MOST_CONDITIONS]

    def _conditions_in(self, number: int) -> Iterator[Polynomial]:
        with suppress(LovelockError):
            sides = self._paper.sides(number)
            for link in range(len(sides.readings) - 1):
                value = sides.difference(link).get(measures.OUTSIDE, Polynomial())
                if is_condition(value) and not _sets_to_zero(value):
                    yield value


def _plain(words: str) -> str:
    return words.replace("**", "^")


def _solutions(one: Any, other: Any, symbols: list[Any]) -> Iterator[tuple[Any, Any]]:
    """Yield the value that an equation of two products gives to each of some constants."""
    for symbol in symbols:
        if {one, other} == {symbol, sympy.S.Zero}:
            yield symbol, sympy.S.Zero
        elif one != 0 and other != 0 and _is_simple(one, other):
            rest, power = (one / other).as_coeff_exponent(symbol)
            if power.is_Rational and power and not rest.has(symbol):
                yield symbol, rest ** (-1 / power)


def _is_simple(one: Any, other: Any) -> bool:
    """Whether an equation is one of two products, or gives a sum to a lone constant."""
    return one.is_Symbol or not (one / other).has(sympy.Add)


def _shape(value: Polynomial) -> frozenset[tuple[str, ...]]:
    """Return the heads of each product that holds a field."""
    products = (tuple(sorted(head for head, _ in written_factors(term))) for term in value)
    return frozenset({(str(len(value.free_indices)),), *filter(None, products)})


def _sets_to_zero(value: Polynomial) -> bool:
    """Whether an equation says that a whole tensor vanishes, which is a case and no property."""
    factors = written_factors(value[0])
    rank = max(field.rank for field in value.fields)
    is_alone = len(value) == len(factors) == 1
    return is_alone and len(factors[0][1]) == len(value.free_indices) == rank
