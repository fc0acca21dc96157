from rlzidx.succinct.bits cimport i64, load_word, swap_bytes, u8, u64
from rlzidx.succinct.vector cimport Vector

cdef enum:
    BASES = 4  # codes below this are A, C, G and T
    SENTINEL = 4
    CODE_LIMIT = 128
    NO_LETTER = 255
    OVERREAD = 16  # spare bytes that must follow a pattern's codes

cdef extern from *:
    u64 RARE_BITS "0xFCFCFCFCFCFCFCFCULL"  # none is set in eight codes of bases

ctypedef struct Folding:  # what folding loses: the edges of lower-case tracts and of U tracts
    i64 position  # of the next letter
    bint lower  # whether each kind of tract is open
    bint uracil
    Vector case_edges
    Vector uracil_edges

cdef i64 fold_part(Folding* folding, const u8* letters, i64 length, u8* codes) noexcept nogil
cdef void end_runs(Folding* folding) noexcept nogil
cdef const u8* code_table() noexcept nogil
cdef const u8* complement_table() noexcept nogil
cdef i64 fold_letters(const u8* letters, i64 length, u8* codes) noexcept nogil
cdef void reverse_complement(const u8* codes, i64 length, u8* result) noexcept nogil


cdef inline u64 pack_eight(const u8* codes) noexcept nogil:
    cdef u64 word = swap_bytes(load_word(codes)) & 0x0303030303030303ULL
    word = (word | word >> 6) & 0x000F000F000F000FULL
    word = (word | word >> 12) & 0x000000FF000000FFULL
    return (word | word >> 24) & 0xFFFF


cdef inline u64 pack_bases(const u8* codes, i64 length) noexcept nogil:
    """The low two bits of up to 16 codes, first code highest. Reads OVERREAD bytes."""
    return (pack_eight(codes) << 16 | pack_eight(codes + 8)) >> 2 * (16 - length)
