from rlzidx.search._continuations cimport Continuations
from rlzidx.search._matches cimport Matcher
from rlzidx.search._openings cimport Opening
from rlzidx.search.sink cimport Sink
from rlzidx.succinct.bits cimport i64, u8
from rlzidx.succinct.vector cimport Vector

ctypedef struct Exact:  # scratch space for one thread; starts zeroed, with `matcher.parts` set
    Matcher matcher
    Continuations known
    Vector sources  # this and the next two hold the answer to one range query at a time
    Vector bands
    Vector crossings

cdef void search_exact(
    Exact* search, const u8* codes, i64 length, const Opening* opening, Sink* sink
) noexcept nogil
cdef bint exact_failed(const Exact* search) noexcept nogil
cdef void release_exact(Exact* search) noexcept nogil
