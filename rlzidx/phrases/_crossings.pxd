from rlzidx.reference._alphabet cimport pack_bases
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport check_index, i64, low_bits, prefetch, u8, u64

cdef enum:
    FIRST_GRAMS = 4  # of a pattern, which every search looks up

ctypedef struct Crossings:
    i64 length
    i64 word_count
    const u64* words

ctypedef struct Slot:
    i64 word
    int turns[2]

cdef int bind_crossings(Crossings* crossings, Reader reader) except -1


cdef inline Slot slot_of(u64 gram, i64 word_count) noexcept nogil:
    cdef u64 mixed = (gram + 1) * 0x9E3779B97F4A7C15ULL
    cdef Slot slot
    mixed = (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93ULL
    slot.word = (mixed >> 32) * word_count >> 32
    slot.turns[0], slot.turns[1] = mixed >> 26 & 63, mixed >> 20 & 63
    return slot


cdef inline u64 turn_right(u64 word, int turns) noexcept nogil:
    return word >> (turns & 63) | word << (-turns & 63)


cdef inline u64 ruled_out(const Crossings* crossings, const u8* codes) noexcept nogil:
    """Bit i is set if no phrase boundary ever lies before letter i of this q-gram."""
    cdef Slot slot = slot_of(pack_bases(codes, crossings.length), crossings.word_count)
    check_index(slot.word, crossings.word_count)
    cdef u64 word = crossings.words[slot.word]
    cdef u64 seen = turn_right(word, slot.turns[0]) & turn_right(word, slot.turns[1])
    return ~seen & (low_bits(crossings.length) - 1)


cdef inline void prefetch_gram(const Crossings* crossings, const u8* codes) noexcept nogil:
    cdef u64 gram = pack_bases(codes, crossings.length)
    prefetch(crossings.words + slot_of(gram, crossings.word_count).word)
