"""Two shortcuts for a *deep* index: one in which hundreds of sources cover a site, as in viruses.

    words:  0                                                            if it is not deep
            1 | keyed by position: the depth from there on | array: each block's first extra row

The depth counts a site's hits without a visit to the sources that start before it. And where
positions are listed, *extra rows* follow the real ones and list them again in the order of the
sources, each less its source's start. The hits of a whole block are then one range of rows. A deep
index has a small dictionary and cheap sources, so it can afford both.
"""

import numpy as np

from rlzidx.succinct._keyed cimport bind_keyed
from rlzidx.succinct._packed cimport bind_array
from rlzidx.succinct._words cimport Reader

from rlzidx.succinct._keyed import encode_keyed
from rlzidx.succinct._packed import encode_table
from rlzidx.succinct._words import join

SHALLOW = join(0)


def encode_depths(starts, ends, uses, text_length, block_rows):
    positions, where = np.unique(np.concatenate([[0], starts, ends]), return_inverse=True)
    changes = np.zeros(len(positions), np.int64)
    np.add.at(changes, where[1:], np.append(uses, -uses))
    steps = encode_keyed(positions, text_length + 1, np.cumsum(changes))
    return join(1, steps, encode_table(block_rows))


def list_again(row_addresses, starts, uses, first_rows, text_length, block_shift):
    """The addresses of the extra rows, and each block's first. The sources are in block order.

    The length of H is added to each address, to keep it from being negative.
    """
    firsts = np.cumsum(uses, dtype=np.int64) - uses
    rows = np.repeat(first_rows - firsts, uses)
    rows += np.arange(len(rows))
    addresses = row_addresses[rows] + np.repeat(text_length - starts.astype(np.int64), uses)
    return addresses, len(row_addresses) + firsts[::1 << block_shift]


cdef int bind_depths(Depths* depths, i64 length, i64 block_count, sections) except -1:
    """`block_count` is 0 unless positions are listed."""
    cdef Reader reader = Reader.of(sections, "sources.depths")
    depths.is_deep = reader.number(1)
    if depths.is_deep:
        bind_keyed(&depths.steps, 1, length + 1, reader)
        bind_array(&depths.block_rows, reader)
        reader.require(depths.steps.count > 0 and depths.block_rows.count == block_count)
    return 0
