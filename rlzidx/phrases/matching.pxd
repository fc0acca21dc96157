"""The longest match of some codes in H, a stage at a time, so that several can take turns.

Each stage ends by asking the cache for what the next will read. Three things spare steps:

- A collection says the same things again and again, so where JUMP letters led from a range of
  FM rows is remembered in a table, and the next match to come that way jumps.
- The codes may have *holes*, which stand for long copies from H. A match that is located on such a
  copy passes over it unread. Any other fills in as much as it needs.
- A match that starts in such a copy, and ended with it, is remembered whole: by its place in H, its
  length and the letter that ended it. The next to have all three is *recalled* in one look.
"""

from libc.stdint cimport uint16_t, uint32_t

from rlzidx.reference._alphabet cimport BASES, RARE_BITS, pack_bases
from rlzidx.reference._dictionary cimport Reference
from rlzidx.reference._fm cimport FmIndex, extend_left, prefetch_block, prefetch_rows, step_back
from rlzidx.reference._kmers cimport longest_kmer_rows, prefetch_kmer
from rlzidx.reference._samples cimport is_marked, mark_number
from rlzidx.reference._spelling cimport SPELLED_START
from rlzidx.reference._text cimport match_length, prefetch_text, unpack_codes
from rlzidx.succinct._packed cimport cell, prefetch_entry
from rlzidx.succinct.bits cimport Range, i64, load_word, prefetch, u8, u64

cdef enum:
    JUMP = 16
    FILLED_AT_ONCE = 224

cdef enum:  # A *handle* on a match is a number above two bits that say what it is.
    KIND_BITS = 2
    FIRST_ROW = 0  # of its reverse complement
    ONLY_ROW = 1  # the same, if it occurs once
    ONLY_POSITION = 2

cdef enum Stage:
    RECALLING
    LANDING
    TABLED
    WALKING
    SAMPLED
    LOCATED

cdef enum Landing:
    UNKNOWN
    ON_ROWS  # all the letters matched
    AT_END  # the match ends
    ON_POSITION  # the match was located
    WHOLE  # of no jump, but of a whole match: its source, length and next code, and its handle

ctypedef struct Jump:
    i64 first  # it is from these rows, or from the start of a match if `size` is 0
    uint32_t size
    uint32_t letters  # the JUMP that were to be matched, at two bits each
    # Over a run of one rare letter, as of N, `letters` is its code and `first` is inverted.
    i64 value  # the first row after it, or the position
    uint32_t new_size  # how many rows there are after it
    uint16_t length  # how many of the letters matched
    uint16_t landing  # a Landing

ctypedef struct Hole:  # codes that are not written out, since they are a copy
    i64 start
    i64 end
    i64 source  # in H

ctypedef struct Matching:  # what the matches share
    const Reference* reference
    const u8* complement  # by code
    u8* codes  # that are being parsed
    const Hole* holes_end  # one past the last hole
    Jump* jumps  # a hash table; a new jump replaces an old one
    int jump_shift  # leaves a hash's bits that number a jump

ctypedef struct Match:
    Stage stage  # that comes next
    i64 start
    i64 end  # of what has matched so far
    i64 stop  # which it may not pass
    Range rows  # of the reverse complement
    i64 carried  # from one stage to the next: a k-mer, a mark's number, a position, the handle
    const Hole* hole  # no earlier one ends after `end`
    i64 written  # the codes from `end` up to here are not in a hole
    Jump jump  # that is being walked, to be remembered
    Jump* slot  # for it, or NULL
    i64 jump_start  # where in the codes it began
    Jump whole  # the match as it is if it ends with its copy
    Jump* whole_slot  # for that, or NULL


cdef inline void pass_holes(const Matching* matching, Match* match) noexcept nogil:
    while match.hole != matching.holes_end and match.hole.end <= match.end:
        match.hole += 1


cdef inline bint is_in_copy(const Match* match) noexcept nogil:
    """Whether its end is in the copy that its hole is the rest of."""
    return match.end >= match.hole.start - SPELLED_START


cdef inline void fill_hole(const Matching* matching, Match* match, i64 wanted) noexcept nogil:
    """See that the codes are written for so many places from the match's end."""
    match.written = match.end
    pass_holes(matching, match)
    cdef const Hole* hole = match.hole
    cdef i64 first, last
    while match.written < match.end + wanted:
        if hole == matching.holes_end or hole.start >= match.end + wanted:
            match.written = <i64>1 << 62 if hole == matching.holes_end else hole.start
            return
        first = max(hole.start, match.end)
        last = match.written = min(hole.end, first + max(wanted, FILLED_AT_ONCE))
        unpack_codes(
            &matching.reference.text, hole.source + first - hole.start, last - first,
            matching.codes + first,
        )
        hole += 1


cdef inline void remember(Match* match, Landing landing, i64 value) noexcept nogil:
    cdef i64 size = match.rows.last - match.rows.first
    if match.slot != NULL and size >> 32 == 0:
        match.jump.value, match.jump.new_size = value, size
        match.jump.length, match.jump.landing = match.end - match.jump_start, landing
        match.slot[0] = match.jump
    match.slot = NULL


cdef inline Jump* fetch_slot(const Matching* matching, i64 first, u64 more) noexcept nogil:
    cdef u64 mixed = (first * 0x9E3779B97F4A7C15ULL + more) * 0xD6E8FEB86659FD93ULL
    prefetch(matching.jumps + (mixed >> matching.jump_shift))
    return matching.jumps + (mixed >> matching.jump_shift)


cdef inline bint has_key_of(const Jump* known, const Jump* wanted) noexcept nogil:
    return (
        known.letters == wanted.letters and known.first == wanted.first
        and known.size == wanted.size
    )


cdef inline void begin_jump(const Matching* matching, Match* match) noexcept nogil:
    if match.end + JUMP > match.written:
        fill_hole(matching, match, JUMP)
    cdef const u8* codes = matching.codes + match.end
    cdef i64 size = match.rows.last - match.rows.first if match.end > match.start else 0
    match.slot, match.jump_start = NULL, match.end
    cdef u64 first = load_word(codes), second = load_word(codes + 8)
    cdef bint has_rare = (first | second) & RARE_BITS != 0
    cdef bint is_tract = first == second == codes[0] * 0x0101010101010101ULL
    if match.end + JUMP > match.stop or (has_rare and not is_tract) or size >> 32:
        begin_walk(matching, match)
        return
    match.jump.first, match.jump.size = ~match.rows.first if has_rare else match.rows.first, size
    match.jump.letters = codes[0] if has_rare else pack_bases(codes, JUMP)
    match.stage, match.slot = LANDING, fetch_slot(matching, match.jump.first, match.jump.letters)


cdef inline void begin_walk(const Matching* matching, Match* match) noexcept nogil:
    cdef i64 tabled = min(match.stop, match.start + matching.reference.kmers.longest)
    if match.end > match.start:
        match.stage = WALKING
        prefetch_rows(&matching.reference.fm, match.rows)
        return
    match.stage, match.carried = TABLED, 0
    while match.end < tabled and matching.codes[match.end] < BASES:
        match.carried |= <i64>(3 - matching.codes[match.end]) << 2 * (match.end - match.start)
        match.end += 1
    prefetch_kmer(&matching.reference.kmers, match.carried, match.end - match.start)


cdef inline bint land(const Matching* matching, Match* match) noexcept nogil:
    cdef const Jump* known = match.slot
    if not has_key_of(known, &match.jump) or known.landing in (UNKNOWN, WHOLE):
        begin_walk(matching, match)
        return False
    match.end += known.length
    match.slot = NULL
    if known.landing == AT_END:
        match.carried = known.value << KIND_BITS | (known.new_size == 1) * ONLY_ROW
        return True
    if known.landing == ON_POSITION:
        match.stage, match.carried = LOCATED, known.value
        prefetch_text(&matching.reference.text, known.value)
    else:
        match.rows = Range(known.value, known.value + known.new_size)
        begin_jump(matching, match)
    return False


cdef inline bint walk(const Matching* matching, Match* match) noexcept nogil:
    cdef const FmIndex* fm = &matching.reference.fm
    cdef Range rows = match.rows
    cdef bint is_unique = rows.last - rows.first == 1
    if is_unique and is_marked(fm, rows.first):
        match.stage, match.carried = SAMPLED, mark_number(&matching.reference.samples, rows.first)
        prefetch_entry(&matching.reference.samples.positions, match.carried)
        return False
    match.carried = rows.first << KIND_BITS | is_unique * ONLY_ROW
    if match.end == match.stop:
        return True
    cdef int code = matching.complement[matching.codes[match.end]]
    if is_unique:
        rows.last = step_back(fm, &rows.first) == code
        rows.last += rows.first
    else:
        rows = extend_left(fm, rows, code)
    if rows.first == rows.last:
        remember(match, AT_END, match.rows.first)
        return True
    match.rows, match.end = rows, match.end + 1
    if match.end == match.jump_start + JUMP:
        remember(match, ON_ROWS, rows.first)
        begin_jump(matching, match)
    elif is_unique:
        prefetch_block(fm, rows.first)
    else:
        prefetch_rows(fm, rows)
    return False


cdef inline void compare_located(const Matching* matching, Match* match) noexcept nogil:
    """Take a match as far as it goes from `carried`, its end's position in H."""
    cdef i64 diagonal = match.carried - match.end, size, equal
    while match.end < match.stop:
        pass_holes(matching, match)
        if match.hole == matching.holes_end:
            size = match.stop
        elif is_in_copy(match) and match.hole.source - match.hole.start == diagonal:
            match.end = min(match.hole.end, match.stop)
            continue
        elif match.end < match.hole.start:
            size = match.hole.start
        else:
            fill_hole(matching, match, JUMP)
            size = match.written
        size = min(size, match.stop) - match.end
        equal = match_length(
            &matching.reference.text, diagonal + match.end, matching.codes + match.end, size
        )
        match.end += equal
        if equal < size:
            break
    match.carried = (diagonal + match.start) << KIND_BITS | ONLY_POSITION


cdef inline bint take_stage(const Matching* matching, Match* match) noexcept nogil:
    cdef const Reference* reference = matching.reference
    cdef i64 length
    if match.stage == WALKING:
        return walk(matching, match)
    if match.stage == LANDING:
        return land(matching, match)
    if match.stage == LOCATED:
        compare_located(matching, match)
        return True
    if match.stage == TABLED:
        length = match.end - match.start
        match.rows = longest_kmer_rows(&reference.kmers, match.carried, &length)
        match.stage, match.end = WALKING, match.start + length
        prefetch_rows(&reference.fm, match.rows)
    else:
        match.stage = LOCATED
        match.carried = reference.text.length - cell(&reference.samples.positions, match.carried)
        remember(match, ON_POSITION, match.carried)
        prefetch_text(&reference.text, match.carried)
    return False


cdef inline bint advance(const Matching* matching, Match* match) noexcept nogil:
    """Take one stage of a match; true once it is the longest, with its handle in `carried`."""
    if match.stage == RECALLING:
        match.whole.letters = matching.codes[match.start + match.whole.size]
        if match.whole_slot.landing == WHOLE and has_key_of(match.whole_slot, &match.whole):
            match.end, match.carried = match.start + match.whole.size, match.whole_slot.value
            return True
        begin_jump(matching, match)
        return False
    if not take_stage(matching, match):
        return False
    if match.whole_slot != NULL and match.end == match.start + match.whole.size:
        match.whole.value, match.whole.landing = match.carried, WHOLE
        match.whole_slot[0] = match.whole
    return True


cdef inline void begin_match(const Matching* matching, Match* match, i64 start) noexcept nogil:
    """Go on to a match from `start`, which is no earlier than the end of the last."""
    match.start = match.end = start
    match.rows, match.whole_slot = Range(0, 0), NULL
    pass_holes(matching, match)
    cdef const Hole* hole = match.hole
    if (
        hole == matching.holes_end or not is_in_copy(match) or hole.end >= match.stop
        or (hole.end - start) >> 32
    ):
        begin_jump(matching, match)
        return
    match.whole.first, match.whole.size = hole.source + start - hole.start, hole.end - start
    prefetch(matching.codes + hole.end)
    match.whole_slot = fetch_slot(matching, match.whole.first, match.whole.size)
    match.stage = RECALLING
