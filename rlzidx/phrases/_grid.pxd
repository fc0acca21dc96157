from rlzidx.phrases._boundaries cimport Boundaries, Rows
from rlzidx.succinct._packed cimport Column
from rlzidx.succinct._partition cimport Partition
from rlzidx.succinct._wavelet cimport Wavelet
from rlzidx.succinct.bits cimport Range, i64
from rlzidx.succinct.vector cimport Vector

ctypedef struct Grid:
    const Boundaries* boundaries
    Partition runs  # of the rows
    Column heads  # by run: the ending of the phrase before its rows
    i64 band_shift  # a band has 2**band_shift endings
    Wavelet bands  # by run: the band of its head

ctypedef struct Crossing:  # boundaries that follow one phrase: all or part of a run
    Rows rows  # the toehold is set only if the run goes on past them
    i64 ending  # of that phrase

cdef int bind_grid(Grid* grid, const Boundaries* boundaries, sections) except -1
cdef i64 find_crossings(
    const Grid* grid, Rows rows, Range endings, Vector* bands, Vector* crossings
) noexcept nogil
