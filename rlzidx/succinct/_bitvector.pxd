from rlzidx.succinct._packed cimport Column, cell
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport (
    check_index,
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


cdef inline bint bit_at(const Bits* bits, i64 position) noexcept nogil:
    check_index(position, bits.length)
    return bits.words[position >> 6] >> (position & 63) & 1


cdef inline i64 rank_ones(const Bits* bits, i64 position) noexcept nogil:
    """The number of ones before `position`."""
    check_index(position, bits.length + 1)
    cdef i64 word = position >> 6
    cdef u64 entry = bits.ranks[position >> 9]
    return (
        (entry >> 27) + (entry << 9 >> 9 * (word >> 1 & 3) & 511)
        + popcount(bits.words[word & ~1] & -<u64>(word & 1))
        + popcount(bits.words[word] & low_bits(position & 63))
    )


cdef inline i64 select_from(const Bits* bits, i64 position, i64 rank, int bit) noexcept nogil:
    """Scan for the `bit` that has `rank` equal bits between `position` and itself."""
    cdef u64 flip = <u64>bit - 1
    cdef i64 i = position >> 6, found
    cdef u64 word = (bits.words[i] ^ flip) & ~low_bits(position & 63)
    while True:
        found = popcount(word)
        if rank < found:
            return (i << 6) + select_in_word(word, rank)
        rank -= found
        i += 1
        word = bits.words[i] ^ flip


cdef inline i64 select_bit(const Bits* bits, i64 rank, int bit) noexcept nogil:
    """The position of the `bit` that has `rank` equal bits before it."""
    check_index(rank, bits.ones if bit else bits.length - bits.ones)
    cdef i64 hint = rank >> bits.hint_shift
    cdef i64 position = cell(&bits.hints[bit], hint)
    if cell(&bits.hints[bit], hint + 1) - position > LONGEST_SCAN:
        return select_far(bits, rank, bit)
    return select_from(bits, position, rank & low_bits(bits.hint_shift), bit)


cdef inline i64 next_one(const Bits* bits, i64 position) noexcept nogil:
    """The first one after `position`. There must be one."""
    check_index(position + 1, bits.length)
    cdef i64 i = (position + 1) >> 6
    cdef u64 word = bits.words[i] >> ((position + 1) & 63)
    if word:
        return position + 1 + lowest_one(word)
    if bits.words[i + 1]:
        return 64 * (i + 1) + lowest_one(bits.words[i + 1])
    return select_far(bits, rank_ones(bits, position + 1), 1)


cdef inline i64 previous_one(const Bits* bits, i64 position) noexcept nogil:
    """The last one at or before `position`. There must be one."""
    check_index(position, bits.length)
    cdef i64 i = position >> 6
    cdef u64 word = bits.words[i] << (63 - (position & 63))
    if word:
        return position - leading_zeros(word)
    if bits.words[i - 1]:
        return 64 * i - 1 - leading_zeros(bits.words[i - 1])
    return select_far(bits, rank_ones(bits, position) - 1, 1)
