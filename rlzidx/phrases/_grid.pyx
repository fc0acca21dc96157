"""The grid of phrase boundaries: which of these rows follow a phrase with one of these endings?

    grid.runs:     the rows, partitioned into runs | shift | the top 16 bits of each run's head
                   | array: its other bits
    grid.wavelet:  band shift | wavelet matrix: the band of each run's head

A run of the BWT is one point, at its rows and its head's ending. Nearly every rectangle is thin,
and is read along its short side: down the heads, or across the endings to their images. The
wavelet matrix takes the rest. It holds only the top bits of a head, its *band* of 4,096 endings.
It reports the bands that have a point in the rectangle, and those are then read across.
"""

import numpy as np

from rlzidx.phrases._boundaries cimport prefetch_image
from rlzidx.phrases._distinct cimport MARKERS, first_image_of_ending
from rlzidx.succinct._packed cimport bind_array, cell, first_at_least, prefetch_entry
from rlzidx.succinct._partition cimport (
    Part,
    bind_partition,
    later_part,
    part_at_place,
    prefetch_place,
    span_at_place,
)
from rlzidx.succinct._wavelet cimport bind_wavelet, report_symbols
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport (
    FLAGGED_AT_ONCE,
    check_bound,
    flags_within,
    lowest_one,
    prefetch,
    u64,
)
from rlzidx.succinct.vector cimport push_struct, struct_count

from rlzidx.succinct._packed import encode_table
from rlzidx.succinct._partition import encode_partition
from rlzidx.succinct._wavelet import encode_wavelet
from rlzidx.succinct._words import join

cdef enum:
    HEADS_PER_ENDING = 64  # read in the time that one ending takes
    LOOKAHEAD = 8
    TOPS_AHEAD = 128


cdef inline i64 top_words(i64 run_count) noexcept nogil:
    """The tops are four to a word, with room for `flags_within` to read past the last."""
    return (run_count + FLAGGED_AT_ONCE) // 4 + 1


def encode_runs(run_edges, heads):
    """The grid as it is read down the rows. `heads` are endings.

    Their top bits stand apart and aligned, so that one instruction compares many.
    """
    shift = max(0, int(heads.max()).bit_length() - 16)
    tops = np.zeros(4 * top_words(len(heads)), np.uint16)
    np.right_shift(heads, shift, out=tops[:len(heads)], casting="unsafe")
    bottoms = encode_table(heads & ((1 << shift) - 1))
    return join(encode_partition(run_edges), shift, tops.view(np.uint64), bottoms)


def encode_bands(heads, band_shift):
    """Wider bands take fewer levels, and more reading when they do have a point."""
    return join(band_shift, encode_wavelet(heads >> band_shift))


cdef int bind_grid(Grid* grid, const Boundaries* boundaries, sections) except -1:
    cdef Reader reader = Reader.of(sections, "grid.runs")
    grid.boundaries = boundaries
    bind_partition(&grid.runs, reader)
    grid.head_shift = reader.number(32)
    grid.head_tops = <const u16*>reader.take(top_words(grid.runs.count))
    bind_array(&grid.head_bottoms, reader)
    reader.require(grid.runs.count == grid.head_bottoms.count == boundaries.images.count)
    reader.require(grid.runs.length == boundaries.images.length)
    reader = Reader.of(sections, "grid.wavelet")
    grid.band_shift = reader.number(32)
    bind_wavelet(&grid.bands, reader)
    return reader.require(grid.bands.length == grid.runs.count)


cdef inline void add_crossing(Vector* crossings, Rows rows, Range run, i64 ending) noexcept nogil:
    cdef Crossing crossing = Crossing(
        Rows(max(run.first, rows.first), min(run.last, rows.last), rows.toehold), ending
    )
    push_struct(crossings, &crossing, sizeof(Crossing))


cdef void read_down(
    const Grid* grid, Rows rows, Part known, i64 end, Range endings, Vector* crossings
) noexcept nogil:
    """The rows lie in the runs from `known` up to number `end`."""
    cdef Range runs = Range(known.number, end)
    cdef u16 lowest = endings.first >> grid.head_shift
    cdef u16 span = ((endings.last - 1) >> grid.head_shift) - lowest
    cdef const u16* tops = grid.head_tops
    cdef i64 run, ending
    cdef u64 likely
    check_bound(runs.last - 1, grid.runs.count)
    while runs.first < runs.last:
        prefetch(tops + runs.first + TOPS_AHEAD)
        prefetch_entry(&grid.head_bottoms, runs.first + TOPS_AHEAD)
        likely = flags_within(tops + runs.first, lowest, span)
        while likely:
            run = runs.first + lowest_one(likely)
            if run >= runs.last:
                return
            ending = <i64>tops[run] << grid.head_shift | cell(&grid.head_bottoms, run)
            if endings.first <= ending < endings.last:
                known = later_part(&grid.runs, known, run)
                add_crossing(crossings, rows, known.span, ending)
            likely &= likely - 1
        runs.first += FLAGGED_AT_ONCE


cdef void read_across(
    const Grid* grid, Rows rows, i64 lowest_start, Range endings, Vector* crossings
) noexcept nogil:
    """`lowest_start` is that of the run in which the rows begin."""
    cdef const Boundaries* boundaries = grid.boundaries
    cdef i64 ending, image, start
    cdef Range own
    for ending in range(endings.first - LOOKAHEAD, endings.last):
        if ending + LOOKAHEAD < endings.last:
            image = first_image_of_ending(boundaries.distinct, ending + LOOKAHEAD)
            prefetch_image(boundaries, image)
            prefetch_place(&boundaries.distinct.images, image)
        if ending < endings.first:
            continue
        image = first_image_of_ending(boundaries.distinct, ending)
        own = span_at_place(&boundaries.distinct.images, image)
        own.first = first_at_least(&boundaries.run_starts, own.first, own.last, lowest_start)
        for image in range(own.first, own.last):
            start = cell(&boundaries.run_starts, image)
            if start >= rows.last:
                break
            add_crossing(crossings, rows, span_at_place(&grid.runs, start), ending)


cdef i64 find_crossings(
    const Grid* grid, Rows rows, Range endings, Vector* bands, Vector* crossings
) noexcept nogil:
    """Range reporting: set `crossings` to a rectangle's, and return their number.

    `bands` is scratch space.
    """
    cdef Part first = part_at_place(&grid.runs, rows.first)
    cdef Range runs = Range(first.number, first.number + 1), within
    cdef i64 shift = grid.band_shift, place
    if first.span.last < rows.last:
        runs.last = number_at_place(&grid.runs, rows.last - 1) + 1
    cdef i64 width = endings.last - endings.first, widest = <i64>2 << shift
    crossings.size = bands.size = 0
    # A rectangle as wide as the grid has a point in every run, so no reading is wasted.
    if runs.last - runs.first <= HEADS_PER_ENDING * min(width, widest) or (
        width == grid.boundaries.distinct.count - MARKERS
    ):
        read_down(grid, rows, first, runs.last, endings, crossings)
    elif width <= widest:
        read_across(grid, rows, first.span.first, endings, crossings)
    else:
        within = Range(endings.first >> shift, ((endings.last - 1) >> shift) + 1)
        report_symbols(&grid.bands, runs, within, bands)
        for place in range(bands.size):
            within.first = max(endings.first, bands.values[place] << shift)
            within.last = min(endings.last, (bands.values[place] + 1) << shift)
            read_across(grid, rows, first.span.first, within, crossings)
    return struct_count(crossings, sizeof(Crossing))
