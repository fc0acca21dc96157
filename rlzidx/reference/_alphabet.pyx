"""Letters and their codes.

A, C, G and T (or U) are 0 to 3 in either case. Any other printable letter is its own upper-case
ASCII value. Complementing is an involution on all codes: IUPAC letters pair up, the rest stay.
"""

import numpy as np

from libc.string cimport memcpy

from rlzidx.succinct.bits cimport fold_sixteen
from rlzidx.succinct.vector cimport Vector, drain, push

cdef u64 EACH_BYTE = 0x0101010101010101ULL

CODE_OF_LETTER = bytes([
    b"ACGT".index(letter) if letter in b"ACGT" else letter if 33 <= letter <= 126 else NO_LETTER
    for letter in bytes(range(256)).upper().replace(b"U", b"T")
])
LETTER_OF_CODE = b"ACGT" + bytes(range(BASES, 256))
COMPLEMENT_OF_CODE = bytes.maketrans(b"\0\1\2\3RYKMBVDH", b"\3\2\1\0YRMKVBHD")
COMPLEMENT_OF_LETTER = bytes.maketrans(
    b"ACGTURYKMBVDHacgturykmbvdh", b"TGCAAYRMKVBHDtgcaayrmkvbhd"
)

cdef u8 CODES[256]
cdef u8 COMPLEMENTS[256]
CODES[:] = list(CODE_OF_LETTER)
COMPLEMENTS[:] = list(COMPLEMENT_OF_CODE)


cdef const u8* code_table() noexcept nogil:
    return CODES


cdef const u8* complement_table() noexcept nogil:
    return COMPLEMENTS


cdef i64 fold_letters(const u8* letters, i64 length, u8* codes) noexcept nogil:
    """Write the codes of `letters`. Returns the position of the first non-letter, or -1."""
    cdef i64 start = 0, position
    while start < length:
        # The last sixteen may overlap those before.
        start = max(0, min(start, length - 16))
        if length < 16 or not fold_sixteen(letters + start, codes + start, letters[start] >> 5 & 1, c"T"):
            for position in range(start, min(start + 16, length)):
                codes[position] = CODES[letters[position]]
                if codes[position] == NO_LETTER:
                    return position
        start += 16
    return -1


cdef void reverse_complement(const u8* codes, i64 length, u8* result) noexcept nogil:
    cdef i64 done = 0
    cdef u64 word
    while done < length:
        if done + 8 <= length:
            word = load_word(codes + length - done - 8)
            if word & ~(3 * EACH_BYTE) == 0:
                word = swap_bytes(word) ^ 3 * EACH_BYTE
                memcpy(result + done, &word, 8)
                done += 8
                continue
        result[done] = COMPLEMENTS[codes[length - 1 - done]]
        done += 1


def fold(bytes letters not None):
    """Split letters into codes and what folding loses: the edges of lower-case runs and of U runs.

    A U run lasts until the next T, so a whole RNA is one run. Raises ValueError on a non-letter.
    """
    cdef i64 length = len(letters), position = 0
    result = np.empty(length, np.uint8)
    cdef u8[::1] codes = result
    cdef const u8* text = letters
    cdef Vector case_edges = Vector(NULL, 0, 0, False), uracil_edges = Vector(NULL, 0, 0, False)
    cdef bint lower = False, uracil = False
    cdef u8 letter, small
    with nogil:
        while position < length:
            while position + 16 < length and fold_sixteen(
                text + position, &codes[position], lower, c"T" + uracil
            ):
                position += 16
            letter = text[position]
            codes[position] = CODES[letter]
            if codes[position] == NO_LETTER:
                break
            small = letter | 32
            if c"a" <= small <= c"z" and (letter == small) != lower:
                lower = not lower
                push(&case_edges, position)
            if codes[position] == 3 and (small == c"u") != uracil:
                uracil = not uracil
                push(&uracil_edges, position)
            position += 1
        if lower:
            push(&case_edges, length)
        if uracil:
            push(&uracil_edges, length)
    folded = result, drain(&case_edges), drain(&uracil_edges)
    if position < length:
        raise ValueError(f"byte {text[position]:#04x} at position {position + 1} is not a letter")
    return folded


def both_strands(const u8[::1] codes):
    """The reverse complement of `codes`, then `codes`: a text equal to its reverse complement."""
    cdef i64 length = codes.shape[0]
    cdef u8[::1] text = np.empty(2 * length, np.uint8)
    if length:
        with nogil:
            reverse_complement(&codes[0], length, &text[0])
            memcpy(&text[length], &codes[0], length)
    return np.asarray(text)


def letter_counts(const u8[::1] codes):
    """How often each code occurs, without the widened copy that np.bincount makes."""
    cdef i64[::1] counts = np.zeros(256, np.int64)
    cdef i64 position
    with nogil:
        for position in range(codes.shape[0]):
            counts[codes[position]] += 1
    return np.asarray(counts)
