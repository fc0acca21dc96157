"""A Bloom filter of where phrase boundaries lie within q-grams. It rules out most splits.

    words:  q | word count | the filter

A q-gram hashes to one word and two rotations, and its mask of boundaries is set there under both.
One load thus answers for q - 1 splits. The filter only ever spares work: whatever passes is put
to the grid. A rare letter counts as the base that shares its two low bits.
"""

import numpy as np

from rlzidx.succinct._words import join

cdef enum:
    SHORTEST = 3
    LONGEST = 16
    BITS_PER_RUN = 40  # a run brings about q boundaries in q-grams


def encode_crossings(
    const u8[::1] text, const i64[::1] sources, const i64[::1] lengths, const i64[::1] ranks,
    i64 run_count,
):
    cdef i64 length = SHORTEST, index, phrase, place
    # Long enough that a q-gram seldom has a boundary by chance.
    while length < LONGEST and <i64>1 << 2 * length < 2 * length * run_count:
        length += 1
    cdef u64[::1] words = np.zeros(min(BITS_PER_RUN * run_count // 64 + 1, 1LL << 32), np.uint64)
    cdef u64 gram = 0, boundaries = 0
    cdef const u8* codes
    cdef Slot slot
    with nogil:
        for index in range(ranks.shape[0]):
            phrase = ranks[index]
            codes = &text[sources[phrase]]
            boundaries |= <u64>1 << length
            for place in range(min(lengths[phrase], length - 1)):
                gram = (gram << 2 | codes[place] & 3) & low_bits(2 * length)
                boundaries = boundaries >> 1 & ~<u64>1
                slot = slot_of(gram, words.shape[0])
                words[slot.word] |= turn_right(boundaries, -slot.turns[0])
                words[slot.word] |= turn_right(boundaries, -slot.turns[1])
            for place in range(max(length - 1, lengths[phrase] - length), lengths[phrase]):
                gram = gram << 2 | codes[place] & 3
                boundaries = 0
    return join(length, words.shape[0], words)


cdef int bind_crossings(Crossings* crossings, Reader reader) except -1:
    crossings.length = reader.number(LONGEST)
    crossings.word_count = reader.number(1LL << 32)
    crossings.words = reader.take(crossings.word_count)
    return reader.require(crossings.length >= SHORTEST and crossings.word_count > 0)
