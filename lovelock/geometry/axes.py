"""Say so where the axes of a result are not what its indices suggest."""

from collections.abc import Collection, Sequence

from lovelock.algebra.contents import written_factors
from lovelock.algebra.polynomial import Polynomial, sum_of_products
from lovelock.errors import warn
from lovelock.names import LATIN, name_of


def lone_tensor(polynomial: Polynomial) -> tuple[str, tuple[str, ...]] | None:
    """The head and indices of a polynomial that is one tensor and nothing else."""
    if len(polynomial) == 1 and polynomial[0].coefficient == 1:
        factors = written_factors(polynomial[0])
        if len(factors) == 1 and len(factors[0][1]) == len(polynomial.free_indices):
            return factors[0][0], factors[0][1]
    return None


def warn_of_coordinates(free: Sequence[str], coordinates: Collection[str]) -> None:
    """Warn if every free index has the name of a coordinate."""
    names = [name_of(index) for index in free]
    if names and set(names) <= set(coordinates) and not _are_standard(names):
        warn(
            f"{', '.join(names)} are taken for abstract indices, not for the coordinates of these "
            "names, so the result holds every component; pick yours from it"
        )


def warn_of_axes(polynomial: Polynomial) -> None:
    """Warn if the array of one tensor will not have its axes in the order of the slots."""
    lone, free = lone_tensor(polynomial), polynomial.free_indices
    if lone is None or _are_standard([name_of(index) for index in free]):
        return
    head, slots = lone
    is_same = [index[0] == "-" for index in slots] == [index[0] == "-" for index in free]
    if not is_same or sum_of_products([(1, ((head, free),))]) != polynomial:
        warn(
            f"the axes of the result are {', '.join(map(name_of, free))}, in alphabetical order, "
            f"and not the slots of {polynomial}; name the indices in their order to get those"
        )


def _are_standard(names: Sequence[str]) -> bool:
    """Whoever writes a, b, c, d in another order means it."""
    return list(names) == list(LATIN[: len(names)])
