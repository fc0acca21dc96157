from rlzidx.succinct.bits cimport i64, u8
from rlzidx.succinct.vector cimport Vector

cdef enum:
    LONGEST_SEED = 32

ctypedef struct Wanted:  # what one place of a pattern accepts
    u8 bases  # bit b is set if base b matches
    u8 rare  # the one other code that matches, or NO_LETTER

ctypedef struct Seed:
    i64 start
    i64 end
    i64 budget  # of mismatches within it

ctypedef struct Haystack:  # what the cost of a seed depends on
    double dictionary_length
    double boundary_count
    int letter_count

cdef void describe_pattern(
    const u8* codes, i64 length, bint degenerate, Wanted* wanted
) noexcept nogil
cdef void plan_seeds(
    const Wanted* wanted, i64 length, i64 mismatches, const Haystack* haystack, Vector* seeds
) noexcept nogil
cdef double match_chance(
    const Wanted* wanted, i64 length, i64 mismatches, double letters
) noexcept nogil


cdef inline bint accepts(Wanted wanted, u8 code) noexcept nogil:
    return wanted.bases >> code & 1 if code < 4 else code == wanted.rare
