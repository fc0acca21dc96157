"""The greedy RLZ parse against the plain suffix array of H, which exists only during a build.

A phrase is named by (row, length), the row being the first of the FM-index that starts with it.
These pairs sort as the phrases do, and cannot overflow as the paper's single number can.
"""

cimport cython

import numpy as np

from rlzidx.reference._alphabet cimport BASES
from rlzidx.reference.suffixes cimport Suffixes, suffix_at, view_suffixes
from rlzidx.succinct.bits cimport common_prefix, i64, low_bits, u8, u64
from rlzidx.succinct.vector cimport Vector, drain, push, push_pair, release

ctypedef struct Place:  # where a string would be inserted, and what it shares with either side
    i64 index
    i64 shared_before
    i64 shared_after


@cython.final
cdef class GreedyParser:
    """Read-only once made, so threads may share one."""

    cdef const u8[::1] text
    cdef object suffix_array
    cdef Suffixes suffixes
    cdef int prefix_bits
    cdef i64[::1] buckets  # where the suffixes with each key start

    def __cinit__(self, const u8[::1] text, suffix_array):
        self.text, self.suffix_array = text, suffix_array
        self.suffixes = view_suffixes(suffix_array)
        self.prefix_bits = 2 * min(11, max(1, len(suffix_array).bit_length() // 2 - 1))
        counts = np.zeros((1 << self.prefix_bits) + 1, np.int64)
        self.buckets = counts
        cdef i64 position, key = 0
        with nogil:
            for position in reversed(range(text.shape[0])):
                key = self.key_before(text[position], key)
                self.buckets[key + 1] += 1
        np.cumsum(counts, out=counts)

    cdef inline i64 key_before(self, i64 code, i64 key) noexcept nogil:
        """Keys rise with their strings: the end reads as AAA..., and a rare letter as TTT..."""
        if code >= BASES:
            return low_bits(self.prefix_bits)
        return code << (self.prefix_bits - 2) | key >> 2

    cdef inline i64 shared(self, i64 index, const u8* codes, i64 limit, i64 known) noexcept nogil:
        if index < 0 or index == self.suffixes.count:
            return 0
        cdef i64 start = suffix_at(&self.suffixes, index)
        limit = min(limit, self.suffixes.count - start)
        return known + common_prefix(&self.text[start] + known, codes + known, limit - known)

    cdef Place place(self, const u8* codes, i64 limit) noexcept nogil:
        """Bisect for the first suffix that is not smaller than codes[:limit]."""
        cdef i64 key = 0, position, middle, equal, before = -1, after = -1
        for position in reversed(range(min(limit, self.prefix_bits // 2))):
            key = self.key_before(codes[position], key)
        cdef i64 low = self.buckets[key], high = self.buckets[key + 1]
        while low < high:
            middle = (low + high) >> 1
            equal = self.shared(middle, codes, limit, max(0, min(before, after)))
            position = suffix_at(&self.suffixes, middle) + equal
            if equal < limit and (
                position == self.suffixes.count or self.text[position] < codes[equal]
            ):
                low, before = middle + 1, equal
            else:
                high, after = middle, equal
        if before < 0:
            before = self.shared(low - 1, codes, limit, 0)
        if after < 0:
            after = self.shared(low, codes, limit, 0)
        return Place(low, before, after)

    def parse(self, const u8[::1] codes):
        """The (row, length) of each phrase. Every code must occur in the dictionary."""
        cdef Vector phrases = Vector(NULL, 0, 0, False)
        cdef i64 done = 0, length, index
        cdef Place found
        with nogil:
            while done < codes.shape[0]:
                found = self.place(&codes[done], codes.shape[0] - done)
                index, length = found.index, max(found.shared_before, found.shared_after)
                if length == 0:
                    break
                if found.shared_before == length:
                    index -= 1
                    if self.shared(index - 1, &codes[done], length, 0) == length:
                        index = self.place(&codes[done], length).index
                push_pair(&phrases, index + 1, length)
                done += length
        result = drain(&phrases).reshape(-1, 2)
        if done < codes.shape[0]:
            raise ValueError(f"the dictionary lacks code {codes[done]}")
        return result

    def first_rows(self, const i64[::1] starts, const i64[::1] lengths):
        """The row that names each of these substrings of H."""
        cdef i64[::1] rows = np.empty(starts.shape[0], np.int64)
        cdef i64 index
        with nogil:
            for index in range(starts.shape[0]):
                rows[index] = self.place(&self.text[starts[index]], lengths[index]).index + 1
        return np.asarray(rows)


@cython.final
cdef class PhraseCollector:
    """Numbers distinct phrases as they first appear, so that the parse costs 8 bytes a phrase."""

    cdef Vector distinct  # (row, length) pairs
    cdef Vector sequence
    cdef i64[::1] slots  # open addressing; -1 is free

    def __cinit__(self):
        self.slots = np.full(1024, -1, np.int64)

    def __dealloc__(self):
        release(&self.distinct)
        release(&self.sequence)

    cdef i64 slot(self, i64 row, i64 length) noexcept nogil:
        cdef u64 mixed = (row * 0x9E3779B97F4A7C15ULL + length) * 0xD6E8FEB86659FD93ULL
        cdef i64 mask = self.slots.shape[0] - 1, index = (mixed ^ mixed >> 32) & mask
        cdef const i64* phrase
        while self.slots[index] >= 0:
            phrase = self.distinct.values + 2 * self.slots[index]
            if phrase[0] == row and phrase[1] == length:
                break
            index = (index + 1) & mask
        return index

    def add(self, const i64[:, ::1] phrases):
        cdef i64 index, slot, most = self.distinct.size // 2 + phrases.shape[0]
        cdef const i64* phrase
        if 3 * most > 2 * self.slots.shape[0]:
            self.slots = np.full(<i64>2 << (<object>most).bit_length(), -1, np.int64)
            for index in range(self.distinct.size // 2):
                phrase = self.distinct.values + 2 * index
                self.slots[self.slot(phrase[0], phrase[1])] = index
        with nogil:
            for index in range(phrases.shape[0]):
                slot = self.slot(phrases[index, 0], phrases[index, 1])
                if self.slots[slot] < 0:
                    push_pair(&self.distinct, phrases[index, 0], phrases[index, 1])
                    if self.distinct.failed:
                        break
                    self.slots[slot] = self.distinct.size // 2 - 1
                push(&self.sequence, self.slots[slot])
        if self.distinct.failed:
            raise MemoryError

    def finish(self):
        """The distinct (row, length) pairs, and the number of each phrase that was added."""
        self.slots = np.full(1024, -1, np.int64)
        return drain(&self.distinct).reshape(-1, 2), drain(&self.sequence)


def scan_runs(
    const i64[::1] ranks, const i64[::1] order, const i64[::1] positions, int sample_shift
):
    """One pass over the suffix array `order` of the phrase sequence `ranks`.

    Returns a table with a line per run of the BWT (its first row, its phrase, the text position
    of that row and of the row before, cyclically) and the row of every sampled phrase.
    """
    cdef i64 count = ranks.shape[0], row, suffix, head, previous_head = -1
    cdef i64[::1] sample_rows = np.empty(((count - 1) >> sample_shift) + 1, np.int64)
    cdef Vector runs = Vector(NULL, 0, 0, False)
    with nogil:
        for row in range(count):
            suffix = order[row]
            head = ranks[(suffix if suffix else count) - 1]
            if head != previous_head:
                push_pair(&runs, row, head)
                push_pair(&runs, positions[suffix], positions[order[(row if row else count) - 1]])
            previous_head = head
            if suffix & low_bits(sample_shift) == 0:
                sample_rows[suffix >> sample_shift] = row
    return drain(&runs).reshape(-1, 4), np.asarray(sample_rows)
