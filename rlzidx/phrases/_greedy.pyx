"""The greedy RLZ parse, by the FM-index and the packed text, as a query matches a pattern.

Each step of a match waits on memory, so several stretches are parsed in turn. A long sequence is
cut into *segments* for this. A segment's parse starts at a guess, but greedy parses from different
places soon share a boundary and agree from there on, so only the joins are parsed again.

A phrase comes out as a *handle* and a length. The handle is 2p + 1 for one that was found at
position p of H, or else 2r for the first row r of its reverse complement.
"""

cimport cython

import numpy as np

from rlzidx.reference._alphabet cimport BASES, OVERREAD, complement_table
from rlzidx.reference._dictionary cimport Dictionary, Reference
from rlzidx.reference._fm cimport FmIndex, extend_left, prefetch_block, step_back
from rlzidx.reference._kmers cimport kmer_rows, prefetch_kmer
from rlzidx.reference._samples cimport is_marked, mark_number
from rlzidx.reference._text cimport match_length, prefetch_text
from rlzidx.succinct._packed cimport cell, prefetch_row
from rlzidx.succinct.bits cimport Range, i64, low_bits, prefetch, u8, u64
from rlzidx.succinct.numbers cimport Numbers, number_at, prefetch_number, set_number, view_numbers
from rlzidx.succinct.vector cimport Vector, drain, push_pair, push_struct, release

from rlzidx.arrays import number_type

cdef enum:
    LANES = 16
    SEGMENT = 1 << 15
    LOOKAHEAD = 16

cdef enum Stage:  # of a match; each ends by asking the cache for what the next will read
    OPENING
    TABLED
    WALKING
    SAMPLED
    LOCATED

ctypedef struct Segment:
    i64 start
    i64 stop
    i64 sequence_end
    i64 lane  # that parsed it
    Range found  # its phrases in that lane's list

ctypedef struct Found:
    i64 start
    i64 length
    i64 handle

ctypedef struct Match:
    Stage stage
    i64 start
    i64 end  # of what has matched so far
    i64 stop  # which it may not pass
    Range rows  # of the reverse complement
    i64 carried  # from one stage to the next: a k-mer, a mark's number, a position, the handle

cdef const u8* COMPLEMENT = complement_table()


cdef inline bint advance(const Reference* reference, const u8* codes, Match* match) noexcept nogil:
    """Take one stage of a match; true once it is the longest, with its handle in `carried`."""
    cdef const FmIndex* fm = &reference.fm
    cdef Range rows = match.rows
    cdef i64 tabled
    if match.stage == WALKING:
        if rows.last - rows.first == 1 and is_marked(fm, rows.first):
            match.stage, match.carried = SAMPLED, mark_number(&reference.samples, rows.first)
            prefetch_row(&reference.samples.positions, match.carried)
            return False
        match.carried = 2 * rows.first
        if match.end == match.stop:
            return True
        if rows.last - rows.first == 1:
            if step_back(fm, &rows.first) != COMPLEMENT[codes[match.end]]:
                return True
            rows.last = rows.first + 1
        else:
            rows = extend_left(fm, rows, COMPLEMENT[codes[match.end]])
            if rows.first == rows.last:
                return True
            prefetch_block(fm, rows.last)
        prefetch_block(fm, rows.first)
        match.rows, match.end = rows, match.end + 1
    elif match.stage == OPENING:
        match.stage, match.end, match.carried = TABLED, match.start, 0
        tabled = min(match.stop, match.start + reference.kmers.longest)
        while match.end < tabled and codes[match.end] < BASES:
            match.carried |= <i64>(3 - codes[match.end]) << 2 * (match.end - match.start)
            match.end += 1
        prefetch_kmer(&reference.kmers, match.carried, match.end - match.start)
    elif match.stage == TABLED:
        tabled = match.end - match.start
        rows = kmer_rows(&reference.kmers, match.carried, tabled)
        while rows.first == rows.last:
            tabled -= 1
            rows = kmer_rows(&reference.kmers, match.carried & low_bits(2 * tabled), tabled)
        match.stage, match.rows, match.end = WALKING, rows, match.start + tabled
        prefetch_block(fm, rows.first)
        prefetch_block(fm, rows.last)
    elif match.stage == SAMPLED:
        match.stage = LOCATED
        match.carried = fm.rows - 1 - cell(&reference.samples.positions, match.carried)
        prefetch_text(&reference.text, match.carried)
    else:
        tabled = match.end - match.start
        match.end += match_length(
            &reference.text, match.carried, codes + match.end, match.stop - match.end
        )
        match.carried = 2 * (match.carried - tabled) + 1
        return True
    return False


cdef inline Match match_from(i64 start, i64 stop) noexcept nogil:
    return Match(OPENING, start, start, stop, Range(0, 0), 0)


cdef void parse_segments(
    const Reference* reference, const u8* codes, Segment* segments, i64 count, Vector* lists
) noexcept nogil:
    """List each segment's phrases, up to one that may go on past its end. A lane has a list."""
    cdef Match matches[LANES]
    cdef Segment* working[LANES]
    cdef Match* match
    cdef Segment* segment
    cdef Found found
    cdef i64 begun = 0, busy = 0, lane
    for lane in range(LANES):
        working[lane] = NULL
    while begun < count or busy:
        for lane in range(LANES):
            match, segment = &matches[lane], working[lane]
            if segment == NULL:
                if begun < count:
                    segment = working[lane] = &segments[begun]
                    segment.lane, segment.found = lane, Range(lists[lane].size, lists[lane].size)
                    match[0] = match_from(segment.start, segment.stop)
                    begun += 1
                    busy += 1
            elif advance(reference, codes, match):
                found = Found(match.start, match.end - match.start, match.carried)
                if found.length and (match.end < segment.stop or match.end == segment.sequence_end):
                    push_struct(&lists[lane], &found, sizeof(Found))
                    segment.found.last = lists[lane].size
                match[0] = match_from(match.end, segment.stop)
                if found.length == 0 or match.start == segment.stop:
                    working[lane] = NULL
                    busy -= 1


cdef i64 join_segments(
    const Reference* reference, const u8* codes, const Segment* segments, i64 count,
    const Vector* lists, Vector* phrases,
) noexcept nogil:
    """List the true parse. Returns the place of a code that H lacks, or -1."""
    cdef const Segment* segment
    cdef const Found* found
    cdef const Found* end
    cdef i64 done = 0, index
    cdef Match match
    for index in range(count):
        segment = &segments[index]
        found = <const Found*>(lists[segment.lane].values + segment.found.first)
        end = <const Found*>(lists[segment.lane].values + segment.found.last)
        while done < segment.stop:
            while found != end and found.start < done:
                found += 1
            if found != end and found.start == done:
                push_pair(phrases, found.handle, found.length)
                done += found.length
                continue
            match = match_from(done, segment.sequence_end)
            while not advance(reference, codes, &match):
                pass
            if match.end == done:
                return done
            push_pair(phrases, match.carried, match.end - done)
            done = match.end
        if segment.stop == segment.sequence_end:
            push_pair(phrases, 0, 0)
    return -1


def parse_sequences(Dictionary dictionary not None, const u8[::1] codes, const i64[::1] ends):
    """The (handle, length) of each phrase, and (0, 0) after each sequence.

    `codes` has the sequences end to end and then OVERREAD spare bytes. Every code must be in H.
    """
    if ends.shape[0] and not 0 <= ends[ends.shape[0] - 1] <= codes.shape[0] - OVERREAD:
        raise IndexError("the codes lack their spare bytes")
    cdef Vector segments = Vector(NULL, 0, 0, False), phrases = Vector(NULL, 0, 0, False)
    cdef Vector lists[LANES]
    cdef Segment segment = Segment(0, 0, 0, 0, Range(0, 0))
    cdef i64 index, count, lacking = -1
    with nogil:
        for index in range(ends.shape[0]):
            segment.sequence_end = ends[index]
            while True:
                segment.start = segment.stop
                segment.stop = min(segment.start + SEGMENT, segment.sequence_end)
                push_struct(&segments, &segment, sizeof(Segment))
                if segment.stop == segment.sequence_end:
                    break
        count = segments.size * 8 // <i64>sizeof(Segment)
        for index in range(LANES):
            lists[index] = Vector(NULL, 0, 0, False)
        parse_segments(&dictionary.parts, &codes[0], <Segment*>segments.values, count, lists)
        lacking = join_segments(
            &dictionary.parts, &codes[0], <Segment*>segments.values, count, lists, &phrases
        )
        phrases.failed |= segments.failed
        release(&segments)
        for index in range(LANES):
            release(&lists[index])
    result = drain(&phrases).reshape(-1, 2)
    if lacking >= 0:
        raise ValueError(f"the dictionary lacks code {codes[lacking]}")
    return result


@cython.final
cdef class PhraseCollector:
    """Numbers distinct (handle, length) pairs as they first appear, so that a use costs 4 bytes."""

    cdef Vector distinct
    cdef object table  # of numbers, by open addressing; -1 is free
    cdef Numbers slots

    def __cinit__(self):
        self.make_room(0)

    def __dealloc__(self):
        release(&self.distinct)

    cdef inline i64 home(self, const i64* phrase) noexcept nogil:
        cdef u64 mixed = (phrase[0] * 0x9E3779B97F4A7C15ULL + phrase[1]) * 0xD6E8FEB86659FD93ULL
        return (mixed ^ mixed >> 32) & (self.slots.count - 1)

    cdef inline i64 slot(self, const i64* phrase) noexcept nogil:
        cdef i64 index = self.home(phrase)
        cdef const i64* held
        while number_at(&self.slots, index) >= 0:
            held = self.distinct.values + 2 * number_at(&self.slots, index)
            if held[0] == phrase[0] and held[1] == phrase[1]:
                break
            index = (index + 1) & (self.slots.count - 1)
        return index

    cdef int make_room(self, most) except -1:
        cdef i64 index
        size = 2 << max(9, most.bit_length())
        self.table = None
        self.table = np.full(size, -1, number_type(size))
        self.slots = view_numbers(self.table)
        with nogil:
            for index in range(self.distinct.size // 2):
                set_number(&self.slots, self.slot(self.distinct.values + 2 * index), index)
        return 0

    def number(self, const i64[:, ::1] phrases):
        """The number of each of these phrases."""
        cdef i64 count = phrases.shape[0], most = self.distinct.size // 2 + count, index, slot
        if 3 * most > 2 * self.slots.count:
            self.make_room(most)
        result = np.empty(count, number_type(most))
        cdef Numbers numbers = view_numbers(result)
        with nogil:
            for index in range(count):
                slot = self.home(&phrases[min(index + 2 * LOOKAHEAD, count - 1), 0])
                prefetch_number(&self.slots, slot)
                slot = self.home(&phrases[min(index + LOOKAHEAD, count - 1), 0])
                prefetch(self.distinct.values + 2 * max(0, number_at(&self.slots, slot)))
                slot = self.slot(&phrases[index, 0])
                if number_at(&self.slots, slot) < 0:
                    push_pair(&self.distinct, phrases[index, 0], phrases[index, 1])
                    if self.distinct.failed:
                        break
                    set_number(&self.slots, slot, self.distinct.size // 2 - 1)
                set_number(&numbers, index, number_at(&self.slots, slot))
        if self.distinct.failed:
            raise MemoryError
        return result

    def finish(self):
        """The distinct pairs, by number. The collector starts afresh."""
        self.table = None
        try:
            return drain(&self.distinct).reshape(-1, 2)
        finally:
            self.make_room(0)
