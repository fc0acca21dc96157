"""Give the dictionary the letters that most genomes have.

It starts as the first genome, so wherever that one is odd, nearly every other breaks a phrase. Two
copies on one diagonal show what a genome has in between, and that is its vote:

    dictionary   ....ACGTTGCA....
    a genome     ======ATT=======      a vote for A in place of G

Positions are those of G. A copy from the other strand votes for the complements.
"""

import numpy as np

from libc.stdint cimport int32_t

from rlzidx.reference._alphabet cimport BASES, complement_table
from rlzidx.reference.drafts cimport DraftReader, Piece, read_draft, read_piece
from rlzidx.succinct.bits cimport check_bound, i64, prefetch, u8

cdef enum:
    LONGEST_GAP = 48  # letters between two copies that vote
    SHORTEST_ANCHOR = 24  # a shorter copy on another diagonal is chance, and part of the gap
    LOOKAHEAD = 8
    LEAST_LEAD = 2  # of a base over the dictionary's

cdef const u8* COMPLEMENT = complement_table()

ctypedef struct Poll:
    const u8* codes  # G
    i64 length
    int32_t* steps  # by position: the change in the number of genomes that agree with G
    int32_t* rivals  # by position: 4 times the lead of one other base over the rest, plus that base


cdef inline u8 code_at(const u8* codes, i64 place) noexcept nogil:
    """`place` counts from the centre of H."""
    return codes[place] if place >= 0 else COMPLEMENT[codes[~place]]


cdef inline void agree(Poll* poll, i64 start, i64 end) noexcept nogil:
    if start < 0 < end:  # A phrase may span the centre.
        agree(poll, 0, end)
        end = 0
    if start < 0:
        start, end = -end, -start
    check_bound(end, poll.length + 1)
    poll.steps[start] += 1
    poll.steps[end] -= 1


cdef inline void vote(Poll* poll, i64 place, u8 code) noexcept nogil:
    """By Boyer and Moore's count, which needs one number for all the other bases."""
    if code == code_at(poll.codes, place):
        agree(poll, place, place + 1)
    elif code < BASES:
        if place < 0:
            place, code = ~place, COMPLEMENT[code]
        if poll.rivals[place] < BASES:
            poll.rivals[place] = code
        poll.rivals[place] += <int>BASES if poll.rivals[place] % BASES == code else -<int>BASES


cdef inline void fetch_next(const Poll* poll, DraftReader* reader) noexcept nogil:
    """Ask the cache for where a later copy ends, and so for where the one after it starts."""
    cdef Piece piece
    cdef i64 place
    if reader.next != reader.end:
        piece = read_piece(reader)
        place = max(piece.start + piece.length, -piece.start - piece.length)
        prefetch(poll.steps + place)
        prefetch(poll.rivals + place)
        prefetch(poll.codes + place)


cdef void take_votes(Poll* poll, DraftReader reader) noexcept nogil:
    cdef u8 gap[LONGEST_GAP]
    cdef i64 size = LONGEST_GAP + 1, end = 0, i  # of the gap, and of the copy before it
    cdef Piece piece
    cdef DraftReader ahead = reader
    for _ in range(LOOKAHEAD):
        fetch_next(poll, &ahead)
    while reader.next != reader.end:
        fetch_next(poll, &ahead)
        piece = read_piece(&reader)
        for i in range(min(piece.literal_length, LONGEST_GAP - size)):
            gap[size + i] = piece.literals[i]
        size += piece.literal_length
        if piece.length == 0:  # A record may end here.
            size = LONGEST_GAP + 1
        elif size <= LONGEST_GAP and piece.start == end + size:
            for i in range(size):
                vote(poll, end + i, gap[i])
        elif piece.length < SHORTEST_ANCHOR:
            for i in range(min(piece.length, LONGEST_GAP - size)):
                gap[size + i] = code_at(poll.codes, piece.start + i)
            size += piece.length
            continue
        if piece.length:
            agree(poll, piece.start, piece.start + piece.length)
            size, end = 0, piece.start + piece.length


def find_majority(const u8[::1] codes, drafts):
    """The positions of G at which the drafts have more of some other base, and those bases."""
    cdef int32_t[::1] steps = np.zeros(codes.shape[0] + 1, np.int32)
    cdef int32_t[::1] rivals = np.zeros(codes.shape[0], np.int32)
    cdef Poll poll = Poll(&codes[0], codes.shape[0], &steps[0], &rivals[0])
    cdef DraftReader reader
    cdef i64 place, agreeing = 0
    for draft in drafts:
        reader = read_draft(draft)
        with nogil:
            take_votes(&poll, reader)
    with nogil:
        for place in range(poll.length):
            agreeing += steps[place]
            steps[place] = rivals[place] // BASES >= agreeing + LEAST_LEAD
    places = np.flatnonzero(steps[:poll.length])
    return places, (np.asarray(rivals)[places] % <int>BASES).astype(np.uint8)
