"""Collect equal terms."""

from collections.abc import Iterable, Iterator

from lovelock import limits
from lovelock.algebra.contraction import contract_traces
from lovelock.algebra.factors import degree, free_indices
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factors, Terms
from lovelock.algebra.term import Term
from lovelock.errors import UnpairedIndices
from lovelock.garbage import uncollected
from lovelock.kernel.codes import Key
from lovelock.kernel.draft import Draft
from lovelock.kernel.products import free_indices_of
from lovelock.names import name_of
from lovelock.scalars import coefficients
from lovelock.scalars.coefficients import Coefficient, normal
from lovelock.scalars.symbols import namesakes

#: Each term under its canonical form, with the sign between that form and the written one.
Entries = dict[Key, tuple[int, Term]]

LAZY_ADVICE = "work through the terms one by one instead"


def check_same_indices(first: tuple[str, ...], second: tuple[str, ...], operand: str = "") -> None:
    """Refuse to add tensors of different kinds. The advice calls the second one ``operand``."""
    if first != second:
        one, other = (", ".join(indices) or "none" for indices in (first, second))
        cause = f"the terms have different free indices: {one} against {other}"
        if operand and len(first) == len(second):
            # An index keeps its name where both have it, so that only its position changes.
            new = {
                old: index for old in second for index in first if name_of(index) == name_of(old)
            }
            left = (index for index in first if index not in new.values())
            new |= dict(zip([old for old in second if old not in new], list(left), strict=True))
            changes = {old: new[old] for old in second if new[old] != old}
            cause += f"; to match them, call .reindex({changes}) on {operand}"
        raise UnpairedIndices(cause)


def with_one_symbol_a_name(entries: Entries) -> Entries:
    """The entries, after symbols that share a name have become one."""
    new = namesakes({term.coefficient for _, term in entries.values()})
    if not new:
        return entries
    return {
        key: (sign, term._with(coefficients.normal(term.coefficient.xreplace(new))))
        if not coefficients.is_rational(term.coefficient)
        else (sign, term)
        for key, (sign, term) in entries.items()
    }


def reduced_products(coefficient: Coefficient, factors: Factors) -> Terms:
    """A product with its traces taken, and its exponentials and powers merged."""
    sign, power, factors = contract_traces(factors)
    if not sign:
        return []
    if sign < 0:
        coefficient = -coefficient
    if power:
        coefficient = coefficient * coefficients.symbol("D") ** power
    for head, _ in factors:
        if (
            type(head) is not str
            and (terms := HEADS[head].merged(coefficient, factors)) is not None
        ):
            return terms
    return [(coefficient, factors)]


def _keyed(terms: Iterable[Term]) -> Iterator[tuple[Key, int, Term]]:
    """Each term that does not vanish, once reduced, after its canonical form and their sign."""
    draft = Draft()
    first: tuple[str, ...] = ()
    free = None
    for term in terms:
        written = term._written()
        if free is None:
            first = free_indices(written)
            limits.at_most(len(first), limits.FREE_INDICES, "the number of free indices")
            free = frozenset(first)
        key = draft.key_of(written, True)
        if key is None or free_indices_of(key) != free:
            check_same_indices(first, free_indices(written))
        if key is not None and not draft.is_contracted and not draft.has_merging:
            yield key, draft.sign, term
        elif key is not None:
            for value, factors in reduced_products(term.coefficient, written):
                if (key := draft.key_of(factors, True)) is not None:
                    yield key, draft.sign, term if factors == written else Term(value, factors)


@uncollected()
def collect(terms: Iterable[Term]) -> Entries:
    """Add up the terms whose products are equal. The first of each keeps its written form."""
    firsts: Entries = {}
    others: dict[Key, list[Coefficient]] = {}
    for key, sign, term in _keyed(terms):
        if key in firsts:
            value = term.coefficient
            others.setdefault(key, []).append(value if sign == firsts[key][0] else -value)
        else:
            firsts[key] = sign, term
            if len(firsts) > limits.TERMS:
                limits.at_most(len(firsts), limits.TERMS, "the number of terms", LAZY_ADVICE)
    entries: Entries = {}
    for key, (sign, term) in firsts.items():
        given = term.coefficient
        value = coefficients.total([given, *others[key]]) if key in others else normal(given)
        if value != 0:
            entries[key] = sign, term if value is given else term._with(value)
    return with_one_symbol_a_name(entries)


def added(first: Entries, second: Entries) -> Entries:
    """The sum. A term of both keeps the written form that it has in the first."""
    entries = dict(first)
    for key, (sign, term) in second.items():
        if key not in entries:
            entries[key] = sign, term
            continue
        known_sign, known = entries[key]
        value = coefficients.total([known.coefficient, known_sign * sign * term.coefficient])
        if value == 0:
            del entries[key]
        else:
            entries[key] = known_sign, known._with(value)
    limits.at_most(len(entries), limits.TERMS, "the number of terms", LAZY_ADVICE)
    return with_one_symbol_a_name(entries)


def side_by_side(
    first: tuple[Term, ...] | None, second: tuple[Term, ...] | None
) -> tuple[Term, ...] | None:
    """The sum of two lists in order of degree, if all degrees of one lie below those of the other.

    Such sums, as of Lovelock's densities, have no terms to collect.
    """
    if not first or not second:
        return None
    lower, higher = sorted([first, second], key=lambda terms: degree(terms[0]._written()))
    if degree(lower[-1]._written()) >= degree(higher[0]._written()):
        return None
    terms = lower + higher
    limits.at_most(len(terms), limits.TERMS, "the number of terms", LAZY_ADVICE)
    return None if namesakes({term.coefficient for term in terms}) else terms
