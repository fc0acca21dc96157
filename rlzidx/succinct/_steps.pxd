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


cdef inline bint has_begun(const u8* entry_end, u64 probe) noexcept nogil:
    """Whether an entry of the probe's bucket starts at or before the probe's key."""
    return load_word(entry_end - 8) <= probe


cdef inline i64 step_value(const Steps* steps, i64 key) noexcept nogil:
    """The value of the last step that starts at or before `key`.

    Steps start in tight clumps, so a key is nearly always before all those of its bucket or after
    them all. Neither case takes a branch, and the CPU can overlap calls.
    """
    cdef i64 bucket = key >> steps.shift, size = steps.entry_bytes, middle
    cdef i64 first = first_entry(steps, bucket), last = first_entry(steps, bucket + 1)
    cdef u64 probe = (key + 1) * steps.key_unit - 1
    cdef const u8* before = steps.entries + first * size
    cdef const u8* after = steps.entries + last * size
    cdef i64 past_first = has_begun(before + size, probe)
    if (last - first) & -past_first & (<i64>has_begun(after, probe) - 1):
        while first < last:
            middle = (first + last) >> 1
            if has_begun(steps.entries + (middle + 1) * size, probe):
                first = middle + 1
            else:
                last = middle
        after = steps.entries + first * size
    return load_word(before + ((after - before) & -past_first) - size) & steps.value_mask
