"""From groups to columns of hits: find the addresses, sort them, and find their sequences."""

cimport cython

import numpy as np

from libc.stdint cimport int32_t
from libc.string cimport memcpy, memset

from rlzidx.phrases._positions cimport (
    LISTED,
    PHI,
    Sequences,
    first_address,
    sequence_at_landmark,
    sequence_from,
)
from rlzidx.search._walks cimport expand_by_walking
from rlzidx.search.keys cimport MINUS_STRAND, NARROW_MINUS_STRAND, TAG_BITS
from rlzidx.succinct._packed cimport Column, cell
from rlzidx.succinct._steps cimport Steps, Zones, step_value, zones_for
from rlzidx.succinct.bits cimport low_bits, prefetch, u8, u64
from rlzidx.succinct.vector cimport release

cdef enum:
    LANES = 16
    LOOKAHEAD = 128
    GROUPS_AT_ONCE = 32
    FEW_KEYS = 24  # that are sorted by insertion
    NARROWING = 9  # bits from MINUS_STRAND down to NARROW_MINUS_STRAND
    MOST_BUCKETS = 2048
    HITS_AT_ONCE = 16384  # expanded, sorted and decoded while they are in cache


cdef const Group* expand_groups(
    const Parts* parts, const Group* groups, i64* keys, i64 count, bint is_exact
) noexcept nogil:
    """Write the keys of as many groups as have `count` hits, in the groups' order.

    Unless `is_exact`, a key may be anywhere in its hit's sequence. Returns the next group, or NULL
    if memory has run out.
    """
    if parts.positions.scheme == LISTED:
        return expand_listed(parts.positions.addresses, groups, keys, keys + count)
    if parts.positions.scheme == PHI:
        return expand_by_phi(&parts.positions.phi, groups, keys, keys + count)
    return expand_by_walking(parts, groups, keys, count, is_exact)


cdef const Group* expand_listed(
    Column listed, const Group* groups, i64* keys, const i64* end
) noexcept nogil:
    """Most groups have one hit or two, so the first and last are written without a branch."""
    cdef const Group* long_groups[GROUPS_AT_ONCE]
    cdef i64* long_keys[GROUPS_AT_ONCE]
    cdef i64 i, place, row, last, long_count, key
    while keys != end:
        long_count = 0
        while keys != end and long_count < GROUPS_AT_ONCE:
            row, last = groups.first, groups.count - 1
            keys[0] = groups.key + (cell(&listed, row) << TAG_BITS)
            keys[last] = groups.key + (cell(&listed, row + last) << TAG_BITS)
            long_groups[long_count], long_keys[long_count] = groups, keys
            long_count += last > 1
            keys += last + 1
            groups += 1
        for i in range(long_count):
            key, row = long_groups[i].key, long_groups[i].first
            for place in range(1, long_groups[i].count - 1):
                long_keys[i][place] = key + (cell(&listed, row + place) << TAG_BITS)
    return groups


cdef void step_lanes(
    const Steps* phi, Zones zones, i64** lanes, i64 count, i64 steps
) noexcept nogil:
    """Each lane is at the last key written for its group, and writes so many more."""
    cdef i64 step, lane, key
    for step in range(steps):
        for lane in range(count):
            key = lanes[lane][step]
            lanes[lane][step + 1] = key + step_value(phi, zones, key) * (1 << TAG_BITS)


cdef const Group* expand_by_phi(
    const Steps* phi, const Group* groups, i64* keys, const i64* end
) noexcept nogil:
    """Each step of phi waits for the one before, so several groups take their steps in turn."""
    cdef Zones zones = zones_for(phi, TAG_BITS)
    cdef i64* lanes[LANES]
    cdef i64 left[LANES]
    cdef i64 busy = 0, kept, lane, steps
    while True:
        while keys != end and busy < LANES:
            keys[0] = groups.key
            lanes[busy], left[busy] = keys, groups.count - 1
            busy += groups.count > 1
            keys += groups.count
            groups += 1
        if busy == 0:
            return groups
        steps = left[0]
        for lane in range(1, busy):
            steps = min(steps, left[lane])
        step_lanes(phi, zones, lanes, busy, steps)
        kept = 0
        for lane in range(busy):
            lanes[kept], left[kept] = lanes[lane] + steps, left[lane] - steps
            kept += left[kept] > 0
        busy = kept


cdef inline void copy_in_better_order(const i64* keys, i64 count, i64* result) noexcept nogil:
    """Carry the largest key along. That sorts a bucket of two with no branch to mispredict."""
    cdef i64 largest = keys[0], i
    for i in range(1, count):
        result[i - 1], largest = min(largest, keys[i]), max(largest, keys[i])
    result[count - 1] = largest


cdef void scatter(i64* keys, i64 count, i64* spare) noexcept nogil:
    """Order keys up to stretches of FEW_KEYS, by buckets of equal width over their range."""
    cdef i64 ends[MOST_BUCKETS + 1]
    cdef i64 lowest = keys[0], highest = keys[0], i, bucket, start = 0, fullest = 0
    cdef int shift = 0
    for i in range(count):
        lowest, highest = min(lowest, keys[i]), max(highest, keys[i])
    if lowest == highest:
        return
    while (highest - lowest) >> shift >= min(2 * count, MOST_BUCKETS):
        shift += 1
    cdef i64 buckets = ((highest - lowest) >> shift) + 1
    memset(ends, 0, (buckets + 1) * sizeof(i64))
    for i in range(count):
        ends[((keys[i] - lowest) >> shift) + 1] += 1
    for bucket in range(1, buckets + 1):
        fullest = max(fullest, ends[bucket])
        start += ends[bucket]
        ends[bucket] = start
    for i in range(count):
        bucket = (keys[i] - lowest) >> shift
        spare[ends[bucket]] = keys[i]
        ends[bucket] += 1
    if fullest <= FEW_KEYS:
        copy_in_better_order(spare, count, keys)
        return
    memcpy(keys, spare, count * sizeof(i64))
    start = 0
    for bucket in range(buckets):
        if ends[bucket] - start > FEW_KEYS:
            scatter(keys + start, ends[bucket] - start, spare)
        start = ends[bucket]


cdef void sort_keys(i64* keys, i64 count, i64* spare) noexcept nogil:
    """Hits tend to be spread evenly, about one a genome, which makes this linear."""
    cdef i64 i, place, key
    if count > FEW_KEYS:
        scatter(keys, count, spare)
    for i in range(1, count):
        key, place = keys[i], i
        if keys[i - 1] <= key:
            continue
        while place and keys[place - 1] > key:
            keys[place] = keys[place - 1]
            place -= 1
        keys[place] = key


def tag_type(mismatches):
    """The type of a column of tags, for hits with up to so many mismatches."""
    return np.uint8 if 2 * mismatches < NARROW_MINUS_STRAND else np.int32


def minus_tag(column):
    """The bit that stands for the minus strand. The mismatches, doubled, are below it."""
    return NARROW_MINUS_STRAND if column.dtype == np.uint8 else MINUS_STRAND


cdef Tags view_tags(column) except *:
    if column.dtype not in (np.uint8, np.int32) or not column.flags.c_contiguous:
        raise TypeError("tags are a contiguous array of uint8 or int32")
    return Tags(<void*><size_t>column.ctypes.data, column.dtype == np.uint8)


cdef void decode_keys(
    const Positions* positions, i64* keys, i64 count, i64* sequences, Tags tags, i64 first_tag
) noexcept nogil:
    """Fill in sequences and tags, and leave in `keys` the starts within the sequences."""
    cdef Sequences local = positions.sequences  # a copy that the writes below cannot alias
    cdef u8* narrow = <u8*>tags.data + first_tag
    cdef u64 address, offset_mask = low_bits(local.offset_bits)
    cdef i64 i, sequence
    if tags.is_narrow:
        for i in range(count):
            narrow[i] = keys[i] | keys[i] >> NARROWING & NARROW_MINUS_STRAND
    else:
        for i in range(count):
            (<int32_t*>tags.data)[first_tag + i] = keys[i] & low_bits(TAG_BITS)
    if local.offset_bits:  # A loop that the compiler turns into vector instructions.
        for i in range(count):
            address = <u64>keys[i] >> TAG_BITS
            sequences[i], keys[i] = address >> local.offset_bits, address & offset_mask
        return
    # Two loops, since the second's reads need the first's, and a loop's own reads overlap.
    for i in range(count):
        prefetch(sequences + i + LOOKAHEAD)  # The columns are fresh memory.
        sequences[i] = sequence_at_landmark(&local, keys[i] >> TAG_BITS)
        prefetch(local.starts + sequences[i] + 1)
    for i in range(count):
        address = keys[i] >> TAG_BITS
        sequences[i] = sequence = sequence_from(&local, address, sequences[i])
        keys[i] = address - first_address(&local, sequence)


cdef void sort_each(i64* keys, const i64* counts, i64 pattern_count, i64* spare) noexcept nogil:
    """The keys of several patterns lie end to end."""
    cdef i64 pattern
    for pattern in range(pattern_count):
        sort_keys(keys, counts[pattern], spare)
        keys += counts[pattern]


@cython.final
cdef class Groups:
    """The hits of some patterns, counted but not yet listed."""

    def __cinit__(self, Store store not None, i64 mismatches):
        self.store, self.mismatches = store, mismatches

    def __dealloc__(self):
        release(&self.groups)

    def write(self, const i64[::1] counts, bint sort, i64[::1] sequences, i64[::1] starts, tags):
        """Fill columns that are exactly as long as the patterns' `counts` add up to.

        The patterns go a lot at a time. `starts` holds a lot's keys until they are decoded.
        """
        cdef const Positions* positions = &self.store.parts.positions
        cdef const Group* groups = <const Group*>self.groups.values
        cdef Tags tag_column = view_tags(tags)
        cdef i64 hit = 0, pattern = 0  # the first of this lot
        cdef i64 lot_size, pattern_count  # in this lot
        with nogil:
            while hit < starts.shape[0]:
                lot_size = pattern_count = 0
                while pattern + pattern_count < counts.shape[0] and lot_size < HITS_AT_ONCE:
                    lot_size += counts[pattern + pattern_count]
                    pattern_count += 1
                groups = expand_groups(&self.store.parts, groups, &starts[hit], lot_size, True)
                if groups == NULL:
                    raise MemoryError
                if sort:
                    sort_each(&starts[hit], &counts[pattern], pattern_count, &sequences[hit])
                decode_keys(positions, &starts[hit], lot_size, &sequences[hit], tag_column, hit)
                hit, pattern = hit + lot_size, pattern + pattern_count
        release(&self.groups)
