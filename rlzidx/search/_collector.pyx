"""The sink at the end of every search. It works per distinct phrase, not per hit."""

from libc.string cimport memset

from rlzidx.phrases._boundaries cimport Rows, prepend
from rlzidx.phrases._depths cimport depth_at
from rlzidx.phrases._distinct cimport length_of, phrase_of_ending
from rlzidx.phrases._grid cimport Crossing
from rlzidx.phrases._positions cimport LISTED, PHI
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
from rlzidx.search._listing cimport expand_groups
from rlzidx.search._owners cimport sample_at
from rlzidx.search.keys cimport MINUS_STRAND, PRIMARY, TAG_BITS, Group, group_at
from rlzidx.search.sink cimport SITE_EFFORT, spend
from rlzidx.succinct._packed cimport cell
from rlzidx.succinct.bits cimport Range
from rlzidx.succinct.vector cimport push, push_struct, release, reserve, struct_count

cdef enum:
    VISITS_AT_ONCE = 32
    FEW_SITES = 8  # of a pattern; more often lie in the same sources, which are then weighed
    HITS_PER_TALLY = 8192
    FEW_BLOCKS = 2  # of sources that start within a site, beyond which the depth saves nothing

ctypedef struct Credit:  # for each hit of a group
    i64* tally
    i64 weight

ctypedef struct Visit:  # to a block that has sources which end late enough for a site
    i64 block
    i64 site
    bint is_first  # Only the site's own block has sources that may start too late.


cdef inline i64 tags_of(const Collector* collector) noexcept nogil:
    return collector.sink.minus * MINUS_STRAND | collector.sink.mismatches << 1


cdef inline Group group_of(const Collector* collector, Rows rows, i64 offset) noexcept nogil:
    """The hits that start `offset` letters after these rows do."""
    cdef Group group = group_at(&collector.parts.positions, rows, offset)
    group.key += tags_of(collector)
    return group


cdef void tally_groups(Collector* collector) noexcept nogil:
    """Those of several patterns wait until they are many, so that their walks overlap."""
    cdef const Group* groups = <const Group*>collector.groups.values
    cdef const Credit* credits = <const Credit*>collector.credits.values
    cdef OwnerTable owners = collector.owners[0]  # a copy that no write aliases
    cdef i64 count = collector.hits_kept, i, hit
    cdef i64* keys
    cdef Credit credit
    collector.sources.size = collector.hits_kept = 0
    if count and reserve(&collector.sources, count) and not collector_failed(collector):
        keys = collector.sources.values
        if expand_groups(collector.parts, groups, keys, count, False) == NULL:
            collector.groups.failed, collector.credits.size = True, 0
        for i in range(struct_count(&collector.credits, sizeof(Credit))):
            credit = credits[i]
            for hit in range(groups[i].count):
                credit.tally[sample_at(&owners, keys[hit] >> TAG_BITS)] += credit.weight
            keys += groups[i].count
    collector.groups.size = collector.credits.size = 0


cdef inline void keep_group(Collector* collector, Group group, i64 weight) noexcept nogil:
    cdef Credit credit = Credit(collector.tally, weight)
    push_struct(&collector.groups, &group, sizeof(Group))
    if collector.mode == TALLY:
        push_struct(&collector.credits, &credit, sizeof(Credit))
        collector.hits_kept += group.count
        if collector.hits_kept > HITS_PER_TALLY:
            tally_groups(collector)


cdef void weigh_sources(Collector* collector, i64 site) noexcept nogil:
    """Note one more hit in each source over a site. `finish_pattern` visits their uses once."""
    cdef i64 i, count = list_sources(
        &collector.parts.sources, Range(0, site + 1), from_on(site + collector.length),
        &collector.sources,
    )
    cdef const Source* sources = <const Source*>collector.sources.values
    for i in range(count):
        if collector.weights[sources[i].number] == 0:
            push_struct(&collector.weighed, &sources[i], sizeof(Source))
        collector.weights[sources[i].number] += 1


cdef void finish_pattern(Collector* collector) noexcept nogil:
    cdef const Source* sources = <const Source*>collector.weighed.values
    cdef i64 i, number
    cdef Rows rows
    for i in range(struct_count(&collector.weighed, sizeof(Source))):
        number, rows = sources[i].number, rows_of_source(collector.parts, &sources[i])
        keep_group(collector, group_of(collector, rows, 0), collector.weights[number])
        collector.weights[number] = 0
    collector.weighed.size = collector.sites_tallied = 0


cdef inline i64 admit(Collector* collector, i64 count) noexcept nogil:
    """Add to the total as many of these hits as the limit allows, and return that number."""
    if count >= collector.limit - collector.total:
        count = collector.limit - collector.total
        collector.sink.full = True
    collector.total += count
    return count


cdef inline void add_group(Collector* collector, Group group) noexcept nogil:
    group.count = admit(collector, group.count)
    if collector.mode != COUNT and group.count:
        keep_group(collector, group, 1)


cdef inline void make_visit(Collector* collector, Visit visit) noexcept nogil:
    cdef const Parts* parts = collector.parts
    cdef Scan scan = open_block(&parts.sources, visit.block, visit.site + collector.length)
    cdef i64 offset, link
    cdef Source source
    if collector.mode == COUNT and not visit.is_first:
        admit(collector, uses_in_scan(&scan))
    elif collector.mode == COUNT:
        admit(collector, uses_starting_by(&scan, visit.site))
    elif parts.depths.is_deep and parts.positions.scheme == LISTED and not visit.is_first:
        link = cell(&parts.depths.block_rows, visit.block)
        offset = visit.site - parts.reference.text.length
        add_group(collector, group_of(collector, Rows(link, link + uses_in_scan(&scan), 0), offset))
    else:
        while skip_to_start(&scan, visit.site):
            offset = visit.site - source_start(&scan)
            source.link, source.uses = source_link(&scan), source_uses(&scan)
            add_group(collector, group_of(collector, rows_of_source(parts, &source), offset))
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
    elif collector.mode == TALLY and collector.sites_tallied + count > FEW_SITES:
        for i in range(count):
            weigh_sources(collector, sites[i])
    else:
        collector.sites_tallied += count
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
        elif parts.positions.scheme != PHI:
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
    collector.groups.size = collector.sites.size = collector.credits.size = 0
    collector.sites_tallied = collector.hits_kept = 0


cdef bint collector_failed(const Collector* collector) noexcept nogil:
    return (
        collector.groups.failed or collector.sites.failed or collector.weighed.failed
        or collector.sources.failed or collector.credits.failed
    )


cdef void release_collector(Collector* collector) noexcept nogil:
    release(&collector.groups)
    release(&collector.sites)
    release(&collector.weighed)
    release(&collector.sources)
    release(&collector.credits)
