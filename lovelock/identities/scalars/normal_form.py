"""The order in which the identities among functions are applied."""

from lovelock.algebra.canonical import canonical
from lovelock.algebra.combination import Combination
from lovelock.algebra.contents import other_heads
from lovelock.algebra.functions import Exponential, Power, Unknown
from lovelock.algebra.heads import HEADS, tensor_head


def _may_be_related(head: str) -> bool:
    if isinstance(head, Power):
        return not head.has_plain_base or any(map(_may_be_related, other_heads(head.arguments[0])))
    return bool(HEADS[head].arguments) and not isinstance(head, Unknown | Exponential)


def with_normal_functions(sums: list[Combination]) -> list[Combination]:
    """Return some sums reduced by the identities among their functions, all in one basis.

    The arguments of the functions must be in normal form already.
    """
    if not any(_may_be_related(head) for terms in sums for head in terms.heads()):
        return sums
    # These modules load SymPy.
    from lovelock.identities.scalars.angles import with_single_angles
    from lovelock.identities.scalars.logarithms import with_independent_logarithms
    from lovelock.identities.scalars.quotients import in_partial_fractions

    # The sums go through as one, each beside a scalar field that no user's can be called like.
    labels = [canonical([(tensor_head(f"sum {n}", 0, "none"), ())])[1] for n in range(len(sums))]
    whole = Combination()
    for terms, label in zip(sums, labels, strict=True):
        whole.add_product(terms.added_up(), Combination.of_key(label))
    whole = in_partial_fractions(with_independent_logarithms(with_single_angles(whole)))
    results = {label: Combination() for (label,) in labels}
    for key, weights in whole.terms.items():
        mine = next(part for part in key if part in results)
        results[mine].add(tuple(part for part in key if part != mine), weights)
    return list(results.values())
