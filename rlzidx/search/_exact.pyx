"""Exact search on one strand: the paper's query.

A *split* is the place in the pattern of a primary hit's first phrase boundary. Left of it the
pattern ends a phrase. Right of it the pattern parses as the collection did, so backward search
over the phrase sequence finds its rows. The grid joins the two.

The parse is greedy, so a phrase that ends with pattern[:i] is never followed in H by pattern[i].
Hence only a prefix that loses rows to the next letter can be a split: about log4(n) of them.
"""

from libc.stdlib cimport calloc, free

from rlzidx.phrases._boundaries cimport (
    Context,
    Rows,
    preceding,
    prefetch_runs,
    prepend,
    rows_of,
)
from rlzidx.phrases._crossings cimport FIRST_GRAMS, Crossings, ruled_out
from rlzidx.phrases._store cimport Parts
from rlzidx.phrases.ranks cimport ending_with, length_of
from rlzidx.reference._fm cimport ROWS_AT_ONCE, FmIndex, locate_rows
from rlzidx.search._matches cimport (
    Phrases,
    begin_pattern,
    phrases_at,
    prefix_rows,
    release_matcher,
)
from rlzidx.succinct.bits cimport Range, check_index, low_bits, u64
from rlzidx.succinct.vector cimport push_pair, release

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
        prefetch_runs(&parts.boundaries, phrases.ranks.first)
        push_pair(&search.chain, start, phrases.ranks.first)
        start = phrases.end
    while search.chain.size:
        search.chain.size -= 2
        if rows.first < rows.last:
            rows = prepend(&parts.boundaries, search.chain.values[search.chain.size + 1], rows)
        memos[search.chain.values[search.chain.size]] = Memo(search.epoch, rows)
    return rows


cdef void report_split(Exact* search, i64 split, Sink* sink) noexcept nogil:
    """Try the longer side first, since it is the likelier to fail."""
    cdef const Parts* parts = search.matcher.parts
    cdef bint left_first = 2 * split > search.matcher.length
    cdef Rows rows = Rows(0, 0, 0) if left_first else rows_from(search, split)
    if not left_first and rows.first >= rows.last:
        return
    cdef Range endings = ending_with(&parts.ranks, prefix_rows(&search.matcher, split), split)
    if endings.first >= endings.last:
        return
    if left_first:
        rows = rows_from(search, split)
        if rows.first >= rows.last:
            return
    preceding(&parts.boundaries, rows, endings, &search.symbols, &search.contexts)
    cdef const Context* context = <const Context*>search.contexts.values
    cdef const Context* end = <const Context*>(search.contexts.values + search.contexts.size)
    while context != end and not sink.full:
        sink.crossing(sink, context, length_of(&parts.ranks, context.phrase) - split)
        context += 1


cdef void report_sites(const Matcher* matcher, Sink* sink) noexcept nogil:
    cdef const FmIndex* fm = &matcher.parts.reference.fm
    cdef Range rows = matcher.head.mirror_rows
    cdef i64 mirrors[ROWS_AT_ONCE]
    cdef i64 count, index
    if matcher.head.position >= 0:
        sink.site(sink, matcher.head.position)
    while rows.first < rows.last and not sink.full:
        count = min(rows.last - rows.first, ROWS_AT_ONCE)
        for index in range(count):
            mirrors[index] = rows.first + index
        locate_rows(fm, mirrors, count)
        for index in range(count):
            if not sink.full:
                sink.site(sink, fm.rows - 1 - mirrors[index] - matcher.length)
        rows.first += count


cdef inline u64 dead_splits(const Crossings* crossings, const u8* codes, i64 length) noexcept nogil:
    """The early splits that the first few q-grams rule out, as bits."""
    cdef u64 dead = 1
    cdef i64 start
    for start in range(min(FIRST_GRAMS, length - crossings.length + 1)):
        dead |= ruled_out(crossings, codes + start) << start
    return dead


cdef inline bint may_cross(const Matcher* matcher, u64 dead, i64 split) noexcept nogil:
    """Put a split to two more q-grams that span it, if there are any."""
    cdef const Crossings* crossings = &matcher.parts.crossings
    if split < 64 and dead >> split & 1:
        return False
    cdef i64 first = max(split + 1 - crossings.length, FIRST_GRAMS)
    cdef i64 last = min(split - 1, matcher.length - crossings.length)
    return first > last or not 1 & (
        ruled_out(crossings, matcher.codes + first) >> split - first
        | ruled_out(crossings, matcher.codes + last) >> split - last
    )


cdef inline bint clear_memos(Exact* search, i64 length) noexcept nogil:
    """A long pattern uses few of its memos, and calloc leaves the others' pages untouched."""
    cdef i64 size = 2 * length * <i64>sizeof(Memo) // 8
    if 2 * search.memos.capacity < size:
        free(search.memos.values)
        search.memos.values = <i64*>calloc(size, 8)
        search.memos.failed |= search.memos.values == NULL
        search.memos.capacity = 0 if search.memos.failed else size
    search.epoch += 1
    return not search.memos.failed


cdef void search_exact(Exact* search, const u8* codes, i64 length, Sink* sink) noexcept nogil:
    """Report every occurrence of a non-empty pattern once."""
    cdef Matcher* matcher = &search.matcher
    cdef u64 dead = dead_splits(&matcher.parts.crossings, codes, length)
    cdef i64 split
    cdef Range rows, longer
    if sink.site == NULL and length < 64 and dead == low_bits(length):
        return
    if not clear_memos(search, length):
        return
    if not begin_pattern(matcher, codes, length, sink.site != NULL):
        return
    if sink.site and matcher.head.end == length:
        report_sites(matcher, sink)
    for split in range(1, matcher.prefix_count):
        if may_cross(matcher, dead, split) and not sink.full:
            rows, longer = prefix_rows(matcher, split), prefix_rows(matcher, split + 1)
            if longer.last - longer.first < rows.last - rows.first:
                report_split(search, split, sink)
    split = matcher.head.end
    if split < length and may_cross(matcher, dead, split) and not sink.full:
        report_split(search, split, sink)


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
