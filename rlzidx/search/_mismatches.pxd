from rlzidx.phrases._store cimport Store
from rlzidx.search._exact cimport Exact
from rlzidx.search._explorer cimport Explorer
from rlzidx.search._lookups cimport LONGEST_LOOKUP, Lookups
from rlzidx.search._seeds cimport Planner, Seed, Wanted
from rlzidx.search.sink cimport Sink
from rlzidx.succinct.bits cimport i64, mirrored, u8
from rlzidx.succinct.vector cimport Vector

ctypedef struct Mismatches:  # one thread's scratch space; starts zeroed, then `prepare_mismatches`
    Explorer explorer  # its frame is the pattern, or on the minus strand its reverse complement
    Lookups lookups
    Planner planner
    bint is_searched[2]  # by strand
    i64 three_prime  # letters at the pattern's end that allow no mismatch
    const Wanted* strands[2]  # the pattern and its reverse complement
    const Wanted* wanted  # whichever of the two is in the frame
    const Seed* seed  # the one under way
    u8 spelling[LONGEST_LOOKUP]  # of that seed, so far
    Vector places  # in the frame, of the mismatches of the context under way

cdef void prepare_mismatches(Mismatches* search, Exact* exact, Store store, request) except *
cdef void search_mismatches(
    Mismatches* search, const Wanted* forward, const Wanted* reverse, i64 length, Sink* sink
) noexcept nogil
cdef bint mismatches_failed(const Mismatches* search) noexcept nogil
cdef void release_mismatches(Mismatches* search) noexcept nogil
