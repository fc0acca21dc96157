"""The right side of a split: the suffixes of the phrase sequence that spell the pattern's rest.

The rest is parsed greedily, as the collection was, and backward search over its phrases finds the
rows. Most phrases of a real collection are followed by the same phrases wherever they are used.
Those need not be looked up: stepping forward names them, and their text says whether they fit.
"""

from libc.stdlib cimport calloc, free

from rlzidx.phrases._boundaries cimport Boundaries, prefetch_image, prepend, rows_of
from rlzidx.phrases._ranks cimport MARKERS, length_of, phrase_of_image, prefetch_phrase, source_of
from rlzidx.phrases.cursor cimport row_after
from rlzidx.reference._text cimport match_length, prefetch_text
from rlzidx.search._matches cimport LETTERS_PER_STEP, Phrases, is_over_budget, phrases_at
from rlzidx.succinct._packed cimport cell
from rlzidx.succinct._partition cimport Part, part_at_place, span_of
from rlzidx.succinct.bits cimport Range, check_index
from rlzidx.succinct.vector cimport pop_struct, push_struct

cdef enum:
    FOLLOWED = -1  # a link's phrase, if it has one run
    MOST_AHEAD = 8  # phrases that are named before any is compared, so that their waits overlap

ctypedef struct Memo:  # the rows that spell the pattern from one place on
    i64 epoch
    Rows rows

ctypedef struct Link:  # one or more phrases that spell pattern[start:end]
    i64 start
    i64 end
    i64 phrase  # the only one; the next two fields serve a link that was FOLLOWED
    Rows rows  # all those of its first phrase; none if the phrases after it do not fit
    i64 onward  # the first of those rows, less the link's phrases


cdef bint forget_memos(Continuations* known, i64 length) noexcept nogil:
    """Begin a pattern; false if out of memory.

    A long pattern uses few of its memos, and calloc leaves the others' pages untouched.
    """
    cdef i64 size = 2 * length * <i64>sizeof(Memo) // 8
    if 2 * known.memos.capacity < size:
        free(known.memos.values)
        known.memos.values = <i64*>calloc(size, 8)
        known.memos.failed |= known.memos.values == NULL
        known.memos.capacity = 0 if known.memos.failed else size
    known.epoch += 1
    return not known.memos.failed


cdef void follow(Matcher* matcher, Link* link) noexcept nogil:
    """Extend a link while its rows all go on with one phrase, and that phrase fits the pattern."""
    cdef const Boundaries* index = &matcher.parts.boundaries
    cdef i64 size = link.rows.last - link.rows.first, ahead = 1, count, place, length
    cdef i64 phrases[MOST_AHEAD]
    cdef i64 onwards[MOST_AHEAD]
    cdef i64 row = link.onward
    cdef Part image
    while not is_over_budget(matcher):
        count = 0
        while count < ahead:
            image = part_at_place(&index.images, row)
            if row + size > image.span.last:
                break
            row = onwards[count] = row_after(index, image, row)
            phrases[count] = phrase_of_image(index.ranks, image.number)
            prefetch_phrase(index.ranks, phrases[count])
            count += 1
        for place in range(count):
            prefetch_text(&matcher.parts.reference.text, source_of(index.ranks, phrases[place]))
        for place in range(count):
            length = min(length_of(index.ranks, phrases[place]), matcher.length - link.end)
            matcher.work += 1 + length // LETTERS_PER_STEP
            if phrases[place] < MARKERS or length > match_length(
                &matcher.parts.reference.text, source_of(index.ranks, phrases[place]),
                matcher.codes + link.end, length,
            ):
                link.rows.last = link.rows.first
                return
            link.end, link.onward = link.end + length, onwards[place]
            if link.end == matcher.length:
                return
        if count < ahead:
            return
        ahead = min(2 * ahead, MOST_AHEAD, 1 + (matcher.length - link.end) // 32)


cdef inline Link link_from(Matcher* matcher, i64 phrase, i64 start, i64 end) noexcept nogil:
    cdef const Boundaries* index = &matcher.parts.boundaries
    cdef Range own = span_of(&index.ranks.images, phrase), rows
    cdef Link link = Link(start, end, phrase, Rows(0, 1, 0), 0)
    if own.last - own.first > 1:
        prefetch_image(index, own.first)
        return link
    rows = span_of(&index.images, own.first)
    link.phrase, link.onward = FOLLOWED, cell(&index.run_starts, own.first)
    link.rows = Rows(rows.first, rows.last, cell(&index.toeholds, own.first))
    follow(matcher, &link)
    return link


cdef inline Rows prepend_link(const Boundaries* index, const Link* link, Rows rows) noexcept nogil:
    if rows.first >= rows.last:
        return rows
    if link.phrase != FOLLOWED:
        return prepend(index, link.phrase, rows)
    cdef i64 shift = link.rows.first - link.onward
    cdef Rows result = link.rows
    result.first = max(result.first, rows.first + shift)
    if rows.last + shift < result.last:
        result.last, result.toehold = rows.last + shift, rows.toehold - (link.end - link.start)
    return result


cdef inline bint is_settled(const Matcher* matcher, const Link* link) noexcept nogil:
    """Whether the link's rows are the answer, with nothing more to look up."""
    return link.rows.first == link.rows.last or link.end == matcher.length


cdef Rows rows_from(Continuations* known, Matcher* matcher, i64 split) noexcept nogil:
    """The suffixes of the phrase sequence that start with pattern[split:].

    Parses from different splits soon meet, and the memos make them share the rest.
    """
    cdef const Boundaries* index = &matcher.parts.boundaries
    cdef Memo* memos = <Memo*>known.memos.values
    cdef i64 start = split
    cdef Phrases phrases
    cdef Link link
    cdef Rows rows
    known.chain.size = 0
    while True:
        check_index(start, matcher.length)
        if memos[start].epoch == known.epoch:
            rows = memos[start].rows
            break
        phrases = phrases_at(matcher, start)
        if phrases.end == matcher.length or phrases.ranks.first >= phrases.ranks.last:
            rows = rows_of(index, phrases.ranks)
            break
        link = link_from(matcher, phrases.ranks.first, start, phrases.end)
        if is_settled(matcher, &link):
            rows = link.rows
            break
        push_struct(&known.chain, &link, sizeof(Link))
        start = link.end
    memos[start] = Memo(known.epoch, rows)
    while known.chain.size:
        pop_struct(&known.chain, &link, sizeof(Link))
        rows = prepend_link(index, &link, rows)
        memos[link.start] = Memo(known.epoch, rows)
    return rows


cdef Rows rows_through(Continuations* known, Matcher* matcher, i64 phrase, i64 end) noexcept nogil:
    """The suffixes made of a phrase, which the caller has compared, and then pattern[end:]."""
    cdef i64 start = end - length_of(&matcher.parts.ranks, phrase)
    cdef Link link = link_from(matcher, phrase, start, end)
    if is_settled(matcher, &link):
        return link.rows
    return prepend_link(&matcher.parts.boundaries, &link, rows_from(known, matcher, link.end))
