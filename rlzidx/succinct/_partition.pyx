"""A range of places cut into non-empty parts: from a place to its part, and back.

    words:  1 | bitvector, set at each edge       where parts are short
            0 | Elias-Fano: the edges             where they are long

The edges are the start of each part and then the length. The bitvector is the smaller while parts
average a few places, and it finds a place's part with one rank.
"""

import numpy as np

from rlzidx.succinct._bitvector cimport bind_bits
from rlzidx.succinct._elias_fano cimport bind_ascending

from rlzidx.succinct._bitvector import encode_bits
from rlzidx.succinct._elias_fano import encode_ascending
from rlzidx.succinct._words import join

cdef enum:
    LONGEST_DENSE = 4  # mean length of a part
    LONGEST_QUICK = 16  # likewise, where finding a place's part is worth twice the room


def encode_partition(edges, bint is_quick=False):
    """Encode edges that rise strictly from 0."""
    length = int(edges[len(edges) - 1])
    if length > (LONGEST_QUICK if is_quick else LONGEST_DENSE) * len(edges):
        return join(0, encode_ascending(edges))
    flags = np.zeros(length + 1, np.bool_)
    flags[edges] = True
    return join(1, encode_bits(flags, 4 if length > LONGEST_DENSE * len(edges) else 6, False))


cdef int bind_partition(Partition* partition, Reader reader) except -1:
    partition.is_dense = reader.number(1)
    if partition.is_dense:
        bind_bits(&partition.dense, reader)
        partition.count, partition.length = partition.dense.ones - 1, partition.dense.length - 1
    else:
        bind_ascending(&partition.sparse, reader)
        partition.count = partition.sparse.count - 1
        partition.length = partition.sparse.universe - 1
    return reader.require(0 < partition.count <= partition.length)
