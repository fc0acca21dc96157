"""Exact search on one strand: the paper's query.

A *split* is the place in the pattern of a primary hit's first phrase boundary. Left of it the
pattern ends a phrase. Right of it the pattern parses as the collection did, so backward search
over the phrase sequence finds its rows. The grid joins the two.

The parse is greedy, so a phrase that ends with pattern[:i] is never followed in H by pattern[i].
Hence only a prefix that loses FM rows to the next letter can be a split: about log4(n) of them, and
the *lead*, which is the longest prefix that occurs in H.
"""

from rlzidx.phrases._boundaries cimport Rows, prepend
from rlzidx.phrases._distinct cimport ending_with
from rlzidx.phrases._filter cimport Filter, next_gram, ruled_out
from rlzidx.phrases._grid cimport Crossing, find_crossings, prefetch_heads
from rlzidx.phrases._sources cimport Source, from_on, list_sources
from rlzidx.phrases._store cimport Parts, phrase_of_link
from rlzidx.reference._samples cimport ROWS_AT_ONCE, locate_rows
from rlzidx.search._continuations cimport forget_memos, rows_from, rows_through
from rlzidx.search._matches cimport begin_pattern, lead_rows, prefetch_phrases_at, prefix_rows
from rlzidx.succinct._keyed cimport prefetch_range
from rlzidx.succinct._partition cimport prefetch_place
from rlzidx.succinct.bits cimport Range, low_bits, lowest_one, u64
from rlzidx.succinct.vector cimport release

cdef enum:
    SPLITS_AT_ONCE = 47  # as bits of a word, which leaves room for a q-gram to start before them
    LONGEST_GRAM = 16  # that room
    TELLING_PREFIX = 12  # letters; few phrases end with a longer one
    SHORT_LEAD = 24  # letters, at most SPLITS_AT_ONCE
    MANY_SPLITS = 3  # for which prefetching pays

ctypedef struct Split:
    i64 place  # in the pattern: the length of its left side
    Range prefix  # the FM rows of its left side's reverse complement
    Range endings  # of the phrases that end with its left side
    Rows rows  # that start with its right side


cdef void report_sites(const Matcher* matcher, const Opening* opening, Sink* sink) noexcept nogil:
    cdef const Parts* parts = matcher.parts
    cdef Range fm_rows = matcher.lead.mirror_rows
    cdef i64 sites[ROWS_AT_ONCE]
    cdef i64 count, i
    if matcher.lead.position >= 0:
        sink.sites(sink, &matcher.lead.position, 1)
        return
    if opening.site_count:
        for i in range(opening.site_count):
            sites[i] = opening.site_ends[i] - matcher.length
        sink.sites(sink, sites, opening.site_count)
        return
    while fm_rows.first < fm_rows.last and not sink.full:
        count = min(fm_rows.last - fm_rows.first, ROWS_AT_ONCE)
        for i in range(count):
            sites[i] = fm_rows.first + i
        locate_rows(&parts.reference.samples, sites, count)
        for i in range(count):
            sites[i] = parts.reference.text.length - sites[i] - matcher.length
        sink.sites(sink, sites, count)
        fm_rows.first += count


cdef bint find_sides(Exact* search, Split* split) noexcept nogil:
    """Whether the collection has both sides of a split. The likelier to fail goes first."""
    cdef Matcher* matcher = &search.matcher
    if split.place < TELLING_PREFIX and 2 * split.place <= matcher.length:
        split.rows = rows_from(&search.known, matcher, split.place)  # The memo answers below.
        if split.rows.first >= split.rows.last:
            return False
    split.endings = ending_with(&matcher.parts.distinct, split.prefix, split.place)
    if split.endings.first >= split.endings.last:
        return False
    split.rows = rows_from(&search.known, matcher, split.place)
    return split.rows.first < split.rows.last


cdef void report_split(Exact* search, const Split* split, Sink* sink) noexcept nogil:
    cdef i64 count = find_crossings(
        &search.matcher.parts.grid, split.rows, split.endings, &search.bands, &search.crossings
    )
    if count and not sink.full:
        sink.crossings(sink, <const Crossing*>search.crossings.values, count, split.place)


cdef void report_splits(Exact* search, i64 first, u64 chosen, Sink* sink) noexcept nogil:
    """Try the split `first + i` for each bit i, if its prefix loses FM rows to the next letter.

    Each stage is taken for all of them, and starts loading what the next will read.
    """
    cdef Matcher* matcher = &search.matcher
    cdef const Parts* parts = matcher.parts
    cdef Split splits[64]
    cdef Range prefix, longer
    cdef i64 count = 0, kept = 0, i, place, again
    while chosen:
        place = first + lowest_one(chosen)
        chosen &= chosen - 1
        prefix, longer = prefix_rows(matcher, place), prefix_rows(matcher, place + 1)
        if longer.last - longer.first < prefix.last - prefix.first:
            splits[count].place, splits[count].prefix = place, prefix
            count += 1
    if count >= MANY_SPLITS:
        for again in range(2):  # A keyed table takes two reads, and the second needs the first.
            for i in range(count):
                prefetch_range(&parts.distinct.reverse, splits[i].prefix, again)
                prefetch_phrases_at(matcher, splits[i].place, again)
    for i in range(count):
        if not sink.full and find_sides(search, &splits[i]):
            prefetch_place(&parts.grid.runs, splits[i].rows.first)
            prefetch_place(&parts.grid.runs, splits[i].rows.last)
            splits[kept] = splits[i]
            kept += 1
    for i in range(kept):
        if i + 1 < kept:
            prefetch_heads(&parts.grid, splits[i + 1].rows)
        report_split(search, &splits[i], sink)


cdef u64 filter_splits(
    const Filter* bloom, const u8* codes, i64 length, Range splits
) noexcept nogil:
    """Bit i is set if the filter lets split `splits.first + i` through, of up to SPLITS_AT_ONCE."""
    cdef i64 start = max(0, splits.first + 1 - bloom.length)
    cdef i64 last = min(splits.last - 2, length - bloom.length)
    cdef u64 dead = 0
    while start <= last:
        dead |= ruled_out(bloom, codes + start) << (LONGEST_GRAM + start - splits.first)
        start = next_gram(start, last)
    return ~(dead >> LONGEST_GRAM) & low_bits(splits.last - splits.first)


cdef void report_by_sources(Exact* search, Sink* sink) noexcept nogil:
    """The early splits, when what follows each occurs in H only where the lead does.

    The phrase after such a split would have its source there, and most sites have none.
    """
    cdef const Matcher* matcher = &search.matcher
    cdef i64 site = matcher.lead.position, end = site + matcher.lead.end, i, split
    cdef Range ends = from_on(end) if matcher.lead.end == matcher.length else Range(end, end + 1)
    cdef i64 count = list_sources(
        &matcher.parts.sources, Range(site + 1, site + matcher.prefix.length), ends, &search.sources
    )
    cdef u64[2] chosen = [0, 0]  # a bit for each split up to LONGEST_OPENING
    for i in range(count):
        split = (<const Source*>search.sources.values)[i].start - site
        chosen[split >> 6] |= <u64>1 << (split & 63)
    for i in range(2):
        if chosen[i]:
            report_splits(search, 64 * i, chosen[i], sink)


cdef void report_by_lead(Exact* search, Sink* sink) noexcept nogil:
    """The split at the end of a located lead. A phrase that ends with it has its source there."""
    cdef Matcher* matcher = &search.matcher
    cdef const Parts* parts = matcher.parts
    cdef i64 split = matcher.lead.end, site = matcher.lead.position, i, phrase
    cdef i64 count = list_sources(
        &parts.sources, Range(0, site + 1), Range(site + split, site + split + 1), &search.sources
    )
    cdef const Source* sources = <const Source*>search.sources.values
    cdef Rows rows
    for i in range(count):
        phrase = phrase_of_link(parts, sources[i].link)
        if count == 1:
            rows = rows_through(&search.known, matcher, phrase, split)
        else:  # The memo lets them share the rest.
            rows = rows_from(&search.known, matcher, split)
            if rows.first < rows.last:
                rows = prepend(&parts.boundaries, phrase, rows)
        if rows.first < rows.last and not sink.full:
            sink.rows(sink, rows, site - sources[i].start)


cdef void search_exact(
    Exact* search, const u8* codes, i64 length, const Opening* opening, Sink* sink
) noexcept nogil:
    """Report every occurrence of a non-empty pattern once; without an opening, the primary ones."""
    cdef Matcher* matcher = &search.matcher
    cdef const Filter* bloom = &matcher.parts.bloom
    cdef Range splits = Range(1, length)
    cdef Split last
    # A seed is short and seldom crosses a boundary, so the filter comes before any matching.
    cdef bint is_filtered = opening == NULL and length <= SPLITS_AT_ONCE
    cdef u64 passed = filter_splits(bloom, codes, length, splits) if is_filtered else 1
    if passed == 0 or not forget_memos(&search.known, length):
        return
    if not begin_pattern(matcher, codes, length, opening):
        return
    if opening != NULL and matcher.lead.end == length:
        report_sites(matcher, opening, sink)
    cdef bint has_one_site = opening != NULL and 0 < opening.unique_end <= matcher.lead.end
    # A lead that fails early ends among the same q-grams as the early splits, so one pass serves.
    if not (is_filtered or has_one_site) and matcher.lead.end < min(length, SHORT_LEAD):
        is_filtered = True
        passed = filter_splits(bloom, codes, length, Range(1, matcher.lead.end + 1))
    # The early splits are those before the prefix is unique. Only the lead's end remains after.
    if has_one_site:
        report_by_sources(search, sink)
    elif is_filtered:
        report_splits(search, 1, passed & low_bits(max(0, matcher.prefix.length - 1)), sink)
    else:
        while splits.first < matcher.prefix.length:
            splits.last = min(splits.first + SPLITS_AT_ONCE, matcher.prefix.length)
            report_splits(search, splits.first, filter_splits(bloom, codes, length, splits), sink)
            splits.first = splits.last
    splits = Range(matcher.lead.end, matcher.lead.end + 1)
    if not 0 < splits.first < length or sink.full:
        return
    if is_filtered and not passed >> (splits.first - 1) & 1:
        return
    if matcher.lead.position >= 0 and not matcher.parts.depths.is_deep:
        report_by_lead(search, sink)
    elif is_filtered or filter_splits(bloom, codes, length, splits):
        last.place, last.prefix = splits.first, lead_rows(matcher)
        if find_sides(search, &last):
            report_split(search, &last, sink)


cdef bint exact_failed(const Exact* search) noexcept nogil:
    """Whether memory ran out at any point, which makes the results incomplete."""
    return (
        search.known.memos.failed or search.known.chain.failed or search.sources.failed
        or search.bands.failed or search.crossings.failed or search.matcher.prefixes.failed
        or search.matcher.suffixes.failed or search.matcher.statistics.failed
        or search.matcher.sources.failed
    )


cdef void release_exact(Exact* search) noexcept nogil:
    release(&search.matcher.prefixes)
    release(&search.matcher.suffixes)
    release(&search.matcher.statistics)
    release(&search.matcher.sources)
    release(&search.known.memos)
    release(&search.known.chain)
    release(&search.sources)
    release(&search.bands)
    release(&search.crossings)
