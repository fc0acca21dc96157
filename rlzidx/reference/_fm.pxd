from rlzidx.reference._alphabet cimport BASES, CODE_LIMIT
from rlzidx.reference._text cimport Text
from rlzidx.succinct._elias_fano cimport Ascending
from rlzidx.succinct._wavelet cimport Wavelet
from rlzidx.succinct.bits cimport Range, check_bound, i64, low_bits, popcount, prefetch, seldom, u64

cdef enum:
    BLOCK_ROWS = 192  # three stripes of 64
    BLOCK_WORDS = 8
    SUPER_SHIFT = 5  # the 32 blocks of a superblock share their totals
    COUNT_BITS = 13

ctypedef struct Stripe:  # the bases before 64 rows
    u64 low  # the low bit of each
    u64 high

ctypedef struct Block:  # one cache line
    Stripe stripes[3]
    u64 marks  # the sampled rows of the first stripe
    u64 counts  # see the picture in _fm.pyx

ctypedef struct FmIndex:
    i64 rows  # how many: the length of H, and one
    const Block* blocks
    const i64* totals  # one per base for each superblock
    i64 totals_bias  # what the first superblock's add up to
    Ascending rare_rows  # those that come after a rare letter or the sentinel
    Wavelet rare_codes  # what each of those comes after
    i64 rare_offset[CODE_LIMIT]  # what LF adds to a rare code's place in the wavelet matrix

ctypedef struct Step:  # of LF
    i64 row  # that it leads to
    int code  # that it passes

cdef int bind_fm(FmIndex* fm, sections) except -1
cdef i64 map_among_rare(const FmIndex* fm, i64 row, int code) noexcept nogil
cdef Range extend_by_rare(const FmIndex* fm, Range rows, int code) noexcept nogil
cdef Step step_among_rare(const FmIndex* fm, i64 row) noexcept nogil
cdef Range narrow_down(
    const FmIndex* fm, const Text* text, i64 position, i64 most_rows
) noexcept nogil


cdef inline u64 block_number(i64 row) noexcept nogil:
    """A division by 192, which is exact below 2**38."""
    return (<u64>row >> 6) * 0xAAAAAAABULL >> 33


cdef inline i64 stripe_number(i64 row) noexcept nogil:
    """Within the row's block."""
    return (row >> 6) - 3 * block_number(row)


cdef inline const Block* block_of(const FmIndex* fm, i64 row) noexcept nogil:
    check_bound(row, fm.rows + 1)
    return fm.blocks + block_number(row)


cdef inline const Stripe* stripe_of(const FmIndex* fm, i64 row) noexcept nogil:
    return &block_of(fm, row).stripes[stripe_number(row)]


cdef inline void prefetch_block(const FmIndex* fm, i64 row) noexcept nogil:
    prefetch(block_of(fm, row))


cdef inline void prefetch_rows(const FmIndex* fm, Range rows) noexcept nogil:
    prefetch_block(fm, rows.first)
    prefetch_block(fm, rows.last)


cdef inline u64 rows_with(const Stripe* stripe, u64 low, u64 high) noexcept nogil:
    """The rows of a base, whose two bits are each given 64 times over."""
    return ~(stripe.low ^ low | stripe.high ^ high)


cdef inline i64 map_stripe(const FmIndex* fm, i64 row, int base, u64 low, u64 high) noexcept nogil:
    """LF for the first row of a row's stripe, counting the rare rows of this block as A."""
    cdef const Block* block = block_of(fm, row)
    cdef i64 stripe = stripe_number(row)
    # The counts reach the end of stripe 0. Take that off for stripe 0, and add stripe 1 for 2.
    return (
        fm.totals[BASES * (block_number(row) >> SUPER_SHIFT) + base]
        + <i64>(block.counts >> COUNT_BITS * base & low_bits(COUNT_BITS))
        + (stripe - 1) * popcount(rows_with(&block.stripes[stripe >> 1], low, high))
    )


cdef inline i64 map_as_stored(const FmIndex* fm, i64 row, int base) noexcept nogil:
    cdef u64 low = -<u64>(base & 1), high = -<u64>(base >> 1)
    cdef u64 equal = rows_with(stripe_of(fm, row), low, high)
    return map_stripe(fm, row, base, low, high) + popcount(equal & low_bits(row & 63))


cdef inline bint may_be_rare(const FmIndex* fm, i64 row, int base) noexcept nogil:
    """Whether this is A, in a block with rare rows."""
    return seldom(block_of(fm, row).counts >> 63 > <u64>base)


cdef inline i64 map_row(const FmIndex* fm, i64 row, int code) noexcept nogil:
    """The LF mapping: how many suffixes are smaller than `code` followed by that of `row`."""
    if code >= BASES or may_be_rare(fm, row, code):
        return map_among_rare(fm, row, code)
    return map_as_stored(fm, row, code)


cdef inline Range extend_left(const FmIndex* fm, Range rows, int code) noexcept nogil:
    """From the rows of X to the rows of `code` followed by X, or to some empty range."""
    if seldom(code >= BASES):
        return extend_by_rare(fm, rows, code)
    if <u64>(rows.first ^ rows.last) >= 64 or may_be_rare(fm, rows.first, code):
        return Range(map_row(fm, rows.first, code), map_row(fm, rows.last, code))
    # Both ends are in one stripe, as most are after the k-mer table.
    cdef u64 low = -<u64>(code & 1), high = -<u64>(code >> 1)
    cdef u64 equal = rows_with(stripe_of(fm, rows.first), low, high)
    cdef i64 mapped = map_stripe(fm, rows.first, code, low, high)
    return Range(
        mapped + popcount(equal & low_bits(rows.first & 63)),
        mapped + popcount(equal & low_bits(rows.last & 63)),
    )


cdef inline int step_back(const FmIndex* fm, i64* row) noexcept nogil:
    """Return the code before a row's suffix, and move the row to the suffix that starts there.

    Before the whole text comes the sentinel, which leads round to the empty suffix.
    """
    cdef i64 here = row[0], up = ~here & 63  # brings the row's bit to the top
    cdef const Stripe* stripe = stripe_of(fm, here)
    cdef u64 low = <i64>(stripe.low << up) >> 63, high = <i64>(stripe.high << up) >> 63
    cdef int code = low & 1 | high & 2
    cdef Step step
    if may_be_rare(fm, here, code):
        step = step_among_rare(fm, here)
        row[0] = step.row
        return step.code
    cdef i64 earlier = popcount(rows_with(stripe, low, high) << up) - 1
    row[0] = map_stripe(fm, here, code, low, high) + earlier
    return code
