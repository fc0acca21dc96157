"""The first steps of several exact searches, taken in turn.

A search opens with some twenty reads that each wait for the one before: the pattern's start is
matched until it is unique in H, and then located. Taken in turn, the waits of many overlap.
"""

from rlzidx.phrases._filter cimport Filter, next_gram, slot_of
from rlzidx.phrases._sources cimport block_at, prefetch_header, prefetch_sources
from rlzidx.reference._alphabet cimport BASES, code_table, complement_table
from rlzidx.reference._dictionary cimport Reference
from rlzidx.reference._fm cimport FmIndex, extend_left, prefetch_block, prefetch_rows, step_back
from rlzidx.reference._kmers cimport longest_kmer_rows, prefetch_kmer
from rlzidx.reference._samples cimport ROWS_AT_ONCE, is_marked, locate_rows
from rlzidx.reference._text cimport prefetch_text
from rlzidx.succinct.bits cimport low_bits, prefetch, u8, u64

cdef enum:
    CACHED_RUNS = 1 << 16  # the structures over fewer runs stay in cache without help
    CHECKED_STEPS = 3  # of which a walk that is unique by chance survives one time in 64

ctypedef struct Lane:  # a walk over a pattern's letters, which are not yet folded
    const u8* letters  # the first that it reads
    i64 direction  # 1 or -1
    const u8* codes  # by letter: what the walk puts in front
    i64 limit  # the most letters to read
    Walk* walk
    Range* trail  # gets the rows for each length; may be NULL

ctypedef struct Approach:  # from a walk's first row towards a mark
    i64 row
    i64 steps  # taken so far
    bint has_failed  # the last step passed a letter that is not the pattern's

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
        rows = longest_kmer_rows(&reference.kmers, walk.kmer, &walk.length)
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


cdef void step_towards_marks(
    const FmIndex* fm, const Lane* lanes, const i64* lengths, Approach* approaches, i64 count
) noexcept nogil:
    """Take the first steps of locating each unique walk, and check the letters that they pass.

    Most walks of a pattern that H lacks are unique by chance. They fail here, and are not located.
    """
    cdef i64 walking[OPENED_AT_ONCE]
    cdef i64 i, place, length, kept = 0
    cdef Approach* approach
    cdef const Walk* walk
    for i in range(count):
        walk = lanes[i].walk
        approaches[i] = Approach(walk.rows.first, 0, False)
        walking[kept] = i
        kept += walk.rows.last - walk.rows.first == 1
    for _ in range(CHECKED_STEPS):
        count, kept = kept, 0
        for place in range(count):
            i = walking[place]
            approach = &approaches[i]
            length = lanes[i].walk.length + approach.steps
            if length == lengths[i] or is_marked(fm, approach.row):
                continue
            approach.has_failed = step_back(fm, &approach.row) != code_at(&lanes[i], length)
            approach.steps += 1
            prefetch_block(fm, approach.row)
            walking[kept] = i
            kept += not approach.has_failed


cdef void locate_openings(
    const Parts* parts, const Lane* lanes, Opening* openings, const i64* lengths, i64 count
) noexcept nogil:
    """Those that are unique and go on matching, or are a whole pattern with a few sites."""
    cdef const Reference* reference = parts.reference
    cdef Approach approaches[OPENED_AT_ONCE]
    cdef i64 rows[OPENED_AT_ONCE * FEW_SITES]
    cdef i64 i, place, total = 0, done = 0, size, end, block
    cdef Opening* opening
    step_towards_marks(&reference.fm, lanes, lengths, approaches, count)
    for i in range(count):
        opening = &openings[i]
        size = opening.walk.rows.last - opening.walk.rows.first
        if size > (FEW_SITES if opening.walk.length == lengths[i] else 1):
            size = 0
        opening.site_count = 0 if approaches[i].has_failed else size
        for place in range(opening.site_count):
            rows[total + place] = approaches[i].row + place
        total += opening.site_count
    while done < total:
        locate_rows(&reference.samples, rows + done, min(total - done, ROWS_AT_ONCE))
        done += ROWS_AT_ONCE
    done = 0
    for i in range(count):
        opening = &openings[i]
        for place in range(opening.site_count):
            end = reference.text.length - rows[done + place] - approaches[i].steps
            opening.site_ends[place] = end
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


cdef void prefetch_first_grams(const Filter* bloom, const Lane* lane, i64 length) noexcept nogil:
    """Start loading what the filter will read for the early splits, unless a letter is rare."""
    cdef i64 last = min(lane.walk.length - 1, length - bloom.length), start = 0, done = 0
    cdef u64 gram = 0
    while start <= last:
        while done < start + bloom.length:
            gram = gram << 2 | ~code_at(lane, done) & 3  # A lane's codes are complements.
            done += 1
        prefetch(bloom.words + slot_of(bloom, gram & low_bits(2 * bloom.length)).word)
        start = next_gram(start, last)


cdef void open_patterns(
    const Parts* parts, const Letters* patterns, i64 count, bint plus, bint minus, Opening* openings
) noexcept nogil:
    """Fill in an opening for each wanted strand of each pattern, at most OPENED_AT_ONCE."""
    cdef Lane lanes[OPENED_AT_ONCE]
    cdef Walk second_walks[OPENED_AT_ONCE]
    cdef i64 lengths[OPENED_AT_ONCE]
    cdef i64 owners[OPENED_AT_ONCE]
    cdef i64 i, opened = 0, seconds = 0, skipped
    cdef bint has_room  # for a second walk as long as the first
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
    locate_openings(parts, lanes, openings, lengths, opened)

    # If what follows is unique too, the sources at this one site settle every early split.
    # The filter does that sooner while it and the grid stay in cache.
    for i in range(opened):
        openings[i].unique_end = 0
        if parts.grid.runs.count < CACHED_RUNS:
            continue
        skipped = openings[i].walk.length - 1
        has_room = lengths[i] > 2 * skipped > 0
        if has_room and openings[i].site_count == 1 and not parts.depths.is_deep:
            lanes[seconds], owners[seconds] = lanes[i], i
            lanes[seconds].letters += lanes[seconds].direction * skipped
            lanes[seconds].limit = min(lengths[i] - skipped, LONGEST_OPENING)
            lanes[seconds].walk, lanes[seconds].trail = &second_walks[seconds], NULL
            seconds += 1
        else:
            prefetch_first_grams(&parts.bloom, &lanes[i], lengths[i])
    walk_lanes(parts.reference, lanes, seconds)
    for i in range(seconds):
        if second_walks[i].rows.last - second_walks[i].rows.first == 1:
            skipped = openings[owners[i]].walk.length - 1
            openings[owners[i]].unique_end = skipped + second_walks[i].length
