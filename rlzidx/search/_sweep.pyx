"""The hits of one very frequent pattern, in order, a batch at a time.

A search finds hits in no useful order, and sorting needs them all at once. A sweep instead follows
the phrase sequence and looks up each phrase's source among the pattern's sorted sites in H.
Memory follows the dictionary and the primary hits, not the secondary ones.
"""

cimport cython

import numpy as np

from rlzidx.phrases._distinct cimport MARKERS, source_of
from rlzidx.phrases._positions cimport Sequences, first_address
from rlzidx.phrases._store cimport Parts, Store
from rlzidx.phrases.cursor cimport Cursor, next_phrase, seek
from rlzidx.search._listing cimport Tags, decode_keys, expand_groups, view_tags
from rlzidx.search.keys cimport TAG_BITS, Group
from rlzidx.succinct.bits cimport i64

cdef i64 BEYOND = 0x7FFFFFFFFFFFFFFFLL  # closes both lists of keys


@cython.final
cdef class Sweep:
    cdef Store store
    cdef i64 length  # of the pattern
    cdef i64[::1] sites  # as sorted keys of H
    cdef i64[::1] primaries  # the primary hits, as sorted keys
    cdef Cursor cursor
    cdef i64 sequence  # that it is in
    cdef i64 site  # the next of each to be listed
    cdef i64 primary

    def __cinit__(self, Store store not None, i64 length, sites, const i64[:, ::1] groups):
        self.store, self.length = store, length
        self.sites = np.append(sites, BEYOND)
        cdef const Group* first = <const Group*>&groups[0, 0] if groups.shape[0] else NULL
        cdef i64 count = 0, i
        for i in range(groups.shape[0]):
            count += first[i].count
        self.primaries = np.full(count + 1, BEYOND, np.int64)
        with nogil:
            first = expand_groups(&store.parts, first, &self.primaries[0], count, True)
        if count and first == NULL:
            raise MemoryError
        np.asarray(self.sites).sort()
        np.asarray(self.primaries).sort()
        self.enter(seek(&store.parts.boundaries, &store.parts.positions, 0))

    cdef void enter(self, Cursor cursor) noexcept nogil:
        """Move to a phrase, and to the first site from its source on."""
        cdef i64 least = source_of(&self.store.parts.distinct, cursor.phrase) << TAG_BITS
        cdef i64 high = self.sites.shape[0] - 1, middle
        self.cursor, self.site = cursor, high if cursor.phrase < MARKERS else 0
        while self.site < high:
            middle = (self.site + high) >> 1
            if self.sites[middle] < least:
                self.site = middle + 1
            else:
                high = middle

    cdef i64 fill(self, i64* keys, i64 size) noexcept nogil:
        """Within a phrase, every secondary hit starts before every primary one."""
        cdef const Parts* parts = &self.store.parts
        cdef const Sequences* sequences = &parts.positions.sequences
        cdef i64 count = 0, base, shift, limit
        while count < size and self.cursor.end < parts.positions.total:
            base = first_address(sequences, self.sequence) - sequences.starts[self.sequence]
            shift = base + self.cursor.start - source_of(&parts.distinct, self.cursor.phrase)
            limit = base + self.cursor.end - shift - self.length
            while count < size and self.sites[self.site] >> TAG_BITS <= limit:
                keys[count] = self.sites[self.site] + shift * (1 << TAG_BITS)
                count += 1
                self.site += 1
            while (
                count < size and self.primaries[self.primary] >> TAG_BITS < base + self.cursor.end
            ):
                keys[count] = self.primaries[self.primary]
                count += 1
                self.primary += 1
            if count < size:
                self.sequence += self.cursor.phrase < MARKERS
                self.enter(next_phrase(&parts.boundaries, self.cursor))
        return count

    def take(self, i64 size):
        """The sequences, starts and tags of the next hits: `size` of them, until they run out."""
        cdef i64[::1] sequences = np.empty(size + 1, np.int64)
        cdef i64[::1] starts = np.empty(size + 1, np.int64)
        tags = np.empty(size, np.int32)
        cdef Tags tag_column = view_tags(tags)
        with nogil:
            size = self.fill(&starts[0], size)
            decode_keys(&self.store.parts.positions, &starts[0], size, &sequences[0], tag_column, 0)
        return np.asarray(sequences)[:size], np.asarray(starts)[:size], tags[:size]
