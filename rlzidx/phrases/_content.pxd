from rlzidx.succinct._elias_fano cimport Ascending
from rlzidx.succinct.bits cimport Range, i64, u8


cdef class Content:
    cdef const i64* starts  # the text position of each sequence, and that after the last
    cdef Ascending case_edges
    cdef Ascending uracil_edges
    cdef readonly dict sections
    cdef readonly bytes alphabet
    cdef readonly bint is_protein
    cdef readonly i64 sequence_count

    cdef Range span_of(self, i64 sequence) except *
    cdef void spell_folded(self, i64 start, i64 end, u8* letters) noexcept nogil
    cdef void spell(self, i64 start, i64 end, u8* letters) noexcept nogil
