from rlzidx.phrases._boundaries cimport Rows
from rlzidx.succinct._extrema cimport Maxima, node_at, previous_at_least
from rlzidx.succinct._keyed cimport Keyed, keys_below
from rlzidx.succinct._packed cimport Column, cell, prefetch_row
from rlzidx.succinct.bits cimport Range, bits_from, check_index, i64, low_bits, prefetch, u8, u64
from rlzidx.succinct.vector cimport Vector

cdef enum:
    WIDTH_BITS = 6
    EDGE_SHIFT = 4

cdef enum:
    BASE_FIELD
    OFFSET_FIELD
    WIDTHS_FIELD
    REACH_FIELD

ctypedef struct Sources:
    i64 count
    i64 block_shift  # a block has 2**block_shift sources
    i64 row_width
    i64 toehold_width
    const u8* data
    i64 data_size
    Keyed blocks
    Maxima ends  # the latest of each block
    Column edges

ctypedef struct Scan:  # over one block, from its latest end down to a given one
    const u8* data
    u64 bit  # of the current source
    u64 stop
    u64 stride
    i64 base  # the earliest start
    i64 latest_end
    u64 most_drop  # below the latest end
    u64 drop_mask
    u64 count_at
    u64 count_mask
    u64 start_at
    u64 start_mask
    u64 row_at

ctypedef struct Source:
    i64 number
    i64 start
    i64 end
    Rows rows  # those that start with its phrase

cdef int bind_sources(Sources* sources, i64 count, i64 length, sections) except -1
cdef i64 list_sources(const Sources* sources, Range starts, i64 end, Vector* found) noexcept nogil


cdef inline i64 block_at(const Sources* sources, i64 position) noexcept nogil:
    """The last block with a source that starts at or before a position, or -1."""
    return keys_below(&sources.blocks, position + 1) - 1


cdef inline i64 block_reaching(const Sources* sources, i64 before, i64 end) noexcept nogil:
    """The last block before a given one with a source that ends at `end` or later, or -1."""
    if cell(&sources.blocks.field[<int>REACH_FIELD], before) < end:
        return -1
    return previous_at_least(&sources.ends, before, end)


cdef inline void prefetch_sources(const Sources* sources, i64 block) noexcept nogil:
    if block >= 0:
        prefetch(sources.data + cell(&sources.blocks.field[<int>OFFSET_FIELD], block))
        prefetch(sources.data + cell(&sources.blocks.field[<int>OFFSET_FIELD], block) + 63)
        prefetch_row(&sources.ends.nodes, block)


cdef inline Scan open_block(const Sources* sources, i64 block, i64 end) noexcept nogil:
    """Scan the block's sources that end at `end` or later."""
    cdef i64 widths = cell(&sources.blocks.field[<int>WIDTHS_FIELD], block)
    cdef i64 offset = cell(&sources.blocks.field[<int>OFFSET_FIELD], block)
    cdef i64 size = min(<i64>1 << sources.block_shift, sources.count - (block << sources.block_shift))
    cdef Scan scan
    scan.data, scan.bit = sources.data + offset, 0
    scan.base = cell(&sources.blocks.field[<int>BASE_FIELD], block)
    scan.latest_end = node_at(&sources.ends, 0, block)
    scan.most_drop = scan.latest_end - end
    scan.count_at = widths & low_bits(WIDTH_BITS)
    scan.start_at = scan.count_at + (widths >> WIDTH_BITS & low_bits(WIDTH_BITS))
    scan.row_at = scan.start_at + (widths >> 2 * WIDTH_BITS)
    scan.drop_mask = low_bits(scan.count_at)
    scan.count_mask = low_bits(scan.start_at - scan.count_at)
    scan.start_mask = low_bits(scan.row_at - scan.start_at)
    scan.stride = scan.row_at + sources.row_width + sources.toehold_width
    scan.stop = size * scan.stride if scan.latest_end >= end else 0
    check_index(offset + size * scan.stride // 8 + 8, sources.data_size + 1)
    return scan


cdef inline u64 drop_of(const Scan* scan) noexcept nogil:
    return bits_from(scan.data, scan.bit) & scan.drop_mask


cdef inline bint has_source(const Scan* scan) noexcept nogil:
    """Whether the scan is at a source. Adding `stride` to `bit` moves it on."""
    return scan.bit < scan.stop and drop_of(scan) <= scan.most_drop


cdef inline i64 source_start(const Scan* scan) noexcept nogil:
    return scan.base + (bits_from(scan.data, scan.bit + scan.start_at) & scan.start_mask)


cdef inline i64 source_count(const Scan* scan) noexcept nogil:
    """How often the phrase is used."""
    return 1 + (bits_from(scan.data, scan.bit + scan.count_at) & scan.count_mask)


cdef inline i64 source_row(const Sources* sources, const Scan* scan) noexcept nogil:
    return bits_from(scan.data, scan.bit + scan.row_at) & low_bits(sources.row_width)


cdef inline i64 source_toehold(const Sources* sources, const Scan* scan) noexcept nogil:
    cdef u64 bit = scan.bit + scan.row_at + sources.row_width
    return bits_from(scan.data, bit) & low_bits(sources.toehold_width)


cdef inline bint may_have_edge(const Sources* sources, i64 start, i64 end) noexcept nogil:
    """False if no source starts or ends at a position in [start, end)."""
    cdef i64 first = max(start, 0) >> EDGE_SHIFT, last = (end - 1) >> EDGE_SHIFT, zone
    if start >= end:
        return False
    if last - first > 8:
        return True
    for zone in range(first, min(last + 1, sources.edges.count)):
        if cell(&sources.edges, zone):
            return True
    return False


cdef inline void prefetch_edges(const Sources* sources, i64 position) noexcept nogil:
    prefetch_row(&sources.edges, position >> EDGE_SHIFT)
