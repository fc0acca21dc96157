"""A hit as one integer that sorts in the public order.

    62          17     16      15        1      0
    [  position  | minus strand | mismatches | primary ]

With k edits, the mismatches' place holds the hit's length less the pattern's, plus k, and below
that the distance in DISTANCE_BITS.

A *group* is some hits in consecutive rows. Where positions are listed, each is `key` plus the
position of its row. Otherwise the first is `key`, and phi leads to the others.
"""

from rlzidx.phrases._positions cimport LISTED_ROW_BITS
from rlzidx.succinct.bits cimport i64, low_bits

cdef enum:
    TAG_BITS = 17
    MINUS_STRAND = 1 << 16
    MOST_MISMATCHES = (1 << 15) - 1
    DISTANCE_BITS = 7
    MOST_EDITS = (1 << DISTANCE_BITS) - 1
    PRIMARY = 1
    NARROW_MINUS_STRAND = 1 << 7  # in a column of tags that are one byte each

ctypedef struct Group:
    i64 key
    i64 extent  # the number of hits; where positions are listed, with the first row above it


cdef inline i64 listed_extent(i64 row, i64 count) noexcept nogil:
    return row << LISTED_ROW_BITS | count


cdef inline i64 listed_row(Group group) noexcept nogil:
    return group.extent >> LISTED_ROW_BITS


cdef inline i64 hit_count(Group group, bint is_listed) noexcept nogil:
    return group.extent & low_bits(LISTED_ROW_BITS) if is_listed else group.extent
