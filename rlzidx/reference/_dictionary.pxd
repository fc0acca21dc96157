cimport cython

from rlzidx.reference._fm cimport FmIndex
from rlzidx.reference._kmers cimport Kmers
from rlzidx.reference._lcp cimport Lcp
from rlzidx.reference._samples cimport Samples
from rlzidx.reference._text cimport Text
from rlzidx.succinct.bits cimport Range, i64, u8

ctypedef struct Reference:  # H, and the structures over its suffixes
    Text text
    Kmers kmers
    Samples samples
    Lcp lcp
    FmIndex fm

cdef Range rows_of_codes(const Reference* reference, const u8* codes, i64 length) noexcept nogil


@cython.final
cdef class Dictionary:
    cdef Reference parts
    cdef readonly dict sections
