from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport bits_from, check_index, i64, prefetch, u8, u64

ctypedef struct Column:
    const u8* data  # the whole table's
    i64 count  # of rows
    u64 stride  # bits per row
    u64 offset  # bits before this column in a row
    u64 mask  # as wide as a cell

cdef int bind_table(Column* columns, int column_count, Reader reader) except -1


cdef inline int bind_array(Column* column, Reader reader) except -1:
    return bind_table(column, 1, reader)


cdef inline i64 cell(const Column* column, i64 row) noexcept nogil:
    check_index(row, column.count)
    return bits_from(column.data, row * column.stride + column.offset) & column.mask


cdef inline void prefetch_row(const Column* column, i64 row) noexcept nogil:
    prefetch(column.data + (row * column.stride >> 3))


cdef inline i64 first_at_least(
    const Column* column, i64 first, i64 last, i64 value
) noexcept nogil:
    """The first row of an ascending stretch [first, last) that holds `value` or more."""
    cdef i64 count = last - first, half
    if count <= 0:
        return first
    while count > 1:  # The comparison picks a number, not a branch that would mispredict.
        half = count >> 1
        first += half & -<i64>(cell(column, first + half - 1) < value)
        count -= half
    return first + (cell(column, first) < value)
