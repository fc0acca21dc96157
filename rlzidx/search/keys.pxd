"""A hit as one integer that sorts in the public order.

    62          17     16      15        1      0
    [  position  | minus strand | mismatches | primary ]

A *group* is `count` hits in consecutive rows. Where positions are listed, each is `key` plus the
position of its row, from `row` on. Otherwise the first is `key`, and phi leads to the others.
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
    i64 row
