from rlzidx.search.genes.masks cimport Masks
from rlzidx.succinct.bits cimport Range, i64
from rlzidx.succinct.vector cimport Vector

ctypedef struct Streak:  # of matches
    i64 length
    i64 gene_start
    i64 window_start

ctypedef struct Streaks:  # scratch space for one thread; starts zeroed
    Masks window
    i64 word_length  # letters that start a streak
    i64 slot_shift  # leaves a hash's bits that number a slot of `latest`
    Vector latest  # a hash table of the last place at which each word of the window ends
    Vector earlier  # by place: the one before in the same slot
    i64 gene_length  # of the gene under way
    Vector links  # its streaks, in the order of their starts in it
    Vector bands
    Vector chains  # the Range of the gene that each spans
    Vector starts  # the streaks that are worth extending, longest first

cdef bint take_window(Streaks* streaks, Masks window, i64 word_length) noexcept nogil
cdef void find_streaks(Streaks* streaks, Masks gene) noexcept nogil
cdef i64 choose_starts(Streaks* streaks, i64 shortest) noexcept nogil
cdef bint has_streak_beyond(
    const Streaks* streaks, Range gene, Range window, bint is_leftwards, i64 drift
) noexcept nogil
cdef bint streaks_failed(const Streaks* streaks) noexcept nogil
cdef void release_streaks(Streaks* streaks) noexcept nogil
