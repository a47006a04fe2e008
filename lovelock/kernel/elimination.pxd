cimport cython


@cython.final
cdef class Echelon:
    cdef list _rules, _values
    cdef dict _origins
    cdef unsigned long long* _pending
    cdef int _top

    cdef void clear(self) noexcept
    cdef int add_to(self, int column, object value) except -1
    cdef int _next_column(self) noexcept
    cdef int _lead(self, dict steps) except -2
    cdef int finish(self, dict result, dict steps) except -1
    @cython.locals(is_unit=bint)
    cdef bint solve(self, object label) except -1
