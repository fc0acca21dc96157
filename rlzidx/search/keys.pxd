"""A hit as one integer that sorts in the public order.

    62          17     16      15        1      0
    [  address   | minus strand | mismatches | primary ]

With k edits, the mismatches' place holds the hit's length less the pattern's, plus k, and below
that the distance in DISTANCE_BITS.

A *group* is some hits in consecutive rows. Each is `key` plus the address of its row. Where
there is phi, the last row's is `key` itself, and phi leads to the others.
"""

from rlzidx.phrases._boundaries cimport Rows
from rlzidx.phrases._positions cimport PHI, Positions
from rlzidx.succinct.bits cimport i64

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
    i64 first  # row
    i64 count


cdef inline Group group_at(const Positions* positions, Rows rows, i64 offset) noexcept nogil:
    """The hits that start `offset` letters after these rows do, with no tags."""
    if positions.scheme == PHI:
        offset += rows.toehold
    return Group(offset * (1 << TAG_BITS), rows.first, rows.last - rows.first)
