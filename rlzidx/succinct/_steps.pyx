"""Step functions: the predecessor search that runs once per hit, laid out for few instructions.

    words:  steps | shift | entry bytes | buckets | entries

A bucket holds the number of steps that start before it, and covers 2**shift keys. An entry has the
low `shift` bits of a step's start at its top and the value below, so one comparison orders the
entries of a bucket. Both take whole bytes, which spares the variable shifts of a packed table.
Two words of zeros follow each list.
"""

cimport cython

import numpy as np

from rlzidx.succinct.bits cimport low_bits

from rlzidx.succinct._words import join


cdef i64 bytes_for(i64 bits) noexcept:
    return (bits + 7) // 8


cdef i64 words_for(i64 count, i64 size) noexcept:
    return bytes_for(count * size) + 2


cdef pack_bytes(values, i64 size):
    words = np.zeros(words_for(len(values), size), np.uint64)
    wide = values.astype(np.uint64).view(np.uint8).reshape(-1, 8)
    words.view(np.uint8)[:len(values) * size] = wide[:, :size].ravel()
    return words


def encode_steps(starts, values, largest_key, bucket_count):
    """Encode steps with rising starts, from 0, in between `bucket_count` buckets and twice that."""
    value_bits = int(values.max()).bit_length()
    shift = max(1, ((largest_key + 1) // max(bucket_count, 1)).bit_length() - 1)
    shift = min(shift, 64 - value_bits)
    entry_bytes = bytes_for(shift + value_bits)
    buckets = np.searchsorted(starts, np.arange((largest_key >> shift) + 2) << shift)
    return join(
        len(starts), shift, entry_bytes,
        pack_bytes(buckets, bytes_for(len(starts).bit_length())),
        pack_bytes(starts << 8 * entry_bytes - shift | values, entry_bytes),
    )


cdef int bind_steps(Steps* steps, i64 largest_key, Reader reader) except -1:
    cdef i64 count = reader.number()
    steps.shift = reader.number(63)
    steps.entry_bytes = reader.number(8)
    reader.require(count > 0 and 0 < steps.shift <= 8 * steps.entry_bytes)
    steps.bucket_count = (largest_key >> steps.shift) + 1
    steps.bucket_bytes = bytes_for((<object>count).bit_length())
    steps.bucket_mask = low_bits(8 * steps.bucket_bytes)
    steps.value_mask = low_bits(8 * steps.entry_bytes - steps.shift)
    steps.key_unit = <u64>1 << 64 - steps.shift
    steps.buckets = <const u8*>reader.take(words_for(steps.bucket_count + 1, steps.bucket_bytes))
    steps.entries = <const u8*>reader.take(words_for(count, steps.entry_bytes))
    return 0


@cython.final
cdef class StepFunction:
    """Python access. The caller keeps keys in range."""

    cdef Reader reader
    cdef Steps steps

    def __cinit__(self, words, i64 largest_key):
        self.reader = Reader(words, "steps")
        bind_steps(&self.steps, largest_key, self.reader)

    def value(self, i64 key):
        return step_value(&self.steps, key)
