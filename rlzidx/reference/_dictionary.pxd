cimport cython

from rlzidx.reference._fm cimport FmIndex
from rlzidx.reference._kmers cimport Kmers
from rlzidx.reference._lcp cimport Lcp
from rlzidx.reference._text cimport Text
from rlzidx.succinct.bits cimport Range, i64, u8

ctypedef struct Reference:
    Text text
    Kmers kmers
    Lcp lcp
    FmIndex fm

cdef Range rows_of_codes(const Reference* reference, const u8* codes, i64 length) noexcept nogil


cdef class TextIndex:
    cdef Reference parts
    cdef object sections


@cython.final
cdef class Dictionary(TextIndex):
    pass
