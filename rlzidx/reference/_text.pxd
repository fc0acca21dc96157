from rlzidx.succinct._elias_fano cimport Ascending
from rlzidx.succinct._packed cimport Column
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport i64, prefetch, u8, u64

ctypedef struct Text:
    i64 half  # n: the length of one strand
    i64 length  # both strands
    const u8* bases
    Ascending rare_starts
    Column rare[2]  # length and code of each run
    const u64* rare_zones

cdef int bind_text(Text* text, Reader reader) except -1
cdef void unpack_codes(const Text* text, i64 start, i64 length, u8* result) noexcept nogil
cdef void unpack_letters(const Text* text, i64 start, i64 length, u8* result) noexcept nogil
cdef i64 match_length(const Text* text, i64 start, const u8* codes, i64 limit) noexcept nogil


cdef inline void prefetch_text(const Text* text, i64 position) noexcept nogil:
    prefetch(text.bases + (max(position - text.half, text.half - position) >> 2))
