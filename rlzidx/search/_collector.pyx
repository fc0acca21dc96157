"""The sink at the end of every search. It works per distinct phrase, not per hit."""

from libc.string cimport memset

from rlzidx.phrases._boundaries cimport Rows, prepend
from rlzidx.phrases._depths cimport depth_at
from rlzidx.phrases._distinct cimport length_of, phrase_of_ending
from rlzidx.phrases._grid cimport Crossing
from rlzidx.phrases._positions cimport Positions, sequence_at
from rlzidx.phrases._sources cimport (
    Scan,
    Source,
    Sources,
    block_at,
    block_reaching,
    from_on,
    list_sources,
    open_block,
    prefetch_header,
    prefetch_sources,
    skip_to_start,
    source_link,
    source_start,
    source_uses,
    uses_in_scan,
    uses_starting_by,
)
from rlzidx.phrases._store cimport rows_of_source
from rlzidx.search.keys cimport (
    MINUS_STRAND,
    PRIMARY,
    TAG_BITS,
    Group,
    hit_count,
    listed_extent,
    listed_row,
)
from rlzidx.search.sink cimport SITE_EFFORT, spend
from rlzidx.succinct._packed cimport cell
from rlzidx.succinct._steps cimport step_value
from rlzidx.succinct.bits cimport Range
from rlzidx.succinct.vector cimport push, push_pair, push_struct, release, struct_count

cdef enum:
    VISITS_AT_ONCE = 32
    FEW_BLOCKS = 2  # of sources that start within a site, beyond which the depth saves nothing

ctypedef struct Visit:  # to a block that has sources which end late enough for a site
    i64 block
    i64 site
    bint is_first  # Only the site's own block has sources that may start too late.


cdef inline i64 tags_of(const Collector* collector) noexcept nogil:
    return collector.sink.minus * MINUS_STRAND | collector.sink.mismatches << 1


cdef inline Group group_of(const Collector* collector, Rows rows, i64 offset) noexcept nogil:
    """The hits that start `offset` letters after these rows do."""
    cdef i64 count = rows.last - rows.first
    if collector.parts.positions.is_listed:
        return Group(
            offset * (1 << TAG_BITS) + tags_of(collector), listed_extent(rows.first, count)
        )
    return Group((rows.toehold + offset) << TAG_BITS | tags_of(collector), count)


cdef void tally_group(Collector* collector, Group group, i64 weight) noexcept nogil:
    cdef const Positions* positions = &collector.parts.positions
    cdef i64 position = group.key >> TAG_BITS, i, sequence
    for i in range(hit_count(group, positions.is_listed)):
        if positions.is_listed:
            position = (group.key >> TAG_BITS) + cell(&positions.listed, listed_row(group) + i)
        elif i:
            position += step_value(&positions.phi, positions.phi.zones, position)
        sequence = sequence_at(&positions.sequences, position)
        collector.tally[collector.sample_of_sequence[sequence]] += weight


cdef void weigh_sources(Collector* collector, i64 site) noexcept nogil:
    """Note one more hit in each source over a site. `finish_tally` visits their uses once."""
    cdef i64 i, count = list_sources(
        &collector.parts.sources, Range(0, site + 1), from_on(site + collector.length),
        &collector.sources,
    )
    cdef const Source* sources = <const Source*>collector.sources.values
    for i in range(count):
        if collector.weights[sources[i].number] == 0:
            push_struct(&collector.weighed, &sources[i], sizeof(Source))
        collector.weights[sources[i].number] += 1


cdef void finish_tally(Collector* collector) noexcept nogil:
    cdef const Source* sources = <const Source*>collector.weighed.values
    cdef i64 i, number
    cdef Rows rows
    for i in range(struct_count(&collector.weighed, sizeof(Source))):
        number, rows = sources[i].number, rows_of_source(collector.parts, &sources[i])
        tally_group(collector, group_of(collector, rows, 0), collector.weights[number])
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
    cdef i64 count = hit_count(group, collector.parts.positions.is_listed)
    cdef i64 admitted = admit(collector, count)
    group.extent -= count - admitted
    if collector.mode == TALLY:
        tally_group(collector, group, 1)
    elif collector.mode != COUNT and admitted:
        push_struct(&collector.groups, &group, sizeof(Group))


cdef inline void make_visit(Collector* collector, Visit visit) noexcept nogil:
    cdef const Parts* parts = collector.parts
    cdef Scan scan = open_block(&parts.sources, visit.block, visit.site + collector.length)
    cdef i64 tags = tags_of(collector), total, offset, link
    cdef Group group
    if collector.mode == COUNT and not visit.is_first:
        admit(collector, uses_in_scan(&scan))
    elif collector.mode == COUNT:
        admit(collector, uses_starting_by(&scan, visit.site))
    elif parts.depths.is_deep and parts.positions.is_listed and not visit.is_first:
        link = cell(&parts.depths.block_rows, visit.block)
        offset = visit.site - parts.reference.text.length
        add_group(collector, group_of(collector, Rows(link, link + uses_in_scan(&scan), 0), offset))
    else:
        while skip_to_start(&scan, visit.site):
            offset, link = visit.site - source_start(&scan), source_link(&scan)
            total = admit(collector, source_uses(&scan))
            if parts.positions.is_listed:
                group = Group(offset << TAG_BITS | tags, listed_extent(link, total))
            else:
                offset += cell(&parts.boundaries.toeholds, link)
                group = Group(offset << TAG_BITS | tags, total)
            if total:
                push_pair(&collector.groups, group.key, group.extent)
            scan.bit += scan.stride


cdef void make_visits(Collector* collector, const Visit* visits, i64 count) noexcept nogil:
    cdef i64 i
    for i in range(count):
        make_visit(collector, visits[i])


cdef bint count_by_depth(Collector* collector, i64 site, i64 block) noexcept nogil:
    """The depth at a site's last letter, less the sources that start too late, if those are few."""
    cdef const Sources* sources = &collector.parts.sources
    cdef i64 end = site + collector.length, i
    if block_at(sources, end - 1) > block + FEW_BLOCKS:
        return False
    cdef i64 total = depth_at(&collector.parts.depths, end - 1)
    cdef i64 count = list_sources(sources, Range(site + 1, end), from_on(end), &collector.sources)
    for i in range(count):
        total -= (<const Source*>collector.sources.values)[i].uses
    admit(collector, total)
    return True


cdef void visit_blocks(Collector* collector, const i64* sites, i64 count) noexcept nogil:
    """Find the blocks first and read them afterwards, so that their waits overlap."""
    cdef const Sources* sources = &collector.parts.sources
    cdef bint has_depths = collector.mode == COUNT and collector.parts.depths.is_deep
    cdef Visit visits[VISITS_AT_ONCE]
    cdef Visit visit
    cdef i64 i, planned = 0
    for i in range(1, count):
        prefetch_header(sources, sites[i])
    for i in range(count):
        visit = Visit(block_at(sources, sites[i]), sites[i], True)
        if has_depths and count_by_depth(collector, visit.site, visit.block):
            continue
        while visit.block >= 0 and not collector.sink.full:
            if planned == VISITS_AT_ONCE:
                make_visits(collector, visits, planned)
                planned = 0
            prefetch_sources(sources, visit.block)
            visits[planned] = visit
            planned += 1
            visit.block = block_reaching(sources, visit.block, visit.site + collector.length)
            visit.is_first = False
    make_visits(collector, visits, planned)


cdef void collect_sites(void* sink, const i64* sites, i64 count) noexcept nogil:
    cdef Collector* collector = <Collector*>sink
    cdef i64 i
    spend(&collector.sink, SITE_EFFORT * count)
    if collector.mode == SITES:
        for i in range(count):
            push(&collector.sites, sites[i] << TAG_BITS | tags_of(collector))
    elif collector.mode == TALLY:
        for i in range(count):
            weigh_sources(collector, sites[i])
    else:
        visit_blocks(collector, sites, count)


cdef void collect_rows(void* sink, Rows rows, i64 offset) noexcept nogil:
    cdef Group group = group_of(<Collector*>sink, rows, offset)
    group.key += PRIMARY * (not (<Sink*>sink).is_inside)
    add_group(<Collector*>sink, group)


cdef void collect_crossings(
    void* sink, const Crossing* crossings, i64 count, i64 split
) noexcept nogil:
    cdef const Collector* collector = <Collector*>sink
    cdef const Parts* parts = collector.parts
    cdef i64 i, phrase
    for i in range(count):
        if collector.mode == COUNT:
            admit(<Collector*>sink, crossings[i].rows.last - crossings[i].rows.first)
        elif parts.positions.is_listed:
            collect_rows(sink, crossings[i].rows, -split)
        else:  # Phi needs a toehold, and those are kept by image.
            phrase = phrase_of_ending(&parts.distinct, crossings[i].ending)
            collect_rows(
                sink, prepend(&parts.boundaries, phrase, crossings[i].rows),
                length_of(&parts.distinct, phrase) - split,
            )


cdef void prepare_collector(Collector* collector, const Parts* parts, Mode mode) noexcept nogil:
    memset(&collector.sink, 0, sizeof(Sink))
    collector.sink.sites, collector.sink.rows = collect_sites, collect_rows
    collector.sink.crossings = collect_crossings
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
