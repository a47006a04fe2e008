"""Replace one curvature tensor by others, above all Weyl's by Riemann's and the reverse."""

from collections.abc import Callable
from functools import cache

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.heads import HEADS, with_derivatives
from lovelock.algebra.kinds.head import Factors
from lovelock.kernel.codes import SLOTS
from lovelock.kernel.products import heads_of
from lovelock.scalars.coefficients import Coefficient, symbol

Rule = Callable[[tuple[str, ...]], list[tuple[Coefficient, Factors]]]


def replace_head(combination: Combination, name: str, rule: Rule) -> Combination:
    """Replace every factor of one tensor, also under derivatives.

    A rule for a tensor that is differentiated gives metrics, and then one other tensor.
    """

    @cache
    def rule_of(head: str) -> Combination | None:
        data = HEADS[head]
        if data.name != name:
            return None
        outer = SLOTS[: data.derivatives]
        terms = rule(SLOTS[data.derivatives : data.derivatives + data.rank])
        if outer:
            terms = [(scale, (*new[:-1], with_derivatives(new[-1], outer))) for scale, new in terms]
        return Combination(terms)

    return combination.replaced(rule_of)


def count_connected(combination: Combination, name: str) -> int:
    """The most factors of this tensor in one term, less one for each further part that has any."""
    if not any(HEADS[head].name == name for head in combination.heads()):
        return 0
    counts = (
        [sum(HEADS[head].name == name for head in heads_of((part,))) for part in key]
        for key in combination.terms
    )
    return max(sum(each) - sum(map(bool, each)) + any(each) for each in counts)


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
