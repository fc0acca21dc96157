from rlzidx.succinct._packed cimport Column, cell, prefetch_entry
from rlzidx.succinct.bits cimport Range, i64, low_bits

ctypedef struct Kmers:
    i64 longest  # k
    Column first  # by entry: the string's first FM row
    Column gap  # by entry: rows from its end to the next entry's first, as a place in `gaps`
    Column gaps

cdef int bind_kmers(Kmers* kmers, sections) except -1


cdef inline i64 kmer_entry(i64 kmer, i64 length) noexcept nogil:
    # 0x...555 keeps one bit of each pair: the sum of 4**j over the shorter lengths j.
    return (0x5555555555555555LL & ((<i64>1 << 2 * length) - 1)) + length + kmer


cdef inline Range kmer_rows(const Kmers* kmers, i64 kmer, i64 length) noexcept nogil:
    """The rows of `length` bases, given at two bits each with the first highest."""
    cdef i64 entry = kmer_entry(kmer, length)
    cdef i64 gap = cell(&kmers.gaps, cell(&kmers.gap, entry))
    return Range(cell(&kmers.first, entry), cell(&kmers.first, entry + 1) - gap)


cdef inline Range longest_kmer_rows(const Kmers* kmers, i64 kmer, i64* length) noexcept nogil:
    """Drop a k-mer's first bases from `length` until the rest occurs, and return its rows."""
    cdef Range rows = kmer_rows(kmers, kmer, length[0])
    while rows.first == rows.last:
        length[0] -= 1
        rows = kmer_rows(kmers, kmer & low_bits(2 * length[0]), length[0])
    return rows


cdef inline void prefetch_kmer(const Kmers* kmers, i64 kmer, i64 length) noexcept nogil:
    prefetch_entry(&kmers.first, kmer_entry(kmer, length))
