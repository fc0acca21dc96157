"""The greedy RLZ parse, by the FM-index and the packed text, as a query matches a pattern.

Each step of a match waits on memory, so several stretches are parsed in turn. A long sequence is
cut into *segments* for this. A segment's parse starts at a guess, but greedy parses from different
places soon share a boundary and agree from there on, so only the joins are parsed again.

A phrase comes out as its length and a handle, which matching.pxd explains.
"""

cimport cython

import numpy as np

from rlzidx.phrases.matching cimport (
    FIRST_ROW,
    KIND_BITS,
    ONLY_POSITION,
    Hole,
    Jump,
    Match,
    Matching,
    advance,
    begin_match,
)
from rlzidx.reference._alphabet cimport OVERREAD, complement_table
from rlzidx.reference._dictionary cimport Dictionary
from rlzidx.succinct.bits cimport Range, i64, low_bits, u8
from rlzidx.succinct.vector cimport Vector, drain, push_pair, push_struct, release, struct_count

cdef enum:
    LANES = 16
    SEGMENT = 1 << 15
    LEAST_JUMP_BITS = 8
    MOST_JUMP_BITS = 20  # 32 MB
    PHRASES_PER_JUMP = 4

ctypedef struct Segment:
    i64 start  # this and the next two are places in the codes
    i64 stop
    i64 sequence_end
    const Hole* hole  # the first that ends after its start
    i64 lane  # that parsed it
    Range found  # its phrases in that lane's list

ctypedef struct Found:  # a phrase
    i64 start
    i64 length
    i64 handle


cdef inline void enter(
    const Matching* matching, Match* match, const Segment* segment, i64 start, i64 stop
) noexcept nogil:
    match.stop, match.hole, match.written = stop, segment.hole, start
    begin_match(matching, match, start)


cdef void parse_segments(
    const Matching* matching, Segment* segments, i64 count, Vector* lists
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
                    enter(matching, match, segment, segment.start, segment.stop)
                    begun += 1
                    busy += 1
            elif advance(matching, match):
                found = Found(match.start, match.end - match.start, match.carried)
                if found.length and (match.end < segment.stop or match.end == segment.sequence_end):
                    push_struct(&lists[lane], &found, sizeof(Found))
                    segment.found.last = lists[lane].size
                if found.length and match.end < segment.stop:
                    begin_match(matching, match, match.end)
                else:
                    working[lane] = NULL
                    busy -= 1


cdef i64 join_segments(
    const Matching* matching, const Segment* segments, i64 count, const Vector* lists,
    Vector* phrases,
) noexcept nogil:
    """List the true parse. Returns the place of a code that H lacks, or -1."""
    cdef const Segment* segment
    cdef const Found* found
    cdef const Found* end
    cdef i64 done = 0, i
    cdef Match match
    for i in range(count):
        segment = &segments[i]
        found = <const Found*>(lists[segment.lane].values + segment.found.first)
        end = <const Found*>(lists[segment.lane].values + segment.found.last)
        while done < segment.stop:
            while found != end and found.start < done:
                found += 1
            if found != end and found.start == done:
                push_pair(phrases, found.handle, found.length)
                done += found.length
                continue
            enter(matching, &match, segment, done, segment.sequence_end)
            while not advance(matching, &match):
                pass
            if match.end == done:
                return done
            push_pair(phrases, match.carried, match.end - done)
            done = match.end
        if segment.stop == segment.sequence_end:
            push_pair(phrases, 0, 0)
    return -1


cdef void cut_segments(
    const i64[::1] ends, const Hole* hole, const Hole* holes_end, Vector* segments
) noexcept nogil:
    cdef Segment segment = Segment(0, 0, 0, hole, 0, Range(0, 0))
    cdef i64 i
    for i in range(ends.shape[0]):
        segment.sequence_end = ends[i]
        while True:
            segment.start = segment.stop
            segment.stop = min(segment.start + SEGMENT, segment.sequence_end)
            while segment.hole != holes_end and segment.hole.end <= segment.start:
                segment.hole += 1
            push_struct(segments, &segment, sizeof(Segment))
            if segment.stop == segment.sequence_end:
                break


def read_handles(handles):
    """Each one's number, whether that is a position, and whether its phrase occurs only once."""
    kinds = handles & <i64>low_bits(KIND_BITS)
    return handles >> KIND_BITS, kinds == ONLY_POSITION, kinds != FIRST_ROW


@cython.final
cdef class GreedyParser:
    """Holds a table of jumps, sized for about `phrase_count` phrases. Each thread needs its own."""

    cdef Dictionary dictionary
    cdef u8[::1] jumps
    cdef int jump_bits

    def __cinit__(self, Dictionary dictionary not None, phrase_count):
        self.dictionary = dictionary
        self.jump_bits = (phrase_count // PHRASES_PER_JUMP).bit_length()
        self.jump_bits = min(max(self.jump_bits, LEAST_JUMP_BITS), MOST_JUMP_BITS)
        spare = np.zeros((sizeof(Jump) << self.jump_bits) + sizeof(Jump), np.uint8)
        self.jumps = spare[-spare.ctypes.data % sizeof(Jump):]  # so that none spans two cache lines

    def parse(self, u8[::1] codes, const i64[::1] ends, const i64[:, ::1] holes):
        """The (handle, length) of each phrase, and (0, 0) after each sequence.

        `codes` and `holes` are as `spell_drafts` gives them. Every code must be in H.
        """
        if ends.shape[0] and not 0 <= ends[ends.shape[0] - 1] <= codes.shape[0] - OVERREAD:
            raise IndexError("the codes lack their spare bytes")
        cdef const Hole* first_hole = <const Hole*>&holes[0, 0] if holes.shape[0] else NULL
        cdef Matching matching = Matching(
            &self.dictionary.parts, complement_table(), &codes[0], first_hole + holes.shape[0],
            <Jump*>&self.jumps[0], 64 - self.jump_bits,
        )
        cdef Vector segments = Vector(NULL, 0, 0, False), phrases = Vector(NULL, 0, 0, False)
        cdef Vector lists[LANES]
        cdef i64 lane, count, lacking
        with nogil:
            cut_segments(ends, first_hole, matching.holes_end, &segments)
            count = struct_count(&segments, sizeof(Segment))
            for lane in range(LANES):
                lists[lane] = Vector(NULL, 0, 0, False)
            parse_segments(&matching, <Segment*>segments.values, count, lists)
            lacking = join_segments(&matching, <Segment*>segments.values, count, lists, &phrases)
            phrases.failed |= segments.failed
            release(&segments)
            for lane in range(LANES):
                release(&lists[lane])
        result = drain(&phrases).reshape(-1, 2)
        if lacking >= 0:
            raise ValueError(f"the dictionary lacks code {codes[lacking]}")
        return result
