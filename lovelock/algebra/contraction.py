"""Contract metrics and traces, and keep the dummies of two products apart."""

from collections.abc import Collection, Iterable, Sequence

from lovelock.algebra.heads import HEADS, Factor
from lovelock.algebra.monomial import Factors, free_indices, index_names, renamed
from lovelock.names import fresh_names, name_of


def contract_traces(factors: Sequence[Factor]) -> tuple[int, int, Factors]:
    """Write a product as sign * D^power * factors, with no trace and only free metrics.

    The sign is 0 if a trace vanishes.
    """
    power, sign, result = 0, 1, []
    if any(head == "Metric" for head, _ in factors):
        factors = _without_metrics(factors)
    for head, indices in factors:
        while len(set(names := [name_of(index) for index in indices])) < len(names):
            width, trace = HEADS[head].width, HEADS[head].trace
            first = next(slot for slot, name in enumerate(names) if names.count(name) > 1)
            second = names.index(names[first], first + 1)
            if trace is None or (first < width) == (second < width):
                return 0, 0, ()
            # Moving both slots to the ends of their blocks costs one sign for each step.
            sign *= (-1) ** (width - 1 - first + 2 * width - 1 - second)
            head = trace
            indices = tuple(i for slot, i in enumerate(indices) if slot not in (first, second))
        if head == "Dimension":
            power += 1
        else:
            result.append((head, indices))
    return sign, power, tuple(result)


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
    """Write Ricci tensors and scalars as traces of the Riemann tensor."""
    fresh = fresh_names(index_names(factors))
    result = []
    for head, indices in factors:
        if head in ("Scalar", "Ricci"):
            width = HEADS[head].width
            upper = [next(fresh) for _ in range(2 - width)]
            lower = ["-" + name for name in upper]
            head, indices = "Riemann", (*indices[:width], *upper, *indices[width:], *lower)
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
    left = rename_dummies_away(left, set(map(name_of, free_indices(right))), index_names(right))
    return left + rename_dummies_away(right, set(index_names(left)))
