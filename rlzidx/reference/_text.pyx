"""The dictionary text H: the reverse complement of G, then G. Only G is stored, at 2 bits a base.

    text:   n | a zero word | bases, four to a byte from the low end | a zero word
            | Elias-Fano: starts of tracts of rare letters | table: their lengths and codes
    zones:  number of strands | one bit per 64 letters of G: whether a rare letter lies there

A rare letter (N, IUPAC, amino acids) is packed as A and patched in after unpacking.
"""

import numpy as np

from libc.stdint cimport uint32_t
from libc.string cimport memcpy, memset

from rlzidx.reference._alphabet cimport BASES, OVERREAD, RARE_BITS
from rlzidx.succinct._elias_fano cimport bind_ascending, count_below, value_at
from rlzidx.succinct._packed cimport bind_table, cell
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport (
    check_bound,
    common_prefix,
    leading_zeros,
    load_word,
    low_bits,
    lowest_one,
    swap_bytes,
)
from rlzidx.succinct.vector cimport Vector, drain, push_pair

from rlzidx.reference._alphabet import CODE_OF_LETTER, COMPLEMENT_OF_CODE, LETTER_OF_CODE
from rlzidx.succinct._elias_fano import encode_ascending, read_ascending
from rlzidx.succinct._packed import encode_table, read_table
from rlzidx.succinct._words import join

cdef enum:
    ZONE_SHIFT = 6
    STRIDE = 28  # bases in the seven whole bytes of an unaligned word
    PIECE = 16 * STRIDE  # unpacked at a time

ctypedef struct Script:  # what to write, per strand, for a packed byte and for a rare code
    uint32_t quartet[2][256]
    u8 single[2][256]

cdef Script AS_CODES, AS_LETTERS


cdef void fill_script(Script* script, bytes written):
    cdef bytes complements = COMPLEMENT_OF_CODE
    cdef int value, place, base
    for value in range(256):
        script.single[0][value] = written[value]
        script.single[1][value] = written[complements[value]]
        for place in range(4):
            base = value >> 2 * place & 3
            (<u8*>&script.quartet[0][value])[place] = written[base]
            (<u8*>&script.quartet[1][value])[3 - place] = written[3 - base]


fill_script(&AS_CODES, bytes(range(256)))
fill_script(&AS_LETTERS, LETTER_OF_CODE)


cdef inline u64 pack_upwards(u64 codes) noexcept nogil:
    """The low two bits of eight codes, that of the lowest byte lowest."""
    codes &= ~RARE_BITS
    return ((codes | codes >> 6) & 0x000F000F000F000FULL) * 0x0001001001001000ULL >> 48


cdef inline i64 word_count(i64 length) noexcept nogil:
    """For so many bases, and a zero word on each side."""
    return length // 32 + 3


cdef inline i64 tract_end(const Text* text, i64 tract) noexcept nogil:
    return value_at(&text.rare_starts, tract) + cell(&text.rare_lengths, tract)


def encode_text(const u8[::1] codes, int strands):
    """The two sections that hold G, as a text of two strands or of one."""
    cdef i64 length = codes.shape[0], position = 0
    cdef u64[::1] words = np.zeros(word_count(length), np.uint64)
    cdef Vector tracts = Vector(NULL, 0, 0, False)
    cdef u64 eight
    with nogil:
        while position < length:
            if position & 7 == 0 and position + 8 <= length:
                eight = load_word(&codes[position])
                if eight & RARE_BITS == 0:
                    words[1 + (position >> 5)] |= pack_upwards(eight) << 2 * (position & 31)
                    position += 8
                    continue
            if codes[position] < BASES:
                words[1 + (position >> 5)] |= <u64>codes[position] << 2 * (position & 31)
            elif tracts.size and codes[position - 1] == codes[position]:
                tracts.values[tracts.size - 1] += 1
            else:
                push_pair(&tracts, position, 1)
            position += 1
    starts, lengths = drain(&tracts).reshape(-1, 2).T
    return text_sections(length, words, starts, lengths, np.asarray(codes)[starts], strands)


cdef int bind_text(Text* text, sections) except -1:
    cdef Reader reader = Reader.of(sections, "dictionary.text")
    text.stored = reader.number()
    text.bases = <const u8*>(reader.take(word_count(text.stored)) + 1)
    bind_ascending(&text.rare_starts, reader)
    cdef Column columns[2]
    bind_table(columns, 2, reader)
    text.rare_lengths, text.rare_codes = columns[0], columns[1]
    reader.require(text.stored > 0 and text.rare_lengths.count == text.rare_starts.count)
    reader = Reader.of(sections, "dictionary.zones")
    text.length = reader.number(2) * text.stored
    text.centre = text.length - text.stored
    text.rare_zones = reader.take((text.stored >> ZONE_SHIFT) // 64 + 1)
    return reader.require(text.centre >= 0)


def length_of_text(sections):
    """That of H."""
    cdef Text text
    bind_text(&text, sections)
    return text.length


def checked_text(Reader reader not None):
    """What `encode_text` gave, from a `dictionary.text` that may have been tampered with."""
    length = reader.number(1LL << 34)
    reader.take(word_count(length))
    words = np.asarray(reader.words)[1:1 + word_count(length)]
    starts = read_ascending(reader)
    lengths, codes = read_table(reader, 2, len(starts))
    reader.require(length > 0 and len(lengths) == len(starts))
    reader.require((starts + lengths <= np.append(starts[1:], length)).all() and lengths.all())
    reader.require(np.isin(codes, [code for code in CODE_OF_LETTER if BASES <= code < 127]).all())
    return text_sections(length, words, starts, lengths, codes, 2)


cdef text_sections(i64 length, words, const i64[:] starts, const i64[:] lengths, codes, strands):
    cdef u64[::1] zones = np.zeros((length >> ZONE_SHIFT) // 64 + 1, np.uint64)
    cdef i64 tract, zone, last
    for tract in range(starts.shape[0]):
        last = (starts[tract] + lengths[tract] - 1) >> ZONE_SHIFT
        for zone in range(starts[tract] >> ZONE_SHIFT, last + 1):
            zones[zone >> 6] |= <u64>1 << (zone & 63)
    rare = encode_ascending(starts), encode_table(lengths, codes)
    return {"dictionary.text": join(length, words, *rare), "dictionary.zones": join(strands, zones)}


cdef inline bint may_be_rare(const Text* text, i64 start, i64 end) noexcept nogil:
    """False if G[start:end], which is not empty, has only bases."""
    cdef i64 first = start >> ZONE_SHIFT, last = (end - 1) >> ZONE_SHIFT, i = first >> 6
    cdef u64 word = text.rare_zones[i] & ~low_bits(first & 63)
    while i < last >> 6:
        if word:
            return True
        i += 1
        word = text.rare_zones[i]
    return word << (63 - (last & 63)) != 0


cdef inline void spell_stride(
    const Text* text, i64 position, bint reverse, const uint32_t* quartets, u8* result
) noexcept nogil:
    """Write STRIDE bases from `position` of G, rightwards or leftwards."""
    cdef u64 word
    cdef int place
    check_bound(position, text.stored)
    if reverse:
        word = load_word(text.bases + (position >> 2) - 7) << 2 * (3 - (position & 3))
    else:
        word = load_word(text.bases + (position >> 2)) >> 2 * (position & 3)
    for place in range(STRIDE // 4):
        memcpy(result + 4 * place, quartets + (word >> 56 if reverse else word & 255), 4)
        word = word << 8 if reverse else word >> 8


cdef inline void unpack_bases(
    const Text* text, i64 start, i64 end, bint reverse, const Script* script, u8* result
) noexcept nogil:
    """Write G[start:end], or its reverse complement, as it is packed."""
    cdef const uint32_t* quartets = script.quartet[reverse]
    cdef i64 done = 0, length = end - start
    cdef u8 tail[STRIDE]
    while done + STRIDE <= length:
        spell_stride(
            text, end - 1 - done if reverse else start + done, reverse, quartets, result + done
        )
        done += STRIDE
    if done < length:
        spell_stride(text, end - 1 - done if reverse else start + done, reverse, quartets, tail)
        memcpy(result + done, tail, length - done)


cdef inline void unpack_strand(
    const Text* text, i64 start, i64 end, bint reverse, const Script* script, u8* result
) noexcept nogil:
    cdef i64 tract, first, last
    unpack_bases(text, start, end, reverse, script, result)
    if not may_be_rare(text, start, end):
        return
    for tract in reversed(range(count_below(&text.rare_starts, end))):
        first = value_at(&text.rare_starts, tract)
        last = min(first + cell(&text.rare_lengths, tract), end)
        if last <= start:
            break
        first = max(first, start)
        memset(
            result + (end - last if reverse else first - start),
            script.single[reverse][cell(&text.rare_codes, tract) & 255],
            last - first,
        )


cdef void unpack(
    const Text* text, i64 start, i64 length, const Script* script, u8* result
) noexcept nogil:
    cdef i64 mirrored = min(length, max(0, text.centre - start))
    start -= text.centre
    if mirrored:
        unpack_strand(text, -start - mirrored, -start, True, script, result)
    if mirrored < length:
        unpack_strand(text, start + mirrored, start + length, False, script, result + mirrored)


cdef void unpack_codes(const Text* text, i64 start, i64 length, u8* result) noexcept nogil:
    unpack(text, start, length, &AS_CODES, result)


cdef void unpack_letters(const Text* text, i64 start, i64 length, u8* result) noexcept nogil:
    unpack(text, start, length, &AS_LETTERS, result)


cdef inline i64 match_packed(
    const Text* text, i64 position, bint reverse, const u8* codes, i64 limit
) noexcept nogil:
    """How many codes are bases and equal G as it is packed, from `position` right or left.

    Sixteen codes are packed at a time, which takes fewer steps than unpacking the text.
    """
    cdef i64 done = 0, here, equal
    cdef u64 low, high, word
    while done < limit:
        low, high = load_word(codes + done), load_word(codes + done + 8)
        here = position - done if reverse else position + done
        check_bound(here, text.stored)
        if reverse:
            word = ~(load_word(text.bases + (here >> 2) - 7) << 2 * (3 - (here & 3))) >> 32
            word ^= pack_upwards(swap_bytes(low)) << 16 | pack_upwards(swap_bytes(high))
        else:
            word = load_word(text.bases + (here >> 2)) >> 2 * (here & 3) & 0xFFFFFFFFULL
            word ^= pack_upwards(high) << 16 | pack_upwards(low)
        if word | (low | high) & RARE_BITS:
            equal = 16
            if word:
                equal = (leading_zeros(word << 32) if reverse else lowest_one(word)) >> 1
            if low & RARE_BITS:
                equal = min(equal, lowest_one(low & RARE_BITS) >> 3)
            elif high & RARE_BITS:
                equal = min(equal, 8 + (lowest_one(high & RARE_BITS) >> 3))
            return min(done + equal, limit)
        done += 16
    return limit


cdef i64 match_bases(const Text* text, i64 start, const u8* codes, i64 limit) noexcept nogil:
    """How many codes equal H from `start` on, up to a rare letter in either or the centre."""
    cdef i64 equal, tract, first
    start -= text.centre
    if start >= 0:
        equal = match_packed(text, start, False, codes, limit)
        if equal and may_be_rare(text, start, start + equal):
            tract = count_below(&text.rare_starts, start + 1)
            if tract and tract_end(text, tract - 1) > start:
                return 0
            if tract < text.rare_starts.count:
                return min(equal, value_at(&text.rare_starts, tract) - start)
        return equal
    equal = match_packed(text, -start - 1, True, codes, min(limit, -start))
    if equal and may_be_rare(text, -start - equal, -start):
        tract = count_below(&text.rare_starts, -start) - 1
        if tract >= 0:
            first = tract_end(text, tract)
            return min(equal, max(0, -start - first))
    return equal


cdef i64 match_length(const Text* text, i64 start, const u8* codes, i64 limit) noexcept nogil:
    """How many of the first `limit` codes equal H from `start` on. OVERREAD bytes must follow."""
    cdef u8 piece[PIECE]
    cdef i64 done = 0, size = STRIDE, equal
    limit = min(limit, text.length - start)
    while done < limit:
        equal = match_bases(text, start + done, codes + done, limit - done)
        done += equal
        if done == limit or (codes[done] < BASES and (equal == 0 or start + done != text.centre)):
            break
        if codes[done] >= BASES:
            size = min(size, limit - done)
            unpack_codes(text, start + done, size, piece)
            equal = common_prefix(piece, codes + done, size)
            done += equal
            if equal < size:
                break
            size = min(4 * size, PIECE)
    return done


cdef i64 shared_length(const Text* text, i64 left, i64 right) noexcept nogil:
    """The length of the longest common prefix of two suffixes of H."""
    cdef u8 piece[PIECE + OVERREAD]
    cdef i64 done = 0, size = STRIDE, limit = text.length - max(left, right), equal
    while done < limit:
        size = min(size, limit - done)
        unpack_codes(text, left + done, size, piece)
        memset(piece + size, 0, OVERREAD)
        equal = match_length(text, right + done, piece, size)
        done += equal
        if equal < size:
            break
        size = min(4 * size, PIECE)
    return done
