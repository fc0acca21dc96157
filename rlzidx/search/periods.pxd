"""Tell whether a stretch of a string lies in a tandem repeat, and how far that goes on."""

from rlzidx.succinct.bits cimport Range, common_prefix, i64, u8
from rlzidx.succinct.vector cimport Vector, reserve

ctypedef struct Repeat:  # up to `end`, each letter is the one `period` before it
    i64 period
    i64 end


cdef inline i64 least_period(const u8* codes, i64 length, i64* borders) noexcept nogil:
    """By Knuth, Morris and Pratt. A prefix's *border* is the longest shorter one that ends it."""
    cdef i64 border = 0, place
    borders[0] = 0
    for place in range(1, length):
        while border and codes[place] != codes[border]:
            border = borders[border - 1]
        border += codes[place] == codes[border]
        borders[place] = border
    return length - border


cdef inline Repeat repeat_from(
    const u8* codes, i64 length, Range part, Vector* scratch
) noexcept nogil:
    """The repeat from the part's start on, with the part's own period. It may end at once."""
    cdef i64 size = part.last - part.first
    if not reserve(scratch, size):
        return Repeat(0, part.first)
    cdef const u8* start = codes + part.first
    cdef i64 period = least_period(start, size, scratch.values)
    if period > part.first:
        return Repeat(0, part.first)
    return Repeat(period, part.first + common_prefix(start, start - period, length - part.first))
