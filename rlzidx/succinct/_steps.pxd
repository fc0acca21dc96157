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
    u64 entry_mask
    u64 value_mask

cdef int bind_steps(Steps* steps, i64 largest_key, Reader reader) except -1


cdef inline u64 entry_at(const Steps* steps, const u8* entry) noexcept nogil:
    return load_word(entry) & steps.entry_mask


cdef inline i64 step_value(const Steps* steps, i64 key) noexcept nogil:
    """The value of the last step that starts at or before `key`.

    Up to two steps in a bucket are settled without a branch, so the CPU can overlap calls.
    """
    cdef i64 bucket = key >> steps.shift, half
    check_index(bucket, steps.bucket_count)
    cdef const u8* edge = steps.buckets + bucket * steps.bucket_bytes
    cdef i64 first = load_word(edge) & steps.bucket_mask
    cdef i64 size = (load_word(edge + steps.bucket_bytes) & steps.bucket_mask) - first
    cdef u64 probe = ((key + 1) * (steps.value_mask + 1) - 1) & steps.entry_mask
    cdef const u8* entry = steps.entries + first * steps.entry_bytes
    while size > 2:
        half = size >> 1
        if entry_at(steps, entry + half * steps.entry_bytes) <= probe:
            entry += (half + 1) * steps.entry_bytes
            size -= half + 1
        else:
            size = half
    entry += steps.entry_bytes * (
        (<i64>(size > 0) & <i64>(entry_at(steps, entry) <= probe))
        + (<i64>(size > 1) & <i64>(entry_at(steps, entry + steps.entry_bytes) <= probe))
        - 1
    )
    return load_word(entry) & steps.value_mask
