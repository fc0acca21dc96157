from libc.stdint cimport int32_t

from rlzidx.succinct.bits cimport i64, u8, u64

cdef extern from *:
    ctypedef unsigned long long Kmer "unsigned __int128"  # two bits a base, the last lowest

cdef enum:
    NUMBERED_AT_ONCE = 64

ctypedef struct Window:  # the last k letters of a text
    Kmer forward
    Kmer reverse  # their reverse complement
    i64 definite  # how many bases the text ends with
    i64 number  # of their k-mer, once it has been looked up

ctypedef struct Kmers:
    i64 k
    Kmer mask
    # A k-mer's *number* is the place where it first ends in the query, on either strand. So a
    # stretch that a genome shares with the query has consecutive numbers.
    const u8* by_number  # the lesser of its two strands, or all ones where there is no number
    const int32_t* slots  # a hash table of numbers, with 0 for none
    const u64* bloom  # small enough for the cache, and turns most absent k-mers away
    i64 slot_bits


cdef class KmerSet:
    cdef Kmers kmers
    cdef readonly i64 total  # places with k definite bases
    cdef readonly i64 number_limit
    cdef readonly object repeats  # a number for each place whose k-mer came before
    cdef object arrays


cdef void number_along(
    const Kmers* kmers, Window* window, const u8* codes, i64 count, i64* numbers
) noexcept nogil
