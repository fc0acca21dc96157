"""The genes of a screen, as `families.py` lays them out for the compiled loops.

A *family* is genes that are much alike, such as the alleles of one gene. Its members are laid side
by side, each at its own offset, so that they can share their seeds:

    family    0                                      length
    member    [======================================]
    member       [==========x===================]        offset 3
"""

from rlzidx.succinct.bits cimport Range, i64, u8

cdef enum:
    LONGEST_UNSEEDED = 3000  # letters of a locus between any of its letters and the nearest seed

ctypedef struct Gene:
    i64 number  # among the queries
    i64 start  # in `codes` and `masks`
    i64 length
    i64 offset  # in its family

ctypedef struct Family:
    const Gene* genes
    i64 gene_count
    i64 length  # from its earliest member's start to its latest one's end
    i64 seed_length
    i64 stride  # between seeds
    const u8* codes  # with a base in place of each ambiguous letter
    const u8* masks  # of all the genes; see masks.pxd

ctypedef struct Window:  # a stretch of the collection that may hold a member
    i64 sequence
    i64 start  # in the sequence
    i64 end
    i64 is_minus
    Range seeded  # the part that the seeds span, counted along its strand
    i64 seed_count
