"""A column of the catalog: numbers from 0 to 2**62 - 1, each in as few bits as their range needs.

    words:  count | base | step | width | count * width // 64 + 2 words of cells

Number i is base + step * i + cell i. A constant column has width 0, and so has one that counts
up by one, whose step is 1: neither takes any room for its rows.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

import numpy as np

from rlzidx.errors import IndexFileError

cdef enum:
    HEADER_WORDS = 4
    WIDEST = 62
    COUNT_BITS = 48


def damaged_section(name):
    """The error for the catalog's section names.`name`."""
    return IndexFileError(f"the index is damaged: section names.{name} is missing or malformed")


def encode_column(numbers):
    """The words of a column."""
    array = np.ascontiguousarray(numbers, np.int64)
    cdef const int64_t[::1] values = array
    cdef int64_t count = values.shape[0], row, bit
    cdef int64_t base = array.min() if count else 0, largest = array.max(initial=0)
    cdef uint64_t cell
    if base < 0 or largest >> WIDEST:
        raise ValueError("a column holds numbers from 0 to 2**62 - 1")
    cdef bint step = count > 1
    for row in range(count):
        step &= values[row] == base + row
    cdef int64_t width = 0 if step else int(largest - base).bit_length()
    encoded = np.zeros(HEADER_WORDS + count * width // 64 + 2, np.uint64)
    encoded[:HEADER_WORDS] = count, base, step, width
    cdef uint64_t[::1] cells = encoded[HEADER_WORDS:]
    for row in range(count if width else 0):
        cell, bit = values[row] - base, row * width
        cells[bit >> 6] |= cell << (bit & 63)
        cells[(bit >> 6) + 1] |= cell >> 1 >> (63 - (bit & 63))  # C forbids one shift by 64.
    return encoded


@cython.final
cdef class Column:
    """Reads, in place, the column with which `words` begin. `name` is their section's."""

    cdef const uint64_t[::1] words
    cdef int64_t count, base, step, width
    cdef readonly int64_t word_count

    def __cinit__(self, words, str name):
        if words is None or words.dtype != np.uint64 or len(words) < HEADER_WORDS:
            raise damaged_section(name)
        self.words = words
        count, base, step, width = words[:HEADER_WORDS].tolist()
        if count >> COUNT_BITS or base >> WIDEST or step > 1 or width > (0 if step else WIDEST):
            raise damaged_section(name)
        self.count, self.base, self.step, self.width = count, base, step, width
        self.word_count = HEADER_WORDS + self.count * self.width // 64 + 2
        if self.word_count > self.words.shape[0]:
            raise damaged_section(name)

    cdef inline int64_t at(self, int64_t row) noexcept:
        cdef int64_t bit = row * self.width, word = HEADER_WORDS + (bit >> 6)
        cdef uint64_t cell = self.words[word] >> (bit & 63)
        cell |= self.words[word + 1] << 1 << (63 - (bit & 63))
        return self.base + self.step * row + (cell & ((<uint64_t>1 << self.width) - 1))

    def __len__(self):
        return self.count

    def __getitem__(self, int64_t row):
        if not 0 <= row < self.count:
            raise IndexError(f"no row {row}")
        return self.at(row)

    def between(self, int64_t first, int64_t last):
        """The numbers in rows `first` up to `last`."""
        if not 0 <= first <= last <= self.count:
            raise IndexError(f"no rows {first} to {last}")
        array = np.empty(last - first, np.int64)
        cdef int64_t[::1] values = array
        cdef int64_t row
        for row in range(first, last):
            values[row - first] = self.at(row)
        return array

    def values(self):
        """All the numbers."""
        return self.between(0, self.count)

    def all_below(self, int64_t limit):
        """Whether every number is less than `limit`."""
        cdef int64_t row
        # The header's bound usually settles it, and then no row is read.
        if self.base + self.step * (self.count - 1) + ((<int64_t>1 << self.width) - 1) < limit:
            return True
        for row in range(self.count):
            if self.at(row) >= limit:
                return False
        return True
