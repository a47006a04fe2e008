"""The covariant derivative."""

from __future__ import annotations

from lovelock.algebra.contents import other_heads, pairs_of, written_factors
from lovelock.algebra.leibniz import differentiate
from lovelock.algebra.polynomial import Polynomial, checked_polynomial, sum_of_products
from lovelock.errors import warn
from lovelock.hints import Formula
from lovelock.names import checked_index


def nabla(index: str, polynomial: Formula) -> Polynomial:
    """Return the covariant derivative of a polynomial, by Leibniz's rule and the chain rule.

    Parameters
    ----------
    index : str
        The index of the derivative. If the polynomial has a free index of that name, the two are
        summed over.
    polynomial : Polynomial, Field or str
        The tensor to differentiate. Its couplings are constant.

    Returns
    -------
    Polynomial
        The derivative. No identity is applied to it.

    Examples
    --------
    >>> from lovelock import Field, Ricci, indices, nabla
    >>> a, b = indices("a b")
    >>> phi = Field("phi")
    >>> nabla(-a, phi * Ricci(a, b))
    phi ∇_{a}R^{ab} + ∇_{a}phi R^{ab}
    >>> nabla(a, nabla(-a, phi))
    □phi
    """
    index, given = checked_index(index), checked_polynomial(polynomial)
    for head in other_heads(given):
        if (
            head.arguments
            and not any(written_factors(term) for each in head.arguments for term in each)
            and not (head.spellings and not head.arguments[0].free_symbols)
        ):
            names = ", ".join(map(str, head.arguments))
            warn(f"{head.name}({names}) is taken for a constant; declare its field if it has one")
    return sum_of_products(differentiate([index], pairs_of(given)))
