"""The letters of a collection, as they were given: what an index and a packed file both offer.

Both hold the letters folded, to upper case and with T for U. The sections `letters.case` and
`letters.uracil` list the ranges of text positions in which to undo that.
"""

import numpy as np

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from libc.string cimport memcpy

from rlzidx.reference._alphabet cimport CODE_LIMIT
from rlzidx.storage._texts cimport Text, Texts
from rlzidx.succinct._elias_fano cimport bind_ascending, count_below, value_at
from rlzidx.succinct._words cimport Reader

from rlzidx.reference._alphabet import COMPLEMENT_OF_LETTER


def read_alphabet(sections):
    """The codes in H, and whether the sequences look like protein."""
    cdef Reader reader = Reader.of(sections, "letters.alphabet")
    codes = bytes([reader.number(CODE_LIMIT - 1) for _ in range(reader.number(CODE_LIMIT))])
    return codes, bool(reader.number(1))


cdef void restore(
    const Ascending* edges, i64 start, i64 end, bint case, u8* letters
) noexcept nogil:
    """Within each pair of edges, put letters in lower case, or else turn T into U."""
    cdef i64 edge = count_below(edges, start + 1) & ~1, first, last, place
    while edge + 1 < edges.count:
        first = value_at(edges, edge)
        if first >= end:
            break
        last = min(value_at(edges, edge + 1), end)
        for place in range(max(first, start) - start, last - start):
            if case:
                letters[place] |= 32 * (c"A" <= letters[place] <= c"Z")
            else:
                letters[place] += letters[place] == c"T"
        edge += 2


cdef void turn_round(u8* letters, i64 count, const u8* complements) noexcept:
    cdef i64 left = 0, right = count - 1
    while left <= right:
        letters[left], letters[right] = complements[letters[right]], complements[letters[left]]
        left += 1
        right -= 1


cdef class Content:
    """A subclass sets `starts` and `sequence_count`, and spells the folded letters."""

    def __cinit__(self, sections, *_):
        self.sections = dict(sections)
        bind_ascending(&self.case_edges, Reader.of(sections, "letters.case"))
        bind_ascending(&self.uracil_edges, Reader.of(sections, "letters.uracil"))
        self.alphabet, self.is_protein = read_alphabet(sections)

    cdef Range span_of(self, i64 sequence) except *:
        if not 0 <= sequence < self.sequence_count:
            raise IndexError(f"no sequence number {sequence}")
        return Range(self.starts[sequence], self.starts[sequence + 1] - 1)

    cdef void spell_folded(self, i64 start, i64 end, u8* letters) noexcept nogil:
        """Write the letters at a non-empty range of text positions. A marker's is arbitrary."""

    cdef void spell(self, i64 start, i64 end, u8* letters) noexcept nogil:
        self.spell_folded(start, end, letters)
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
        if first >= last:
            return b""
        cdef i64 start = self.span_of(first).first, end = self.span_of(last - 1).last
        cdef const i64* starts = self.starts
        cdef u8[::1] marked = np.empty(end - start + 1, np.uint8)
        result = PyBytes_FromStringAndSize(NULL, end - start - (last - 1 - first))
        cdef u8* letters = <u8*>PyBytes_AS_STRING(result)
        cdef i64 sequence, length
        with nogil:
            self.spell(start, end + 1, &marked[0])
            for sequence in range(first, last):
                length = starts[sequence + 1] - starts[sequence] - 1
                memcpy(letters, &marked[starts[sequence] - start], length)
                letters += length
        return result

    def regions(
        self, const i64[:] sequences, const i64[:] starts, const i64[:] ends, const u8[:] is_minus
    ):
        """The letters of each region, reverse-complemented where `is_minus` is set.

        A region may start before 0 or end past the length, and then goes on round the circle.
        """
        cdef Texts texts = Texts()
        cdef bytes complements = COMPLEMENT_OF_LETTER
        cdef Range span
        cdef i64 i, length, size, done, first, count
        cdef u8* letters
        if not sequences.shape[0] == starts.shape[0] == ends.shape[0] == is_minus.shape[0]:
            raise ValueError("the columns differ in length")
        for i in range(sequences.shape[0]):
            span = self.span_of(sequences[i])
            length = span.last - span.first
            size, done = max(0, ends[i] - starts[i]) if length else 0, 0
            texts.add(Text(NULL, 0))
            letters = texts.grow(size)
            while done < size:
                first = ((starts[i] + done) % length + length) % length
                count = min(size - done, length - first)
                self.spell(span.first + first, span.first + first + count, letters + done)
                done += count
            if is_minus[i]:
                turn_round(letters, size, complements)
            PyErr_CheckSignals()
        return texts
