from rlzidx.phrases._store cimport Parts
from rlzidx.search._owners cimport OwnerTable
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
    i64 limit  # on `total`, at which the sink is full
    const OwnerTable* owners  # this and the next two serve TALLY
    i64* tally  # this pattern's hits, by sample
    i64* weights  # by source: the sites that it covers; all 0 between patterns
    i64 sites_tallied  # of this pattern
    i64 hits_kept  # in `groups`, to be tallied
    Vector groups  # of GROUPS and SITES, for all the patterns so far; of TALLY, the last few
    Vector credits  # of TALLY, by group
    Vector sites
    Vector weighed  # the sources that have weight
    Vector sources  # scratch space

cdef void prepare_collector(Collector* collector, const Parts* parts, Mode mode) noexcept nogil
cdef void finish_pattern(Collector* collector) noexcept nogil
cdef void tally_groups(Collector* collector) noexcept nogil
cdef bint collector_failed(const Collector* collector) noexcept nogil
cdef void release_collector(Collector* collector) noexcept nogil
