from rlzidx.succinct._packed cimport Column, cell, first_at_least
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport Range, i64, low_bits

cdef enum:
    MOST_FIELDS = 4

ctypedef struct Keyed:
    i64 count
    i64 shift
    Column buckets
    Column low
    Column field[MOST_FIELDS]

cdef int bind_keyed(Keyed* table, int field_count, i64 largest_key, Reader reader) except -1


cdef inline Range bucket_of(const Keyed* table, i64 key) noexcept nogil:
    cdef i64 bucket = key >> table.shift
    return Range(cell(&table.buckets, bucket), cell(&table.buckets, bucket + 1))


cdef inline i64 keys_below(const Keyed* table, i64 key) noexcept nogil:
    """How many rows have a key smaller than `key`."""
    cdef Range rows = bucket_of(table, key)
    return first_at_least(&table.low, rows.first, rows.last, key & low_bits(table.shift))


cdef inline Range rows_with_key(const Keyed* table, i64 key) noexcept nogil:
    cdef Range rows = bucket_of(table, key)
    cdef i64 low = key & low_bits(table.shift)
    rows.first = first_at_least(&table.low, rows.first, rows.last, low)
    rows.last = first_at_least(&table.low, rows.first, rows.last, low + 1)
    return rows
