"""The right side of a split: the suffixes of the phrase sequence that spell the pattern's rest.

The rest is parsed greedily, as the collection was, and backward search over its phrases finds the
rows. Most phrases of a real collection are followed by the same phrases wherever they are used.
Those need not be looked up: stepping forward names them, and their text says whether they fit.
"""

from libc.stdlib cimport calloc, free

from rlzidx.phrases._boundaries cimport Boundaries, prefetch_image, prepend, rows_of
from rlzidx.phrases._distinct cimport (
    MARKERS,
    Distinct,
    length_of,
    phrase_of_image,
    prefetch_phrase,
    source_of,
)
from rlzidx.phrases.cursor cimport row_after
from rlzidx.reference._text cimport match_length, prefetch_text
from rlzidx.search._matches cimport LETTERS_PER_STEP, Candidates, is_over_budget, phrases_at
from rlzidx.succinct._packed cimport cell
from rlzidx.succinct._partition cimport Part, part_at_place, span_of
from rlzidx.succinct.bits cimport Range, check_bound
from rlzidx.succinct.vector cimport pop_struct, push_struct

cdef enum:
    FOLLOWED = -1  # a leg's phrase, if it has one run
    MOST_AHEAD = 8  # phrases that are named before any is compared, so that their waits overlap
    SHORT_PHRASE = 32  # letters, by which the phrases left in a pattern are estimated

ctypedef struct Memo:  # the rows that spell the pattern from one place on
    i64 epoch  # it holds only while this is the Continuations'
    Rows rows

ctypedef struct Leg:  # one or more phrases that spell pattern[start:end]
    i64 start
    i64 end
    i64 phrase  # the only one; the next two fields serve a leg that was FOLLOWED
    Rows rows  # all those of its first phrase; none if the phrases after it do not fit
    i64 onward  # the first of those rows, less the leg's phrases


cdef bint forget_memos(Continuations* known, i64 length) noexcept nogil:
    """Begin a pattern; false if out of memory.

    A long pattern uses few of its memos, and calloc leaves the others' pages untouched.
    """
    cdef i64 size = length * <i64>sizeof(Memo) // 8
    if known.memos.capacity < size:
        size *= 2  # so that ever longer patterns do not each allocate
        free(known.memos.values)
        known.memos.values = <i64*>calloc(size, 8)
        known.memos.failed |= known.memos.values == NULL
        known.memos.capacity = 0 if known.memos.failed else size
    known.epoch += 1
    return not known.memos.failed


cdef void follow(Matcher* matcher, Leg* leg) noexcept nogil:
    """Extend a leg while its rows all go on with one phrase, and that phrase fits the pattern."""
    cdef const Boundaries* boundaries = &matcher.parts.boundaries
    cdef const Distinct* distinct = boundaries.distinct
    cdef i64 size = leg.rows.last - leg.rows.first, ahead = 1, count, place, length
    cdef i64 phrases[MOST_AHEAD]
    cdef i64 onwards[MOST_AHEAD]
    cdef i64 row = leg.onward
    cdef Part image
    while not is_over_budget(matcher):
        count = 0
        while count < ahead:
            image = part_at_place(&boundaries.images, row)
            if row + size > image.span.last:
                break
            row = onwards[count] = row_after(boundaries, image, row)
            phrases[count] = phrase_of_image(distinct, image.number)
            prefetch_phrase(distinct, phrases[count])
            count += 1
        for place in range(count):
            prefetch_text(&matcher.parts.reference.text, source_of(distinct, phrases[place]))
        for place in range(count):
            length = min(length_of(distinct, phrases[place]), matcher.length - leg.end)
            matcher.work += 1 + length // LETTERS_PER_STEP
            if phrases[place] < MARKERS or length > match_length(
                &matcher.parts.reference.text, source_of(distinct, phrases[place]),
                matcher.codes + leg.end, length,
            ):
                leg.rows.last = leg.rows.first
                return
            leg.end, leg.onward = leg.end + length, onwards[place]
            if leg.end == matcher.length:
                return
        if count < ahead:
            return
        ahead = min(2 * ahead, MOST_AHEAD, 1 + (matcher.length - leg.end) // SHORT_PHRASE)


cdef inline Leg leg_from(Matcher* matcher, i64 phrase, i64 start, i64 end) noexcept nogil:
    cdef const Boundaries* boundaries = &matcher.parts.boundaries
    cdef Range own = span_of(&boundaries.distinct.images, phrase), rows
    cdef Leg leg = Leg(start, end, phrase, Rows(0, 1, 0), 0)
    if own.last - own.first > 1:
        prefetch_image(boundaries, own.first)
        return leg
    rows = span_of(&boundaries.images, own.first)
    leg.phrase, leg.onward = FOLLOWED, cell(&boundaries.run_starts, own.first)
    leg.rows = Rows(rows.first, rows.last, cell(&boundaries.toeholds, own.first))
    follow(matcher, &leg)
    return leg


cdef inline Rows prepend_leg(
    const Boundaries* boundaries, const Leg* leg, Rows rows
) noexcept nogil:
    if rows.first >= rows.last:
        return rows
    if leg.phrase != FOLLOWED:
        return prepend(boundaries, leg.phrase, rows)
    cdef i64 shift = leg.rows.first - leg.onward
    cdef Rows result = leg.rows
    result.first = max(result.first, rows.first + shift)
    if rows.last + shift < result.last:
        result.last, result.toehold = rows.last + shift, rows.toehold - (leg.end - leg.start)
    return result


cdef inline bint is_settled(const Matcher* matcher, const Leg* leg) noexcept nogil:
    """Whether the leg's rows are the answer, with nothing more to look up."""
    return leg.rows.first == leg.rows.last or leg.end == matcher.length


cdef Rows rows_from(Continuations* known, Matcher* matcher, i64 split) noexcept nogil:
    """The suffixes of the phrase sequence that start with pattern[split:].

    Parses from different splits soon meet, and the memos make them share the rest.
    """
    cdef const Boundaries* boundaries = &matcher.parts.boundaries
    cdef Memo* memos = <Memo*>known.memos.values
    cdef i64 start = split
    cdef Candidates found
    cdef Leg leg
    cdef Rows rows
    known.chain.size = 0
    while True:
        check_bound(start, matcher.length)
        if memos[start].epoch == known.epoch:
            rows = memos[start].rows
            break
        found = phrases_at(matcher, start)
        if found.end == matcher.length or found.phrases.first >= found.phrases.last:
            rows = rows_of(boundaries, found.phrases)
            break
        leg = leg_from(matcher, found.phrases.first, start, found.end)
        if is_settled(matcher, &leg):
            rows = leg.rows
            break
        push_struct(&known.chain, &leg, sizeof(Leg))
        start = leg.end
    memos[start] = Memo(known.epoch, rows)
    while known.chain.size:
        pop_struct(&known.chain, &leg, sizeof(Leg))
        rows = prepend_leg(boundaries, &leg, rows)
        memos[leg.start] = Memo(known.epoch, rows)
    return rows


cdef Rows rows_through(Continuations* known, Matcher* matcher, i64 phrase, i64 end) noexcept nogil:
    """The suffixes made of a phrase, which the caller has compared, and then pattern[end:]."""
    cdef i64 start = end - length_of(&matcher.parts.distinct, phrase)
    cdef Leg leg = leg_from(matcher, phrase, start, end)
    if is_settled(matcher, &leg):
        return leg.rows
    return prepend_leg(&matcher.parts.boundaries, &leg, rows_from(known, matcher, leg.end))
