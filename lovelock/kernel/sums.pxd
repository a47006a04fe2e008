cimport cython
from lovelock.kernel.draft cimport Draft

cdef bint _has_merging(tuple key) noexcept


cdef class Sum:
    cdef readonly dict terms
    cdef Draft _source, _draft

    cpdef add(self, tuple key, dict weights, object number=*)
    cpdef add_merged(self, tuple key, dict weights, object number=*)
    cdef int _prepare(self) except -1
    cdef int _add_draft(self, tuple context, dict weights, object number) except -1
    @cython.locals(is_open=bint)
    cdef tuple _load(self, tuple key, int wanted)
    cdef int _add_substituted(
        self, tuple context, int factor, list rule, dict weights, int* slot_labels
    ) except -1
