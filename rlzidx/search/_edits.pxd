from rlzidx.phrases._store cimport Store
from rlzidx.search._distances cimport Side, Table
from rlzidx.search._exact cimport Exact
from rlzidx.search._explorer cimport Explorer
from rlzidx.search._lookups cimport LONGEST_LOOKUP, Lookups
from rlzidx.search._seeds cimport Planner, Wanted
from rlzidx.search.sink cimport Sink
from rlzidx.succinct.bits cimport Range, i64, u8
from rlzidx.succinct.spellings cimport Spellings
from rlzidx.succinct.vector cimport Vector, keep_structs, sort_structs

ctypedef struct Edits:  # scratch space for one thread; starts zeroed, then `prepare_edits`
    Explorer explorer
    Lookups lookups
    Planner planner
    Table table  # which also holds the pattern
    bint is_searched[2]  # by strand
    u8 spelling[LONGEST_LOOKUP]  # of the seed under way, so far
    i64 margin  # places of the window before the pattern's own
    Range seed  # in the window
    i64 budget  # of edits outside the seed; negative when contexts are not to be dropped early
    Range sided_part  # the part of the pattern that the next two lie beside
    Side left
    Side right
    Vector window  # the codes of the window under way
    Spellings windows  # those that are judged already
    Vector verdicts  # by window: where its alignments start and end in the next
    Vector alignments  # that are hits, of the judged windows
    Vector undecided  # the contexts that need a wider margin
    Vector hits  # found so far, some of them twice
    i64 merged_count  # of `hits`, when they were last merged
    i64 limit  # hits, after which the search may stop

cdef void prepare_edits(Edits* search, Exact* exact, Store store, request) except *
cdef void search_edits(
    Edits* search, const Wanted* wanted, i64 length, i64 limit, Sink* sink
) noexcept nogil
cdef bint edits_failed(const Edits* search) noexcept nogil
cdef void release_edits(Edits* search) noexcept nogil
