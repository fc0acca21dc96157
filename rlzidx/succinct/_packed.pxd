from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport check_index, i64, load_word, prefetch, u8, u64

ctypedef struct Column:
    const u8* data
    i64 count
    u64 stride  # bits per row
    u64 offset  # bits before this column in a row
    u64 mask

cdef int bind_table(Column* columns, int column_count, Reader reader) except -1


cdef inline i64 cell(const Column* column, i64 row) noexcept nogil:
    check_index(row, column.count)
    cdef u64 bit = row * column.stride + column.offset
    return (load_word(column.data + (bit >> 3)) >> (bit & 7)) & column.mask


cdef inline void prefetch_row(const Column* column, i64 row) noexcept nogil:
    prefetch(column.data + (row * column.stride >> 3))


cdef inline i64 first_at_least(
    const Column* column, i64 first, i64 last, i64 value
) noexcept nogil:
    """The first row of an ascending stretch [first, last) that holds `value` or more."""
    cdef i64 middle
    while last - first > 4:
        middle = (first + last) >> 1
        if cell(column, middle) < value:
            first = middle + 1
        else:
            last = middle
    while first < last and cell(column, first) < value:
        first += 1
    return first
