from rlzidx.phrases._store cimport Parts
from rlzidx.succinct.bits cimport i64, u8
from rlzidx.succinct.vector cimport Vector

cdef enum:
    LONGEST_SEED = 32

ctypedef struct Wanted:  # what one place of a pattern accepts
    u8 bases  # bit b is set if base b matches
    u8 rare  # the one other code that matches, or NO_LETTER

ctypedef struct Seed:  # a part of the pattern
    i64 start
    i64 end
    i64 budget  # of differences within it

ctypedef struct Planner:  # starts zeroed, then `prepare_planner`
    double dictionary_length  # this and the next two are what the cost of a seed depends on
    double boundary_count
    int letter_count
    const u8* alphabet  # the codes of H
    bint has_indels  # whether a difference may be an insertion or a deletion too
    i64 most  # differences in a hit
    Vector seeds  # the plan, from left to right
    i64 planned_length  # of the pattern without degenerate letters that it was made for, or 0

cdef void prepare_planner(
    Planner* planner, const Parts* parts, bytes alphabet, i64 most, bint has_indels
) noexcept
cdef void describe_pattern(
    const u8* codes, i64 length, bint degenerate, Wanted* wanted
) noexcept nogil
cdef i64 plan_seeds(Planner* planner, const Wanted* wanted, i64 length) noexcept nogil
cdef double match_chance(
    const Wanted* wanted, i64 length, i64 mismatches, double letters, bint has_indels
) noexcept nogil


cdef inline bint accepts(Wanted wanted, u8 code) noexcept nogil:
    return wanted.bases >> code & 1 if code < 4 else code == wanted.rare
