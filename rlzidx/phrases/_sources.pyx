"""The sources of the distinct phrases in H, for secondary hits: two-sided range reporting.

    sources.table:  block shift | row width | toehold width | size | the blocks' bytes
                    | keyed by base: base, offset, widths, reach | range maxima: latest ends
    sources.edges:  a bit for each 16 positions of H: whether a source starts or ends there

Sources are sorted by start and cut into blocks. A block's *base* is its earliest start, and its
*reach* the latest end in the blocks before it. Within a block they lie from the latest end down,
so those that cover a site are at its front:

    [ latest end - end | uses - 1 | start - base | first row | toehold ]

The first three fields are as wide as this block needs, which for most blocks is far less than the
longest or commonest phrase would ask.
"""

import numpy as np

from rlzidx.succinct._extrema cimport bind_maxima
from rlzidx.succinct._keyed cimport bind_keyed
from rlzidx.succinct._packed cimport bind_table
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport bit_length, put_bits
from rlzidx.succinct.numbers cimport Numbers, number_at, prefetch_number, view_numbers
from rlzidx.succinct.vector cimport push_struct

from rlzidx.succinct._extrema import encode_maxima
from rlzidx.succinct._keyed import encode_keyed
from rlzidx.succinct._packed import blank_table
from rlzidx.succinct._words import join

cdef enum:
    LEAST_BLOCK_SHIFT = 5
    MOST_BLOCK_SHIFT = 8
    WIDEST = 57


def encode_sources(starts, lengths, row_edges, toeholds, text_length):
    """All are by phrase, the markers left out, and `row_edges` has one more.

    Where many sources cover each position, larger blocks spare a search the visits to many.
    """
    depth = int(lengths.sum(dtype=np.int64)) // text_length
    cdef i64 shift = min(max(depth.bit_length(), LEAST_BLOCK_SHIFT), MOST_BLOCK_SHIFT)
    cdef i64 count = len(starts), block_count = (count + low_bits(shift)) >> shift
    # Ties in phrase order, which for one start is by length.
    cdef i64[::1] order = np.argsort(starts, kind="stable")
    cdef Numbers start = view_numbers(starts), length = view_numbers(lengths)
    cdef Numbers row = view_numbers(row_edges), toehold = view_numbers(toeholds)
    cdef i64 row_width = bit_length(number_at(&row, count))
    cdef i64 toehold_width = bit_length(toeholds.max(initial=0))
    cdef i64[::1] bases = np.zeros(block_count, np.int64), latest_ends = np.zeros_like(bases)
    cdef i64[::1] widths = np.zeros_like(bases), offsets = np.zeros(block_count + 1, np.int64)
    cdef i64[::1] ends = np.empty(1 << shift, np.int64)
    cdef i64 block, first, size, place, phrase, most_uses, drop_width, count_width, start_width
    cdef u64 bit = 0
    with nogil:
        for block in range(block_count):
            first = block << shift
            size, most_uses = min(<i64>1 << shift, count - first), 0
            for place in range(size):
                phrase = order[first + place]
                ends[place] = number_at(&start, phrase) + number_at(&length, phrase)
                most_uses |= number_at(&row, phrase + 1) - number_at(&row, phrase) - 1
            bases[block] = number_at(&start, order[first])
            start_width = bit_length(number_at(&start, order[first + size - 1]) - bases[block])
            sort_by_end(&order[first], &ends[0], size)
            latest_ends[block] = ends[0]
            drop_width, count_width = bit_length(ends[0] - ends[size - 1]), bit_length(most_uses)
            widths[block] = drop_width | (count_width | start_width << WIDTH_BITS) << WIDTH_BITS
            bit = size * (drop_width + count_width + start_width + row_width + toehold_width)
            offsets[block + 1] = offsets[block] + (bit + 7) // 8

    cdef u64[::1] words = np.zeros(offsets[block_count] // 8 + 2, np.uint64)
    with nogil:
        for place in range(count):
            block, phrase = place >> shift, order[min(place + 16, count - 1)]
            prefetch_number(&start, phrase)
            prefetch_number(&length, phrase)
            prefetch_number(&row, phrase)
            phrase = order[place]
            if place & low_bits(shift) == 0:
                bit = 8 * offsets[block]
            first = number_at(&start, phrase)
            put_bits(&words[0], bit, latest_ends[block] - first - number_at(&length, phrase))
            bit += widths[block] & low_bits(WIDTH_BITS)
            put_bits(&words[0], bit, number_at(&row, phrase + 1) - number_at(&row, phrase) - 1)
            bit += widths[block] >> WIDTH_BITS & low_bits(WIDTH_BITS)
            put_bits(&words[0], bit, first - bases[block])
            bit += widths[block] >> 2 * WIDTH_BITS
            put_bits(&words[0], bit, number_at(&row, phrase))
            put_bits(&words[0], bit + row_width, number_at(&toehold, phrase) if toehold_width else 0)
            bit += row_width + toehold_width
    reaches = np.maximum.accumulate(np.append(0, latest_ends))[:block_count]
    return join(
        shift, row_width, toehold_width, words.shape[0], words,
        encode_keyed(bases, text_length + 1, bases, offsets[:block_count], widths, reaches),
        encode_maxima(latest_ends),
    )


cdef void sort_by_end(i64* phrases, i64* ends, i64 count) noexcept nogil:
    """Latest first, and of equal ends the later start. Ends tend to rise, so reverse them first."""
    cdef i64 index, place, end, phrase
    for index in range(count // 2):
        place = count - 1 - index
        ends[index], ends[place] = ends[place], ends[index]
        phrases[index], phrases[place] = phrases[place], phrases[index]
    for index in range(1, count):
        end, phrase, place = ends[index], phrases[index], index
        while place and ends[place - 1] < end:
            ends[place], phrases[place] = ends[place - 1], phrases[place - 1]
            place -= 1
        ends[place], phrases[place] = end, phrase


def encode_edges(starts, lengths, text_length):
    """Lets a search with mismatches pass over a site without listing its sources."""
    cdef Numbers start = view_numbers(starts), length = view_numbers(lengths)
    cdef i64 index, position
    table, packed = blank_table((text_length >> EDGE_SHIFT) + 1, [1])
    cdef u64[::1] words = packed
    with nogil:
        for index in range(start.count):
            position = number_at(&start, index)
            put_bits(&words[0], position >> EDGE_SHIFT, 1)
            put_bits(&words[0], (position + number_at(&length, index)) >> EDGE_SHIFT, 1)
    return table


cdef int bind_sources(Sources* sources, i64 count, i64 length, sections) except -1:
    """`count` is of the phrases without the markers, and `length` that of H."""
    cdef Reader reader = Reader.of(sections, "sources.table")
    sources.count, sources.block_shift = count, reader.number(16)
    sources.row_width, sources.toehold_width = reader.number(WIDEST), reader.number(WIDEST)
    sources.data_size = 8 * reader.number()
    sources.data = <const u8*>reader.take(sources.data_size // 8)
    bind_keyed(&sources.blocks, 4, length + 1, reader)
    bind_maxima(&sources.ends, reader)
    cdef i64 block_count = (count + low_bits(sources.block_shift)) >> sources.block_shift
    reader.require(sources.row_width > 0 and sources.blocks.count == sources.ends.count == block_count)
    reader = Reader.of(sections, "sources.edges")
    bind_table(&sources.edges, 1, reader)
    return reader.require(sources.edges.count == (length >> EDGE_SHIFT) + 1)


cdef i64 list_sources(const Sources* sources, Range starts, i64 end, Vector* found) noexcept nogil:
    """Set `found` to the sources that start in a range and end at `end` or later; count them."""
    cdef i64 block = block_at(sources, starts.last - 1), row
    cdef Scan scan
    cdef Source source
    found.size = 0
    while block >= 0:
        scan = open_block(sources, block, end)
        source.number = block << sources.block_shift
        while has_source(&scan):
            source.start = source_start(&scan)
            if starts.first <= source.start < starts.last:
                source.end, row = scan.latest_end - drop_of(&scan), source_row(sources, &scan)
                source.rows = Rows(row, row + source_count(&scan), source_toehold(sources, &scan))
                push_struct(found, &source, sizeof(Source))
            source.number += 1
            scan.bit += scan.stride
        block = block_reaching(sources, block, end) if scan.base >= starts.first else -1
    return found.size * 8 // <i64>sizeof(Source)
