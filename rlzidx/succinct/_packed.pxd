from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport bits_from, check_bound, i64, prefetch, u8, u64

ctypedef struct Column:
    const u8* data  # the whole table's
    i64 count  # of entries
    u64 stride  # bits per entry
    u64 offset  # bits before this column in an entry
    u64 mask  # as wide as a cell

cdef int bind_table(Column* columns, int column_count, Reader reader) except -1


cdef inline int bind_array(Column* column, Reader reader) except -1:
    return bind_table(column, 1, reader)


cdef inline i64 cell(const Column* column, i64 entry) noexcept nogil:
    check_bound(entry, column.count)
    return bits_from(column.data, entry * column.stride + column.offset) & column.mask


cdef inline void prefetch_entry(const Column* column, i64 entry) noexcept nogil:
    prefetch(column.data + (entry * column.stride >> 3))


cdef inline i64 first_at_least(
    const Column* column, i64 first, i64 last, i64 value
) noexcept nogil:
    """The first entry of an ascending stretch [first, last) that holds `value` or more."""
    cdef i64 count = last - first, half
    if count <= 0:
        return first
    while count > 1:  # The comparison picks a number, not a branch that would mispredict.
        half = count >> 1
        first += half & -<i64>(cell(column, first + half - 1) < value)
        count -= half
    return first + (cell(column, first) < value)
