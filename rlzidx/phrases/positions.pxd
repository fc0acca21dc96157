"""Text positions: the sequences end to end, each followed by one unused position.

    phi:        a step at the position of each run's first row, of value jump + total
    sequences:  where each starts, and which one covers every 2**shift-th position
    samples:    position and row of every 64th phrase

Phi maps a row's position to that of the row above. Along a step it adds a constant, also
for a position inside a phrase, so one hit and a count describe a whole range of hits.
"""

from libc.stdint cimport uint32_t

from rlzidx.phrases._boundaries cimport Boundaries, phrase_of_image
from rlzidx.phrases.ranks cimport length_of
from rlzidx.succinct._elias_fano cimport Ascending, Entry, last_at_most
from rlzidx.succinct._packed cimport Column, cell
from rlzidx.succinct._steps cimport Steps, step_value
from rlzidx.succinct.bits cimport check_index, i64

ctypedef struct Positions:
    i64 total
    Steps phi
    i64 sequence_count
    const i64* sequence_starts
    i64 landmark_shift
    const uint32_t* landmarks
    Ascending sample_positions
    Column sample_rows

ctypedef struct Cursor:  # one use of a phrase, which covers [start, end) of the text
    i64 phrase
    i64 start
    i64 end
    i64 next_row


cdef inline i64 phi_jump(const Positions* positions, i64 position) noexcept nogil:
    return step_value(&positions.phi, position) - positions.total


cdef inline i64 sequence_start(const Positions* positions, i64 sequence) noexcept nogil:
    check_index(sequence, positions.sequence_count + 1)
    return positions.sequence_starts[sequence]


cdef inline i64 sequence_at(const Positions* positions, i64 position) noexcept nogil:
    """Sequences of like length have at most one start between landmarks, which takes no branch."""
    check_index(position, positions.total - 1)
    cdef const uint32_t* landmark = positions.landmarks + (position >> positions.landmark_shift)
    cdef i64 first = landmark[0], last, middle
    first += sequence_start(positions, first + 1) <= position
    if sequence_start(positions, first + 1) <= position:
        last = landmark[1]
        while first < last:
            middle = (first + last + 1) >> 1
            if sequence_start(positions, middle) <= position:
                first = middle
            else:
                last = middle - 1
    return first


cdef inline Cursor cursor_at(const Boundaries* index, i64 row, i64 start) noexcept nogil:
    cdef Entry image = last_at_most(&index.image_edges, row)
    cdef i64 phrase = phrase_of_image(index, image.index)
    cdef i64 next_row = cell(&index.run_starts, image.index) + row - image.value  # LF, inverted
    return Cursor(phrase, start, start + length_of(index.ranks, phrase), next_row)


cdef inline Cursor next_phrase(const Boundaries* index, Cursor cursor) noexcept nogil:
    return cursor_at(index, cursor.next_row, cursor.end)


cdef inline Cursor seek(
    const Boundaries* index, const Positions* positions, i64 position
) noexcept nogil:
    """The phrase that covers a position, at most one sampling interval of steps away."""
    cdef Entry sample = last_at_most(&positions.sample_positions, position)
    cdef Cursor cursor = cursor_at(index, cell(&positions.sample_rows, sample.index), sample.value)
    while cursor.end <= position:
        cursor = next_phrase(index, cursor)
    return cursor
