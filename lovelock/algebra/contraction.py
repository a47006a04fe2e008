"""Contract metrics and traces, and keep the dummies of two products apart."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from lovelock import limits
from lovelock.algebra.factors import free_indices, index_names, pair_dummies, renamed, with_indices
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor, Factors, Terms
from lovelock.names import fresh_names, name_of


def contract_traces(factors: Sequence[Factor]) -> tuple[int, int, Factors]:
    """Write a product as sign * D^power * factors, with no trace and only free metrics.

    The sign is 0 if a trace vanishes.
    """
    power, sign, result = 0, 1, []
    if "Metric" in [head for head, _ in factors]:
        factors = _without_metrics(factors)
    for head, indices in factors:
        if len({index[1:] if index[0] == "-" else index for index in indices}) < len(indices):
            more, head, indices = _traced(head, indices)
            if not more:
                return 0, 0, ()
            sign *= more
        if head == "Dimension":
            power += 1
        else:
            result.append((head, indices))
    return sign, power, tuple(result)


def _traced(head: str, indices: tuple[str, ...]) -> tuple[int, str, tuple[str, ...]]:
    """A sign and a factor for one whose indices repeat. A field keeps its traces."""
    data, names = HEADS[head], [name_of(index) for index in indices]
    start, width = data.derivatives, data.width
    runs = [names[a:b] for a, b, is_symmetric in data.blocks if not is_symmetric]
    runs += [names[start : start + width], names[start + width : start + 2 * width]]
    if any(len(set(run)) < len(run) for run in runs):
        return 0, head, indices
    repeated = [slot for slot in range(start, len(names)) if names[start:].count(names[slot]) > 1]
    if repeated and data.is_traceless:
        return 0, head, indices
    if not repeated or data.trace is None:
        return 1, head, indices
    first, second = repeated[0], names.index(names[repeated[0]], repeated[0] + 1)
    left = tuple(index for slot, index in enumerate(indices) if slot not in (first, second))
    if data.trace == "Dimension":
        return 1, data.trace, left
    # Moving both slots to the ends of their halves costs one sign for each step.
    sign, head, left = _traced(HEADS[data.trace].with_derivatives(start), left)
    return sign * (-1) ** (3 * width + first + second), head, left


def _without_metrics(factors: Sequence[Factor]) -> list[Factor]:
    slots = {place: list(indices) for place, (_, indices) in enumerate(factors)}
    holders: dict[str, list[int]] = {}
    for place, indices in slots.items():
        for index in indices:
            holders.setdefault(name_of(index), []).append(place)
    for place, (head, _) in enumerate(factors):
        if head != "Metric":
            continue
        for dummy, other in (slots[place], slots[place][::-1]):
            name = name_of(dummy)
            if target := [holder for holder in holders[name] if holder != place]:
                slots[target[0]] = [other if name_of(i) == name else i for i in slots[target[0]]]
                holders[name_of(other)].remove(place)
                holders[name_of(other)] += target
                del slots[place]
                break
    return [(factors[place][0], tuple(indices)) for place, indices in slots.items()]


def as_riemann_traces(factors: Sequence[Factor]) -> list[Factor]:
    """Write Ricci tensors and scalars, also under derivatives, as traces of Riemann's tensor."""
    fresh = fresh_names(index_names(factors))
    result = []
    for head, indices in factors:
        data = HEADS[head]
        if data.riemann_traces:
            middle = data.derivatives + data.width
            upper = [next(fresh) for _ in range(data.riemann_traces)]
            lower = ["-" + name for name in upper]
            head = HEADS["Riemann"].with_derivatives(data.derivatives)
            indices = (*indices[:middle], *upper, *indices[middle:], *lower)
        result.append((head, indices))
    return result


def rename_dummies_away(
    factors: Factors, taken: Collection[str], also: Iterable[str] = ()
) -> Factors:
    """Rename the dummies whose names are taken, to names not in ``taken`` or ``also``."""
    names = index_names(factors)
    free = set(map(name_of, free_indices(factors)))
    clashes = [name for name in names if name in taken and name not in free]
    if not clashes:
        return factors
    fresh = fresh_names({*taken, *names, *also})
    return renamed(factors, dict(zip(clashes, fresh, strict=False)))


def juxtapose(left: Factors, right: Factors) -> Factors:
    """Two products side by side, sharing only the names of free indices."""
    if not any(indices for _, indices in right) or not any(indices for _, indices in left):
        return left + right
    left = rename_dummies_away(left, set(map(name_of, free_indices(right))), index_names(right))
    return left + rename_dummies_away(right, set(index_names(left)))


def in_slots(terms: Terms, new: Mapping[str, str]) -> Terms:
    """A sum with other indices in the place of its free ones. Two of one name are summed over."""
    taken = set(map(name_of, new.values()))
    return [
        (value, pair_dummies(with_indices(rename_dummies_away(factors, taken), new)))
        for value, factors in terms
    ]


def multiply(left: Terms, right: Terms) -> Terms:
    """The product of two sums, over the free indices that they share."""
    limits.at_most(len(left) * len(right), limits.PRODUCT_TERMS, "the size of a product")
    return [(a * b, pair_dummies(juxtapose(one, other))) for a, one in left for b, other in right]
