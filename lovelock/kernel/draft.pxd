cimport cython
from lovelock.kernel.bits cimport Code
from lovelock.kernel.labelling cimport Labeller


@cython.final
cdef class Draft:
    cdef int size, slots, fresh, capacity
    cdef readonly int sign, dimensions
    cdef readonly bint is_contracted, has_merging
    cdef Code* heads
    cdef int* starts
    cdef int* labels
    cdef Labeller labeller
    cdef int scratch_capacity
    cdef Code* traced_heads
    cdef int* partners
    cdef int* owners
    cdef int* numbers
    cdef int* origins
    cdef int* members
    cdef int* waiting

    cdef void clear(self) noexcept
    cdef int new_label(self) noexcept
    cdef int begin(self, Code head) except -1
    cdef void put(self, int label) noexcept
    cdef int copy_factor(self, Draft source, int factor) except -1
    cdef int copy_others(self, Draft source, int left_out) except -1
    cdef int append(self, bytes product, int* slot_labels) except -1
    cdef int write(self, object factors) except -1
    cdef int _pair(self) except -1
    cdef bytes product(self)
    cdef void _join(self, int one, int other) noexcept
    cdef void _contract_metrics(self) noexcept
    cdef void _take_traces(self, int factor) noexcept
    cdef int _load_component(self, int start, bint is_commuting) except -1
    @cython.locals(misplaced=int, is_second=bint)
    cdef bint _keeps_direction(self) except -1
    @cython.locals(is_directed=bint)
    cdef tuple key(self, int form, tuple context)
