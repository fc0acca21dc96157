"""One thread's search loop over a batch of patterns, exact or not, without the GIL."""

cimport cython

import numpy as np

from libc.stdlib cimport free, malloc
from libc.string cimport memchr

from rlzidx.errors import QueryError, warn_of_symbol
from rlzidx.phrases._positions cimport Positions
from rlzidx.phrases._store cimport Store
from rlzidx.reference._alphabet cimport BASES, OVERREAD, fold_letters, reverse_complement
from rlzidx.search._collector cimport (
    COUNT,
    GROUPS,
    SITES,
    TALLY,
    Collector,
    Mode,
    collector_failed,
    finish_tally,
    prepare_collector,
    release_collector,
)
from rlzidx.search._exact cimport Exact, exact_failed, release_exact, search_exact
from rlzidx.search._inexact cimport (
    Inexact,
    inexact_failed,
    prepare_inexact,
    release_inexact,
    search_inexact,
)
from rlzidx.search._listing cimport Tags, expand_groups, sort_keys, split_keys, view_tags
from rlzidx.search._openings cimport OPENED_AT_ONCE, Opening, open_patterns
from rlzidx.search._patterns cimport Letters, Patterns, as_text, letters_of
from rlzidx.search._seeds cimport Wanted, describe_pattern, match_chance
from rlzidx.search.keys cimport MOST_MISMATCHES, PRIMARY, Group
from rlzidx.search.sink cimport Sink
from rlzidx.succinct.bits cimport Range, i64, u8
from rlzidx.succinct.vector cimport Vector, drain, release, reserve

NO_LIMIT = 1 << 62
MISMATCH_LIMIT = MOST_MISMATCHES
PRIMARY_TAG = PRIMARY

cdef enum:
    HITS_AT_ONCE = 16384  # expanded, sorted and split while they are in cache
    FEW_HITS = 1000000  # a request that matches everywhere is still answered if it has no more
    SHORTEST_PRIMER = 12
    LONG_PATTERN = 1 << 16

cdef enum Outcome:
    SEARCHED
    EMPTY
    NOT_LETTERS
    MATCHES_EVERYWHERE

cdef dict REASONS = {
    EMPTY: "is empty",
    NOT_LETTERS: "holds white space, a control character or a letter that is not ASCII",
    MATCHES_EVERYWHERE:
        "would match nearly everywhere; allow fewer mismatches or give more definite letters",
}


@cython.final
cdef class Searcher:
    """Holds scratch space, so each thread needs its own. The caller checks the options."""

    cdef Store store
    cdef bint plus, minus, degenerate, is_guarded
    cdef u8 symbol  # a character that is no letter and not in the collection, if a pattern had one
    cdef i64 mismatches
    cdef Vector codes
    cdef Opening* openings
    cdef Exact exact
    cdef Inexact inexact
    cdef Collector collector

    def __cinit__(self, Store store not None, request, bint is_guarded=True):
        """Unless `is_guarded`, a pattern may match everywhere."""
        self.store, self.plus, self.minus = store, request.plus, request.minus
        self.mismatches, self.degenerate = request.mismatches, request.degenerate
        self.inexact.three_prime, self.is_guarded = request.three_prime, is_guarded
        self.exact.matcher.parts = &store.parts
        self.openings = <Opening*>malloc(OPENED_AT_ONCE * sizeof(Opening))
        if self.openings == NULL:
            raise MemoryError
        prepare_inexact(
            &self.inexact, &self.exact, store.alphabet, len(store.alphabet), self.mismatches,
            self.plus, self.minus,
        )

    def __dealloc__(self):
        free(self.openings)
        release(&self.codes)
        release_exact(&self.exact)
        release_inexact(&self.inexact)
        release_collector(&self.collector)

    cdef Outcome search(self, Letters letters, const Opening* opening, i64 limit) noexcept nogil:
        """`opening` is followed by that of the minus strand, if both are wanted."""
        cdef i64 length = letters.length, place
        cdef int strand
        cdef Collector* collector = &self.collector
        collector.length, collector.total, collector.limit = length, 0, limit
        collector.sink.full, collector.sink.mismatches = limit == 0, 0
        if length == 0:
            return EMPTY
        if not reserve(&self.codes, (6 * length + OVERREAD) // 8 + 1):
            return SEARCHED
        cdef u8* codes = <u8*>self.codes.values
        cdef Wanted* wanted = <Wanted*>(codes + 2 * length)
        if fold_letters(letters.data, length, codes) >= 0:
            return NOT_LETTERS
        cdef bint inexact = self.mismatches > 0
        cdef u8 all_bits = 0
        for place in range(length):
            all_bits |= codes[place]
        if all_bits >= BASES:
            inexact |= self.degenerate
            self.look_for_symbol(codes, length)
        if inexact or self.minus:
            reverse_complement(codes, length, codes + length)
        if inexact:
            describe_pattern(codes, 2 * length, self.degenerate, wanted)
            if limit > FEW_HITS and self.matches_everywhere(wanted, length):
                return MATCHES_EVERYWHERE
            search_inexact(&self.inexact, wanted, wanted + length, length, &collector.sink)
            return SEARCHED
        for strand in range(not self.plus, 1 + self.minus):
            collector.sink.minus = strand
            if not collector.sink.full:
                search_exact(&self.exact, codes + strand * length, length, opening, &collector.sink)
            opening += 1
        return SEARCHED

    cdef void look_for_symbol(self, const u8* codes, i64 length) noexcept nogil:
        cdef i64 place, letter_count = self.inexact.haystack.letter_count
        for place in range(length):
            if not (self.symbol or codes[place] < BASES or c"A" <= codes[place] <= c"Z"):
                if not memchr(self.inexact.alphabet, codes[place], letter_count):
                    self.symbol = codes[place]

    cdef bint matches_everywhere(self, const Wanted* wanted, i64 length) noexcept nogil:
        """A short motif may be common. A primer that is as common says nothing, and is slow."""
        if not self.is_guarded or self.store.parts.positions.total <= FEW_HITS:
            return False
        cdef double chance = match_chance(
            wanted, length, self.mismatches, 20 if self.store.is_protein else BASES
        )
        return chance > (0.5 if length < SHORTEST_PRIMER else 0.02)

    cdef int conclude(self, Outcome outcome, query) except -1:
        if self.collector.sink.interrupted:
            return -1
        if outcome != SEARCHED:
            raise QueryError.about_pattern(query, REASONS[outcome])
        if (
            self.codes.failed or exact_failed(&self.exact) or inexact_failed(&self.inexact)
            or collector_failed(&self.collector)
        ):
            raise MemoryError
        if self.symbol:
            symbol, self.symbol = chr(self.symbol), 0
            warn_of_symbol(symbol)
        return 0

    cdef void open(self, const Letters* letters, i64 count) noexcept nogil:
        if self.mismatches == 0:
            open_patterns(&self.store.parts, letters, count, self.plus, self.minus, self.openings)

    cdef i64 run(
        self, Patterns patterns, i64 first, i64 last, i64 limit, i64 budget, i64[::1] counts,
        i64[:, ::1] table,
    ) except -1:
        """Search until `budget` hits are exceeded; returns the first pattern not completed."""
        cdef Outcome outcome = SEARCHED
        cdef const Sink* sink = &self.collector.sink
        cdef i64 strands = self.plus + self.minus, kept, opened = first, unopened = first
        if not 0 <= first <= last <= patterns.count <= counts.shape[0]:
            raise IndexError("patterns out of range")
        with nogil:
            while first < last:
                if first == unopened:
                    opened, unopened = first, min(last, first + OPENED_AT_ONCE // strands)
                    self.open(patterns.letters + opened, unopened - opened)
                kept = self.collector.groups.size
                if self.collector.mode == TALLY:
                    self.collector.tally = &table[first, 0]
                outcome = self.search(
                    patterns.letters[first], self.openings + (first - opened) * strands,
                    min(limit, budget + 1),
                )
                if outcome != SEARCHED or self.collector.total > budget or sink.interrupted:
                    self.collector.groups.size = kept
                    break
                counts[first] = self.collector.total
                if self.collector.mode == TALLY:
                    finish_tally(&self.collector)
                if self.collector.mode == GROUPS:
                    budget -= self.collector.total
                first += 1
        self.conclude(outcome, patterns.first + first)
        return first

    cdef void begin(self, Mode mode) noexcept:
        prepare_collector(&self.collector, &self.store.parts, mode)

    def count_one(self, pattern, i64 limit):
        text = as_text(pattern)
        cdef Letters letters = letters_of(text)
        cdef Outcome outcome
        self.begin(COUNT)
        with nogil:
            self.open(&letters, 1)
            outcome = self.search(letters, self.openings, limit)
        self.conclude(outcome, None)
        if letters.length > LONG_PATTERN:  # An idle searcher should not hold this much.
            release(&self.codes)
            release_exact(&self.exact)
        return self.collector.total

    def count(self, Patterns patterns not None, i64 first, i64 last, i64[::1] counts):
        self.begin(COUNT)
        self.run(patterns, first, last, NO_LIMIT, NO_LIMIT, counts, None)

    def tally(
        self, Patterns patterns not None, i64 first, i64 last, i64[::1] counts,
        const i64[::1] sample_of_sequence, i64[:, ::1] table,
    ):
        """Add each hit to the table, of patterns by samples."""
        cdef i64[::1] weights = np.zeros(self.store.parts.ranks.count, np.int64)
        self.begin(TALLY)
        self.collector.weights = &weights[0]
        self.collector.sample_of_sequence = &sample_of_sequence[0]
        self.run(patterns, first, last, NO_LIMIT, NO_LIMIT, counts, table)

    def find(
        self, Patterns patterns not None, i64 first, i64 last, i64[::1] counts, i64 limit,
        i64 budget,
    ):
        """Count, and keep the groups. Returns where the budget of hits ran out, and the groups."""
        cdef Groups groups = Groups(self.store, self.mismatches)
        self.begin(GROUPS)
        last = self.run(patterns, first, last, limit, budget, counts, None)
        groups.groups, self.collector.groups = self.collector.groups, groups.groups
        return last, groups

    def find_sites(self, Patterns patterns not None, i64 query):
        """One pattern's sites and groups of primary hits, as a Sweep takes them."""
        self.begin(SITES)
        counts = np.empty(patterns.count, np.int64)
        self.run(patterns, query, query + 1, NO_LIMIT, NO_LIMIT, counts, None)
        return drain(&self.collector.sites), drain(&self.collector.groups).reshape(-1, 2)

    def effort(self):
        """The steps that the last exact search metered, and whether it went on to the LCP array."""
        return self.exact.matcher.work, self.exact.matcher.has_statistics


@cython.final
cdef class Groups:
    """The hits of some patterns, counted but not yet listed."""

    cdef Store store
    cdef readonly i64 mismatches  # that a hit may have
    cdef Vector groups

    def __cinit__(self, Store store not None, i64 mismatches):
        self.store, self.mismatches = store, mismatches

    def __dealloc__(self):
        release(&self.groups)

    def write(self, const i64[::1] counts, bint sort, i64[::1] sequences, i64[::1] starts, tags):
        """Fill columns that are exactly as long as the patterns' `counts` add up to."""
        cdef const Positions* positions = &self.store.parts.positions
        cdef const Group* groups = <const Group*>self.groups.values
        cdef Tags tag_column = view_tags(tags)
        cdef Range queries = Range(0, 0), hits = Range(0, 0)  # those under way
        cdef i64 query, first
        with nogil:
            while hits.last < starts.shape[0]:
                queries.first, hits.first = queries.last, hits.last
                while queries.last < counts.shape[0] and hits.last - hits.first < HITS_AT_ONCE:
                    hits.last += counts[queries.last]
                    queries.last += 1
                groups = expand_groups(
                    positions, groups, &starts[hits.first], hits.last - hits.first
                )
                first = hits.first
                for query in range(queries.first, queries.last):
                    if sort and counts[query]:
                        sort_keys(&starts[first], counts[query], &sequences[first])
                    first += counts[query]
                split_keys(
                    positions, &starts[hits.first], hits.last - hits.first, &sequences[hits.first],
                    tag_column, hits.first,
                )
        release(&self.groups)
