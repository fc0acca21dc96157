"""The wavelet tree in matrix form (Claude, Navarro and Ordonez, 2015): 1.13 n log(sigma) bits.

    words:  length | height | one bitvector per level

Level 0 holds each symbol's highest bit. The next level holds the next bit, with the symbols
stably reordered so that those with a zero above come first.
"""

cimport cython

import numpy as np

from rlzidx.succinct._bitvector cimport bind_bits, select_bit
from rlzidx.succinct.bits cimport u64
from rlzidx.succinct.numbers cimport Numbers, number_at, set_number, view_numbers
from rlzidx.succinct.vector cimport drain, push

from rlzidx.runtime.arrays import number_type
from rlzidx.succinct._bitvector import RANK_ONLY, blank_bits, encode_words
from rlzidx.succinct._words import join


def encode_wavelet(symbols):
    """Encode a NumPy array of integers in [0, 2**48)."""
    height = int(symbols.max(initial=0)).bit_length()
    cdef i64 length = len(symbols), place, zeros, ones, symbol, bit, shift
    here = np.array(symbols, number_type((1 << height) - 1))
    below = np.empty_like(here)
    cdef Numbers given, target
    cdef u64[::1] words
    levels = []
    for shift in reversed(range(height)):
        given, target, words = view_numbers(here), view_numbers(below), blank_bits(length)
        with nogil:
            zeros, ones = 0, length
            for place in range(length):
                bit = number_at(&given, place) >> shift & 1
                words[place >> 6] |= <u64>bit << (place & 63)
                ones -= bit
            for place in range(length):
                symbol = number_at(&given, place)
                bit = symbol >> shift & 1
                set_number(&target, zeros + (ones - zeros & -bit), symbol)
                zeros, ones = zeros + 1 - bit, ones + bit
        levels.append(encode_words(words, length, RANK_ONLY))
        here, below = below, here
    return join(length, height, *levels)


cdef int bind_wavelet(Wavelet* wavelet, Reader reader) except -1:
    cdef int level
    wavelet.length = reader.number()
    wavelet.height = reader.number(MOST_LEVELS)
    for level in range(wavelet.height):
        bind_bits(&wavelet.levels[level], reader)
        reader.require(wavelet.levels[level].length == wavelet.length)
    return 0


cdef void report_symbols(
    const Wavelet* wavelet, Range places, Range symbols, Vector* found
) noexcept nogil:
    """Append, in order, the distinct symbols that lie in a rectangle."""
    report_below(wavelet, 0, 0, places, symbols, found)


cdef void report_below(
    const Wavelet* wavelet, int level, i64 smallest, Range places, Range symbols, Vector* found
) noexcept nogil:
    cdef i64 span = <i64>1 << (wavelet.height - level)
    if places.first >= places.last:
        return
    if smallest >= symbols.last or smallest + span <= symbols.first:
        return
    if level == wavelet.height:
        push(found, smallest)
        return
    cdef const Bits* bits = &wavelet.levels[level]
    cdef Range ones = Range(rank_ones(bits, places.first), rank_ones(bits, places.last))
    cdef i64 zeros = bits.length - bits.ones
    report_below(
        wavelet, level + 1, smallest,
        Range(places.first - ones.first, places.last - ones.last), symbols, found,
    )
    report_below(
        wavelet, level + 1, smallest + span // 2,
        Range(zeros + ones.first, zeros + ones.last), symbols, found,
    )


@cython.final
cdef class WaveletMatrix:
    """Python access. The caller keeps positions and ranks in range."""

    cdef Reader reader
    cdef Wavelet wavelet

    def __cinit__(self, words):
        self.reader = Reader(words, "wavelet")
        bind_wavelet(&self.wavelet, self.reader)

    def get(self, i64 position):
        return read_symbol(&self.wavelet, &position)

    def rank(self, i64 symbol, i64 position):
        if symbol >> self.wavelet.height:
            return 0
        return descend(&self.wavelet, symbol, position) - descend(&self.wavelet, symbol, 0)

    def select(self, i64 symbol, i64 rank):
        cdef i64 position = descend(&self.wavelet, symbol, 0) + rank
        cdef const Bits* bits
        cdef int up, bit
        for up in range(self.wavelet.height):
            bits, bit = &self.wavelet.levels[self.wavelet.height - 1 - up], symbol >> up & 1
            position = select_bit(bits, position - bit * (bits.length - bits.ones), bit)
        return position

    def distinct(self, i64 start, i64 end, i64 low, i64 high):
        cdef Vector found = Vector(NULL, 0, 0, False)
        report_symbols(&self.wavelet, Range(start, end), Range(low, high), &found)
        return drain(&found)
