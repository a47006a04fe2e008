cimport cython
from lovelock.kernel.bits cimport Colour
from lovelock.kernel.wiring cimport Wiring


@cython.final
cdef class Labeller:
    cdef Wiring wiring
    cdef int capacity, sign, budget, table_size, distinct
    cdef bint is_directed, is_best_arranged, is_odd
    cdef Colour tied
    cdef Colour* colours
    cdef Colour* sums
    cdef Colour* slot_colours
    cdef Colour* table
    cdef int* best
    cdef int* best_firsts
    cdef int* rival_slots

    @cython.locals(may_turn=bint)
    cdef int label(self, bint is_directed) except -2
    cdef int _reserve(self) except -1
    cdef void _exchange_as_rival(self, int one, int other) noexcept
    cdef void _count(self, Colour* colours) noexcept
    cdef void _refine(self, Colour* colours) noexcept
    cdef int _search(self, Colour* colours) except -1
    cdef bint _comes_before(self, Colour* colours, int one, int other) noexcept
    cdef void _label_by(self, Colour* colours) noexcept
    cdef void _compare(self) noexcept
    cdef int _ask_nauty(self) except -1
