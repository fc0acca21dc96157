"""All the structures of an index, bound to its sections, and random access through them."""

cimport cython

import numpy as np

from rlzidx.phrases._boundaries cimport bind_boundaries, prefetch_image
from rlzidx.phrases._depths cimport bind_depths
from rlzidx.phrases._distinct cimport (
    MARKERS,
    bind_distinct,
    length_of,
    phrase_of_ending,
    prefetch_phrase,
    source_of,
)
from rlzidx.phrases._filter cimport bind_filter
from rlzidx.phrases._grid cimport bind_grid
from rlzidx.phrases._positions cimport LISTED, SAMPLE_SHIFT, bind_positions, bind_use_samples
from rlzidx.phrases._sources cimport bind_sources
from rlzidx.phrases.cursor cimport Cursor, next_phrase, row_after, seek
from rlzidx.reference._text cimport Text, prefetch_text, spell_overlap
from rlzidx.succinct._elias_fano cimport Ascending, count_below, value_at
from rlzidx.succinct._keyed cimport read_keys
from rlzidx.succinct._partition cimport Part, part_at_place, prefetch_place
from rlzidx.succinct.bits cimport Range, u8
from rlzidx.succinct.numbers cimport Numbers, number_at, set_number, view_numbers
from rlzidx.succinct.vector cimport Vector, drain, push_pair

from rlzidx.runtime.arrays import number_type

cdef enum:
    INTERVAL = 1 << SAMPLE_SHIFT
    LANES = 16  # sampling intervals that are stepped through in turn, so that their waits overlap
    FEW_INTERVALS = 2  # for which a cursor is quicker than lanes
    LOOKAHEAD = 8


cdef void read_intervals(
    const Parts* parts, i64 first, i64 count, i64* phrases, i64* visited
) noexcept nogil:
    """The phrases and rows of up to LANES sampling intervals. The last wraps round."""
    cdef const Boundaries* boundaries = &parts.boundaries
    cdef i64 rows[LANES]
    cdef Part images[LANES]
    cdef i64 lane, step
    for lane in range(count):
        rows[lane] = cell(&parts.positions.sample_rows, first + lane)
    for step in range(INTERVAL):
        for lane in range(count):
            visited[lane * INTERVAL + step] = rows[lane]
            images[lane] = part_at_place(&boundaries.images, rows[lane])
            prefetch_image(boundaries, images[lane].number)
            prefetch_place(&parts.distinct.images, images[lane].number)
        for lane in range(count):
            rows[lane] = row_after(boundaries, images[lane], rows[lane])
            prefetch_place(&boundaries.images, rows[lane])
            phrases[lane * INTERVAL + step] = phrase_of_image(&parts.distinct, images[lane].number)


cdef void spell_by_cursor(const Parts* parts, Range wanted, u8* letters) noexcept nogil:
    cdef Cursor cursor = seek(&parts.boundaries, &parts.positions, wanted.first)
    cdef const Text* text = &parts.reference.text
    cdef i64 source
    while True:
        source = source_of(&parts.distinct, cursor.phrase)
        spell_overlap(text, source, Range(cursor.start, cursor.end), wanted, letters)
        if cursor.end >= wanted.last:
            break
        cursor = next_phrase(&parts.boundaries, cursor)


cdef void spell_by_intervals(
    const Parts* parts, Range intervals, Range wanted, u8* letters
) noexcept nogil:
    """Spell a range of positions that the sampling intervals cover."""
    cdef i64 phrases[LANES * INTERVAL]
    cdef i64 rows[LANES * INTERVAL]
    cdef i64 position = value_at(&parts.positions.sample_positions, intervals.first)
    cdef i64 count, place, source, after
    while intervals.first < intervals.last:
        count = min(intervals.last - intervals.first, LANES)
        read_intervals(parts, intervals.first, count, phrases, rows)
        intervals.first += count
        count *= INTERVAL
        for place in range(count):
            prefetch_phrase(&parts.distinct, phrases[min(place + 2 * LOOKAHEAD, count - 1)])
            source = source_of(&parts.distinct, phrases[min(place + LOOKAHEAD, count - 1)])
            prefetch_text(&parts.reference.text, source)
            source = source_of(&parts.distinct, phrases[place])
            after = position + length_of(&parts.distinct, phrases[place])
            spell_overlap(&parts.reference.text, source, Range(position, after), wanted, letters)
            position = after


@cython.final
cdef class Store(Content):
    """Immutable, so any number of threads may read it."""

    def __cinit__(self, sections, bint is_parse_only=False):
        """If `is_parse_only`, it can only give back its parse, as format 2's sections can too."""
        self.dictionary = Dictionary(sections)
        self.parts.reference = &self.dictionary.parts
        cdef Parts* parts = &self.parts
        bind_distinct(&parts.distinct, parts.reference.fm.rows, sections)
        bind_boundaries(&parts.boundaries, &parts.distinct, sections)
        bind_use_samples(&parts.positions, parts.boundaries.images.length, sections)
        if is_parse_only:
            return
        bind_sources(
            &parts.sources, parts.distinct.count - MARKERS, parts.reference.text.length, sections
        )
        bind_grid(&parts.grid, &parts.boundaries, sections)
        bind_filter(&parts.bloom, sections)
        self.arrays = bind_positions(
            &parts.positions, parts.boundaries.images.length, parts.distinct.count, sections
        )
        bind_depths(
            &parts.depths, parts.reference.text.length,
            parts.sources.block_count if parts.positions.scheme == LISTED else 0, sections,
        )
        self.sequence_count = parts.positions.sequences.count
        self.starts = parts.positions.sequences.starts

    def sizes(self):
        """The paper's counts, without the markers, and the runs in the BWT of R."""
        return {
            "n": self.parts.reference.text.stored,
            "N": self.parts.positions.total - self.sequence_count - 1,
            "r": self.parts.boundaries.images.length - self.sequence_count - 1,
            "d": self.parts.distinct.count - MARKERS,
            "runs": self.parts.boundaries.images.count,
        }

    cdef void spell_folded(self, i64 start, i64 end, u8* letters) noexcept nogil:
        cdef const Ascending* starts = &self.parts.positions.sample_positions
        cdef Range intervals = Range(count_below(starts, start + 1) - 1, count_below(starts, end))
        if intervals.last - intervals.first > FEW_INTERVALS:
            spell_by_intervals(&self.parts, intervals, Range(start, end), letters)
        else:
            spell_by_cursor(&self.parts, Range(start, end), letters)

    def phrase_columns(self):
        """By phrase: its first FM row, that of its reverse complement, its source and length."""
        cdef const Distinct* distinct = &self.parts.distinct
        narrow = number_type(self.parts.reference.fm.rows)
        columns = [np.empty(distinct.count, narrow) for _ in ("row", "mirror", "source", "length")]
        reverse_keys = np.empty(distinct.count, narrow)
        cdef Numbers rows = view_numbers(columns[0]), reverse_rows = view_numbers(columns[1])
        cdef Numbers sources = view_numbers(columns[2]), lengths = view_numbers(columns[3])
        cdef Numbers by_ending = view_numbers(reverse_keys)
        cdef i64 place
        with nogil:
            read_keys(&distinct.forward, &rows)
            read_keys(&distinct.reverse, &by_ending)
            for place in range(distinct.count):
                set_number(&sources, place, source_of(distinct, place))
                set_number(&lengths, place, length_of(distinct, place))
                set_number(
                    &reverse_rows, phrase_of_ending(distinct, place), number_at(&by_ending, place)
                )
        return columns

    def phrase_sequence(self, bint with_order=False):
        """R (the number of every phrase in turn, markers too), and if asked its suffix array."""
        cdef const Parts* parts = &self.parts
        result = np.empty(parts.boundaries.images.length, number_type(parts.distinct.count))
        suffix_array = np.empty(len(result) * with_order, number_type(len(result)))
        cdef Numbers numbers = view_numbers(result), order = view_numbers(suffix_array)
        cdef i64 phrases[LANES * INTERVAL]
        cdef i64 rows[LANES * INTERVAL]
        cdef i64 first = 0, count, place
        with nogil:
            while first < numbers.count:
                count = min(numbers.count - first, LANES * INTERVAL)
                read_intervals(parts, first // INTERVAL, (count - 1) // INTERVAL + 1, phrases, rows)
                for place in range(count):
                    set_number(&numbers, first + place, phrases[place])
                    if with_order:
                        set_number(&order, rows[place], first + place)
                first += count
        return result, suffix_array

    def phrases(self, i64 sequence):
        """The (source in H, length) of each phrase of a sequence."""
        cdef Range span = self.span_of(sequence)
        cdef Vector found = Vector(NULL, 0, 0, False)
        cdef Cursor cursor
        cdef i64 source
        with nogil:
            cursor = seek(&self.parts.boundaries, &self.parts.positions, span.first)
            while cursor.phrase >= MARKERS and cursor.start < span.last:
                source = source_of(&self.parts.distinct, cursor.phrase)
                push_pair(&found, source, cursor.end - cursor.start)
                cursor = next_phrase(&self.parts.boundaries, cursor)
        return drain(&found).reshape(-1, 2)
