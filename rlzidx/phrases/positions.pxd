"""Text positions: the sequences end to end, each followed by one unused position.

    phi:        a step at the position of each run's first row, of value jump + total
    sequences:  where each starts, and a step there whose value is its number
    samples:    position and row of every 64th phrase

Phi maps a row's position to that of the row above. Along a step it adds a constant, also
for a position inside a phrase, so one hit and a count describe a whole range of hits.
"""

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
    Steps sequences
    Ascending sample_positions
    Column sample_rows

ctypedef struct Cursor:  # one use of a phrase, which covers [start, end) of the text
    i64 phrase
    i64 start
    i64 end
    i64 next_row


cdef inline i64 phi_jump(const Positions* positions, i64 position) noexcept nogil:
    return step_value(&positions.phi, position) - positions.total


cdef inline i64 sequence_at(const Positions* positions, i64 position) noexcept nogil:
    return step_value(&positions.sequences, position)


cdef inline i64 sequence_start(const Positions* positions, i64 sequence) noexcept nogil:
    check_index(sequence, positions.sequence_count + 1)
    return positions.sequence_starts[sequence]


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
