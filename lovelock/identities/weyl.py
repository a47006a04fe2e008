"""Replace one curvature tensor by others, above all Weyl's by Riemann's and the reverse."""

from collections.abc import Callable

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.heads import HEADS, Factors, with_derivatives
from lovelock.algebra.presentation import factors_of
from lovelock.scalars.coefficients import Coefficient, symbol

Rule = Callable[[tuple[str, ...]], list[tuple[Coefficient, Factors]]]


def replace_head(combination: Combination, name: str, rule: Rule) -> Combination:
    """Replace one factor at a time and collect, until none is left."""
    result = Combination()
    while terms := list(combination.items()):
        combination = Combination()
        for key, weights in terms:
            if not any(HEADS[head].name == name for component in key for head in component.heads):
                result.add(key, weights)
                continue
            factors = factors_of(key)
            place = [HEADS[head].name for head, _ in factors].index(name)
            outer, indices = HEADS[factors[place][0]].derivatives, factors[place][1]
            for scale, new in rule(indices[outer:]):
                # Each rule gives one curvature tensor, and metrics, which are constant.
                if outer:
                    new = (*new[:-1], with_derivatives(new[-1], indices[:outer]))
                combination.add_product(
                    factors[:place] + new + factors[place + 1 :], weights, scale
                )
    return result


def count_connected(combination: Combination, name: str) -> int:
    """The most factors of this tensor in one term, less one for each further part that has any."""
    counts = (
        [sum(HEADS[head].name == name for head in part.heads) for part in key]
        for key, _ in combination.items()
    )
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
