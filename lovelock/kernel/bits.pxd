# How heads, indices and products are packed. codes.py hands out the numbers.
#
# A product is a bytes object: the numbers of factors and of slots, the code of each head, and then
# for each slot the slot that it is contracted with, or the negative code of its free index. The
# slots of a factor are those of its derivatives, outermost first, and then its own.

from cpython.bytes cimport PyBytes_AS_STRING

ctypedef long long Code
ctypedef unsigned long long Colour

cdef enum:
    NO_SYMMETRY, SYMMETRIC, ANTISYMMETRIC, RIEMANN_SYMMETRY, CLOSED

# The kinds of canonical form: the usual one, that with commuting derivatives, and that which keeps
# a digraph apart from its converse.
cdef enum:
    EXACT, COMMUTING, AS_WRITTEN

cdef enum:
    CONSTANT = 1 << 14
    TRACELESS = 1 << 15
    MERGING = 1 << 16
    METRIC = CONSTANT | SYMMETRIC << 11 | 2 << 6
    SCALAR = 1 << 17
    RICCI = 2 << 17 | SYMMETRIC << 11 | 2 << 6
    RIEMANN = 3 << 17 | RIEMANN_SYMMETRY << 11 | 4 << 6
    RULE_SLOTS = 64


cdef inline int derivatives_of(Code head) noexcept:
    return head & 63

cdef inline Code undifferentiated(Code head) noexcept:
    return head - (head & 63)

cdef inline int rank_of(Code head) noexcept:
    return head >> 6 & 31

cdef inline int slots_of(Code head) noexcept:
    return derivatives_of(head) + rank_of(head)

cdef inline int symmetry_of(Code head) noexcept:
    return head >> 11 & 7

cdef inline int width_of(Code head) noexcept:
    # The number of slots in each of two halves that may be exchanged.
    if symmetry_of(head) == RIEMANN_SYMMETRY:
        return 2
    return symmetry_of(head) == SYMMETRIC and rank_of(head) == 2

cdef inline bint has_ordered_derivatives(Code head) noexcept:
    # Without torsion, the two innermost derivatives of a scalar commute.
    return derivatives_of(head) >= (2 if rank_of(head) else 3)

cdef inline bint is_curvature_trace(Code head) noexcept:
    return undifferentiated(head) == RICCI or undifferentiated(head) == SCALAR


cdef inline int name_number(int index) noexcept:
    return (-1 - index) >> 1

cdef inline bint is_lower_index(int index) noexcept:
    return (-1 - index) & 1


cdef inline int size_in(bytes product) noexcept:
    return (<int*> PyBytes_AS_STRING(product))[0]

cdef inline int slots_in(bytes product) noexcept:
    return (<int*> PyBytes_AS_STRING(product))[1]

cdef inline Code* heads_in(bytes product) noexcept:
    return <Code*> PyBytes_AS_STRING(product) + 1

cdef inline int* partners_in(bytes product) noexcept:
    return <int*> (heads_in(product) + size_in(product))


cdef inline Colour mixed(Colour value) noexcept:
    # A hash, which keeps sums of different colours apart.
    value = (value ^ value >> 29) * 0xBF58476D1CE4E5B9ULL
    return value ^ value >> 32

cdef inline int as_int(object value) except? -1:
    return value
