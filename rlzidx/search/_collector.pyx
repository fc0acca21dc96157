"""The sink at the end of every search. It works per distinct phrase, not per hit."""

from rlzidx.phrases._boundaries cimport Context
from rlzidx.phrases.positions cimport Positions, phi_jump, sequence_at
from rlzidx.phrases.ranks cimport source_of
from rlzidx.phrases.sources cimport COUNT_FIELD, SHIFT_FIELD, covering, source_phrase
from rlzidx.search.keys cimport MINUS_STRAND, PRIMARY, TAG_BITS, Group
from rlzidx.search.sink cimport SITE_EFFORT, spend
from rlzidx.succinct._packed cimport Column, cell
from rlzidx.succinct.vector cimport push, push_pair, release, reserve


cdef void tally_group(Collector* collector, i64 position, i64 count, i64 weight) noexcept nogil:
    cdef const Positions* positions = &collector.parts.positions
    while True:
        collector.tally[collector.sample_of_sequence[sequence_at(positions, position)]] += weight
        count -= 1
        if count == 0:
            return
        position += phi_jump(positions, position)


cdef void weigh_sources(Collector* collector) noexcept nogil:
    """Note one more hit in each source just found; `finish_tally` visits their uses once."""
    cdef i64 index, source
    for index in range(collector.sources.size):
        source = collector.sources.values[index]
        if collector.weights[source] == 0:
            push(&collector.sites, source)
        collector.weights[source] += 1


cdef void finish_tally(Collector* collector) noexcept nogil:
    cdef const Parts* parts = collector.parts
    cdef i64 index, source, start
    for index in range(collector.sites.size):
        source = collector.sites.values[index]
        start = source_of(&parts.ranks, source_phrase(&parts.sources, source))
        start += cell(&parts.sources.table.field[SHIFT_FIELD], source) - parts.reference.text.length
        tally_group(
            collector, start, cell(&parts.sources.table.field[COUNT_FIELD], source),
            collector.weights[source],
        )
        collector.weights[source] = 0
    collector.sites.size = 0


cdef inline i64 key_of(const Collector* collector, i64 position) noexcept nogil:
    cdef const Sink* sink = &collector.sink
    return position << TAG_BITS | sink.minus * MINUS_STRAND | sink.mismatches << 1


cdef inline void add_group(Collector* collector, i64 key, i64 count) noexcept nogil:
    if count >= collector.limit - collector.total:
        count = collector.limit - collector.total
        collector.sink.full = True
    collector.total += count
    if count == 0:
        return
    if collector.mode == TALLY:
        tally_group(collector, key >> TAG_BITS, count, 1)
    elif collector.mode != COUNT:
        push_pair(&collector.groups, key, count)


cdef void collect_site(void* sink, i64 position) noexcept nogil:
    cdef Collector* collector = <Collector*>sink
    spend(&collector.sink, SITE_EFFORT)
    if collector.mode == SITES:
        push(&collector.sites, key_of(collector, position))
        return
    covering(&collector.parts.sources, position, position + collector.length, &collector.sources)
    cdef const i64* found = collector.sources.values
    cdef i64 size = collector.sources.size, index, total = 0
    cdef Column counts = collector.parts.sources.table.field[COUNT_FIELD]
    cdef Column shifts = collector.parts.sources.table.field[SHIFT_FIELD]
    if collector.mode == TALLY:
        weigh_sources(collector)
        return
    if collector.mode == COUNT:
        for index in range(size):
            total += cell(&counts, found[index])
        add_group(collector, 0, total)
        return
    if size == 0 or not reserve(&collector.groups, 2 * size):
        return
    # Write the groups past the end of the list, and keep them all at once if the limit allows.
    cdef Group* groups = <Group*>(collector.groups.values + collector.groups.size)
    cdef i64 key = key_of(collector, position) - (collector.parts.reference.text.length << TAG_BITS)
    for index in range(size):
        groups[index] = Group(
            key + (cell(&shifts, found[index]) << TAG_BITS), cell(&counts, found[index])
        )
        total += groups[index].count
    if total < collector.limit - collector.total:
        collector.groups.size += 2 * size
        collector.total += total
    else:
        for index in range(size):
            add_group(collector, groups[index].key, groups[index].count)


cdef void collect_crossing(void* sink, const Context* context, i64 offset) noexcept nogil:
    cdef Collector* collector = <Collector*>sink
    add_group(
        collector, key_of(collector, context.rows.toehold + offset) | PRIMARY,
        context.rows.last - context.rows.first,
    )


cdef void prepare_collector(Collector* collector, const Parts* parts, Mode mode) noexcept nogil:
    collector.sink = Sink(collect_site, collect_crossing, 0, False, False, False, 0)
    collector.parts, collector.mode = parts, mode
    collector.groups.size = collector.sites.size = 0


cdef bint collector_failed(const Collector* collector) noexcept nogil:
    return collector.groups.failed or collector.sites.failed or collector.sources.failed


cdef void release_collector(Collector* collector) noexcept nogil:
    release(&collector.groups)
    release(&collector.sites)
    release(&collector.sources)
