"""From rows to slots: step whole ranges of rows forward, until each reaches a checkpoint.

    rows    |-------- a group --------|
    step 1  |------------|------------|     it splits where an image ends,
    step 2  |== slots ===|-----|------|     and a party that is at a checkpoint has arrived
    step 3               |=====|======|

The cost follows the ways in which genomes differ near a hit, and not the number of genomes.
"""

from rlzidx.phrases._boundaries cimport Boundaries, prefetch_image
from rlzidx.phrases._distinct cimport length_of, phrase_of_image, prefetch_phrase
from rlzidx.phrases._positions cimport Positions
from rlzidx.phrases.cursor cimport row_after
from rlzidx.succinct._bitvector cimport Bits, bit_at, rank_ones
from rlzidx.succinct._packed cimport cell, prefetch_entry
from rlzidx.succinct._partition cimport Part, part_at_place, prefetch_place, start_of
from rlzidx.succinct.vector cimport reserve

cdef enum:
    PARTY_WORDS = 4


cdef inline i64 set_out(Walker* walker, Party* parties, i64 count) noexcept nogil:
    """Add new groups to so many parties, up to LANES. Returns their number."""
    while count < LANES and walker.placed < walker.hit_count:
        parties[count] = Party(walker.groups[0], walker.placed)
        walker.placed += walker.groups.count
        walker.groups += 1
        count += 1
    return count


cdef i64 step(Walker* walker) noexcept nogil:
    """Move the last few parties on, in stages, so that their waits for memory overlap."""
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
        if walker.unit:
            prefetch_phrase(boundaries.distinct, phrases[lane])
    for lane in range(count):
        party, phrase = parties[lane], phrases[lane]
        size, is_checkpoint = images[lane].span.last - party.group.first, bit_at(checkpoints, phrase)
        if is_checkpoint and size < party.group.count:  # Its slots go on past the image.
            size = start_of(&boundaries.distinct.images, phrase + 1)
            size = start_of(&boundaries.images, size) - party.group.first
        size = min(size, party.group.count)
        # The rows beyond wait their turn. This is written even if there are none.
        pending[top] = Party(
            Group(party.group.key, party.group.first + size, party.group.count - size),
            party.place + size,
        )
        top += size < party.group.count
        party.group.count = size
        if is_checkpoint:
            party.group.first -= cell(&positions.skipped, rank_ones(checkpoints, phrase))
            prefetch_entry(&positions.addresses, party.group.first)
            walker.arrived[arrivals] = party
            arrivals += 1
        else:
            party.group.first = row_after(boundaries, images[lane], party.group.first)
            prefetch_place(&boundaries.images, party.group.first)
            if walker.unit:
                party.group.key -= walker.unit * length_of(boundaries.distinct, phrase)
            pending[top] = party
            top += 1
    walker.pending.size = top * PARTY_WORDS
    return arrivals


cdef i64 walk_on(Walker* walker) noexcept nogil:
    """Set `arrived`, and return their number: 0 when all have, or when memory has run out."""
    cdef i64 arrivals = 0
    if walker.parts.positions.is_listed:
        return set_out(walker, walker.arrived, 0)
    while arrivals == 0 and (walker.pending.size or walker.placed < walker.hit_count):
        if not reserve(&walker.pending, (2 * LANES + 1) * PARTY_WORDS):
            break
        arrivals = step(walker)
    return arrivals
