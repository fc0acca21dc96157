from rlzidx.succinct.bits cimport i64, u8

cdef enum:
    BASES = 4  # codes below this are A, C, G and T
    SENTINEL = 4
    CODE_LIMIT = 128
    NO_LETTER = 255

cdef const u8* complement_table() noexcept nogil
cdef i64 fold_letters(const u8* letters, i64 length, u8* codes) noexcept nogil
cdef void reverse_complement(const u8* codes, i64 length, u8* result) noexcept nogil
