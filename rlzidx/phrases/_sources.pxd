from rlzidx.succinct._extrema cimport Maxima
from rlzidx.succinct._packed cimport Column, cell, prefetch_entry
from rlzidx.succinct.bits cimport Range, bits_from, check_bound, i64, low_bits, prefetch, u8, u64
from rlzidx.succinct.vector cimport Vector

cdef enum:
    LOW_BITS = 24  # of each word of a header
    LOW_MASK = (1 << LOW_BITS) - 1
    WIDEST = 57  # what one load holds
    MOST_HOPS = 6  # from block to block, before the range maxima take over
    EDGE_SHIFT = 4
    MOST_EDGE_BITS = 8  # that are read before it is quicker to list the sources
    WIDEST_SUMMED = 48  # bits before the link that leave room for a sum of uses above them

cdef enum:  # the fields of a source, from its low bits up
    DROP  # of its end below the block's latest
    START
    REPEATS
    LINK

ctypedef struct Header:  # of a block; each word has its first field above LOW_BITS
    u64 start_and_layout
    u64 end_and_hop
    u64 offset_and_reach

ctypedef struct Sources:
    i64 count
    i64 block_shift  # a block has 2**block_shift sources
    i64 block_count
    i64 link_width  # in bits
    const u8* data  # the blocks, each from a whole byte
    i64 data_size  # in bytes
    const Header* headers  # by block
    i64 bucket_shift  # a bucket has 2**bucket_shift positions of H
    Column buckets  # the number of blocks whose earliest start is before each
    Maxima ends  # the latest of each eight blocks
    Column edges  # a bit for each 2**EDGE_SHIFT positions: whether a source starts or ends there

ctypedef struct Scan:  # over one block, from its latest end down to a given one
    const Header* header
    const u8* data  # the block's
    u64 bit  # of the source that it is at
    u64 stop  # the bit after its last source
    u64 stride  # bits from one source to the next
    u64 drop_mask  # picks a source's DROP
    u64 most_drop  # that a wanted source has

ctypedef struct Source:
    i64 number  # in the order of the blocks
    i64 start  # in H
    i64 end
    i64 uses  # of its phrase
    i64 link  # to its phrase: its last image if there is phi, else its first row

cdef int bind_sources(Sources* sources, i64 count, i64 length, sections) except -1
cdef i64 search_blocks(const Sources* sources, i64 before, i64 end) noexcept nogil
cdef i64 list_sources(
    const Sources* sources, Range starts, Range ends, Vector* found
) noexcept nogil


cdef inline const Header* header_of(const Sources* sources, i64 block) noexcept nogil:
    check_bound(block, sources.block_count)
    return sources.headers + block


cdef inline i64 earliest_of(const Header* header) noexcept nogil:
    return header.start_and_layout >> LOW_BITS


cdef inline i64 latest_end_of(const Header* header) noexcept nogil:
    return header.end_and_hop >> LOW_BITS


cdef inline u64 field_start(const Header* header, int field) noexcept nogil:
    """The bit at which a field of a source starts. Not for DROP, which starts at 0."""
    return (<const u8*>header)[field - 1]


cdef inline i64 block_at(const Sources* sources, i64 position) noexcept nogil:
    """The last block with a source that starts at or before a position, or -1."""
    cdef i64 bucket = position >> sources.bucket_shift, half
    cdef i64 block = cell(&sources.buckets, bucket) - 1
    cdef i64 left = cell(&sources.buckets, bucket + 1) - block
    while left > 1:
        half = left >> 1
        block += half & -<i64>(earliest_of(header_of(sources, block + half)) <= position)
        left -= half
    return block


cdef inline i64 block_reaching(const Sources* sources, i64 before, i64 end) noexcept nogil:
    """The last block before a given one with a source that ends at `end` or later, or -1."""
    cdef const Header* header = header_of(sources, before)
    cdef i64 reach = header.offset_and_reach & LOW_MASK
    if earliest_of(header) + reach < end and reach != LOW_MASK:
        return -1
    before -= 1
    for _ in range(MOST_HOPS):
        if before < 0 or latest_end_of(header_of(sources, before)) >= end:
            return before
        before -= header_of(sources, before).end_and_hop & LOW_MASK
    return search_blocks(sources, before + 1, end)


cdef inline void prefetch_header(const Sources* sources, i64 position) noexcept nogil:
    """Start loading what `block_at` reads."""
    prefetch(sources.headers + cell(&sources.buckets, position >> sources.bucket_shift))


cdef inline void prefetch_sources(const Sources* sources, i64 block) noexcept nogil:
    cdef const u8* data = sources.data + (header_of(sources, block).offset_and_reach >> LOW_BITS)
    prefetch(data)
    prefetch(data + 63)


cdef inline Scan open_block(const Sources* sources, i64 block, i64 end) noexcept nogil:
    """Scan the block's sources that end at `end` or later."""
    cdef const Header* header = header_of(sources, block)
    cdef i64 shift = sources.block_shift
    cdef i64 size = min(<i64>1 << shift, sources.count - (block << shift))
    cdef Scan scan
    scan.header, scan.bit = header, 0
    scan.data = sources.data + (header.offset_and_reach >> LOW_BITS)
    scan.stride = field_start(header, LINK) + sources.link_width
    scan.stop = size * scan.stride if latest_end_of(header) >= end else 0
    scan.drop_mask = low_bits(field_start(header, START))
    scan.most_drop = latest_end_of(header) - end
    check_bound(scan.data - sources.data + size * scan.stride // 8 + 7, sources.data_size)
    return scan


cdef inline bint has_source(const Scan* scan) noexcept nogil:
    """Whether the scan is still at a source. Adding `stride` to `bit` moves it on."""
    if scan.bit >= scan.stop:
        return False
    return bits_from(scan.data, scan.bit) & scan.drop_mask <= scan.most_drop


cdef inline bint skip_to_start(Scan* scan, i64 latest) noexcept nogil:
    """Like `has_source`, after passing over the sources that start after `latest`."""
    cdef u64 at = field_start(scan.header, START), end = field_start(scan.header, REPEATS), word
    # The starts are compared where they lie in the word, unless one load cannot hold them.
    cdef u64 mask = low_bits(end) - scan.drop_mask if end <= WIDEST else 0
    cdef u64 most = min(<u64>(latest - earliest_of(scan.header)), mask >> at) << at
    while scan.bit < scan.stop:
        word = bits_from(scan.data, scan.bit)
        if word & scan.drop_mask > scan.most_drop:
            break
        if word & mask <= most and (end <= WIDEST or source_start(scan) <= latest):
            return True
        scan.bit += scan.stride
    return False


cdef inline u64 read_field(const Scan* scan, u64 bit, int field) noexcept nogil:
    cdef u64 at = field_start(scan.header, field)
    cdef u64 end = scan.stride if field == LINK else field_start(scan.header, field + 1)
    return bits_from(scan.data, bit + at) & low_bits(end - at)


cdef inline i64 source_start(const Scan* scan) noexcept nogil:
    return earliest_of(scan.header) + read_field(scan, scan.bit, START)


cdef inline i64 source_end(const Scan* scan) noexcept nogil:
    return latest_end_of(scan.header) - (bits_from(scan.data, scan.bit) & scan.drop_mask)


cdef inline i64 repeats_before(const Scan* scan) noexcept nogil:
    """Those of the sources that the scan has passed."""
    return read_field(scan, scan.bit - scan.stride, REPEATS) if scan.bit else 0


cdef inline i64 source_uses(const Scan* scan) noexcept nogil:
    return 1 + read_field(scan, scan.bit, REPEATS) - repeats_before(scan)


cdef inline i64 source_link(const Scan* scan) noexcept nogil:
    return read_field(scan, scan.bit, LINK)


cdef inline i64 uses_in_scan(Scan* scan) noexcept nogil:
    """Run a new scan to its end, and add up the uses of its phrases."""
    cdef i64 count = 0
    while has_source(scan):
        scan.bit += scan.stride
        count += 1
    return count + repeats_before(scan)


cdef inline i64 uses_starting_by(Scan* scan, i64 latest) noexcept nogil:
    """The same for the sources that start at or before `latest`, without a branch on each."""
    cdef u64 at = field_start(scan.header, START), repeats_at = field_start(scan.header, REPEATS)
    cdef u64 total = 0, word, before = 0, through
    if field_start(scan.header, LINK) > WIDEST_SUMMED:
        while skip_to_start(scan, latest):
            total += source_uses(scan)
            scan.bit += scan.stride
        return total
    # Starts are compared, and uses added up, where they lie in the word.
    cdef u64 start_mask = low_bits(repeats_at) - scan.drop_mask, one_use = <u64>1 << repeats_at
    cdef u64 repeats_mask = low_bits(field_start(scan.header, LINK)) - low_bits(repeats_at)
    cdef u64 most = min(<u64>(latest - earliest_of(scan.header)), start_mask >> at) << at
    while scan.bit < scan.stop:
        word = bits_from(scan.data, scan.bit)
        if word & scan.drop_mask > scan.most_drop:
            break
        through = word & repeats_mask
        total += (through - before + one_use) & -<u64>(word & start_mask <= most)
        scan.bit, before = scan.bit + scan.stride, through
    return total >> repeats_at


cdef inline bint may_have_edge(const Sources* sources, i64 start, i64 end) noexcept nogil:
    """False if no source starts or ends at a position in [start, end)."""
    cdef i64 first = max(start, 0) >> EDGE_SHIFT, last = (end - 1) >> EDGE_SHIFT, zone
    if start >= end:
        return False
    if last - first > MOST_EDGE_BITS:
        return True
    for zone in range(first, min(last + 1, sources.edges.count)):
        if cell(&sources.edges, zone):
            return True
    return False


cdef inline void prefetch_edges(const Sources* sources, i64 position) noexcept nogil:
    prefetch_entry(&sources.edges, position >> EDGE_SHIFT)


cdef inline Range from_on(i64 end) noexcept nogil:
    """The ends that are no earlier than this one, for `list_sources`."""
    return Range(end, <i64>1 << 62)
