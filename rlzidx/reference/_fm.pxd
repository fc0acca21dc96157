from rlzidx.reference._alphabet cimport BASES, CODE_LIMIT
from rlzidx.reference._text cimport Text
from rlzidx.succinct._elias_fano cimport Ascending
from rlzidx.succinct._wavelet cimport Wavelet
from rlzidx.succinct.bits cimport Range, check_index, i64, low_bits, popcount, prefetch, u64

cdef enum:
    BLOCK_ROWS = 192  # three stripes of 64
    BLOCK_WORDS = 8
    GROUP_SHIFT = 5  # 32 blocks share their totals
    COUNT_BITS = 13

ctypedef struct Stripe:  # the bases before 64 rows
    u64 low
    u64 high

ctypedef struct Block:  # one cache line
    Stripe stripes[3]
    u64 marks  # the sampled rows of the first stripe
    u64 counts

ctypedef struct FmIndex:
    i64 rows
    const Block* blocks
    const i64* totals  # one per base for each group of blocks
    i64 totals_bias  # what the first group's add up to
    Ascending rare_rows
    Wavelet rare_codes
    i64 rare_base[CODE_LIMIT]  # what LF adds to a rare code's place in the wavelet matrix

cdef int bind_fm(FmIndex* fm, sections) except -1
cdef i64 rare_rows_in_block(const FmIndex* fm, i64 row) noexcept nogil
cdef i64 map_by_rare(const FmIndex* fm, i64 row, int code) noexcept nogil
cdef int step_back_rare(const FmIndex* fm, i64* row) noexcept nogil
cdef Range narrow_down(
    const FmIndex* fm, const Text* text, i64 position, i64 most_rows
) noexcept nogil


cdef inline u64 block_number(i64 row) noexcept nogil:
    return (<u64>row >> 6) // 3


cdef inline i64 stripe_number(i64 row) noexcept nogil:
    """Within the row's block."""
    return (row >> 6) - 3 * block_number(row)


cdef inline const Block* block_of(const FmIndex* fm, i64 row) noexcept nogil:
    check_index(row, fm.rows + 1)
    return fm.blocks + block_number(row)


cdef inline void prefetch_block(const FmIndex* fm, i64 row) noexcept nogil:
    prefetch(block_of(fm, row))
    prefetch(fm.totals + BASES * (block_number(row) >> GROUP_SHIFT))


cdef inline u64 rows_with(const Stripe* stripe, int base) noexcept nogil:
    return (stripe.low ^ (<u64>(base & 1) - 1)) & (stripe.high ^ (<u64>(base >> 1) - 1))


cdef inline i64 map_as_stored(const FmIndex* fm, i64 row, int base) noexcept nogil:
    """LF, counting the rare rows of this block as A."""
    cdef const Block* block = block_of(fm, row)
    cdef i64 stripe = stripe_number(row)
    # The counts reach the end of stripe 0. Take that off for stripe 0, and add stripe 1 for 2.
    return (
        fm.totals[BASES * (block_number(row) >> GROUP_SHIFT) + base]
        + <i64>(block.counts >> COUNT_BITS * base & low_bits(COUNT_BITS))
        + (stripe - 1) * popcount(rows_with(&block.stripes[stripe >> 1], base))
        + popcount(rows_with(&block.stripes[stripe], base) & low_bits(row & 63))
    )


cdef inline i64 map_row(const FmIndex* fm, i64 row, int code) noexcept nogil:
    """The LF mapping: how many suffixes are smaller than `code` followed by that of `row`."""
    if code >= BASES:
        return map_by_rare(fm, row, code)
    if block_of(fm, row).counts >> 63 > <u64>code:  # A, in a block with rare rows
        return map_as_stored(fm, row, 0) - rare_rows_in_block(fm, row)
    return map_as_stored(fm, row, code)


cdef inline Range extend_left(const FmIndex* fm, Range rows, int code) noexcept nogil:
    """From the rows of X to the rows of `code` followed by X."""
    return Range(map_row(fm, rows.first, code), map_row(fm, rows.last, code))


cdef inline int step_back(const FmIndex* fm, i64* row) noexcept nogil:
    """Return the code before a row's suffix, and move the row to the suffix that starts there.

    Before the whole text comes the sentinel, which leads round to the empty suffix.
    """
    cdef const Block* block = block_of(fm, row[0])
    cdef const Stripe* stripe = &block.stripes[stripe_number(row[0])]
    cdef int code = (stripe.low >> (row[0] & 63) & 1) | (stripe.high >> (row[0] & 63) & 1) << 1
    if block.counts >> 63 > <u64>code:
        return step_back_rare(fm, row)
    row[0] = map_as_stored(fm, row[0], code)
    return code
