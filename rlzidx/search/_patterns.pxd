cimport cython

from rlzidx.succinct.bits cimport i64, u8

ctypedef struct Letters:
    const u8* data
    i64 length

cpdef object as_text(pattern)
cdef Letters letters_of(text) except *


@cython.final
cdef class Patterns:
    cdef readonly list texts
    cdef Letters* letters
    cdef readonly i64 count
    cdef readonly object lengths
