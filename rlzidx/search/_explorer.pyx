"""Walk out from each occurrence of a seed, once for each way in which the genomes go on there.

The searches for mismatches, edits, maximal matches and genes all do this, and differ in what they
make of the letters. Three kinds of coordinate meet here:

    the frame                 0          [ seed ]                 length       a *place*
                              |-----------======--------------------|
    a sequence           ...[ phrase 1 ][  phrase 2  ][3][ phrase 4    ]...    a *row* of R each
                                        ^ place
    H        ....[  phrase 2  ]......[ phrase 1 ]....[ phrase 4    ]....       a *position*
                 ^ place + shift

The *frame* is the stretch around the seed that the owner cares about, on the forward strand. Each
phrase has its own `shift` from places to positions. No position in the collection is needed: a
range of rows stands for every use of a phrase that has had the same neighbours so far.

A walk starts at the phrase in which the seed starts, goes right, and then goes left. It is depth
first, so what the owner has noted of a branch is still there when that branch's turn comes.
"""

from rlzidx.phrases._boundaries cimport Boundaries, phrase_of_row, prepend
from rlzidx.phrases._distinct cimport (
    MARKERS,
    length_of,
    phrase_of_ending,
    phrase_of_image,
    source_of,
)
from rlzidx.phrases._grid cimport Crossing, find_crossings
from rlzidx.phrases._sources cimport Source, from_on, list_sources, may_have_edge
from rlzidx.phrases._store cimport phrase_of_link, rows_of_source
from rlzidx.search._exact cimport search_exact
from rlzidx.succinct._packed cimport cell
from rlzidx.succinct._partition cimport Part, part_at_place
from rlzidx.succinct.vector cimport pop_struct, push_struct, release

cdef enum Direction:
    RIGHTWARDS  # the phrases that start the rows `ahead` are yet to be taken
    LEFTWARDS  # the context's own phrase is yet to be taken

ctypedef struct Branch:
    Context context
    i64 direction
    Rows ahead  # rightwards: the context's rows, moved on to a later phrase
    i64 ahead_place  # of that phrase


cdef inline bint take_piece(
    Explorer* explorer, Context* context, i64 place, i64 length, i64 source
) noexcept nogil:
    """Hand over the part of a phrase that lies in the frame."""
    cdef Range piece = Range(max(place, 0), min(place + length, explorer.length))
    context.known = Range(
        min(context.known.first, piece.first), max(context.known.last, piece.last)
    )
    return explorer.take(explorer, context, piece, source - place)


cdef inline bint take_phrase(
    Explorer* explorer, Context* context, i64 phrase, i64 place
) noexcept nogil:
    cdef i64 length = length_of(&explorer.parts.distinct, phrase)
    return take_piece(explorer, context, place, length, source_of(&explorer.parts.distinct, phrase))


cdef inline Context new_context(const Explorer* explorer, i64 phrase, i64 place) noexcept nogil:
    """Its rows are left to be found, since most contexts are dropped at their first phrase."""
    return Context(Rows(0, 0, 0), phrase, place, Range(explorer.length, 0), 0)


cdef void turn_left(Explorer* explorer, const Context* context) noexcept nogil:
    """Go on from a context whose phrase is taken, as is all to its right."""
    if context.place <= 0 or context.known.first > context.place:
        explorer.arrive(explorer, context)
        return
    cdef const Parts* parts = explorer.parts
    cdef Range endings = Range(0 if explorer.accepts_ends else MARKERS, parts.distinct.count)
    cdef i64 i, count = find_crossings(
        &parts.grid, context.rows, endings, &explorer.bands, &explorer.crossings
    )
    cdef const Crossing* crossings = <const Crossing*>explorer.crossings.values
    cdef Branch branch = Branch(context[0], LEFTWARDS, Rows(0, 0, 0), 0)
    cdef Context first = context[0]
    for i in range(count):
        branch.context.phrase = phrase_of_ending(&parts.distinct, crossings[i].ending)
        branch.context.rows = prepend(
            &parts.boundaries, branch.context.phrase, crossings[i].rows
        )
        if branch.context.phrase >= MARKERS:
            branch.context.place = context.place - length_of(&parts.distinct, branch.context.phrase)
            push_struct(&explorer.branches, &branch, sizeof(Branch))
        else:  # These rows start their sequences. Marker 0 comes before the first, cyclically.
            first.rows = crossings[i].rows
            first.rows.toehold = branch.context.rows.toehold + 1 if branch.context.phrase else 0
            explorer.arrive(explorer, &first)


cdef void step_right(Explorer* explorer, Branch* branch) noexcept nogil:
    """Take the next phrase of as many rows as share an image, and put the other rows back."""
    cdef const Boundaries* boundaries = &explorer.parts.boundaries
    cdef Context* context = &branch.context
    cdef Part image = part_at_place(&boundaries.images, branch.ahead.first)
    cdef i64 phrase = phrase_of_image(boundaries.distinct, image.number)
    cdef i64 length = length_of(boundaries.distinct, phrase), end = branch.ahead_place + length
    cdef i64 sharing = image.span.last - branch.ahead.first, to_run
    cdef Branch rest
    if image.span.last < branch.ahead.last:
        rest = branch[0]
        rest.ahead.first += sharing
        rest.context.rows.first += sharing
        push_struct(&explorer.branches, &rest, sizeof(Branch))
        branch.ahead.last = image.span.last
        branch.ahead.toehold = cell(&boundaries.toeholds, image.number)
        context.rows.last = context.rows.first + sharing
        context.rows.toehold = branch.ahead.toehold - (branch.ahead_place - context.place)
    if phrase < MARKERS:
        if explorer.accepts_ends:
            turn_left(explorer, context)
        return
    # The walk's first phrase has been taken already.
    if branch.ahead_place != context.place and not take_piece(
        explorer, context, branch.ahead_place, length, source_of(boundaries.distinct, phrase)
    ):
        return
    if context.known.last == end < explorer.length:
        to_run = cell(&boundaries.run_starts, image.number) - image.span.first
        branch.ahead = Rows(
            branch.ahead.first + to_run, branch.ahead.last + to_run, branch.ahead.toehold + length
        )
        branch.ahead_place = end
        push_struct(&explorer.branches, branch, sizeof(Branch))
    else:
        turn_left(explorer, context)


cdef void walk(Explorer* explorer, const Context* context) noexcept nogil:
    """From a context whose own phrase is taken."""
    cdef Branch branch = Branch(context[0], RIGHTWARDS, context.rows, context.place)
    cdef i64 end = context.place + length_of(&explorer.parts.distinct, context.phrase)
    explorer.branches.size = 0
    if context.known.last == end < explorer.length:
        step_right(explorer, &branch)
    else:
        turn_left(explorer, context)
    while explorer.branches.size and not explorer.sink.full:
        pop_struct(&explorer.branches, &branch, sizeof(Branch))
        if branch.direction == RIGHTWARDS:
            step_right(explorer, &branch)
        elif take_phrase(explorer, &branch.context, branch.context.phrase, branch.context.place):
            turn_left(explorer, &branch.context)


cdef void explore_rows(Explorer* explorer, Rows rows, i64 phrase, i64 place) noexcept nogil:
    """From rows that start with a phrase that overlaps the frame."""
    cdef Context context = new_context(explorer, phrase, place)
    if not explorer.sink.full and take_phrase(explorer, &context, phrase, place):
        context.rows = rows
        walk(explorer, &context)


cdef void explore_sources(Explorer* explorer, i64 site, Range starts, Range ends) noexcept nogil:
    """From the sources that start and end in these ranges of H, all of which cover the site."""
    cdef const Parts* parts = explorer.parts
    cdef i64 i, count = list_sources(&parts.sources, starts, ends, &explorer.sources)
    cdef const Source* source
    cdef Context context
    for i in range(count):
        source = <const Source*>explorer.sources.values + i
        context = new_context(explorer, 0, explorer.seed.first + source.start - site)
        if not explorer.sink.full and take_piece(
            explorer, &context, context.place, source.end - source.start, source.start
        ):
            context.phrase = phrase_of_link(parts, source.link)
            context.rows = rows_of_source(parts, source)
            walk(explorer, &context)


cdef void explore_site(Explorer* explorer, i64 site) noexcept nogil:
    """From every phrase that covers the seed at this position of H."""
    cdef i64 end = site + explorer.seed.last - explorer.seed.first
    explore_sources(explorer, site, Range(0, site + 1), from_on(end))


cdef void explore_edges(Explorer* explorer, i64 site, Glance glance) noexcept nogil:
    """The same, but only from phrases that leave H within what was seen, and on a side that fails.

    Most sites are there by chance and have no such phrase, which one bit for each side tells.
    """
    cdef i64 shift = site - explorer.seed.first
    cdef Range late_starts = Range(glance.seen.first + shift + 1, site + 1)
    cdef Range early_ends = Range(explorer.seed.last + shift, glance.seen.last + shift)
    cdef bint may_start = may_have_edge(
        &explorer.parts.sources, late_starts.first, late_starts.last
    )
    if glance.left_fails and not may_start:
        return
    cdef bint may_end = may_have_edge(&explorer.parts.sources, early_ends.first, early_ends.last)
    cdef Range ends = early_ends if glance.right_fails else from_on(early_ends.first)
    if may_start and (may_end or not glance.right_fails):
        explore_sources(explorer, site, late_starts, ends)
    if may_end and not glance.left_fails and late_starts.first > 0:
        explore_sources(explorer, site, Range(0, late_starts.first), early_ends)


cdef void take_crossings(
    void* sink, const Crossing* crossings, i64 count, i64 split
) noexcept nogil:
    """The seed occurs at these boundaries, with `split` letters before them."""
    cdef Explorer* explorer = <Explorer*>sink
    cdef const Parts* parts = explorer.parts
    cdef Context context
    cdef i64 i, phrase
    for i in range(count):
        phrase = phrase_of_ending(&parts.distinct, crossings[i].ending)
        context = new_context(
            explorer, phrase, explorer.seed.first + split - length_of(&parts.distinct, phrase)
        )
        if not explorer.sink.full and take_phrase(explorer, &context, phrase, context.place):
            context.rows = prepend(&parts.boundaries, phrase, crossings[i].rows)
            walk(explorer, &context)


cdef void take_rows(void* sink, Rows rows, i64 offset) noexcept nogil:
    """The seed occurs `offset` letters into the one phrase that these rows start with."""
    cdef Explorer* explorer = <Explorer*>sink
    cdef i64 phrase = phrase_of_row(&explorer.parts.boundaries, rows.first)
    explore_rows(explorer, rows, phrase, explorer.seed.first - offset)


cdef void explore_primary(Explorer* explorer, Exact* exact, const u8* seed_codes) noexcept nogil:
    """From every occurrence of the seed that crosses a phrase boundary."""
    cdef i64 length = explorer.seed.last - explorer.seed.first
    search_exact(exact, seed_codes, length, NULL, &explorer.seed_sink)


cdef void prepare_explorer(
    Explorer* explorer, const Parts* parts, Take take, Arrive arrive, bint accepts_ends
) noexcept nogil:
    explorer.seed_sink.crossings, explorer.seed_sink.rows = take_crossings, take_rows
    explorer.parts, explorer.take, explorer.arrive = parts, take, arrive
    explorer.accepts_ends = accepts_ends


cdef bint explorer_failed(const Explorer* explorer) noexcept nogil:
    return (
        explorer.branches.failed or explorer.sources.failed or explorer.bands.failed
        or explorer.crossings.failed
    )


cdef void release_explorer(Explorer* explorer) noexcept nogil:
    release(&explorer.branches)
    release(&explorer.sources)
    release(&explorer.bands)
    release(&explorer.crossings)
