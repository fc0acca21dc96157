"""Find the letters of a dictionary that some drafts have use for.

A short copy may match by chance, and so would keep scraps of what another genome brought. Only a
long one counts.
"""

import numpy as np

from rlzidx.reference.drafts cimport DraftReader, Piece, read_draft, read_piece
from rlzidx.succinct.bits cimport Range, i64, u8
from rlzidx.succinct.numbers cimport Numbers, number_at, prefetch_number, set_number, view_numbers

from rlzidx.runtime.arrays import number_type

cdef enum:
    LONG_COPY = 32
    PENDING = 16  # copies whose places are on their way into the cache


cdef inline void note(Numbers* reaches, Range copy) noexcept nogil:
    set_number(reaches, copy.first, max(number_at(reaches, copy.first), copy.last))


def used_letters(i64 size, drafts):
    """For each letter of G, whether a long copy covers it."""
    array = np.zeros(size + 1, number_type(size + 1))
    cdef Numbers reaches = view_numbers(array)  # by position: the farthest end of a copy from there
    cdef u8[::1] is_used = np.empty(size, np.uint8)
    cdef Range pending[PENDING]
    cdef DraftReader reader
    cdef Piece piece
    cdef i64 end, i, reach = 0
    for i in range(PENDING):
        pending[i] = Range(0, 0)
    for draft in drafts:
        reader = read_draft(draft)
        with nogil:
            while reader.next != reader.end:
                piece = read_piece(&reader)
                if piece.length >= LONG_COPY:  # It may lie on either strand, or on both.
                    end, i = piece.start + piece.length, (i + 1) & (PENDING - 1)
                    note(&reaches, pending[i])
                    pending[i] = Range(max(piece.start, -end, 0), max(end, -piece.start))
                    prefetch_number(&reaches, pending[i].first)
    with nogil:
        for i in range(PENDING):
            note(&reaches, pending[i])
        for i in range(size):
            reach = max(reach, number_at(&reaches, i))
            is_used[i] = i < reach
    return np.asarray(is_used).view(bool)
