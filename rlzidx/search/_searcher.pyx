"""One thread's search loop over a batch of patterns, exact or not, without the GIL."""

cimport cython

import numpy as np

from libc.stdlib cimport free, malloc
from libc.string cimport memchr

from rlzidx.errors import QueryError, warn_of_symbol
from rlzidx.phrases._store cimport Store
from rlzidx.reference._alphabet cimport BASES, OVERREAD, fold_letters, reverse_complement
from rlzidx.reference._kinds cimport IS_PROTEIN, kind_of, lacks_amino_acids
from rlzidx.search._collector cimport (
    COUNT,
    GROUPS,
    SITES,
    TALLY,
    Collector,
    Mode,
    collector_failed,
    finish_pattern,
    prepare_collector,
    release_collector,
    tally_groups,
)
from rlzidx.search._edits cimport Edits, edits_failed, prepare_edits, release_edits, search_edits
from rlzidx.search._exact cimport Exact, exact_failed, release_exact, search_exact
from rlzidx.search._mismatches cimport (
    Mismatches,
    mismatches_failed,
    prepare_mismatches,
    release_mismatches,
    search_mismatches,
)
from rlzidx.search._listing cimport Groups
from rlzidx.search._openings cimport OPENED_AT_ONCE, Opening, open_patterns
from rlzidx.search._owners cimport Owners
from rlzidx.search._patterns cimport Letters, Patterns, as_text, letters_of
from rlzidx.search._seeds cimport Planner, Wanted, describe_pattern, match_chance
from rlzidx.search.keys cimport DISTANCE_BITS, MOST_EDITS, MOST_MISMATCHES, PRIMARY, Group
from rlzidx.search.sink cimport Sink
from rlzidx.succinct.bits cimport Range, i64, u8
from rlzidx.succinct.vector cimport Vector, drain, release, reserve_bytes

NO_LIMIT = 1 << 62
MISMATCH_LIMIT = MOST_MISMATCHES
EDIT_LIMIT = MOST_EDITS
EDIT_BITS = DISTANCE_BITS
PRIMARY_TAG = PRIMARY

cdef enum:
    FEW_HITS = 1000000  # a request that matches everywhere is still answered if it has no more
    SHORTEST_PRIMER = 12  # letters; anything shorter is a motif
    LONG_PATTERN = 1 << 16  # letters, whose scratch space an idle searcher does not keep
    AMINO_ACIDS = 20

# The share of random text that a pattern may match. A motif may well be common. A primer that is
# as common says nothing, and is slow.
cdef double COMMONEST_MOTIF = 0.5, COMMONEST_PRIMER = 0.02

cdef enum Outcome:
    SEARCHED
    OUT_OF_MEMORY
    EMPTY
    NOT_LETTERS
    MATCHES_EVERYWHERE
    ALL_EDITS
    PROTEIN_IN_DNA

cdef dict REASONS = {
    EMPTY: "is empty",
    NOT_LETTERS: "holds white space, a control character or a letter that is not ASCII",
    MATCHES_EVERYWHERE:
        "would match nearly everywhere; allow fewer differences or give more definite letters",
    ALL_EDITS: "would match everywhere, since it is no longer than the number of edits",
    PROTEIN_IN_DNA: "looks like protein, and the collection is DNA",
}


@cython.final
cdef class Searcher:
    """Holds scratch space, so each thread needs its own."""

    cdef Store store
    cdef bint is_dna
    cdef bint plus, minus, degenerate, is_guarded
    cdef i64 mismatches, edits
    cdef bint warns  # of the symbol
    cdef u8 symbol  # no nucleotide and not in the collection, if a pattern had such a character
    cdef Vector codes  # bytes: the pattern under way, and then its reverse complement
    cdef Vector wanted  # what each of those accepts, if the search is not exact
    cdef Opening* openings  # of the next few patterns, for each strand that is searched
    cdef Exact exact
    cdef Mismatches with_mismatches
    cdef Edits with_edits
    cdef Collector collector

    def __cinit__(self, Store store not None, request, bint is_guarded=True):
        """Unless `is_guarded`, a pattern may match everywhere."""
        self.store, self.plus, self.minus = store, request.plus, request.minus
        self.mismatches, self.edits = request.mismatches, request.edits
        self.degenerate, self.is_guarded = request.degenerate, is_guarded
        self.warns = not request.is_watched
        self.is_dna = lacks_amino_acids(store.alphabet)
        self.exact.matcher.parts = &store.parts
        self.openings = <Opening*>malloc(OPENED_AT_ONCE * sizeof(Opening))
        if self.openings == NULL:
            raise MemoryError
        prepare_mismatches(&self.with_mismatches, &self.exact, store, request)
        if self.edits:
            prepare_edits(&self.with_edits, &self.exact, store, request)

    def __dealloc__(self):
        free(self.openings)
        release(&self.codes)
        release(&self.wanted)
        release_exact(&self.exact)
        release_mismatches(&self.with_mismatches)
        release_edits(&self.with_edits)
        release_collector(&self.collector)

    cdef Outcome search(self, Letters letters, const Opening* openings, i64 limit) noexcept nogil:
        """`openings` has one for each strand that is searched, the plus strand first."""
        cdef i64 length = letters.length, place
        cdef Sink* sink = &self.collector.sink
        self.collector.length, self.collector.total, self.collector.limit = length, 0, limit
        sink.full, sink.mismatches = limit == 0, 0
        if length == 0:
            return EMPTY
        if not reserve_bytes(&self.codes, 2 * length + OVERREAD):
            return OUT_OF_MEMORY
        cdef u8* codes = <u8*>self.codes.values
        if fold_letters(letters.data, length, codes) >= 0:
            return NOT_LETTERS
        cdef u8 all_bits = 0  # reaches BASES if any code is not a base
        for place in range(length):
            all_bits |= codes[place]
        if all_bits >= BASES and self.warns and not self.symbol:
            self.look_for_symbol(codes, length)
        if self.mismatches or self.edits or (self.degenerate and all_bits >= BASES):
            return self.search_inexactly(codes, length, limit)
        if self.plus and not sink.full:
            sink.minus = False
            search_exact(&self.exact, codes, length, &openings[0], sink)
        if self.minus and not sink.full:
            sink.minus = True
            reverse_complement(codes, length, codes + length)
            search_exact(&self.exact, codes + length, length, &openings[self.plus], sink)
        return self.outcome()

    cdef Outcome search_inexactly(self, u8* codes, i64 length, i64 limit) noexcept nogil:
        if not reserve_bytes(&self.wanted, 2 * length * sizeof(Wanted)):
            return OUT_OF_MEMORY
        cdef Wanted* wanted = <Wanted*>self.wanted.values
        reverse_complement(codes, length, codes + length)
        describe_pattern(codes, 2 * length, self.degenerate, wanted)
        if self.edits >= length:
            return ALL_EDITS
        if self.edits and self.is_dna and kind_of(codes, length) == IS_PROTEIN:
            return PROTEIN_IN_DNA
        if limit > FEW_HITS and self.matches_everywhere(wanted, length):
            return MATCHES_EVERYWHERE
        if self.edits:
            search_edits(&self.with_edits, wanted, length, limit, &self.collector.sink)
        else:
            search_mismatches(
                &self.with_mismatches, wanted, wanted + length, length, &self.collector.sink
            )
        if edits_failed(&self.with_edits) or mismatches_failed(&self.with_mismatches):
            return OUT_OF_MEMORY
        return self.outcome()

    cdef inline Outcome outcome(self) noexcept nogil:
        """A search goes on when memory runs out, and only its vectors tell afterwards."""
        if exact_failed(&self.exact) or collector_failed(&self.collector):
            return OUT_OF_MEMORY
        return SEARCHED

    cdef void look_for_symbol(self, const u8* codes, i64 length) noexcept nogil:
        cdef const Planner* planner = &self.with_mismatches.planner
        cdef i64 place
        cdef u8 code
        cdef bint is_letter
        for place in range(length):
            code = codes[place]
            is_letter = code < BASES or c"A" <= code <= c"Z"
            if not is_letter or (self.is_dna and code in b"EFILPQ"):  # as in FAM, or inosine
                if not memchr(planner.alphabet, code, planner.letter_count):
                    self.symbol = code
                    return

    cdef bint matches_everywhere(self, const Wanted* wanted, i64 length) noexcept nogil:
        if not self.is_guarded or self.store.parts.positions.total <= FEW_HITS:
            return False
        cdef double letters = AMINO_ACIDS if self.store.is_protein else <int>BASES
        cdef double chance = match_chance(
            wanted, length, self.mismatches + self.edits, letters, self.edits > 0
        )
        return chance > (COMMONEST_MOTIF if length < SHORTEST_PRIMER else COMMONEST_PRIMER)

    cdef int conclude(self, Outcome outcome, query) except -1:
        """Raise what went wrong, if anything did, now that the GIL is held."""
        if self.collector.sink.interrupted:
            return -1
        if outcome == OUT_OF_MEMORY:
            raise MemoryError
        if outcome != SEARCHED:
            raise QueryError.about_pattern(query, REASONS[outcome])
        if self.symbol:
            symbol, self.symbol = chr(self.symbol), 0
            warn_of_symbol(symbol)
        return 0

    cdef void open(self, const Letters* letters, i64 count) noexcept nogil:
        if not (self.mismatches or self.edits):
            open_patterns(&self.store.parts, letters, count, self.plus, self.minus, self.openings)

    cdef i64 run(
        self, Patterns patterns, i64 first, i64 last, i64 limit, i64 budget, i64[::1] counts,
        i64[:, ::1] table,
    ) except -1:
        """Search until `budget` hits are exceeded; returns the first pattern not completed."""
        cdef Outcome outcome = SEARCHED
        cdef const Sink* sink = &self.collector.sink
        cdef i64 strands = self.plus + self.minus, groups_before
        cdef Range opened = Range(first, first)  # the patterns that `openings` are of
        if not 0 <= first <= last <= patterns.count <= counts.shape[0]:
            raise IndexError("patterns out of range")
        with nogil:
            while first < last:
                if first == opened.last:
                    opened = Range(first, min(last, first + OPENED_AT_ONCE // strands))
                    self.open(patterns.letters + first, opened.last - first)
                groups_before = self.collector.groups.size
                if self.collector.mode == TALLY:
                    self.collector.tally = &table[first, 0]
                outcome = self.search(
                    patterns.letters[first], self.openings + (first - opened.first) * strands,
                    min(limit, budget + 1),
                )
                if outcome != SEARCHED or self.collector.total > budget or sink.interrupted:
                    self.collector.groups.size = groups_before
                    break
                counts[first] = self.collector.total
                if self.collector.mode == TALLY:
                    finish_pattern(&self.collector)
                if self.collector.mode == GROUPS:
                    budget -= self.collector.total
                first += 1
            if self.collector.mode == TALLY and first == last:
                tally_groups(&self.collector)
                outcome = self.outcome()
        self.conclude(outcome, first)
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
        if letters.length > LONG_PATTERN:
            release(&self.codes)
            release_exact(&self.exact)
        return self.collector.total

    def count(self, Patterns patterns not None, i64 first, i64 last, i64[::1] counts):
        self.begin(COUNT)
        self.run(patterns, first, last, NO_LIMIT, NO_LIMIT, counts, None)

    def tally(
        self, Patterns patterns not None, i64 first, i64 last, i64[::1] counts,
        Owners owners not None, i64[:, ::1] table,
    ):
        """Add each hit to the table, of patterns by samples."""
        cdef i64[::1] weights = np.zeros(self.store.parts.distinct.count, np.int64)
        self.begin(TALLY)
        self.collector.weights = &weights[0]
        self.collector.owners = &owners.table
        self.run(patterns, first, last, NO_LIMIT, NO_LIMIT, counts, table)

    def find(
        self, Patterns patterns not None, i64 first, i64 last, i64[::1] counts, i64 limit,
        i64 budget,
    ):
        """Count, and keep the groups. Returns where the budget of hits ran out, and the groups."""
        cdef Groups groups = Groups(self.store, MOST_MISMATCHES if self.edits else self.mismatches)
        self.begin(GROUPS)
        last = self.run(patterns, first, last, limit, budget, counts, None)
        groups.groups, self.collector.groups = self.collector.groups, groups.groups
        return last, groups

    def find_sites(self, Patterns patterns not None, i64 query):
        """One pattern's sites and groups of primary hits, as a Sweep takes them."""
        self.begin(SITES)
        counts = np.empty(patterns.count, np.int64)
        self.run(patterns, query, query + 1, NO_LIMIT, NO_LIMIT, counts, None)
        groups = drain(&self.collector.groups).reshape(-1, sizeof(Group) // 8)
        return drain(&self.collector.sites), groups

    def effort(self):
        """The steps that the last exact search metered, and whether it went on to the LCP array."""
        return self.exact.matcher.work, self.exact.matcher.has_statistics
