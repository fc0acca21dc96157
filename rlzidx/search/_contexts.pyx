"""Check the rest of a pattern around an occurrence of one of its seeds.

One comparison in H serves all the phrases that cover a whole site. A site that crosses a phrase
boundary takes a walk over the phrase sequence. The walk carries ranges of rows, rightwards and
then leftwards, and branches only where the genomes differ. A site is reported by the first seed
whose budget it keeps.
"""

from rlzidx.phrases._boundaries cimport Boundaries, phrase_of_row, prepend
from rlzidx.phrases._grid cimport find_crossings
from rlzidx.phrases._ranks cimport (
    MARKERS,
    length_of,
    phrase_of_ending,
    phrase_of_image,
    source_of,
)
from rlzidx.phrases._sources cimport Source, from_on, list_sources, may_have_edge
from rlzidx.phrases._store cimport phrase_of_link, rows_of_source
from rlzidx.reference._text cimport Text, unpack_codes
from rlzidx.search._seeds cimport accepts
from rlzidx.search.sink cimport spend
from rlzidx.succinct._packed cimport cell
from rlzidx.succinct._partition cimport Part, part_at_place
from rlzidx.succinct.bits cimport check_index, u8
from rlzidx.succinct.vector cimport pop_struct, push_struct, release

cdef enum:
    PIECE = 112  # letters unpacked at a time
    GLANCE = 28  # letters beside a seed that settle most chance occurrences
    RIGHTWARDS = -1

ctypedef struct Context:  # rows that all start with one phrase
    Rows rows
    i64 phrase

ctypedef struct Branch:  # rows whose first phrase has yet to be compared
    Rows rows
    i64 place  # in the pattern, of the start of that phrase
    i64 mismatches
    i64 phrase  # leftwards, the phrase that all rows start with; else RIGHTWARDS
    i64 origin  # rightwards, the first row as it was at the seed's phrase


cdef i64 compare(Checker* checker, i64 start, i64 end, i64 offset, i64 mismatches) noexcept nogil:
    """Add the mismatches of pattern[start:end] with H from `start + offset`, until too many."""
    cdef u8 piece[PIECE]
    cdef i64 size, index
    while start < end:
        size = min(PIECE, end - start)
        spend(checker.sink, PIECE)
        unpack_codes(&checker.parts.reference.text, start + offset, size, piece)
        for index in range(size):
            check_index(mismatches, checker.places.capacity)
            checker.places.values[mismatches] = start + index
            mismatches += not accepts(checker.wanted[start + index], piece[index])
            if mismatches > checker.most:
                return mismatches
        start += size
    return mismatches


cdef bint is_ours(Checker* checker, i64 mismatches) noexcept nogil:
    """Whether a fully compared site matches and no earlier seed has found it."""
    cdef const Seed* seed = checker.first_seed
    cdef i64 index, inside
    if mismatches > checker.most:
        return False
    for index in range(mismatches):
        if checker.fixed.first <= checker.places.values[index] < checker.fixed.last:
            return False
    while seed != checker.seed:
        inside = 0
        for index in range(mismatches):
            inside += seed.start <= checker.places.values[index] < seed.end
        if inside <= seed.budget:
            return False
        seed += 1
    checker.sink.mismatches = mismatches
    return True


cdef inline i64 compare_phrase(
    Checker* checker, i64 phrase, i64 place, i64 mismatches
) noexcept nogil:
    """Compare the pattern with a phrase that starts at `place` in it."""
    cdef i64 end = min(place + length_of(&checker.parts.ranks, phrase), checker.length)
    cdef i64 offset = source_of(&checker.parts.ranks, phrase) - place
    return compare(checker, max(place, 0), end, offset, mismatches)


cdef void turn_left(Checker* checker, Context context, i64 place, i64 mismatches) noexcept nogil:
    """Go on from a context whose phrase, at `place`, is compared, as is all to its right."""
    cdef const Parts* parts = checker.parts
    cdef Branch branch
    cdef i64 index, phrase
    if place <= 0:
        if is_ours(checker, mismatches):
            checker.sink.rows(checker.sink, context.rows, -place)
        return
    cdef i64 count = find_crossings(
        &parts.grid, context.rows, Range(MARKERS, parts.ranks.count), &checker.bands,
        &checker.crossings,
    )
    cdef const Crossing* crossings = <const Crossing*>checker.crossings.values
    for index in range(count):
        phrase = phrase_of_ending(&parts.ranks, crossings[index].ending)
        branch = Branch(
            prepend(&parts.boundaries, phrase, crossings[index].rows),
            place - length_of(&parts.ranks, phrase), mismatches, phrase, 0,
        )
        push_struct(&checker.branches, &branch, sizeof(Branch))


cdef void step_right(
    Checker* checker, Branch branch, i64 seed_phrase, i64 seed_place
) noexcept nogil:
    """Compare the branch's rows as far as they share an image, and put the others back."""
    cdef const Boundaries* index = &checker.parts.boundaries
    cdef Part part = part_at_place(&index.images, branch.rows.first)
    cdef i64 image = part.number, phrase = phrase_of_image(index.ranks, image)
    cdef Range edges = part.span
    cdef Rows rows = branch.rows
    cdef Branch rest = branch
    cdef i64 length = length_of(index.ranks, phrase), shift
    if edges.last < rows.last:
        rest.rows.first, rest.origin = edges.last, branch.origin + edges.last - rows.first
        push_struct(&checker.branches, &rest, sizeof(Branch))
        rows.last, rows.toehold = edges.last, cell(&index.toeholds, image)
    if phrase < MARKERS:
        return
    if branch.place != seed_place:
        branch.mismatches = compare_phrase(checker, phrase, branch.place, branch.mismatches)
        if branch.mismatches > checker.most:
            return
    if branch.place + length < checker.length:
        shift = cell(&index.run_starts, image) - edges.first
        branch.rows = Rows(rows.first + shift, rows.last + shift, rows.toehold + length)
        branch.place += length
        push_struct(&checker.branches, &branch, sizeof(Branch))
    else:
        rows = Rows(
            branch.origin, branch.origin + rows.last - rows.first,
            rows.toehold - (branch.place - seed_place),
        )
        turn_left(checker, Context(rows, seed_phrase), seed_place, branch.mismatches)


cdef void explore(Checker* checker, Context context, i64 place, i64 mismatches) noexcept nogil:
    """Walk out from the compared phrase in which the seed starts.

    Depth first, so the places of a branch's mismatches are still there when its turn comes.
    """
    cdef Branch branch = Branch(context.rows, place, mismatches, RIGHTWARDS, context.rows.first)
    checker.branches.size = 0
    if place + length_of(&checker.parts.ranks, context.phrase) < checker.length:
        step_right(checker, branch, context.phrase, place)
    else:
        turn_left(checker, context, place, mismatches)
    while checker.branches.size and not checker.sink.full:
        pop_struct(&checker.branches, &branch, sizeof(Branch))
        if branch.phrase == RIGHTWARDS:
            step_right(checker, branch, context.phrase, place)
            continue
        mismatches = compare_phrase(checker, branch.phrase, branch.place, branch.mismatches)
        if mismatches <= checker.most:
            turn_left(checker, Context(branch.rows, branch.phrase), branch.place, mismatches)


cdef inline i64 reach(const Checker* checker, i64 offset, i64 place, i64 step) noexcept nogil:
    """Going out from the seed, the first place that H's letters cannot have supplied.

    The pattern's place 0 is at `offset` in H. Without such a place nearby, the one past the end.
    """
    cdef i64 beyond = checker.length if step > 0 else -1, mismatches = checker.seed_sink.mismatches
    cdef i64 first = place if step > 0 else place + 1 - GLANCE
    cdef const Text* text = &checker.parts.reference.text
    cdef u8 piece[GLANCE]
    if place == beyond or offset + first < 0 or offset + first + GLANCE > text.length:
        return beyond
    unpack_codes(text, offset + first, GLANCE, piece)
    for _ in range(min(GLANCE, (beyond - place) * step)):
        mismatches += not accepts(checker.wanted[place], piece[place - first])
        if mismatches > checker.most:
            return place
        place += step
    return beyond


cdef void check_sources(Checker* checker, i64 start, Range starts, Range ends) noexcept nogil:
    """Follow up the sources in these ranges, the pattern's place 0 being at `start` in H."""
    cdef const Parts* parts = checker.parts
    cdef i64 count = list_sources(&parts.sources, starts, ends, &checker.sources)
    cdef i64 index, place, mismatches, phrase
    cdef const Source* source
    for index in range(count):
        source = <const Source*>checker.sources.values + index
        place = source.start - start
        mismatches = compare(
            checker, max(place, 0), min(source.end - start, checker.length), start, 0
        )
        if mismatches <= checker.most and not checker.sink.full:
            phrase = phrase_of_link(parts, source.link)
            explore(checker, Context(rows_of_source(parts, source), phrase), place, mismatches)


cdef void check_site(void* sink, i64 position) noexcept nogil:
    """The seed occurs at `position` of H, with `seed_sink.mismatches`."""
    cdef Checker* checker = <Checker*>sink
    cdef const Parts* parts = checker.parts
    cdef i64 start = position - checker.seed.start, end = start + checker.length
    cdef i64 left = start + reach(checker, start, checker.seed.start - 1, -1)
    cdef i64 right = start + reach(checker, start, checker.seed.end, 1)
    if left < start and right == end and 0 <= start and end <= parts.reference.text.length:
        if is_ours(checker, compare(checker, 0, checker.length, start, 0)):
            checker.sink.sites(checker.sink, &start, 1)
    # Any other hit leaves this stretch of H within the pattern, and before too many mismatches.
    cdef Range late_starts = Range(max(left, start) + 1, position + 1)
    cdef Range early_ends = Range(start + checker.seed.end, min(right + 1, end))
    cdef bint may_start = may_have_edge(&parts.sources, late_starts.first, late_starts.last)
    if left >= start and not may_start:
        return
    cdef bint may_end = may_have_edge(&parts.sources, early_ends.first, early_ends.last)
    if may_start and (may_end or right == end):
        check_sources(
            checker, start, late_starts, early_ends if right < end else from_on(early_ends.first)
        )
    if may_end and left < start and start >= 0:
        check_sources(checker, start, Range(0, start + 1), early_ends)


cdef void check_crossings(
    void* sink, const Crossing* crossings, i64 count, i64 split
) noexcept nogil:
    """The seed occurs at these boundaries, with `split` letters before them."""
    cdef Checker* checker = <Checker*>sink
    cdef const Parts* parts = checker.parts
    cdef i64 index, phrase, place, mismatches
    cdef Rows rows
    for index in range(count):
        phrase = phrase_of_ending(&parts.ranks, crossings[index].ending)
        place = checker.seed.start + split - length_of(&parts.ranks, phrase)
        mismatches = compare_phrase(checker, phrase, place, 0)
        if mismatches <= checker.most and not checker.sink.full:
            rows = prepend(&parts.boundaries, phrase, crossings[index].rows)
            explore(checker, Context(rows, phrase), place, mismatches)


cdef void check_rows(void* sink, Rows rows, i64 offset) noexcept nogil:
    """The seed occurs `offset` letters into the one phrase that these rows start with."""
    cdef Checker* checker = <Checker*>sink
    cdef i64 phrase = phrase_of_row(&checker.parts.boundaries, rows.first)
    cdef i64 place = checker.seed.start - offset
    cdef i64 mismatches = compare_phrase(checker, phrase, place, 0)
    if mismatches <= checker.most and not checker.sink.full:
        explore(checker, Context(rows, phrase), place, mismatches)


cdef bint checker_failed(const Checker* checker) noexcept nogil:
    return (
        checker.places.failed or checker.branches.failed or checker.sources.failed
        or checker.bands.failed or checker.crossings.failed
    )


cdef void release_checker(Checker* checker) noexcept nogil:
    release(&checker.places)
    release(&checker.branches)
    release(&checker.sources)
    release(&checker.bands)
    release(&checker.crossings)
