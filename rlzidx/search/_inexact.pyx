"""Search with substitutions and degenerate letters: find each spelling of each seed, and check it.

H is its own reverse complement, so the two strands use mirrored seeds and share their sites.
Spellings and sites are taken several at a time, because each step of one waits on memory.
"""

from rlzidx.phrases._filter cimport FIRST_GRAMS, prefetch_gram
from rlzidx.phrases._sources cimport prefetch_edges
from rlzidx.phrases._store cimport Parts
from rlzidx.reference._alphabet cimport NO_LETTER, pack_bases, reverse_complement
from rlzidx.reference._dictionary cimport Reference, rows_of_codes
from rlzidx.reference._kmers cimport Kmers, prefetch_kmer
from rlzidx.reference._samples cimport ROWS_AT_ONCE, locate_rows
from rlzidx.reference._text cimport prefetch_text
from rlzidx.search._contexts cimport (
    check_crossings,
    check_rows,
    check_site,
    checker_failed,
    release_checker,
)
from rlzidx.search._exact cimport search_exact
from rlzidx.search._seeds cimport Seed, accepts, plan_seeds
from rlzidx.search.sink cimport SITE_EFFORT, spend
from rlzidx.succinct.bits cimport Range, popcount
from rlzidx.succinct.vector cimport push_struct, release, reserve


cdef inline bint face(Inexact* search, int strand) noexcept nogil:
    """Turn the checker to one strand; false if there is nothing to do there."""
    cdef Checker* checker = &search.checker
    checker.wanted = search.wanted[strand]
    checker.first_seed = <const Seed*>search.seeds[strand].values
    checker.seed = checker.first_seed + search.seed_number
    checker.sink.minus = strand
    checker.fixed = Range(checker.length - search.three_prime, checker.length)
    if strand:
        checker.fixed = Range(0, search.three_prime)
    return search.searched[strand] and not checker.sink.full


cdef void check_sites(Inexact* search, i64 seed_length) noexcept nogil:
    cdef const Reference* reference = search.checker.parts.reference
    cdef i64 index, mirror = reference.text.length - seed_length
    spend(search.checker.sink, SITE_EFFORT * search.site_count)
    locate_rows(&reference.samples, search.sites, search.site_count)
    for index in range(search.site_count):
        prefetch_text(&reference.text, search.sites[index])
        prefetch_edges(&search.checker.parts.sources, search.sites[index])
        prefetch_edges(&search.checker.parts.sources, mirror - search.sites[index])
    for index in range(search.site_count):
        search.checker.seed_sink.mismatches = search.site_mismatches[index]
        if face(search, 0):
            check_site(&search.checker, search.sites[index])
        if face(search, 1):
            check_site(&search.checker, mirror - search.sites[index])
    search.site_count = 0


cdef void find_spelling(Inexact* search, const Spelling* spelling, i64 length) noexcept nogil:
    cdef Range rows = rows_of_codes(search.checker.parts.reference, spelling.codes[0], length)
    cdef int strand
    spend(search.checker.sink, SITE_EFFORT)
    while rows.first < rows.last and not search.checker.sink.full:
        search.sites[search.site_count] = rows.first
        search.site_mismatches[search.site_count] = spelling.mismatches
        search.site_count += 1
        rows.first += 1
        if search.site_count == ROWS_AT_ONCE:
            check_sites(search, length)
    for strand in range(2):
        if face(search, strand):
            search_exact(
                search.exact, spelling.codes[strand], length, NULL, &search.checker.seed_sink
            )


cdef void find_waiting(Inexact* search, i64 length) noexcept nogil:
    cdef i64 index
    for index in range(search.waiting_count):
        find_spelling(search, &search.waiting[index], length)
    search.waiting_count = 0


cdef void add_spelling(Inexact* search, i64 length, i64 mismatches) noexcept nogil:
    """Queue the spelling under way, and start loading what its search will read first."""
    cdef const Parts* parts = search.checker.parts
    cdef const Kmers* kmers = &parts.reference.kmers
    cdef Spelling* spelling = &search.waiting[search.waiting_count]
    cdef i64 tabled = min(length, kmers.longest), start
    spelling[0] = search.spelling
    spelling.mismatches = mismatches
    reverse_complement(spelling.codes[0], length, spelling.codes[1])
    prefetch_kmer(kmers, pack_bases(spelling.codes[0] + length - tabled, tabled), tabled)
    for start in range(min(FIRST_GRAMS, length - parts.bloom.length + 1)):
        prefetch_gram(&parts.bloom, spelling.codes[0] + start)
        prefetch_gram(&parts.bloom, spelling.codes[1] + start)
    search.waiting_count += 1
    if search.waiting_count == SPELLINGS_AT_ONCE:
        find_waiting(search, length)


cdef void spell_seed(Inexact* search, const Seed* seed, i64 done, i64 mismatches) noexcept nogil:
    """Find every spelling that starts with the first `done` letters."""
    cdef const Wanted* wanted = search.wanted[0] + seed.start
    cdef i64 length = seed.end - seed.start, total
    cdef int letter
    while done < length and mismatches == seed.budget and popcount(wanted[done].bases) == 1:
        search.spelling.codes[0][done] = popcount(wanted[done].bases - 1)
        done += 1
    if done == length:
        add_spelling(search, length, mismatches)
        return
    for letter in range(search.haystack.letter_count):
        search.spelling.codes[0][done] = search.alphabet[letter]
        total = mismatches + (not accepts(wanted[done], search.alphabet[letter]))
        if total <= seed.budget and not search.checker.sink.full:
            spell_seed(search, seed, done + 1, total)


cdef void plan(Inexact* search, i64 length) noexcept nogil:
    """Choose the seeds, unless the last pattern's will do."""
    cdef const Wanted* wanted = search.wanted[0]
    cdef i64 index
    cdef bint plain = True
    cdef Seed seed
    for index in range(length):
        plain &= wanted[index].rare != NO_LETTER or popcount(wanted[index].bases) == 1
    if plain and length == search.planned_length:
        return
    search.planned_length = length if plain else 0
    plan_seeds(wanted, length, search.checker.most, &search.haystack, &search.seeds[0])
    search.seeds[1].size = 0
    for index in range(search.seeds[0].size * 8 // <i64>sizeof(Seed)):
        seed = (<const Seed*>search.seeds[0].values)[index]
        seed = Seed(length - seed.end, length - seed.start, seed.budget)
        push_struct(&search.seeds[1], &seed, sizeof(Seed))


cdef void prepare_inexact(
    Inexact* search, Exact* exact, const u8* alphabet, int letter_count, i64 mismatches,
    bint plus, bint minus,
) noexcept nogil:
    search.checker.seed_sink.crossings = check_crossings  # A seed's sites come from here.
    search.checker.seed_sink.rows = check_rows
    search.checker.parts, search.checker.most = exact.matcher.parts, mismatches
    search.exact, search.alphabet = exact, alphabet
    search.searched[0], search.searched[1] = plus, minus
    search.haystack = Haystack(
        exact.matcher.parts.reference.text.length, exact.matcher.parts.boundaries.images.count,
        letter_count,
    )


cdef void search_inexact(
    Inexact* search, const Wanted* forward, const Wanted* reverse, i64 length, Sink* sink
) noexcept nogil:
    """`reverse` describes the pattern's reverse complement."""
    cdef const Seed* seed
    cdef i64 number
    search.wanted[0], search.wanted[1] = forward, reverse
    search.checker.sink, search.checker.length = sink, length
    plan(search, length)
    if not reserve(&search.checker.places, search.checker.most + 1) or inexact_failed(search):
        return
    for number in range(search.seeds[0].size * 8 // <i64>sizeof(Seed)):
        seed, search.seed_number = <const Seed*>search.seeds[0].values + number, number
        spell_seed(search, seed, 0, 0)
        find_waiting(search, seed.end - seed.start)
        check_sites(search, seed.end - seed.start)


cdef bint inexact_failed(const Inexact* search) noexcept nogil:
    return search.seeds[0].failed or search.seeds[1].failed or checker_failed(&search.checker)


cdef void release_inexact(Inexact* search) noexcept nogil:
    release(&search.seeds[0])
    release(&search.seeds[1])
    release_checker(&search.checker)
