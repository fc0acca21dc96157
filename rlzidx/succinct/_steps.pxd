from rlzidx.succinct._keyed cimport Keyed
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport check_bound, i64, seldom, u64

cdef enum:
    SLICE_BITS = 8  # a zone has 256 slices
    VALUE_SHIFT = 17  # in a zone's word

ctypedef struct Zones:
    const i64* words
    i64 count
    i64 slice_shift  # a slice has 2**slice_shift keys

ctypedef struct Steps:
    Zones zones
    i64 largest_key  # also added to each value in the table, so that none is negative
    Keyed table  # by the key at which a step starts: its value

cdef int bind_steps(Steps* steps, i64 largest_key, Reader reader) except -1
cdef i64 search_steps(const Steps* steps, i64 key) noexcept nogil


cdef inline Zones zones_for(const Steps* steps, i64 spare_bits) noexcept nogil:
    """For keys that come shifted left by some bits. A loop can keep the result in registers."""
    return Zones(steps.zones.words, steps.zones.count, steps.zones.slice_shift + spare_bits)


cdef inline i64 step_value(const Steps* steps, Zones zones, i64 key) noexcept nogil:
    """The value of the last step that starts at or before `key`."""
    cdef i64 number = key >> zones.slice_shift
    check_bound(number >> SLICE_BITS, zones.count)
    cdef const i64* word = zones.words + (number >> SLICE_BITS)
    cdef i64 into_clump = (number & 255) - (word[0] & 255)
    if seldom(<u64>into_clump < <u64>(word[0] >> SLICE_BITS & 511)):
        return search_steps(steps, key >> zones.slice_shift - steps.zones.slice_shift)
    return word[1 + (into_clump >> 63)] >> VALUE_SHIFT
