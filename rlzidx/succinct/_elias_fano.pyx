"""Ascending arrays in Elias-Fano form (Elias 1974; Fano 1971): about 3 + log2(u/n) bits a value.

    words:  universe | shift | packed array of low bits | bitvector of high parts

Value number i sets bit i + (value >> shift), so a zero closes each bucket of equal high parts.
"""

import numpy as np

from rlzidx.succinct._bitvector cimport bind_bits, bit_at
from rlzidx.succinct._packed cimport bind_array
from rlzidx.succinct.bits cimport put_bits
from rlzidx.succinct.numbers cimport Numbers, number_at, view_numbers

from rlzidx.runtime.arrays import as_numbers
from rlzidx.succinct._bitvector import blank_bits, encode_words
from rlzidx.succinct._packed import blank_table
from rlzidx.succinct._words import join


def encode_ascending(values):
    """Encode non-decreasing, non-negative integers."""
    values = as_numbers(values)
    cdef Numbers numbers = view_numbers(values)
    cdef i64 count = numbers.count, universe = number_at(&numbers, count - 1) + 1 if count else 0
    cdef i64 shift = max(0, (<object>(universe // max(count, 1))).bit_length() - 1)
    cdef i64 length = count + (universe >> shift) + 1, i, value, place
    table, packed = blank_table(count, [shift])
    cdef u64[::1] low = packed, high = blank_bits(length)
    with nogil:
        for i in range(count):
            value = number_at(&numbers, i)
            put_bits(&low[0], i * shift, value & low_bits(shift))
            place = i + (value >> shift)
            high[place >> 6] |= <u64>1 << (place & 63)
    return join(universe, shift, table, encode_words(high, length, 6))


cdef int bind_ascending(Ascending* array, Reader reader) except -1:
    array.universe = reader.number()
    array.shift = reader.number(48)
    bind_array(&array.low, reader)
    bind_bits(&array.high, reader)
    array.count = array.low.count
    reader.require(array.high.ones == array.count)
    return reader.require(array.high.length == array.count + (array.universe >> array.shift) + 1)


def read_ascending(Reader reader not None):
    """The values of the next ascending array."""
    cdef Ascending array
    bind_ascending(&array, reader)
    cdef i64[::1] values = np.empty(array.count, np.int64)
    cdef i64 i = 0, place
    with nogil:
        for place in range(array.high.length):
            if i < array.count:  # Each zero's value is overwritten by that of the next one.
                values[i] = (place - i) << array.shift | cell(&array.low, i)
                i += bit_at(&array.high, place)
    reader.require(i == array.count)
    return np.asarray(values)
