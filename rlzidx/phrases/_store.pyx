"""All the structures of an index, bound to its sections, and random access through them."""

cimport cython

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport uint32_t

from rlzidx.phrases._boundaries cimport bind_boundaries
from rlzidx.phrases._crossings cimport bind_crossings
from rlzidx.phrases.positions cimport Cursor, next_phrase, seek, sequence_start
from rlzidx.phrases.ranks cimport source_of
from rlzidx.phrases.sources cimport BLOCK, EDGE_SHIFT
from rlzidx.reference._alphabet cimport CODE_LIMIT
from rlzidx.reference._text cimport unpack_letters
from rlzidx.succinct._elias_fano cimport bind_ascending, count_below, value_at
from rlzidx.succinct._extrema cimport bind_maxima
from rlzidx.succinct._keyed cimport bind_keyed
from rlzidx.succinct._packed cimport bind_table
from rlzidx.succinct._steps cimport bind_steps
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.vector cimport Vector, drain, push_pair

MARKER_COUNT = MARKERS
SOURCE_BLOCK = BLOCK
SOURCE_EDGE_SHIFT = EDGE_SHIFT


cdef int bind_phrases(Parts* parts, sections) except -1:
    cdef i64 rows = parts.reference.fm.rows
    cdef Reader reader = Reader.of(sections, "phrases.forward")
    bind_keyed(&parts.ranks.forward, 3, rows, reader)
    parts.ranks.count = parts.ranks.forward.count - 1
    reader = Reader.of(sections, "phrases.reverse")
    bind_keyed(&parts.ranks.reverse, 1, rows, reader)
    reader.require(parts.ranks.reverse.count == parts.ranks.count)
    reader = Reader.of(sections, "sources.table")
    bind_keyed(&parts.sources.table, 4, rows - 1, reader)
    bind_table(&parts.sources.by_end, 1, reader)
    bind_maxima(&parts.sources.ends, reader)
    bind_table(&parts.sources.reach, 1, reader)
    bind_table(&parts.sources.edges, 1, reader)
    reader.require(parts.sources.edges.count == ((rows - 1) >> EDGE_SHIFT) + 1)
    reader.require(parts.sources.table.count == parts.ranks.count - MARKERS)
    reader.require(parts.sources.by_end.count == parts.sources.table.count)
    cdef i64 blocks = (parts.sources.table.count + BLOCK - 1) // BLOCK
    return reader.require(parts.sources.ends.count == blocks == parts.sources.reach.count - 1)


cdef int bind_positions(Positions* positions, sections) except -1:
    cdef Reader reader = Reader.of(sections, "positions.phi")
    positions.total = reader.number()
    bind_steps(&positions.phi, positions.total, reader)
    reader = Reader.of(sections, "positions.sequences")
    positions.sequence_count = reader.number()
    positions.sequence_starts = <const i64*>reader.take(positions.sequence_count + 1)
    positions.landmark_shift = reader.number(48)
    positions.landmarks = <const uint32_t*>reader.take(
        (positions.total >> positions.landmark_shift) // 2 + 2
    )
    reader.require(positions.sequence_starts[positions.sequence_count] == positions.total - 1)
    reader = Reader.of(sections, "positions.samples")
    bind_ascending(&positions.sample_positions, reader)
    bind_table(&positions.sample_rows, 1, reader)
    return reader.require(positions.sample_rows.count == positions.sample_positions.count > 0)


cdef void restore(
    const Ascending* edges, i64 start, i64 end, bint case, u8* letters
) noexcept nogil:
    """Within each pair of edges, put letters in lower case, or else turn T into U."""
    cdef i64 edge = count_below(edges, start + 1) & ~1, first, last, position
    while edge + 1 < edges.count:
        first = value_at(edges, edge)
        if first >= end:
            break
        last = min(value_at(edges, edge + 1), end)
        for position in range(max(first, start) - start, last - start):
            if case:
                letters[position] |= 32 * (c"A" <= letters[position] <= c"Z")
            else:
                letters[position] += letters[position] == c"T"
        edge += 2


@cython.final
cdef class Store:
    """Immutable, so any number of threads may read it."""

    def __cinit__(self, sections):
        self.sections = dict(sections)
        self.dictionary = Dictionary(sections)
        self.parts.reference = &self.dictionary.parts
        bind_phrases(&self.parts, sections)
        bind_boundaries(&self.parts.boundaries, &self.parts.ranks, sections)
        bind_crossings(&self.parts.crossings, Reader.of(sections, "grid.crossings"))
        bind_positions(&self.parts.positions, sections)
        self.sequence_count = self.parts.positions.sequence_count
        bind_ascending(&self.case_edges, Reader.of(sections, "letters.case"))
        bind_ascending(&self.uracil_edges, Reader.of(sections, "letters.uracil"))
        cdef Reader reader = Reader.of(sections, "letters.alphabet")
        self.alphabet = bytes([reader.number(CODE_LIMIT - 1) for _ in range(reader.number(128))])
        self.is_protein = reader.number(1)

    def sizes(self):
        """The paper's counts, without the markers, and the runs in the BWT of R."""
        return {
            "n": self.parts.reference.text.half,
            "N": self.parts.positions.total - self.sequence_count - 1,
            "r": self.parts.boundaries.row_count - self.sequence_count - 1,
            "d": self.parts.ranks.count - MARKERS,
            "runs": self.parts.boundaries.run_count,
        }

    cdef Range span_of(self, i64 sequence) except *:
        if not 0 <= sequence < self.sequence_count:
            raise IndexError(f"no sequence number {sequence}")
        return Range(
            sequence_start(&self.parts.positions, sequence),
            sequence_start(&self.parts.positions, sequence + 1) - 1,
        )

    cdef void spell(self, i64 start, i64 end, u8* letters) noexcept nogil:
        cdef Cursor cursor = seek(&self.parts.boundaries, &self.parts.positions, start)
        cdef i64 position = start
        while True:
            unpack_letters(
                &self.parts.reference.text,
                source_of(&self.parts.ranks, cursor.phrase) + position - cursor.start,
                min(cursor.end, end) - position,
                letters + position - start,
            )
            position = cursor.end
            if position >= end:
                break
            cursor = next_phrase(&self.parts.boundaries, cursor)
        restore(&self.uracil_edges, start, end, False, letters)
        restore(&self.case_edges, start, end, True, letters)

    def letters(self, i64 sequence, i64 start, i64 end):
        """A range of a sequence, as it was stored."""
        cdef Range span = self.span_of(sequence)
        if not 0 <= start <= end <= span.last - span.first:
            raise IndexError(f"{start}:{end} is not within sequence number {sequence}")
        result = PyBytes_FromStringAndSize(NULL, end - start)
        cdef u8* letters = <u8*>PyBytes_AS_STRING(result)
        if start < end:
            with nogil:
                self.spell(span.first + start, span.first + end, letters)
        return result

    def whole_letters(self, i64 first, i64 last):
        """The sequences numbered from `first` up to `last`, end to end, as they were stored."""
        cdef Range span
        pieces = []
        for sequence in range(first, last):
            span = self.span_of(sequence)
            pieces.append(self.letters(sequence, 0, span.last - span.first))
        return b"".join(pieces)

    def phrases(self, i64 sequence):
        """The (source in H, length) of each phrase of a sequence."""
        cdef Range span = self.span_of(sequence)
        cdef Vector found = Vector(NULL, 0, 0, False)
        cdef Cursor cursor
        with nogil:
            cursor = seek(&self.parts.boundaries, &self.parts.positions, span.first)
            while cursor.phrase >= MARKERS and cursor.start < span.last:
                push_pair(
                    &found, source_of(&self.parts.ranks, cursor.phrase), cursor.end - cursor.start
                )
                cursor = next_phrase(&self.parts.boundaries, cursor)
        return drain(&found).reshape(-1, 2)
