from rlzidx.succinct._packed cimport Column, cell
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport (
    check_bound,
    i64,
    leading_zeros,
    low_bits,
    lowest_one,
    popcount,
    select_in_word,
    u64,
)

cdef enum:
    LONGEST_SCAN = 1024  # bits

ctypedef struct Bits:
    i64 length
    i64 ones
    i64 hint_shift  # every 2**hint_shift-th zero and one has a hint
    const u64* words
    const u64* ranks  # an entry for each 512 bits
    Column hints[2]  # of zeros, of ones

cdef int bind_bits(Bits* bits, Reader reader) except -1
cdef i64 select_far(const Bits* bits, i64 rank, int bit) noexcept nogil


cdef inline bint bit_at(const Bits* bits, i64 place) noexcept nogil:
    check_bound(place, bits.length)
    return bits.words[place >> 6] >> (place & 63) & 1


cdef inline i64 rank_ones(const Bits* bits, i64 place) noexcept nogil:
    """The number of ones before `place`."""
    check_bound(place, bits.length + 1)
    cdef i64 word = place >> 6
    cdef u64 entry = bits.ranks[place >> 9]
    return (
        (entry >> 27) + (entry << 9 >> 9 * (word >> 1 & 3) & 511)
        + popcount(bits.words[word & ~1] & -<u64>(word & 1))
        + popcount(bits.words[word] & low_bits(place & 63))
    )


cdef inline i64 select_from(const Bits* bits, i64 place, i64 rank, int bit) noexcept nogil:
    """Scan for the `bit` that has `rank` equal bits between `place` and itself."""
    cdef u64 flip = <u64>bit - 1
    cdef i64 i = place >> 6, found
    cdef u64 word = (bits.words[i] ^ flip) & ~low_bits(place & 63)
    while True:
        found = popcount(word)
        if rank < found:
            return (i << 6) + select_in_word(word, rank)
        rank -= found
        i += 1
        word = bits.words[i] ^ flip


cdef inline i64 select_bit(const Bits* bits, i64 rank, int bit) noexcept nogil:
    """The place of the `bit` that has `rank` equal bits before it."""
    check_bound(rank, bits.ones if bit else bits.length - bits.ones)
    cdef i64 hint = rank >> bits.hint_shift
    cdef i64 place = cell(&bits.hints[bit], hint)
    if cell(&bits.hints[bit], hint + 1) - place > LONGEST_SCAN:
        return select_far(bits, rank, bit)
    return select_from(bits, place, rank & low_bits(bits.hint_shift), bit)


cdef inline i64 next_one(const Bits* bits, i64 place) noexcept nogil:
    """The first one after `place`. There must be one."""
    check_bound(place + 1, bits.length)
    cdef i64 i = (place + 1) >> 6
    cdef u64 word = bits.words[i] >> ((place + 1) & 63)
    if word:
        return place + 1 + lowest_one(word)
    if bits.words[i + 1]:
        return 64 * (i + 1) + lowest_one(bits.words[i + 1])
    return select_far(bits, rank_ones(bits, place + 1), 1)


cdef inline i64 previous_one(const Bits* bits, i64 place) noexcept nogil:
    """The last one at or before `place`. There must be one."""
    check_bound(place, bits.length)
    cdef i64 i = place >> 6
    cdef u64 word = bits.words[i] << (63 - (place & 63))
    if word:
        return place - leading_zeros(word)
    if bits.words[i - 1]:
        return 64 * i - 1 - leading_zeros(bits.words[i - 1])
    return select_far(bits, rank_ones(bits, place) - 1, 1)
