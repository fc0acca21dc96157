"""The k-mers of a query, on both strands, for k up to 63."""

import numpy as np

from rlzidx.reference._alphabet cimport BASES
from rlzidx.succinct.bits cimport check_bound, prefetch
from rlzidx.succinct.vector cimport Vector, drain, push

LONGEST_KMER = 63

cdef enum:
    SLOTS_PER_WORD_BITS = 3  # of the Bloom filter
    LOOKAHEAD = 16


cdef inline Kmer slide(const Kmers* kmers, Window* window, u8 code) noexcept nogil:
    """Take in a letter. Returns the lesser strand of the k-mer there, or all ones for none."""
    window.forward = (window.forward << 2 | (code & 3)) & kmers.mask
    window.reverse = window.reverse >> 2 | <Kmer>(3 - (code & 3)) << 2 * (kmers.k - 1)
    window.definite = window.definite + 1 if code < BASES else 0
    if window.definite < kmers.k:
        return ~<Kmer>0
    return window.forward if window.forward < window.reverse else window.reverse


cdef inline Kmer kmer_numbered(const Kmers* kmers, i64 number) noexcept nogil:
    cdef const u64* halves = <const u64*>kmers.by_number + 2 * number
    return <Kmer>halves[0] << 64 | halves[1]


cdef inline u64 hash_of(Kmer kmer) noexcept nogil:
    cdef u64 mixed = (<u64>kmer ^ <u64>(kmer >> 64) * 0xC2B2AE3D27D4EB4FULL) * 0x9E3779B97F4A7C15ULL
    return (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93ULL


cdef inline u64 bloom_bits(u64 hashed) noexcept nogil:
    return 1ULL << (hashed >> 14 & 63) | 1ULL << (hashed >> 20 & 63) | 1ULL << (hashed >> 26 & 63)


cdef inline i64 slot_of(const Kmers* kmers, Kmer kmer, i64 slot) noexcept nogil:
    """The one that has it, or else is to."""
    while kmers.slots[slot] and kmer_numbered(kmers, kmers.slots[slot]) != kmer:
        slot = (slot + 1) & ((1LL << kmers.slot_bits) - 1)
    return slot


cdef inline i64 number_of(const Kmers* kmers, Kmer kmer, u64 hashed, i64 last) noexcept nogil:
    """0 if the query lacks it. It is likely to lie beside the `last`, which spares a lookup."""
    if kmer > kmers.mask:
        return 0
    if last and kmer_numbered(kmers, last + 1) == kmer:
        return last + 1
    if last and kmer_numbered(kmers, last - 1) == kmer:
        return last - 1
    cdef i64 slot = hashed >> (64 - kmers.slot_bits)
    if bloom_bits(hashed) & ~kmers.bloom[slot >> SLOTS_PER_WORD_BITS]:
        return 0
    return kmers.slots[slot_of(kmers, kmer, slot)]


cdef void number_along(
    const Kmers* kmers, Window* window, const u8* codes, i64 count, i64* numbers
) noexcept nogil:
    """Slide over up to NUMBERED_AT_ONCE codes, and write the number of the k-mer that each ends.

    All are hashed first, so that their waits for the filter overlap.
    """
    cdef Kmer found[NUMBERED_AT_ONCE]
    cdef u64 hashes[NUMBERED_AT_ONCE]
    cdef Window local = window[0]  # a copy that no write aliases
    cdef i64 i
    check_bound(count, NUMBERED_AT_ONCE + 1)
    for i in range(count):
        found[i] = slide(kmers, &local, codes[i])
        hashes[i] = hash_of(found[i])
        prefetch(kmers.bloom + (hashes[i] >> (64 - kmers.slot_bits) >> SLOTS_PER_WORD_BITS))
    for i in range(count):
        numbers[i] = local.number = number_of(kmers, found[i], hashes[i], local.number)
    window[0] = local


cdef class KmerSet:
    def __cinit__(self, const u8[::1] codes not None, i64 k):
        """Any code but a base's sets sequences apart."""
        if not (1 <= k <= LONGEST_KMER and codes.shape[0] < 2**31 - 2):
            raise ValueError("k or the query is too long")
        self.number_limit = codes.shape[0] + 2
        cdef i64 bits = (<object>(3 * self.number_limit // 2 + 64)).bit_length(), place, slot
        cdef u64[:, ::1] halves = np.full((self.number_limit + LOOKAHEAD, 2), 2**64 - 1, np.uint64)
        cdef int32_t[::1] slots = np.zeros(1LL << bits, np.int32)
        cdef u64[::1] bloom = np.zeros(1LL << bits - SLOTS_PER_WORD_BITS, np.uint64)
        self.arrays = halves, slots, bloom
        cdef Kmers* kmers = &self.kmers
        kmers[0] = Kmers(k, (<Kmer>1 << 2 * k) - 1, <u8*>&halves[0, 0], &slots[0], &bloom[0], bits)
        cdef Window window = Window(0, 0, 0, 0)
        cdef Vector repeats = Vector(NULL, 0, 0, False)
        cdef Kmer kmer
        with nogil:
            for place in range(1, codes.shape[0] + 1):
                kmer = slide(kmers, &window, codes[place - 1])
                halves[place, 0], halves[place, 1] = <u64>(kmer >> 64), <u64>kmer
            for place in range(1, codes.shape[0] + 1):
                prefetch(&slots[hash_of(kmer_numbered(kmers, place + LOOKAHEAD)) >> (64 - bits)])
                kmer = kmer_numbered(kmers, place)
                if kmer > kmers.mask:
                    continue
                self.total += 1
                slot = hash_of(kmer) >> (64 - bits)
                bloom[slot >> SLOTS_PER_WORD_BITS] |= bloom_bits(hash_of(kmer))
                slot = slot_of(kmers, kmer, slot)
                if slots[slot]:
                    push(&repeats, slots[slot])
                    halves[place, 0] = ~0ULL
                else:
                    slots[slot] = place
        self.repeats = drain(&repeats)
