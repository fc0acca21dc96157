from rlzidx.succinct._bitvector cimport (
    Bits,
    next_one,
    previous_one,
    rank_ones,
    select_bit,
    select_from,
)
from rlzidx.succinct._elias_fano cimport Ascending, count_below, neighbours_at, value_at
from rlzidx.succinct._packed cimport cell
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport Range, i64, prefetch

cdef enum:
    NEARBY = 256  # parts

ctypedef struct Partition:
    i64 count  # of parts
    i64 length  # of all parts together
    bint is_dense  # which of the next two holds the edges
    Bits dense
    Ascending sparse

ctypedef struct Part:
    i64 number
    Range span  # its places

cdef int bind_partition(Partition* partition, Reader reader) except -1


cdef inline i64 start_of(const Partition* partition, i64 number) noexcept nogil:
    """Where a part starts. The number after the last part's gives the length."""
    if partition.is_dense:
        return select_bit(&partition.dense, number, 1)
    return value_at(&partition.sparse, number)


cdef inline Range span_of(const Partition* partition, i64 number) noexcept nogil:
    if not partition.is_dense:
        return neighbours_at(&partition.sparse, number)
    cdef i64 first = select_bit(&partition.dense, number, 1)
    return Range(first, next_one(&partition.dense, first))


cdef inline Part later_part(const Partition* partition, Part known, i64 number) noexcept nogil:
    """A part at or after a known one. If it is near, a scan from there spares the select."""
    if not partition.is_dense or number - known.number > NEARBY:
        return Part(number, span_of(partition, number))
    cdef i64 first = select_from(&partition.dense, known.span.first, number - known.number, 1)
    return Part(number, Range(first, next_one(&partition.dense, first)))


cdef inline i64 number_at_place(const Partition* partition, i64 place) noexcept nogil:
    """The number of the part that covers a place."""
    if partition.is_dense:
        return rank_ones(&partition.dense, place + 1) - 1
    return count_below(&partition.sparse, place + 1) - 1


cdef inline Range span_at_place(const Partition* partition, i64 place) noexcept nogil:
    if partition.is_dense:
        return Range(previous_one(&partition.dense, place), next_one(&partition.dense, place))
    return neighbours_at(&partition.sparse, number_at_place(partition, place))


cdef inline Part part_at_place(const Partition* partition, i64 place) noexcept nogil:
    cdef i64 number = number_at_place(partition, place), here, after
    if partition.is_dense:
        return Part(number, span_at_place(partition, place))
    # The part's bit is the last one up to where it would be in the bucket of `place`.
    cdef const Ascending* edges = &partition.sparse
    here = previous_one(&edges.high, number + (place >> edges.shift))
    after = next_one(&edges.high, here)
    return Part(number, Range(
        (here - number) << edges.shift | cell(&edges.low, number),
        (after - number - 1) << edges.shift | cell(&edges.low, number + 1),
    ))


cdef inline void prefetch_place(const Partition* partition, i64 place) noexcept nogil:
    """Only a dense partition is large enough for this to matter."""
    if partition.is_dense:
        prefetch(partition.dense.words + (place >> 6))
        prefetch(partition.dense.ranks + (place >> 9))
