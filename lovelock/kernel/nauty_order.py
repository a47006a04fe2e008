# cython: annotation_typing=False, infer_types=True
"""The labelling that nauty gives a product. It fixes the order and the spelling of all results.

In nauty's graph a block is a vertex, joined to its factor and to the blocks with which it shares an
index. Any change to that graph, or to the order of its colours, would change what is printed.
"""

from functools import lru_cache

from cython.cimports.lovelock.kernel import bits
from cython.cimports.lovelock.kernel.wiring import Wiring

from lovelock.graphs.nauty import ColouredGraph
from lovelock.kernel.codes import BUILT_IN, HEAD_OF_CODE, INDEX_OF_CODE, Component, Product
from lovelock.names import alphabetical


@lru_cache(maxsize=4096)
def _head_ranks(codes: tuple[int, ...]) -> list[int]:
    """The place of each head among the distinct ones: the built-in first, then by spelling."""
    heads = [HEAD_OF_CODE[code] for code in codes]
    ordered = [*BUILT_IN, *sorted(set(heads).difference(BUILT_IN))]
    return [ordered.index(head) for head in heads]


@lru_cache(maxsize=4096)
def _alphabetical_codes(codes: tuple[int, ...]) -> list[int]:
    by_index = {INDEX_OF_CODE[code]: code for code in codes}
    return [by_index[index] for index in alphabetical(by_index)]


def rank_free_indices(wiring: Wiring) -> list[int]:
    """Rank the free indices alphabetically. Returns their slots in that order."""
    slots = {}
    for slot in range(wiring.slots):
        if wiring.partners[slot] < 0:
            slots[wiring.partners[slot]] = slot
    if not slots:
        return []
    ordered = [slots[code] for code in _alphabetical_codes(tuple(slots))]
    for rank in range(len(ordered)):
        wiring.free_ranks[ordered[rank]] = rank - len(ordered)
    return ordered


def graph_of(wiring: Wiring, is_directed: bool) -> ColouredGraph:
    """The blocks come first, then the factors, then any indices that need a vertex."""
    size = wiring.size
    for factor in range(size):
        wiring.firsts[factor] = 2 * factor
    total = wiring.number_blocks()
    ranks = _head_ranks(tuple([wiring.heads[factor] for factor in range(size)]))
    kinds = size + len(BUILT_IN)
    colours = [None] * total
    widths = wiring.scratch
    adjacency = {}
    for factor in range(size):
        rank = bits.as_int(ranks[factor])
        side = wiring.sides[factor] if is_directed else 0
        may_turn = bits.width_of(wiring.heads[factor]) and not is_directed
        colours[2 * factor + side] = 2 * rank
        colours[2 * factor + 1 - side] = 2 * rank if may_turn else 2 * rank + 1
        members = [2 * factor, 2 * factor + 1]
        for slot in range(wiring.starts[factor], wiring.starts[factor + 1]):
            widths[slot] = 0
            for other in range(wiring.starts[factor], wiring.starts[factor + 1]):
                widths[slot] += wiring.roles[other] == wiring.roles[slot]
            if wiring.roles[slot] > 1:
                colours[wiring.blocks[slot]] = (
                    2 * kinds + bits.RULE_SLOTS * rank + wiring.roles[slot]
                )
                members.append(wiring.blocks[slot])
        adjacency[total + factor] = members
    # A block with a free index has a colour of its own, and those colours come first.
    for slot in reversed(rank_free_indices(wiring)):
        colours[wiring.blocks[slot]] = wiring.free_ranks[slot]
    last = (2 + bits.RULE_SLOTS) * kinds
    colours += [last] * size
    # nauty takes no loops and no parallel edges. The width of a block tells how many of those it
    # has, except between two blocks that are both wider than two. There each index gets a vertex.
    for near in range(wiring.slots):
        far = wiring.partners[near]
        if far < near or wiring.blocks[far] == wiring.blocks[near]:
            continue
        if widths[near] > 2 and widths[far] > 2:
            adjacency[len(colours)] = [wiring.blocks[near], wiring.blocks[far]]
            colours.append(last + 1)
        elif wiring.blocks[near] in adjacency:
            adjacency[wiring.blocks[near]].append(wiring.blocks[far])
        else:
            adjacency[wiring.blocks[near]] = [wiring.blocks[far]]
    cells = {}
    for vertex in range(len(colours)):
        cell = cells.get(colours[vertex])
        if cell is None:
            cells[colours[vertex]] = {vertex}
        else:
            cell.add(vertex)
    return ColouredGraph(adjacency, [cells[colour] for colour in sorted(cells)])


def follow_nauty(wiring: Wiring, graph: ColouredGraph, is_directed: bool) -> int:
    """Label the product in the canonical order of its graph."""
    is_placed = wiring.scratch
    for factor in range(wiring.size):
        is_placed[factor] = False
    place = 0
    for vertex in graph.canonical_order():
        block = bits.as_int(vertex)
        if block < 2 * wiring.size and not is_placed[block >> 1]:
            is_placed[block >> 1] = True
            wiring.firsts[place] = (block & ~1) + wiring.sides[block >> 1] if is_directed else block
            place += 1
    return 0


def _labelled(wiring: Wiring, is_directed: bool) -> tuple[Component, int, Product]:
    follow_nauty(wiring, graph_of(wiring, is_directed), is_directed)
    sign = wiring.arrange()
    rows = [()] * wiring.number_blocks()
    free = []
    row = []
    for position in range(wiring.slots):
        slot = wiring.old_slots[position]
        row.append(wiring.far_block(slot))
        is_last = position + 1 == wiring.slots
        if is_last or wiring.blocks[wiring.old_slots[position + 1]] != wiring.blocks[slot]:
            rows[wiring.blocks[slot]] = tuple(row)
            row = []
    for free_slot in rank_free_indices(wiring):
        free.append(INDEX_OF_CODE[wiring.partners[free_slot]])
    heads = [HEAD_OF_CODE[wiring.heads[wiring.firsts[place] >> 1]] for place in range(wiring.size)]
    component = Component(tuple(heads), tuple(rows), tuple(free), is_directed)
    return component, sign, wiring.product()


def choose_direction(wiring: Wiring) -> tuple[Component, int, Product]:
    """Of a digraph and its converse, leave in ``sides`` the one that is printed, and label it."""
    free_slots = rank_free_indices(wiring)
    if not free_slots:
        as_given = _labelled(wiring, True)
        wiring.turn_over()
        converse = _labelled(wiring, True)
        if converse[0] < as_given[0]:
            return converse
        wiring.turn_over()
        return as_given
    # Leave most free indices in their position, or else put the first one in a first half.
    lead = 0
    is_second = False
    for slot in reversed(free_slots):
        is_second = wiring.roles[slot] != wiring.sides[wiring.owners[slot]]
        lead += 1 if bits.is_lower_index(wiring.partners[slot]) == is_second else -1
    if lead < 0 or (lead == 0 and is_second):
        wiring.turn_over()
    return _labelled(wiring, True)


def in_nauty_order(product: Product) -> tuple[Component, int, Product]:
    """A connected product that does not vanish, described and packed in nauty's order.

    The sign between the given product and that one comes second.
    """
    wiring = Wiring()
    wiring.load(product, False)
    if not wiring.slots:
        return Component((HEAD_OF_CODE[wiring.heads[0]],), ((), ()), (), True), 1, product
    return choose_direction(wiring) if wiring.orient() else _labelled(wiring, False)
