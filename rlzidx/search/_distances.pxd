from rlzidx.search._seeds cimport Wanted
from rlzidx.succinct.bits cimport Range, i64, u8, u64
from rlzidx.succinct.vector cimport Vector

cdef enum:
    LONGEST_SIDE = 24  # letters of the pattern beside a seed that `least_edits` looks at
    MOST_BOUNDED = 7  # edits, beyond which it is not worth asking

ctypedef struct Side:  # the pattern going out from a seed
    u64 accepted[4]  # by base: bit i + 1 is set if the letter i places out accepts it
    i64 length  # at most LONGEST_SIDE

ctypedef struct Bound:
    i64 edits  # that the side needs at least; one more than the budget if it cannot be aligned
    i64 seen  # letters of the text that this rests on

ctypedef struct Table:  # of edit distances, between a pattern and any start of a text
    const Wanted* wanted  # the pattern
    i64 length  # of the pattern
    i64 most  # edits; any greater distance is held as one more than this
    i64 three_prime  # letters at the pattern's end that allow no edit
    const u8* text  # codes
    i64 text_length
    i64 width  # of the band of diagonals that is held
    Vector cells  # bytes, by letter of the pattern and then by diagonal

cdef Side side_of(const Wanted* wanted, i64 count, i64 step) noexcept nogil
cdef Bound least_edits(
    const Side* side, const u8* codes, i64 count, i64 step, i64 budget
) noexcept nogil
cdef bint fill_table(Table* table, const u8* text, i64 text_length) noexcept nogil
cdef i64 distance_at(const Table* table, i64 end) noexcept nogil
cdef Range alignment_to(const Table* table, i64 end) noexcept nogil
