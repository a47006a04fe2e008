cimport cython
from lovelock.kernel.wiring cimport Wiring

cdef list rank_free_indices(Wiring wiring)
@cython.locals(may_turn=bint)
cdef object graph_of(Wiring wiring, bint is_directed)
cdef int follow_nauty(Wiring wiring, object graph, bint is_directed) except -1
cdef tuple choose_direction(Wiring wiring)
@cython.locals(is_last=bint)
cdef tuple _labelled(Wiring wiring, bint is_directed)
