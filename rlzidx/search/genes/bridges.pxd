"""Join a gene's alignments across runs of N and deletions, which stop an extension.

The letters in between count as they would in one alignment: an N is no match, and a deleted letter
is a gap. But they cost no score, so that the whole outranks each of its pieces.
"""

from rlzidx.search.genes._alignment cimport MATCH_SCORE, Alignment, columns_of
from rlzidx.search.genes.masks cimport Masks
from rlzidx.succinct.bits cimport i64

cdef enum:
    MOST_PIECES = 64
    LONGEST_OVERLAP = 30  # of two pieces, as where a deletion lies between short repeats
    SHORTEST_RUN = 10  # of unknown letters
    MOST_DEFINITE = 100  # letters among those
    MOST_BESIDE_DELETION = 20
    BASE_BITS = 15  # of a mask


cdef inline bint bridged(
    Alignment left, Alignment right, Masks gene, Masks window, Alignment* whole
) noexcept nogil:
    """Whether `right` goes on from `left`. If so, this sets `whole`."""
    cdef i64 overlap = max(
        0, left.gene.last - right.gene.first, left.window.last - right.window.first
    )
    cdef i64 in_gene = right.gene.first + overlap - left.gene.last, unknown = 0, equal = 0, i
    cdef i64 in_window = right.window.first + overlap - left.window.last
    if overlap > LONGEST_OVERLAP or overlap >= right.equal:
        return False
    for i in range(in_window):
        unknown += window.data[left.window.last + i] & BASE_BITS == 0
        if i - unknown > MOST_DEFINITE:
            return False
    if unknown < SHORTEST_RUN and (in_gene <= in_window or in_window > MOST_BESIDE_DELETION):
        return False
    for i in range(in_gene if in_gene == in_window else 0):
        equal += gene.data[left.gene.last + i] & window.data[left.window.last + i] != 0
    left.gene.last, left.window.last = right.gene.last, right.window.last
    left.score += right.score - MATCH_SCORE * overlap
    left.equal += right.equal - overlap + equal
    left.gaps += right.gaps + max(in_gene - in_window, in_window - in_gene)
    whole[0] = left
    return True


cdef inline i64 neighbour_of(
    const Alignment* found, i64 count, i64 own, bint is_after, Masks gene, Masks window
) noexcept nogil:
    """The nearest that one can be joined with, or -1."""
    cdef i64 nearest = -1, other
    cdef Alignment whole
    for other in range(count):
        if other != own and bridged(
            found[own if is_after else other], found[other if is_after else own], gene, window,
            &whole,
        ):
            if nearest < 0 or (found[other].window.first < found[nearest].window.first) == is_after:
                nearest = other
    return nearest


cdef inline i64 join_pieces(
    Alignment* found, i64 count, Masks gene, Masks window, double min_identity
) noexcept nogil:
    """Put in each one's place the best chain through it that is alike enough. Returns the count."""
    cdef i64 chain[2 * MOST_PIECES + 1]
    cdef i64 own = 0, first, last, start, end, best_start, best_end, i, kept
    cdef Alignment whole, best
    while own < count and count > 1:
        first = last = MOST_PIECES
        chain[first], best, best_start, best_end = own, found[own], first, last
        while first and (i := neighbour_of(found, count, chain[first], False, gene, window)) > own:
            first -= 1
            chain[first] = i
        while last < 2 * MOST_PIECES and (
            i := neighbour_of(found, count, chain[last], True, gene, window)
        ) > own:
            last += 1
            chain[last] = i
        for start in range(first, MOST_PIECES + 1):
            whole = found[chain[start]]
            for end in range(start, last + 1):
                if end > start:
                    bridged(whole, found[chain[end]], gene, window, &whole)
                if end >= MOST_PIECES and whole.score > best.score:
                    if 100.0 * whole.equal >= min_identity * columns_of(&whole):
                        best, best_start, best_end = whole, start, end
        for i in range(best_start, best_end + 1):
            found[chain[i]].score = 0
        found[own], kept = best, 0
        for i in range(count):
            found[kept] = found[i]
            kept += found[i].score > 0
        own, count = own + 1, kept
    return count
