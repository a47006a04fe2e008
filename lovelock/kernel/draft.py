# cython: annotation_typing=False, infer_types=True
"""A product while it is being written, and the way from there to its canonical form."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.cpython.mem import PyMem_Free
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.lovelock.kernel import bits
from cython.cimports.lovelock.kernel.labelling import Labeller
from cython.cimports.lovelock.kernel.nauty_order import choose_direction
from cython.cimports.lovelock.kernel.wiring import blank_product, resized

from lovelock import limits
from lovelock.kernel.codes import INDEX_CODES, PLAIN_CODES, Key, Product

#: In the place of a head or a partner that a contraction has used up.
GONE = cython.declare(cython.int, -(2**31))
#: The same table, without the slow lookup of a subclass.
KNOWN_INDICES = cython.declare(dict, cython.cast(dict, INDEX_CODES))
MOST_DERIVATIVES = cython.declare(cython.int, limits.DERIVATIVES)


class Draft:
    """Factors whose slots bear *labels*. Two slots with one label are contracted.

    A label is a number from :meth:`new_label`, or the negative code of a named index, whose
    position counts only if the index stays free.
    """

    def __dealloc__(self) -> None:
        PyMem_Free(self.heads)
        PyMem_Free(self.starts)
        PyMem_Free(self.labels)
        PyMem_Free(self.traced_heads)

    def clear(self) -> None:
        self.size = 0
        self.slots = 0
        self.fresh = 0

    def new_label(self) -> int:
        self.fresh += 1
        return self.fresh - 1

    def begin(self, head: int) -> int:
        """Start a factor. A :meth:`put` for each of its slots must follow."""
        if bits.derivatives_of(head) > MOST_DERIVATIVES:
            what = "the number of derivatives on one factor"
            limits.at_most(bits.derivatives_of(head), limits.DERIVATIVES, what)
        needed = max(self.size + 2, self.slots + bits.slots_of(head))
        if needed > self.capacity:
            room = max(2 * needed, 48)
            self.heads = cython.cast(cython.p_longlong, resized(self.heads, 8 * room))
            self.starts = cython.cast(cython.p_int, resized(self.starts, 4 * room))
            self.labels = cython.cast(cython.p_int, resized(self.labels, 4 * room))
            self.capacity = room
        self.heads[self.size] = head
        self.starts[self.size] = self.slots
        self.size += 1
        self.starts[self.size] = self.slots + bits.slots_of(head)
        return 0

    def put(self, label: int) -> None:
        self.labels[self.slots] = label
        self.slots += 1

    def copy_factor(self, source: "Draft", factor: int) -> int:
        """Append one factor of another draft."""
        self.begin(source.heads[factor])
        for slot in range(source.starts[factor], source.starts[factor + 1]):
            self.put(source.labels[slot])
        return 0

    def copy_others(self, source: "Draft", left_out: int) -> int:
        """Start afresh with all factors of another draft but one."""
        self.clear()
        self.fresh = source.fresh
        for factor in range(source.size):
            if factor != left_out:
                self.copy_factor(source, factor)
        return 0

    def append(self, product: Product, slot_labels: Any) -> int:
        """Append a packed product. If it is part of a rule, its slots get the ``slot_labels``."""
        heads = bits.heads_in(product)
        partners = bits.partners_in(product)
        slot = 0
        for factor in range(bits.size_in(product)):
            self.begin(heads[factor])
            for _ in range(bits.slots_of(heads[factor])):
                far = partners[slot]
                if far >= 0:
                    self.put(self.fresh + min(slot, far))
                elif slot_labels != cython.NULL and bits.name_number(far) < bits.RULE_SLOTS:
                    self.put(slot_labels[bits.name_number(far)])
                else:
                    self.put(far)
                slot += 1
        self.fresh += slot
        return 0

    def write(self, factors: Sequence[Any]) -> int:
        """Start afresh with factors whose heads and indices have names."""
        self.clear()
        for head, indices in factors:
            self.begin(PLAIN_CODES[head] if type(head) is str else head.code)
            if self.slots + len(indices) != self.starts[self.size]:
                raise ValueError(f"{head} cannot take the indices {indices}")
            for index in tuple(indices):
                self.put(KNOWN_INDICES.get(index) or INDEX_CODES[index])
        return 0

    def _pair(self) -> int:
        """Find the partner of each slot, through a hash table of the labels that are waiting."""
        room = self.capacity
        if room > self.scratch_capacity:
            memory = resized(self.traced_heads, room * (8 + 9 * 4))
            self.scratch_capacity = room
            self.traced_heads = cython.cast(cython.p_longlong, memory)
            self.partners = cython.cast(cython.p_int, self.traced_heads + room)
            self.owners = self.partners + room
            self.numbers = self.owners + room
            self.origins = self.numbers + room
            self.members = self.origins + room
            self.waiting = self.members + room
        if not self.slots:
            return 0
        entries = 2
        while entries < 2 * self.slots:
            entries *= 2
        memset(self.waiting, -1, 4 * entries)
        names = self.numbers
        for slot in range(self.slots):
            label = self.labels[slot]
            names[slot] = label if label >= 0 else -1 - bits.name_number(label)
            entry = names[slot] & (entries - 1)
            while self.waiting[entry] >= 0 and names[self.waiting[entry]] != names[slot]:
                entry = (entry + 1) & (entries - 1)
            other = self.waiting[entry]
            if other < 0:
                self.waiting[entry] = slot
                self.partners[slot] = label
            elif self.partners[other] == self.labels[other] or label >= 0:
                self._join(slot, other)
            else:
                raise ValueError("an index stands three times in one product")
        return 0

    def _join(self, one: int, other: int) -> None:
        """Contract two slots, or give one of them a free index."""
        if one >= 0:
            self.partners[one] = other
        if other >= 0:
            self.partners[other] = one

    def product(self) -> Product:
        """The product packed as it stands, traces and all."""
        self._pair()
        product = blank_product(self.size, self.slots)
        memcpy(bits.heads_in(product), self.heads, 8 * self.size)
        memcpy(bits.partners_in(product), self.partners, 4 * self.slots)
        return product

    def _contract_metrics(self) -> None:
        for factor in range(self.size):
            if self.heads[factor] != bits.METRIC:
                continue
            slot = self.starts[factor]
            one = self.partners[slot]
            other = self.partners[slot + 1]
            if one < 0 and other < 0:
                continue
            if one == slot + 1:
                self.dimensions += 1
            else:
                self._join(one, other)
            self.traced_heads[factor] = GONE
            self.is_contracted = True

    def _take_traces(self, factor: int) -> None:
        """Turn a traced curvature tensor into Ricci's or the scalar. A field keeps its traces."""
        head = self.heads[factor]
        tensor = bits.undifferentiated(head)
        if tensor != bits.RIEMANN and tensor != bits.RICCI and not head & bits.TRACELESS:
            return
        first = self.starts[factor] + bits.derivatives_of(head)
        end = self.starts[factor + 1]
        rank = end - first
        for slot in range(first, end):
            far = self.partners[slot]
            if far <= slot or far >= end:
                continue
            self.is_contracted = True
            if head & bits.TRACELESS or (rank == 4 and (slot - first) >> 1 == (far - first) >> 1):
                self.sign = 0
                return
            # Moving both slots to the ends of their halves costs one sign for each step.
            if rank == 4 and (far - slot) & 1:
                self.sign = -self.sign
            self.partners[slot] = GONE
            self.partners[far] = GONE
            rank -= 2
            self.traced_heads[factor] = head - tensor + (bits.RICCI if rank else bits.SCALAR)

    def _load_component(self, start: int, is_commuting: bool) -> int:
        """Move the factors that are connected to one into the labeller."""
        wiring = self.labeller.wiring
        wiring.reserve(self.size, self.slots)
        self.members[0] = start
        wiring.heads[0] = self.traced_heads[start]
        self.traced_heads[start] = GONE
        found = 1
        done = 0
        slots = 0
        while done < found:
            factor = self.members[done]
            done += 1
            for slot in range(self.starts[factor], self.starts[factor + 1]):
                far = self.partners[slot]
                if far == GONE:
                    continue
                self.numbers[slot] = slots
                self.origins[slots] = slot
                slots += 1
                if far >= 0 and self.traced_heads[self.owners[far]] != GONE:
                    self.members[found] = self.owners[far]
                    wiring.heads[found] = self.traced_heads[self.owners[far]]
                    self.traced_heads[self.owners[far]] = GONE
                    found += 1
        wiring.size = found
        wiring.slots = slots
        for number in range(slots):
            far = self.partners[self.origins[number]]
            wiring.partners[number] = self.numbers[far] if far >= 0 else far
        wiring.find_blocks(is_commuting)
        return 0

    def _keeps_direction(self) -> bool:
        """Whether the labeller holds a scalar of Riemann and Ricci tensors that is a digraph.

        If so, it gets the direction in which it is written, or else that in which it would print.
        """
        wiring = self.labeller.wiring
        for factor in range(wiring.size):
            if wiring.heads[factor] != bits.RIEMANN and wiring.heads[factor] != bits.RICCI:
                return False
        if not wiring.orient():
            return False
        misplaced = 0
        for slot in range(wiring.slots):
            if wiring.partners[slot] < 0:
                return False
            is_second = wiring.roles[slot] != wiring.sides[wiring.owners[slot]]
            misplaced += bits.is_lower_index(self.labels[self.origins[slot]]) != is_second
        if misplaced == wiring.slots:
            wiring.turn_over()
        elif misplaced:
            choose_direction(wiring)
        return True

    def key(self, form: int, context: Key) -> Key | None:
        """The canonical form of the draft times a ``context``, or ``None`` if it vanishes.

        The draft is ``sign`` times D to the power ``dimensions`` times that form.
        """
        if self.labeller is None:
            self.labeller = Labeller()
        self._pair()
        self.sign = 1
        self.dimensions = 0
        self.is_contracted = False
        self.has_merging = False
        for factor in range(self.size):
            self.traced_heads[factor] = self.heads[factor]
            if self.heads[factor] & bits.MERGING:
                self.has_merging = True
            for slot in range(self.starts[factor], self.starts[factor + 1]):
                self.owners[slot] = factor
        self._contract_metrics()
        for factor in range(self.size):
            self._take_traces(factor)
        components = list(context)
        for factor in range(self.size):
            if self.sign and self.traced_heads[factor] != GONE:
                self._load_component(factor, form == bits.COMMUTING)
                is_directed = form == bits.AS_WRITTEN and self._keeps_direction()
                self.sign *= self.labeller.label(is_directed)
                if self.sign:
                    components.append(self.labeller.wiring.product())
        if not self.sign:
            return None
        if len(components) > 1:
            components.sort()
        return tuple(components)

    def key_of(self, factors: Sequence[Any], keep_direction: bool = False) -> Key | None:
        """The canonical form of factors with names, as :meth:`key` gives it.

        A digraph and its converse differ by the exchange of pairs in every factor. With
        ``keep_direction`` they stay apart wherever the product is written as a digraph.
        """
        self.write(factors)
        return self.key(bits.AS_WRITTEN if keep_direction else bits.EXACT, ())

    def product_of(self, factors: Sequence[Any]) -> Product:
        """Factors with names, as :meth:`product` packs them."""
        self.write(factors)
        return self.product()
