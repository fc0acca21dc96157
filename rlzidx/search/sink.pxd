"""Where a search sends what it finds, so that counting, locating and verifying share one search.

A *site* is an occurrence in H; the phrases that cover it give the secondary hits. A *crossing*
is a context whose phrase holds the start of a primary hit, `offset` letters in.
"""

from rlzidx.phrases._boundaries cimport Context
from rlzidx.succinct.bits cimport i64

ctypedef void (*SiteHandler)(void* sink, i64 position) noexcept nogil
ctypedef void (*CrossingHandler)(void* sink, const Context* context, i64 offset) noexcept nogil

ctypedef struct Sink:  # the first member of each kind of sink
    SiteHandler site  # may be NULL
    CrossingHandler crossing
    i64 mismatches  # of what is being reported
    bint minus  # likewise, its strand
    bint full  # set by the sink to end the search early
