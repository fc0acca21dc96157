"""The sources of the distinct phrases in H, for secondary occurrences.

    key = start of the source    fields: end, shift, count, phrase

Rows are sorted by start, then end. `count` is how often the phrase is used. In the use with
the last row, position p of H lies at text position p + shift - |H|.

The rows fall into blocks. `by_end` lists each block's rows from the latest end down, the range
maxima are over the blocks' latest ends, and `reach` is the latest end before each block.
`edges` has a bit for each 8 positions of H: whether a source starts or ends there.
"""

from rlzidx.succinct._extrema cimport Maxima, previous_at_least
from rlzidx.succinct._keyed cimport Keyed, bucket_of, keys_below, rows_with_key
from rlzidx.succinct._packed cimport Column, cell, first_at_least, prefetch_row
from rlzidx.succinct.bits cimport Range, i64
from rlzidx.succinct.vector cimport Vector, reserve

cdef enum:
    BLOCK = 32
    EDGE_SHIFT = 3

cdef enum:
    END_FIELD
    SHIFT_FIELD
    COUNT_FIELD
    PHRASE_FIELD

ctypedef struct Sources:
    Keyed table
    Column by_end
    Maxima ends
    Column reach
    Column edges


cdef inline i64 source_end(const Sources* sources, i64 source) noexcept nogil:
    return cell(&sources.table.field[END_FIELD], source)


cdef inline i64 source_phrase(const Sources* sources, i64 source) noexcept nogil:
    return cell(&sources.table.field[PHRASE_FIELD], source)


cdef inline void covering(const Sources* sources, i64 start, i64 end, Vector* found) noexcept nogil:
    """Two-sided range reporting: set `found` to the sources that contain H[start:end]."""
    cdef Column ends = sources.table.field[END_FIELD], by_end = sources.by_end
    cdef i64 limit = keys_below(&sources.table, start + 1), place, source, size = 0
    cdef i64 block = limit // BLOCK
    found.size = 0
    if not reserve(found, BLOCK):
        return
    cdef i64* values = found.values
    for source in range(block * BLOCK, limit):
        values[size] = source  # kept only if the next line moves on: no branch to mispredict
        size += cell(&ends, source) >= end
    found.size = size
    while cell(&sources.reach, block) >= end and reserve(found, BLOCK):
        block = previous_at_least(&sources.ends, block, end)
        values = found.values
        for place in range(block * BLOCK, (block + 1) * BLOCK):
            source = block * BLOCK + cell(&by_end, place)
            if cell(&ends, source) < end:
                break
            values[size] = source
            size += 1
        found.size = size


cdef inline bint may_have_edge(const Sources* sources, i64 start, i64 end) noexcept nogil:
    """False if no source starts or ends at a position in [start, end)."""
    cdef i64 first = max(start, 0) >> EDGE_SHIFT, last = (end - 1) >> EDGE_SHIFT, zone
    if start >= end:
        return False
    if last - first > 8:
        return True
    for zone in range(first, min(last + 1, sources.edges.count)):
        if cell(&sources.edges, zone):
            return True
    return False


cdef inline void prefetch_sources(const Sources* sources, i64 position) noexcept nogil:
    """Start loading what `covering` reads first."""
    cdef i64 source = bucket_of(&sources.table, position).first, first = source - source % BLOCK
    while source >= first:
        prefetch_row(&sources.table.low, source)
        source -= 6  # about a cache line
    prefetch_row(&sources.reach, first // BLOCK)


cdef inline void prefetch_edges(const Sources* sources, i64 position) noexcept nogil:
    prefetch_row(&sources.edges, position >> EDGE_SHIFT)


cdef inline Range copied_from(const Sources* sources, i64 start, i64 end) noexcept nogil:
    """The phrases that start with H[start:end], which must occur only there."""
    cdef Range found = rows_with_key(&sources.table, start)
    found.first = first_at_least(&sources.table.field[END_FIELD], found.first, found.last, end)
    if found.first == found.last:
        return Range(0, 0)
    return Range(source_phrase(sources, found.first), source_phrase(sources, found.last - 1) + 1)
