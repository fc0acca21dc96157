from libc.stdint cimport int32_t

from rlzidx.reference._alphabet cimport BASES
from rlzidx.succinct.bits cimport i64, u8, u64

cdef extern from *:
    ctypedef unsigned long long Kmer "unsigned __int128"  # two bits a base, the last lowest

ctypedef struct Window:  # the last k letters of a text
    Kmer forward
    Kmer reverse  # their reverse complement
    i64 definite  # how many bases the text ends with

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


cdef i64 look_up(const Kmers* kmers, Kmer kmer) noexcept nogil


cdef inline void slide(const Kmers* kmers, Window* window, u8 code) noexcept nogil:
    window.forward = (window.forward << 2 | (code & 3)) & kmers.mask
    window.reverse = window.reverse >> 2 | <Kmer>(3 - (code & 3)) << 2 * (kmers.k - 1)
    window.definite = window.definite + 1 if code < BASES else 0


cdef inline Kmer kmer_numbered(const Kmers* kmers, i64 number) noexcept nogil:
    cdef const u64* halves = <const u64*>kmers.by_number + 2 * number
    return <Kmer>halves[0] << 64 | halves[1]


cdef inline i64 number_of(const Kmers* kmers, const Window* window, i64 last) noexcept nogil:
    """0 if the query lacks it. It is likely to lie beside the `last`, which spares a lookup."""
    if window.definite < kmers.k:
        return 0
    cdef Kmer kmer = window.forward if window.forward < window.reverse else window.reverse
    if last and kmer_numbered(kmers, last + 1) == kmer:
        return last + 1
    if last and kmer_numbered(kmers, last - 1) == kmer:
        return last - 1
    return look_up(kmers, kmer)
