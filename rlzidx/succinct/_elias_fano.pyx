"""Ascending arrays in Elias-Fano form (Elias 1974; Fano 1971): about 3 + log2(u/n) bits a value.

    words:  universe | shift | packed array of low bits | bitvector of high parts

Value number i sets bit i + (value >> shift), so a zero closes each bucket of equal high parts.
"""

cimport cython

import numpy as np

from rlzidx.succinct._bitvector cimport bind_bits
from rlzidx.succinct._packed cimport bind_table

from rlzidx.succinct._bitvector import encode_bits
from rlzidx.succinct._packed import encode_table
from rlzidx.succinct._words import join


def encode_ascending(values):
    """Encode non-decreasing, non-negative integers."""
    values = np.asarray(values, np.int64)
    count = len(values)
    universe = int(values[count - 1]) + 1 if count else 0
    shift = max(0, (universe // max(count, 1)).bit_length() - 1)
    high = np.zeros(count + (universe >> shift) + 1, np.bool_)
    high[(values >> shift) + np.arange(count)] = True
    return join(universe, shift, encode_table(values & ((1 << shift) - 1)), encode_bits(high, 6))


cdef int bind_ascending(Ascending* array, Reader reader) except -1:
    array.universe = reader.number()
    array.shift = reader.number(48)
    bind_table(&array.low, 1, reader)
    bind_bits(&array.high, reader)
    array.count = array.low.count
    reader.require(array.high.ones == array.count)
    return reader.require(array.high.length == array.count + (array.universe >> array.shift) + 1)


@cython.final
cdef class EliasFano:
    """Python access. The caller keeps arguments in range."""

    cdef Reader reader
    cdef Ascending array

    def __cinit__(self, words):
        self.reader = Reader(words, "ascending")
        bind_ascending(&self.array, self.reader)

    def values(self):
        cdef i64[::1] values = np.empty(self.array.count, np.int64)
        cdef i64 index
        for index in range(self.array.count):
            values[index] = value_at(&self.array, index)
        return np.asarray(values)

    def neighbours(self, i64 index):
        cdef Range pair = neighbours_at(&self.array, index)
        return pair.first, pair.last

    def count_below(self, i64 value):
        return count_below(&self.array, value)

    def last_at_most(self, i64 value):
        cdef Entry entry = last_at_most(&self.array, value)
        return entry.index, entry.value
