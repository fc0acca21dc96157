"""Where a search sends what it finds, so that counting, locating and verifying share one search.

A *site* is an occurrence in H; the phrases that cover it give the secondary hits. A *crossing* is
some rows whose boundaries lie in primary hits, `split` letters in.
"""

from rlzidx.phrases._boundaries cimport Rows
from rlzidx.phrases._grid cimport Crossing
from rlzidx.succinct.bits cimport i64

ctypedef void (*SiteHandler)(void* sink, const i64* positions, i64 count) noexcept nogil
ctypedef void (*CrossingHandler)(
    void* sink, const Crossing* crossings, i64 count, i64 split
) noexcept nogil
ctypedef void (*RowHandler)(void* sink, Rows rows, i64 offset) noexcept nogil

ctypedef struct Sink:  # the first member of each kind of sink
    SiteHandler sites  # at most ROWS_AT_ONCE; may be NULL
    CrossingHandler crossings  # primary hits, as the grid gives them
    RowHandler rows  # primary hits that start `offset` letters into the first phrase of these rows
    i64 mismatches  # of what is being reported
    bint minus  # likewise, its strand
    bint is_inside  # likewise, that `rows` has hits which cross no boundary after all
    bint full  # set by the sink to end the search early
    bint interrupted  # a signal handler has raised; the exception is pending
    i64 effort  # letters compared, or as much work, since signals were last looked at

cdef extern from * nogil:
    """
    static int rlz_signal_raised(void) {
        PyGILState_STATE state = PyGILState_Ensure();
        int raised = PyErr_CheckSignals() < 0;
        PyGILState_Release(state);
        return raised;
    }
    """
    bint signal_raised "rlz_signal_raised"()

cdef enum:
    SITE_EFFORT = 256
    PATIENCE = 1 << 25  # about a tenth of a second


cdef inline void spend(Sink* sink, i64 effort) noexcept nogil:
    """Note some work, and now and then let Ctrl-C end the search."""
    sink.effort += effort
    if sink.effort > PATIENCE and not sink.interrupted:
        sink.effort = 0
        if signal_raised():
            sink.interrupted = sink.full = True
