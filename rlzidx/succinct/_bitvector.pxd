from rlzidx.succinct._packed cimport Column, cell
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport check_index, i64, low_bits, popcount, select_in_word, u64

ctypedef struct Bits:
    i64 length
    i64 ones
    i64 hint_shift
    const u64* words
    const u64* ranks
    Column hints[2]  # of zeros, of ones

cdef int bind_bits(Bits* bits, Reader reader) except -1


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


cdef inline i64 count_before_block(const Bits* bits, i64 block, int bit) noexcept nogil:
    cdef i64 ones = bits.ranks[block] >> 27
    return ones if bit else (block << 9) - ones


cdef inline i64 select_bit(const Bits* bits, i64 rank, int bit) noexcept nogil:
    """The position of the `bit` that has `rank` equal bits before it."""
    check_index(rank, bits.ones if bit else bits.length - bits.ones)
    cdef i64 hint = rank >> bits.hint_shift
    cdef i64 position = cell(&bits.hints[bit], hint), limit = cell(&bits.hints[bit], hint + 1)
    cdef i64 left = rank & low_bits(bits.hint_shift), low, high, middle, found
    if limit - position > 1024:
        low, high = position >> 9, limit >> 9
        while low < high:
            middle = (low + high + 1) >> 1
            if count_before_block(bits, middle, bit) <= rank:
                low = middle
            else:
                high = middle - 1
        position, left = low << 9, rank - count_before_block(bits, low, bit)
    cdef u64 flip = <u64>bit - 1
    cdef i64 index = position >> 6
    cdef u64 word = (bits.words[index] ^ flip) & ~low_bits(position & 63)
    while True:
        found = popcount(word)
        if left < found:
            return (index << 6) + select_in_word(word, left)
        left -= found
        index += 1
        word = bits.words[index] ^ flip
