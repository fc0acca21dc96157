"""The dictionary text H: the reverse complement of G, then G. Only G is stored, at 2 bits a base.

    words:  n | a zero word | bases, four to a byte from the low end | a zero word
            | Elias-Fano: starts of runs of rare letters | table: their lengths and codes
            | one bit per 512 letters: whether a rare letter lies in them or the next 512

A rare letter (N, IUPAC, amino acids) is packed as A and patched in after unpacking.
"""

import numpy as np

from libc.stdint cimport uint32_t
from libc.string cimport memcpy, memset

from rlzidx.reference._alphabet cimport BASES
from rlzidx.succinct._elias_fano cimport bind_ascending, count_below, value_at
from rlzidx.succinct._packed cimport bind_table, cell
from rlzidx.succinct.bits cimport check_index, common_prefix, load_word
from rlzidx.succinct.vector cimport Vector, drain, push_pair

from rlzidx.reference._alphabet import COMPLEMENT_OF_CODE, LETTER_OF_CODE
from rlzidx.succinct._elias_fano import encode_ascending
from rlzidx.succinct._packed import encode_table
from rlzidx.succinct._words import join

cdef enum:
    ZONE = 512
    STRIDE = 28  # bases in the seven whole bytes of an unaligned word

ctypedef struct Spelling:  # what to write, per strand, for a packed byte and for a rare code
    uint32_t quartet[2][256]
    u8 single[2][256]

cdef Spelling AS_CODES, AS_LETTERS


cdef void fill_spelling(Spelling* spelling, bytes written):
    cdef bytes complements = COMPLEMENT_OF_CODE
    cdef int value, place, base
    for value in range(256):
        spelling.single[0][value] = written[value]
        spelling.single[1][value] = written[complements[value]]
        for place in range(4):
            base = value >> 2 * place & 3
            (<u8*>&spelling.quartet[0][value])[place] = written[base]
            (<u8*>&spelling.quartet[1][value])[3 - place] = written[3 - base]


fill_spelling(&AS_CODES, bytes(range(256)))
fill_spelling(&AS_LETTERS, LETTER_OF_CODE)


def encode_text(const u8[::1] codes):
    """Encode the forward strand G."""
    cdef i64 length = codes.shape[0], position, zone
    cdef u64[::1] words = np.zeros(length // 32 + 3, np.uint64)
    cdef u64[::1] zones = np.zeros(length // ZONE // 64 + 1, np.uint64)
    cdef Vector runs = Vector(NULL, 0, 0, False)
    with nogil:
        for position in range(length):
            if codes[position] < BASES:
                words[1 + (position >> 5)] |= <u64>codes[position] << 2 * (position & 31)
                continue
            for zone in range(max(0, position // ZONE - 1), position // ZONE + 1):
                zones[zone >> 6] |= <u64>1 << (zone & 63)
            if runs.size and codes[position - 1] == codes[position]:
                runs.values[runs.size - 1] += 1
            else:
                push_pair(&runs, position, 1)
    starts, lengths = drain(&runs).reshape(-1, 2).T
    rare = encode_table(lengths, np.asarray(codes)[starts])
    return join(length, words, encode_ascending(starts), rare, zones)


cdef int bind_text(Text* text, Reader reader) except -1:
    text.half = reader.number()
    text.length = 2 * text.half
    text.bases = <const u8*>(reader.take(text.half // 32 + 3) + 1)
    bind_ascending(&text.rare_starts, reader)
    bind_table(text.rare, 2, reader)
    text.rare_zones = reader.take(text.half // ZONE // 64 + 1)
    return reader.require(text.half > 0 and text.rare[0].count == text.rare_starts.count)


cdef inline void spell_stride(
    const Text* text, i64 position, bint reverse, const uint32_t* quartets, u8* result
) noexcept nogil:
    """Write STRIDE bases from `position` of G, rightwards or leftwards."""
    cdef u64 word
    cdef int place
    check_index(position, text.half)
    if reverse:
        word = load_word(text.bases + (position >> 2) - 7) << 2 * (3 - (position & 3))
    else:
        word = load_word(text.bases + (position >> 2)) >> 2 * (position & 3)
    for place in range(STRIDE // 4):
        memcpy(result + 4 * place, quartets + (word >> 56 if reverse else word & 255), 4)
        word = word << 8 if reverse else word >> 8


cdef inline void unpack_strand(
    const Text* text, i64 start, i64 end, bint reverse, const Spelling* spelling, u8* result
) noexcept nogil:
    """Write G[start:end], or its reverse complement."""
    cdef const uint32_t* quartets = spelling.quartet[reverse]
    cdef i64 done = 0, length = end - start, zone = <u64>start // ZONE, run, first, last
    cdef u8 tail[STRIDE]
    while done + STRIDE <= length:
        spell_stride(
            text, end - 1 - done if reverse else start + done, reverse, quartets, result + done
        )
        done += STRIDE
    if done < length:
        spell_stride(text, end - 1 - done if reverse else start + done, reverse, quartets, tail)
        memcpy(result + done, tail, length - done)
    if length <= ZONE and not text.rare_zones[zone >> 6] >> (zone & 63) & 1:
        return
    for run in reversed(range(count_below(&text.rare_starts, end))):
        first = value_at(&text.rare_starts, run)
        last = min(first + cell(&text.rare[0], run), end)
        if last <= start:
            break
        first = max(first, start)
        memset(
            result + (end - last if reverse else first - start),
            spelling.single[reverse][cell(&text.rare[1], run) & 255],
            last - first,
        )


cdef void unpack(
    const Text* text, i64 start, i64 length, const Spelling* spelling, u8* result
) noexcept nogil:
    cdef i64 mirrored = min(length, max(0, text.half - start))
    if mirrored:
        unpack_strand(text, text.half - start - mirrored, text.half - start, True, spelling, result)
    if mirrored < length:
        start -= text.half
        unpack_strand(text, start + mirrored, start + length, False, spelling, result + mirrored)


cdef void unpack_codes(const Text* text, i64 start, i64 length, u8* result) noexcept nogil:
    unpack(text, start, length, &AS_CODES, result)


cdef void unpack_letters(const Text* text, i64 start, i64 length, u8* result) noexcept nogil:
    unpack(text, start, length, &AS_LETTERS, result)


cdef i64 match_length(const Text* text, i64 start, const u8* codes, i64 limit) noexcept nogil:
    """How many of the first `limit` codes equal H from `start` on."""
    cdef u8 piece[16 * STRIDE]
    cdef i64 done = 0, size = STRIDE, equal
    limit = min(limit, text.length - start)
    while done < limit:
        # Whole strides are quicker to unpack than the exact number.
        size = min(size, (limit - done + STRIDE - 1) // STRIDE * STRIDE, text.length - start - done)
        unpack_codes(text, start + done, size, piece)
        equal = common_prefix(piece, codes + done, min(size, limit - done))
        done += equal
        if equal < size:
            break
        size = min(4 * size, 16 * STRIDE)
    return done
