"""Covariant derivatives of products, by Leibniz's rule and the chain rule."""

from collections.abc import Sequence

from lovelock import limits
from lovelock.algebra.composite import Composite
from lovelock.algebra.contraction import rename_dummies_away
from lovelock.algebra.factors import pair_dummies
from lovelock.algebra.heads import HEADS, with_derivatives
from lovelock.algebra.kinds.head import Factors, Terms
from lovelock.algebra.polynomial import sum_of_products
from lovelock.names import name_of


def differentiate(indices: Sequence[str], terms: Terms) -> Terms:
    """Derivatives of a sum, outermost first. An index that is free in it is summed over."""
    for index in reversed(indices):
        # Collecting after each step keeps ∇^k of n factors at its true size, far below n^k.
        given = sum_of_products(terms)._pairs() if len(terms) > 1 else terms
        work = sum(len(factors) for _, factors in given)
        limits.at_most(work, limits.PRODUCT_TERMS, "the size of a derivative")
        terms = [
            (coefficient * scale, pair_dummies(product))
            for coefficient, factors in given
            for scale, product in _of_product(index, rename_dummies_away(factors, {name_of(index)}))
        ]
    return terms


def _of_product(index: str, factors: Factors) -> Terms:
    terms: Terms = []
    for place, factor in enumerate(factors):
        head, before, after = HEADS[factor[0]], factors[:place], factors[place + 1 :]
        if isinstance(head, Composite):
            terms += head.chain_rule(
                before + after, lambda inner: differentiate([index], inner._pairs())
            )
        elif not head.is_constant:
            terms.append((1, (*before, with_derivatives(factor, [index]), *after)))
    return terms
