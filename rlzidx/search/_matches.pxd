from rlzidx.phrases._store cimport Parts
from rlzidx.search._openings cimport Opening, Walk
from rlzidx.succinct.bits cimport Range, i64, u8
from rlzidx.succinct.vector cimport Vector

cdef enum:
    # The LCP array takes about this many steps a letter, so it is left alone until they are spent.
    STEPS_PER_LETTER = 32
    FREE_STEPS = 256
    LETTERS_PER_STEP = 64  # compared in the time of one LF step

ctypedef struct Match:  # pattern[start:end] occurs in H, and no longer string from `start` does
    i64 start
    i64 end
    i64 position  # in H if the match is unique and was located, else -1
    Range mirror_rows  # of its reverse complement; valid if `position` is -1

ctypedef struct Matcher:  # one pattern against H
    const Parts* parts
    const u8* codes  # of the pattern
    i64 length
    i64 work  # steps taken for this pattern
    Match lead  # from the start of the pattern
    Walk prefix  # for the reverse complement of the first prefix to be unique, if any is
    Vector prefixes  # the FM rows that it went through, by length beyond the k-mer table
    Walk suffix  # the same two for suffixes; its length is -1 until they are first wanted
    Vector suffixes
    Vector statistics  # l(i) for every i, once the work is over its budget
    bint has_statistics
    bint expects_repeat  # a like pattern went over its budget, so this one gets little
    Vector sources  # scratch space

ctypedef struct Candidates:  # what must start at a boundary for the rest of the pattern to follow
    Range phrases
    i64 end  # where the phrase ends in the pattern; the pattern's length for a range of phrases

cdef bint begin_pattern(
    Matcher* matcher, const u8* codes, i64 length, const Opening* opening
) noexcept nogil
cdef Range prefix_rows(const Matcher* matcher, i64 length) noexcept nogil
cdef Range lead_rows(Matcher* matcher) noexcept nogil
cdef void prefetch_phrases_at(Matcher* matcher, i64 start, bint again) noexcept nogil
cdef Candidates phrases_at(Matcher* matcher, i64 start) noexcept nogil


cdef inline bint is_over_budget(const Matcher* matcher) noexcept nogil:
    cdef i64 letters = 0 if matcher.expects_repeat else matcher.length
    return matcher.work > STEPS_PER_LETTER * letters + FREE_STEPS
