cimport cython
from lovelock.kernel.bits cimport Code

cdef void* resized(void* memory, size_t size) except NULL
cdef bytes blank_product(int size, int slots)


@cython.final
cdef class Wiring:
    cdef int size, slots, capacity
    cdef Code* heads
    cdef int* starts
    cdef int* partners
    cdef int* owners
    cdef int* roles
    cdef int* is_symmetric
    cdef int* free_ranks
    cdef int* sides
    cdef int* firsts
    cdef int* places
    cdef int* blocks
    cdef int* old_slots
    cdef int* new_slots
    cdef int* arranged
    cdef int* scratch

    cdef int reserve(self, int size, int slots) except -1
    cdef int load(self, bytes product, bint is_commuting) except -1
    cdef void find_blocks(self, bint is_commuting) noexcept
    @cython.locals(is_parallel=bint)
    cdef int clashing_slot(self) noexcept
    cdef bint orient(self) noexcept
    cdef void turn_over(self) noexcept
    cdef int number_blocks(self) noexcept
    cdef int arrange(self) noexcept
    cdef bint _is_out_of_order(self, int one, int other) noexcept
    cdef int far_block(self, int slot) noexcept
    cdef bytes product(self)
