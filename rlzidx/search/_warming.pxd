from rlzidx.phrases._store cimport Parts
from rlzidx.search._patterns cimport Letters
from rlzidx.succinct.bits cimport i64

cdef enum:
    WARMED_AT_ONCE = 16

cdef void warm_up(
    const Parts* parts, const Letters* patterns, i64 count, bint minus
) noexcept nogil
