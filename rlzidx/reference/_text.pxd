from rlzidx.succinct._elias_fano cimport Ascending
from rlzidx.succinct._packed cimport Column
from rlzidx.succinct.bits cimport Range, i64, mirrored, prefetch, u8, u64

ctypedef struct Text:
    i64 stored  # n: the length of G
    i64 centre  # where G starts in H: n, or 0 in a text of one strand
    i64 length  # of H
    const u8* bases  # of G, four to a byte
    Ascending rare_starts  # in G, of the tracts of one rare letter
    Column rare_lengths
    Column rare_codes
    const u64* rare_zones  # a bit for each 64 letters of G: whether a tract touches them

cdef int bind_text(Text* text, sections) except -1
cdef void unpack_codes(const Text* text, i64 start, i64 length, u8* result) noexcept nogil
cdef void unpack_letters(const Text* text, i64 start, i64 length, u8* result) noexcept nogil
cdef i64 match_length(const Text* text, i64 start, const u8* codes, i64 limit) noexcept nogil
cdef i64 shared_length(const Text* text, i64 left, i64 right) noexcept nogil


cdef inline void spell_overlap(
    const Text* text, i64 source, Range copy, Range wanted, u8* letters
) noexcept nogil:
    """`letters` is for the `wanted` text positions. Write those that a copy from H covers."""
    cdef i64 first = max(copy.first, wanted.first), count = min(copy.last, wanted.last) - first
    if count > 0:
        unpack_letters(text, source + first - copy.first, count, letters + first - wanted.first)


cdef inline void prefetch_text(const Text* text, i64 position) noexcept nogil:
    prefetch(text.bases + (max(position - text.centre, text.centre - position) >> 2))
