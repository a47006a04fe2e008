# cython: wraparound=False
"""The cut graphs that come from some digraphs, each once, with their automorphism orders.

A graph with one cut is a digraph with a marked arc, or a digraph beside a bare arc. A graph with
two cuts is a digraph with a marked node, whose four arc ends have become the leaves. The
automorphisms that keep the leaves are those that fix the mark.

A cut graph is the heads of its sorted arcs. Its inner nodes come first, then its sources, and then
its sinks.
"""

import cython
import numpy as np

from lovelock.arrays import Array

Bytes = cython.typedef(cython.uchar[:, ::1])
Numbers = cython.typedef(cython.longlong[::1])


def cut_graphs(
    heads: Array, automorphisms: Array, cuts: int, is_named: bool
) -> tuple[Array, Array]:
    """With names, every way to hand them to the leaves is a graph of its own.

    The automorphisms that are counted fix every leaf.
    """
    count, order, _ = heads.shape
    room = count * (4 * order + 1)
    rows, orders = np.empty((room, 2 * order + (cuts == 1)), np.uint8), np.empty(room, np.int64)
    cutter = _Cutter(order, rows, orders)
    given: Bytes = np.array(heads).reshape(count, 2 * order)
    row: cython.Py_ssize_t
    for row in range(count):
        cutter.take(given, row, automorphisms[row])
        if cuts == 1:
            cutter.cut_arcs()
        else:
            cutter.cut_nodes(is_named)
    return rows[: cutter.found], orders[: cutter.found]


@cython.final
@cython.cclass
class _Cutter:
    """A mark is five nodes, some of them repeated: a root, its two heads and its two tails."""

    order: cython.int
    automorphisms: cython.longlong
    found: cython.Py_ssize_t
    rows: Bytes
    orders: Numbers
    #: The two heads and then the two tails of each node.
    near = cython.declare(cython.int[64])
    marks = cython.declare(cython.int[160])
    #: For each mark, the size of its orbit if it is the first of that, else 0.
    orbits = cython.declare(cython.int[32])
    image = cython.declare(cython.int[16])
    reached = cython.declare(cython.int[16])

    def __init__(self, order: int, rows: Array, orders: Array) -> None:
        self.order, self.rows, self.orders = order, rows, orders

    @cython.cfunc
    def take(
        self, heads: Bytes, row: cython.Py_ssize_t, automorphisms: cython.longlong
    ) -> cython.void:
        self.automorphisms = automorphisms
        has_tail: cython.int = 0
        arc: cython.int
        for arc in range(2 * self.order):
            head: cython.int = heads[row, arc]
            self.near[4 * (arc >> 1) + (arc & 1)] = head
            self.near[4 * head + 2 + (has_tail >> head & 1)] = arc >> 1
            has_tail |= 1 << head

    @cython.cfunc
    def cut_arcs(self) -> cython.void:
        order: cython.int = self.order
        arc: cython.int
        for arc in range(2 * order):
            head: cython.int = self.near[4 * (arc >> 1) + (arc & 1)]
            self._mark(arc, arc >> 1, head, head, head, head)
        self._find_orbits(2 * order)
        self._add(order, self.automorphisms)
        self.rows[self.found - 1, 2 * order] = order + 1
        for arc in range(2 * order):
            if self.orbits[arc]:
                self._add(order, self.automorphisms // self.orbits[arc])
                self.rows[self.found - 1, 2 * order] = self.marks[5 * arc + 1]
                self._lead_to_sink(arc >> 1, self.marks[5 * arc + 1], order + 1)

    @cython.cfunc
    def cut_nodes(self, is_named: cython.bint) -> cython.void:
        root: cython.int
        turn: cython.int
        for root in range(self.order):
            self._mark(root, root, root, root, root, root)
        self._find_orbits(self.order)
        copies = cython.declare(cython.int[32], self.orbits)
        for root in range(self.order):
            if not copies[root]:
                continue
            near: cython.p_int = self.near + 4 * root
            for turn in range(4):
                out: cython.int = turn >> 1
                into: cython.int = 2 + (turn & 1)
                self._mark(turn, root, near[out], near[out ^ 1], near[into], near[into ^ 1])
            self._find_orbits(4)
            for turn in range(4 if is_named else 1):
                if self.orbits[turn]:
                    left: cython.longlong = self.automorphisms // (copies[root] * self.orbits[turn])
                    self._add_without_root(self.marks + 5 * turn, False, left)
                    # Two loops at the root become two bare arcs, which may run straight or cross.
                    if is_named and near[0] == root == near[1]:
                        self._add_without_root(self.marks + 5 * turn, True, left)

    @cython.cfunc
    def _add(self, root: cython.int, automorphisms: cython.longlong) -> cython.void:
        """Start a row with the arcs that leave all nodes but the root."""
        node: cython.int
        end: cython.int
        for node in range(self.order):
            for end in range(2 * (node != root)):
                head: cython.int = self.near[4 * node + end]
                renumbered: cython.int = 255 if head == root else head - (head > root)
                self.rows[self.found, 2 * (node - (node > root)) + end] = renumbered
        self.orders[self.found] = automorphisms
        self.found += 1

    @cython.cfunc
    def _lead_to_sink(self, tail: cython.int, head: cython.int, sink: cython.int) -> cython.void:
        pair: cython.p_uchar = cython.address(self.rows[self.found - 1, 2 * tail])
        kept: cython.int = pair[1] if pair[0] == head else pair[0]
        pair[0], pair[1] = min(kept, sink), max(kept, sink)

    @cython.cfunc
    def _add_without_root(
        self, mark: cython.p_int, is_crossed: cython.bint, automorphisms: cython.longlong
    ) -> cython.void:
        root: cython.int = mark[0]
        inner: cython.int = self.order - 1
        leaf: cython.int
        self._add(root, automorphisms)
        for leaf in range(2):
            tail: cython.int = mark[3 + leaf]
            if tail != root:
                self._lead_to_sink(tail - (tail > root), 255, inner + 2 + leaf)
            head: cython.int = mark[1 + leaf]
            if head == root:
                sink: cython.int = leaf ^ is_crossed if mark[3] == mark[4] else mark[4] == root
                self.rows[self.found - 1, 2 * inner + leaf] = inner + 2 + sink
            else:
                self.rows[self.found - 1, 2 * inner + leaf] = head - (head > root)

    @cython.cfunc
    def _mark(
        self,
        number: cython.int,
        root: cython.int,
        a: cython.int,
        b: cython.int,
        c: cython.int,
        d: cython.int,
    ) -> cython.void:
        mark: cython.p_int = self.marks + 5 * number
        mark[0], mark[1], mark[2], mark[3], mark[4] = root, a, b, c, d

    @cython.cfunc
    def _find_orbits(self, count: cython.int) -> cython.void:
        one: cython.int
        other: cython.int
        first = cython.declare(cython.int[32])
        for one in range(count):
            self.orbits[one], first[one] = 1, one
            for other in range(one):
                if self._are_equal(one, other):
                    self.orbits[one], first[one] = 0, -1
            for other in range(one if self.orbits[one] and self.automorphisms > 1 else 0):
                if first[other] == other and self._is_image(one, other):
                    self.orbits[one], first[one] = 0, other
                    self.orbits[other] += 1
                    break

    @cython.cfunc
    def _are_equal(self, one: cython.int, other: cython.int) -> cython.bint:
        place: cython.int
        for place in range(5):
            if self.marks[5 * one + place] != self.marks[5 * other + place]:
                return False
        return True

    @cython.cfunc
    def _is_image(self, one: cython.int, other: cython.int) -> cython.bint:
        """Whether an automorphism takes one mark to the other. Only their components matter."""
        place: cython.int
        for place in range(self.order):
            self.image[place] = -1
        size: cython.int = 0
        for place in range(5):
            size = self._map(self.marks[5 * one + place], self.marks[5 * other + place], size)
        return size >= 0 and self._extends(0, size)

    @cython.cfunc
    def _map(self, node: cython.int, image: cython.int, size: cython.int) -> cython.int:
        """Add to a one-to-one map of so many nodes. Returns its new size, or -1 if it cannot."""
        if size < 0:
            return -1
        place: cython.int
        for place in range(size):
            known: cython.int = self.reached[place]
            if known == node or self.image[known] == image:
                return size if known == node and self.image[known] == image else -1
        self.reached[size], self.image[node] = node, image
        return size + 1

    @cython.cfunc
    def _extends(self, step: cython.int, size: cython.int) -> cython.bint:
        """Map the heads of each reached node, and then its tails, in one order or the other."""
        if step == 2 * size:
            return True
        node: cython.int = self.reached[step >> 1]
        mine: cython.p_int = self.near + 4 * node + 2 * (step & 1)
        theirs: cython.p_int = self.near + 4 * self.image[node] + 2 * (step & 1)
        turn: cython.int
        for turn in range(1 + (mine[0] != mine[1])):
            longer: cython.int = self._map(
                mine[1], theirs[1 - turn], self._map(mine[0], theirs[turn], size)
            )
            if longer >= 0 and self._extends(step + 1, longer):
                return True
        return False
