cimport cython
from lovelock.kernel.elimination cimport Echelon

cdef object _graph(tuple heads, list edges, int free)
@cython.locals(below=int)
cdef int _pairing_of(int* edges, int* sign) noexcept


@cython.final
cdef class PairingSpace:
    cdef object skeleton
    cdef int vertices, quads, free
    cdef int* edges
    cdef int* widths
    cdef int* quad_of
    cdef int* uppers
    cdef int* is_up
    cdef int choices[72]
    cdef int kept[48]
    cdef list digraphs
    cdef dict products
    cdef Echelon echelon

    cdef int _load(self) except -1
    cdef list _action(self, list generator)
    cdef int _choose_kept(self, list actions) except -1
    @cython.locals(known=int, forced=int)
    cdef int _orient(self, int vertex, dict found) except -1
    cdef int _keep_orientation(self, dict found) except -1
    @cython.locals(is_known=bint)
    cdef int _relate_images(self, list action) except -1
    cdef int _add_expanded(self, int sign, int chosen, int dropped) except -1
    cdef (int, int) _bits_of(self, tuple pairings)
    cdef tuple _product(self, int column)
