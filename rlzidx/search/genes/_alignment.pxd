from rlzidx.search.genes._streaks cimport Streaks
from rlzidx.search.genes.masks cimport Masks
from rlzidx.succinct.bits cimport Range, i64, u8
from rlzidx.succinct.vector cimport Vector

cdef enum:
    MATCH_SCORE = 2  # this and the next three are blastn's
    MISMATCH_COST = 3
    OPENING_COST = 5
    GAP_COST = 2
    UNSURE = 255  # as a gene letter's partner: near a gap, or outside the alignment

ctypedef struct Alignment:
    Range gene  # the part of each that is aligned
    Range window
    i64 score
    i64 equal  # columns
    i64 gaps  # columns

ctypedef struct Aligner:  # scratch space for one thread; starts zeroed
    Streaks streaks  # holds the window
    double least_identity  # per cent, below which an alignment is not worth finishing
    double least_share  # of a gene, below which an alignment is not worth starting
    Vector waves  # of the extension under way, by penalty
    Vector cells  # of those waves, as int32
    Vector alignments  # of the last gene
    i64 effort  # cells and letters, for the owner to collect

cdef i64 align_gene(Aligner* aligner, Masks gene, Vector* partners) noexcept nogil
cdef bint aligner_failed(const Aligner* aligner) noexcept nogil
cdef void release_aligner(Aligner* aligner) noexcept nogil


cdef inline i64 columns_of(const Alignment* found) noexcept nogil:
    cdef i64 letters = found.gene.last - found.gene.first + found.window.last - found.window.first
    return (letters + found.gaps) // 2
