"""Keyed tables: entries sorted by an integer key, with predecessor search in two cache lines.

    words:  shift | packed array: first entry of each bucket | table: low bits of key, fields...

This is Elias-Fano with the bucket boundaries written out instead of coded in unary. It costs
a few more bits an entry and needs no select.
"""

import numpy as np

from rlzidx.succinct._packed cimport bind_array, bind_table
from rlzidx.succinct.numbers cimport set_number

from rlzidx.runtime.arrays import as_numbers
from rlzidx.succinct._packed import encode_table
from rlzidx.succinct._words import join

cdef enum:
    KEYS_PER_BUCKET = 8  # the mean is between half of this and all of it


def encode_keyed(keys, largest_key, *fields):
    """Encode entries with non-decreasing keys, for queries up to `largest_key`."""
    keys = as_numbers(keys)
    width = (largest_key + 1) * KEYS_PER_BUCKET // max(len(keys), 1)
    shift = max(0, min(width, largest_key).bit_length() - 1)
    sizes = np.bincount(keys >> shift, minlength=(largest_key >> shift) + 1)
    low = keys & keys.dtype.type(min((1 << shift) - 1, np.iinfo(keys.dtype).max))
    return join(shift, encode_table(np.append(0, np.cumsum(sizes))), encode_table(low, *fields))


cdef int bind_keyed(Keyed* table, int field_count, i64 largest_key, Reader reader) except -1:
    cdef Column columns[MOST_FIELDS + 1]
    cdef int i
    table.shift = reader.number(56)
    bind_array(&table.buckets, reader)
    bind_table(columns, field_count + 1, reader)
    table.low = columns[0]
    for i in range(field_count):
        table.field[i] = columns[i + 1]
    table.count = table.low.count
    reader.require(table.buckets.count == (largest_key >> table.shift) + 2)
    return reader.require(cell(&table.buckets, table.buckets.count - 1) == table.count)


cdef void read_keys(const Keyed* table, Numbers* keys) noexcept nogil:
    cdef i64 bucket, entry
    for bucket in range(table.buckets.count - 1):
        for entry in range(cell(&table.buckets, bucket), cell(&table.buckets, bucket + 1)):
            set_number(keys, entry, bucket << table.shift | cell(&table.low, entry))
