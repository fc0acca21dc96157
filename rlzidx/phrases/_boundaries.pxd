from rlzidx.phrases._ranks cimport Ranks, phrase_of_image
from rlzidx.succinct._packed cimport Column, cell, prefetch_row
from rlzidx.succinct._partition cimport Partition, number_at_place, start_of
from rlzidx.succinct.bits cimport Range, i64

ctypedef struct Boundaries:
    const Ranks* ranks
    Partition images  # of the rows
    Column run_starts  # by image
    Column toeholds  # by image; all 0 where positions are listed

ctypedef struct Rows:  # suffixes of the phrase sequence; empty when first >= last
    i64 first
    i64 last
    i64 toehold  # the text position of the last one, unless positions are listed

cdef int bind_boundaries(Boundaries* index, const Ranks* ranks, sections) except -1
cdef Rows prepend(const Boundaries* index, i64 phrase, Rows rows) noexcept nogil


cdef inline Rows rows_of(const Boundaries* index, Range phrases) noexcept nogil:
    """The suffixes that start with any of a range of phrases."""
    if phrases.first >= phrases.last:
        return Rows(0, 0, 0)
    cdef i64 end = start_of(&index.ranks.images, phrases.last)
    return Rows(
        start_of(&index.images, start_of(&index.ranks.images, phrases.first)),
        start_of(&index.images, end),
        cell(&index.toeholds, end - 1),
    )


cdef inline i64 phrase_of_row(const Boundaries* index, i64 row) noexcept nogil:
    """The phrase that a suffix starts with."""
    return phrase_of_image(index.ranks, number_at_place(&index.images, row))


cdef inline void prefetch_image(const Boundaries* index, i64 image) noexcept nogil:
    prefetch_row(&index.run_starts, image)
