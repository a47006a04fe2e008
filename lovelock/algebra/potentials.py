"""Closed forms that are tied to their potentials, as F is in F = dA."""

from collections.abc import Iterable

from lovelock.algebra.combination import Combination
from lovelock.algebra.composite import with_arguments
from lovelock.algebra.derivations import in_rule_slots
from lovelock.algebra.heads import HEADS, with_derivatives
from lovelock.algebra.kinds.head import Head
from lovelock.algebra.polynomial import Polynomial
from lovelock.names import standard_indices


def exterior_derivative(potential: str, derivatives: int = 0) -> Combination:
    """Return the rule for a derivative of F = dA, with F_ab... = ∇_a A_b... - ∇_b A_a... + ..."""
    _, slots = in_rule_slots(HEADS[potential].with_derivatives(derivatives + 1))
    outer, own = slots[:derivatives], slots[derivatives:]
    return Combination(
        ((-1) ** n, (with_derivatives((potential, own[:n] + own[n + 1 :]), (*outer, index)),))
        for n, index in enumerate(own)
    )


def by_potentials(polynomial: Polynomial, forms: Iterable[str]) -> Polynomial:
    """Return a polynomial with the forms of some names written by their potentials."""
    names = set(forms)

    def rule_of(head: str) -> Combination | None:
        data = HEADS[head]
        if data.potential is None or data.name not in names:
            return None
        return exterior_derivative(data.potential, data.derivatives)

    if not any(rule_of(head) for head in polynomial._other_heads()):
        return polynomial
    terms = with_arguments(Combination.of(polynomial), lambda each: by_potentials(each, names))
    return terms.replaced(rule_of).polynomial()


def ties_among(heads: Iterable[Head]) -> list[Polynomial]:
    """Return F - dA for each form F that stands among some heads together with its potential."""
    bare = {HEADS[head.with_derivatives(0)] for head in heads if head.is_field}
    ties = []
    for form in sorted(head for head in bare if head.potential in bare):
        alone = Combination([(1, ((form, standard_indices(form.rank)),))]).polynomial()
        ties.append(alone - by_potentials(alone, [form.name]))
    return ties
