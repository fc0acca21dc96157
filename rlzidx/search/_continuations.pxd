from rlzidx.phrases._boundaries cimport Rows
from rlzidx.search._matches cimport Matcher
from rlzidx.succinct.bits cimport i64
from rlzidx.succinct.vector cimport Vector

ctypedef struct Continuations:  # scratch space for one thread; starts zeroed
    Vector memos  # by place in the pattern
    i64 epoch  # tells this pattern's memos from older ones
    Vector chain  # a stack of the legs that backward search has yet to put in front

cdef bint forget_memos(Continuations* known, i64 length) noexcept nogil
cdef Rows rows_from(Continuations* known, Matcher* matcher, i64 split) noexcept nogil
cdef Rows rows_through(Continuations* known, Matcher* matcher, i64 phrase, i64 end) noexcept nogil
