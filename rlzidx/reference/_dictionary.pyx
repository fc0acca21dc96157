"""The frozen dictionary H with its indexes, bound to the sections that hold them."""

cimport cython

import numpy as np

from rlzidx.reference._alphabet cimport BASES
from rlzidx.reference._fm cimport bind_fm, extend_left, position_of
from rlzidx.reference._kmers cimport bind_kmers, kmer_rows
from rlzidx.reference._lcp cimport Statistic, bind_lcp, lcp_at, matching_statistics
from rlzidx.reference._text cimport bind_text, unpack_codes
from rlzidx.succinct._words cimport Reader

from rlzidx.reference._fm import encode_fm
from rlzidx.reference._kmers import encode_kmers
from rlzidx.reference._lcp import encode_lcp
from rlzidx.reference._text import encode_text

SAMPLE_SHIFT = 4


def lcp_window(length):
    """How many LCP values are held at once: all for a small text, half for a large one."""
    return max(1 << 25, (length + 1) // 2)


def encode_text_index(text, suffix_array):
    """The sections that search any text of codes, given its suffix array."""
    lcp = encode_lcp(text, suffix_array, lcp_window(len(text)))
    blocks, rest = encode_fm(text, suffix_array, SAMPLE_SHIFT)
    return {
        "fm.blocks": blocks,
        "fm.samples": rest,
        "fm.kmers": encode_kmers(blocks, rest),
        "lcp.values": lcp,
    }


def encode_dictionary(text, suffix_array):
    """The sections for `text`, both strands of a dictionary."""
    forward = encode_text(text[len(text) // 2:])
    return {"dictionary.text": forward, **encode_text_index(text, suffix_array)}


cdef Range rows_of_codes(const Reference* reference, const u8* codes, i64 length) noexcept nogil:
    """Backward search."""
    cdef i64 tabled = 0, kmer = 0
    while length and tabled < reference.kmers.longest and codes[length - 1] < BASES:
        length -= 1
        kmer |= <i64>codes[length] << 2 * tabled
        tabled += 1
    cdef Range rows = kmer_rows(&reference.kmers, kmer, tabled)
    while length and rows.first < rows.last:
        length -= 1
        rows = extend_left(&reference.fm, rows, codes[length])
    return rows


cdef class TextIndex:
    """The methods give Python access. The caller passes valid rows and non-empty codes."""

    def __cinit__(self, sections):
        self.sections = dict(sections)
        bind_fm(&self.parts.fm, Reader.of(sections, "fm.blocks"), Reader.of(sections, "fm.samples"))
        bind_kmers(&self.parts.kmers, Reader.of(sections, "fm.kmers"))
        bind_lcp(&self.parts.lcp, &self.parts.fm, Reader.of(sections, "lcp.values"))

    def __len__(self):
        return self.parts.fm.rows - 1

    def rows(self, const u8[::1] codes):
        cdef Range rows = rows_of_codes(&self.parts, &codes[0], codes.shape[0])
        return rows.first, rows.last

    def positions(self, i64 first, i64 last):
        cdef i64[::1] result = np.empty(last - first, np.int64)
        cdef i64 row
        for row in range(first, last):
            result[row - first] = position_of(&self.parts.fm, row)
        return np.asarray(result)

    def lcp(self, i64 row):
        return lcp_at(&self.parts.lcp, &self.parts.fm, row)

    def matching_statistics(self, const u8[::1] codes):
        """One row per position of a non-empty pattern: length, first row, last row."""
        cdef i64[:, ::1] result = np.empty((codes.shape[0], 3), np.int64)
        matching_statistics(
            &self.parts.lcp, &self.parts.fm, &codes[0], codes.shape[0], <Statistic*>&result[0, 0]
        )
        return np.asarray(result)


@cython.final
cdef class Dictionary(TextIndex):
    def __cinit__(self, sections):
        cdef Reader reader = Reader.of(sections, "dictionary.text")
        bind_text(&self.parts.text, reader)
        reader.require(self.parts.text.length == len(self))

    def codes(self, i64 start, i64 end):
        cdef u8[::1] result = np.empty(end - start, np.uint8)
        if start < end:
            unpack_codes(&self.parts.text, start, end - start, &result[0])
        return np.asarray(result)
