"""Python access to the queries of the structures over phrases, so that tests can try each alone."""

cimport cython

from rlzidx.phrases._boundaries cimport Rows, prepend
from rlzidx.phrases._distinct cimport ending_with, phrase_of_ending, starting_with
from rlzidx.phrases._grid cimport Crossing, find_crossings
from rlzidx.phrases._sources cimport Source, list_sources
from rlzidx.phrases._store cimport Parts, Store, phrase_of_link
from rlzidx.reference._dictionary cimport rows_of_codes
from rlzidx.succinct.bits cimport Range, i64, u8
from rlzidx.succinct.vector cimport Vector, drain, release


@cython.final
cdef class Probes:
    """The caller keeps arguments in range, and ranges non-empty."""

    cdef Store store
    cdef const Parts* parts

    def __cinit__(self, Store store not None):
        self.store, self.parts = store, &store.parts

    def starting_with(self, const u8[::1] codes):
        cdef Range fm_rows = rows_of_codes(self.parts.reference, &codes[0], codes.shape[0])
        cdef Range phrases = starting_with(&self.parts.distinct, fm_rows, codes.shape[0])
        return phrases.first, phrases.last

    def ending_with(self, const u8[::1] reverse_complement):
        cdef i64 length = reverse_complement.shape[0]
        cdef Range fm_rows = rows_of_codes(self.parts.reference, &reverse_complement[0], length)
        cdef Range endings = ending_with(&self.parts.distinct, fm_rows, length)
        return endings.first, endings.last

    def phrase_of_ending(self, i64 ending):
        return phrase_of_ending(&self.parts.distinct, ending)

    def prepend(self, i64 phrase, i64 first, i64 last):
        cdef Rows rows = prepend(&self.parts.boundaries, phrase, Rows(first, last, 0))
        return rows.first, rows.last

    def crossings(self, i64 first, i64 last, i64 first_ending, i64 last_ending):
        """(first row, last row, ending) of each."""
        cdef Vector bands = Vector(NULL, 0, 0, False), found = Vector(NULL, 0, 0, False)
        cdef Range endings = Range(first_ending, last_ending)
        find_crossings(&self.parts.grid, Rows(first, last, 0), endings, &bands, &found)
        release(&bands)
        return drain(&found).reshape(-1, sizeof(Crossing) // 8)[:, [0, 1, 3]].tolist()

    def sources(self, i64 first_start, i64 last_start, i64 first_end, i64 last_end):
        """(start, end, uses, phrase) of each."""
        cdef Vector found = Vector(NULL, 0, 0, False)
        cdef Range starts = Range(first_start, last_start)
        list_sources(&self.parts.sources, starts, Range(first_end, last_end), &found)
        return [
            (start, end, uses, phrase_of_link(self.parts, link))
            for _, start, end, uses, link in drain(&found).reshape(-1, sizeof(Source) // 8).tolist()
        ]
