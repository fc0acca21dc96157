"""Of several stretches at one locus, find the best."""

import numpy as np

from rlzidx.succinct.bits cimport i64

cdef enum:
    LIKE_LENGTH = 3  # times; so a plasmid does not hide its genes


def best_at_locus(
    const i64[:] sequences, const i64[:] starts, const i64[:] ends, const i64[:] ranking
):
    """For each stretch, a better one that hides it, or else itself.

    They are ordered by sequence and start, and `ranking` lists them from the best down. Two of like
    length are at one locus if they share most of the shorter. One that is hidden hides no other.
    """
    cdef i64 count = ranking.shape[0], i, own, other, length, other_length, shared, step
    cdef i64[::1] best = np.full(count, -1, np.int64)
    with nogil:
        for i in range(count):
            own = ranking[i]
            best[own], length = own, ends[own] - starts[own]
            for step in range(-1, 2, 2):
                other = own + step
                while (
                    0 <= other < count and sequences[other] == sequences[own] and best[own] == own
                ):
                    if not starts[own] - LIKE_LENGTH * length < starts[other] < ends[own]:
                        break
                    other_length = ends[other] - starts[other]
                    shared = min(ends[own], ends[other]) - max(starts[own], starts[other])
                    if best[other] == other and 2 * shared > min(length, other_length):
                        if max(length, other_length) < LIKE_LENGTH * min(length, other_length):
                            best[own] = other
                    other += step
    return np.asarray(best)
