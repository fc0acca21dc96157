from rlzidx.search._matches cimport Matcher
from rlzidx.search.sink cimport Sink
from rlzidx.succinct.bits cimport i64, u8
from rlzidx.succinct.vector cimport Vector

ctypedef struct Exact:  # scratch space for one thread; starts zeroed, with `matcher.parts` set
    Matcher matcher
    Vector memos
    i64 epoch
    Vector chain
    Vector symbols
    Vector contexts

cdef void search_exact(Exact* search, const u8* codes, i64 length, Sink* sink) noexcept nogil
cdef bint exact_failed(const Exact* search) noexcept nogil
cdef void release_exact(Exact* search) noexcept nogil
