# cython: wraparound=False, cdivision=True
"""Give the digraphs of a table their indices and their coefficients."""

import cython

Bytes = cython.typedef(cython.uchar[:, ::1])
Given = cython.typedef(cython.const[cython.uchar][:, ::1])
Numbers = cython.typedef(cython.longlong[::1])


def fill_slots(heads: Given, automorphisms: Numbers, slots: Bytes, coefficients: Numbers) -> None:
    """The upper slot of each lower one, and sgn(σ) 2^(n - m) n!/|A| for m double arcs."""
    order: cython.int = heads.shape[1] // 2
    factorial: cython.longlong = 1
    row: cython.Py_ssize_t
    node: cython.int
    for node in range(order):
        factorial *= node + 1
    with cython.nogil:
        for row in range(heads.shape[0]):
            taken: cython.ulonglong = 0
            inversions: cython.ulonglong = 0
            doubles: cython.int = 0
            for node in range(order):
                one: cython.int = heads[row, 2 * node]
                other: cython.int = heads[row, 2 * node + 1]
                doubles += one == other
                # A loop takes the last slot of both pairs, as Ricci's trace with a plus sign.
                turn: cython.int = (one ^ other) * (one == node)
                one, other = one ^ turn, other ^ turn
                one = 2 * one + (taken >> 2 * one & 1)
                inversions ^= taken >> one
                taken |= cython.cast(cython.ulonglong, 1) << one
                other = 2 * other + ((taken >> 2 * other & 1) | (other == node))
                inversions ^= taken >> other
                taken |= cython.cast(cython.ulonglong, 1) << other
                slots[row, 2 * node], slots[row, 2 * node + 1] = one, other
            size: cython.longlong = factorial
            if automorphisms[row] > 1:
                size //= automorphisms[row]
            coefficients[row] = (size << order - doubles) * (1 - 2 * _parity(inversions))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _parity(bits: cython.ulonglong) -> cython.int:
    bits ^= bits >> 16
    bits ^= bits >> 8
    bits ^= bits >> 4
    return 0x6996 >> (bits & 15) & 1
