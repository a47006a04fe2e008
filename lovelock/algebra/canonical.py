# cython: annotation_typing=True
"""The canonical form of a product under slot symmetries and the renaming of dummies.

The slots of a factor fall into blocks, each symmetric or antisymmetric: its two halves, and the
others that its head lists. In the graph that nauty labels, a block is a vertex, joined to its
factor and to the blocks with which it shares an index. The labelling orders the blocks, which
orders the slots in each, and so gives the sign.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import cython

from lovelock.algebra.heads import HEADS, Factor, Factors, Text
from lovelock.graphs.nauty import Adjacency, ColouredGraph
from lovelock.graphs.permutations import sorting_sign
from lovelock.names import alphabetical, is_lower


class Component(NamedTuple):
    """A connected product in canonical form.

    The halves of factor f are the blocks 2f and 2f + 1, and its other blocks follow those of all
    halves, factor by factor. ``partners[block]`` gives, slot by slot, the block that holds the
    other end of the index, or ``i - len(free)`` for the free index ``free[i]``. If ``oriented``,
    every dummy joins a first half to a second one: there is a digraph.
    """

    heads: tuple[Text, ...]
    partners: tuple[tuple[int, ...], ...]
    free: tuple[Text, ...]
    oriented: bool

    @property
    def quads(self) -> int:
        """The number of factors with four indices."""
        return sum(HEADS[head].width == 2 for head in self.heads)


#: A product, as its sorted components.
Key = tuple[Component, ...]

_MANY_HALVES = 24
_COLOURS = {head: 2 * place for place, head in enumerate(HEADS)}


def other_blocks(heads: Sequence[Text]) -> list[range]:
    """The numbers of each factor's blocks other than its halves."""
    return _other_blocks(tuple(heads))


@lru_cache(maxsize=4096)
def _other_blocks(heads: tuple[Text, ...]) -> list[range]:
    ends = list(accumulate((len(HEADS[head].blocks) for head in heads), initial=2 * len(heads)))
    return [range(*pair) for pair in pairwise(ends)]


@cython.final
@cython.cclass
class Wiring:
    """Which block of a product is joined to which, in the written order of the slots."""

    factors = cython.declare(object, visibility="readonly")
    #: -1 if parallel indices cross an odd number of times; 0 if they make the product vanish.
    sign = cython.declare(cython.int, visibility="readonly")
    #: The factor of each block that is no half, and those blocks that are symmetric.
    owners = cython.declare(list, visibility="readonly")
    symmetric = cython.declare(set, visibility="readonly")
    is_plain = cython.declare(cython.bint, visibility="readonly")
    partners = cython.declare(list, visibility="readonly")
    free = cython.declare(tuple, visibility="readonly")
    free_blocks = cython.declare(list, visibility="readonly")

    def __init__(self, factors: Sequence[Factor]) -> None:
        self.factors = factors
        self.sign, self.owners, self.symmetric = 1, [], set()
        runs: list[tuple[Text, ...]] = []
        others: list[tuple[Text, ...]] = []
        self.is_plain = True
        for factor, (head, indices) in enumerate(factors):
            if type(head) is not str:
                self.is_plain = False
                for start, stop, is_symmetric in HEADS[head].blocks:
                    if is_symmetric:
                        self.symmetric.add(2 * len(factors) + len(others))
                    self.owners.append(factor)
                    others.append(indices[start:stop])
                indices = indices[len(indices) - 2 * HEADS[head].width :]
            width = len(indices) >> 1
            runs.append(indices[:width])
            runs.append(indices[width:])
        self.partners = []
        partners = self.partners
        waiting: dict[Text, tuple[int, int, Text]] = {}
        for block, run in enumerate(runs + others):
            mine: list[int] = []
            partners.append(mine)
            for index in run:
                name = index[1:] if index.startswith("-") else index
                if name in waiting:
                    other, slot, _ = waiting.pop(name)
                    if other in mine and other != block:
                        self._parallel(block, other, slot)
                    partners[other][slot] = block
                    mine.append(other)
                else:
                    waiting[name] = (block, len(mine), index)
                    mine.append(-1)
        names = alphabetical(waiting) if waiting else ()
        ends = [waiting[name] for name in names]
        self.free = tuple([index for _, _, index in ends])
        self.free_blocks = [block for block, _, _ in ends]
        for number, (block, slot, _) in enumerate(ends, -len(ends)):
            partners[block][slot] = number

    @cython.cfunc
    def _parallel(self, block: int, other: int, slot: int) -> None:
        """Account for one more index between two blocks that are joined already."""
        if (block in self.symmetric) != (other in self.symmetric):
            self.sign = 0
        elif block not in self.symmetric and self.partners[other][slot:].count(block) & 1:
            self.sign = -self.sign

    def spread(self, start: int, sides: list[int]) -> tuple[list[int], bool]:
        """Turn over (side 1) or leave (side 0) each factor that is connected to ``start``.

        Returns those factors, and whether every dummy then joins a first half to a second.
        """
        partners, halves = self.partners, 2 * len(sides)
        sides[start] = 0
        factor: cython.Py_ssize_t
        block: cython.Py_ssize_t
        other: cython.Py_ssize_t
        neighbour: cython.Py_ssize_t
        reached, consistent = [start], True
        others = other_blocks([head for head, _ in self.factors]) if self.owners else None
        for factor in reached:
            blocks: Sequence[int] = (2 * factor, 2 * factor + 1)
            if others and others[factor]:
                blocks, consistent = (*blocks, *others[factor]), False
            for block in blocks:
                for other in partners[block]:
                    if other >= 0:
                        neighbour = other >> 1 if other < halves else self.owners[other - halves]
                        side = (sides[factor] ^ block ^ other ^ 1) & 1
                        if sides[neighbour] < 0:
                            sides[neighbour] = side
                            reached.append(neighbour)
                        elif sides[neighbour] != side:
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
            components.append(Component((factors[start][0],), ((), ()), (), True))
            continue
        reached.sort()
        whole = len(reached) == len(factors)
        part = wiring if whole else Wiring([factors[factor] for factor in reached])
        if consistent:
            turns = _directions(part, [sides[factor] for factor in reached], keep_direction)
            component, part_sign, _ = min([_labelled(part, each) for each in turns])
        else:
            component, part_sign, _ = _labelled(part, None)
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
    if keep_direction and all(head in ("Riemann", "Ricci") for head, _ in wiring.factors):
        for each in (sides, turned):
            if not wiring.misplaced(range(len(sides)), each):
                return [each]
    return [sides, turned]


@cython.cfunc
def _graph(wiring: Wiring, sides: list[int] | None) -> ColouredGraph:
    """The blocks come first, then the factors, then any indices that need a vertex."""
    partners, factors = wiring.partners, wiring.factors
    blocks = len(partners)
    adjacency = dict(enumerate(partners))
    colours = _COLOURS
    if not wiring.is_plain:
        rare = sorted({head for head, _ in factors}.difference(HEADS))
        colours = {head: 2 * place for place, head in enumerate([*HEADS, *rare])}
    coloured: dict[int, list[int]] = {}
    factor: cython.Py_ssize_t
    side: cython.Py_ssize_t
    for factor, (head, _) in enumerate(factors):
        adjacency[blocks + factor] = [2 * factor, 2 * factor + 1]
        cell = colours[head]
        if sides is None and partners[2 * factor]:
            coloured.setdefault(cell, []).extend((2 * factor, 2 * factor + 1))
        else:
            side = sides[factor] if sides else 0
            coloured.setdefault(cell, []).append(2 * factor + side)
            coloured.setdefault(cell + 1, []).append(2 * factor + 1 - side)
    cells = [set(coloured[cell]) for cell in sorted(coloured)]
    edges = _add_other_blocks(wiring, adjacency, cells) if wiring.owners else set()
    if wiring.free:
        marked = dict.fromkeys(wiring.free_blocks)
        for block in marked:
            adjacency[block] = [other for other in adjacency[block] if other >= 0]
        cells = [{block} for block in marked] + [cell.difference(marked) for cell in cells]
    return ColouredGraph(adjacency, [*cells, set(range(blocks, blocks + len(factors))), edges])


def _add_other_blocks(wiring: Wiring, adjacency: Adjacency, cells: list[set[int]]) -> set[int]:
    """nauty takes no loops and no parallel edges.

    The width of a block tells how many of those it has, except between two blocks that are both
    wider than two. There each index gets a vertex; those vertices are returned.
    """
    partners, heads = wiring.partners, [head for head, _ in wiring.factors]
    by_role: dict[tuple[Text, int], set[int]] = {}
    edges = set()
    for factor, numbers in enumerate(other_blocks(heads)):
        adjacency[len(partners) + factor] += numbers
        for role, block in enumerate(numbers):
            by_role.setdefault((heads[factor], role), set()).add(block)
            adjacency[block] = []
            for other in partners[block]:
                if other < 0 or other == block:
                    continue
                if min(len(partners[block]), len(partners[other])) <= 2:
                    adjacency[block].append(other)
                elif other < block:
                    edges.add(len(adjacency))
                    adjacency[len(adjacency)] = [block, other]
    cells += [by_role[role] for role in sorted(by_role)]
    return edges


def labellings(wiring: Wiring) -> tuple[Component, int, list[list[int]]]:
    """The canonical form of a whole product, connected or not, its sign, and its blocks' numbers.

    If an automorphism makes it vanish, there are two lists of numbers, which give opposite signs.
    """
    return _labelled(wiring, None)


def _labelled(wiring: Wiring, sides: list[int] | None) -> tuple[Component, int, list[list[int]]]:
    partners, factors, graph = wiring.partners, wiring.factors, _graph(wiring, sides)
    blocks, halves = len(partners), 2 * len(factors)
    # Free indices are negative partners, which count from the end of this list and stay put.
    free = list(range(-len(wiring.free), 0))
    new = [-1] * blocks + free
    order: list[int] = []
    block: cython.Py_ssize_t
    first: cython.Py_ssize_t
    for block in graph.canonical_order()[:blocks]:
        if block < halves and new[block] < 0:
            first = block if sides is None else (block & ~1) + sides[block >> 1]
            new[first] = len(order)
            new[first ^ 1] = len(order) + 1
            order += (first, first ^ 1)
    heads = tuple([factors[block >> 1][0] for block in order[::2]])
    if wiring.owners:
        others = other_blocks([head for head, _ in factors])
        for block in [block for first in order[::2] for block in others[first >> 1]]:
            new[block] = len(order)
            order.append(block)
    sign, rows = _sorted_slots(wiring, order, new)
    numbers = [new]
    # A digraph has no odd automorphism: its sign is that of a permutation of the indices.
    if sides is None and (generators := _split_further(graph, partners, halves).generators()):
        written, _ = _sorted_slots(wiring, range(blocks), [*range(blocks), *free])
        for images in (each[:blocks] + free for each in generators):
            if _sorted_slots(wiring, range(blocks), images)[0] != written:
                sign, numbers = 0, [new, [new[image] for image in images]]
                break
    component = Component(heads, tuple(rows), wiring.free, sides is not None)
    return component, sign * wiring.sign, numbers


def _split_further(graph: ColouredGraph, partners: list[list[int]], halves: int) -> ColouredGraph:
    """The same automorphisms, which nauty finds sooner if the halves do not all look alike."""
    if halves < _MANY_HALVES or len(partners) > halves:
        return graph
    near = [
        {other >> 1 for other in partners[f] + partners[f + 1] if other >= 0}
        for f in range(0, halves, 2)
    ]
    cells: dict[tuple[int, int], set[int]] = {}
    for number, cell in enumerate(graph.vertex_coloring):
        for vertex in cell:
            reached = (
                [near[other >> 1] for other in partners[vertex] if other >= 0]
                if vertex < halves
                else []
            )
            cells.setdefault((number, len(set().union(*reached))), set()).add(vertex)
    return ColouredGraph(graph.adjacency_dict or {}, list(cells.values()))


@cython.cfunc
def _sorted_slots(
    wiring: Wiring, order: Iterable[int], new: list[int]
) -> tuple[int, list[tuple[int, ...]]]:
    """Renumber the partners and sort each block. An antisymmetric one gives a sign."""
    sign, partners, symmetric = 1, wiring.partners, wiring.symmetric
    rows: list[tuple[int, ...]] = []
    block: cython.Py_ssize_t
    for block in order:
        mine: list[int] = partners[block]
        if len(mine) == 2:
            one, other = new[mine[0]], new[mine[1]]
            if one > other:
                one, other, sign = other, one, sign if block in symmetric else -sign
            rows.append((one, other))
        elif len(mine) == 1:
            rows.append((new[mine[0]],))
        else:
            row = [new[other] for other in mine]
            if block not in symmetric:
                sign *= sorting_sign(row)
            rows.append(tuple(sorted(row)))
    return sign, rows
