cimport cython
from lovelock.kernel.draft cimport Draft


@cython.final
cdef class _Reordering:
    cdef Draft source, draft
    cdef dict terms
    cdef bint is_ricci_flat

    cdef int load(self, tuple key) except -1
    cdef int reorder(self, int first, int size, int* numbers) except -1
    cdef int _add_commutator(self, int factor, int outer) except -1
