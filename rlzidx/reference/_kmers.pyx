"""The FM-index's rows for every short string of bases, which spares a search its first steps.

    words:  longest length | table: first FM row, place of the gap | array: the distinct gaps

The table lists lengths 0, 1, ... in turn, each with its 4**length strings in order and a closing
entry. A string's rows end `gap` rows before the next entry's; the gap holds rare letters.
"""

import numpy as np

from rlzidx.reference._fm cimport FmIndex, bind_fm, extend_left
from rlzidx.succinct._packed cimport bind_array, bind_table
from rlzidx.succinct._words cimport Reader

from rlzidx.succinct._packed import encode_table, tabulate
from rlzidx.succinct._words import join

cdef enum:
    LONGEST = 12
    ROWS_PER_KMER = 48  # at least; keeps the table under one bit a row


def encode_kmers(sections):
    """The section, by backward search in the FM-index."""
    cdef FmIndex fm
    bind_fm(&fm, sections)
    cdef i64 longest = 0, length, kmer, shorter, entry
    while longest < LONGEST and ROWS_PER_KMER << 2 * (longest + 1) <= fm.rows:
        longest += 1
    cdef i64[::1] first = np.zeros(kmer_entry(0, longest + 1), np.int64)
    cdef i64[::1] last = np.zeros_like(first)
    cdef Range rows
    first[1] = last[0] = fm.rows
    with nogil:
        for length in range(1, longest + 1):
            for kmer in range(1 << 2 * length):
                shorter = kmer_entry(kmer % (1 << 2 * (length - 1)), length - 1)
                rows = extend_left(
                    &fm, Range(first[shorter], last[shorter]), kmer >> 2 * (length - 1)
                )
                entry = kmer_entry(kmer, length)
                first[entry], last[entry], first[entry + 1] = rows.first, rows.last, rows.last
    gaps = np.roll(first, -1) - last
    gaps[[kmer_entry(0, length + 1) - 1 for length in range(longest + 1)]] = 0
    distinct, places = tabulate(gaps)
    return join(longest, encode_table(first, places), encode_table(distinct))


cdef int bind_kmers(Kmers* kmers, sections) except -1:
    cdef Reader reader = Reader.of(sections, "fm.kmers")
    cdef Column columns[2]
    kmers.longest = reader.number(LONGEST)
    bind_table(columns, 2, reader)
    bind_array(&kmers.gaps, reader)
    kmers.first, kmers.gap = columns[0], columns[1]
    return reader.require(kmers.first.count == kmer_entry(0, kmers.longest + 1))
