cimport cython

from rlzidx.succinct.bits cimport i64, u64


@cython.final
cdef class Reader:
    cdef const u64[::1] words
    cdef i64 taken
    cdef str name

    cdef const u64* take(self, i64 count) except NULL
    cdef i64 number(self, i64 most=*) except -1
    cdef int require(self, bint condition) except -1
