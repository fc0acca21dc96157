from rlzidx.succinct.bits cimport i64, u8

cdef enum Kind:
    IS_DNA = 1
    IS_PROTEIN = 2
    HAS_GAPS = 4

cdef int kind_of(const u8* codes, i64 length) noexcept nogil
cdef bint lacks_amino_acids(bytes alphabet) noexcept
