"""What the rest of the package may ask of polynomials and terms.

These are functions, since every member of the two classes without an underscore is a promise to
users.
"""

from collections.abc import Iterator, Sequence

from lovelock.algebra.kinds.head import Factors, Head, Terms
from lovelock.algebra.operand import Operand
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.term import Term
from lovelock.scalars.coefficients import Coefficient


def written_factors(term: Term) -> Factors:
    """The factors of a term, with the names that it prints."""
    return term._written()


def pair_of(term: Operand) -> tuple[Coefficient, Factors]:
    """The coefficient and the factors of a term."""
    return term._term()


def pairs_of(polynomial: Polynomial) -> Terms:
    """The coefficient and the factors of each term."""
    return polynomial._pairs()


def digraph_behind(term: Term) -> tuple[Sequence[int], int] | None:
    """For a term that was made from a digraph: the heads of the sorted arcs, and |A|."""
    return term._heads()


def other_heads(polynomial: Polynomial) -> tuple[Head, ...]:
    """All heads but those of undifferentiated curvature and the metric, also inside functions."""
    return polynomial._other_heads()


def all_terms(polynomial: Polynomial) -> Iterator[Term]:
    """The terms, and those of the arguments of functions."""
    return polynomial._all_terms()


def all_coefficients(polynomial: Polynomial) -> list[Coefficient]:
    """The coefficients of :func:`all_terms`, and the exponents."""
    return polynomial._all_coefficients()


def constant_of(polynomial: Polynomial, role: str) -> Coefficient:
    """The coefficient that a polynomial is. If it holds a tensor, the error names its ``role``."""
    return polynomial._constant(role)
