"""Fit an oligo, with some of the sequence around it, into a window, and spell what it faces."""

import numpy as np

from rlzidx.succinct.bits cimport i64, u8

cdef enum:  # costs. An unknown letter is cheap, so that a run of N is not taken for a deletion.
    MISMATCH = 5
    UNKNOWN = 1
    OPENING = 11
    GAP = 2
    FAR = 1 << 28

cdef enum:  # bits that say how a cell was reached
    BY_DELETION = 1
    BY_INSERTION = 2
    DELETION_GOES_ON = 4
    INSERTION_GOES_ON = 8

cdef enum:
    LOWER_CASE = 32
    FEWEST_TELLING = 8

MISMATCH_COST = MISMATCH

# An IUPAC letter's place in this string is its set of bases.
cdef u8 BASES_OF[256]
BASES_OF[:] = [max(0, b"-ACMGRSVTWYHKDBN".find(letter)) for letter in range(256)]
cdef u8 DEFINITE[256]
DEFINITE[:] = [BASES_OF[letter] * (letter in b"ACGT") for letter in range(256)]


cdef i64 fill(
    const u8* pattern, i64 rows, const u8* window, i64 columns, int* costs, u8* steps
) noexcept nogil:
    """Gotoh's table, in which the window's ends are free. Returns the best end in the window.

    `costs` has room for two rows: of any last column, and of those that end with a deletion.
    """
    cdef int* deletions = costs + columns + 1
    cdef int insertion, diagonal, paired
    cdef i64 row, column, best = 0
    cdef u8 step, wanted, base
    for column in range(columns + 1):
        costs[column], deletions[column] = 0, FAR
    for row in range(1, rows + 1):
        wanted, insertion, diagonal = BASES_OF[pattern[row - 1]], FAR, FAR
        for column in range(columns + 1):
            step = DELETION_GOES_ON * (deletions[column] <= costs[column] + OPENING)
            deletions[column] = min(deletions[column], costs[column] + OPENING) + GAP
            paired = diagonal
            if column:
                base = DEFINITE[window[column - 1]]
                paired += UNKNOWN if base == 0 else 0 if base & wanted else MISMATCH
                step |= INSERTION_GOES_ON * (insertion <= costs[column - 1] + OPENING)
                insertion = min(insertion, costs[column - 1] + OPENING) + GAP
            diagonal, costs[column] = costs[column], min(paired, deletions[column], insertion)
            if costs[column] != paired:
                step |= BY_DELETION if costs[column] == deletions[column] else BY_INSERTION
            steps[row * (columns + 1) + column] = step
    for column in range(columns + 1):
        if costs[column] < costs[best]:
            best = column
    return best


def fit(bytes pattern not None, i64 first, i64 last, bytes window not None):
    """The oligo is `pattern[first:last]`. Both are in upper case, and in the oligo's direction.

    Returns the variant, where it starts and ends in the window, the cost, and the numbers of
    columns of the whole pattern that match and that definitely do not.
    """
    cdef const u8* wanted = pattern
    cdef const u8* letters = window
    cdef i64 row = len(pattern), columns = len(window), column, start = 0, end = -1
    cdef i64 matches = 0, misses = 0, cost
    cdef int[::1] costs = np.empty(2 * columns + 2, np.intc)
    cdef u8[::1] steps = np.empty((row + 1) * (columns + 1), np.uint8)
    cdef u8 step, gap = 0, letter
    cdef bint is_match
    backwards = []
    with nogil:
        column = fill(wanted, row, letters, columns, &costs[0], &steps[0])
    cost = costs[column]
    while row:
        step = steps[row * (columns + 1) + column]
        if not gap:
            gap = step & (BY_DELETION | BY_INSERTION)
            if gap == BY_INSERTION and first < row < last:
                backwards += b")"
        if gap == BY_INSERTION:
            column, misses = column - 1, misses + 1
            gap = gap if step & INSERTION_GOES_ON else 0
            if first < row < last:
                backwards.append(letters[column] | LOWER_CASE)
                backwards += b"" if gap else b"("
            continue
        if row == last:
            end = column
        if gap:
            letter, misses = c"-", misses + 1
            gap = gap if step & DELETION_GOES_ON else 0
        else:
            column -= 1
            is_match = DEFINITE[letters[column]] & BASES_OF[wanted[row - 1]] != 0
            letter = letters[column] if is_match else letters[column] | LOWER_CASE
            matches += is_match
            misses += DEFINITE[letters[column]] != 0 and not is_match
        row -= 1
        if first <= row < last:
            backwards.append(letter)
            start = column
    return bytes(backwards[::-1]).decode("ascii"), start, end, cost, matches, misses


def hiding_place(bytes oligo not None, bytes window not None, i64 most, i64 fixed):
    """Where unknown letters could hide the oligo, with no gap: the start with the most matches, and
    of those the last; or -1. It may have `most` mismatches, but none in its last `fixed` letters.
    """
    cdef const u8* wanted = oligo
    cdef const u8* letters = window
    cdef i64 size = len(oligo), last = len(window) - size, best = -1, best_matches = 0
    cdef i64 start, at, matches, misses
    cdef u8 base
    with nogil:
        for start in range(last + 1):
            matches = misses = 0
            for at in range(size - 1, -1, -1):
                base = DEFINITE[letters[start + at]]
                if base & BASES_OF[wanted[at]]:
                    matches += 1
                elif base:
                    misses += most + 1 if at >= size - fixed else 1
                    if misses > most:
                        break
            # A few letters match by chance, so they do not move the place from the nearest.
            matches = matches * (matches >= FEWEST_TELLING) if matches + misses < size else -1
            if misses <= most and matches >= best_matches:
                best, best_matches = start, matches
    return best
