from rlzidx.phrases._store cimport Parts
from rlzidx.search.keys cimport Group
from rlzidx.succinct.bits cimport i64
from rlzidx.succinct.vector cimport Vector

cdef enum:
    LANES = 32

ctypedef struct Party:  # the rows of a group that have kept together so far
    Group group  # when it has arrived, its `first` is a slot
    i64 place  # of its first hit, among those of all the groups

ctypedef struct Walker:  # starts zeroed
    const Parts* parts
    const Group* groups  # the next to set out
    i64 placed  # hits that have set out
    i64 hit_count  # that are to
    i64 unit  # by which a key falls for each letter walked
    Vector pending
    Party arrived[LANES]

cdef i64 walk_on(Walker* walker) noexcept nogil


cdef inline void begin_walk(
    Walker* walker, const Parts* parts, const Group* groups, i64 hit_count, i64 unit
) noexcept nogil:
    """For as many groups as have `hit_count` hits."""
    walker.parts, walker.groups, walker.hit_count, walker.unit = parts, groups, hit_count, unit
    walker.placed = walker.pending.size = 0
