from libc.stdint cimport int32_t

from rlzidx.phrases._positions cimport Positions
from rlzidx.search.keys cimport Group
from rlzidx.succinct.bits cimport i64

cdef void expand_groups(
    const Positions* positions, const Group* groups, i64 count, i64* keys
) noexcept nogil
cdef void sort_keys(i64* keys, i64 count, i64* spare) noexcept nogil
cdef void split_keys(
    const Positions* positions, i64* keys, i64 count, i64* sequences, int32_t* tags
) noexcept nogil
