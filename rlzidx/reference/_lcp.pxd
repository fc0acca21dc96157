from rlzidx.reference._fm cimport FmIndex
from rlzidx.succinct._bitvector cimport Bits
from rlzidx.succinct._extrema cimport Maxima
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport Range, i64, u8

ctypedef struct Lcp:
    i64 ceiling
    Bits permuted
    Maxima minima  # of `ceiling` less each block's smallest value

ctypedef struct Statistic:  # the longest prefix of a pattern's suffix that occurs in H
    i64 length
    Range rows

cdef int bind_lcp(Lcp* lcp, const FmIndex* fm, Reader reader) except -1
cdef i64 lcp_at(const Lcp* lcp, const FmIndex* fm, i64 row) noexcept nogil
cdef void matching_statistics(
    const Lcp* lcp, const FmIndex* fm, const u8* codes, i64 length, Statistic* result
) noexcept nogil
