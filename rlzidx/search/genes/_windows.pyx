"""Find the windows of the collection in which a family of genes may lie.

Each distinct seed of the family is looked up once. An occurrence counts if the letters beside it
are like the gene's too. What counts is kept as rows, so the many seeds within one phrase cost one
listing of its uses. Those give *pins*, and pins on nearby diagonals give a window.
"""

from libc.stdlib cimport qsort
from libc.string cimport memcmp

from rlzidx.phrases._boundaries cimport Rows
from rlzidx.phrases._positions cimport Positions, first_address, sequence_at
from rlzidx.phrases._sources cimport Source, from_on, list_sources
from rlzidx.phrases._store cimport rows_of_source
from rlzidx.reference._alphabet cimport BASES
from rlzidx.reference._text cimport Text, unpack_codes
from rlzidx.search._exact cimport exact_failed, release_exact
from rlzidx.search._explorer cimport (
    Context,
    Glance,
    explore_edges,
    explorer_failed,
    in_reading,
    prepare_explorer,
    release_explorer,
    unpack_in_reading,
)
from rlzidx.search._lookups cimport Note, finish_lookups, look_up
from rlzidx.search.genes.genes cimport LONGEST_UNSEEDED, Gene, Window
from rlzidx.search._listing cimport expand_groups
from rlzidx.search.keys cimport TAG_BITS, Group, group_at
from rlzidx.search.sink cimport spend
from rlzidx.succinct.spellings cimport (
    forget_spellings,
    number_of,
    release_spellings,
    spellings_failed,
)
from rlzidx.succinct.vector cimport push_struct, release, reserve, struct_count

cdef enum:
    # Matches less mismatches beside a seed. Random letters reach this about once in 3,000 times,
    # and those of a gene at 80 % identity nearly always.
    LEAST_SUPPORT = 9
    LETTERS_PER_SUPPORT = 5  # of the flanks, where a short gene has too few for that
    SCOUTING_STRIDE = 3
    MARGIN = 100  # letters of a window beyond where the gene would be; and between its diagonals

ctypedef struct Diagonal:  # uses of one phrase that seeds have put on one diagonal
    Rows rows
    i64 start  # of the family's letters, from the phrase's start
    i64 is_minus
    Range seeded  # from `start`: the letters that the seeds span
    i64 seed_count

ctypedef struct Pin:  # one of those uses
    i64 strand_of_sequence  # twice the sequence, plus 1 on the minus strand
    i64 start  # in the sequence, as are the next two
    Range seeded
    Range window  # of a chain
    i64 seed_count


cdef bint face(void* owner, const Note* note, bint is_minus) noexcept nogil:
    """A note's `part` is in the family."""
    cdef Seeker* seeker = <Seeker*>owner
    cdef const Gene* gene = seeker.family.genes + note.member
    cdef i64 start = max(note.part.first - FLANK, gene.offset)
    seeker.explorer.length = min(note.part.last + FLANK, gene.offset + gene.length) - start
    seeker.wanted = seeker.family.masks + gene.start + start - gene.offset
    seeker.seed = Range(note.part.first - start, note.part.last - start)
    seeker.frame_start, seeker.sink.minus = start, is_minus
    seeker.explorer.seed = in_reading(&seeker.explorer, seeker.seed)
    return not seeker.sink.full


cdef inline i64 support(const Seeker* seeker, i64 place, i64 count, i64 step) noexcept nogil:
    """The greatest surplus of matches over mismatches, going out from the seed."""
    cdef i64 surplus = 0, best = 0, code
    for _ in range(count):
        code = seeker.codes[place]
        surplus += 1 if code < BASES and seeker.wanted[place] >> code & 1 else -1
        best = max(best, surplus)
        place += step
    return best


cdef bint is_supported(const Seeker* seeker, Range known) noexcept nogil:
    cdef Range seed = seeker.seed
    cdef i64 left = support(seeker, seed.first - 1, seed.first - known.first, -1)
    cdef i64 right = support(seeker, seed.last, known.last - seed.last, 1)
    cdef i64 flanks = seeker.explorer.length - (seed.last - seed.first)
    return left + right >= min(LEAST_SUPPORT, flanks // LETTERS_PER_SUPPORT)


cdef void add_diagonal(Seeker* seeker, Rows rows, i64 place) noexcept nogil:
    """The rows start with a phrase at this place of the frame."""
    cdef Range seed = Range(
        seeker.seed.first + seeker.frame_start, seeker.seed.last + seeker.frame_start
    )
    if seeker.sink.minus:
        seed = mirrored(seed, seeker.family.length)
    cdef Diagonal diagonal = Diagonal(
        rows, seeker.explorer.seed.first - place - seed.first, seeker.sink.minus, seed, 1
    )
    cdef i64 number = number_of(
        &seeker.known_diagonals, &rows, 2 * sizeof(i64), 2 * diagonal.start + diagonal.is_minus
    )
    cdef Diagonal* known
    if number == struct_count(&seeker.diagonals, sizeof(Diagonal)):
        push_struct(&seeker.diagonals, &diagonal, sizeof(Diagonal))
    elif number >= 0 and not seeker.diagonals.failed:
        known = <Diagonal*>seeker.diagonals.values + number
        known.seeded, known.seed_count = united(known.seeded, seed), known.seed_count + 1


cdef bint take(void* owner, Context* context, Range piece, i64 shift) noexcept nogil:
    cdef Seeker* seeker = <Seeker*>owner
    spend(&seeker.sink, FLANK)
    unpack_in_reading(&seeker.explorer, piece, shift, seeker.codes)
    return True


cdef void arrive(void* owner, const Context* context) noexcept nogil:
    cdef Seeker* seeker = <Seeker*>owner
    if is_supported(seeker, in_reading(&seeker.explorer, context.known)):
        add_diagonal(seeker, context.rows, context.place)


cdef void add_sources(Seeker* seeker, i64 site, i64 length) noexcept nogil:
    cdef const Parts* parts = seeker.explorer.parts
    cdef i64 i, count = list_sources(
        &parts.sources, Range(0, site + 1), from_on(site + length), &seeker.sources
    )
    cdef const Source* source
    spend(&seeker.sink, FLANK * count)
    for i in range(count):
        source = <const Source*>seeker.sources.values + i
        add_diagonal(
            seeker, rows_of_source(parts, source), seeker.explorer.seed.first + source.start - site
        )


cdef void check_site(void* owner, const Note* note, i64 site) noexcept nogil:
    """If H bears the seed out, every phrase over it counts. If not, one that leaves H still may."""
    cdef Seeker* seeker = <Seeker*>owner
    cdef const Text* text = &seeker.explorer.parts.reference.text
    face(owner, note, False)
    cdef i64 shift = site - seeker.seed.first
    cdef Range seen = Range(max(0, -shift), min(seeker.explorer.length, text.length - shift))
    unpack_codes(text, seen.first + shift, seen.last - seen.first, seeker.codes + seen.first)
    cdef bint is_borne_out = is_supported(seeker, seen)
    if seeker.lookups.only_sites:
        seeker.sink.full |= is_borne_out
        return
    cdef Glance glance = Glance(Range(0, seeker.explorer.length), False, False)
    cdef int strand
    for strand in range(2):
        if face(owner, note, strand):
            if is_borne_out:
                add_sources(seeker, site, note.length)
            else:
                explore_edges(&seeker.explorer, site, glance)
        site = text.length - site - note.length


cdef bint is_new_seed(Seeker* seeker, const u8* codes, i64 place) noexcept nogil:
    """Most of a member's seeds are the first member's, which takes no hashing to see."""
    cdef const Family* family = seeker.family
    cdef const Gene* first = family.genes
    cdef const u8* like = family.codes + first.start + place - first.offset
    cdef i64 count = seeker.seeds.count
    if first.offset <= place <= first.offset + first.length - family.seed_length:
        if like == codes or memcmp(like, codes, family.seed_length) == 0:
            return like == codes
    return number_of(&seeker.seeds, codes, family.seed_length, place) == count


cdef void look_up_seeds(Seeker* seeker) noexcept nogil:
    cdef const Family* family = seeker.family
    cdef const Gene* gene
    cdef const u8* codes
    cdef i64 member, place, length = family.seed_length
    for member in range(family.gene_count):
        gene = family.genes + member
        place = (gene.offset + family.stride - 1) // family.stride * family.stride
        while place + length <= gene.offset + gene.length and not seeker.sink.full:
            codes = family.codes + gene.start + place - gene.offset
            # A tract of one letter, even N, says nothing and may occur a million times.
            if memcmp(codes, codes + 1, length - 1) and is_new_seed(seeker, codes, place):
                look_up(
                    &seeker.lookups, codes, Note(Range(place, place + length), length, 0, member)
                )
            place += family.stride
    finish_lookups(&seeker.lookups)


cdef void list_pins(Seeker* seeker, const Diagonal* diagonal) noexcept nogil:
    cdef const Positions* positions = &seeker.explorer.parts.positions
    cdef Group group = group_at(positions, diagonal.rows, 0)
    cdef i64 i, address, sequence
    cdef Pin pin
    spend(&seeker.sink, FLANK * group.count)
    pin.seed_count, seeker.sources.size = diagonal.seed_count, 0
    if not reserve(&seeker.sources, group.count) or not expand_groups(
        seeker.explorer.parts, &group, seeker.sources.values, group.count, True
    ):
        seeker.sources.failed = True
        return
    for i in range(group.count):
        address = seeker.sources.values[i] >> TAG_BITS
        sequence = sequence_at(&positions.sequences, address)
        pin.strand_of_sequence = 2 * sequence + diagonal.is_minus
        pin.start = address + diagonal.start - first_address(&positions.sequences, sequence)
        pin.seeded = Range(pin.start + diagonal.seeded.first, pin.start + diagonal.seeded.last)
        push_struct(&seeker.pins, &pin, sizeof(Pin))


cdef int by_place(const void* left, const void* right) noexcept nogil:
    cdef const Pin* one = <const Pin*>left
    cdef const Pin* other = <const Pin*>right
    cdef i64 order = one.strand_of_sequence - other.strand_of_sequence or one.start - other.start
    order = order or one.seeded.first - other.seeded.first or one.seeded.last - other.seeded.last
    return (order > 0) - (order < 0)


cdef inline bint starts_by(const Pin* pin, const Pin* chain, i64 place) noexcept nogil:
    return pin.strand_of_sequence == chain.strand_of_sequence and pin.start <= place


cdef int by_first_seed(const void* left, const void* right) noexcept nogil:
    cdef i64 order = (<const Pin*>left).seeded.first - (<const Pin*>right).seeded.first
    return (order > 0) - (order < 0)


cdef bint are_near_enough_letters(Pin* pins, i64 count, i64 wanted) noexcept nogil:
    """Whether so many letters lie near the seeds of a chain's pins, which it may reorder.

    With a long gene, two repeats far apart often share a diagonal, with nothing alike between.
    """
    if wanted <= 2 * LONGEST_UNSEEDED:
        return True
    qsort(pins, count, sizeof(Pin), by_first_seed)
    cdef i64 reached = pins[0].seeded.first - LONGEST_UNSEEDED, i, first
    for i in range(count):
        first = max(reached, pins[i].seeded.first - LONGEST_UNSEEDED)
        reached = max(reached, pins[i].seeded.last + LONGEST_UNSEEDED)
        wanted -= reached - first
    return wanted <= 0


cdef void chain_pins(Seeker* seeker, i64 shortest) noexcept nogil:
    """Put one pin in place of each chain."""
    cdef Pin* pins = <Pin*>seeker.pins.values
    cdef i64 count = sort_structs(&seeker.pins, sizeof(Pin), by_place), i = 0, kept = 0
    cdef i64 first, last_start
    cdef Pin chain
    while i < count:
        first, chain, last_start = i, pins[i], pins[i].start
        chain.seed_count = 0
        while i < count and starts_by(&pins[i], &chain, last_start + MARGIN):
            last_start = pins[i].start
            chain.seeded = united(chain.seeded, pins[i].seeded)
            chain.seed_count += pins[i].seed_count
            i += 1
        chain.window.first = max(chain.start - MARGIN, chain.seeded.first - LONGEST_UNSEEDED)
        chain.window.last = min(
            last_start + seeker.family.length + MARGIN, chain.seeded.last + LONGEST_UNSEEDED
        )
        if 2 * (chain.window.last - chain.window.first) < shortest:
            continue
        if are_near_enough_letters(pins + first, i - first, shortest // 2):
            chain.start = chain.window.first
            pins[kept] = chain
            kept += 1
    keep_structs(&seeker.pins, kept, sizeof(Pin))


cdef bint scout(Seeker* seeker, const Family* family) noexcept nogil:
    """Whether H has anything like the family. Closer seeds make up for what genomes differ by."""
    cdef Family closer = family[0]
    closer.stride = min(family.stride, <i64>SCOUTING_STRIDE)
    seeker.family, seeker.lookups.only_sites = &closer, True
    forget_spellings(&seeker.seeds)
    look_up_seeds(seeker)
    cdef bint is_found = seeker.sink.full
    seeker.sink.full, seeker.lookups.only_sites = seeker.sink.interrupted, False
    return is_found


cdef void find_windows(Seeker* seeker, const Family* family, i64 shortest) noexcept nogil:
    """Set `windows`. A locus has at least `shortest` letters.

    Those on one strand of a sequence do not overlap, so no locus is found twice.
    """
    cdef const Positions* positions = &seeker.explorer.parts.positions
    cdef i64 i, count, sequence, length
    seeker.family = family
    seeker.diagonals.size = seeker.pins.size = seeker.windows.size = 0
    forget_spellings(&seeker.seeds)
    forget_spellings(&seeker.known_diagonals)
    look_up_seeds(seeker)
    for i in range(struct_count(&seeker.diagonals, sizeof(Diagonal))):
        if not seeker.sink.full:
            list_pins(seeker, <const Diagonal*>seeker.diagonals.values + i)
    chain_pins(seeker, shortest)
    count, i = sort_structs(&seeker.pins, sizeof(Pin), by_place), 0
    cdef const Pin* chains = <const Pin*>seeker.pins.values
    cdef Pin chain
    cdef Window window
    while i < count:
        chain, window.seed_count = chains[i], 0
        while i < count and starts_by(&chains[i], &chain, chain.window.last):
            chain.window.last = max(chain.window.last, chains[i].window.last)
            chain.seeded = united(chain.seeded, chains[i].seeded)
            window.seed_count += chains[i].seed_count
            i += 1
        sequence = chain.strand_of_sequence // 2
        length = positions.sequences.starts[sequence + 1] - positions.sequences.starts[sequence] - 1
        window.sequence, window.is_minus = sequence, chain.strand_of_sequence % 2
        window.start, window.end = max(chain.window.first, 0), min(chain.window.last, length)
        window.seeded = Range(chain.seeded.first - window.start, chain.seeded.last - window.start)
        if window.is_minus:
            window.seeded = mirrored(window.seeded, window.end - window.start)
        push_struct(&seeker.windows, &window, sizeof(Window))


cdef void prepare_seeker(Seeker* seeker, const Parts* parts) noexcept nogil:
    prepare_explorer(&seeker.explorer, parts, take, arrive, True)
    seeker.explorer.sink, seeker.exact.matcher.parts = &seeker.sink, parts
    seeker.lookups.explorer, seeker.lookups.exact = &seeker.explorer, &seeker.exact
    seeker.lookups.face, seeker.lookups.check_site = face, check_site


cdef bint seeker_failed(const Seeker* seeker) noexcept nogil:
    return (
        seeker.diagonals.failed or seeker.sources.failed or seeker.pins.failed
        or seeker.windows.failed or spellings_failed(&seeker.seeds)
        or spellings_failed(&seeker.known_diagonals) or exact_failed(&seeker.exact)
        or explorer_failed(&seeker.explorer)
    )


cdef void release_seeker(Seeker* seeker) noexcept nogil:
    release(&seeker.diagonals)
    release(&seeker.sources)
    release(&seeker.pins)
    release(&seeker.windows)
    release_spellings(&seeker.seeds)
    release_spellings(&seeker.known_diagonals)
    release_exact(&seeker.exact)
    release_explorer(&seeker.explorer)
