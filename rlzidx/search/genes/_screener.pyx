"""Screen one family at a time: find its windows, and align it once with each distinct spelling.

A mobile gene has other neighbours in each genome, so a spelling is not a whole window. It is the
part of a window that the alignments *depend* on:

    window      |-------------[=========== core ===========]--------------|
    usual part          |-----^----------------------------------|
                              origin

The *core* is the letters between the outermost seeds. The first window with a core shows its *usual
part*, and a later one with the same letters there is not aligned. A window whose alignments depend
on more than the usual part is remembered whole.

Most members of a family differ from an earlier one, their *model*, by a few substitutions. The
model's alignment then bounds their scores, so only those that may be the best need aligning.
"""

cimport cython

import numpy as np

from libc.string cimport memset

from rlzidx.phrases._store cimport Store
from rlzidx.search.genes._alignment cimport (
    MATCH_SCORE,
    MISMATCH_COST,
    UNSURE,
    Aligner,
    Alignment,
    align_gene,
    aligner_failed,
    columns_of,
    release_aligner,
)
from rlzidx.search.genes._streaks cimport take_window
from rlzidx.search.genes._windows cimport (
    Seeker,
    find_windows,
    prepare_seeker,
    release_seeker,
    scout,
    seeker_failed,
)
from rlzidx.search.genes.bridges cimport join_pieces
from rlzidx.search.genes.genes cimport Family, Gene, Window
from rlzidx.search.genes.masks cimport PADDING, UNREAD, Masks
from rlzidx.search.sink cimport spend
from rlzidx.succinct.bits cimport Range, common_prefix, contains, i64, u8, united
from rlzidx.succinct.spellings cimport (
    Spellings,
    forget_spellings,
    number_of,
    release_spellings,
    spellings_failed,
)
from rlzidx.succinct.vector cimport (
    Vector,
    drain,
    keep_structs,
    push,
    push_struct,
    release,
    reserve_bytes,
    struct_count,
)

from rlzidx.reference._alphabet import COMPLEMENT_OF_LETTER

cdef enum:
    USUAL_WORD = 11  # letters; longer where that would give many streaks by chance
    MOST_CHANCE_STREAKS = 16
    MOST_WINDOW_WORDS = 1 << 23  # that are remembered
    LETTERS_PER_DIFFERENCE = 32  # at least, between a member and its model
    MOST_MODELS_TRIED = 16
    SWING = MATCH_SCORE + MISMATCH_COST  # of the score, between a match and a mismatch
    # A model that falls so many points short of the thresholds shows that its members do too.
    HOPELESS_IDENTITY = 5
    HOPELESS_COVERAGE = 30
    UNFINISHED_IDENTITY = 2  # points that the rest of an alignment may add
    SPARE_COLUMNS = 4  # that a member may gain by another alignment than its model's
    LEAST_PIECE = 50  # as a score, unless the gene is so short that this is more than its length
    BEYOND_AN_END = 24  # letters, on which an alignment that stops short of its gene's end depends
    DONE = -(1 << 30)
    NO_SPELLING = -1

cdef Range WHOLE = Range(-(1LL << 62), 1LL << 62)  # as a part of any window

ALIGNMENT_COLUMNS = 2 + sizeof(Alignment) // 8  # in the result of `align`
WINDOW_COLUMNS = sizeof(Window) // 8

# A base is its own bit. An ambiguous letter in a genome matches only one in a gene: N has bit 4,
# and the others share bit 5.
MASK_OF_LETTER = bytes([
    1 << b"ACGT".index(letter) if letter in b"ACGT" else UNREAD if letter == ord("N") else 32
    for letter in range(256)
])
cdef u8 MASKS[2][256]  # by strand
MASKS[0][:] = list(MASK_OF_LETTER)
MASKS[1][:] = list(COMPLEMENT_OF_LETTER.translate(MASK_OF_LETTER))

ctypedef struct Member:  # what is known of a gene of the family under way
    i64 model  # itself, if it has none
    i64 next_member  # of the same model, or DONE
    Range differences  # where the places at which it differs from the model are listed
    i64 bound  # on its score in the window under way, or DONE


@cython.final
cdef class Screener:
    """Holds scratch space, so each thread needs its own. `codes` and `masks` are the genes'."""

    cdef Store store
    cdef const u8[::1] codes, masks
    cdef double min_identity, min_coverage, hopeful_coverage
    cdef i64 least_score
    cdef bint all_alleles
    cdef const i64[:, ::1] genes  # of the family under way
    cdef Family family
    cdef Seeker seeker
    cdef Aligner aligner
    cdef Spellings cores
    cdef Vector usual_parts  # a Range for each core
    cdef Spellings parts  # the letters of the parts that have been looked up, tagged by their cores
    cdef Vector spellings  # by part: the number of its spelling in the results, or NO_SPELLING
    cdef Vector members
    cdef Vector differences
    cdef Vector letters  # of the window under way, and then its masks
    cdef Vector partners
    cdef i64 spelling  # that of the window under way
    cdef i64 origin  # in that window; parts of it and the results count from here
    cdef Range depended  # the part of it that its alignments so far depend on
    cdef Vector found_alignments

    def __cinit__(
        self, Store store not None, const u8[::1] codes not None, const u8[::1] masks not None,
        double min_identity, double min_coverage, bint all_alleles, bint keeps_pieces,
    ):
        if keeps_pieces:  # A part may be less like the gene than the whole is.
            min_identity, min_coverage = min_identity - HOPELESS_IDENTITY, 0
        self.least_score = LEAST_PIECE if keeps_pieces else 0
        self.store, self.codes, self.masks = store, codes, masks
        self.min_identity, self.min_coverage = min_identity, min_coverage
        self.hopeful_coverage = max(min_coverage - HOPELESS_COVERAGE, min_coverage / 2)
        self.all_alleles = all_alleles
        self.aligner.least_share = self.hopeful_coverage / 100
        self.aligner.least_identity = min_identity - UNFINISHED_IDENTITY
        prepare_seeker(&self.seeker, &store.parts)

    def __dealloc__(self):
        release_seeker(&self.seeker)
        release_aligner(&self.aligner)
        release_spellings(&self.cores)
        release_spellings(&self.parts)
        release(&self.usual_parts)
        release(&self.spellings)
        release(&self.members)
        release(&self.differences)
        release(&self.letters)
        release(&self.partners)
        release(&self.found_alignments)

    cdef inline Masks masks_of(self, i64 member) noexcept nogil:
        return Masks(
            self.family.masks + self.family.genes[member].start, self.family.genes[member].length
        )

    cdef bint list_differences(self, Masks gene, Masks model) noexcept nogil:
        """False, and none is listed, unless they are few."""
        cdef i64 before = self.differences.size, place = 0
        while True:
            place += common_prefix(gene.data + place, model.data + place, gene.length - place)
            if place == gene.length:
                return True
            if (self.differences.size - before + 1) * LETTERS_PER_DIFFERENCE > gene.length:
                self.differences.size = before
                return False
            push(&self.differences, place)
            place += 1

    cdef bint choose_models(self) noexcept nogil:
        cdef i64 member, model, tried
        cdef Range own
        if not reserve_bytes(&self.members, self.family.gene_count * sizeof(Member)):
            return False
        cdef Member* members = <Member*>self.members.values
        cdef const Gene* genes = self.family.genes
        self.differences.size = 0
        for member in range(self.family.gene_count):
            own, tried = Range(self.differences.size, self.differences.size), 0
            members[member] = Member(member, DONE, own, DONE)
            for model in range(member):
                if members[model].model != model or genes[model].length != genes[member].length:
                    continue
                if self.list_differences(self.masks_of(member), self.masks_of(model)):
                    own.last = self.differences.size
                    members[member] = Member(model, members[model].next_member, own, DONE)
                    members[model].next_member = member
                    break
                tried += 1
                if tried == MOST_MODELS_TRIED:
                    break
        return not self.differences.failed

    cdef bint reaches(
        self, const Alignment* found, i64 length, double identity, double coverage
    ) noexcept nogil:
        cdef i64 aligned = found.gene.last - found.gene.first
        cdef i64 columns = columns_of(found)
        if found.score < min(self.least_score, length):
            return False
        return 100.0 * found.equal / columns >= identity and 100.0 * aligned / length >= coverage

    cdef bint is_hopeful(self, const Alignment* found, i64 length) noexcept nogil:
        cdef double identity = self.min_identity - HOPELESS_IDENTITY
        return self.reaches(found, length, identity, self.hopeful_coverage)

    cdef i64 align_member(self, i64 member, Vector* partners) noexcept nogil:
        """Keep the alignments that reach the thresholds. Returns the best score of those, or 0."""
        cdef Masks gene = self.masks_of(member)
        cdef i64 i, best = 0
        cdef Alignment found
        cdef Range reach
        cdef i64 count = align_gene(&self.aligner, gene, partners)
        if count and not self.least_score:
            count = join_pieces(
                <Alignment*>self.aligner.alignments.values, count, gene,
                self.aligner.streaks.window, self.min_identity,
            )
            keep_structs(&self.aligner.alignments, count, sizeof(Alignment))
        for i in range(count):
            found = (<const Alignment*>self.aligner.alignments.values)[i]
            found.window = Range(found.window.first - self.origin, found.window.last - self.origin)
            reach.first = found.window.first - min(found.gene.first, BEYOND_AN_END)
            reach.last = found.window.last + min(gene.length - found.gene.last, BEYOND_AN_END)
            if self.is_hopeful(&found, gene.length):
                self.depended = united(self.depended, reach)
            if self.reaches(&found, gene.length, self.min_identity, self.min_coverage):
                push(&self.found_alignments, self.spelling)
                push(&self.found_alignments, self.family.genes[member].number)
                push_struct(&self.found_alignments, &found, sizeof(Alignment))
                best = max(best, found.score)
        spend(&self.seeker.sink, self.aligner.effort)
        self.aligner.effort = 0
        return best

    cdef void bound_members(self, i64 model, i64 score) noexcept nogil:
        """From the model's first alignment, which has this score."""
        cdef Member* members = <Member*>self.members.values
        cdef const u8* partners = <const u8*>self.partners.values
        cdef const u8* theirs = self.masks_of(model).data
        cdef const u8* own
        cdef i64 member = members[model].next_member, i, place
        while member != DONE:
            own, members[member].bound = self.masks_of(member).data, score
            for i in range(members[member].differences.first, members[member].differences.last):
                place = self.differences.values[i]
                if partners[place] == UNSURE:
                    members[member].bound += SWING
                else:
                    members[member].bound += SWING * (own[place] & partners[place] != 0)
                    members[member].bound -= SWING * (theirs[place] & partners[place] != 0)
            member = members[member].next_member

    cdef i64 most_promising(self, i64 model) noexcept nogil:
        """The member with the highest bound, or the first of those; DONE if all are aligned."""
        cdef const Member* members = <const Member*>self.members.values
        cdef i64 member = members[model].next_member, chosen = DONE, highest = DONE + 1
        while member != DONE:  # from the last to the first
            if members[member].bound >= highest:
                chosen, highest = member, members[member].bound
            member = members[member].next_member
        return chosen

    cdef void align_with_members(self, i64 model) noexcept nogil:
        cdef Member* members = <Member*>self.members.values
        cdef i64 best = self.align_member(model, &self.partners), best_member = model, score
        cdef const Alignment* found = <const Alignment*>self.aligner.alignments.values
        cdef i64 last_hopeful = DONE, i, member
        for i in range(struct_count(&self.aligner.alignments, sizeof(Alignment))):
            if self.is_hopeful(found + i, self.masks_of(model).length):
                last_hopeful = i
        if last_hopeful == DONE or self.partners.failed:
            return
        # The bounds are for one locus, that of the first alignment.
        cdef bint is_bounded = last_hopeful == 0
        cdef i64 columns = columns_of(found)
        # A member whose bound is lower has too few equal columns.
        cdef double least = found.score + SWING * (
            self.min_identity * columns / 100 - found.equal - SPARE_COLUMNS
        )
        self.bound_members(model, found[0].score)
        member = self.most_promising(model)
        while member != DONE and not self.seeker.sink.full:
            score = members[member].bound + (member < best_member)
            if is_bounded and (score < least or (score <= best and not self.all_alleles)):
                return
            score, members[member].bound = self.align_member(member, NULL), DONE
            if score + (member < best_member) > best:  # The earlier gene wins a tie.
                best, best_member = score, member
            member = self.most_promising(model)

    cdef Masks spell(self, const Window* window) noexcept nogil:
        """The masks of a window, along its strand. They have no length if memory has run out."""
        cdef i64 length = window.end - window.start, place
        cdef i64 start = self.store.starts[window.sequence] + window.start
        if not reserve_bytes(&self.letters, 2 * length + 2 * PADDING):
            return Masks(NULL, 0)
        cdef u8* letters = <u8*>self.letters.values
        cdef u8* masks = letters + length + PADDING
        self.store.spell_folded(start, start + length, letters)
        memset(masks - PADDING, 0, PADDING)
        memset(masks + length, 0, PADDING)
        if window.is_minus:
            for place in range(length):
                masks[place] = MASKS[1][letters[length - 1 - place]]
        else:
            for place in range(length):
                masks[place] = MASKS[0][letters[place]]
        spend(&self.seeker.sink, length)
        return Masks(masks, length)

    cdef void align_family(self, Masks window) noexcept nogil:
        cdef i64 word = min(USUAL_WORD, self.family.seed_length), member
        cdef i64 pairs = self.family.length * window.length
        cdef const Member* members = <const Member*>self.members.values
        while word < self.family.seed_length and pairs >> 2 * word > MOST_CHANCE_STREAKS:
            word += 1
        if take_window(&self.aligner.streaks, window, word):
            for member in range(self.family.gene_count):
                if members[member].model == member and not self.seeker.sink.full:
                    self.align_with_members(member)

    cdef i64* slot_of(self, Masks window, i64 core, Range part) noexcept nogil:
        """Where `spellings` has the letters of a part of the window. NULL without memory."""
        cdef i64 first = max(part.first + self.origin, 0)
        cdef i64 last = min(part.last + self.origin, window.length)
        cdef i64 tag = core << 32 | self.origin - first
        cdef i64 number = number_of(&self.parts, window.data + first, last - first, tag)
        if number == self.spellings.size:
            push(&self.spellings, NO_SPELLING)
        return NULL if number < 0 or self.spellings.failed else self.spellings.values + number

    cdef inline bint is_new_core(self, i64 core) noexcept nogil:
        return core == struct_count(&self.usual_parts, sizeof(Range))

    cdef inline Range usual_part(self, i64 core) noexcept nogil:
        return WHOLE if self.usual_parts.failed else (<const Range*>self.usual_parts.values)[core]

    cdef i64 recall(self, Masks window, i64 core) noexcept nogil:
        """The spelling of an earlier window that is alike in the usual part, or else throughout."""
        if self.is_new_core(core):
            return NO_SPELLING
        cdef const i64* slot = self.slot_of(window, core, self.usual_part(core))
        if slot != NULL and slot[0] == NO_SPELLING:
            slot = self.slot_of(window, core, WHOLE)
        return NO_SPELLING if slot == NULL else slot[0]

    cdef void remember(self, Masks window, i64 core) noexcept nogil:
        """Let `recall` find the window that has just been aligned."""
        if self.is_new_core(core):
            push_struct(&self.usual_parts, &self.depended, sizeof(Range))
        cdef Range usual = self.usual_part(core)
        cdef i64* slot = self.slot_of(
            window, core, usual if contains(usual, self.depended) else WHOLE
        )
        if slot != NULL:
            slot[0] = self.spelling

    cdef i64 spelling_of(self, Masks window, Range seeded) noexcept nogil:
        """Its number in the results, after aligning it if it is new. NO_SPELLING without memory."""
        cdef i64 core_length = seeded.last - seeded.first
        cdef i64 core = number_of(&self.cores, window.data + seeded.first, core_length, 0)
        if core < 0 or self.usual_parts.failed:
            return NO_SPELLING
        self.origin = seeded.first
        cdef i64 known = self.recall(window, core)
        if known != NO_SPELLING:
            return known
        self.spelling += 1
        self.depended = Range(0, core_length)
        self.align_family(window)
        self.remember(window, core)
        return self.spelling

    cdef void forget_windows(self) noexcept nogil:
        forget_spellings(&self.cores)
        forget_spellings(&self.parts)
        self.usual_parts.size = self.spellings.size = 0

    cdef void align_windows(self, const Window* windows, i64 count, i64* spellings) noexcept nogil:
        cdef Masks masks
        cdef i64 i
        self.forget_windows()
        for i in range(count if self.choose_models() else 0):
            if self.parts.entries.size > MOST_WINDOW_WORDS:
                self.forget_windows()
            masks = self.spell(&windows[i])
            if masks.length == 0 or self.seeker.sink.full:
                return
            spellings[i] = self.spelling_of(masks, windows[i].seeded)

    cdef int check(self) except -1:
        if self.seeker.sink.interrupted:
            return -1
        if (
            self.members.failed or self.differences.failed or self.letters.failed
            or self.usual_parts.failed or self.spellings.failed or spellings_failed(&self.cores)
            or self.partners.failed or spellings_failed(&self.parts)
            or aligner_failed(&self.aligner) or seeker_failed(&self.seeker)
        ):
            raise MemoryError
        return 0

    def take_family(self, const i64[:, ::1] genes not None, i64 seed_length, i64 stride):
        """`genes` has a table row of number, start, length and offset for each member."""
        self.genes = genes
        cdef i64 length = np.asarray(genes)[:, 2:].sum(axis=1).max()
        self.family = Family(
            <const Gene*>&genes[0, 0], genes.shape[0], length, seed_length, stride,
            &self.codes[0], &self.masks[0],
        )

    def find_windows(self, bint scouts):
        """A table row for each, with the fields of a Window. If it `scouts`, H is tried first."""
        cdef i64 shortest = np.asarray(self.genes)[:, 2].min() * self.min_coverage / 100
        with nogil:
            if not scouts or scout(&self.seeker, &self.family):
                find_windows(&self.seeker, &self.family, shortest)
        self.check()
        return drain(&self.seeker.windows).reshape(-1, WINDOW_COLUMNS)

    def align(self, const i64[:, ::1] windows not None):
        """The number of each window's spelling, and a table of the alignments with each spelling.

        A table row has that number, the gene's, and the fields of an Alignment. Its places in the
        window count from the first seed.
        """
        cdef i64[::1] spellings = np.empty(windows.shape[0], np.int64)
        if windows.shape[0]:
            with nogil:
                self.align_windows(<const Window*>&windows[0, 0], windows.shape[0], &spellings[0])
        self.check()
        return np.asarray(spellings), drain(&self.found_alignments).reshape(-1, ALIGNMENT_COLUMNS)
