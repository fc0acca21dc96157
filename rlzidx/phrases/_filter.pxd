from rlzidx.reference._alphabet cimport pack_bases
from rlzidx.succinct.bits cimport check_index, i64, low_bits, prefetch, u8, u64

cdef enum:
    FIRST_GRAMS = 4  # of a pattern, which every use of the filter looks up

ctypedef struct Filter:
    i64 length  # q
    i64 word_count
    const u64* words

ctypedef struct Slot:
    i64 word
    int turn

cdef int bind_filter(Filter* bloom, sections) except -1


cdef inline Slot slot_of(u64 gram, i64 word_count) noexcept nogil:
    cdef u64 mixed = (gram + 1) * 0x9E3779B97F4A7C15ULL
    mixed = (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93ULL
    return Slot((mixed >> 32) * word_count >> 32, mixed >> 26 & 63)


cdef inline u64 turn_right(u64 word, int turn) noexcept nogil:
    return word >> (turn & 63) | word << (-turn & 63)


cdef inline u64 ruled_out(const Filter* bloom, const u8* codes) noexcept nogil:
    """Bit i is set if no phrase boundary ever lies before letter i of this q-gram."""
    cdef Slot slot = slot_of(pack_bases(codes, bloom.length), bloom.word_count)
    check_index(slot.word, bloom.word_count)
    return ~turn_right(bloom.words[slot.word], slot.turn) & (low_bits(bloom.length) - 1)


cdef inline void prefetch_gram(const Filter* bloom, const u8* codes) noexcept nogil:
    prefetch(bloom.words + slot_of(pack_bases(codes, bloom.length), bloom.word_count).word)
