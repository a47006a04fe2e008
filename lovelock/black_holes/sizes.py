"""The limits on the action of a black hole, which are checked before any work on the metric."""

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.polynomial import Polynomial
from lovelock.identities.differential.reduction import (
    one_of_each_content,
    weight_of,
    weight_of_heaviest_two,
)


def check_size(action: Polynomial) -> None:
    """Refuse an action with too many terms, or with a term of too many derivatives."""
    advice = "Theory has closed forms for Lovelock's own black holes"
    limits.at_most(len(action), limits.BLACK_HOLE_TERMS, "the number of terms", advice)
    for key in one_of_each_content(Combination.of(action)):
        limits.at_most(weight_of(key), limits.BLACK_HOLE_WEIGHT, "the weight of a term")
        what = "the weight of the two heaviest factors of a term"
        limits.at_most(weight_of_heaviest_two(key), limits.BLACK_HOLE_FACTOR_WEIGHT, what)
