"""Quotients whose denominators stay in factors, so that no sum needs a greatest common divisor.

The denominators in a curvature are powers of a few polynomials. An element is a numerator times
such powers, and a sum is cancelled by trial division. Some variables may be algebraic: each of
those comes before the others of its relation, so that FLINT's remainder lowers its powers.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from math import comb
from typing import Any, TypeVar

from flint import fmpq, fmpq_mpoly_ctx
from flint.utils.flint_exceptions import DomainError

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.progress import advance

Name = TypeVar("Name")
_LONGEST_NORM = 300
_GATHERED = 20
_ADVICE = "choose simpler coordinates, or put in numbers for some constants"


class Factor:
    """An irreducible polynomial, and a ``conjugate`` that frees it of algebraic variables."""

    __slots__ = ("conjugate", "is_algebraic", "norm", "polynomial", "powers")

    def __init__(self, polynomial: Any, is_algebraic: bool) -> None:
        self.polynomial, self.is_algebraic = polynomial, is_algebraic
        self.powers = {1: polynomial}
        self.conjugate = self.norm = None


Powers = dict[Factor, int]


class Element:
    """``top`` times some powers. It is zero exactly if ``top`` is."""

    __slots__ = ("powers", "ring", "top")

    def __init__(self, ring: Ring, top: Any, powers: Powers) -> None:
        self.ring, self.top, self.powers = ring, top, powers

    def __bool__(self) -> bool:
        return bool(self.top)

    def __neg__(self) -> Element:
        return Element(self.ring, -self.top, self.powers)

    def __add__(self, other: Element) -> Element:
        return self.ring.total([self, other])

    def __sub__(self, other: Element) -> Element:
        return self.ring.total([self, -other])

    def __mul__(self, other: Element) -> Element:
        ring = self.ring
        return Element(ring, ring.times(self.top, other.top), added(self.powers, other.powers))

    def __pow__(self, exponent: int) -> Element:
        if exponent < 0:
            return self.ring.inverse(self) ** -exponent
        powers = {factor: power * exponent for factor, power in self.powers.items() if exponent}
        return Element(self.ring, self.ring.raised(self.top, exponent), powers)


def added(one: Powers, other: Powers) -> Powers:
    """The powers of a product."""
    if not one or not other:
        return one or other
    result = dict(one)
    for factor, power in other.items():
        if total := result.pop(factor, 0) + power:
            result[factor] = total
    return result


class Ring:
    """The arithmetic of elements in some number of variables."""

    def __init__(self, size: int) -> None:
        self.context: Any = fmpq_mpoly_ctx.get(("x", size), "lex")
        #: For each algebraic variable, by its place: a power, and the polynomial that equals it.
        self.relations: dict[int, tuple[int, Any]] = {}
        self._moduli: list[tuple[int, int, Any]] = []
        self._factors: dict[str, Factor] = {}
        #: The variable whose powers are cut, and the highest one that is kept. No factor holds it.
        self.mark: int | None = None
        self._order = 0
        self.zero, self.one = self.number(0), self.number(1)

    def number(self, top: int, bottom: int = 1) -> Element:
        """A fraction."""
        return Element(self, self.context.constant(fmpq(top, bottom)), {})

    def variable(self, place: int) -> Element:
        """One of the variables."""
        return Element(self, self.context.gen(place), {})

    def relate(self, place: int, power: int, value: Any) -> None:
        """Let a power of a variable be a polynomial in later ones. The last are related first."""
        self.relations[place] = power, value
        self._moduli.insert(0, (place, power, self.context.gen(place) ** power - value))

    def truncate(self, place: int, order: int) -> None:
        """Let all powers of a variable vanish, from the one after ``order`` on."""
        self.mark, self._order = place, order
        self._moduli.insert(0, (place, order + 1, self.context.gen(place) ** (order + 1)))

    def _is_marked(self, polynomial: Any) -> bool:
        return self.mark is not None and polynomial.degrees()[self.mark] > 0

    def by_powers(self, value: Element, place: int) -> dict[int, Element]:
        """The coefficient of each power of a variable, which no factor of the element holds."""
        found, top, power = {}, value.top, 0
        while top:
            top, rest = divmod(top, self.context.gen(place))
            if rest:
                found[power] = Element(self, rest, value.powers)
            power += 1
        return found

    def substituted(self, value: Element, images: Mapping[int, Element]) -> Element:
        """An element with others in the place of some variables, all at once."""
        result = self._horner(value.top, list(images.items()))
        for factor, power in value.powers.items():
            result *= self._horner(factor.polynomial, list(images.items())) ** power
        return self.cancelled(result)

    def _horner(self, polynomial: Any, images: list[tuple[int, Element]]) -> Element:
        degrees = polynomial.degrees()
        images = [pair for pair in images if degrees[pair[0]] > 0]
        if not images:
            return Element(self, polynomial, {})
        (place, image), *others = images
        parts = self.by_powers(Element(self, polynomial, {}), place)
        result = self.zero
        for power in range(max(parts), -1, -1):
            result *= image
            if power in parts:
                result += self._horner(parts[power].top, others)
        return result

    def lowered(self, polynomial: Any) -> Any:
        """The normal form under the relations."""
        degrees = polynomial.degrees() if self._moduli else ()
        for place, power, modulus in self._moduli:
            if degrees[place] >= power:
                polynomial %= modulus
                degrees = polynomial.degrees()
        return polynomial

    def times(self, one: Any, other: Any) -> Any:
        """A product of polynomials."""
        if len(one) * len(other) > limits.METRIC_TERMS:
            work = len(one) * len(other)
            limits.at_most(work, limits.METRIC_PRODUCT, "the size of one product", _ADVICE)
            _check_size(work, one.degrees(), other.degrees())
        advance(1)
        return self.lowered(one * other)

    def raised(self, polynomial: Any, exponent: int) -> Any:
        """A power of a polynomial."""
        if self._is_marked(polynomial) and exponent > 1:
            return self.times(self.raised(polynomial, exponent - 1), polynomial)
        if len(polynomial) > 1:
            degree = int(polynomial.total_degree()) * exponent
            limits.at_most(degree, limits.METRIC_DEGREE, "the degree of a component")
            by_terms = comb(len(polynomial) + exponent - 1, exponent)
            # The products of so few terms are all different, and none are gathered.
            if len(polynomial) <= 1 + sum(map(bool, polynomial.degrees())):
                by_terms *= _GATHERED
            _check_size(by_terms, [each * exponent for each in polynomial.degrees()])
        return self.lowered(polynomial**exponent)

    def expanded(self, powers: Iterable[tuple[Factor, int]]) -> Any:
        """The product of natural powers."""
        result = self.one.top
        for factor, power in powers:
            if power:
                if power not in factor.powers:
                    factor.powers[power] = self.raised(factor.polynomial, power)
                result = self.times(result, factor.powers[power])
        return result

    def numerator(self, value: Element) -> Any:
        """The polynomial above the stroke."""
        return self.times(value.top, self.expanded(x for x in value.powers.items() if x[1] > 0))

    def in_factors(self, value: Element) -> Element:
        """The same element, with as little as possible left in its numerator."""
        if self._is_marked(value.top):
            return value
        top, found = value.top.factor() if value else (0, ())
        top, powers = self.context.constant(top), {}
        for polynomial, power in found:
            factor = self._factor(polynomial)
            if factor.is_algebraic:
                top *= polynomial**power
            else:
                powers[factor] = int(power)
        return Element(self, top, added(value.powers, powers))

    def inverse(self, value: Element) -> Element:
        """One over an element. A lone algebraic variable is cleared from the denominator."""
        if not value:
            raise LovelockError("division by zero")
        if self._is_marked(value.top):
            return self._geometric_series(value)
        number, found = self._factorization(value.top)
        result = Element(self, self.context.constant(1 / number), {})
        for polynomial, power in found:
            factor = self._factor(polynomial)
            if factor.is_algebraic and len(polynomial) == 1:
                degree, radicand = self.relations[polynomial.degrees().index(1)]
                part = Element(self, polynomial ** (degree - 1), {})
                result *= (part * self.inverse(Element(self, radicand, {}))) ** int(power)
            else:
                result *= Element(self, self.one.top, {factor: -int(power)})
        below = [(factor, -power) for factor, power in value.powers.items()]
        return self.cancelled(result * self._of_powers(below))

    def _factorization(self, polynomial: Any) -> tuple[Any, list[tuple[Any, int]]]:
        """A number and some factors, with the roots and the known factors that a relation hides."""
        number, found = polynomial.factor()
        factors: list[tuple[Any, int]] = []
        for each, power in found:
            divisor, quotient = self._hidden_factor(each)
            if divisor is None:
                factors.append((each, power))
                continue
            more, inner = self._factorization(quotient)
            number *= more**power
            factors += [(divisor, power), *((factor, n * power) for factor, n in inner)]
        return number, factors

    def _hidden_factor(self, polynomial: Any) -> tuple[Any, Any]:
        degrees = polynomial.degrees()
        if any(degrees[place] for place in self.relations):
            roots = [self._factor(self.context.gen(place)) for place in self.relations]
            known = [each for each in self._factors.values() if each.conjugate is not None]
            for factor in (*roots, *known):
                is_shorter = len(factor.polynomial) < len(polynomial)
                quotient = self._divided(polynomial, factor) if is_shorter else None
                if quotient is not None and len(quotient) < len(polynomial):
                    return factor.polynomial, quotient
        return None, None

    def _geometric_series(self, value: Element) -> Element:
        lowest = Element(self, value.top.subs({self.mark: 0}), value.powers)
        if not lowest:
            raise LovelockError("division by a term that vanishes with the small parameters")
        inverse = self.inverse(lowest)
        ratio = (lowest - value) * inverse
        series = self.one
        for _ in range(self._order):
            series = self.one + ratio * series
        return self.cancelled(series * inverse)

    def _of_powers(self, powers: list[tuple[Factor, int]]) -> Element:
        """Algebraic factors stand only below, where a relation cannot change them."""
        above = [pair for pair in powers if pair[0].is_algebraic and pair[1] > 0]
        return Element(self, self.expanded(above), dict(p for p in powers if p not in above))

    def _factor(self, polynomial: Any) -> Factor:
        key = polynomial.str()
        if key not in self._factors:
            degrees = polynomial.degrees()
            factor = Factor(polynomial, any(degrees[place] for place in self.relations))
            if factor.is_algebraic:
                self._conjugate(factor)
            self._factors.setdefault(key, factor)
        return self._factors[key]

    def _conjugate(self, factor: Factor) -> None:
        norm, conjugate = factor.polynomial, self.one.top
        for place, power, _ in self._moduli:
            if norm.degrees()[place] > 0:
                if power > 2 or len(norm) > _LONGEST_NORM:
                    return
                other = 2 * norm.subs({place: 0}) - norm
                norm, conjugate = self.times(norm, other), self.times(conjugate, other)
        # Two roots may differ by a sign that is not known, and then the norm is zero.
        if 0 < len(norm) <= _LONGEST_NORM:
            factor.norm, factor.conjugate = norm, conjugate

    def over_one_denominator(
        self, values: Mapping[Name, Element]
    ) -> tuple[dict[Name, Any], Powers]:
        """Polynomials, and the powers that they all share."""
        factors = {factor: None for value in values.values() for factor in value.powers}
        least = {f: min(value.powers.get(f, 0) for value in values.values()) for f in factors}
        tops = {
            key: self.times(
                value.top, self.expanded((f, value.powers.get(f, 0) - least[f]) for f in factors)
            )
            for key, value in values.items()
        }
        return tops, {factor: power for factor, power in least.items() if power}

    def total(self, values: Iterable[Element]) -> Element:
        """A sum, cancelled."""
        groups: dict[frozenset[tuple[Factor, int]], Element] = {}
        for value in values:
            if value.top:
                other = groups.get(key := frozenset(value.powers.items()))
                groups[key] = Element(self, other.top + value.top, value.powers) if other else value
        left = {key: value for key, value in groups.items() if value}
        if not left:
            return self.zero
        tops, powers = self.over_one_denominator(left)
        return self.cancelled(Element(self, sum(tops.values()), powers))

    def cancelled(self, value: Element) -> Element:
        """The same element, with no factor of the denominator in the numerator."""
        top, powers = value.top, {}
        if not top:
            return self.zero
        for factor, power in value.powers.items():
            while power < 0 and (quotient := self._divided(top, factor)) is not None:
                top, power = quotient, power + 1
            if power:
                powers[factor] = power
        return Element(self, top, powers)

    def _divided(self, top: Any, factor: Factor) -> Any:
        with suppress(DomainError):
            return top / factor.polynomial
        if factor.conjugate is not None:
            with suppress(DomainError):
                return self.times(top, factor.conjugate) / factor.norm
        return None


def _check_size(bound: int, *degrees: Iterable[int]) -> None:
    """Refuse a polynomial that neither its number of products nor its degrees keep small."""
    sizes = [sum(map(int, each)) for each in zip(*degrees, strict=True)]
    box = 1
    for size in sizes:
        box *= size + 1
    # Like terms nearly always gather a product into far fewer than either bound.
    expected = min(bound // _GATHERED, box)
    limits.at_most(expected, limits.METRIC_TERMS, "the expected number of terms", _ADVICE)
