"""The sink at the end of every search. It works per distinct phrase, not per hit."""

from rlzidx.phrases._boundaries cimport Context
from rlzidx.phrases.positions cimport phi_jump, sequence_at
from rlzidx.phrases.sources cimport Sources, covering, source_count, source_shift
from rlzidx.search.keys cimport PRIMARY, TAG_BITS
from rlzidx.succinct.vector cimport push, push_pair, release


cdef void tally_group(Collector* collector, i64 position, i64 count) noexcept nogil:
    while True:
        collector.tally[
            collector.sample_of_sequence[sequence_at(&collector.parts.positions, position)]
        ] += 1
        count -= 1
        if count == 0:
            return
        position += phi_jump(&collector.parts.positions, position)


cdef inline i64 key_of(const Collector* collector, i64 position) noexcept nogil:
    return position << TAG_BITS | collector.strand_tag | collector.sink.mismatches << 1


cdef inline void add_group(Collector* collector, i64 key, i64 count) noexcept nogil:
    if count >= collector.limit - collector.total:
        count = collector.limit - collector.total
        collector.sink.full = True
    collector.total += count
    if collector.mode == TALLY:
        tally_group(collector, key >> TAG_BITS, count)
    elif collector.mode != COUNT and count:
        push_pair(&collector.groups, key, count)


cdef void collect_site(void* sink, i64 position) noexcept nogil:
    cdef Collector* collector = <Collector*>sink
    cdef const Sources* sources = &collector.parts.sources
    cdef i64 index, source, count = 0
    if collector.mode == SITES:
        push(&collector.sites, key_of(collector, position))
        return
    covering(sources, position, position + collector.length, &collector.sources)
    if collector.mode == COUNT:
        for index in range(collector.sources.size):
            count += source_count(sources, collector.sources.values[index])
        add_group(collector, 0, count)
        return
    position -= collector.parts.reference.text.length
    for index in range(collector.sources.size):
        source = collector.sources.values[index]
        add_group(
            collector, key_of(collector, position + source_shift(sources, source)),
            source_count(sources, source),
        )


cdef void collect_crossing(void* sink, const Context* context, i64 offset) noexcept nogil:
    cdef Collector* collector = <Collector*>sink
    add_group(
        collector, key_of(collector, context.rows.toehold + offset) | PRIMARY,
        context.rows.last - context.rows.first,
    )


cdef void prepare_collector(Collector* collector, const Parts* parts, Mode mode) noexcept nogil:
    collector.sink = Sink(collect_site, collect_crossing, 0, False)
    collector.parts, collector.mode = parts, mode
    collector.groups.size = collector.sites.size = 0


cdef bint collector_failed(const Collector* collector) noexcept nogil:
    return collector.groups.failed or collector.sites.failed or collector.sources.failed


cdef void release_collector(Collector* collector) noexcept nogil:
    release(&collector.groups)
    release(&collector.sites)
    release(&collector.sources)
