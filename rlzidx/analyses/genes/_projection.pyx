"""Find the partner of each letter of a gene in a stretch of a genome.

Exact matches are chained first, so the cost follows the differences, and an insertion or a deletion
may have any length. What lies between two *anchors*, or beyond the outermost, is filled in by
Gotoh's table. There a run of unknown letters is one *wildcard*, which stands for any number of the
gene's letters, since a gap in a scaffold need not have its true length.
"""

cimport cython

import numpy as np

from libc.stdint cimport int32_t

from rlzidx.succinct.bits cimport i64, low_bits, u8, u64
from rlzidx.succinct.vector cimport Vector, push_struct, release, struct_count

cdef enum:  # a partner is a place in the window, or one of these
    NO_PARTNER = -1  # deleted, or beyond where the likeness ends
    UNKNOWN = -2  # in a run of unknown letters
    OUTSIDE = -3  # beyond the sequence's end

cdef enum:  # scores, twice blastn's
    MATCH = 4
    MISMATCH = -6
    OPENING = 10
    GAP = 4
    LONG_OPENING = 40  # with a gap of 1, so that chance matches do not break up a long gap
    REACHING_THE_END = 40  # so that a gene's last letters may differ
    IMPOSSIBLE = -(1 << 28)

cdef enum:
    LONG_GAP = 30
    SHORTEST_RUN = 10  # of unknown letters; fewer are taken one for one
    LONGEST_EXTENSION = 300  # letters beyond the outermost anchor
    MOST_CELLS = 1 << 24
    MOST_COPIES = 8  # of a word in the gene, that are tried
    SURE_ANCHOR = 64  # letters, within which no other is looked for
    LOOKBACK = 100  # anchors

cdef enum:  # bits that say how a cell was reached
    BY_DELETION = 1
    BY_INSERTION = 2
    DELETION_GOES_ON = 4
    INSERTION_GOES_ON = 8

cdef u8 BASES_OF[256]  # An IUPAC letter's place in this string is its set of bases.
BASES_OF[:] = [max(0, b"-ACMGRSVTWYHKDBN".find(letter)) for letter in range(256)]
cdef u8 DEFINITE[256]
DEFINITE[:] = [BASES_OF[letter] * (letter in b"ACGT") for letter in range(256)]

ctypedef struct Anchor:
    i64 gene
    i64 window
    i64 length
    i64 runs  # of unknown letters before it
    i64 score  # of the best chain that ends with it
    i64 earlier  # in that chain, or -1

ctypedef struct Stretch:  # some letters, read forwards or backwards
    i64 first
    i64 count
    i64 step


cdef inline i64 link_score(const Anchor* left, const Anchor* right) noexcept nogil:
    """What `right` adds to a chain that ends with `left`."""
    cdef i64 in_gene = right.gene - left.gene - left.length
    cdef i64 in_window = right.window - left.window - left.length
    cdef i64 length = right.length + min(0, in_gene, in_window)
    cdef i64 drift = max(in_gene - in_window, in_window - in_gene), cost = 0
    if length <= 0:
        return IMPOSSIBLE
    if drift:
        cost = OPENING + min(GAP * drift, 2 * LONG_OPENING + drift // 32)
    return MATCH * length - (min(cost, 2 * LONG_OPENING) if right.runs > left.runs else cost)


@cython.final
cdef class Projector:
    """Of one gene, in upper case. Each thread needs its own."""

    cdef const u8[::1] gene
    cdef const u8[::1] window  # the one under way
    cdef i64 word  # letters that make an anchor
    cdef int32_t[::1] latest, earlier  # the gene's words by their hashes; places count from 1
    cdef int32_t[::1] partners
    cdef Vector anchors

    def __cinit__(self, const u8[::1] gene not None):
        cdef i64 place, slot
        self.gene, self.word = gene, 12 if len(gene) > 100 else 8
        cdef u64 word = 0, period_mask = low_bits(2 * self.word - 4)
        cdef bint is_plain = len(set(bytes(gene))) <= 2  # It may have no other words.
        self.latest = np.zeros(2 << len(gene).bit_length(), np.int32)
        self.earlier = np.zeros(len(gene) + 1, np.int32)
        for place in range(gene.shape[0]):
            word = word << 2 | gene[place] >> 1 & 3
            # A word such as AAAA or CACA would anchor on any of many diagonals, and force a gap.
            if place + 1 >= self.word and (is_plain or (word >> 4 ^ word) & period_mask):
                slot = self.slot_of(word)
                self.earlier[place + 1], self.latest[slot] = self.latest[slot], place + 1

    def __dealloc__(self):
        release(&self.anchors)

    cdef inline i64 slot_of(self, u64 word) noexcept:
        word = (word & low_bits(2 * self.word)) * 0x9E3779B97F4A7C15ULL >> 32
        return word & (self.latest.shape[0] - 1)

    cdef inline bint matches(self, i64 in_gene, i64 in_window) noexcept:
        return BASES_OF[self.gene[in_gene]] & DEFINITE[self.window[in_window]] != 0

    cdef void find_anchors(self) noexcept:
        cdef i64 place = 0, known = 0, unknown = 0, runs = 0, end, copies, size, resume
        cdef i64 genes = self.gene.shape[0], letters = self.window.shape[0]
        cdef u64 word = 0
        cdef Anchor anchor
        self.anchors.size = 0
        while place < letters:
            word = word << 2 | self.window[place] >> 1 & 3
            known = known + 1 if DEFINITE[self.window[place]] else 0
            unknown = 0 if known else unknown + 1
            runs += unknown == SHORTEST_RUN
            place = resume = place + 1
            end, copies = self.latest[self.slot_of(word)] if known >= self.word else 0, 0
            while end and copies < MOST_COPIES:
                anchor, size = Anchor(end - self.word, place - self.word, 0, runs, 0, -1), 0
                end, copies = self.earlier[end], copies + 1
                if min(anchor.gene, anchor.window) and known > self.word:
                    if self.matches(anchor.gene - 1, anchor.window - 1):
                        continue  # It is part of an earlier one.
                while size < min(genes - anchor.gene, letters - anchor.window):
                    if not self.matches(anchor.gene + size, anchor.window + size):
                        break
                    size += 1
                if size >= self.word:
                    anchor.length = size
                    push_struct(&self.anchors, &anchor, sizeof(Anchor))
                if size >= SURE_ANCHOR:
                    resume = max(resume, anchor.window + size - SURE_ANCHOR // 2)
            if resume > place:
                place, known = resume, 0

    cdef i64 chain(self) noexcept:
        """The last anchor of the best chain, or -1."""
        cdef Anchor* anchors = <Anchor*>self.anchors.values
        cdef i64 best = -1, own, tried, other, score
        for own in range(struct_count(&self.anchors, sizeof(Anchor))):
            anchors[own].score = MATCH * anchors[own].length
            for tried in range(max(0, own - LOOKBACK), own + (best >= 0)):
                other = tried if tried < own else best  # The best so far may lie any way back.
                score = anchors[other].score + link_score(&anchors[other], &anchors[own])
                if score > anchors[own].score:
                    anchors[own].score, anchors[own].earlier = score, other
            if best < 0 or anchors[own].score > anchors[best].score:
                best = own
        return best

    cdef bint fill_without_gaps(self, Stretch gene, Stretch window) noexcept:
        """If so few letters differ that no gap would do better."""
        cdef i64 i, known = 0, misses = 0, place
        for i in range(gene.count):
            place = window.first + i * window.step
            if DEFINITE[self.window[place]]:
                known += 1
                misses += not self.matches(gene.first + i * gene.step, place)
        if misses > max(2, known // 10):
            return False
        for i in range(gene.count):
            self.partners[gene.first + i * gene.step] = window.first + i * window.step
        return True

    cdef columns_of(self, Stretch window, i64 most):
        """The window's places, with UNKNOWN or OUTSIDE for each run; up to so many."""
        cdef int32_t[::1] columns = np.empty(min(window.count, most) + 1, np.int32)
        cdef i64 done = 0, count = 0, run, place
        cdef bint is_outside
        while done < window.count and count < most:
            place, run, is_outside = window.first + done * window.step, 0, False
            while (
                done + run < window.count and not DEFINITE[self.window[place + run * window.step]]
            ):
                is_outside |= self.window[place + run * window.step] == c"?"
                run += 1
            is_run = is_outside or run >= SHORTEST_RUN
            columns[count] = (OUTSIDE if is_outside else UNKNOWN) if is_run else place
            done, count = done + (run if is_run else 1), count + 1
        return np.asarray(columns)[:count]

    cdef int fill(self, Stretch gene, Stretch window, bint is_extension) except -1:
        """An extension may stop anywhere. Otherwise both stretches are used up."""
        if gene.count == 0 or window.count == 0:
            return 0
        if window.count == gene.count or (is_extension and window.count > gene.count):
            if self.fill_without_gaps(gene, window):
                return 0
        listed = self.columns_of(window, LONGEST_EXTENSION if is_extension else window.count)
        cdef const int32_t[::1] columns = listed
        cdef bint has_wildcard = listed.min() < 0
        cdef i64 width = len(listed) + 1, rows = gene.count, row, column
        if is_extension and not has_wildcard:
            rows = min(rows, width + LONG_GAP)
        if (rows + 1) * width > MOST_CELLS:
            for row in range(rows if has_wildcard else 0):
                self.partners[gene.first + row * gene.step] = UNKNOWN
            return 0
        cdef bint is_long = not (is_extension or has_wildcard) and abs(rows - width) > LONG_GAP
        cdef int opening = LONG_OPENING if is_long else OPENING, gap = 1 if is_long else GAP
        cdef int[:, ::1] lines = np.full((2, width), IMPOSSIBLE, np.intc)
        cdef u8[:, ::1] steps = np.empty((rows + 1, width), np.uint8)
        cdef int* scores = &lines[0, 0]
        cdef int* deletions = &lines[1, 0]
        cdef int insertion, diagonal, paired, left, best = 0, bonus
        cdef i64 best_row = 0, best_column = 0, partner
        cdef u8 step, wanted = 0, base
        for row in range(rows + 1):
            wanted = BASES_OF[self.gene[gene.first + (row - 1) * gene.step]] if row else 0
            insertion = diagonal = left = IMPOSSIBLE
            bonus = REACHING_THE_END * (row == gene.count)
            for column in range(width):
                partner = columns[column - 1] if column else 0
                if partner < 0:  # It takes one more of the gene's letters, or none, for nothing.
                    step = BY_DELETION if scores[column] > left else BY_INSERTION
                    paired, insertion = max(scores[column], left), IMPOSSIBLE
                else:
                    step = DELETION_GOES_ON * (deletions[column] >= scores[column] - opening)
                    step |= INSERTION_GOES_ON * (insertion >= left - opening)
                    deletions[column] = max(deletions[column], scores[column] - opening) - gap
                    insertion = max(insertion, left - opening) - gap
                    base = DEFINITE[self.window[partner]]
                    paired = diagonal + (0 if base == 0 else MATCH if base & wanted else MISMATCH)
                    paired = paired if row or column else 0
                    if max(deletions[column], insertion) > paired:
                        step |= BY_DELETION if deletions[column] >= insertion else BY_INSERTION
                        paired = max(deletions[column], insertion)
                diagonal, scores[column], steps[row, column] = scores[column], paired, step
                left = paired
                if paired + bonus > best and (partner < 0 or step & 3 == 0):
                    best, best_row, best_column = paired + bonus, row, column
        if is_extension:
            self.trace_back(gene, columns, steps, best_row, best_column)
        else:
            self.trace_back(gene, columns, steps, rows, width - 1)
        return 0

    cdef void trace_back(
        self, Stretch gene, const int32_t[::1] columns, u8[:, ::1] steps, i64 row, i64 column
    ) noexcept:
        cdef u8 step, gap = 0
        cdef i64 partner
        while row:
            step, partner = steps[row, column], columns[column - 1] if column else 0
            gap = (gap if partner >= 0 else 0) or step & (BY_DELETION | BY_INSERTION)
            if gap == BY_INSERTION:
                column, gap = column - 1, gap if step & INSERTION_GOES_ON else 0
                continue
            row -= 1
            if not gap or partner < 0:
                self.partners[gene.first + row * gene.step] = partner
            column, gap = column - (not gap), gap if step & DELETION_GOES_ON else 0

    cdef letters_along(self):
        """See `project`."""
        letters = bytearray(b"-" * self.gene.shape[0])
        insertions = []
        cdef u8* faced = letters
        cdef i64 place, partner, start = -1, end = -1
        cdef bint is_bridged = False  # whether a wildcard has taken letters since `end`
        for place in range(self.gene.shape[0]):
            partner = self.partners[place]
            if partner < NO_PARTNER:
                faced[place], is_bridged = c"N" if partner == UNKNOWN else c"?", True
            elif partner >= 0:
                faced[place] = self.window[partner]
                if end >= 0 and partner > end:
                    insertions.append((place, bytes(self.window[end:partner]), is_bridged))
                end, is_bridged = partner + 1, False
        for place in range(self.gene.shape[0]):
            partner = self.partners[place]
            if partner >= 0 and DEFINITE[self.window[partner]]:
                start, end = partner if start < 0 else start, partner + 1
        return letters, insertions, start, end

    def project(self, const u8[::1] window not None):
        """The window is in upper case, with "?" for what lies beyond its sequence.

        Returns None if it is nothing like the gene. Otherwise: the letter that faces each of the
        gene's, or "-"; each place in the gene before which the window has more letters, those, and
        whether a wildcard among them stands for some of the gene; and the start and the end of the
        definite letters that face any.
        """
        self.window = window
        self.find_anchors()
        if self.anchors.failed:
            raise MemoryError
        cdef i64 number = self.chain(), place, in_gene, in_window, overlap
        if number < 0:
            return None
        self.partners = np.full(self.gene.shape[0], NO_PARTNER, np.int32)
        cdef Anchor* anchors = <Anchor*>self.anchors.values
        cdef Anchor own = anchors[number], left
        in_gene, in_window = own.gene + own.length, own.window + own.length
        self.fill(
            Stretch(in_gene, self.gene.shape[0] - in_gene, 1),
            Stretch(in_window, window.shape[0] - in_window, 1), True,
        )
        while True:
            left = anchors[own.earlier] if own.earlier >= 0 else Anchor(0, 0, 0, 0, 0, -1)
            in_gene, in_window = left.gene + left.length, left.window + left.length
            overlap = max(0, in_gene - own.gene, in_window - own.window)
            for place in range(overlap, own.length):
                self.partners[own.gene + place] = own.window + place
            if own.earlier < 0:
                break
            self.fill(
                Stretch(in_gene, own.gene + overlap - in_gene, 1),
                Stretch(in_window, own.window + overlap - in_window, 1), False,
            )
            own = left
        self.fill(
            Stretch(own.gene - 1, own.gene, -1), Stretch(own.window - 1, own.window, -1), True
        )
        return self.letters_along()
