"""The sources of the distinct phrases in H, for secondary occurrences.

    key = start of the source    fields: end, shift, count, phrase

Rows are sorted by start, then end. `count` is how often the phrase is used. In the use with
the last row, position p of H lies at text position p + shift - |H|. The range maxima are over
the ends in each block of rows, and `reach` is the largest end before each block.
"""

from rlzidx.succinct._extrema cimport Maxima, previous_at_least
from rlzidx.succinct._keyed cimport Keyed, keys_below, rows_with_key
from rlzidx.succinct._packed cimport Column, cell, first_at_least
from rlzidx.succinct.bits cimport Range, i64
from rlzidx.succinct.vector cimport Vector, reserve

cdef enum:
    BLOCK = 16

ctypedef struct Sources:
    Keyed table
    Maxima ends
    Column reach


cdef inline i64 source_end(const Sources* sources, i64 source) noexcept nogil:
    return cell(&sources.table.field[0], source)


cdef inline i64 source_shift(const Sources* sources, i64 source) noexcept nogil:
    return cell(&sources.table.field[1], source)


cdef inline i64 source_count(const Sources* sources, i64 source) noexcept nogil:
    return cell(&sources.table.field[2], source)


cdef inline i64 source_phrase(const Sources* sources, i64 source) noexcept nogil:
    return cell(&sources.table.field[3], source)


cdef inline void covering(const Sources* sources, i64 start, i64 end, Vector* found) noexcept nogil:
    """Two-sided range reporting: set `found` to the sources that contain H[start:end]."""
    cdef Column ends = sources.table.field[0]
    cdef i64 limit = keys_below(&sources.table, start + 1), source, size = 0
    cdef i64 block = (limit + BLOCK - 1) // BLOCK
    cdef i64* values
    found.size = 0
    while cell(&sources.reach, block) >= end and reserve(found, BLOCK):
        block = previous_at_least(&sources.ends, block, end)
        values = found.values
        for source in range(block * BLOCK, min(limit, (block + 1) * BLOCK)):
            values[size] = source  # kept only if the next line moves on: no branch to mispredict
            size += cell(&ends, source) >= end
        found.size = size


cdef inline Range copied_from(const Sources* sources, i64 start, i64 end) noexcept nogil:
    """The phrases that start with H[start:end], which must occur only there."""
    cdef Range found = rows_with_key(&sources.table, start)
    found.first = first_at_least(&sources.table.field[0], found.first, found.last, end)
    if found.first == found.last:
        return Range(0, 0)
    return Range(source_phrase(sources, found.first), source_phrase(sources, found.last - 1) + 1)
