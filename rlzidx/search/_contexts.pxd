from rlzidx.phrases._boundaries cimport Rows
from rlzidx.phrases._grid cimport Crossing
from rlzidx.phrases._store cimport Parts
from rlzidx.search._seeds cimport Seed, Wanted
from rlzidx.search.sink cimport Sink
from rlzidx.succinct.bits cimport Range, i64
from rlzidx.succinct.vector cimport Vector

ctypedef struct Checker:  # scratch space for one thread; starts zeroed
    Sink seed_sink  # takes the occurrences of a seed
    Sink* sink  # takes those of the pattern
    const Parts* parts
    const Wanted* wanted
    i64 length
    i64 most  # mismatches
    Range fixed  # places of `wanted` that allow none
    const Seed* first_seed
    const Seed* seed
    Vector places  # of the mismatches so far; the owner reserves `most` + 1
    Vector branches
    Vector sources
    Vector bands
    Vector crossings

cdef void check_site(void* sink, i64 position) noexcept nogil
cdef void check_crossings(
    void* sink, const Crossing* crossings, i64 count, i64 split
) noexcept nogil
cdef void check_rows(void* sink, Rows rows, i64 offset) noexcept nogil
cdef bint checker_failed(const Checker* checker) noexcept nogil
cdef void release_checker(Checker* checker) noexcept nogil
