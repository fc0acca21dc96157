from rlzidx.succinct._packed cimport Column, cell, first_at_least, prefetch_entry
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport Range, i64, low_bits
from rlzidx.succinct.numbers cimport Numbers

cdef enum:
    MOST_FIELDS = 2

ctypedef struct Keyed:
    i64 count  # of entries
    i64 shift  # the bits of each key that are in `low`; the others number its bucket
    Column buckets  # the first entry of each
    Column low
    Column field[MOST_FIELDS]  # by entry: what is stored beside the key

cdef int bind_keyed(Keyed* table, int field_count, i64 largest_key, Reader reader) except -1
cdef void read_keys(const Keyed* table, Numbers* keys) noexcept nogil


cdef inline Range bucket_of(const Keyed* table, i64 key) noexcept nogil:
    cdef i64 bucket = key >> table.shift
    return Range(cell(&table.buckets, bucket), cell(&table.buckets, bucket + 1))


cdef inline i64 keys_below(const Keyed* table, i64 key) noexcept nogil:
    """How many entries have a key smaller than `key`."""
    cdef Range entries = bucket_of(table, key)
    return first_at_least(&table.low, entries.first, entries.last, key & low_bits(table.shift))


cdef inline void prefetch_key(const Keyed* table, i64 key, bint again) noexcept nogil:
    """Start loading what `keys_below` reads first, or `again`, a while later, what comes next."""
    cdef Range entries
    if again:
        entries = bucket_of(table, key)
        prefetch_entry(&table.low, entries.first)
        prefetch_entry(&table.low, entries.last)
    else:
        prefetch_entry(&table.buckets, key >> table.shift)


cdef inline void prefetch_range(const Keyed* table, Range keys, bint again) noexcept nogil:
    prefetch_key(table, keys.first, again)
    prefetch_key(table, keys.last, again)
