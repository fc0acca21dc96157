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
    INTERVAL = 64  # uses between the points from which spelling can start

cdef u8 LETTERS[256]
LETTERS[:] = list(LETTER_OF_CODE)

ctypedef struct Point:  # just before a use's copy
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
    cdef i64[:, ::1] checkpoints  # each is a Point

    def __cinit__(self, sections, Paths paths not None, lengths):
        self.paths, self.sequence_count = paths, len(lengths)
        bind_text(&self.text, sections)
        self.sequence_starts = np.append(0, np.cumsum(lengths + 1))
        self.starts = &self.sequence_starts[0]
        self.checkpoints = np.empty(((paths.uses.count - 1) // INTERVAL + 1, 4), np.int64)
        cdef Point point = Point(0, 0, 0, paths.first_starts[0])
        with nogil:
            while point.use < paths.uses.count:
                if point.use % INTERVAL == 0:
                    (<Point*>&self.checkpoints[point.use // INTERVAL, 0])[0] = point
                self.move_on(&point)

    cdef inline const Junction* junction_after(self, const Point* point) noexcept nogil:
        return junction_at(&self.paths.table, number_at(&self.paths.uses, point.use))

    cdef inline void move_on(self, Point* point) noexcept nogil:
        cdef const Junction* junction = self.junction_after(point)
        point.position += junction.end - point.start + junction.literal_count
        point.start = junction.start
        point.use += 1
        if junction.start == STOP:
            point.sequence += 1
            point.position += 1  # for the marker
            if point.sequence < self.sequence_count:
                point.start = self.paths.first_starts[point.sequence]

    cdef Point checkpoint_before(self, i64 position) noexcept nogil:
        """One that is before a position, or the first."""
        cdef i64 low = 0, high = self.checkpoints.shape[0] - 1, middle
        while low < high:
            middle = (low + high + 1) >> 1
            if (<const Point*>&self.checkpoints[middle, 0]).position < position:
                low = middle
            else:
                high = middle - 1
        return (<const Point*>&self.checkpoints[low, 0])[0]

    cdef void spell_folded(self, i64 start, i64 end, u8* letters) noexcept nogil:
        cdef Point point = self.checkpoint_before(start)
        cdef const Junction* junction
        cdef Range wanted = Range(start, end)
        cdef i64 after, position
        while point.position < end and point.use < self.paths.uses.count:
            junction = self.junction_after(&point)
            after = point.position + junction.end - point.start
            spell_overlap(&self.text, point.start, Range(point.position, after), wanted, letters)
            for position in range(max(start, after), min(after + junction.literal_count, end)):
                letters[position - start] = LETTERS[
                    self.paths.literals[junction.literals + position - after]
                ]
            self.move_on(&point)

    def draft(self, i64 first, i64 last):
        """The pieces of a draft of the sequences numbered from `first` up to `last`."""
        cdef Point point = self.checkpoint_before(self.span_of(first).first)
        cdef DraftWriter writer = DraftWriter(Vector(NULL, 0, 0, False), 0, 0)
        cdef Piece piece = Piece(NULL, 0, 0, 0)
        cdef const Junction* junction
        with nogil:
            while point.sequence < min(last, self.sequence_count):
                if point.sequence >= first:
                    junction = self.junction_after(&point)
                    piece.start = point.start - self.text.centre
                    piece.length = junction.end - point.start
                    write_piece(&writer, piece)
                    piece = Piece(NULL, junction.literal_count, 0, 0)
                    if junction.literal_count:
                        piece.literals = &self.paths.literals[junction.literals]
                    if junction.start == STOP:
                        write_piece(&writer, piece)
                        piece.literal_length = 0
                self.move_on(&point)
        return finish_draft(&writer)
