# cython: wraparound=False, cdivision=True
"""Give digraphs and cut graphs their indices and their coefficients, a table at a time.

Inner node v has the upper and the lower slots 2v and 2v + 1. After those, each source has a lower
slot and each sink an upper one. A *row* of a term holds four index numbers for each bare arc and
each inner node, and then the heads of the arcs.
"""

import cython

Bytes = cython.typedef(cython.uchar[:, ::1])
Given = cython.typedef(cython.const[cython.uchar][:, ::1])
Numbers = cython.typedef(cython.longlong[::1])

#: In the place of an index: one that is traced, and one that a metric or nothing at all lacks.
TRACED, LACKING = 255, 254


def fill_slots(
    heads: Given, cuts: cython.int, automorphisms: Numbers, slots: Bytes, coefficients: Numbers
) -> None:
    """The upper slot of each lower one, and sgn(σ) 2^(n - m) n!/|A| for m double arcs.

    In each pair a free index comes first. A loop comes last, as Ricci's trace with a plus sign.
    """
    inner: cython.int = (heads.shape[1] - cuts) // 2
    order: cython.int = inner + (cuts == 2)
    factorial: cython.longlong = 1
    bit: cython.ulonglong = 1
    row: cython.Py_ssize_t
    node: cython.int
    for node in range(order):
        factorial *= node + 1
    with cython.nogil:
        for row in range(heads.shape[0]):
            taken: cython.ulonglong = 0
            seen: cython.ulonglong = 0
            inversions: cython.ulonglong = 0
            doubles: cython.int = 0
            for node in range(2 * inner, 2 * inner + cuts):
                slots[row, node] = _slot(heads[row, node], inner, cuts, taken)
                taken |= bit << slots[row, node]
            for node in range(inner):
                one: cython.int = heads[row, 2 * node]
                other: cython.int = heads[row, 2 * node + 1]
                doubles += one == other
                turn: cython.int = (one ^ other) * ((one == node) | (one < inner) & (other > inner))
                one = _slot(one ^ turn, inner, cuts, taken)
                taken |= bit << one
                other = _slot(other ^ turn, inner, cuts, taken) | (other ^ turn == node)
                taken |= bit << other
                inversions ^= seen >> one ^ (seen | bit << one) >> other
                seen |= bit << one | bit << other
                slots[row, 2 * node], slots[row, 2 * node + 1] = one, other
            for node in range(2 * inner, 2 * inner + cuts):
                inversions ^= seen >> slots[row, node]
                seen |= bit << slots[row, node]
            size: cython.longlong = factorial
            if automorphisms[row] > 1:
                size //= automorphisms[row]
            coefficients[row] = (size << order - doubles) * (1 - 2 * _parity(inversions))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _slot(
    head: cython.int, inner: cython.int, cuts: cython.int, taken: cython.ulonglong
) -> cython.int:
    return 2 * head + (taken >> 2 * head & 1) if head < inner else head + inner - cuts


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _parity(bits: cython.ulonglong) -> cython.int:
    bits ^= bits >> 32
    bits ^= bits >> 16
    bits ^= bits >> 8
    bits ^= bits >> 4
    return 0x6996 >> (bits & 15) & 1


def fill_rows(slots: Given, cuts: cython.int, rows: Bytes) -> None:
    """Number the sources, the sinks, and then the dummies in the order of their upper slots."""
    ends: cython.int = slots.shape[1] - cuts
    inner: cython.int = ends // 2
    arcs: cython.int = 4 * cuts + 2 * ends
    names = cython.declare(cython.uchar[256])
    row: cython.Py_ssize_t
    slot: cython.int
    with cython.nogil:
        for row in range(slots.shape[0]):
            for slot in range(ends):
                names[slots[row, slot]] = 255 if slots[row, slot] >> 1 == slot >> 1 else 254
            for slot in range(cuts):
                names[slots[row, ends + slot]] = slot
            dummy: cython.int = 2 * cuts
            for slot in range(ends):
                is_dummy: cython.int = names[slot] == 254
                names[slot] = dummy if is_dummy else names[slot]
                dummy += is_dummy
            for slot in range(cuts):
                names[ends + slot] = cuts + slot
            for slot in range(cuts):
                upper: cython.int = slots[row, ends + slot]
                rows[row, 4 * slot] = slot if upper >= ends else 254
                rows[row, 4 * slot + 1], rows[row, 4 * slot + 3] = 254, 254
                rows[row, 4 * slot + 2] = names[upper]
                rows[row, arcs + ends + slot] = _head(upper, inner, cuts)
            for slot in range(0, ends, 2):
                one: cython.int = slots[row, slot]
                other: cython.int = slots[row, slot + 1]
                at: cython.int = 4 * cuts + 2 * slot
                rows[row, at], rows[row, at + 1] = names[slot], names[slot + 1]
                rows[row, at + 2], rows[row, at + 3] = names[one], names[other]
                one, other = _head(one, inner, cuts), _head(other, inner, cuts)
                rows[row, arcs + slot], rows[row, arcs + slot + 1] = (
                    min(one, other),
                    max(one, other),
                )


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _head(slot: cython.int, inner: cython.int, cuts: cython.int) -> cython.int:
    return slot >> 1 if slot < 2 * inner else slot - inner + cuts


def put_in_reading_order(heads: Bytes, cuts: cython.int) -> None:
    """Number the scalar parts first, then follow the arcs from the sources, Ricci tensors first."""
    inner: cython.int = (heads.shape[1] - cuts) // 2
    old = cython.declare(cython.int[34])
    new = cython.declare(cython.int[20])
    pending = cython.declare(cython.int[36])
    reached = cython.declare(cython.int[16])
    row: cython.Py_ssize_t
    place: cython.int
    node: cython.int
    has_loop: cython.int
    for row in range(heads.shape[0]):
        for place in range(2 * inner + cuts):
            old[place] = heads[row, place]
        for place in range(cuts):
            pending[place] = old[2 * inner + cuts - 1 - place]
        waiting: cython.int = cuts
        count: cython.int = 0
        seen: cython.int = 0
        while waiting:
            waiting -= 1
            node = pending[waiting]
            if node < inner and not seen >> node & 1:
                reached[count], seen = node, seen | 1 << node
                pending[waiting], pending[waiting + 1] = old[2 * node + 1], old[2 * node]
                count, waiting = count + 1, waiting + 2
        number: cython.int = 0
        for node in range(inner + 2 * cuts):
            new[node] = node if node >= inner else number
            number += node < inner and not seen >> node & 1
        for has_loop in range(1, -1, -1):
            for place in range(count):
                node = reached[place]
                if (old[2 * node] == node or old[2 * node + 1] == node) == has_loop:
                    new[node], number = number, number + 1
        for node in range(inner):
            one: cython.int = new[old[2 * node]]
            other: cython.int = new[old[2 * node + 1]]
            heads[row, 2 * new[node]], heads[row, 2 * new[node] + 1] = (
                min(one, other),
                max(one, other),
            )
        for place in range(2 * inner, 2 * inner + cuts):
            heads[row, place] = new[old[place]]
