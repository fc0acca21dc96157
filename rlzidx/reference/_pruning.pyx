"""Cut a dictionary down to what some drafts have use for, and move them onto what is left.

A short copy may match by chance, and so would keep scraps of what another genome brought. Only a
long one keeps its letters. A short one that loses any is spelled out.
"""

cimport cython

import numpy as np

from libc.stdint cimport int32_t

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
from rlzidx.succinct.bits cimport check_bound, i64, low_bits, popcount, u8, u64
from rlzidx.succinct.vector cimport Vector

cdef enum:
    LONG_COPY = 32


@cython.final
cdef class Pruner:
    cdef const u8[::1] old
    cdef const u64[::1] kept  # a bit for each letter of G
    cdef const i64[::1] kept_before  # by word of those
    cdef readonly object codes  # of the new dictionary

    def __cinit__(self, const u8[::1] old not None, drafts):
        cdef int32_t[::1] steps = np.zeros(old.shape[0] + 1, np.int32)
        cdef DraftReader reader
        cdef Piece piece
        cdef i64 end
        for draft in drafts:
            reader = read_draft(draft)
            with nogil:
                while reader.next != reader.end:
                    piece = read_piece(&reader)
                    if piece.length >= LONG_COPY:  # It may lie on either strand, or on both.
                        end = piece.start + piece.length
                        check_bound(max(end, -piece.start), steps.shape[0])
                        steps[max(piece.start, 0)] += 1
                        steps[max(end, 0)] -= 1
                        steps[max(-end, 0)] += 1
                        steps[max(-piece.start, 0)] -= 1
        is_kept = np.cumsum(steps[:old.shape[0]], dtype=np.int32) != 0
        self.old, self.codes = old, np.asarray(old)[is_kept]
        is_kept = np.append(is_kept, np.zeros(64 - len(is_kept) % 64, bool))
        self.kept = np.packbits(is_kept, bitorder="little").view(np.uint64)
        self.kept_before = np.append(0, is_kept.reshape(-1, 64).sum(axis=1).cumsum())

    cdef inline i64 moved(self, i64 place) noexcept nogil:
        cdef i64 far = max(place, -place)
        far = self.kept_before[far >> 6] + popcount(self.kept[far >> 6] & low_bits(far & 63))
        return far if place >= 0 else -far

    def rewrite(self, bytes draft not None):
        cdef DraftReader reader = read_draft(draft)
        cdef DraftWriter writer = DraftWriter(Vector(NULL, 0, 0, False), 0, 0)
        cdef const u8* complements = complement_table()
        cdef u8 codes[LONG_COPY]
        cdef Piece piece
        cdef i64 start, length, i
        with nogil:
            while reader.next != reader.end:
                piece = read_piece(&reader)
                start, length = piece.start if piece.length else 0, piece.length
                piece.start = self.moved(start)
                if self.moved(start + length) - piece.start != length:
                    piece.length = 0
                    write_piece(&writer, piece)
                    for i in range(start, start + length):
                        codes[i - start] = self.old[i] if i >= 0 else complements[self.old[~i]]
                    piece = Piece(&codes[0], length, 0, 0)
                write_piece(&writer, piece)
        return finish_draft(&writer)
