# cython: annotation_typing=False, infer_types=True
"""The canonical labelling of a connected product.

Each factor has two colours, one for each half. A colour takes in those at the far ends of the
factor's indices, again and again, until no more halves are told apart. Where halves still tie, each
of them is singled out in turn. Every branch ends in a labelling, and the one with the least array
of partners is canonical. If two labellings give one array with opposite signs, the product is zero.

Colours are hashes, but they only steer the search: products are compared whole. The size of the
search depends on the product alone, and not on how it is written. So a product that is too
symmetric for the search is so in all its forms, and all of them go to nauty.
"""

from typing import Any

import cython
from cython.cimports.cpython.mem import PyMem_Free
from cython.cimports.libc.string import memcmp, memcpy, memset
from cython.cimports.lovelock.kernel import bits
from cython.cimports.lovelock.kernel.nauty_order import follow_nauty, graph_of
from cython.cimports.lovelock.kernel.wiring import Wiring, resized


class Labeller:
    """Labels the product that its ``wiring`` holds."""

    def __cinit__(self) -> None:
        self.wiring = Wiring()

    def __dealloc__(self) -> None:
        PyMem_Free(self.colours)

    def _reserve(self) -> int:
        room = self.wiring.capacity
        if room > self.capacity:
            memory = resized(self.colours, room * (13 * 8 + 3 * 4))
            self.capacity = room
            self.colours = cython.cast(cython.p_ulonglong, memory)
            self.sums = self.colours + 2 * room
            self.slot_colours = self.sums + 2 * room
            self.table = self.slot_colours + room
            self.best = cython.cast(cython.p_int, self.table + 8 * room)
            self.best_firsts = self.best + room
            self.rival_slots = self.best_firsts + room
        self.table_size = 4
        while self.table_size < 4 * self.wiring.size:
            self.table_size *= 2
        return 0

    def label(self, is_directed: bool) -> int:
        """Arrange the product canonically, and return the sign that this costs.

        If ``is_directed``, the first halves are those of ``wiring.sides``. If the product vanishes
        the sign is 0, and ``wiring.new_slots`` and ``rival_slots`` are two numberings of the slots
        that give the same product with opposite signs.
        """
        wiring = self.wiring
        self._reserve()
        clash = wiring.clashing_slot()
        if clash >= 0:
            self._exchange_as_rival(wiring.partners[clash], wiring.partners[wiring.scratch[0]])
            return 0
        self.is_directed = is_directed
        self.is_odd = False
        self.sign = 0
        self.budget = 64 + 8 * wiring.size
        for factor in range(wiring.size):
            head = wiring.heads[factor]
            side = wiring.sides[factor] if is_directed else 0
            may_turn = bits.width_of(head) and not is_directed
            self.colours[2 * factor + side] = bits.mixed(2 * head)
            self.colours[2 * factor + 1 - side] = bits.mixed(2 * head + (0 if may_turn else 1))
        self._search(self.colours)
        if self.budget < 0 and not self.is_odd:
            self._ask_nauty()
        if self.is_odd:
            memcpy(self.rival_slots, wiring.new_slots, 4 * wiring.slots)
        if not self.is_best_arranged:
            memcpy(wiring.firsts, self.best_firsts, 4 * wiring.size)
            wiring.arrange()
        return 0 if self.is_odd else self.sign

    def _exchange_as_rival(self, one: int, other: int) -> None:
        for slot in range(self.wiring.slots):
            self.wiring.new_slots[slot] = slot
            self.rival_slots[slot] = slot
        self.rival_slots[one] = other
        self.rival_slots[other] = one

    def _count(self, colours: Any) -> None:
        """Count the distinct colours, and find the least of those that are tied."""
        mask = self.table_size - 1
        memset(self.table, 0, 8 * self.table_size)
        self.distinct = 0
        self.tied = 0
        for half in range(2 * self.wiring.size):
            colours[half] |= 1  # 0 marks an empty entry
            colour = colours[half]
            entry = colour >> 32 & mask
            while self.table[entry] and self.table[entry] != colour:
                entry = (entry + 1) & mask
            if not self.table[entry]:
                self.table[entry] = colour
                self.distinct += 1
            elif not self.tied or colour < self.tied:
                self.tied = colour

    def _refine(self, colours: Any) -> None:
        wiring = self.wiring
        sums = self.sums
        slot_colours = self.slot_colours
        self._count(colours)
        before = 0
        while self.tied and self.distinct > before:
            before = self.distinct
            for slot in range(wiring.slots):
                first = 2 * wiring.owners[slot]
                role = wiring.roles[slot]
                if role < 2:
                    slot_colours[slot] = colours[first + role]
                else:
                    slot_colours[slot] = bits.mixed(colours[first] + colours[first + 1] + role)
            memset(sums, 0, 16 * wiring.size)
            for slot in range(wiring.slots):
                first = 2 * wiring.owners[slot]
                role = wiring.roles[slot]
                far = wiring.partners[slot]
                seen = bits.mixed(far) if far < 0 else slot_colours[far]
                if far >= 0 and wiring.owners[far] == wiring.owners[slot]:
                    seen += 1 << 20
                if role < 2:
                    sums[first + role] += bits.mixed(seen)
                else:
                    seen = bits.mixed(seen + role)
                    sums[first] += seen
                    sums[first + 1] += seen
            for factor in range(wiring.size):
                one = bits.mixed(colours[2 * factor] + sums[2 * factor])
                other = bits.mixed(colours[2 * factor + 1] + sums[2 * factor + 1])
                colours[2 * factor] = bits.mixed(3 * one + other)
                colours[2 * factor + 1] = bits.mixed(3 * other + one)
            self._count(colours)

    def _search(self, colours: Any) -> int:
        self.budget -= 1
        self._refine(colours)
        tied = self.tied
        if not tied:
            self._label_by(colours)
            self._compare()
            return 0
        halves = 2 * self.wiring.size
        branch = cython.cast(cython.p_ulonglong, resized(cython.NULL, 8 * halves))
        try:
            for half in range(halves):
                if colours[half] == tied and self.budget >= 0 and not self.is_odd:
                    memcpy(branch, colours, 8 * halves)
                    branch[half] = bits.mixed(tied)
                    self._search(branch)
        finally:
            PyMem_Free(branch)
        return 0

    def _comes_before(self, colours: Any, one: int, other: int) -> bool:
        heads = self.wiring.heads
        if heads[one >> 1] != heads[other >> 1]:
            return heads[one >> 1] < heads[other >> 1]
        return colours[one] < colours[other]

    def _label_by(self, colours: Any) -> None:
        """Sort the factors by their heads, and then by the colours of their first halves."""
        wiring = self.wiring
        for factor in range(wiring.size):
            first = 2 * factor
            if self.is_directed:
                first += wiring.sides[factor]
            elif bits.width_of(wiring.heads[factor]) and colours[first + 1] < colours[first]:
                first += 1
            place = factor
            while place and self._comes_before(colours, first, wiring.firsts[place - 1]):
                wiring.firsts[place] = wiring.firsts[place - 1]
                place -= 1
            wiring.firsts[place] = first

    def _compare(self) -> None:
        """Keep the wiring's labelling if it is the best so far."""
        wiring = self.wiring
        sign = wiring.arrange()
        difference = memcmp(wiring.arranged, self.best, 4 * wiring.slots) if self.sign else -1
        self.is_odd = difference == 0 and sign != self.sign
        self.is_best_arranged = difference <= 0 and not self.is_odd
        if difference < 0:
            self.sign = sign
            memcpy(self.best, wiring.arranged, 4 * wiring.slots)
            memcpy(self.best_firsts, wiring.firsts, 4 * wiring.size)

    def _ask_nauty(self) -> int:
        wiring = self.wiring
        graph = graph_of(wiring, self.is_directed)
        follow_nauty(wiring, graph, self.is_directed)
        self.sign = 0
        self._compare()
        for images in graph.generators():
            for place in range(wiring.size):
                wiring.firsts[place] = images[self.best_firsts[place]]
            self._compare()
            if self.is_odd:
                break
        return 0
