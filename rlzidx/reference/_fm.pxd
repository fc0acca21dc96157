from rlzidx.reference._alphabet cimport BASES, CODE_LIMIT
from rlzidx.succinct._elias_fano cimport Ascending
from rlzidx.succinct._packed cimport Column, cell
from rlzidx.succinct._wavelet cimport Wavelet
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport Range, check_index, i64, low_bits, popcount, u64

cdef enum:
    MARKS = 4  # the counter after those of the four bases
    COUNTERS = 5
    ROWS_AT_ONCE = 64

ctypedef struct Block:  # 64 rows in half a cache line
    u64 low
    u64 high
    u64 marked
    u64 counts

ctypedef struct FmIndex:
    i64 rows
    i64 sample_shift
    const Block* blocks
    const i64* totals
    Column samples
    Ascending rare_rows
    Wavelet rare_codes
    i64 rare_base[CODE_LIMIT]

cdef int bind_fm(FmIndex* fm, Reader blocks, Reader reader) except -1
cdef i64 rare_rows_in_block(const FmIndex* fm, i64 row) noexcept nogil
cdef Range extend_by_rare(const FmIndex* fm, Range rows, int code) noexcept nogil
cdef void locate_rows(const FmIndex* fm, i64* rows, i64 count) noexcept nogil
cdef int step_back_rare(const FmIndex* fm, i64* row) noexcept nogil


cdef inline const Block* block_of(const FmIndex* fm, i64 row) noexcept nogil:
    check_index(row, fm.rows + 1)
    return fm.blocks + (row >> 6)


cdef inline i64 count_before(const FmIndex* fm, i64 row, int counter, u64 flags) noexcept nogil:
    return (
        fm.totals[COUNTERS * (row >> 12) + counter]
        + (block_of(fm, row).counts >> 12 * counter & 4095)
        + popcount(flags & low_bits(row & 63))
    )


cdef inline i64 map_row(const FmIndex* fm, i64 row, int base) noexcept nogil:
    """The LF mapping: how many suffixes are smaller than `base` followed by that of `row`."""
    cdef const Block* block = block_of(fm, row)
    cdef u64 equal = (block.low ^ (<u64>(base & 1) - 1)) & (block.high ^ (<u64>(base >> 1) - 1))
    cdef i64 mapped = count_before(fm, row, base, equal)
    if block.counts >> 63 and base == 0:
        mapped -= rare_rows_in_block(fm, row)
    return mapped


cdef inline Range extend_left(const FmIndex* fm, Range rows, int code) noexcept nogil:
    """From the rows of X to the rows of `code` followed by X."""
    if code >= BASES:
        return extend_by_rare(fm, rows, code)
    return Range(map_row(fm, rows.first, code), map_row(fm, rows.last, code))


cdef inline int step_back(const FmIndex* fm, i64* row) noexcept nogil:
    """Return the code before a row's suffix, and move the row to the suffix that starts there."""
    cdef const Block* block = block_of(fm, row[0])
    cdef int code = (block.low >> (row[0] & 63) & 1) | (block.high >> (row[0] & 63) & 1) << 1
    if block.counts >> 63 and code == 0:
        return step_back_rare(fm, row)
    row[0] = map_row(fm, row[0], code)
    return code


cdef inline bint is_sampled(const FmIndex* fm, i64 row) noexcept nogil:
    return block_of(fm, row).marked >> (row & 63) & 1


cdef inline i64 sample_number(const FmIndex* fm, i64 row) noexcept nogil:
    return count_before(fm, row, MARKS, block_of(fm, row).marked)


cdef inline i64 position_of(const FmIndex* fm, i64 row) noexcept nogil:
    """Where a row's suffix starts in H."""
    cdef i64 steps = 0
    while not is_sampled(fm, row):
        step_back(fm, &row)
        steps += 1
    return (cell(&fm.samples, sample_number(fm, row)) << fm.sample_shift) + steps
