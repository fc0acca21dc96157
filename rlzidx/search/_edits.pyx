"""Search within an edit distance k.

A hit is an end at which the distance is at most k, has last changed by falling, and next rises.
The explorer spells the *window* round each occurrence of a seed, and each distinct window gets one
table of distances. The window is the frame read along the pattern's strand:

    0                margin                          margin + m          the frame's length
    |-----------------|============[seed]==============|-------k+1-------|
                      the pattern, with no indel        ^ the ends within k of here are judged

Several seeds find one hit, each with its own cut of the rows, so hits are merged before they are
reported.
"""

from rlzidx.phrases._boundaries cimport Boundaries, Rows
from rlzidx.phrases.cursor cimport Cursor, cursor_at
from rlzidx.reference._text cimport Text, unpack_codes
from rlzidx.search._distances cimport (
    LONGEST_SIDE,
    MOST_BOUNDED,
    Bound,
    alignment_to,
    distance_at,
    fill_table,
    least_edits,
    side_of,
)
from rlzidx.search._explorer cimport (
    Context,
    Glance,
    explore_edges,
    explore_rows,
    explore_site,
    explorer_failed,
    in_reading,
    mirrored_glance,
    prepare_explorer,
    release_explorer,
    unpack_in_reading,
)
from rlzidx.search._lookups cimport Note, finish_lookups, look_up
from rlzidx.search._seeds cimport Seed, accepts, plan_seeds, prepare_planner
from rlzidx.search.keys cimport DISTANCE_BITS
from rlzidx.search.sink cimport spend
from rlzidx.succinct.bits cimport popcount
from rlzidx.succinct.spellings cimport (
    forget_spellings,
    number_of,
    release_spellings,
    spellings_failed,
)
from rlzidx.succinct.vector cimport (
    pop_struct,
    push_pair,
    push_struct,
    release,
    reserve_bytes,
    struct_count,
)

cdef enum:
    GLANCE = LONGEST_SIDE + MOST_BOUNDED  # letters of text beside a seed
    TELLING_SEED = 20  # letters; so long a seed seldom occurs by chance
    MOST_WINDOW_WORDS = 1 << 20  # that are remembered
    FEWEST_MERGED = 1 << 10
    UNDECIDED = -1  # in place of a window's alignments

ctypedef struct Alignment:
    Range part  # of the window
    i64 distance

ctypedef struct Undecided:
    Context context
    i64 is_minus
    i64 margin

ctypedef struct Hits:  # in some uses of one phrase
    i64 offset  # of their start, in that phrase
    i64 kind  # their length and distance as `Sink.mismatches`, and then two bits:
    Rows rows

cdef enum:
    INSIDE = 1  # the hits do not cross a boundary
    MINUS = 2


cdef bint set_margin(Edits* search, i64 margin) noexcept nogil:
    search.margin = margin
    search.explorer.length = margin + search.table.length + search.table.most + 1
    return reserve_bytes(&search.window, search.explorer.length)


cdef bint face(void* owner, const Note* note, bint is_minus) noexcept nogil:
    cdef Edits* search = <Edits*>owner
    cdef i64 end = search.margin + note.part.last
    search.explorer.sink.minus, search.seed = is_minus, Range(end - note.length, end)
    search.explorer.seed = in_reading(&search.explorer, search.seed)
    search.budget = search.table.most - note.cost
    if search.budget > MOST_BOUNDED or note.length >= TELLING_SEED:
        search.budget = -1
    elif note.part.first != search.sided_part.first or note.part.last != search.sided_part.last:
        search.sided_part = note.part
        search.left = side_of(search.table.wanted + note.part.first - 1, note.part.first, -1)
        search.right = side_of(
            search.table.wanted + note.part.last, search.table.length - note.part.last, 1
        )
    return search.is_searched[is_minus] and not search.explorer.sink.full


cdef void check_site(void* owner, const Note* note, i64 site) noexcept nogil:
    cdef Edits* search = <Edits*>owner
    cdef const Text* text = &search.explorer.parts.reference.text
    cdef u8 codes[GLANCE]
    cdef Bound left = Bound(0, 0), right = Bound(0, 0)
    cdef i64 count
    face(owner, note, False)
    if search.budget >= 0:
        count = min(GLANCE, text.length - site - note.length, search.right.length + search.budget)
        unpack_codes(text, site + note.length, count, codes)
        right = least_edits(&search.right, codes, count, 1, search.budget)
        count = min(GLANCE, site, search.left.length + search.budget)
        unpack_codes(text, site - count, count, codes)
        left = least_edits(&search.left, codes + count - 1, count, -1, search.budget)
    cdef bint may_match = search.budget < 0 or left.edits + right.edits <= search.budget
    cdef Glance glance = Glance(
        Range(search.seed.first - left.seen, search.seed.last + right.seen),
        left.edits > search.budget, right.edits > search.budget,
    )
    cdef int strand
    for strand in range(2):
        if face(owner, note, strand):
            if may_match:
                explore_site(&search.explorer, site)
            else:
                explore_edges(&search.explorer, site, glance)
        site = text.length - site - note.length
        glance = mirrored_glance(glance, search.explorer.length)


cdef bint take(void* owner, Context* context, Range piece, i64 shift) noexcept nogil:
    cdef Edits* search = <Edits*>owner
    cdef u8* window = <u8*>search.window.values
    cdef Range known = in_reading(&search.explorer, context.known), seed = search.seed
    spend(search.explorer.sink, GLANCE + piece.last - piece.first)
    unpack_in_reading(&search.explorer, piece, shift, window)
    if search.budget < 0:
        return True
    cdef i64 count = known.last - seed.last if known.first <= seed.last else 0
    cdef Bound right = least_edits(&search.right, window + seed.last, count, 1, search.budget)
    cdef i64 spare = search.budget - right.edits
    if spare < 0:
        return False
    count = seed.first - known.first if known.last >= seed.first else 0
    return least_edits(&search.left, window + seed.first - 1, count, -1, spare).edits <= spare


cdef bint judge(Edits* search, Range known) noexcept nogil:
    """Add the hits of the window to `alignments`. False if that takes letters further left."""
    cdef Table* table = &search.table
    cdef i64 middle = search.margin + table.length - known.first, size = known.last - known.first
    cdef i64 end, level_from, distance
    cdef Alignment found
    spend(search.explorer.sink, table.length * (size - table.length + 2 * table.most + 1))
    if not fill_table(table, <const u8*>search.window.values + known.first, size):
        return True
    for end in range(max(middle - table.most, 1), min(middle + table.most, size) + 1):
        distance = distance_at(table, end)
        if distance > table.most or distance_at(table, end + 1) <= distance:
            continue
        level_from = end
        while distance_at(table, level_from - 1) == distance:
            level_from -= 1
        # An alignment that ends so early might start before the window, if the sequence does.
        if known.first == 0 and level_from - 1 < table.length + table.most:
            return False
        if distance_at(table, level_from - 1) > distance:
            found = Alignment(alignment_to(table, end), distance)
            found.part = Range(found.part.first + known.first, found.part.last + known.first)
            push_struct(&search.alignments, &found, sizeof(Alignment))
    return True


cdef int compare_hits(const void* left, const void* right) noexcept nogil:
    cdef const Hits* one = <const Hits*>left
    cdef const Hits* other = <const Hits*>right
    cdef i64 order = (
        one.offset - other.offset or one.kind - other.kind or one.rows.first - other.rows.first
    )
    return (order > 0) - (order < 0)


cdef i64 merge_hits(Edits* search) noexcept nogil:
    """Unite the rows that overlap. Returns the number of hits."""
    cdef Hits* hits = <Hits*>search.hits.values
    cdef i64 count = sort_structs(&search.hits, sizeof(Hits), compare_hits), kept = 0, total = 0, i
    cdef Hits* last
    cdef bint is_alike
    for i in range(count):
        last = hits + max(kept - 1, 0)
        is_alike = kept and last.offset == hits[i].offset and last.kind == hits[i].kind
        if not is_alike or last.rows.last <= hits[i].rows.first:
            hits[kept] = hits[i]
            kept += 1
            total += hits[i].rows.last - hits[i].rows.first
        elif hits[i].rows.last > last.rows.last:
            total += hits[i].rows.last - last.rows.last
            last.rows.last, last.rows.toehold = hits[i].rows.last, hits[i].rows.toehold
    keep_structs(&search.hits, kept, sizeof(Hits))
    search.merged_count = kept
    return total


cdef void add_hits(Edits* search, const Context* context, Alignment alignment) noexcept nogil:
    """Hits are told by the phrase in which they start, whichever seed has found them."""
    cdef const Boundaries* boundaries = &search.explorer.parts.boundaries
    cdef Range part = in_reading(&search.explorer, alignment.part)
    cdef i64 last_row = context.rows.last - 1, excess = part.last - part.first - search.table.length
    cdef Cursor cursor = cursor_at(boundaries, last_row, context.place)
    while cursor.end <= part.first:
        last_row = cursor.next_row
        cursor = cursor_at(boundaries, last_row, cursor.end)
    cdef Hits hits = Hits(
        part.first - cursor.start,
        ((excess + search.table.most) << DISTANCE_BITS | alignment.distance) << 2
        | search.explorer.sink.minus * MINUS | (part.last <= cursor.end) * INSIDE,
        Rows(
            last_row + 1 - (context.rows.last - context.rows.first), last_row + 1,
            context.rows.toehold + cursor.start - context.place,
        ),
    )
    push_struct(&search.hits, &hits, sizeof(Hits))
    if struct_count(&search.hits, sizeof(Hits)) > 2 * search.merged_count + FEWEST_MERGED:
        search.explorer.sink.full |= merge_hits(search) >= search.limit


cdef void arrive(void* owner, const Context* context) noexcept nogil:
    cdef Edits* search = <Edits*>owner
    cdef Range known = in_reading(&search.explorer, context.known)
    if search.windows.entries.size > MOST_WINDOW_WORDS:
        forget_windows(search)
    cdef i64 first = search.alignments.size, place, window = number_of(
        &search.windows, <const u8*>search.window.values + known.first, known.last - known.first,
        search.margin << 32 | known.first,
    )
    cdef Undecided undecided = Undecided(context[0], search.explorer.sink.minus, search.margin)
    if window == search.verdicts.size // 2:
        if not judge(search, known):
            first = UNDECIDED
        push_pair(&search.verdicts, first, search.alignments.size)
    if window < 0 or search.verdicts.failed:
        return
    place = search.verdicts.values[2 * window]
    if place == UNDECIDED:
        push_struct(&search.undecided, &undecided, sizeof(Undecided))
        return
    while place < search.verdicts.values[2 * window + 1]:
        add_hits(search, context, (<const Alignment*>(search.alignments.values + place))[0])
        place += sizeof(Alignment) // 8


cdef void forget_windows(Edits* search) noexcept nogil:
    forget_spellings(&search.windows)
    search.verdicts.size = search.alignments.size = 0


cdef void settle_undecided(Edits* search) noexcept nogil:
    """In a tract of one letter the distance can stay level for longer than any margin."""
    cdef Undecided item
    search.budget = -1
    while search.undecided.size and not search.explorer.sink.full:
        pop_struct(&search.undecided, &item, sizeof(Undecided))
        search.explorer.sink.minus = item.is_minus
        if set_margin(search, 2 * item.margin):
            item.context.place += 0 if item.is_minus else item.margin
            explore_rows(
                &search.explorer, item.context.rows, item.context.phrase, item.context.place
            )
    search.undecided.size = 0


cdef void spell_seed(
    Edits* search, Range part, i64 end, i64 length, i64 cost, i64 budget
) noexcept nogil:
    """Look up every spelling of the pattern from `part.first` to `end`, with `budget` more edits.

    `part` has been spelled in `length` letters, at `cost`. Edits in a seed's last letters are not
    spelled: the seed stops short of them, and they are left to the table.
    """
    cdef const Wanted* wanted = search.table.wanted + part.last
    if end - part.last <= budget:
        look_up(&search.lookups, search.spelling, Note(part, length, cost, 0))
        return
    cdef Range longer = Range(part.first, part.last + 1)
    cdef bint is_plain = popcount(wanted.bases) == 1, may_edit = budget and length, is_accepted
    cdef int i
    for i in range(search.planner.letter_count):
        if search.explorer.sink.full:
            return
        search.spelling[length] = search.planner.alphabet[i]
        is_accepted = accepts(wanted[0], search.spelling[length])
        if is_accepted:
            spell_seed(search, longer, end, length + 1, cost, budget)
        elif may_edit:
            spell_seed(search, longer, end, length + 1, cost + 1, budget - 1)
        # An indel in a tract of one letter is spelled only at the tract's end.
        if may_edit and not (is_accepted and is_plain):
            spell_seed(search, part, end, length + 1, cost + 1, budget - 1)
    if may_edit and not (is_plain and wanted[1].bases == wanted.bases):
        spell_seed(search, longer, end, length, cost + 1, budget - 1)


cdef void report_hits(Edits* search) noexcept nogil:
    cdef Sink* sink = search.explorer.sink
    cdef const Hits* hits
    cdef i64 i
    merge_hits(search)
    sink.full = sink.interrupted or search.limit == 0  # It may only have ended the search early.
    for i in range(search.merged_count):
        hits = <const Hits*>search.hits.values + i
        if not sink.full:
            sink.mismatches, sink.minus = hits.kind >> 2, hits.kind & MINUS != 0
            sink.is_inside = hits.kind & INSIDE
            sink.rows(sink, hits.rows, hits.offset)


cdef void search_edits(
    Edits* search, const Wanted* wanted, i64 length, i64 limit, Sink* sink
) noexcept nogil:
    """The pattern is longer than k. The search may stop once it has `limit` hits."""
    cdef Seed seed
    cdef i64 number, skipped, start
    search.table.wanted, search.table.length, search.explorer.sink = wanted, length, sink
    search.hits.size, search.merged_count, search.limit = 0, 0, limit
    search.sided_part = Range(0, 0)
    forget_windows(search)
    # The earliest end that is judged, and the one before, must have room for any alignment.
    if not set_margin(search, 2 * search.table.most + 2):
        return
    for number in range(plan_seeds(&search.planner, wanted, length)):
        seed = (<const Seed*>search.planner.seeds.values)[number]
        for skipped in range(seed.budget + 1):  # first letters, whose edits are left to the table
            start = seed.start + skipped
            spell_seed(search, Range(start, start), seed.end, 0, 0, seed.budget - skipped)
    finish_lookups(&search.lookups)
    settle_undecided(search)
    report_hits(search)


cdef void prepare_edits(Edits* search, Exact* exact, Store store, request) except *:
    prepare_explorer(&search.explorer, &store.parts, take, arrive, True)
    prepare_planner(&search.planner, &store.parts, store.alphabet, request.edits, True)
    search.lookups.explorer, search.lookups.exact = &search.explorer, exact
    search.lookups.face, search.lookups.check_site = face, check_site
    search.is_searched[0], search.is_searched[1] = request.plus, request.minus
    search.table.most, search.table.three_prime = request.edits, request.three_prime


cdef bint edits_failed(const Edits* search) noexcept nogil:
    return (
        search.planner.seeds.failed or search.table.cells.failed or search.window.failed
        or search.verdicts.failed or search.alignments.failed or search.undecided.failed
        or search.hits.failed or spellings_failed(&search.windows)
        or explorer_failed(&search.explorer)
    )


cdef void release_edits(Edits* search) noexcept nogil:
    release(&search.planner.seeds)
    release(&search.table.cells)
    release(&search.window)
    release(&search.verdicts)
    release(&search.alignments)
    release(&search.undecided)
    release(&search.hits)
    release_spellings(&search.windows)
    release_explorer(&search.explorer)
