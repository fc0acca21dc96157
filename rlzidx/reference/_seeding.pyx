"""The quick first parse, which needs no suffix array: it finds copies through a hash table.

Only G is held. A seed and its reverse complement share a slot, so the table serves both strands.
A position counts from the centre of H, and so stays valid as G grows:

    ... rc(new) | rc(G) | G | new ...
                       -1 0

A slot has more bits of the hash, which spare most looks at the text, and then a position of G
divided by SPACING. The first seed keeps its slot. A reader that ignores positions past a given
length thus sees the table as it was at that length, even while another thread adds to it.
"""

from rlzidx.reference._alphabet cimport BASES, RARE_BITS, complement_table, pack_bases
from rlzidx.succinct.bits cimport (
    Range,
    common_prefix,
    load_word,
    low_bits,
    lowest_one,
    prefetch,
    swap_bytes,
    u64,
)
from rlzidx.succinct.vector cimport push_struct

cdef enum:
    HURRY_AFTER = 64  # unmatched letters, after which probes are HURRIED_STEP apart
    HURRIED_STEP = 7  # coprime to SPACING
    LOOKAHEAD = 8
    LETTERS_AT_ONCE = 16384  # letters parsed between additions, so that a sequence can copy itself

cdef const u8* COMPLEMENT = complement_table()
cdef uint32_t FREE = 0xFFFFFFFFU


cdef bint opens_tract(const u8* codes) noexcept nogil:
    """Whether a seed is all one rare letter, as in a gap between contigs."""
    return codes[0] >= BASES and common_prefix(codes, codes + 1, SEED - 1) == SEED - 1


cdef inline u64 hash_of(const u8* codes) noexcept nogil:
    cdef u64 forward = pack_bases(codes, SEED), reverse = swap_bytes(~forward) >> 32
    reverse = reverse >> 4 & 0x0F0F0F0FU | (reverse & 0x0F0F0F0FU) << 4
    reverse = reverse >> 2 & 0x33333333U | (reverse & 0x33333333U) << 2
    cdef u64 mixed = (min(forward, reverse) + 1) * 0x9E3779B97F4A7C15ULL
    return (mixed ^ mixed >> 29) * 0xD6E8FEB86659FD93ULL


cdef inline uint32_t* slot_of(const Seeded* dictionary, u64 hashed) noexcept nogil:
    return dictionary.slots + (hashed >> (64 - dictionary.slot_bits))


cdef inline uint32_t tag_of(const Seeded* dictionary, u64 hashed) noexcept nogil:
    return hashed & ~low_bits(dictionary.slot_bits)


cdef void enter_seeds(Seeded* dictionary, i64 first) noexcept nogil:
    """Enter the seeds that end after position `first`."""
    cdef i64 position = max(0, first - SEED + SPACING) // SPACING * SPACING, ahead
    cdef u64 hashed
    while position + SEED <= dictionary.length:
        ahead = min(position + LOOKAHEAD * SPACING, dictionary.length - SEED)
        prefetch(slot_of(dictionary, hash_of(dictionary.codes + ahead)))
        hashed = hash_of(dictionary.codes + position)
        if slot_of(dictionary, hashed)[0] == FREE:
            slot_of(dictionary, hashed)[0] = tag_of(dictionary, hashed) | position // SPACING
        position += SPACING


cdef inline u8 code_at(const Seeded* dictionary, i64 position) noexcept nogil:
    return dictionary.codes[position] if position >= 0 else COMPLEMENT[dictionary.codes[~position]]


cdef inline i64 copy_length(
    const Seeded* dictionary, i64 start, const u8* codes, i64 limit
) noexcept nogil:
    """How many of the codes equal H from `start` on, within its strand."""
    if start >= 0:
        return common_prefix(dictionary.codes + start, codes, min(limit, dictionary.length - start))
    cdef i64 done = 0
    cdef u64 word
    limit = min(limit, -start) if -start <= dictionary.length else 0
    while done < limit:
        if done + 8 <= limit:
            word = load_word(dictionary.codes - start - done - 8)
            if word & RARE_BITS == 0:
                word = swap_bytes(word) ^ ~RARE_BITS ^ load_word(codes + done)
                if word:
                    return done + (lowest_one(word) >> 3)
                done += 8
                continue
        if code_at(dictionary, start + done) != codes[done]:
            break
        done += 1
    return done


cdef inline bint has_seed(const Seeded* dictionary, i64 start, const u8* codes) noexcept nogil:
    cdef i64 position = start if start >= 0 else -start - SEED
    if not 0 <= position <= dictionary.length - SEED:
        return False
    cdef const u8* held = dictionary.codes + position
    cdef u64 first = load_word(held), second = load_word(held + 8)
    if start < 0:
        if (first | second) & RARE_BITS:
            return copy_length(dictionary, start, codes, SEED) == SEED
        first, second = swap_bytes(second) ^ ~RARE_BITS, swap_bytes(first) ^ ~RARE_BITS
    return (first ^ load_word(codes)) | (second ^ load_word(codes + 8)) == 0


cdef inline bint look_up(
    const Seeded* dictionary, const u8* codes, u64 hashed, i64* start
) noexcept nogil:
    cdef u64 position = slot_of(dictionary, hashed)[0] ^ tag_of(dictionary, hashed)
    if position >> dictionary.slot_bits or <i64>position * SPACING + SEED > dictionary.length:
        return False
    start[0] = position * SPACING
    if has_seed(dictionary, start[0], codes):
        return True
    start[0] = -start[0] - SEED
    return has_seed(dictionary, start[0], codes)


cdef inline i64 step_in_gap(i64 gap) noexcept nogil:
    return 1 if gap < HURRY_AFTER else HURRIED_STEP


cdef inline i64 next_seed(
    const Seeded* dictionary, const u8* codes, Range places, i64 diagonal, i64* start
) noexcept nogil:
    """Probe from the first of some places. Returns where a seed was found, or one past them all."""
    cdef u64 hashes[LOOKAHEAD]
    cdef i64 place = places.first, hashed = place
    cdef u64 probes = 0, asked = 0
    while place < places.last:
        start[0] = place + diagonal  # where the last copy would resume
        if codes[place] >= BASES and opens_tract(codes + place):
            start[0] = dictionary.tracts[codes[place]]  # -1 is too near the centre for a seed.
        if has_seed(dictionary, start[0], codes + place):
            break
        # The slots of several probes are asked for at once.
        while hashed < places.last and asked < probes + LOOKAHEAD:
            hashes[asked % LOOKAHEAD] = hash_of(codes + hashed)
            prefetch(slot_of(dictionary, hashes[asked % LOOKAHEAD]))
            hashed += step_in_gap(hashed - places.first)
            asked += 1
        if look_up(dictionary, codes + place, hashes[probes % LOOKAHEAD], start):
            break
        place += step_in_gap(place - places.first)
        probes += 1
    return place


cdef inline bint resumes(const Seeded* dictionary, i64 start, const u8* codes) noexcept nogil:
    """Whether two seeds' worth of codes equal H from `start` on."""
    return has_seed(dictionary, start, codes) and has_seed(dictionary, start + SEED, codes + SEED)


cdef void find_copies(
    const Seeded* dictionary, const u8* codes, i64 length, i64 place, Vector* found
) noexcept nogil:
    """Set `found` to the copies and gaps that cover about LETTERS_AT_ONCE from `place` on."""
    cdef i64 gap_start = place, end = min(length, place + LETTERS_AT_ONCE), start = 0, lowest
    cdef i64 diagonal = dictionary.length, limit = min(end, length - SEED + 1)
    cdef Copy copy
    # Passing over a lone substitution spares a wait for the table. But a short record, such as a
    # gene, may have many near-copies in the dictionary, and the table leads to a better one.
    cdef i64 last_to_pass = limit - SEED - 1 if length >= LETTERS_AT_ONCE else 0
    found.size = 0
    while dictionary.length:
        start = place + 1 + diagonal
        if place < last_to_pass and resumes(dictionary, start, codes + place + 1):
            place += 1
        else:
            place = next_seed(dictionary, codes, Range(place, limit), diagonal, &start)
        if place >= limit:
            break
        lowest = 0 if start >= 0 else -dictionary.length
        while (
            place > gap_start and start > lowest
            and codes[place - 1] == code_at(dictionary, start - 1)
        ):
            place -= 1
            start -= 1
        copy = Copy(place - gap_start, start, 0)
        copy.length = copy_length(dictionary, start, codes + place, length - place)
        push_struct(found, &copy, sizeof(Copy))
        diagonal = start - place
        place = gap_start = place + copy.length
    if gap_start < end:
        copy = Copy(end - gap_start, 0, 0)
        push_struct(found, &copy, sizeof(Copy))
