# cython: wraparound=False, cdivision=True
"""Orderly generation of the connected 2-regular digraphs.

A Bogdanos graph is a union of even cycles. In a cycle that starts at position s and has
half-length k, bottom node s + i is joined to the top nodes s + i and s + (i + 1) mod k. A
digraph is such a graph with a bijection from bottom nodes to top nodes.

A *walk* starts on a longest cycle and visits the bottom nodes in order. It records the top node
of each, or, if that lies on a cycle not met before, n - 1 plus the cycle's half-length; the new
cycle then takes the next free positions, in either direction. Walks differ only in where they
start and in those directions. A digraph is kept for the walk whose record, its *code*, is least,
and the walks that tie with it are its automorphisms. A prefix that some walk already beats is
dropped with all its completions, so no table of graphs is needed and prefixes are independent work.

A rival that ties as far as the prefix reaches waits at its next bottom node, and goes on from there
once that has a top node.
"""

from itertools import product

import cython

from lovelock.arrays import Array

Bytes = cython.typedef(cython.uchar[:, ::1])
Numbers = cython.typedef(cython.longlong[::1])
#: A list of sixteen positions, four bits each.
Packed = cython.typedef(cython.ulonglong)

Rival = cython.struct(
    bottoms=Packed,  # our bottom node at each of its positions
    labels=Packed,  # its position for each of our top nodes
    met=cython.uint,  # a bit for each top node on the cycles that it has met
    step=cython.int,
    waits_at=cython.int,
    earlier=cython.int,  # the rival that waited there before it
)

#: The two lists for one cycle at position 0, at 32 * half-length + 2 * entry + direction.
_BOTTOMS = cython.declare(cython.ulonglong[544])
_LABELS = cython.declare(cython.ulonglong[544])
_ONES = cython.declare(cython.ulonglong[17])


def _packed(numbers: list[int]) -> int:
    return int("".join([f"{number:x}" for number in reversed(numbers)]), 16)


def _fill_tables() -> None:
    for length in range(1, 17):
        _ONES[length] = _packed([1] * length)
        for entry, back in product(range(length), range(2)):
            tops = [(entry + (length - p if back else p)) % length for p in range(length)]
            bottoms = [(top + length - back) % length for top in tops]
            _BOTTOMS[32 * length + 2 * entry + back] = _packed(bottoms)
            _LABELS[32 * length + 2 * entry + back] = _packed(
                [tops.index(t) for t in range(length)]
            )


_fill_tables()


@cython.final
@cython.cclass
class Search:
    """The continuations of some prefixes to one depth. A prefix is its first half-length and code.

    At the last depth a row is instead the heads of a digraph. Rows that find no room are counted.
    """

    order: cython.int
    depth: cython.int
    found = cython.declare(cython.Py_ssize_t, visibility="readonly")
    rows: Bytes
    automorphisms: Numbers

    code = cython.declare(cython.int[16])
    top = cython.declare(cython.int[16])
    # For each position, its cycle and the next position on that.
    start = cython.declare(cython.int[16])
    length = cython.declare(cython.int[16])
    following = cython.declare(cython.int[16])

    # At most 32 starts and 2^7 choices of directions, each of which waits once at each node.
    rivals = cython.declare(Rival[65536])
    waiting: cython.int
    latest = cython.declare(cython.int[16])
    ties: cython.int

    def run(
        self, prefixes: Bytes, known: int, depth: int, rows: Array, automorphisms: Array
    ) -> None:
        """Fill the rows, and leave the interpreter to other threads meanwhile."""
        self.order, self.depth, self.found = prefixes.shape[1] - 1, depth, 0
        self.rows, self.automorphisms = rows, automorphisms
        given: cython.int = known
        row: cython.Py_ssize_t
        bottom: cython.int
        with cython.nogil:
            for row in range(prefixes.shape[0]):
                self.waiting = 0
                for bottom in range(16):
                    self.latest[bottom] = -1
                size: cython.int = self._open_cycle(0, prefixes[row, 0])
                free: cython.uint = (1 << size) - 1
                for bottom in range(given):
                    code: cython.int = prefixes[row, bottom + 1]
                    top: cython.int = min(code, size)
                    if code >= self.order:
                        size = self._open_cycle(top, code + 1 - self.order)
                        free |= (1 << size) - (1 << top)
                    free ^= 1 << top
                    self._is_least(bottom, top, code)
                self._extend(given, size, free)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _extend(self, bottom: cython.int, size: cython.int, free: cython.uint) -> cython.void:
        """Give a bottom node each free top node, and then a new cycle of each half-length."""
        if bottom == self.depth:
            self._keep()
            return
        before: cython.int = self.waiting
        top: cython.int
        length: cython.int
        # Taking the last free top node would close a component before all nodes are met.
        left: cython.uint = free if size > bottom + 1 or size == self.order else 0
        while left:
            top = _lowest_bit(left)
            left &= left - 1
            if self._is_least(bottom, top, top):
                self._extend(bottom + 1, size, free ^ 1 << top)
            self._forget_rivals(before)
        for length in range(1, min(self.length[0], self.order - size) + 1):
            end: cython.int = self._open_cycle(size, length)
            if self._is_least(bottom, size, self.order - 1 + length):
                self._extend(bottom + 1, end, free | (1 << end) - (2 << size))
            self._forget_rivals(before)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _open_cycle(self, start: cython.int, length: cython.int) -> cython.int:
        place: cython.int
        for place in range(start, start + length):
            self.start[place], self.length[place], self.following[place] = start, length, place + 1
        self.following[start + length - 1] = start
        return start + length

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_least(self, bottom: cython.int, top: cython.int, code: cython.int) -> cython.bint:
        """Record one more top node, and tell whether no rival beats the prefix now."""
        self.top[bottom], self.code[bottom], self.ties = top, code, 0
        length: cython.int = self.length[bottom]
        if length == self.length[0]:
            if not self._enter(0, 0, 0, 0, bottom, 0, 0, bottom):
                return False
            if length > 1 and not self._enter(0, 0, 0, 0, self.following[bottom], 1, 0, bottom):
                return False
        number: cython.int = self.latest[bottom]
        while number >= 0:
            rival: cython.pointer[Rival] = cython.address(self.rivals[number])
            if not self._follow(rival.bottoms, rival.labels, rival.met, rival.step, bottom):
                return False
            number = rival.earlier
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _enter(
        self,
        bottoms: Packed,
        labels: Packed,
        met: cython.uint,
        step: cython.int,
        top: cython.int,
        back: cython.int,
        place: cython.int,
        last: cython.int,
    ) -> cython.bint:
        """Let a rival lay out the cycle of a top node from its position ``place`` on."""
        start: cython.int = self.start[top]
        length: cython.int = self.length[top]
        cycle: cython.int = 32 * length + 2 * (top - start) + back
        bottoms |= _BOTTOMS[cycle] + start * _ONES[length] << 4 * place
        labels |= _LABELS[cycle] + place * _ONES[length] << 4 * start
        return self._follow(bottoms, labels, met | (1 << length) - 1 << start, step, last)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _follow(
        self, bottoms: Packed, labels: Packed, met: cython.uint, step: cython.int, last: cython.int
    ) -> cython.bint:
        """Follow a rival over the bottom nodes up to ``last``. False if its code is less."""
        while step < self.order:
            bottom: cython.int = bottoms >> 4 * step & 15
            if bottom > last:
                self.rivals[self.waiting] = Rival(
                    bottoms=bottoms,
                    labels=labels,
                    met=met,
                    step=step,
                    waits_at=bottom,
                    earlier=self.latest[bottom],
                )
                self.latest[bottom] = self.waiting
                self.waiting += 1
                return True
            top: cython.int = self.top[bottom]
            code: cython.int = labels >> 4 * top & 15
            if not met >> top & 1:
                code = self.order - 1 + self.length[top]
            if code != self.code[step]:
                return code > self.code[step]
            if code >= self.order:
                # A new cycle can be run through in two directions, unless it is a double arc.
                place: cython.int = self.top[step]
                return self._enter(bottoms, labels, met, step + 1, top, 0, place, last) and (
                    code == self.order
                    or self._enter(bottoms, labels, met, step + 1, top, 1, place, last)
                )
            step += 1
        self.ties += 1
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _forget_rivals(self, keep: cython.int) -> cython.void:
        while self.waiting > keep:
            self.waiting -= 1
            self.latest[self.rivals[self.waiting].waits_at] = self.rivals[self.waiting].earlier

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _keep(self) -> cython.void:
        row: cython.Py_ssize_t = self.found
        place: cython.int
        self.found += 1
        if row >= self.rows.shape[0]:
            return
        if self.depth < self.order:
            self.rows[row, 0] = self.length[0]
            for place in range(self.depth):
                self.rows[row, place + 1] = self.code[place]
            return
        # Nodes with a loop come first. The others run backwards, so that a chain of double arcs
        # reads from left to right.
        order: cython.int = self.order
        node = cython.declare(cython.int[16])
        node_of_top = cython.declare(cython.int[16])
        loops: cython.int = 0
        for place in range(order):
            top: cython.int = self.top[place]
            has_loop: cython.int = (top == place) | (top == self.following[place])
            node[place] = loops + (1 - has_loop) * (order - 1 - place)
            node_of_top[top] = node[place]
            loops += has_loop
        heads: cython.p_uchar = cython.address(self.rows[row, 0])
        for place in range(order):
            one: cython.int = node_of_top[place]
            other: cython.int = node_of_top[self.following[place]]
            heads[2 * node[place]], heads[2 * node[place] + 1] = min(one, other), max(one, other)
        self.automorphisms[row] = self.ties


_DE_BRUIJN = cython.declare(cython.uchar[32])
for _bit in range(32):
    _DE_BRUIJN[(0x077CB531 << _bit) % 2**32 >> 27] = _bit


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _lowest_bit(bits: cython.uint) -> cython.int:
    return _DE_BRUIJN[
        cython.cast(cython.uint, (bits & -bits) * cython.cast(cython.uint, 0x077CB531)) >> 27
    ]
