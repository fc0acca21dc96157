from rlzidx.phrases._boundaries cimport Boundaries, Rows
from rlzidx.succinct._packed cimport Column, prefetch_entry
from rlzidx.succinct._partition cimport Partition, number_at_place
from rlzidx.succinct._wavelet cimport Wavelet
from rlzidx.succinct.bits cimport Range, i64, prefetch, u16
from rlzidx.succinct.vector cimport Vector

ctypedef struct Grid:
    const Boundaries* boundaries
    Partition runs  # of the rows
    i64 head_shift  # leaves at most 16 bits of an ending
    const u16* head_tops  # by run: the ending of the phrase before its rows, shifted right
    Column head_bottoms  # and the bits shifted out
    i64 band_shift  # a band has 2**band_shift endings
    Wavelet bands  # by run: the band of its head

ctypedef struct Crossing:  # boundaries that follow one phrase: all or part of a run
    Rows rows  # the toehold is set only if the run goes on past them
    i64 ending  # of that phrase

cdef int bind_grid(Grid* grid, const Boundaries* boundaries, sections) except -1
cdef i64 find_crossings(
    const Grid* grid, Rows rows, Range endings, Vector* bands, Vector* crossings
) noexcept nogil


cdef inline void prefetch_heads(const Grid* grid, Rows rows) noexcept nogil:
    """Start loading what `find_crossings` reads down."""
    cdef i64 run = number_at_place(&grid.runs, rows.first)
    cdef const u16* first = grid.head_tops + run
    prefetch_entry(&grid.head_bottoms, run)
    prefetch(first)
    prefetch(first + 32)
    prefetch(first + 64)
