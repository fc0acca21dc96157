"""The first steps of several exact searches, taken in turn.

A search opens with some twenty reads that each wait for the one before: the pattern's start is
matched until it is unique in H, and then located. Taken in turn, the waits of many overlap.
"""

from rlzidx.phrases._sources cimport block_at, prefetch_header, prefetch_sources
from rlzidx.reference._alphabet cimport BASES, code_table, complement_table
from rlzidx.reference._dictionary cimport Reference
from rlzidx.reference._fm cimport extend_left, prefetch_rows
from rlzidx.reference._kmers cimport kmer_rows, prefetch_kmer
from rlzidx.reference._samples cimport ROWS_AT_ONCE, locate_rows
from rlzidx.reference._text cimport prefetch_text
from rlzidx.succinct.bits cimport low_bits, u8, u64

cdef enum:
    CACHED_RUNS = 1 << 16  # the structures over fewer runs stay in cache without help

ctypedef struct Lane:  # a walk over a pattern's letters, which are not yet folded
    const u8* letters  # the first that it reads
    i64 direction  # 1 or -1
    const u8* codes  # by letter: what the walk puts in front
    i64 limit  # the most letters to read
    Walk* walk
    Range* trail  # gets the rows for each length; may be NULL

cdef const u8* CODES = code_table()
cdef bytes COMPLEMENTS_OF_LETTERS = CODES[:256].translate(complement_table()[:256])
cdef const u8* COMPLEMENTED = COMPLEMENTS_OF_LETTERS


cdef inline int code_at(const Lane* lane, i64 place) noexcept nogil:
    return lane.codes[lane.letters[lane.direction * place]]


cdef void walk_lanes(const Reference* reference, const Lane* lanes, i64 count) noexcept nogil:
    """Take each walk until its string is unique, cannot go on, or reaches its limit."""
    cdef const Lane* walking[OPENED_AT_ONCE]
    cdef const Lane* lane
    cdef Walk* walk
    cdef const u8* letter
    cdef const u8* codes
    cdef i64 i, kept, length, tabled, direction
    cdef u64 kmer
    cdef Range rows
    for i in range(count):
        lane = &lanes[i]
        length, kmer, tabled = 0, 0, min(lane.limit, reference.kmers.longest)
        letter, codes, direction = lane.letters, lane.codes, lane.direction
        while length < tabled and codes[letter[0]] < BASES:
            kmer = kmer >> 2 | <u64>codes[letter[0]] << 62
            letter += direction
            length += 1
        kmer = kmer >> 1 >> (63 - 2 * length)
        lane.walk.length, lane.walk.kmer = length, kmer
        prefetch_kmer(&reference.kmers, kmer, length)
    kept = 0
    for i in range(count):
        lane = &lanes[i]
        walk = lane.walk
        rows = kmer_rows(&reference.kmers, walk.kmer, walk.length)
        while rows.first == rows.last:
            walk.length -= 1
            rows = kmer_rows(&reference.kmers, walk.kmer & low_bits(2 * walk.length), walk.length)
        walk.rows, walk.tabled = rows, walk.length
        prefetch_rows(&reference.fm, rows)
        walking[kept] = lane
        kept += (rows.last - rows.first > 1) & (walk.length < lane.limit)
    while kept:
        count, kept = kept, 0
        for i in range(count):
            lane = walking[i]
            walk = lane.walk
            rows = extend_left(&reference.fm, walk.rows, code_at(lane, walk.length))
            if rows.first < rows.last:
                walk.rows = rows
                walk.length += 1
                if lane.trail:
                    lane.trail[walk.length] = rows
                prefetch_rows(&reference.fm, rows)
                walking[kept] = lane
                kept += (rows.last - rows.first > 1) & (walk.length < lane.limit)


cdef void locate_openings(
    const Parts* parts, Opening* openings, const i64* lengths, i64 count
) noexcept nogil:
    """Those that are unique, or are a whole pattern with a few sites."""
    cdef const Reference* reference = parts.reference
    cdef i64 rows[OPENED_AT_ONCE * FEW_SITES]
    cdef i64 i, place, total = 0, done = 0, size, end, block
    cdef Opening* opening
    for i in range(count):
        opening = &openings[i]
        size = opening.walk.rows.last - opening.walk.rows.first
        if size > (FEW_SITES if opening.walk.length == lengths[i] else 1):
            size = 0
        opening.site_count = size
        for place in range(size):
            rows[total + place] = opening.walk.rows.first + place
        total += size
    while done < total:
        locate_rows(&reference.samples, rows + done, min(total - done, ROWS_AT_ONCE))
        done += ROWS_AT_ONCE
    done = 0
    for i in range(count):
        opening = &openings[i]
        for place in range(opening.site_count):
            end = opening.site_ends[place] = reference.text.length - rows[done + place]
            prefetch_text(&reference.text, end)
            prefetch_header(&parts.sources, end - opening.walk.length)
        done += opening.site_count
    if parts.grid.runs.count < CACHED_RUNS:
        return
    for i in range(count):
        opening = &openings[i]
        for place in range(opening.site_count):
            block = block_at(&parts.sources, opening.site_ends[place] - opening.walk.length)
            if block >= 0:
                prefetch_sources(&parts.sources, block)


cdef void open_patterns(
    const Parts* parts, const Letters* patterns, i64 count, bint plus, bint minus, Opening* openings
) noexcept nogil:
    """Fill in an opening for each wanted strand of each pattern, at most OPENED_AT_ONCE."""
    cdef Lane lanes[OPENED_AT_ONCE]
    cdef Walk second_walks[OPENED_AT_ONCE]
    cdef i64 lengths[OPENED_AT_ONCE]
    cdef i64 owners[OPENED_AT_ONCE]
    cdef i64 i, opened = 0, seconds = 0, skipped
    cdef Letters letters
    for i in range(count):
        letters = patterns[i]
        if plus:
            lanes[opened] = Lane(letters.data, 1, COMPLEMENTED, letters.length, NULL, NULL)
            opened += 1
        if minus:
            lanes[opened] = Lane(
                letters.data + letters.length - 1, -1, CODES, letters.length, NULL, NULL
            )
            opened += 1
    if opened == 0:
        return
    for i in range(opened):
        lengths[i] = lanes[i].limit
        lanes[i].limit = min(lengths[i], LONGEST_OPENING)
        lanes[i].walk, lanes[i].trail = &openings[i].walk, &openings[i].trail[0]
    walk_lanes(parts.reference, lanes, opened)
    locate_openings(parts, openings, lengths, opened)

    # If what follows is unique too, the sources at this one site settle every early split.
    # The filter does that sooner while it and the grid stay in cache.
    for i in range(opened):
        openings[i].unique_end = 0
        if parts.grid.runs.count < CACHED_RUNS or parts.depths.is_deep:
            continue
        skipped = openings[i].walk.length - 1
        if openings[i].site_count == 1 and lengths[i] > 2 * skipped > 0:
            lanes[seconds], owners[seconds] = lanes[i], i
            lanes[seconds].letters += lanes[seconds].direction * skipped
            lanes[seconds].limit = min(lengths[i] - skipped, LONGEST_OPENING)
            lanes[seconds].walk, lanes[seconds].trail = &second_walks[seconds], NULL
            seconds += 1
    walk_lanes(parts.reference, lanes, seconds)
    for i in range(seconds):
        if second_walks[i].rows.last - second_walks[i].rows.first == 1:
            skipped = openings[owners[i]].walk.length - 1
            openings[owners[i]].unique_end = skipped + second_walks[i].length
