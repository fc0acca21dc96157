from rlzidx.succinct._bitvector cimport Bits, next_one, previous_one, select_bit
from rlzidx.succinct._packed cimport Column, cell, first_at_least, prefetch_entry
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport Range, i64, low_bits, lowest_one, prefetch, u64

ctypedef struct Ascending:
    i64 count
    i64 universe  # one more than the largest value
    i64 shift  # the bits of each value that are in `low`
    Column low
    Bits high  # the rest of each, in unary

ctypedef struct Entry:
    i64 number  # in the array
    i64 value

cdef int bind_ascending(Ascending* array, Reader reader) except -1


cdef inline i64 value_at(const Ascending* array, i64 i) noexcept nogil:
    return (select_bit(&array.high, i, 1) - i) << array.shift | cell(&array.low, i)


cdef inline void prefetch_value(const Ascending* array, i64 i) noexcept nogil:
    prefetch_entry(&array.low, i)
    prefetch(array.high.words + (cell(&array.high.hints[1], i >> array.high.hint_shift) >> 6))


cdef inline Range neighbours_at(const Ascending* array, i64 i) noexcept nogil:
    """The values at `i` and `i + 1`, usually for the price of one select."""
    cdef i64 here = select_bit(&array.high, i, 1)
    cdef i64 after = next_one(&array.high, here)
    return Range(
        (here - i) << array.shift | cell(&array.low, i),
        (after - i - 1) << array.shift | cell(&array.low, i + 1),
    )


cdef inline i64 count_below(const Ascending* array, i64 value) noexcept nogil:
    """How many values are smaller than `value`."""
    if value >= array.universe:
        return array.count
    cdef i64 bucket = value >> array.shift
    cdef i64 start = select_bit(&array.high, bucket - 1, 0) + 1 if bucket else 0
    cdef u64 zeros = ~array.high.words[start >> 6] >> (start & 63)
    cdef i64 end = start + lowest_one(zeros) if zeros else select_bit(&array.high, bucket, 0)
    return first_at_least(&array.low, start - bucket, end - bucket, value & low_bits(array.shift))


cdef inline Entry last_at_most(const Ascending* array, i64 value) noexcept nogil:
    """The predecessor of a value that is no smaller than the first one."""
    value = min(value, array.universe - 1)
    cdef i64 i = count_below(array, value + 1) - 1
    # Its bit is the last one up to the place that it would have in the bucket of `value`.
    cdef i64 place = previous_one(&array.high, i + (value >> array.shift))
    return Entry(i, (place - i) << array.shift | cell(&array.low, i))
