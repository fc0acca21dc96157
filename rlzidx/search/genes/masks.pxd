"""Letters as *masks*: the set of what each matches. Two match if their sets meet."""

from rlzidx.succinct.bits cimport i64, leading_zeros, load_word, lowest_one, u8, u64

cdef enum:
    PADDING = 8  # zero masks on each side of a gene or a window, which end every streak
    UNREAD = 16  # the mask of N in a genome

ctypedef struct Masks:
    const u8* data
    i64 length


cdef inline u64 misses_in(const u8* left, const u8* right) noexcept nogil:
    """The top bit of each of eight bytes whose masks do not meet."""
    return ~((load_word(left) & load_word(right)) + 0x7F7F7F7F7F7F7F7FULL) & 0x8080808080808080ULL


cdef inline i64 matches_after(const u8* gene, const u8* window) noexcept nogil:
    cdef i64 done = 0
    cdef u64 misses = misses_in(gene, window)
    while not misses:
        done += 8
        misses = misses_in(gene + done, window + done)
    return done + (lowest_one(misses) >> 3)


cdef inline i64 matches_before(const u8* gene, const u8* window) noexcept nogil:
    cdef i64 done = 0
    cdef u64 misses = misses_in(gene - 8, window - 8)
    while not misses:
        done += 8
        misses = misses_in(gene - done - 8, window - done - 8)
    return done + (leading_zeros(misses) >> 3)
