"""Letters and their codes.

A, C, G and T (or U) are 0 to 3 in either case. Any other printable letter is its own upper-case
ASCII value. Complementing is an involution on all codes: IUPAC letters pair up, the rest stay.
"""

import numpy as np

from libc.string cimport memcpy

from rlzidx.succinct.bits cimport fold_sixteen
from rlzidx.succinct.vector cimport drain, push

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
    """Write the codes of `letters`. Returns the place of the first non-letter, or -1."""
    cdef i64 start = 0, place
    cdef bint lower
    while start < length:
        # The last sixteen may overlap those before.
        start = max(0, min(start, length - 16))
        lower = letters[start] >> 5 & 1
        if length < 16 or not fold_sixteen(letters + start, codes + start, lower, c"T"):
            for place in range(start, min(start + 16, length)):
                codes[place] = CODES[letters[place]]
                if codes[place] == NO_LETTER:
                    return place
        start += 16
    return -1


cdef void reverse_complement(const u8* codes, i64 length, u8* result) noexcept nogil:
    cdef i64 done = 0
    cdef u64 word
    while done < length:
        if done + 8 <= length:
            word = load_word(codes + length - done - 8)
            if word & RARE_BITS == 0:
                word = swap_bytes(word) ^ ~RARE_BITS
                memcpy(result + done, &word, 8)
                done += 8
                continue
        result[done] = COMPLEMENTS[codes[length - 1 - done]]
        done += 1


cdef i64 fold_part(Folding* folding, const u8* letters, i64 length, u8* codes) noexcept nogil:
    """Write the codes of some letters, up to a non-letter, and return how many those were.

    A U tract lasts until the next T, so a whole RNA is one tract.
    """
    cdef i64 done = 0
    cdef bint lower = folding.lower, uracil = folding.uracil
    cdef u8 letter, small
    while done < length:
        while done + 16 < length and fold_sixteen(
            letters + done, codes + done, lower, c"T" + uracil
        ):
            done += 16
        for _ in range(min(16, length - done)):
            letter = letters[done]
            codes[done] = CODES[letter]
            if codes[done] == NO_LETTER:
                return done
            small = letter | 32
            if c"a" <= small <= c"z" and (letter == small) != lower:
                lower = not lower
                push(&folding.case_edges, folding.position + done)
            if (codes[done] == 3) & ((small == c"u") != uracil):
                uracil = not uracil
                push(&folding.uracil_edges, folding.position + done)
            done += 1
    folding.position, folding.lower, folding.uracil = folding.position + done, lower, uracil
    return done


cdef void end_runs(Folding* folding) noexcept nogil:
    """At the end of a sequence."""
    if folding.lower:
        push(&folding.case_edges, folding.position)
    if folding.uracil:
        push(&folding.uracil_edges, folding.position)
    folding.lower = folding.uracil = False


def not_a_letter(byte, position):
    return f"byte {byte:#04x} at position {position + 1} is not a letter"


def fold(bytes letters not None):
    """The codes of one sequence, and the edges of its lower-case tracts and of its U tracts.

    Raises ValueError on a non-letter.
    """
    cdef u8[::1] codes = np.empty(len(letters) + 1, np.uint8)
    cdef Vector empty = Vector(NULL, 0, 0, False)
    cdef Folding folding = Folding(0, False, False, empty, empty)
    cdef i64 done = fold_part(&folding, letters, len(letters), &codes[0])
    end_runs(&folding)
    folded = np.asarray(codes)[:done], drain(&folding.case_edges), drain(&folding.uracil_edges)
    if done < len(letters):
        raise ValueError(not_a_letter(letters[done], done))
    return folded
