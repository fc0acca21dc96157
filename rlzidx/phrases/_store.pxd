cimport cython

from rlzidx.phrases._boundaries cimport Boundaries, Rows, phrase_of_row
from rlzidx.phrases._content cimport Content
from rlzidx.phrases._depths cimport Depths
from rlzidx.phrases._distinct cimport Distinct, phrase_of_image
from rlzidx.phrases._filter cimport Filter
from rlzidx.phrases._grid cimport Grid
from rlzidx.phrases._positions cimport PHI, Positions
from rlzidx.phrases._sources cimport Source, Sources
from rlzidx.reference._dictionary cimport Dictionary, Reference
from rlzidx.succinct._packed cimport cell
from rlzidx.succinct._partition cimport start_of
from rlzidx.succinct.bits cimport i64

ctypedef struct Parts:  # all that a search reads; each has a module of its own
    const Reference* reference  # H and its structures
    Distinct distinct
    Sources sources
    Depths depths
    Filter bloom
    Positions positions
    Boundaries boundaries
    Grid grid


@cython.final
cdef class Store(Content):
    cdef Parts parts
    cdef readonly Dictionary dictionary
    cdef object arrays  # that `parts` points into


cdef inline i64 phrase_of_link(const Parts* parts, i64 link) noexcept nogil:
    """The phrase of a source. Links rise with their phrases."""
    if parts.positions.scheme != PHI:
        return phrase_of_row(&parts.boundaries, link)
    return phrase_of_image(&parts.distinct, link)


cdef inline Rows rows_of_source(const Parts* parts, const Source* source) noexcept nogil:
    if parts.positions.scheme != PHI:
        return Rows(source.link, source.link + source.uses, 0)
    cdef i64 last = start_of(&parts.boundaries.images, source.link + 1)
    return Rows(last - source.uses, last, cell(&parts.boundaries.toeholds, source.link))
