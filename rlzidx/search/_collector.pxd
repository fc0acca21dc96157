from rlzidx.phrases._store cimport Parts
from rlzidx.search.sink cimport Sink
from rlzidx.succinct.bits cimport i64
from rlzidx.succinct.vector cimport Vector

cdef enum Mode:
    COUNT  # only add up
    GROUPS  # keep every group
    SITES  # keep sites as keys of H, and only the primary hits as groups
    TALLY  # add up by sample

ctypedef struct Collector:  # starts zeroed, then `prepare_collector`
    Sink sink
    const Parts* parts
    Mode mode
    i64 length  # of the pattern
    i64 total  # hits of this pattern so far
    i64 limit
    const i64* sample_of_sequence
    i64* tally
    i64* weights  # by source; all 0 between patterns
    Vector groups
    Vector sites
    Vector weighed  # the sources that have weight
    Vector sources

cdef void prepare_collector(Collector* collector, const Parts* parts, Mode mode) noexcept nogil
cdef void finish_tally(Collector* collector) noexcept nogil
cdef bint collector_failed(const Collector* collector) noexcept nogil
cdef void release_collector(Collector* collector) noexcept nogil
