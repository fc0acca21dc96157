from rlzidx.phrases._distinct cimport Distinct, phrase_of_image
from rlzidx.succinct._packed cimport Column, cell, prefetch_entry
from rlzidx.succinct._partition cimport Partition, number_at_place, start_of
from rlzidx.succinct.bits cimport Range, i64

ctypedef struct Boundaries:  # the run-length FM-index of R
    const Distinct* distinct
    Partition images  # of the rows
    Column run_starts  # by image: the first row of the run that LF shifts to it
    Column toeholds  # by image: its last row's text position; all 0 unless there is phi

ctypedef struct Rows:  # suffixes of the phrase sequence; empty when first >= last
    i64 first
    i64 last
    i64 toehold  # the text position of the last one, if there is phi

cdef int bind_boundaries(Boundaries* boundaries, const Distinct* distinct, sections) except -1
cdef Rows prepend(const Boundaries* boundaries, i64 phrase, Rows rows) noexcept nogil


cdef inline Rows rows_of(const Boundaries* boundaries, Range phrases) noexcept nogil:
    """The suffixes that start with any of a range of phrases."""
    if phrases.first >= phrases.last:
        return Rows(0, 0, 0)
    cdef i64 end = start_of(&boundaries.distinct.images, phrases.last)
    return Rows(
        start_of(&boundaries.images, start_of(&boundaries.distinct.images, phrases.first)),
        start_of(&boundaries.images, end),
        cell(&boundaries.toeholds, end - 1),
    )


cdef inline i64 phrase_of_row(const Boundaries* boundaries, i64 row) noexcept nogil:
    """The phrase that a suffix starts with."""
    return phrase_of_image(boundaries.distinct, number_at_place(&boundaries.images, row))


cdef inline void prefetch_image(const Boundaries* boundaries, i64 image) noexcept nogil:
    prefetch_entry(&boundaries.run_starts, image)
