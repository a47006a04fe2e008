cimport cython
from lovelock.kernel.bits cimport Code
from lovelock.kernel.draft cimport Draft
from lovelock.kernel.wiring cimport Wiring

cdef int _kind_of_derivative(Draft draft, int factor, int slot) noexcept
cdef void standard_order(Draft draft, int factor, int* numbers, int* order) noexcept
cdef bytes _with_standard_derivatives(Draft draft)
cdef Draft _as_riemann_traces(tuple key)
cdef bint has_curvature_trace(tuple key) noexcept
cdef int _bit_of(int slot, int own) noexcept
cdef bint _holds(tuple key, Code head, int one_end, int other_end) noexcept


@cython.final
cdef class _Found:
    cdef object standard
    cdef dict numbers
    cdef list classes, products, signs

    cdef int number_of(self, tuple key) except -1
    cdef int add_to(self, dict row, object number, object multiple) except -1


@cython.final
cdef class Relations:
    cdef bint by_parts, is_whole, is_cyclic, keeps_gradients
    cdef list vanishing
    cdef Draft source, draft
    cdef Wiring wiring

    cdef tuple _class_of_draft(self)
    cdef list _listed(self, bytes product)
    cdef list _distinct_derivatives(self, int factor)
    cdef int _count(self, int kind, int factor) noexcept
    cdef int _write_term(self, int kind, int factor, int slot, int half, int turn) except -2
    cdef int _put_without(self, int factor, int left_out, int end) except -1
