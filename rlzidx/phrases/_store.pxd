cimport cython

from rlzidx.phrases._boundaries cimport Boundaries
from rlzidx.phrases._filter cimport Filter
from rlzidx.phrases._grid cimport Grid
from rlzidx.phrases._positions cimport Positions
from rlzidx.phrases._ranks cimport Ranks
from rlzidx.phrases._sources cimport Sources
from rlzidx.reference._dictionary cimport Dictionary, Reference
from rlzidx.succinct._elias_fano cimport Ascending
from rlzidx.succinct.bits cimport Range, i64, u8

ctypedef struct Parts:
    const Reference* reference
    Ranks ranks
    Sources sources
    Filter bloom
    Positions positions
    Boundaries boundaries
    Grid grid


@cython.final
cdef class Store:
    cdef Parts parts
    cdef Ascending case_edges
    cdef Ascending uracil_edges
    cdef readonly Dictionary dictionary
    cdef readonly dict sections
    cdef readonly bytes alphabet
    cdef readonly bint is_protein
    cdef readonly i64 sequence_count

    cdef Range span_of(self, i64 sequence) except *
    cdef void spell(self, i64 start, i64 end, u8* letters) noexcept nogil
