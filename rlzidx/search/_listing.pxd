cimport cython

from rlzidx.phrases._positions cimport Positions
from rlzidx.phrases._store cimport Parts, Store
from rlzidx.search.keys cimport Group
from rlzidx.succinct.bits cimport i64
from rlzidx.succinct.vector cimport Vector

ctypedef struct Tags:  # a column of uint8 if mismatches are few enough, else of int32
    void* data
    bint is_narrow

cdef const Group* expand_groups(
    const Parts* parts, const Group* groups, i64* keys, i64 count, bint is_exact
) noexcept nogil
cdef void sort_keys(i64* keys, i64 count, i64* spare) noexcept nogil
cdef Tags view_tags(column) except *
cdef void decode_keys(
    const Positions* positions, i64* keys, i64 count, i64* sequences, Tags tags, i64 first_tag
) noexcept nogil


@cython.final
cdef class Groups:
    cdef Store store
    cdef readonly i64 mismatches  # that a hit may have
    cdef Vector groups
