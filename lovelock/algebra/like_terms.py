# cython: annotation_typing=False, infer_types=False
"""Collect equal terms."""

from collections.abc import Iterable

from lovelock import limits
from lovelock.algebra.canonical import Key, canonical
from lovelock.algebra.contraction import contract_traces
from lovelock.algebra.heads import HEADS, Factors, Terms
from lovelock.algebra.monomial import free_indices
from lovelock.algebra.term import Term
from lovelock.errors import LovelockError
from lovelock.names import name_of
from lovelock.scalars import coefficients
from lovelock.scalars.coefficients import Coefficient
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
        raise LovelockError(cause)


def with_one_symbol_a_name(entries: Entries) -> Entries:
    """The entries, after symbols that share a name have become one."""
    values = (term.coefficient for _, term in entries.values())
    new = namesakes(value for value in values if not coefficients.is_rational(value))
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


def collect(terms: Iterable[Term], have_same_indices: bool = False) -> Entries:
    """Add up the terms whose products are equal. The first of each keeps its written form.

    Their free indices are compared, unless the caller has done that already.
    """
    groups: dict[Key, tuple[int, Term, list[Coefficient]]] = {}
    free = None
    for given in terms:
        written = given._written()
        if free is None:
            free = free_indices(written)
            limits.at_most(len(free), limits.FREE_INDICES, "the number of free indices")
        if not have_same_indices:
            check_same_indices(free, free_indices(written))
        for value, factors in reduced_products(given.coefficient, written):
            term = given if factors == written else Term(value, factors)
            sign, key = canonical(factors, keep_direction=True)
            if sign:
                first_sign, _, values = groups.setdefault(key, (sign, term, []))
                values.append(value if sign == first_sign else -value)
                limits.at_most(len(groups), limits.TERMS, "the number of terms", LAZY_ADVICE)
    sums = ((key, s, term, coefficients.total(values)) for key, (s, term, values) in groups.items())
    return with_one_symbol_a_name(
        {key: (sign, term._with(value)) for key, sign, term, value in sums if value != 0}
    )
