"""Search with substitutions and degenerate letters: find each spelling of each seed, and check it.

One comparison in H serves all the phrases that cover a whole hit. The explorer takes the hits that
cross a phrase boundary. Several seeds may find one hit; the first of them reports it.
"""

from rlzidx.reference._text cimport Text, unpack_codes
from rlzidx.search._explorer cimport (
    Context,
    Glance,
    explore_edges,
    explorer_failed,
    mirrored_glance,
    prepare_explorer,
    release_explorer,
)
from rlzidx.search._lookups cimport Note, finish_lookups, look_up
from rlzidx.search._seeds cimport accepts, plan_seeds, prepare_planner
from rlzidx.search.sink cimport spend
from rlzidx.succinct.bits cimport Range, check_bound, popcount
from rlzidx.succinct.vector cimport release, reserve

cdef enum:
    PIECE = 112  # letters unpacked at a time
    GLANCE = 28  # letters beside a seed that settle most chance occurrences


cdef i64 compare(Mismatches* search, Range part, i64 shift, i64 mismatches) noexcept nogil:
    """Add the mismatches of a part of the frame with H at `part + shift`, until too many."""
    cdef u8 piece[PIECE]
    cdef i64 size, i
    while part.first < part.last:
        size = min(PIECE, part.last - part.first)
        spend(search.explorer.sink, PIECE)
        unpack_codes(&search.explorer.parts.reference.text, part.first + shift, size, piece)
        for i in range(size):
            check_bound(mismatches, search.places.capacity)
            search.places.values[mismatches] = part.first + i  # kept only if it is one
            mismatches += not accepts(search.wanted[part.first + i], piece[i])
            if mismatches > search.planner.most:
                return mismatches
        part.first += size
    return mismatches


cdef i64 mismatches_within(const Mismatches* search, i64 mismatches, Range part) noexcept nogil:
    """How many lie in a part of the pattern, which is given 5' to 3'."""
    cdef i64 i, inside = 0
    if search.explorer.sink.minus:
        part = mirrored(part, search.explorer.length)
    for i in range(mismatches):
        inside += part.first <= search.places.values[i] < part.last
    return inside


cdef bint is_new_hit(const Mismatches* search, i64 mismatches) noexcept nogil:
    """Whether a frame that is compared in full is a hit that no earlier seed has found."""
    cdef const Seed* seed = <const Seed*>search.planner.seeds.values
    cdef Range end = Range(search.explorer.length - search.three_prime, search.explorer.length)
    if mismatches > search.planner.most or mismatches_within(search, mismatches, end):
        return False
    while seed != search.seed:
        if mismatches_within(search, mismatches, Range(seed.start, seed.end)) <= seed.budget:
            return False
        seed += 1
    return True


cdef bint take(void* owner, Context* context, Range piece, i64 shift) noexcept nogil:
    context.cost = compare(<Mismatches*>owner, piece, shift, context.cost)
    return context.cost <= (<Mismatches*>owner).planner.most


cdef void arrive(void* owner, const Context* context) noexcept nogil:
    cdef Sink* sink = (<Mismatches*>owner).explorer.sink
    if is_new_hit(<Mismatches*>owner, context.cost):
        sink.mismatches = context.cost
        sink.rows(sink, context.rows, -context.place)


cdef bint face(void* owner, const Note* note, bint is_minus) noexcept nogil:
    cdef Mismatches* search = <Mismatches*>owner
    cdef Explorer* explorer = &search.explorer
    search.wanted, explorer.sink.minus = search.strands[is_minus], is_minus
    explorer.seed = mirrored(note.part, explorer.length) if is_minus else note.part
    return search.is_searched[is_minus] and not explorer.sink.full


cdef inline i64 first_too_many(
    const Mismatches* search, i64 shift, i64 place, i64 step, i64 mismatches
) noexcept nogil:
    """Going out from the seed along H, the place at which there are too many mismatches.

    Without such a place nearby, the one just outside the pattern.
    """
    cdef i64 outside = search.explorer.length if step > 0 else -1
    cdef i64 first = place if step > 0 else place + 1 - GLANCE
    cdef const Text* text = &search.explorer.parts.reference.text
    cdef u8 piece[GLANCE]
    if place == outside or shift + first < 0 or shift + first + GLANCE > text.length:
        return outside
    unpack_codes(text, shift + first, GLANCE, piece)
    for _ in range(min(GLANCE, (outside - place) * step)):
        mismatches += not accepts(search.strands[0][place], piece[place - first])
        if mismatches > search.planner.most:
            return place
        place += step
    return outside


cdef void check_site(void* owner, const Note* note, i64 site) noexcept nogil:
    cdef Mismatches* search = <Mismatches*>owner
    cdef Sink* sink = search.explorer.sink
    cdef i64 length = search.explorer.length, start = site - note.part.first, mismatches
    cdef i64 text_length = search.explorer.parts.reference.text.length
    cdef i64 left = first_too_many(search, start, note.part.first - 1, -1, note.cost)
    cdef i64 right = first_too_many(search, start, note.part.last, 1, note.cost)
    cdef Glance glance = Glance(
        Range(max(left, 0), min(right + 1, length)), left >= 0, right < length
    )
    cdef bint may_match = left < 0 and right == length and 0 <= start <= text_length - length
    cdef int strand
    for strand in range(2):
        if face(owner, note, strand):
            start = site - search.explorer.seed.first
            if may_match:
                mismatches = compare(search, Range(0, length), start, 0)
                if is_new_hit(search, mismatches):
                    sink.mismatches = mismatches
                    sink.sites(sink, &start, 1)
            explore_edges(&search.explorer, site, glance)
        site, glance = text_length - site - note.length, mirrored_glance(glance, length)


cdef void spell_seed(Mismatches* search, i64 done, i64 mismatches) noexcept nogil:
    """Look up every spelling that starts with the first `done` letters."""
    cdef const Seed* seed = search.seed
    cdef const Wanted* wanted = search.strands[0] + seed.start
    cdef Range part = Range(seed.start, seed.end)
    cdef i64 length = seed.end - seed.start, total
    cdef int i
    while done < length and mismatches == seed.budget and popcount(wanted[done].bases) == 1:
        search.spelling[done] = popcount(wanted[done].bases - 1)
        done += 1
    if done == length:
        look_up(&search.lookups, search.spelling, Note(part, length, mismatches, 0))
        return
    for i in range(search.planner.letter_count):
        search.spelling[done] = search.planner.alphabet[i]
        total = mismatches + (not accepts(wanted[done], search.spelling[done]))
        if total <= seed.budget and not search.explorer.sink.full:
            spell_seed(search, done + 1, total)


cdef void prepare_mismatches(Mismatches* search, Exact* exact, Store store, request) except *:
    prepare_explorer(&search.explorer, &store.parts, take, arrive, False)
    prepare_planner(&search.planner, &store.parts, store.alphabet, request.mismatches, False)
    search.lookups.explorer, search.lookups.exact = &search.explorer, exact
    search.lookups.face, search.lookups.check_site = face, check_site
    search.is_searched[0], search.is_searched[1] = request.plus, request.minus
    search.three_prime = request.three_prime


cdef void search_mismatches(
    Mismatches* search, const Wanted* forward, const Wanted* reverse, i64 length, Sink* sink
) noexcept nogil:
    """`reverse` describes the pattern's reverse complement."""
    cdef i64 number
    search.strands[0], search.strands[1] = forward, reverse
    search.explorer.sink, search.explorer.length = sink, length
    if not reserve(&search.places, search.planner.most + 1):
        return
    for number in range(plan_seeds(&search.planner, forward, length)):
        search.seed = <const Seed*>search.planner.seeds.values + number
        spell_seed(search, 0, 0)
        finish_lookups(&search.lookups)


cdef bint mismatches_failed(const Mismatches* search) noexcept nogil:
    return search.places.failed or search.planner.seeds.failed or explorer_failed(&search.explorer)


cdef void release_mismatches(Mismatches* search) noexcept nogil:
    release(&search.places)
    release(&search.planner.seeds)
    release_explorer(&search.explorer)
