# cython: annotation_typing=False
"""Write a canonical form out as factors, the way the literature would."""

from lovelock.algebra.canonical import Component, Key, other_blocks
from lovelock.algebra.heads import HEADS, Factor, Factors, Head
from lovelock.algebra.monomial import renamed
from lovelock.graphs.permutations import sorting_sign
from lovelock.graphs.symmetry import depth_first
from lovelock.names import alphabetical, fresh_names, is_lower, name_of


def factors_of(key: Key) -> Factors:
    """Factors whose product is exactly the canonical form. The dummies are numbers."""
    return tuple(
        factor for number, component in enumerate(key) for factor in _factors(component, number)
    )


def _factors(component: Component, number: int) -> list[Factor]:
    heads, partners, free, oriented = component
    blocks = []
    for block, mine in enumerate(partners):
        indices = []
        for slot, other in enumerate(mine):
            if other < 0:
                indices.append(free[other])
                continue
            twin = slot - mine.index(other)
            lower = block & 1 if oriented else block < other
            if other == block:
                twin, lower = divmod(twin, 2)
            name = f"{number}.{min(block, other)}.{max(block, other)}.{twin}"
            indices.append("-" + name if lower else name)
        blocks.append(tuple(indices))
    factors = [(head, blocks[2 * f] + blocks[2 * f + 1]) for f, head in enumerate(heads)]
    if len(blocks) == 2 * len(heads):
        return factors
    return [
        (head, (*(index for block in others for index in blocks[block]), *halves))
        for (head, halves), others in zip(factors, other_blocks(heads), strict=True)
    ]


def simplicity_key(key: Key) -> tuple[object, ...]:
    """A sort key: low degree, few indices and many scalars first; digraphs before the rest."""
    heads = [head for component in key for head in component.heads]
    return (
        sum(HEADS[head].degree for head in heads),
        sum(HEADS[head].rank + HEADS[head].derivatives for head in heads),
        -heads.count("Scalar"),
        sum(not component.oriented for component in key),
        -len(key),
        key,
    )


def readable_factors(key: Key) -> tuple[int, Factors]:
    """Readable factors for a canonical form, and the sign between the two."""
    factors: list[Factor] = []
    dummies: list[str] = []
    order = alphabetical(index for component in key for index in component.free)
    for number, component in enumerate(sorted(key, key=lambda each: _place(each, order))):
        raw = _factors(component, number)
        mine = [raw[factor] for factor in _reading_order(component)]
        if not component.oriented:
            mine = _lower_first(mine)
        # Digraphs name their upper indices in order, as the densities do; others the lower.
        for _, indices in mine:
            leading = [i for i in indices if is_lower(i) != component.oriented]
            dummies += [name_of(index) for index in leading if index not in component.free]
        factors += mine
    free = {name_of(index) for component in key for index in component.free}
    sign, result = 1, []
    for head, indices in renamed(factors, dict(zip(dummies, fresh_names(free), strict=False))):
        more, indices = sorted_blocks(HEADS[head], indices)
        sign *= more
        result.append((head, indices))
    return sign, tuple(result)


def sorted_blocks(head: Head, indices: tuple[str, ...]) -> tuple[int, tuple[str, ...]]:
    """Put each block in alphabetical order, but keep the two indices of a □ together."""
    if head.width == 2 and not head.derivatives:
        a, b, c, d = names = list(map(name_of, indices))
        if len("".join(names)) == 4:
            left, right = indices[:2], indices[2:]
            rising = (left[::-1] if a > b else left) + (right[::-1] if c > d else right)
            return 1 if (a > b) == (c > d) else -1, rising
    start, sign, slots = head.derivatives, 1, list(indices)
    halves = [(start, start + 2, False), (start + 2, start + 4, False)] if head.width == 2 else []
    for first, stop, is_symmetric in (*head.blocks, *halves):
        ordered = list(alphabetical(slots[first:stop]))
        if not is_symmetric:
            sign *= sorting_sign([ordered.index(index) for index in slots[first:stop]])
        elif first and name_of(ordered[-1]) == name_of(slots[first - 1]) and stop == start:
            ordered.reverse()
        slots[first:stop] = ordered
    return sign, tuple(slots)


def _place(component: Component, order: tuple[str, ...]) -> tuple[object, ...]:
    """Metrics, then scalars from small to large, then the parts with free indices."""
    kind = 0 if component.heads == ("Metric",) else 2 if component.free else 1
    first = [order.index(index) for index in component.free[:1]]
    return kind, first, len(component.heads), [HEADS[head].order for head in component.heads]


def _reading_order(component: Component) -> list[int]:
    """Follow the indices from the first factor on, then bring Ricci tensors to the front."""
    heads, partners = component.heads, component.partners
    blocks = [[2 * f + 1, 2 * f, *others] for f, others in enumerate(other_blocks(heads))]
    owner = {block: factor for factor, mine in enumerate(blocks) for block in mine}
    neighbours = [
        [owner[o] for block in mine for o in partners[block] if o >= 0] for mine in blocks
    ]
    return sorted(depth_first(neighbours, [0]), key=lambda factor: HEADS[heads[factor]].order)


def _lower_first(factors: list[Factor]) -> list[Factor]:
    """Put each dummy down where it first stands, and up where it stands again."""
    seen: set[str] = set()
    result = []
    for head, indices in factors:
        placed = []
        for index in indices:
            name = name_of(index)
            placed.append(index if name[0].isalpha() else name if name in seen else "-" + name)
            seen.add(name)
        result.append((head, tuple(placed)))
    return result
