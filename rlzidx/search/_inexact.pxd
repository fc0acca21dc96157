from rlzidx.phrases._store cimport Parts
from rlzidx.search._exact cimport Exact
from rlzidx.search._seeds cimport LONGEST_SEED, Haystack, Seed, Wanted
from rlzidx.search.sink cimport Sink
from rlzidx.succinct.bits cimport i64, u8
from rlzidx.succinct.vector cimport Vector

ctypedef struct Inexact:  # scratch space for one thread; starts zeroed, then `prepare_inexact`
    Sink seed_sink
    Sink* sink
    const Parts* parts
    Exact* exact
    const u8* alphabet
    Haystack haystack
    const Wanted* wanted
    i64 length
    i64 most  # mismatches
    const Seed* seed
    u8 spelling[LONGEST_SEED]
    i64 planned_length  # of the plain pattern that `seeds` was made for, or 0
    Vector seeds
    Vector places  # of the mismatches so far
    Vector branches
    Vector sources
    Vector symbols
    Vector contexts

cdef void prepare_inexact(
    Inexact* search, Exact* exact, const u8* alphabet, int letter_count, i64 mismatches
) noexcept nogil
cdef void search_inexact(
    Inexact* search, const Wanted* wanted, i64 length, Sink* sink
) noexcept nogil
cdef bint inexact_failed(const Inexact* search) noexcept nogil
cdef void release_inexact(Inexact* search) noexcept nogil
