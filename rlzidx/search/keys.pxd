"""A hit as one integer that sorts in the public order.

    62          17     16      15        1      0
    [  position  | minus strand | mismatches | primary ]

A *group* is a key and a count: that hit, and those that phi leads to from it.
"""

from rlzidx.succinct.bits cimport i64

cdef enum:
    TAG_BITS = 17
    MINUS_STRAND = 1 << 16
    MOST_MISMATCHES = (1 << 15) - 1
    PRIMARY = 1

ctypedef struct Group:
    i64 key
    i64 count
