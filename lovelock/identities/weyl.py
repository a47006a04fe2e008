"""Replace every factor of one head by a sum."""

from collections.abc import Callable

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.monomial import Factors
from lovelock.algebra.presentation import factors_of
from lovelock.scalars.coefficients import Coefficient, symbol

Rule = Callable[[tuple[str, ...]], list[tuple[Coefficient, Factors]]]


def replace_head(combination: Combination, head: str, rule: Rule) -> Combination:
    """Replace one factor at a time and collect, until none is left."""
    result = Combination()
    while terms := list(combination.items()):
        combination = Combination()
        for key, weights in terms:
            if not any(head in component.heads for component in key):
                result.add(key, weights)
                continue
            factors = factors_of(key)
            place = [each for each, _ in factors].index(head)
            for scale, new in rule(factors[place][1]):
                combination.add_product(
                    factors[:place] + new + factors[place + 1 :], weights, scale
                )
    return result


def count_connected(combination: Combination, head: str) -> int:
    """The most factors of this head in one term, less one for each further part that has any."""
    counts = ([part.heads.count(head) for part in key] for key, _ in combination.items())
    return max((sum(each) - sum(map(bool, each)) + any(each) for each in counts), default=0)


def exchange_curvature(combination: Combination, old: str, new: str) -> Combination:
    """Write the Weyl tensor by the Riemann tensor, or the reverse; they differ by traces."""
    what = f"the number of connected {old} tensors to rewrite"
    if not limits.at_most(count_connected(combination, old), limits.WEYL_FACTORS, what):
        return combination
    dimension = symbol("D")
    ricci = (1 if old == "Riemann" else -1) * (dimension - 2) ** -1
    scalar = -ricci * (dimension - 1) ** -1

    def rule(indices: tuple[str, ...]) -> list[tuple[Coefficient, Factors]]:
        a, b, c, d = indices
        terms: list[tuple[Coefficient, Factors]] = [(1, ((new, indices),))]
        for sign, one, other in ((1, (a, c), (b, d)), (-1, (a, d), (b, c))):
            terms += [
                (sign * ricci, (("Metric", one), ("Ricci", other))),
                (sign * ricci, (("Metric", other), ("Ricci", one))),
                (sign * scalar, (("Metric", one), ("Metric", other), ("Scalar", ()))),
            ]
        return terms

    return replace_head(combination, old, rule)
