"""What evaluating term by term needs, whatever the components are made of."""

from functools import cache

from lovelock.algebra.kinds.head import Factor
from lovelock.algebra.monomial import Monomial
from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.calculus.rewriting import to_riemann
from lovelock.einsum_paths import Labels
from lovelock.errors import LovelockError
from lovelock.identities.misnamed_dimension import warn_of_misnamed_dimension
from lovelock.names import is_lower, name_of, standard_indices

Positions = tuple[bool, ...]  # whether each index is lower


def in_dimension(polynomial: Polynomial | str, dim: int) -> tuple[Polynomial, Labels]:
    """The polynomial with a value for D, and the names of its free indices."""
    polynomial = checked_polynomial(polynomial)
    result = polynomial.subs({"D": dim})
    warn_of_misnamed_dimension(polynomial, result, dim)
    return result, tuple(map(name_of, polynomial.free_indices))


def slots(factor: Factor) -> tuple[str, Positions, Labels]:
    """The head of a factor, the positions of its indices, and their names."""
    return factor[0], tuple(map(is_lower, factor[1])), tuple(map(name_of, factor[1]))


def moves(positions: Positions) -> list[tuple[int, bool]]:
    """The slots to move, and where, from the form with half the indices up and half down."""
    return [(s, lower) for s, lower in enumerate(positions) if lower != (2 * s >= len(positions))]


@cache
def weyl_tensor(dim: int) -> Polynomial:
    """C^{ab}_{cd} by the Riemann tensor and its traces."""
    if dim < 3:
        raise LovelockError(f"the Weyl tensor is not defined in {dim} dimensions")
    return to_riemann(Polynomial([(1, Monomial([("Weyl", standard_indices(4))]))]))
