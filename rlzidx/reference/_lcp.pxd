from rlzidx.reference._samples cimport Samples
from rlzidx.reference._text cimport Text
from rlzidx.succinct._elias_fano cimport Ascending
from rlzidx.succinct._extrema cimport Maxima
from rlzidx.succinct.bits cimport Range, i64, u8

ctypedef struct Lcp:
    const Text* text
    const Samples* samples
    Ascending anchors  # positions
    Ascending reaches  # of the anchors
    i64 ceiling  # no block's smallest value is above it
    Maxima minima  # of `ceiling` less each block's smallest value

ctypedef struct Statistic:  # the longest prefix of a pattern's suffix that occurs in H
    i64 length
    Range rows

cdef int bind_lcp(Lcp* lcp, const Text* text, const Samples* samples, sections) except -1
cdef i64 lcp_at(const Lcp* lcp, i64 row) noexcept nogil
cdef void matching_statistics(
    const Lcp* lcp, const u8* codes, i64 length, Statistic* result
) noexcept nogil
