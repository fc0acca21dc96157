"""A pattern against the dictionary: the FM rows of its prefixes, and the paper's l(i) on demand.

The paper computes l(i) for every i. Only a few are ever used, so each is found when asked for,
by extending a match rightwards (leftwards on the other strand) and comparing packed text once
it is unique. In a tandem repeat that could be quadratic, so the work is metered: past a linear
budget, all of l comes from the LCP array, as in the paper.
"""

from rlzidx.phrases._distinct cimport (
    ending_with,
    length_of,
    phrase_of_ending,
    source_of,
    starting_with,
)
from rlzidx.phrases._sources cimport Source, from_on, list_sources
from rlzidx.phrases._store cimport phrase_of_link
from rlzidx.reference._alphabet cimport BASES, complement_table
from rlzidx.reference._dictionary cimport rows_of_codes
from rlzidx.reference._fm cimport FmIndex, extend_left, step_back
from rlzidx.reference._kmers cimport Kmers, kmer_rows, longest_kmer_rows
from rlzidx.reference._lcp cimport Statistic, matching_statistics
from rlzidx.reference._samples cimport is_marked, position_of
from rlzidx.reference._text cimport match_length, prefetch_text
from rlzidx.succinct._keyed cimport prefetch_range
from rlzidx.succinct.bits cimport check_bound, low_bits
from rlzidx.succinct.vector cimport reserve_bytes

cdef enum:
    FEW_CANDIDATES = 5  # phrases that begin with a k-mer, which are compared without more ado
    EXTRA_LETTERS = 3  # that are searched for if there are more
    MOST_CANDIDATES = 24  # that are compared even then
    SPARE_LETTERS = 4  # beyond the length at which the pattern's start was unique; then its end is
    SOURCES_PER_STEP = 8  # listed in the time of one LF step

cdef const u8* COMPLEMENT = complement_table()


cdef inline Walk walk_on(
    Matcher* matcher, Walk begun, const u8* codes, i64 limit, bint rightwards, Range* trail
) noexcept nogil:
    cdef const FmIndex* fm = &matcher.parts.reference.fm
    cdef Range rows = begun.rows, longer
    cdef i64 length = begun.length
    while length < limit and rows.last - rows.first > 1:
        longer = extend_left(fm, rows, COMPLEMENT[codes[length]] if rightwards else codes[-length])
        if longer.first == longer.last:
            break
        rows = longer
        length += 1
        if trail:
            trail[length] = rows
    matcher.work += 1 + length - begun.tabled
    return Walk(rows, length, begun.kmer, begun.tabled)


cdef inline Walk walk(
    Matcher* matcher, const u8* codes, i64 limit, bint rightwards, Range* trail
) noexcept nogil:
    """Read up to `limit` codes from `codes` until the string is unique or cannot go on.

    Reading rightwards searches for the reverse complement. `trail`, if given, receives the rows
    for each length beyond the k-mer table.
    """
    cdef const Kmers* kmers = &matcher.parts.reference.kmers
    cdef i64 length = 0, kmer = 0, tabled = min(limit, kmers.longest), code
    while length < tabled:
        code = codes[length] if rightwards else codes[-length]
        if code >= BASES:
            break
        kmer |= (3 - code if rightwards else code) << 2 * length
        length += 1
    cdef Range rows = longest_kmer_rows(kmers, kmer, &length)
    return walk_on(matcher, Walk(rows, length, kmer, length), codes, limit, rightwards, trail)


cdef inline Match compare_on(Matcher* matcher, i64 start, i64 end, i64 position) noexcept nogil:
    """Extend a unique match of pattern[start:end], which has got to `position` in H."""
    cdef i64 equal = match_length(
        &matcher.parts.reference.text, position, matcher.codes + end, matcher.length - end
    )
    matcher.work += equal // LETTERS_PER_STEP
    return Match(start, end + equal, position - (end - start), Range(0, 0))


cdef Match finish_match(Matcher* matcher, i64 start, Walk begun, bint locate) noexcept nogil:
    """Extend a rightward walk that became unique. Steps towards a mark also check letters.

    Without `locate`, a match that reaches the pattern's end before a mark is left unlocated.
    """
    cdef const FmIndex* fm = &matcher.parts.reference.fm
    cdef i64 end = start + begun.length, row = begun.rows.first, next_row
    if begun.rows.last - row > 1:
        return Match(start, end, -1, begun.rows)
    while end < matcher.length and not is_marked(fm, row):
        next_row = row
        matcher.work += 1
        if step_back(fm, &next_row) != COMPLEMENT[matcher.codes[end]]:
            return Match(start, end, -1, Range(row, row + 1))
        row = next_row
        end += 1
    if end == matcher.length and not locate:
        return Match(start, end, -1, Range(row, row + 1))
    row = position_of(&matcher.parts.reference.samples, row)
    return compare_on(matcher, start, end, fm.rows - 1 - row)


cdef bint begin_pattern(
    Matcher* matcher, const u8* codes, i64 length, const Opening* opening
) noexcept nogil:
    """Match the start of a pattern; false if out of memory.

    Without an opening, its sites are not wanted, and it is located only if that saves steps.
    """
    if not reserve_bytes(&matcher.prefixes, (length + 1) * sizeof(Range)):
        return False
    if not reserve_bytes(&matcher.suffixes, (length + 1) * sizeof(Range)):
        return False
    matcher.codes, matcher.length, matcher.work = codes, length, 0
    matcher.suffix.length, matcher.has_statistics = -1, False
    cdef Range* trail = <Range*>matcher.prefixes.values
    cdef Walk begun
    cdef i64 place
    if opening == NULL:
        begun = walk(matcher, codes, length, True, trail)
    else:
        for place in range(opening.walk.tabled + 1, opening.walk.length + 1):
            trail[place] = opening.trail[place]
        begun = walk_on(matcher, opening.walk, codes, length, True, trail)
    matcher.prefix = begun
    if opening != NULL and opening.site_count == 1:
        matcher.lead = compare_on(matcher, 0, begun.length, opening.site_ends[0])
    else:
        matcher.lead = finish_match(matcher, 0, begun, opening != NULL)
    return True


cdef inline Range rows_passed(
    const Matcher* matcher, const Walk* taken, const Vector* trail, i64 length
) noexcept nogil:
    """Those that a walk had after so many letters."""
    if length <= taken.tabled:
        return kmer_rows(&matcher.parts.reference.kmers, taken.kmer & low_bits(2 * length), length)
    return (<const Range*>trail.values)[length]


cdef Range prefix_rows(const Matcher* matcher, i64 length) noexcept nogil:
    """The rows of the reverse complement of a prefix that is no longer than `prefix`."""
    return rows_passed(matcher, &matcher.prefix, &matcher.prefixes, length)


cdef Range lead_rows(Matcher* matcher) noexcept nogil:
    """The rows of the lead's reverse complement."""
    cdef i64 reach = matcher.prefix.length + SPARE_LETTERS, length = matcher.lead.end, start
    cdef Walk last
    if matcher.lead.position < 0:
        return matcher.lead.mirror_rows
    # The lead is unique, so any unique suffix of it has the same row.
    while True:
        start = max(0, length - reach)
        last = walk(matcher, matcher.codes + start, length - start, True, NULL)
        if last.rows.last - last.rows.first == 1:
            break
        reach *= 2
    for _ in range(start + last.length, length):
        step_back(&matcher.parts.reference.fm, &last.rows.first)
    return Range(last.rows.first, last.rows.first + 1)


cdef inline bint is_short_suffix(Matcher* matcher, i64 length) noexcept nogil:
    """Whether `suffix_rows` knows this length. Longer suffixes are unique in H or absent."""
    if matcher.suffix.length < 0:
        matcher.suffix = walk(
            matcher, matcher.codes + matcher.length - 1, matcher.length, False,
            <Range*>matcher.suffixes.values,
        )
    return length <= matcher.suffix.length


cdef inline Range suffix_rows(const Matcher* matcher, i64 length) noexcept nogil:
    return rows_passed(matcher, &matcher.suffix, &matcher.suffixes, length)


cdef inline bint is_common(const Matcher* matcher) noexcept nogil:
    """Whether H has the whole pattern more than once. One walk then has every suffix's rows."""
    cdef Range rows = matcher.lead.mirror_rows
    return matcher.lead.end == matcher.length and rows.last - rows.first > 1


cdef void prefetch_phrases_at(Matcher* matcher, i64 start, bint again) noexcept nogil:
    """Start loading what `phrases_at` will read first, or else second, if that is known."""
    cdef Range rows
    if is_common(matcher) and is_short_suffix(matcher, matcher.length - start):
        rows = suffix_rows(matcher, matcher.length - start)
        prefetch_range(&matcher.parts.distinct.forward, rows, again)


cdef inline Candidates settle(
    const Matcher* matcher, Range phrases, i64 start, i64 end
) noexcept nogil:
    """Of the phrases that start with a longest match, keep those that can be there."""
    cdef bint is_whole
    if phrases.first < phrases.last and end < matcher.length:
        is_whole = length_of(&matcher.parts.distinct, phrases.first) == end - start
        phrases.last = phrases.first + is_whole
    return Candidates(phrases, end)


cdef Candidates phrases_from_statistics(Matcher* matcher, i64 start) noexcept nogil:
    cdef Candidates none = Candidates(Range(0, 0), start)
    if not matcher.has_statistics:
        if not reserve_bytes(&matcher.statistics, matcher.length * sizeof(Statistic)):
            return none
        matching_statistics(
            &matcher.parts.reference.lcp, matcher.codes, matcher.length,
            <Statistic*>matcher.statistics.values,
        )
        matcher.has_statistics = True
    cdef Statistic found = (<Statistic*>matcher.statistics.values)[start]
    if found.length == 0:
        return none
    cdef Range phrases = starting_with(&matcher.parts.distinct, found.rows, found.length)
    return settle(matcher, phrases, start, start + found.length)


cdef inline bint phrases_by_text(Matcher* matcher, i64 start, Candidates* result) noexcept nogil:
    """Settle the question by comparing text, if few phrases begin with the next k-mer.

    When that k-mer is in H, a greedy phrase here begins with it, and is the longest that fits.
    """
    cdef const Parts* parts = matcher.parts
    cdef i64 size = parts.reference.kmers.longest, rest = matcher.length - start
    cdef i64 kmer = 0, seen = 0, place, phrase, source = -1, equal = 0, length
    if size == 0 or size > rest:
        return False
    for place in range(start, start + size):
        kmer = kmer << 2 | matcher.codes[place] & 3
        seen |= matcher.codes[place]
    cdef Range rows = kmer_rows(&parts.reference.kmers, kmer, size)
    if seen >= BASES or rows.first == rows.last:
        return False
    cdef Range candidates = starting_with(&parts.distinct, rows, size)
    if candidates.last - candidates.first > FEW_CANDIDATES:
        # A longer string that is in H serves as well, and a common k-mer usually has one.
        size = min(size + EXTRA_LETTERS, rest)
        rows = rows_of_codes(parts.reference, matcher.codes + start, size)
        if rows.first == rows.last:
            return False
        candidates = starting_with(&parts.distinct, rows, size)
        if candidates.last - candidates.first > MOST_CANDIDATES:
            return False
    for phrase in range(candidates.first, candidates.last):
        prefetch_text(&parts.reference.text, source_of(&parts.distinct, phrase))
    result[0] = Candidates(Range(0, 0), start)
    for phrase in range(candidates.first, candidates.last):
        if source != source_of(&parts.distinct, phrase):
            source = source_of(&parts.distinct, phrase)
            equal = match_length(&parts.reference.text, source, matcher.codes + start, rest)
            matcher.work += 1 + equal // LETTERS_PER_STEP
        length = min(length_of(&parts.distinct, phrase), rest)
        if length > equal:
            continue
        if result.end < matcher.length:
            result[0] = Candidates(Range(phrase, phrase), start + length)
        result.phrases.last = phrase + 1
    return True


cdef Range copied_from(Matcher* matcher, i64 start, i64 end) noexcept nogil:
    """The phrases that start with H[start:end], which must occur only there."""
    cdef const Parts* parts = matcher.parts
    cdef i64 count = list_sources(
        &parts.sources, Range(start, start + 1), from_on(end), &matcher.sources
    )
    cdef const Source* sources = <const Source*>matcher.sources.values
    cdef i64 i
    if count == 0:
        return Range(0, 0)
    cdef i64 first = sources[0].link, last = first
    for i in range(1, count):
        first, last = min(first, sources[i].link), max(last, sources[i].link)
    matcher.work += count // SOURCES_PER_STEP
    return Range(phrase_of_link(parts, first), phrase_of_link(parts, last) + 1)


cdef Candidates phrases_at(Matcher* matcher, i64 start) noexcept nogil:
    """The one phrase that the greedy parse takes at `start`, or all that the pattern ends in."""
    cdef const Parts* parts = matcher.parts
    cdef i64 rest = matcher.length - start, phrase
    cdef Candidates found
    cdef Range phrases
    check_bound(start, matcher.length)
    if is_over_budget(matcher):
        return phrases_from_statistics(matcher, start)
    if not (is_common(matcher) or rest <= matcher.suffix.length):
        if phrases_by_text(matcher, start, &found):
            return found
    if is_short_suffix(matcher, rest):
        phrases = starting_with(&parts.distinct, suffix_rows(matcher, rest), rest)
        return Candidates(phrases, matcher.length)
    cdef Match match = finish_match(
        matcher, start, walk(matcher, matcher.codes + start, rest, True, NULL), True
    )
    if match.position >= 0:
        phrases = copied_from(matcher, match.position, match.position + match.end - start)
    elif match.end == start:
        phrases = Range(0, 0)
    else:
        phrases = ending_with(&parts.distinct, match.mirror_rows, match.end - start)
        if phrases.first < phrases.last:
            phrase = phrase_of_ending(&parts.distinct, phrases.first)
            phrases = Range(phrase, phrase + 1)
    return settle(matcher, phrases, start, match.end)
