"""The sink at the end of every search. It works per distinct phrase, not per hit."""

from rlzidx.phrases._boundaries cimport Rows, prepend
from rlzidx.phrases._grid cimport Crossing
from rlzidx.phrases._positions cimport Positions, sequence_at
from rlzidx.phrases._ranks cimport length_of, phrase_of_ending
from rlzidx.phrases._sources cimport (
    Scan,
    Source,
    Sources,
    block_at,
    block_reaching,
    has_source,
    list_sources,
    open_block,
    prefetch_sources,
    source_count,
    source_row,
    source_start,
    source_toehold,
)
from rlzidx.reference._samples cimport ROWS_AT_ONCE
from rlzidx.search.keys cimport MINUS_STRAND, PRIMARY, TAG_BITS, Group
from rlzidx.search.sink cimport SITE_EFFORT, spend
from rlzidx.succinct._keyed cimport prefetch_bucket
from rlzidx.succinct._packed cimport cell
from rlzidx.succinct._steps cimport step_value
from rlzidx.succinct.bits cimport Range
from rlzidx.succinct.vector cimport push, push_struct, release, reserve

cdef enum:
    GROUP_WORDS = 3


cdef inline i64 tags_of(const Collector* collector) noexcept nogil:
    return collector.sink.minus * MINUS_STRAND | collector.sink.mismatches << 1


cdef inline Group group_of(const Collector* collector, Rows rows, i64 offset) noexcept nogil:
    """The hits that start `offset` letters after these rows do."""
    if not collector.parts.positions.is_listed:
        offset += rows.toehold
    return Group(offset * (1 << TAG_BITS) + tags_of(collector), rows.last - rows.first, rows.first)


cdef void tally_group(Collector* collector, Group group, i64 weight) noexcept nogil:
    cdef const Positions* positions = &collector.parts.positions
    cdef i64 position = group.key >> TAG_BITS, index, sequence
    for index in range(group.count):
        if positions.is_listed:
            position = (group.key >> TAG_BITS) + cell(&positions.listed, group.row + index)
        elif index:
            position += step_value(&positions.phi, positions.phi.zones, position)
        sequence = sequence_at(&positions.sequences, position)
        collector.tally[collector.sample_of_sequence[sequence]] += weight


cdef void weigh_sources(Collector* collector, i64 site) noexcept nogil:
    """Note one more hit in each source that covers a site; `finish_tally` visits their uses once."""
    cdef i64 index, count = list_sources(
        &collector.parts.sources, Range(0, site + 1), site + collector.length, &collector.sources
    )
    cdef const Source* sources = <const Source*>collector.sources.values
    for index in range(count):
        if collector.weights[sources[index].number] == 0:
            push_struct(&collector.weighed, &sources[index], sizeof(Source))
        collector.weights[sources[index].number] += 1


cdef void finish_tally(Collector* collector) noexcept nogil:
    cdef const Source* sources = <const Source*>collector.weighed.values
    cdef i64 index, number
    for index in range(collector.weighed.size * 8 // <i64>sizeof(Source)):
        number = sources[index].number
        tally_group(collector, group_of(collector, sources[index].rows, 0), collector.weights[number])
        collector.weights[number] = 0
    collector.weighed.size = 0


cdef inline i64 admit(Collector* collector, i64 count) noexcept nogil:
    """Add to the total as many of these hits as the limit allows, and return that number."""
    if count >= collector.limit - collector.total:
        count = collector.limit - collector.total
        collector.sink.full = True
    collector.total += count
    return count


cdef inline void add_group(Collector* collector, Group group) noexcept nogil:
    group.count = admit(collector, group.count)
    if collector.mode == TALLY:
        tally_group(collector, group, 1)
    elif collector.mode != COUNT and group.count:
        push_struct(&collector.groups, &group, sizeof(Group))


cdef i64 count_covering(const Sources* sources, i64 block, i64 start, i64 end) noexcept nogil:
    """The uses of the sources that contain H[start:end]. Only in the first block may one not."""
    cdef Scan scan = open_block(sources, block, end)
    cdef i64 total = 0
    while has_source(&scan):
        total += source_count(&scan) & -<i64>(source_start(&scan) <= start)
        scan.bit += scan.stride
    block = block_reaching(sources, block, end)
    while block >= 0:
        scan = open_block(sources, block, end)
        while has_source(&scan):
            total += source_count(&scan)
            scan.bit += scan.stride
        block = block_reaching(sources, block, end)
    return total


cdef void group_covering(Collector* collector, i64 block, i64 start, i64 end) noexcept nogil:
    """Write a block's groups past the end of the list, and keep all at once if the limit allows."""
    cdef const Sources* sources = &collector.parts.sources
    cdef bint is_listed = collector.parts.positions.is_listed
    cdef i64 tags = tags_of(collector), size, total, offset, index
    cdef Group* groups
    cdef Scan scan
    while block >= 0 and reserve(&collector.groups, GROUP_WORDS << sources.block_shift):
        groups = <Group*>(collector.groups.values + collector.groups.size)
        scan, size, total = open_block(sources, block, end), 0, 0
        while has_source(&scan):
            offset = start - source_start(&scan)
            groups[size].key = offset * (1 << TAG_BITS) + tags
            groups[size].count = source_count(&scan)
            if is_listed:
                groups[size].row = source_row(sources, &scan)
            else:
                groups[size].key += source_toehold(sources, &scan) << TAG_BITS
            total += groups[size].count & -<i64>(offset >= 0)
            size += offset >= 0  # A source that starts too late is overwritten, with no branch.
            scan.bit += scan.stride
        if total < collector.limit - collector.total:
            collector.groups.size += GROUP_WORDS * size
            collector.total += total
        else:
            for index in range(size):
                groups[index].count = admit(collector, groups[index].count)
                collector.groups.size += GROUP_WORDS * (groups[index].count > 0)
            return
        block = block_reaching(sources, block, end)


cdef void collect_sites(void* sink, const i64* sites, i64 count) noexcept nogil:
    cdef Collector* collector = <Collector*>sink
    cdef const Sources* sources = &collector.parts.sources
    cdef i64 blocks[ROWS_AT_ONCE]
    cdef i64 index, end
    spend(&collector.sink, SITE_EFFORT * count)
    for index in range(count):
        if collector.mode == SITES:
            push(&collector.sites, sites[index] << TAG_BITS | tags_of(collector))
        elif collector.mode == TALLY:
            weigh_sources(collector, sites[index])
        else:
            prefetch_bucket(&sources.blocks, sites[index])
    if collector.mode == SITES or collector.mode == TALLY:
        return
    for index in range(count):
        blocks[index] = block_at(sources, sites[index])
        prefetch_sources(sources, blocks[index])
    for index in range(count):
        end = sites[index] + collector.length
        if blocks[index] < 0 or collector.sink.full:
            continue
        if collector.mode == COUNT:
            admit(collector, count_covering(sources, blocks[index], sites[index], end))
        else:
            group_covering(collector, blocks[index], sites[index], end)


cdef void collect_rows(void* sink, Rows rows, i64 offset) noexcept nogil:
    cdef Group group = group_of(<Collector*>sink, rows, offset)
    group.key += PRIMARY
    add_group(<Collector*>sink, group)


cdef void collect_crossings(
    void* sink, const Crossing* crossings, i64 count, i64 split
) noexcept nogil:
    cdef const Collector* collector = <Collector*>sink
    cdef const Parts* parts = collector.parts
    cdef i64 index, phrase
    for index in range(count):
        if parts.positions.is_listed or collector.mode == COUNT:
            collect_rows(sink, crossings[index].rows, -split)
        else:  # Phi needs a toehold, and those are kept by image.
            phrase = phrase_of_ending(&parts.ranks, crossings[index].ending)
            collect_rows(
                sink, prepend(&parts.boundaries, phrase, crossings[index].rows),
                length_of(&parts.ranks, phrase) - split,
            )


cdef void prepare_collector(Collector* collector, const Parts* parts, Mode mode) noexcept nogil:
    collector.sink = Sink(collect_sites, collect_crossings, collect_rows, 0, False, False, False, 0)
    collector.parts, collector.mode = parts, mode
    collector.groups.size = collector.sites.size = 0


cdef bint collector_failed(const Collector* collector) noexcept nogil:
    return (
        collector.groups.failed or collector.sites.failed or collector.weighed.failed
        or collector.sources.failed
    )


cdef void release_collector(Collector* collector) noexcept nogil:
    release(&collector.groups)
    release(&collector.sites)
    release(&collector.weighed)
    release(&collector.sources)
