from rlzidx.reference._alphabet cimport pack_bases
from rlzidx.succinct.bits cimport check_bound, i64, low_bits, prefetch, u8, u64

cdef enum:
    FIRST_GRAMS = 4  # of a pattern, which are always looked up
    GRAM_STEP = 3  # letters between the q-grams that are looked up, after those

ctypedef struct Filter:
    i64 length  # q
    i64 word_count
    int second_shift  # takes the second rotation from the hash; that of the first if there is one
    const u64* words

ctypedef struct Slot:  # where a q-gram's mask of boundaries is
    i64 word  # of the filter
    int turn  # bits by which the mask is rotated there
    int second_turn  # likewise, for a second copy

cdef int bind_filter(Filter* bloom, sections) except -1


cdef inline Slot slot_of(const Filter* bloom, u64 gram) noexcept nogil:
    cdef u64 mixed = (gram + 1) * 0x9E3779B97F4A7C15ULL
    mixed = (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93ULL
    cdef i64 word = (mixed >> 32) * bloom.word_count >> 32
    return Slot(word, mixed >> 26 & 63, mixed >> bloom.second_shift & 63)


cdef inline u64 turn_right(u64 word, int turn) noexcept nogil:
    return word >> (turn & 63) | word << (-turn & 63)


cdef inline u64 ruled_out(const Filter* bloom, const u8* codes) noexcept nogil:
    """Bit i is set if no phrase boundary ever lies before letter i of this q-gram."""
    cdef Slot slot = slot_of(bloom, pack_bases(codes, bloom.length))
    check_bound(slot.word, bloom.word_count)
    cdef u64 word = bloom.words[slot.word]
    cdef u64 seen = turn_right(word, slot.turn) & turn_right(word, slot.second_turn)
    return ~seen & (low_bits(bloom.length) - 1)


cdef inline i64 next_gram(i64 start, i64 last) noexcept nogil:
    """Where in a pattern the next q-gram to look up starts. The one at `last` is not skipped."""
    return start + (1 if start + 1 < FIRST_GRAMS else max(1, min(<i64>GRAM_STEP, last - start)))


cdef inline void prefetch_gram(const Filter* bloom, const u8* codes) noexcept nogil:
    prefetch(bloom.words + slot_of(bloom, pack_bases(codes, bloom.length)).word)
