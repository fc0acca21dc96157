from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport check_index, i64, load_word, u8, u64

ctypedef struct Steps:
    const u8* buckets
    const u8* entries
    i64 bucket_count
    i64 shift
    i64 bucket_bytes
    i64 entry_bytes
    u64 bucket_mask
    u64 value_mask
    u64 key_unit  # the lowest bit of an entry's key, in the word that ends with the entry

cdef int bind_steps(Steps* steps, i64 largest_key, Reader reader) except -1


cdef inline i64 first_entry(const Steps* steps, i64 bucket) noexcept nogil:
    check_index(bucket, steps.bucket_count + 1)
    return load_word(steps.buckets + bucket * steps.bucket_bytes) & steps.bucket_mask


cdef inline i64 starts_later(const u8* entry_end, u64 probe) noexcept nogil:
    """All ones if the entry's step starts after the probe's key, else zero."""
    return <i64>(probe - load_word(entry_end - 8)) >> 63


cdef inline i64 step_value(const Steps* steps, i64 key) noexcept nogil:
    """The value of the last step that starts at or before `key`.

    Up to two steps in a bucket are passed without a branch, so the CPU can overlap calls.
    """
    cdef i64 first = first_entry(steps, key >> steps.shift), size = steps.entry_bytes, last, middle
    cdef const u8* entry = steps.entries + first * size
    cdef u64 probe = (key + 1) * steps.key_unit - 1
    cdef i64 none = starts_later(entry + size, probe)
    cdef i64 at_most_one = none | starts_later(entry + 2 * size, probe)
    if at_most_one | starts_later(entry + 3 * size, probe):
        return load_word(entry + (size & ~at_most_one) - (size & none)) & steps.value_mask
    first, last = first + 3, first_entry(steps, (key >> steps.shift) + 1)
    while first < last:
        middle = (first + last) >> 1
        if starts_later(steps.entries + (middle + 1) * size, probe):
            last = middle
        else:
            first = middle + 1
    return load_word(steps.entries + (first - 1) * size) & steps.value_mask
