# cython: annotation_typing=False, infer_types=True
"""One product, with its slots grouped into blocks, and its form under any order of its factors.

The slots of a factor fall into *blocks*, each symmetric or antisymmetric. A tensor with the
symmetry of Ricci's or Riemann's ends in two *halves*, which may be exchanged. So a *labelling* is
an order of the factors, with a choice of the first half of each. That numbers the blocks, which
orders the slots within each, and so gives the sign.
"""

from typing import Any

import cython
from cython.cimports.cpython.bytes import PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cython.cimports.cpython.mem import PyMem_Free, PyMem_Realloc
from cython.cimports.libc.string import memcpy
from cython.cimports.lovelock.kernel import bits


def resized(memory: Any, size: int) -> Any:
    """Memory of another size, with the same content."""
    larger = PyMem_Realloc(memory, size)
    if larger == cython.NULL:
        raise MemoryError
    return larger


def blank_product(size: int, slots: int) -> bytes:
    """Room for a product, whose heads and partners are still to be filled in."""
    product = PyBytes_FromStringAndSize(cython.NULL, 8 + 8 * size + 4 * slots)
    counts = cython.cast(cython.p_int, PyBytes_AS_STRING(product))
    counts[0] = size
    counts[1] = slots
    return product


class Wiring:
    """Working memory for one product at a time.

    For each slot it holds the ``partners``, the factor in ``owners``, and the block in ``roles``:
    0 and 1 are the halves, and the other blocks count on from 2. A labelling is written into
    ``firsts``, as 2 * factor + half for each place.
    """

    def __dealloc__(self) -> None:
        PyMem_Free(self.heads)

    def reserve(self, size: int, slots: int) -> int:
        """Make room for a product. The one that was held is lost."""
        self.size = size
        self.slots = slots
        if max(size + 1, slots) <= self.capacity:
            return 0
        room = 2 * max(size + 1, slots, 16)
        self.heads = cython.cast(cython.p_longlong, resized(self.heads, room * (8 + 14 * 4)))
        self.capacity = room
        self.starts = cython.cast(cython.p_int, self.heads + room)
        self.partners = self.starts + room
        self.owners = self.partners + room
        self.roles = self.owners + room
        self.is_symmetric = self.roles + room
        self.free_ranks = self.is_symmetric + room
        self.sides = self.free_ranks + room
        self.firsts = self.sides + room
        self.places = self.firsts + room
        self.blocks = self.places + room
        self.old_slots = self.blocks + room
        self.new_slots = self.old_slots + room
        self.arranged = self.new_slots + room
        self.scratch = self.arranged + room
        return 0

    def load(self, product: bytes, is_commuting: bool) -> int:
        """Take in a packed product."""
        self.reserve(bits.size_in(product), bits.slots_in(product))
        memcpy(self.heads, bits.heads_in(product), 8 * self.size)
        memcpy(self.partners, bits.partners_in(product), 4 * self.slots)
        self.find_blocks(is_commuting)
        return 0

    def find_blocks(self, is_commuting: bool) -> None:
        """Group the slots. If ``is_commuting``, the derivatives on a factor are one block."""
        slot = 0
        for factor in range(self.size):
            head = self.heads[factor]
            derivatives = bits.derivatives_of(head)
            rank = bits.rank_of(head)
            width = bits.width_of(head)
            symmetry = bits.symmetry_of(head)
            # From this derivative on, the inner ones share a block.
            shared = derivatives
            if is_commuting:
                shared = 0
            elif rank == 0:
                shared = derivatives - 2
            self.starts[factor] = slot
            self.firsts[factor] = 2 * factor
            role = 1
            for place in range(derivatives + rank):
                own = place - derivatives
                if own < 0:
                    if place == 0 or place <= shared:
                        role += 1
                elif width:
                    role = 1 if own >= width else 0
                elif own == 0 or symmetry == bits.NO_SYMMETRY:
                    role += 1
                self.owners[slot] = factor
                self.roles[slot] = role
                self.is_symmetric[slot] = own < 0 or symmetry == bits.SYMMETRIC
                self.free_ranks[slot] = self.partners[slot]
                slot += 1
        self.starts[self.size] = slot

    def clashing_slot(self) -> int:
        """A slot that makes the product vanish at sight, or -1.

        It lies in an antisymmetric block, and is joined to that same block, or else it and a later
        slot of its block are joined to one symmetric block. That later slot is left in ``scratch``.
        """
        owners = self.owners
        roles = self.roles
        for slot in range(self.slots):
            far = self.partners[slot]
            if far < 0 or self.is_symmetric[slot]:
                continue
            later = slot + 1
            while later < self.starts[owners[slot] + 1] and roles[later] == roles[slot]:
                other = self.partners[later]
                is_parallel = (
                    other >= 0 and owners[other] == owners[far] and roles[other] == roles[far]
                )
                if later == far or (is_parallel and self.is_symmetric[far]):
                    self.scratch[0] = later
                    return slot
                later += 1
        return -1

    def orient(self) -> bool:
        """Whether a connected product is a digraph. If so, ``sides`` has each first half."""
        for factor in range(self.size):
            self.sides[factor] = -1
        self.sides[0] = 0
        reached = self.scratch
        reached[0] = 0
        found = 1
        for done in range(self.size):
            factor = reached[done]
            for slot in range(self.starts[factor], self.starts[factor + 1]):
                far = self.partners[slot]
                if self.roles[slot] > 1 or (far >= 0 and self.roles[far] > 1):
                    return False
                if far < 0:
                    continue
                neighbour = self.owners[far]
                side = self.sides[factor] ^ self.roles[slot] ^ self.roles[far] ^ 1
                if self.sides[neighbour] < 0:
                    self.sides[neighbour] = side
                    reached[found] = neighbour
                    found += 1
                elif self.sides[neighbour] != side:
                    return False
        return True

    def turn_over(self) -> None:
        """Go from a digraph to its converse."""
        for factor in range(self.size):
            self.sides[factor] ^= 1

    def number_blocks(self) -> int:
        """Give each slot the number of its block under the labelling, and count the blocks."""
        total = 2 * self.size
        for place in range(self.size):
            factor = self.firsts[place] >> 1
            self.places[factor] = place
            before = total - 2
            for slot in range(self.starts[factor], self.starts[factor + 1]):
                role = self.roles[slot]
                if role < 2:
                    self.blocks[slot] = 2 * place + (role ^ self.firsts[place] & 1)
                else:
                    self.blocks[slot] = before + role
                    total = before + role + 1
        return total

    def far_block(self, slot: int) -> int:
        """The block at the other end of an index, or the negative rank of a free index."""
        far = self.partners[slot]
        return self.blocks[far] if far >= 0 else self.free_ranks[slot]

    def _is_out_of_order(self, one: int, other: int) -> bool:
        if self.far_block(one) != self.far_block(other):
            return self.far_block(one) > self.far_block(other)
        # Parallel indices get the same order at both ends.
        return min(one, self.partners[one]) > min(other, self.partners[other])

    def arrange(self) -> int:
        """Put the slots in the order of the labelling. Returns the sign that this costs."""
        self.number_blocks()
        order = self.old_slots
        sign = 1
        filled = 0
        for place in range(self.size):
            factor = self.firsts[place] >> 1
            shift = bits.width_of(self.heads[factor]) if self.firsts[place] & 1 else 0
            for position in range(self.starts[factor], self.starts[factor + 1]):
                slot = position
                if self.roles[position] < 2:
                    slot += -shift if self.roles[position] else shift
                at = filled
                while at and self.blocks[order[at - 1]] == self.blocks[slot]:
                    if not self._is_out_of_order(order[at - 1], slot):
                        break
                    order[at] = order[at - 1]
                    at -= 1
                    if not self.is_symmetric[slot]:
                        sign = -sign
                order[at] = slot
                filled += 1
        for slot in range(self.slots):
            self.new_slots[order[slot]] = slot
        for slot in range(self.slots):
            far = self.partners[order[slot]]
            self.arranged[slot] = self.new_slots[far] if far >= 0 else far
        return sign

    def product(self) -> bytes:
        """The product as it was last arranged."""
        product = blank_product(self.size, self.slots)
        heads = bits.heads_in(product)
        for place in range(self.size):
            heads[place] = self.heads[self.firsts[place] >> 1]
        memcpy(bits.partners_in(product), self.arranged, 4 * self.slots)
        return product
