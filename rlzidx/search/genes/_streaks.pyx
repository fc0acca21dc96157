"""The *streaks* of matches that a gene shares with a window, and which may start an alignment.

Repeats and chance give streaks in proportion to the product of the two lengths, and extending one
costs far more than finding it. So streaks are filed by *bands* of diagonals, and those that follow
one another closely, in one band or the next, form a *chain*:

    gene ->
    band 2       --                                     a repeat: its chain is short
    band 1                    ----- --  ------- ---     the locus, after an insertion
    band 0    ---- ------ ---                     -

A long alignment runs along a long chain, so the streaks of short chains are never extended.
"""

from libc.string cimport memset

from rlzidx.search.genes.genes cimport LONGEST_UNSEEDED
from rlzidx.search.genes.masks cimport matches_after
from rlzidx.succinct.bits cimport bit_length, check_bound, low_bits, lowest_one, u8, u64
from rlzidx.succinct.vector cimport (
    push_struct,
    release,
    reserve,
    reserve_bytes,
    sort_structs,
    struct_count,
)

cdef enum:
    MOST_REPEATS = 1024  # of a word in the window, that are looked at
    BAND = 128  # diagonals: more than any gap that an alignment crosses
    LONG_CHAIN = 12000  # letters: more than rRNA operons and most transposons, so seldom a repeat
    CHAINS_PER_ALIGNMENT = 4  # into which stretches without a streak may cut a short one

ctypedef struct Link:  # Links and chains are numbered from 1, and 0 is none.
    Streak streak
    i64 earlier  # link in its band
    i64 chain

ctypedef struct Band:
    i64 latest  # link
    i64 reach  # in the gene: where the furthest of its streaks ends


cdef inline u64 with_letter(u64 word, u8 mask) noexcept nogil:
    """An ambiguous letter is taken for its first base."""
    return word << 2 | lowest_one(mask | 8) & 3


cdef inline u64 slot_of(const Streaks* streaks, u64 word) noexcept nogil:
    return (word & low_bits(2 * streaks.word_length)) * 0x9E3779B97F4A7C15ULL >> streaks.slot_shift


cdef bint take_window(Streaks* streaks, Masks window, i64 word_length) noexcept nogil:
    """Hash the words of a window, which must stay in place."""
    cdef i64 bits = bit_length(4 * window.length), place
    cdef u64 word = 0, slot
    streaks.window, streaks.word_length, streaks.slot_shift = window, word_length, 64 - bits
    reserve(&streaks.latest, <i64>1 << bits)
    reserve(&streaks.earlier, window.length + 1)
    if streaks_failed(streaks):
        return False
    memset(streaks.latest.values, 0, <i64>8 << bits)
    for place in range(1, window.length + 1):
        word = with_letter(word, window.data[place - 1])
        if place >= word_length:
            slot = slot_of(streaks, word)
            streaks.earlier.values[place] = streaks.latest.values[slot]
            streaks.latest.values[slot] = place
    return True


cdef inline i64 band_number(const Streaks* streaks, i64 diagonal) noexcept nogil:
    """There is an empty band on each side, so that every one has two neighbours."""
    return 1 + (streaks.gene_length + diagonal) // BAND


cdef inline i64 band_count(const Streaks* streaks) noexcept nogil:
    return band_number(streaks, streaks.window.length) + 2


cdef inline Band* band_of(const Streaks* streaks, i64 diagonal) noexcept nogil:
    check_bound(band_number(streaks, diagonal) - 1, band_count(streaks) - 2)
    return <Band*>streaks.bands.values + band_number(streaks, diagonal)


cdef inline const Link* link_of(const Streaks* streaks, i64 number) noexcept nogil:
    check_bound(number - 1, struct_count(&streaks.links, sizeof(Link)))
    return <const Link*>streaks.links.values + number - 1


cdef inline Range* span_of(const Streaks* streaks, i64 chain) noexcept nogil:
    check_bound(chain - 1, struct_count(&streaks.chains, sizeof(Range)))
    return <Range*>streaks.chains.values + chain - 1


cdef i64 chain_before(const Streaks* streaks, const Band* band, i64 place) noexcept nogil:
    """The oldest that a streak at this place of the gene goes on with, or 0."""
    cdef i64 oldest = 0, side, chain
    for side in range(-1, 2):
        if band[side].latest and place - band[side].reach <= 2 * LONGEST_UNSEEDED:
            chain = link_of(streaks, band[side].latest).chain
            oldest = min(oldest, chain) if oldest else chain
    return oldest


cdef void add_streak(Streaks* streaks, Streak streak) noexcept nogil:
    cdef Band* band = band_of(streaks, streak.window_start - streak.gene_start)
    cdef Range span = Range(streak.gene_start, streak.gene_start + streak.length)
    cdef Link link = Link(streak, band.latest, chain_before(streaks, band, span.first))
    if link.chain:
        span_of(streaks, link.chain).last = max(span_of(streaks, link.chain).last, span.last)
    else:
        push_struct(&streaks.chains, &span, sizeof(Range))
        link.chain = struct_count(&streaks.chains, sizeof(Range))
    if not streaks.chains.failed:
        push_struct(&streaks.links, &link, sizeof(Link))
        band[0] = Band(struct_count(&streaks.links, sizeof(Link)), max(band.reach, span.last))


cdef void find_streaks(Streaks* streaks, Masks gene) noexcept nogil:
    """Every streak of matches that starts with a shared word."""
    cdef const u8* window = streaks.window.data
    cdef i64 place, end, length = streaks.word_length
    cdef u64 word = 0
    cdef Streak streak
    streaks.gene_length = gene.length
    streaks.links.size = streaks.chains.size = 0
    if not reserve_bytes(&streaks.bands, band_count(streaks) * sizeof(Band)):
        return
    memset(streaks.bands.values, 0, band_count(streaks) * sizeof(Band))
    for place in range(1, gene.length + 1):
        word = with_letter(word, gene.data[place - 1])
        end = streaks.latest.values[slot_of(streaks, word)] if place >= length else 0
        for _ in range(MOST_REPEATS):
            if end == 0:
                break
            # After a plain match, this is the same streak as the word before. An ambiguous one may
            # have hidden that word.
            if gene.data[place - length - 1] != window[end - length - 1] or place == length:
                streak.gene_start, streak.window_start = place - length, end - length
                streak.length = matches_after(gene.data + place - length, window + end - length)
                if streak.length >= length:
                    add_streak(streaks, streak)
            end = streaks.earlier.values[end]


cdef int longest_first(const void* left, const void* right) noexcept nogil:
    cdef const Streak* one = <const Streak*>left
    cdef const Streak* other = <const Streak*>right
    cdef i64 order = other.length - one.length or one.gene_start - other.gene_start
    order = order or one.window_start - other.window_start
    return (order > 0) - (order < 0)


cdef i64 choose_starts(Streaks* streaks, i64 shortest) noexcept nogil:
    """Set `starts`, for alignments of at least so many letters of the gene. Returns their number.

    Every streak is chosen unless that is many thousands.
    """
    cdef i64 least = min(shortest // CHAINS_PER_ALIGNMENT - LONGEST_UNSEEDED, LONG_CHAIN), number
    cdef const Link* link
    streaks.starts.size = 0
    for number in range(1, struct_count(&streaks.links, sizeof(Link)) + 1):
        link = link_of(streaks, number)
        if span_of(streaks, link.chain).last - span_of(streaks, link.chain).first >= least:
            push_struct(&streaks.starts, &link.streak, sizeof(Streak))
    return sort_structs(&streaks.starts, sizeof(Streak), longest_first)


cdef bint has_streak_beyond(
    const Streaks* streaks, Range gene, Range window, bint is_leftwards, i64 drift
) noexcept nogil:
    """Whether one lies beyond an end of an alignment, under `drift` <= BAND diagonals from it."""
    cdef i64 diagonal = window.first - gene.first if is_leftwards else window.last - gene.last
    cdef i64 side, number, in_gene, in_window
    cdef Streak streak
    for side in range(-1, 2):
        number = band_of(streaks, diagonal)[side].latest
        while number:
            streak, number = link_of(streaks, number).streak, link_of(streaks, number).earlier
            if is_leftwards:
                in_gene = gene.first - streak.gene_start
                in_window = window.first - streak.window_start
            else:
                in_gene = streak.gene_start + streak.length - gene.last
                in_window = streak.window_start + streak.length - window.last
            if min(in_gene, in_window) > 0 and -drift < in_gene - in_window < drift:
                return True
    return False


cdef bint streaks_failed(const Streaks* streaks) noexcept nogil:
    return (
        streaks.latest.failed or streaks.earlier.failed or streaks.links.failed
        or streaks.bands.failed or streaks.chains.failed or streaks.starts.failed
    )


cdef void release_streaks(Streaks* streaks) noexcept nogil:
    release(&streaks.latest)
    release(&streaks.earlier)
    release(&streaks.links)
    release(&streaks.bands)
    release(&streaks.chains)
    release(&streaks.starts)
