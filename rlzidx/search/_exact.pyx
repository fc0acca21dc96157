"""Exact search on one strand: the paper's query.

A *split* is the place in the pattern of a primary hit's first phrase boundary. Left of it the
pattern ends a phrase. Right of it the pattern parses as the collection did, so backward search
over the phrase sequence finds its rows. The grid joins the two.

The parse is greedy, so a phrase that ends with pattern[:i] is never followed in H by pattern[i].
Hence only a prefix that loses rows to the next letter can be a split: about log4(n) of them.
"""

from rlzidx.phrases._boundaries cimport Rows, phrase_of_row
from rlzidx.phrases._filter cimport FIRST_GRAMS, Filter, ruled_out
from rlzidx.phrases._grid cimport Crossing, find_crossings
from rlzidx.phrases._ranks cimport ending_with
from rlzidx.phrases._sources cimport Source, list_sources
from rlzidx.phrases._store cimport Parts
from rlzidx.reference._samples cimport ROWS_AT_ONCE, locate_rows
from rlzidx.search._continuations cimport forget_memos, rows_from, rows_through
from rlzidx.search._matches cimport begin_pattern, prefix_rows, release_matcher
from rlzidx.succinct._keyed cimport prefetch_bucket, prefetch_keys
from rlzidx.succinct.bits cimport Range, low_bits, lowest_one, u64
from rlzidx.succinct.vector cimport release

cdef enum:
    SPLITS_AT_ONCE = 47  # as bits of a word, which leaves room for a q-gram to start before them
    GRAM_STEP = 3
    TELLING_PREFIX = 12  # letters; few phrases end with a longer one


cdef void report_sites(const Matcher* matcher, const Opening* opening, Sink* sink) noexcept nogil:
    cdef const Parts* parts = matcher.parts
    cdef Range rows = matcher.head.mirror_rows
    cdef i64 sites[ROWS_AT_ONCE]
    cdef i64 count, index
    if matcher.head.position >= 0:
        sink.sites(sink, &matcher.head.position, 1)
        return
    if opening.site_count:
        for index in range(opening.site_count):
            sites[index] = opening.site_ends[index] - matcher.length
        sink.sites(sink, sites, opening.site_count)
        return
    while rows.first < rows.last and not sink.full:
        count = min(rows.last - rows.first, ROWS_AT_ONCE)
        for index in range(count):
            sites[index] = rows.first + index
        locate_rows(&parts.reference.samples, sites, count)
        for index in range(count):
            sites[index] = parts.reference.text.length - sites[index] - matcher.length
        sink.sites(sink, sites, count)
        rows.first += count


cdef void report_split(Exact* search, i64 split, Range prefix, Sink* sink) noexcept nogil:
    """`prefix` has the rows of the left side. The side that is likelier to fail goes first."""
    cdef const Parts* parts = search.matcher.parts
    cdef bint right_first = split < TELLING_PREFIX and 2 * split <= search.matcher.length
    cdef Rows rows
    if right_first:  # and the memo answers again below
        rows = rows_from(&search.known, &search.matcher, split)
        if rows.first >= rows.last:
            return
    cdef Range endings = ending_with(&parts.ranks, prefix, split)
    if endings.first >= endings.last:
        return
    rows = rows_from(&search.known, &search.matcher, split)
    if rows.first >= rows.last:
        return
    cdef i64 count = find_crossings(&parts.grid, rows, endings, &search.bands, &search.crossings)
    sink.crossings(sink, <const Crossing*>search.crossings.values, count, split)


cdef void report_splits(Exact* search, i64 base, u64 chosen, Sink* sink) noexcept nogil:
    """Try the split `base + i` for each bit i, if its prefix loses rows to the next letter."""
    cdef Matcher* matcher = &search.matcher
    cdef i64 splits[64]
    cdef Range prefixes[64]
    cdef Range rows, longer
    cdef i64 count = 0, index, split
    while chosen:
        split = base + lowest_one(chosen)
        chosen &= chosen - 1
        rows, longer = prefix_rows(matcher, split), prefix_rows(matcher, split + 1)
        if longer.last - longer.first < rows.last - rows.first:
            prefetch_bucket(&matcher.parts.ranks.reverse, rows.first)
            splits[count], prefixes[count] = split, rows
            count += 1
    for index in range(count):
        prefetch_keys(&matcher.parts.ranks.reverse, prefixes[index].first)
    for index in range(count):
        if not sink.full:
            report_split(search, splits[index], prefixes[index], sink)


cdef u64 filter_splits(const Filter* bloom, const u8* codes, i64 length, Range splits) noexcept nogil:
    """Bit i is set if the filter lets split `splits.first + i` through, of up to SPLITS_AT_ONCE."""
    cdef i64 start = max(0, splits.first + 1 - bloom.length)
    cdef i64 last = min(splits.last - 2, length - bloom.length)
    cdef u64 dead = 0
    while start <= last:
        dead |= ruled_out(bloom, codes + start) << (16 + start - splits.first)
        start = start + 1 if start + 1 < FIRST_GRAMS or start == last else min(start + GRAM_STEP, last)
    return ~(dead >> 16) & low_bits(splits.last - splits.first)


cdef void report_by_sources(Exact* search, Sink* sink) noexcept nogil:
    """The early splits, when what follows each occurs in H only where the head does.

    The phrase after such a split would have its source there, and most sites have none.
    """
    cdef const Matcher* matcher = &search.matcher
    cdef i64 site = matcher.head.position, end = site + matcher.head.end, index, split
    cdef i64 count = list_sources(
        &matcher.parts.sources, Range(site + 1, site + matcher.prefix_count), end, &search.sources
    )
    cdef const Source* sources = <const Source*>search.sources.values
    cdef u64[2] chosen = [0, 0]  # An opening is shorter than 128 letters.
    for index in range(count):
        if sources[index].end == end or matcher.head.end == matcher.length:
            split = sources[index].start - site
            chosen[split >> 6] |= <u64>1 << (split & 63)
    for index in range(2):
        if chosen[index]:
            report_splits(search, 64 * index, chosen[index], sink)


cdef void report_after_head(Exact* search, Sink* sink) noexcept nogil:
    """The split at which the head's match ends. A phrase that ends with a unique head covers it."""
    cdef Matcher* matcher = &search.matcher
    cdef const Parts* parts = matcher.parts
    cdef i64 split = matcher.head.end, site = matcher.head.position, index
    cdef Rows rows
    if site < 0:
        report_split(search, split, matcher.head.mirror_rows, sink)
        return
    cdef i64 count = list_sources(&parts.sources, Range(0, site + 1), site + split, &search.sources)
    cdef const Source* sources = <const Source*>search.sources.values
    for index in range(count):
        if sources[index].end == site + split and not sink.full:
            rows = rows_through(
                &search.known, matcher, phrase_of_row(&parts.boundaries, sources[index].rows.first),
                split,
            )
            if rows.first < rows.last:
                sink.rows(sink, rows, site - sources[index].start)


cdef void search_exact(
    Exact* search, const u8* codes, i64 length, const Opening* opening, Sink* sink
) noexcept nogil:
    """Report every occurrence of a non-empty pattern once; without an opening, the primary ones."""
    cdef Matcher* matcher = &search.matcher
    cdef const Filter* bloom = &matcher.parts.bloom
    cdef Range splits = Range(1, length)
    cdef bint is_filtered = opening == NULL and length <= SPLITS_AT_ONCE
    cdef u64 passed = filter_splits(bloom, codes, length, splits) if is_filtered else 1
    if passed == 0 or not forget_memos(&search.known, length):
        return
    if not begin_pattern(matcher, codes, length, opening):
        return
    if opening != NULL and matcher.head.end == length:
        report_sites(matcher, opening, sink)
    if opening != NULL and 0 < opening.unique_end <= matcher.head.end:
        report_by_sources(search, sink)
    elif is_filtered:
        report_splits(search, 1, passed & low_bits(max(0, matcher.prefix_count - 1)), sink)
    else:
        while splits.first < matcher.prefix_count:
            splits.last = min(splits.first + SPLITS_AT_ONCE, matcher.prefix_count)
            report_splits(search, splits.first, filter_splits(bloom, codes, length, splits), sink)
            splits.first = splits.last
    splits = Range(matcher.head.end, matcher.head.end + 1)
    if not 0 < splits.first < length or sink.full:
        return
    if is_filtered:
        passed = passed >> (splits.first - 1) & 1
    elif matcher.head.position < 0:  # Else its sources are at hand, and give a sure answer.
        passed = filter_splits(bloom, codes, length, splits)
    if passed:
        report_after_head(search, sink)


cdef bint exact_failed(const Exact* search) noexcept nogil:
    """Whether memory ran out at any point, which makes the results incomplete."""
    return (
        search.known.memos.failed or search.known.chain.failed or search.sources.failed
        or search.bands.failed or search.crossings.failed or search.matcher.prefixes.failed
        or search.matcher.suffixes.failed or search.matcher.statistics.failed
        or search.matcher.sources.failed
    )


cdef void release_exact(Exact* search) noexcept nogil:
    release_matcher(&search.matcher)
    release(&search.known.memos)
    release(&search.known.chain)
    release(&search.sources)
    release(&search.bands)
    release(&search.crossings)
