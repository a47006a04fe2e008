# cython: annotation_typing=False, infer_types=True
"""Products of pure curvature modulo the cyclic (first Bianchi) identity.

The three pairings at a vertex add up to zero, so one of them can be dropped. The products on a
skeleton with k such vertices then span a space with 2^k *standard* products, which is taken modulo
the skeleton's automorphisms. The basis holds as many products with a digraph as are independent,
and is completed with standard ones. A *point* is a vertex with a pairing: 3 * quad + pairing.
"""

from typing import Any

import cython
from cython.cimports.cpython.mem import PyMem_Free
from cython.cimports.lovelock.kernel import bits
from cython.cimports.lovelock.kernel.draft import Draft
from cython.cimports.lovelock.kernel.elimination import Echelon
from cython.cimports.lovelock.kernel.nauty_order import rank_free_indices
from cython.cimports.lovelock.kernel.wiring import Wiring, resized

from lovelock import limits
from lovelock.graphs.nauty import ColouredGraph
from lovelock.kernel.codes import (
    BUILT_IN,
    HEAD_OF_CODE,
    INDEX_CODES,
    INDEX_OF_CODE,
    PLAIN_CODES,
    Key,
    Pairings,
    Product,
    Skeleton,
)
from lovelock.scalars.weights import Number

_MOST_QUADS = 24  # the room in the arrays of a space


def _graph(heads: tuple[str, ...], edges: list[list[int]], free: int) -> ColouredGraph:
    """The graph for nauty. Its automorphisms include exchanges of parallel edges."""
    first = len(heads)
    cells = []
    for name in BUILT_IN:
        cells.append({vertex for vertex in range(first) if heads[vertex] == name})
    for edge in range(first, first + free):
        cells.append({edge})
    end = first + (sum(map(len, edges)) + free) // 2
    cells.append(set(range(first + free, end)))
    return ColouredGraph(dict(enumerate(edges)), cells)


def _pairing_of(edges: Any, sign: Any) -> int:
    """The pairing of a tensor with four edges in its slots. ``sign`` is multiplied by its own."""
    least = 0
    for slot in range(4):
        least = slot if edges[slot] < edges[least] else least
        for later in range(slot + 1, 4):
            if edges[later] < edges[slot]:
                sign[0] = -sign[0]
    below = 0
    for slot in range(4):
        below += edges[slot] < edges[least ^ 1]
    return below - 1


def skeleton_of(product: Product) -> tuple[Skeleton, int, Pairings]:
    """The skeleton of a connected product without traces, and its sign and pairings on it."""
    wiring = Wiring()
    wiring.load(product, False)
    edge_of = wiring.scratch
    free = []
    for free_slot in rank_free_indices(wiring):
        edge_of[free_slot] = wiring.size + len(free)
        free.append(INDEX_OF_CODE[wiring.partners[free_slot]])
    edge = wiring.size + len(free)
    for slot in range(wiring.slots):
        if wiring.partners[slot] > slot:
            edge_of[slot] = edge
            edge_of[wiring.partners[slot]] = edge
            edge += 1
    heads = tuple([HEAD_OF_CODE[wiring.heads[factor]] for factor in range(wiring.size)])
    edges = []
    for factor in range(wiring.size):
        edges.append([edge_of[n] for n in range(wiring.starts[factor], wiring.starts[factor + 1])])
    order = cython.cast(list, _graph(heads, edges, len(free)).canonical_order())
    new_edge = wiring.blocks
    for place in range(wiring.size, len(order)):
        new_edge[bits.as_int(order[place]) - wiring.size] = place
    for slot in range(wiring.slots):
        edge_of[slot] = new_edge[edge_of[slot] - wiring.size]
    sign = cython.declare(cython.int, 1)
    pairings = []
    rows = []
    for place in range(wiring.size):
        start = wiring.starts[bits.as_int(order[place])]
        end = wiring.starts[bits.as_int(order[place]) + 1]
        if end - start == 4:
            pairings.append(_pairing_of(edge_of + start, cython.address(sign)))
        rows.append(tuple(sorted([edge_of[n] for n in range(start, end)])))
    ordered_heads = tuple([heads[vertex] for vertex in order[: wiring.size]])
    return Skeleton(ordered_heads, tuple(rows), tuple(free)), sign, tuple(pairings)


def product_on(skeleton: Skeleton, pairings: Pairings) -> tuple[int, Key | None]:
    """The sign and the canonical form of the product with some pairings."""
    heads, edges, free = skeleton
    draft = Draft()
    quad = 0
    for vertex in range(len(heads)):
        draft.begin(PLAIN_CODES[heads[vertex]])
        own = cython.cast(tuple, edges[vertex])
        pairing = 0
        if len(own) == 4:
            pairing = bits.as_int(pairings[quad])
            quad += 1
        for slot in range(len(own)):
            edge = bits.as_int(own[1 + (slot - 1 + pairing) % 3 if slot else 0]) - len(heads)
            draft.put(INDEX_CODES[free[edge]] if edge < len(free) else edge)
    key = draft.key(bits.EXACT, ())
    return draft.sign, key


class PairingSpace:
    """The products on one skeleton.

    The first columns are the digraphs, so elimination removes them last. In the others, each bit
    chooses among the two kept pairings of a vertex.
    """

    def __init__(self, skeleton: Skeleton) -> None:
        self.skeleton = skeleton
        self.products = {}
        self._load()
        graph = _graph(skeleton.heads, list(map(list, skeleton.edges)), self.free)
        actions = [self._action(generator) for generator in graph.generators()]
        self._choose_kept(actions)
        moves = {}
        # With many free indices nearly all 3^k products have a digraph, and none is special.
        if self.free <= 4 or self.quads <= 6:
            self._orient(0, moves)
        # Those that move the fewest free indices come first.
        self.digraphs = sorted(sorted(moves), key=moves.__getitem__)
        self.echelon = Echelon(len(self.digraphs) + (1 << self.quads))
        for action in actions:
            self._relate_images(action)
        for column in range(len(self.digraphs)):
            chosen, dropped = self._bits_of(self.digraphs[column])
            self._add_expanded(1, chosen, dropped)
            self.echelon.add_to(column, -1)
            self.echelon.solve(None)

    def __dealloc__(self) -> None:
        PyMem_Free(self.edges)

    def _load(self) -> int:
        """Copy the skeleton. The edges of vertex v stand in ``edges`` from 4v on."""
        self.vertices = len(self.skeleton.heads)
        self.free = len(self.skeleton.free)
        self.quads = 0
        self.edges = cython.cast(cython.p_int, resized(cython.NULL, 4 * 12 * self.vertices))
        self.widths = self.edges + 4 * self.vertices
        self.quad_of = self.widths + self.vertices
        self.uppers = self.quad_of + self.vertices
        self.is_up = self.uppers + self.vertices
        for vertex in range(self.vertices):
            own = cython.cast(tuple, self.skeleton.edges[vertex])
            self.widths[vertex] = len(own)
            self.quad_of[vertex] = self.quads
            self.quads += len(own) == 4
            for slot in range(len(own)):
                self.edges[4 * vertex + slot] = own[slot]
                self.is_up[self.edges[4 * vertex + slot]] = -1
        limits.at_most(self.quads, _MOST_QUADS, "the number of Riemann tensors in one product")
        return 0

    def _action(self, generator: list[int]) -> list[tuple[int, int]]:
        """Where an automorphism takes each point, and with which sign."""
        images = []
        moved = cython.declare(cython.int[4])
        sign = cython.declare(cython.int)
        for vertex in range(self.vertices):
            for pairing in range(3 if self.widths[vertex] == 4 else 0):
                for slot in range(4):
                    own = 1 + (slot - 1 + pairing) % 3 if slot else 0
                    moved[slot] = generator[self.edges[4 * vertex + own]]
                sign = 1
                image = _pairing_of(moved, cython.address(sign))
                images.append((3 * self.quad_of[bits.as_int(generator[vertex])] + image, sign))
        return images

    def _choose_kept(self, actions: list[list[tuple[int, int]]]) -> int:
        """Drop whole orbits of points, so that most automorphisms only permute standard products.

        ``choices`` gets the bit of each point in a column, or 2 if the point is dropped.
        """
        least = cython.declare(cython.int[72])
        sizes = cython.declare(cython.int[72])
        points = 3 * self.quads
        for point in range(points):
            least[point] = point
            sizes[point] = 0
        for action in actions:
            for point in range(points):
                one = least[point]
                other = least[bits.as_int(action[point][0])]
                for each in range(points):
                    if least[each] == max(one, other):
                        least[each] = min(one, other)
        for point in range(points):
            sizes[least[point]] += 1
        for first in range(0, points, 3):
            # The smallest orbit is dropped, and of several the one that starts last.
            dropped = first
            for point in range(first + 1, first + 3):
                smaller_by = sizes[least[dropped]] - sizes[least[point]]
                if smaller_by > 0 or (smaller_by == 0 and least[point] > least[dropped]):
                    dropped = point
            for point in range(first, first + 3):
                self.choices[point] = 2 if point == dropped else point - first - (point > dropped)
                if point != dropped:
                    self.kept[2 * (first // 3) + self.choices[point]] = point
        return 0

    def _orient(self, vertex: int, found: dict[Pairings, int]) -> int:
        """Put half of the edges of each vertex up, and each edge up at one end only.

        ``is_up`` is 1 for an edge whose first end is up, 0 if that is down, and -1 before that is
        chosen. ``uppers`` has a bit for each edge of a vertex that is up there.
        """
        if vertex == self.vertices:
            return self._keep_orientation(found)
        width = self.widths[vertex]
        edges = self.edges + 4 * vertex
        known = 0
        forced = 0
        for slot in range(width):
            known |= (self.is_up[edges[slot]] >= 0) << slot
            forced |= (self.is_up[edges[slot]] == 0) << slot
        for upper in range(1 << width):
            ups = (upper & 1) + (upper >> 1 & 1) + (upper >> 2 & 1) + (upper >> 3)
            if 2 * ups == width and upper & known == forced:
                self.uppers[vertex] = upper
                for slot in range(width):
                    if not known >> slot & 1:
                        self.is_up[edges[slot]] = upper >> slot & 1
                self._orient(vertex + 1, found)
        for slot in range(width):
            if not known >> slot & 1:
                self.is_up[edges[slot]] = -1
        return 0

    def _keep_orientation(self, found: dict[Pairings, int]) -> int:
        """Record its pairings, with the fewest free indices that must move for them."""
        chosen = []
        for vertex in range(self.vertices):
            if self.widths[vertex] == 4:
                # The edges are sorted, so the partner of the first one tells the pairing.
                pair = self.uppers[vertex] ^ (0 if self.uppers[vertex] & 1 else 15)
                chosen.append(pair >> 2)
        moves = 0
        for number in range(self.free):
            is_lower = bits.is_lower_index(INDEX_CODES[self.skeleton.free[number]])
            moves += is_lower == self.is_up[self.vertices + number]
        pairings = tuple(chosen)
        found[pairings] = min(moves, found.get(pairings, moves))
        return 0

    def _relate_images(self, action: list[tuple[int, int]]) -> int:
        """Each standard product equals its image under an automorphism."""
        images = cython.declare(cython.int[72])
        signs = cython.declare(cython.int[72])
        for point in range(3 * self.quads):
            images[point], signs[point] = action[point]
        is_involution = True
        for point in range(3 * self.quads):
            if images[images[point]] != point or signs[images[point]] != signs[point]:
                is_involution = False
        for column in range(1 << self.quads):
            sign = 1
            chosen = 0
            dropped = 0
            for quad in range(self.quads):
                kept = self.kept[2 * quad + (column >> quad & 1)]
                sign *= signs[kept]
                chosen |= (self.choices[images[kept]] & 1) << images[kept] // 3
                dropped |= self.choices[images[kept]] >> 1 << images[kept] // 3
            # An exchange of two standard products is one relation, and not two.
            is_known = is_involution and not dropped and chosen < column
            if not is_known and (dropped or chosen != column or sign < 0):
                self._add_expanded(sign, chosen, dropped)
                self.echelon.add_to(len(self.digraphs) + column, -1)
                self.echelon.solve(None)
        return 0

    def _bits_of(self, pairings: Pairings) -> tuple[int, int]:
        """The choices among kept pairings, and the vertices whose pairing is dropped."""
        chosen = 0
        dropped = 0
        for quad in range(self.quads):
            choice = self.choices[3 * quad + bits.as_int(pairings[quad])]
            chosen |= (choice & 1) << quad
            dropped |= choice >> 1 << quad
        return chosen, dropped

    def _add_expanded(self, sign: int, chosen: int, dropped: int) -> int:
        """Add a product to the echelon's vector. A dropped pairing is minus the two others."""
        for quad in range(self.quads):
            if dropped >> quad & 1:
                sign = -sign
        subset = dropped
        while True:
            self.echelon.add_to(len(self.digraphs) + (chosen | subset), sign)
            if not subset:
                return 0
            subset = (subset - 1) & dropped

    def _product(self, column: int) -> tuple[int, Key]:
        if column not in self.products:
            choice = column - len(self.digraphs)
            if choice < 0:
                pairings = self.digraphs[column]
            else:
                pairings = [self.kept[2 * n + (choice >> n & 1)] % 3 for n in range(self.quads)]
            self.products[column] = product_on(self.skeleton, pairings)
        return self.products[column]

    def basis(self) -> list[Product]:
        """The independent products."""
        columns = range(len(self.digraphs) + (1 << self.quads))
        return [self._product(n)[1][0] for n in columns if not self.echelon.is_solved(n)]

    def reduced(self, sign: int, pairings: Pairings) -> list[tuple[Product, Number]]:
        """A signed product in the basis."""
        chosen, dropped = self._bits_of(pairings)
        vector = {}
        self.echelon.clear()
        self._add_expanded(sign, chosen, dropped)
        self.echelon.finish(vector, None)
        expansion = []
        for column, value in vector.items():
            own_sign, (product,) = self._product(column)
            expansion.append((product, own_sign * value))
        return expansion
