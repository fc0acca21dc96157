cimport cython

from rlzidx.reference._fm cimport FmIndex
from rlzidx.reference._kmers cimport Kmers
from rlzidx.reference._lcp cimport Lcp
from rlzidx.reference._text cimport Text

ctypedef struct Reference:
    Text text
    Kmers kmers
    Lcp lcp
    FmIndex fm


@cython.final
cdef class Dictionary:
    cdef Reference parts
    cdef object sections
