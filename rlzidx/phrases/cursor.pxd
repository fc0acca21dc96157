"""Stepping through the phrase sequence, by the inverse of the LF mapping."""

from rlzidx.phrases._boundaries cimport Boundaries
from rlzidx.phrases._distinct cimport length_of, phrase_of_image
from rlzidx.phrases._positions cimport Positions
from rlzidx.succinct._elias_fano cimport Entry, last_at_most
from rlzidx.succinct._packed cimport cell
from rlzidx.succinct._partition cimport Part, part_at_place
from rlzidx.succinct.bits cimport i64

ctypedef struct Cursor:  # one use of a phrase, which covers [start, end) of the text
    i64 phrase
    i64 start
    i64 end
    i64 next_row  # of the suffix that starts with the next phrase


cdef inline i64 row_after(const Boundaries* boundaries, Part image, i64 row) noexcept nogil:
    """From a row in an image to that of the same suffix less its first phrase."""
    return cell(&boundaries.run_starts, image.number) + row - image.span.first


cdef inline Cursor cursor_at(const Boundaries* boundaries, i64 row, i64 start) noexcept nogil:
    cdef Part image = part_at_place(&boundaries.images, row)
    cdef i64 phrase = phrase_of_image(boundaries.distinct, image.number)
    cdef i64 end = start + length_of(boundaries.distinct, phrase)
    return Cursor(phrase, start, end, row_after(boundaries, image, row))


cdef inline Cursor next_phrase(const Boundaries* boundaries, Cursor cursor) noexcept nogil:
    return cursor_at(boundaries, cursor.next_row, cursor.end)


cdef inline Cursor seek(
    const Boundaries* boundaries, const Positions* positions, i64 position
) noexcept nogil:
    """The phrase that covers a position, at most one sampling interval of steps away."""
    cdef Entry sampled = last_at_most(&positions.sample_positions, position)
    cdef i64 row = cell(&positions.sample_rows, sampled.number)
    cdef Cursor cursor = cursor_at(boundaries, row, sampled.value)
    while cursor.end <= position:
        cursor = next_phrase(boundaries, cursor)
    return cursor
