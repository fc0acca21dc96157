"""Move drafts onto another dictionary, at a cost for each copy and not for each letter.

The old G is cut into *spans*. Each lies somewhere in the new H, or is LOST, and is then spelled out
wherever a draft copies it:

    old G    |  span 0   | LOST |    span 2    |
    a copy        ==================                becomes a copy, literals and a copy
"""

cimport cython

import numpy as np

from libc.stdint cimport INT64_MIN

from rlzidx.reference._alphabet cimport complement_table
from rlzidx.reference.drafts cimport (
    DraftReader,
    DraftWriter,
    Piece,
    finish_draft,
    read_draft,
    read_piece,
    write_piece,
)
from rlzidx.succinct.bits cimport check_bound, i64, u8
from rlzidx.succinct.vector cimport Vector, drain, push_pair

cdef enum:
    BLOCK_SHIFT = 8
    LITERALS_AT_ONCE = 64

LOST = INT64_MIN
cdef const u8* COMPLEMENT = complement_table()


def spans_of(drafts):
    """The length and the start of each span, given drafts of the old G over the new dictionary."""
    cdef Vector spans = Vector(NULL, 0, 0, False)
    cdef DraftReader reader
    cdef Piece piece
    for draft in drafts:
        reader = read_draft(draft)
        while reader.next != reader.end:
            piece = read_piece(&reader)
            if piece.literal_length:
                push_pair(&spans, piece.literal_length, INT64_MIN)
            if piece.length:
                push_pair(&spans, piece.length, piece.start)
    return tuple(drain(&spans).reshape(-1, 2).T)


@cython.final
cdef class Mover:
    """Takes the length of each span, and its start from the centre of the new H.

    The letters of lost spans are read from `old` as drafts are moved. Threads may share it.
    """

    cdef const u8[::1] old
    cdef const i64[:, ::1] spans  # of all the old H: where each ends, and how far it has moved
    cdef const i64[::1] firsts  # by block of the old H: the span in which it starts

    def __cinit__(self, const u8[::1] old not None, lengths, starts):
        if lengths.sum() != old.shape[0]:
            raise ValueError("the spans do not make up the old dictionary")
        ends, is_lost = np.cumsum(lengths), starts == LOST
        shifts = np.where(is_lost, 0, starts) - (ends - lengths)
        spans = np.empty((2 * len(ends), 2), np.int64)
        # The other strand is the mirror image.
        spans[:, 0] = np.concatenate([(lengths - ends)[::-1], ends])
        spans[:, 1] = np.concatenate([-shifts[::-1], shifts])
        spans[np.concatenate([is_lost[::-1], is_lost]), 1] = LOST
        blocks = np.arange(-old.shape[0], old.shape[0] + 1, 1 << BLOCK_SHIFT)
        self.old, self.spans = old, spans
        self.firsts = np.searchsorted(spans[:, 0], blocks, "right")

    def move(self, bytes draft not None):
        cdef DraftReader reader = read_draft(draft)
        cdef DraftWriter writer = DraftWriter(Vector(NULL, 0, 0, False), 0, 0)
        with nogil:
            while reader.next != reader.end:
                self.move_piece(read_piece(&reader), &writer)
        return finish_draft(&writer)

    cdef inline void move_piece(self, Piece piece, DraftWriter* writer) noexcept nogil:
        cdef u8 codes[LITERALS_AT_ONCE]
        cdef i64 place = piece.start, end = piece.start + piece.length, span, size, i
        check_bound(max(end, -place), self.old.shape[0] + 1)
        span = self.firsts[(self.old.shape[0] + place) >> BLOCK_SHIFT]
        piece.length = 0  # It now holds the literals that have yet to be written.
        while place < end:
            while self.spans[span, 0] <= place:
                span += 1
            size = min(self.spans[span, 0], end) - place
            if self.spans[span, 1] != INT64_MIN:
                piece.start, piece.length = place + self.spans[span, 1], size
            write_piece(writer, piece)
            piece = Piece(&codes[0], 0, 0, 0)
            if self.spans[span, 1] == INT64_MIN:
                size = piece.literal_length = min(size, LITERALS_AT_ONCE)
                for i in range(place, place + size):
                    codes[i - place] = self.old[i] if i >= 0 else COMPLEMENT[self.old[~i]]
            place += size
        write_piece(writer, piece)
