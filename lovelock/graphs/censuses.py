# cython: wraparound=False
"""Sort many 2-regular digraphs by the cycle types of their automorphisms."""

from typing import Any

import cython

Bytes = cython.typedef(cython.uchar[:, ::1])
Numbers = cython.typedef(cython.longlong[::1])

#: A larger group is not listed. So few digraphs have one that each is taken by itself.
_LARGEST_LISTED = 20_000


def sort_by_census(heads: Bytes, automorphisms: Numbers, classes: Numbers) -> list[tuple[Any, int]]:
    """Number the ``classes`` of digraphs, so that those in one have the same cycle index.

    Returns, for each class, a value that fixes that index in any table, and one of its rows.
    """
    search = _Search()
    search.order = heads.shape[1] // 2
    found: dict[Any, int] = {}
    examples: list[tuple[Any, int]] = []
    identity = (search.order, ())
    largest: cython.longlong = _LARGEST_LISTED
    row: cython.Py_ssize_t
    for row in range(heads.shape[0]):
        census: Any = identity
        if automorphisms[row] > largest:
            census = tuple([heads[row, place] for place in range(heads.shape[1])])
        elif automorphisms[row] > 1:
            search.load(heads, row)
            search.extend(0, 0)
            census = (search.order, tuple(sorted(search.types.items())))
        classes[row] = found.setdefault(census, len(found))
        if len(found) > len(examples):
            examples.append((census, row))
    return examples


@cython.final
@cython.cclass
class _Search:
    """Lists the automorphisms of one digraph, node by node."""

    order: cython.int
    heads: cython.int[32]
    #: The number of arcs from node v to node w, at 16 v + w.
    arcs: cython.uchar[256]
    #: For each node, an earlier one with an arc to it, or -1.
    parents: cython.int[16]
    images: cython.int[16]
    #: How many automorphisms have each cycle type.
    types: dict[int, int]

    @cython.cfunc
    def load(self, heads: Bytes, row: cython.Py_ssize_t) -> cython.void:
        place: cython.int
        self.types = {}
        for place in range(16 * self.order):
            self.arcs[place] = 0
        for place in range(self.order):
            self.parents[place] = -1
        for place in range(2 * self.order):
            head: cython.int = heads[row, place]
            self.heads[place] = head
            self.arcs[16 * (place >> 1) + head] += 1
            if head > place >> 1:
                self.parents[head] = place >> 1

    @cython.cfunc
    def extend(self, node: cython.int, taken: cython.int) -> cython.void:
        """Try each image for a node. ``taken`` has a bit for the image of each earlier one."""
        if node == self.order:
            self._count()
            return
        candidates: cython.int = (1 << self.order) - 1
        if self.parents[node] >= 0:
            tail: cython.int = self.images[self.parents[node]]
            candidates = 1 << self.heads[2 * tail] | 1 << self.heads[2 * tail + 1]
        image: cython.int
        for image in range(self.order):
            if (candidates & ~taken) >> image & 1:
                self.images[node] = image
                if self._fits(node):
                    self.extend(node + 1, taken | 1 << image)

    @cython.cfunc
    def _fits(self, node: cython.int) -> cython.bint:
        image: cython.int = self.images[node]
        other: cython.int
        for other in range(node + 1):
            if self.arcs[16 * node + other] != self.arcs[16 * image + self.images[other]]:
                return False
            if self.arcs[16 * other + node] != self.arcs[16 * self.images[other] + image]:
                return False
        return True

    @cython.cfunc
    def _count(self) -> cython.void:
        """A cycle type has four bits for the number of cycles of each length above 1."""
        cycle_type: cython.longlong = 0
        one: cython.longlong = 1
        seen: cython.int = 0
        start: cython.int
        for start in range(self.order):
            node: cython.int = start
            length: cython.int = 0
            while not seen >> node & 1:
                seen |= 1 << node
                node = self.images[node]
                length += 1
            if length > 1:
                cycle_type += one << 4 * (length - 2)
        self.types[cycle_type] = self.types.get(cycle_type, 0) + 1
