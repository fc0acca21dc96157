from rlzidx.reference._alphabet cimport OVERREAD
from rlzidx.reference._samples cimport ROWS_AT_ONCE
from rlzidx.search._contexts cimport Checker
from rlzidx.search._exact cimport Exact
from rlzidx.search._seeds cimport LONGEST_SEED, Haystack, Wanted
from rlzidx.search.sink cimport Sink
from rlzidx.succinct.bits cimport i64, u8
from rlzidx.succinct.vector cimport Vector

cdef enum:
    SPELLINGS_AT_ONCE = 8

ctypedef struct Spelling:
    u8 codes[2][LONGEST_SEED + OVERREAD]  # by strand
    i64 mismatches

ctypedef struct Inexact:  # scratch space for one thread; starts zeroed, then `prepare_inexact`
    Checker checker
    Exact* exact
    const u8* alphabet
    i64 three_prime  # letters at the pattern's end that allow no mismatch
    Haystack haystack
    const Wanted* wanted[2]  # by strand, as are the next two
    bint searched[2]
    Vector seeds[2]
    i64 planned_length  # of the plain pattern that `seeds` was made for, or 0
    i64 seed_number
    Spelling spelling  # under way
    i64 waiting_count
    Spelling waiting[SPELLINGS_AT_ONCE]
    i64 site_count
    i64 sites[ROWS_AT_ONCE]
    i64 site_mismatches[ROWS_AT_ONCE]

cdef void prepare_inexact(
    Inexact* search, Exact* exact, const u8* alphabet, int letter_count, i64 mismatches,
    bint plus, bint minus,
) noexcept nogil
cdef void search_inexact(
    Inexact* search, const Wanted* forward, const Wanted* reverse, i64 length, Sink* sink
) noexcept nogil
cdef bint inexact_failed(const Inexact* search) noexcept nogil
cdef void release_inexact(Inexact* search) noexcept nogil
