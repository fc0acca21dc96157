"""Stepping through the phrase sequence, by the inverse of the LF mapping."""

from rlzidx.phrases._boundaries cimport Boundaries
from rlzidx.phrases._positions cimport Positions
from rlzidx.phrases._ranks cimport length_of, phrase_of_image
from rlzidx.succinct._elias_fano cimport Entry, last_at_most
from rlzidx.succinct._packed cimport cell
from rlzidx.succinct._partition cimport Part, part_at_place
from rlzidx.succinct.bits cimport i64

ctypedef struct Cursor:  # one use of a phrase, which covers [start, end) of the text
    i64 phrase
    i64 start
    i64 end
    i64 next_row


cdef inline i64 row_after(const Boundaries* index, Part image, i64 row) noexcept nogil:
    """From a row in an image to that of the same suffix less its first phrase."""
    return cell(&index.run_starts, image.number) + row - image.span.first


cdef inline Cursor cursor_at(const Boundaries* index, i64 row, i64 start) noexcept nogil:
    cdef Part image = part_at_place(&index.images, row)
    cdef i64 phrase = phrase_of_image(index.ranks, image.number)
    cdef i64 end = start + length_of(index.ranks, phrase)
    return Cursor(phrase, start, end, row_after(index, image, row))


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
