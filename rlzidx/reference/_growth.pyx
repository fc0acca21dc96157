"""The dictionary while it grows, and the choice of what it takes in.

Drafting only reads the dictionary, so any thread may do it, against a `View`. It leaves whole among
the literals each stretch that looks worth adding. `absorb` parses those again against all that is
there by then, and adds what is still new.
"""

cimport cython

import numpy as np

from libc.stdint cimport uint32_t
from libc.string cimport memcpy, memset

from rlzidx.reference._alphabet cimport BASES, RARE_BITS
from rlzidx.reference._seeding cimport (
    CODES,
    SEED,
    SPACING,
    Copy,
    Seeded,
    enter_seeds,
    find_copies,
    opens_tract,
)
from rlzidx.reference.drafts cimport (
    DraftReader,
    DraftWriter,
    Piece,
    finish_draft,
    read_draft,
    read_piece,
    write_piece,
)
from rlzidx.succinct.bits cimport check_bound, i64, load_word, u8
from rlzidx.succinct.vector cimport Vector, release, struct_count

cdef enum:
    # A stretch is added when that saves space. Scores are in letters of dictionary.
    PHRASE_COST = 16  # what one distinct phrase costs the index
    # A dictionary of so many times the longest record is crowded with near-copies, as of rRNA. Each
    # further one slows every search for its gene, which tips the balance.
    CROWDED = 256
    CROWDED_PHRASE_COST = 14
    CHANCE_LENGTH = 12  # the length of a phrase in unrelated sequence
    LEAST_GAIN = 3  # phrases, since each end of a stretch breaks some too
    GIVE_UP = 8  # phrases; a stretch ends once its score has fallen by this much
    SHORTEST_STRETCH = 32
    TRACT_LENGTH = 1024  # of the one tract that is added for a rare letter that comes in tracts
    MOST_ADDED = MOST_LETTERS + CODES * TRACT_LENGTH  # by one call of `absorb`

LONGEST_BATCH = MOST_LETTERS

ctypedef struct Growth:
    Seeded seeded
    i64 room  # for codes
    i64 tract_start  # of the last letters, if they are one rare code
    i64 counts[CODES]  # of the rare codes in G

ctypedef struct Drafter:
    const Seeded* seeded
    Growth* growth  # NULL if stretches are left as literals
    i64 phrase_cost
    DraftWriter writer
    Piece piece  # its literals have yet to be written
    Vector copies  # scratch space for `find_copies`


cdef void append(Growth* growth, const u8* codes, i64 length) noexcept nogil:
    cdef Seeded* seeded = &growth.seeded
    cdef i64 first = seeded.length, position = first
    cdef u8 code
    check_bound(first + length, growth.room + 1)
    memcpy(<u8*>seeded.codes + first, codes, length)
    seeded.length += length
    while position < seeded.length:
        if position + 8 <= seeded.length and load_word(seeded.codes + position) & RARE_BITS == 0:
            position += 8
            continue
        code = seeded.codes[position]
        if code >= BASES:
            growth.counts[code] += 1
            if position == 0 or seeded.codes[position - 1] != code:
                growth.tract_start = position
            if position + 1 - growth.tract_start == TRACT_LENGTH and seeded.tracts[code] < 0:
                seeded.tracts[code] = growth.tract_start
        position += 1
    enter_seeds(seeded, first)


cdef inline void add_literals(Drafter* drafter, const u8* codes, i64 length) noexcept nogil:
    """They follow any that are waiting."""
    if drafter.piece.literal_length == 0:
        drafter.piece.literals = codes
    drafter.piece.literal_length += length


cdef inline void add_copy(Drafter* drafter, i64 start, i64 length) noexcept nogil:
    """A length of 0 only writes out the literals."""
    drafter.piece.start, drafter.piece.length = start, length
    write_piece(&drafter.writer, drafter.piece)
    drafter.piece.literal_length = 0


cdef i64 stretch_end(
    const Copy* copies, i64 first, i64 count, bint continuing, i64 cost
) noexcept nogil:
    """The copy whose gap ends the best stretch from that of `first`; -1 if none pays."""
    cdef i64 score = LEAST_GAIN * cost * continuing, best = LEAST_GAIN * cost - 1, last = -1, i, gap
    for i in range(first, count):
        gap = copies[i].gap
        if gap:
            score += cost + gap * cost // CHANCE_LENGTH - gap
            if score > best:
                best, last = score, i
        score += cost - copies[i].length
        if score <= 0 or score < best - GIVE_UP * cost:
            break
    return last


cdef void parse(Drafter* drafter, const u8* codes, i64 length, bint whole) noexcept nogil:
    """Draft some codes. A `whole` record without any copy is new, however short."""
    cdef i64 place = 0, i, last, count, size
    cdef const Copy* copies
    cdef bint continuing = False
    while place < length:
        find_copies(drafter.seeded, codes, length, place, &drafter.copies)
        if drafter.copies.failed:
            return
        copies, i = <const Copy*>drafter.copies.values, 0
        count = struct_count(&drafter.copies, sizeof(Copy))
        continuing |= whole and copies[0].gap == length
        while i < count:
            last = stretch_end(copies, i, count, continuing and i == 0, drafter.phrase_cost)
            continuing = last >= i and copies[last].length == 0
            size = copies[i].gap
            if last < i:
                add_literals(drafter, codes + place, size)
            else:
                while i < last:
                    size += copies[i].length + copies[i + 1].gap
                    i += 1
                if drafter.growth:
                    add_copy(drafter, drafter.seeded.length, size)
                    append(drafter.growth, codes + place, size)
                else:
                    add_literals(drafter, codes + place, size)
            if copies[i].length:
                add_copy(drafter, copies[i].start, copies[i].length)
            place += size + copies[i].length
            i += 1


cdef inline Drafter new_drafter(const Seeded* seeded, Growth* growth) noexcept:
    cdef Drafter drafter
    memset(&drafter, 0, sizeof(Drafter))
    drafter.seeded, drafter.growth, drafter.phrase_cost = seeded, growth, PHRASE_COST
    return drafter


cdef bytes finish(Drafter* drafter):
    drafter.writer.words.failed |= drafter.copies.failed
    release(&drafter.copies)
    return finish_draft(&drafter.writer)


@cython.final
cdef class View:
    """The dictionary as it was when `GrowingDictionary.view` was called. Threads may share it."""

    cdef Seeded seeded
    cdef object storage, slots  # kept alive

    def __len__(self):
        return self.seeded.length

    def codes(self):
        """G, not copied."""
        return self.storage[:self.seeded.length]

    def draft(self, const u8[::1] codes, const i64[::1] ends):
        """The draft of some codes, in which records end at `ends`."""
        cdef Drafter drafter = new_drafter(&self.seeded, NULL)
        cdef i64 i, start = 0, end
        with nogil:
            for i in range(ends.shape[0] + 1):
                end = ends[i] if i < ends.shape[0] else codes.shape[0]
                if start < end:
                    parse(&drafter, &codes[start], end - start, False)
                    add_copy(&drafter, 0, 0)
                start = end
        return finish(&drafter)


@cython.final
cdef class GrowingDictionary:
    """It takes a byte for each letter of G, and its table at most one and a half more.

    What a view finds depends only on the letters, not on how or when they were added.
    """

    cdef Growth growth
    cdef object storage, slots

    def __cinit__(self, codes):
        for code in range(CODES):
            self.growth.seeded.tracts[code] = -1
        self.storage = np.empty(0, np.uint8)
        self.add(codes)

    def __len__(self):
        return self.growth.seeded.length

    def view(self):
        cdef View view = View.__new__(View)
        view.seeded, view.storage, view.slots = self.growth.seeded, self.storage, self.slots
        return view

    def rare_counts(self):
        """How often each rare code occurs in G."""
        return np.array(self.growth.counts, np.int64)

    def add(self, const u8[::1] codes):
        self.make_room(len(self) + codes.shape[0])
        if codes.shape[0]:
            with nogil:
                append(&self.growth, &codes[0], codes.shape[0])

    cdef int make_room(self, i64 length) except -1:
        """For a dictionary of this length, and for all that `absorb` can add to that."""
        cdef Seeded* seeded = &self.growth.seeded
        if self.growth.room < length + MOST_ADDED:
            self.growth.room = length + MOST_ADDED + seeded.length // 2
            larger = np.empty(self.growth.room, np.uint8)
            larger[:seeded.length] = self.storage[:seeded.length]
            self.storage, seeded.codes = larger, <const u8*><size_t>larger.ctypes.data
        bits = (<object>(3 * (length + MOST_ADDED) // (2 * SPACING))).bit_length()
        if bits != seeded.slot_bits:
            self.slots = None
            self.slots = np.full(1 << bits, 0xFFFFFFFF, np.uint32)
            seeded.slots, seeded.slot_bits = <uint32_t*><size_t>self.slots.ctypes.data, bits
            with nogil:
                enter_seeds(seeded, 0)
        return 0

    def absorb(self, bytes draft not None, const i64[::1] ends, i64 longest_record):
        """Parse a draft's long literals again, adding what is still new. Returns a new draft."""
        cdef DraftReader reader = read_draft(draft)
        cdef Drafter drafter = new_drafter(&self.growth.seeded, &self.growth)
        cdef i64 done = 0, record = 0
        cdef bint is_whole, opens_record = True
        cdef Piece piece
        if len(self) > CROWDED * longest_record:
            drafter.phrase_cost = CROWDED_PHRASE_COST
        with nogil:
            self.add_tracts(reader)
            while reader.next != reader.end:
                piece = read_piece(&reader)
                done += piece.literal_length + piece.length
                check_bound(done, MOST_LETTERS + 1)
                is_whole = opens_record and piece.length == 0
                if piece.literal_length >= SHORTEST_STRETCH or is_whole:
                    parse(&drafter, piece.literals, piece.literal_length, is_whole)
                else:
                    add_literals(&drafter, piece.literals, piece.literal_length)
                add_copy(&drafter, piece.start, piece.length)
                while record < ends.shape[0] and ends[record] < done:
                    record += 1
                opens_record = record < ends.shape[0] and ends[record] == done
        result = finish(&drafter)
        self.make_room(len(self))
        return result

    cdef void add_tracts(self, DraftReader reader) noexcept nogil:
        """Gaps of any length then cost the dictionary one tract for each letter that they use."""
        cdef const i64* tracts = self.growth.seeded.tracts
        cdef u8 tract[TRACT_LENGTH]
        cdef const u8* codes
        cdef Piece piece
        while reader.next != reader.end:
            piece = read_piece(&reader)
            codes = piece.literals
            while codes + SEED <= piece.literals + piece.literal_length:
                if codes[0] >= BASES and tracts[codes[0]] < 0 and opens_tract(codes):
                    memset(tract, codes[0], TRACT_LENGTH)
                    append(&self.growth, tract, TRACT_LENGTH)
                codes += SEED // 2
