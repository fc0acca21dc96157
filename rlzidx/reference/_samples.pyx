"""Sampled positions of H, which turn a row of the FM-index into a position by a few LF steps.

    words:  window | array: marks before each group of blocks | array: positions of the marked rows
            | Elias-Fano: spare rows | array: their positions

H is cut into windows of 21 positions, or 12, and each has one sample. A mark bit for every row
would cost as much as the samples, so only the first stripe of a block can be marked, a third of the
rows. The sample is the window's last position whose row is among those. One window in thousands has
no such position. Its sample is *spare*, and is looked for only by a walk that has gone on too long.
"""

import numpy as np

from rlzidx.reference._fm cimport (
    BLOCK_ROWS,
    BLOCK_WORDS,
    bind_fm,
    narrow_down,
    prefetch_block,
    step_back,
)
from rlzidx.reference._text cimport Text, bind_text
from rlzidx.succinct._elias_fano cimport bind_ascending, count_below, value_at
from rlzidx.succinct._packed cimport bind_table, prefetch_row
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport Range, bit_length, check_index, lowest_one, put_bits
from rlzidx.succinct.numbers cimport number_at, prefetch_number, set_number, view_numbers
from rlzidx.succinct.vector cimport Vector, drain, push_pair

from rlzidx.arrays import number_type
from rlzidx.succinct._elias_fano import encode_ascending
from rlzidx.succinct._packed import blank_table, encode_table
from rlzidx.succinct._words import join

cdef enum:
    USUAL_WINDOW = 21
    SHORT_WINDOW = 12
    PROBES = 1024
    PLACE_BITS = 5  # hold a place in a window
    LANES = 16  # walks that take their steps in turn, so that their waits overlap
    WINDOWS_PER_WALK = 256
    LOOKAHEAD = 16

ctypedef struct Lane:  # a walk down H
    i64 window
    i64 place  # in the window
    i64 row
    i64 stop  # the last window


def choose_window(sections):
    """The number of positions in a window.

    In a dictionary of near-copies, as of rRNA, a pattern has many sites to locate. That is worth
    more samples, which are then a small part of the file.
    """
    cdef FmIndex fm
    cdef Text text
    cdef Range rows
    cdef i64 probe, repeated = 0
    bind_fm(&fm, sections)
    bind_text(&text, sections)
    for probe in range(PROBES):
        rows = narrow_down(&fm, &text, probe * text.length // PROBES, fm.rows)
        repeated += rows.last - rows.first > 2
    return SHORT_WINDOW if repeated > PROBES // 12 else USUAL_WINDOW


def choose_samples(sections, i64 size, i64 first, i64 last, i64[::1] choices):
    """Walk over some windows, and note each one's sample as its row and its place in the window.

    Threads may take different windows, from a multiple of 256. A walk can start only where the next
    few letters are unique, so it covers the windows from there down to the next such start,
    whoever's they are.
    """
    cdef FmIndex fm
    cdef Text text
    bind_fm(&fm, sections)
    bind_text(&text, sections)
    cdef Lane lanes[LANES]
    cdef Lane waiting, lane
    cdef i64 busy = 0, kept, index, mask
    with nogil:
        waiting = next_walk(&fm, &text, size, last, first)
        while waiting.window >= first or busy:
            while waiting.window >= first and busy < LANES:
                lanes[busy] = waiting
                waiting = next_walk(&fm, &text, size, waiting.window, 0)
                lanes[busy].stop = waiting.window + 1
                busy += 1
            kept = 0
            for index in range(busy):
                lane = lanes[index]
                # A window's choice is its latest position so far until that can be marked.
                mask = -<i64>(stripe_number(choices[lane.window] >> PLACE_BITS) != 0)
                choices[lane.window] ^= mask & (
                    choices[lane.window] ^ (lane.row << PLACE_BITS | lane.place)
                )
                step_back(&fm, &lane.row)
                prefetch_block(&fm, lane.row)
                lane.window -= lane.place == 0
                lane.place = lane.place - 1 if lane.place else size - 1
                lanes[kept] = lane
                kept += lane.window >= lane.stop
            busy = kept


def blank_choices(i64 length, i64 size):
    """One for each window of a text, the empty suffix included. Row 64 cannot be marked."""
    return np.full(length // size + 1, 64 << PLACE_BITS, np.int64)


cdef Lane next_walk(
    const FmIndex* fm, const Text* text, i64 size, i64 end, i64 least
) noexcept nogil:
    """The highest start of a walk in the windows from `least` up to `end`, or else window -1."""
    cdef i64 window = end // WINDOWS_PER_WALK * WINDOWS_PER_WALK - 1
    cdef Range rows
    if end > text.length // size:
        return Lane(text.length // size, text.length % size, 0, 0)
    while window >= least:
        rows = narrow_down(fm, text, size * window + size - 1, 1)
        if rows.last - rows.first == 1:
            return Lane(window, size - 1, rows.first, 0)
        window -= WINDOWS_PER_WALK
    return Lane(-1, 0, 0, 0)


def chosen_samples(choices, size, step):
    """The positions and rows of every `step`-th window's sample."""
    some = choices[::step]
    return np.arange(len(some)) * step * size + (some & low_bits(PLACE_BITS)), some >> PLACE_BITS


def encode_samples(sections, i64 size, const i64[::1] choices):
    """The section for what `choose_samples` chose. Sets the marks in `fm.blocks`."""
    cdef FmIndex fm
    bind_fm(&fm, sections)
    cdef Block* blocks = <Block*>fm.blocks
    cdef i64 block_count = len(sections["fm.blocks"]) // BLOCK_WORDS, window, row, number, marks = 0
    cdef i64[::1] totals = np.empty(((block_count - 1) >> GROUP_SHIFT) + 1, np.int64)
    cdef Vector spare = Vector(NULL, 0, 0, False)
    with nogil:
        for window in range(choices.shape[0]):
            row = choices[min(window + LOOKAHEAD, choices.shape[0] - 1)] >> PLACE_BITS
            prefetch_block(&fm, row)
            row = choices[window] >> PLACE_BITS
            if stripe_number(row) == 0:
                blocks[block_number(row)].marks |= <u64>1 << (row & 63)
            else:
                push_pair(&spare, row, chosen_position(choices, size, window))
        for number in range(block_count):
            if number & low_bits(GROUP_SHIFT) == 0:
                totals[number >> GROUP_SHIFT] = marks
            blocks[number].counts |= (marks - totals[number >> GROUP_SHIFT]) << MARK_COUNT_SHIFT
            marks += popcount(blocks[number].marks)

    cdef Samples samples
    cdef i64 width = bit_length(fm.rows - 1)
    total_words = encode_table(totals)
    samples.fm = &fm
    bind_table(&samples.totals, 1, Reader(total_words, "fm.samples"))
    positions, packed = blank_table(marks, [width])
    cdef u64[::1] words = packed
    with nogil:
        for window in range(choices.shape[0]):
            row = choices[min(window + LOOKAHEAD, choices.shape[0] - 1)] >> PLACE_BITS
            prefetch_block(&fm, row)
            row = choices[window] >> PLACE_BITS
            if stripe_number(row) == 0:
                number = mark_number(&samples, row)
                put_bits(&words[0], width * number, chosen_position(choices, size, window))
    spare_rows, spare_positions = drain(&spare).reshape(-1, 2).T
    by_row = np.argsort(spare_rows)
    return join(
        size, total_words, positions,
        encode_ascending(spare_rows[by_row]), encode_table(spare_positions[by_row]),
    )


cdef inline i64 chosen_position(const i64[::1] choices, i64 size, i64 window) noexcept nogil:
    return size * window + (choices[window] & low_bits(PLACE_BITS))


cdef int bind_samples(Samples* samples, const FmIndex* fm, sections) except -1:
    cdef Reader reader = Reader.of(sections, "fm.samples")
    samples.fm, samples.window = fm, reader.number(1 << 16)
    bind_table(&samples.totals, 1, reader)
    bind_table(&samples.positions, 1, reader)
    bind_ascending(&samples.spare_rows, reader)
    bind_table(&samples.spare_positions, 1, reader)
    reader.require(samples.totals.count == <i64>(block_number(fm.rows) >> GROUP_SHIFT) + 1)
    reader.require(samples.window > 0 and samples.spare_rows.count == samples.spare_positions.count)
    return reader.require(
        samples.positions.count + samples.spare_rows.count == (fm.rows - 1) // samples.window + 1
    )


cdef inline i64 plus_steps(const Samples* samples, i64 position, i64 steps) noexcept nogil:
    """A walk that passes the start of H comes round to its end."""
    position += steps
    return position if position < samples.fm.rows else position % samples.fm.rows


cdef i64 position_among_spares(const Samples* samples, i64 row, i64 steps) noexcept nogil:
    """Finish a walk that has taken `steps` without meeting a mark."""
    cdef i64 index
    while not is_marked(samples.fm, row):
        index = count_below(&samples.spare_rows, row)
        if index < samples.spare_rows.count and value_at(&samples.spare_rows, index) == row:
            return plus_steps(samples, cell(&samples.spare_positions, index), steps)
        step_back(samples.fm, &row)
        steps += 1
    return plus_steps(samples, cell(&samples.positions, mark_number(samples, row)), steps)


cdef i64 position_of(const Samples* samples, i64 row) noexcept nogil:
    """Where a row's suffix starts in H."""
    cdef i64 steps
    for steps in range(2 * samples.window):
        if is_marked(samples.fm, row):
            return plus_steps(samples, cell(&samples.positions, mark_number(samples, row)), steps)
        step_back(samples.fm, &row)
    return position_among_spares(samples, row, 2 * samples.window)


cdef void locate_rows(const Samples* samples, i64* rows, i64 count) noexcept nogil:
    """Replace up to ROWS_AT_ONCE rows by their positions. Stepping in turn hides the waits."""
    cdef const FmIndex* fm = samples.fm
    cdef i64 steps[ROWS_AT_ONCE]
    cdef i64 walks[ROWS_AT_ONCE]  # the row that each has got to, above its index
    cdef i64 left = count, step = 0, kept, place, index, row
    check_index(count, ROWS_AT_ONCE + 1)
    for index in range(count):
        walks[index] = rows[index] * ROWS_AT_ONCE + index
        prefetch_block(fm, rows[index])
    while left and step < 2 * samples.window:
        kept = 0
        for place in range(left):
            row, index = <u64>walks[place] // ROWS_AT_ONCE, <u64>walks[place] % ROWS_AT_ONCE
            if is_marked(fm, row):
                rows[index], steps[index] = mark_number(samples, row), step
                prefetch_row(&samples.positions, rows[index])
            else:
                step_back(fm, &row)
                prefetch_block(fm, row)
                walks[kept] = row * ROWS_AT_ONCE + index
                kept += 1
        left = kept
        step += 1
    for place in range(left):
        row, index = walks[place] // ROWS_AT_ONCE, walks[place] % ROWS_AT_ONCE
        rows[index], steps[index] = position_among_spares(samples, row, step), -1
    for index in range(count):
        if steps[index] >= 0:
            rows[index] = plus_steps(samples, cell(&samples.positions, rows[index]), steps[index])


cdef invert_samples(const Samples* samples):
    """The row of each window's sample."""
    cdef const FmIndex* fm = samples.fm
    result = np.empty((fm.rows - 1) // samples.window + 1, number_type(fm.rows))
    cdef Numbers rows = view_numbers(result)
    cdef i64 block, number = 0
    cdef u64 marks
    with nogil:
        for block in range(<i64>block_number(fm.rows) + 1):
            marks = fm.blocks[block].marks
            while marks:
                set_number(
                    &rows, cell(&samples.positions, number) // samples.window,
                    BLOCK_ROWS * block + lowest_one(marks),
                )
                marks &= marks - 1
                number += 1
        for number in range(samples.spare_rows.count):
            set_number(
                &rows, cell(&samples.spare_positions, number) // samples.window,
                value_at(&samples.spare_rows, number),
            )
    return result


cdef void find_rows(
    const Samples* samples, const Numbers* inverse, i64* positions, i64 count
) noexcept nogil:
    """Replace up to ROWS_AT_ONCE positions by their rows, walking back from the next sample."""
    cdef i64 steps[ROWS_AT_ONCE]
    cdef i64 walking[ROWS_AT_ONCE]
    cdef i64 index, place, kept, window
    for index in range(count):
        prefetch_number(inverse, positions[index] // samples.window)
    for index in range(count):
        # The last window's sample is the end of H.
        window = min(positions[index] // samples.window + 1, inverse.count - 1)
        walking[index] = steps[index] = number_at(inverse, window)
    locate_rows(samples, steps, count)
    for index in range(count):
        steps[index] -= positions[index]
        positions[index], walking[index] = walking[index], index
    while count:
        kept = 0
        for place in range(count):
            index = walking[place]
            if steps[index]:
                step_back(samples.fm, &positions[index])
                prefetch_block(samples.fm, positions[index])
                steps[index] -= 1
                walking[kept] = index
                kept += 1
        count = kept
