"""Exact search on one strand: the paper's query.

A *split* is the place in the pattern of a primary hit's first phrase boundary. Left of it the
pattern ends a phrase. Right of it the pattern parses as the collection did, so backward search
over the phrase sequence finds its rows. The grid joins the two.

The parse is greedy, so a phrase that ends with pattern[:i] is never followed in H by pattern[i].
Hence only a prefix that loses rows to the next letter can be a split: about log4(n) of them.
"""

from libc.string cimport memset

from rlzidx.phrases._boundaries cimport Context, Rows, preceding, prepend, rows_of
from rlzidx.phrases._crossings cimport Crossings, is_seen
from rlzidx.phrases._store cimport Parts
from rlzidx.phrases.ranks cimport ending_with, length_of
from rlzidx.reference._fm cimport FmIndex, position_of
from rlzidx.search._matches cimport (
    Phrases,
    begin_pattern,
    phrases_at,
    prefix_rows,
    release_matcher,
)
from rlzidx.succinct.bits cimport Range, check_index
from rlzidx.succinct.vector cimport push_pair, release, reserve

ctypedef struct Memo:  # the rows that spell the pattern from one place on
    i64 epoch
    Rows rows


cdef Rows rows_from(Exact* search, i64 split) noexcept nogil:
    """The suffixes of the phrase sequence that start with pattern[split:].

    Parses from different splits soon meet, and the memos make them share the rest.
    """
    cdef const Parts* parts = search.matcher.parts
    cdef Memo* memos = <Memo*>search.memos.values
    cdef i64 start = split
    cdef Phrases phrases
    cdef Rows rows
    search.chain.size = 0
    while True:
        check_index(start, search.matcher.length)
        if memos[start].epoch == search.epoch:
            rows = memos[start].rows
            break
        phrases = phrases_at(&search.matcher, start)
        if phrases.end == search.matcher.length or phrases.ranks.first >= phrases.ranks.last:
            rows = rows_of(&parts.boundaries, phrases.ranks)
            memos[start] = Memo(search.epoch, rows)
            break
        push_pair(&search.chain, start, phrases.ranks.first)
        start = phrases.end
    while search.chain.size:
        search.chain.size -= 2
        if rows.first < rows.last:
            rows = prepend(&parts.boundaries, search.chain.values[search.chain.size + 1], rows)
        memos[search.chain.values[search.chain.size]] = Memo(search.epoch, rows)
    return rows


cdef void report_split(Exact* search, i64 split, Sink* sink) noexcept nogil:
    cdef const Parts* parts = search.matcher.parts
    cdef Rows rows = rows_from(search, split)
    if rows.first >= rows.last:
        return
    cdef Range endings = ending_with(&parts.ranks, prefix_rows(&search.matcher, split), split)
    if endings.first >= endings.last:
        return
    preceding(&parts.boundaries, rows, endings, &search.symbols, &search.contexts)
    cdef const Context* context = <const Context*>search.contexts.values
    cdef const Context* end = <const Context*>(search.contexts.values + search.contexts.size)
    while context != end and not sink.full:
        sink.crossing(sink, context, length_of(&parts.ranks, context.phrase) - split)
        context += 1


cdef void report_sites(const Matcher* matcher, Sink* sink) noexcept nogil:
    cdef const FmIndex* fm = &matcher.parts.reference.fm
    cdef i64 row
    if matcher.head.position >= 0:
        sink.site(sink, matcher.head.position)
        return
    for row in range(matcher.head.mirror_rows.first, matcher.head.mirror_rows.last):
        if sink.full:
            break
        sink.site(sink, fm.rows - 1 - position_of(fm, row) - matcher.length)


cdef inline i64 first_split(const Matcher* matcher) noexcept nogil:
    """One bit decides on all the splits within the first q-gram."""
    cdef const Crossings* crossings = &matcher.parts.crossings
    if matcher.length < crossings.length or is_seen(crossings, matcher.codes):
        return 1
    return crossings.length


cdef inline bint may_cross(const Matcher* matcher, i64 split) noexcept nogil:
    """Test the last and the first q-gram that span a split."""
    cdef const Crossings* crossings = &matcher.parts.crossings
    return matcher.length < crossings.length or (
        is_seen(crossings, matcher.codes + min(split - 1, matcher.length - crossings.length))
        and is_seen(crossings, matcher.codes + max(split + 1 - crossings.length, 0))
    )


cdef void search_exact(Exact* search, const u8* codes, i64 length, Sink* sink) noexcept nogil:
    """Report every occurrence of a non-empty pattern once."""
    cdef Matcher* matcher = &search.matcher
    cdef i64 missing = length * <i64>sizeof(Memo) // 8 - search.memos.size, split, last_split
    cdef Range rows, longer
    if missing > 0:
        if not reserve(&search.memos, missing):
            return
        memset(search.memos.values + search.memos.size, 0, 8 * missing)
        search.memos.size += missing
    search.epoch += 1
    if not begin_pattern(matcher, codes, length):
        return
    if matcher.head.end == length:
        report_sites(matcher, sink)
    cdef i64 first = first_split(matcher)
    for split in range(first, matcher.prefix_count):
        if sink.full:
            return
        if may_cross(matcher, split):
            rows, longer = prefix_rows(matcher, split), prefix_rows(matcher, split + 1)
            if longer.last - longer.first < rows.last - rows.first:
                report_split(search, split, sink)
    last_split = matcher.head.end
    if first <= last_split < length and not sink.full and may_cross(matcher, last_split):
        report_split(search, last_split, sink)


cdef bint exact_failed(const Exact* search) noexcept nogil:
    """Whether memory ran out at any point, which makes the results incomplete."""
    return (
        search.memos.failed or search.chain.failed or search.symbols.failed
        or search.contexts.failed or search.matcher.prefixes.failed
        or search.matcher.suffixes.failed or search.matcher.statistics.failed
    )


cdef void release_exact(Exact* search) noexcept nogil:
    release_matcher(&search.matcher)
    release(&search.memos)
    release(&search.chain)
    release(&search.symbols)
    release(&search.contexts)
