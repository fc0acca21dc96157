"""Suffix sorting for DNA with few long repeats, which is what a dictionary is.

Each suffix becomes one word, its first twenty or so letters above its place, and NumPy sorts
those with vector instructions. The few that tie are then compared letter by letter. That is about
three times as quick as divsufsort, which takes over if the ties cost too much.
"""

import numpy as np

from libc.stdint cimport int32_t

from rlzidx.reference._alphabet cimport BASES
from rlzidx.succinct.bits cimport (
    bit_length,
    common_prefix,
    i64,
    load_word,
    low_bits,
    prefetch,
    u8,
    u64,
)

cdef enum:
    FEW = 8  # suffixes, which are sorted by insertion
    LOOKAHEAD = 32
    LETTERS_PER_STEP = 128  # compared in the time that a comparison takes to begin
    STEPS_PER_SUFFIX = 6  # beyond which divsufsort is the quicker

ctypedef struct Sorter:
    const u8* codes
    i64 length
    i64 steps_left  # that ties may take before the sort gives up


cdef inline bint precedes(Sorter* sorter, i64 left, i64 right) noexcept nogil:
    cdef i64 limit = sorter.length - max(left, right)
    cdef i64 equal = common_prefix(sorter.codes + left, sorter.codes + right, limit)
    sorter.steps_left -= 1 + equal // LETTERS_PER_STEP
    if equal == limit:
        return left > right
    return sorter.codes[left + equal] < sorter.codes[right + equal]


cdef void sort_ties(Sorter* sorter, int32_t* suffixes, i64 count) noexcept nogil:
    """Quicksort, which stops early if the steps run out."""
    cdef i64 i, smaller
    cdef int32_t pivot
    while count > FEW:
        pivot, smaller = suffixes[count // 2], 0
        suffixes[count // 2] = suffixes[count - 1]
        for i in range(count - 1):
            if sorter.steps_left < 0:
                return
            if precedes(sorter, suffixes[i], pivot):
                suffixes[i], suffixes[smaller] = suffixes[smaller], suffixes[i]
                smaller += 1
        suffixes[count - 1], suffixes[smaller] = suffixes[smaller], pivot
        if 2 * smaller < count:  # Calling itself for the shorter side bounds the stack.
            sort_ties(sorter, suffixes, smaller)
            suffixes, count = suffixes + smaller + 1, count - smaller - 1
        else:
            sort_ties(sorter, suffixes + smaller + 1, count - smaller - 1)
            count = smaller
    for i in range(1, count):
        pivot, smaller = suffixes[i], i
        while smaller and precedes(sorter, pivot, suffixes[smaller - 1]):
            suffixes[smaller] = suffixes[smaller - 1]
            smaller -= 1
        suffixes[smaller] = pivot


def sort_by_keys(const u8[::1] codes):
    """The suffix array of fewer than 2**31 codes, as int32, or None if they are too repetitive."""
    cdef i64 length = codes.shape[0], place, first = 0, i, rare = 0
    cdef u64 key = 0, places = low_bits(bit_length(length)), word, previous = 0
    array = np.empty(length, np.uint64)
    cdef u64* words = <u64*><size_t>array.ctypes.data
    with nogil:
        for place in reversed(range(length)):
            # Keys must not fall as suffixes rise: the end reads as AAA..., a rare letter as TTT...
            key = <u64>codes[place] << 62 | key >> 2 if codes[place] < BASES else ~<u64>0
            rare += codes[place] >= BASES
            words[place] = key & ~places | place
    if rare > length // 16:  # Rare letters all tie, so there would be too many ties.
        return None
    array.sort()
    # The places are packed into the front of the same memory, which is then cut to size.
    cdef int32_t* suffixes = <int32_t*>words
    cdef const u64* ahead
    cdef Sorter sorter = Sorter(&codes[0], length, STEPS_PER_SUFFIX * length)
    with nogil:
        for i in range(length):
            if i + LOOKAHEAD + 1 < length:
                ahead = words + i + LOOKAHEAD
                if min(ahead[0] ^ (ahead - 1)[0], ahead[0] ^ ahead[1]) <= places:
                    prefetch(&codes[ahead[0] & places])
                    prefetch(&codes[ahead[0] & places] + 63)
            word = load_word(words + i)
            if (word ^ previous) > places:
                if i - first > 1:
                    sort_ties(&sorter, suffixes + first, i - first)
                    if sorter.steps_left < 0:
                        break
                first = i
            suffixes[i], previous = word & places, word
        sort_ties(&sorter, suffixes + first, length - first if sorter.steps_left >= 0 else 0)
    if sorter.steps_left < 0:
        return None
    array.resize(length // 2 + 1, refcheck=False)
    return array.view(np.int32)[:length]
