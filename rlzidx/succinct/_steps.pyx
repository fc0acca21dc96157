"""Step functions: the predecessor search that runs once per hit, laid out for few instructions.

    words:  steps | shift | value bits | buckets | entries

A bucket holds the number of steps that start before it, and covers 2**shift keys. An entry is the
low `shift` bits of a step's start above its value, so one comparison orders entries. Both take
whole bytes, which spares the variable shifts of a packed table. Zeros pad both lists.
"""

cimport cython

import numpy as np

from rlzidx.succinct.bits cimport low_bits

from rlzidx.succinct._words import join


cdef i64 bytes_for(i64 bits) noexcept:
    return (bits + 7) // 8


cdef i64 words_for(i64 count, i64 size) noexcept:
    return (count + 2) * size // 8 + 2


cdef pack_bytes(values, i64 size):
    words = np.zeros(words_for(len(values), size), np.uint64)
    wide = np.ascontiguousarray(values, np.int64).view(np.uint8).reshape(-1, 8)
    words.view(np.uint8)[:len(values) * size] = wide[:, :size].ravel()
    return words


def encode_steps(starts, values, largest_key, bucket_count):
    """Encode steps with rising starts, from 0, in between `bucket_count` buckets and twice that."""
    value_bits = int(values.max()).bit_length()
    shift = max(0, ((largest_key + 1) // max(bucket_count, 1)).bit_length() - 1)
    shift = min(shift, 63 - value_bits)
    buckets = np.searchsorted(starts, np.arange((largest_key >> shift) + 2) << shift)
    entries = (starts & ((1 << shift) - 1)) << value_bits | values
    return join(
        len(starts), shift, value_bits,
        pack_bytes(buckets, bytes_for(len(starts).bit_length())),
        pack_bytes(entries, bytes_for(shift + value_bits)),
    )


cdef int bind_steps(Steps* steps, i64 largest_key, Reader reader) except -1:
    cdef i64 count = reader.number()
    steps.shift = reader.number(63)
    cdef i64 value_bits = reader.number(63 - steps.shift)
    steps.bucket_count = (largest_key >> steps.shift) + 1
    steps.bucket_bytes = bytes_for((<object>count).bit_length())
    steps.entry_bytes = bytes_for(steps.shift + value_bits)
    steps.bucket_mask = low_bits(8 * steps.bucket_bytes)
    steps.entry_mask, steps.value_mask = low_bits(steps.shift + value_bits), low_bits(value_bits)
    steps.buckets = <const u8*>reader.take(words_for(steps.bucket_count + 1, steps.bucket_bytes))
    steps.entries = <const u8*>reader.take(words_for(count, steps.entry_bytes))
    return reader.require(count > 0)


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
