from rlzidx.phrases.ranks cimport Ranks, first_run_of
from rlzidx.succinct._bitvector cimport Bits, rank_ones
from rlzidx.succinct._elias_fano cimport Ascending, value_at
from rlzidx.succinct._packed cimport Column, cell, prefetch_row
from rlzidx.succinct._wavelet cimport Wavelet
from rlzidx.succinct.bits cimport Range, i64
from rlzidx.succinct.vector cimport Vector

ctypedef struct Boundaries:
    const Ranks* ranks
    i64 row_count
    i64 run_count
    Ascending image_edges  # by image
    Column run_starts
    Column toeholds
    Bits opens_phrase
    Ascending run_edges  # by run
    Column heads
    Wavelet grid

ctypedef struct Rows:  # suffixes of the phrase sequence; empty when first >= last
    i64 first
    i64 last
    i64 toehold  # the text position of the last one

ctypedef struct Context:  # rows that all start with one phrase
    Rows rows
    i64 phrase

cdef int bind_boundaries(Boundaries* index, const Ranks* ranks, sections) except -1
cdef Rows prepend(const Boundaries* index, i64 phrase, Rows rows) noexcept nogil
cdef void preceding(
    const Boundaries* index, Rows rows, Range endings, Vector* symbols, Vector* contexts
) noexcept nogil


cdef inline Rows rows_of(const Boundaries* index, Range phrases) noexcept nogil:
    """The suffixes that start with any of a range of phrases."""
    if phrases.first >= phrases.last:
        return Rows(0, 0, 0)
    cdef i64 end = first_run_of(index.ranks, phrases.last)
    return Rows(
        value_at(&index.image_edges, first_run_of(index.ranks, phrases.first)),
        value_at(&index.image_edges, end),
        cell(&index.toeholds, end - 1),
    )


cdef inline void prefetch_runs(const Boundaries* index, i64 phrase) noexcept nogil:
    """Start loading what `prepend` will need."""
    cdef i64 image = first_run_of(index.ranks, phrase)
    prefetch_row(&index.run_starts, image)
    prefetch_row(&index.image_edges.low, image)


cdef inline i64 phrase_of_image(const Boundaries* index, i64 image) noexcept nogil:
    return rank_ones(&index.opens_phrase, image + 1) - 1
