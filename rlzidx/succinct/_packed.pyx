"""Packed tables: entries of unsigned integers, each column as wide as its largest value.

    words:  entry count | column count | a width per column | entries, bit after bit | padding

An entry's columns lie side by side, so reading several costs one cache line. A packed array is
a table of one column. A cell is one unaligned 8-byte load, hence at most 57 bits wide.
"""

import numpy as np

from rlzidx.succinct.bits cimport low_bits, put_bits
from rlzidx.succinct.numbers cimport Numbers, number_at, view_numbers

from rlzidx.runtime.arrays import as_numbers
from rlzidx.succinct._passes import gather

cdef enum:
    WIDEST = 57


def blank_table(count, widths):
    """The words of a table of zeros, and a view of those that hold its entries."""
    words = np.zeros(2 + len(widths) + count * sum(widths) // 64 + 2, np.uint64)
    words[:2 + len(widths)] = count, len(widths), *widths
    return words, words[2 + len(widths):]


def encode_table(*columns):
    """Pack equally long arrays of non-negative integers."""
    arrays = [as_numbers(column) for column in columns]
    widths = [int(array.max(initial=0)).bit_length() for array in arrays]
    cdef i64 count = len(arrays[0]), stride = sum(widths), entry, offset = 0
    if max(widths) > WIDEST or any(
        [len(array) != count or array.min(initial=0) < 0 for array in arrays]
    ):
        raise ValueError("columns must be equally long and hold values in [0, 2**57)")
    table, packed = blank_table(count, widths)
    cdef u64[::1] words = packed
    cdef Numbers values
    for array, width in zip(arrays, widths):
        values = view_numbers(array)
        with nogil:
            for entry in range(count):
                put_bits(&words[0], entry * stride + offset, number_at(&values, entry))
        offset += width
    return table


cdef column_values(const Column* column):
    cdef i64[::1] values = np.empty(column.count, np.int64)
    cdef i64 entry
    with nogil:
        for entry in range(column.count):
            values[entry] = cell(column, entry)
    return np.asarray(values)


cdef int bind_table(Column* columns, int column_count, Reader reader) except -1:
    cdef i64 count = reader.number(), stride = 0, width
    cdef int i
    reader.require(reader.number() == column_count)
    for i in range(column_count):
        width = reader.number(WIDEST)
        columns[i] = Column(NULL, count, 0, stride, low_bits(width))
        stride += width
    cdef const u8* data = <const u8*>reader.take(count * stride // 64 + 2)
    for i in range(column_count):
        columns[i].data = data
        columns[i].stride = stride
    return 0


def read_table(Reader reader not None, int column_count, i64 most_rows):
    """The columns of the next table, of up to eight, as arrays.

    Columns of no width take no room, so only `most_rows` stops a table from declaring billions.
    """
    cdef Column columns[8]
    reader.require(0 < column_count <= 8)
    bind_table(columns, column_count, reader)
    reader.require(columns[0].count <= most_rows)
    return [column_values(&columns[i]) for i in range(column_count)]


def tabulate(values):
    """The distinct values, ascending, and the place of each value among them.

    Where a few large values would widen a whole column, it holds these places instead.
    """
    largest = int(values.max(initial=0))
    if largest > 4 * len(values):
        distinct = np.unique(values)
        return distinct, np.searchsorted(distinct, values).astype(values.dtype)
    is_used = np.zeros(largest + 1, np.bool_)
    is_used[values] = True
    return np.flatnonzero(is_used), gather(np.cumsum(is_used, dtype=values.dtype) - 1, values)
