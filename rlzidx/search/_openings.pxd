from rlzidx.phrases._store cimport Parts
from rlzidx.search._patterns cimport Letters
from rlzidx.succinct.bits cimport Range, i64

cdef enum:
    OPENED_AT_ONCE = 32  # strands of patterns
    LONGEST_OPENING = 127  # letters
    FEW_SITES = 12

ctypedef struct Walk:  # a backward search, and the k-mer that its first steps were looked up by
    Range rows  # FM rows, never empty
    i64 length  # letters matched so far
    i64 kmer  # the first of those, at two bits each, the earliest lowest
    i64 tabled  # how many the k-mer table answered for

ctypedef struct Opening:  # of one strand of a pattern
    Walk walk  # for the reverse complement of its start
    i64 unique_end  # the pattern from the walk's last letter up to here is unique in H; else 0
    i64 site_count  # of the walk's rows, if they were located; else 0
    i64 site_ends[FEW_SITES]  # in H, of the letters walked
    Range trail[LONGEST_OPENING + 1]  # the walk's rows, by length beyond the k-mer table

cdef void open_patterns(
    const Parts* parts, const Letters* patterns, i64 count, bint plus, bint minus, Opening* openings
) noexcept nogil
