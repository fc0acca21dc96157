"""The BWT of H with rank, which makes an FM-index (Ferragina and Manzini, 2005).

FM row 0 is the empty suffix. The BWT is a wavelet tree of a practical shape. Its root tells bases
from rare letters and is sparse, so it is Elias-Fano. The bases' subtree is one four-way node, in
blocks of 192 rows that fill a cache line, at 2.67 bits a row:

    3 x (low bits of 64 bases | their high bits) | marks | counts

    counts:  63     62     52 51   39 38   26 25   13 12    0
             [rare | samples |   T   |   G   |   C   |   A   ]

A base's count runs from the start of its *superblock* of 32 blocks to row 64 of this one, so a
rank needs two popcounts wherever the row is. Rare letters, the sentinel among them, are stored as A
in a block flagged `rare`, and have their own wavelet matrix. The marks and their count belong to
the suffix samples.

    fm.counts:  rows | four totals per superblock | Elias-Fano: rare rows | wavelet: their codes

A base's total includes the rows that sort before that base, so LF needs no other table.
"""

import numpy as np

from rlzidx.reference._alphabet cimport SENTINEL
from rlzidx.reference._text cimport unpack_codes
from rlzidx.succinct._elias_fano cimport bind_ascending, count_below, value_at
from rlzidx.succinct._wavelet cimport bind_wavelet, descend, read_symbol
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport u8

from rlzidx.succinct._elias_fano import encode_ascending
from rlzidx.succinct._wavelet import encode_wavelet
from rlzidx.succinct._words import join

cdef enum:
    SHORTEST_PREFIX = 32
    LONGEST_PREFIX = 512


def blank_blocks(i64 rows):
    """Zeroed blocks for so many rows and one more, aligned to cache lines."""
    count = BLOCK_WORDS * (rows // BLOCK_ROWS + 1)
    spare = np.zeros(count + BLOCK_WORDS, np.uint64)
    skip = -spare.ctypes.data // 8 % BLOCK_WORDS
    return spare[skip:skip + count]


def encode_fm(block_words, i64 rows, const i64[::1] rare_rows, rare_codes):
    """The two sections, given blocks whose stripes are filled in. Adds their counts."""
    cdef u64[::1] words = block_words
    cdef Block* blocks = <Block*>&words[0]
    cdef i64 block_count = words.shape[0] // BLOCK_WORDS, number, rare = 0, first_rare, counted
    cdef i64[:, ::1] totals = np.zeros((((block_count - 1) >> SUPER_SHIFT) + 1, BASES), np.int64)
    cdef i64[::1] seen = np.zeros(BASES, np.int64)
    cdef int base
    cdef u64 low, high
    with nogil:
        for number in range(block_count):
            first_rare = rare
            while rare < rare_rows.shape[0] and rare_rows[rare] < (number + 1) * BLOCK_ROWS:
                rare += 1
            blocks[number].counts = <u64>(rare > first_rare) << 63
            for base in range(BASES):
                low, high = -<u64>(base & 1), -<u64>(base >> 1)
                if number & low_bits(SUPER_SHIFT) == 0:
                    totals[number >> SUPER_SHIFT, base] = seen[base]
                seen[base] += popcount(rows_with(&blocks[number].stripes[0], low, high))
                counted = seen[base] - totals[number >> SUPER_SHIFT, base]
                blocks[number].counts |= counted << COUNT_BITS * base
                seen[base] += popcount(rows_with(&blocks[number].stripes[1], low, high))
                seen[base] += popcount(rows_with(&blocks[number].stripes[2], low, high))
            seen[0] -= rare - first_rare
    seen[0] -= block_count * BLOCK_ROWS - rows  # The padding reads as A too.
    np.asarray(totals)[:] += np.cumsum([1, seen[0], seen[1], seen[2]])
    counts = join(rows, totals, encode_ascending(rare_rows), encode_wavelet(rare_codes))
    return {"fm.blocks": block_words, "fm.counts": counts}


cdef int bind_fm(FmIndex* fm, sections) except -1:
    cdef Reader reader = Reader.of(sections, "fm.counts"), blocks = Reader.of(sections, "fm.blocks")
    fm.rows = reader.number(1LL << 36)
    fm.blocks = <const Block*>blocks.take(BLOCK_WORDS * (fm.rows // BLOCK_ROWS + 1))
    fm.totals = <const i64*>reader.take(BASES * ((fm.rows // BLOCK_ROWS >> SUPER_SHIFT) + 1))
    fm.totals_bias = fm.totals[0] + fm.totals[1] + fm.totals[2] + fm.totals[3]
    bind_ascending(&fm.rare_rows, reader)
    bind_wavelet(&fm.rare_codes, reader)
    reader.require(fm.rare_codes.length == fm.rare_rows.count and 3 <= fm.rare_codes.height <= 7)
    # Rare letters sort after the bases.
    cdef i64 row = fm.rows - fm.rare_rows.count + 1, code, bottom
    for code in range(SENTINEL + 1, 1 << fm.rare_codes.height):
        bottom = descend(&fm.rare_codes, code, 0)
        fm.rare_offset[code] = row - bottom
        row += descend(&fm.rare_codes, code, fm.rare_codes.length) - bottom
    fm.rare_offset[<int>SENTINEL] = -descend(&fm.rare_codes, SENTINEL, 0)
    return reader.require(row == fm.rows)


cdef inline i64 rare_rows_before_block(const FmIndex* fm, i64 row) noexcept nogil:
    """They are the rows that the block's four counts leave over."""
    cdef const i64* totals = fm.totals + BASES * (block_number(row) >> SUPER_SHIFT)
    cdef i64 left = BLOCK_ROWS * block_number(row) + 64 + fm.totals_bias
    cdef u64 counts = block_of(fm, row).counts
    cdef int base
    for base in range(BASES):
        left -= totals[base] + (counts >> COUNT_BITS * base & low_bits(COUNT_BITS))
    return left


cdef i64 map_among_rare(const FmIndex* fm, i64 row, int code) noexcept nogil:
    """`map_row` for a rare code, or for A in a block with rare rows."""
    cdef i64 i = count_below(&fm.rare_rows, row)
    if code == 0:
        return map_as_stored(fm, row, 0) - i + rare_rows_before_block(fm, row)
    if code >> fm.rare_codes.height:
        return fm.rows
    return fm.rare_offset[code] + descend(&fm.rare_codes, code, i)


cdef Range extend_by_rare(const FmIndex* fm, Range rows, int code) noexcept nogil:
    cdef i64 first = count_below(&fm.rare_rows, rows.first)
    cdef i64 last = count_below(&fm.rare_rows, rows.last)
    if first == last or code >> fm.rare_codes.height:
        return Range(0, 0)
    return Range(
        fm.rare_offset[code] + descend(&fm.rare_codes, code, first),
        fm.rare_offset[code] + descend(&fm.rare_codes, code, last),
    )


cdef Step step_among_rare(const FmIndex* fm, i64 row) noexcept nogil:
    """`step_back` for a row stored as A in a block with rare rows."""
    cdef i64 i = count_below(&fm.rare_rows, row)
    if i == fm.rare_rows.count or value_at(&fm.rare_rows, i) != row:
        return Step(map_as_stored(fm, row, 0) - i + rare_rows_before_block(fm, row), 0)
    cdef int code = read_symbol(&fm.rare_codes, &i)
    return Step(fm.rare_offset[code] + i, code)


cdef Range narrow_down(
    const FmIndex* fm, const Text* text, i64 position, i64 most_rows
) noexcept nogil:
    """The rows of ever more letters from a position, until they are `most_rows` or fewer.

    An empty range lies where those letters would sort. In a long repeat it gives up, with more.
    """
    cdef u8 codes[LONGEST_PREFIX]
    cdef i64 size = SHORTEST_PREFIX, length, place
    cdef Range rows
    while True:
        length = min(size, text.length - position)
        unpack_codes(text, position, length, codes)
        rows = Range(0, fm.rows)
        for place in reversed(range(length)):
            rows.first = map_row(fm, rows.first, codes[place])
            rows.last = map_row(fm, rows.last, codes[place])
        if rows.last - rows.first <= most_rows or size == LONGEST_PREFIX:
            return rows
        size *= 4
