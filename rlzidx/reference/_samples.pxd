from rlzidx.reference._fm cimport (
    COUNT_BITS,
    SUPER_SHIFT,
    Block,
    FmIndex,
    block_number,
    block_of,
    stripe_number,
)
from rlzidx.succinct._elias_fano cimport Ascending
from rlzidx.succinct._packed cimport Column, cell
from rlzidx.succinct.bits cimport i64, low_bits, popcount, u64
from rlzidx.succinct.numbers cimport Numbers

cdef enum:
    ROWS_AT_ONCE = 64
    MARK_COUNT_SHIFT = 4 * COUNT_BITS  # in a block's counts
    MARK_COUNT_BITS = 11

ctypedef struct Samples:
    const FmIndex* fm
    i64 interval  # positions to a sample
    Column totals  # of the marks before each superblock
    Column positions  # of the marked rows
    Ascending spare_rows  # the samples of the intervals that have no row to mark
    Column spare_positions

cdef int bind_samples(Samples* samples, const FmIndex* fm, sections) except -1
cdef i64 position_of(const Samples* samples, i64 row) noexcept nogil
cdef void locate_rows(const Samples* samples, i64* rows, i64 count) noexcept nogil
cdef invert_samples(const Samples* samples)
cdef void find_rows(
    const Samples* samples, const Numbers* inverse, i64* positions, i64 count
) noexcept nogil


cdef inline bint is_marked(const FmIndex* fm, i64 row) noexcept nogil:
    return block_of(fm, row).marks >> (row & 63) & <u64>(stripe_number(row) == 0)


cdef inline i64 mark_number(const Samples* samples, i64 row) noexcept nogil:
    cdef const Block* block = block_of(samples.fm, row)
    return (
        cell(&samples.totals, block_number(row) >> SUPER_SHIFT)
        + <i64>(block.counts >> MARK_COUNT_SHIFT & low_bits(MARK_COUNT_BITS))
        + popcount(block.marks & low_bits(row & 63))
    )
