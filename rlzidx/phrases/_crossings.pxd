from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport i64, u8, u64

ctypedef struct Crossings:
    i64 length
    const u64* seen

cdef int bind_crossings(Crossings* crossings, Reader reader) except -1


cdef inline bint is_seen(const Crossings* crossings, const u8* codes) noexcept nogil:
    cdef u64 gram = 0
    cdef i64 place
    for place in range(crossings.length):
        gram = gram << 2 | codes[place] & 3
    return crossings.seen[gram >> 6] >> (gram & 63) & 1
