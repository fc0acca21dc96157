from rlzidx.succinct.bits cimport i64, u8
from rlzidx.succinct.vector cimport Vector

from libc.stdint cimport uint32_t

cdef enum:
    SEED = 16
    SPACING = 8  # between the seeds in the table, so every copy of 23 letters can be found
    CODES = 128

ctypedef struct Seeded:  # the dictionary at one moment
    const u8* codes  # of G
    i64 length
    uint32_t* slots  # the hash table of seeds, of 2**slot_bits
    int slot_bits
    i64 tracts[CODES]  # where each rare code's long tract starts, or -1

ctypedef struct Copy:
    i64 gap  # letters before it that were not matched
    i64 start  # from the centre of H
    i64 length  # 0 for a last gap

cdef bint opens_tract(const u8* codes) noexcept nogil
cdef void enter_seeds(Seeded* dictionary, i64 first) noexcept nogil
cdef void find_copies(
    const Seeded* dictionary, const u8* codes, i64 length, i64 place, Vector* found
) noexcept nogil
