"""The canonical form of a product under slot symmetries and the renaming of dummies.

Each factor has two blocks of slots. In the graph that nauty labels, a block is a vertex, joined
to its factor and to the blocks with which it shares an index. The labelling orders the blocks,
which orders the slots in each, and so gives the sign.
"""

from collections.abc import Sequence
from typing import NamedTuple

from lovelock.algebra.heads import HEAD_ORDER, HEADS, Factor
from lovelock.algebra.monomial import Factors
from lovelock.graphs.nauty import ColouredGraph
from lovelock.names import alphabetical, is_lower


class Component(NamedTuple):
    """A connected product in canonical form.

    Factor f has the blocks 2f and 2f + 1. ``partners[block]`` gives, slot by slot, the block
    that holds the other end of the index, or ``i - len(free)`` for the free index ``free[i]``.
    If ``oriented``, every dummy joins a first block to a second one: there is a digraph.
    """

    heads: tuple[str, ...]
    partners: tuple[tuple[int, ...], ...]
    free: tuple[str, ...]
    oriented: bool

    @property
    def quads(self) -> int:
        """The number of factors with four indices."""
        return sum(HEADS[head].width == 2 for head in self.heads)


#: A product, as its sorted components.
Key = tuple[Component, ...]

SCALAR = Component(("Scalar",), ((), ()), (), True)


class Wiring:
    """Which block of a product is joined to which, in the written order of the slots."""

    def __init__(self, factors: Sequence[Factor]) -> None:
        self.factors = factors
        self.partners: list[list[int]] = []
        #: -1 if an odd number of doubly joined blocks have their two indices crossed.
        self.sign = 1
        partners = self.partners
        waiting: dict[str, tuple[int, int, str]] = {}
        block = 0
        for _, indices in factors:
            width = len(indices) >> 1
            for half in (indices[:width], indices[width:]):
                mine: list[int] = []
                for index in half:
                    name = index.removeprefix("-")
                    if name in waiting:
                        other, slot, _ = waiting.pop(name)
                        partners[other][slot] = block
                        if mine and mine[0] == other and not slot:
                            self.sign = -self.sign
                        mine.append(other)
                    else:
                        waiting[name] = (block, len(mine), index)
                        mine.append(-1)
                partners.append(mine)
                block += 1
        names = alphabetical(waiting) if waiting else ()
        ends = [waiting[name] for name in names]
        self.free = tuple([index for _, _, index in ends])
        self.free_blocks = [block for block, _, _ in ends]
        for number, (block, slot, _) in enumerate(ends, -len(ends)):
            partners[block][slot] = number

    def spread(self, start: int, sides: list[int]) -> tuple[list[int], bool]:
        """Turn over (side 1) or leave (side 0) each factor that is connected to ``start``.

        Returns those factors, and whether every dummy then joins a first to a second block.
        """
        partners = self.partners
        sides[start] = 0
        reached, consistent = [start], True
        for factor in reached:
            for block in (2 * factor, 2 * factor + 1):
                for other in partners[block]:
                    if other >= 0:
                        side = (sides[factor] ^ block ^ other ^ 1) & 1
                        if sides[other >> 1] < 0:
                            sides[other >> 1] = side
                            reached.append(other >> 1)
                        elif sides[other >> 1] != side:
                            consistent = False
        return reached, consistent

    def misplaced(self, factors: Sequence[int], sides: Sequence[int]) -> int:
        """How many written indices must move for the first blocks to be up."""
        moves = 0
        for factor in factors:
            indices = self.factors[factor][1]
            for slot, index in enumerate(indices):
                moves += is_lower(index) != (2 * slot >= len(indices)) ^ sides[factor]
        return moves


def canonical(factors: Factors, keep_direction: bool = False) -> tuple[int, Key]:
    """The sign and canonical form of a product without traces; the sign 0 if it vanishes.

    A digraph and its converse differ by the exchange of pairs in every factor. With
    ``keep_direction`` they stay apart wherever the product is written as a digraph.
    """
    wiring = Wiring(factors)
    sides = [-1] * len(factors)
    sign, components = 1, []
    for start, side in enumerate(sides):
        if side >= 0:
            continue
        reached, consistent = wiring.spread(start, sides)
        if not factors[start][1]:
            components.append(SCALAR)
            continue
        reached.sort()
        whole = len(reached) == len(factors)
        part = wiring if whole else Wiring([factors[factor] for factor in reached])
        if consistent:
            turns = _directions(part, [sides[factor] for factor in reached], keep_direction)
            component, part_sign = min(_labelled(part, each) for each in turns)
        else:
            component, part_sign = _labelled(part, None)
        sign *= part_sign
        components.append(component)
    return (sign, tuple(sorted(components))) if sign else (0, ())


def _directions(wiring: Wiring, sides: list[int], keep_direction: bool) -> list[list[int]]:
    """Which of the two directions of a connected digraph may be the canonical one."""
    turned = [1 - side for side in sides]
    if wiring.free:
        second = [(block ^ sides[block >> 1]) & 1 for block in wiring.free_blocks]
        agree = sum(is_lower(index) == s for index, s in zip(wiring.free, second, strict=True))
        # Leave most free indices in their position, or else put the first one first.
        return [sides if (2 * agree, 1 - second[0]) > (len(second), 0) else turned]
    if keep_direction and all(head != "Weyl" for head, _ in wiring.factors):
        for each in (sides, turned):
            if not wiring.misplaced(range(len(sides)), each):
                return [each]
    return [sides, turned]


def _labelled(wiring: Wiring, sides: list[int] | None) -> tuple[Component, int]:
    partners, factors = wiring.partners, wiring.factors
    blocks = len(partners)
    adjacency = dict(enumerate(partners))
    cells: list[set[int]] = [set() for _ in range(2 * len(HEADS))]
    for factor, (head, _) in enumerate(factors):
        adjacency[blocks + factor] = [2 * factor, 2 * factor + 1]
        cell = 2 * HEAD_ORDER[head]
        if sides is None:
            cells[cell].update((2 * factor, 2 * factor + 1))
        else:
            cells[cell].add(2 * factor + sides[factor])
            cells[cell + 1].add(2 * factor + 1 - sides[factor])
    if wiring.free:
        marked = dict.fromkeys(wiring.free_blocks)
        for block in marked:
            adjacency[block] = [other for other in partners[block] if other >= 0]
        cells = [{block} for block in marked] + [cell.difference(marked) for cell in cells]
    graph = ColouredGraph(adjacency, [*cells, set(range(blocks, blocks + len(factors)))])

    # Free indices are negative partners, which count from the end of this list and stay put.
    free = list(range(-len(wiring.free), 0))
    new = [-1] * blocks + free
    order: list[int] = []
    for block in graph.canonical_order()[:blocks]:
        if new[block] < 0:
            first = block if sides is None else (block & ~1) + sides[block >> 1]
            new[first] = len(order)
            new[first ^ 1] = len(order) + 1
            order += (first, first ^ 1)
    sign, rows = _sorted_slots([partners[block] for block in order], new)
    # A digraph has no odd automorphism: its sign is that of a permutation of the indices.
    if sides is None:
        for generator in graph.generators():
            written, _ = _sorted_slots(partners, [*range(blocks), *free])
            if _sorted_slots(partners, generator[:blocks] + free)[0] != written:
                sign = 0
    heads = tuple([factors[block >> 1][0] for block in order[::2]])
    return Component(heads, tuple(rows), wiring.free, sides is not None), sign * wiring.sign


def _sorted_slots(partners: list[list[int]], new: list[int]) -> tuple[int, list[tuple[int, ...]]]:
    """Renumber the partners and sort each block, which costs a sign for each exchange."""
    sign = 1
    rows: list[tuple[int, ...]] = []
    for mine in partners:
        if len(mine) == 2:
            one, other = new[mine[0]], new[mine[1]]
            if one > other:
                one, other, sign = other, one, -sign
            rows.append((one, other))
        else:
            rows.append((new[mine[0]],))
    return sign, rows
