"""Every structure is stored as an array of 64-bit words: `join` writes one, a Reader walks one.

Structures are bound in place, never copied, so whoever binds one keeps its array alive.
"""

cimport cython

import numpy as np

from rlzidx.errors import IndexFileError
from rlzidx.succinct.bits cimport CHECKED

BOUNDS_CHECKED = CHECKED


def join(*parts):
    """Concatenate numbers, lists of numbers and word arrays into one word array."""
    return np.concatenate([np.asarray(part, np.uint64).ravel() for part in parts])


@cython.final
cdef class Reader:
    """A cursor over the words of one section that refuses to leave it."""

    def __cinit__(self, words, str name):
        self.name = name
        self.require(words is not None and words.dtype == np.uint64 and len(words) > 0)
        self.words = words

    @staticmethod
    def of(sections, name):
        return Reader(sections.get(name), name)

    def check(self, condition):
        """Raise IndexFileError, naming the section, unless the condition holds."""
        self.require(condition)

    def next_number(self):
        return self.number()

    cdef const u64* take(self, i64 count) except NULL:
        self.require(0 <= count <= self.words.shape[0] - self.taken)
        self.taken += count
        return &self.words[0] + self.taken - count

    cdef i64 number(self, i64 most=1LL << 48) except -1:
        cdef u64 value = self.take(1)[0]
        self.require(value <= <u64>most)
        return value

    cdef int require(self, bint condition) except -1:
        if not condition:
            raise IndexFileError(
                f"the index is damaged: section {self.name} is missing or malformed"
            )
        return 0
