"""Packed tables: rows of unsigned integers, each column as wide as its largest value.

    words:  row count | column count | one width per column | rows, bit after bit | padding

A row's columns lie side by side, so reading several costs one cache line. A packed array is
a table of one column. A cell is one unaligned 8-byte load, hence at most 57 bits wide.
"""

cimport cython

import numpy as np

from rlzidx.succinct._words import join
from rlzidx.succinct.bits cimport low_bits

cdef enum:
    WIDEST = 57


def encode_table(*columns):
    """Pack equally long arrays of non-negative integers."""
    arrays = [np.ascontiguousarray(column, np.int64) for column in columns]
    widths = [int(array.view(np.uint64).max(initial=0)).bit_length() for array in arrays]
    cdef i64 count = len(arrays[0]), stride = sum(widths), row, bit, offset = 0
    if max(widths) > WIDEST or any([len(array) != count for array in arrays]):
        raise ValueError("columns must be equally long and hold values in [0, 2**57)")
    packed = np.zeros(count * stride // 64 + 2, np.uint64)
    cdef u64[::1] words = packed
    cdef const i64[::1] values
    for array, width in zip(arrays, widths):
        values = array
        with nogil:
            for row in range(count):
                bit = row * stride + offset
                words[bit >> 6] |= <u64>values[row] << (bit & 63)
                words[(bit >> 6) + 1] |= <u64>values[row] >> 1 >> (63 - (bit & 63))
        offset += width
    return join(count, len(arrays), widths, packed)


cdef int bind_table(Column* columns, int column_count, Reader reader) except -1:
    cdef i64 count = reader.number(), stride = 0, width
    cdef int index
    reader.require(reader.number() == column_count)
    for index in range(column_count):
        width = reader.number(WIDEST)
        columns[index] = Column(NULL, count, 0, stride, low_bits(width))
        stride += width
    cdef const u8* data = <const u8*>reader.take(count * stride // 64 + 2)
    for index in range(column_count):
        columns[index].data = data
        columns[index].stride = stride
    return 0


@cython.final
cdef class PackedTable:
    """Python access to a table of up to eight columns."""

    cdef Reader reader
    cdef Column columns[8]
    cdef int column_count

    def __cinit__(self, words, int column_count):
        self.reader = Reader(words, "table")
        self.reader.require(0 < column_count <= 8)
        self.column_count = column_count
        bind_table(self.columns, column_count, self.reader)

    def rows(self):
        return [
            [cell(&self.columns[index], row) for index in range(self.column_count)]
            for row in range(self.columns[0].count)
        ]
