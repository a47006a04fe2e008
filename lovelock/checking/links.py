"""One equals sign of a formula: whether it is an identity, and under which conditions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from lovelock.algebra.contents import other_heads, pairs_of
from lovelock.algebra.fields import Field, metric
from lovelock.algebra.heads import HEADS
from lovelock.algebra.polynomial import Polynomial, sum_of_products
from lovelock.calculus.replacement import replace
from lovelock.checking.claims import Claim
from lovelock.checking.context import Context
from lovelock.checking.stated import DIMENSION, DIMENSION_LETTERS, named_dimension
from lovelock.checking.theories import has_curvature
from lovelock.errors import LovelockError, collected_warnings
from lovelock.identities.equations.given import SPACES, Imposed
from lovelock.identities.stages import Options
from lovelock.reading.papers import measures

_SPACES = {"einstein": "on an Einstein space", "ricci-flat": "in vacuum"}
_FLAT_METRIC = Field("eta", 2)
_SIGNS = {measures.OUTSIDE: "{!r}", measures.BULK: "∫ ({!r})", measures.BOUNDARY: "∮ ({!r})"}


class Condition(NamedTuple):
    """When an equation holds. Many a mistyped identity holds under a weak condition."""

    words: str
    is_weak: bool = False


class Link:
    """The equals sign of a claim, which may stand between integrals too."""

    def __init__(self, context: Context, claim: Claim) -> None:
        self._context = context
        self._claim = claim
        readings = claim.sides.readings
        self._sides = [
            [claim.signs.applied(part) for part in measures.by_domain(each.value).values()]
            for each in readings
        ]
        written = claim.sides.difference(0)
        self._parts = {domain: claim.signs.applied(part) for domain, part in written.items()}
        #: Whether the document's own sign of the curvature makes a difference here.
        self.needs_signs = self._parts != written and not self._vanishes(list(written.values()))
        self.is_integral = bool(set(self._parts) - {measures.OUTSIDE})
        self._dim = readings[0].dim or readings[1].dim
        self._left = {
            domain: claim.signs.applied(context.normal(part, Options()))
            for domain, part in self._parts.items()
        }
        #: Left minus right in normal form.
        self.remainder = next((part for part in self._left.values() if part), Polynomial())

    def shown_remainder(self) -> str:
        """Return the remainder with its integral signs."""
        parts = self._left.items()
        return " + ".join(_SIGNS[domain].format(part) for domain, part in parts if part)

    def _vanishes(self, parts: list[Polynomial], options: Options = Options()) -> bool:  # noqa: B008
        """What cannot be decided, or has a pole there, is not said to hold."""
        with suppress(LovelockError), collected_warnings() as doubts:
            if options.dim == 3:
                parts = list(map(_without_weyl, parts))
            return not any(self._context.normal(part, options) for part in parts) and not doubts
        return False

    def _holds(self, parts: list[Polynomial], options: Options) -> bool:
        """It tells nothing about an equation if a condition makes both its sides vanish."""
        if not self._vanishes(parts, options):
            return False
        return any(map(self._vanishes, self._sides)) or not self._vanishes(self._sides[0], options)

    @cached_property
    def condition(self) -> Condition | None:
        """The weakest conditions under which the equation holds, with the fewest at once."""
        parts = list(self._parts.values())
        ways: list[tuple[Options, list[str]]] = [(Options(), [])]
        if list(self._parts) == [measures.BULK]:
            words = "under the integral, by parts" + self._constants()
            ways.append((Options(by_parts=True), [words]))
        for options, front in ways:
            for words, changed in (("", parts), *self._renamed(parts)):
                if (front or words) and self._vanishes(changed, options):
                    return Condition(" and ".join(filter(None, [*front, words])))
        if found := self._by_stated_conditions(parts):
            return found
        for options, front in ways:
            if found := self._special(parts, options):
                return found._replace(words=" and ".join([*front, found.words]))
        return None

    def _constants(self) -> str:
        names = sorted({each.name for each in self.remainder.free_symbols} - {"D"})
        return f", with {', '.join(names)} constant" if names else ""

    def _renamed(self, parts: list[Polynomial]) -> Iterator[tuple[str, list[Polynomial]]]:
        """Yield the equation with a letter taken for the dimension, or with η for the metric."""
        for letter, value in dimension_letters(self._context, self.remainder, self._dim):
            with suppress(LovelockError):
                named = letter + DIMENSION - value
                yield f"if {named} is the dimension", [part.subs(letter, value) for part in parts]
        if _FLAT_METRIC in self.remainder.fields:
            with suppress(LovelockError):
                old, new = _FLAT_METRIC("a", "b"), metric("a", "b")
                yield "if eta is the metric", [replace(part, old, new) for part in parts]

    def _by_stated_conditions(self, parts: list[Polynomial]) -> Condition | None:
        context = self._context
        conditions = [] if self.is_integral else context.stated.conditions(self._claim)
        choices = [[each] for each in conditions] + ([conditions] if conditions[1:] else [])
        for chosen in choices:
            options = Options(on=Imposed(tuple(each.value for each in chosen), is_complete=False))
            words = "given " + " and ".join(context.paper.where(each.number) for each in chosen)
            if self._holds(parts, options):
                return Condition(words)
            for dim in context.stated.whole_dimensions:
                with suppress(LovelockError):
                    if self._holds([part.subs("D", dim) for part in parts], options):
                        return Condition(f"{words}, in D = {dim}")
        return None

    def _special(self, parts: list[Polynomial], options: Options) -> Condition | None:
        """Some dimensions, or a kind of space, or both. A measure fixes the dimension."""
        if not _may_vanish(self.remainder) and not options.by_parts:
            return None
        highest = min(max(6, 2 * max(part.degree for part in parts)), 10)
        # The budget may not last for all, so the likeliest come first.
        tried = [*self._context.stated.whole_dimensions, 4, *range(2, highest + 1)]
        if self._dim is not None and self._dim.isdecimal() and int(self._dim) > 1:
            tried = [int(self._dim)]
        tried = list(dict.fromkeys(tried))
        dims = [dim for dim in tried if self._holds(parts, options._replace(dim=dim))]
        found = [_in_dimensions(dims)] if dims else []
        spaces = {
            words: options._replace(on=Imposed((SPACES[name](),)))
            for name, words in _SPACES.items()
            if has_curvature(self.remainder)
        }
        found += [words for words, on in spaces.items() if self._holds(parts, on)][:1]
        is_weak = max(dims, default=0) < 3
        # Below four dimensions, such a space has no freedom left.
        for words, on in spaces.items() if max(dims, default=0) < 4 else ():
            if set(found) & spaces.keys():
                break
            special = [dim for dim in tried if dim > 3 and self._holds(parts, on._replace(dim=dim))]
            if special:
                return Condition(
                    " or ".join([f"{words} {_in_dimensions(special)}", *found]), is_weak
                )
        return Condition(" or ".join(found), is_weak) if found else None


def dimension_letters(
    context: Context, value: Polynomial, measure: str | None = None
) -> Iterator[tuple[object, object]]:
    """Yield each letter of a formula that may name the dimension, with its value in terms of D."""
    if context.paper.document.settings.dim_name is not None:
        return
    stated = [named_dimension(each) for each in [measure, *context.stated.dimensions]]
    for letter in sorted(value.free_symbols, key=str):
        if letter.name in DIMENSION_LETTERS:
            values = [each[letter] for each in stated if letter in each]
            usual = [DIMENSION - shift for shift in range(3)]
            yield from ((letter, each) for each in dict.fromkeys([*values, *usual]))


def _may_vanish(remainder: Polynomial) -> bool:
    """Whether some dimension or kind of space could remove all terms.

    Without curvature, an identity of one dimension relates three products of the same fields at
    least, or else holds a form.
    """
    terms = [Polynomial([term]) for term in remainder]
    sizes = Counter(term.fields for term in terms)
    return all(
        has_curvature(term)
        or DIMENSION in term.free_symbols
        or sizes[term.fields] > 2
        or any(
            head.signature or head.symmetry in ("antisymmetric", "closed")
            for head in other_heads(term)
        )
        for term in terms
    )


def _without_weyl(polynomial: Polynomial) -> Polynomial:
    """Weyl's tensor vanishes in three dimensions."""
    terms = pairs_of(polynomial)
    return sum_of_products(
        term for term in terms if all(HEADS[head].name != "Weyl" for head, _ in term[1])
    )


def _in_dimensions(dims: list[int]) -> str:
    return f"in D = {', '.join(map(str, sorted(dims)))}"
