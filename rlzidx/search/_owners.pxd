cimport cython

from libc.stdint cimport int32_t

from rlzidx.phrases._positions cimport Sequences, sequence_at
from rlzidx.succinct.bits cimport check_bound, i64

cdef enum:
    MIXED = -1

ctypedef struct OwnerTable:
    Sequences sequences
    const i64* of_sequence
    const int32_t* of_tile  # a sample, or MIXED
    i64 tile_count
    i64 tile_shift


@cython.final
cdef class Owners:
    cdef OwnerTable table
    cdef object arrays  # that `table` points into


cdef inline i64 sample_at(const OwnerTable* owners, i64 address) noexcept nogil:
    check_bound(address >> owners.tile_shift, owners.tile_count)
    cdef i64 sample = owners.of_tile[address >> owners.tile_shift]
    if sample == MIXED:
        return owners.of_sequence[sequence_at(&owners.sequences, address)]
    return sample
