"""The suffix samples, which turn an FM row into a position of H by a few LF steps.

    words:  interval | array: marks before each superblock | array: the marked rows' positions
            | Elias-Fano: spare rows | array: their positions

H is cut into intervals of 21 positions, or 12, and each has one sample. A mark bit for every row
would cost as much as the samples, so only the first stripe of a block can be marked, a third of the
rows. The sample is the interval's last position whose row is among those. One interval in thousands
has no such position. Its sample is *spare*, and is looked for only by a walk that has gone on too
long.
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
from rlzidx.succinct._packed cimport bind_array, prefetch_entry
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport Range, bit_length, check_bound, lowest_one, put_bits
from rlzidx.succinct.numbers cimport number_at, prefetch_number, set_number, view_numbers
from rlzidx.succinct.vector cimport Vector, drain, push_pair

from rlzidx.runtime.arrays import number_type
from rlzidx.succinct._elias_fano import encode_ascending
from rlzidx.succinct._packed import blank_table, encode_table
from rlzidx.succinct._words import join

cdef enum:
    USUAL_INTERVAL = 21
    SHORT_INTERVAL = 12
    PROBES = 1024
    FEW_REPEATED = PROBES // 12  # probes with three copies or more, as an ordinary genome has
    PLACE_BITS = 5  # hold a place in an interval
    LANES = 16  # walks that take their steps in turn, so that their waits overlap
    INTERVALS_PER_WALK = 256
    LOOKAHEAD = 16

ctypedef struct Lane:  # a walk down H
    i64 interval
    i64 place  # in the interval
    i64 row
    i64 stop  # the last interval


def choose_interval(sections):
    """The number of positions in an interval.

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
    return SHORT_INTERVAL if repeated > FEW_REPEATED else USUAL_INTERVAL


def choose_samples(sections, i64 size, i64 first, i64 last, i64[::1] choices):
    """Walk over some intervals, and note each one's sample as its row and its place in there.

    Threads may take different intervals, from a multiple of 256. A walk can start only where the
    next few letters are unique, so it covers the intervals from there down to the next such start,
    whoever's they are.
    """
    cdef FmIndex fm
    cdef Text text
    bind_fm(&fm, sections)
    bind_text(&text, sections)
    cdef Lane lanes[LANES]
    cdef Lane waiting, lane
    cdef i64 busy = 0, kept, i, mask
    with nogil:
        waiting = next_walk(&fm, &text, size, last, first)
        while waiting.interval >= first or busy:
            while waiting.interval >= first and busy < LANES:
                lanes[busy] = waiting
                waiting = next_walk(&fm, &text, size, waiting.interval, 0)
                lanes[busy].stop = waiting.interval + 1
                busy += 1
            kept = 0
            for i in range(busy):
                lane = lanes[i]
                # An interval's choice is its latest position so far until that can be marked.
                mask = -<i64>(stripe_number(choices[lane.interval] >> PLACE_BITS) != 0)
                choices[lane.interval] ^= mask & (
                    choices[lane.interval] ^ (lane.row << PLACE_BITS | lane.place)
                )
                step_back(&fm, &lane.row)
                prefetch_block(&fm, lane.row)
                lane.interval -= lane.place == 0
                lane.place = lane.place - 1 if lane.place else size - 1
                lanes[kept] = lane
                kept += lane.interval >= lane.stop
            busy = kept


def blank_choices(i64 length, i64 size):
    """One for each interval of a text, the empty suffix included. Row 64 cannot be marked."""
    return np.full(length // size + 1, 64 << PLACE_BITS, np.int64)


cdef Lane next_walk(
    const FmIndex* fm, const Text* text, i64 size, i64 end, i64 least
) noexcept nogil:
    """The highest start of a walk in the intervals from `least` up to `end`, or interval -1."""
    cdef i64 interval = end // INTERVALS_PER_WALK * INTERVALS_PER_WALK - 1
    cdef Range rows
    if end > text.length // size:
        return Lane(text.length // size, text.length % size, 0, 0)
    while interval >= least:
        rows = narrow_down(fm, text, size * interval + size - 1, 1)
        if rows.last - rows.first == 1:
            return Lane(interval, size - 1, rows.first, 0)
        interval -= INTERVALS_PER_WALK
    return Lane(-1, 0, 0, 0)


def chosen_samples(choices, size, step):
    """The positions and rows of every `step`-th interval's sample."""
    some = choices[::step]
    return np.arange(len(some)) * step * size + (some & low_bits(PLACE_BITS)), some >> PLACE_BITS


def encode_samples(sections, i64 size, const i64[::1] choices):
    """The section for what `choose_samples` chose. Sets the marks in `fm.blocks`."""
    cdef FmIndex fm
    bind_fm(&fm, sections)
    cdef Block* blocks = <Block*>fm.blocks
    cdef i64 block_count = len(sections["fm.blocks"]) // BLOCK_WORDS
    cdef i64 interval, row, number, marks = 0
    cdef i64[::1] totals = np.empty(((block_count - 1) >> SUPER_SHIFT) + 1, np.int64)
    cdef Vector spare = Vector(NULL, 0, 0, False)
    with nogil:
        for interval in range(choices.shape[0]):
            row = choices[min(interval + LOOKAHEAD, choices.shape[0] - 1)] >> PLACE_BITS
            prefetch_block(&fm, row)
            row = choices[interval] >> PLACE_BITS
            if stripe_number(row) == 0:
                blocks[block_number(row)].marks |= <u64>1 << (row & 63)
            else:
                push_pair(&spare, row, chosen_position(choices, size, interval))
        for number in range(block_count):
            if number & low_bits(SUPER_SHIFT) == 0:
                totals[number >> SUPER_SHIFT] = marks
            blocks[number].counts |= (marks - totals[number >> SUPER_SHIFT]) << MARK_COUNT_SHIFT
            marks += popcount(blocks[number].marks)

    cdef Samples samples
    cdef i64 width = bit_length(fm.rows - 1)
    total_words = encode_table(totals)
    samples.fm = &fm
    bind_array(&samples.totals, Reader(total_words, "fm.samples"))
    positions, packed = blank_table(marks, [width])
    cdef u64[::1] words = packed
    with nogil:
        for interval in range(choices.shape[0]):
            row = choices[min(interval + LOOKAHEAD, choices.shape[0] - 1)] >> PLACE_BITS
            prefetch_block(&fm, row)
            row = choices[interval] >> PLACE_BITS
            if stripe_number(row) == 0:
                number = mark_number(&samples, row)
                put_bits(&words[0], width * number, chosen_position(choices, size, interval))
    spare_rows, spare_positions = drain(&spare).reshape(-1, 2).T
    by_row = np.argsort(spare_rows)
    return join(
        size, total_words, positions,
        encode_ascending(spare_rows[by_row]), encode_table(spare_positions[by_row]),
    )


cdef inline i64 chosen_position(const i64[::1] choices, i64 size, i64 interval) noexcept nogil:
    return size * interval + (choices[interval] & low_bits(PLACE_BITS))


cdef int bind_samples(Samples* samples, const FmIndex* fm, sections) except -1:
    cdef Reader reader = Reader.of(sections, "fm.samples")
    samples.fm, samples.interval = fm, reader.number(1 << 16)
    bind_array(&samples.totals, reader)
    bind_array(&samples.positions, reader)
    bind_ascending(&samples.spare_rows, reader)
    bind_array(&samples.spare_positions, reader)
    reader.require(samples.totals.count == <i64>(block_number(fm.rows) >> SUPER_SHIFT) + 1)
    reader.require(samples.interval > 0)
    reader.require(samples.spare_rows.count == samples.spare_positions.count)
    return reader.require(
        samples.positions.count + samples.spare_rows.count == (fm.rows - 1) // samples.interval + 1
    )


cdef inline i64 plus_steps(const Samples* samples, i64 position, i64 steps) noexcept nogil:
    """A walk that passes the start of H comes round to its end."""
    position += steps
    return position if position < samples.fm.rows else position % samples.fm.rows


cdef i64 position_among_spares(const Samples* samples, i64 row, i64 steps) noexcept nogil:
    """Finish a walk that has taken `steps` without meeting a mark."""
    cdef i64 i
    while not is_marked(samples.fm, row):
        i = count_below(&samples.spare_rows, row)
        if i < samples.spare_rows.count and value_at(&samples.spare_rows, i) == row:
            return plus_steps(samples, cell(&samples.spare_positions, i), steps)
        step_back(samples.fm, &row)
        steps += 1
    return plus_steps(samples, cell(&samples.positions, mark_number(samples, row)), steps)


cdef i64 position_of(const Samples* samples, i64 row) noexcept nogil:
    """Where a row's suffix starts in H."""
    cdef i64 steps
    for steps in range(2 * samples.interval):
        if is_marked(samples.fm, row):
            return plus_steps(samples, cell(&samples.positions, mark_number(samples, row)), steps)
        step_back(samples.fm, &row)
    return position_among_spares(samples, row, 2 * samples.interval)


cdef void locate_rows(const Samples* samples, i64* rows, i64 count) noexcept nogil:
    """Replace up to ROWS_AT_ONCE rows by their positions. Stepping in turn hides the waits."""
    cdef const FmIndex* fm = samples.fm
    cdef i64 steps[ROWS_AT_ONCE]
    cdef i64 walks[ROWS_AT_ONCE]  # the row that each has got to, above its place in `rows`
    cdef i64 left = count, step = 0, kept, place, i, row
    check_bound(count, ROWS_AT_ONCE + 1)
    for i in range(count):
        walks[i] = rows[i] * ROWS_AT_ONCE + i
        prefetch_block(fm, rows[i])
    while left and step < 2 * samples.interval:
        kept = 0
        for place in range(left):
            row, i = <u64>walks[place] // ROWS_AT_ONCE, <u64>walks[place] % ROWS_AT_ONCE
            if is_marked(fm, row):
                rows[i], steps[i] = mark_number(samples, row), step
                prefetch_entry(&samples.positions, rows[i])
            else:
                step_back(fm, &row)
                prefetch_block(fm, row)
                walks[kept] = row * ROWS_AT_ONCE + i
                kept += 1
        left = kept
        step += 1
    for place in range(left):
        row, i = walks[place] // ROWS_AT_ONCE, walks[place] % ROWS_AT_ONCE
        rows[i], steps[i] = position_among_spares(samples, row, step), -1
    for i in range(count):
        if steps[i] >= 0:
            rows[i] = plus_steps(samples, cell(&samples.positions, rows[i]), steps[i])


cdef invert_samples(const Samples* samples):
    """The row of each interval's sample."""
    cdef const FmIndex* fm = samples.fm
    result = np.empty((fm.rows - 1) // samples.interval + 1, number_type(fm.rows))
    cdef Numbers rows = view_numbers(result)
    cdef i64 block, number = 0
    cdef u64 marks
    with nogil:
        for block in range(<i64>block_number(fm.rows) + 1):
            marks = fm.blocks[block].marks
            while marks:
                set_number(
                    &rows, cell(&samples.positions, number) // samples.interval,
                    BLOCK_ROWS * block + lowest_one(marks),
                )
                marks &= marks - 1
                number += 1
        for number in range(samples.spare_rows.count):
            set_number(
                &rows, cell(&samples.spare_positions, number) // samples.interval,
                value_at(&samples.spare_rows, number),
            )
    return result


cdef void find_rows(
    const Samples* samples, const Numbers* inverse, i64* positions, i64 count
) noexcept nogil:
    """Replace up to ROWS_AT_ONCE positions by their rows, walking back from the next sample."""
    cdef i64 steps[ROWS_AT_ONCE]
    cdef i64 walking[ROWS_AT_ONCE]
    cdef i64 i, place, kept, interval
    for i in range(count):
        prefetch_number(inverse, positions[i] // samples.interval)
    for i in range(count):
        # The last interval's sample is the end of H.
        interval = min(positions[i] // samples.interval + 1, inverse.count - 1)
        walking[i] = steps[i] = number_at(inverse, interval)
    locate_rows(samples, steps, count)
    for i in range(count):
        steps[i] -= positions[i]
        positions[i], walking[i] = walking[i], i
    while count:
        kept = 0
        for place in range(count):
            i = walking[place]
            if steps[i]:
                step_back(samples.fm, &positions[i])
                prefetch_block(samples.fm, positions[i])
                steps[i] -= 1
                walking[kept] = i
                kept += 1
        count = kept
