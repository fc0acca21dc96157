"""From groups to columns of hits: find the positions, sort them, and find their sequences."""

from libc.string cimport memcpy, memset

from rlzidx.phrases._positions cimport Sequences, sequence_at, sequence_start
from rlzidx.search.keys cimport TAG_BITS
from rlzidx.succinct._packed cimport Column, cell, prefetch_row
from rlzidx.succinct._steps cimport Steps, Zones, step_value
from rlzidx.succinct.bits cimport low_bits

cdef enum:
    LANES = 32
    LOOKAHEAD = 12
    FEW_KEYS = 24
    MOST_BUCKETS = 2048

ctypedef struct Lane:  # a group that is being written
    i64* last_written
    i64* last


cdef void expand_groups(
    const Positions* positions, const Group* groups, i64 count, i64* keys
) noexcept nogil:
    if positions.is_listed:
        expand_listed(positions.listed, groups, count, keys)
    else:
        expand_by_phi(&positions.phi, groups, count, keys)


cdef void expand_listed(Column listed, const Group* groups, i64 count, i64* keys) noexcept nogil:
    cdef i64 index, place, last
    cdef Group group
    for index in range(count):
        prefetch_row(&listed, groups[min(index + LOOKAHEAD, count - 1)].row)
        group = groups[index]
        # Most groups have one hit or two. Writing the first and the last takes no branch.
        last = group.count - 1
        keys[0] = group.key + (cell(&listed, group.row) << TAG_BITS)
        keys[last] = group.key + (cell(&listed, group.row + last) << TAG_BITS)
        for place in range(1, last):
            keys[place] = group.key + (cell(&listed, group.row + place) << TAG_BITS)
        keys += group.count


cdef void expand_by_phi(const Steps* phi, const Group* groups, i64 count, i64* keys) noexcept nogil:
    """Each step of phi waits for the one before, so many groups take their steps in turn."""
    cdef Zones zones = phi.zones  # a copy that the writes below cannot alias
    cdef Lane lanes[LANES]
    cdef Lane lane
    cdef const Group* end = groups + count
    cdef i64 busy = 0, kept, index, key
    while groups != end or busy:
        while groups != end and busy < LANES:
            keys[0] = groups.key
            lanes[busy] = Lane(keys, keys + groups.count - 1)
            busy += groups.count > 1
            keys += groups.count
            groups += 1
        kept = 0
        for index in range(busy):
            lane = lanes[index]
            key = lane.last_written[0]
            lane.last_written += 1
            lane.last_written[0] = key + step_value(phi, zones, key >> TAG_BITS) * (1 << TAG_BITS)
            lanes[kept] = lane
            kept += lane.last_written != lane.last
        busy = kept


cdef void scatter(i64* keys, i64 count, i64* spare) noexcept nogil:
    """Order keys up to stretches of FEW_KEYS, by buckets of equal width over their range."""
    cdef i64 ends[MOST_BUCKETS + 1]
    cdef i64 lowest = keys[0], highest = keys[0], index, bucket, start = 0
    cdef int shift = 0
    for index in range(count):
        lowest, highest = min(lowest, keys[index]), max(highest, keys[index])
    if lowest == highest:
        return
    while (highest - lowest) >> shift >= min(2 * count, MOST_BUCKETS):
        shift += 1
    cdef i64 buckets = ((highest - lowest) >> shift) + 1
    memset(ends, 0, (buckets + 1) * sizeof(i64))
    for index in range(count):
        ends[((keys[index] - lowest) >> shift) + 1] += 1
    for bucket in range(buckets):
        ends[bucket + 1] += ends[bucket]
    for index in range(count):
        bucket = (keys[index] - lowest) >> shift
        spare[ends[bucket]] = keys[index]
        ends[bucket] += 1
    memcpy(keys, spare, count * sizeof(i64))
    for bucket in range(buckets):
        if ends[bucket] - start > FEW_KEYS:
            scatter(keys + start, ends[bucket] - start, spare)
        start = ends[bucket]


cdef void sort_keys(i64* keys, i64 count, i64* spare) noexcept nogil:
    """Hits tend to be spread evenly, about one a genome, which makes this linear."""
    cdef i64 index, place, key
    if count > FEW_KEYS:
        scatter(keys, count, spare)
    for index in range(1, count):
        key, place = keys[index], index
        while place and keys[place - 1] > key:
            keys[place] = keys[place - 1]
            place -= 1
        keys[place] = key


cdef void split_keys(
    const Positions* positions, i64* keys, i64 count, i64* sequences, int32_t* tags
) noexcept nogil:
    """Fill in sequences and tags, and leave in `keys` the starts within the sequences."""
    cdef Sequences local = positions.sequences  # a copy that the writes below cannot alias
    cdef i64 index, key, sequence
    for index in range(count):
        key = keys[index]
        sequence = sequence_at(&local, key >> TAG_BITS)
        sequences[index] = sequence
        tags[index] = key & low_bits(TAG_BITS)
        keys[index] = (key >> TAG_BITS) - sequence_start(&local, sequence)
