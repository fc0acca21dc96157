"""The letters of a packed file, spelled along its paths with no search structure."""

cimport cython

import numpy as np

from rlzidx.packed._paths cimport Paths
from rlzidx.packed.junctions cimport STOP, Junction, junction_at
from rlzidx.phrases._content cimport Content
from rlzidx.reference._text cimport Text, bind_text, spell_overlap
from rlzidx.reference.drafts cimport DraftWriter, Piece, finish_draft, write_piece
from rlzidx.succinct.bits cimport Range, i64, u8
from rlzidx.succinct.numbers cimport number_at
from rlzidx.succinct.vector cimport Vector

from rlzidx.reference._alphabet import LETTER_OF_CODE

cdef enum:
    INTERVAL = 64  # uses between the places from which spelling can start

cdef u8 LETTERS[256]
LETTERS[:] = list(LETTER_OF_CODE)

ctypedef struct Place:  # just before a use's copy
    i64 use
    i64 sequence
    i64 position  # in the text
    i64 start  # in H


@cython.final
cdef class PathContent(Content):
    """Immutable. `sections` has the dictionary's text and the `letters.` sections."""

    cdef Paths paths
    cdef Text text
    cdef const i64[::1] sequence_starts
    cdef i64[:, ::1] samples  # a Place in each row

    def __cinit__(self, sections, Paths paths not None, lengths):
        self.paths, self.sequence_count = paths, len(lengths)
        bind_text(&self.text, sections)
        self.sequence_starts = np.append(0, np.cumsum(lengths + 1))
        self.starts = &self.sequence_starts[0]
        self.samples = np.empty(((paths.uses.count - 1) // INTERVAL + 1, 4), np.int64)
        cdef Place place = Place(0, 0, 0, paths.first_starts[0])
        with nogil:
            while place.use < paths.uses.count:
                if place.use % INTERVAL == 0:
                    (<Place*>&self.samples[place.use // INTERVAL, 0])[0] = place
                self.move_on(&place)

    cdef inline const Junction* junction_after(self, const Place* place) noexcept nogil:
        return junction_at(&self.paths.table, number_at(&self.paths.uses, place.use))

    cdef inline void move_on(self, Place* place) noexcept nogil:
        cdef const Junction* junction = self.junction_after(place)
        place.position += junction.end - place.start + junction.literal_count
        place.start = junction.start
        place.use += 1
        if junction.start == STOP:
            place.sequence += 1
            place.position += 1  # for the marker
            if place.sequence < self.sequence_count:
                place.start = self.paths.first_starts[place.sequence]

    cdef Place sample_before(self, i64 position) noexcept nogil:
        """One that is before a position, or the first."""
        cdef i64 low = 0, high = self.samples.shape[0] - 1, middle
        while low < high:
            middle = (low + high + 1) >> 1
            if (<const Place*>&self.samples[middle, 0]).position < position:
                low = middle
            else:
                high = middle - 1
        return (<const Place*>&self.samples[low, 0])[0]

    cdef void spell_folded(self, i64 start, i64 end, u8* letters) noexcept nogil:
        cdef Place place = self.sample_before(start)
        cdef const Junction* junction
        cdef Range wanted = Range(start, end)
        cdef i64 after, position
        while place.position < end and place.use < self.paths.uses.count:
            junction = self.junction_after(&place)
            after = place.position + junction.end - place.start
            spell_overlap(&self.text, place.start, Range(place.position, after), wanted, letters)
            for position in range(max(start, after), min(after + junction.literal_count, end)):
                letters[position - start] = LETTERS[
                    self.paths.literals[junction.literals + position - after]
                ]
            self.move_on(&place)

    def draft(self, i64 first, i64 last):
        """The pieces of a draft of the sequences numbered from `first` up to `last`."""
        cdef Place place = self.sample_before(self.span_of(first).first)
        cdef DraftWriter writer = DraftWriter(Vector(NULL, 0, 0, False), 0, 0)
        cdef Piece piece = Piece(NULL, 0, 0, 0)
        cdef const Junction* junction
        with nogil:
            while place.sequence < min(last, self.sequence_count):
                if place.sequence >= first:
                    junction = self.junction_after(&place)
                    piece.start = place.start - self.text.centre
                    piece.length = junction.end - place.start
                    write_piece(&writer, piece)
                    piece = Piece(NULL, junction.literal_count, 0, 0)
                    if junction.literal_count:
                        piece.literals = &self.paths.literals[junction.literals]
                    if junction.start == STOP:
                        write_piece(&writer, piece)
                        piece.literal_length = 0
                self.move_on(&place)
        return finish_draft(&writer)
