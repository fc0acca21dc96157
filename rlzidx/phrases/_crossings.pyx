"""One bit for each q-gram: whether it lies across a phrase boundary anywhere in the collection.

    words:  q | 4**q bits, by the q-gram in base 4 with its first letter highest

A clear bit rules out every split that the q-gram spans, which is what happens to most splits.
A rare letter counts as the base that shares its two low bits; that can only let more through.
"""

import numpy as np

from rlzidx.succinct.bits cimport low_bits

from rlzidx.succinct._words import join

cdef enum:
    SHORTEST = 3
    LONGEST = 16


def encode_crossings(
    const u8[::1] text, const i64[::1] sources, const i64[::1] lengths, const i64[::1] ranks,
    i64 run_count,
):
    cdef i64 length = SHORTEST, index, phrase, place
    # A run brings about q new q-grams. Keep the bits less than half full.
    while length < LONGEST and <i64>1 << 2 * length < 2 * length * run_count:
        length += 1
    cdef u64[::1] seen = np.zeros(<i64>1 << 2 * length - 6, np.uint64)
    cdef u64 gram = 0, mask = low_bits(2 * length)
    cdef const u8* codes
    with nogil:
        for index in range(ranks.shape[0]):
            phrase = ranks[index]
            codes = &text[sources[phrase]]
            for place in range(min(lengths[phrase], length - 1)):
                gram = (gram << 2 | codes[place] & 3) & mask
                seen[gram >> 6] |= <u64>1 << (gram & 63)
            for place in range(max(length - 1, lengths[phrase] - length), lengths[phrase]):
                gram = gram << 2 | codes[place] & 3
    return join(length, seen)


cdef int bind_crossings(Crossings* crossings, Reader reader) except -1:
    crossings.length = reader.number(LONGEST)
    reader.require(crossings.length >= SHORTEST)
    crossings.seen = reader.take(<i64>1 << 2 * crossings.length - 6)
    return 0
