"""The dictionary while it grows, and the quick first parse that decides what it takes in.

The first parse needs no suffix array. It finds copies through a hash table of the dictionary's
16-letter seeds, and holds a sequence as a *draft*: a table of (literal length, copy start,
copy length) and the literal codes. Drafts are only a compact store; the greedy parse replaces them.

The dictionary grows outwards from a centre, G to the right and its reverse complement to the
left, so a position counted from the centre stays valid for good:

    ... rc(new) | rc(G) | G | new ...
                       -1 0
"""

cimport cython

import numpy as np

from libc.stdint cimport int32_t
from libc.string cimport memcpy, memset

from rlzidx.reference._alphabet cimport BASES, reverse_complement
from rlzidx.succinct.bits cimport check_index, common_prefix, i64, load_word, prefetch, u8, u64
from rlzidx.succinct.vector cimport Vector, drain, push_struct, release

cdef enum:
    SEED = 16
    SPACING = 8  # between indexed seeds, so every copy of 23 letters can be found
    HURRY_AFTER = 64  # unmatched letters, after which probes are HURRIED_STEP apart
    HURRIED_STEP = 7  # coprime to SPACING
    WINDOW = 16384  # letters parsed between additions, so that a sequence can copy itself
    # A stretch is added when that saves space. Scores are in letters of dictionary.
    PHRASE_COST = 16  # what one distinct phrase costs the index
    CHANCE_LENGTH = 12  # the length of a phrase in unrelated sequence
    LEAST_GAIN = 3 * PHRASE_COST  # each end of a stretch breaks phrases too
    GIVE_UP = 8 * PHRASE_COST  # a stretch ends once its score has fallen by this much
    SHORTEST_STRETCH = 32
    RUN_LENGTH = 1024  # of the one run that is added for a rare letter that comes in runs
    NO_SEED = -2147483647

ctypedef struct Piece:
    i64 literal_length
    i64 start
    i64 length


cdef inline bint opens_run(const u8* codes) noexcept nogil:
    """Whether a seed is all one rare letter, as in a gap between contigs."""
    return codes[0] >= BASES and common_prefix(codes, codes + 1, SEED - 1) == SEED - 1


@cython.final
cdef class DraftWriter:
    """Collects one draft."""

    cdef Vector pieces
    cdef bytearray literals
    cdef i64 pending

    def __cinit__(self):
        self.literals = bytearray()

    def __dealloc__(self):
        release(&self.pieces)

    cdef int add_literals(self, const u8* codes, i64 length) except -1:
        if length:
            self.literals += (<const char*>codes)[:length]
            self.pending += length
        return 0

    cdef void add_copy(self, i64 start, i64 length) noexcept:
        cdef Piece piece = Piece(self.pending, start, length)
        if length or self.pending:
            push_struct(&self.pieces, &piece, sizeof(Piece))
        self.pending = 0

    cdef tuple finish(self):
        self.add_copy(0, 0)
        return drain(&self.pieces).reshape(-1, 3), bytes(self.literals)


@cython.final
cdef class GrowingDictionary:
    """`draft` only reads, so threads may share a dictionary that no longer grows."""

    cdef u8[::1] storage
    cdef u8* centre
    cdef i64 length  # of one strand
    cdef int32_t[::1] seeds  # position / SPACING, by hash; the first seed keeps its slot
    cdef int hash_shift
    cdef i64 indexed  # seeds lie within this distance of the centre
    cdef i64 runs[256]  # where each code's run starts, or NO_SEED

    def __cinit__(self, const u8[::1] codes):
        cdef i64 position, start = 0
        self.runs[:] = [NO_SEED] * 256
        self.make_room(max(codes.shape[0], 4096))
        self.add(codes)
        for position in range(codes.shape[0]):
            if codes[position] < BASES or codes[position] != codes[start]:
                start = position
            elif position + 1 - start == RUN_LENGTH and self.runs[codes[start]] == NO_SEED:
                self.runs[codes[start]] = start

    def __len__(self):
        return self.length

    def codes(self):
        """A view of G."""
        return np.asarray(self.storage)[self.storage.shape[0] // 2:][:self.length]

    def add(self, const u8[::1] codes):
        if codes.shape[0]:
            self.append(&codes[0], codes.shape[0])

    def draft(self, const u8[::1] codes):
        """Parse a sequence. Stretches worth adding are left whole among the literals."""
        cdef DraftWriter writer = DraftWriter()
        if codes.shape[0]:
            self.parse(&codes[0], codes.shape[0], False, False, writer)
        return writer.finish()

    def absorb(self, const i64[:, ::1] pieces, const u8[::1] literals):
        """Parse a draft's long literals again, adding what is still new. Returns a new draft."""
        cdef DraftWriter writer = DraftWriter()
        cdef i64 index, done = 0, length
        cdef bint whole = pieces.shape[0] == 1 and pieces[0, 2] == 0
        for index in range(0, literals.shape[0] - SEED + 1, 8):
            if opens_run(&literals[index]) and self.runs[literals[index]] == NO_SEED:
                self.add_run(literals[index])
        for index in range(pieces.shape[0]):
            length = pieces[index, 0]
            check_index(done + length, literals.shape[0] + 1)
            if length >= SHORTEST_STRETCH or whole:
                self.parse(&literals[done], length, True, whole, writer)
            elif length:
                writer.add_literals(&literals[done], length)
            done += length
            writer.add_copy(pieces[index, 1], pieces[index, 2])
        return writer.finish()

    cdef int add_run(self, u8 code) except -1:
        cdef u8 run[RUN_LENGTH]
        memset(run, code, RUN_LENGTH)
        self.runs[code] = self.length
        return self.append(run, RUN_LENGTH)

    cdef int make_room(self, i64 capacity) except -1:
        cdef u8[::1] larger = np.empty(2 * capacity, np.uint8)
        if self.length:
            memcpy(&larger[capacity - self.length], self.centre - self.length, 2 * self.length)
        self.storage, self.centre = larger, &larger[capacity]
        return 0

    cdef inline int32_t* slot(self, const u8* codes) noexcept nogil:
        cdef u64 mixed = load_word(codes) * 0x9E3779B97F4A7C15ULL
        mixed = (mixed ^ mixed >> 29 ^ load_word(codes + 8)) * 0xD6E8FEB86659FD93ULL
        return &self.seeds[mixed >> self.hash_shift]

    cdef int append(self, const u8* codes, i64 length) except -1:
        if 2 * (self.length + length) > self.storage.shape[0]:
            self.make_room((self.length + length) * 3 // 2)
        memcpy(self.centre + self.length, codes, length)
        self.length += length
        reverse_complement(codes, length, self.centre - self.length)
        cdef int bits = max(10, (<object>(3 * self.length // SPACING)).bit_length())
        if self.hash_shift != 64 - bits:
            self.hash_shift, self.indexed = 64 - bits, 0
            self.seeds = np.full(<i64>1 << bits, NO_SEED, np.int32)
        with nogil:
            while self.indexed + SEED <= self.length:
                self.index_seed(self.indexed)
                self.index_seed(-self.indexed - SEED)
                self.indexed += SPACING
        return 0

    cdef inline void index_seed(self, i64 position) noexcept nogil:
        cdef int32_t* entry = self.slot(self.centre + position)
        if entry[0] == NO_SEED:
            entry[0] = <int32_t>(position // SPACING)

    cdef inline bint has_seed(self, i64 position, const u8* codes) noexcept nogil:
        return (
            -self.length <= position <= self.length - SEED
            and common_prefix(self.centre + position, codes, SEED) == SEED
        )

    cdef i64 find_pieces(
        self, const u8* codes, i64 length, i64 position, Vector* found
    ) noexcept nogil:
        """Parse about one window from `position`, and return where it ended."""
        cdef i64 gap_start = position, end = min(length, position + WINDOW)
        cdef i64 diagonal = self.length, source, equal
        cdef Piece piece
        while position < end and position + SEED <= length and self.length:
            # After a substitution the same copy resumes, with no need of the table.
            source = position + diagonal
            if opens_run(codes + position):
                source = self.runs[codes[position]]
            if not self.has_seed(source, codes + position):
                source = <i64>self.slot(codes + position)[0] * SPACING
                if not self.has_seed(source, codes + position):
                    position += 1 if position - gap_start < HURRY_AFTER else HURRIED_STEP
                    if position + 8 * HURRIED_STEP + SEED <= length:
                        prefetch(self.slot(codes + position + 8 * HURRIED_STEP))
                    continue
            while (
                position > gap_start and source > -self.length
                and codes[position - 1] == self.centre[source - 1]
            ):
                position -= 1
                source -= 1
            equal = common_prefix(
                self.centre + source, codes + position, min(length - position, self.length - source)
            )
            piece = Piece(position - gap_start, source, equal)
            push_struct(found, &piece, sizeof(Piece))
            diagonal = source - position
            position = gap_start = position + equal
        if gap_start < end:
            piece = Piece(end - gap_start, 0, 0)
            push_struct(found, &piece, sizeof(Piece))
        return max(gap_start, end)

    cdef int parse(
        self, const u8* codes, i64 length, bint grow, bint whole, DraftWriter writer
    ) except -1:
        """Write the draft of `codes`. A `whole` record without any copy is new, however short."""
        cdef Vector found = Vector(NULL, 0, 0, False)
        cdef i64 position = 0, index, last, count, size
        cdef const Piece* pieces
        cdef bint continuing = False
        try:
            while position < length:
                found.size = 0
                with nogil:
                    self.find_pieces(codes, length, position, &found)
                if found.failed:
                    raise MemoryError
                pieces, count, index = <const Piece*>found.values, found.size // 3, 0
                continuing |= whole and pieces[0].literal_length == length
                while index < count:
                    last = stretch_end(pieces, index, count, continuing and index == 0)
                    continuing = last >= index and pieces[last].length == 0
                    size = pieces[index].literal_length
                    if last < index:
                        writer.add_literals(codes + position, size)
                    else:
                        while index < last:
                            size += pieces[index].length + pieces[index + 1].literal_length
                            index += 1
                        if grow:
                            writer.add_copy(self.length, size)
                            self.append(codes + position, size)
                        else:
                            writer.add_literals(codes + position, size)
                    if pieces[index].length:
                        writer.add_copy(pieces[index].start, pieces[index].length)
                    position += size + pieces[index].length
                    index += 1
        finally:
            release(&found)
        return 0


cdef i64 stretch_end(const Piece* pieces, i64 first, i64 count, bint continuing) noexcept nogil:
    """The piece whose literals end the best stretch from those of `first`; -1 if none pays."""
    cdef i64 score = LEAST_GAIN if continuing else 0, best = LEAST_GAIN - 1, last = -1, index, gap
    for index in range(first, count):
        gap = pieces[index].literal_length
        if gap:
            score += PHRASE_COST + gap * PHRASE_COST // CHANCE_LENGTH - gap
            if score > best:
                best, last = score, index
        score += PHRASE_COST - pieces[index].length
        if score <= 0 or score < best - GIVE_UP:
            break
    return last


def spell_draft(const u8[::1] text, const i64[:, ::1] pieces, const u8[::1] literals):
    """The codes that a draft stands for, given both strands of the dictionary."""
    cdef i64 index, length = literals.shape[0], done = 0, taken = 0, centre = text.shape[0] // 2
    for index in range(pieces.shape[0]):
        length += pieces[index, 2]
    result = np.empty(length, np.uint8)
    cdef u8[::1] codes = result
    with nogil:
        for index in range(pieces.shape[0]):
            length = pieces[index, 0]
            if length:
                memcpy(&codes[done], &literals[taken], length)
            done += length
            taken += length
            length = pieces[index, 2]
            if length:
                check_index(centre + pieces[index, 1] + length, text.shape[0] + 1)
                memcpy(&codes[done], &text[centre + pieces[index, 1]], length)
            done += length
    return result
