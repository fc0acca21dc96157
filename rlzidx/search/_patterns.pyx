"""A batch of patterns, readable without the GIL. The letters are not copied."""

cimport cython

from collections.abc import Mapping

import numpy as np

from libc.stdlib cimport free, malloc


cdef extern from "Python.h":
    const char* PyUnicode_AsUTF8AndSize(object text, Py_ssize_t* size) except NULL
    bint PyUnicode_IS_ASCII(object text)


def is_one_pattern(thing):
    return isinstance(thing, (str, bytes, bytearray)) or hasattr(thing, "reverse_complement")


def several(patterns):
    """Refuse what would iterate as something other than patterns."""
    if is_one_pattern(patterns):
        raise TypeError("expected several patterns but got one; put it in a list")
    if isinstance(patterns, Mapping):
        raise TypeError("expected patterns but got a mapping; pass its .values()")
    return patterns


cpdef object as_text(pattern):
    """An immutable str or bytes with the letters of a str, bytes, Seq or SeqRecord."""
    if isinstance(pattern, str):
        if PyUnicode_IS_ASCII(pattern):  # quicker than the method, and no thread has started yet
            return pattern
        return pattern.encode("utf-8", "backslashreplace")
    if isinstance(pattern, bytes):
        return pattern
    pattern = getattr(pattern, "seq", pattern)
    if is_one_pattern(pattern):
        return bytes(pattern)
    raise TypeError(f"a pattern is a str, bytes or Seq, not {type(pattern).__name__}")


cdef Letters letters_of(text) except *:
    cdef Py_ssize_t size
    cdef const char* data
    if isinstance(text, str):
        data = PyUnicode_AsUTF8AndSize(text, &size)
    else:
        data, size = <bytes>text, len(<bytes>text)
    return Letters(<const u8*>data, size)


@cython.final
cdef class Patterns:
    def __cinit__(self, patterns):
        self.texts = [as_text(pattern) for pattern in patterns]
        self.count = len(self.texts)
        self.lengths = np.empty(self.count, np.int64)
        self.letters = <Letters*>malloc((self.count + 1) * sizeof(Letters))
        if self.letters == NULL:
            raise MemoryError
        cdef i64[::1] lengths = self.lengths
        cdef i64 i
        for i in range(self.count):
            self.letters[i] = letters_of(self.texts[i])
            lengths[i] = self.letters[i].length

    def __dealloc__(self):
        free(self.letters)
