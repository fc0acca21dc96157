"""Bitvectors with constant-time rank and sampled select, after Vigna's rank9 (WEA 2008).

    words:  length | ones | hint shift | bits | rank entries | zero hints | one hints

One rank entry covers 512 bits and costs 12.5 %:

    63                27 26        18 17         9 8          0
    [ ones before block | in 384 bits | in 256 bits | in 128 bits ]

A hint is the place of every 2**shift-th one (or zero), and the length ends each list.
Select scans from a hint, or bisects the rank entries when the next hint is far.
"""

cimport cython

import numpy as np

from rlzidx.succinct._packed cimport bind_array

from rlzidx.succinct._packed import encode_table
from rlzidx.succinct._words import join

RANK_ONLY = 40  # a hint shift that stores no hints to speak of


def blank_bits(i64 length):
    """Zeroed words for `length` bits, padded as `encode_words` needs them."""
    return np.zeros(8 * ((length >> 9) + 1), np.uint64)


def encode_bits(flags, int hint_shift, bint selects_zeros=True):
    """Encode an array of booleans."""
    words = blank_bits(len(flags))
    packed = np.packbits(flags, bitorder="little")
    words.view(np.uint8)[:len(packed)] = packed
    return encode_words(words, len(flags), hint_shift, selects_zeros)


def encode_words(const u64[::1] words, i64 length, int hint_shift, bint selects_zeros=True):
    """Encode bits that were set in the result of `blank_bits(length)`."""
    cdef u64[::1] ranks = np.zeros(words.shape[0] // 8, np.uint64)
    cdef i64 i, ones = 0, block_ones = 0
    with nogil:
        for i in range(words.shape[0]):
            if i & 7 == 0:
                block_ones = ones
                ranks[i >> 3] = <u64>ones << 27
            elif i & 1 == 0:
                ranks[i >> 3] |= (ones - block_ones) << 9 * ((i >> 1 & 3) - 1)
            ones += popcount(words[i])
    zero_hints = find_hints(words, length, length - ones, hint_shift, 0)
    return join(
        length, ones, hint_shift, words, ranks,
        encode_table(zero_hints if selects_zeros else zero_hints[:0]),
        encode_table(find_hints(words, length, ones, hint_shift, 1)),
    )


cdef i64 hint_count(i64 total, int shift) noexcept:
    return ((total + low_bits(shift)) >> shift) + 1


cdef find_hints(const u64[::1] words, i64 length, i64 total, int shift, int bit):
    cdef i64[::1] hints = np.full(hint_count(total, shift), length, np.int64)
    cdef i64 hint, i = 0, seen = 0
    cdef u64 flip = <u64>bit - 1
    with nogil:
        for hint in range(hints.shape[0] - 1):
            while seen + popcount(words[i] ^ flip) <= hint << shift:
                seen += popcount(words[i] ^ flip)
                i += 1
            hints[hint] = 64 * i + select_in_word(words[i] ^ flip, (hint << shift) - seen)
    return hints


cdef int bind_bits(Bits* bits, Reader reader) except -1:
    bits.length = reader.number(1LL << 37)
    bits.ones = reader.number(bits.length)
    bits.hint_shift = reader.number(RANK_ONLY)
    bits.words = reader.take(8 * ((bits.length >> 9) + 1))
    bits.ranks = reader.take((bits.length >> 9) + 1)
    bind_array(&bits.hints[0], reader)
    bind_array(&bits.hints[1], reader)
    # A partition never selects a zero, so it may have no hints for them.
    reader.require(bits.hints[0].count in (0, hint_count(bits.length - bits.ones, bits.hint_shift)))
    return reader.require(bits.hints[1].count == hint_count(bits.ones, bits.hint_shift))


cdef inline i64 count_before_block(const Bits* bits, i64 block, int bit) noexcept nogil:
    cdef i64 ones = bits.ranks[block] >> 27
    return ones if bit else (block << 9) - ones


cdef i64 select_far(const Bits* bits, i64 rank, int bit) noexcept nogil:
    """`select_bit` by bisecting the rank entries between two hints."""
    cdef i64 hint = rank >> bits.hint_shift, middle
    cdef i64 low = cell(&bits.hints[bit], hint) >> 9, high = cell(&bits.hints[bit], hint + 1) >> 9
    while low < high:
        middle = (low + high + 1) >> 1
        if count_before_block(bits, middle, bit) <= rank:
            low = middle
        else:
            high = middle - 1
    return select_from(bits, low << 9, rank - count_before_block(bits, low, bit), bit)


@cython.final
cdef class BitVector:
    """Python access. The caller keeps arguments in range."""

    cdef Reader reader
    cdef Bits bits

    def __cinit__(self, words):
        self.reader = Reader(words, "bits")
        bind_bits(&self.bits, self.reader)

    def get(self, i64 position):
        return <int>bit_at(&self.bits, position)

    def rank(self, i64 position):
        return rank_ones(&self.bits, position)

    def select(self, i64 rank, int bit):
        return select_bit(&self.bits, rank, bit)
