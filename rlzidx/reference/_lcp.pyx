"""The LCP array of H with previous and next smaller values, and matching statistics from them.

    words:  ceiling | bitvector: the permuted LCP array | range maxima over blocks of 64 rows

LCP[row] compares a row with the one before. In text order the values fall by at most one a
step, so position p sets bit 2p + LCP (Sadakane, 2007): under 3 bits a row with the block minima.
Reading a value costs a locate and a select.
"""

import numpy as np

from rlzidx.reference._fm cimport extend_left, position_of
from rlzidx.reference.suffixes cimport Suffixes, set_suffix, suffix_at, view_suffixes
from rlzidx.succinct._bitvector cimport bind_bits, select_bit
from rlzidx.succinct._extrema cimport bind_maxima, next_at_least, previous_at_least
from rlzidx.succinct.bits cimport common_prefix, prefetch, u64

from rlzidx.succinct._bitvector import blank_bits, encode_words
from rlzidx.succinct._extrema import encode_maxima
from rlzidx.succinct._words import join

cdef enum:
    BLOCK_ROWS = 64


def encode_lcp(const u8[::1] text, suffix_array, i64 window):
    """Build from the suffix array, holding the values of `window` text positions at a time."""
    cdef Suffixes suffixes = view_suffixes(suffix_array)
    cdef i64 length = text.shape[0], start = 0, size, index, position, other, shared = 0
    work = np.empty(min(window, length), suffix_array.dtype)
    cdef Suffixes values = view_suffixes(work)
    cdef u64[::1] words = blank_bits(2 * length)
    cdef i64[::1] minima = np.full(length // BLOCK_ROWS + 1, length, np.int64)
    cdef i64* smallest
    minima[0] = 0
    with nogil:
        while start < length:
            size = min(window, length - start)
            for index in range(length):
                position = suffix_at(&suffixes, index) - start
                if <u64>position < <u64>size:
                    other = suffix_at(&suffixes, index - 1) if index else length
                    set_suffix(&values, position, other)
            for position in range(start, start + size):
                if position + 16 < start + size:
                    prefetch(&text[0] + suffix_at(&values, position + 16 - start))
                other = suffix_at(&values, position - start)
                shared += common_prefix(
                    &text[0] + position + shared, &text[0] + other + shared,
                    length - max(position, other) - shared,
                )
                set_suffix(&values, position - start, shared)
                words[(2 * position + shared) >> 6] |= <u64>1 << ((2 * position + shared) & 63)
                shared = max(shared - 1, 0)
            for index in range(length):
                position = suffix_at(&suffixes, index) - start
                if <u64>position < <u64>size:
                    smallest = &minima[(index + 1) // BLOCK_ROWS]
                    smallest[0] = min(smallest[0], suffix_at(&values, position))
            start += size
    del work
    ceiling = np.max(minima)
    return join(ceiling, encode_words(words, 2 * length, 9), encode_maxima(ceiling - minima))


cdef int bind_lcp(Lcp* lcp, const FmIndex* fm, Reader reader) except -1:
    lcp.ceiling = reader.number()
    bind_bits(&lcp.permuted, reader)
    bind_maxima(&lcp.minima, reader)
    reader.require(lcp.permuted.ones == fm.rows - 1)
    return reader.require(lcp.minima.count == (fm.rows - 1) // BLOCK_ROWS + 1)


cdef i64 lcp_at(const Lcp* lcp, const FmIndex* fm, i64 row) noexcept nogil:
    if row == 0 or row == fm.rows:
        return 0
    cdef i64 position = position_of(fm, row)
    return select_bit(&lcp.permuted, position, 1) - 2 * position


cdef i64 previous_smaller(const Lcp* lcp, const FmIndex* fm, i64 row, i64 value) noexcept nogil:
    """The last row before `row` with an LCP below `value`, which is positive."""
    while True:
        if row % BLOCK_ROWS == 0:
            row = BLOCK_ROWS * (
                previous_at_least(&lcp.minima, row // BLOCK_ROWS, lcp.ceiling - value + 1) + 1
            )
        row -= 1
        if lcp_at(lcp, fm, row) < value:
            return row


cdef i64 next_smaller(const Lcp* lcp, const FmIndex* fm, i64 row, i64 value) noexcept nogil:
    """The first row after `row` with an LCP below `value`, or the number of rows."""
    while True:
        row += 1
        if row % BLOCK_ROWS == 0:
            row = BLOCK_ROWS * next_at_least(
                &lcp.minima, row // BLOCK_ROWS, lcp.ceiling - value + 1
            )
            row = min(row, fm.rows)
        if lcp_at(lcp, fm, row) < value:
            return row


cdef Statistic shorten(const Lcp* lcp, const FmIndex* fm, Range rows) noexcept nogil:
    """The longest prefix of the string at `rows` that has more rows: its suffix tree parent."""
    cdef i64 above = lcp_at(lcp, fm, rows.first), below = lcp_at(lcp, fm, rows.last)
    cdef i64 length = max(above, below)
    if length == 0:
        return Statistic(0, Range(0, fm.rows))
    if above == length:
        rows.first = previous_smaller(lcp, fm, rows.first, length)
    if below == length:
        rows.last = next_smaller(lcp, fm, rows.last, length)
    return Statistic(length, rows)


cdef void matching_statistics(
    const Lcp* lcp, const FmIndex* fm, const u8* codes, i64 length, Statistic* result
) noexcept nogil:
    """Fill in every position of a pattern, in linear time: the paper's l(i) is i + length."""
    cdef Statistic match = Statistic(0, Range(0, fm.rows))
    cdef Range longer
    cdef i64 position
    for position in reversed(range(length)):
        longer = extend_left(fm, match.rows, codes[position])
        while longer.first == longer.last and match.length:
            match = shorten(lcp, fm, match.rows)
            longer = extend_left(fm, match.rows, codes[position])
        if longer.first < longer.last:
            match = Statistic(match.length + 1, longer)
        result[position] = match
