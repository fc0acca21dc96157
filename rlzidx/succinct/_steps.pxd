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


cdef inline const u8* first_entry(const Steps* steps, i64 bucket) noexcept nogil:
    check_index(bucket, steps.bucket_count + 1)
    cdef i64 index = load_word(steps.buckets + bucket * steps.bucket_bytes) & steps.bucket_mask
    return steps.entries + index * steps.entry_bytes


cdef inline i64 starts_later(const Steps* steps, const u8* entry, u64 probe) noexcept nogil:
    """All ones if the entry's step starts after the probe's key, else zero."""
    return <i64>(probe - load_word(entry + steps.entry_bytes - 8)) >> 63


cdef inline i64 step_value(const Steps* steps, i64 key) noexcept nogil:
    """The value of the last step that starts at or before `key`.

    Up to two steps in a bucket are passed without a branch, so the CPU can overlap calls.
    """
    cdef const u8* entry = first_entry(steps, key >> steps.shift)
    cdef u64 probe = (key + 1) * steps.key_unit - 1
    cdef i64 left, half
    entry += steps.entry_bytes & ~starts_later(steps, entry, probe)
    entry += steps.entry_bytes & ~starts_later(steps, entry, probe)
    if not starts_later(steps, entry, probe):
        left = (first_entry(steps, (key >> steps.shift) + 1) - entry) // steps.entry_bytes
        while left:
            half = left >> 1
            if starts_later(steps, entry + half * steps.entry_bytes, probe):
                left = half
            else:
                entry += (half + 1) * steps.entry_bytes
                left -= half + 1
    return load_word(entry - steps.entry_bytes) & steps.value_mask
