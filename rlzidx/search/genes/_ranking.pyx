"""Of several stretches at one locus, find the best."""

import numpy as np

from rlzidx.succinct.bits cimport i64

cdef enum:
    LIKE_LENGTH = 3  # times; so a plasmid does not hide its genes


def best_at_locus(
    const i64[:] sequences, const i64[:] starts, const i64[:] ends, const i64[:] ranking
):
    """For each row, a better one that hides it, or else itself.

    The rows are ordered by sequence and start, and `ranking` lists them from the best down. Two of
    like length are at one locus if they share most of the shorter. A hidden row hides no other.
    """
    cdef i64 count = ranking.shape[0], place, row, other, length, other_length, shared, step
    cdef i64[::1] best = np.full(count, -1, np.int64)
    with nogil:
        for place in range(count):
            row = ranking[place]
            best[row], length = row, ends[row] - starts[row]
            for step in range(-1, 2, 2):
                other = row + step
                while (
                    0 <= other < count and sequences[other] == sequences[row] and best[row] == row
                ):
                    if not starts[row] - LIKE_LENGTH * length < starts[other] < ends[row]:
                        break
                    other_length = ends[other] - starts[other]
                    shared = min(ends[row], ends[other]) - max(starts[row], starts[other])
                    if best[other] == other and 2 * shared > min(length, other_length):
                        if max(length, other_length) < LIKE_LENGTH * min(length, other_length):
                            best[row] = other
                    other += step
    return np.asarray(best)
