"""The sources of the distinct phrases in H, for secondary hits: two-sided range reporting.

    sources.table:  block shift | link width | size | the blocks' bytes | their headers
                    | bucket shift | array: blocks before each bucket | range maxima: latest ends
    sources.edges:  a bit for each 16 positions of H: whether a source starts or ends there

Sources are sorted by start and cut into blocks. Within a block they lie from the latest end down,
so those that cover a site are at its front:

    [ latest end - end | start - earliest start | repeats so far | link to the phrase ]

A phrase's repeats are its uses but one. Their running total counts a block's hits with one look.
The first three fields are as wide as this block needs, which for most blocks is far less than the
longest or commonest phrase would ask. A header is three words, which take few steps to read:

    63                      24 23                                              0
    [ earliest start           | where the fourth, third and second field start ]
    [ latest end               | hop: blocks back to one with a later end       ]
    [ offset of its bytes      | reach: latest end before it - earliest start   ]

Hop and reach stop at the largest number that fits. Hops find most of the earlier blocks that
cover a site, and the range maxima bound the search for the rest.
"""

import numpy as np

from rlzidx.succinct._extrema cimport bind_maxima, previous_at_least
from rlzidx.succinct._packed cimport bind_array
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport bit_length, put_bits
from rlzidx.succinct.numbers cimport Numbers, number_at, set_number, view_numbers
from rlzidx.succinct.vector cimport push_struct, struct_count

from rlzidx.runtime.arrays import sort_in_place
from rlzidx.succinct._extrema import block_maxima, encode_maxima
from rlzidx.succinct._packed import blank_table, encode_table
from rlzidx.succinct._words import join

cdef enum:
    BLOCKS_PER_MAXIMUM = 8


def order_sources(starts, lengths, i64 block_shift):
    """The phrases in the order of their blocks, and of their places in those."""
    result = sort_in_place(starts.astype(np.int64))
    cdef Numbers order = view_numbers(result)
    cdef Numbers start = view_numbers(starts), length = view_numbers(lengths)
    cdef i64[::1] ends = np.empty(1 << block_shift, np.int64), phrases = np.empty_like(ends)
    cdef i64 first = 0, size, place
    with nogil:
        while first < start.count:
            size = min(ends.shape[0], start.count - first)
            for place in range(size):
                phrases[place] = number_at(&order, first + place)
                ends[place] = number_at(&start, phrases[place]) + number_at(&length, phrases[place])
            sort_by_end(&phrases[0], &ends[0], size)
            for place in range(size):
                set_number(&order, first + place, phrases[place])
            first += size
    return result


def encode_sources(starts, ends, uses, links, text_length, i64 block_shift):
    """All four are in the order that `order_sources` gave."""
    cdef i64 count = len(starts), link_width = bit_length(links.max(initial=1))
    firsts = np.arange(0, count, 1 << block_shift)
    sizes = np.diff(firsts, append=count)
    earliest, latest_ends = np.minimum.reduceat(starts, firsts).astype(np.int64), ends[firsts]
    # A float holds these exactly, and its exponent is their length in bits.
    start_at = np.frexp(latest_ends - ends[firsts + sizes - 1])[1].astype(np.int64)
    repeats_at = start_at + np.frexp(np.maximum.reduceat(starts, firsts) - earliest)[1]
    link_at = repeats_at + np.frexp(np.add.reduceat(uses, firsts) - sizes)[1]
    offsets = np.append(0, np.cumsum((sizes * (link_at + link_width) + 7) // 8))
    latest_ends = latest_ends.astype(np.int64)
    reaches = np.maximum.accumulate(np.append(0, latest_ends))[:len(earliest)] - earliest
    header_words = np.stack([
        earliest << LOW_BITS | link_at << 16 | repeats_at << 8 | start_at,
        latest_ends << LOW_BITS | np.minimum(find_hops(latest_ends), LOW_MASK),
        offsets[:len(earliest)] << LOW_BITS | np.clip(reaches, 0, LOW_MASK),
    ], axis=1).view(np.uint64)

    cdef const u64[:, ::1] headers = header_words
    cdef u64[::1] words = np.zeros(offsets[len(earliest)] // 8 + 2, np.uint64)
    cdef Numbers start = view_numbers(starts), end = view_numbers(ends)
    cdef Numbers use = view_numbers(uses), link = view_numbers(links)
    cdef const Header* header
    cdef i64 place, distance, repeats = 0
    cdef u64 bit = 0
    with nogil:
        for place in range(count):
            header = <const Header*>&headers[place >> block_shift, 0]
            if place & low_bits(block_shift) == 0:
                bit, repeats = 8 * (header.offset_and_reach >> LOW_BITS), 0
            repeats += number_at(&use, place) - 1
            put_bits(&words[0], bit, latest_end_of(header) - number_at(&end, place))
            distance = number_at(&start, place) - earliest_of(header)
            put_bits(&words[0], bit + field_start(header, START), distance)
            put_bits(&words[0], bit + field_start(header, REPEATS), repeats)
            put_bits(&words[0], bit + field_start(header, LINK), number_at(&link, place))
            bit += field_start(header, LINK) + link_width
    bucket_shift = (2 * text_length // (len(earliest) + 1)).bit_length()
    bucket_starts = np.arange((text_length >> bucket_shift) + 2) << bucket_shift
    buckets = np.searchsorted(earliest, bucket_starts)
    return join(
        block_shift, link_width, words.shape[0], words, header_words, bucket_shift,
        encode_table(buckets), encode_maxima(block_maxima(latest_ends, BLOCKS_PER_MAXIMUM)),
    )


cdef find_hops(const i64[::1] ends):
    """The distance from each back to a later end, or to just before the first."""
    cdef i64[::1] hops = np.ones(ends.shape[0], np.int64)
    cdef i64 block
    for block in range(ends.shape[0]):
        while hops[block] <= block and ends[block - hops[block]] <= ends[block]:
            hops[block] += hops[block - hops[block]]
    return np.asarray(hops)


cdef void sort_by_end(i64* phrases, i64* ends, i64 count) noexcept nogil:
    """Latest first, and of equal ends the later start. Ends tend to rise, so reverse them first."""
    cdef i64 i, place, end, phrase
    for i in range(count // 2):
        place = count - 1 - i
        ends[i], ends[place] = ends[place], ends[i]
        phrases[i], phrases[place] = phrases[place], phrases[i]
    for i in range(1, count):
        end, phrase, place = ends[i], phrases[i], i
        while place and ends[place - 1] < end:
            ends[place], phrases[place] = ends[place - 1], phrases[place - 1]
            place -= 1
        ends[place], phrases[place] = end, phrase


def encode_edges(starts, lengths, text_length):
    """Lets a search with mismatches pass over a site without listing its sources."""
    cdef Numbers start = view_numbers(starts), length = view_numbers(lengths)
    cdef i64 i, position
    table, packed = blank_table((text_length >> EDGE_SHIFT) + 1, [1])
    cdef u64[::1] words = packed
    with nogil:
        for i in range(start.count):
            position = number_at(&start, i)
            put_bits(&words[0], position >> EDGE_SHIFT, 1)
            put_bits(&words[0], (position + number_at(&length, i)) >> EDGE_SHIFT, 1)
    return table


cdef int bind_sources(Sources* sources, i64 count, i64 length, sections) except -1:
    """`count` is of the phrases without the markers, and `length` that of H."""
    cdef Reader reader = Reader.of(sections, "sources.table")
    sources.count, sources.block_shift = count, reader.number(12)
    sources.link_width = reader.number(WIDEST)
    sources.data_size = 8 * reader.number()
    sources.data = <const u8*>reader.take(sources.data_size // 8)
    sources.block_count = (count + low_bits(sources.block_shift)) >> sources.block_shift
    sources.headers = <const Header*>reader.take(sizeof(Header) // 8 * sources.block_count)
    sources.bucket_shift = reader.number(48)
    bind_array(&sources.buckets, reader)
    bind_maxima(&sources.ends, reader)
    reader.require(sources.buckets.count == (length >> sources.bucket_shift) + 2)
    reader.require(cell(&sources.buckets, sources.buckets.count - 1) == sources.block_count)
    reader.require(
        sources.ends.count == (sources.block_count + BLOCKS_PER_MAXIMUM - 1) // BLOCKS_PER_MAXIMUM
    )
    reader = Reader.of(sections, "sources.edges")
    bind_array(&sources.edges, reader)
    return reader.require(sources.edges.count == (length >> EDGE_SHIFT) + 1)


cdef i64 search_blocks(const Sources* sources, i64 before, i64 end) noexcept nogil:
    """`block_reaching` by the range maxima."""
    while True:
        if before % BLOCKS_PER_MAXIMUM == 0:
            before = previous_at_least(&sources.ends, before // BLOCKS_PER_MAXIMUM, end) + 1
            before *= BLOCKS_PER_MAXIMUM
        before -= 1
        if before < 0 or latest_end_of(header_of(sources, before)) >= end:
            return before


cdef i64 list_sources(
    const Sources* sources, Range starts, Range ends, Vector* found
) noexcept nogil:
    """Set `found` to the sources that start and end in these ranges, and return their number."""
    cdef i64 block = block_at(sources, starts.last - 1)
    cdef Scan scan
    cdef Source source
    found.size = 0
    while block >= 0:
        scan = open_block(sources, block, ends.first)
        while scan.bit < scan.stop and source_end(&scan) >= ends.last:
            scan.bit += scan.stride
        while skip_to_start(&scan, starts.last - 1):
            if source_start(&scan) >= starts.first:
                source = Source(
                    (block << sources.block_shift) + scan.bit // scan.stride, source_start(&scan),
                    source_end(&scan), source_uses(&scan), source_link(&scan),
                )
                push_struct(found, &source, sizeof(Source))
            scan.bit += scan.stride
        if earliest_of(scan.header) < starts.first:
            break
        block = block_reaching(sources, block, ends.first)
    return struct_count(found, sizeof(Source))
