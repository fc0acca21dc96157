"""Search with substitutions and degenerate letters, on one strand.

Each spelling of each seed is found by exact search, and the rest of the pattern is checked
around it: once in H for all the phrases that cover the whole site, and otherwise by a walk over
the phrase sequence. The walk carries ranges of rows, rightwards and then leftwards, and branches
only where the genomes differ. A site is reported by the first seed whose budget it keeps.
"""

from rlzidx.phrases._boundaries cimport (
    Boundaries,
    Context,
    Rows,
    image_at,
    phrase_of_image,
    preceding,
    rows_of,
)
from rlzidx.phrases._store cimport MARKERS
from rlzidx.phrases.ranks cimport length_of, source_of
from rlzidx.phrases.sources cimport covering, source_end, source_phrase
from rlzidx.reference._alphabet cimport NO_LETTER
from rlzidx.reference._text cimport unpack_codes
from rlzidx.search._exact cimport search_exact
from rlzidx.search._seeds cimport accepts, plan_seeds
from rlzidx.succinct._elias_fano cimport neighbours_at
from rlzidx.succinct._packed cimport cell
from rlzidx.succinct.bits cimport Range, check_index, popcount
from rlzidx.succinct.vector cimport pop_struct, push_struct, release, reserve

cdef enum:
    PIECE = 112  # letters unpacked at a time
    RIGHTWARDS = -1

ctypedef struct Branch:  # rows whose first phrase has yet to be compared
    Rows rows
    i64 place  # in the pattern, of the start of that phrase
    i64 mismatches
    i64 phrase  # leftwards, the phrase that all rows start with; else RIGHTWARDS
    i64 origin  # rightwards, the first row as it was at the seed's phrase


cdef i64 compare(Inexact* search, i64 start, i64 end, i64 offset, i64 mismatches) noexcept nogil:
    """Add the mismatches of pattern[start:end] with H from `start + offset`, until too many."""
    cdef u8 piece[PIECE]
    cdef i64 size, index
    while start < end:
        size = min(PIECE, end - start)
        unpack_codes(&search.parts.reference.text, start + offset, size, piece)
        for index in range(size):
            check_index(mismatches, search.places.capacity)
            search.places.values[mismatches] = start + index
            mismatches += not accepts(search.wanted[start + index], piece[index])
            if mismatches > search.most:
                return mismatches
        start += size
    return mismatches


cdef bint is_ours(Inexact* search, i64 mismatches) noexcept nogil:
    """Whether a fully compared site matches and no earlier seed has found it."""
    cdef const Seed* seed = <const Seed*>search.seeds.values
    cdef i64 index, inside
    if mismatches > search.most:
        return False
    while seed != search.seed:
        inside = 0
        for index in range(mismatches):
            inside += seed.start <= search.places.values[index] < seed.end
        if inside <= seed.budget:
            return False
        seed += 1
    search.sink.mismatches = mismatches
    return True


cdef inline i64 compare_phrase(
    Inexact* search, i64 phrase, i64 place, i64 mismatches
) noexcept nogil:
    """Compare the pattern with a phrase that starts at `place` in it."""
    cdef i64 end = min(place + length_of(&search.parts.ranks, phrase), search.length)
    cdef i64 offset = source_of(&search.parts.ranks, phrase) - place
    return compare(search, max(place, 0), end, offset, mismatches)


cdef void turn_left(Inexact* search, Context context, i64 place, i64 mismatches) noexcept nogil:
    """Go on from a context whose phrase, at `place`, is compared, as is all to its right."""
    cdef const Context* before
    cdef Branch branch
    cdef i64 index
    if place <= 0:
        if is_ours(search, mismatches):
            search.sink.crossing(search.sink, &context, -place)
        return
    preceding(
        &search.parts.boundaries, context.rows, Range(MARKERS, search.parts.ranks.count),
        &search.symbols, &search.contexts,
    )
    for index in range(search.contexts.size * 8 // <i64>sizeof(Context)):
        before = <const Context*>search.contexts.values + index
        branch = Branch(
            before.rows, place - length_of(&search.parts.ranks, before.phrase), mismatches,
            before.phrase, 0,
        )
        push_struct(&search.branches, &branch, sizeof(Branch))


cdef void step_right(Inexact* search, Branch branch, i64 seed_phrase, i64 seed_place) noexcept nogil:
    """Compare the branch's rows as far as they share an image, and put the others back."""
    cdef const Boundaries* index = &search.parts.boundaries
    cdef i64 image = image_at(index, branch.rows.first), phrase = phrase_of_image(index, image)
    cdef Range edges = neighbours_at(&index.image_edges, image)
    cdef Rows rows = branch.rows
    cdef Branch rest = branch
    cdef i64 length = length_of(index.ranks, phrase), shift
    if edges.last < rows.last:
        rest.rows.first, rest.origin = edges.last, branch.origin + edges.last - rows.first
        push_struct(&search.branches, &rest, sizeof(Branch))
        rows.last, rows.toehold = edges.last, cell(&index.toeholds, image)
    if phrase < MARKERS:
        return
    if branch.place != seed_place:
        branch.mismatches = compare_phrase(search, phrase, branch.place, branch.mismatches)
        if branch.mismatches > search.most:
            return
    if branch.place + length < search.length:
        shift = cell(&index.run_starts, image) - edges.first
        branch.rows = Rows(rows.first + shift, rows.last + shift, rows.toehold + length)
        branch.place += length
        push_struct(&search.branches, &branch, sizeof(Branch))
    else:
        rows = Rows(
            branch.origin, branch.origin + rows.last - rows.first,
            rows.toehold - (branch.place - seed_place),
        )
        turn_left(search, Context(rows, seed_phrase), seed_place, branch.mismatches)


cdef void explore(Inexact* search, Context context, i64 place, i64 mismatches) noexcept nogil:
    """Walk out from the compared phrase in which the seed starts.

    Depth first, so the places of a branch's mismatches are still there when its turn comes.
    """
    cdef Branch branch = Branch(context.rows, place, mismatches, RIGHTWARDS, context.rows.first)
    search.branches.size = 0
    if place + length_of(&search.parts.ranks, context.phrase) < search.length:
        step_right(search, branch, context.phrase, place)
    else:
        turn_left(search, context, place, mismatches)
    while search.branches.size and not search.sink.full:
        pop_struct(&search.branches, &branch, sizeof(Branch))
        if branch.phrase == RIGHTWARDS:
            step_right(search, branch, context.phrase, place)
            continue
        mismatches = compare_phrase(search, branch.phrase, branch.place, branch.mismatches)
        if mismatches <= search.most:
            turn_left(search, Context(branch.rows, branch.phrase), branch.place, mismatches)
    search.seed_sink.full = search.sink.full


cdef void check_site(void* sink, i64 position) noexcept nogil:
    cdef Inexact* search = <Inexact*>sink
    cdef const Parts* parts = search.parts
    cdef i64 start = position - search.seed.start, end = start + search.length
    cdef i64 index, source, phrase, place, mismatches
    cdef Rows rows
    if 0 <= start and end <= parts.reference.text.length:
        if is_ours(search, compare(search, 0, search.length, start, 0)):
            search.sink.site(search.sink, start)
            search.seed_sink.full = search.sink.full
    covering(&parts.sources, position, start + search.seed.end, &search.sources)
    for index in range(search.sources.size):
        source = search.sources.values[index]
        phrase = source_phrase(&parts.sources, source)
        place = source_of(&parts.ranks, phrase) - start
        if (place > 0 or source_end(&parts.sources, source) < end) and not search.sink.full:
            mismatches = compare_phrase(search, phrase, place, 0)
            if mismatches <= search.most:
                rows = rows_of(&parts.boundaries, Range(phrase, phrase + 1))
                explore(search, Context(rows, phrase), place, mismatches)


cdef void check_crossing(void* sink, const Context* context, i64 offset) noexcept nogil:
    cdef Inexact* search = <Inexact*>sink
    cdef i64 place = search.seed.start - offset
    cdef i64 mismatches = compare_phrase(search, context.phrase, place, 0)
    if mismatches <= search.most:
        explore(search, context[0], place, mismatches)


cdef void spell_seed(Inexact* search, i64 done, i64 budget) noexcept nogil:
    """Search for every spelling that starts with the first `done` letters."""
    cdef i64 length = search.seed.end - search.seed.start, left
    cdef int letter
    if done == length:
        search_exact(search.exact, search.spelling, length, &search.seed_sink)
        return
    for letter in range(search.haystack.letter_count):
        search.spelling[done] = search.alphabet[letter]
        left = budget - (not accepts(search.wanted[search.seed.start + done], search.spelling[done]))
        if left >= 0 and not search.sink.full:
            spell_seed(search, done + 1, left)


cdef void prepare_inexact(
    Inexact* search, Exact* exact, const u8* alphabet, int letter_count, i64 mismatches
) noexcept nogil:
    search.seed_sink = Sink(check_site, check_crossing, 0, False)
    search.exact, search.parts = exact, exact.matcher.parts
    search.alphabet, search.most, search.planned_length = alphabet, mismatches, 0
    search.haystack = Haystack(
        search.parts.reference.text.length, search.parts.boundaries.run_count, letter_count
    )


cdef void search_inexact(
    Inexact* search, const Wanted* wanted, i64 length, Sink* sink
) noexcept nogil:
    cdef i64 index
    cdef bint plain = True
    if not reserve(&search.places, search.most + 1):
        return
    for index in range(length):
        plain &= wanted[index].rare != NO_LETTER or popcount(wanted[index].bases) == 1
    if not plain or length != search.planned_length:
        plan_seeds(wanted, length, search.most, &search.haystack, &search.seeds)
        search.planned_length = length if plain else 0
    search.sink, search.wanted, search.length = sink, wanted, length
    search.seed_sink.full = False
    for index in range(search.seeds.size * 8 // <i64>sizeof(Seed)):
        search.seed = <const Seed*>search.seeds.values + index
        spell_seed(search, 0, search.seed.budget)


cdef bint inexact_failed(const Inexact* search) noexcept nogil:
    return (
        search.seeds.failed or search.places.failed or search.branches.failed
        or search.sources.failed or search.symbols.failed or search.contexts.failed
    )


cdef void release_inexact(Inexact* search) noexcept nogil:
    release(&search.seeds)
    release(&search.places)
    release(&search.branches)
    release(&search.sources)
    release(&search.symbols)
    release(&search.contexts)
