cimport cython

from rlzidx.packed.junctions cimport Junctions
from rlzidx.succinct.bits cimport i64, u8
from rlzidx.succinct.numbers cimport Numbers


@cython.final
cdef class Paths:
    cdef Junctions table
    cdef const u8[::1] literals  # codes
    cdef const i64[::1] first_starts  # by sequence
    cdef object use_array
    cdef Numbers uses  # the junctions of every sequence in turn
