"""Whether an equation is a combination of some true ones, and else the changes that make it one.

An equation is a polynomial in *structures*, such as R_ab, □φ or the derivative of a scale factor.
Its coefficients are rational functions of all else: of constants, and of fields and functions that
are not differentiated. The true equations span a space over those coefficients. What is left of an
equation outside that space is its *residue*. One term is to blame if its own residue is parallel to
that of the whole equation, as in the decoding of a linear code.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import sympy

from lovelock.checking.summands import Summand
from lovelock.scalars.quotients import Quotient, RationalField
from lovelock.scalars.rational_functions import element, factored, field_of

#: The power of each variable in a product of structures.
Structure = tuple[int, ...]
Vector = dict[Structure, Quotient]


class Correction(NamedTuple):
    """A change of left minus right: what a ``summand`` gives is to be ``new`` in place of ``old``.

    A missing term has no summand, and a term that does not belong has 0 as ``new``.
    """

    summand: Summand | None
    old: Any
    new: Any
    #: The ratio of new to old, if the two differ in their coefficient alone.
    factor: Any
    #: How many coefficients agree with the truth without having been fitted to it.
    agreement: int
    #: Whether the equation becomes a multiple of one truth, and no sum of several.
    is_plain: bool
    #: The numbers of structures in ``old`` and in ``new``.
    old_size: int
    new_size: int


class _Fraction(NamedTuple):
    variables: tuple[Any, ...]
    top: Any
    bottom: Any


@lru_cache(maxsize=2048)
def _fraction(expr: Any) -> _Fraction:
    """The same truths meet one equation after another."""
    field = field_of([expr])
    value = element(field, expr)
    return _Fraction(field.variables, value.top, value.bottom)


class Comparison:
    """An equation ``value`` = 0 beside the ``truths``. It may hold the marks of its terms."""

    def __init__(
        self,
        value: Any,
        truths: Sequence[Any],
        is_structure: Callable[[Any], bool],
        summands: Sequence[Summand] = (),
    ) -> None:
        own, *others = map(_fraction, [value, *truths])
        variables = list(dict.fromkeys(each for one in (own, *others) for each in one.variables))
        self._field = RationalField(variables)
        self._is_structure = list(map(is_structure, variables))
        self._marks = {
            variables.index(each.mark): each for each in summands if each.mark in variables
        }
        self._marked = self._polynomial(own.variables, own.top)
        bottom = self._polynomial(own.variables, own.bottom)
        self._bottom = Quotient(self._unmarked(bottom), self._field.one.top)
        self._nonlinear = {place for place in self._marks if bottom.degrees()[place] > 0}
        self._claim = self._vector(self._unmarked(self._marked))
        tops = (self._polynomial(each.variables, each.top) for each in others)
        self._truths = [self._vector(top) for top in tops if top]
        # A true equation stays true when it is multiplied by what all terms of the claim share.
        shared = tuple(map(min, zip(*self._claim, strict=True)))
        if any(shared) and len(self._claim) > 1:
            self._truths += [_shifted(truth, shared) for truth in self._truths]
        known = [each for each in self._claim if any(each in truth for truth in self._truths)]
        #: Whether at least half of the equation's structures stand in the truths too.
        self.is_alike = not truths or (2 * len(known) >= len(self._claim) and any(map(any, known)))
        self._rows = _echelon(self._truths) if self.is_alike else {}
        # In vacuum, R_ab + g_ab R = 0 is true, but it is meant as Einstein's equation.
        if self._says_nothing():
            self._truths = self._truths[:1]
            self._rows = _echelon(self._truths)
        if self._says_nothing():
            self.is_alike = False

    def _polynomial(self, variables: Sequence[Any], polynomial: Any) -> Any:
        """Return a polynomial in some of the variables as one in all of them."""
        # FLINT's project_to_context ignores the mapping if both rings have the same size.
        own = {variable: place for place, variable in enumerate(variables)}
        places = [own.get(variable, -1) for variable in self._field.variables]
        terms = (((*powers, 0), number) for powers, number in polynomial.terms())
        return self._field.ring.from_dict(
            {tuple(powers[place] for place in places): number for powers, number in terms}
        )

    def _unmarked(self, polynomial: Any) -> Any:
        return polynomial.subs(dict.fromkeys(self._marks, 1)) if self._marks else polynomial

    def _vector(self, polynomial: Any) -> Vector:
        groups: dict[Structure, dict[tuple[int, ...], Any]] = defaultdict(dict)
        for powers, number in polynomial.terms():
            pairs = list(zip(powers, self._is_structure, strict=True))
            structure = tuple(int(power) if is_one else 0 for power, is_one in pairs)
            groups[structure][tuple(0 if is_one else power for power, is_one in pairs)] = number
        ring, one = self._field.ring, self._field.one.top
        return {
            structure: Quotient(ring.from_dict(terms), one, is_lowest=True)
            for structure, terms in groups.items()
        }

    def _residue(self, vector: Vector) -> Vector:
        return _reduced(vector, self._rows)

    def _unit(self, structure: Structure) -> Vector:
        return {structure: self._field.one}

    def _product(self, structure: Structure) -> Any:
        return self._field.expression(self._field.ring.from_dict({structure: 1}))

    def _expression(self, vector: Vector) -> Any:
        """Return a vector in the normalization of the equation as it was given."""
        scale = self._bottom**-1
        return sympy.Add(
            *(
                factored(self._field, coefficient * scale) * self._product(structure)
                for structure, coefficient in vector.items()
            )
        )

    @property
    def size(self) -> int:
        """The number of terms in the equation and in the truths."""
        vectors = (self._claim, *self._truths)
        return sum(len(coefficient) for vector in vectors for coefficient in vector.values())

    @property
    def structures(self) -> frozenset[Any]:
        """The products of structures that the equation holds."""
        return frozenset(map(self._product, self._claim))

    def _says_nothing(self) -> bool:
        """Whether the truths make each term of the equation vanish, or contradict one another."""
        if not self._residue(self._unit((0,) * len(self._is_structure))):
            return True
        units = map(self._unit, self._claim)
        return len(self._claim) > 1 and not any(map(self._residue, units))

    @property
    def holds(self) -> bool:
        """Whether the equation follows from the truths."""
        return self.is_alike and not self._residue(self._claim)

    @property
    def is_multiple(self) -> bool:
        """Whether the equation is a multiple of the first truth."""
        return bool(self._truths) and _ratio(self._claim, self._truths[0]) is not None

    def corrections(self) -> Iterator[Correction]:
        """Yield each change of one term after which the equation follows from the truths."""
        is_one_too_many = False
        for place, summand in self._marks.items():
            if self._marked.degrees()[place] != 1 or place in self._nonlinear:
                continue
            part = self._vector(self._unmarked(self._marked.derivative(place)))
            rest = _plus(self._claim, part, -self._field.one)
            if not part:
                continue
            is_one_too_many |= not self._residue(rest)
            if not rest:
                continue
            if not self._residue(rest):
                yield self._correction(summand, part, {})
            elif factor := _ratio(self._residue(rest), self._residue(part)):
                new = _plus({}, part, -factor)
                if not self._truths or _plus(rest, new, self._field.one):
                    yield self._correction(summand, part, new)
            else:
                yield from self._completions(summand, part)
        # Otherwise the missing term would only cancel one that is written.
        if not is_one_too_many or (len(self._claim) == 1 and self._truths):
            yield from self._completions(None, {})

    def _completions(self, summand: Summand | None, part: Vector) -> Iterator[Correction]:
        """Yield the ways to make the equation true by other structures in the place of a part."""
        rest = _plus(self._claim, part, -self._field.one)
        residue = self._residue(rest)
        if not self._truths:
            if len(rest) == 1:
                yield self._correction(summand, part, _plus({}, rest, -self._field.one))
            return
        for structure in sorted({each for truth in self._truths for each in truth}):
            unit = self._unit(structure)
            if factor := _ratio(residue, self._residue(unit)):
                new = _plus({}, unit, -factor)
                if _plus(rest, new, self._field.one):
                    yield self._correction(summand, part, new)
        # One written term, such as ∇_a ∇_b f(R), may be several structures.
        for truth in self._truths:
            ratios = [rest[each] * truth[each] ** -1 for each in sorted(rest) if each in truth]
            ratio = max(ratios, key=ratios.count, default=None)
            if ratio is not None and ratios.count(ratio) >= min(2, len(rest)):
                new = _plus(_plus({}, truth, ratio), rest, -self._field.one)
                if len(new) > 1 or not new.keys() <= truth.keys():
                    correction = self._correction(summand, part, new)
                    yield correction._replace(agreement=ratios.count(ratio) - 1)

    def _correction(self, summand: Summand | None, old: Vector, new: Vector) -> Correction:
        ratio = _ratio(new, old)
        rest = _plus(self._claim, old, -self._field.one)
        corrected = _plus(rest, new, self._field.one)
        involved = {*rest, *new}
        conditions = _echelon(self._residue(self._unit(each)) for each in sorted(involved))
        cancelled = () if self._truths else self._vector(self._marked).keys() - {*involved, *old}
        return Correction(
            summand,
            self._expression(old),
            self._expression(new),
            factor=None if ratio is None else factored(self._field, ratio),
            agreement=len(conditions) + len(cancelled) - bool(new),
            is_plain=any(_ratio(corrected, truth) for truth in self._truths),
            old_size=len(old),
            new_size=len(new),
        )


def _plus(one: Vector, other: Vector, factor: Quotient) -> Vector:
    """Return one vector plus a multiple of another."""
    result = dict(one)
    for structure, coefficient in other.items():
        total = coefficient * factor + result.pop(structure, 0)
        if total:
            result[structure] = total
    return result


def _ratio(one: Vector, other: Vector) -> Quotient | None:
    """Return the first vector divided by the second, if they are parallel and not zero."""
    if not one or one.keys() != other.keys():
        return None
    ratio, *others = (one[structure] * other[structure] ** -1 for structure in one)
    return ratio if all(each == ratio for each in others) else None


def _shifted(vector: Vector, by: Structure) -> Vector:
    return {
        tuple(one + other for one, other in zip(structure, by, strict=True)): coefficient
        for structure, coefficient in vector.items()
    }


def _reduced(vector: Vector, rows: dict[Structure, Vector]) -> Vector:
    for pivot, row in rows.items():
        if pivot in vector:
            vector = _plus(vector, row, -vector[pivot])
    return vector


def _echelon(vectors: Iterable[Vector]) -> dict[Structure, Vector]:
    """Return a basis of the span. Each row has 1 at its pivot, and 0 at the pivots before it."""
    rows: dict[Structure, Vector] = {}
    for vector in vectors:
        if vector := _reduced(vector, rows):
            pivot = max(vector)
            rows[pivot] = _plus({}, vector, vector[pivot] ** -1)
    return rows
