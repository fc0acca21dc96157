"""A hit as one integer that sorts in the public order.

    62          17     16      15        1      0
    [  address   | minus strand | mismatches | primary ]

With k edits, the mismatches' place holds the hit's length less the pattern's, plus k, and below
that the distance in DISTANCE_BITS.

A *group* is some hits in consecutive rows. Each is `key` plus the address of its row.
"""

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
