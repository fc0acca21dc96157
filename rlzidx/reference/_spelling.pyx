"""From drafts back to codes, and the other passes over finished drafts."""

import numpy as np

from libc.string cimport memcpy

from rlzidx.reference._alphabet cimport CODE_LIMIT, OVERREAD
from rlzidx.reference._text cimport Text, bind_text, prefetch_text, unpack_codes
from rlzidx.reference.drafts cimport (
    DraftReader,
    DraftWriter,
    Piece,
    finish_draft,
    read_draft,
    read_piece,
    write_piece,
)
from rlzidx.succinct.bits cimport check_bound, i64, prefetch, u8
from rlzidx.succinct.numbers cimport Numbers, number_at, view_numbers
from rlzidx.succinct.vector cimport Vector, drain, push, push_pair

cdef enum:
    LONG_COPY = 2 * SPELLED_START
    LOOKAHEAD = 8


def spell_drafts(text_sections, drafts, i64 length, bint abridge):
    """The `length` codes that some drafts stand for, with OVERREAD spare bytes, and the holes.

    To `abridge` is to leave most of each long copy unwritten. A hole is its start, its end, and
    where in H its codes start.
    """
    cdef Text text
    bind_text(&text, text_sections)
    cdef u8[::1] codes = np.empty(length + OVERREAD, np.uint8)
    cdef Vector holes = Vector(NULL, 0, 0, False)
    cdef DraftReader reader, ahead
    cdef Piece piece
    cdef i64 done = 0, size, written
    cdef bint has_room
    for draft in drafts:
        reader = ahead = read_draft(draft)
        with nogil:
            for _ in range(LOOKAHEAD):
                if ahead.next != ahead.end:
                    read_piece(&ahead)
            while reader.next != reader.end:
                if ahead.next != ahead.end:
                    prefetch_text(&text, text.centre + read_piece(&ahead).start)
                piece = read_piece(&reader)
                check_bound(done + piece.literal_length + piece.length, length + 1)
                if piece.literal_length:
                    memcpy(&codes[done], piece.literals, piece.literal_length)
                done += piece.literal_length
                size = SPELLED_START if abridge and piece.length >= LONG_COPY else piece.length
                # What follows will write over the excess, and one size for all is quicker.
                has_room = max(done - length, piece.start - text.centre) + SPELLED_START <= 0
                written = max(size, SPELLED_START * has_room)
                unpack_codes(&text, text.centre + piece.start, written, &codes[done])
                if size < piece.length:
                    push_pair(&holes, done + size, done + piece.length)
                    push(&holes, text.centre + piece.start + size)
                done += piece.length
    return np.asarray(codes), drain(&holes).reshape(-1, 3)


def survey_drafts(drafts, i64 known):
    """The number of pieces, the letters copied from past `known` in G, and each literal's count."""
    cdef i64[::1] literals = np.zeros(CODE_LIMIT, np.int64)
    cdef i64 pieces = 0, beyond = 0, place
    cdef DraftReader reader
    cdef Piece piece
    for draft in drafts:
        reader = read_draft(draft)
        with nogil:
            while reader.next != reader.end:
                piece = read_piece(&reader)
                pieces += 1
                beyond += min(piece.length, max(0, piece.start + piece.length - known))
                beyond += min(piece.length, max(0, -known - piece.start))
                for place in range(piece.literal_length):
                    literals[piece.literals[place]] += 1
    return pieces, beyond, np.asarray(literals)


def draft_of_copies(const i64[:, ::1] copies, numbers):
    """The draft that is just the copies with these numbers.

    Each is a start, which counts from the centre of H, and a length.
    """
    cdef Numbers chosen = view_numbers(numbers)
    cdef DraftWriter writer = DraftWriter(Vector(NULL, 0, 0, False), 0, 0)
    cdef i64 i, number
    with nogil:
        for i in range(chosen.count):
            prefetch(&copies[number_at(&chosen, min(i + 2 * LOOKAHEAD, chosen.count - 1)), 0])
            number = number_at(&chosen, i)
            write_piece(&writer, Piece(NULL, 0, copies[number, 0], copies[number, 1]))
    return finish_draft(&writer)
