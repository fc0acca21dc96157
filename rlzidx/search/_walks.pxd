from rlzidx.phrases._store cimport Parts
from rlzidx.search.keys cimport Group
from rlzidx.succinct.bits cimport i64

cdef const Group* expand_by_walking(
    const Parts* parts, const Group* groups, i64* keys, i64 count, bint is_exact
) noexcept nogil
