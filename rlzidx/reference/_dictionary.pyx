"""The frozen dictionary H with its structures, bound to the sections that hold them."""

cimport cython

import numpy as np

from rlzidx.reference._alphabet cimport BASES, OVERREAD
from rlzidx.reference._fm cimport bind_fm, extend_left, prefetch_block
from rlzidx.reference._kmers cimport bind_kmers, kmer_rows
from rlzidx.reference._lcp cimport Statistic, bind_lcp, lcp_at, matching_statistics
from rlzidx.reference._samples cimport (
    ROWS_AT_ONCE,
    bind_samples,
    find_rows,
    invert_samples,
    locate_rows,
)
from rlzidx.reference._text cimport bind_text, match_length, prefetch_text, unpack_codes
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.numbers cimport Numbers, number_at, set_number, view_numbers

cdef enum:
    LANES = 16  # searches that take their steps in turn, so that their waits overlap
    FIRST_STEPS = 8  # beyond the k-mer table, by which most strings are unique
    HELD = 56  # letters unpacked at a time

ctypedef struct Lane:  # a backward search for the first `size` letters of a substring
    i64 substring  # its number
    i64 start
    i64 size
    i64 left  # letters still to search
    Range rows
    i64 held  # of those, the last so many are in `codes`
    u8 codes[HELD]


cdef Range rows_of_codes(const Reference* reference, const u8* codes, i64 length) noexcept nogil:
    """Backward search."""
    cdef i64 tabled = 0, kmer = 0
    while length and tabled < reference.kmers.longest and codes[length - 1] < BASES:
        length -= 1
        kmer |= <i64>codes[length] << 2 * tabled
        tabled += 1
    cdef Range rows = kmer_rows(&reference.kmers, kmer, tabled)
    while length and rows.first < rows.last:
        length -= 1
        rows = extend_left(&reference.fm, rows, codes[length])
    return rows


cdef inline void unpack_next(const Reference* reference, Lane* lane) noexcept nogil:
    lane.held = min(lane.left, HELD)
    unpack_codes(&reference.text, lane.start + lane.left - lane.held, lane.held, lane.codes)


cdef inline void begin_lane(const Reference* reference, Lane* lane, i64 size) noexcept nogil:
    cdef i64 tabled = 0, kmer = 0
    lane.size = lane.left = size
    unpack_next(reference, lane)
    while lane.held and tabled < reference.kmers.longest and lane.codes[lane.held - 1] < BASES:
        lane.held -= 1
        kmer |= <i64>lane.codes[lane.held] << 2 * tabled
        tabled += 1
    lane.left -= tabled
    lane.rows = kmer_rows(&reference.kmers, kmer, tabled)


cdef void find_first_rows(
    const Reference* reference, const Numbers* starts, const Numbers* lengths, Numbers* result
) noexcept nogil:
    """A unique prefix has the row of the whole, so ever longer prefixes are tried."""
    cdef Lane lanes[LANES]
    cdef Lane* lane
    cdef i64 begun = 0, busy = 0, i, length
    while begun < starts.count or busy:
        while begun < starts.count and busy < LANES:
            if begun + LANES < starts.count:
                prefetch_text(&reference.text, number_at(starts, begun + LANES))
            lanes[busy].substring, lanes[busy].start = begun, number_at(starts, begun)
            length = min(number_at(lengths, begun), reference.kmers.longest + FIRST_STEPS)
            begin_lane(reference, &lanes[busy], length)
            begun += 1
            busy += 1
        for i in reversed(range(busy)):
            lane = &lanes[i]
            if lane.left:
                if lane.held == 0:
                    unpack_next(reference, lane)
                lane.left -= 1
                lane.held -= 1
                lane.rows = extend_left(&reference.fm, lane.rows, lane.codes[lane.held])
                prefetch_block(&reference.fm, lane.rows.first)
                prefetch_block(&reference.fm, lane.rows.last)
                continue
            length = number_at(lengths, lane.substring)
            if lane.rows.last - lane.rows.first > 1 and lane.size < length:
                begin_lane(reference, lane, min(4 * lane.size, length))
            else:
                set_number(result, lane.substring, lane.rows.first)
                busy -= 1
                lanes[i] = lanes[busy]


@cython.final
cdef class Dictionary:
    """The methods give Python access. The caller passes valid FM rows and non-empty codes."""

    def __cinit__(self, sections):
        cdef Reference* parts = &self.parts
        self.sections = {
            name: words for name, words in sections.items()
            if name.startswith(("dictionary.text", "dictionary.zones", "fm.", "lcp."))
        }
        bind_text(&parts.text, sections)
        bind_fm(&parts.fm, sections)
        Reader.of(sections, "dictionary.text").check(parts.text.length == parts.fm.rows - 1)
        bind_samples(&parts.samples, &parts.fm, sections)
        bind_kmers(&parts.kmers, sections)
        bind_lcp(&parts.lcp, &parts.text, &parts.samples, sections)

    def __len__(self):
        return self.parts.text.length

    def codes(self, i64 start, i64 end):
        cdef u8[::1] result = np.empty(end - start, np.uint8)
        if start < end:
            with nogil:
                unpack_codes(&self.parts.text, start, end - start, &result[0])
        return np.asarray(result)

    def match_length(self, i64 start, codes):
        """How many of the codes equal H from `start` on."""
        cdef const u8[::1] padded = np.append(codes, np.zeros(OVERREAD, np.uint8))
        return match_length(&self.parts.text, start, &padded[0], len(codes))

    def rows(self, const u8[::1] codes):
        cdef Range rows = rows_of_codes(&self.parts, &codes[0], codes.shape[0])
        return rows.first, rows.last

    def first_rows(self, starts, lengths):
        """The first row of each of these substrings of H."""
        result = np.empty(len(starts), np.int64)
        cdef Numbers start_view = view_numbers(starts), length_view = view_numbers(lengths)
        cdef Numbers result_view = view_numbers(result)
        with nogil:
            find_first_rows(&self.parts, &start_view, &length_view, &result_view)
        return result

    def positions(self, rows):
        cdef i64[::1] result = np.array(rows, np.int64)
        cdef i64 done = 0, count = result.shape[0]
        with nogil:
            while done < count:
                locate_rows(&self.parts.samples, &result[done], min(ROWS_AT_ONCE, count - done))
                done += ROWS_AT_ONCE
        return np.asarray(result)

    def inverse_samples(self):
        """For `rows_at`. It takes a number for each sample, so it is not kept."""
        return invert_samples(&self.parts.samples)

    def rows_at(self, positions, inverse_samples):
        cdef i64[::1] result = np.array(positions, np.int64)
        cdef Numbers inverse = view_numbers(inverse_samples)
        cdef i64 done = 0, count = result.shape[0]
        with nogil:
            while done < count:
                find_rows(
                    &self.parts.samples, &inverse, &result[done], min(ROWS_AT_ONCE, count - done)
                )
                done += ROWS_AT_ONCE
        return np.asarray(result)

    def lcp(self, i64 row):
        return lcp_at(&self.parts.lcp, row)

    def matching_statistics(self, const u8[::1] codes):
        """For each place in a non-empty pattern: length, first row, last row."""
        cdef i64[:, ::1] result = np.empty((codes.shape[0], 3), np.int64)
        matching_statistics(&self.parts.lcp, &codes[0], codes.shape[0], <Statistic*>&result[0, 0])
        return np.asarray(result)
