"""From rows to slots: step whole ranges of rows forward, until each reaches a checkpoint.

    rows    |-------- a group --------|
    step 1  |------------|------------|     it splits where an image ends,
    step 2  |== slots ===|-----|------|     and a party that is at a checkpoint has arrived
    step 3               |=====|======|

The cost follows the ways in which genomes differ near a hit, and not the number of genomes.
"""

from rlzidx.phrases._boundaries cimport Boundaries, phrase_of_row, prefetch_image
from rlzidx.phrases._distinct cimport length_of, phrase_of_image, prefetch_phrase
from rlzidx.phrases._positions cimport Positions
from rlzidx.phrases.cursor cimport row_after
from rlzidx.search.keys cimport TAG_BITS
from rlzidx.succinct._bitvector cimport Bits, bit_at, rank_ones
from rlzidx.succinct._elias_fano cimport prefetch_value, value_at
from rlzidx.succinct._packed cimport Column, cell, prefetch_entry
from rlzidx.succinct._partition cimport Part, part_at_place, prefetch_place, start_of
from rlzidx.succinct.vector cimport Vector, release, reserve

cdef enum:
    LANES = 32
    PARTY_WORDS = 4
    SLOTS_PER_LINE = 14  # of the cache, about

ctypedef struct Party:  # the rows of a group that have kept together so far
    Group group  # when it has arrived, its `first` is a slot
    i64 place  # of its first hit, among those of all the groups

ctypedef struct Walker:
    const Parts* parts
    const Group* groups  # the next to set out
    i64 placed  # hits that have set out
    i64 hit_count  # that are to
    bint is_exact  # whether a key falls by the letters walked
    Vector pending


cdef inline i64 set_out(Walker* walker, Party* parties, i64 count) noexcept nogil:
    """Add new groups to so many parties, up to LANES. Returns their number."""
    while count < LANES and walker.placed < walker.hit_count:
        parties[count] = Party(walker.groups[0], walker.placed)
        parties[count].group.key *= walker.is_exact  # Or it could lead out of the sequence.
        prefetch_place(&walker.parts.boundaries.images, walker.groups.first)
        walker.placed += walker.groups.count
        walker.groups += 1
        count += 1
    return count


cdef inline i64 rows_in_phrase(
    const Boundaries* boundaries, i64 phrase, Group group
) noexcept nogil:
    """Of a group whose first row starts with the phrase. Often all do, which takes no select."""
    if phrase_of_row(boundaries, group.first + group.count - 1) == phrase:
        return group.count
    cdef i64 next_image = start_of(&boundaries.distinct.images, phrase + 1)
    return start_of(&boundaries.images, next_image) - group.first


cdef inline void find_slots(
    const Positions* positions, Party* parties, i64* phrases, i64 count
) noexcept nogil:
    """Turn the rows of parties at checkpoints into slots. `phrases` is overwritten."""
    cdef i64 i
    cdef Group* group
    for i in range(count):
        phrases[i] = rank_ones(&positions.checkpoints, phrases[i])
        prefetch_value(&positions.skipped, phrases[i])
    for i in range(count):
        group = &parties[i].group
        group.first -= value_at(&positions.skipped, phrases[i])
        prefetch_entry(&positions.addresses, group.first)
        prefetch_entry(&positions.addresses, group.first + min(group.count, <i64>SLOTS_PER_LINE))


cdef i64 step(Walker* walker, Party* arrived) noexcept nogil:
    """Move the last few parties on, in stages, so that their waits for memory overlap.

    Returns how many have arrived.
    """
    cdef const Boundaries* boundaries = &walker.parts.boundaries
    cdef const Positions* positions = &walker.parts.positions
    cdef const Bits* checkpoints = &positions.checkpoints
    cdef bint is_checkpoint
    cdef Party* pending = <Party*>walker.pending.values
    cdef i64 top = set_out(walker, pending, walker.pending.size // PARTY_WORDS)
    cdef i64 count = min(top, <i64>LANES), arrivals = 0, lane, phrase, size
    cdef Party parties[LANES]
    cdef Party party
    cdef Part images[LANES]
    cdef i64 phrases[LANES]
    top -= count
    for lane in range(count):
        parties[lane] = pending[top + lane]
        images[lane] = part_at_place(&boundaries.images, parties[lane].group.first)
        prefetch_image(boundaries, images[lane].number)
    for lane in range(count):
        phrases[lane] = phrase_of_image(boundaries.distinct, images[lane].number)
        if walker.is_exact:
            prefetch_phrase(boundaries.distinct, phrases[lane])
    for lane in range(count):
        party, phrase = parties[lane], phrases[lane]
        size = images[lane].span.last - party.group.first
        is_checkpoint = bit_at(checkpoints, phrase)
        if is_checkpoint and size < party.group.count:  # Its slots go on past the image.
            size = rows_in_phrase(boundaries, phrase, party.group)
        size = min(size, party.group.count)
        # The rows beyond wait their turn. This is written even if there are none.
        pending[top] = Party(
            Group(party.group.key, party.group.first + size, party.group.count - size),
            party.place + size,
        )
        top += size < party.group.count
        party.group.count = size
        if is_checkpoint:
            arrived[arrivals], phrases[arrivals] = party, phrase
            arrivals += 1
        else:
            party.group.first = row_after(boundaries, images[lane], party.group.first)
            prefetch_place(&boundaries.images, party.group.first)
            if walker.is_exact:
                party.group.key -= length_of(boundaries.distinct, phrase) << TAG_BITS
            pending[top] = party
            top += 1
    walker.pending.size = top * PARTY_WORDS
    find_slots(positions, arrived, phrases, arrivals)
    return arrivals


cdef inline void write_keys(
    Column addresses, const Party* parties, i64 count, i64* keys
) noexcept nogil:
    cdef Party party
    cdef i64 i, hit
    for i in range(count):
        party = parties[i]
        for hit in range(party.group.count):
            keys[party.place + hit] = party.group.key + (
                cell(&addresses, party.group.first + hit) << TAG_BITS
            )


cdef const Group* expand_by_walking(
    const Parts* parts, const Group* groups, i64* keys, i64 count, bint is_exact
) noexcept nogil:
    """See `expand_groups`."""
    cdef Walker walker = Walker(parts, groups, 0, count, is_exact, Vector(NULL, 0, 0, False))
    cdef Party arrived[2][LANES]
    cdef i64 earlier = 0, latest, turn = 0
    while walker.pending.size or walker.placed < count:
        if not reserve(&walker.pending, (2 * LANES + 1) * PARTY_WORDS):
            release(&walker.pending)
            return NULL
        # Slots are read one step late, when they have come into the cache.
        latest = step(&walker, arrived[turn])
        turn = 1 - turn
        write_keys(parts.positions.addresses, arrived[turn], earlier, keys)
        earlier = latest
    write_keys(parts.positions.addresses, arrived[1 - turn], earlier, keys)
    release(&walker.pending)
    return walker.groups
