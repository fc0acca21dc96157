"""Maximal exact matches: the stretches of a query that occur, and lie in no longer such stretch.

Each step finds all the matches that contain one short seed. Every match of L letters or more
contains one of the seeds of s letters, which are L - s + 1 apart, or end just past the last match:

    query     ----------------x-------------------------      x is an error
    matches   ================ =========================
    seeds        [--]      [--]  [--]                         the second does not occur

The explorer follows a seed's occurrences as far as each goes. Where that would be slow, as in a
repeat, the matches are found by exact searches for longer and longer stretches instead.

A tandem repeat that is longer in the query than in any genome has a long match in every period.
Those of one period are searched for, and the rest are copied from them.
"""

cimport cython

from rlzidx.errors import QueryError
from rlzidx.phrases._store cimport Parts, Store
from rlzidx.reference._alphabet cimport OVERREAD, fold_letters, reverse_complement
from rlzidx.reference._dictionary cimport rows_of_codes
from rlzidx.reference._kinds cimport IS_PROTEIN, kind_of, lacks_amino_acids
from rlzidx.reference._samples cimport locate_rows
from rlzidx.reference._text cimport Text, match_length
from rlzidx.search._collector cimport (
    COUNT,
    Collector,
    collector_failed,
    prepare_collector,
    release_collector,
)
from rlzidx.search._exact cimport Exact, exact_failed, release_exact, search_exact
from rlzidx.search._explorer cimport (
    Context,
    Explorer,
    explore_primary,
    explore_site,
    explorer_failed,
    prepare_explorer,
    release_explorer,
)
from rlzidx.search._openings cimport Opening, open_patterns
from rlzidx.search._patterns cimport Letters, Patterns
from rlzidx.search.periods cimport Repeat, repeat_from
from rlzidx.search.sink cimport SITE_EFFORT, Sink, spend
from rlzidx.succinct.bits cimport Range, bit_length, contains, i64, mirrored, u8
from rlzidx.succinct.vector cimport (
    Vector,
    drain,
    keep_structs,
    push_struct,
    release,
    reserve_bytes,
    struct_count,
)

cdef enum:
    SPARE_LETTERS = 3  # in a seed, beyond those that make it occur about once by chance
    MOST_SITES = 24  # of a seed that is explored
    MOST_STEPS = 600  # of the explorer for one seed, and one more for each so many letters matched:
    LETTERS_PER_STEP = 64
    LETTERS_COMPARED_PER_STEP = 512
    GROWTH = 4  # of the stretches that exact searches try

cdef i64 ALL = <i64>1 << 62

ctypedef struct Match:
    Range part  # of the query
    i64 count

ctypedef struct Found:  # a table row of the result
    i64 query
    Match match

ctypedef struct Finder:  # starts zeroed
    Explorer explorer  # its frame is the query, or on the minus strand its reverse complement
    Exact exact
    Collector collector  # counts for the exact searches, and is the explorer's sink
    Opening openings[2]
    i64 strand_count  # 1 for protein
    const u8* letters  # of the query
    const u8* codes[2]  # by strand
    i64 steps  # that the explorer has taken for this seed
    i64 longest  # match that it has met on the way
    Vector matches  # that contain the seed; none lies in another
    i64 query  # its number
    i64 shortest  # match that is wanted
    i64 done  # no match that is yet to be reported ends by here
    Vector found  # in order
    Vector borders  # scratch space


cdef bint take(void* owner, Context* context, Range piece, i64 shift) noexcept nogil:
    cdef Finder* finder = <Finder*>owner
    cdef const Text* text = &finder.explorer.parts.reference.text
    cdef bint is_minus = finder.collector.sink.minus
    cdef i64 middle = min(max(finder.explorer.seed.first, piece.first), piece.last)
    cdef i64 left = 0, right = 0
    if middle < piece.last:
        right = match_length(
            text, middle + shift, finder.codes[is_minus] + middle, piece.last - middle
        )
        context.known.last = middle + right
    if piece.first < middle:  # Leftwards is rightwards on the other strand.
        left = match_length(
            text, text.length - middle - shift,
            finder.codes[not is_minus] + finder.explorer.length - middle, middle - piece.first,
        )
        context.known.first = middle - left
    finder.steps += 1 + (left + right) // LETTERS_COMPARED_PER_STEP
    finder.longest = max(finder.longest, context.known.last - context.known.first)
    finder.collector.sink.full |= finder.steps > MOST_STEPS + finder.longest // LETTERS_PER_STEP
    return True


cdef void arrive(void* owner, const Context* context) noexcept nogil:
    """Keep `matches` in the order of their starts, which is also that of their ends."""
    cdef Finder* finder = <Finder*>owner
    cdef Match new = Match(context.known, context.rows.last - context.rows.first)
    cdef Match* matches = <Match*>finder.matches.values
    cdef i64 i, kept = 0
    if finder.collector.sink.minus:
        new.part = mirrored(new.part, finder.explorer.length)
    for i in range(match_count(finder)):
        if contains(matches[i].part, new.part):
            matches[i].count += new.count * contains(new.part, matches[i].part)
            return
        if not contains(new.part, matches[i].part):
            matches[kept] = matches[i]
            kept += 1
    keep_structs(&finder.matches, kept, sizeof(Match))
    push_struct(&finder.matches, &new, sizeof(Match))
    matches = <Match*>finder.matches.values
    while kept and matches[kept - 1].part.first > new.part.first and not finder.matches.failed:
        matches[kept], matches[kept - 1] = matches[kept - 1], new
        kept -= 1


cdef inline i64 match_count(const Finder* finder) noexcept nogil:
    return struct_count(&finder.matches, sizeof(Match))


cdef bint find_by_exploring(Finder* finder, Range seed) noexcept nogil:
    """False if it has given up."""
    cdef Explorer* explorer = &finder.explorer
    cdef i64 length = seed.last - seed.first, i
    cdef const u8* codes = finder.codes[0] + seed.first
    cdef Range fm_rows = rows_of_codes(explorer.parts.reference, codes, length)
    cdef i64 site_count = max(0, fm_rows.last - fm_rows.first)
    cdef i64 sites[MOST_SITES]
    cdef int strand
    if site_count > MOST_SITES:
        return False
    for i in range(site_count):
        sites[i] = fm_rows.first + i
    locate_rows(&explorer.parts.reference.samples, sites, site_count)
    finder.steps = finder.longest = 0
    explorer.sink.full = False
    for strand in range(finder.strand_count):
        explorer.sink.minus, explorer.seed = strand, seed
        explore_primary(explorer, &finder.exact, finder.codes[strand] + seed.first)
        for i in range(site_count):
            explore_site(explorer, sites[i])
            sites[i] = explorer.parts.reference.text.length - sites[i] - length
        seed = mirrored(seed, explorer.length)
    return not explorer.sink.full


cdef i64 count_of(Finder* finder, Range part, i64 limit) noexcept nogil:
    """The occurrences of a part of the query, up to `limit`."""
    cdef Collector* collector = &finder.collector
    cdef Letters letters = Letters(finder.letters + part.first, part.last - part.first)
    cdef int strand
    collector.length, collector.total, collector.limit = letters.length, 0, limit
    collector.sink.full = False
    spend(&collector.sink, SITE_EFFORT + letters.length)
    open_patterns(collector.parts, &letters, 1, True, finder.strand_count == 2, finder.openings)
    for strand in range(finder.strand_count):
        if not (collector.sink.full or collector.sink.interrupted):
            search_exact(
                &finder.exact, finder.codes[strand] + part.first, letters.length,
                &finder.openings[strand], &collector.sink,
            )
            finder.exact.matcher.expects_repeat |= finder.exact.matcher.has_statistics
        part = mirrored(part, finder.explorer.length)
    return collector.total


cdef Range widest(Finder* finder, Range part, bint leftwards) noexcept nogil:
    """Widen a part that occurs as far as it still does: by growing steps, and then by bisection."""
    cdef i64 low = 0, high = part.first if leftwards else finder.explorer.length - part.last
    cdef i64 tried
    cdef bint has_failed = False
    while low < high:
        tried = (low + high + 1) // 2 if has_failed else min(GROWTH * (low + 1), high)
        if count_of(finder, widened(part, tried, leftwards), 1):
            low = tried
        else:
            high, has_failed = tried - 1, True
    return widened(part, low, leftwards)


cdef inline Range widened(Range part, i64 letters, bint leftwards) noexcept nogil:
    return Range(part.first - letters * leftwards, part.last + letters * (not leftwards))


cdef void report(Finder* finder, Match match) noexcept nogil:
    cdef Found found = Found(finder.query, match)
    if match.part.last > finder.done and match.part.last - match.part.first >= finder.shortest:
        push_struct(&finder.found, &found, sizeof(Found))
    finder.done = max(finder.done, match.part.last)


cdef void copy_through_repeat(Finder* finder, Range latest) noexcept nogil:
    """If the latest match lies in a tandem repeat, report the rest of the matches inside that.

    A match depends only on its own letters and the next on each side. Later ones start after the
    latest, so while those letters stay in the repeat, each is a copy of the one a period before.
    """
    cdef Repeat repeat = repeat_from(
        finder.codes[0], finder.explorer.length, widened(latest, 1, True), &finder.borders
    )
    if repeat.end <= latest.last:
        return
    cdef const Found* found = <const Found*>finder.found.values
    cdef i64 i = struct_count(&finder.found, sizeof(Found))
    cdef Match match
    while i and found[i - 1].query == finder.query:
        if found[i - 1].match.part.last + repeat.period <= latest.last:
            break
        i -= 1
    while i < struct_count(&finder.found, sizeof(Found)):  # The copies are copied in their turn.
        match = (<const Found*>finder.found.values)[i].match
        match.part = Range(match.part.first + repeat.period, match.part.last + repeat.period)
        if match.part.last >= repeat.end:
            break
        report(finder, match)
        i += 1
    finder.done = repeat.end - 1


cdef void find_by_searching(Finder* finder, Range seed) noexcept nogil:
    """Report the matches that contain the seed. Only long ones are counted."""
    cdef Match match
    cdef i64 length, overlap
    while seed.last <= finder.explorer.length and count_of(finder, seed, 1):
        match = Match(widest(finder, widest(finder, seed, True), False), 0)
        length, overlap = match.part.last - match.part.first, finder.done - match.part.first
        if length >= finder.shortest:
            match.count = count_of(finder, match.part, ALL)
        report(finder, match)
        # Matches that overlap less than this cost no more than the query's length together.
        if 2 * overlap > length and match.part.first:
            copy_through_repeat(finder, match.part)
        seed.last = finder.done + 1
    finder.exact.matcher.expects_repeat = False


cdef void find_matches(Finder* finder) noexcept nogil:
    cdef Sink* sink = &finder.collector.sink
    cdef const Parts* parts = finder.explorer.parts
    cdef i64 telling = (bit_length(parts.reference.text.length) + 1) // 2 + SPARE_LETTERS
    cdef i64 seed_length = min(finder.shortest, max(telling, parts.bloom.length))
    cdef i64 seed_end = finder.shortest, i
    cdef Range seed
    finder.done = 0
    while seed_end <= finder.explorer.length and not sink.interrupted:
        seed, finder.matches.size = Range(seed_end - seed_length, seed_end), 0
        if find_by_exploring(finder, seed):
            for i in range(match_count(finder)):
                report(finder, (<const Match*>finder.matches.values)[i])
        else:
            find_by_searching(finder, seed)
        spend(sink, SITE_EFFORT * (1 + finder.steps))
        seed_end = max(seed.first + 1 + finder.shortest, finder.done + 1)


@cython.final
cdef class MatchFinder:
    """Holds scratch space, so each thread needs its own."""

    cdef Store store
    cdef bint is_dna
    cdef Finder finder
    cdef Vector codes

    def __cinit__(self, Store store not None):
        self.store, self.finder.strand_count = store, 1 if store.is_protein else 2
        self.is_dna = lacks_amino_acids(store.alphabet)
        self.finder.exact.matcher.parts = &store.parts
        prepare_collector(&self.finder.collector, &store.parts, COUNT)
        prepare_explorer(&self.finder.explorer, &store.parts, take, arrive, True)
        self.finder.explorer.sink = &self.finder.collector.sink

    def __dealloc__(self):
        release(&self.codes)
        release(&self.finder.found)
        release(&self.finder.borders)
        release(&self.finder.matches)
        release_exact(&self.finder.exact)
        release_collector(&self.finder.collector)
        release_explorer(&self.finder.explorer)

    cdef const char* take_query(self, Letters letters) noexcept nogil:
        """Returns what is wrong with it, or NULL."""
        if not reserve_bytes(&self.codes, 2 * letters.length + OVERREAD):
            return ""
        cdef u8* codes = <u8*>self.codes.values
        if letters.length == 0:
            return "is empty"
        if fold_letters(letters.data, letters.length, codes) >= 0:
            return "holds white space, a control character or a letter that is not ASCII"
        if self.is_dna and kind_of(codes, letters.length) == IS_PROTEIN:
            return "looks like protein, and the collection is DNA"
        reverse_complement(codes, letters.length, codes + letters.length)
        self.finder.letters, self.finder.explorer.length = letters.data, letters.length
        self.finder.codes[0], self.finder.codes[1] = codes, codes + letters.length
        return NULL

    cdef int find_all(self, Patterns patterns, i64 first, i64 last, i64 shortest) except -1:
        cdef Finder* finder = &self.finder
        cdef const char* fault = NULL
        with nogil:
            while first < last and not finder.collector.sink.interrupted:
                fault = self.take_query(patterns.letters[first])
                if fault != NULL:
                    break
                finder.query, finder.shortest = first, shortest
                find_matches(finder)
                first += 1
        if finder.collector.sink.interrupted:
            return -1
        if (
            self.codes.failed or finder.matches.failed or finder.borders.failed
            or exact_failed(&finder.exact) or collector_failed(&finder.collector)
            or explorer_failed(&finder.explorer)
        ):
            raise MemoryError
        if fault != NULL:
            raise QueryError.about_pattern(first, fault.decode())
        return 0

    def find(self, Patterns patterns not None, i64 first, i64 last, i64 shortest):
        """A table of query, start, end and count for the matches of `shortest` or more letters."""
        if not (0 <= first <= last <= patterns.count and 0 < shortest < ALL // 2):
            raise ValueError("the patterns or the length are out of range")
        self.find_all(patterns, first, last, shortest)
        return drain(&self.finder.found).reshape(-1, sizeof(Found) // 8)
