"""Every sequence's path through the junctions, and how to find those in a greedy parse.

The parse spends a short phrase from anywhere in H on each variant, which says nothing of where the
sequence goes on. Here only long phrases are kept, as *pillars*. The letters between two pillars are
matched along the diagonal of either, which leaves little more than the variants as literals.
"""

cimport cython

import numpy as np

from libc.string cimport memcmp, memcpy, memset

from rlzidx.packed.junctions cimport (
    NONE,
    STOP,
    Junction,
    add_junction,
    junction_at,
    junction_count,
    latest_with_end,
    release_junctions,
)
from rlzidx.phrases._distinct cimport MARKERS
from rlzidx.reference._alphabet cimport OVERREAD
from rlzidx.reference._dictionary cimport Dictionary
from rlzidx.reference._text cimport Text, match_length, prefetch_text, unpack_codes
from rlzidx.succinct.numbers cimport number_at, prefetch_number, view_numbers
from rlzidx.succinct.vector cimport Vector, drain, push, release, reserve_bytes

from rlzidx.runtime.arrays import number_type

cdef enum:
    SHORTEST_PILLAR = 22
    SHORTEST_COPY = 5  # along a diagonal; fewer letters cost less as literals
    # A pillar up to this long is dropped if the present diagonal has it with few differences.
    LONGEST_DOUBTED = 448
    FEW_DIFFERENCES = 2
    LOOKAHEAD = 8

ctypedef struct Bytes:
    Vector words  # only its room is used
    i64 size

ctypedef struct Tracer:
    const Text* text
    Junctions* table  # every junction so far
    Bytes literals  # of those junctions, end to end
    Bytes gap  # the codes since the last pillar
    i64 end  # in H, of the last copy; NONE before a sequence's first
    Vector first_starts  # by sequence: where in H its first copy starts
    Vector uses  # the numbers of the junctions that the sequences go through, in turn


cdef inline u8* extend(Bytes* held, i64 count) noexcept nogil:
    """Room for so many more, and spare bytes after them; NULL if there is none."""
    if not reserve_bytes(&held.words, held.size + count + OVERREAD):
        return NULL
    held.size += count
    memset(<u8*>held.words.values + held.size, 0, OVERREAD)
    return <u8*>held.words.values + held.size - count


cdef void join(Tracer* tracer, const u8* literals, i64 count, i64 start) noexcept nogil:
    """Go from the last copy, through some literals, to one from `start`."""
    if tracer.end == NONE:
        tracer.end = max(0, start - count)
        push(&tracer.first_starts, tracer.end)
    if count == 0 and start == tracer.end:
        return
    cdef i64 number = latest_with_end(tracer.table, tracer.end)
    cdef const Junction* known
    cdef u8* copy
    while number != NONE:
        known = junction_at(tracer.table, number)
        if known.start == start and known.literal_count == count and (
            count == 0 or not memcmp(
                <u8*>tracer.literals.words.values + known.literals, literals, count
            )
        ):
            break
        number = known.sibling
    if number == NONE:
        copy = extend(&tracer.literals, count)
        if copy != NULL:
            if count:
                memcpy(copy, literals, count)
            number = add_junction(
                tracer.table, Junction(tracer.end, start, tracer.literals.size - count, count, 0, 0)
            )
    tracer.uses.failed |= number == NONE
    push(&tracer.uses, number)


cdef inline i64 matched(const Text* text, i64 start, const u8* codes, i64 limit) noexcept nogil:
    return match_length(text, start, codes, limit) if 0 <= start < text.length else 0


cdef void cross_gap(Tracer* tracer, i64 pillar) noexcept nogil:
    """Explain the gap's codes, and join the pillar that starts there in H, or STOP."""
    cdef const u8* codes = <const u8*>tracer.gap.words.values
    cdef i64 size = tracer.gap.size, place = 0, unmatched = 0, start, length
    while place < size:
        start, length = tracer.end + place - unmatched, 0
        if tracer.end != NONE:
            length = matched(tracer.text, start, codes + place, size - place)
        if length < SHORTEST_COPY and pillar != STOP:
            start = pillar - (size - place)
            length = matched(tracer.text, start, codes + place, size - place)
            if place + length == size:
                length = size - place + SHORTEST_COPY  # It goes on into the pillar.
        if length < SHORTEST_COPY:
            place += 1
            continue
        length = min(length, size - place)
        join(tracer, codes + unmatched, place - unmatched, start)
        tracer.end, place = start + length, place + length
        unmatched = place
    join(tracer, codes + unmatched, size - unmatched, pillar)
    tracer.gap.size = 0


cdef bint is_near_diagonal(const Tracer* tracer, const u8* codes, i64 length) noexcept nogil:
    """Whether H has the last `length` codes of the gap, nearly, where the last copy would go on."""
    cdef i64 start = tracer.end + tracer.gap.size - length, place = 0
    for _ in range(FEW_DIFFERENCES + 1):
        place += 1 + matched(tracer.text, start + place, codes + place, length - place)
        if place >= length:
            return True
    return False


cdef void take_phrase(Tracer* tracer, i64 source, i64 length) noexcept nogil:
    cdef bint leaves = tracer.end != NONE and source != tracer.end + tracer.gap.size
    cdef u8* codes
    if length < SHORTEST_PILLAR or (leaves and length <= LONGEST_DOUBTED):
        codes = extend(&tracer.gap, length)
        if codes == NULL:
            return
        unpack_codes(tracer.text, source, length, codes)
        if length < SHORTEST_PILLAR or is_near_diagonal(tracer, codes, length):
            return
        tracer.gap.size -= length
    cross_gap(tracer, source)
    tracer.end = source + length


def trace_paths(Dictionary dictionary not None, sources, lengths, phrase_sequence):
    """The paths of a parse, given its phrases' sources and lengths, and their sequence."""
    cdef Numbers source = view_numbers(sources), length = view_numbers(lengths)
    cdef Numbers phrases = view_numbers(phrase_sequence)
    cdef Paths paths = Paths()
    cdef Tracer tracer
    cdef i64 i, phrase
    memset(&tracer, 0, sizeof(Tracer))
    tracer.text, tracer.table, tracer.end = &dictionary.parts.text, &paths.table, NONE
    with nogil:
        for i in range(phrases.count - 1):
            phrase = number_at(&phrases, min(i + 2 * LOOKAHEAD, phrases.count - 1))
            prefetch_number(&source, phrase)
            prefetch_number(&length, phrase)
            phrase = number_at(&phrases, min(i + LOOKAHEAD, phrases.count - 1))
            prefetch_text(tracer.text, number_at(&source, phrase))
            phrase = number_at(&phrases, i)
            if phrase >= MARKERS:
                take_phrase(&tracer, number_at(&source, phrase), number_at(&length, phrase))
            else:
                cross_gap(&tracer, STOP)
                tracer.end = NONE
    tracer.uses.failed |= tracer.gap.words.failed
    release(&tracer.gap.words)
    tracer.literals.words.size = (tracer.literals.size + 7) // 8
    try:
        paths.literals = drain(&tracer.literals.words).view(np.uint8)[:tracer.literals.size]
        paths.first_starts = drain(&tracer.first_starts)
        paths.use_array = drain(&tracer.uses).astype(number_type(junction_count(&paths.table)))
    finally:
        release(&tracer.first_starts)
        release(&tracer.uses)
    paths.uses = view_numbers(paths.use_array)
    return paths


@cython.final
cdef class Paths:
    def __dealloc__(self):
        release_junctions(&self.table)
