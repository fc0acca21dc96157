"""The FM-index of H (Ferragina and Manzini, 2005), with sampled positions.

Row 0 is the empty suffix. The BWT is a wavelet tree of a practical shape. Its root tells bases
from rare letters and is sparse, so it is Elias-Fano. The bases' subtree is one four-way node, in
blocks of 64 rows:

    low bit of each base | high bit | row is sampled | counts

    counts:  63      59    48 47  36 35  24 23  12 11   0
             [rare |  | samples |  T  |  G  |  C  |  A  ]    since the last multiple of 4,096 rows

A step on a base thus reads one block and one small table. Rare letters, the sentinel among
them, are stored as A in a block flagged `rare`, and have their own wavelet matrix.

    words:  rows | sample shift | five totals per 4,096 rows | packed array: position >> shift
            | Elias-Fano: rare rows | wavelet matrix: their codes

A base's total includes the rows that sort before that base, so LF needs no other table.
"""

import numpy as np

from rlzidx.reference._alphabet cimport SENTINEL
from rlzidx.reference.suffixes cimport Suffixes, suffix_at, view_suffixes
from rlzidx.succinct._elias_fano cimport bind_ascending, count_below
from rlzidx.succinct._packed cimport bind_table, prefetch_row
from rlzidx.succinct._wavelet cimport bind_wavelet, descend, read_symbol
from rlzidx.succinct.bits cimport prefetch, u8
from rlzidx.succinct.vector cimport Vector, drain, push_pair

from rlzidx.succinct._elias_fano import encode_ascending
from rlzidx.succinct._packed import encode_table
from rlzidx.succinct._wavelet import encode_wavelet
from rlzidx.succinct._words import join


cdef aligned_words(i64 count):
    spare = np.zeros(count + 8, np.uint64)
    skip = -spare.ctypes.data // 8 % 8
    return spare[skip:skip + count]


def encode_fm(const u8[::1] text, suffix_array, int sample_shift):
    """Returns the blocks, which must stay aligned, and the words of everything else."""
    cdef Suffixes suffixes = view_suffixes(suffix_array)
    cdef i64 length = text.shape[0], rows = length + 1, row, position
    block_words = aligned_words(4 * (rows // 64 + 1))
    cdef u64[::1] words = block_words
    cdef i64[:, ::1] totals = np.zeros((rows // 4096 + 1, COUNTERS), np.int64)
    cdef i64[::1] seen = np.zeros(COUNTERS, np.int64)
    cdef i64[::1] samples = np.empty((length >> sample_shift) + 1, np.int64)
    cdef Vector rare = Vector(NULL, 0, 0, False)
    cdef Block* block = <Block*>&words[0]
    cdef int counter, code
    with nogil:
        for row in range(rows + 1):
            if row & 63 == 0:
                block = <Block*>&words[row >> 4]
                for counter in range(COUNTERS):
                    if row & 4095 == 0:
                        totals[row >> 12, counter] = seen[counter]
                    block.counts |= (seen[counter] - totals[row >> 12, counter]) << 12 * counter
            if row == rows:
                break
            if row + 32 < length:
                prefetch(&text[suffix_at(&suffixes, row + 32)])
            position = suffix_at(&suffixes, row - 1) if row else length
            code = text[position - 1] if position else SENTINEL
            if code < BASES:
                block.low |= <u64>(code & 1) << (row & 63)
                block.high |= <u64>(code >> 1) << (row & 63)
                seen[code] += 1
            else:
                block.counts |= <u64>1 << 63
                push_pair(&rare, row, code)
            if position & low_bits(sample_shift) == 0:
                block.marked |= <u64>1 << (row & 63)
                samples[seen[MARKS]] = position >> sample_shift
                seen[MARKS] += 1
    rare_rows, rare_codes = drain(&rare).reshape(-1, 2).T
    np.asarray(totals)[:, :BASES] += np.cumsum([1, seen[0], seen[1], seen[2]])
    return block_words, join(
        rows, sample_shift, totals, encode_table(samples),
        encode_ascending(rare_rows), encode_wavelet(rare_codes.astype(np.uint8)),
    )


cdef int bind_fm(FmIndex* fm, Reader blocks, Reader reader) except -1:
    fm.rows = reader.number()
    fm.sample_shift = reader.number(16)
    fm.blocks = <const Block*>blocks.take(4 * (fm.rows // 64 + 1))
    fm.totals = <const i64*>reader.take(COUNTERS * (fm.rows // 4096 + 1))
    bind_table(&fm.samples, 1, reader)
    bind_ascending(&fm.rare_rows, reader)
    bind_wavelet(&fm.rare_codes, reader)
    reader.require(fm.samples.count == ((fm.rows - 1) >> fm.sample_shift) + 1)
    reader.require(fm.rare_codes.length == fm.rare_rows.count and fm.rare_codes.depth <= 7)
    # Rare letters sort after the bases. No step is ever taken over the sentinel.
    cdef i64 row = fm.rows - fm.rare_rows.count + 1, code, bottom
    for code in range(CODE_LIMIT):
        fm.rare_base[code] = 0
        if SENTINEL < code < 1 << fm.rare_codes.depth:
            bottom = descend(&fm.rare_codes, code, 0)
            fm.rare_base[code] = row - bottom
            row += descend(&fm.rare_codes, code, fm.rare_codes.length) - bottom
    return reader.require(row == fm.rows)


cdef i64 rare_rows_in_block(const FmIndex* fm, i64 row) noexcept nogil:
    """How many rows before `row` in its block hold a rare letter."""
    return count_below(&fm.rare_rows, row) - count_below(&fm.rare_rows, row & ~63)


cdef Range extend_by_rare(const FmIndex* fm, Range rows, int code) noexcept nogil:
    cdef i64 first = count_below(&fm.rare_rows, rows.first)
    cdef i64 last = count_below(&fm.rare_rows, rows.last)
    if first == last or code >> fm.rare_codes.depth:
        return Range(0, 0)
    return Range(
        fm.rare_base[code] + descend(&fm.rare_codes, code, first),
        fm.rare_base[code] + descend(&fm.rare_codes, code, last),
    )


cdef int step_back_rare(const FmIndex* fm, i64* row) noexcept nogil:
    """`step_back` for a row stored as A in a block with rare letters."""
    cdef i64 index = count_below(&fm.rare_rows, row[0])
    if count_below(&fm.rare_rows, row[0] + 1) == index:
        row[0] = map_row(fm, row[0], 0)
        return 0
    cdef int code = read_symbol(&fm.rare_codes, &index)
    row[0] = fm.rare_base[code] + index
    return code


cdef void locate_rows(const FmIndex* fm, i64* rows, i64 count) noexcept nogil:
    """Replace up to ROWS_AT_ONCE rows by their positions. Stepping in turn hides the waits."""
    cdef i64 steps[ROWS_AT_ONCE]
    cdef i64 walking[ROWS_AT_ONCE]
    cdef i64 left = count, step = 0, kept, place, index
    check_index(count, ROWS_AT_ONCE + 1)
    for index in range(count):
        walking[index] = index
        prefetch(block_of(fm, rows[index]))
    while left:
        kept = 0
        for place in range(left):
            index = walking[place]
            if is_sampled(fm, rows[index]):
                rows[index], steps[index] = sample_number(fm, rows[index]), step
                prefetch_row(&fm.samples, rows[index])
            else:
                step_back(fm, &rows[index])
                prefetch(block_of(fm, rows[index]))
                walking[kept] = index
                kept += 1
        left = kept
        step += 1
    for index in range(count):
        rows[index] = (cell(&fm.samples, rows[index]) << fm.sample_shift) + steps[index]
