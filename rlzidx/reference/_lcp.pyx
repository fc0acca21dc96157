"""The LCP array of H with previous and next smaller values, and matching statistics from them.

    words:  Elias-Fano: anchors | Elias-Fano: their reaches | ceiling | range maxima over blocks

LCP[row] compares a row with the one before. The *reach* of a position is the position plus the LCP
of its row, and never falls (Kasai and others, 2001). It is stored only at *anchors*: enough
positions that it rises by at most SLACK from one of them to any position before the next. The rest
of a value is found by comparing text, so it costs two locates and a bounded comparison. With the
minima of blocks of 128 rows, all this takes a tenth of a bit a row.
"""

import numpy as np

from rlzidx.reference._fm cimport FmIndex, bind_fm, extend_left, step_back
from rlzidx.reference._samples cimport ROWS_AT_ONCE, bind_samples, locate_rows, position_of
from rlzidx.reference._text cimport bind_text, prefetch_text, shared_length
from rlzidx.succinct._elias_fano cimport bind_ascending, last_at_most, value_at
from rlzidx.succinct._extrema cimport bind_maxima, next_at_least, previous_at_least
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.vector cimport Vector, drain, push_pair

from rlzidx.succinct._elias_fano import encode_ascending
from rlzidx.succinct._extrema import encode_maxima
from rlzidx.succinct._words import join

cdef enum:
    BLOCK_ROWS = 128
    SLACK = 2048
    LOOKAHEAD = 8


def encode_lcp(sections, positions, rows):
    """The section, from the text and the FM-index, without a suffix array.

    `positions` ascend about SLACK / 2 apart, and `rows` are theirs.
    """
    cdef Text text
    cdef FmIndex fm
    cdef Samples samples
    bind_text(&text, sections)
    bind_fm(&fm, sections)
    bind_samples(&samples, &fm, sections)
    anchors, reaches = choose_anchors(
        &text, &samples, np.append(positions, text.length), np.append(rows, 0)
    ).reshape(-1, 2).T
    minima = block_minima(&text, &samples)
    ceiling = minima.max()
    return join(
        encode_ascending(anchors), encode_ascending(reaches), ceiling,
        encode_maxima(ceiling - minima),
    )


cdef inline i64 reach_of(const Text* text, i64 position, i64 other, i64 least) noexcept nogil:
    """Where the suffix at `position` stops agreeing with that at `other`; `least` or later."""
    cdef i64 known = max(0, least - position)
    return position + known + shared_length(text, position + known, other + known)


cdef inline i64 reach_at(
    const Text* text, const Samples* samples, i64 position, i64 row, i64 least
) noexcept nogil:
    return reach_of(text, position, position_of(samples, row - 1), least) if row else position


cdef choose_anchors(
    const Text* text, const Samples* samples, const i64[::1] positions, const i64[::1] rows
):
    """(position, reach) pairs: those given, and more before any to which the reach has leapt."""
    cdef i64[::1] between = np.empty(np.diff(positions, prepend=0).max() + 1, np.int64)
    cdef Vector anchors = Vector(NULL, 0, 0, False)
    cdef i64 i, start = 0, anchored = 0, reach, here, position, row
    with nogil:
        push_pair(&anchors, 0, 0)  # A lower bound, which the first position may follow and raise.
        for i in range(positions.shape[0]):
            reach = reach_at(text, samples, positions[i], rows[i], anchored)
            if reach > anchored + SLACK:
                row, here = rows[i], anchored
                for position in reversed(range(start, positions[i])):
                    step_back(samples.fm, &row)
                    between[position - start] = row
                for position in range(start, positions[i]):
                    here = reach_at(text, samples, position, between[position - start], here)
                    if here > anchored + SLACK:
                        push_pair(&anchors, position, here)
                        anchored = here
            push_pair(&anchors, positions[i], reach)
            start, anchored = positions[i], reach
    return drain(&anchors)


cdef block_minima(const Text* text, const Samples* samples):
    """A block's smallest LCP is that of its last row with the last row of the block before.

    Taken in text order, these too reach ever further, so no letter is compared twice.
    """
    cdef i64 count = (samples.fm.rows - 1) // BLOCK_ROWS + 1, i = 0, block, reach = 0
    cdef i64[::1] lasts = np.minimum(np.arange(1, count + 1) * BLOCK_ROWS, samples.fm.rows) - 1
    with nogil:
        while i < count:
            locate_rows(samples, &lasts[i], min(ROWS_AT_ONCE, count - i))
            i += ROWS_AT_ONCE
    cdef i64[::1] by_position = np.argsort(lasts), minima = np.zeros(count, np.int64)
    with nogil:
        for i in range(count):
            if i + LOOKAHEAD < count:
                prefetch_text(text, lasts[max(0, by_position[i + LOOKAHEAD] - 1)])
            block = by_position[i]
            if 0 < block < count - 1:
                reach = reach_of(text, lasts[block], lasts[block - 1], reach)
                minima[block] = reach - lasts[block]
        if count > 1:  # The last block may be shorter, and so cannot bound the others.
            minima[count - 1] = shared_length(text, lasts[count - 1], lasts[count - 2])
    return np.asarray(minima)


cdef int bind_lcp(Lcp* lcp, const Text* text, const Samples* samples, sections) except -1:
    cdef Reader reader = Reader.of(sections, "lcp.values")
    lcp.text, lcp.samples = text, samples
    bind_ascending(&lcp.anchors, reader)
    bind_ascending(&lcp.reaches, reader)
    lcp.ceiling = reader.number()
    bind_maxima(&lcp.minima, reader)
    reader.require(lcp.anchors.count == lcp.reaches.count)
    reader.require(lcp.anchors.universe == lcp.reaches.universe == samples.fm.rows)
    return reader.require(lcp.minima.count == (samples.fm.rows - 1) // BLOCK_ROWS + 1)


cdef i64 lcp_at(const Lcp* lcp, i64 row) noexcept nogil:
    if row == 0 or row == lcp.samples.fm.rows:
        return 0
    cdef i64[2] pair = [row, row - 1]
    locate_rows(lcp.samples, pair, 2)
    cdef i64 least = value_at(&lcp.reaches, last_at_most(&lcp.anchors, pair[0]).number)
    return reach_of(lcp.text, pair[0], pair[1], least) - pair[0]


cdef i64 previous_smaller(const Lcp* lcp, i64 row, i64 value) noexcept nogil:
    """The last row before `row` with an LCP below `value`, which is positive."""
    while True:
        if row % BLOCK_ROWS == 0:
            row = BLOCK_ROWS * (
                previous_at_least(&lcp.minima, row // BLOCK_ROWS, lcp.ceiling - value + 1) + 1
            )
        row -= 1
        if lcp_at(lcp, row) < value:
            return row


cdef i64 next_smaller(const Lcp* lcp, i64 row, i64 value) noexcept nogil:
    """The first row after `row` with an LCP below `value`, or the number of rows."""
    while True:
        row += 1
        if row % BLOCK_ROWS == 0:
            row = BLOCK_ROWS * next_at_least(
                &lcp.minima, row // BLOCK_ROWS, lcp.ceiling - value + 1
            )
            row = min(row, lcp.samples.fm.rows)
        if lcp_at(lcp, row) < value:
            return row


cdef Statistic shorten(const Lcp* lcp, Range rows) noexcept nogil:
    """The longest prefix of the string at `rows` that has more rows: its suffix tree parent."""
    cdef i64 above = lcp_at(lcp, rows.first), below = lcp_at(lcp, rows.last)
    cdef i64 length = max(above, below)
    if length == 0:
        return Statistic(0, Range(0, lcp.samples.fm.rows))
    if above == length:
        rows.first = previous_smaller(lcp, rows.first, length)
    if below == length:
        rows.last = next_smaller(lcp, rows.last, length)
    return Statistic(length, rows)


cdef void matching_statistics(
    const Lcp* lcp, const u8* codes, i64 length, Statistic* result
) noexcept nogil:
    """Fill in every place of a pattern, in linear time: the paper's l(i) is i + length."""
    cdef const FmIndex* fm = lcp.samples.fm
    cdef Statistic match = Statistic(0, Range(0, fm.rows))
    cdef Range longer
    cdef i64 place
    for place in reversed(range(length)):
        longer = extend_left(fm, match.rows, codes[place])
        while longer.first == longer.last and match.length:
            match = shorten(lcp, match.rows)
            longer = extend_left(fm, match.rows, codes[place])
        if longer.first < longer.last:
            match = Statistic(match.length + 1, longer)
        result[place] = match
